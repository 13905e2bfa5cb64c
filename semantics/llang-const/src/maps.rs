//! Maps: their identity, their dictionaries, and who may write to them (6.2.2, 6.3.2, 17.4).

use std::collections::BTreeMap;
use std::rc::Rc;

use bigstep_kernel::{Eval, Reading, Span, Stop, max_nesting};
use bigstep_llang_syntax::readings::{CopySharing, LabelOrder, ResultMap};
use bigstep_llang_syntax::syntax::{Item, Special};
use rustc_hash::FxHashMap;

use crate::builtins::{Call, whole};
use crate::code::Shape;
use crate::store::Store;
use crate::value::{Constant, MapId};

/// What an empty map costs, in elements.
const MAP_COST: usize = 3;

#[derive(Clone, Debug, Default)]
pub(crate) struct Map {
    pub(crate) elements: Vec<Element>,
    pub(crate) dictionary: BTreeMap<Rc<str>, Entry>,
    pub(crate) access: Access,
    /// Where it was written, if it is code.
    pub(crate) span: Option<Span>,
    pub(crate) shape: Shape,
    /// The words that stand for it in code, if it describes a type.
    pub(crate) name: Option<Rc<[Item]>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub(crate) value: Constant,
    /// Where it was written, if it is code.
    pub(crate) span: Option<Span>,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) value: Constant,
    access: Access,
    /// How many labels the map had before this one. None is ever removed.
    rank: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Access {
    #[default]
    ReadOnly,
    ReadWrite,
    /// Of a map that a built-in function made.
    Unstated,
    /// Of an entry that only the compiler writes.
    Protected,
}

impl From<Constant> for Element {
    fn from(value: Constant) -> Element {
        Element { value, span: None }
    }
}

impl Map {
    pub(crate) fn list(values: impl IntoIterator<Item = Constant>, access: Access) -> Map {
        Map { elements: values.into_iter().map(Element::from).collect(), access, ..Map::default() }
    }

    pub(crate) fn set(&mut self, label: Rc<str>, value: Constant, access: Access) {
        let rank = self.dictionary.get(&label).map_or(self.dictionary.len(), |old| old.rank);
        self.dictionary.insert(label, Entry { value, access, rank });
    }

    /// The entries, oldest first.
    pub(crate) fn entries(&self) -> Vec<(Rc<str>, Constant)> {
        let mut entries: Vec<_> = self.dictionary.iter().collect();
        entries.sort_by_key(|(_, entry)| entry.rank);
        entries.into_iter().map(|(label, entry)| (label.clone(), entry.value.clone())).collect()
    }

    pub(crate) fn size(&self) -> usize {
        MAP_COST + self.elements.len() + 2 * self.dictionary.len()
    }

    /// The index that `at` stands for. A negative one counts from the end.
    pub(crate) fn position(&self, at: i64) -> i64 {
        if at < 0 { at + self.elements.len() as i64 } else { at }
    }
}

impl Store<'_> {
    pub(crate) fn at(&self, id: MapId) -> &Map {
        &self.maps[id.0]
    }

    pub(crate) fn add(&mut self, map: Map, span: Span) -> Eval<Constant> {
        self.spend(map.size(), span)?;
        self.maps.push(map);
        Ok(MapId(self.maps.len() - 1).into())
    }

    /// A new list that a built-in function gives.
    pub(crate) fn result(&mut self, values: Vec<Constant>, span: Span) -> Eval<Constant> {
        self.add(Map::list(values, Access::Unstated), span)
    }

    /// The value of a map constant: a new map that is read-only, as are its entries.
    pub fn map(
        &mut self,
        elements: Vec<Constant>,
        entries: Vec<(Rc<str>, Constant)>,
        span: Span,
    ) -> Eval<Constant> {
        let mut map = Map::list(elements, Access::ReadOnly);
        for (label, value) in entries {
            self.handle(&Constant::String(label.clone()), span)?;
            if map.dictionary.contains_key(&label) {
                reject!(ReadOnly, span, "the label {} is given twice", Constant::String(label));
            }
            map.set(label, value, Access::ReadOnly);
        }
        self.add(map, span)
    }

    /// A new map for the compiler to describe something in. It is read-write as a whole (17.5).
    pub fn described(&mut self) -> MapId {
        self.maps.push(Map::list([], Access::ReadWrite));
        MapId(self.maps.len() - 1)
    }

    /// Writes an entry that the program can only read.
    pub fn protect(&mut self, id: MapId, label: &str, value: Constant) {
        self.maps[id.0].set(label.into(), value, Access::Protected);
    }

    /// Adds an element, whether or not the program could.
    pub fn protect_element(&mut self, id: MapId, value: Constant) {
        self.maps[id.0].elements.push(value.into());
    }

    /// Gives the words that a map turns into when it is part of code.
    pub fn spell(&mut self, id: MapId, name: Vec<Item>) {
        self.maps[id.0].name = Some(name.into());
    }

    pub fn elements(&self, id: MapId) -> impl ExactSizeIterator<Item = &Constant> {
        self.at(id).elements.iter().map(|element| &element.value)
    }

    pub fn entry(&self, id: MapId, label: &str) -> Option<&Constant> {
        self.at(id).dictionary.get(label).map(|entry| &entry.value)
    }

    /// A map that is about to be changed, if it may be.
    pub(crate) fn writable(&mut self, id: MapId, span: Span) -> Eval<&mut Map> {
        match self.at(id).access {
            Access::ReadWrite => {}
            Access::Unstated if self.readings.consult::<ResultMap>() == ResultMap::ReadWrite => {}
            Access::Unstated => {
                reject!(ReadOnly, span, "this map is read-only; {} allows it", ResultMap::ReadWrite.setting())
            }
            _ => reject!(ReadOnly, span, "this map is read-only"),
        }
        let map = &mut self.maps[id.0];
        map.shape = Shape::Loose;
        Ok(map)
    }

    /// Reads `map[index]`. The index `NONE` pops.
    pub fn load(&mut self, map: &Constant, index: &Constant, span: Span) -> Eval<Constant> {
        let id = self.indexed(map, index, span)?;
        let found = match index {
            Constant::String(label) => self.entry(id, label).cloned(),
            Constant::Special(Special::None) if self.at(id).elements.is_empty() => None,
            Constant::Special(Special::None) => self.writable(id, span)?.elements.pop().map(|it| it.value),
            _ => self.existing(id, index, span)?.map(|at| self.at(id).elements[at].value.clone()),
        };
        Ok(found.unwrap_or(Constant::NONE))
    }

    /// Writes `map[index]`. The index `NONE` pushes.
    pub fn store(&mut self, map: &Constant, index: &Constant, value: Constant, span: Span) -> Eval<()> {
        let id = self.indexed(map, index, span)?;
        match index {
            Constant::String(label) => match self.at(id).dictionary.get(label).map(|entry| entry.access) {
                None => self.writable(id, span)?.set(label.clone(), value, Access::ReadOnly),
                Some(Access::ReadWrite) => {
                    self.writable(id, span)?.set(label.clone(), value, Access::ReadWrite)
                }
                Some(_) => reject!(ReadOnly, span, "the entry {index} is read-only"),
            },
            Constant::Special(Special::None) => self.writable(id, span)?.elements.push(value.into()),
            _ => match self.existing(id, index, span)? {
                Some(at) => self.writable(id, span)?.elements[at] = value.into(),
                None => reject!(MapIndex, span, "this map has no element {index}"),
            },
        }
        Ok(())
    }

    fn indexed(&mut self, map: &Constant, index: &Constant, span: Span) -> Eval<MapId> {
        self.handle(index, span)?;
        match map.map() {
            Some(id) => Ok(id),
            None => reject!(MapIndex, span, "{map} is not a map, so it has no members or elements"),
        }
    }

    fn existing(&self, id: MapId, index: &Constant, span: Span) -> Eval<Option<usize>> {
        let Some(at) = whole(index) else {
            reject!(MapIndex, span, "{index} is neither a string nor an integer that is not a rational");
        };
        Ok(usize::try_from(self.at(id).position(at)).ok().filter(|&at| at < self.at(id).elements.len()))
    }
}

pub(crate) fn read_write(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    mark(store, call, Access::ReadWrite)
}

pub(crate) fn read_only(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    mark(store, call, Access::ReadOnly)
}

fn mark(store: &mut Store<'_>, call: &Call<'_>, access: Access) -> Eval<Constant> {
    let id = call.map(0)?;
    let map = &mut store.maps[id.0];
    let Some(label) = call.values.get(1) else {
        map.access = access;
        return Ok(id.into());
    };
    match map.dictionary.get_mut(call.text(1)?) {
        None => reject!(MapIndex, call.span, "this map has no entry {label}"),
        Some(entry) if entry.access != Access::Protected => entry.access = access,
        Some(_) if access == Access::ReadOnly => {}
        Some(_) => reject!(ReadOnly, call.span, "the entry {label} is protected"),
    }
    Ok(id.into())
}

pub(crate) fn labels(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let map = store.at(call.map(0)?);
    let mut labels: Vec<(&Rc<str>, usize)> =
        map.dictionary.iter().map(|(label, it)| (label, it.rank)).collect();
    if !labels.is_sorted_by_key(|it| it.1) && store.readings.consult::<LabelOrder>() == LabelOrder::Created {
        labels.sort_by_key(|it| it.1);
    }
    let labels = labels.into_iter().map(|(label, _)| Constant::String(label.clone())).collect();
    store.result(labels, call.span)
}

/// `copy`, `duplicate`, and each of them with `top`.
pub(crate) fn copy(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let (deep, keeps_read_only) = (!call.name.ends_with("top"), call.name.starts_with("duplicate"));
    Copier { store, deep, keeps_read_only, copies: FxHashMap::default(), span: call.span }
        .copy(call.map(0)?, 0)
}

struct Copier<'s, 'a> {
    store: &'s mut Store<'a>,
    deep: bool,
    keeps_read_only: bool,
    copies: FxHashMap<MapId, MapId>,
    span: Span,
}

impl Copier<'_, '_> {
    fn copy(&mut self, id: MapId, depth: usize) -> Eval<Constant> {
        let readings = self.store.readings;
        let kept = self.keeps_read_only
            && match self.store.at(id).access {
                Access::Unstated => readings.consult::<ResultMap>() == ResultMap::ReadOnly,
                access => access != Access::ReadWrite,
            };
        if kept {
            return Ok(id.into());
        }
        if let Some(&earlier) = self.copies.get(&id)
            && readings.consult::<CopySharing>() == CopySharing::Shared
        {
            return Ok(earlier.into());
        }
        if depth > max_nesting() {
            return Err(endless(self.span));
        }
        let (mut map, new) = (self.store.at(id).clone(), self.store.described());
        self.store.spend(map.size(), self.span)?;
        self.copies.insert(id, new);
        for entry in map.dictionary.values_mut().filter(|entry| entry.access == Access::Protected) {
            entry.access = Access::ReadOnly;
        }
        let elements = map.elements.iter_mut().map(|element| &mut element.value);
        for value in elements.chain(map.dictionary.values_mut().map(|entry| &mut entry.value)) {
            if let Some(inner) = value.map().filter(|_| self.deep) {
                *value = self.copy(inner, depth + 1)?;
            }
        }
        self.store.maps[new.0] = Map { name: None, ..map };
        Ok(new.into())
    }
}

pub(crate) fn endless(span: Span) -> Stop {
    Stop::too_deep(span, "a map contains itself, or is")
}
