//! The program that computes one formula from its input.

use bigstep_gen::Generated;
use bigstep_kernel::{Choices, Formulas, OperatorCase, Value};
use bigstep_lang24::Lang24;

pub(crate) fn program(formula: &OperatorCase, values: &[Value], choices: &Choices) -> Option<Generated> {
    let checked = Lang24::formula(&formula.variables, &formula.expression, choices).ok()?;
    let is_taken = |name: &str| ["putchar", "putint", "getint"].contains(&name);
    if formula.variables.len() != values.len()
        || formula.variables.iter().any(|variable| is_taken(&variable.name))
    {
        return None;
    }
    let mut text =
        "putchar(c: char): void\nputint(n: int): void\ngetint(): int\nmain(): void = {\n".to_owned();
    let (mut input, mut locals) = (String::new(), String::new());
    for (variable, value) in formula.variables.iter().zip(values) {
        let (read, number) = match variable.ty.trim() {
            "bool" => ("getint() != 0".to_owned(), i128::from(value.is_true())),
            "int" => ("getint()".to_owned(), value.signed()),
            ty => (format!("<{ty}>getint()"), value.signed()),
        };
        text += &format!("  {} = {read};\n", variable.name);
        locals += &format!(" {}: {}", variable.name, variable.ty);
        input += &format!("{number}\n");
    }
    let expression = &formula.expression;
    text += &match Lang24::result_type(&checked).as_str() {
        "bool" => format!("  if {expression} then putint(1);\n  else putint(0);\n"),
        "int" => format!("  putint({expression});\n"),
        _ => format!("  putint(<int>({expression}));\n"),
    };
    text += "  putchar('\\n');\n}";
    text += &if locals.is_empty() { "\n".to_owned() } else { format!(" {{{locals} }}\n") };
    Some(Generated { text, input: input.into_bytes() })
}
