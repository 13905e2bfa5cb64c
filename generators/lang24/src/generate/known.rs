//! What is known of a value: the range of a number, or the objects that a pointer may point to.

use bigstep_gen::{Fact, Range};
use bigstep_lang24::syntax::Expr;

use super::Phrase;
use super::objects::ObjectId;
use crate::census::written::Census;

const MOST_TARGETS: usize = 14;

/// A few objects, and perhaps `nil`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Targets {
    objects: [ObjectId; MOST_TARGETS],
    count: u8,
    pub(super) nil: bool,
}

impl Targets {
    pub(super) fn nil() -> Targets {
        Targets { nil: true, ..Targets::default() }
    }

    pub(super) fn one(object: ObjectId) -> Targets {
        Targets { objects: [object; MOST_TARGETS], count: 1, nil: false }
    }

    pub(super) fn objects(&self) -> &[ObjectId] {
        &self.objects[..self.count.into()]
    }

    /// The object, if it can be no other and cannot be `nil`.
    pub(super) fn only(&self) -> Option<ObjectId> {
        (self.count == 1 && !self.nil).then_some(self.objects[0])
    }

    /// `None` if there are too many to follow.
    pub(super) fn with(mut self, objects: impl IntoIterator<Item = ObjectId>) -> Option<Targets> {
        for object in objects {
            if !self.objects().contains(&object) {
                *self.objects.get_mut(usize::from(self.count))? = object;
                self.count += 1;
            }
        }
        Some(self)
    }

    pub(super) fn within(&self, outer: &Targets) -> bool {
        (outer.nil || !self.nil) && self.objects().iter().all(|object| outer.objects().contains(object))
    }
}

/// Booleans and characters are numbers.
#[derive(Clone, Copy, Debug)]
pub(super) enum Known {
    Number(Range),
    Pointer(Targets),
}

impl Known {
    pub(super) fn range(self) -> Option<Range> {
        if let Known::Number(range) = self { Some(range) } else { None }
    }

    pub(super) fn targets(self) -> Option<Targets> {
        if let Known::Pointer(targets) = self { Some(targets) } else { None }
    }

    /// What either may be. `None` if that is too much to follow.
    pub(super) fn either(self, other: Known) -> Option<Known> {
        let Known::Pointer(a) = self else { return Some(Known::Number(self.range()?.join(other.range()?))) };
        let b = other.targets()?;
        Targets { nil: a.nil || b.nil, ..a }.with(b.objects().iter().copied()).map(Known::Pointer)
    }

    /// What both may be.
    pub(super) fn both(self, other: Known) -> Option<Known> {
        let Known::Pointer(a) = self else { return self.range()?.meet(other.range()?).map(Known::Number) };
        let b = other.targets()?;
        let common = a.objects().iter().copied().filter(|object| b.objects().contains(object));
        Targets { nil: a.nil && b.nil, ..Targets::default() }.with(common).map(Known::Pointer)
    }
}

impl Fact for Known {
    fn join(self, other: Known) -> Known {
        self.either(other).expect("two facts about one slot lie within its invariant")
    }

    fn within(self, outer: Known) -> bool {
        match (self, outer) {
            (Known::Number(a), Known::Number(b)) => a.within(b),
            (Known::Pointer(a), Known::Pointer(b)) => a.within(&b),
            _ => false,
        }
    }
}

/// An expression, and what is known of its value.
#[derive(Clone, Debug)]
pub(super) struct Valued<K> {
    pub(super) expr: Expr,
    pub(super) fact: K,
}

pub(super) type Num = Valued<Range>;
pub(super) type Pointer = Valued<Targets>;
pub(super) type Val = Valued<Known>;

impl<K> Valued<K> {
    pub(super) fn new(expr: impl Into<Expr>, fact: K) -> Valued<K> {
        Valued { expr: expr.into(), fact }
    }

    /// The same value, written another way.
    pub(super) fn wrapped(self, wrap: impl FnOnce(Expr) -> Expr) -> Valued<K> {
        Valued { expr: wrap(self.expr), fact: self.fact }
    }
}

impl Val {
    pub(super) fn number(self) -> Option<Num> {
        Some(Valued::new(self.expr, self.fact.range()?))
    }

    pub(super) fn pointer(self) -> Option<Pointer> {
        Some(Valued::new(self.expr, self.fact.targets()?))
    }
}

impl From<Num> for Val {
    fn from(number: Num) -> Val {
        Valued::new(number.expr, Known::Number(number.fact))
    }
}

impl From<Pointer> for Val {
    fn from(pointer: Pointer) -> Val {
        Valued::new(pointer.expr, Known::Pointer(pointer.fact))
    }
}

impl<K> Phrase for Valued<K> {
    fn count(&self, census: &mut Census) {
        self.expr.count(census);
    }
}
