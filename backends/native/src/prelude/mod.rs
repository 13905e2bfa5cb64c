//! The run-time support, in C. A module gets only the parts that it needs.

use std::collections::BTreeSet;

use bigstep_ir::{Expr, Module};
use bigstep_kernel::Ty;

/// Picks one program out of a batch.
pub(crate) const DISPATCH: &str = include_str!("dispatch.h");

/// A part of the prelude that a compiler, or one of its modes, may be unable to build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extra {
    Float,
    Half,
    Wide,
}

pub(crate) type Extras = BTreeSet<Extra>;

impl Extra {
    pub(crate) fn description(self) -> &'static str {
        match self {
            Extra::Float | Extra::Half => "exact IEEE 754 arithmetic",
            Extra::Wide => "128-bit integers",
        }
    }

    fn text(self) -> &'static str {
        match self {
            Extra::Float => include_str!("float.h"),
            Extra::Half => include_str!("half.h"),
            Extra::Wide => include_str!("wide.h"),
        }
    }

    pub(crate) fn needed_by(module: &Module) -> Extras {
        let types = module.functions.iter().flat_map(|function| {
            // An operator's type is that of an operand, and asking for it would walk down to one.
            let own_type = |it: &&Expr| !matches!(it, Expr::Unary(..) | Expr::Binary(..) | Expr::Select(..));
            let declared = function.locals.iter().map(|(_, ty)| *ty).chain(function.result);
            declared.chain(function.expressions().filter(own_type).map(Expr::ty))
        });
        let extra = |ty| match ty {
            Ty::F32 | Ty::F64 => Some(Extra::Float),
            Ty::F16 => Some(Extra::Half),
            Ty::I128 => Some(Extra::Wide),
            _ => None,
        };
        types.filter_map(extra).collect()
    }
}

pub(crate) fn text(extras: &Extras) -> String {
    let mut extras = extras.clone();
    if extras.contains(&Extra::Half) {
        extras.insert(Extra::Float);
    }
    let parts: Vec<&str> =
        [include_str!("base.h")].into_iter().chain(extras.into_iter().map(Extra::text)).collect();
    parts.join("\n")
}
