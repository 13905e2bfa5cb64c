//! The run-time library, which the specification leaves to each compiler.

use bigstep_kernel::memory::{Fault, Region, Word};
use bigstep_kernel::{Eval, Span, Stop};

use super::{Evaluator, NO_VALUE, storage};
use crate::Rule;
use crate::readings::{
    Del, Delete, EndOfInput, ExitStatus, GetintDelimiter, GetintFailure, HighOutput, NestedPrototype,
    NullOutput,
};
use crate::tree::{Function, Library};
use crate::types::TypeId;

/// A real allocator may refuse more, so a run that asks for more proves nothing about a compiler.
const LARGEST_ALLOCATION: i64 = 1 << 32;

#[cold]
pub(super) fn missing(function: &Function, span: Span) -> Stop {
    let message = format!(
        "`{}` has no body, and is none of putchar(char): void, putint(int): void, getchar(): char, \
         getint(): int, new(int): ^void, del(^void): void and exit(int): void",
        function.name
    );
    Stop::undefined(Rule::Library, span, message)
}

impl<const TRACED: bool> Evaluator<'_, '_, TRACED> {
    #[inline(never)]
    pub(super) fn library(
        &mut self,
        declared: &Function,
        library: Library,
        argument: Word,
        span: Span,
    ) -> Eval<Word> {
        self.require_linkage(declared, span)?;
        let number = || storage::number(argument, Rule::Library, span);
        let readings = &self.machine.readings;
        match library {
            Library::PutChar => self.putchar(number()? as u8, span)?,
            Library::PutInt => self.machine.write((number()? as i64).to_string().as_bytes(), span)?,
            Library::GetChar => return self.getchar(span),
            Library::GetInt => return self.getint(span),
            Library::New => return self.allocate_on_heap(number()? as i64, declared.result, span),
            Library::Del => self.free(readings.consult::<Del>() == Del::Provided, argument, span)?,
            Library::Delete => self.free(readings.consult::<Delete>() == Delete::Provided, argument, span)?,
            Library::Exit => return Err(Stop::exited(self.status(argument, span)?)),
        }
        Ok(NO_VALUE)
    }

    /// 3.4: only a function that is not nested can get its body from elsewhere.
    pub(super) fn require_linkage(&self, declared: &Function, span: Span) -> Eval<()> {
        if declared.parent.is_none() {
            return Ok(());
        }
        self.beyond_rules(NestedPrototype::Stuck, Rule::Ex10, span, "a body to a function without linkage")
    }

    /// The exit status of a program that ends with `result`.
    pub(super) fn status(&self, result: Word, span: Span) -> Eval<u8> {
        let status = self.machine.readings.decide(|option| match option {
            ExitStatus::Result => result.number().map(|bits| bits as u8),
            ExitStatus::Zero => Some(0),
        });
        status.ok_or_else(|| Fault::AddressDependent.stop(Rule::Entry, span))
    }

    fn putchar(&mut self, code: u8, span: Span) -> Eval<()> {
        if code == 0 && self.machine.readings.consult::<NullOutput>() == NullOutput::Nothing {
            return Ok(());
        }
        if !code.is_ascii() && self.machine.readings.consult::<HighOutput>() == HighOutput::Utf8 {
            return self.machine.write(char::from(code).encode_utf8(&mut [0; 2]).as_bytes(), span);
        }
        self.machine.write(&[code], span)
    }

    /// Takes the character after the last number if `getint` is meant to have. It is left until the next
    /// read, which is when it is known whether that `matters`.
    fn settle_delimiter(&mut self, matters: impl Fn(u8) -> bool) {
        if std::mem::take(&mut self.after_number)
            && self.machine.input.peek().is_some_and(matters)
            && self.machine.readings.consult::<GetintDelimiter>() == GetintDelimiter::Taken
        {
            self.machine.input.take();
        }
    }

    fn getchar(&mut self, span: Span) -> Eval<Word> {
        self.settle_delimiter(|_| true);
        let code = match self.machine.input.take() {
            Some(byte) => byte.into(),
            None => (self.machine.readings.consult::<EndOfInput>().code()).ok_or_else(|| {
                Stop::undefined(Rule::Library, span, "`getchar` is called at the end of the input")
            })?,
        };
        Ok(Word::plain(code as u64))
    }

    /// Skips white space, then reads an optional sign and the digits.
    fn getint(&mut self, span: Span) -> Eval<Word> {
        self.settle_delimiter(|byte| !matches!(byte, b' ' | b'\t'..=b'\r'));
        self.after_number = true;
        let input = &mut self.machine.input;
        input.skip_space();
        let sign = if input.take_if(|byte| byte == b'-' || byte == b'+') == Some(b'-') { -1 } else { 1 };
        if !input.peek().is_some_and(|byte| byte.is_ascii_digit())
            && self.machine.readings.consult::<GetintFailure>() == GetintFailure::Undefined
        {
            return Err(Stop::undefined(Rule::Library, span, "`getint` finds no number in the input"));
        }
        let mut number: i64 = 0;
        while let Some(digit) = self.machine.input.take_if(|byte| byte.is_ascii_digit()) {
            number = (number
                .checked_mul(10)
                .and_then(|tens| tens.checked_add(sign * i64::from(digit - b'0'))))
            .ok_or_else(|| Stop::undefined(Rule::Library, span, "the number read does not fit in 64 bits"))?;
        }
        Ok(Word::plain(number as u64))
    }

    fn allocate_on_heap(&mut self, size: i64, declared: TypeId, span: Span) -> Eval<Word> {
        if size < 0 {
            return Err(Stop::undefined(Rule::Library, span, format!("`new` is asked for {size} bytes")));
        }
        if size > LARGEST_ALLOCATION {
            return Err(Stop::limit(
                span,
                format!("`new` is asked for more than {LARGEST_ALLOCATION} bytes"),
            ));
        }
        let allocation = self.machine.memory.allocate(size as u64, Region::Heap);
        let address = Word::address(allocation.map_err(|fault| fault.stop(Rule::Library, span))?, 0);
        self.converting(address, TypeId::NIL, declared);
        Ok(address)
    }

    fn free(&mut self, provided: bool, address: Word, span: Span) -> Eval<()> {
        if !provided {
            return Err(Stop::undefined(Rule::Library, span, "the library has no function of this name"));
        }
        if address == Word::NULL {
            return Ok(());
        }
        self.machine.memory.free(address).map_err(|fault| fault.stop(Rule::Library, span))
    }
}
