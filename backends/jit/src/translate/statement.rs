//! Statements. The current block is never left filled: after a jump comes a block that nothing reaches.

use bigstep_ir::{Callee, Expr, Label, Local, Stmt};
use cranelift_codegen::ir::{Block, InstBuilder, types};
use cranelift_module::Module as _;

use super::{Translator, symbols};
use crate::release::MemoryFlags;

impl Translator<'_> {
    pub(super) fn statements(&mut self, statements: &[Stmt]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Set(local, value) => {
                let value = self.expression(value);
                self.builder.def_var(self.locals[local.index as usize], value);
            }
            Stmt::Store { address, value } => {
                let [address, value] = [address, value].map(|operand| self.expression(operand));
                self.builder.ins().store(MemoryFlags::new(), value, address, 0);
            }
            Stmt::Copy { to, from, length } => {
                let [to, from, length] = [to, from, length].map(|operand| self.expression(operand));
                self.builder.call_memmove(self.jit.target_config(), to, from, length);
            }
            Stmt::Zero { to, length } => {
                let [to, length] = [to, length].map(|operand| self.expression(operand));
                let zero = self.builder.ins().iconst(types::I8, 0);
                self.builder.call_memset(self.jit.target_config(), to, zero, length);
            }
            Stmt::Call { result, callee, arguments } => self.call_statement(*result, callee, arguments),
            Stmt::If { condition, then, otherwise } => self.conditional(condition, then, otherwise),
            Stmt::While { condition, body } => self.repeat(condition, body),
            Stmt::Break => self.leave(*self.loop_exits.last().expect("validated")),
            Stmt::Label(label) => {
                let block = self.label(*label);
                self.builder.ins().jump(block, &[]);
                self.builder.switch_to_block(block);
            }
            Stmt::Goto(label) => {
                let block = self.label(*label);
                self.leave(block);
            }
            Stmt::Return(value) => {
                let value = value.as_ref().map(|value| self.expression(value));
                self.builder.ins().return_(value.as_slice());
                self.unreachable();
            }
        }
    }

    fn label(&mut self, label: Label) -> Block {
        *self.labels.entry(label).or_insert_with(|| self.builder.create_block())
    }

    fn leave(&mut self, target: Block) {
        self.builder.ins().jump(target, &[]);
        self.unreachable();
    }

    fn unreachable(&mut self) {
        let block = self.builder.create_block();
        self.enter(block);
    }

    /// Ends the current block in a two-way branch, and gives the blocks for true and for false.
    pub(super) fn branch(&mut self, condition: &Expr) -> [Block; 2] {
        let condition = self.expression(condition);
        let [then, otherwise] = [(); 2].map(|()| self.builder.create_block());
        self.builder.ins().brif(condition, then, &[], otherwise, &[]);
        [then, otherwise]
    }

    fn arm(&mut self, block: Block, statements: &[Stmt], next: Block) {
        self.enter(block);
        self.statements(statements);
        self.builder.ins().jump(next, &[]);
    }

    fn conditional(&mut self, condition: &Expr, then: &[Stmt], otherwise: &[Stmt]) {
        let [yes, no] = self.branch(condition);
        let join = if otherwise.is_empty() { no } else { self.builder.create_block() };
        self.arm(yes, then, join);
        if !otherwise.is_empty() {
            self.arm(no, otherwise, join);
        }
        self.enter(join);
    }

    fn repeat(&mut self, condition: &Expr, body: &[Stmt]) {
        let head = self.builder.create_block();
        self.builder.ins().jump(head, &[]);
        self.builder.switch_to_block(head);
        let [again, exit] = self.branch(condition);
        self.loop_exits.push(exit);
        self.arm(again, body, head);
        self.loop_exits.pop();
        self.builder.seal_block(head);
        self.enter(exit);
    }

    fn call_statement(&mut self, result: Option<Local>, callee: &Callee, arguments: &[Expr]) {
        let values: Vec<_> = arguments.iter().map(|argument| self.expression(argument)).collect();
        let call = match callee {
            Callee::Function(id) => self.call(self.symbols.functions[id.index()], &values),
            Callee::Builtin(builtin) => self.call(self.symbols.helper((*builtin).into()), &values),
            Callee::Indirect(address) => {
                let address = self.expression(address);
                let signature =
                    symbols::signature(self.jit, arguments.iter().map(Expr::ty), result.map(|it| it.ty));
                let signature = self.builder.import_signature(signature);
                self.builder.ins().call_indirect(signature, address, &values)
            }
        };
        if let Some(local) = result {
            let value = self.builder.inst_results(call)[0];
            self.builder.def_var(self.locals[local.index as usize], value);
        }
    }
}
