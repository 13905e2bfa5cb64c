//! What every language's semantics shares. No I/O, no `unsafe`, and no knowledge of any one language.

mod cursor;
mod diagnostic;
pub mod domain;
pub mod encoding;
mod formula;
mod input;
mod limits;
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

pub use cursor::Cursor;
pub use diagnostic::{Diagnostic, did_you_mean, nearest, nearest_or_all};
pub use encoding::describe_character;
pub use formula::{Formulas, OperatorCase, Variable};
pub use input::Input;
pub use limits::{Bounds, Limits, max_nesting, max_type_size};
pub use machine::Machine;
pub use outcome::{Eval, Outcome, Run, Stop};
pub use readings::{ChoiceError, Choices, Consulting, OptionInfo, Profile, Reading, ReadingInfo, ReadingSet};
pub use rules::{Phase, Rule, RuleInfo, RuleSet};
pub use scopes::Scopes;
pub use semantics::{LanguageInfo, Semantics, interpret};
pub use source::{Position, Source, Span, Tabs};
pub use trace::{Observed, Trace};
pub use value::{Ty, Value};
