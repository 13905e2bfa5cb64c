//! The evaluator and the prover's reading of each operator, held to Rust's arithmetic and to each other.

use bigstep_kernel::domain::Concrete;
use bigstep_kernel::{Choices, Formulas, Semantics, Ty, Value, Variable};
use bigstep_tiny::{Tiny, spell};
use quickcheck::{Gen, QuickCheck, Testable};

fn check(property: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 3)).tests(500).quickcheck(property);
}

fn evaluate(expression: &str, ty: &str, arguments: &[Value]) -> Option<Value> {
    let variables = ["x", "y"].map(|name| Variable { name: name.to_owned(), ty: ty.to_owned() });
    Tiny::replay(&Tiny::formula(&variables, expression, &Choices::new(Tiny::INFO)).unwrap(), arguments).ok()
}

fn int(number: i32) -> Value {
    Value::int(Ty::I32, number.into())
}

#[test]
fn int_arithmetic_is_checked_arithmetic() {
    fn agrees(x: i32, y: i32, shift: u8) -> bool {
        let y = y >> (shift % 32);
        let expected =
            [x.checked_add(y), x.checked_sub(y), x.checked_mul(y), x.checked_div(y), x.checked_rem(y)];
        ["x + y", "x - y", "x * y", "x / y", "x % y"].map(|text| evaluate(text, "int", &[int(x), int(y)]))
            == expected.map(|result| result.map(int))
    }
    check(agrees as fn(i32, i32, u8) -> bool);
}

#[test]
fn float_arithmetic_is_finite_binary32() {
    fn agrees(x: u32, y: u32) -> bool {
        let [x, y] = [x, y].map(f32::from_bits);
        ["x + y", "x - y", "x * y", "x / y"].map(|text| evaluate(text, "float", &[x, y].map(Value::f32)))
            == [x + y, x - y, x * y, x / y].map(|result| result.is_finite().then_some(Value::f32(result)))
    }
    check(agrees as fn(u32, u32) -> bool);
}

#[test]
fn a_spelt_value_evaluates_to_itself() {
    fn returns(bits: i32) -> bool {
        let values = [int(bits), Value::new(Ty::F32, bits as u128), Value::bool(bits < 0)];
        values
            .into_iter()
            .all(|value| spell(value).is_none_or(|text| evaluate(&text, "int", &[]) == Some(value)))
    }
    check(returns as fn(i32) -> bool);
}

#[test]
fn denotation_is_evaluation_under_every_option() {
    let samples = |ty: Ty| match ty {
        Ty::Bool => [false, true].map(Value::bool).to_vec(),
        Ty::F32 => [0.0, -0.0, 0.1, -3.0, 1e-45, f32::MAX].map(Value::f32).to_vec(),
        _ => [0, 1, -1, 7, 16_777_217, i32::MIN, i32::MAX].map(int).to_vec(),
    };
    let options = Tiny::INFO.readings.iter().enumerate();
    let options =
        options.flat_map(|(reading, info)| (1..info.options.len()).map(move |option| (reading, option)));
    for choices in options.map(|(reading, option)| Choices::new(Tiny::INFO).with_index(reading, option)) {
        for case in Tiny::operator_cases(&choices) {
            let formula = Tiny::formula(&case.variables, &case.expression, &choices).unwrap();
            let types = Tiny::variable_types(&formula);
            for x in samples(types[0]) {
                for y in samples(types[types.len() - 1]) {
                    let arguments = &[x, y][..types.len()];
                    let denoted = Tiny::denote(&formula, &mut Concrete, arguments).get();
                    let same = |a: Option<Value>, b: Option<Value>| {
                        a.map(|a| a.to_string()) == b.map(|b| b.to_string())
                    };
                    assert!(
                        same(denoted, Tiny::replay(&formula, arguments).ok()),
                        "{} at {x}, {y}",
                        case.expression
                    );
                }
            }
        }
    }
}
