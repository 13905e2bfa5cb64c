//! What things and types are called in C.

use bigstep_ir::{FuncId, Function, GlobalId, Module};
use bigstep_kernel::Ty;

/// Which of C's two types of one width holds an integer. It means nothing for other types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    Signed,
    Unsigned,
}

pub(super) fn c_type(ty: Ty, sign: Sign) -> &'static str {
    let [signed, unsigned] = match ty {
        Ty::Bool => ["bool"; 2],
        Ty::I8 => ["int8_t", "uint8_t"],
        Ty::I16 => ["int16_t", "uint16_t"],
        Ty::I32 => ["int32_t", "uint32_t"],
        Ty::I64 => ["int64_t", "uint64_t"],
        Ty::I128 => ["int128_t", "uint128_t"],
        Ty::F16 => ["half"; 2],
        Ty::F32 => ["float"; 2],
        Ty::F64 => ["double"; 2],
    };
    if sign == Sign::Signed { signed } else { unsigned }
}

pub(super) fn result_type(result: Option<Ty>) -> &'static str {
    result.map_or("void", |ty| c_type(ty, Sign::Signed))
}

pub(super) fn parameter_list(parameters: impl Iterator<Item = String>) -> String {
    let list = parameters.collect::<Vec<_>>().join(", ");
    if list.is_empty() { "void".to_owned() } else { list }
}

/// Lower-case letters and digits. The number that follows keeps it apart from every keyword, macro and helper.
fn stem(name: &str) -> String {
    let plain = name.chars().filter(char::is_ascii_alphanumeric).skip_while(char::is_ascii_digit);
    let stem: String = plain.take(24).map(|letter| letter.to_ascii_lowercase()).collect();
    if stem.is_empty() { "x".to_owned() } else { stem }
}

pub(super) fn local(name: &str, index: usize) -> String {
    format!("{}_{index}", stem(name))
}

/// One variable in three is unsigned, as in C that people write. The name decides, since reducing a program
/// keeps its names. Parameters are signed, because an indirect call knows only their widths.
pub(super) fn sign_of_local(function: &Function, index: usize) -> Sign {
    let sum: usize = function.locals[index].0.bytes().map(usize::from).sum();
    if index >= function.parameters && sum.is_multiple_of(3) { Sign::Unsigned } else { Sign::Signed }
}

pub(super) struct Names {
    globals: Vec<String>,
    functions: Vec<String>,
}

impl Names {
    pub(super) fn new(module: &Module, suffix: &str) -> Names {
        let name = |name: &str, kind: char, index: usize| format!("{}_{kind}{index}{suffix}", stem(name));
        Names {
            globals: module
                .globals
                .iter()
                .enumerate()
                .map(|(index, it)| name(&it.name, 'g', index))
                .collect(),
            functions: module
                .functions
                .iter()
                .enumerate()
                .map(|(index, it)| name(&it.name, 'f', index))
                .collect(),
        }
    }

    pub(super) fn global(&self, id: GlobalId) -> &str {
        &self.globals[id.index()]
    }

    pub(super) fn function(&self, id: FuncId) -> &str {
        &self.functions[id.index()]
    }
}
