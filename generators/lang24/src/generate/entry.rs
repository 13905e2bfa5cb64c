//! The whole program: its first globals, `main`, and the library that it declares.

use std::sync::LazyLock;

use bigstep_gen::{CHAPTER, Context, Fact, Range};
use bigstep_lang24::readings::{ExitStatus, UnsetGlobal};
use bigstep_lang24::syntax::{Definition, Program, Stmt, StmtKind};

use super::Builder;
use super::functions::{Activation, Signature};
use super::known::Known;
use super::report::Style;
use super::tree::{parsed, put};
use super::types::Ty;
use super::values::Order;
use crate::features::{Feature, LIBRARY};

static PROTOTYPES: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    let optional = LIBRARY.map(|(_, prototype)| prototype).join(" ");
    parsed(&format!("putchar(c: char): void {optional}")).definitions
});

/// What is left when not even a block may be used.
const PLAINEST: &str = "putchar(c: char): void main(): void = putchar('k');";

impl Builder {
    pub(super) fn program(&mut self) -> Program {
        self.choose_style();
        self.zeroed_globals();
        let returns = self.tries(Feature::IntMain, 60) && self.require(Feature::Return).is_some();
        let result = if returns && self.swarm.allows(Feature::IntLiteral) { Ty::Int } else { Ty::Void };
        let signature = Signature { parameters: Vec::new(), result, gives: self.statuses() };
        let body = |builder: &mut Builder, _: &[_]| Some(builder.chapters());
        if self.define_function("main", &signature, &[], body).is_none() {
            self.input.clear();
            return parsed(PLAINEST);
        }
        if self.input.last().is_some_and(|last| *last != b'\n') {
            self.input.push(b'\n');
        }
        let used =
            std::iter::once(true).chain(LIBRARY.map(|(feature, _)| self.progress.library.has(feature)));
        let mut definitions: Vec<Definition> =
            PROTOTYPES.iter().zip(used).filter(|(_, used)| *used).map(|(it, _)| it.clone()).collect();
        if let Style::Helper(helper) = self.style {
            definitions.extend_from_slice(&helper.definitions);
        }
        definitions.extend(std::mem::take(self.scope()).into_definitions());
        let mut definitions = self.arranged(definitions);
        if !self.has(Feature::AfterMain) {
            definitions.sort_by_key(|definition| definition.name.text == "main");
        }
        Program { definitions }
    }

    /// The body of `main`.
    fn chapters(&mut self) -> Vec<Stmt> {
        let mut statements: Vec<Stmt> = Vec::new();
        while self.room() > CHAPTER && self.attempts_left > 0 && !self.dice.is_dry() {
            statements.extend(self.statements(CHAPTER));
            statements.extend(self.check_all());
            self.progress.budget.statement();
            self.forget_all();
        }
        statements.extend(self.statements(self.room()));
        statements
    }

    /// What has been defined stays in the program, and no later code uses it.
    fn forget_all(&mut self) {
        self.scopes.iter_mut().for_each(|scope| scope.symbols.clear());
        self.activations.iter_mut().for_each(Activation::forget_objects);
        self.facts.truncate(0);
        self.objects.clear();
        self.unchecked.clear();
        self.atoms.clear();
        self.recent.clear();
        (self.just_read, self.watched) = (None, None);
    }

    /// Where globals are sure to start as zero, a few that rely on it.
    fn zeroed_globals(&mut self) {
        let zero = Known::Number(Range::exactly(0));
        while self.scopes[0].symbols.len() < 3
            && self.config.has(UnsetGlobal::Zero)
            && self.tries(Feature::GlobalVariable, 40)
        {
            let ty = self.variable_type();
            let Some(variable) = self.define_variable(&ty, |builder| builder.allocate(&ty)) else { return };
            for cell in variable.objects.objects().iter().flat_map(|&id| self.cells(id)).collect::<Vec<_>>() {
                let slot = self.object(cell).slot.filter(|&slot| zero.within(self.facts.invariant(slot)));
                slot.into_iter().for_each(|slot| self.facts.write(slot, zero));
            }
        }
    }

    /// The values that the program may end with.
    fn statuses(&self) -> Known {
        // Behind a shell script, a status above 123 could be taken for a signal or a failure of the script.
        let any = Range::of(0, 100);
        Known::Number(if self.config.settles::<ExitStatus>() { any } else { Range::exactly(0) })
    }

    /// Now and then, a call of `exit`, and a statement that it keeps from running.
    pub(super) fn exit(&mut self) -> Option<Vec<Stmt>> {
        self.tries(Feature::Exit, 10).then_some(())?;
        let statuses = self.statuses();
        let status = self.value(&Ty::Int, statuses, Order { depth: 1, calls: false })?;
        Some(vec![StmtKind::Expr(self.library(Feature::Exit, vec![status.expr])?).into(), put(b'x')])
    }
}
