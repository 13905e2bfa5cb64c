//! The compile-time values of L-Language, and the built-in functions on them (6.2, 6.3.2, 17).
//!
//! A [`Store`] holds the maps of one compilation, and its fuel. It knows nothing of scopes or run-time types.

#[macro_use]
extern crate bigstep_llang_syntax;

mod builtins;
mod code;
mod compiler;
mod format;
mod maps;
mod numbers;
mod numerals;
mod patterns;
mod store;
mod strings;
mod text;
mod value;
mod vectors;

pub use builtins::{BUILTINS, Builtin, Module, builtin};
pub use code::entries;
pub use compiler::VARIABLES;
pub use numerals::notation;
pub use store::Store;
pub use value::{Constant, MapId};
