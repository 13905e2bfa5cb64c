//! The typing of expressions (rules v1 to v14 and D2), and lvalues (3.3).

use bigstep_kernel::{Eval, Reading, Span, Stop, did_you_mean};

use super::{Checker, Meaning};
use crate::Rule;
use crate::readings::{LiteralRange, ParenLvalue};
use crate::syntax::{self, Name};
use crate::tree::{BinaryOp, Expr, ExprKind, UnaryOp, Variable, VariableKind};
use crate::types::{Type, TypeId};

type Typed = Eval<(ExprKind, TypeId)>;

impl<'a> Checker<'a> {
    pub(super) fn expression(&mut self, expr: &'a syntax::Expr) -> Eval<Expr> {
        use syntax::ExprKind as Syntax;
        let (kind, ty) = match &expr.kind {
            // v1, v2: literals.
            Syntax::None => (ExprKind::None, TypeId::VOID),
            Syntax::Nil => (ExprKind::Nil, TypeId::NIL),
            Syntax::String(codes) => {
                self.program.strings.push(codes.clone());
                (ExprKind::String(self.program.strings.len() - 1), TypeId::STRING)
            }
            Syntax::Bool(truth) => (ExprKind::Bool(*truth), TypeId::BOOL),
            Syntax::Char(code) => (ExprKind::Char(*code), TypeId::CHAR),
            Syntax::Int(number) => (ExprKind::Int(*number), TypeId::INT),
            Syntax::Numeral(text) => (self.numeral(text, expr.span)?, TypeId::INT),
            Syntax::Name(name) => self.d2_name(name)?,
            Syntax::Unary(op, operand) => self.v3_prefix(*op, operand)?,
            Syntax::Binary(op, left, right) if op.is_comparison() => {
                self.v6_v7_comparison(*op, left, right)?
            }
            Syntax::Binary(op, left, right) => self.v4_v5_binary(*op, left, right)?,
            Syntax::AddressOf(operand) => self.v8_address(operand)?,
            Syntax::Deref(pointer) => self.v8_dereference(pointer)?,
            Syntax::Index(array, index) => self.v9_index(array, index)?,
            Syntax::Component(record, name) => self.v10_v11_component(record, name)?,
            Syntax::Call(name, arguments) => self.v12_call(name, arguments, expr.span)?,
            Syntax::Cast(ty, operand) => self.v13_cast(ty, operand)?,
            // v14: parentheses keep the type, and a size is an `int`.
            Syntax::Paren(inner) => {
                let inner = self.expression(inner)?;
                let ty = inner.ty;
                (ExprKind::Paren(Box::new(inner)), ty)
            }
            Syntax::Sizeof(ty) => (ExprKind::Sizeof(self.ty(ty)?), TypeId::INT),
        };
        Ok(Expr { kind, ty, span: expr.span })
    }

    /// An expression that must have the type `wanted`.
    pub(super) fn typed(
        &mut self,
        expr: &'a syntax::Expr,
        wanted: TypeId,
        rule: Rule,
        what: &str,
    ) -> Eval<Expr> {
        let expr = self.expression(expr)?;
        self.fit(expr, wanted, rule, what)
    }

    /// 3.3: which phrases are lvalues. A phrase that can never be one breaks `rule`, which wants one; a
    /// component, cast or parenthesis that is not one because of its operand breaks 3.3 itself.
    pub(super) fn require_lvalue(&mut self, expr: &Expr, rule: Rule, what: &str) -> Eval<()> {
        match &expr.kind {
            ExprKind::Variable(id) => {
                self.program.variables[id.0].is_addressed |= rule != Rule::S1;
                Ok(())
            }
            // v9 has made sure that an array that is indexed is an lvalue.
            ExprKind::Deref(_) | ExprKind::Index(..) => Ok(()),
            ExprKind::Component(inner, _) | ExprKind::Cast(inner) => {
                self.require_lvalue(inner, Rule::Lvalue, what)
            }
            ExprKind::Paren(inner) => {
                self.require_lvalue(inner, Rule::Lvalue, what)?;
                self.allow(ParenLvalue::Lvalue, Rule::Lvalue, expr.span, || {
                    format!("{what} must be an lvalue, which a phrase in parentheses is not")
                })
            }
            _ => Err(Stop::rejected(rule, expr.span, format!("{what} must be an lvalue"))),
        }
    }

    fn numeral(&self, text: &str, span: Span) -> Eval<ExprKind> {
        if let Ok(number) = text.parse() {
            return Ok(ExprKind::Int(number));
        }
        match self.readings.consult() {
            LiteralRange::Reject => {
                let message =
                    format!("the literal does not fit in 64 bits (see {})", LiteralRange::Wrap.setting());
                Err(Stop::rejected(Rule::IntLiteral, span, message))
            }
            LiteralRange::Wrap => {
                let digits = text.chars().filter_map(|digit| digit.to_digit(10));
                let magnitude =
                    digits.fold(0i64, |sum, digit| sum.wrapping_mul(10).wrapping_add(digit.into()));
                Ok(ExprKind::Int(if text.starts_with('-') { magnitude.wrapping_neg() } else { magnitude }))
            }
            LiteralRange::Stuck => Ok(ExprKind::Overlong),
        }
    }

    /// D2: a variable or parameter has its declared type, which is not void.
    fn d2_name(&self, name: &'a Name) -> Typed {
        let problem = match self.bind(name)? {
            Meaning::Variable(id) if self.program[id].ty != TypeId::VOID => {
                return Ok((ExprKind::Variable(id), self.program[id].ty));
            }
            Meaning::Variable(_) => "a void variable",
            Meaning::Function(_) => "a function, which can only be called",
            Meaning::Type(_) => "a type, not a value",
        };
        Err(Stop::rejected(Rule::D2, name.span, format!("`{name}` is {problem}")))
    }

    /// v3: `not` maps `bool` to `bool`, and a sign `int` to `int`.
    fn v3_prefix(&mut self, op: UnaryOp, operand: &'a syntax::Expr) -> Typed {
        let ty = if op == UnaryOp::Not { TypeId::BOOL } else { TypeId::INT };
        Ok((ExprKind::Unary(op, Box::new(self.typed(operand, ty, Rule::V3, "the operand")?)), ty))
    }

    /// v4: `and` and `or` work on `bool`. v5: arithmetic works on `int`.
    fn v4_v5_binary(&mut self, op: BinaryOp, left: &'a syntax::Expr, right: &'a syntax::Expr) -> Typed {
        let logical = matches!(op, BinaryOp::And | BinaryOp::Or);
        let (ty, rule) = if logical { (TypeId::BOOL, Rule::V4) } else { (TypeId::INT, Rule::V5) };
        let left = self.typed(left, ty, rule, "the left operand")?;
        let right = self.typed(right, ty, rule, "the right operand")?;
        Ok((ExprKind::Binary(op, Box::new(left), Box::new(right)), ty))
    }

    /// v6: two scalars of one type can be tested for equality. v7: they can be ordered, unless they are `bool`.
    fn v6_v7_comparison(&mut self, op: BinaryOp, left: &'a syntax::Expr, right: &'a syntax::Expr) -> Typed {
        let (left, right) = (self.expression(left)?, self.expression(right)?);
        let rule = if matches!(op, BinaryOp::Eq | BinaryOp::Ne) {
            self.require_scalar(left.ty, Rule::V6, left.span, "an operand of a test for equality")?;
            Rule::V6
        } else {
            self.require_numeric(left.ty, Rule::V7, left.span, "an operand that is ordered")?;
            Rule::V7
        };
        let (left, right) = self.fit_together(left, right, rule)?;
        Ok((ExprKind::Binary(op, Box::new(left), Box::new(right)), TypeId::BOOL))
    }

    /// v8: the address of an lvalue points to its type.
    fn v8_address(&mut self, operand: &'a syntax::Expr) -> Typed {
        let operand = self.expression(operand)?;
        self.require_lvalue(&operand, Rule::V8, "the operand of prefix `^`")?;
        let ty = self.program.types.add(Type::Pointer(operand.ty));
        Ok((ExprKind::AddressOf(Box::new(operand)), ty))
    }

    /// v8: a dereference has the type that its operand points to.
    fn v8_dereference(&mut self, pointer: &'a syntax::Expr) -> Typed {
        let pointer = self.expression(pointer)?;
        match self.program.types.pointee(pointer.ty) {
            Some(ty) => Ok((ExprKind::Deref(Box::new(pointer)), ty)),
            None => Err(self.not_a("a pointer", &pointer, Rule::V8)),
        }
    }

    /// v9: an array that is an lvalue is indexed by an `int`.
    fn v9_index(&mut self, array: &'a syntax::Expr, index: &'a syntax::Expr) -> Typed {
        let array = self.expression(array)?;
        let Type::Array(_, element) = self.program.types[array.ty] else {
            return Err(self.not_a("an array", &array, Rule::V9));
        };
        self.require_lvalue(&array, Rule::V9, "an array that is indexed")?;
        let index = self.typed(index, TypeId::INT, Rule::V9, "an index")?;
        Ok((ExprKind::Index(Box::new(array), Box::new(index)), element))
    }

    /// v10, v11: a component of a struct or union has its declared type.
    fn v10_v11_component(&mut self, operand: &'a syntax::Expr, name: &Name) -> Typed {
        let operand = self.expression(operand)?;
        let (record, rule) = match &self.program.types[operand.ty] {
            Type::Struct(record) => (record, Rule::V10),
            Type::Union(record) => (record, Rule::V11),
            _ => return Err(self.not_a("a struct or union", &operand, Rule::V10)),
        };
        let Some(position) = record.position(&name.text) else {
            let hint = did_you_mean(&name.text, record.components.iter().map(|(known, _)| known.as_str()));
            let message = format!("{} has no component `{name}`{hint}", self.describe(operand.ty));
            return Err(Stop::rejected(rule, name.span, message));
        };
        Ok((ExprKind::Component(Box::new(operand), position), record.components[position].1))
    }

    /// v12: each argument has its parameter's type, and is an lvalue if it is passed by reference.
    fn v12_call(&mut self, name: &'a Name, arguments: &'a [syntax::Expr], span: Span) -> Typed {
        let id = match self.bind(name)? {
            Meaning::Function(id) => id,
            other => {
                let message = format!("`{name}` is {}, not a function", other.noun());
                return Err(Stop::rejected(Rule::V12, name.span, message));
            }
        };
        let wanted = self.program[id].parameters.len();
        if arguments.len() != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!("`{name}` takes {wanted} argument{plural}, not {}", arguments.len());
            return Err(Stop::rejected(Rule::V12, span, message));
        }
        let mut checked = Vec::with_capacity(wanted);
        for (position, argument) in arguments.iter().enumerate() {
            let argument = self.expression(argument)?;
            let Variable { kind, ty, .. } = self.program[self.program[id].parameters[position]];
            if kind == VariableKind::ReferenceParameter {
                self.require_lvalue(&argument, Rule::V12, "an argument that is passed by reference")?;
            }
            checked.push(self.fit(argument, ty, Rule::V12, "the argument")?);
        }
        Ok((ExprKind::Call(id, checked), self.program[id].result))
    }

    /// v13: a cast converts between `char`, `int` and pointers.
    fn v13_cast(&mut self, target: &'a syntax::Type, operand: &'a syntax::Expr) -> Typed {
        let ty = self.ty(target)?;
        self.require_numeric(ty, Rule::V13, target.span, "the type of a cast")?;
        let operand = self.expression(operand)?;
        self.require_numeric(operand.ty, Rule::V13, operand.span, "the operand of a cast")?;
        Ok((ExprKind::Cast(Box::new(operand)), ty))
    }

    fn require_numeric(&self, ty: TypeId, rule: Rule, span: Span, what: &str) -> Eval<()> {
        if ty != TypeId::BOOL && self.program.types.is_scalar(ty) {
            return Ok(());
        }
        let message = format!("{what} must be `char`, `int` or a pointer, not {}", self.describe(ty));
        Err(Stop::rejected(rule, span, message))
    }

    fn not_a(&self, wanted: &str, found: &Expr, rule: Rule) -> Stop {
        Stop::rejected(rule, found.span, format!("expected {wanted}, found {}", self.describe(found.ty)))
    }
}
