//! The planted faults. Each is a function, whose comment says what the compiler gets wrong.

/// A table whose rows are `Kind, Plant: function, ...;`.
macro_rules! faults {
    ($($kind:ident, $plant:ident: $($name:ident),+;)+) => {
        pub(super) const FAULTS: &[crate::Fault] = &[$($(crate::Fault {
            kind: crate::Kind::$kind,
            name: stringify!($name),
            plant: crate::fault::Plant::$plant($name),
        },)+)+];
    };
}

mod calls;
mod control;
mod reuse;
mod rewrites;
mod selection;

pub fn faults() -> Vec<&'static crate::Fault> {
    let tables = [selection::FAULTS, rewrites::FAULTS, reuse::FAULTS, control::FAULTS, calls::FAULTS];
    tables.into_iter().flatten().collect()
}
