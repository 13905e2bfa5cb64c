//! The folder on whole expressions. The rules themselves are proved in `bigstep-proofs`.

use bigstep_fold::{Change, Operator, Table};
use bigstep_ir::{BinOp, ConvOp, Expr, Local, UnOp};
use bigstep_kernel::domain::{Concrete, Domain, Partial};
use bigstep_kernel::{Ty, Value};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn x(ty: Ty) -> Expr {
    Expr::Local(Local { index: 0, ty })
}

fn folded(mut expr: Expr) -> Expr {
    Table::standard().fold_expression(&mut expr);
    expr
}

#[test]
fn constants_are_evaluated_unless_undefined() {
    let int = |number| Expr::int(Ty::I8, number);
    assert_eq!(folded(int(100).with_int(BinOp::Add, 100)), int(-56));
    assert_eq!(folded(int(-7).with_int(BinOp::SDiv, 2)), int(-3));
    for undefined in [int(100).with_int(BinOp::AddExact, 100), int(1).with_int(BinOp::SDiv, 0)] {
        assert_eq!(folded(undefined.clone()), undefined);
    }
}

#[test]
fn rules_work_together() {
    let sum = Expr::int(Ty::I64, 3).binary(BinOp::Add, x(Ty::I64)).with_int(BinOp::Sub, 3);
    assert_eq!(folded(sum.with_int(BinOp::Mul, 8)), x(Ty::I64).with_int(BinOp::Shl, 3));
    let test = x(Ty::I64).with_int(BinOp::SLt, 5).convert(ConvOp::ZExt, Ty::I8).with_int(BinOp::Eq, 0);
    assert_eq!(folded(test), x(Ty::I64).with_int(BinOp::SGe, 5));
}

#[test]
fn an_address_is_a_change_of_its_own() {
    let (address, plain) = (x(Ty::I64).with_int(BinOp::Add, 0), x(Ty::I64).load(Ty::I8));
    let mut expr = address.clone().load(Ty::I8).with_int(BinOp::Mul, 1);
    let expected = [
        Change { before: address, after: x(Ty::I64) },
        Change { before: plain.clone().with_int(BinOp::Mul, 1), after: plain },
    ];
    assert_eq!(Table::standard().fold_expression(&mut expr), expected);
}

#[test]
fn trees_do_not_grow_exponentially() {
    fn size(expr: &Expr) -> usize {
        1 + expr.operands().map(size).sum::<usize>()
    }
    let chain = (0..60).fold(x(Ty::I64), |expr, _| expr.with_int(BinOp::SDiv, 4));
    assert!(size(&folded(chain)) < 140);
}

#[test]
fn rules_that_loop_still_end() {
    let table = Table::parse("swap: (Add x y) => (Add y x)").unwrap();
    assert_eq!(table.fold_expression(&mut x(Ty::I8).with_int(BinOp::Add, 1)).len(), 1);
}

#[test]
fn malformed_rules_are_refused() {
    for (text, problem) in [
        ("(Add x 0) => x", "has no name"),
        ("a: (Plus x 0) => x", "unknown operator `Plus`"),
        ("a: (Add x) => x", "lacks an operand"),
        ("a: (Add x 0) => y", "does not bind"),
        ("a: (Add x C) => x if (Eq x C)", "other than constants"),
        ("a: (Add x 0.0) => x", "at no type"),
        ("a: (Add x 0) => (Trunc (ZExt x))", "does not settle"),
        ("a: (Mul x y) => (Shl x (Log2 y))", "`Log2`"),
        ("a: ([Add|Sub] x [0|0|0]) => x", "different numbers"),
        ("a: (Add x 0) => x\na: (Sub x 0) => x", "an earlier one"),
    ] {
        let error = Table::parse(text).unwrap_err().to_string();
        assert!(error.contains(problem), "{error}");
    }
}

const TYPES: [Ty; 6] = [Ty::Bool, Ty::I8, Ty::I16, Ty::I64, Ty::I128, Ty::F32];

/// Makes choices from a supply of numbers, and makes the first choice once that has run out.
struct Dice(std::vec::IntoIter<usize>);

impl Dice {
    fn pick<T: Copy>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let items: Vec<T> = items.into_iter().collect();
        items.get(self.0.next().unwrap_or(0) % items.len().max(1)).copied()
    }

    fn value(&mut self, ty: Ty) -> Value {
        match ty {
            Ty::F32 => Value::f32(self.pick([0.0, -0.0, 1.0, -1.0, 2.0, 0.3, f32::INFINITY]).unwrap()),
            _ => {
                Value::int(ty, self.pick([0, 1, -1, 2, 3, 4, -5, ty.signed_min(), ty.signed_max()]).unwrap())
            }
        }
    }

    fn expr(&mut self, ty: Ty, depth: usize) -> Expr {
        let from = self.pick(TYPES).unwrap();
        let kind = self.pick(0..if depth == 0 { 2 } else { 9 }).unwrap();
        let operand = if ty == Ty::Bool { from } else { ty };
        let fits = |op: &BinOp| op.accepts(operand) && op.is_comparison() == (ty == Ty::Bool);
        let binary = self.pick(BinOp::ALL.into_iter().filter(fits));
        let unary = self.pick(UnOp::ALL.into_iter().filter(|op| op.accepts(ty)));
        let convert = self.pick(ConvOp::ALL.into_iter().filter(|op| op.accepts(from, ty)));
        let index = self.pick([0, 1]).unwrap();
        let mut below = |ty| self.expr(ty, depth - 1);
        match (kind, unary, convert, binary) {
            (0, ..) => Expr::Local(Local { index, ty }),
            (2, Some(op), ..) => below(ty).unary(op),
            (3, _, Some(op), _) => below(from).convert(op, ty),
            (4, ..) => below(Ty::Bool).select(below(ty), below(ty)),
            (2.., .., Some(op)) => below(operand).binary(op, below(operand)),
            _ => Expr::Const(self.value(ty)),
        }
    }
}

/// Also checks that the expression is well-typed.
fn evaluate(expr: &Expr, locals: &[[Value; 2]]) -> Partial<Value> {
    match expr {
        Expr::Const(value) => return Concrete.total(*value),
        Expr::Local(local) => {
            let pair = locals.iter().find(|pair| pair[0].ty() == local.ty).unwrap();
            return Concrete.total(pair[local.index as usize]);
        }
        Expr::Binary(op, a, b) => assert!(op.accepts(a.ty()) && a.ty() == b.ty(), "{expr:?}"),
        Expr::Convert(op, to, a) => assert!(op.accepts(a.ty(), *to), "{expr:?}"),
        _ => {}
    }
    let operand = |_: &mut Concrete, n| evaluate(expr.operands().nth(n).unwrap(), locals);
    Operator::of(expr).unwrap().meaning(&mut Concrete, expr.ty(), operand)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 10_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn folding_keeps_the_value_and_leaves_nothing_to_fold(numbers in prop::collection::vec(0..720_720usize, 200)) {
        let mut dice = Dice(numbers.into_iter());
        let locals = TYPES.map(|ty| [dice.value(ty), dice.value(ty)]);
        let ty = dice.pick(TYPES).unwrap();
        let before = dice.expr(ty, 3);
        let mut after = folded(before.clone());
        let result = evaluate(&after, &locals).get();
        if let Some(expected) = evaluate(&before, &locals).get() {
            let same = |value: Value| value.ty() == ty && value.to_string() == expected.to_string();
            prop_assert!(result.is_some_and(same), "{before:?} became {after:?}");
        }
        prop_assert_eq!(Table::standard().fold_expression(&mut after), []);
    }
}
