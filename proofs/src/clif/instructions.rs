//! The meaning of CLIF's scalar instructions.

use bigstep_ir::{BinOp, ConvOp, UnOp};
use bigstep_kernel::domain::{Binary, Convert, Domain, Partial, Unary};
use bigstep_kernel::term::{Term, Terms};
use bigstep_kernel::{Ty, Value};
use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::{InstructionData, Opcode, Type};

/// An instruction's results, and whether it does not trap. `None` if it is not supported.
pub(super) fn compute(
    d: &mut Terms,
    data: &InstructionData,
    operands: &[Term],
    result: Option<Type>,
) -> Option<(Vec<Term>, Term)> {
    match (data.opcode(), operands) {
        (Opcode::Nop, _) => Some((Vec::new(), d.bool(true))),
        (Opcode::Trap, _) => Some((Vec::new(), d.bool(false))),
        (Opcode::Trapz, &[a]) => Some((Vec::new(), nonzero(d, a))),
        (Opcode::Trapnz, &[a]) => Some((Vec::new(), d.with_int(Binary::Eq, a, 0))),
        (Opcode::Isplit, &[a]) => {
            let ty = scalar(result?)?;
            let high = d.with_int(Binary::LShr, a, ty.bits().into());
            Some(([a, high].map(|half| d.convert(Convert::Unsigned, half, ty)).to_vec(), d.bool(true)))
        }
        _ => {
            let ty = scalar(result?)?;
            let result = match total(d, data, operands, ty) {
                Some(value) => d.total(value),
                None => like_the_ir(d, data.opcode(), operands, ty)?,
            };
            Some((vec![result.value], result.defined))
        }
    }
}

pub(super) fn nonzero(d: &mut Terms, a: Term) -> Term {
    let zero = d.with_int(Binary::Eq, a, 0);
    d.not(zero)
}

fn scalar(ty: Type) -> Option<Ty> {
    let types = if ty.is_float() { &Ty::FLOATS[..] } else { &Ty::INTEGERS };
    types.iter().copied().find(|known| known.bits() == ty.bits() && !ty.is_vector())
}

/// Instructions that are an operator of the IR, and trap where that is undefined.
fn like_the_ir(d: &mut Terms, opcode: Opcode, operands: &[Term], ty: Ty) -> Option<Partial<Term>> {
    let (&a, b) = (operands.first()?, operands.get(1).copied());
    let unary = |d: &mut Terms, op: UnOp| op.accepts(ty).then(|| op.meaning(d, a));
    let binary = |d: &mut Terms, op: BinOp| b.filter(|_| op.accepts(ty)).map(|b| op.meaning(d, a, b));
    let convert = |d: &mut Terms, op: ConvOp| Some(op.meaning(d, a, ty));
    match opcode {
        Opcode::Bnot => unary(d, UnOp::Not),
        Opcode::Ineg => unary(d, UnOp::Neg),
        Opcode::Fneg => unary(d, UnOp::FNeg),
        Opcode::Trunc => unary(d, UnOp::FTrunc),
        Opcode::Iadd => binary(d, BinOp::Add),
        Opcode::Isub => binary(d, BinOp::Sub),
        Opcode::Imul => binary(d, BinOp::Mul),
        Opcode::Sdiv => binary(d, BinOp::SDiv),
        Opcode::Udiv => binary(d, BinOp::UDiv),
        Opcode::Urem => binary(d, BinOp::URem),
        // The smallest integer by -1 leaves 0 here, and does not trap.
        Opcode::Srem => Some(Partial { value: d.binary(Binary::SRem, a, b?), defined: nonzero(d, b?) }),
        Opcode::Band => binary(d, BinOp::And),
        Opcode::Bor => binary(d, BinOp::Or),
        Opcode::Bxor => binary(d, BinOp::Xor),
        Opcode::Fadd => binary(d, BinOp::FAdd),
        Opcode::Fsub => binary(d, BinOp::FSub),
        Opcode::Fmul => binary(d, BinOp::FMul),
        Opcode::Fdiv => binary(d, BinOp::FDiv),
        Opcode::Ireduce => convert(d, ConvOp::Trunc),
        Opcode::Uextend => convert(d, ConvOp::ZExt),
        Opcode::Sextend => convert(d, ConvOp::SExt),
        Opcode::FcvtFromSint => convert(d, ConvOp::SToF),
        Opcode::FcvtFromUint => convert(d, ConvOp::UToF),
        Opcode::FcvtToSint => convert(d, ConvOp::FToS),
        Opcode::FcvtToUint => convert(d, ConvOp::FToU),
        Opcode::Fpromote | Opcode::Fdemote => convert(d, ConvOp::FToF),
        _ => None,
    }
}

/// The other instructions, none of which traps.
fn total(d: &mut Terms, data: &InstructionData, operands: &[Term], ty: Ty) -> Option<Term> {
    let bits: Option<u128> = match *data {
        InstructionData::UnaryImm { imm, .. } => Some(imm.bits() as u128),
        InstructionData::UnaryIeee32 { imm, .. } => Some(imm.bits().into()),
        InstructionData::UnaryIeee64 { imm, .. } => Some(imm.bits().into()),
        _ => None,
    };
    Some(match (data.opcode(), operands) {
        (Opcode::Iconst | Opcode::F32const | Opcode::F64const, []) => d.constant(Value::new(ty, bits?)),
        (Opcode::Icmp, &[a, b]) => {
            let holds = integer_test(data.cond_code()?).meaning(d, a, b).value;
            d.convert(Convert::Unsigned, holds, ty)
        }
        (Opcode::Fcmp, &[a, b]) => {
            let holds = float_test(d, data.fp_cond_code()?, a, b);
            d.convert(Convert::Unsigned, holds, ty)
        }
        (Opcode::Select, &[condition, a, b]) => {
            let condition = nonzero(d, condition);
            d.select(condition, a, b)
        }
        (Opcode::Bmask, &[a]) => {
            let (condition, ones, zero) = (nonzero(d, a), d.int(ty, -1), d.int(ty, 0));
            d.select(condition, ones, zero)
        }
        (Opcode::Iabs, &[a]) => {
            let (negative, negated) = (d.with_int(Binary::SLt, a, 0), d.unary(Unary::Neg, a));
            d.select(negative, negated, a)
        }
        (Opcode::Smin, &[a, b]) => first_if(d, BinOp::SLt, a, b),
        (Opcode::Smax, &[a, b]) => first_if(d, BinOp::SGt, a, b),
        (Opcode::Umin, &[a, b]) => first_if(d, BinOp::ULt, a, b),
        (Opcode::Umax, &[a, b]) => first_if(d, BinOp::UGt, a, b),
        (Opcode::Ishl, &[a, count]) => shift(d, BinOp::Shl, a, count),
        (Opcode::Ushr, &[a, count]) => shift(d, BinOp::LShr, a, count),
        (Opcode::Sshr, &[a, count]) => shift(d, BinOp::AShr, a, count),
        (Opcode::Rotl, &[a, count]) => shift(d, BinOp::RotL, a, count),
        (Opcode::Rotr, &[a, count]) => shift(d, BinOp::RotR, a, count),
        (Opcode::Smulhi, &[a, b]) => high_product(d, Convert::Signed, Binary::AShr, [a, b])?,
        (Opcode::Umulhi, &[a, b]) => high_product(d, Convert::Unsigned, Binary::LShr, [a, b])?,
        (Opcode::Iconcat, &[low, high]) => {
            let [low, high] = [low, high].map(|half| d.convert(Convert::Unsigned, half, ty));
            let high = d.with_int(Binary::Shl, high, (ty.bits() / 2).into());
            d.binary(Binary::Add, high, low)
        }
        _ => return None,
    })
}

fn first_if(d: &mut Terms, test: BinOp, a: Term, b: Term) -> Term {
    let holds = test.meaning(d, a, b).value;
    d.select(holds, a, b)
}

/// A count has any integer type, and is taken modulo the width.
fn shift(d: &mut Terms, op: BinOp, a: Term, count: Term) -> Term {
    let ty = d.ty(a);
    let count = if d.ty(count) == ty { count } else { d.convert(Convert::Unsigned, count, ty) };
    let count = d.with_int(Binary::And, count, (ty.bits() - 1).into());
    op.meaning(d, a, count).value
}

fn high_product(d: &mut Terms, extend: Convert, shift: Binary, factors: [Term; 2]) -> Option<Term> {
    let ty = d.ty(factors[0]);
    let wide = Ty::INTEGERS.into_iter().find(|wide| wide.bits() == 2 * ty.bits())?;
    let [a, b] = factors.map(|factor| d.convert(extend, factor, wide));
    let product = d.binary(Binary::Mul, a, b);
    let high = d.with_int(shift, product, ty.bits().into());
    Some(d.convert(Convert::Unsigned, high, ty))
}

fn integer_test(code: IntCC) -> BinOp {
    match code {
        IntCC::Equal => BinOp::Eq,
        IntCC::NotEqual => BinOp::Ne,
        IntCC::SignedLessThan => BinOp::SLt,
        IntCC::SignedLessThanOrEqual => BinOp::SLe,
        IntCC::SignedGreaterThan => BinOp::SGt,
        IntCC::SignedGreaterThanOrEqual => BinOp::SGe,
        IntCC::UnsignedLessThan => BinOp::ULt,
        IntCC::UnsignedLessThanOrEqual => BinOp::ULe,
        IntCC::UnsignedGreaterThan => BinOp::UGt,
        IntCC::UnsignedGreaterThanOrEqual => BinOp::UGe,
    }
}

fn float_test(d: &mut Terms, code: FloatCC, a: Term, b: Term) -> Term {
    let any_of: &[BinOp] = match code {
        FloatCC::Equal => &[BinOp::FEq],
        FloatCC::LessThan => &[BinOp::FLt],
        FloatCC::LessThanOrEqual => &[BinOp::FLe],
        FloatCC::GreaterThan => &[BinOp::FGt],
        FloatCC::GreaterThanOrEqual => &[BinOp::FGe],
        FloatCC::OrderedNotEqual => &[BinOp::FLt, BinOp::FGt],
        FloatCC::Ordered => &[BinOp::FLe, BinOp::FGt],
        // The rest are true for NaN, and each is the opposite of one above.
        _ => {
            let opposite = float_test(d, code.complement(), a, b);
            return d.not(opposite);
        }
    };
    any_of.iter().fold(d.bool(false), |so_far, test| {
        let holds = test.meaning(d, a, b).value;
        d.or(so_far, holds)
    })
}
