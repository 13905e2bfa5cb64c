//! Checks statements.

use bigstep_kernel::{Eval, Outcome, Reading, Rule as _, Span, Stop, Ty, Value};

use super::expressions::{NUMBER, Typed, balance, to_float};
use super::{Checker, Meaning};
use crate::Rule;
use crate::lex::needs;
use crate::readings::{ArrayIdentity, ErrorTime, FloatCounter, HiddenCounter, IntToFloat, WriteBool};
use crate::syntax::{self, Arithmetic, Binding, Name, Scalar};
use crate::tree::{Block, Expr, ExprKind, For, Place, Statement, StatementKind};

impl<'a> Checker<'a> {
    pub(super) fn statements(&mut self, statements: &'a [syntax::Statement]) -> Eval<Block> {
        let mut block = Block::default();
        for statement in statements {
            let kind = self.statement(&statement.kind).or_else(|stop| self.postpone(stop))?;
            let is_last = matches!(kind, StatementKind::Error(_));
            if let StatementKind::Declare { variable, .. } = kind
                && self.types.scalar(self.variables[variable.0].ty).is_none()
            {
                block.aggregates.push(variable);
            }
            block.statements.push(Statement { span: statement.span, kind });
            if is_last {
                break;
            }
        }
        Ok(block)
    }

    /// Leaves an error in names or types until its statement is reached, if the readings say so.
    fn postpone(&self, stop: Stop) -> Eval<StatementKind> {
        const LEXICAL: [Rule; 3] = [Rule::IntRange, Rule::FloatRange, Rule::StringLiteral];
        match stop.outcome() {
            Outcome::Rejected(why)
                if LEXICAL.iter().all(|rule| rule.info() != why.rule)
                    && self.readings.consult::<ErrorTime>() == ErrorTime::Dynamic =>
            {
                Ok(StatementKind::Error(why.clone().into()))
            }
            _ => Err(stop),
        }
    }

    /// A body has a scope of its own.
    fn body(&mut self, statements: &'a [syntax::Statement]) -> Eval<Block> {
        self.scopes.enter();
        let block = self.statements(statements);
        self.scopes.leave();
        block
    }

    fn statement(&mut self, statement: &'a syntax::StatementKind) -> Eval<StatementKind> {
        use syntax::StatementKind as Syntax;
        let known_types = self.types.count();
        Ok(match statement {
            Syntax::Variable(Binding { name, ty, .. }) => {
                let ty = self.ty(ty)?;
                let variable = self.declare_variable(name, ty)?;
                StatementKind::Declare { variable, written: self.types.since(known_types) }
            }
            Syntax::Type(Binding { name, ty, .. }) => {
                let ty = self.ty(ty)?;
                self.declare(name, Meaning { variable: None, ty })?;
                StatementKind::NameType { written: self.types.since(known_types) }
            }
            Syntax::Assign { target, value } => self.assignment(self.place(target, Rule::Grammar)?, value)?,
            Syntax::If { condition, then, otherwise, .. } => StatementKind::If {
                condition: self.condition(condition)?,
                then: self.body(then)?,
                otherwise: self.body(otherwise.as_deref().unwrap_or_default())?,
            },
            Syntax::While { condition, body, .. } => {
                StatementKind::While { condition: self.condition(condition)?, body: self.body(body)? }
            }
            Syntax::For { counter, from, to, body, .. } => self.for_statement(counter, from, to, body)?,
            Syntax::Read(target) => self.read(target)?,
            Syntax::Write(value) => self.write(value)?,
        })
    }

    /// Rule `condition-type`.
    fn condition(&self, condition: &'a syntax::Expr) -> Eval<Expr> {
        self.operand(condition, &[Scalar::Bool], Rule::ConditionType)
    }

    /// Rule `assignment-type`.
    fn assignment(&self, target: Place, value: &'a syntax::Expr) -> Eval<StatementKind> {
        if let Some(scalar) = self.types.scalar(target.ty) {
            return Ok(StatementKind::Assign { target, value: self.assigned(scalar, value)? });
        }
        let (wanted, typed) = (self.types.describe(target.ty), self.expression(value)?);
        let what = match self.describe(&typed) {
            found if found == wanted => format!("this is {found} of another type"),
            found => format!("expected {wanted}, found {found}"),
        };
        match typed {
            Typed::Aggregate(source) if self.types.same_structure(target.ty, source.ty) => {
                if target.ty != source.ty
                    && self.readings.consult::<ArrayIdentity>() == ArrayIdentity::Nominal
                {
                    return Err(needs(
                        Rule::AssignmentType,
                        value.span,
                        &what,
                        &ArrayIdentity::Structural.setting(),
                    ));
                }
                Ok(StatementKind::Copy { target, source })
            }
            _ => Err(Stop::rejected(Rule::AssignmentType, value.span, what)),
        }
    }

    fn assigned(&self, target: Scalar, value: &'a syntax::Expr) -> Eval<Expr> {
        match self.expression(value)? {
            Typed::Scalar(int) if (target, int.ty) == (Scalar::Float, Scalar::Int) => {
                if self.readings.consult::<IntToFloat>() == IntToFloat::Reject {
                    let what = "expected a float, found an int";
                    return Err(needs(Rule::AssignmentType, value.span, what, &IntToFloat::Coerce.setting()));
                }
                Ok(to_float(int))
            }
            other => self.restrict(other, value.span, &[target], Rule::AssignmentType),
        }
    }

    fn for_statement(
        &mut self,
        name: &'a Name,
        from: &'a syntax::Expr,
        to: &'a syntax::Expr,
        body: &'a [syntax::Statement],
    ) -> Eval<StatementKind> {
        let counter = self.variable(name)?;
        let current = self.counted(self.contents(counter.clone()), name.span)?;
        let from = self.assigned(current.ty, from)?;
        let (current, bound) = balance(current, self.counted(self.expression(to)?, to.span)?);

        self.scopes.enter();
        let body = self.statements(body)?;
        // A body that ends in an error never gets to the step.
        let fails = matches!(body.statements.last(), Some(Statement { kind: StatementKind::Error(_), .. }));
        let inner = if fails { Ok(counter.clone()) } else { self.variable(name) };
        self.scopes.leave();
        let hidden = !inner.as_ref().is_ok_and(|inner| inner.variable == counter.variable);
        let steps_inner = hidden && self.readings.consult::<HiddenCounter>() == HiddenCounter::Inner;
        let stepped = if steps_inner { inner? } else { counter.clone() };

        let before_step = self.counted(self.contents(stepped.clone()), name.span)?;
        let after_step = successor(before_step.clone());
        let parts = For { counter, from, current, bound, body, stepped, before_step, after_step };
        Ok(StatementKind::For(parts.into()))
    }

    /// Rule `counter-type`.
    fn counted(&self, typed: Typed<'_>, span: Span) -> Eval<Expr> {
        let number = self.restrict(typed, span, NUMBER, Rule::CounterType)?;
        if number.ty == Scalar::Float && self.readings.consult::<FloatCounter>() == FloatCounter::Reject {
            let what = "expected an int, found a float";
            return Err(needs(Rule::CounterType, span, what, &FloatCounter::Accept.setting()));
        }
        Ok(number)
    }

    /// Rule `read-type`.
    fn read(&self, target: &'a syntax::Expr) -> Eval<StatementKind> {
        let place = self.place(target, Rule::Grammar)?;
        let number = self.restrict(self.contents(place.clone()), target.span, NUMBER, Rule::ReadType)?;
        Ok(StatementKind::Read(place, number.ty))
    }

    /// Rule `write-type`.
    fn write(&self, value: &'a syntax::Expr) -> Eval<StatementKind> {
        match self.expression(value)? {
            Typed::String(text) => Ok(StatementKind::WriteString(text.to_owned())),
            Typed::Scalar(truth) if truth.ty == Scalar::Bool => {
                if self.readings.consult::<WriteBool>() == WriteBool::Reject {
                    let what = "a boolean cannot be written";
                    return Err(needs(Rule::WriteType, value.span, what, &WriteBool::Word.setting()));
                }
                Ok(StatementKind::Write(truth))
            }
            other => self.restrict(other, value.span, NUMBER, Rule::WriteType).map(StatementKind::Write),
        }
    }
}

/// `number + 1`
fn successor(number: Expr) -> Expr {
    let Expr { span, ty, .. } = number;
    let one = if ty == Scalar::Float { Value::f32(1.0) } else { Value::int(Ty::I32, 1) };
    let one = Expr { span, ty, kind: ExprKind::Literal(one) };
    Expr { span, ty, kind: ExprKind::Arithmetic(Arithmetic::Add, number.into(), one.into()) }
}
