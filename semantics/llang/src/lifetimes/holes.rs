//! The ways in which the rules as written let a pointer outlive its target.

use bigstep_kernel::{Choices, Consulting, Eval, Reading, Span};

use crate::readings::{
    AnywhereResult, EscapingResult, EscapingVariable, LoopAllocation, PointerOverlay, RecordCopy,
};

/// Each is the reading of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hole {
    EscapingResult,
    EscapingVariable,
    LoopAllocation,
    AnywhereResult,
    RecordCopy,
    PointerOverlay,
}

/// Calls `$action` with the option that leaves `$hole` open.
macro_rules! with_open {
    ($hole:expr, $action:ident($($argument:expr),*)) => {
        match $hole {
            Hole::EscapingResult => $action(EscapingResult::Accept, $($argument),*),
            Hole::EscapingVariable => $action(EscapingVariable::Accept, $($argument),*),
            Hole::LoopAllocation => $action(LoopAllocation::Accept, $($argument),*),
            Hole::AnywhereResult => $action(AnywhereResult::Accept, $($argument),*),
            Hole::RecordCopy => $action(RecordCopy::Accept, $($argument),*),
            Hole::PointerOverlay => $action(PointerOverlay::Accept, $($argument),*),
        }
    };
}

impl Hole {
    pub(super) fn is_closed(self, choices: &Choices) -> bool {
        with_open!(self, differs(choices))
    }

    /// Rejects a program that goes through this hole, unless it is open.
    pub(crate) fn pass(self, readings: &Consulting, span: Span, problem: &str) -> Eval<()> {
        with_open!(self, require(readings, span, problem))
    }
}

fn differs<R: Reading>(open: R, choices: &Choices) -> bool {
    choices.get::<R>() != open
}

fn require<R: Reading>(open: R, readings: &Consulting, span: Span, problem: &str) -> Eval<()> {
    if readings.consult::<R>() != open {
        reject!(LifetimeEscape, span, "{problem}; {} allows it", open.setting());
    }
    Ok(())
}
