//! Prints a module as C.

mod expression;
mod literal;
mod names;
mod statement;

use bigstep_ir::{FuncId, Function, Global, GlobalId, Module};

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

/// The module's definitions, with `suffix` after each name. Calling `start{suffix}` runs it.
pub(crate) fn program(module: &Module, suffix: &str) -> String {
    let names = Names::new(module, suffix);
    let (mut text, mut start) = (String::new(), String::new());
    for (id, global) in (0..).map(GlobalId).zip(&module.globals) {
        define_global(global, names.global(id), &mut text, &mut start);
    }
    let functions = || (0..).map(FuncId).zip(&module.functions);
    for (id, function) in functions() {
        text += &format!("{};\n", heading(function, names.function(id)));
    }
    for (id, function) in functions() {
        text += &format!(
            "\n{} {{\n{}}}\n",
            heading(function, names.function(id)),
            statement::body(function, &names)
        );
    }
    let entry = names.function(module.entry);
    text + &format!("\nstatic int32_t start{suffix}(void) {{\n{start}    return {entry}();\n}}\n")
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
