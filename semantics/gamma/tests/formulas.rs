//! The operators, held to Rust's arithmetic, to the prover's reading of them and to the record of readings.

use bigstep_gamma::readings::Representation;
use bigstep_gamma::syntax::{BinaryOp, Expr, UnaryOp};
use bigstep_gamma::types::Scalar;
use bigstep_gamma::{Gamma, operators, print_expression, step};
use bigstep_kernel::domain::Concrete;
use bigstep_kernel::{Choices, Consulting, Eval, Formulas, Reading, Semantics, Span, Ty, Value};
use quickcheck::{Gen, QuickCheck};

const N1: Scalar = Scalar::Natural(Ty::I8);
const Z1: Scalar = Scalar::Relative(Ty::I8);

fn defaults() -> Choices {
    Choices::new(Gamma::INFO)
}

fn binary(choices: Choices, op: BinaryOp, scalar: Scalar, a: i128, b: i128) -> Option<Value> {
    let operands = (Value::int(scalar.ty(), a), Value::int(scalar.ty(), b));
    operators::binary(&mut Concrete, op, scalar, operands, &choices).get()
}

/// The text's rule on mathematical integers, for a type of one cell.
fn mathematically(op: BinaryOp, scalar: Scalar, a: i128, b: i128) -> Option<i128> {
    let from_cell = |bits: u8| if scalar == Z1 { i128::from(bits as i8) } else { bits.into() };
    let exact = match op {
        BinaryOp::Add => a + b,
        BinaryOp::Subtract => a - b,
        BinaryOp::Multiply => a * b,
        BinaryOp::Divide => a.checked_div(b)?,
        BinaryOp::Remainder => a.checked_rem(b)?,
        BinaryOp::Shift if b.abs() >= 8 => return None,
        BinaryOp::Shift if b < 0 => a / 2i128.pow(-b as u32),
        BinaryOp::Shift => a * 2i128.pow(b as u32),
        BinaryOp::Rotate if b < 0 => from_cell((a as u8).rotate_right(-b as u32)),
        BinaryOp::Rotate => from_cell((a as u8).rotate_left(b as u32)),
        BinaryOp::BitXor => a ^ b,
        BinaryOp::BitAnd => a & b,
        BinaryOp::BitOr => a | b,
        _ => from_cell(!(a | b) as u8),
    };
    range(scalar).contains(&exact).then_some(exact)
}

fn range(scalar: Scalar) -> std::ops::RangeInclusive<i128> {
    if scalar == Z1 { -127..=127 } else { 0..=255 }
}

#[test]
fn all_arithmetic_in_one_cell_is_mathematical() {
    for op in BinaryOp::ALL.into_iter().filter(|op| !op.is_comparison() && !op.is_logical()) {
        for scalar in [N1, Z1] {
            for (a, b) in range(scalar).flat_map(|a| range(scalar).map(move |b| (a, b))) {
                let expected = mathematically(op, scalar, a, b).map(|exact| Value::int(Ty::I8, exact));
                assert_eq!(binary(defaults(), op, scalar, a, b), expected, "{a} {} {b}", op.symbol());
            }
        }
    }
}

#[test]
fn each_representation_has_its_textbook_bits() {
    for &representation in Representation::OPTIONS {
        let choices = defaults().with(representation);
        for number in range(Z1) {
            let size = number.unsigned_abs() as u8;
            let bits = match representation {
                _ if number >= 0 => size,
                Representation::TwosComplement => !size + 1,
                Representation::OnesComplement => !size,
                Representation::SignMagnitude => 0x80 | size,
            };
            let (value, bits) = (Value::int(Ty::I8, number), Value::new(Ty::I8, bits.into()));
            assert_eq!(operators::encode(&mut Concrete, Z1, value, &choices), bits);
            assert_eq!(operators::from_bits(&mut Concrete, Z1, bits, &choices).get(), Some(value));
        }
    }
}

#[test]
fn the_widest_arithmetic_is_checked_arithmetic() {
    fn agrees(a: i128, b: i128, shift: u8) -> bool {
        let (a, b) = (a.max(-i128::MAX), (b >> (shift % 128)).max(-i128::MAX));
        let (x, y) = (a as u128, b as u128 >> (shift % 128));
        let ops = [BinaryOp::Add, BinaryOp::Subtract, BinaryOp::Multiply, BinaryOp::Divide];
        let signed = [a.checked_add(b), a.checked_sub(b), a.checked_mul(b), a.checked_div(b)];
        let natural = [x.checked_add(y), x.checked_sub(y), x.checked_mul(y), x.checked_div(y)];
        let result = |op, scalar, a, b| binary(defaults(), op, scalar, a, b);
        ops.map(|op| result(op, Scalar::Relative(Ty::I128), a, b).map(Value::signed))
            == signed.map(|n| n.filter(|n| *n != i128::MIN))
            && ops.map(|op| result(op, Scalar::Natural(Ty::I128), a, y as i128).map(Value::bits)) == natural
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(2000).quickcheck(agrees as fn(_, _, _) -> _);
}

fn samples(scalar: Scalar) -> Vec<Value> {
    let ty = scalar.ty();
    let values: Vec<Value> = match scalar {
        Scalar::Float(_) => [0.0, -0.0, 6e-8, 0.1, -2.5, 127.9, -128.0, 65504.0, 3e38, 1e-300, 1e300]
            .map(|x| Value::float(ty, x))
            .into(),
        _ => [0, 1, 2, 7, -1, -3, 128, ty.signed_max(), -ty.signed_max(), ty.signed_min()]
            .map(|n| Value::int(ty, n))
            .into(),
    };
    values.into_iter().filter(|&value| operators::is_value(&mut Concrete, scalar, value).is_true()).collect()
}

fn scalars() -> impl Iterator<Item = Scalar> {
    Scalar::NUMBERS.into_iter().chain([Scalar::Bool])
}

#[test]
fn a_conversion_between_integers_keeps_the_number_or_is_undefined() {
    for (from, to) in scalars().flat_map(|from| scalars().map(move |to| (from, to))) {
        for value in samples(from).into_iter().filter(|_| from.is_fixed() && to.is_fixed()) {
            let number = step::show(from, value);
            let size: u128 = number.trim_start_matches('-').parse().unwrap();
            let fits = size <= to.largest() && (to.is_relative() || !number.starts_with('-'));
            let converted = operators::convert(&mut Concrete, from, to, value, &defaults()).get();
            assert_eq!(converted.map(|value| step::show(to, value)), fits.then_some(number), "to {to:?}");
        }
    }
}

#[test]
fn a_spelt_literal_evaluates_to_its_value() {
    let strict = Choices::profile(Gamma::INFO, "spec").unwrap();
    for scalar in scalars() {
        for value in samples(scalar) {
            let literal = print_expression(&Expr::literal(scalar, value, &strict));
            let formula = Gamma::formula(&[], &format!("({literal}) :: {}", scalar.name()), &strict).unwrap();
            assert_eq!(Gamma::replay(&formula, &[]), Ok(value), "{literal}");
        }
    }
}

/// Each option of each reading that sections 2.2.4 and 3.3.4 leave open, with the reading's index.
fn operator_options() -> Vec<(usize, Choices)> {
    let readings = Gamma::INFO.readings.iter().enumerate();
    let bearing = readings
        .filter(|(_, reading)| ["2.2.4", "3.3.4"].iter().any(|start| reading.section.starts_with(start)));
    bearing
        .flat_map(|(index, reading)| {
            (1..reading.options.len()).map(move |option| (index, defaults().with_index(index, option)))
        })
        .collect()
}

#[test]
fn an_operator_consults_every_reading_that_changes_its_result() {
    let options = operator_options();
    let check = |name: &dyn Fn() -> String, step: &dyn Fn(&Consulting) -> Eval<Value>| {
        let run = |choices: Choices| {
            let readings = Consulting::new(choices);
            (step(&readings).map_err(|stop| stop.outcome().name()), readings.consulted())
        };
        let (usual, consulted) = run(defaults());
        for &(index, choices) in &options {
            let (other, also) = run(choices);
            assert!(
                other == usual || consulted.contains(index) && also.contains(index),
                "{} under {}",
                name(),
                Gamma::INFO.readings[index].id
            );
        }
    };
    let span = Span::default();
    for (scalar, a) in scalars().flat_map(|scalar| samples(scalar).into_iter().map(move |a| (scalar, a))) {
        for op in UnaryOp::ALL.into_iter().filter(|op| op.accepts(scalar)) {
            check(&|| format!("{op:?} {a:?}"), &|readings| step::unary(readings, op, scalar, a, span));
        }
        for to in scalars().filter(|&to| operators::converts(scalar, to)) {
            check(&|| format!("{a:?} to {to:?}"), &|readings| step::convert(readings, scalar, to, a, span));
        }
        for op in BinaryOp::ALL.into_iter().filter(|op| op.accepts(scalar)) {
            for b in samples(scalar) {
                check(&|| format!("{a:?} {op:?} {b:?}"), &|readings| {
                    step::binary(readings, op, scalar, (a, b), span)
                });
            }
        }
    }
}

#[test]
fn denotation_is_evaluation() {
    for choices in [defaults(), Choices::profile(Gamma::INFO, "spec").unwrap()] {
        for case in Gamma::operator_cases(&choices) {
            let formula = Gamma::formula(&case.variables, &case.expression, &choices).unwrap();
            let of_type =
                |ty: Ty| samples(if ty.is_float() { Scalar::Float(ty) } else { Scalar::Natural(ty) });
            let columns: Vec<Vec<Value>> = Gamma::variable_types(&formula).into_iter().map(of_type).collect();
            for row in 0..columns[0].len().pow(2) {
                let pick = |(at, column): (usize, &Vec<Value>)| {
                    column[row / column.len().pow(at as u32 % 2) % column.len()]
                };
                let arguments: Vec<Value> = columns.iter().enumerate().map(pick).collect();
                if Gamma::admits(&formula, &mut Concrete, &arguments).is_true() {
                    let denoted = Gamma::denote(&formula, &mut Concrete, &arguments).get();
                    assert_eq!(
                        denoted,
                        Gamma::replay(&formula, &arguments).ok(),
                        "{case:?} at {arguments:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_formula_skips_what_the_evaluator_skips() {
    for (text, expected) in [
        ("false && 1 / 0 == 1", Some(false)),
        ("true ! 1 / 0 == 1", Some(false)),
        ("true && 1 / 0 == 1", None),
    ] {
        let formula = Gamma::formula(&[], text, &defaults()).unwrap();
        assert_eq!(Gamma::denote(&formula, &mut Concrete, &[]).get(), expected.map(Value::bool), "{text}");
    }
}
