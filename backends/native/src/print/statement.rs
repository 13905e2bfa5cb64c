//! A function's body.

use bigstep_ir::{Builtin, Callee, Expr, Function, Local, Stmt};

use super::expression::Expressions;
use super::names::Sign::{self, Signed, Unsigned};
use super::names::{self, Names, c_type, parameter_list, result_type};

/// Deeper blocks are not indented further, so that the text stays linear in the program.
const MAX_INDENT: usize = 24;

struct Printer<'a> {
    expressions: Expressions<'a>,
    text: String,
    depth: usize,
}

/// Everything is declared first, so that no jump passes a declaration.
pub(super) fn body(function: &Function, names: &Names) -> String {
    let locals =
        function.locals.iter().enumerate().map(|(index, (name, _))| names::local(name, index)).collect();
    let mut printer = Printer { expressions: Expressions { names, locals }, text: String::new(), depth: 1 };
    for (index, (_, ty)) in function.locals.iter().enumerate().skip(function.parameters) {
        printer.line(&format!("{} {} = 0;", c_type(*ty, Signed), printer.expressions.locals[index]));
    }
    for (index, size) in function.slots.iter().enumerate() {
        printer.line(&format!("ALIGNED unsigned char slot{index}[{}];", size.max(&1)));
    }
    function.body.iter().for_each(|statement| printer.statement(statement));
    if function.result.is_some() && !matches!(function.body.last(), Some(Stmt::Return(_))) {
        printer.line("return 0;");
    }
    printer.text
}

impl Printer<'_> {
    fn line(&mut self, line: &str) {
        self.text.extend(std::iter::repeat_n("    ", self.depth.min(MAX_INDENT)).chain([line, "\n"]));
    }

    fn value(&self, expression: &Expr) -> String {
        self.expressions.print(expression, Signed).text
    }

    fn list<'e>(&self, expressions: impl IntoIterator<Item = &'e Expr>, sign: Sign) -> String {
        expressions.into_iter().map(|it| self.expressions.print(it, sign).text).collect::<Vec<_>>().join(", ")
    }

    fn local(&self, local: Local) -> &str {
        &self.expressions.locals[local.index as usize]
    }

    fn block(&mut self, opening: &str, statements: &[Stmt]) {
        self.line(opening);
        self.depth += 1;
        statements.iter().for_each(|statement| self.statement(statement));
        self.depth -= 1;
    }

    fn statement(&mut self, statement: &Stmt) {
        let last_line = match statement {
            Stmt::Set(local, value) => format!("{} = {};", self.local(*local), self.value(value)),
            Stmt::Store { address, value } => {
                format!("store_{}({}, {});", value.ty(), self.list([address], Unsigned), self.value(value))
            }
            Stmt::Copy { .. } => format!("copy({});", self.list(statement.expressions(), Unsigned)),
            Stmt::Zero { .. } => format!("zero({});", self.list(statement.expressions(), Unsigned)),
            Stmt::Call { result, callee, arguments } => self.call(*result, callee, arguments),
            Stmt::If { condition, then, otherwise } => {
                self.block(&format!("if ({}) {{", self.value(condition)), then);
                self.alternatives(otherwise);
                "}".to_owned()
            }
            Stmt::While { condition, body } => {
                self.block(&format!("while ({}) {{", self.value(condition)), body);
                "}".to_owned()
            }
            Stmt::Break => "break;".to_owned(),
            Stmt::Label(label) => format!("label{}:;", label.0),
            Stmt::Goto(label) => format!("goto label{};", label.0),
            Stmt::Return(Some(value)) => format!("return {};", self.value(value)),
            Stmt::Return(None) => "return;".to_owned(),
        };
        self.line(&last_line);
    }

    fn alternatives(&mut self, mut rest: &[Stmt]) {
        while let [Stmt::If { condition, then, otherwise }] = rest {
            self.block(&format!("}} else if ({}) {{", self.value(condition)), then);
            rest = otherwise;
        }
        if !rest.is_empty() {
            self.block("} else {", rest);
        }
    }

    fn call(&self, result: Option<Local>, callee: &Callee, arguments: &[Expr]) -> String {
        let function = match callee {
            Callee::Function(id) => self.expressions.names.function(*id).to_owned(),
            Callee::Builtin(builtin) => builtin_name(*builtin).to_owned(),
            Callee::Indirect(address) => {
                let parameters =
                    parameter_list(arguments.iter().map(|it| c_type(it.ty(), Signed).to_owned()));
                let address = self.expressions.print(address, Signed).operand();
                format!("(({} (*)({parameters}))(uintptr_t){address})", result_type(result.map(|it| it.ty)))
            }
        };
        let assignment = result.map(|local| format!("{} = ", self.local(local))).unwrap_or_default();
        format!("{assignment}{function}({});", self.list(arguments, Signed))
    }
}

fn builtin_name(builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::PutByte => "put_byte",
        Builtin::PutBytes => "put_bytes",
        Builtin::PutInt => "put_int",
        Builtin::PutFixed => "put_fixed",
        Builtin::GetByte => "get_byte",
        Builtin::PeekByte => "peek_byte",
        Builtin::ScanInt => "scan_int",
        Builtin::ScanF32 => "scan_f32",
        Builtin::ScanPointedF32 => "scan_pointed_f32",
        Builtin::Allocate => "allocate",
        Builtin::Free => "release",
        Builtin::Exit => "finish",
        Builtin::Trap => "trap",
    }
}
