//! Routines in the IR for what it has no operator for. Each is emitted only if it is called.

use bigstep_ir::{BinOp, Builtin, Callee, ConvOp, Expr, FuncId, Function, FunctionBuilder, Stmt, UnOp};
use bigstep_kernel::Ty;
use bigstep_llang::readings::RangeFlags;
use bigstep_llang::tree::flag;

use crate::operators::{is_nan, resize, with_float, within};
use crate::{Lowerer, Unit, int64};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Helper {
    /// Takes an address and a pointer's field word.
    LoadBits,
    StoreBits,
    /// Takes the address and first bit of a target, those of a source apart from it, and a count of bytes.
    CopyBits,
    /// The flags that a float operator raises, given its operands and its result.
    Flags(BinOp, Ty),
    /// A float's significand without its trailing zeros.
    OddPart,
    /// For each width, since not every C compiler has 128 bits.
    PutUnsigned(Ty),
    PutSigned,
    PutFloat,
    PutRecord,
    PutPointer,
    Strlen,
}

impl Helper {
    fn signature(self) -> (&'static str, Vec<Ty>, Option<Ty>) {
        use Ty::{F64, I8, I64, I128};
        match self {
            Helper::LoadBits => ("load_bits", vec![I64, I64], Some(I128)),
            Helper::StoreBits => ("store_bits", vec![I64, I64, I128], None),
            Helper::CopyBits => ("copy_bits", vec![I64; 5], None),
            Helper::Flags(_, ty) => ("flags", vec![ty; 3], Some(I8)),
            Helper::OddPart => ("odd_part", vec![F64], Some(I64)),
            Helper::PutUnsigned(ty) => ("put_unsigned", vec![ty], None),
            Helper::PutSigned => ("put_signed", vec![I128], None),
            Helper::PutFloat => ("put_float", vec![F64], None),
            Helper::PutRecord => ("put_record", vec![I64, I64], None),
            Helper::PutPointer => ("put_pointer", vec![I64], None),
            Helper::Strlen => ("length", vec![I64], Some(I64)),
        }
    }
}

impl<'u, 'p> Lowerer<'u, 'p> {
    /// Calls a routine. One that returns nothing gives zero.
    pub(crate) fn call_helper(&mut self, helper: Helper, arguments: Vec<Expr>) -> Expr {
        let helpers = &mut self.unit.helpers;
        let place = helpers.iter().position(|known| *known == helper).unwrap_or_else(|| {
            helpers.push(helper);
            helpers.len() - 1
        });
        let callee = Callee::Function(FuncId((self.unit.program.functions.len() + place) as u32));
        self.builder.call(callee, arguments, helper.signature().2).unwrap_or(int64(0))
    }

    pub(crate) fn helper(unit: &'u mut Unit<'p>, helper: Helper) -> Function {
        let (name, parameters, result) = helper.signature();
        let mut this = Lowerer::new(unit, name, result);
        let p: Vec<Expr> = parameters.into_iter().map(|ty| this.builder.parameter("p", ty).into()).collect();
        match helper {
            Helper::LoadBits => this.read_bits(&p[0], &p[1]),
            Helper::StoreBits => this.write_bits(&p[0], &p[1], &p[2]),
            Helper::CopyBits => this.copy_bits([&p[0], &p[1]], [&p[2], &p[3]], &p[4]),
            Helper::Flags(op, _) => this.flags(op, &p[0], &p[1], &p[2]),
            Helper::OddPart => this.odd_part(&p[0]),
            Helper::PutUnsigned(_) => this.put_unsigned(&p[0]),
            Helper::PutSigned => this.put_signed(&p[0]),
            Helper::PutFloat => this.put_float(&p[0]),
            Helper::PutRecord => this.put_record(&p[0], &p[1]),
            Helper::PutPointer => {
                this.put_if(p[0].clone().with_int(BinOp::Eq, 0), "null");
                this.put_text("set");
            }
            Helper::Strlen => {
                let more = |at: &Expr| {
                    p[0].clone().binary(BinOp::Add, at.clone()).load(Ty::I8).with_int(BinOp::Ne, 0)
                };
                let length = this.count_while(more, |_, _| {});
                this.push(Stmt::Return(Some(length)));
            }
        }
        this.builder.finish()
    }

    /// Runs `body` with 0, 1, 2 and so on while `more` holds, and gives the number at which it stopped.
    fn count_while(&mut self, more: impl FnOnce(&Expr) -> Expr, body: impl FnOnce(&mut Self, &Expr)) -> Expr {
        let counter = self.builder.local("i", Ty::I64);
        let at = Expr::from(counter);
        let step = |this: &mut Self| {
            body(this, &at);
            this.push(Stmt::Set(counter, at.clone().offset(1)));
        };
        FunctionBuilder::repeat(self, |_| more(&at), step);
        at
    }

    fn return_if(&mut self, condition: Expr, value: Expr) {
        self.when(condition, |this| this.push(Stmt::Return(Some(value))));
    }

    /// Writes `text` and returns, if the condition holds.
    fn put_if(&mut self, condition: Expr, text: &str) {
        self.when(condition, |this| {
            this.put_text(text);
            this.push(Stmt::Return(None));
        });
    }

    /// Runs `body` for each bit of a field, with its number in the field, its byte's address and its place there.
    fn each_bit(&mut self, address: &Expr, field: &Expr, body: impl FnOnce(&mut Self, Expr, Expr, Expr)) {
        let more = |at: &Expr| at.clone().binary(BinOp::ULt, field.clone().with_int(BinOp::LShr, 3));
        self.count_while(more, |this, at| {
            let place = this.pin(field.clone().with_int(BinOp::And, 7).binary(BinOp::Add, at.clone()));
            let byte = address.clone().binary(BinOp::Add, place.clone().with_int(BinOp::LShr, 3));
            body(
                this,
                resize(at.clone(), false, Ty::I128),
                byte,
                resize(place.with_int(BinOp::And, 7), false, Ty::I8),
            );
        });
    }

    fn read_bits(&mut self, address: &Expr, field: &Expr) {
        let bits = self.builder.local("bits", Ty::I128);
        self.each_bit(address, field, |this, number, byte, place| {
            let bit =
                resize(byte.load(Ty::I8).binary(BinOp::LShr, place).with_int(BinOp::And, 1), false, Ty::I128);
            this.push(Stmt::Set(bits, bit.binary(BinOp::Shl, number).binary(BinOp::Or, bits.into())));
        });
        self.push(Stmt::Return(Some(bits.into())));
    }

    fn write_bits(&mut self, address: &Expr, field: &Expr, bits: &Expr) {
        self.each_bit(address, field, |this, number, byte, place| {
            let bit = resize(bits.clone().binary(BinOp::LShr, number), false, Ty::I8).with_int(BinOp::And, 1);
            let others = Expr::int(Ty::I8, 1).binary(BinOp::Shl, place.clone()).unary(UnOp::Not);
            let value = byte
                .clone()
                .load(Ty::I8)
                .binary(BinOp::And, others)
                .binary(BinOp::Or, bit.binary(BinOp::Shl, place));
            this.push(Stmt::Store { address: byte, value });
        });
    }

    fn copy_bits(&mut self, to: [&Expr; 2], from: [&Expr; 2], length: &Expr) {
        let byte = |[address, bit]: [&Expr; 2], at: &Expr| {
            vec![address.clone().binary(BinOp::Add, at.clone()), bit.clone().offset(8 * 8)]
        };
        self.count_while(
            |at| at.clone().binary(BinOp::ULt, length.clone()),
            |this, at| {
                let bits = this.call_helper(Helper::LoadBits, byte(from, at));
                this.call_helper(Helper::StoreBits, [byte(to, at), vec![bits]].concat());
            },
        );
    }

    fn flags(&mut self, op: BinOp, a: &Expr, b: &Expr, result: &Expr) {
        let flags = |bits: u8| Expr::int(Ty::I8, bits.into());
        let infinite = |value: &Expr| within(value, f64::INFINITY).unary(UnOp::Not);
        let zero = |value: &Expr| with_float(value, BinOp::FEq, 0.0);
        let ieee = self.unit.choices.get::<RangeFlags>() == RangeFlags::Ieee;
        let also = if ieee { flag::INEXACT } else { 0 };
        self.return_if(is_nan(a).binary(BinOp::Or, is_nan(b)), flags(0));
        self.return_if(is_nan(result), flags(flag::INVALID));
        self.return_if(infinite(a).binary(BinOp::Or, infinite(b)), flags(0));
        if op == BinOp::FDiv {
            self.return_if(zero(b), flags(flag::DIVIDE_BY_ZERO));
        }
        self.return_if(infinite(result), flags(flag::OVERFLOW | also));
        let exact = self.is_exact_result(op, a, b, result);
        self.return_if(exact, flags(0));
        let least_normal = if result.ty() == Ty::F32 { f32::MIN_POSITIVE.into() } else { f64::MIN_POSITIVE };
        self.return_if(
            if ieee { within(result, least_normal) } else { zero(result) },
            flags(flag::UNDERFLOW | also),
        );
        self.push(Stmt::Return(Some(flags(flag::INEXACT))));
    }

    /// Subtracting the larger operand from a sum never rounds, so a sum is exact if both subtractions give the
    /// other operand back. A product is exact if its odd part is the product of its factors' odd parts.
    fn is_exact_result(&mut self, op: BinOp, a: &Expr, b: &Expr, result: &Expr) -> Expr {
        let undoes =
            |x: &Expr, y: &Expr| result.clone().binary(BinOp::FSub, x.clone()).binary(BinOp::FEq, y.clone());
        let sums = |b: &Expr| undoes(a, b).binary(BinOp::And, undoes(b, a));
        let operands = match op {
            BinOp::FAdd => return sums(b),
            BinOp::FSub => return sums(&b.clone().unary(UnOp::FNeg)),
            BinOp::FMul => [a, b, result],
            _ => [result, b, a],
        };
        let [first, second, product] = operands.map(|value| {
            let wide = if value.ty() == Ty::F64 {
                value.clone()
            } else {
                value.clone().convert(ConvOp::FToF, Ty::F64)
            };
            resize(self.call_helper(Helper::OddPart, vec![wide]), false, Ty::I128)
        });
        first.binary(BinOp::Mul, second).binary(BinOp::Eq, product)
    }

    fn odd_part(&mut self, value: &Expr) {
        const HIDDEN_BIT: i128 = 1 << 52;
        self.return_if(with_float(value, BinOp::FEq, 0.0), int64(0));
        let fraction = self.reinterpret(value.clone(), Ty::I64).with_int(BinOp::And, HIDDEN_BIT - 1);
        let hidden = within(value, f64::MIN_POSITIVE).select(int64(0), int64(HIDDEN_BIT));
        let significand = self.pin(fraction.binary(BinOp::Or, hidden));
        let lowest_bit = significand.clone().unary(UnOp::Neg).binary(BinOp::And, significand.clone());
        self.push(Stmt::Return(Some(significand.binary(BinOp::UDiv, lowest_bit))));
    }

    fn put_unsigned(&mut self, number: &Expr) {
        self.when(number.clone().with_int(BinOp::UGe, 10), |this| {
            this.call_helper(
                Helper::PutUnsigned(number.ty()),
                vec![number.clone().with_int(BinOp::UDiv, 10)],
            );
        });
        self.builder
            .builtin(Builtin::PutInt, vec![resize(number.clone().with_int(BinOp::URem, 10), false, Ty::I64)]);
    }

    fn put_signed(&mut self, number: &Expr) {
        let negative = number.clone().with_int(BinOp::SLt, 0);
        self.when(negative.clone(), |this| this.put_text("-"));
        self.call_helper(
            Helper::PutUnsigned(number.ty()),
            vec![negative.select(number.clone().unary(UnOp::Neg), number.clone())],
        );
    }

    /// A float has as many decimals as it must be doubled to become whole.
    fn put_float(&mut self, number: &Expr) {
        self.put_if(is_nan(number), "nan");
        self.put_if(with_float(number, BinOp::FEq, f64::INFINITY), "inf");
        self.put_if(with_float(number, BinOp::FEq, f64::NEG_INFINITY), "-inf");
        let scaled = self.builder.local("scaled", Ty::F64);
        let value = Expr::from(scaled);
        self.push(Stmt::Set(scaled, with_float(number, BinOp::FMul, 2.0)));
        let whole = value.clone().convert(ConvOp::FToS, Ty::I64).convert(ConvOp::SToF, Ty::F64);
        let fractional = within(&value, 1.0 / f64::EPSILON)
            .select(whole.binary(BinOp::FNe, value.clone()), Expr::bool(false));
        let more = self.count_while(
            |_| fractional,
            |this, _| this.push(Stmt::Set(scaled, with_float(&value, BinOp::FMul, 2.0))),
        );
        self.builder.builtin(Builtin::PutFixed, vec![number.clone(), more.offset(1)]);
    }

    fn put_record(&mut self, address: &Expr, length: &Expr) {
        self.put_text("<");
        self.count_while(
            |at| at.clone().binary(BinOp::ULt, length.clone()),
            |this, at| {
                let byte = this.pin(resize(
                    address.clone().binary(BinOp::Add, at.clone()).load(Ty::I8),
                    false,
                    Ty::I64,
                ));
                for digit in [byte.clone().with_int(BinOp::LShr, 4), byte.with_int(BinOp::And, 15)] {
                    let first = digit.clone().with_int(BinOp::ULt, 10).select(int64(b'0'), int64(b'a' - 10));
                    this.builder.builtin(Builtin::PutByte, vec![digit.binary(BinOp::Add, first)]);
                }
            },
        );
        self.put_text(">");
    }
}
