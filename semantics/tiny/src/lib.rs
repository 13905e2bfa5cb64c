//! The executable semantics of Tiny, the language of the GCC front-end tutorial.

mod check;
mod eval;
mod formula;
mod lex;
mod operators;
mod parse;
mod print;
mod profiles;
pub mod readings;
mod rules;
pub mod syntax;
pub mod tree;
pub mod types;

use bigstep_kernel::{Consulting, Eval, LanguageInfo, Machine, Semantics, Source, Tabs};
pub use formula::Formula;
pub use parse::parse;
pub use print::{float_literal, print, spell};
use readings::{BareEnd, DoubleEquals, EndSemicolon, SingleEquals};
pub use rules::Rule;

pub struct Tiny;

impl Semantics for Tiny {
    const INFO: &'static LanguageInfo = &LanguageInfo {
        name: "tiny",
        title: "Tiny",
        tabs: Tabs::EightWide,
        links_files: false,
        rules: Rule::ALL,
        readings: readings::ALL,
        profiles: profiles::PROFILES,
    };

    type Program = tree::Program;

    /// Takes either spelling of `end` and of equality and prints one that the readings accept, so it also
    /// translates between the dialects.
    fn format(source: &Source, readings: &Consulting) -> Eval<String> {
        let choices = readings.choices();
        let lenient = choices
            .with(BareEnd::Accept)
            .with(EndSemicolon::Accept)
            .with(SingleEquals::Accept)
            .with(DoubleEquals::Accept);
        Ok(print(&parse(source, &Consulting::new(lenient))?, choices))
    }

    fn check(source: &Source, readings: &Consulting) -> Eval<tree::Program> {
        check::program(&parse(source, readings)?, readings)
    }

    fn evaluate(program: &tree::Program, machine: &mut Machine<'_>) -> Eval<u8> {
        eval::program(program, machine).map(|()| 0)
    }
}
