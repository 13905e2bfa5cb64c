//! Statements (section 2.3.1).

use std::collections::BTreeMap;

use bigstep_kernel::{Eval, Span, Value};
use rustc_hash::FxHashSet;

use super::control::Open;
use super::symbols::Depth;
use super::{Checker, reject};
use crate::readings::{ForInitializations, ReturnDiagnostic};
use crate::syntax::{self, Initialized};
use crate::tree::{Block, Branches, DatumId, Doubt, Expr, For, Stmt, StmtKind};
use crate::types::TypeId;
use crate::{Rule, step};

/// The data that a block defines for outer scopes, each with the doubt that it has at the block's end.
type Escaping = BTreeMap<DatumId, Option<Doubt>>;

impl<'a> Checker<'a> {
    /// The instructions of a block whose scope is open.
    pub(super) fn sequence(&mut self, block: &'a [syntax::Stmt]) -> Eval<Block> {
        self.context.labels.enter();
        self.context.declare_labels(block)?;
        let statements: Vec<Stmt> =
            block.iter().map(|statement| self.statement(statement)).collect::<Eval<_>>()?;
        self.context.labels.leave();
        let span =
            block.first().zip(block.last()).map_or(Span::default(), |(first, last)| first.span.to(last.span));
        Ok(Block { statements, scoped: Vec::new(), span })
    }

    fn statement(&mut self, statement: &'a syntax::Stmt) -> Eval<Stmt> {
        use syntax::StmtKind as Written;
        self.memo.clear();
        let span = statement.span;
        let kind = match &statement.kind {
            Written::Data(scope, data) => {
                StmtKind::Define(self.data(self.context.depth_of(scope, span)?, data)?)
            }
            Written::Code(scope, code) => StmtKind::Define(vec![self.nested_code(scope, code, span)?]),
            Written::Assign(targets, value) => self.assignment(targets, value)?,
            Written::Compound(target, op, value) => self.compound_assignment(target, *op, value)?,
            Written::Call(call) => StmtKind::Call(self.procedure_call(call)?),
            Written::Jump(label) => self.context.jump(label.as_ref(), span, self.readings)?,
            Written::Exit(label) => StmtKind::Exit(self.context.exit(label.as_ref(), span, self.readings)?),
            Written::Return(value) => StmtKind::Return(self.return_argument(value.as_ref(), span)?),
            Written::If(branches, otherwise) => {
                let guard = |checker: &mut Self, guard: &'a syntax::Expr| checker.guard(guard);
                let (guards, branches) = self.conditional(statement, branches, otherwise.as_ref(), guard)?;
                StmtKind::If(guards, branches)
            }
            Written::Case(argument, branches, otherwise) => {
                self.case(statement, argument, branches, otherwise.as_ref())?
            }
            Written::While(guard, body) => {
                let guard = self.guard(guard)?;
                self.open(statement, body);
                let body = self.sequence(body)?;
                StmtKind::While(guard, self.close_loop(body, Doubt::While))
            }
            Written::Do(body, guard) => self.do_statement(statement, body, guard)?,
            Written::For(header) => self.for_statement(statement, header)?,
        };
        Ok(Stmt { kind, span })
    }

    /// 2.3.1.2.3.
    fn return_argument(&mut self, value: Option<&'a syntax::Expr>, span: Span) -> Eval<Option<Expr>> {
        match (value, self.context.subprogram.and_then(|id| self.program.subprogram(id).result)) {
            (None, None) => Ok(None),
            (Some(value), Some(result)) => self.expect(value, result, Rule::ReturnArgument).map(Some),
            (Some(value), None) => {
                self.leave_undiagnosed(value.span, "a procedure returns no value")?;
                self.freely(value).map(|(value, _)| Some(value))
            }
            (None, Some(result)) => {
                let problem =
                    format!("this function must return a value of type `{}`", self.types().show(result));
                self.leave_undiagnosed(span, &problem).map(|()| None)
            }
        }
    }

    fn leave_undiagnosed(&self, span: Span, problem: &str) -> Eval<()> {
        match self.readings.consult() {
            ReturnDiagnostic::Given => reject(Rule::ReturnArgument, span, problem),
            ReturnDiagnostic::None => Ok(()),
        }
    }

    fn guard(&mut self, guard: &'a syntax::Expr) -> Eval<Expr> {
        self.expect(guard, TypeId::BOOL, Rule::Guard)
    }

    /// 2.3.1.3: each block of a composite statement is a scope.
    fn open(&mut self, statement: &'a syntax::Stmt, block: &[syntax::Stmt]) -> Depth {
        let depth = self.symbols.enter();
        let start = block.first().map_or(statement.span.start, |first| first.span.start);
        self.context.open.push(Open { statement, depth, start, scoped: Vec::new(), escaping: Vec::new() });
        depth
    }

    fn close(&mut self, block: Block) -> (Block, Escaping) {
        self.symbols.leave();
        let (scoped, escaping) =
            self.context.open.pop().map(|open| (open.scoped, open.escaping)).unwrap_or_default();
        (
            Block { scoped, ..block },
            escaping.into_iter().map(|datum| (datum, self.facts[datum.0].doubt)).collect(),
        )
    }

    /// 3.2.1: what a loop defines is in doubt after it.
    fn close_loop(&mut self, body: Block, doubt: Doubt) -> Block {
        let (body, escaping) = self.close(body);
        escaping.into_iter().for_each(|(datum, earlier)| self.escape(datum, Some(doubt.and(earlier))));
        body
    }

    fn escape(&mut self, datum: DatumId, doubt: Option<Doubt>) {
        self.facts(datum).doubt = doubt;
        self.context.note_definition(self.facts[datum.0].depth, datum);
    }

    /// 2.3.1.3.1 and 3.2.1: what only some branches define is in doubt after the conditional.
    fn conditional<G, T>(
        &mut self,
        statement: &'a syntax::Stmt,
        guarded: &'a [(G, syntax::Block)],
        otherwise: Option<&'a syntax::Block>,
        mut check_guard: impl FnMut(&mut Self, &'a G) -> Eval<T>,
    ) -> Eval<(Vec<T>, Branches)> {
        let (mut guards, mut blocks) = (Vec::new(), Vec::new());
        let mut defined: BTreeMap<DatumId, (Vec<usize>, Option<Doubt>)> = BTreeMap::new();
        for (index, block) in guarded.iter().map(|(_, block)| block).chain(otherwise).enumerate() {
            if let Some((guard, _)) = guarded.get(index) {
                guards.push(check_guard(self, guard)?);
            }
            self.open(statement, block);
            let block = self.sequence(block)?;
            let (block, escaping) = self.close(block);
            blocks.push(block);
            for (datum, own) in escaping {
                let (branches, doubt) = defined.entry(datum).or_default();
                branches.push(index);
                *doubt = own.map(|own| own.and(*doubt)).or(*doubt);
            }
        }
        let mut shared = Vec::new();
        for (datum, (branches, earlier)) in defined {
            let own = if branches.len() < blocks.len() {
                Some(Doubt::SomeBranches)
            } else {
                otherwise.is_none().then_some(Doubt::NoElse)
            };
            self.escape(datum, own.map(|own| own.and(earlier)).or(earlier));
            if branches.len() > 1 {
                shared.push((datum, branches));
            }
        }
        Ok((guards, Branches { blocks, shared }))
    }

    /// 2.3.1.3.1: the guards are different constants.
    fn case(
        &mut self,
        statement: &'a syntax::Stmt,
        argument: &'a syntax::Expr,
        guarded: &'a [(Vec<syntax::Expr>, syntax::Block)],
        otherwise: Option<&'a syntax::Block>,
    ) -> Eval<StmtKind> {
        let first_guard = guarded.first().and_then(|(guards, _)| guards.first());
        let (argument, scalar) = self.case_argument(argument, first_guard)?;
        let mut seen: FxHashSet<Value> = FxHashSet::default();
        let mut constant = |checker: &mut Self, guard: &'a syntax::Expr| {
            let checked = checker.expect(guard, argument.ty, Rule::CaseGuard)?;
            let value = checker.constant(&checked, Rule::CaseGuard)?;
            // The two zeros of a float are equal.
            let is_zero = scalar.is_float() && value.to_f64() == 0.0;
            if !seen.insert(if is_zero { Value::new(value.ty(), 0) } else { value }) {
                let message = format!("an earlier guard also has the value {}", step::show(scalar, value));
                return reject(Rule::CaseDuplicate, guard.span, message);
            }
            Ok(value)
        };
        let (guards, branches) = self.conditional(statement, guarded, otherwise, |checker, guards| {
            guards.iter().map(|guard| constant(checker, guard)).collect()
        })?;
        Ok(StmtKind::Case(argument, guards, branches))
    }

    fn do_statement(
        &mut self,
        statement: &'a syntax::Stmt,
        body: &'a [syntax::Stmt],
        guard: &'a syntax::Expr,
    ) -> Eval<StmtKind> {
        let depth = self.open(statement, body);
        let body = self.sequence(body)?;
        self.symbols.guarded = Some(depth);
        let guard = self.guard(guard)?;
        self.symbols.guarded = None;
        Ok(StmtKind::Do(self.close_loop(body, Doubt::OtherLoop), guard))
    }

    /// 2.3.1.3.2: everything in the parentheses is in the scope of the block.
    fn for_statement(&mut self, statement: &'a syntax::Stmt, header: &'a syntax::For) -> Eval<StmtKind> {
        let depth = self.open(statement, &header.body);
        let defines = header.keyword
            || header.initializations.is_empty()
            || self.readings.consult::<ForInitializations>() == ForInitializations::Define;
        let initializations = if defines {
            vec![StmtKind::Define(self.data(depth, &header.initializations)?)]
        } else {
            let assign = |Initialized { name, value }: &'a Initialized| self.assignment_to_name(name, value);
            header.initializations.iter().map(assign).collect::<Eval<_>>()?
        };
        let scoped =
            self.context.open.last_mut().map(|open| std::mem::take(&mut open.scoped)).unwrap_or_default();
        let (guard, update) = (self.guard(&header.guard)?, self.statement(&header.update)?);
        let body = self.sequence(&header.body)?;
        let body = self.close_loop(body, Doubt::OtherLoop);
        Ok(StmtKind::For(Box::new(For { initializations, scoped, guard, update, body })))
    }
}
