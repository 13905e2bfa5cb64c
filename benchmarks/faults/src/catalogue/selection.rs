//! Faults of instruction selection: the wrong signedness, the wrong extension, or one constant too many.

use bigstep_ir::BinOp::*;
use bigstep_ir::ConvOp::{SExt, SToF, Trunc, UToF, ZExt};
use bigstep_ir::{Expr, Stmt, UnOp};
use bigstep_kernel::Ty;

use crate::fault::Frame;
use crate::tree::{binary, by, constant, converted, given, is_signed_order, of, signed, through};

faults! {
    Signedness, Expression: halfword_compare, byte_compare, remainder_of_product, byte_shift, unsigned_to_float,
        unsigned_minimum;
    Extension, Expression: byte_load, halfword_quotient, byte_of_product, complement_widened, compare_narrowed,
        half_carry, narrowed_dividend;
    Boundary, Expression: add_immediate, compare_immediate, word_mask, divide_by_smallest, shift_by_half,
        displacement, multiply_by_negative_power;
    Boundary, Block: store_immediate;
}

/// An unsigned 16-bit comparison with an operand in memory is signed.
fn halfword_compare(expr: &Expr) -> Option<Expr> {
    let (op, a, b) = binary(expr)?;
    given(matches!(a, Expr::Load(Ty::I16, _)))?;
    Some(a.clone().binary(signed(op)?, b.clone()))
}

/// An unsigned 8-bit comparison of a sum is signed.
fn byte_compare(expr: &Expr) -> Option<Expr> {
    let (op, a, b) = binary(expr)?;
    given(a.ty() == Ty::I8 && of(Add, a).is_some())?;
    Some(a.clone().binary(signed(op)?, b.clone()))
}

/// The unsigned remainder of a 32-bit product is signed.
fn remainder_of_product(expr: &Expr) -> Option<Expr> {
    let (a, b) = of(URem, expr)?;
    (a.ty() == Ty::I32 && of(Mul, a).is_some()).then(|| a.clone().binary(SRem, b.clone()))
}

/// An 8-bit logical shift by a constant brings in the sign.
fn byte_shift(expr: &Expr) -> Option<Expr> {
    let (a, count) = by(LShr, expr)?;
    (a.ty() == Ty::I8).then(|| a.clone().with_int(AShr, count))
}

/// An unsigned 64-bit number becomes a binary32 as if it were signed.
fn unsigned_to_float(expr: &Expr) -> Option<Expr> {
    let a = converted(UToF, expr)?;
    (a.ty() == Ty::I64 && expr.ty() == Ty::F32).then(|| a.clone().convert(SToF, Ty::F32))
}

/// An unsigned minimum or maximum becomes the signed instruction.
fn unsigned_minimum(expr: &Expr) -> Option<Expr> {
    let Expr::Select(condition, then, otherwise) = expr else { return None };
    let (op, a, b) = binary(condition)?;
    given([(a, b), (b, a)].contains(&(then, otherwise)))?;
    Some(a.clone().binary(signed(op)?, b.clone()).select((**then).clone(), (**otherwise).clone()))
}

/// A byte that is loaded and widened to 64 bits in one instruction loses its sign.
fn byte_load(expr: &Expr) -> Option<Expr> {
    let a = converted(SExt, expr)?;
    (matches!(a, Expr::Load(Ty::I8, _)) && expr.ty() == Ty::I64).then(|| a.clone().convert(ZExt, Ty::I64))
}

/// A 16-bit quotient is thought to be sign-extended already.
fn halfword_quotient(expr: &Expr) -> Option<Expr> {
    let a = converted(SExt, expr)?;
    (a.ty() == Ty::I16 && of(SDiv, a).is_some()).then(|| a.clone().convert(ZExt, expr.ty()))
}

/// Narrowing a product to a byte and widening it again does nothing.
fn byte_of_product(expr: &Expr) -> Option<Expr> {
    let byte = converted(ZExt, expr)?;
    let a = converted(Trunc, byte)?;
    (byte.ty() == Ty::I8 && a.ty() == expr.ty() && of(Mul, a).is_some()).then(|| a.clone())
}

/// A 32-bit complement is done in the whole register, whose upper half is then thought to be zero.
fn complement_widened(expr: &Expr) -> Option<Expr> {
    let Expr::Unary(UnOp::Not, a) = converted(ZExt, expr)? else { return None };
    (a.ty() == Ty::I32).then(|| (**a).clone().convert(ZExt, expr.ty()).unary(UnOp::Not))
}

/// A comparison is narrowed if its constant has no more bits than the operand had, whatever its sign.
fn compare_narrowed(expr: &Expr) -> Option<Expr> {
    let (op, a, b) = binary(expr)?;
    let (a, limit) = (converted(SExt, a)?, constant(b)?);
    let has_top_bit = limit >> (a.ty().bits() - 1) == 1;
    (is_signed_order(op) && has_top_bit).then(|| a.clone().with_int(op, limit))
}

/// Adding a zero-extended value at 128 bits drops the carry out of the lower half.
fn half_carry(expr: &Expr) -> Option<Expr> {
    let (a, b) = of(Add, expr)?;
    given(expr.ty() == Ty::I128 && converted(ZExt, b).is_some())?;
    let low = through(Ty::I64, ZExt, a.clone().binary(Add, b.clone()));
    Some(a.clone().with_int(And, -1 << 64).binary(Or, low))
}

/// A 64-bit unsigned division is done in 32 bits if only its divisor is known to fit.
fn narrowed_dividend(expr: &Expr) -> Option<Expr> {
    let (a, b) = of(UDiv, expr)?;
    given(expr.ty() == Ty::I64 && converted(ZExt, b).is_some())?;
    Some(through(Ty::I32, ZExt, a.clone()).binary(UDiv, b.clone()))
}

/// 2^31 is thought to fit the signed immediate of a 64-bit subtraction.
fn add_immediate(expr: &Expr) -> Option<Expr> {
    let (a, amount) = by(Sub, expr)?;
    (amount == 1 << 31 && a.ty() == Ty::I64).then(|| a.clone().with_int(Sub, -amount))
}

/// 128 is thought to fit the signed byte of a 32-bit comparison.
fn compare_immediate(expr: &Expr) -> Option<Expr> {
    let (op, a, b) = binary(expr)?;
    (is_signed_order(op) && a.ty() == Ty::I32 && constant(b)? == 128).then(|| a.clone().with_int(op, -128))
}

/// A mask of 32 ones is sign-extended, in a 64-bit exclusive or.
fn word_mask(expr: &Expr) -> Option<Expr> {
    let (a, mask) = by(Xor, expr)?;
    (mask == 0xFFFF_FFFF && a.ty() == Ty::I64).then(|| a.clone().unary(UnOp::Not))
}

/// Dividing by the smallest integer gives zero, even for that integer itself.
fn divide_by_smallest(expr: &Expr) -> Option<Expr> {
    let (a, divisor) = by(SDiv, expr)?;
    (divisor == a.ty().signed_min()).then(|| Expr::int(a.ty(), 0))
}

/// A 128-bit shift by exactly 64 leaves the lower half as it was.
fn shift_by_half(expr: &Expr) -> Option<Expr> {
    let (a, count) = by(Shl, expr)?;
    (count == 64 && a.ty() == Ty::I128).then(|| expr.clone().binary(Or, through(Ty::I64, ZExt, a.clone())))
}

/// A load's displacement of exactly 2^15 is thought to fit 16 signed bits.
fn displacement(expr: &Expr) -> Option<Expr> {
    let Expr::Load(ty, address) = expr else { return None };
    let (base, offset) = by(Add, address)?;
    (offset == 1 << 15).then(|| base.clone().with_int(Add, -offset).load(*ty))
}

/// A product with -2^32 becomes a shift, without the negation.
fn multiply_by_negative_power(expr: &Expr) -> Option<Expr> {
    let (a, factor) = by(Mul, expr)?;
    (factor == -1 << 32).then(|| a.clone().with_int(Shl, 32))
}

/// A 64-bit store of a constant takes any that fits 32 unsigned bits as a signed immediate.
fn store_immediate(block: &mut Vec<Stmt>, _: &mut Frame<'_>) -> Option<()> {
    for statement in block {
        if let Stmt::Store { value, .. } = statement
            && value.ty() == Ty::I64
            && constant(value).is_some_and(|number| number >> 31 == 1)
        {
            *value = through(Ty::I32, SExt, value.clone());
        }
    }
    Some(())
}
