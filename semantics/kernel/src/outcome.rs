//! How a run ends.

use crate::diagnostic::abridged;
use crate::{Diagnostic, ReadingSet, Rule, RuleSet, Source, Span, Trace};

/// The one way in which a run of the semantics ended. None of these is a failure of the tool.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It ran to its end, with this exit status.
    Exited(u8),
    /// It is ill-formed.
    Rejected(Diagnostic),
    /// It ended in a run-time error that the specification defines.
    Trapped(Diagnostic),
    /// It did something that has no meaning.
    Undefined(Diagnostic),
    /// It is well-typed, yet the specification has no rule for its next step.
    Stuck(Diagnostic),
    /// It ran out of fuel, nesting, call depth, memory or room for output.
    Limit(Diagnostic),
}

impl Outcome {
    pub fn name(&self) -> &'static str {
        match self {
            Outcome::Exited(_) => "exited",
            Outcome::Rejected(_) => "rejected",
            Outcome::Trapped(_) => "trapped",
            Outcome::Undefined(_) => "undefined",
            Outcome::Stuck(_) => "stuck",
            Outcome::Limit(_) => "limit",
        }
    }

    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        match self {
            Outcome::Exited(_) => None,
            Outcome::Rejected(why)
            | Outcome::Trapped(why)
            | Outcome::Undefined(why)
            | Outcome::Stuck(why)
            | Outcome::Limit(why) => Some(why),
        }
    }

    /// Whether the program runs, and the specification says what a compiler must make of it.
    pub fn is_defined(&self) -> bool {
        matches!(self, Outcome::Exited(_) | Outcome::Trapped(_))
    }
}

/// An outcome on its way out of a parser, checker or evaluator. It is boxed to keep results small.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stop(Box<Outcome>);

/// A step that yields a `T`, or ends the run.
pub type Eval<T> = Result<T, Stop>;

impl Stop {
    pub fn exited(status: u8) -> Stop {
        Stop(Box::new(Outcome::Exited(status)))
    }

    #[cold]
    pub fn rejected(rule: impl Rule, span: Span, message: impl Into<String>) -> Stop {
        Stop(Box::new(Outcome::Rejected(Diagnostic::new(rule, span, message))))
    }

    #[cold]
    pub fn trapped(rule: impl Rule, span: Span, message: impl Into<String>) -> Stop {
        Stop(Box::new(Outcome::Trapped(Diagnostic::new(rule, span, message))))
    }

    #[cold]
    pub fn undefined(rule: impl Rule, span: Span, message: impl Into<String>) -> Stop {
        Stop(Box::new(Outcome::Undefined(Diagnostic::new(rule, span, message))))
    }

    #[cold]
    pub fn stuck(rule: impl Rule, span: Span, message: impl Into<String>) -> Stop {
        Stop(Box::new(Outcome::Stuck(Diagnostic::new(rule, span, message))))
    }

    /// A limit of the tool was reached, which says nothing about the program.
    #[cold]
    pub fn limit(span: Span, message: impl Into<String>) -> Stop {
        let diagnostic = Diagnostic { rule: &crate::machine::LIMIT, span, message: abridged(message.into()) };
        Stop(Box::new(Outcome::Limit(diagnostic)))
    }

    /// Adds to a rejection the name of a curly quote or the like that was pasted into its line.
    pub fn naming_pasted_character(mut self, source: &Source) -> Stop {
        if let Outcome::Rejected(why) = &mut *self.0 {
            why.name_pasted_character(source);
        }
        self
    }

    pub fn outcome(&self) -> &Outcome {
        &self.0
    }

    pub fn into_outcome(self) -> Outcome {
        *self.0
    }
}

/// Everything that one run of the semantics shows.
#[derive(Clone, Debug)]
pub struct Run {
    pub outcome: Outcome,
    pub stdout: Vec<u8>,
    /// The readings that the result rests on.
    pub readings: ReadingSet,
    /// The evaluation rules that were applied.
    pub rules: RuleSet,
    /// False if the program ended without a result. Its status is then 0 here, and anything elsewhere.
    pub has_status: bool,
    /// The fuel that was used.
    pub steps: u64,
    /// Present if the machine was asked to keep one.
    pub trace: Option<Trace>,
}
