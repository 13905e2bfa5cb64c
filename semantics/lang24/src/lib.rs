//! The executable semantics of LANG'24, the language of the compilers course at the University of Ljubljana.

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
pub use check::check;
pub use formula::Formula;
pub use parse::{parse, parse_expression, parse_type};
pub use print::print;
pub use rules::Rule;

#[derive(Clone, Copy, Debug)]
pub struct Lang24;

impl Semantics for Lang24 {
    const INFO: &'static LanguageInfo = &LanguageInfo {
        name: "lang24",
        title: "LANG'24",
        tabs: Tabs::EightWide,
        links_files: false,
        rules: Rule::ALL,
        readings: readings::ALL,
        profiles: profiles::PROFILES,
    };

    type Program = tree::Program;

    fn format(source: &Source, readings: &Consulting) -> Eval<String> {
        parse(source, readings).map(|program| print(&program))
    }

    fn check(source: &Source, readings: &Consulting) -> Eval<tree::Program> {
        check(&parse(source, readings)?, readings)
    }

    fn evaluate(program: &tree::Program, machine: &mut Machine<'_>) -> Eval<u8> {
        eval::run(program, machine)
    }
}
