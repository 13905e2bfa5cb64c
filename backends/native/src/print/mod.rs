//! Prints a module as C.

mod expression;
mod literal;
mod names;
mod statement;

use bigstep_ir::{BinOp, Expr, FuncId, Function, Global, GlobalId, Module};
use bigstep_kernel::Value;

use crate::prelude::{self, Extra};
use names::{Names, Sign, c_type, parameter_list, result_type};

/// A global with more zeros than this after its first bytes is filled at run time, to keep them out of the
/// executable.
const STORED_ZEROS: u64 = 4096;

/// A standalone C file for a valid module.
pub fn print(module: &Module) -> String {
    let prelude = prelude::text(&Extra::needed_by(module));
    let program = program(module, "");
    format!("{prelude}\n/* The program. */\n\n{program}\nint main(void) {{\n    finish(start());\n}}\n")
}

/// As [`print`], but with only the helpers that the module uses, and with its input inside.
pub fn print_with_input(module: &Module, input: &[u8]) -> String {
    alone(module, &format!("{}\nint main(void) {{\n    return start();\n}}\n", program(module, "")), input)
}

/// A file that calls an entry point which takes `arguments` and returns an `I64`. It prints the result, and
/// fails unless that is `expected`. The module calls no builtin.
pub fn print_call(module: &Module, arguments: &[Value], expected: Value) -> String {
    let names = Names::new(module, "");
    let (definitions, start) = definitions(module, &names);
    let declare = |(index, value): (usize, &Value)| {
        let (ty, value) = (c_type(value.ty(), Sign::Signed), literal::scalar(*value, Sign::Signed));
        format!("    volatile {ty} in{index} = {value};\n")
    };
    let inputs: String = arguments.iter().enumerate().map(declare).collect();
    let passed: Vec<String> = (0..arguments.len()).map(|index| format!("in{index}")).collect();
    let (call, expected) = (
        format!("{}({})", names.function(module.entry), passed.join(", ")),
        literal::scalar(expected, Sign::Signed),
    );
    let main = format!(
        "int main(void) {{\n{start}{inputs}    long long result = {call};\n    printf(\"%lld\\n\", result);\n    \
         return result != {expected};\n}}\n"
    );
    alone(module, &format!("{}\n{main}", definitions.trim_start()), &[])
}

fn alone(module: &Module, code: &str, input: &[u8]) -> String {
    let mut expressions = module.functions.iter().flat_map(Function::expressions);
    let may_fuse = expressions.any(|it| matches!(it, Expr::Binary(BinOp::FMul, ..)));
    let rounding = if may_fuse { prelude::ROUNDING } else { "" };
    format!("{}{rounding}\n{code}", prelude::needed_for(code, &literal::string(input)))
}

/// The module's definitions, with `suffix` after each name. Calling `start{suffix}` runs it.
pub(crate) fn program(module: &Module, suffix: &str) -> String {
    let names = Names::new(module, suffix);
    let ((text, start), entry) = (definitions(module, &names), names.function(module.entry));
    text + &format!("\nstatic int32_t start{suffix}(void) {{\n{start}    return {entry}();\n}}\n")
}

/// The globals and functions, and the statements that must run before the entry point.
fn definitions(module: &Module, names: &Names) -> (String, String) {
    let (mut text, mut start) = (String::new(), String::new());
    for (id, global) in (0..).map(GlobalId).zip(&module.globals) {
        define_global(global, names.global(id), &mut text, &mut start);
    }
    let functions = || (0..).map(FuncId).zip(&module.functions);
    for (id, function) in functions().filter(|_| module.functions.len() > 1) {
        text += &format!("{};\n", heading(function, names.function(id)));
    }
    for (id, function) in functions() {
        text += &format!(
            "\n{} {{\n{}}}\n",
            heading(function, names.function(id)),
            statement::body(function, names)
        );
    }
    (text, start)
}

fn define_global(global: &Global, name: &str, text: &mut String, start: &mut String) {
    *text += &format!("static ALIGNED unsigned char {name}[{}]", global.size.max(1));
    let used = global.initial.iter().rposition(|byte| *byte != 0).map_or(0, |last| last + 1);
    let initial = literal::string(&global.initial[..used]);
    if used > 0 && global.size - used as u64 > STORED_ZEROS {
        *start += &format!("    memcpy({name}, {initial}, {used});\n");
    } else if used > 0 {
        *text += &format!(" = {initial}");
    }
    *text += ";\n";
}

fn heading(function: &Function, name: &str) -> String {
    let parameters = function.locals[..function.parameters].iter().enumerate();
    let parameters = parameters
        .map(|(index, (name, ty))| format!("{} {}", c_type(*ty, Sign::Signed), names::local(name, index)));
    format!("static {} {name}({})", result_type(function.result), parameter_list(parameters))
}
