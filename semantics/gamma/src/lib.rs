//! The executable semantics of Gamma: its syntax, checker, evaluator and readings.

mod check;
mod eval;
mod formula;
mod layout;
mod leniency;
mod lex;
mod numeral;
pub mod operators;
mod parse;
mod print;
mod profiles;
pub mod readings;
mod rules;
pub mod step;
pub mod syntax;
pub mod tree;
pub mod types;

pub use formula::Formula;
pub use parse::parse;
pub use print::{print, print_expression, print_type};
pub use rules::Rule;

use bigstep_kernel::{Consulting, Eval, LanguageInfo, Machine, Semantics, Source, Tabs};

pub struct Gamma;

impl Semantics for Gamma {
    const INFO: &'static LanguageInfo = &LanguageInfo {
        name: "gamma",
        title: "Gamma",
        tabs: Tabs::One,
        links_files: true,
        rules: Rule::ALL,
        readings: readings::ALL,
        profiles: profiles::PROFILES,
    };

    type Program = tree::Program;

    fn format(source: &Source, readings: &Consulting) -> Eval<String> {
        Ok(parse(source, readings)?.iter().map(print).collect::<Vec<String>>().join("\n"))
    }

    fn check(source: &Source, readings: &Consulting) -> Eval<tree::Program> {
        check::module(&parse(source, readings)?, readings)
    }

    fn evaluate(program: &tree::Program, machine: &mut Machine<'_>) -> Eval<u8> {
        eval::program(program, machine)
    }
}
