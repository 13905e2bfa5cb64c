//! IR programs with known results, which every backend is tested on. Only tests depend on this crate.

mod control;
pub mod faults;
mod library;
mod lowering;
mod memory;
mod operators;
mod sketch;
mod trees;

use bigstep_ir::Module;
use bigstep_process::{End, Execution};

pub use lowering::Lowered;
pub use operators::{constants, operators};
pub use trees::trees;

#[derive(Clone, Debug)]
pub struct Case {
    pub name: String,
    pub module: Module,
    pub input: Vec<u8>,
    pub stdout: String,
    pub end: End,
}

/// Control flow, memory and the builtins.
pub fn programs() -> Vec<Case> {
    [control::cases(), memory::cases(), library::cases()].concat()
}

impl Case {
    /// Says how an execution departs from the expected one, if it does.
    pub fn mismatch(&self, execution: &Execution) -> Option<String> {
        let actual = String::from_utf8_lossy(&execution.stdout);
        if execution.end != self.end {
            return Some(format!("{}: expected {:?}, got {:?}", self.name, self.end, execution.end));
        }
        let lines = |text| str::split_inclusive(text, '\n').map(Some).chain([None]);
        let (line, (expected, actual)) =
            (1..).zip(lines(&self.stdout).zip(lines(&actual))).find(|(_, (a, b))| a != b)?;
        Some(format!("{}: line {line}: expected {expected:?}, got {actual:?}", self.name))
    }
}

/// Panics with every mismatch, unless each case has its expected execution.
pub fn assert_all(cases: &[Case], executions: &[Execution]) {
    assert_eq!(cases.len(), executions.len());
    let mismatches: Vec<_> =
        cases.iter().zip(executions).filter_map(|(case, it)| case.mismatch(it)).collect();
    assert!(mismatches.is_empty(), "{}", mismatches.join("\n"));
}
