//! Where variables live. Only records, and variables that several functions share, are in memory.

use bigstep_ir::{Expr, Local, Stmt};
use bigstep_kernel::{Ty, Value};
use bigstep_llang::readings::TraceMask;
use bigstep_llang::tree::{FuncId, VarId};
use bigstep_llang::types::Type;

use crate::storage::used_words;
use crate::{Lowerer, int64};

/// The distance between the parts of a value that is kept in memory where the program cannot point.
const PART: u64 = 16;

#[derive(Clone, Debug)]
pub(crate) enum Home {
    Locals(Vec<Local>),
    Memory(Expr),
}

/// The types of a value's parts.
pub(crate) fn shape(ty: &Type) -> Vec<Ty> {
    match ty {
        Type::Scalar(scalar) => vec![scalar.ty()],
        _ => vec![Ty::I64; used_words(ty).len()],
    }
}

impl<'p> Lowerer<'_, 'p> {
    pub(crate) fn type_of(&self, variable: VarId) -> &'p Type {
        &self.unit.program.variables[variable.0].ty
    }

    /// The bytes of a record.
    pub(crate) fn bytes(&self, ty: &Type) -> u64 {
        ty.size(&self.unit.program.records) / 8
    }

    fn room(&self, ty: &Type) -> u64 {
        if matches!(ty, Type::Record(..)) { self.bytes(ty) } else { PART * shape(ty).len() as u64 }
    }

    /// Where each result lies in the memory that the caller provides, and then where that ends.
    pub(crate) fn result_offsets(&self, results: &[VarId]) -> Vec<u64> {
        let mut offsets = vec![0];
        for &result in results {
            offsets.push(offsets[offsets.len() - 1] + self.room(self.type_of(result)).next_multiple_of(PART));
        }
        offsets
    }

    /// Adds the parameters for a variable. A record comes as an address, which is given back to be copied from.
    pub(crate) fn parameter(&mut self, id: VarId) -> Option<(VarId, Local)> {
        let variable = &self.unit.program.variables[id.0];
        let locals: Vec<Local> =
            shape(&variable.ty).into_iter().map(|ty| self.builder.parameter(&variable.name, ty)).collect();
        if matches!(variable.ty, Type::Record(..)) {
            return Some((id, locals[0]));
        }
        self.homes.insert(variable.slot, Home::Locals(locals));
        None
    }

    fn home(&mut self, id: VarId) -> Home {
        let variable = &self.unit.program.variables[id.0];
        let (is_record, room) = (matches!(variable.ty, Type::Record(..)), self.room(&variable.ty));
        if variable.function == FuncId::MAIN && (variable.shared || is_record) {
            let on = id == VarId::TRACE_MASK && self.unit.choices.get::<TraceMask>() == TraceMask::On;
            let known = self.unit.statics.get(&variable.slot).copied();
            let global = known.unwrap_or_else(|| {
                self.unit.global(&variable.name, room, vec![0xFF; if on { 8 } else { 0 }])
            });
            self.unit.statics.insert(variable.slot, global);
            return Home::Memory(Expr::GlobalAddress(global));
        }
        let builder = &mut self.builder;
        let make = || match is_record {
            true => Home::Memory(Expr::SlotAddress(builder.slot(room))),
            false => Home::Locals(
                shape(&variable.ty).into_iter().map(|ty| builder.local(&variable.name, ty)).collect(),
            ),
        };
        self.homes.entry(variable.slot).or_insert_with(make).clone()
    }

    pub(crate) fn get(&mut self, variable: VarId) -> Vec<Expr> {
        read(&self.home(variable), self.type_of(variable))
    }

    pub(crate) fn set(&mut self, variable: VarId, value: Vec<Expr>) {
        let home = self.home(variable);
        self.write(&home, self.type_of(variable), value);
    }

    pub(crate) fn clear(&mut self, variable: VarId) {
        let ty = self.type_of(variable);
        if matches!(ty, Type::Record(..)) {
            let (to, length) = (self.get(variable).remove(0), int64(self.bytes(ty)));
            return self.push(Stmt::Zero { to, length });
        }
        self.set(variable, shape(ty).into_iter().map(|ty| Expr::Const(Value::new(ty, 0))).collect());
    }

    pub(crate) fn write(&mut self, home: &Home, ty: &Type, mut value: Vec<Expr>) {
        if value.len() > 1 {
            value = self.pin_all(value);
        }
        for (index, part) in value.into_iter().enumerate() {
            self.push(match (home, ty) {
                (Home::Locals(locals), _) => Stmt::Set(locals[index], part),
                (Home::Memory(to), Type::Record(..)) => {
                    Stmt::Copy { to: to.clone(), from: part, length: int64(self.bytes(ty)) }
                }
                (Home::Memory(at), _) => {
                    Stmt::Store { address: at.clone().offset(PART * index as u64), value: part }
                }
            });
        }
    }

    pub(crate) fn pin_all(&mut self, parts: Vec<Expr>) -> Vec<Expr> {
        parts.into_iter().map(|part| self.pin(part)).collect()
    }
}

pub(crate) fn read(home: &Home, ty: &Type) -> Vec<Expr> {
    match (home, ty) {
        (Home::Locals(locals), _) => locals.iter().map(|&local| local.into()).collect(),
        (Home::Memory(at), Type::Record(..)) => vec![at.clone()],
        (Home::Memory(at), _) => shape(ty)
            .into_iter()
            .zip(0..)
            .map(|(ty, index)| at.clone().offset(PART * index).load(ty))
            .collect(),
    }
}
