//! Types, each kept once in a table so that equal types have equal ids (section 2.2).

use std::fmt::Write;

use bigstep_kernel::{Choices, Ty};
use rustc_hash::FxHashMap;

pub use crate::layout::Layout;
use crate::layout::{Measure, enumeration_ty};
use crate::readings::Marks;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(u32);

impl TypeId {
    pub const BOOL: TypeId = TypeId(Scalar::NUMBERS.len() as u32);

    /// The type of one of [`Scalar::NUMBERS`], or else `bool`.
    pub fn provided(scalar: Scalar) -> TypeId {
        Scalar::NUMBERS.iter().position(|known| *known == scalar).map_or(TypeId::BOOL, |at| TypeId(at as u32))
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What the specification calls an enumerated type, as its operators see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Natural(Ty),
    /// Held in two's complement, whatever bits the program sees. The most negative pattern is never a value.
    Relative(Ty),
    /// Always finite.
    Float(Ty),
    Bool,
    /// The position of one of so many names.
    Enumeration(Ty, u32),
}

impl Scalar {
    pub const Z4: Scalar = Scalar::Relative(Ty::I32);

    #[rustfmt::skip]
    pub const NUMBERS: [Scalar; 13] = {
        use {Scalar::*, Ty::*};
        [
            Natural(I8), Natural(I16), Natural(I32), Natural(I64), Natural(I128),
            Relative(I8), Relative(I16), Relative(I32), Relative(I64), Relative(I128),
            Float(F16), Float(F32), Float(F64),
        ]
    };

    #[inline(always)]
    pub fn ty(self) -> Ty {
        match self {
            Scalar::Natural(ty) | Scalar::Relative(ty) | Scalar::Float(ty) | Scalar::Enumeration(ty, _) => ty,
            Scalar::Bool => Ty::Bool,
        }
    }

    #[inline(always)]
    pub fn is_fixed(self) -> bool {
        matches!(self, Scalar::Natural(_) | Scalar::Relative(_))
    }

    #[inline(always)]
    pub fn is_relative(self) -> bool {
        matches!(self, Scalar::Relative(_))
    }

    #[inline(always)]
    pub fn is_float(self) -> bool {
        matches!(self, Scalar::Float(_))
    }

    pub fn is_number(self) -> bool {
        self.is_fixed() || self.is_float()
    }

    /// The largest value or position of any type but a float.
    pub fn largest(self) -> u128 {
        match self {
            Scalar::Relative(ty) => ty.signed_max() as u128,
            Scalar::Enumeration(_, count) => u128::from(count) - 1,
            _ => self.ty().mask(),
        }
    }

    /// Whether `wider` is another number type of the same kind, fixed or floating, with all these values.
    pub fn widens_to(self, wider: Scalar) -> bool {
        use Scalar::*;
        matches!(
            (self, wider),
            (Natural(_), Natural(_) | Relative(_)) | (Relative(_), Relative(_)) | (Float(_), Float(_))
        ) && self.ty().bits() < wider.ty().bits()
    }

    /// The name of a provided type.
    pub fn name(self) -> String {
        match self {
            Scalar::Natural(ty) | Scalar::Enumeration(ty, _) => format!("n{}", ty.bytes()),
            Scalar::Relative(ty) => format!("z{}", ty.bytes()),
            Scalar::Float(ty) => format!("d{}", ty.bytes()),
            Scalar::Bool => "bool".to_owned(),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Qualifiers {
    pub constant: bool,
    pub result: bool,
}

impl Qualifiers {
    pub const NONE: Qualifiers = Qualifiers { constant: false, result: false };
    pub const CONSTANT: Qualifiers = Qualifiers { constant: true, result: false };

    pub fn with(self, other: Qualifiers) -> Qualifiers {
        Qualifiers { constant: self.constant || other.constant, result: self.result || other.result }
    }

    pub fn includes(self, other: Qualifiers) -> bool {
        self.with(other) == self
    }
}

/// The type of an allocation. A value has a bare [`TypeId`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Qualified {
    pub id: TypeId,
    pub qualifiers: Qualifiers,
}

impl Qualified {
    pub fn with(self, more: Qualifiers) -> Qualified {
        Qualified { id: self.id, qualifiers: self.qualifiers.with(more) }
    }
}

impl From<TypeId> for Qualified {
    fn from(id: TypeId) -> Qualified {
        Qualified { id, qualifiers: Qualifiers::NONE }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// A number type or `bool`.
    Provided(Scalar),
    Enumeration(Vec<String>),
    Record(Vec<Member>),
    Union(Vec<Member>),
    /// The qualifiers of a static array's elements are the array's own.
    Array(TypeId, u64),
    Dynamic(Qualified),
    Signature(Option<TypeId>, Vec<TypeId>),
    Pointer(Qualified),
    /// An aggregate whose members are still being read. A checked program has none.
    Unfinished,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    pub name: String,
    pub ty: Qualified,
}

/// How values of a type are held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Scalar(Scalar),
    Address,
    /// An address and a length: a dynamic array, or a pointer to one.
    View,
    /// An environment and a subprogram.
    Code,
    /// A record, a union or a static array.
    Aggregate,
}

#[derive(Debug)]
pub(crate) struct Entry {
    pub(crate) shape: Shape,
    class: Class,
    /// The first name given to an enumeration or aggregate.
    name: Option<String>,
    positions: FxHashMap<String, usize>,
    /// The qualifiers of the types that it is derived from.
    inherited: Qualifiers,
    pub(crate) measure: Option<Measure>,
}

#[derive(Debug)]
pub struct Types {
    pub(crate) entries: Vec<Entry>,
    pub(crate) choices: Choices,
    ids: FxHashMap<Shape, TypeId>,
}

impl Types {
    pub(crate) fn new(choices: Choices) -> Types {
        let mut types = Types { entries: Vec::new(), choices, ids: FxHashMap::default() };
        for scalar in Scalar::NUMBERS.into_iter().chain([Scalar::Bool]) {
            types.intern(Shape::Provided(scalar));
        }
        types
    }

    pub(crate) fn intern(&mut self, shape: Shape) -> TypeId {
        self.find(&shape).unwrap_or_else(|| {
            let id = self.reserve();
            self.finish(id, shape.clone());
            self.ids.insert(shape, id);
            id
        })
    }

    pub(crate) fn find(&self, shape: &Shape) -> Option<TypeId> {
        self.ids.get(shape).copied()
    }

    /// A type that is distinct from all others, to be given its shape by [`Types::finish`].
    pub(crate) fn reserve(&mut self) -> TypeId {
        let (shape, class, positions) = (Shape::Unfinished, Class::Aggregate, FxHashMap::default());
        self.entries.push(Entry {
            shape,
            class,
            name: None,
            positions,
            inherited: Qualifiers::NONE,
            measure: None,
        });
        TypeId(self.entries.len() as u32 - 1)
    }

    pub(crate) fn finish(&mut self, id: TypeId, shape: Shape) {
        let class = match &shape {
            Shape::Provided(scalar) => Class::Scalar(*scalar),
            Shape::Enumeration(names) => Class::Scalar(Scalar::Enumeration(
                enumeration_ty(names.len(), &self.choices),
                names.len() as u32,
            )),
            Shape::Dynamic(_) => Class::View,
            Shape::Pointer(target) if self.is_dynamic(target.id) => Class::View,
            Shape::Pointer(_) => Class::Address,
            Shape::Signature(..) => Class::Code,
            _ => Class::Aggregate,
        };
        let inherited = match shape {
            Shape::Pointer(base) | Shape::Dynamic(base) => base.qualifiers.with(self.inherited(base.id)),
            Shape::Array(element, _) => self.inherited(element),
            _ => Qualifiers::NONE,
        };
        let entry = &mut self.entries[id.index()];
        if let Shape::Record(members) | Shape::Union(members) = &shape {
            entry.positions = members.iter().map(|member| member.name.clone()).zip(0..).collect();
        }
        (entry.shape, entry.class, entry.inherited) = (shape, class, inherited);
    }

    /// The qualifiers of the types that a pointer or array type is derived from, at any distance.
    pub(crate) fn inherited(&self, id: TypeId) -> Qualifiers {
        self.entries[id.index()].inherited
    }

    pub(crate) fn christen(&mut self, id: TypeId, name: &str) {
        let entry = &mut self.entries[id.index()];
        if matches!(entry.shape, Shape::Enumeration(_) | Shape::Record(_) | Shape::Union(_)) {
            entry.name.get_or_insert_with(|| name.to_owned());
        }
    }

    /// A dynamic array's own qualifiers are its elements'.
    pub(crate) fn qualify(&mut self, ty: Qualified, more: Qualifiers) -> Qualified {
        match *self.shape(ty.id) {
            Shape::Dynamic(element) => {
                Qualified { id: self.intern(Shape::Dynamic(element.with(more))), ..ty }
            }
            _ => ty,
        }
        .with(more)
    }

    pub(crate) fn pointer(&mut self, target: Qualified) -> TypeId {
        self.intern(Shape::Pointer(if self.is_dynamic(target.id) { target.id.into() } else { target }))
    }

    /// The types that came after the first `skipped`.
    pub(crate) fn since(&self, skipped: usize) -> impl Iterator<Item = TypeId> + use<> {
        (skipped as u32..self.entries.len() as u32).map(TypeId)
    }

    #[inline]
    pub fn shape(&self, id: TypeId) -> &Shape {
        &self.entries[id.index()].shape
    }

    #[inline(always)]
    pub fn class(&self, id: TypeId) -> Class {
        self.entries[id.index()].class
    }

    #[inline]
    pub fn scalar(&self, id: TypeId) -> Option<Scalar> {
        if let Class::Scalar(scalar) = self.class(id) { Some(scalar) } else { None }
    }

    pub fn is_dynamic(&self, id: TypeId) -> bool {
        matches!(self.shape(id), Shape::Dynamic(_))
    }

    /// The type of the elements of either kind of array.
    pub fn element(&self, array: Qualified) -> Option<Qualified> {
        match *self.shape(array.id) {
            Shape::Array(id, _) => Some(Qualified { id, ..array }),
            Shape::Dynamic(element) => Some(element),
            _ => None,
        }
    }

    pub fn pointee(&self, id: TypeId) -> Option<Qualified> {
        if let Shape::Pointer(target) = self.shape(id) { Some(*target) } else { None }
    }

    /// The position and type of an aggregate's member.
    pub fn member(&self, whole: Qualified, name: &str) -> Option<(usize, Qualified)> {
        let entry = &self.entries[whole.id.index()];
        let (Shape::Record(members) | Shape::Union(members)) = &entry.shape else { return None };
        entry.positions.get(name).map(|&at| (at, members[at].ty.with(whole.qualifiers)))
    }

    /// The type as a program would write it. A very long one is cut short.
    pub fn show(&self, ty: impl Into<Qualified>) -> String {
        let mut text = String::new();
        self.spell(ty.into(), &mut text, &mut 60);
        text
    }

    fn spell(&self, ty: Qualified, text: &mut String, budget: &mut u32) {
        let Some(left) = budget.checked_sub(1) else { return text.push('…') };
        *budget = left;
        let entry = &self.entries[ty.id.index()];
        match (&entry.name, &entry.shape) {
            (Some(name), _) => text.push_str(name),
            (_, Shape::Provided(scalar)) => text.push_str(&scalar.name()),
            (_, Shape::Enumeration(names)) => text.extend(["{", &names.join(", "), "}"]),
            (_, Shape::Record(members) | Shape::Union(members)) => {
                let between = if matches!(entry.shape, Shape::Record(_)) { ", " } else { "; " };
                for (index, member) in members.iter().enumerate() {
                    text.extend([if index == 0 { "{" } else { between }, &member.name, " :: "]);
                    self.spell(member.ty, text, budget);
                }
                text.push('}');
            }
            (_, Shape::Pointer(target)) => return self.spell_pointer(ty.qualifiers, *target, text, budget),
            (_, Shape::Unfinished) => text.push_str("{…}"),
            _ => self.spell_derived(ty.id, "", text, budget),
        }
        text.push_str(self.marks(ty.qualifiers));
    }

    fn spell_pointer(&self, own: Qualifiers, target: Qualified, text: &mut String, budget: &mut u32) {
        if matches!(self.shape(target.id), Shape::Array(..) | Shape::Dynamic(_) | Shape::Signature(..)) {
            text.extend(["(@", self.marks(own)]);
            self.spell_derived(target.id, ")", text, budget);
            text.push_str(self.marks(target.qualifiers));
        } else {
            text.extend(["@", self.marks(own)]);
            self.spell(target, text, budget);
        }
    }

    /// An array or signature, with `between` after its element or result.
    fn spell_derived(&self, id: TypeId, between: &str, text: &mut String, budget: &mut u32) {
        let returned = if let Shape::Signature(result, _) = self.shape(id) { *result } else { None };
        if let Some(base) = self.element(id.into()).or(returned.map(Qualified::from)) {
            self.spell(base, text, budget);
        }
        text.push_str(between);
        match self.shape(id) {
            Shape::Array(_, length) => _ = write!(text, "[{length}]"),
            Shape::Signature(_, parameters) => {
                text.push('(');
                for (index, &parameter) in parameters.iter().enumerate() {
                    text.push_str(if index == 0 { "" } else { ", " });
                    self.spell(parameter.into(), text, budget);
                }
                text.push(')');
            }
            _ => text.push_str("[]"),
        }
    }

    fn marks(&self, qualifiers: Qualifiers) -> &'static str {
        match (qualifiers.constant, qualifiers.result) {
            (false, false) => "",
            (true, true) => "!?",
            (constant, _) if constant == (self.choices.get::<Marks>() == Marks::BangConstant) => "!",
            _ => "?",
        }
    }
}
