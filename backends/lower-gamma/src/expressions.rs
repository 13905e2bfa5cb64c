//! Expressions and places.

use bigstep_gamma::readings::OperandOrder;
use bigstep_gamma::syntax::BinaryOp;
use bigstep_gamma::tree::{self, ExprKind, Place, PlaceKind};
use bigstep_gamma::types::{Class, Scalar, Shape, TypeId};
use bigstep_ir::{BinOp, Builtin, Expr, FunctionBuilder, Stmt, UnOp};
use bigstep_kernel::Ty;

use crate::operators::resize;
use crate::storage::{Location, part_types};
use crate::{Lowerer, Parts, word};

const ADDRESS: Scalar = Scalar::Natural(Ty::I64);

/// The first part of a value, and its second or zero.
pub(crate) fn split(parts: Parts) -> (Expr, Expr) {
    let mut parts = parts.into_iter();
    (parts.next().unwrap_or(word(0)), parts.next().unwrap_or(word(0)))
}

impl Lowerer<'_> {
    pub(crate) fn scalar(&mut self, expr: &tree::Expr) -> Expr {
        split(self.value(expr)).0
    }

    pub(crate) fn scalar_type(&self, ty: TypeId) -> Scalar {
        self.program.types.scalar(ty).unwrap_or(ADDRESS)
    }

    /// A value that is used at once, so that an aggregate need not be copied first.
    pub(crate) fn borrowed(&mut self, expr: &tree::Expr) -> Parts {
        match &expr.kind {
            ExprKind::Text(elements) => vec![self.string(elements)],
            ExprKind::Read(place) => {
                let location = self.locate(place);
                self.read(location, expr.ty)
            }
            _ => self.value(expr),
        }
    }

    pub(crate) fn value(&mut self, expr: &tree::Expr) -> Parts {
        let ty = expr.ty;
        vec![match &expr.kind {
            ExprKind::Constant(value) => Expr::Const(*value),
            ExprKind::Read(_) | ExprKind::Text(_) if self.class(ty) == Class::Aggregate => {
                let (original, copy) = (self.borrowed(expr), self.temporary(ty));
                self.write(Location::Memory(copy.clone()), ty, original);
                copy
            }
            ExprKind::Read(_) | ExprKind::Text(_) => return self.borrowed(expr),
            ExprKind::Aggregate(parts) => self.aggregate(parts, ty),
            ExprKind::Code(code) => return self.closure(*code),
            ExprKind::Address(place) => self.address(place),
            ExprKind::View(array) => {
                let length = if let Shape::Array(_, length) = self.program.types.shape(array.ty.id) {
                    *length
                } else {
                    0
                };
                return vec![self.address(array), word(length)];
            }
            ExprKind::Duplicate(array) => return self.duplicate(array),
            ExprKind::Length(array) => resize(ADDRESS, split(self.value(array)).1, self.scalar_type(ty).ty()),
            ExprKind::Advance(array, index) => {
                let (elements, position) = self.pair(array, index);
                return self.advance((array.ty, elements), (index.ty, position), self.class(ty));
            }
            ExprKind::Unary(op, scalar, operand) => {
                let operand = self.scalar(operand);
                self.unary(*op, *scalar, operand)
            }
            ExprKind::Binary(op, _, left, right) if op.short_circuit().is_some() => {
                self.short_circuit(*op, left, right)
            }
            ExprKind::Binary(op, scalar, left, right) => {
                let (left, right) = self.pair(left, right);
                self.binary(*op, *scalar, split(left).0, split(right).0)
            }
            ExprKind::Compare(op, left, right) => self.compare(*op, left, right),
            ExprKind::CompareUnlike(op, left, right) => {
                let (a, b) = self.pair(left, right);
                match [left, right].map(|operand| self.program.types.scalar(operand.ty)) {
                    [Some(first), Some(second)] => {
                        self.compare_unlike(*op, [(first, split(a).0), (second, split(b).0)])
                    }
                    _ => Expr::bool(*op == BinaryOp::Unequal),
                }
            }
            ExprKind::Ternary(condition, then, otherwise) => return self.ternary(condition, then, otherwise),
            ExprKind::Convert(from, to, operand) => {
                let operand = self.scalar(operand);
                self.conversion(*from, *to, operand)
            }
            ExprKind::AddressToNumber(pointer) => {
                resize(ADDRESS, self.scalar(pointer), self.scalar_type(ty).ty())
            }
            ExprKind::NumberToAddress(number) => {
                let address = resize(self.scalar_type(number.ty), self.scalar(number), Ty::I64);
                return if self.class(ty) == Class::View { vec![address, word(0)] } else { vec![address] };
            }
            ExprKind::Retype(operand) => return self.value(operand),
            ExprKind::Call(call) => return self.call(call),
        }]
    }

    /// The positions of so many operands, in the order of their evaluation.
    fn order(&self, count: usize) -> impl Iterator<Item = usize> + use<> {
        let from_left = self.choices.get::<OperandOrder>() == OperandOrder::LeftToRight;
        (0..count).map(move |step| if from_left { step } else { count - 1 - step })
    }

    /// Only a call can change what an earlier operand reads, so those are pinned before each call.
    pub(crate) fn operands(&mut self, operands: &[&tree::Expr]) -> Vec<Parts> {
        let mut values: Vec<Parts> = vec![Vec::new(); operands.len()];
        let mut loose: Vec<usize> = Vec::new();
        for index in self.order(operands.len()) {
            if operands[index].calls {
                for earlier in loose.drain(..) {
                    values[earlier] = self.pin(std::mem::take(&mut values[earlier]));
                }
            }
            values[index] = self.value(operands[index]);
            loose.push(index);
        }
        values
    }

    fn pair(&mut self, left: &tree::Expr, right: &tree::Expr) -> (Parts, Parts) {
        let mut values = self.operands(&[left, right]);
        (std::mem::take(&mut values[0]), std::mem::take(&mut values[1]))
    }

    fn aggregate(&mut self, parts: &[(u64, tree::Expr)], ty: TypeId) -> Expr {
        let whole = self.temporary(ty);
        for (offset, part) in self.order(parts.len()).map(|index| &parts[index]) {
            let value = self.borrowed(part);
            self.write(Location::Memory(whole.clone().offset(*offset)), part.ty, value);
        }
        whole
    }

    /// The copy is never freed, since nothing says when the last pointer to it dies.
    fn duplicate(&mut self, array: &tree::Expr) -> Parts {
        let elements = self.value(array);
        let (from, count) = split(self.pin(elements));
        let length = count.clone().binary(BinOp::Mul, word(self.program.types.stride(array.ty)));
        let to = self.builder.builtin(Builtin::Allocate, vec![length.clone()]);
        self.builder.push(Stmt::Copy { to: to.clone(), from, length });
        vec![to, count]
    }

    /// The address of an element, and if `result` is a view, how many there are from it on.
    pub(crate) fn advance(&mut self, array: (TypeId, Parts), index: (TypeId, Parts), result: Class) -> Parts {
        let (start, length) = split(array.1);
        let position = resize(self.scalar_type(index.0), split(index.1).0, Ty::I64);
        let stride = self.program.types.stride(array.0);
        if result != Class::View {
            return vec![FunctionBuilder::element(start, position, stride)];
        }
        let position = self.builder.pin(position);
        vec![FunctionBuilder::element(start, position.clone(), stride), length.binary(BinOp::Sub, position)]
    }

    fn short_circuit(&mut self, op: BinaryOp, left: &tree::Expr, right: &tree::Expr) -> Expr {
        let first = self.scalar(left);
        let second = |lowerer: &mut Self| lowerer.scalar(right);
        if op == BinaryOp::And {
            return FunctionBuilder::choose(self, first, second, |_| Expr::bool(false));
        }
        let either = FunctionBuilder::choose(self, first, |_| Expr::bool(true), second);
        if op == BinaryOp::Nor { either.unary(UnOp::Not) } else { either }
    }

    /// Equality takes in every part, and order only the address.
    fn compare(&mut self, op: BinaryOp, left: &tree::Expr, right: &tree::Expr) -> Expr {
        let (left, right) = self.pair(left, right);
        let count = if op.is_equality() { left.len() } else { 1 };
        let join = if op == BinaryOp::Equal { BinOp::And } else { BinOp::Or };
        let each = left.into_iter().zip(right).take(count).map(|(a, b)| self.binary(op, ADDRESS, a, b));
        each.reduce(|all, next| all.binary(join, next)).unwrap_or(Expr::bool(false))
    }

    fn ternary(&mut self, condition: &tree::Expr, then: &tree::Expr, otherwise: &tree::Expr) -> Parts {
        let (ty, condition) = (then.ty, self.scalar(condition));
        let types = part_types(self.class(ty));
        if types.len() == 1 {
            return vec![FunctionBuilder::choose(
                self,
                condition,
                |this| this.scalar(then),
                |this| this.scalar(otherwise),
            )];
        }
        let result =
            Location::Locals(types.into_iter().map(|part| self.builder.local("chosen", part)).collect());
        let set = |this: &mut Self, arm: &tree::Expr| {
            let value = this.value(arm);
            this.write(result.clone(), ty, value);
        };
        FunctionBuilder::branch(self, condition, |this| set(this, then), |this| set(this, otherwise));
        self.read(result, ty)
    }

    pub(crate) fn locate(&mut self, place: &Place) -> Location {
        Location::Memory(match &place.kind {
            PlaceKind::Datum(reference) => return self.home(reference.datum),
            PlaceKind::Member(whole, offset) => self.address(whole).offset(*offset),
            PlaceKind::Element(array, index) => {
                let (elements, position) = self.pair(array, index);
                split(self.advance((array.ty, elements), (index.ty, position), Class::Address)).0
            }
            PlaceKind::Pointee(value) | PlaceKind::Temporary(value) => self.scalar(value),
        })
    }

    fn address(&mut self, place: &Place) -> Expr {
        match self.locate(place) {
            Location::Memory(address) => address,
            Location::Locals(_) => unreachable!("a datum whose address is needed is in memory"),
        }
    }
}
