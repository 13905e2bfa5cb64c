//! Holds Z3's reading of each primitive operator, in each encoding, against the concrete one.

use bigstep_ir::ConvOp;
use bigstep_kernel::domain::{Binary, Concrete, Convert, Domain, Unary};
use bigstep_kernel::term::{Term, Terms};
use bigstep_kernel::{Ty, Value};
use bigstep_proofs::{Answer, Effort, Encoding, Query, boundary_values};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

#[derive(Clone, Copy, Debug)]
enum Primitive {
    Unary(Unary),
    Binary(Binary),
    Convert(Convert, Ty),
    /// Chooses between its operands by whether they are the same.
    Select,
}

impl Primitive {
    /// Every primitive that takes operands of type `ty`.
    fn all(ty: Ty) -> Vec<Primitive> {
        use {Binary::*, Convert::*, Unary::*};
        let (unary, binary): (&[Unary], &[Binary]) = match ty.is_float() {
            true => (&[FNeg, FTrunc, IsNan, IsInfinite], &[FAdd, FSub, FMul, FDiv, Eq, FEq, FLt, FLe]),
            false => (
                &[Not, Neg],
                &[
                    Add, Sub, Mul, SDiv, UDiv, SRem, URem, And, Or, Xor, Shl, LShr, AShr, Eq, SLt, SLe, ULt,
                    ULe,
                ],
            ),
        };
        let checks = [SAddOverflows, SSubOverflows, SMulOverflows, UMulOverflows];
        let binary = binary.iter().chain(checks.iter().filter(|_| !ty.is_float()));
        let conversions = types().flat_map(|to| {
            let ops: &[Convert] = match (ty.is_float(), to.is_float()) {
                (false, false) => &[Signed, Unsigned],
                _ if ty == Ty::Bool || to == Ty::Bool => &[],
                (false, true) => &[SignedToFloat, UnsignedToFloat],
                (true, false) => &[FloatToSigned, FloatToUnsigned],
                (true, true) => &[FloatToFloat],
            };
            ops.iter().map(move |&op| Primitive::Convert(op, to))
        });
        let operators =
            unary.iter().copied().map(Primitive::Unary).chain(binary.copied().map(Primitive::Binary));
        operators.chain(conversions).chain([Primitive::Select]).collect()
    }

    fn apply<D: Domain>(self, d: &mut D, [a, b]: [D::Value; 2]) -> D::Value {
        match self {
            Primitive::Unary(op) => d.unary(op, a),
            Primitive::Binary(op) => d.binary(op, a, b),
            Primitive::Convert(op, to) => d.convert(op, a, to),
            Primitive::Select => {
                let same = d.binary(Binary::Eq, a, b);
                d.select(same, a, b)
            }
        }
    }

    /// A float that is out of an integer's range converts to anything.
    fn is_specified(self, a: Value) -> bool {
        let (op, to) = match self {
            Primitive::Convert(Convert::FloatToSigned, to) => (ConvOp::FToS, to),
            Primitive::Convert(Convert::FloatToUnsigned, to) => (ConvOp::FToU, to),
            _ => return true,
        };
        op.meaning(&mut Concrete, a, to).defined.is_true()
    }

    /// Every combination of boundary values, and some random ones.
    fn operands(self, ty: Ty, runner: &mut TestRunner) -> Vec<[Value; 2]> {
        let edges = boundary_values(ty);
        let seconds =
            if let Primitive::Binary(_) | Primitive::Select = self { &edges[..] } else { &edges[..1] };
        let pairs = edges.iter().flat_map(|&a| seconds.iter().map(move |&b| [a, b]));
        let value = || {
            (any::<u128>(), 0..ty.bits(), any::<bool>()).prop_map(move |(bits, shift, small)| {
                let number = Value::new(ty, bits).signed() >> shift;
                if small && ty.is_float() {
                    Value::float(ty, number as f64 / 7.0)
                } else {
                    Value::int(ty, number)
                }
            })
        };
        let random = prop::collection::vec([value(), value()], 24).new_tree(runner).unwrap().current();
        pairs.chain(random).filter(|&[a, _]| self.is_specified(a)).collect()
    }

    /// Whether the symbolic result on `operands` is the concrete result on `values`.
    fn agrees(self, terms: &mut Terms, operands: [Term; 2], values: [Value; 2]) -> Term {
        let (symbolic, concrete) =
            (self.apply(terms, operands), terms.constant(self.apply(&mut Concrete, values)));
        terms.binary(Binary::Eq, symbolic, concrete)
    }
}

fn types() -> impl Iterator<Item = Ty> {
    [Ty::Bool].into_iter().chain(Ty::INTEGERS).chain(Ty::FLOATS)
}

/// Z3 computes on constants with its rewriter.
#[test]
fn the_exact_encoding_gives_the_concrete_results_on_constants() {
    let mut runner = TestRunner::deterministic();
    for (ty, op) in types().flat_map(|ty| Primitive::all(ty).into_iter().map(move |op| (ty, op))) {
        let agree = |cases: &[[Value; 2]]| {
            let mut terms = Terms::default();
            let all = cases.iter().fold(terms.bool(true), |all, &values| {
                let operands = values.map(|value| terms.constant(value));
                let agrees = op.agrees(&mut terms, operands, values);
                terms.and(all, agrees)
            });
            let wrong = terms.not(all);
            Query::new(terms, wrong).solve_as(&[Encoding::Exact], Effort::THOROUGH) == Answer::Never
        };
        let cases = op.operands(ty, &mut runner);
        assert!(
            cases.chunks(32).all(agree),
            "{op:?} at {ty}: {:?}",
            cases.iter().find(|&&case| !agree(&[case]))
        );
    }
}

/// Variables, and the condition that they have one of these pairs of values and `claim` holds of that pair.
fn one_of(cases: &[[Value; 2]], claim: impl Fn(&mut Terms, [Term; 2], [Value; 2]) -> Term) -> Query {
    let mut terms = Terms::default();
    let variables = cases[0].map(|value| terms.variable(value.ty()));
    let goal = cases.iter().fold(terms.bool(false), |any, &values| {
        let mut this = claim(&mut terms, variables, values);
        for (variable, value) in variables.into_iter().zip(values) {
            let value = terms.constant(value);
            let equal = terms.binary(Binary::Eq, variable, value);
            this = terms.and(this, equal);
        }
        terms.or(any, this)
    });
    Query::new(terms, goal)
}

/// On variables Z3 builds circuits instead, which is other code, and what proofs rest on.
#[test]
fn the_exact_encoding_gives_the_concrete_results_on_variables() {
    let mut runner = TestRunner::deterministic();
    for ty in types() {
        for op in Primitive::all(ty) {
            let is_binary = matches!(op, Primitive::Binary(_) | Primitive::Select);
            if is_binary && ty.bits() > 16 {
                continue;
            }
            let cases: Vec<[Value; 2]> =
                op.operands(ty, &mut runner).into_iter().step_by(if is_binary { 7 } else { 1 }).collect();
            let wrong = |cases: &[[Value; 2]]| {
                one_of(cases, |terms, variables, values| {
                    let agrees = op.agrees(terms, variables, values);
                    terms.not(agrees)
                })
                .solve_as(&[Encoding::Exact], Effort::THOROUGH)
            };
            assert_eq!(wrong(&cases), Answer::Never, "{op:?} at {ty}");
        }
    }
}

/// An encoding that excluded a true result could prove a false claim. Both operands are free, or one is a
/// constant, for which shifts and masks have encodings of their own.
#[test]
fn the_integer_encoding_admits_the_concrete_results() {
    let mut runner = TestRunner::deterministic();
    for ty in [Ty::Bool, Ty::I8, Ty::I128] {
        let on_integers = |op: &Primitive| !matches!(op, Primitive::Convert(_, to) if to.is_float());
        for op in Primitive::all(ty).into_iter().filter(on_integers) {
            let cases = op.operands(ty, &mut runner);
            // The ways take turns. Boundary pairs come in rows of 15, so each value meets each way.
            for way in 0..4 {
                let share: Vec<[Value; 2]> = cases.iter().copied().skip(way).step_by(4).collect();
                let admitted = |cases: &[[Value; 2]]| {
                    let query = all_of(op, cases, way & 1 == 1, way & 2 == 2);
                    matches!(query.solve_as(&[Encoding::Integers], Effort::THOROUGH), Answer::Found(_))
                };
                let failure = || share.iter().find(|&&case| !admitted(&[case]));
                assert!(share.chunks(8).all(admitted), "{op:?} at {ty}: {:?}", failure());
            }
        }
    }
}

/// The claim that `op` gives the concrete result in every case, each with variables of its own.
fn all_of(op: Primitive, cases: &[[Value; 2]], unsigned: bool, constant: bool) -> Query {
    let mut terms = Terms::default();
    let mut facts: Vec<Term> = Vec::new();
    if unsigned {
        // An unsigned division makes the encoding hold every term as unsigned.
        let one = terms.int(Ty::I8, 1);
        let quotient = terms.binary(Binary::UDiv, one, one);
        facts.push(terms.binary(Binary::Eq, quotient, one));
    }
    for &values in cases {
        let mut operands = values.map(|value| terms.constant(value));
        for operand in &mut operands[..if constant { 1 } else { 2 }] {
            let variable = terms.variable(values[0].ty());
            facts.push(terms.binary(Binary::Eq, variable, *operand));
            *operand = variable;
        }
        facts.push(op.agrees(&mut terms, operands, values));
    }
    let goal = facts.into_iter().reduce(|a, b| terms.and(a, b)).unwrap();
    Query::new(terms, goal)
}

#[test]
fn unknown_functions_commute_only_if_their_operators_do() {
    for (ty, op, commutes) in [
        (Ty::I128, Binary::Mul, true),
        (Ty::F64, Binary::FAdd, true),
        (Ty::I128, Binary::SDiv, false),
        (Ty::I64, Binary::URem, false),
        (Ty::F64, Binary::FSub, false),
        (Ty::F64, Binary::FDiv, false),
    ] {
        let mut terms = Terms::default();
        let (a, b) = (terms.variable(ty), terms.variable(ty));
        let (forth, back) = (terms.binary(op, a, b), terms.binary(op, b, a));
        let same = terms.binary(Binary::Eq, forth, back);
        let differ = terms.not(same);
        let answer = Query::new(terms, differ).solve_as(&[Encoding::Abstract], Effort::THOROUGH);
        assert_eq!(answer == Answer::Never, commutes, "{op:?}");
    }
}
