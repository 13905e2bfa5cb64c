//! The run-time library, in terms of the IR's builtins.

use bigstep_ir::{BinOp, Builtin, Expr, FunctionBuilder, Stmt};
use bigstep_kernel::Choices;
use bigstep_lang24::readings::{EndOfInput, ExitStatus, GetintDelimiter, HighOutput, NullOutput, UnsetHeap};
use bigstep_lang24::tree::Library;

use crate::functions::Lowerer;
use crate::int;

/// The exit status of a program that ends with `result`.
pub(crate) fn status(result: Option<Expr>, choices: &Choices) -> Expr {
    result.filter(|_| choices.get::<ExitStatus>() == ExitStatus::Result).unwrap_or(int(0))
}

impl Lowerer<'_> {
    pub(crate) fn library(&mut self, library: Library, argument: Option<Expr>) -> Expr {
        let choices = self.context.choices;
        let argument = argument.unwrap_or(int(0));
        match library {
            Library::PutChar if choices.get::<NullOutput>() == NullOutput::Nothing => {
                self.put_unless_null(argument)
            }
            Library::PutChar => self.putchar(argument),
            Library::PutInt => self.builder.builtin(Builtin::PutInt, vec![argument]),
            Library::GetChar => self.getchar(),
            Library::GetInt => self.getint(),
            Library::New => self.allocate(argument),
            Library::Del | Library::Delete => self.builder.builtin(Builtin::Free, vec![argument]),
            Library::Exit => self.builder.builtin(Builtin::Exit, vec![status(Some(argument), choices)]),
        }
    }

    fn put_unless_null(&mut self, character: Expr) -> Expr {
        let code = self.builder.pin(character.with_int(BinOp::And, 255));
        FunctionBuilder::when(self, code.clone().with_int(BinOp::Ne, 0), |me| drop(me.putchar(code)));
        int(0)
    }

    fn putchar(&mut self, character: Expr) -> Expr {
        match self.context.choices.get::<HighOutput>() {
            HighOutput::Byte => self.builder.builtin(Builtin::PutByte, vec![character]),
            HighOutput::Utf8 => self.put_utf8(character),
        }
    }

    fn put_utf8(&mut self, character: Expr) -> Expr {
        let code = self.builder.pin(character.with_int(BinOp::And, 255));
        let is_high = code.clone().with_int(BinOp::UGt, 127);
        let lead = code.clone().with_int(BinOp::LShr, 6).with_int(BinOp::Or, 0xC0);
        FunctionBuilder::when(self, is_high.clone(), |me| {
            drop(me.builder.builtin(Builtin::PutByte, vec![lead]))
        });
        self.builder
            .builtin(Builtin::PutByte, vec![is_high.select(code.clone().with_int(BinOp::And, 0xBF), code)])
    }

    fn getchar(&mut self) -> Expr {
        let byte = self.builder.builtin(Builtin::GetByte, Vec::new());
        match self.context.choices.get::<EndOfInput>().code() {
            None | Some(-1) => byte,
            Some(code) => byte.clone().with_int(BinOp::SLt, 0).select(int(code), byte),
        }
    }

    fn getint(&mut self) -> Expr {
        let number = self.builder.builtin(Builtin::ScanInt, Vec::new());
        if self.context.choices.get::<GetintDelimiter>() == GetintDelimiter::Taken {
            self.builder.builtin(Builtin::GetByte, Vec::new());
        }
        number
    }

    fn allocate(&mut self, size: Expr) -> Expr {
        let length = self.builder.pin(size);
        let address = self.builder.builtin(Builtin::Allocate, vec![length.clone()]);
        if self.context.choices.get::<UnsetHeap>() == UnsetHeap::Zero {
            self.builder.push(Stmt::Zero { to: address.clone(), length });
        }
        address
    }
}
