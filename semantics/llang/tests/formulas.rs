//! A formula's denotation, which the prover uses, agrees with the evaluator.

use bigstep_kernel::domain::Concrete;
use bigstep_kernel::{Choices, Formulas, Ty, Value, Variable};
use bigstep_llang::readings::Overflow;
use bigstep_llang::{INFO, Llang};

fn boundaries(ty: Ty) -> Vec<Value> {
    if ty.is_float() {
        [f64::NAN, f64::NEG_INFINITY, -2.5, -0.0, 0.5, 127.5, 1e30].map(|it| Value::float(ty, it)).into()
    } else {
        [ty.signed_min(), -1, 0, 1, 2, 7, ty.signed_max()].map(|it| Value::int(ty, it)).into()
    }
}

#[test]
fn every_operator_denotes_what_it_evaluates_to() {
    for choices in [Choices::new(INFO), Choices::new(INFO).with(Overflow::Undefined)] {
        let cases = Llang::operator_cases(&choices);
        for wanted in [
            "is nan (x)",
            "x * (y, z, w)",
            "int8 (*UNCHECKED* (x))",
            "int128 (round (x))",
            "flt16 (x)",
            "x BUT NOT y",
        ] {
            assert!(cases.iter().any(|case| case.expression == wanted), "{wanted}");
        }
        for case in cases {
            let formula = Llang::formula(&case.variables, &case.expression, &choices).unwrap();
            let samples: Vec<Vec<Value>> =
                Llang::variable_types(&formula).into_iter().map(boundaries).collect();
            for number in 0..7usize.pow(samples.len().min(3) as u32) {
                let values: Vec<Value> =
                    samples.iter().zip([1, 7, 49, 1]).map(|(all, unit)| all[number / unit % 7]).collect();
                let denoted = Llang::denote(&formula, &mut Concrete, &values).get();
                assert_eq!(
                    denoted,
                    Llang::replay(&formula, &values).ok(),
                    "{} at {values:?}",
                    case.expression
                );
            }
        }
    }
}

#[test]
fn a_formula_takes_the_first_type_that_fits() {
    let variables =
        [("a", "int8"), ("b", "int32")].map(|(name, ty)| Variable { name: name.into(), ty: ty.into() });
    let checked = |text: &str| Llang::formula(&variables, text, &Choices::new(INFO));
    for (text, ty) in
        [("a + 1", "int8"), ("a + b", "int32"), ("b", "int32"), ("a < b", "bool"), ("flt ( a + b )", "flt64")]
    {
        assert_eq!(Llang::result_type(&checked(text).unwrap()), ty, "{text}");
    }
    assert_eq!(checked("std trace mask register").unwrap_err().outcome().name(), "limit");
}
