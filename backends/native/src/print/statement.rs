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

/// A loop that ends by stepping a local. The IR has no `continue`, so this is C's `for`.
struct Counted<'a> {
    condition: &'a Expr,
    body: &'a [Stmt],
    counter: Local,
    next: &'a Expr,
}

impl<'a> Counted<'a> {
    fn of(statement: &'a Stmt) -> Option<Counted<'a>> {
        let Stmt::While { condition, body } = statement else { return None };
        let (Stmt::Set(counter, next), body) = body.split_last()? else { return None };
        let steps = next.subexpressions().any(|it| *it == Expr::Local(*counter));
        steps.then_some(Counted { condition, body, counter: *counter, next })
    }
}

/// Everything is declared first, so that no jump passes a declaration.
pub(super) fn body(function: &Function, names: &Names) -> String {
    let declare = |(index, (name, _)): (usize, &(String, _))| {
        (names::local(name, index), names::sign_of_local(function, index))
    };
    let locals = function.locals.iter().enumerate().map(declare).collect();
    let mut printer = Printer { expressions: Expressions { names, locals }, text: String::new(), depth: 1 };
    for (index, (_, ty)) in function.locals.iter().enumerate().skip(function.parameters) {
        let (name, sign) = &printer.expressions.locals[index];
        printer.line(&format!("{} {name} = 0;", c_type(*ty, *sign)));
    }
    for (index, size) in function.slots.iter().enumerate() {
        printer.line(&format!("ALIGNED unsigned char slot{index}[{}];", size.max(&1)));
    }
    printer.statements(&function.body);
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
        &self.expressions.locals[local.index as usize].0
    }

    fn block(&mut self, opening: &str, statements: &[Stmt]) {
        self.line(opening);
        self.depth += 1;
        self.statements(statements);
        self.depth -= 1;
    }

    fn statements(&mut self, mut rest: &[Stmt]) {
        while let [first, later @ ..] = rest {
            let next = later.first().and_then(Counted::of);
            rest = match (first, Counted::of(first), next) {
                (Stmt::Set(local, start), _, Some(counted)) if *local == counted.counter => {
                    self.for_loop(&self.expressions.assignment(*local, start), &counted);
                    &later[1..]
                }
                (_, Some(counted), _) => {
                    self.for_loop("", &counted);
                    later
                }
                _ => {
                    self.statement(first);
                    later
                }
            };
        }
    }

    fn for_loop(&mut self, start: &str, counted: &Counted<'_>) {
        let step = self.expressions.assignment(counted.counter, counted.next);
        self.block(&format!("for ({start}; {}; {step}) {{", self.value(counted.condition)), counted.body);
        self.line("}");
    }

    fn statement(&mut self, statement: &Stmt) {
        let last_line = match statement {
            Stmt::Set(local, value) => self.expressions.assignment(*local, value) + ";",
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
