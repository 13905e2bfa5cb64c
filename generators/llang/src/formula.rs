//! A program that computes one formula from its input.

use bigstep_gen::{Config, Generated};
use bigstep_kernel::{Choices, Formulas, OperatorCase, Value};
use bigstep_llang::Llang;

use crate::dialect::Dialect;
use crate::features::Feature;

/// Each variable is read byte by byte into a field that overlays it, so any bits can be given.
pub(crate) fn program(case: &OperatorCase, values: &[Value], choices: &Choices) -> Option<Generated> {
    let formula = Llang::formula(&case.variables, &case.expression, choices).ok()?;
    if Dialect(Config::new(*choices, 0)).lacks().has(Feature::Input) {
        return None;
    }
    let mut lines = vec![
        "std trace mask register = 1".to_owned(),
        "out-of-line function uns8 r = input byte (): *DEFERRED* \"getchar\"".to_owned(),
    ];
    let (mut input, mut declarations) = (Vec::new(), Vec::new());
    for (index, (variable, value)) in case.variables.iter().zip(values).enumerate() {
        let (ty, size) = (&variable.ty, value.ty().bytes() as usize);
        input.extend(&value.bits().to_le_bytes()[..size]);
        lines.push(format!("type input {index} box:\n    {ty} value\n    *OFFSET* 0\n    uns8 raw[{size}]"));
        lines.push(format!("input {index} box given {index} bytes:"));
        lines.extend((0..size).map(|at| format!("    given {index} bytes.raw[{at}] = input byte ()")));
        declarations.push(format!("{ty} {} = given {index} bytes.value", variable.name));
    }
    lines.append(&mut declarations);
    lines.push(format!("{} formula result = {}", Llang::result_type(&formula), case.expression.trim()));
    lines.push("trace 0, \"result\", formula result\n".to_owned());
    Some(Generated { text: lines.join("\n"), input })
}
