//! The table of built-in constant functions, and their arguments (17).

use std::ops::RangeInclusive;

use bigstep_kernel::{Eval, Span};

use crate::store::Store;
use crate::value::{Constant, MapId};
use crate::{compiler, format, maps, numbers, numerals, patterns, strings, text, vectors};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Module {
    Std,
    Com,
}

/// A prototype, all of whose arguments and results are `const`, and its implementation.
#[derive(Debug)]
pub struct Builtin {
    pub module: Module,
    /// How many arguments come before the name.
    pub left: usize,
    pub name: &'static str,
    /// How many come after it.
    pub right: RangeInclusive<usize>,
    pub results: usize,
    body: Body,
}

type Single = fn(&mut Store<'_>, &Call<'_>) -> Eval<Constant>;
type Several = fn(&mut Store<'_>, &Call<'_>) -> Eval<Vec<Constant>>;

#[derive(Debug)]
enum Body {
    Single(Single),
    Several(Several),
}

const fn function(name: &'static str, right: RangeInclusive<usize>, body: Single) -> Builtin {
    Builtin { module: Module::Std, left: 0, name, right, results: 1, body: Body::Single(body) }
}

const fn unary(name: &'static str, body: Single) -> Builtin {
    function(name, 1..=1, body)
}

const fn infix(name: &'static str, body: Single) -> Builtin {
    Builtin { left: 1, ..unary(name, body) }
}

const fn rounding(name: &'static str, body: Several) -> Builtin {
    Builtin { module: Module::Std, left: 0, name, right: 1..=2, results: 2, body: Body::Several(body) }
}

const fn action(module: Module, name: &'static str, right: RangeInclusive<usize>, body: Several) -> Builtin {
    Builtin { module, left: 0, name, right, results: 0, body: Body::Several(body) }
}

/// Prototypes that differ only in the kinds of their arguments have one row.
pub static BUILTINS: &[Builtin] = &[
    // 5 and 6.2.1
    infix("**", numbers::power),
    unary("~", numbers::complement),
    unary("D#", numerals::operator),
    unary("B#", numerals::operator),
    unary("X#", numerals::operator),
    unary("C#", numerals::operator),
    // 17.1
    infix("==", comparison),
    infix("!=", comparison),
    unary("type", |_, call| Ok(call.values[0].kind().into())),
    // 17.2
    unary("number", numerals::number),
    unary("rational", numerals::to_rational),
    unary("+", numbers::sign),
    unary("-", numbers::sign),
    infix("+", sum),
    infix("-", numbers::arithmetic),
    infix("*", numbers::arithmetic),
    infix("/", numbers::arithmetic),
    infix("&", numbers::bitwise),
    infix("|", numbers::bitwise),
    infix("^", numbers::bitwise),
    infix("<<", numbers::bitwise),
    infix(">>", numbers::bitwise),
    infix("<", comparison),
    infix("<=", comparison),
    infix(">", comparison),
    infix(">=", comparison),
    rounding("floor", numbers::rounded),
    rounding("ceiling", numbers::rounded),
    rounding("truncate", truncate),
    rounding("round", numbers::rounded),
    unary("numerator", |_, call| Ok(numbers::fraction(call)?.numer().clone().into())),
    unary("denominator", |_, call| Ok(numbers::fraction(call)?.denom().clone().into())),
    unary("is nan", |_, call| Ok(numbers::is(call, f64::is_nan))),
    unary("is infinite", |_, call| Ok(numbers::is(call, f64::is_infinite))),
    unary("is finite", |_, call| Ok(numbers::is(call, f64::is_finite))),
    unary("is rational", |_, call| Ok(matches!(call.values[0], Constant::Rational(_)).into())),
    unary("is numeric", |_, call| Ok(call.values[0].number().is_some().into())),
    // 17.3
    unary("#", length),
    function("sprintf", 1..=6, format::sprintf),
    unary("explode", strings::explode),
    unary("implode", strings::implode),
    unary("compile re", patterns::compile),
    action(Module::Std, "free re", 1..=1, patterns::free),
    function("match re", 2..=2, patterns::search),
    unary("scan", text::scan),
    unary("parse brackets", text::parse_brackets),
    function("unparse brackets", 1..=2, text::unparse_brackets),
    unary("parse", text::parse),
    function("unparse", 1..=2, text::unparse),
    // 17.4
    function("read-write", 1..=2, maps::read_write),
    function("read-only", 1..=2, maps::read_only),
    unary("labels", maps::labels),
    unary("copy", maps::copy),
    unary("copy top", maps::copy),
    unary("duplicate", maps::copy),
    unary("duplicate top", maps::copy),
    function("slice", 3..=3, vectors::slice),
    function("splice", 4..=4, vectors::splice),
    function("push", 2..=3, vectors::push),
    function("append", 2..=2, vectors::append),
    function("pop", 1..=2, vectors::pop),
    // 17.6
    action(Module::Com, "compile error", 1..=1, compiler::error),
    action(Module::Com, "compile errorf", 1..=6, compiler::formatted_error),
    // 17.7
    unary("new exception ID", compiler::new_exception),
    unary("new trace ID", compiler::new_trace),
];

/// The function called `name` that takes so many arguments before its name and after it.
pub fn builtin(left: usize, name: &str, right: usize) -> Option<&'static Builtin> {
    BUILTINS.iter().find(|it| it.left == left && it.name == name && it.right.contains(&right))
}

fn comparison(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    store.compare(call.name, &call.values[0], &call.values[1], call.span).map(Constant::truth)
}

fn sum(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    match call.values {
        [Constant::String(_), Constant::String(_)] => strings::concatenate(call),
        [Constant::Map(_), Constant::Map(_)] => vectors::concatenate(store, call),
        _ => numbers::arithmetic(store, call),
    }
}

fn length(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Constant> {
    match &call.values[0] {
        Constant::String(text) => Ok(strings::length(store, text)),
        Constant::Map(id) => Ok(Constant::count(store.at(*id).elements.len())),
        _ => call.wrong(0, "a string or a map"),
    }
}

fn truncate(store: &mut Store<'_>, call: &Call<'_>) -> Eval<Vec<Constant>> {
    match call.values {
        [Constant::Map(_), _] => Ok(vec![vectors::truncate(store, call)?]),
        _ => numbers::rounded(store, call),
    }
}

impl Store<'_> {
    /// The results of a built-in function. `truncate` gives only one if its argument is a map.
    pub fn call(&mut self, builtin: &Builtin, values: &[Constant], span: Span) -> Eval<Vec<Constant>> {
        if !values.len().checked_sub(builtin.left).is_some_and(|right| builtin.right.contains(&right)) {
            reject!(Match, span, "`{}` does not take {} arguments", builtin.name, values.len());
        }
        values.iter().try_for_each(|value| self.handle(value, span))?;
        let call = Call { name: builtin.name, values, span };
        let results = match builtin.body {
            Body::Single(body) => vec![body(self, &call)?],
            Body::Several(body) => body(self, &call)?,
        };
        results.iter().try_for_each(|value| self.handle(value, span))?;
        Ok(results)
    }
}

/// One call. An argument of the wrong kind is a compile error.
pub(crate) struct Call<'a> {
    pub(crate) name: &'static str,
    pub(crate) values: &'a [Constant],
    pub(crate) span: Span,
}

impl<'a> Call<'a> {
    pub(crate) fn wrong<T>(&self, at: usize, wanted: &str) -> Eval<T> {
        reject!(Constant, self.span, "`{}` needs {wanted}, and is given {}", self.name, self.values[at])
    }

    pub(crate) fn text(&self, at: usize) -> Eval<&'a str> {
        self.values[at].text().map_or_else(|| self.wrong(at, "a string"), Ok)
    }

    pub(crate) fn map(&self, at: usize) -> Eval<MapId> {
        self.values[at].map().map_or_else(|| self.wrong(at, "a map"), Ok)
    }

    pub(crate) fn index(&self, at: usize) -> Eval<i64> {
        whole(&self.values[at]).map_or_else(|| self.wrong(at, "an integer that is not a rational"), Ok)
    }

    pub(crate) fn amount(&self, at: usize) -> Eval<usize> {
        usize::try_from(self.index(at)?).or_else(|_| self.wrong(at, "a count that is not negative"))
    }
}

/// A number with an integral value, brought near enough to zero that sums of a few cannot overflow.
pub(crate) fn whole(value: &Constant) -> Option<i64> {
    match value {
        Constant::Number(number) if number.fract() == 0.0 => Some(number.clamp(-1e18, 1e18) as i64),
        _ => None,
    }
}
