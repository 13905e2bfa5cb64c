//! Regular expressions (17.3).

mod classes;
mod translate;

use std::rc::Rc;

use bigstep_kernel::{Eval, Stop};
use bigstep_llang_syntax::readings::UnsetGroup;
use num_traits::ToPrimitive;
use regex::{Regex, RegexBuilder};

use crate::builtins::Call;
use crate::store::Store;
use crate::value::Constant;
use translate::{Fault, translate};

/// The sizes in bytes that are allowed to a compiled expression, each tried if the last was too small.
/// The one that serves sets the price of a search.
const SIZES: [usize; 3] = [1 << 12, 1 << 16, 1 << 20];

pub(crate) struct Pattern {
    regex: Regex,
    size: usize,
    /// Whether it has a `^` that matches after a line end.
    has_line_start: bool,
}

pub(crate) fn compile(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let (text, span) = (call.text(0)?, call.span);
    store.spend(16 * text.len(), span)?;
    let translation = match translate(text) {
        Ok(translation) => translation,
        Err(Fault::Invalid(why)) => {
            reject!(Constant, span, "{} is no regular expression: {why}", call.values[0])
        }
        Err(Fault::Beyond(what)) => return Err(beyond(what, call)),
    };
    for size in SIZES {
        store.spend(size / 8, span)?;
        if let Ok(regex) = RegexBuilder::new(&translation.pattern).size_limit(size).build() {
            store.patterns.push(Some(Rc::new(Pattern {
                regex,
                size,
                has_line_start: translation.has_line_start,
            })));
            return Ok(Constant::count(store.patterns.len() - 1));
        }
    }
    Err(Stop::limit(span, "this regular expression is too large or too deeply nested"))
}

fn beyond(what: &str, call: &Call<'_>) -> Stop {
    Stop::limit(call.span, format!("not supported: {what} in a regular expression (section 17.3)"))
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
    let text = call.text(1)?;
    let groups = pattern.regex.captures_len();
    store.spend(text.len().saturating_mul(pattern.size / SIZES[0]).saturating_mul(groups), call.span)?;
    let Some(found) = pattern.regex.captures(text) else { return store.result(Vec::new(), call.span) };
    // PCRE starts no line at the very end of the subject, and the `regex` crate does.
    if pattern.has_line_start && text.ends_with(['\n', '\r']) && found.get_match().end() == text.len() {
        return Err(beyond("a multi-line `^` with a match that takes the last line end", call));
    }
    let unset = || match store.readings.consult::<UnsetGroup>() {
        UnsetGroup::Empty => "".into(),
        UnsetGroup::Missing => Constant::NONE,
    };
    let parts = found.iter().map(|part| part.map_or_else(unset, |it| it.as_str().into())).collect();
    store.result(parts, call.span)
}
