//! The rules, readings, parser and printer of L-Language. The parser's output is constant values.

/// Ends the enclosing function with a rejection.
#[macro_export]
macro_rules! reject {
    ($rule:ident, $span:expr, $($message:tt)+) => {
        return Err(bigstep_kernel::Stop::rejected($crate::Rule::$rule, $span, format!($($message)+)))
    };
}

mod lex;
mod parse;
mod print;
mod profiles;
pub mod readings;
mod rules;
pub mod syntax;

use bigstep_kernel::{Span, Stop};
pub use lex::is_word;
pub use parse::{Class, Context, classify, expression, parse, parse_code, parse_phrase, regroup, scan};
pub use print::{print, print_list};
pub use profiles::PROFILES;
pub use rules::Rule;

pub fn too_deep(span: Span) -> Stop {
    Stop::too_deep(span, "the program is")
}
