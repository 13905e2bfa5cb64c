//! The data types of section 3.2, as a graph, and their layout in memory.
//!
//! A name is an edge to the node that it was defined as, so a type takes no more room than its text.

use bigstep_kernel::Ty;
use rustc_hash::FxHashMap;

use crate::readings::Sizes;

/// A node of [`Types`]. Each atomic type has one id; other types may be equivalent under different ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(u32);

impl TypeId {
    pub const VOID: TypeId = TypeId(0);
    pub const BOOL: TypeId = TypeId(1);
    pub const CHAR: TypeId = TypeId(2);
    pub const INT: TypeId = TypeId(3);
    pub(crate) const NIL: TypeId = TypeId(4);
    pub(crate) const STRING: TypeId = TypeId(5);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// How operators see a scalar of this type.
    #[inline]
    pub fn representation(self) -> Ty {
        if self == TypeId::BOOL { Ty::Bool } else { Ty::I64 }
    }
}

#[derive(Clone, Debug)]
pub enum Type {
    Void,
    Bool,
    Char,
    Int,
    Array(u64, TypeId),
    Pointer(TypeId),
    Struct(Record),
    Union(Record),
}

#[derive(Clone, Debug, Default)]
pub struct Record {
    pub components: Vec<(String, TypeId)>,
    positions: FxHashMap<String, usize>,
}

impl Record {
    /// Adds a component, and says whether its name is new.
    pub(crate) fn add(&mut self, name: &str, ty: TypeId) -> bool {
        self.components.push((name.to_owned(), ty));
        self.positions.insert(name.to_owned(), self.components.len() - 1).is_none()
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }
}

impl Type {
    pub fn record(&self) -> Option<&Record> {
        match self {
            Type::Struct(record) | Type::Union(record) => Some(record),
            _ => None,
        }
    }

    /// The types that this one is made from.
    pub fn parts(&self) -> Vec<TypeId> {
        match self {
            Type::Array(_, part) | Type::Pointer(part) => vec![*part],
            Type::Struct(record) | Type::Union(record) => {
                record.components.iter().map(|(_, ty)| *ty).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// Sizes and offsets saturate.
#[derive(Clone, Debug, Default)]
struct Layout {
    size: u64,
    alignment: u64,
    offsets: Vec<u64>,
}

#[derive(Clone, Debug)]
struct Node {
    ty: Type,
    name: Option<String>,
    /// One for each option of [`Sizes`].
    layouts: [Layout; 2],
    narrow: bool,
    height: u32,
    infinite: bool,
}

#[derive(Clone, Debug)]
pub struct Types {
    nodes: Vec<Node>,
    /// How many of the first nodes have been measured.
    sealed: usize,
}

impl Default for Types {
    fn default() -> Types {
        let mut types = Types { nodes: Vec::new(), sealed: 0 };
        let pointers = [TypeId::VOID, TypeId::CHAR].map(Type::Pointer);
        for ty in [Type::Void, Type::Bool, Type::Char, Type::Int].into_iter().chain(pointers) {
            types.add(ty);
        }
        types
    }
}

impl std::ops::Index<TypeId> for Types {
    type Output = Type;

    #[inline]
    fn index(&self, id: TypeId) -> &Type {
        &self.nodes[id.index()].ty
    }
}

impl Types {
    pub(crate) fn ids(&self) -> impl Iterator<Item = TypeId> {
        (0..self.nodes.len() as u32).map(TypeId)
    }

    pub fn pointee(&self, ty: TypeId) -> Option<TypeId> {
        if let Type::Pointer(target) = self[ty] { Some(target) } else { None }
    }

    /// Whether it is `bool`, `char`, `int` or a pointer.
    pub fn is_scalar(&self, ty: TypeId) -> bool {
        matches!(self[ty], Type::Bool | Type::Char | Type::Int | Type::Pointer(_))
    }

    /// The size in bytes, which saturates. That of `void` is a reading, and 0 here.
    #[inline]
    pub fn size(&self, ty: TypeId, sizes: Sizes) -> u64 {
        self.layout(ty, sizes).size
    }

    #[inline]
    pub fn alignment(&self, ty: TypeId, sizes: Sizes) -> u64 {
        self.layout(ty, sizes).alignment
    }

    #[inline]
    pub fn offset(&self, record: TypeId, component: usize, sizes: Sizes) -> u64 {
        self.layout(record, sizes).offsets[component]
    }

    /// Whether a value holds a `bool` or a `char`, so that its layout depends on [`Sizes`].
    #[inline]
    pub fn is_narrow(&self, ty: TypeId) -> bool {
        self.nodes[ty.index()].narrow
    }

    /// Whether the type is recursive, or leads to one that is.
    pub fn is_infinite(&self, ty: TypeId) -> bool {
        self.nodes[ty.index()].infinite
    }

    /// How deeply arrays, structs and unions nest in a value. Equivalent types agree on it.
    pub(crate) fn height(&self, ty: TypeId) -> u32 {
        self.nodes[ty.index()].height
    }

    /// The type in the language's syntax, by name where it has one.
    pub fn describe(&self, ty: TypeId) -> String {
        let components = |record: &Record| {
            let each = record.components.iter().map(|(name, ty)| format!("{name}: {}", self.describe(*ty)));
            each.collect::<Vec<String>>().join(", ")
        };
        self.nodes[ty.index()].name.clone().unwrap_or_else(|| match &self[ty] {
            Type::Void => "void".to_owned(),
            Type::Bool => "bool".to_owned(),
            Type::Char => "char".to_owned(),
            Type::Int => "int".to_owned(),
            Type::Array(length, element) => format!("[{length}]{}", self.describe(*element)),
            Type::Pointer(target) => format!("^{}", self.describe(*target)),
            Type::Struct(record) => format!("({})", components(record)),
            Type::Union(record) => format!("{{{}}}", components(record)),
        })
    }

    #[inline]
    fn layout(&self, ty: TypeId, sizes: Sizes) -> &Layout {
        &self.nodes[ty.index()].layouts[sizes as usize]
    }

    /// Adds a type. It is measured at once, unless it may refer to types that are only reserved.
    pub(crate) fn add(&mut self, ty: Type) -> TypeId {
        let id = self.reserve(None);
        self.define(id, ty);
        if self.sealed == id.index() {
            self.measure(id);
            self.nodes[id.index()].infinite = self[id].parts().into_iter().any(|part| self.is_infinite(part));
            self.sealed += 1;
        }
        id
    }

    /// An id for a type that others may refer to before it is defined.
    pub(crate) fn reserve(&mut self, name: Option<&str>) -> TypeId {
        let (name, layouts) = (name.map(str::to_owned), Default::default());
        self.nodes.push(Node { ty: Type::Void, name, layouts, narrow: false, height: 0, infinite: false });
        TypeId(self.nodes.len() as u32 - 1)
    }

    pub(crate) fn define(&mut self, id: TypeId, ty: Type) {
        self.nodes[id.index()].ty = ty;
    }

    /// Measures the types that were reserved and are now defined. Fails with one that contains itself.
    pub(crate) fn seal(&mut self) -> Result<(), TypeId> {
        let by_value = |ty: &Type| if matches!(ty, Type::Pointer(_)) { Vec::new() } else { ty.parts() };
        for (id, cycle) in self.post_order(by_value) {
            cycle.map_or(Ok(()), Err)?;
            self.measure(id);
        }
        for (id, cycle) in self.post_order(Type::parts) {
            let leads_on = self[id].parts().into_iter().any(|part| self.is_infinite(part));
            self.nodes[id.index()].infinite = cycle.is_some() || leads_on;
        }
        self.sealed = self.nodes.len();
        Ok(())
    }

    /// The unmeasured types, parts first, each with a part that closes a cycle if it has one. Chains of
    /// names have any length, so this does not recurse.
    fn post_order(&self, parts: impl Fn(&Type) -> Vec<TypeId>) -> Vec<(TypeId, Option<TypeId>)> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            Ahead,
            Open,
            Done,
        }
        let mut visits = vec![Visit::Ahead; self.nodes.len() - self.sealed];
        let mut order = Vec::new();
        let mut work: Vec<(TypeId, bool)> =
            (self.sealed..self.nodes.len()).rev().map(|index| (TypeId(index as u32), false)).collect();
        while let Some((id, leaving)) = work.pop() {
            let Some(at) = id.index().checked_sub(self.sealed) else { continue };
            if leaving {
                let is_open = |part: &TypeId| {
                    part.index().checked_sub(self.sealed).is_some_and(|at| visits[at] == Visit::Open)
                };
                order.push((id, parts(&self[id]).into_iter().find(is_open)));
                visits[at] = Visit::Done;
            } else if visits[at] == Visit::Ahead {
                visits[at] = Visit::Open;
                work.push((id, true));
                work.extend(parts(&self[id]).into_iter().map(|part| (part, false)));
            }
        }
        order
    }

    fn measure(&mut self, id: TypeId) {
        let layouts = [Sizes::Words, Sizes::Bytes].map(|sizes| self.lay_out(&self[id], sizes));
        let parts = if self.is_scalar(id) { Vec::new() } else { self[id].parts() };
        let narrow =
            matches!(self[id], Type::Bool | Type::Char) || parts.iter().any(|&ty| self.is_narrow(ty));
        let height = parts.iter().map(|&part| self.height(part) + 1).max().unwrap_or(0);
        let node = &mut self.nodes[id.index()];
        (node.layouts, node.narrow, node.height) = (layouts, narrow, height);
    }

    fn lay_out(&self, ty: &Type, sizes: Sizes) -> Layout {
        let plain = |size: u64, alignment: u64| Layout { size, alignment, offsets: Vec::new() };
        let round = |size: u64, alignment: u64| size.checked_next_multiple_of(alignment).unwrap_or(u64::MAX);
        match ty {
            Type::Void => plain(0, 1),
            Type::Bool | Type::Char if sizes == Sizes::Bytes => plain(1, 1),
            Type::Bool | Type::Char | Type::Int | Type::Pointer(_) => plain(8, 8),
            Type::Array(length, element) => {
                plain(length.saturating_mul(self.size(*element, sizes)), self.alignment(*element, sizes))
            }
            Type::Struct(record) | Type::Union(record) => {
                let mut whole = plain(0, 1);
                for (_, part) in &record.components {
                    let part = self.layout(*part, sizes);
                    let offset =
                        if matches!(ty, Type::Union(_)) { 0 } else { round(whole.size, part.alignment) };
                    whole.offsets.push(offset);
                    whole.size = whole.size.max(offset.saturating_add(part.size));
                    whole.alignment = whole.alignment.max(part.alignment);
                }
                Layout { size: round(whole.size, whole.alignment), ..whole }
            }
        }
    }
}
