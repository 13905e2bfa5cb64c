//! Types, as text and as the scalars in them that the generator keeps track of.

use std::rc::Rc;

use bigstep_gen::{Context, FloatRange, Int, Number, Range};
use bigstep_kernel::Ty;
use bigstep_tiny::readings::TypeBounds;
use bigstep_tiny::syntax::Scalar;

use super::Builder;
use super::integers::INTS;
use crate::features::{self, Feature, only};

/// Each scalar is set and reported by a statement of its own, so more would crowd out the rest of a program.
const MOST_CELLS: usize = 9;

#[derive(Debug)]
pub(super) enum Shape {
    /// With the invariant of its values.
    Scalar(Scalar, Number),
    Array(Array),
    Record(Vec<(String, Rc<Shape>)>),
}

/// Of a long array, a program uses only a few neighbouring elements.
#[derive(Debug)]
pub(super) struct Array {
    pub(super) bounds: Range,
    pub(super) used: Range,
    /// A literal for each index in use.
    pub(super) indices: Vec<String>,
    pub(super) element: Rc<Shape>,
}

#[derive(Clone, Debug)]
pub(super) struct Type {
    pub(super) shape: Rc<Shape>,
    /// Dimensions are written outermost first, so a new one goes between these two.
    pub(super) base: String,
    pub(super) dimensions: String,
    pub(super) identity: Identity,
}

/// What writing a type's text again gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Identity {
    Same,
    /// Another array of the same structure and bounds.
    Alike,
    /// A different record, or bounds that may have changed.
    Different,
}

/// A variable, or a part of one that literals select.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub(super) text: String,
    pub(super) shape: Rc<Shape>,
    /// How many of the variable's cells come before it.
    pub(super) first: usize,
}

impl Shape {
    /// How many of its scalars are in use.
    pub(super) fn cells(&self) -> usize {
        match self {
            Shape::Scalar(..) => 1,
            Shape::Array(array) => array.indices.len() * array.element.cells(),
            Shape::Record(fields) => fields.iter().map(|(_, field)| field.cells()).sum(),
        }
    }

    /// How many scalars it has, in use or not.
    pub(super) fn scalars(&self) -> u64 {
        match self {
            Shape::Scalar(..) => 1,
            Shape::Array(array) => (array.bounds.width().as_u64() + 1) * array.element.scalars(),
            Shape::Record(fields) => fields.iter().map(|(_, field)| field.scalars()).sum(),
        }
    }

    pub(super) fn is_scalar(&self) -> bool {
        matches!(self, Shape::Scalar(..))
    }

    pub(super) fn is_all_used(&self) -> bool {
        match self {
            Shape::Scalar(..) => true,
            Shape::Array(array) => array.used == array.bounds && array.element.is_all_used(),
            Shape::Record(fields) => fields.iter().all(|(_, field)| field.is_all_used()),
        }
    }

    /// Whether the two have one structure and length, with cells that correspond.
    pub(super) fn is_like(&self, other: &Shape) -> bool {
        let layout = |array: &Array| {
            (array.bounds.width(), array.used.min() - array.bounds.min(), array.indices.len())
        };
        match (self, other) {
            (Shape::Scalar(a, _), Shape::Scalar(b, _)) => a == b,
            (Shape::Array(a), Shape::Array(b)) => layout(a) == layout(b) && a.element.is_like(&b.element),
            _ => std::ptr::eq(self, other),
        }
    }
}

impl Part {
    /// This and all of its parts, each before its own.
    pub(super) fn all(self) -> Vec<Part> {
        let children: Vec<(String, &Rc<Shape>)> = match &*self.shape {
            Shape::Scalar(..) => Vec::new(),
            Shape::Array(array) => {
                array.indices.iter().map(|index| (format!("[{index}]"), &array.element)).collect()
            }
            Shape::Record(fields) => fields.iter().map(|(name, field)| (format!(".{name}"), field)).collect(),
        };
        let (mut all, mut first) = (vec![self.clone()], self.first);
        for (selector, shape) in children {
            all.extend(
                Part { text: format!("{}{selector}", self.text), shape: Rc::clone(shape), first }.all(),
            );
            first += shape.cells();
        }
        all
    }

    /// The text, type and invariant of each scalar, in order.
    pub(super) fn scalars(self) -> Vec<(String, Scalar, Number)> {
        let scalar = |part: Part| match *part.shape {
            Shape::Scalar(scalar, invariant) => Some((part.text, scalar, invariant)),
            _ => None,
        };
        self.all().into_iter().filter_map(scalar).collect()
    }
}

impl Type {
    pub(super) fn scalar(scalar: Scalar, invariant: Number) -> Type {
        Type::named(scalar.keyword(), Rc::new(Shape::Scalar(scalar, invariant)))
    }

    pub(super) fn named(name: &str, shape: Rc<Shape>) -> Type {
        Type { shape, base: name.to_owned(), dimensions: String::new(), identity: Identity::Same }
    }

    pub(super) fn text(&self) -> String {
        format!("{}{}", self.base, self.dimensions)
    }
}

/// What a type is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Variable,
    TypeName,
}

impl Builder {
    pub(super) fn some_scalar(&mut self) -> Scalar {
        let weights =
            [5, 3 * u32::from(self.swarm.has(Feature::Float)), self.swarm.has(Feature::Bool).into()];
        Scalar::ALL[self.dice.weighted(&weights).unwrap_or(0)]
    }

    /// Narrow invariants let arithmetic in loops go unguarded, and wide ones let boundary values through.
    pub(super) fn scalar_type(&mut self, scalar: Scalar) -> Option<Type> {
        self.admit(features::of_scalar(scalar))?;
        let invariant = match scalar {
            Scalar::Bool => Number::Int(Range::BOOL),
            Scalar::Int => Number::Int(match self.dice.below(6) {
                0..=2 => INTS,
                3 => Range::new(-1000, 1000),
                4 => Range::new(-40_000, 40_000),
                _ => self.dice.subrange(INTS).join(Range::BOOL),
            }),
            Scalar::Float => {
                let most = self.dice.one_of([1e6, 1e3, 1e12, 1e18, f32::MAX.into()]);
                Number::Float(FloatRange::new(Ty::F32, -most, most)?)
            }
        };
        Some(Type::scalar(scalar, invariant))
    }

    pub(super) fn aggregate_type(&mut self, purpose: Purpose) -> Option<Type> {
        self.type_of_at_most(MOST_CELLS, purpose, true, 100)
    }

    /// A type that is, about `percent` times in 100, an array or record. It can be one only if `may_nest`.
    fn type_of_at_most(
        &mut self,
        cells: usize,
        purpose: Purpose,
        may_nest: bool,
        percent: u32,
    ) -> Option<Type> {
        let fits = |named: &&Type| named.shape.cells() <= cells && (may_nest || named.shape.is_scalar());
        if self.dice.chance(45)
            && let Some(named) = self.dice.among(self.type_names.iter().filter(fits))
        {
            return Some(named.clone());
        }
        let weights = [(3, Feature::Array), (2, Feature::Record)]
            .map(|(weight, kind)| weight * u32::from(self.swarm.has(kind)));
        match self.dice.weighted(&weights).filter(|_| may_nest && self.dice.chance(percent)) {
            Some(0) => self.array_type(cells, purpose),
            Some(_) => self.record_type(cells, purpose),
            None => {
                let scalar = self.some_scalar();
                self.scalar_type(scalar)
            }
        }
    }

    fn part_type(&mut self, cells: usize, purpose: Purpose) -> Option<Type> {
        self.type_of_at_most(cells, purpose, cells > 1 && self.swarm.has(Feature::Nesting), 35)
    }

    fn record_type(&mut self, cells: usize, purpose: Purpose) -> Option<Type> {
        let count = self.dice.between(1..=cells.min(4));
        let (mut text, mut fields) = ("record".to_owned(), Vec::new());
        // A field may share its name with a variable.
        for name in self.dice.one_of([["a", "b", "c", "d"], ["v2", "v1", "x", "v3"]]).into_iter().take(count)
        {
            let field = self.part_type(cells / count, purpose)?;
            text += &format!(" {name} : {};", field.text());
            fields.push((name.to_owned(), field.shape));
        }
        Some(Type {
            identity: Identity::Different,
            ..Type::named(&(text + " end"), Rc::new(Shape::Record(fields)))
        })
    }

    fn array_type(&mut self, cells: usize, purpose: Purpose) -> Option<Type> {
        let count = self.dice.between(1..=cells.min(4)).max(cells.min(2)) as i32;
        let element = self.part_type(cells / count as usize, purpose)?;
        // Only an array of scalars is long, so that no size multiplies into millions.
        let is_long = element.shape.is_scalar() && self.dice.chance(12);
        let spare = if is_long { self.dice.boundary(Range::new(1, 20_000)) } else { Int::ZERO };
        let has_low = self.tries(Feature::ArrayRange, 40);
        let lows = Range::new(i32::MIN, i32::MAX - 30_000).meet(self.policy.constants)?;
        let low = if has_low { self.dice.boundary(lows) } else { Int::ZERO };
        let bounds = Range::new(low, low + spare + Int::from(count - 1));
        let first = low + self.dice.boundary(Range::new(0, spare));
        let index = |offset: i32| self.int_literal(first + Int::from(offset)).map(|literal| literal.text);
        let indices: Vec<String> = (0..count).map(index).collect::<Option<_>>()?;

        let may_vary = purpose == Purpose::Variable || self.config.has(TypeBounds::AtType);
        let varies = may_vary && self.tries(Feature::DynamicArray, 35);
        let dimension = match has_low {
            true => format!("({}:{})", self.bound(low, varies)?, self.bound(bounds.max(), varies)?),
            false => format!("[{}]", self.bound(bounds.max() + 1, varies)?),
        };
        self.admit(only(Feature::Array))?;
        let used = Range::new(first, first + Int::from(count - 1));
        Some(Type {
            shape: Rc::new(Shape::Array(Array { bounds, used, indices, element: element.shape })),
            base: element.base,
            dimensions: dimension + &element.dimensions,
            identity: element.identity.max(if varies { Identity::Different } else { Identity::Alike }),
        })
    }

    fn bound(&mut self, value: Int, varies: bool) -> Option<String> {
        let code =
            if varies { self.int_within(Range::exactly(value), 0)?.0 } else { self.int_literal(value)? };
        Some(code.text)
    }
}
