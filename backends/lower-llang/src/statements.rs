//! Statements: blocks, jumps, exceptions, traces and calls.

use bigstep_ir::{BinOp, Builtin, Callee, ConvOp, Expr, FuncId, FunctionBuilder, Stmt};
use bigstep_kernel::Ty;
use bigstep_llang::readings::TraceOutput;
use bigstep_llang::tree::{self, Block, Exception, ExprKind, StmtKind, VarId};
use bigstep_llang::types::{Scalar, Type};

use crate::operators::resize;
use crate::plan::{Home, read};
use crate::routines::Helper;
use crate::{Lowerer, int64};

impl<'p> Lowerer<'_, 'p> {
    pub(crate) fn statements(&mut self, statements: &'p [tree::Stmt]) {
        statements.iter().for_each(|statement| self.statement(&statement.kind));
    }

    fn statement(&mut self, statement: &'p StmtKind) {
        match statement {
            StmtKind::Clear(variable) => self.clear(*variable),
            StmtKind::Set(variable, value) => {
                let value = self.value(value);
                self.set(*variable, value);
            }
            StmtKind::Store { pointer, value } => self.store(pointer, value),
            StmtKind::If(branches, otherwise) => self.conditional(branches, otherwise),
            StmtKind::Block(block) => self.block(block),
            StmtKind::Loop { end, body } => {
                self.open(*end);
                FunctionBuilder::repeat(self, |_| Expr::bool(true), |this| this.statements(body));
                self.place(*end);
            }
            StmtKind::Goto(label) => self.jump(*label),
            StmtKind::Throw(id) => {
                let id = id.as_ref().map(|id| self.scalar(id));
                self.throw(id);
            }
            StmtKind::Trace { id, description, values } => {
                let id = self.scalar(id);
                let bit =
                    self.get(VarId::TRACE_MASK).remove(0).binary(BinOp::LShr, id).with_int(BinOp::And, 1);
                self.when(bit.with_int(BinOp::Ne, 0), |this| this.trace(description, values));
            }
            StmtKind::Call { callee, arguments, results } => self.call(callee, arguments, results),
        }
    }

    fn conditional(&mut self, branches: &'p [(tree::Expr, Vec<tree::Stmt>)], last: &'p [tree::Stmt]) {
        let Some(((condition, body), rest)) = branches.split_first() else { return self.statements(last) };
        let condition = self.scalar(condition);
        let (then, ()) = FunctionBuilder::block(self, |this| this.statements(body));
        let (otherwise, ()) = FunctionBuilder::block(self, |this| this.conditional(rest, last));
        self.push(Stmt::If { condition, then, otherwise });
    }

    fn open(&mut self, label: tree::Label) {
        self.labels.insert(label, (self.builder.label(), false));
    }

    fn jump(&mut self, label: tree::Label) {
        if let Some((target, used)) = self.labels.get_mut(&label) {
            *used = true;
            self.builder.push(Stmt::Goto(*target));
        }
    }

    fn place(&mut self, label: tree::Label) {
        if let Some((target, true)) = self.labels.remove(&label) {
            self.push(Stmt::Label(target));
        }
    }

    fn block(&mut self, block: &'p Block) {
        self.open(block.end);
        block.exits.iter().for_each(|(label, _)| self.open(*label));
        let guarded = |this: &mut Self| {
            this.statements(&block.body);
            for (label, body) in &block.exits {
                this.jump(block.end);
                this.place(*label);
                this.statements(body);
            }
        };
        match &block.handler {
            None => guarded(self),
            Some(handler) => {
                if let Some(caught) = self.catching(guarded) {
                    self.jump(block.end);
                    self.push(Stmt::Label(caught));
                    self.statements(handler);
                }
            }
        }
        self.place(block.end);
    }

    fn throw(&mut self, id: Option<Expr>) {
        if let Some(value) = id {
            let register = self.get(VarId::EXCEPTION).remove(0);
            self.push(Stmt::Store { address: register.clone(), value });
            self.push(Stmt::Store { address: register.offset(8), value: int64(0) });
        }
        if let Some((label, used)) = &mut self.catch {
            *used = true;
            self.builder.push(Stmt::Goto(*label));
        }
    }

    pub(crate) fn raise_if(&mut self, fault: Expr, exception: Exception) {
        if self.catch.is_some() {
            self.when(fault, |this| this.throw(Some(int64(exception as u8))));
        }
    }

    fn call(&mut self, callee: &'p tree::Expr, arguments: &[VarId], results: &[VarId]) {
        let callee = match callee.kind {
            ExprKind::Function(id) => Callee::Function(FuncId(id.0 as u32)),
            _ => {
                let address = self.scalar(callee);
                Callee::Indirect(self.accessible(address))
            }
        };
        let offsets = self.result_offsets(results);
        let room = if results.is_empty() {
            int64(0)
        } else {
            Expr::SlotAddress(self.builder.slot(offsets[results.len()]))
        };
        let given = [room.clone()]
            .into_iter()
            .chain(arguments.iter().flat_map(|&argument| self.get(argument)))
            .collect();
        if let Some(threw) = self.builder.call(callee, given, Some(Ty::Bool)) {
            self.when(threw, |this| this.throw(None));
        }
        for (&result, offset) in results.iter().zip(offsets) {
            self.set(result, read(&Home::Memory(room.clone().offset(offset)), self.type_of(result)));
        }
    }

    /// Every value is evaluated before anything is written, since one of them may throw.
    fn trace(&mut self, description: &str, values: &'p [tree::Expr]) {
        let kept: Vec<Expr> = values.iter().map(|value| self.snapshot(value)).collect();
        if self.unit.choices.get::<TraceOutput>() == TraceOutput::Hidden {
            return;
        }
        self.put_text(&format!("{description}:"));
        for (value, tree::Expr { ty, .. }) in kept.into_iter().zip(values) {
            self.put_text(" ");
            self.put_value(value, ty);
        }
        self.put_text("\n");
    }

    fn snapshot(&mut self, traced: &'p tree::Expr) -> Expr {
        let value = self.scalar(traced);
        if !matches!(traced.ty, Type::Record(..)) {
            return self.pin(value);
        }
        let copy = Expr::SlotAddress(self.builder.slot(self.bytes(&traced.ty)));
        self.write(&Home::Memory(copy.clone()), &traced.ty, vec![value]);
        copy
    }

    fn put_value(&mut self, value: Expr, ty: &Type) {
        let (helper, arguments) = match *ty {
            Type::Scalar(Scalar::Flt(Ty::F64)) => (Helper::PutFloat, vec![value]),
            Type::Scalar(Scalar::Flt(_)) => (Helper::PutFloat, vec![value.convert(ConvOp::FToF, Ty::F64)]),
            Type::Scalar(Scalar::Uns(ty @ (Ty::I64 | Ty::I128))) => (Helper::PutUnsigned(ty), vec![value]),
            Type::Scalar(Scalar::Int(Ty::I128)) => (Helper::PutSigned, vec![value]),
            Type::Scalar(scalar) => {
                self.builder.builtin(Builtin::PutInt, vec![resize(value, scalar.is_signed(), Ty::I64)]);
                return;
            }
            Type::Record(..) => (Helper::PutRecord, vec![value, int64(self.bytes(ty))]),
            _ => (Helper::PutPointer, vec![value]),
        };
        self.call_helper(helper, arguments);
    }

    pub(crate) fn put_text(&mut self, text: &str) {
        if let [byte] = text.as_bytes() {
            self.builder.builtin(Builtin::PutByte, vec![int64(*byte)]);
        } else {
            let global = self.unit.global("text", text.len() as u64, text.into());
            self.builder
                .builtin(Builtin::PutBytes, vec![Expr::GlobalAddress(global), int64(text.len() as u64)]);
        }
    }
}
