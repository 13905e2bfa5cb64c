//! Lays out arrays and records. Sizes are `I64` expressions, which are constants where the bounds are literals.

use std::collections::HashSet;
use std::rc::Rc;

use bigstep_ir::{BinOp, ConvOp, Expr};
use bigstep_kernel::domain::Concrete;
use bigstep_kernel::{Choices, Ty};
use bigstep_tiny::readings::{NegativeLength, TypeBounds, Unset};
use bigstep_tiny::syntax::Bounds;
use bigstep_tiny::tree;
use bigstep_tiny::types::{Type, TypeId};

use crate::{Lowerer, long};

/// The room for a scalar's value. Where using an unset one traps, as much again follows for a flag.
pub(crate) const VALUE_BYTES: u64 = 4;

/// Every expression here is pinned.
#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) bytes: Expr,
    /// An array's first index and number of elements. Anything else has 0 and 1.
    pub(crate) low: Expr,
    pub(crate) length: Expr,
    /// An array's element or a record's fields, each with its offset.
    pub(crate) parts: Vec<(Expr, Rc<Layout>)>,
}

impl Layout {
    pub(crate) fn scalar(choices: &Choices) -> Layout {
        let bytes = if choices.get::<Unset>() == Unset::Trap { 2 * VALUE_BYTES } else { VALUE_BYTES };
        Layout { bytes: long(bytes), low: long(0), length: long(1), parts: Vec::new() }
    }
}

/// `a op b` for `Add`, `Sub` or `Mul`, computed now if it can be.
pub(crate) fn size(a: Expr, op: BinOp, b: Expr) -> Expr {
    let neutral = long(op == BinOp::Mul);
    match (&a, &b) {
        (Expr::Const(a), Expr::Const(b)) => Expr::Const(op.meaning(&mut Concrete, *a, *b).value),
        _ if b == neutral => a,
        _ if a == neutral && op != BinOp::Sub => b,
        _ => a.binary(op, b),
    }
}

impl Lowerer<'_> {
    pub(crate) fn name_type(&mut self, written: &[TypeId]) {
        for &id in written {
            if self.chosen(TypeBounds::AtType) || !self.program.types.varies(id) {
                self.measure(id);
            }
        }
    }

    /// The layout of a variable of type `ty` that is declared here.
    pub(crate) fn layout(&mut self, ty: TypeId, written: &[TypeId]) -> Rc<Layout> {
        if self.chosen(TypeBounds::AtVariable) {
            self.program.types.borrowed(ty, written).into_iter().for_each(|id| self.measure(id));
        }
        written.iter().for_each(|&id| self.measure(id));
        Rc::clone(&self.layouts[ty.index()])
    }

    /// Lays out one type, whose parts have been.
    fn measure(&mut self, id: TypeId) {
        let (parts, (low, length)): (&[TypeId], _) = match &self.program.types[id] {
            Type::Array { bounds, element } => (std::slice::from_ref(element), self.extent(bounds)),
            Type::Record(fields) => (fields, (long(0), long(1))),
            Type::Scalar(_) => return,
        };
        let mut layout = Layout { bytes: long(0), low, length, parts: Vec::new() };
        for part in parts.iter().map(|part| &self.layouts[part.index()]) {
            layout.parts.push((layout.bytes.clone(), Rc::clone(part)));
            let more = size(part.bytes.clone(), BinOp::Mul, layout.length.clone());
            layout.bytes = self.builder.pin(size(layout.bytes, BinOp::Add, more));
        }
        self.layouts[id.index()] = Rc::new(layout);
    }

    /// An array's first index and number of elements.
    fn extent(&mut self, bounds: &Bounds<tree::Expr>) -> (Expr, Expr) {
        let (low, length) = match bounds {
            Bounds::Length(length) => (long(0), self.widened(length)),
            Bounds::Range(low, high) => {
                let low = self.widened(low);
                let low = self.builder.pin(low);
                (low.clone(), size(size(self.widened(high), BinOp::Sub, low), BinOp::Add, long(1)))
            }
        };
        let mut length = self.builder.pin(length);
        if self.chosen(NegativeLength::Empty) {
            length = self.builder.pin(length.clone().with_int(BinOp::SLt, 0).select(long(0), length));
        }
        (low, length)
    }

    pub(crate) fn widened(&mut self, int: &tree::Expr) -> Expr {
        match self.expression(int) {
            Expr::Const(value) => long(value.signed()),
            other => other.convert(ConvOp::SExt, Ty::I64),
        }
    }

    /// Traps unless corresponding arrays in two layouts of one structure have equal lengths.
    pub(crate) fn check_lengths(&mut self, a: &Layout, b: &Layout) {
        let mut seen: HashSet<[*const Layout; 2]> = HashSet::new();
        let mut pending: Vec<[&Layout; 2]> = vec![[a, b]];
        while let Some([a, b]) = pending.pop() {
            if std::ptr::eq(a, b) || !seen.insert([a, b]) {
                continue;
            }
            if a.length != b.length {
                self.builder.trap_if(a.length.clone().binary(BinOp::Ne, b.length.clone()));
            }
            pending.extend(a.parts.iter().zip(&b.parts).map(|((_, a), (_, b))| [&**a, &**b]));
        }
    }
}
