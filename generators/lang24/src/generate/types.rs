//! Types as the generator sees them: choosing one, and spelling it.

use std::ops::Range;
use std::rc::Rc;

use bigstep_gen::Context;
use bigstep_lang24::readings::Sizes;
use bigstep_lang24::syntax::{Component, DefinitionKind, Type, TypeKind};

use super::Builder;
use super::scopes::{Kind, Meaning};
use crate::features::Feature;
use crate::sort::Sort;

/// Each scalar of a variable costs a statement to set and one to print.
const MOST_CELLS: usize = 10;

const COMPONENTS: [&str; 6] = ["u", "v", "w", "x", "y", "z"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Ty {
    Void,
    Bool,
    Char,
    Int,
    Pointer(Rc<Ty>),
    Array(usize, Rc<Ty>),
    Struct(Members),
    /// Every member lies over the first scalars of the member at this position, so all can be read.
    Union(Members, usize),
}

pub(super) type Members = Rc<[(&'static str, Ty)]>;

/// The elements of an array that a program uses. Of a long one these are the last, whose offsets are large.
pub(super) fn window(length: usize) -> Range<usize> {
    if length <= MOST_CELLS { 0..length } else { length - 3..length }
}

impl Ty {
    pub(super) fn pointer(&self) -> Ty {
        Ty::Pointer(Rc::new(self.clone()))
    }

    pub(super) fn sort(&self) -> Sort {
        match self {
            Ty::Void => Sort::Void,
            Ty::Bool => Sort::Bool,
            Ty::Char => Sort::Char,
            Ty::Int => Sort::Int,
            Ty::Pointer(_) => Sort::Pointer,
            Ty::Array(..) => Sort::Array,
            Ty::Struct(_) | Ty::Union(..) => Sort::Record,
        }
    }

    /// The types that it holds or points to.
    fn parts(&self) -> impl Iterator<Item = &Ty> {
        let (only, members): (Option<&Ty>, &[(&str, Ty)]) = match self {
            Ty::Pointer(part) | Ty::Array(_, part) => (Some(part), &[]),
            Ty::Struct(members) | Ty::Union(members, _) => (None, members),
            _ => (None, &[]),
        };
        only.into_iter().chain(members.iter().map(|(_, ty)| ty))
    }

    /// Whether selecting and dereferencing can lead from this type to `wanted`.
    pub(super) fn reaches(&self, wanted: &Ty) -> bool {
        self == wanted || self.parts().any(|part| part.reaches(wanted))
    }

    /// Whether its layout, or that of what it points to, depends on the size of `bool` or `char`.
    pub(super) fn is_narrow(&self) -> bool {
        self.reaches(&Ty::Bool) || self.reaches(&Ty::Char)
    }

    /// The number of scalars in it.
    pub(super) fn words(&self) -> usize {
        match self {
            Ty::Array(length, element) => length * element.words(),
            Ty::Struct(_) => self.parts().map(Ty::words).sum(),
            Ty::Union(members, main) => members[*main].1.words(),
            _ => 1,
        }
    }

    /// The types of its scalars, in order.
    fn scalars(&self) -> Vec<Ty> {
        match self {
            Ty::Array(length, element) => (0..*length).flat_map(|_| element.scalars()).collect(),
            Ty::Struct(_) => self.parts().flat_map(Ty::scalars).collect(),
            Ty::Union(members, main) => members[*main].1.scalars(),
            scalar => vec![scalar.clone()],
        }
    }
}

impl Builder {
    /// `int` half of the time or more, or else `char`, `bool` or a pointer to something in scope.
    pub(super) fn scalar_type(&mut self) -> Ty {
        match self.dice.below(12) {
            6 | 7 if self.has(Feature::CharType) => Ty::Char,
            8 if self.has(Feature::BoolType) => Ty::Bool,
            9..=11 if self.has(Feature::Pointer) && self.has(Feature::AddressOf) => {
                self.pointee_type().map_or(Ty::Int, |ty| ty.pointer())
            }
            _ => Ty::Int,
        }
    }

    /// The type of a variable in scope, or of a part of one.
    pub(super) fn pointee_type(&mut self) -> Option<Ty> {
        let mut ty = self.some_variable(|_, _| true)?.ty;
        while ty.sort().is_aggregate() && self.dice.chance(60) {
            let part = self.dice.below(ty.parts().count());
            let part = ty.parts().nth(part)?.clone();
            ty = part;
        }
        Sort::Pointer.holding(ty.sort()).is_none_or(|feature| self.has(feature)).then_some(ty)
    }

    /// The type of a new variable.
    pub(super) fn variable_type(&mut self) -> Ty {
        if self.room() < 8 || !self.dice.chance(12 * self.swarm.bias(Feature::Array as usize).clamp(2, 6)) {
            return self.scalar_type();
        }
        let cells = self.dice.few(2..=MOST_CELLS);
        if self.has(Feature::Array) && self.tries(Feature::LargeArray, 12) {
            let huge = self.tries(Feature::HugeArray, 30);
            let near = self.dice.one_of(if huge { [4096, 8192, 9000] } else { [32, 256, 512] });
            let long = Ty::Array(near + self.dice.below(3), Rc::new(self.scalar_type()));
            let after = self.has(Feature::Struct) && self.tries(Feature::NestedRecord, 30);
            return if after { Ty::Struct(self.members(vec![long, Ty::Int])) } else { long };
        }
        self.aggregate(cells)
    }

    /// An array, struct or union of at most `cells` scalars, if the mix has any.
    pub(super) fn aggregate(&mut self, cells: usize) -> Ty {
        let kinds = [(Feature::Array, 4), (Feature::Struct, 3), (Feature::Union, 1)];
        match self.dice.weighted(&kinds.map(|(feature, weight)| weight * u32::from(self.has(feature)))) {
            Some(0) => {
                let element = self.part(Feature::NestedArray, cells / 2);
                let most = (cells / element.words()).max(1);
                Ty::Array(self.dice.between(most.div_ceil(2)..=most), Rc::new(element))
            }
            Some(1) => {
                let count = self.dice.between(cells.min(2)..=cells.min(4));
                let parts = (0..count).map(|_| self.part(Feature::NestedRecord, cells / count + 1)).collect();
                Ty::Struct(self.members(parts))
            }
            Some(_) => self.union(cells),
            None => self.scalar_type(),
        }
    }

    fn part(&mut self, nesting: Feature, cells: usize) -> Ty {
        if cells >= 2 && self.tries(nesting, 35) { self.aggregate(cells - 1) } else { self.scalar_type() }
    }

    /// Components take their names from one short list, so the same name has many offsets.
    fn members(&mut self, types: Vec<Ty>) -> Members {
        COMPONENTS.into_iter().cycle().skip(self.dice.below(COMPONENTS.len())).zip(types).collect()
    }

    fn union(&mut self, cells: usize) -> Ty {
        let words = self.config.has(Sizes::Words);
        let main = Some(self.part(Feature::NestedRecord, cells)).filter(|ty| words || !ty.is_narrow());
        let main = main.unwrap_or(Ty::Int);
        let scalars = main.scalars();
        let mut types: Vec<Ty> = Vec::new();
        for _ in 0..self.dice.between(1..=2) {
            let prefix = &scalars[..self.dice.between(1..=scalars.len().min(COMPONENTS.len()))];
            let nested = self.has(Feature::NestedRecord);
            types.push(match &prefix[0] {
                first if nested && self.has(Feature::Array) && prefix.iter().all(|ty| ty == first) => {
                    Ty::Array(prefix.len(), Rc::new(first.clone()))
                }
                _ if nested && self.tries(Feature::Struct, 60) => Ty::Struct(self.members(prefix.to_vec())),
                first => first.clone(),
            });
        }
        let position = self.dice.below(types.len() + 1);
        types.insert(position, main);
        Ty::Union(self.members(types), position)
    }

    /// A way of writing the type here, which may define a name for it.
    pub(super) fn spell(&mut self, ty: &Ty) -> Option<Type> {
        let is_plain = matches!(ty, Ty::Int | Ty::Char | Ty::Bool | Ty::Void);
        if self.tries(Feature::TypeSynonym, if is_plain { 10 } else { 50 }) {
            let named = self.known_name(ty).filter(|_| !self.dice.chance(15));
            if let Some(name) = named.or_else(|| self.synonym(ty)) {
                return Some(name);
            }
        }
        self.spell_out(ty)
    }

    fn spell_out(&mut self, ty: &Ty) -> Option<Type> {
        ty.parts().try_for_each(|part| self.require(ty.sort().holding(part.sort())))?;
        let mut components = |members: &Members| -> Option<Vec<Component>> {
            members.iter().map(|(name, ty)| Some(Component::new(*name, self.spell(ty)?))).collect()
        };
        let kind = match ty {
            Ty::Void => TypeKind::Void,
            Ty::Bool => TypeKind::Bool,
            Ty::Char => TypeKind::Char,
            Ty::Int => TypeKind::Int,
            Ty::Struct(members) => TypeKind::Struct(components(members)?),
            Ty::Union(members, _) => TypeKind::Union(components(members)?),
            Ty::Pointer(target) => TypeKind::Pointer(self.spell(target)?.into()),
            Ty::Array(length, element) => TypeKind::Array(*length as i128, self.spell(element)?.into()),
        };
        Some(kind.into())
    }

    fn known_name(&mut self, ty: &Ty) -> Option<Type> {
        let symbol =
            self.some_symbol(|_, symbol| matches!(&symbol.meaning, Meaning::Type(named) if named == ty))?;
        Some(TypeKind::Named((*symbol.name).into()).into())
    }

    fn synonym(&mut self, ty: &Ty) -> Option<Type> {
        let level = if self.has(Feature::LocalType) { self.dice.below(self.scopes.len()) } else { 0 };
        self.at_level(level, |builder| {
            let spelling = builder.known_name(ty).or_else(|| builder.spell_out(ty))?;
            let name = builder.fresh_name(Kind::Type);
            builder.define(&name, DefinitionKind::Type(spelling))?;
            builder.introduce(&name, Meaning::Type(ty.clone()));
            Some(TypeKind::Named(name.into()).into())
        })
    }
}
