//! Prints syntax, one statement to a line. It writes the parentheses that any reading of precedence needs.

use bigstep_kernel::Reading;

use crate::readings::Precedence;
use crate::syntax::{
    BinaryOp, Block, Expr, ExprKind, For, Initialized, ItemKind, Mark, Name, Scope, Stmt, StmtKind,
    Subprogram, Type, TypeKind, Typed, UnaryOp, Unit,
};

pub fn print(unit: &Unit) -> String {
    let mut printer = Printer::default();
    for item in &unit.items {
        match &item.kind {
            ItemKind::Types(names) => printer.put("type ").list(names, ", ", Printer::typed),
            ItemKind::DataDeclaration(names) => printer.put("data ").list(names, ", ", Printer::typed),
            ItemKind::CodeDeclaration(name) => printer.put("code ").typed(name),
            ItemKind::Data(data) => printer.put("data ").list(data, ", ", Printer::initialized),
            ItemKind::Code(code) => printer.put("code ").subprogram(code),
        }
        .put("\n");
    }
    printer.text
}

pub fn print_expression(expr: &Expr) -> String {
    std::mem::take(&mut Printer::default().expr(expr).text)
}

pub fn print_type(ty: &Type) -> String {
    std::mem::take(&mut Printer::default().ty(ty).text)
}

/// Beyond this depth lines are indented no further, which keeps the text's size linear.
const DEEPEST_INDENT: usize = 20;

#[derive(Default)]
struct Printer {
    text: String,
    depth: usize,
}

impl Printer {
    fn put(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }

    fn line(&mut self) -> &mut Self {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n("  ", self.depth.min(DEEPEST_INDENT)));
        self
    }

    fn list<'t, T: 't>(
        &mut self,
        items: impl IntoIterator<Item = &'t T>,
        between: &str,
        each: impl for<'p> Fn(&'p mut Self, &T) -> &'p mut Self,
    ) -> &mut Self {
        for (index, item) in items.into_iter().enumerate() {
            each(self.put(if index == 0 { "" } else { between }), item);
        }
        self
    }

    fn name(&mut self, name: &Name) -> &mut Self {
        self.put(&name.text)
    }

    fn typed(&mut self, typed: &Typed) -> &mut Self {
        self.name(&typed.name).put(" :: ").ty(&typed.ty)
    }

    fn initialized(&mut self, datum: &Initialized) -> &mut Self {
        self.name(&datum.name).put(" = ").expr(&datum.value)
    }

    fn subprogram(&mut self, code: &Subprogram) -> &mut Self {
        self.name(&code.name).put("(").list(&code.parameters, ", ", Self::typed).put(")");
        self.list(&code.result, "", |printer, result| printer.put(" :: ").ty(result));
        self.block(&code.body).put("end")
    }

    fn ty(&mut self, ty: &Type) -> &mut Self {
        match &ty.kind {
            TypeKind::Name(name) => self.put(name).mark(ty),
            TypeKind::Enumeration(names) => self.put("{").list(names, ", ", Self::name).put("}").mark(ty),
            TypeKind::Record(members) => self.put("{").list(members, ", ", Self::typed).put("}").mark(ty),
            TypeKind::Union(members) => {
                let close = if members.len() == 1 { ";}" } else { "}" };
                self.put("{").list(members, "; ", Self::typed).put(close).mark(ty)
            }
            TypeKind::Array(..) | TypeKind::Signature(..) => self.base(ty).postfix(ty),
            TypeKind::Pointer(target)
                if matches!(target.kind, TypeKind::Array(..) | TypeKind::Signature(..)) =>
            {
                self.put("(@").mark(ty).base(target).put(")").postfix(target)
            }
            TypeKind::Pointer(target) => self.put("@").mark(ty).ty(target),
        }
    }

    /// The element of an array, or the result of a signature.
    fn base(&mut self, derived: &Type) -> &mut Self {
        match &derived.kind {
            TypeKind::Array(base, _) | TypeKind::Signature(Some(base), _) => self.ty(base),
            _ => self,
        }
    }

    fn postfix(&mut self, derived: &Type) -> &mut Self {
        match &derived.kind {
            TypeKind::Array(_, length) => self.put("[").list(length.as_deref(), "", Self::expr).put("]"),
            TypeKind::Signature(_, parameters) => self.put("(").list(parameters, ", ", Self::ty).put(")"),
            _ => self,
        }
        .mark(derived)
    }

    fn mark(&mut self, ty: &Type) -> &mut Self {
        self.put(ty.mark.map_or("", |mark| if mark == Mark::Bang { "!" } else { "?" }))
    }

    /// Ends at the start of the line that closes the block.
    fn block(&mut self, block: &Block) -> &mut Self {
        self.depth += 1;
        self.list(block, "", |printer, statement| printer.line().statement(statement));
        self.depth -= 1;
        self.line()
    }

    fn statement(&mut self, statement: &Stmt) -> &mut Self {
        self.list(&statement.label, "", |printer, label| printer.name(label).put(": "));
        match &statement.kind {
            StmtKind::Data(scope, data) => self.put("data ").scope(scope).list(data, ", ", Self::initialized),
            StmtKind::Code(scope, code) => self.put("code ").scope(scope).subprogram(code),
            StmtKind::Assign(targets, value) => self.list(targets, " = ", Self::unary).put(" = ").expr(value),
            StmtKind::Compound(target, op, value) => {
                self.unary(target).put(" ").put(op.symbol()).put("= ").expr(value)
            }
            StmtKind::Call(call) => self.expr(call),
            StmtKind::Jump(label) => self.put("jump (").list(label, "", Self::name).put(")"),
            StmtKind::Exit(label) => self.put("exit (").list(label, "", Self::name).put(")"),
            StmtKind::Return(value) => self.put("return (").list(value, "", Self::expr).put(")"),
            StmtKind::If(branches, otherwise) => {
                self.put("if")
                    .list(branches, "elif", |printer, (guard, body)| printer.guard(guard).block(body));
                self.otherwise(otherwise)
            }
            StmtKind::Case(argument, branches, otherwise) => {
                self.put("case").guard(argument).line();
                for (guards, body) in branches {
                    self.put("is").list(guards, " is", Self::guard).block(body);
                }
                self.otherwise(otherwise)
            }
            StmtKind::While(guard, body) => self.put("while").guard(guard).block(body).put("end"),
            StmtKind::Do(body, guard) => self.put("do").block(body).put("while").guard(guard).put(" end"),
            StmtKind::For(header) => self.for_statement(header),
        }
    }

    fn for_statement(&mut self, statement: &For) -> &mut Self {
        let keyword = statement.keyword && !statement.initializations.is_empty();
        self.put(if keyword { "for (data " } else { "for (" });
        self.list(&statement.initializations, ", ", Self::initialized).put("; ").expr(&statement.guard);
        self.put("; ").statement(&statement.update).put(")").block(&statement.body).put("end")
    }

    fn scope(&mut self, scope: &Scope) -> &mut Self {
        match scope {
            Scope::Subprogram => self,
            Scope::Block => self.put("() "),
            Scope::Labelled(label) => self.put("(").name(label).put(") "),
        }
    }

    fn guard(&mut self, guard: &Expr) -> &mut Self {
        self.put(" ").enclosed(guard, true)
    }

    fn otherwise(&mut self, block: &Option<Block>) -> &mut Self {
        self.list(block, "", |printer, block| printer.put("else").block(block)).put("end")
    }

    fn expr(&mut self, expr: &Expr) -> &mut Self {
        match &expr.kind {
            ExprKind::Name(text) | ExprKind::Number(text) => self.put(text),
            ExprKind::Text(text) => {
                self.put("\"").put(&text.replace('\\', "\\\\").replace('"', "\\\"")).put("\"")
            }
            ExprKind::Array(parts) => self.put("[").list(parts, ", ", Self::expr).put("]"),
            ExprKind::Aggregate(parts) => self.put("{").list(parts, ", ", Self::expr).put("}"),
            ExprKind::Unary(op, operand) => self.put(op.symbol()).unary(operand),
            ExprKind::Dereference(operand) => self.put("@").unary(operand),
            ExprKind::Localize(operand) => self.put(".").unary(operand),
            // `##` is one token.
            ExprKind::Length(operand) if matches!(operand.kind, ExprKind::Length(_)) => {
                self.put("# ").expr(operand)
            }
            ExprKind::Length(operand) => self.put("#").unary(operand),
            ExprKind::Size(ty) => self.put("#:: ").ty(ty),
            ExprKind::Alignment(ty) => self.put("%:: ").ty(ty),
            ExprKind::Binary(op, left, right) => {
                self.enclosed(left, !stands_bare(left, *op, Side::Left)).put(" ").put(op.symbol()).put(" ");
                self.enclosed(right, !stands_bare(right, *op, Side::Right))
            }
            ExprKind::Ternary(condition, then, otherwise) => {
                self.arm(condition).put(" ? ").arm(then).put(" : ").arm(otherwise)
            }
            ExprKind::Convert(operand, ty) if matches!(operand.kind, ExprKind::Convert(..)) => {
                self.expr(operand).put(" :: ").ty(ty)
            }
            ExprKind::Convert(operand, ty) => self.unary(operand).put(" :: ").ty(ty),
            ExprKind::Index(array, index) => self.term(array).put("[").expr(index).put("]"),
            ExprKind::Call(callee, arguments) => {
                self.term(callee).put("(").list(arguments, ", ", Self::expr).put(")")
            }
            ExprKind::Member(whole, name) => self.term(whole).put(".").name(name),
            ExprKind::PointedMember(pointer, name) => self.term(pointer).put("@").name(name),
        }
    }

    fn enclosed(&mut self, expr: &Expr, parenthesize: bool) -> &mut Self {
        if parenthesize { self.put("(").expr(expr).put(")") } else { self.expr(expr) }
    }

    fn term(&mut self, expr: &Expr) -> &mut Self {
        use ExprKind::*;
        self.enclosed(
            expr,
            !matches!(expr.kind, Name(_) | Index(..) | Call(..) | Member(..) | PointedMember(..)),
        )
    }

    fn unary(&mut self, expr: &Expr) -> &mut Self {
        self.enclosed(
            expr,
            is_open_ended(expr) || is_negation(expr) || matches!(expr.kind, ExprKind::Binary(..)),
        )
    }

    fn arm(&mut self, expr: &Expr) -> &mut Self {
        self.enclosed(expr, is_open_ended(expr))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

/// Whether an expression could take in an operator that follows it, in a type or otherwise.
fn is_open_ended(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Ternary(..) | ExprKind::Convert(..) | ExprKind::Size(_) | ExprKind::Alignment(_)
    )
}

fn is_negation(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Unary(UnaryOp::Not, _))
}

/// Whether an operand of `outer` needs no parentheses under any reading.
fn stands_bare(operand: &Expr, outer: BinaryOp, side: Side) -> bool {
    let ExprKind::Binary(inner, ..) = operand.kind else {
        return !is_open_ended(operand) && (outer.is_logical() || !is_negation(operand));
    };
    // A chain of mixed multiplicative operators could regroup further down, so only equal ones go bare.
    let mixes =
        [inner, outer].iter().all(|op| op.level(Precedence::Usual) > BinaryOp::Add.level(Precedence::Usual));
    Precedence::OPTIONS.iter().all(|&order| match inner.level(order).cmp(&outer.level(order)) {
        std::cmp::Ordering::Equal => side == Side::Left && !outer.is_comparison(),
        tighter => tighter.is_gt() && !mixes,
    })
}
