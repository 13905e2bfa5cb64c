//! Lowers variables and their parts. Scalars are IR locals; arrays and records are in memory.

use std::rc::Rc;

use bigstep_ir::{BinOp, Builtin, Expr, Local, Stmt, UnOp};
use bigstep_kernel::{Ty, Value};
use bigstep_tiny::readings::{IndexRange, LengthMismatch, LoopDeclaration, Unset};
use bigstep_tiny::tree::{Place, Selector, VariableId};
use bigstep_tiny::types::TypeId;

use crate::Lowerer;
use crate::layout::{Layout, VALUE_BYTES, size};

/// Arrays and records of known size go on the stack until they fill this much of it.
const STACK_BYTES: u64 = 64 << 10;

#[derive(Clone, Debug)]
pub(crate) enum Storage {
    Scalar { value: Local, is_set: Option<Local> },
    Aggregate { address: Expr, layout: Rc<Layout> },
}

impl Lowerer<'_> {
    pub(crate) fn declare(&mut self, variable: VariableId, written: &[TypeId]) {
        let declared = &self.program.variables[variable.0];
        self.variables[variable.0] = Some(match self.program.types.scalar(declared.ty) {
            Some(scalar) => self.scalar(&declared.name, scalar.ty()),
            None => self.aggregate(declared.ty, written),
        });
    }

    fn scalar(&mut self, name: &str, ty: Ty) -> Storage {
        let value = self.builder.local(name, ty);
        let is_set =
            self.chosen(Unset::Trap).then(|| self.builder.local(&format!("{name}_is_set"), Ty::Bool));
        let cleared = is_set.or(self.chosen(Unset::Zero).then_some(value));
        if let Some(local) = cleared.filter(|_| self.chosen(LoopDeclaration::Fresh)) {
            self.builder.push(Stmt::Set(local, Expr::Const(Value::new(local.ty, 0))));
        }
        Storage::Scalar { value, is_set }
    }

    fn aggregate(&mut self, ty: TypeId, written: &[TypeId]) -> Storage {
        let layout = self.layout(ty, written);
        let address = match layout.bytes {
            Expr::Const(bytes) if bytes.bits() <= u128::from(STACK_BYTES - self.stack_bytes) => {
                self.stack_bytes += bytes.bits() as u64;
                Expr::SlotAddress(self.builder.slot(bytes.bits() as u64))
            }
            _ => self.builder.builtin(Builtin::Allocate, vec![layout.bytes.clone()]),
        };
        if !self.chosen(Unset::Undefined) {
            self.builder.push(Stmt::Zero { to: address.clone(), length: layout.bytes.clone() });
        }
        Storage::Aggregate { address, layout }
    }

    pub(crate) fn release(&mut self, variable: VariableId) {
        if let Some(Storage::Aggregate { address: allocated @ Expr::Local(_), .. }) =
            self.variables[variable.0].take()
        {
            self.builder.builtin(Builtin::Free, vec![allocated]);
        }
    }

    pub(crate) fn load(&mut self, place: &Place, ty: Ty) -> Expr {
        let (value, is_set) = match self.variables[place.variable.0] {
            Some(Storage::Scalar { value, is_set }) => (value.into(), is_set.map(Expr::from)),
            _ => {
                let (address, flag) = self.cell(place);
                (address.load(ty), flag.map(|flag| flag.load(Ty::Bool)))
            }
        };
        if let Some(is_set) = is_set {
            self.builder.trap_if(is_set.unary(UnOp::Not));
        }
        value
    }

    pub(crate) fn store(&mut self, place: &Place, value: Expr) {
        let (stored, marked) = match self.variables[place.variable.0] {
            Some(Storage::Scalar { value: local, is_set }) => {
                (Stmt::Set(local, value), is_set.map(|is_set| Stmt::Set(is_set, Expr::bool(true))))
            }
            _ => {
                let (address, flag) = self.cell(place);
                let mark = |address| Stmt::Store { address, value: Expr::bool(true) };
                (Stmt::Store { address, value }, flag.map(mark))
            }
        };
        std::iter::once(stored).chain(marked).for_each(|statement| self.builder.push(statement));
    }

    pub(crate) fn copy(&mut self, target: &Place, source: &Place) {
        let ((from, given), (to, wanted)) = (self.locate(source), self.locate(target));
        if self.checks(LengthMismatch::Trap) {
            self.check_lengths(&given, &wanted);
        }
        self.builder.push(Stmt::Copy { to, from, length: wanted.bytes.clone() });
    }

    /// The address of a scalar in memory, and of its flag if it has one.
    fn cell(&mut self, place: &Place) -> (Expr, Option<Expr>) {
        let (address, _) = self.locate(place);
        if !self.chosen(Unset::Trap) {
            return (address, None);
        }
        let address = self.builder.pin(address);
        (address.clone(), Some(address.offset(VALUE_BYTES)))
    }

    fn locate(&mut self, place: &Place) -> (Expr, Rc<Layout>) {
        let Some(Storage::Aggregate { mut address, mut layout }) = self.variables[place.variable.0].clone()
        else {
            unreachable!("the checker selects only from arrays and records that are in scope");
        };
        for selector in &place.path {
            let (offset, part) = match selector {
                Selector::Field(field) => layout.parts[*field].clone(),
                Selector::Index(index) => {
                    let mut position = size(self.widened(index), BinOp::Sub, layout.low.clone());
                    if self.checks(IndexRange::Trap) {
                        position = self.builder.pin(position);
                        self.builder.trap_if(position.clone().binary(BinOp::UGe, layout.length.clone()));
                    }
                    let element = Rc::clone(&layout.parts[0].1);
                    (size(position, BinOp::Mul, element.bytes.clone()), element)
                }
            };
            (address, layout) = (size(address, BinOp::Add, offset), part);
        }
        (address, layout)
    }
}
