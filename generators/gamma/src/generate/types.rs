//! Types, with the invariants that every datum of them keeps.

use std::rc::Rc;

use bigstep_gamma::readings::{Alignment, EnumerationSize, Marks, Punning, Representation};
use bigstep_gamma::syntax::{self, Item, ItemKind, Mark, TypeKind, Typed};
use bigstep_gamma::types::Scalar;
use bigstep_gen::{Context, FloatRange, Int, Number, Range};
use bigstep_kernel::Ty;

use super::Builder;
use super::functions::Family;
use super::literals::enumerator;
use super::places::Use;
use super::scalars::everything;
use crate::features::{Feature, of_type_name};
use crate::walk::Phrase;

pub(super) const LONGEST_ARRAY: usize = 16;

#[derive(Clone, PartialEq)]
pub(super) enum Type {
    Scalar(Scalar, Number),
    Array(Rc<Type>, usize),
    Aggregate(Rc<Aggregate>),
    /// Its target holds no address, so that no store through a pointer can leave one dangling.
    Pointer(Rc<Type>),
    /// A pointer to a scalar that is qualified as a result.
    Out(Rc<Type>),
    /// A dynamic array of at least so many elements, which hold no address.
    View(Rc<Type>, usize),
    Code(Rc<Family>),
}

#[derive(PartialEq)]
pub(super) struct Aggregate {
    pub(super) name: String,
    pub(super) is_union: bool,
    pub(super) members: Vec<Member>,
}

#[derive(PartialEq)]
pub(super) struct Member {
    pub(super) name: String,
    pub(super) ty: Type,
    pub(super) access: Access,
}

/// A member of a union is read only if whatever is stored in the others is a value of its type.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Full,
    WriteOnly,
    Unused,
}

/// The values or positions of any scalar type but a float.
pub(super) fn whole(scalar: Scalar) -> Range {
    let largest = Int::from(scalar.largest());
    Range::new(if scalar.is_relative() { -largest } else { Int::ZERO }, largest)
}

impl Type {
    pub(super) fn any(scalar: Scalar) -> Type {
        Type::Scalar(scalar, everything(scalar))
    }

    pub(super) fn scalar(&self) -> Option<Scalar> {
        if let Type::Scalar(scalar, _) = self { Some(*scalar) } else { None }
    }

    /// An array's element type, and how many elements it is sure to have.
    pub(super) fn elements(&self) -> Option<(&Rc<Type>, usize)> {
        if let Type::Array(element, length) | Type::View(element, length) = self {
            Some((element, *length))
        } else {
            None
        }
    }

    pub(super) fn holds_address(&self) -> bool {
        match self {
            Type::Scalar(..) | Type::Code(_) => false,
            Type::Array(element, _) => element.holds_address(),
            Type::Aggregate(aggregate) => aggregate.members.iter().any(|member| member.ty.holds_address()),
            Type::Pointer(_) | Type::Out(_) | Type::View(..) => true,
        }
    }

    fn mentions_code(&self) -> bool {
        match self {
            Type::Scalar(..) => false,
            Type::Code(_) => true,
            Type::Aggregate(aggregate) => aggregate.members.iter().any(|member| member.ty.mentions_code()),
            Type::Array(part, _) | Type::View(part, _) | Type::Pointer(part) | Type::Out(part) => {
                part.mentions_code()
            }
        }
    }

    fn scalar_count(&self) -> usize {
        match self {
            Type::Array(element, length) => element.scalar_count() * length,
            Type::Aggregate(aggregate) => {
                aggregate.members.iter().map(|member| member.ty.scalar_count()).sum()
            }
            _ => 1,
        }
    }
}

impl Builder {
    pub(super) fn has_scalar(&self, scalar: Scalar) -> bool {
        of_type_name(&scalar.name()).is_none_or(|feature| self.swarm.has(feature))
    }

    pub(super) fn choose_scalars(&mut self) {
        // The narrowest and widest types are the ones that back ends see least of.
        let mut weights = Scalar::NUMBERS.map(|scalar| match scalar.ty() {
            _ if !self.has_scalar(scalar) => 0,
            Ty::I128 => 4,
            Ty::I8 | Ty::I16 => 3,
            _ => 2,
        });
        for _ in 0..self.dice.between(2..=6) {
            if let Some(index) = self.dice.take_weighted(&mut weights) {
                self.scalars.extend([Scalar::NUMBERS[index]; 3]);
            }
        }
        if !self.scalars.iter().any(|scalar| scalar.is_fixed()) {
            self.scalars.push(Scalar::Z4);
        }
        self.scalars.push(Scalar::Bool);
        if self.tries(Feature::Enumeration, 40) {
            let count = self.dice.between(2..=7) as u32;
            let names = (0..count).map(|position| enumerator(count, position).into()).collect();
            if self.name_type(&format!("enum{count}"), TypeKind::Enumeration(names)).is_some() {
                self.scalars.extend([Scalar::Enumeration(Ty::I8, count); 2]);
            }
        }
    }

    pub(super) fn some_scalar(&mut self) -> Scalar {
        self.dice.pick(&self.scalars).copied().unwrap_or(Scalar::Z4)
    }

    pub(super) fn some_fixed(&mut self) -> Scalar {
        self.dice.among(self.scalars.iter().copied().filter(|scalar| scalar.is_fixed())).unwrap_or(Scalar::Z4)
    }

    /// A narrow invariant leaves room for arithmetic without a fit before each operation.
    pub(super) fn invariant(&mut self, scalar: Scalar) -> Number {
        match scalar {
            Scalar::Float(ty) => {
                let most = self.dice.one_of([100.0, 8.0, 3e4, 1e9, 1e17, 1e37, 1e300]);
                FloatRange::new(ty, -most, most).map_or(everything(scalar), Number::Float)
            }
            _ if !scalar.is_fixed() || self.dice.flip() => everything(scalar),
            _ => {
                let (values, bits) = (whole(scalar), scalar.ty().bits());
                let cut = self.dice.one_of([bits / 2, 1, 2, bits / 4, bits / 2 + 1]);
                Number::Int(Range::new(-(-values.min() >> cut), values.max() >> cut))
            }
        }
    }

    pub(super) fn some_scalar_type(&mut self) -> Type {
        let scalar = self.some_scalar();
        Type::Scalar(scalar, self.invariant(scalar))
    }

    /// A type for a datum or a parameter.
    pub(super) fn some_type(&mut self) -> Type {
        let view = self.tries(Feature::DynamicArray, 12).then(|| self.view_type()).flatten();
        view.unwrap_or_else(|| self.complete_type(2))
    }

    pub(super) fn complete_type(&mut self, depth: usize) -> Type {
        let derived = match self.dice.below(if depth == 0 { 8 } else { 16 }) {
            6 | 7 | 15 if self.swarm.has(Feature::Pointer) => self.pointer_type(),
            5 | 14 => self
                .dice
                .among(self.world.families.iter().filter(|family| family.type_name.is_some()))
                .cloned()
                .map(Type::Code),
            8..=10 if self.swarm.has(Feature::Array) => {
                let element = self.complete_type(depth - 1);
                let length = self.dice.between(1..=(12 / element.scalar_count()).clamp(1, 6));
                Some(Type::Array(element.into(), length))
            }
            11 | 12 if self.swarm.has(Feature::Record) => self.aggregate_type(false, depth),
            13 if self.swarm.has(Feature::Union) => self.aggregate_type(true, depth),
            _ => None,
        };
        derived.unwrap_or_else(|| self.some_scalar_type())
    }

    fn pointer_type(&mut self) -> Option<Type> {
        Some(Type::Pointer(self.place(Use::Address, &|ty| !ty.holds_address(), usize::MAX, 0)?.ty.into()))
    }

    fn view_type(&mut self) -> Option<Type> {
        let array = self.place(
            Use::Address,
            &|ty| matches!(ty, Type::Array(..)) && !ty.holds_address(),
            usize::MAX,
            0,
        )?;
        let (element, length) = array.ty.elements()?;
        Some(Type::View(element.clone(), self.dice.between(1..=length)))
    }

    fn aggregate_type(&mut self, is_union: bool, depth: usize) -> Option<Type> {
        let is_small = |known: &&Rc<Aggregate>| {
            known.is_union == is_union
                && (depth > 1 || known.members.iter().all(|member| member.ty.scalar().is_some()))
        };
        if self.dice.flip()
            && let Some(known) = self.dice.among(self.world.aggregates.iter().filter(is_small))
        {
            return Some(Type::Aggregate(known.clone()));
        }
        let types = match is_union {
            true => self.union_members()?,
            false => {
                (0..self.dice.between(1..=4)).map(|_| (self.complete_type(depth - 1), Access::Full)).collect()
            }
        };
        let members: Vec<Member> =
            types.into_iter().map(|(ty, access)| Member { name: self.fresh("m"), ty, access }).collect();
        let written = members
            .iter()
            .map(|member| Typed { name: member.name.as_str().into(), ty: self.spell(&member.ty) })
            .collect();
        let name = self.fresh("t");
        self.name_type(&name, if is_union { TypeKind::Union(written) } else { TypeKind::Record(written) })?;
        let mentions_code = members.iter().any(|member| member.ty.mentions_code());
        let aggregate = Rc::new(Aggregate { name, is_union, members });
        // The subprograms that a member holds may go out of scope, which a type name never does.
        Rc::make_mut(&mut self.world.aggregates).extend((!mentions_code).then(|| aggregate.clone()));
        Some(Type::Aggregate(aggregate))
    }

    /// Members of one size, of which the first is a natural number. Or if they cannot be punned, any two.
    fn union_members(&mut self) -> Option<Vec<(Type, Access)>> {
        let config = self.config;
        if !(config.has(Punning::LittleEndian)
            && config.settles::<Alignment>()
            && config.settles::<EnumerationSize>())
        {
            return Some(vec![
                (self.some_scalar_type(), Access::Full),
                (self.some_scalar_type(), Access::Unused),
            ]);
        }
        let size = self.some_scalar().ty().bytes();
        let member = |scalar: Scalar| match (scalar, (size / scalar.ty().bytes()) as usize) {
            (_, 0) => None,
            (Scalar::Natural(_), 1) => Some((Type::any(scalar), Access::Full)),
            (Scalar::Natural(_), count @ ..=8) if self.swarm.has(Feature::Array) => {
                Some((Type::Array(Type::any(scalar).into(), count), Access::Full))
            }
            (_, 1) if scalar.is_float() || config.settles::<Representation>() => {
                Some((Type::any(scalar), Access::WriteOnly))
            }
            _ => None,
        };
        let mut members: Vec<_> = Scalar::NUMBERS
            .into_iter()
            .filter(|scalar| self.has_scalar(*scalar))
            .filter_map(member)
            .collect();
        let first =
            members.iter().position(|(ty, access)| ty.scalar().is_some() && *access == Access::Full)?;
        members.swap(0, first);
        self.dice.shuffle(&mut members[1..]);
        members.truncate(3);
        Some(members)
    }

    pub(super) fn name_type(&mut self, name: &str, kind: TypeKind) -> Option<()> {
        let item: Item = ItemKind::Types(vec![Typed { name: name.into(), ty: kind.into() }]).into();
        self.admits(Phrase::Item(&item)).then(|| self.types.push(item))
    }

    pub(super) fn spell(&mut self, ty: &Type) -> syntax::Type {
        match ty {
            Type::Scalar(scalar, _) => self.scalar_type(*scalar),
            Type::Array(element, length) => {
                TypeKind::Array(self.spell(element).into(), Some(self.count(*length).into())).into()
            }
            Type::Aggregate(aggregate) => syntax::Type::named(&aggregate.name),
            Type::Pointer(target) => TypeKind::Pointer(self.spell(target).into()).into(),
            Type::Out(target) => TypeKind::Pointer(self.qualified(target, false).into()).into(),
            Type::View(element, _) => TypeKind::Array(self.spell(element).into(), None).into(),
            Type::Code(family) => syntax::Type::named(family.type_name.clone().unwrap_or_default()),
        }
    }

    /// The type qualified as a constant, or else as a result.
    pub(super) fn qualified(&mut self, ty: &Type, is_constant: bool) -> syntax::Type {
        let is_bang = is_constant == (self.config.choices.get::<Marks>() == Marks::BangConstant);
        syntax::Type { mark: Some(if is_bang { Mark::Bang } else { Mark::Query }), ..self.spell(ty) }
    }
}
