//! The run-time support, in C. A module gets only the parts that it needs.

mod items;

use std::collections::BTreeSet;

use bigstep_ir::{Expr, Module};
use bigstep_kernel::Ty;

/// Picks one program out of a batch.
pub(crate) const DISPATCH: &str = include_str!("dispatch.h");

/// Keeps a compiler from fusing a product with a sum.
pub(crate) const ROUNDING: &str = include_str!("rounding.h");

/// Each header, with the names from it that we use.
const HEADERS: [(&str, &[&str]); 5] = [
    ("stdbool", &["bool", "true", "false"]),
    ("stdint", &["int32_t", "int64_t"]),
    ("stdio", &["printf", "fprintf", "putchar", "fwrite", "size_t"]),
    ("stdlib", &["exit", "malloc", "free"]),
    ("string", &["memcpy", "memmove", "memset"]),
];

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

    fn text(self) -> String {
        match self {
            Extra::Float => {
                [ROUNDING, include_str!("float.h"), &accessors("f32", "float"), &accessors("f64", "double")]
                    .concat()
            }
            Extra::Half => include_str!("half.h").to_owned() + &accessors("f16", "half"),
            Extra::Wide => include_str!("wide.h").to_owned() + &integer(128),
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

fn accessors(name: &str, ty: &str) -> String {
    format!(
        "static inline {ty} load_{name}(uint64_t at) {{ {ty} v; memcpy(&v, POINTER(at), sizeof v); return v; }}\n\
         static inline void store_{name}(uint64_t at, {ty} v) {{ memcpy(POINTER(at), &v, sizeof v); }}\n"
    )
}

fn integer(bits: u32) -> String {
    let (ty, mask) = (format!("uint{bits}_t"), bits - 1);
    let rotations = format!(
        "static inline {ty} rotl{bits}({ty} v, int by) {{ return v << by | v >> (-by & {mask}); }}\n\
         static inline {ty} rotr{bits}({ty} v, int by) {{ return v >> by | v << (-by & {mask}); }}\n"
    );
    accessors(&format!("i{bits}"), &ty[1..]) + &accessors(&format!("u{bits}"), &ty) + &rotations
}

fn include(header: &str) -> String {
    format!("#include <{header}.h>\n")
}

/// `input` defines `get_byte` and `peek_byte`.
fn definitions(extras: &Extras, input: &str) -> String {
    let mut extras = extras.clone();
    if extras.contains(&Extra::Half) {
        extras.insert(Extra::Float);
    }
    let scalars = accessors("bool", "bool") + &[8, 16, 32, 64].map(integer).concat();
    let always = [include_str!("base.h"), &scalars, input, include_str!("scan.h")].map(str::to_owned);
    always.into_iter().chain(extras.into_iter().map(Extra::text)).collect::<Vec<String>>().join("\n")
}

pub(crate) fn text(extras: &Extras) -> String {
    HEADERS.map(|(header, _)| include(header)).concat() + "\n" + &definitions(extras, include_str!("stdin.h"))
}

/// Only what `code` uses. Its input is the C string `input`, which the optimiser cannot see into.
pub(crate) fn needed_for(code: &str, input: &str) -> String {
    let baked = format!("static volatile unsigned char input[] = {input};\n{}", include_str!("baked.h"));
    let all = definitions(&Extras::from([Extra::Half, Extra::Wide]), &baked);
    let (kept, used) = items::used_by(code, &all);
    let needed = HEADERS.iter().filter(|(_, names)| names.iter().any(|name| used.contains(name)));
    let includes: String = needed.map(|(header, _)| include(header)).collect();
    if kept.is_empty() { includes } else { format!("{includes}\n{kept}") }
}
