//! What matching knows of a default value, which step 6 makes an argument like any other (10.3.1).
//!
//! A default is compiled at each call that leaves it out, and that may change maps. So its type is found
//! beforehand only where that runs nothing.

use bigstep_kernel::Eval;

use super::Elaborator;
use super::patterns::Pattern;
use super::scope::Meaning;
use crate::syntax::{Bracket, Item};
use crate::types::Type;
use bigstep_llang_syntax::classify;

impl Elaborator<'_> {
    /// The type of a parameter's default, if it could be exact or give a wildcard its value.
    pub(super) fn default_type(&mut self, parameter: &Pattern, default: &Item) -> Eval<Option<Type>> {
        if parameter.is_const() {
            return Ok(Some(Type::Const));
        }
        if parameter.known().is_some() && !self.names_variable(default) || self.may_call(default) {
            return Ok(None);
        }
        Ok(self.attempt(|this| this.analyse(default))?.and_then(|node| node.own_type().cloned()))
    }

    /// Whether a phrase may call a function by name, or pop a map.
    fn may_call(&self, item: &Item) -> bool {
        let items = item.items();
        let has_name = items.iter().filter_map(Item::text).any(|text| classify(text, true).is_none());
        has_name && items.iter().any(|it| it.bracket() == Some(Bracket::Round))
            || item.bracket() == Some(Bracket::Square) && items.is_empty()
            || matches!(self.root_meaning(items), Some(Meaning::Functions(_) | Meaning::Builtin))
            || items.iter().any(|inner| self.may_call(inner))
    }
}
