//! Pointer variables: allocation, pointers to parts, conversions and tests (7, 18.3.2, 18.6).

use std::rc::Rc;

use bigstep_gen::{Context, Row, choose};
use bigstep_llang::readings::{ImpliedAllocate, PointerEquality};
use bigstep_llang::types::PointerKind::{self, Ap, Av, Dp, Fp, Fv};
use bigstep_llang::types::Scalar;

use super::Builder;
use super::code::{Code, Expr, Level};
use super::lifetimes::Home;
use super::places::{Holder, Shape, Slot};
use crate::features::Feature::*;
use crate::model::{Address, Datum, Meaning, Number};

/// A pointer expression.
struct Source {
    text: String,
    kind: PointerKind,
    shape: Shape,
    address: Meaning<Address>,
}

type Derivation<'a> = Row<Builder, &'a Holder, Source>;

impl Builder {
    pub(super) fn allocation(&mut self) -> Option<Code> {
        let slot = Slot::whole(self.any_type());
        let shape = match self.dice.below(3) {
            0 if self.swarm.has(Vector) => Shape::Vector(slot, 0..self.dice.one_of([3, 1, 2, 4, 5, 8, 0])),
            1 => self.record_that(|_| true).map_or(Shape::Single(slot), Shape::Record),
            _ => Shape::Single(slot),
        };
        Some(if self.tries(Null, 15) { self.null(slot) } else { self.allocate(shape) })
    }

    /// A holder's type and name. Constant memory has no qualifier.
    pub(super) fn pointer_declaration(&mut self, holder: &Holder, qualifiers: &str) -> String {
        let target = match &holder.shape {
            Shape::Single(slot) | Shape::Vector(slot, _) => self.spell(slot.ty),
            Shape::Record(layout) => layout.name.clone(),
        };
        match holder.pointer {
            Some(kind) => format!("{} {qualifiers}{target} @{}", kind.name(), holder.name),
            None => format!("{target} {}", holder.name),
        }
    }

    pub(super) fn allocate(&mut self, shape: Shape) -> Code {
        let (kind, count) = match &shape {
            Shape::Vector(_, bounds) => (Av, format!("[{}]", bounds.end)),
            _ => (Ap, String::new()),
        };
        let mut holder = Holder { is_writable: !self.tries(Block, 25), ..self.holder(shape, Some(kind)) };
        // A link in global memory could point only to global memory (rule L6).
        let has_link = holder.layout().is_some_and(|layout| layout.link.is_some());
        let lifetime = if !has_link && self.tries(Global, 30) { "*GLOBAL* " } else { "" };
        holder.home = if lifetime.is_empty() { Home::Local(self.scope.depth) } else { Home::Global };
        let access = if holder.is_writable { "*READ-WRITE* " } else { "" };
        let mut text = self.pointer_declaration(&holder, &[lifetime, access].concat());
        if kind == Av || self.dice.flip() || !holder.is_writable && !self.dialect.has(ImpliedAllocate::Blocks)
        {
            text += &format!(" @= allocate{count}");
        }
        if !holder.is_writable {
            return self.filled(holder, &text);
        }
        let zero = holder.zeroed();
        self.scope.holders.push(holder.clone());
        Code::all([Code::line(text, move |world| zero(world)), self.stores(&holder)])
    }

    /// It is left out of the scope unless something may catch its use.
    fn null(&mut self, slot: Slot) -> Code {
        let holder = Holder { is_writable: true, ..self.holder(Shape::Single(slot), Some(Ap)) };
        let text = self.pointer_declaration(&holder, "*READ-WRITE* ") + " @= null";
        let test = self.is_set(&holder);
        let test = self.declare(test);
        if self.scope.is_guarded {
            self.scope.holders.push(holder);
        }
        Code::all([Code::declaration(vec![text]), test])
    }

    pub(super) fn derived_pointer(&mut self) -> Option<Code> {
        let from = self.holder_that(|it| it.pointer.is_some() && it.is_readable)?;
        let derivations = [
            Derivation::new(1, &[], |_, from| {
                let (text, shape) = (format!("@{}", from.name), from.shape.clone());
                Some(Source { text, kind: from.pointer?, shape, address: from.address() })
            }),
            Derivation::new(6, &[], Builder::pointer_to_part),
            Derivation::new(6, &[Vector], Builder::pointer_to_array),
            Derivation::new(3, &[Unchecked], Builder::reinterpreted),
            Derivation::new(2, &[Unchecked, Vector], Builder::window),
        ];
        let either = self.tries(Selector, 20).then(|| self.either_pointer(&from)).flatten();
        let (lifetime, home) = match from.home {
            _ if either.is_some() => ("", Home::Unknown),
            Home::Global if self.dice.chance(30) => ("*GLOBAL* ", Home::Global),
            Home::Global => (if self.tries(Heap, 70) { "*HEAP* " } else { "" }, Home::Unknown),
            home => ("", home),
        };
        let Source { text, kind, shape, address } = either.or_else(|| choose(self, &derivations, &from))?;
        let (access, is_readable, is_writable) = match self.dice.below(if from.is_writable { 6 } else { 1 }) {
            0 => ("ro ", true, false),
            1 => ("*WRITE-ONLY* ", false, true),
            _ => ("*READ-WRITE* ", true, true),
        };
        let holder = Holder { is_readable, is_writable, home, ..self.holder(shape, Some(kind)) };
        let (text, cell) = (
            format!("{} = {text}", self.pointer_declaration(&holder, &[lifetime, access].concat())),
            holder.cell,
        );
        self.scope.holders.push(holder);
        Some(Code::line(text, move |world| address(world).map(|at| world.set(cell, Datum::Address(at)))))
    }

    fn pointer_to_part(&mut self, from: &Holder) -> Option<Source> {
        let place = self.part(from, &|_| true)?;
        let kind = match place.pointer? {
            Ap if self.tries(DirectPointer, 25) => Dp,
            Fp if !self.swarm.has(FieldPointer) => return None,
            kind => kind,
        };
        let shape = Shape::Single(Slot { ty: place.ty, width: place.width, is_aligned: kind != Fp });
        Some(Source { text: format!("@{}", place.text), kind, shape, address: place.address })
    }

    /// One of two pointers, chosen at run time.
    fn either_pointer(&mut self, from: &Holder) -> Option<Source> {
        let first = self.part(from, &|_| true).filter(|it| it.pointer == Some(Ap))?;
        let second = self
            .place(|it| it.is_readable && it.is_writable, |ty| ty == first.ty)
            .filter(|it| it.pointer == Some(Ap))?;
        let (condition, shape) = (self.condition(1), Shape::Single(Slot::whole(first.ty)));
        let text =
            format!("@{} if {} else @{}", first.text, condition.under(Level::Selector, None), second.text);
        let address: Meaning<Address> = Rc::new(move |world| {
            let chosen = if (condition.value)(world)?.is_true() { &first } else { &second };
            (chosen.address)(world)
        });
        Some(Source { text, kind: Ap, shape, address })
    }

    /// A vector's bound, for the target type `int`.
    pub(super) fn vector_bound(&mut self, ty: Scalar) -> Option<Expr> {
        let Holder { name, cell, .. } =
            self.holder_that(|it| it.is_readable && matches!(it.shape, Shape::Vector(..)))?;
        let is_upper = self.dice.chance(70);
        Some(Expr::new(format!("{name}.{}", if is_upper { "upper" } else { "lower" }), ty, move |world| {
            let Address { lower, upper, .. } = world.get(cell).address();
            Ok(Number::from_int(ty, if is_upper { upper } else { lower }))
        }))
    }

    fn pointer_to_array(&mut self, from: &Holder) -> Option<Source> {
        let members =
            from.layout()?.members.iter().filter(|it| it.slot.is_aligned || self.swarm.has(FieldPointer));
        let is_dense =
            |dimensions: &[(usize, usize)], width| matches!(dimensions, [(_, stride)] if *stride == width);
        let member =
            self.dice.among(members.filter(|it| is_dense(&it.dimensions, it.slot.width as usize)))?;
        let (record, offset, upper) = (from.address(), member.offset as i64, member.dimensions[0].0 as i64);
        Some(Source {
            text: format!("@{}.{}", from.name, member.path),
            kind: if member.slot.is_aligned { Av } else { Fv },
            shape: Shape::Vector(member.slot, 0..upper),
            address: Rc::new(move |world| Ok(Address { lower: 0, upper, ..record(world)?.plus(offset) })),
        })
    }

    /// The first bits of a number as one of another type, or an `ap` from a `dp`.
    fn reinterpreted(&mut self, from: &Holder) -> Option<Source> {
        let place = self.part(from, &|_| true)?;
        let ty = match place.pointer? {
            Dp => place.ty,
            Ap => self.type_that(|ty| ty != place.ty && Slot::whole(ty).width <= place.width)?,
            _ => return None,
        };
        let text = format!("*UNCHECKED* ( @{} )", place.text);
        Some(Source { text, kind: Ap, shape: Shape::Single(Slot::whole(ty)), address: place.address })
    }

    /// A vector over another's elements, with its zero moved.
    fn window(&mut self, from: &Holder) -> Option<Source> {
        let (Shape::Vector(slot, bounds), Some(Av), Some(word)) =
            (&from.shape, from.pointer, self.dialect.word())
        else {
            return None;
        };
        let zero =
            self.dice.among(bounds.clone()).filter(|_| word.bits() == 64 || self.swarm.has(Widening))?;
        let (lower, upper, width) = (bounds.start - zero, bounds.end - zero, i64::from(slot.width));
        let (text, vector) = (
            format!(
                "*UNCHECKED* ( @{}[{}], {}, {lower}, {upper} )",
                from.name,
                bounds.start,
                -lower * width / 8
            ),
            from.address(),
        );
        let address =
            Rc::new(move |world: &mut _| Ok(Address { lower, upper, ..vector(world)?.plus(zero * width) }));
        Some(Source { text, kind: Av, shape: Shape::Vector(*slot, lower..upper), address })
    }

    fn is_set(&self, holder: &Holder) -> Expr {
        let cell = holder.cell;
        Expr::new(format!("is set ( @{} )", holder.name), Scalar::Bool, move |world| {
            Ok(Number::truth(world.get(cell).address().object.is_some()))
        })
    }

    pub(super) fn pointer_test(&mut self) -> Option<Expr> {
        let first = self.holder_that(|it| it.pointer == Some(Ap) && it.is_readable && it.is_writable)?;
        let (Shape::Single(slot), true) =
            (&first.shape, self.dialect.has(PointerEquality::Accept) && self.swarm.has(Compare))
        else {
            return self.swarm.has(Test).then(|| self.is_set(&first));
        };
        let second = self
            .place(|it| it.is_readable && it.is_writable, |ty| ty == slot.ty)
            .filter(|it| it.pointer == Some(Ap))?;
        let equal = self.dice.flip();
        let text = format!("@{} {} @{}", first.name, if equal { "==" } else { "!=" }, second.text);
        let test = Expr::new(text, Scalar::Bool, move |world| {
            let (a, b) = (world.get(first.cell).address(), (second.address)(world)?);
            Ok(Number::truth(((a.object, a.bit) == (b.object, b.bit)) == equal))
        });
        Some(test.at(Level::Comparison, None))
    }
}
