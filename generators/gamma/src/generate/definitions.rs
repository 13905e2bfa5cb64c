//! Defines data, each with its first value.

use bigstep_gamma::readings::{Byte, Strings};
use bigstep_gamma::syntax::{Block, Expr, ExprKind, Initialized, Scope, Stmt, StmtKind};
use bigstep_gamma::types::Scalar;
use bigstep_gen::Context;
use bigstep_kernel::Ty;

use super::Builder;
use super::places::Role;
use super::types::Type;
use crate::features::Feature;

pub(super) fn data(scope: Scope, name: &str, value: Expr) -> Stmt {
    StmtKind::Data(scope, vec![Initialized { name: name.into(), value }]).into()
}

impl Builder {
    /// Any of the scopes that last at least as long as the present block.
    pub(super) fn scope(&mut self) -> Scope {
        if self.tries(Feature::LabelledDefinition, 25)
            && let Some(label) = self.loop_label()
        {
            return Scope::Labelled(label);
        }
        if self.world.frame.in_composite && self.tries(Feature::BlockDefinition, 70) {
            Scope::Block
        } else {
            Scope::Subprogram
        }
    }

    /// The value for a definition, which gives the datum exactly this type.
    pub(super) fn initial(&mut self, ty: &Type, value: Expr) -> Expr {
        let is_constant =
            |name: &str| self.world.variables.iter().any(|it| it.role == Role::Constant && it.name == name);
        match (&value.kind, ty) {
            (ExprKind::Name(name), _) if matches!(ty, Type::Code(_)) || is_constant(name) => {
                value.convert(self.spell(ty))
            }
            (_, Type::Scalar(scalar, _)) => self.typed(*scalar, value),
            _ => value,
        }
    }

    pub(super) fn define(&mut self, ty: Type, role: Role, value: Expr) -> (String, Stmt) {
        let (name, value) = (self.datum_name(), self.initial(&ty, value));
        self.declare(&name, ty, role);
        let definition = data(self.scope(), &name, value);
        (name, definition)
    }

    pub(super) fn definition(&mut self) -> Option<Block> {
        let missing: Vec<Scalar> =
            self.scalars.iter().copied().filter(|it| it.is_number() && !self.has_variable(*it)).collect();
        let missing = self.dice.pick(&missing).copied().filter(|_| self.dice.chance(70));
        let ty = match missing {
            Some(scalar) => Type::Scalar(scalar, self.invariant(scalar)),
            None => self.some_type(),
        };
        let depth = self.some_depth();
        let (value, role) = match ty {
            Type::Scalar(scalar, invariant) if !self.tries(Feature::Pointer, 15) => {
                let (value, fact) = self.scalar_within(scalar, invariant, depth)?;
                (value, self.track(invariant, fact))
            }
            _ => (self.value(&ty, usize::MAX, depth)?, Role::Shared),
        };
        Some(vec![self.define(ty, role, value).1])
    }

    /// A scalar that is never assigned to, so that its value is its invariant.
    fn unchanging(&mut self, scalar: Scalar) -> Option<(Type, Expr)> {
        let depth = self.some_depth();
        let (value, fact) = self.scalar(scalar, depth)?;
        let ty = Type::Scalar(scalar, fact);
        let value = self.initial(&ty, value);
        Some((ty, value))
    }

    pub(super) fn constant_definition(&mut self) -> Option<Block> {
        let scalar = self.some_scalar();
        let (ty, value) = self.unchanging(scalar)?;
        let value = value.convert(self.qualified(&ty, true));
        Some(vec![self.define(ty, Role::Constant, value).1])
    }

    pub(super) fn overloaded_definition(&mut self) -> Option<Block> {
        let (first, name) = (self.some_scalar(), self.datum_name());
        let second = self.dice.among(self.scalars.iter().copied().filter(|other| *other != first))?;
        let both = [self.unchanging(first)?, self.unchanging(second)?].map(|(ty, value)| {
            self.declare(&name, ty, Role::Overloaded);
            Initialized { name: name.as_str().into(), value }
        });
        Some(vec![StmtKind::Data(self.scope(), both.into()).into()])
    }

    pub(super) fn string_definition(&mut self) -> Option<Block> {
        let choices = self.config.choices;
        let byte = if choices.get::<Byte>() == Byte::Natural {
            Scalar::Natural(Ty::I8)
        } else {
            Scalar::Relative(Ty::I8)
        };
        let letters = ['a', 'Z', '0', ' ', '"', '\\', '~', if byte.is_relative() { '@' } else { 'é' }];
        let text: String = (0..self.dice.between(1..=5)).map(|_| self.dice.one_of(letters)).collect();
        let (element, length) = match choices.get() {
            Strings::Bytes => (byte, text.len()),
            Strings::Terminated => (byte, text.len() + 1),
            Strings::Characters => (Scalar::Natural(Ty::I32), text.chars().count()),
        };
        Some(vec![
            self.define(
                Type::Array(Type::any(element).into(), length),
                Role::Shared,
                ExprKind::Text(text).into(),
            )
            .1,
        ])
    }
}
