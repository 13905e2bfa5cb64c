//! The pointers that a record holds, and the fields that lie over them (10.1.1, 13).

use bigstep_kernel::{Eval, Span};

use super::Elaborator;
use super::layout::Field;
use crate::lifetimes::Hole;
use crate::types::{Lifetime, Type};

impl Field {
    /// The bit after its last.
    fn end(&self) -> u64 {
        self.offset
            + self.width
            + self.dimensions.iter().map(|(size, stride)| (size - 1) * stride).sum::<u64>()
    }
}

impl Elaborator<'_> {
    /// Whether a value holds any address, and whether it holds an undeclared pointer.
    fn holds(&self, ty: &Type) -> (bool, bool) {
        match ty.held() {
            Type::Pointer(pointer) => (true, pointer.lifetime == Lifetime::Undeclared),
            Type::Record(index, _) => {
                let record = &self.program.records[*index];
                (record.holds_address, record.holds_undeclared)
            }
            other => (matches!(other, Type::Function(..)), false),
        }
    }

    /// The fields that one of a record's declarations has.
    fn placed_fields(&self, declaration: usize) -> impl Iterator<Item = &Field> {
        self.type_declarations[declaration].layout.placed.iter().map(|placed| &placed.field)
    }

    /// Notes what a new declaration adds to its record.
    pub(super) fn note_pointers(&mut self, record: usize, declaration: usize) {
        let held: Vec<(bool, bool)> =
            self.placed_fields(declaration).map(|field| self.holds(&field.ty)).collect();
        let known = &mut self.program.records[record];
        known.holds_address |= held.iter().any(|it| it.0);
        known.holds_undeclared |= held.iter().any(|it| it.1);
    }

    /// A number cannot carry an address away, but a record or another kind of pointer can.
    pub(super) fn check_overlays(&mut self, record: usize, span: Span) -> Eval<()> {
        if !self.program.records[record].holds_undeclared {
            return Ok(());
        }
        let all = self.definitions[record].declarations.iter().flat_map(|&it| self.placed_fields(it));
        let mut fields: Vec<&Field> = all.collect();
        let work = fields.len() + self.definitions[record].declarations.len();
        fields.retain(|field| field.ty.held().scalar().is_none() && field.width > 0);
        fields.sort_by_key(|field| field.offset);
        fields.dedup_by(|a, b| (a.offset, &a.ty, &a.dimensions) == (b.offset, &b.ty, &b.dimensions));
        let (mut any_end, mut pointers_end) = (0, 0);
        for field in fields {
            let is_pointer = self.holds(&field.ty).1;
            if field.offset < if is_pointer { any_end } else { pointers_end } {
                let problem =
                    format!("at bit {}, another field lies over an undeclared pointer", field.offset);
                return Hole::PointerOverlay.pass(self.readings, span, &problem).and(self.spend(work, span));
            }
            any_end = any_end.max(field.end());
            pointers_end = pointers_end.max(if is_pointer { field.end() } else { 0 });
        }
        self.spend(work, span)
    }
}
