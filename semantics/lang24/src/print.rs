//! Prints a syntax tree so that it parses to the same program under every reading of the grammar.
//!
//! A line holds at most one simple statement, with the heads of the statements and function around it.

use std::fmt::{self, Display, Formatter, Write};

use crate::syntax::*;

pub fn print(program: &Program) -> String {
    program.to_string()
}

/// Deeper phrases are indented no further, which keeps the text linear in the size of the tree.
const MAX_INDENT: usize = 32;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.definitions.iter().try_for_each(|item| writeln!(f, "{item}"))
    }
}

impl Display for Definition {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        definition(f, self, 0)
    }
}

impl Display for Stmt {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        statement(f, self, 0)
    }
}

fn new_line(f: &mut Formatter<'_>, depth: usize) -> fmt::Result {
    f.write_char('\n')?;
    (0..depth.min(MAX_INDENT)).try_for_each(|_| f.write_str("  "))
}

/// Items between braces, one to a line.
fn braced<T>(
    f: &mut Formatter<'_>,
    items: &[T],
    depth: usize,
    item: fn(&mut Formatter<'_>, &T, usize) -> fmt::Result,
) -> fmt::Result {
    f.write_char('{')?;
    for each in items {
        new_line(f, depth + 1)?;
        item(f, each, depth + 1)?;
    }
    new_line(f, depth)?;
    f.write_char('}')
}

fn definition(f: &mut Formatter<'_>, item: &Definition, depth: usize) -> fmt::Result {
    let name = &item.name;
    let function = match &item.kind {
        DefinitionKind::Type(ty) => return write!(f, "{name} = {ty}"),
        DefinitionKind::Variable(ty) => return write!(f, "{name}: {ty}"),
        DefinitionKind::Function(function) => function,
    };
    write!(f, "{name}({}): {}", Commas(&function.parameters), function.result)?;
    let Some(body) = &function.body else { return Ok(()) };
    f.write_str(" = ")?;
    statement(f, body, depth)?;
    match &function.definitions[..] {
        [] => Ok(()),
        [only] if !matches!(only.kind, DefinitionKind::Function(_)) => write!(f, " {{ {only} }}"),
        locals => f.write_char(' ').and_then(|()| braced(f, locals, depth, definition)),
    }
}

fn statement(f: &mut Formatter<'_>, item: &Stmt, depth: usize) -> fmt::Result {
    match &item.kind {
        StmtKind::Expr(expr) => write!(f, "{expr};"),
        StmtKind::Assign(target, value) => write!(f, "{target} = {value};"),
        StmtKind::Return(value) => write!(f, "return {value};"),
        StmtKind::Block(items) if items.is_empty() => f.write_str("none;"),
        StmtKind::Block(items) => braced(f, items, depth, statement),
        StmtKind::While(condition, body) => {
            write!(f, "while {condition}: ")?;
            statement(f, body, depth)
        }
        StmtKind::If(condition, then, otherwise) => {
            write!(f, "if {condition} then ")?;
            let Some(otherwise) = otherwise else { return statement(f, then, depth) };
            let needs_braces = would_take_else(then);
            if needs_braces {
                braced(f, std::slice::from_ref(&**then), depth, statement)?;
            } else {
                statement(f, then, depth)?;
            }
            if needs_braces || matches!(&then.kind, StmtKind::Block(items) if !items.is_empty()) {
                f.write_char(' ')?;
            } else {
                new_line(f, depth)?;
            }
            f.write_str("else ")?;
            statement(f, otherwise, depth)
        }
    }
}

fn would_take_else(item: &Stmt) -> bool {
    match &item.kind {
        StmtKind::If(_, _, None) => true,
        StmtKind::If(_, _, Some(last)) | StmtKind::While(_, last) => would_take_else(last),
        _ => false,
    }
}

struct Commas<'a, T>(&'a [T]);

impl<T: Display> Display for Commas<'_, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut items = self.0.iter();
        items.next().map_or(Ok(()), |first| first.fmt(f))?;
        items.try_for_each(|item| write!(f, ", {item}"))
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Display for Parameter {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}: {}", if self.by_reference { "^" } else { "" }, self.name, self.ty)
    }
}

impl Display for Component {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.name, self.ty)
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.kind {
            TypeKind::Void => f.write_str("void"),
            TypeKind::Bool => f.write_str("bool"),
            TypeKind::Char => f.write_str("char"),
            TypeKind::Int => f.write_str("int"),
            TypeKind::Array(length, element) => write!(f, "[{length}]{element}"),
            TypeKind::Pointer(target) => write!(f, "^{target}"),
            TypeKind::Struct(components) => write!(f, "({})", Commas(components)),
            TypeKind::Union(components) => write!(f, "{{{}}}", Commas(components)),
            TypeKind::Named(name) => name.fmt(f),
        }
    }
}

/// An operand, in parentheses if the flag is set.
struct Operand<'a>(&'a Expr, bool);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.1 { write!(f, "({})", self.0) } else { self.0.fmt(f) }
    }
}

fn at_least(level: Precedence, operand: &Expr) -> Operand<'_> {
    Operand(operand, operand.kind.precedence() < level)
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        use Precedence::{Postfix, Prefix};
        match &self.kind {
            ExprKind::None => f.write_str("none"),
            ExprKind::Nil => f.write_str("nil"),
            ExprKind::Bool(truth) => write!(f, "{truth}"),
            ExprKind::Char(code) => quoted(f, &[*code], b'\''),
            ExprKind::Int(number) => number.fmt(f),
            ExprKind::Numeral(text) => f.write_str(text),
            ExprKind::String(codes) => quoted(f, codes, b'"'),
            ExprKind::Name(name) => name.fmt(f),
            ExprKind::Call(name, arguments) => write!(f, "{name}({})", Commas(arguments)),
            ExprKind::Unary(op, operand) => {
                let gap = if *op == UnaryOp::Not || starts_with_number(operand) { " " } else { "" };
                write!(f, "{}{gap}{}", op.symbol(), at_least(Prefix, operand))
            }
            ExprKind::Binary(op, left, right) => {
                let level = op.precedence();
                at_least(level, left).fmt(f)?;
                [" ", op.symbol(), " "].into_iter().try_for_each(|text| f.write_str(text))?;
                Operand(right, right.kind.precedence() <= level).fmt(f)
            }
            ExprKind::Cast(ty, operand) => write!(f, "<{ty}>{}", at_least(Prefix, operand)),
            ExprKind::AddressOf(operand) => write!(f, "^{}", at_least(Prefix, operand)),
            ExprKind::Deref(operand) => write!(f, "{}^", at_least(Postfix, operand)),
            ExprKind::Index(array, index) => write!(f, "{}[{index}]", at_least(Postfix, array)),
            ExprKind::Component(record, name) => write!(f, "{}.{name}", at_least(Postfix, record)),
            ExprKind::Sizeof(ty) => write!(f, "sizeof({ty})"),
            ExprKind::Paren(inner) => write!(f, "({inner})"),
        }
    }
}

/// Whether a sign just before the expression could become part of a literal.
fn starts_with_number(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Int(_) | ExprKind::Numeral(_) => true,
        ExprKind::Deref(first) | ExprKind::Index(first, _) | ExprKind::Component(first, _) => {
            first.kind.precedence() == Precedence::Postfix && starts_with_number(first)
        }
        _ => false,
    }
}

fn quoted(f: &mut Formatter<'_>, codes: &[u8], quote: u8) -> fmt::Result {
    f.write_char(quote.into())?;
    for &code in codes {
        match code {
            b'\n' => f.write_str("\\n")?,
            _ if code == quote || code == b'\\' => write!(f, "\\{}", char::from(code))?,
            b' '..=b'~' => f.write_char(code.into())?,
            _ => write!(f, "\\{code:02X}")?,
        }
    }
    f.write_char(quote.into())
}
