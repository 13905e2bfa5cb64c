//! A worksheet's formulas are defined on every row of its input, and courses are what a loop runs through.

use arbitrary::Unstructured;
use bigstep_gen::{
    Comparison, Dice, Int, IntOp, IntType, Overflow, Palette, Policy, Range, Techniques, Term, Worksheet,
    entropy,
};
use bigstep_kernel::Ty;

fn dice(seed: u64) -> Dice {
    Dice::new(&mut Unstructured::new(&entropy(seed, 0)))
}

/// A term's value by Rust's own checked arithmetic at `i16`, if it has one.
fn checked(row: &[i16], term: Term<Option<i16>>) -> Option<i16> {
    match term {
        Term::Column(position) => Some(row[position]),
        Term::Constant(number) => i16::try_from(number).ok(),
        Term::Negate(a) => a?.checked_neg(),
        Term::Binary(IntOp::Add, a, b) => a?.checked_add(b?),
        Term::Binary(IntOp::Sub, a, b) => a?.checked_sub(b?),
        Term::Binary(IntOp::Mul, a, b) => a?.checked_mul(b?),
        Term::Binary(IntOp::Div, a, b) => a?.checked_div(b?),
        Term::Binary(IntOp::Rem, a, b) => a?.checked_rem(b?),
        Term::Compare(Comparison::Lt, a, b) => Some(i16::from(a? < b?)),
        Term::Select(condition, a, b) => {
            if condition? == 1 {
                a
            } else {
                b
            }
        }
        other => panic!("{other:?} is not in the palette"),
    }
}

#[test]
fn every_formula_is_defined_on_every_row() {
    let policy =
        Policy { overflow: Overflow::Forbidden, ..Policy::new(IntType::signed(Ty::I16), IntOp::ARITHMETIC) };
    let palette = Palette { negates: true, selects: true, ..Palette::new(policy, vec![Comparison::Lt]) };
    let mut values = 0;
    for seed in 0..100 {
        let sheet = Worksheet::new(&mut dice(seed), &palette, Techniques::default(), 8).unwrap();
        let mut input = String::new();
        sheet.write_input(&mut input);
        let numbers: Vec<i16> = input.lines().map(|line| line.parse().unwrap()).collect();
        assert_eq!(numbers.len(), sheet.rows() * sheet.columns().count());
        for row in numbers.chunks(sheet.columns().count()) {
            for formula in 0..sheet.formulas() {
                let value =
                    sheet.write(formula, |_, term| Some(checked(row, term.try_map(|it| Some(it.1))?)));
                assert!(value.unwrap().1.is_some(), "formula {formula} of seed {seed} on {row:?}");
                values += 1;
            }
        }
    }
    assert!(values > 100 * 6 * 6, "only {values} values");
}

#[test]
fn a_course_is_what_a_counter_runs_through() {
    let (values, mut dice) = (Range::of(-1000, 1000), dice(1));
    for trips in (0..10).cycle().take(200) {
        let step = dice.stride();
        let course = dice.course(values, step, trips).unwrap();
        let counter = |trip: u64| course.start.exact().unwrap() + step * Int::from(trip);
        assert!((0..trips).all(|trip| course.inside().contains(counter(trip))));
        assert!(
            (0..=trips).all(|trip| course.tested().contains(counter(trip)) && values.contains(counter(trip)))
        );
        assert_eq!((course.trips(), course.after()), (trips, Range::exactly(counter(trips))));
    }
}
