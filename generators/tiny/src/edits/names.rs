//! Edits of a declaration together with its uses.

use bigstep_gen::{Splice, cut};
use bigstep_kernel::Span;
use bigstep_tiny::syntax::{BaseType, Type};

use super::Editor;

/// Where one name appears. Scopes are ignored: the reducer checks every result.
#[derive(Default)]
pub(super) struct Uses<'a> {
    /// The types that variables of this name are declared with.
    pub(super) variables: Vec<&'a Type>,
    /// The `type` declaration of this name, and the types that are built on it.
    pub(super) definition: Option<(Span, &'a Type)>,
    pub(super) mentions: Vec<&'a Type>,
    /// The first index or field after each mention as a variable.
    pub(super) selectors: Vec<Span>,
}

impl<'a> Editor<'a> {
    /// Replaces a type name by its definition.
    pub(super) fn inline_type(&mut self, uses: &Uses<'_>) {
        let Some((declaration, definition)) = uses.definition else { return };
        let (base, rest) = self.split(definition);
        let inlined = |ty: &&Type| (ty.span, format!("{base}{}{rest}", self.split(ty).1));
        let mentions = uses.mentions.iter().filter(|ty| !declaration.contains(ty.span));
        let mut splices: Vec<Splice> = mentions.map(inlined).collect();
        // Several copies of a record would be longer, and different types too.
        if !splices.is_empty() && (splices.len() == 1 || !matches!(definition.base, BaseType::Record(_))) {
            splices.push(cut(declaration));
            self.restructure(declaration, splices);
        }
    }

    /// The text of a type before its dimensions, and from them on.
    fn split(&self, ty: &Type) -> (&'a str, &'a str) {
        let at = ty.dimensions.first().map_or(ty.span.end, |(_, span)| span.start);
        self.edits.text(ty.span).split_at((at - ty.span.start) as usize)
    }

    /// Turns a variable into one element of itself, or into its only field.
    pub(super) fn peel(&mut self, ty: &Type, selectors: &[Span]) {
        let peeled = match (ty.dimensions.first(), &ty.base) {
            (Some((_, dimension)), _) => cut(*dimension),
            (None, BaseType::Record(fields)) if fields.len() == 1 => {
                (ty.span, self.edits.text(fields[0].ty.span).to_owned())
            }
            _ => return,
        };
        self.restructure(ty.span, selectors.iter().copied().map(cut).chain([peeled]).collect());
    }

    /// Offers those of the splices that are not inside another.
    fn restructure(&mut self, anchor: Span, mut splices: Vec<Splice>) {
        splices.sort();
        splices.dedup_by(|later, earlier| later.0.start < earlier.0.end);
        self.edits.restructure(anchor, splices);
    }
}
