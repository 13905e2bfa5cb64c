//! Strings as sequences of characters (17.3).

use bigstep_kernel::Eval;
use bigstep_llang_syntax::readings::StringLength;

use crate::builtins::{Call, whole};
use crate::store::{Store, string};
use crate::value::Constant;

pub(crate) fn length(store: &Store<'_>, text: &str) -> Constant {
    Constant::count(store.readings.decide(|unit| match unit {
        StringLength::Characters => text.chars().count(),
        StringLength::Bytes => text.len(),
    }))
}

pub(crate) fn concatenate(call: &Call<'_>) -> Eval<Constant> {
    string([call.text(0)?, call.text(1)?].concat(), call.span)
}

pub(crate) fn explode(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    store.result(call.text(0)?.chars().map(|c| Constant::Number(u32::from(c).into())).collect(), call.span)
}

pub(crate) fn implode(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let id = call.map(0)?;
    store.spend(store.at(id).elements.len(), call.span)?;
    let character = |code: &Constant| match whole(code).and_then(|it| char::from_u32(it.try_into().ok()?)) {
        Some(character) => Ok(character),
        None => reject!(Constant, call.span, "{code} is not a number that is the code of a character"),
    };
    string(store.elements(id).map(character).collect::<Eval<String>>()?, call.span)
}
