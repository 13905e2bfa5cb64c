//! The executable semantics of L-Language, Robert L. Walton's low-level layered language.
//!
//! The parser yields map constants ([`syntax`]). Elaboration resolves names and overloads, computes
//! constants and expands inline functions, and yields the typed run-time [`tree`], which is evaluated.

/// Ends the enclosing function with a rejection.
macro_rules! reject {
    ($rule:ident, $span:expr, $($message:tt)+) => {
        return Err(bigstep_kernel::Stop::rejected($crate::Rule::$rule, $span, format!($($message)+)))
    };
}

mod check;
mod constants;
mod eval;
mod formula;
mod lex;
pub mod operators;
mod parse;
mod print;
pub mod readings;
mod rules;
pub mod syntax;
pub mod tree;
pub mod types;
mod walk;

use bigstep_kernel::{Consulting, Eval, LanguageInfo, Machine, Semantics, Source, Span, Stop};
pub use formula::Formula;
pub use parse::parse;
pub use print::print;
pub use rules::Rule;

pub const INFO: &LanguageInfo = &LanguageInfo {
    name: "llang",
    title: "L-Language",
    tab_width: 8,
    links_files: true,
    rules: Rule::ALL,
    readings: readings::ALL,
    profiles: readings::PROFILES,
};

#[derive(Clone, Copy, Debug)]
pub struct Llang;

impl Semantics for Llang {
    const INFO: &'static LanguageInfo = INFO;

    type Program = tree::Program;

    fn format(source: &Source, readings: &Consulting) -> Eval<String> {
        Ok(parse(source, readings)?.iter().map(|lines| print(lines)).collect())
    }

    fn check(source: &Source, readings: &Consulting) -> Eval<tree::Program> {
        check::program(&parse(source, readings)?, readings)
    }

    fn evaluate(program: &tree::Program, machine: &mut Machine<'_>) -> Eval<u8> {
        eval::run(program, machine)
    }
}

/// Refuses a part of the language that bigstep lacks. That says nothing about the program.
fn unsupported(span: Span, what: &str, section: &str) -> Stop {
    Stop::limit(span, format!("not supported: {what} (section {section})"))
}

fn too_deep(span: Span) -> Stop {
    Stop::limit(span, format!("the program is nested more than {} deep", bigstep_kernel::MAX_NESTING))
}
