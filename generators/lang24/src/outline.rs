//! A parsed program as flat lists, with its names bound and its types found as far as they can be.
//!
//! The checker stops at the first error. The census and the reducer must also see programs that have one.

use std::collections::HashMap;

use bigstep_kernel::{Scopes, Span};
use bigstep_lang24::syntax::*;

use crate::sort::Sort;
use crate::walk::{operands, substatements, type_parts};

/// A longer chain of type names counts as unknown, which also ends cycles.
const LONGEST_CHAIN: usize = 32;

/// An index into [`Outline::declared`].
pub(crate) type Id = usize;

#[derive(Clone, Copy)]
pub(crate) enum Meaning<'a> {
    Type(&'a Type),
    Variable(&'a Type),
    Parameter(&'a Parameter),
    Function(&'a Function),
}

pub(crate) struct Declared<'a> {
    pub(crate) name: &'a Name,
    pub(crate) span: Span,
    pub(crate) meaning: Meaning<'a>,
    /// The function that defines it, or whose parameter it is.
    pub(crate) owner: Option<Id>,
    pub(crate) hides: Option<Id>,
    pub(crate) uses: Vec<Use<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Use<'a> {
    pub(crate) span: Span,
    /// The name as an expression, or the call. `None` for a type's name.
    pub(crate) expr: Option<&'a Expr>,
    /// The innermost function around it.
    pub(crate) inside: Option<Id>,
}

pub(crate) struct Statement<'a> {
    pub(crate) stmt: &'a Stmt,
    pub(crate) parent: Option<&'a Stmt>,
    pub(crate) function: Id,
}

pub(crate) struct Expression<'a> {
    pub(crate) expr: &'a Expr,
    pub(crate) parent: Option<&'a Expr>,
    /// Whether its address is wanted and not its value.
    pub(crate) is_place: bool,
}

#[derive(Default)]
pub(crate) struct Outline<'a> {
    pub(crate) declared: Vec<Declared<'a>>,
    pub(crate) statements: Vec<Statement<'a>>,
    pub(crate) expressions: Vec<Expression<'a>>,
    /// Every type expression and part of one, except those of functions without a body.
    pub(crate) types: Vec<&'a Type>,
    bound: HashMap<Span, Id>,
    scopes: Scopes<&'a str, Id>,
    inside: Option<Id>,
}

/// An expression's type: one that the text spells, behind some pointers that it does not.
#[derive(Clone, Copy)]
pub(crate) struct Typed<'a> {
    pointers: usize,
    pub(crate) base: &'a TypeKind,
}

impl Typed<'_> {
    pub(crate) fn sort(self) -> Option<Sort> {
        Some(match self.base {
            _ if self.pointers > 0 => Sort::Pointer,
            TypeKind::Void => Sort::Void,
            TypeKind::Bool => Sort::Bool,
            TypeKind::Char => Sort::Char,
            TypeKind::Int => Sort::Int,
            TypeKind::Pointer(_) => Sort::Pointer,
            TypeKind::Array(..) => Sort::Array,
            TypeKind::Struct(_) | TypeKind::Union(_) => Sort::Record,
            TypeKind::Named(_) => return None,
        })
    }
}

impl<'a> Outline<'a> {
    pub(crate) fn new(program: &'a Program) -> Outline<'a> {
        let mut outline = Outline::default();
        outline.definitions(&program.definitions);
        outline
    }

    /// What a use of a name means.
    pub(crate) fn binding(&self, name: &Name) -> Option<&Declared<'a>> {
        self.bound.get(&name.span).map(|&id| &self.declared[id])
    }

    /// A type, through any names.
    fn resolve(&self, mut ty: &'a Type) -> Option<Typed<'a>> {
        for _ in 0..LONGEST_CHAIN {
            let TypeKind::Named(name) = &ty.kind else { return Some(Typed { pointers: 0, base: &ty.kind }) };
            let Meaning::Type(next) = self.binding(name)?.meaning else { return None };
            ty = next;
        }
        None
    }

    pub(crate) fn sort(&self, ty: &'a Type) -> Option<Sort> {
        self.resolve(ty)?.sort()
    }

    pub(crate) fn sort_of(&self, expr: &'a Expr) -> Option<Sort> {
        self.type_of(expr)?.sort()
    }

    pub(crate) fn type_of(&self, expr: &'a Expr) -> Option<Typed<'a>> {
        let plain = |base| Some(Typed { pointers: 0, base });
        match &expr.kind {
            ExprKind::None => plain(&TypeKind::Void),
            ExprKind::Nil => Some(Typed { pointers: 1, base: &TypeKind::Void }),
            ExprKind::String(_) => Some(Typed { pointers: 1, base: &TypeKind::Char }),
            ExprKind::Char(_) => plain(&TypeKind::Char),
            ExprKind::Bool(_) | ExprKind::Unary(UnaryOp::Not, _) => plain(&TypeKind::Bool),
            ExprKind::Binary(op, ..) if op.precedence() <= Precedence::Relational => plain(&TypeKind::Bool),
            ExprKind::Binary(..) | ExprKind::Unary(..) | ExprKind::Sizeof(_) => plain(&TypeKind::Int),
            ExprKind::Int(_) | ExprKind::Numeral(_) => plain(&TypeKind::Int),
            ExprKind::Name(name) | ExprKind::Call(name, _) => match self.binding(name)?.meaning {
                Meaning::Variable(ty) | Meaning::Parameter(Parameter { ty, .. }) => self.resolve(ty),
                Meaning::Function(function) => self.resolve(&function.result),
                Meaning::Type(_) => None,
            },
            ExprKind::Cast(ty, _) => self.resolve(ty),
            ExprKind::Paren(inner) => self.type_of(inner),
            ExprKind::AddressOf(place) => {
                self.type_of(place).map(|ty| Typed { pointers: ty.pointers + 1, ..ty })
            }
            ExprKind::Deref(whole) | ExprKind::Index(whole, _) => match self.type_of(whole)? {
                Typed { pointers: 0, base: TypeKind::Pointer(part) | TypeKind::Array(_, part) } => {
                    self.resolve(part)
                }
                Typed { pointers, base } => Some(Typed { pointers: pointers.checked_sub(1)?, base }),
            },
            ExprKind::Component(record, name) => self.resolve(&self.component(record, name)?.ty),
        }
    }

    fn component(&self, record: &'a Expr, name: &Name) -> Option<&'a Component> {
        let (TypeKind::Struct(components) | TypeKind::Union(components)) = self.type_of(record)?.base else {
            return None;
        };
        components.iter().find(|component| component.name.text == name.text)
    }

    fn declare(&mut self, name: &'a Name, span: Span, meaning: Meaning<'a>) {
        let outer = self.scopes.get(&name.text.as_str()).copied();
        let is_new = self.scopes.declare(&name.text, self.declared.len());
        let hides = outer.filter(|_| is_new);
        self.declared.push(Declared { name, span, meaning, owner: self.inside, hides, uses: Vec::new() });
    }

    fn refer(&mut self, name: &'a Name, expr: Option<&'a Expr>) {
        if let Some(&id) = self.scopes.get(&name.text.as_str()) {
            self.bound.insert(name.span, id);
            self.declared[id].uses.push(Use { span: name.span, expr, inside: self.inside });
        }
    }

    fn definitions(&mut self, definitions: &'a [Definition]) {
        let first = self.declared.len();
        for Definition { name, kind, span } in definitions {
            let meaning = match kind {
                DefinitionKind::Type(ty) => Meaning::Type(ty),
                DefinitionKind::Variable(ty) => Meaning::Variable(ty),
                DefinitionKind::Function(function) => Meaning::Function(function),
            };
            self.declare(name, *span, meaning);
        }
        for (id, definition) in (first..).zip(definitions) {
            match &definition.kind {
                DefinitionKind::Type(ty) | DefinitionKind::Variable(ty) => self.ty(ty),
                DefinitionKind::Function(function) => self.function(id, function),
            }
        }
    }

    fn function(&mut self, id: Id, function: &'a Function) {
        let listed = self.types.len();
        function.parameters.iter().for_each(|parameter| self.ty(&parameter.ty));
        self.ty(&function.result);
        let Some(body) = &function.body else { return self.types.truncate(listed) };
        let outer = self.inside.replace(id);
        self.scopes.enter();
        for parameter in &function.parameters {
            self.declare(&parameter.name, parameter.span, Meaning::Parameter(parameter));
        }
        self.scopes.enter();
        self.definitions(&function.definitions);
        self.statement(body, None, id);
        self.scopes.leave();
        self.scopes.leave();
        self.inside = outer;
    }

    pub(super) fn ty(&mut self, ty: &'a Type) {
        self.types.push(ty);
        if let TypeKind::Named(name) = &ty.kind {
            self.refer(name, None);
        }
        type_parts(ty).for_each(|part| self.ty(part));
    }

    fn statement(&mut self, stmt: &'a Stmt, parent: Option<&'a Stmt>, function: Id) {
        self.statements.push(Statement { stmt, parent, function });
        match &stmt.kind {
            StmtKind::Assign(target, value) => {
                self.expression(target, None, true);
                self.expression(value, None, false);
            }
            StmtKind::Expr(expr)
            | StmtKind::Return(expr)
            | StmtKind::If(expr, ..)
            | StmtKind::While(expr, _) => self.expression(expr, None, false),
            StmtKind::Block(_) => {}
        }
        substatements(stmt).for_each(|inner| self.statement(inner, Some(stmt), function));
    }

    fn expression(&mut self, expr: &'a Expr, parent: Option<&'a Expr>, is_place: bool) {
        self.expressions.push(Expression { expr, parent, is_place });
        let mut parameters: &[Parameter] = &[];
        match &expr.kind {
            ExprKind::Name(name) | ExprKind::Call(name, _) => {
                self.refer(name, Some(expr));
                if let Some(Declared { meaning: Meaning::Function(function), .. }) = self.binding(name) {
                    parameters = &function.parameters;
                }
            }
            ExprKind::Cast(ty, _) | ExprKind::Sizeof(ty) => self.ty(ty),
            _ => {}
        }
        for (position, operand) in operands(expr).enumerate() {
            let is_place = match expr.kind {
                ExprKind::AddressOf(_) | ExprKind::Component(..) | ExprKind::Index(..) => position == 0,
                ExprKind::Paren(_) | ExprKind::Cast(..) => is_place,
                _ => parameters.get(position).is_some_and(|parameter| parameter.by_reference),
            };
            self.expression(operand, Some(expr), is_place);
        }
    }
}
