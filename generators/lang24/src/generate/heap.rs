//! Memory from `new`, and lists of a recursive type.

use bigstep_gen::{Comparison, Context, Range};
use bigstep_lang24::readings::{NilType, Sizes};
use bigstep_lang24::syntax::{Component, DefinitionKind, Expr, ExprKind, Stmt, StmtKind, Type, TypeKind};

use super::Builder;
use super::known::{Known, Targets, Valued};
use super::places::Place;
use super::scopes::{Kind, Meaning, Variable};
use super::tree::{address_of, assign, cast, component, deref, index, name, repeat};
use super::types::Ty;
use super::values::Order;
use crate::features::Feature;
use crate::sort::Sort;

/// The names that a list's code uses. The facts follow none of its variables.
struct List {
    node: Type,
    head: String,
    fresh: Expr,
    /// The array that the nodes come from, unless they come from `new`.
    pool: Option<Expr>,
}

fn field(pointer: &Expr, member: &str) -> Expr {
    component(deref(pointer.clone()), member)
}

impl Builder {
    /// `p = new(...)`, with all of the new object set.
    pub(super) fn allocation(&mut self) -> Option<Vec<Stmt>> {
        let target =
            if self.tries(Feature::PointerToAggregate, 70) { self.aggregate(4) } else { self.scalar_type() };
        (!target.is_narrow() || self.config.settles::<Sizes>()).then_some(())?;
        let (ty, object) = (target.pointer(), self.allocate(&target));
        let fact = Known::Pointer(Targets::one(object));
        let size = self.size_of(&target)?.expr;
        let fresh = self.library(Feature::New, vec![size])?;
        let (pointer, fresh) = (self.temporary(&ty, fact)?, self.typed_pointer(&ty, fresh)?);
        let mut statements = vec![self.assign(Place::from(&pointer), Valued::new(fresh, fact))];
        self.unchecked.remove(&pointer.objects.only()?);
        statements.extend(self.initialise(object)?);
        Some(statements)
    }

    /// Builds a short list, then walks it with other statements in the loop, and may free it on the way.
    pub(super) fn list(&mut self) -> Option<Vec<Stmt>> {
        let length = self.dice.between(1..=3);
        (self.room() > 4 * length + 6 && self.progress.budget.affordable(20) > 0).then_some(())?;
        [Feature::RecursiveType, Feature::PointerToAggregate]
            .into_iter()
            .try_for_each(|it| self.require(it))?;
        let list = self.declare_list(length)?;
        let head = name(&list.head);
        let mut statements = vec![assign(head.clone(), self.end_of(&list)?)];
        let mut values: Option<Range> = None;
        for position in 0..length {
            statements.push(assign(list.fresh.clone(), self.node(&list, position)?));
            let value = self.int(Order { depth: 2, calls: false })?;
            values = Some(values.unwrap_or(value.fact).join(value.fact));
            statements.push(assign(field(&list.fresh, "value"), value.expr));
            statements.push(assign(field(&list.fresh, "next"), head.clone()));
            statements.push(assign(head.clone(), list.fresh.clone()));
        }
        statements.iter().for_each(|_| self.progress.budget.statement());
        let end = self.end_of(&list)?;
        let more = self.comparison(&Ty::Void.pointer(), Comparison::Ne, head, end)?;
        let (body, _) = self.repeatedly(length as u64, |_| None, |builder| builder.visit(&list, values?))?;
        statements.push(repeat(more, body));
        Some(statements)
    }

    fn declare_list(&mut self, length: usize) -> Option<List> {
        let level = if self.tries(Feature::LocalType, 40) { self.level() } else { 0 };
        let node = self.at_level(level, |builder| {
            let text = builder.fresh_name(Kind::Type);
            let node: Type = TypeKind::Named(text.as_str().into()).into();
            let link = TypeKind::Pointer(node.clone().into());
            let mut components = vec![Component::new("value", TypeKind::Int), Component::new("next", link)];
            builder.dice.shuffle(&mut components);
            builder.define(&text, DefinitionKind::Type(TypeKind::Struct(components).into())).map(|()| node)
        })?;
        let pooled = !self.has(Feature::New) || self.dice.chance(25);
        if pooled {
            self.require(Sort::Array.local()).and(self.require(Sort::Array.holding(Sort::Record)))?;
        }
        let mut variable = |ty: TypeKind| {
            let text = self.fresh_name(Kind::Variable);
            self.define(&text, DefinitionKind::Variable(ty.into())).map(|()| text)
        };
        let link = TypeKind::Pointer(node.clone().into());
        let (head, fresh) = (variable(link.clone())?, name(&variable(link)?));
        let pool = if pooled {
            Some(name(&variable(TypeKind::Array(length as i128, node.clone().into()))?))
        } else {
            None
        };
        Some(List { node, head, fresh, pool })
    }

    fn as_link(&self, list: &List, untyped: Expr) -> Option<Expr> {
        self.require(Feature::PointerCast)?;
        Some(cast(TypeKind::Pointer(list.node.clone().into()).into(), untyped))
    }

    fn end_of(&self, list: &List) -> Option<Expr> {
        let nil = ExprKind::Nil.into();
        if self.config.has(NilType::AnyPointer) { Some(nil) } else { self.as_link(list, nil) }
    }

    fn node(&mut self, list: &List, position: usize) -> Option<Expr> {
        if let Some(pool) = &list.pool {
            return Some(address_of(index(pool.clone(), self.constant(position as u64)?.expr)));
        }
        let named = self.has(Feature::Sizeof) && self.has(Feature::SizeofName);
        let size = if named {
            ExprKind::Sizeof(list.node.clone()).into()
        } else {
            self.size_of(&Ty::Array(2, Ty::Int.into()))?.expr
        };
        let fresh = self.library(Feature::New, vec![size])?;
        self.as_link(list, fresh)
    }

    /// The body of a walk, in which the value of the present node is one more variable.
    fn visit(&mut self, list: &List, values: Range) -> Option<Vec<Stmt>> {
        let head = name(&list.head);
        let (object, slot) = self.cell(&Ty::Int, Known::Number(values));
        self.facts.write(slot, Known::Number(values));
        self.facts.freeze(slot);
        let value = Variable {
            expr: field(&head, "value").into(),
            ..Variable::new("", &Ty::Int, Targets::one(object))
        };
        let shown = self.read(Place::from(&value))?;
        let mut body = self.report(&Ty::Int, shown)?;
        // A pointer to it could outlive the node, so it is in scope only where nothing frees that.
        let free = [Feature::Del, Feature::Delete]
            .into_iter()
            .find(|&free| list.pool.is_none() && self.tries(free, 50));
        if free.is_none() {
            self.introduce(&list.head, Meaning::Variable(value));
        }
        body.extend(self.nested(3)?);
        self.scope().symbols.retain(|symbol| *symbol.name != *list.head);
        self.facts.forget(slot);
        body.extend(free.map(|_| assign(list.fresh.clone(), head.clone())));
        body.push(assign(head.clone(), field(&head, "next")));
        if let Some(free) = free {
            let node = self.untyped_pointer(list.fresh.clone())?;
            body.push(StmtKind::Expr(self.library(free, vec![node])?).into());
        }
        Some(body)
    }
}
