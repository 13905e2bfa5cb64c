//! The types, constants and registers of the standard module (16, 18).

use bigstep_kernel::{Span, Ty};

use super::scope::{Declared, Meaning, Space, State};
use super::{Elaborator, constant};
use crate::readings::WordSize;
use crate::syntax::Special;
use crate::tree::flag;
use crate::types::{Access, Lifetime, Pointer, PointerKind, Scalar, Type};
use bigstep_llang_const::{Constant, VARIABLES};

impl Elaborator<'_> {
    pub(super) fn declare_library(&mut self) {
        use Scalar::{Flt, Int, Uns};
        self.scope.bind(Space::Type, "const".into(), Span::default(), Meaning::Type(Type::Const));
        for scalar in Scalar::all() {
            self.abbreviated(Space::Type, &scalar.to_string(), Meaning::Type(scalar.into()));
        }
        let [intq, unsq, flt8, flt128, fltq] = self.declare_stored_types();
        for (name, ty) in [("flt8", &flt8), ("flt128", &flt128)] {
            self.scope.bind(Space::Type, name.into(), Span::default(), Meaning::Type(ty.clone()));
        }
        let mut by_word = |name: &str, wide: Type, narrow: Type| {
            self.abbreviated(Space::Type, name, Meaning::WordType([wide, narrow]));
        };
        for (name, kind, quad) in [("int", Int as fn(Ty) -> Scalar, intq), ("uns", Uns, unsq)] {
            by_word(name, kind(Ty::I64).into(), kind(Ty::I32).into());
            by_word(&format!("{name}d"), kind(Ty::I128).into(), kind(Ty::I64).into());
            by_word(&format!("{name}q"), quad, kind(Ty::I128).into());
        }
        by_word("flt", Flt(Ty::F64).into(), Flt(Ty::F32).into());
        by_word("fltd", flt128.clone(), Flt(Ty::F64).into());
        by_word("fltq", fltq, flt128);
        self.declare_pointer_types();
        for word in ["std", "M$0"] {
            self.scope.bind(Space::Module, word.into(), Span::default(), Meaning::Module("std".into()));
        }
        for special in Special::ALL {
            self.abbreviated(Space::Value, special.name(), Meaning::Const(Constant::Special(special)));
        }
        for (name, truth) in [("true", 1), ("false", 0), ("atomic nop", 1)] {
            self.abbreviated(
                Space::Value,
                name,
                Meaning::Value(constant(Scalar::Bool, truth, Span::default())),
            );
        }
        for name in VARIABLES.into_iter().chain(["com *STATEMENT*", "com *SUBBLOCK*"]) {
            self.scope.bind(Space::Value, name.into(), Span::default(), Meaning::Builtin);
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
