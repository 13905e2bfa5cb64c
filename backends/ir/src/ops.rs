//! The IR's operators and their meaning, which the folder reads concretely and the prover symbolically.

use bigstep_kernel::Ty;
use bigstep_kernel::domain::{Binary, Convert, Domain, Partial, Unary};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum UnOp {
    /// Flips every bit of an integer or Boolean.
    Not,
    /// Wraps.
    Neg,
    /// Undefined for the smallest signed integer.
    NegExact,
    FNeg,
    /// Rounds a binary32 or binary64 towards zero, to a whole float of the same sign.
    FTrunc,
}

/// Both operands have one type, shift counts included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum BinOp {
    /// `Add`, `Sub` and `Mul` wrap.
    Add,
    Sub,
    Mul,
    /// The exact forms are undefined on signed overflow, like C's own signed operators.
    AddExact,
    SubExact,
    MulExact,
    /// Division and remainder truncate. They are undefined by zero, and for the smallest integer by -1.
    SDiv,
    SRem,
    UDiv,
    URem,
    And,
    Or,
    Xor,
    /// Shifts and rotations are undefined unless the count, read as unsigned, is below the width.
    Shl,
    LShr,
    AShr,
    RotL,
    RotR,
    FAdd,
    FSub,
    FMul,
    FDiv,
    Eq,
    Ne,
    SLt,
    SLe,
    SGt,
    SGe,
    ULt,
    ULe,
    UGt,
    UGe,
    FEq,
    /// True if either operand is NaN, unlike the other float comparisons.
    FNe,
    FLt,
    FLe,
    FGt,
    FGe,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ConvOp {
    /// To a narrower integer.
    Trunc,
    /// From an integer or Boolean to a wider integer.
    ZExt,
    SExt,
    SToF,
    UToF,
    /// Rounds towards zero. Undefined if that is out of range.
    FToS,
    FToU,
    /// To a float of another width.
    FToF,
}

impl UnOp {
    pub const ALL: [UnOp; 5] = [UnOp::Not, UnOp::Neg, UnOp::NegExact, UnOp::FNeg, UnOp::FTrunc];

    pub fn accepts(self, ty: Ty) -> bool {
        match self {
            UnOp::Not => !ty.is_float(),
            UnOp::Neg | UnOp::NegExact => ty.is_integer(),
            UnOp::FNeg => ty.is_float(),
            UnOp::FTrunc => matches!(ty, Ty::F32 | Ty::F64),
        }
    }

    pub fn meaning<D: Domain>(self, d: &mut D, a: D::Value) -> Partial<D::Value> {
        let primitive = match self {
            UnOp::Not => Unary::Not,
            UnOp::Neg | UnOp::NegExact => Unary::Neg,
            UnOp::FNeg => Unary::FNeg,
            UnOp::FTrunc => Unary::FTrunc,
        };
        let value = d.unary(primitive, a);
        if self != UnOp::NegExact {
            return d.total(value);
        }
        let smallest = d.with_int(Binary::Eq, a, d.ty(a).signed_min());
        d.unless(smallest, value)
    }
}

impl BinOp {
    pub const ALL: [BinOp; 38] = {
        use BinOp::*;
        [
            Add, Sub, Mul, AddExact, SubExact, MulExact, SDiv, SRem, UDiv, URem, And, Or, Xor, Shl, LShr,
            AShr, RotL, RotR, FAdd, FSub, FMul, FDiv, Eq, Ne, SLt, SLe, SGt, SGe, ULt, ULe, UGt, UGe, FEq,
            FNe, FLt, FLe, FGt, FGe,
        ]
    };

    pub fn is_comparison(self) -> bool {
        use BinOp::*;
        matches!(
            self,
            Eq | Ne | SLt | SLe | SGt | SGe | ULt | ULe | UGt | UGe | FEq | FNe | FLt | FLe | FGt | FGe
        )
    }

    pub fn accepts(self, ty: Ty) -> bool {
        use BinOp::*;
        match self {
            FAdd | FSub | FMul | FDiv | FEq | FNe | FLt | FLe | FGt | FGe => ty.is_float(),
            And | Or | Xor | Eq | Ne => !ty.is_float(),
            _ => ty.is_integer(),
        }
    }

    pub fn meaning<D: Domain>(self, d: &mut D, a: D::Value, b: D::Value) -> Partial<D::Value> {
        let value = self.value(d, a, b);
        let fault = match self {
            BinOp::AddExact => d.binary(Binary::SAddOverflows, a, b),
            BinOp::SubExact => d.binary(Binary::SSubOverflows, a, b),
            BinOp::MulExact => d.binary(Binary::SMulOverflows, a, b),
            BinOp::SDiv | BinOp::SRem => d.signed_division_faults(a, b),
            BinOp::UDiv | BinOp::URem => d.with_int(Binary::Eq, b, 0),
            BinOp::Shl | BinOp::LShr | BinOp::AShr | BinOp::RotL | BinOp::RotR => {
                let defined = d.with_int(Binary::ULt, b, d.ty(b).bits().into());
                return Partial { value, defined };
            }
            _ => return d.total(value),
        };
        d.unless(fault, value)
    }

    fn value<D: Domain>(self, d: &mut D, a: D::Value, b: D::Value) -> D::Value {
        match self {
            BinOp::Add | BinOp::AddExact => d.binary(Binary::Add, a, b),
            BinOp::Sub | BinOp::SubExact => d.binary(Binary::Sub, a, b),
            BinOp::Mul | BinOp::MulExact => d.binary(Binary::Mul, a, b),
            BinOp::SDiv => d.binary(Binary::SDiv, a, b),
            BinOp::SRem => d.binary(Binary::SRem, a, b),
            BinOp::UDiv => d.binary(Binary::UDiv, a, b),
            BinOp::URem => d.binary(Binary::URem, a, b),
            BinOp::And => d.binary(Binary::And, a, b),
            BinOp::Or => d.binary(Binary::Or, a, b),
            BinOp::Xor => d.binary(Binary::Xor, a, b),
            BinOp::Shl => d.binary(Binary::Shl, a, b),
            BinOp::LShr => d.binary(Binary::LShr, a, b),
            BinOp::AShr => d.binary(Binary::AShr, a, b),
            BinOp::RotL => rotate(d, Binary::Shl, Binary::LShr, a, b),
            BinOp::RotR => rotate(d, Binary::LShr, Binary::Shl, a, b),
            BinOp::FAdd => d.binary(Binary::FAdd, a, b),
            BinOp::FSub => d.binary(Binary::FSub, a, b),
            BinOp::FMul => d.binary(Binary::FMul, a, b),
            BinOp::FDiv => d.binary(Binary::FDiv, a, b),
            BinOp::Eq => d.binary(Binary::Eq, a, b),
            BinOp::SLt => d.binary(Binary::SLt, a, b),
            BinOp::SLe => d.binary(Binary::SLe, a, b),
            BinOp::SGt => d.binary(Binary::SLt, b, a),
            BinOp::SGe => d.binary(Binary::SLe, b, a),
            BinOp::ULt => d.binary(Binary::ULt, a, b),
            BinOp::ULe => d.binary(Binary::ULe, a, b),
            BinOp::UGt => d.binary(Binary::ULt, b, a),
            BinOp::UGe => d.binary(Binary::ULe, b, a),
            BinOp::FEq => d.binary(Binary::FEq, a, b),
            BinOp::FLt => d.binary(Binary::FLt, a, b),
            BinOp::FLe => d.binary(Binary::FLe, a, b),
            BinOp::FGt => d.binary(Binary::FLt, b, a),
            BinOp::FGe => d.binary(Binary::FLe, b, a),
            BinOp::Ne | BinOp::FNe => {
                let equal = d.binary(if self == BinOp::Ne { Binary::Eq } else { Binary::FEq }, a, b);
                d.not(equal)
            }
        }
    }
}

fn rotate<D: Domain>(d: &mut D, forth: Binary, back: Binary, a: D::Value, count: D::Value) -> D::Value {
    let width = d.int(d.ty(a), d.ty(a).bits().into());
    let rest = d.binary(Binary::Sub, width, count);
    let (moved, wrapped) = (d.binary(forth, a, count), d.binary(back, a, rest));
    d.or(moved, wrapped)
}

impl ConvOp {
    pub const ALL: [ConvOp; 8] = {
        use ConvOp::*;
        [Trunc, ZExt, SExt, SToF, UToF, FToS, FToU, FToF]
    };

    pub fn accepts(self, from: Ty, to: Ty) -> bool {
        match self {
            ConvOp::Trunc => from.is_integer() && to.is_integer() && to.bits() < from.bits(),
            ConvOp::ZExt => !from.is_float() && to.is_integer() && to.bits() > from.bits(),
            ConvOp::SExt => from.is_integer() && to.is_integer() && to.bits() > from.bits(),
            ConvOp::SToF | ConvOp::UToF => from.is_integer() && to.is_float(),
            ConvOp::FToS | ConvOp::FToU => from.is_float() && to.is_integer(),
            ConvOp::FToF => from.is_float() && to.is_float() && from != to,
        }
    }

    pub fn meaning<D: Domain>(self, d: &mut D, a: D::Value, to: Ty) -> Partial<D::Value> {
        let primitive = match self {
            ConvOp::Trunc | ConvOp::ZExt => Convert::Unsigned,
            ConvOp::SExt => Convert::Signed,
            ConvOp::SToF => Convert::SignedToFloat,
            ConvOp::UToF => Convert::UnsignedToFloat,
            ConvOp::FToS => Convert::FloatToSigned,
            ConvOp::FToU => Convert::FloatToUnsigned,
            ConvOp::FToF => Convert::FloatToFloat,
        };
        let value = d.convert(primitive, a, to);
        let half = 2f64.powi(to.bits() as i32 - 1);
        match self {
            ConvOp::FToS => Partial { value, defined: d.truncates_into(a, -half..half) },
            ConvOp::FToU => Partial { value, defined: d.truncates_into(a, 0.0..2.0 * half) },
            _ => d.total(value),
        }
    }
}
