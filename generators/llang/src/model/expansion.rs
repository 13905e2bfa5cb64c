//! The arguments of macros and inclusions, which are code and not values.

use std::rc::Rc;

use super::{Leave, Meaning, Number, Step, World};

pub(crate) type Arguments = Rc<[Meaning<Number>]>;

/// One expansion that is running.
pub(super) struct Expansion {
    arguments: Arguments,
    subblock: Option<Meaning>,
    /// The expansion in whose template its call is.
    outer: Option<Rc<Expansion>>,
}

impl World {
    /// Runs a template with these in its holes.
    pub(crate) fn expand<T>(
        &mut self,
        arguments: &Arguments,
        subblock: Option<&Meaning>,
        template: impl FnOnce(&mut World) -> Step<T>,
    ) -> Step<T> {
        let own = Expansion {
            arguments: arguments.clone(),
            subblock: subblock.cloned(),
            outer: self.expansion.clone(),
        };
        self.inside(Some(Rc::new(own)), template)
    }

    pub(crate) fn argument(&mut self, index: usize) -> Step<Number> {
        let own = self.expansion.clone().ok_or(Leave::Unfit)?;
        self.inside(own.outer.clone(), |world| (own.arguments[index])(world))
    }

    pub(crate) fn subblock(&mut self) -> Step {
        let own = self.expansion.clone().ok_or(Leave::Unfit)?;
        self.inside(own.outer.clone(), |world| own.subblock.iter().try_for_each(|block| block(world)))
    }

    fn inside<T>(
        &mut self,
        expansion: Option<Rc<Expansion>>,
        run: impl FnOnce(&mut World) -> Step<T>,
    ) -> Step<T> {
        let before = std::mem::replace(&mut self.expansion, expansion);
        let ended = run(self);
        self.expansion = before;
        ended
    }
}
