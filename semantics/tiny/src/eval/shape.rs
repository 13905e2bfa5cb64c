//! The rules for types, whose bounds are known only at run time.

use std::rc::Rc;

use bigstep_kernel::{Eval, Span, Stop};
use rustc_hash::FxHashSet;

use super::Evaluator;
use crate::Rule;
use crate::readings::{EmptyArray, NegativeLength, TypeBounds};
use crate::syntax::Bounds;
use crate::types::{Type, TypeId};

/// The indices of an array.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Extent {
    pub(super) low: i64,
    pub(super) length: i64,
}

/// A type with its bounds evaluated.
#[derive(Debug)]
pub(super) struct Shape {
    /// How many scalars it holds. The count saturates.
    pub(super) scalars: u64,
    /// Empty unless it is an array.
    pub(super) extent: Extent,
    /// An array's element or a record's fields, each after how many scalars it starts.
    pub(super) parts: Vec<(u64, Rc<Shape>)>,
}

impl Shape {
    pub(super) const SCALAR: Shape =
        Shape { scalars: 1, extent: Extent { low: 0, length: 0 }, parts: Vec::new() };

    /// The first two corresponding arrays in two shapes of one structure whose lengths differ.
    pub(super) fn mismatch(&self, other: &Shape) -> Option<(i64, i64)> {
        let mut seen: FxHashSet<(*const Shape, *const Shape)> = FxHashSet::default();
        let mut pending: Vec<(&Shape, &Shape)> = vec![(self, other)];
        while let Some((a, b)) = pending.pop() {
            if a.extent.length != b.extent.length {
                return Some((a.extent.length, b.extent.length));
            }
            // Types share their parts, so there may be exponentially many ways to one pair.
            if !std::ptr::eq(a, b) && seen.insert((a, b)) {
                pending.extend(a.parts.iter().zip(&b.parts).map(|(a, b)| (&*a.1, &*b.1)));
            }
        }
        None
    }
}

impl Evaluator<'_, '_> {
    /// Rule `type-name`: the name stands for the type, with the bounds that it has now.
    pub(super) fn type_name(&mut self, written: &[TypeId], span: Span) -> Eval<()> {
        self.apply(Rule::TypeName);
        for &id in written {
            let varies = self.program.types.varies(id);
            if varies {
                let extent = self.rehearse(|this| this.extent(id, span));
                if extent.is_none() {
                    self.consult::<TypeBounds>();
                }
                self.declared[id.index()] = extent;
            }
            if !varies || self.option::<TypeBounds>() == TypeBounds::AtType {
                self.measure(id, span)?;
            }
        }
        Ok(())
    }

    /// The shape of a variable of type `ty` that is declared now.
    pub(super) fn shape(&mut self, ty: TypeId, written: &[TypeId], span: Span) -> Eval<Rc<Shape>> {
        for id in self.program.types.borrowed(ty, written) {
            self.machine.burn(1, span)?;
            if self.rehearse(|this| this.extent(id, span)) != self.declared[id.index()] {
                self.consult::<TypeBounds>();
            }
            if self.option::<TypeBounds>() == TypeBounds::AtVariable {
                self.measure(id, span)?;
            }
        }
        written.iter().try_for_each(|&id| self.measure(id, span))?;
        Ok(Rc::clone(&self.shapes[ty.index()]))
    }

    /// Evaluates one type, whose parts have been measured.
    fn measure(&mut self, id: TypeId, span: Span) -> Eval<()> {
        let mut shape = Shape { scalars: 0, extent: self.extent(id, span)?, parts: Vec::new() };
        let (parts, copies): (&[TypeId], u64) = match &self.program.types[id] {
            Type::Array { element, .. } => {
                (std::slice::from_ref(element), shape.extent.length.unsigned_abs())
            }
            Type::Record(fields) => (fields, 1),
            Type::Scalar(_) => return Ok(()),
        };
        for part in parts.iter().map(|part| &self.shapes[part.index()]) {
            shape.parts.push((shape.scalars, Rc::clone(part)));
            shape.scalars = shape.scalars.saturating_add(part.scalars.saturating_mul(copies));
        }
        self.shapes[id.index()] = Rc::new(shape);
        Ok(())
    }

    /// Rule `array`: `[n]` counts from 0, and `(lo:hi)` includes both ends.
    fn extent(&mut self, id: TypeId, span: Span) -> Eval<Extent> {
        let Type::Array { bounds, .. } = &self.program.types[id] else { return Ok(Extent::default()) };
        self.apply(Rule::Array);
        let mut bound = |bound| self.expression(bound).map(|bits| i64::from(bits.int()));
        let (low, length) = match bounds {
            Bounds::Length(length) => (0, bound(length)?),
            Bounds::Range(low, high) => {
                let low = bound(low)?;
                (low, bound(high)? - low + 1)
            }
        };
        if length <= 0 {
            self.in_earnest()?;
            let allowed = match length {
                0 => self.consult::<EmptyArray>() == EmptyArray::Allow,
                _ => self.consult::<NegativeLength>() == NegativeLength::Empty,
            };
            if !allowed {
                return Err(Stop::undefined(Rule::Array, span, format!("an array has {length} elements")));
            }
        }
        Ok(Extent { low, length: length.max(0) })
    }
}
