//! What kind of pointer each operation gives, and which stores are allowed (L4 to L16).

use std::fmt;

/// What is known of a pointer, or of all the undeclared pointers in a record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    /// It is zero or a string, and so outlives every variable.
    #[default]
    Unset,
    /// A global or heap pointer.
    Lasting,
    /// A local pointer of this depth.
    Local(usize),
    Anywhere,
}

impl Kind {
    /// What may be either. The rules do not say, and "anywhere" is the one answer that is true of both.
    pub(super) fn or(self, other: Kind) -> Kind {
        match (self, other) {
            (Kind::Unset, only) | (only, Kind::Unset) => only,
            _ if self == other => self,
            _ => Kind::Anywhere,
        }
    }
}

/// L4 and L5: a pointer whose type has a lifetime qualifier has that lifetime, wherever it was read from.
pub(super) fn declared() -> Kind {
    Kind::Lasting
}

/// L7: an allocation call in a statement of depth D gives a local pointer of depth D. So does `null`.
pub(super) fn allocated(depth: usize) -> Kind {
    Kind::Local(depth)
}

/// The annotation that a store gives to an undeclared variable of the local stack. Reading the variable gives
/// the annotation back: L9 for a local pointer, and L15 for an anywhere pointer.
pub(super) fn annotation(stored: Kind) -> Kind {
    match stored {
        Kind::Unset => Kind::Unset,
        // L8: a local pointer keeps its depth.
        Kind::Local(depth) => Kind::Local(depth),
        // L12: a global or heap pointer loses its lifetime.
        Kind::Lasting => Kind::Anywhere,
        // L14: an anywhere pointer stays one.
        Kind::Anywhere => Kind::Anywhere,
    }
}

/// L13: any pointer becomes an anywhere pointer as the argument of an out-of-line function. No rule covers a
/// result, of which the caller knows no more.
pub(super) fn passed(_: Kind) -> Kind {
    Kind::Anywhere
}

/// An undeclared pointer that is read from the target of `base` is of its kind: lasting by L6, local and of the
/// same depth by L11, and an anywhere pointer by L16.
pub(super) fn loaded(base: Kind) -> Kind {
    base
}

/// Whether an undeclared pointer variable in the target of `base` may be given `stored`.
pub(super) fn fits_target(base: Kind, stored: Kind) -> bool {
    match (base, stored) {
        (Kind::Unset, _) | (_, Kind::Unset) => true,
        // L6, and then L1 to L3.
        (Kind::Lasting, Kind::Lasting) => true,
        // L10: the depths are equal.
        (Kind::Local(base), Kind::Local(stored)) => base == stored,
        _ => false,
    }
}

/// Whether an undeclared pointer variable of the global stack may be given `stored`. L8, L12 and L14 are
/// only for the local stack. The fields of a global record are global, as in L6.
pub(super) fn fits_global(stored: Kind, in_record: bool) -> bool {
    stored == Kind::Unset || in_record && stored == Kind::Lasting
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Kind::Unset => f.write_str("an unset pointer"),
            Kind::Lasting => f.write_str("a global or heap pointer"),
            Kind::Local(depth) => write!(f, "a local pointer of depth {depth}"),
            Kind::Anywhere => f.write_str("an anywhere pointer"),
        }
    }
}
