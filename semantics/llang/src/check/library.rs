//! The types, constants and registers of the standard module (16, 18).

use bigstep_kernel::{Span, Ty};

use super::scope::{Declared, Meaning, Space, State};
use super::{Elaborator, constant};
use crate::readings::WordSize;
use crate::syntax::{Const, Special};
use crate::tree::{Exception, flag};
use crate::types::{Access, Lifetime, Pointer, PointerKind, Scalar, Type};

/// Names that only the compile-time language gives a meaning, with their sections.
const COMPILE_TIME: [(&str, &str); 5] = [
    (
        "17.1, 17.2",
        "type, number, rational, numerator, denominator, is nan, is infinite, is finite, is rational, is numeric",
    ),
    (
        "17.3",
        "sprintf, explode, implode, compile re, free re, match re, scan, parse, parse brackets, unparse, unparse brackets",
    ),
    (
        "17.4",
        "read-write, read-only, labels, copy, copy top, duplicate, duplicate top, slice, splice, push, append, pop",
    ),
    ("17.6", "compile error, compile errorf, name of"),
    ("17.7", "new exception ID, new trace ID, exception ID map, trace ID map"),
];

/// The section that defines `name` for the compile-time language, if any does.
pub(super) fn compile_time_section(name: &str) -> Option<&'static str> {
    if name.starts_with("com ") {
        return Some("17.6");
    }
    let name = name.strip_prefix("std ").unwrap_or(name);
    COMPILE_TIME
        .iter()
        .find(|(_, names)| names.split(", ").any(|known| known == name))
        .map(|(section, _)| *section)
}

impl Elaborator<'_> {
    pub(super) fn declare_library(&mut self) {
        use Scalar::{Flt, Int, Uns};
        self.scope.bind(Space::Type, "const".into(), Span::default(), Meaning::Type(Type::Const));
        for scalar in Scalar::all() {
            self.abbreviated(Space::Type, &scalar.to_string(), Meaning::Type(scalar.into()));
        }
        let mut by_word = |name: &str, wide: Option<Scalar>, narrow: Option<Scalar>| {
            self.abbreviated(
                Space::Type,
                name,
                Meaning::WordType([wide, narrow].map(|it| it.map(Type::from))),
            );
        };
        for (name, kind) in [("int", Int as fn(Ty) -> Scalar), ("uns", Uns)] {
            by_word(name, Some(kind(Ty::I64)), Some(kind(Ty::I32)));
            by_word(&format!("{name}d"), Some(kind(Ty::I128)), Some(kind(Ty::I64)));
            by_word(&format!("{name}q"), None, Some(kind(Ty::I128)));
        }
        by_word("flt", Some(Flt(Ty::F64)), Some(Flt(Ty::F32)));
        by_word("fltd", None, Some(Flt(Ty::F64)));
        ["fltq", "flt8", "flt128"].into_iter().for_each(|name| by_word(name, None, None));
        for kind in PointerKind::ALL {
            self.standard(Space::Type, &format!("data for {}", kind.name()), Meaning::PointerData);
        }
        for special in Special::ALL {
            self.abbreviated(Space::Value, special.name(), Meaning::Const(Const::Special(special)));
        }
        for (name, truth) in [("true", 1), ("false", 0), ("atomic nop", 1)] {
            self.abbreviated(
                Space::Value,
                name,
                Meaning::Value(constant(Scalar::Bool, truth, Span::default())),
            );
        }
        let faults = [
            ("divide", Exception::Divide),
            ("inaccessible", Exception::Inaccessible),
            ("write", Exception::Write),
        ];
        for (name, id) in faults {
            self.standard(
                Space::Value,
                &format!("{name} exception"),
                Meaning::Const(Const::Number(id as u8 as f64)),
            );
        }
        self.declare_registers();
    }

    /// Declares the registers in the order that `VarId`'s constants give.
    fn declare_registers(&mut self) {
        let narrow = self.readings.choices().get::<WordSize>() == WordSize::Bits32;
        let uns = Type::from(Scalar::Uns(if narrow { Ty::I32 } else { Ty::I64 }));
        let (kind, access, lifetime) = (PointerKind::Dp, Access::Co, Lifetime::Undeclared);
        let counter = Pointer { kind, access, lifetime, target: Scalar::Uns(Ty::I8).into() };
        let exception = [("ID", uns.clone(), 0), ("pc", counter.into(), 64)];
        let exception = self.standard_record("std exception data", 128, exception);
        let bits = [
            ("invalid", flag::INVALID),
            ("divide by zero", flag::DIVIDE_BY_ZERO),
            ("overflow", flag::OVERFLOW),
            ("underflow", flag::UNDERFLOW),
            ("inexact", flag::INEXACT),
        ];
        let bits = bits.map(|(name, bit)| (name, Type::BOOL, u64::from(bit.trailing_zeros())));
        let flags =
            self.standard_record("std FP flags data", 64, bits.into_iter().chain([("flags", uns, 0)]));
        for (name, ty) in
            [("trace mask", Scalar::UNS64.into()), ("exception", exception), ("FP flags", flags)]
        {
            let variable = self.variable(name, ty);
            self.program.variables[variable.0].shared = true;
            let declared = Declared { variable, ats: 0, state: State::Register };
            self.standard(Space::Value, &format!("{name} register"), Meaning::Variable(declared));
        }
    }

    fn standard(&mut self, space: Space, name: &str, meaning: Meaning) {
        self.scope.bind(space, format!("std {name}").into(), Span::default(), meaning);
    }

    fn abbreviated(&mut self, space: Space, name: &str, meaning: Meaning) {
        self.standard(space, name, meaning.clone());
        self.scope.bind(space, name.into(), Span::default(), meaning);
    }
}
