//! The last step of an assignment: storing its values, and naming its variables (7.1).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span};

use super::assign::Fresh;
use super::calls::Computed;
use super::constants::Slot;
use super::names::Name;
use super::node::Node;
use super::reference::{At, Reference, Usage};
use super::scope::{Space, State};
use super::{Elaborator, set};
use crate::tree::{Expr, ExprKind, Stmt, StmtKind};
use crate::types::{Access, Scalar, Type};

/// Where one value goes.
pub(super) enum Destination {
    Fresh(Fresh),
    Place(Reference),
    /// A constant that the statement declares.
    Const(Name),
    NextConst(Name),
    Slot(Slot, Span),
}

impl Destination {
    pub(super) fn is_constant(&self) -> bool {
        !matches!(self, Destination::Fresh(_) | Destination::Place(_))
    }
}

impl Elaborator<'_> {
    pub(super) fn target_type(&self, destination: &Destination) -> Type {
        match destination {
            Destination::Place(reference) => reference.ty.clone(),
            Destination::Fresh(fresh) => {
                self.location(fresh).map_or_else(|| self.type_of(fresh.variable).clone(), |it| it.ty)
            }
            _ => Type::Const,
        }
    }

    pub(super) fn target_types(&self, destinations: &[Destination]) -> Vec<Type> {
        destinations.iter().map(|destination| self.target_type(destination)).collect()
    }

    /// The target of an allocated variable.
    fn location(&self, fresh: &Fresh) -> Option<Reference> {
        let to = self.type_of(fresh.variable).level().filter(|_| fresh.allocated)?;
        Some(Reference::target(self.read(fresh.variable, fresh.name.span), &to, Access::Init))
    }

    /// Finds the locations, runs `call`, computes the values, and only then stores them.
    pub(super) fn deliver(
        &mut self,
        destinations: Vec<Destination>,
        call: Vec<Stmt>,
        values: Vec<Computed>,
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        let several = values.iter().filter(|it| matches!(it, Computed::Run(_))).count() > 1;
        let (mut stores, mut constants) = (Vec::new(), Vec::new());
        for (destination, value) in destinations.iter().zip(values) {
            match value {
                Computed::Run(value) => {
                    stores.push((self.locate(destination, &value, several || !call.is_empty(), out)?, value))
                }
                Computed::Const(value) => constants.push((destination, value)),
            }
        }
        out.extend(call);
        if several {
            stores = stores.into_iter().map(|(place, value)| (place, self.pin(value, out))).collect();
        }
        stores.into_iter().try_for_each(|(place, value)| self.store_at(place, value, out))?;
        for (destination, value) in constants {
            match destination {
                Destination::Const(name) => {
                    self.scope.check_fresh(Space::Value, &name.text, name.span)?;
                    self.bind_constant(name, value);
                }
                Destination::NextConst(name) => self.renew_constant(name, value)?,
                Destination::Slot(slot, span) => self.store_constant(slot, value, *span)?,
                Destination::Fresh(_) | Destination::Place(_) => {}
            }
        }
        let fresh = destinations
            .iter()
            .filter_map(|it| if let Destination::Fresh(fresh) = it { Some(fresh) } else { None });
        self.settle_all(&fresh.collect::<Vec<&Fresh>>())
    }

    /// Where a run-time value goes. If `now`, the place is computed at once.
    fn locate(
        &mut self,
        destination: &Destination,
        value: &Expr,
        now: bool,
        out: &mut Vec<Stmt>,
    ) -> Eval<At> {
        let place = match destination {
            Destination::Fresh(fresh) if let Some(target) = self.location(fresh) => {
                let target = self.grounded(target, Usage::Storing)?;
                if !value.ty.passes_as(&target.ty) {
                    reject!(
                        TargetType,
                        target.span,
                        "the pointer's functions store `{}`, not `{}`",
                        target.ty,
                        value.ty
                    );
                }
                self.check_writable(&target).map(|()| target.at)?
            }
            Destination::Fresh(fresh) => At::Variable(fresh.variable),
            Destination::Place(reference) => reference.at.clone(),
            _ => reject!(Constant, value.span, "the value of a `const` must be a constant"),
        };
        Ok(match place {
            At::Target(pointer) => {
                check_subfield(&pointer, value)?;
                At::Target(if now { self.pin(pointer, out) } else { pointer })
            }
            At::Call(mut function) if now => {
                for (ty, argument) in &mut Rc::make_mut(&mut function).arguments {
                    let Some(node) = argument else { continue };
                    let operand = self.emit(node, ty)?;
                    *node = Node::value(self.pin(operand, out));
                }
                At::Call(function)
            }
            other => other,
        })
    }

    fn store_at(&mut self, place: At, value: Expr, out: &mut Vec<Stmt>) -> Eval<()> {
        let span = value.span;
        match place {
            At::Variable(variable) => out.push(set(variable, value)),
            At::Target(pointer) | At::Value(pointer) => {
                out.push(Stmt { span: pointer.span, kind: StmtKind::Store { pointer, value } })
            }
            At::Call(function) => {
                drop(self.invoke(&function.storing(Node::value(value)), None, &[], span, out)?)
            }
        }
        Ok(())
    }

    /// Gives the variables of one statement their names, which must differ.
    pub(super) fn settle_all(&mut self, variables: &[&Fresh]) -> Eval<()> {
        let mut names = rustc_hash::FxHashSet::default();
        if let Some(again) = variables.iter().find(|fresh| !names.insert(&fresh.name.text)) {
            reject!(Hiding, again.name.span, "the statement declares `{}` twice", again.name);
        }
        variables.iter().try_for_each(|fresh| self.settle(fresh, State::Constant))
    }
}

/// A constant must fit the integer subfield that it is stored in (10.1.3).
fn check_subfield(pointer: &Expr, value: &Expr) -> Eval<()> {
    let (ExprKind::Member(member), ExprKind::Constant(constant)) = (&pointer.kind, &value.kind) else {
        return Ok(());
    };
    let unused = 128 - member.width.clamp(1, 128) as u32;
    let fits = match value.ty.scalar() {
        Some(Scalar::Int(_)) => constant.signed() << unused >> unused == constant.signed(),
        Some(Scalar::Uns(_)) => constant.bits().leading_zeros() >= unused,
        _ => true,
    };
    if !fits {
        reject!(ConstantRange, value.span, "this constant does not fit in {} bits", member.width);
    }
    Ok(())
}
