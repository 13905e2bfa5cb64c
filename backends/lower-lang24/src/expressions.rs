//! The values of expressions, in the order of evaluation that section 3.5 gives.

use bigstep_ir::{Callee, Expr, FunctionBuilder, UnOp};
use bigstep_lang24::readings::VoidSize;
use bigstep_lang24::tree::{self, Body, ExprKind, FunctionId, UnaryOp, VariableKind};
use bigstep_lang24::types::TypeId;

use crate::functions::{Context, Lowerer, returned};
use crate::int;
use crate::plan::Plan;

impl Lowerer<'_> {
    /// Emits an expression's effects and gives its value, which is 0 if it has none.
    pub(crate) fn value(&mut self, expr: &tree::Expr) -> Expr {
        let Context { program, plan, choices } = self.context;
        match &expr.kind {
            ExprKind::None | ExprKind::Nil | ExprKind::Overlong => int(0),
            ExprKind::Bool(truth) => Expr::bool(*truth),
            ExprKind::Char(code) => int(*code),
            ExprKind::Int(number) => int(*number),
            ExprKind::String(index) => Expr::GlobalAddress(Plan::STRINGS).offset(plan.strings[*index]),
            ExprKind::Sizeof(TypeId::VOID) => int(choices.get::<VoidSize>().bytes()),
            ExprKind::Sizeof(ty) => int(program.types.size(*ty, choices.get())),
            ExprKind::Variable(_) | ExprKind::Deref(_) | ExprKind::Index(..) | ExprKind::Component(..) => {
                let place = self.place(expr);
                if expr.ty == TypeId::VOID { int(0) } else { self.read(place, expr.ty) }
            }
            ExprKind::AddressOf(lvalue) => self.address(lvalue),
            ExprKind::Call(callee, arguments) => self.call(*callee, arguments),
            ExprKind::Unary(UnaryOp::Not, operand) => self.value(operand).unary(UnOp::Not),
            ExprKind::Unary(UnaryOp::Minus, operand) => self.value(operand).unary(UnOp::Neg),
            ExprKind::Binary(op, left, right) => {
                let mut a = self.value(left);
                let b = FunctionBuilder::after(self, std::slice::from_mut(&mut a), |me| me.value(right));
                self.binary(*op, left.ty, a, b)
            }
            ExprKind::Cast(operand) if expr.ty == TypeId::CHAR => {
                let value = self.value(operand);
                self.cast_to_char(value)
            }
            ExprKind::Unary(UnaryOp::Plus, same)
            | ExprKind::Cast(same)
            | ExprKind::Coerce(same)
            | ExprKind::Paren(same) => self.value(same),
        }
    }

    fn call(&mut self, id: FunctionId, arguments: &[tree::Expr]) -> Expr {
        let Context { program, plan, .. } = self.context;
        let callee = &program[id];
        let mut values = self.arguments(callee, arguments);
        match (&callee.body, plan.functions[id.0]) {
            (Body::Library(library), _) => self.library(*library, values.pop()),
            (_, Some(function)) => {
                values.splice(..0, callee.parent.map(|parent| self.frame_of(parent)));
                self.builder
                    .call(Callee::Function(function), values, returned(callee.result))
                    .unwrap_or(int(0))
            }
            (_, None) => {
                self.builder.trap();
                Expr::int(callee.result.representation(), 0)
            }
        }
    }

    fn arguments(&mut self, callee: &tree::Function, arguments: &[tree::Expr]) -> Vec<Expr> {
        let mut values: Vec<Expr> = Vec::new();
        // Each argument is pinned once only, so that a long list of calls takes linear time.
        let mut pinned = 0;
        for (argument, &parameter) in arguments.iter().zip(&callee.parameters) {
            let by_reference = self.context.program[parameter].kind == VariableKind::ReferenceParameter;
            let lower = |me: &mut Self| if by_reference { me.address(argument) } else { me.value(argument) };
            let (effects, value) = FunctionBuilder::block(self, lower);
            if !effects.is_empty() {
                let earlier: Vec<Expr> = values.split_off(pinned);
                values.extend(earlier.into_iter().map(|operand| self.builder.pin(operand)));
                pinned = values.len();
                effects.into_iter().for_each(|effect| self.builder.push(effect));
            }
            values.push(value);
        }
        values
    }
}
