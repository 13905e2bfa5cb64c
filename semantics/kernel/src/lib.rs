//! What every language's semantics shares. No I/O, no `unsafe`, and no knowledge of any one language.

mod cursor;
mod diagnostic;
pub mod domain;
mod formula;
mod input;
mod machine;
pub mod memory;
mod outcome;
mod readings;
mod rules;
mod scopes;
mod semantics;
mod source;
pub mod term;
mod trace;
mod value;

pub use cursor::{Cursor, MAX_NESTING, describe_character};
pub use diagnostic::{Diagnostic, nearest};
pub use formula::{Formulas, OperatorCase, Variable};
pub use input::Input;
pub use machine::{Limits, Machine};
pub use outcome::{Eval, Outcome, Run, Stop};
pub use readings::{ChoiceError, Choices, Consulting, OptionInfo, Profile, Reading, ReadingInfo, ReadingSet};
pub use rules::{Phase, Rule, RuleInfo, RuleSet};
pub use scopes::Scopes;
pub use semantics::{LanguageInfo, Semantics, interpret};
pub use source::{Position, Source, Span};
pub use trace::{Observed, Trace};
pub use value::{Ty, Value};
