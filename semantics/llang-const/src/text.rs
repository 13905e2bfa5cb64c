//! From strings to parser output and back (17.3).

use std::rc::Rc;

use bigstep_kernel::{Consulting, Eval, Outcome, Reading, Stop};
use bigstep_llang_syntax::readings::LooseUnparse;
use bigstep_llang_syntax::syntax::{Bracket, Const, Item, Map};
use bigstep_llang_syntax::{self as llang, print_list};

use crate::builtins::Call;
use crate::code::Quoting;
use crate::format::formatted;
use crate::maps::Access;
use crate::store::{Store, string};
use crate::value::Constant;

type Parser = fn(&str, &Consulting) -> Eval<Item>;

const NUMBER_FORMAT: &str = "%0.16g";

pub(crate) fn scan(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    let lexemes: Parser =
        |text, readings| Ok(Item::list(Default::default(), Bracket::Phrase, llang::scan(text, readings)?));
    read(store, call, lexemes, Access::Unstated)
}

pub(crate) fn parse_brackets(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    read(store, call, llang::parse_phrase, Access::ReadOnly)
}

pub(crate) fn parse(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    read(store, call, llang::parse_code, Access::ReadOnly)
}

fn read(store: &mut Store<'_>, call: &Call<'_>, parser: Parser, access: Access) -> Eval<Constant> {
    let (text, span) = (call.text(0)?, call.span);
    store.spend(text.len(), span)?;
    // The parser's spans are places in the string, not in the program.
    let item = parser(text, store.readings).or_else(|stop| match stop.into_outcome() {
        Outcome::Rejected(why) => {
            reject!(Constant, span, "{} does not parse: {}", call.values[0], why.message)
        }
        _ => Err(Stop::limit(span, "the text of this string is nested too deeply")),
    })?;
    Quoting { substitutions: &[], access, loose: false, placed: false, span }.list(store, &item, false)
}

pub(crate) fn unparse_brackets(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    write(store, call, llang::parse_phrase)
}

pub(crate) fn unparse(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    write(store, call, llang::parse_code)
}

fn write(store: &mut Store<'_>, call: &Call<'_>, inverse: Parser) -> Eval<Constant> {
    let format = if call.values.len() > 1 { call.text(1)? } else { NUMBER_FORMAT };
    let item = store.verbatim(call.map(0)?, call.span)?;
    let exact = print_list(&item);
    store.spend(exact.len(), call.span)?;
    let is_inverse = item.bracket() == Some(Bracket::Implied)
        && inverse(&exact, store.readings).is_ok_and(|parsed| same_elements(&parsed, &item));
    if !is_inverse && store.readings.consult::<LooseUnparse>() == LooseUnparse::Reject {
        reject!(
            Constant,
            call.span,
            "no string parses to this map; {} allows it",
            LooseUnparse::Spell.setting()
        );
    }
    string(print_list(&with_numbers(store, &item, format, call)?), call.span)
}

fn same_elements(a: &Item, b: &Item) -> bool {
    let same = |(a, b): (&Item, &Item)| match (&a.value, &b.value) {
        (Const::Map(x), Const::Map(y)) => x.bracket == y.bracket && same_elements(a, b),
        (Const::Number(x), Const::Number(y)) => x == y || x.is_nan() && y.is_nan(),
        (Const::String(x), Const::String(y)) => x == y,
        _ => false,
    };
    a.is_separated() == b.is_separated()
        && a.items().len() == b.items().len()
        && a.items().iter().zip(b.items()).all(same)
}

/// The item with each number replaced by its spelling.
fn with_numbers(store: &mut Store<'_>, item: &Item, format: &str, call: &Call<'_>) -> Eval<Item> {
    let value = match &item.value {
        Const::Number(number) => {
            store.spend(format.len(), call.span)?;
            Const::String(formatted(store, format, &[Constant::Number(*number)], call.span)?.into())
        }
        Const::Map(map) => {
            let items =
                map.items.iter().map(|it| with_numbers(store, it, format, call)).collect::<Eval<_>>()?;
            Const::Map(Rc::new(Map { items, ..**map }))
        }
        other => other.clone(),
    };
    Ok(Item { span: item.span, value })
}
