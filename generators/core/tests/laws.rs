//! Ranges hold what the machine computes, and rewrites are defined.

use arbitrary::Unstructured;
use bigstep_gen::{
    Comparison, Dice, Facts, Fit, FloatOp, FloatRange, Int, IntOp, IntType, Overflow, Policy, Range,
    Rounding, entropy,
};
use bigstep_kernel::Ty;
use bigstep_kernel::domain::{Binary, Concrete, Domain};

fn each_seed(count: u64, mut law: impl FnMut(&mut Dice)) {
    (0..count).for_each(|seed| law(&mut Dice::new(&mut Unstructured::new(&entropy(seed, 0)[..512]))));
}

fn operators() -> impl Iterator<Item = IntOp> + Clone {
    IntOp::ARITHMETIC.into_iter().chain(IntOp::BITWISE)
}

fn policy(dice: &mut Dice) -> Policy {
    let ty = dice.one_of([IntType::signed, IntType::unsigned, IntType::symmetric])(dice.one_of(Ty::INTEGERS));
    let rounding = dice.one_of([Rounding::Truncate, Rounding::Floor, Rounding::Euclid, Rounding::Unsettled]);
    Policy {
        overflow: dice.one_of([Overflow::Wraps, Overflow::Forbidden]),
        shift_overflow: dice.one_of([Overflow::Wraps, Overflow::Forbidden]),
        quotient: rounding,
        remainder: rounding,
        shifts_negatives: dice.flip(),
        ..Policy::new(ty, operators())
    }
}

/// A range of the type, and a number in it.
fn operand(dice: &mut Dice, policy: &Policy) -> (Range, Int) {
    let range = Range::new(dice.boundary(policy.ty.values), dice.boundary(policy.ty.values));
    let number = dice.boundary(range);
    assert!(range.contains(number) && range.within(policy.ty.values));
    (if dice.chance(30) { Range::exactly(number) } else { range }, number)
}

fn compute(policy: &Policy, op: IntOp, a: Int, b: Int) -> Option<Int> {
    policy.apply(op, Range::exactly(a), Range::exactly(b)).map(|result| result.exact().unwrap())
}

fn run(policy: &Policy, fit: &Fit, number: Int) -> Int {
    fit.build(number, |a, op, b| compute(policy, op, a, b).unwrap())
}

#[test]
fn exact_results_are_the_machines() {
    each_seed(20_000, |dice| {
        let policy = Policy { quotient: Rounding::Truncate, remainder: Rounding::Truncate, ..policy(dice) };
        let (ty, (_, a), (_, b)) = (policy.ty, operand(dice, &policy), operand(dice, &policy));
        use Binary::*;
        let [div, rem, shr] = if ty.is_signed() { [SDiv, SRem, AShr] } else { [UDiv, URem, LShr] };
        for (op, machine) in operators().zip([Add, Sub, Mul, div, rem, And, Or, Xor, Shl, shr]) {
            if let Some(result) = compute(&policy, op, a, b) {
                let expected = ty.number(Concrete.binary(machine, ty.value(a), ty.value(b)));
                assert_eq!(result, expected, "{a} {op:?} {b} at {ty:?}");
            }
        }
    });
}

#[test]
fn quotients_round_as_named_and_faults_are_refused() {
    let byte = Policy::new(IntType::signed(Ty::I8), operators());
    let divide = |rounding, a: i32, b: i32| {
        let policy = Policy { quotient: rounding, remainder: rounding, ..byte };
        let result = |op| compute(&policy, op, a.into(), b.into()).map(Int::as_i32);
        result(IntOp::Div).zip(result(IntOp::Rem))
    };
    assert_eq!(divide(Rounding::Truncate, -7, 2), Some((-3, -1)));
    assert_eq!(divide(Rounding::Floor, 7, -2), Some((-4, -1)));
    assert_eq!(divide(Rounding::Euclid, -7, -2), Some((4, 1)));
    assert_eq!(divide(Rounding::Unsettled, -7, 2), None);
    assert_eq!(divide(Rounding::Truncate, -128, -1), None);
    assert_eq!(compute(&byte, IntOp::Add, 127.into(), 1.into()), None);
    assert_eq!(compute(&byte, IntOp::Shr, 1.into(), 8.into()), None);
}

#[test]
fn a_plan_is_nearly_always_found_and_holds_for_every_operand() {
    let mut found = 0;
    each_seed(20_000, |dice| {
        let policy = policy(dice);
        let ((left, a), (right, b)) = (operand(dice, &policy), operand(dice, &policy));
        let op = dice.among(operators()).unwrap();
        let Some(plan) = policy.plan(dice, op, left, right) else { return };
        let result = compute(&policy, plan.op, run(&policy, &plan.left, a), run(&policy, &plan.right, b));
        assert!(result.is_some_and(|result| plan.result.contains(result)), "{a}, {b}: {plan:?} {policy:?}");
        assert!(plan.result.within(policy.ty.values));
        found += 1;
    });
    assert!(found > 19_500, "{found}");
}

#[test]
fn a_fit_lands_in_the_wanted_range() {
    let mut found = 0;
    each_seed(20_000, |dice| {
        let policy = policy(dice);
        let ((have, number), want) = (operand(dice, &policy), dice.subrange(policy.ty.values));
        let Some(fit) = policy.fit(dice, have, want) else { return };
        assert!(fit.result.within(want) && fit.result.contains(run(&policy, &fit, number)), "{fit:?}");
        found += 1;
    });
    assert!(found > 19_000, "{found}");
}

#[test]
fn conditions_keep_the_numbers_that_satisfy_them() {
    each_seed(5_000, |dice| {
        let policy = policy(dice);
        let ((left, a), (right, b)) = (operand(dice, &policy), operand(dice, &policy));
        for (comparison, holds) in
            Comparison::ALL.into_iter().zip([a == b, a != b, a < b, a <= b, a > b, a >= b])
        {
            assert_ne!(left.compare(comparison, right), Some(!holds));
            assert!(!holds || left.assuming(comparison, right).is_some_and(|rest| rest.contains(a)));
        }
    });
}

#[test]
fn float_ranges_hold_what_binary32_computes() {
    each_seed(5_000, |dice| {
        let [(left, a), (right, b)] = [(); 2].map(|()| {
            let all = FloatRange::finite(Ty::F32);
            let range = FloatRange::new(Ty::F32, dice.float(all), dice.float(all)).unwrap();
            (range, dice.float(range) as f32)
        });
        for (op, result) in FloatOp::ALL.into_iter().zip([a + b, a - b, a * b, a / b]) {
            assert!(left.apply(op, right).is_none_or(|range| range.contains(result.into())));
        }
    });
}

#[test]
fn facts_follow_branches_loops_and_calls() {
    let mut facts: Facts<Range> = Facts::default();
    let digit = Range::of(0, 9);
    let [x, y, z] = [(); 3].map(|()| facts.declare(digit));
    facts.write(x, Range::exactly(1));
    facts.write(y, Range::exactly(5));
    let before = facts.state();
    facts.write(x, Range::exactly(3));
    facts.write(z, Range::exactly(3));
    facts.join(before);
    assert_eq!((facts.get(x), facts.get(z)), (Some(Range::of(1, 3)), None));

    let function = facts.enter_function();
    assert_eq!(facts.get(y), Some(digit));
    facts.write(y, Range::exactly(2));
    let effects = facts.leave_function(function);

    let region = facts.enter_loop(|slot| slot == x);
    assert_eq!((facts.get(x), facts.get(y)), (Some(digit), Some(Range::exactly(5))));
    assert!(!facts.can_call(&effects));
    facts.leave_loop(region);
    assert!(facts.can_call(&effects));
    facts.call(&effects);
    assert_eq!(facts.get(y), Some(digit));
}
