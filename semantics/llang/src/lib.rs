//! The executable semantics of L-Language, Robert L. Walton's low-level layered language.
//!
//! The parser yields map constants ([`syntax`]). Elaboration resolves names and overloads, runs the
//! compile-time language and expands inline functions, and yields the typed run-time [`tree`], which is evaluated.

#[macro_use]
extern crate bigstep_llang_syntax;

mod check;
mod eval;
mod formula;
mod lifetimes;
mod narrow;
pub mod operators;
pub mod tree;
pub mod types;
mod walk;

use bigstep_kernel::{Choices, Consulting, Eval, LanguageInfo, Machine, Semantics, Source, Span, Tabs};
use bigstep_llang_syntax::too_deep;
pub use bigstep_llang_syntax::{Rule, parse, print, readings, syntax};
pub use formula::Formula;

pub const INFO: &LanguageInfo = &LanguageInfo {
    name: "llang",
    title: "L-Language",
    tabs: Tabs::StopsOfEight,
    links_files: true,
    rules: Rule::ALL,
    readings: readings::ALL,
    profiles: bigstep_llang_syntax::PROFILES,
};

#[derive(Clone, Copy, Debug)]
pub struct Llang;

impl Semantics for Llang {
    const INFO: &'static LanguageInfo = INFO;

    type Program = tree::Program;

    fn format(source: &Source, readings: &Consulting) -> Eval<String> {
        Ok(parse(source, readings)?.iter().map(|lines| print(lines)).collect())
    }

    fn missing_files(source: &Source) -> Vec<(String, Span)> {
        parse(source, &Consulting::new(Choices::new(INFO)))
            .map_or(Vec::new(), |files| check::missing_files(&files))
    }

    fn check(source: &Source, readings: &Consulting) -> Eval<tree::Program> {
        let program = check::program(&parse(source, readings)?, readings)?;
        lifetimes::check(&program, readings).map(|()| program)
    }

    fn evaluate(program: &tree::Program, machine: &mut Machine<'_>) -> Eval<u8> {
        eval::run(program, machine)
    }
}
