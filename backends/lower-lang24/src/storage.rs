//! Lvalues: where they lie, and how scalars are read and written there.

use bigstep_ir::{BinOp, ConvOp, Expr, FunctionBuilder, Local, Stmt};
use bigstep_kernel::Ty;
use bigstep_lang24::readings::{CharBits, Sizes, Strings};
use bigstep_lang24::tree::{self, ExprKind, VariableId, VariableKind};
use bigstep_lang24::types::TypeId;

use crate::functions::{Context, Lowerer};
use crate::plan::{Home, Plan};

#[derive(Clone)]
pub(crate) enum Place {
    Register(Local),
    Memory(Expr),
}

impl Lowerer<'_> {
    pub(crate) fn home(&mut self, id: VariableId) -> Place {
        match (self.context.plan.homes[id.0], self.context.program[id].owner) {
            (Home::Global(global), _) => Place::Memory(Expr::GlobalAddress(global)),
            (Home::Frame(offset), Some(owner)) => Place::Memory(self.frame_of(owner).offset(offset)),
            _ => self.own[&id].clone(),
        }
    }

    pub(crate) fn place(&mut self, lvalue: &tree::Expr) -> Place {
        let Context { program, choices, .. } = self.context;
        Place::Memory(match &lvalue.kind {
            ExprKind::Variable(id) if program[*id].kind == VariableKind::ReferenceParameter => {
                let home = self.home(*id);
                self.read(home, self.context.held(*id))
            }
            ExprKind::Variable(id) => return self.home(*id),
            ExprKind::Paren(inner) | ExprKind::Cast(inner) | ExprKind::Coerce(inner) => {
                return self.place(inner);
            }
            ExprKind::Deref(pointer) => self.value(pointer),
            ExprKind::Index(array, index) => {
                let mut base = self.address(array);
                let index =
                    FunctionBuilder::after(self, std::slice::from_mut(&mut base), |me| me.value(index));
                FunctionBuilder::element(base, index, program.types.size(lvalue.ty, choices.get()))
            }
            ExprKind::Component(record, position) => {
                self.address(record).offset(program.types.offset(record.ty, *position, choices.get()))
            }
            _ => unreachable!("the checker lets only lvalues stand where an address is needed"),
        })
    }

    pub(crate) fn address(&mut self, lvalue: &tree::Expr) -> Expr {
        match self.place(lvalue) {
            Place::Memory(address) => address,
            Place::Register(_) => unreachable!("the plan puts in memory whatever has its address taken"),
        }
    }

    pub(crate) fn read(&mut self, place: Place, ty: TypeId) -> Expr {
        let byte = |address: Expr| address.load(Ty::I8).convert(ConvOp::ZExt, Ty::I64);
        let value = match place {
            Place::Register(local) => local.into(),
            Place::Memory(address) if ty == TypeId::BOOL => {
                address.load(self.cell(ty)).with_int(BinOp::Ne, 0)
            }
            Place::Memory(address) if self.cell(ty) == Ty::I8 => return byte(address),
            Place::Memory(address) if self.may_be_packed(ty) => {
                let address = self.builder.pin(address);
                self.is_in_string(&address).select(byte(address.clone()), address.load(Ty::I64))
            }
            Place::Memory(address) => address.load(Ty::I64),
        };
        // A register keeps bits that a one-byte variable would have lost.
        let truncates =
            self.context.choices.get::<CharBits>() == CharBits::Truncate || self.cell(ty) == Ty::I8;
        if ty == TypeId::CHAR && truncates { value.with_int(BinOp::And, 255) } else { value }
    }

    pub(crate) fn write(&mut self, place: Place, ty: TypeId, value: Expr) {
        let statement = match place {
            Place::Register(local) => Stmt::Set(local, value),
            Place::Memory(address) if self.may_be_packed(ty) => {
                let (address, value) = (self.builder.pin(address), self.builder.pin(value));
                let [then, otherwise] =
                    [Ty::I8, Ty::I64].map(|cell| vec![store(address.clone(), cell, value.clone())]);
                Stmt::If { condition: self.is_in_string(&address), then, otherwise }
            }
            Place::Memory(address) => store(address, self.cell(ty), value),
        };
        self.builder.push(statement);
    }

    /// What a scalar is in memory.
    fn cell(&self, ty: TypeId) -> Ty {
        let Context { program, choices, .. } = self.context;
        if program.types.size(ty, choices.get::<Sizes>()) == 1 { Ty::I8 } else { Ty::I64 }
    }

    /// Whether a scalar is a word elsewhere but a byte in a string, so that only its address can tell.
    fn may_be_packed(&self, ty: TypeId) -> bool {
        let Context { plan, choices, .. } = self.context;
        let is_wide_char = ty == TypeId::CHAR && self.cell(ty) == Ty::I64;
        is_wide_char && choices.get::<Strings>() == Strings::Packed && !plan.strings.is_empty()
    }

    fn is_in_string(&self, address: &Expr) -> Expr {
        let size = self.context.plan.globals[Plan::STRINGS.index()].size;
        address
            .clone()
            .binary(BinOp::Sub, Expr::GlobalAddress(Plan::STRINGS))
            .with_int(BinOp::ULt, size.into())
    }
}

fn store(address: Expr, cell: Ty, value: Expr) -> Stmt {
    let value = match value.ty() {
        Ty::Bool => value.convert(ConvOp::ZExt, cell),
        same if same == cell => value,
        _ => value.convert(ConvOp::Trunc, cell),
    };
    Stmt::Store { address, value }
}
