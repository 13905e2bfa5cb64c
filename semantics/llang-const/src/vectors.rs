//! The functions on the vector part of a map (17.4).

use std::ops::Range;

use bigstep_kernel::{Eval, Reading};
use bigstep_llang_syntax::readings::MapSum;

use crate::builtins::Call;
use crate::maps::{Access, Element, Map};
use crate::store::Store;
use crate::value::Constant;

/// The elements that exist among `count` from `at` on, or if `count` is negative, before `at`.
fn existing(map: &Map, at: i64, count: i64) -> Range<usize> {
    let within = |at: i64| at.clamp(0, map.elements.len() as i64) as usize;
    within(at.min(at + count))..within(at.max(at + count))
}

fn list(store: &mut Store<'_>, elements: Vec<Element>, call: &Call<'_>) -> Eval<Constant> {
    store.add(Map { elements, access: Access::Unstated, ..Map::default() }, call.span)
}

pub(crate) fn slice(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let map = store.at(call.map(0)?);
    let elements = map.elements[existing(map, map.position(call.index(1)?), call.index(2)?)].to_vec();
    list(store, elements, call)
}

/// With a count of zero, the new elements go after the one that is named.
pub(crate) fn splice(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let (id, at, count) = (call.map(0)?, call.index(1)?, call.index(2)?);
    let (map, new) = (store.at(id), store.at(call.map(3)?).elements.clone());
    let replaced = existing(map, map.position(at) + i64::from(count == 0), count);
    store.spend(new.len() + (map.elements.len() - replaced.start) / 16, call.span)?;
    store.writable(id, call.span)?.elements.splice(replaced, new);
    Ok(id.into())
}

pub(crate) fn truncate(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let (id, at) = (call.map(0)?, call.index(1)?);
    let map = store.writable(id, call.span)?;
    map.elements.truncate(map.position(at).try_into().unwrap_or(0));
    Ok(id.into())
}

pub(crate) fn push(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let (id, times) = (call.map(0)?, if call.values.len() > 2 { call.amount(2)? } else { 1 });
    store.spend(times, call.span)?;
    if times > 0 {
        let elements = std::iter::repeat_n(call.values[1].clone().into(), times);
        store.writable(id, call.span)?.elements.extend(elements);
    }
    Ok(id.into())
}

pub(crate) fn append(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let (id, more) = (call.map(0)?, store.at(call.map(1)?).elements.clone());
    store.spend(more.len(), call.span)?;
    store.writable(id, call.span)?.elements.extend(more);
    Ok(id.into())
}

pub(crate) fn pop(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let id = call.map(0)?;
    if call.values.len() == 1 {
        return store.load(&id.into(), &Constant::NONE, call.span);
    }
    let (count, map) = (call.amount(1)?, store.writable(id, call.span)?);
    let popped = map.elements.split_off(map.elements.len().saturating_sub(count));
    list(store, popped, call)
}

/// The `+` that 10.5 uses on maps. The sum has the annotations of both, and the left one's come first.
pub(crate) fn concatenate(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    if store.readings.consult::<MapSum>() == MapSum::Reject {
        reject!(
            Constant,
            call.span,
            "`+` does not apply to maps; {} allows it",
            MapSum::Concatenate.setting()
        );
    }
    let mut sum = Map::list([], Access::Unstated);
    for part in [call.map(0)?, call.map(1)?] {
        store.spend(store.at(part).size(), call.span)?;
        if store.at(part).name.is_some() {
            sum.elements.push(Constant::Map(part).into());
            continue;
        }
        sum.elements.extend_from_slice(&store.at(part).elements);
        for (label, value) in store.at(part).entries() {
            if !sum.dictionary.contains_key(&label) {
                sum.set(label, value, Access::ReadOnly);
            }
        }
    }
    store.add(sum, call.span)
}
