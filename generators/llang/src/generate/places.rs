//! Reference expressions that lead into memory (6.3.1).

use std::rc::Rc;

use bigstep_llang::types::{PointerKind, Scalar};

use super::Builder;
use super::code::{Expr, listed, values};
use super::constants::whole;
use super::lifetimes::Home;
use super::records::{Layout, Member};
use crate::model::{Address, Cell, Datum, Meaning};

/// How a number is kept in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub(super) ty: Scalar,
    pub(super) width: u32,
    /// If not, only a field pointer leads to it.
    pub(super) is_aligned: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    Single(Slot),
    /// With its bounds. Each element follows the one before without a gap.
    Vector(Slot, std::ops::Range<i64>),
    Record(Rc<Layout>),
}

/// A pointer variable, named by its target, or a record variable.
#[derive(Clone, Debug)]
pub(super) struct Holder {
    pub(super) name: Rc<str>,
    pub(super) shape: Shape,
    pub(super) pointer: Option<PointerKind>,
    pub(super) is_readable: bool,
    pub(super) is_writable: bool,
    pub(super) depth: usize,
    pub(super) home: Home,
    /// Whether the pointer is itself in memory, where it can be replaced.
    pub(super) is_boxed: bool,
    /// Holds the address.
    pub(super) cell: Cell,
}

#[derive(Clone)]
pub(super) struct Place {
    pub(super) text: String,
    pub(super) ty: Scalar,
    pub(super) width: u32,
    /// The kind of pointer that `@` before the text gives, if any.
    pub(super) pointer: Option<PointerKind>,
    pub(super) address: Meaning<Address>,
}

impl Slot {
    pub(super) fn whole(ty: Scalar) -> Slot {
        Slot { ty, width: ty.ty().bits().max(8), is_aligned: true }
    }
}

impl Place {
    pub(super) fn read(&self) -> Expr {
        let Place { text, ty, width, address, .. } = self.clone();
        Expr::new(text, ty, move |world| address(world).and_then(|at| world.load(at, ty, width)))
    }
}

impl Holder {
    pub(super) fn layout(&self) -> Option<&Rc<Layout>> {
        if let Shape::Record(layout) = &self.shape { Some(layout) } else { None }
    }

    /// Whether it is a built-in pointer whose target can be both read and written.
    pub(super) fn is_open(&self) -> bool {
        self.is_readable && self.is_writable && self.pointer.is_some()
    }

    /// Whether it is a record with no pointer in it, which can be copied anywhere.
    pub(super) fn is_plain_record(&self) -> bool {
        self.layout().is_some_and(|layout| layout.link.is_none())
    }

    pub(super) fn is_record(&self, layout: &Layout) -> bool {
        self.layout().is_some_and(|own| own.name == layout.name)
    }

    pub(super) fn address(&self) -> Meaning<Address> {
        let cell = self.cell;
        Rc::new(move |world| Ok(world.get(cell).address()))
    }

    /// Gives it new memory.
    pub(super) fn zeroed(&self) -> Meaning {
        let (cell, (bytes, count)) = (
            self.cell,
            match &self.shape {
                Shape::Single(slot) => (slot.width as usize / 8, 1),
                Shape::Vector(slot, bounds) => (slot.width as usize / 8 * bounds.end as usize, bounds.end),
                Shape::Record(layout) => (layout.bytes(), 1),
            },
        );
        Rc::new(move |world| {
            let address = world.memory.allocate(vec![0; bytes], count);
            world.set(cell, Datum::Address(address));
            Ok(())
        })
    }

    fn at(&self, text: String, slot: Slot, address: Meaning<Address>) -> Place {
        let pointer = self.pointer.map(|kind| match kind {
            PointerKind::Dp => kind,
            _ if slot.is_aligned => PointerKind::Ap,
            _ => PointerKind::Fp,
        });
        Place { text, ty: slot.ty, width: slot.width, pointer, address }
    }

    pub(super) fn target(&self, slot: Slot) -> Place {
        self.at(self.name.to_string(), slot, self.address())
    }

    pub(super) fn element(&self, slot: Slot, index: Expr) -> Place {
        let (text, cell) = (format!("{}[{}]", self.name, index.text), self.cell);
        let address: Meaning<Address> = Rc::new(move |world| {
            let (vector, index) = (world.get(cell).address(), (index.value)(world)?.int().as_i64());
            Ok(vector.plus(world.within(index, vector.lower..vector.upper)? * i64::from(slot.width)))
        });
        self.at(text, slot, address)
    }

    /// A member of the record, or of the one that is `hops` links on.
    pub(super) fn member(&self, hops: usize, member: &Member, indices: Vec<Expr>) -> Place {
        let link =
            self.layout().and_then(|it| it.link.as_ref()).map(|it| format!(".{it}")).unwrap_or_default();
        let subscript = if indices.is_empty() { String::new() } else { format!("[{}]", listed(&indices)) };
        let text = format!("{}{}.{}{subscript}", self.name, link.repeat(hops), member.path);
        let (cell, slot, offset, dimensions) =
            (self.cell, member.slot, member.offset, member.dimensions.clone());
        let address: Meaning<Address> = Rc::new(move |world| {
            let mut at = world.get(cell).address();
            for _ in 0..hops {
                at = world.object(at)?.link;
            }
            for (index, &(count, stride)) in values(&indices, world)?.iter().zip(&dimensions) {
                at = at.plus(world.within(index.int().as_i64(), 0..count as i64)? * stride as i64);
            }
            Ok(at.plus(offset as i64))
        });
        let place = self.at(text, slot, address);
        Place { pointer: place.pointer.filter(|_| hops == 0), ..place }
    }

    /// How many numbers it leads to.
    pub(super) fn count(&self) -> usize {
        match &self.shape {
            Shape::Single(_) => 1,
            Shape::Vector(_, bounds) => bounds.clone().count(),
            Shape::Record(layout) => layout.members.iter().map(Member::count).sum(),
        }
    }

    /// The one with this index among them.
    pub(super) fn nth(&self, mut index: usize) -> Option<Place> {
        let layout = match &self.shape {
            Shape::Single(slot) => return Some(self.target(*slot)),
            Shape::Vector(slot, bounds) => {
                return Some(self.element(*slot, whole(bounds.start + index as i64)));
            }
            Shape::Record(layout) => layout,
        };
        for member in &layout.members {
            if index < member.count() {
                let digit = |&(count, _): &(usize, usize)| {
                    let own = index % count;
                    index /= count;
                    whole(own as i64)
                };
                return Some(self.member(0, member, member.dimensions.iter().map(digit).collect()));
            }
            index -= member.count();
        }
        None
    }

    pub(super) fn offers(&self, suits: &dyn Fn(Scalar) -> bool) -> bool {
        match &self.shape {
            Shape::Single(slot) => suits(slot.ty),
            Shape::Vector(slot, bounds) => suits(slot.ty) && !bounds.is_empty(),
            Shape::Record(layout) => layout.members.iter().any(|member| suits(member.slot.ty)),
        }
    }
}

impl Builder {
    /// A holder of constant memory that is not yet in scope.
    pub(super) fn holder(&mut self, shape: Shape, pointer: Option<PointerKind>) -> Holder {
        Holder {
            name: self.name("m").into(),
            shape,
            pointer,
            is_readable: true,
            is_writable: false,
            depth: self.scope.depth,
            home: Home::Unknown,
            is_boxed: false,
            cell: self.cell(),
        }
    }

    pub(super) fn holder_that(&mut self, suits: impl Fn(&Holder) -> bool) -> Option<Holder> {
        self.dice.among(self.scope.holders.iter().filter(|it| suits(it))).cloned()
    }

    pub(super) fn place(
        &mut self,
        allows: fn(&Holder) -> bool,
        suits: impl Fn(Scalar) -> bool,
    ) -> Option<Place> {
        let holder = self.holder_that(|it| allows(it) && it.offers(&suits))?;
        self.part(&holder, &suits)
    }

    pub(super) fn part(&mut self, holder: &Holder, suits: &dyn Fn(Scalar) -> bool) -> Option<Place> {
        match &holder.shape {
            _ if !holder.offers(suits) => None,
            Shape::Single(slot) => Some(holder.target(*slot)),
            Shape::Vector(slot, bounds) if bounds.start == 0 => {
                Some(holder.element(*slot, self.bounded(bounds.end as usize, true)))
            }
            Shape::Vector(slot, bounds) => {
                Some(holder.element(*slot, whole(self.dice.among(bounds.clone())?)))
            }
            Shape::Record(layout) => {
                if let Some(place) = self.dice.flip().then(|| self.aliased(holder, suits)).flatten() {
                    return Some(place);
                }
                let member = self.dice.among(layout.members.iter().filter(|it| suits(it.slot.ty)))?;
                let indices = member.dimensions.iter().map(|&(count, _)| self.bounded(count, true)).collect();
                let record = self.world.get(holder.cell).address();
                let is_linked = record.object.is_some()
                    && self.world.object(record).is_ok_and(|it| it.link.object.is_some());
                let hops = if is_linked && holder.is_readable { self.dice.one_of([0, 1, 1, 2]) } else { 0 };
                Some(holder.member(hops, member, indices))
            }
        }
    }

    /// A place just outside a vector's bounds, or behind a link that may be null.
    pub(super) fn stray_place(&mut self) -> Option<Place> {
        let holder = self.holder_that(|it| it.is_readable && !matches!(it.shape, Shape::Single(_)))?;
        match &holder.shape {
            Shape::Vector(slot, bounds) => {
                Some(holder.element(*slot, whole(self.dice.one_of([bounds.end, bounds.start - 1]))))
            }
            _ => {
                let member = holder.layout().filter(|it| it.link.is_some())?.members.first()?;
                Some(holder.member(1, member, member.dimensions.iter().map(|_| whole(0)).collect()))
            }
        }
    }
}
