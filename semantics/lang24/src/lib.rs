//! The executable semantics of LANG'24, the language of the compilers course at the University of Ljubljana.

mod lex;
mod parse;
mod print;
pub mod readings;
mod rules;
pub mod syntax;

use bigstep_kernel::LanguageInfo;
pub use parse::{parse, parse_expression};
pub use print::print;
pub use rules::Rule;

pub const INFO: &LanguageInfo = &LanguageInfo {
    name: "lang24",
    title: "LANG'24",
    tab_width: 8,
    links_files: false,
    rules: Rule::ALL,
    readings: readings::ALL,
    profiles: readings::PROFILES,
};
