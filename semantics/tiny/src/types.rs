//! The types of a checked program. Each array or record type that is written gets an entry of its own.

use std::ops::Index;

use bigstep_kernel::Ty;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::{Bounds, Scalar};
use crate::tree::Expr;

/// An entry of [`Types`]. A type's parts have smaller ids than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(u32);

impl TypeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
pub enum Type {
    Scalar(Scalar),
    Array { bounds: Bounds<Expr>, element: TypeId },
    Record(Vec<TypeId>),
}

#[derive(Debug)]
struct Entry {
    ty: Type,
    depth: usize,
    varies: bool,
    /// The first type that differs from this one in nothing but bounds.
    structure: TypeId,
}

#[derive(Debug)]
pub struct Types {
    entries: Vec<Entry>,
    /// The first array of each structure of element.
    arrays: FxHashMap<TypeId, TypeId>,
}

impl Scalar {
    pub const ALL: [Scalar; 3] = [Scalar::Int, Scalar::Float, Scalar::Bool];

    pub fn id(self) -> TypeId {
        TypeId(self as u32)
    }

    #[inline(always)]
    pub fn ty(self) -> Ty {
        match self {
            Scalar::Int => Ty::I32,
            Scalar::Float => Ty::F32,
            Scalar::Bool => Ty::Bool,
        }
    }
}

impl Type {
    /// Its element or fields.
    pub fn parts(&self) -> &[TypeId] {
        match self {
            Type::Scalar(_) => &[],
            Type::Array { element, .. } => std::slice::from_ref(element),
            Type::Record(fields) => fields,
        }
    }
}

impl Default for Types {
    fn default() -> Types {
        let mut types = Types { entries: Vec::new(), arrays: FxHashMap::default() };
        for scalar in Scalar::ALL {
            types.add(Type::Scalar(scalar));
        }
        types
    }
}

impl Types {
    pub(crate) fn add(&mut self, ty: Type) -> TypeId {
        let id = TypeId(self.entries.len() as u32);
        let depth = ty.parts().iter().map(|&part| self.depth(part) + 1).max().unwrap_or(0);
        let mut varies = ty.parts().iter().any(|&part| self.varies(part));
        let mut structure = id;
        if let Type::Array { bounds, element } = &ty {
            varies |= bounds.expressions().any(Expr::mentions_variable);
            structure = *self.arrays.entry(self.entries[element.index()].structure).or_insert(id);
        }
        self.entries.push(Entry { ty, depth, varies, structure });
        id
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// The types added since there were `count`.
    pub(crate) fn since(&self, count: usize) -> Vec<TypeId> {
        (count as u32..self.entries.len() as u32).map(TypeId).collect()
    }

    pub(crate) fn depth(&self, id: TypeId) -> usize {
        self.entries[id.index()].depth
    }

    pub(crate) fn same_structure(&self, a: TypeId, b: TypeId) -> bool {
        self.entries[a.index()].structure == self.entries[b.index()].structure
    }

    pub fn scalar(&self, id: TypeId) -> Option<Scalar> {
        Scalar::ALL.get(id.index()).copied()
    }

    /// Whether some bound in the type mentions a variable.
    pub fn varies(&self, id: TypeId) -> bool {
        self.entries[id.index()].varies
    }

    /// The varying types that `id` reaches through type names, parts first. `written` are the types that its
    /// own declaration spells out.
    pub fn borrowed(&self, id: TypeId, written: &[TypeId]) -> Vec<TypeId> {
        let mut seen: FxHashSet<TypeId> = FxHashSet::default();
        let mut pending: Vec<TypeId> = vec![id];
        while let Some(next) = pending.pop() {
            if self.varies(next) && seen.insert(next) {
                pending.extend(self[next].parts());
            }
        }
        let mut borrowed: Vec<TypeId> =
            seen.into_iter().filter(|part| written.first().is_none_or(|first| part < first)).collect();
        borrowed.sort();
        borrowed
    }

    pub(crate) fn describe(&self, id: TypeId) -> &'static str {
        match self[id] {
            Type::Scalar(Scalar::Int) => "an int",
            Type::Scalar(Scalar::Float) => "a float",
            Type::Scalar(Scalar::Bool) => "a boolean",
            Type::Array { .. } => "an array",
            Type::Record(_) => "a record",
        }
    }
}

impl Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.entries[id.index()].ty
    }
}
