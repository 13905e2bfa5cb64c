//! A program that computes one formula from its input.

use std::fmt::Write;

use bigstep_gamma::readings::FloatOutput;
use bigstep_gamma::types::Scalar;
use bigstep_gamma::{Formula, Gamma};
use bigstep_gen::Generated;
use bigstep_kernel::{Choices, Formulas, OperatorCase, Value};

pub(crate) fn program(case: &OperatorCase, values: &[Value], choices: &Choices) -> Option<Generated> {
    let formula = Gamma::formula(&case.variables, &case.expression, choices).ok()?;
    // Our own names are longer than any in the formula.
    let longest = case.variables.iter().map(|it| it.name.len() + it.ty.len()).max().unwrap_or(0);
    let own = "_".repeat(longest.min(24));
    let (mut top, mut body, mut input) = (String::new(), String::new(), String::new());
    let mut named: Vec<&str> = Vec::new();
    for (index, (variable, &value)) in case.variables.iter().zip(values).enumerate() {
        let (name, ty) = (&variable.name, variable.ty.trim());
        let datum = formula.program.datum(*formula.program.statics.get(index)?);
        let (initial, words) = match formula.program.types.scalar(datum.ty.id)? {
            Scalar::Float(_) => (format!("float{own}() :: {ty}"), float_words(value.to_f64())?),
            Scalar::Enumeration(..) => {
                let position = named.iter().position(|known| *known == ty).unwrap_or(named.len());
                if position == named.len() {
                    named.push(ty);
                    writeln!(top, "type listed{own}{position} :: {ty}").ok()?;
                }
                let [first, chosen] =
                    [Value::new(value.ty(), 0), value].map(|it| Gamma::show(&formula, Some(index), it));
                (
                    format!("((read() :: bool) ? {chosen} : {first}) :: listed{own}{position}"),
                    "true".to_owned(),
                )
            }
            _ => (format!("read() :: {ty}"), Gamma::show(&formula, Some(index), value)),
        };
        writeln!(body, "  data {name} = {initial}").and(writeln!(input, "{words}")).ok()?;
    }
    if values.iter().any(|value| value.ty().is_float()) {
        top += &READ_FLOAT.replace("NAME", &format!("float{own}"));
    }
    let result = format!("result{own}");
    let report = report(&formula, &result)?;
    let text = format!("{top}code main()\n{body}  data {result} = {}\n{report}end\n", case.expression);
    Some(Generated { text, input: input.into_bytes() })
}

/// `read` takes too few digits for every float, so one is built from whole numbers by exact steps.
const READ_FLOAT: &str = "\
code NAME() :: d8
  data negative = read() :: bool, size = (read() :: n8) :: d8, scale = read() :: z4
  while (scale > 0x0)
    size *= 2
    scale -= 1
  end
  while (scale < 0x0)
    size *= 5e-1
    scale += 1
  end
  return (negative ? -size : size)
end
";

/// The sign, the significand and the exponent.
fn float_words(number: f64) -> Option<String> {
    let bits = number.abs().to_bits();
    let (field, fraction) = ((bits >> 52) as i32, bits & ((1 << 52) - 1));
    let (significand, exponent) =
        if field == 0 { (fraction, -1074) } else { (fraction | 1 << 52, field - 1075) };
    let exponent = if significand == 0 { 0 } else { exponent };
    number.is_finite().then(|| format!("{} {significand} {exponent}", number.is_sign_negative()))
}

fn report(formula: &Formula, result: &str) -> Option<String> {
    Some(match formula.program.types.scalar(formula.expr.ty)? {
        Scalar::Enumeration(ty, count) => {
            let name = |position: u32| Gamma::show(formula, None, Value::new(ty, position.into()));
            (0..count).map(|position| format!("  print({result} == {})\n", name(position))).collect()
        }
        // Six decimals show all of a float once doubling has made it a whole number.
        Scalar::Float(_) if formula.choices.get::<FloatOutput>() == FloatOutput::Six => "  \
  data R_wide = R :: d8, R_steps = 1 :: z4
  while (R_wide >< 0x0 && R_wide < 1.1e16 && R_wide > -1.1e16)
    R_wide *= 2
    R_steps += 1
  end
  print(R_wide)
  print(R_steps)
"
        .replace('R', result),
        _ => format!("  print({result})\n"),
    })
}
