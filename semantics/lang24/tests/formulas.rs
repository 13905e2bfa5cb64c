//! A formula's denotation, which the prover uses, agrees with the evaluator.

use bigstep_kernel::domain::Concrete;
use bigstep_kernel::{Choices, Formulas, Semantics, Ty, Value, Variable};
use bigstep_lang24::Lang24;

const BOUNDARIES: [i64; 12] = [i64::MIN, -257, -7, -1, 0, 1, 2, 127, 128, 255, 256, i64::MAX];

fn variable(name: &str, ty: &str) -> Variable {
    Variable { name: name.to_owned(), ty: ty.to_owned() }
}

#[test]
fn every_operator_denotes_what_it_evaluates_to_under_every_option() {
    let options = Lang24::INFO.readings.iter().enumerate().flat_map(|(index, reading)| {
        (1..reading.options.len()).map(move |option| Choices::new(Lang24::INFO).with_index(index, option))
    });
    for choices in options {
        for case in Lang24::operator_cases(&choices) {
            let formula = Lang24::formula(&case.variables, &case.expression, &choices).unwrap();
            let types: Vec<Ty> = Lang24::variable_types(&formula);
            for pair in BOUNDARIES.iter().flat_map(|&a| BOUNDARIES.map(|b| [a, b])) {
                let values: Vec<Value> =
                    types.iter().zip(pair).map(|(&ty, number)| Value::int(ty, number.into())).collect();
                if Lang24::admits(&formula, &mut Concrete, &values).is_true() {
                    let denoted = Lang24::denote(&formula, &mut Concrete, &values).get();
                    assert_eq!(
                        denoted,
                        Lang24::replay(&formula, &values).ok(),
                        "{} at {pair:?}",
                        case.expression
                    );
                }
            }
        }
    }
}

#[test]
fn an_undefined_operand_spoils_the_whole_formula() {
    let formula =
        Lang24::formula(&[variable("x", "int")], "true or 1 / x == 0", &Choices::new(Lang24::INFO)).unwrap();
    let at = |x: i128| Lang24::denote(&formula, &mut Concrete, &[Value::int(Ty::I64, x)]).get();
    assert_eq!((at(0), at(1)), (None, Some(Value::bool(true))));
}

#[test]
fn memory_and_aggregates_are_refused() {
    for (name, ty, expression) in [
        ("x", "int", "^x"),
        ("x", "^int", "x^"),
        ("x", "int", "none"),
        ("x", "[2]int", "1"),
        ("x", "float", "1"),
        ("if", "int", "1"),
    ] {
        let stop =
            Lang24::formula(&[variable(name, ty)], expression, &Choices::new(Lang24::INFO)).unwrap_err();
        assert_eq!(stop.outcome().diagnostic().unwrap().rule.id, "formula", "{name}: {ty} in {expression}");
    }
}
