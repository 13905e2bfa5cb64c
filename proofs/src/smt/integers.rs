//! The primitive operators as arithmetic on bounded integers, where products and quotients cost no circuit.

use bigstep_kernel::domain::{Binary, Convert, Domain, Unary};
use bigstep_kernel::term::{Node, Term, Terms};
use bigstep_kernel::{Ty, Value};

use super::bits::on_single_bits;
use super::script::{Script, name};
use crate::Query;

/// How the bits of a value are read as a number.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    Signed,
    Unsigned,
}

impl Sign {
    fn number(self, value: Value) -> String {
        match self {
            Sign::Signed if value.signed() < 0 => format!("(- {})", value.signed().unsigned_abs()),
            _ => value.bits().to_string(),
        }
    }

    fn bounds(self, ty: Ty) -> (String, String) {
        let (least, most) = if self == Sign::Signed { (ty.signed_min(), ty.signed_max()) } else { (0, -1) };
        (self.number(Value::int(ty, least)), self.number(Value::int(ty, most)))
    }

    fn fits(self, ty: Ty, number: &str) -> String {
        let (least, most) = self.bounds(ty);
        format!("(<= {least} {number} {most})")
    }
}

struct Encoder<'a> {
    terms: &'a Terms,
    closed: Vec<Option<Value>>,
    /// Every term is held in this reading. That of the query's divisions keeps their products recognisable.
    sign: Sign,
    script: Script,
    divisions: Vec<String>,
}

pub(super) fn encode(query: &Query) -> Script {
    let (terms, live) = (&query.terms, query.live());
    let unsigned = |term: &Term| {
        matches!(terms.node(*term), Node::Binary(Binary::UDiv | Binary::URem | Binary::UMulOverflows, ..))
    };
    let sign = if live.iter().any(unsigned) { Sign::Unsigned } else { Sign::Signed };
    let closed = query.closed_values();
    let mut encoder = Encoder { terms, closed, sign, script: Script::default(), divisions: Vec::new() };
    for (number, ty) in query.variable_types().into_iter().enumerate() {
        encoder.declare(&format!("v{number}"), ty, sign);
    }
    for term in live {
        match encoder.body(term) {
            Some(body) => encoder.script.define(term, body),
            None => encoder.unknown(term),
        }
    }
    encoder.script.assert(name(query.goal));
    encoder.script
}

/// Two to the power of the type's width.
fn modulus(ty: Ty) -> String {
    format!("(+ {} 1)", ty.mask())
}

impl Encoder<'_> {
    fn declare(&mut self, name: &str, ty: Ty, sign: Sign) {
        self.script.declare(name, "Int");
        self.script.assert(sign.fits(ty, name));
    }

    /// `None` if the operator has no simple arithmetic meaning.
    fn body(&mut self, term: Term) -> Option<String> {
        let ty = self.terms.ty(term);
        if let Some(value) = self.closed[term.index()] {
            return Some(if ty == Ty::Bool { value.to_string() } else { self.sign.number(value) });
        }
        Some(match self.terms.node(term) {
            Node::Variable(number) if ty == Ty::Bool => format!("(distinct v{number} 0)"),
            Node::Variable(number) => format!("v{number}"),
            Node::Unary(Unary::Not, a) if ty == Ty::Bool => format!("(not {})", name(a)),
            Node::Unary(Unary::Neg, a) if ty == Ty::Bool => name(a),
            Node::Unary(Unary::Not, a) => format!("(- {} {})", self.sign.number(Value::int(ty, -1)), name(a)),
            Node::Unary(Unary::Neg, a) => self.wrap_once(ty, self.sign, &format!("(- {})", name(a))),
            Node::Binary(op, a, b) if self.terms.ty(a) == Ty::Bool => on_single_bits(op, &name(a), &name(b)),
            Node::Binary(op, a, b) => self.binary(term, op, a, b)?,
            Node::Convert(Convert::Signed, a) => self.resize(term, a, Sign::Signed),
            Node::Convert(Convert::Unsigned, a) => self.resize(term, a, Sign::Unsigned),
            Node::Select(condition, a, b) => format!("(ite {} {} {})", name(condition), name(a), name(b)),
            _ => return None,
        })
    }

    fn binary(&mut self, term: Term, op: Binary, a: Term, b: Term) -> Option<String> {
        use Sign::{Signed, Unsigned};
        let ty = self.terms.ty(a);
        let apply =
            |function: &str, sign| format!("({function} {} {})", self.read(a, sign), self.read(b, sign));
        let overflows =
            |function: &str, sign: Sign| format!("(not {})", sign.fits(ty, &apply(function, sign)));
        Some(match op {
            Binary::Add => self.wrap_once(ty, self.sign, &apply("+", self.sign)),
            Binary::Sub => self.wrap_once(ty, self.sign, &apply("-", self.sign)),
            Binary::Mul => self.wrap(term, &apply("*", self.sign)),
            Binary::SDiv => self.divide("q", a, b, Signed),
            Binary::SRem => self.divide("r", a, b, Signed),
            Binary::UDiv => self.divide("q", a, b, Unsigned),
            Binary::URem => self.divide("r", a, b, Unsigned),
            Binary::And => self.mask(a, b).or_else(|| self.mask(b, a))?,
            Binary::Shl => self.wrap(term, &format!("(* {} {})", name(a), self.power(b)?)),
            Binary::LShr | Binary::AShr => {
                let sign = if op == Binary::AShr { Signed } else { Unsigned };
                self.hold(ty, sign, &format!("(div {} {})", self.read(a, sign), self.power(b)?))
            }
            Binary::Eq => apply("=", self.sign),
            Binary::SLt => apply("<", Signed),
            Binary::SLe => apply("<=", Signed),
            Binary::ULt => apply("<", Unsigned),
            Binary::ULe => apply("<=", Unsigned),
            Binary::SAddOverflows => overflows("+", Signed),
            Binary::SSubOverflows => overflows("-", Signed),
            Binary::SMulOverflows => overflows("*", Signed),
            Binary::UMulOverflows => overflows("*", Unsigned),
            _ => return None,
        })
    }

    /// Of a bitwise operator, only the sign of the result is kept. Floor division is often written with it.
    fn unknown(&mut self, term: Term) {
        let ty = self.terms.ty(term);
        self.script.declare_unknown(self.terms, term, "Int");
        self.script.assert(self.sign.fits(ty, &name(term)));
        if let Node::Binary(op @ (Binary::And | Binary::Or | Binary::Xor), a, b) = self.terms.node(term) {
            let [result, a, b] = [term, a, b].map(|term| format!("(< {} 0)", self.read(term, Sign::Signed)));
            self.script.assert(format!("(= {result} {})", on_single_bits(op, &a, &b)));
        }
    }

    /// The number that a term's bits stand for under `sign`.
    fn read(&self, term: Term, sign: Sign) -> String {
        match self.terms.ty(term) {
            Ty::Bool => format!("(ite {} {} 0)", name(term), sign.number(Value::bool(true))),
            _ if sign == self.sign => name(term),
            ty => self.wrap_once(ty, sign, &name(term)),
        }
    }

    /// The opposite of `read`.
    fn hold(&self, ty: Ty, sign: Sign, number: &str) -> String {
        if sign == self.sign { number.to_owned() } else { self.wrap_once(ty, self.sign, number) }
    }

    /// Brings into range a number that is at most one modulus outside it.
    fn wrap_once(&self, ty: Ty, sign: Sign, number: &str) -> String {
        let ((least, most), modulus) = (sign.bounds(ty), modulus(ty));
        format!(
            "(let ((n {number})) (ite (< n {least}) (+ n {modulus}) (ite (> n {most}) (- n {modulus}) n)))"
        )
    }

    /// Brings any number into the range of `term`.
    fn wrap(&mut self, term: Term, number: &str) -> String {
        let ty = self.terms.ty(term);
        let (wrapped, turns) = (format!("w{}", term.index()), format!("k{}", term.index()));
        self.declare(&wrapped, ty, self.sign);
        self.script.declare(&turns, "Int");
        self.script.assert(format!("(= {number} (+ {wrapped} (* {turns} {})))", modulus(ty)));
        // Where the number is known to fit, Z3 can then replace the term by it.
        format!("(ite {} {number} {wrapped})", self.sign.fits(ty, number))
    }

    fn resize(&mut self, term: Term, operand: Term, sign: Sign) -> String {
        let (from, to) = (self.terms.ty(operand), self.terms.ty(term));
        let number = self.read(operand, sign);
        match to {
            Ty::Bool => format!("(= (mod {number} 2) 1)"),
            _ if to.bits() >= from.bits() => self.hold(to, sign, &number),
            _ => self.wrap(term, &name(operand)),
        }
    }

    /// Two to the power of a constant shift count.
    fn power(&self, count: Term) -> Option<u128> {
        1u128.checked_shl(self.closed[count.index()]?.bits().try_into().ok()?)
    }

    /// `operand & mask`, for a constant mask of only low bits or only high bits.
    fn mask(&self, operand: Term, mask: Term) -> Option<String> {
        let (mask, operand) = (self.closed[mask.index()]?, name(operand));
        let (low, high) = (mask.bits(), !mask.bits() & mask.ty().mask());
        let modulus =
            |ones: u128| (ones < mask.ty().mask() && (ones + 1).is_power_of_two()).then(|| ones + 1);
        match (modulus(low), modulus(high)) {
            (Some(modulus), _) => Some(format!("(mod {operand} {modulus})")),
            (_, modulus) => Some(format!("(- {operand} (mod {operand} {}))", modulus?)),
        }
    }

    /// The quotient (`q`) or remainder (`r`). The two share one statement of what division means.
    fn divide(&mut self, part: &str, dividend: Term, divisor: Term, sign: Sign) -> String {
        let ty = self.terms.ty(dividend);
        let key = format!("{}_{}_{}", sign as u8, dividend.index(), divisor.index());
        if !self.divisions.contains(&key) {
            let (q, r) = (format!("q{key}"), format!("r{key}"));
            let (a, b) = (self.read(dividend, sign), self.read(divisor, sign));
            let (least, ones) = (sign.bounds(ty).0, sign.number(Value::int(ty, -1)));
            self.declare(&q, ty, sign);
            self.declare(&r, ty, sign);
            let by_zero = format!("(and (= {q} (ite (< {a} 0) 1 {ones})) (= {r} {a}))");
            let overflow = format!("(and (= {q} {least}) (= {r} 0))");
            let towards_zero = format!("(ite (< {a} 0) (<= {a} {r} 0) (<= 0 {r} {a}))");
            let usual = format!("(and (= {a} (+ (* {q} {b}) {r})) (< (abs {r}) (abs {b})) {towards_zero})");
            let overflows = format!("(and (= {a} {least}) (= {b} (- 1)))");
            self.script.assert(format!("(ite (= {b} 0) {by_zero} (ite {overflows} {overflow} {usual}))"));
            self.divisions.push(key.clone());
        }
        self.hold(ty, sign, &format!("{part}{key}"))
    }
}
