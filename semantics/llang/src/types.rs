//! Run-time types and their layout. Sizes, offsets and alignments are in bits.

use std::fmt;
use std::rc::Rc;

use bigstep_kernel::{Ty, Value};

/// A number type or `bool`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Bool,
    Int(Ty),
    Uns(Ty),
    Flt(Ty),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// The type of compile-time values, which no expression of the run-time tree has.
    Const,
    Scalar(Scalar),
    Pointer(Rc<Pointer>),
    /// An index into [`Program::records`](crate::tree::Program::records), and the type's name.
    Record(usize, Rc<str>),
    /// The number of a function type's declaration, and its name.
    Function(usize, Rc<str>),
    /// A pointer of a type that the program declares. In the run-time tree it is its data type instead.
    Handle(Rc<Level>),
}

/// What a pointer type's name stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Builtin(PointerKind),
    User(Rc<UserPointer>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct UserPointer {
    /// Tells apart the pointer types that have one name in different scopes.
    pub number: usize,
    pub name: Rc<str>,
    pub data: Type,
}

/// The outermost level of any pointer's type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Level {
    pub head: Head,
    pub access: Access,
    pub lifetime: Lifetime,
    pub target: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pointer {
    pub kind: PointerKind,
    pub access: Access,
    pub lifetime: Lifetime,
    pub target: Type,
}

/// In memory a pointer is the first [`PointerKind::words`] of these: the target's address; for a field
/// pointer, eight times its width plus its first bit; the lower bound; the upper bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PointerKind {
    Dp,
    Ap,
    Fp,
    Av,
    Fv,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    Co,
    Ro,
    ReadWrite,
    WriteOnly,
    Init,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lifetime {
    Undeclared,
    Global,
    Heap,
}

/// A user-defined type.
#[derive(Clone, Debug, Default)]
pub struct Record {
    /// A multiple of eight.
    pub size: u64,
    pub alignment: u64,
    /// Whether a pointer or a function value lies anywhere in it.
    pub holds_address: bool,
    /// Whether a pointer with no lifetime qualifier does.
    pub holds_undeclared: bool,
    /// Whether it stands for `flt128`, which in a narrow subfield loses its low bits as any float does.
    pub is_flt128: bool,
}

impl Scalar {
    pub const INT64: Scalar = Scalar::Int(Ty::I64);
    pub const UNS64: Scalar = Scalar::Uns(Ty::I64);

    pub fn all() -> impl Iterator<Item = Scalar> {
        let integers = Ty::INTEGERS.into_iter().flat_map(|ty| [Scalar::Int(ty), Scalar::Uns(ty)]);
        integers.chain(Ty::FLOATS.map(Scalar::Flt)).chain([Scalar::Bool])
    }

    #[inline]
    pub fn ty(self) -> Ty {
        match self {
            Scalar::Bool => Ty::Bool,
            Scalar::Int(ty) | Scalar::Uns(ty) | Scalar::Flt(ty) => ty,
        }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Scalar::Int(_) | Scalar::Uns(_))
    }

    #[inline]
    pub fn is_signed(self) -> bool {
        matches!(self, Scalar::Int(_))
    }

    #[inline]
    pub fn is_float(self) -> bool {
        matches!(self, Scalar::Flt(_))
    }

    /// Whether there is an implicit conversion to the different type `to` (18.2.1).
    pub fn widens_to(self, to: Scalar) -> bool {
        match (self, to) {
            (Scalar::Bool, _) => to != Scalar::Bool,
            (Scalar::Int(_) | Scalar::Uns(_), Scalar::Flt(_)) => true,
            (Scalar::Flt(from), Scalar::Flt(to))
            | (Scalar::Int(from) | Scalar::Uns(from), Scalar::Int(to))
            | (Scalar::Uns(from), Scalar::Uns(to)) => from.bits() < to.bits(),
            _ => false,
        }
    }

    /// The bits of the floating-point indefinite, as which every NaN is stored (18.4).
    pub fn indefinite(ty: Ty) -> u128 {
        match ty {
            Ty::F16 => 0xFE00,
            Ty::F32 => 0xFFC0_0000,
            _ => 0xFFF8 << 48,
        }
    }

    /// A value as a trace record shows it. A float shows every digit of its exact value.
    pub fn show(self, value: Value) -> String {
        match self {
            Scalar::Int(_) => value.signed().to_string(),
            Scalar::Bool | Scalar::Uns(_) => value.bits().to_string(),
            Scalar::Flt(_) if value.to_f64().is_nan() => "nan".to_owned(),
            Scalar::Flt(_) => {
                let doublings = std::iter::successors(Some(value.to_f64()), |it| Some(it * 2.0));
                let decimals = doublings.take_while(|it| it.trunc() != *it).count().max(1);
                format!("{:.decimals$}", value.to_f64())
            }
        }
    }
}

impl PointerKind {
    pub const ALL: [PointerKind; 5] = {
        use PointerKind::*;
        [Dp, Ap, Fp, Av, Fv]
    };

    pub fn name(self) -> &'static str {
        ["dp", "ap", "fp", "av", "fv"][self as usize]
    }

    pub fn words(self) -> usize {
        [1, 2, 2, 4, 4][self as usize]
    }

    pub fn is_vector(self) -> bool {
        matches!(self, PointerKind::Av | PointerKind::Fv)
    }

    pub fn is_field(self) -> bool {
        matches!(self, PointerKind::Fp | PointerKind::Fv)
    }
}

impl Access {
    pub const ALL: [Access; 5] = [Access::Co, Access::Ro, Access::ReadWrite, Access::WriteOnly, Access::Init];

    pub fn name(self) -> &'static str {
        ["co", "ro", "*READ-WRITE*", "*WRITE-ONLY*", "*INIT*"][self as usize]
    }

    pub fn is_writable(self) -> bool {
        !matches!(self, Access::Co | Access::Ro)
    }

    /// The access to a field with the qualifier `field`, if there is any (Figure 6).
    pub fn of_field(self, field: Option<Access>) -> Option<Access> {
        use Access::*;
        match (self, field) {
            (Init, _) | (_, None | Some(ReadWrite | Init)) => Some(self),
            (Co | Ro, Some(WriteOnly)) | (WriteOnly, Some(Co | Ro)) => None,
            (Co, _) => Some(Co),
            (_, field) => field,
        }
    }
}

impl Lifetime {
    pub fn name(self) -> &'static str {
        ["", "*GLOBAL*", "*HEAP*"][self as usize]
    }
}

/// Whether qualifier conversions lead from the first qualifiers to the second (18.2.3).
fn qualifies(from: (Access, Lifetime), to: (Access, Lifetime)) -> bool {
    use Access::*;
    (from.0 == to.0 || matches!((from.0, to.0), (Co | ReadWrite, Ro) | (ReadWrite, WriteOnly)))
        && (from.1 == to.1 || from.1 == Lifetime::Global || to.1 == Lifetime::Undeclared)
}

impl Pointer {
    /// Whether qualifier conversions lead from these qualifiers to those of `to`.
    pub fn qualifies_for(&self, to: &Pointer) -> bool {
        qualifies((self.access, self.lifetime), (to.access, to.lifetime))
    }
}

impl Type {
    pub const BOOL: Type = Type::Scalar(Scalar::Bool);

    #[inline]
    pub fn scalar(&self) -> Option<Scalar> {
        if let Type::Scalar(scalar) = self { Some(*scalar) } else { None }
    }

    #[inline]
    pub fn pointer(&self) -> Option<&Pointer> {
        if let Type::Pointer(pointer) = self { Some(pointer) } else { None }
    }

    /// The outermost level of a built-in pointer or of a user's.
    pub fn level(&self) -> Option<Level> {
        match self {
            Type::Pointer(pointer) => {
                let Pointer { kind, access, lifetime, target } = (**pointer).clone();
                Some(Level { head: Head::Builtin(kind), access, lifetime, target })
            }
            Type::Handle(level) => Some((**level).clone()),
            _ => None,
        }
    }

    /// The target type of a built-in pointer or of a user's.
    pub fn pointee(&self) -> Option<&Type> {
        match self {
            Type::Pointer(pointer) => Some(&pointer.target),
            Type::Handle(level) => Some(&level.target),
            _ => None,
        }
    }

    /// How many pointer type names the type begins with.
    pub fn pointer_depth(&self) -> usize {
        std::iter::successors(self.pointee(), |target| target.pointee()).count()
    }

    /// Whether a value of this type is one of `to`, but for qualifiers that may be converted.
    pub fn passes_as(&self, to: &Type) -> bool {
        match self.level().zip(to.level()) {
            Some((from, to)) => {
                (&from.head, &from.target) == (&to.head, &to.target)
                    && qualifies((from.access, from.lifetime), (to.access, to.lifetime))
            }
            None => self == to,
        }
    }

    /// The type of the value itself, which for a user's pointer is the data type.
    pub fn held(&self) -> &Type {
        match self {
            Type::Handle(level) if let Head::User(pointer) = &level.head => &pointer.data,
            _ => self,
        }
    }

    #[inline]
    pub fn is_flt128(&self, records: &[Record]) -> bool {
        matches!(self, Type::Record(index, _) if records[*index].is_flt128)
    }

    /// The size of an aligned value.
    pub fn size(&self, records: &[Record]) -> u64 {
        match self.held() {
            Type::Const | Type::Handle(_) => 0,
            Type::Scalar(scalar) => scalar.ty().bytes() * 8,
            Type::Pointer(pointer) => pointer.kind.words() as u64 * 64,
            Type::Record(index, _) => records[*index].size,
            Type::Function(..) => 64,
        }
    }

    pub fn alignment(&self, records: &[Record]) -> u64 {
        match self.held() {
            Type::Scalar(_) => self.size(records),
            Type::Record(index, _) => records[*index].alignment.max(8),
            _ => 64,
        }
    }

    /// The distance between the aligned elements of a vector.
    pub fn stride(&self, records: &[Record]) -> u64 {
        self.size(records).next_multiple_of(self.alignment(records))
    }
}

impl From<Scalar> for Type {
    fn from(scalar: Scalar) -> Type {
        Type::Scalar(scalar)
    }
}

impl From<Pointer> for Type {
    fn from(pointer: Pointer) -> Type {
        Type::Pointer(Rc::new(pointer))
    }
}

impl From<Level> for Type {
    fn from(level: Level) -> Type {
        match level {
            Level { head: Head::Builtin(kind), access, lifetime, target } => {
                Pointer { kind, access, lifetime, target }.into()
            }
            _ => Type::Handle(Rc::new(level)),
        }
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Scalar::Bool => f.write_str("bool"),
            Scalar::Int(ty) => write!(f, "int{}", ty.bits()),
            Scalar::Uns(ty) => write!(f, "uns{}", ty.bits()),
            Scalar::Flt(ty) => write!(f, "flt{}", ty.bits()),
        }
    }
}

/// The type as a program spells it.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Const => f.write_str("const"),
            Type::Scalar(scalar) => scalar.fmt(f),
            Type::Record(_, name) | Type::Function(_, name) => f.write_str(name),
            Type::Pointer(_) | Type::Handle(_) => self.level().map_or(Ok(()), |level| level.fmt(f)),
        }
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match &self.head {
            Head::Builtin(kind) => kind.name(),
            Head::User(pointer) => &pointer.name,
        };
        let space = if self.lifetime == Lifetime::Undeclared { "" } else { " " };
        write!(f, "{name} {}{space}{} {}", self.lifetime.name(), self.access.name(), self.target)
    }
}
