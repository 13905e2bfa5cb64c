//! Regular expressions, as PCRE reads and matches them (17.3).

mod classes;
mod escapes;
mod groups;
mod matcher;
mod parser;
mod tree;

use std::rc::Rc;

use bigstep_kernel::Eval;
use bigstep_llang_syntax::readings::UnsetGroup;
use num_traits::ToPrimitive;
pub(crate) use tree::Pattern;

use crate::builtins::Call;
use crate::store::Store;
use crate::value::Constant;
use parser::Fault;

pub(crate) fn compile(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let (text, span) = (call.text(0)?, call.span);
    store.spend(16 * text.len(), span)?;
    match parser::parse(text, &mut |units| store.spend(units, span)) {
        Ok(pattern) => store.patterns.push(Some(Rc::new(pattern))),
        Err(Fault::Invalid(why)) => {
            reject!(Constant, span, "{} is no regular expression: {why}", call.values[0])
        }
        Err(Fault::Stop(stop)) => return Err(stop),
    }
    Ok(Constant::count(store.patterns.len() - 1))
}

/// The place of the expression that the first argument refers to, if it has one.
fn place<'s>(store: &'s mut Store<'_>, call: &Call<'_>) -> Eval<Option<&'s mut Option<Rc<Pattern>>>> {
    let Some(number) = call.values[0].integer() else { return call.wrong(0, "an integer") };
    Ok(number.to_usize().and_then(|at| store.patterns.get_mut(at)))
}

pub(crate) fn free(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Vec<Constant>> {
    place(store, call)?.and_then(Option::take);
    Ok(Vec::new())
}

pub(crate) fn search(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let Some(pattern) = place(store, call)?.and_then(|it| it.clone()) else {
        return call.wrong(0, "the number of a compiled regular expression");
    };
    let mut parts = Vec::new();
    for part in matcher::search(store, &pattern, call.text(1)?, call.span)? {
        let value = part.map(Constant::from).unwrap_or_else(|| match store.readings.consult() {
            UnsetGroup::Empty => "".into(),
            UnsetGroup::Missing => Constant::NONE,
        });
        store.handle(&value, call.span)?;
        parts.push(value);
    }
    store.result(parts, call.span)
}
