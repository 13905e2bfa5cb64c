//! The primitive operators in the theories of bit-vectors and floats.

use bigstep_kernel::domain::{Binary, Concrete, Convert, Domain, Unary};
use bigstep_kernel::term::{Node, Term, Terms};
use bigstep_kernel::{Ty, Value};

use super::is_multiplicative;
use super::script::{Script, name};
use crate::Query;

pub(super) fn exact(query: &Query) -> Script {
    encode(query, |_| false)
}

pub(super) fn abstracted(query: &Query) -> Script {
    let closed = query.closed_values();
    encode(query, |term| is_hard(query, term, &closed))
}

/// Whether a term's circuit is so large that a proof had better not look inside it.
pub(super) fn is_hard(query: &Query, term: Term, closed: &[Option<Value>]) -> bool {
    let known = |operand: Term| closed[operand.index()];
    let large = match query.terms.node(term) {
        Node::Binary(Binary::FAdd | Binary::FSub | Binary::FMul | Binary::FDiv, ..) => true,
        Node::Binary(Binary::Mul, a, b) => known(a).or(known(b)).is_none(),
        Node::Binary(op, _, b) => {
            is_multiplicative(op) && !known(b).is_some_and(|b| b.bits().is_power_of_two())
        }
        Node::Convert(op, _) => !matches!(op, Convert::Signed | Convert::Unsigned),
        Node::Unary(op, _) => op == Unary::FTrunc,
        _ => false,
    };
    large && known(term).is_none()
}

fn encode(query: &Query, unknown: impl Fn(Term) -> bool) -> Script {
    let terms = &query.terms;
    let mut script = Script::default();
    for (number, ty) in query.variable_types().into_iter().enumerate() {
        // A float is declared by its bits, which a model gives back exactly.
        script.declare(&format!("v{number}"), &format!("(_ BitVec {})", ty.bits()));
    }
    for term in query.live() {
        if unknown(term) {
            script.declare_unknown(terms, term, &sort(terms.ty(term)));
        } else {
            script.define(term, body(terms, term));
        }
    }
    script.assert(name(query.goal));
    script
}

fn body(terms: &Terms, term: Term) -> String {
    let ty = terms.ty(term);
    match terms.node(term) {
        Node::Variable(number) => from_bits(ty, &format!("v{number}")),
        Node::Constant(value) if ty == Ty::Bool => value.to_string(),
        Node::Constant(value) => from_bits(ty, &numeral(value)),
        Node::Unary(Unary::Not, a) if ty == Ty::Bool => format!("(not {})", name(a)),
        Node::Unary(Unary::Neg, a) if ty == Ty::Bool => name(a),
        Node::Unary(op, a) => format!("({} {})", unary(op), name(a)),
        Node::Binary(op, a, b) => binary(op, terms.ty(a), &name(a), &name(b)),
        Node::Convert(op, a) => convert(op, terms.ty(a), &name(a), ty),
        Node::Select(condition, a, b) => format!("(ite {} {} {})", name(condition), name(a), name(b)),
    }
}

fn unary(op: Unary) -> &'static str {
    match op {
        Unary::Not => "bvnot",
        Unary::Neg => "bvneg",
        Unary::FNeg => "fp.neg",
        Unary::FTrunc => "fp.roundToIntegral RTZ",
        Unary::IsNan => "fp.isNaN",
        Unary::IsInfinite => "fp.isInfinite",
    }
}

fn binary(op: Binary, ty: Ty, a: &str, b: &str) -> String {
    let width = ty.bits();
    let function = match op {
        Binary::Eq => "=",
        Binary::And if ty == Ty::Bool => "and",
        Binary::Or if ty == Ty::Bool => "or",
        Binary::Xor if ty == Ty::Bool => "xor",
        _ if ty == Ty::Bool => return on_single_bits(op, a, b),
        Binary::SDiv | Binary::SRem => return signed_division(op, width, a, b),
        Binary::SAddOverflows => return overflows("bvadd", "sign_extend", width, 1, a, b),
        Binary::SSubOverflows => return overflows("bvsub", "sign_extend", width, 1, a, b),
        Binary::SMulOverflows => return overflows("bvmul", "sign_extend", width, width, a, b),
        Binary::UMulOverflows => return overflows("bvmul", "zero_extend", width, width, a, b),
        Binary::Add => "bvadd",
        Binary::Sub => "bvsub",
        Binary::Mul => "bvmul",
        Binary::UDiv => "bvudiv",
        Binary::URem => "bvurem",
        Binary::And => "bvand",
        Binary::Or => "bvor",
        Binary::Xor => "bvxor",
        Binary::Shl => "bvshl",
        Binary::LShr => "bvlshr",
        Binary::AShr => "bvashr",
        Binary::FAdd => "fp.add RNE",
        Binary::FSub => "fp.sub RNE",
        Binary::FMul => "fp.mul RNE",
        Binary::FDiv => "fp.div RNE",
        Binary::SLt => "bvslt",
        Binary::SLe => "bvsle",
        Binary::ULt => "bvult",
        Binary::ULe => "bvule",
        Binary::FEq => "fp.eq",
        Binary::FLt => "fp.lt",
        Binary::FLe => "fp.leq",
    };
    format!("({function} {a} {b})")
}

/// Any other operator on Booleans, which are then integers of one bit: true is 1 unsigned and -1 signed.
pub(super) fn on_single_bits(op: Binary, a: &str, b: &str) -> String {
    let result = |a, b| Concrete.binary(op, Value::bool(a), Value::bool(b));
    let row = |a| format!("(ite {b} {} {})", result(a, true), result(a, false));
    format!("(ite {a} {} {})", row(true), row(false))
}

/// SMT-LIB's own definition of `bvsdiv` and `bvsrem`. Spelt out, it lets Z3 see division by a power of two.
fn signed_division(op: Binary, width: u32, a: &str, b: &str) -> String {
    let negative = |x: &str| format!("(bvslt {x} (_ bv0 {width}))");
    let negated_if = |condition: &str, x: &str| format!("(ite {condition} (bvneg {x}) {x})");
    let magnitudes = format!("{} {}", negated_if(&negative(a), a), negated_if(&negative(b), b));
    let (function, negate) = match op {
        Binary::SDiv => ("bvudiv", format!("(xor {} {})", negative(a), negative(b))),
        _ => ("bvurem", negative(a)),
    };
    format!("(let ((m ({function} {magnitudes}))) {})", negated_if(&negate, "m"))
}

/// Whether the result differs from the one computed with `extra` more bits.
fn overflows(function: &str, extend: &str, width: u32, extra: u32, a: &str, b: &str) -> String {
    let wide = |x: &str| format!("((_ {extend} {extra}) {x})");
    let narrow = format!("((_ extract {} 0) w)", width - 1);
    format!("(let ((w ({function} {} {}))) (distinct w {}))", wide(a), wide(b), wide(&narrow))
}

fn convert(op: Convert, from: Ty, a: &str, to: Ty) -> String {
    let a = if from == Ty::Bool { format!("(ite {a} #b1 #b0)") } else { a.to_owned() };
    let bits = match op {
        Convert::Unsigned | Convert::Signed if to.bits() <= from.bits() => {
            format!("((_ extract {} 0) {a})", to.bits() - 1)
        }
        Convert::Unsigned => format!("((_ zero_extend {}) {a})", to.bits() - from.bits()),
        Convert::Signed => format!("((_ sign_extend {}) {a})", to.bits() - from.bits()),
        Convert::FloatToSigned => format!("((_ fp.to_sbv {}) RTZ {a})", to.bits()),
        Convert::FloatToUnsigned => format!("((_ fp.to_ubv {}) RTZ {a})", to.bits()),
        Convert::SignedToFloat | Convert::FloatToFloat => {
            return format!("((_ to_fp {}) RNE {a})", shape(to));
        }
        Convert::UnsignedToFloat => return format!("((_ to_fp_unsigned {}) RNE {a})", shape(to)),
    };
    from_bits(to, &bits)
}

fn sort(ty: Ty) -> String {
    match ty {
        Ty::Bool => "Bool".to_owned(),
        _ if ty.is_float() => format!("(_ FloatingPoint {})", shape(ty)),
        _ => format!("(_ BitVec {})", ty.bits()),
    }
}

/// The widths of a float's exponent and significand.
fn shape(ty: Ty) -> &'static str {
    match ty {
        Ty::F16 => "5 11",
        Ty::F32 => "8 24",
        _ => "11 53",
    }
}

fn from_bits(ty: Ty, bits: &str) -> String {
    match ty {
        Ty::Bool => format!("(= {bits} #b1)"),
        _ if ty.is_float() => format!("((_ to_fp {}) {bits})", shape(ty)),
        _ => bits.to_owned(),
    }
}

fn numeral(value: Value) -> String {
    format!("(_ bv{} {})", value.bits(), value.ty().bits())
}
