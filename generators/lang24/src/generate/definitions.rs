//! Defines variables, and gives them their first values.

use bigstep_gen::Context;
use bigstep_lang24::syntax::Stmt;

use super::Builder;
use super::known::Val;
use super::objects::ObjectId;
use super::types::Ty;
use crate::features::Feature;

impl Builder {
    pub(super) fn new_variable(&mut self, ty: fn(&mut Builder) -> Ty) -> Option<Vec<Stmt>> {
        let level = self.variable_level()?;

        let variable = self.at_level(level, |builder| {
            let ty = ty(builder);
            builder.define_variable(&ty, |builder| builder.allocate(&ty))
        })?;
        self.initialise(variable.objects.only()?)
    }

    /// Sets every scalar of an object.
    pub(super) fn initialise(&mut self, id: ObjectId) -> Option<Vec<Stmt>> {
        let object = self.object(id);
        let parts = match object.ty {
            Ty::Union(_, main) => vec![object.parts[main]],
            _ if object.slot.is_some() => return self.initialise_cell(id).map(|only| vec![only]),
            _ => object.parts.clone(),
        };
        if parts.len() > 2
            && self.tries(Feature::While, 70)
            && let Some(statements) = self.attempt(id, Builder::fill)
        {
            return Some(statements);
        }
        let each: Option<Vec<Vec<Stmt>>> = parts.into_iter().map(|part| self.initialise(part)).collect();
        Some(each?.into_iter().flatten().collect())
    }

    /// Many first values come from the input, so that an optimiser cannot compute the whole program.
    fn initialise_cell(&mut self, id: ObjectId) -> Option<Stmt> {
        let place = self.place_of(id)?;
        let wanted = self.storable(&place.objects)?;
        let read = self.dice.chance(60).then(|| {
            self.attempt((), |builder, ()| match place.ty {
                Ty::Int if builder.swarm.allows(Feature::Getint) => builder.read_int(wanted.range()?),
                Ty::Char if builder.has(Feature::Getchar) => builder.read_character(wanted.range()?),
                _ => None,
            })
        });
        let order = self.order().at_most(2);
        let value = read.flatten().map(Val::from).or_else(|| self.value(&place.ty, wanted, order))?;
        Some(self.assign(place, value))
    }
}
