//! The bodies of `print` and `read`, on top of the IR's builtins. A module has only those that it uses.

use bigstep_gamma::readings::{FloatOutput, Output};
use bigstep_gamma::tree::Library;
use bigstep_gamma::types::Scalar;
use bigstep_ir::{BinOp, Builtin, ConvOp, Expr, FunctionBuilder, Local, Stmt, UnOp};
use bigstep_kernel::{Ty, Value};

use crate::expressions::split;
use crate::operators::{convert, is_negative, resize};
use crate::{Lowerer, word};

const WORD: Scalar = Scalar::Relative(Ty::I64);
const DOUBLE: Scalar = Scalar::Float(Ty::F64);
/// The digits of the largest `n16`.
const MOST_DIGITS: u64 = 39;

fn double(number: f64) -> Expr {
    Expr::Const(Value::f64(number))
}

fn is(byte: &Expr, op: BinOp, other: u8) -> Expr {
    byte.clone().with_int(op, other.into())
}

impl Lowerer<'_> {
    pub(crate) fn library(&mut self, library: Library) {
        match library {
            Library::Print(scalar) => self.print(scalar),
            Library::Read(scalar) => {
                let value = match scalar {
                    Scalar::Bool => self.read_truth(),
                    Scalar::Float(_) => convert(DOUBLE, scalar, self.read_float()),
                    _ if scalar.ty() == Ty::I128 => self.read_wide(),
                    _ => resize(WORD, self.builder.builtin(Builtin::ScanInt, Vec::new()), scalar.ty()),
                };
                self.builder.push(Stmt::Return(Some(value)));
            }
        }
    }

    fn print(&mut self, scalar: Scalar) {
        let Some(code) = self.activation.subprogram.map(|id| self.program.subprogram(id)) else { return };
        let home = self.home(code.data[0]);
        let value = split(self.read(home, self.program.datum(code.data[0]).ty.id)).0;
        match scalar {
            Scalar::Bool => {
                let words = Expr::GlobalAddress(self.plan.global("truths", 9, b"truefalse".to_vec()));
                let text = value.clone().select(words.clone(), words.offset(4));
                self.builder.builtin(Builtin::PutBytes, vec![text, value.select(word(4), word(5))]);
            }
            Scalar::Float(_) => self.print_float(convert(scalar, DOUBLE, value)),
            _ if scalar == WORD || scalar.widens_to(WORD) => {
                _ = self.builder.builtin(Builtin::PutInt, vec![resize(scalar, value, Ty::I64)])
            }
            Scalar::Relative(_) => {
                self.when(is_negative(&value), |this| this.put(b'-'));
                self.print_natural(is_negative(&value).select(value.clone().unary(UnOp::Neg), value));
            }
            _ => self.print_natural(value),
        }
        self.put(if self.choices.get::<Output>() == Output::Lines { b'\n' } else { b' ' });
    }

    fn put(&mut self, byte: u8) {
        self.builder.builtin(Builtin::PutByte, vec![word(byte.into())]);
    }

    fn variable(&mut self, name: &str, initial: Expr) -> Local {
        let local = self.builder.local(name, initial.ty());
        self.builder.push(Stmt::Set(local, initial));
        local
    }

    fn update(&mut self, local: Local, op: BinOp, operand: Expr) {
        self.builder.push(Stmt::Set(local, Expr::from(local).binary(op, operand)));
    }

    /// Fills a buffer with digits from its end.
    fn print_natural(&mut self, number: Expr) {
        let ty = number.ty();
        let end = Expr::SlotAddress(self.builder.slot(MOST_DIGITS)).offset(MOST_DIGITS);
        let (rest, first) = (self.variable("rest", number), self.variable("first", end.clone()));
        let turn = |this: &mut Self| {
            this.update(first, BinOp::Sub, word(1));
            let digit = Expr::from(rest).with_int(BinOp::URem, 10).convert(ConvOp::Trunc, Ty::I8);
            this.builder
                .push(Stmt::Store { address: first.into(), value: digit.with_int(BinOp::Add, b'0'.into()) });
            this.update(rest, BinOp::UDiv, Expr::int(ty, 10));
            this.when(Expr::from(rest).with_int(BinOp::Eq, 0), |this| this.builder.push(Stmt::Break));
        };
        FunctionBuilder::repeat(self, |_| Expr::bool(true), turn);
        self.builder.builtin(Builtin::PutBytes, vec![first.into(), end.binary(BinOp::Sub, first.into())]);
    }

    /// The exact value has as many decimal places as binary ones, which doubling counts.
    fn print_float(&mut self, number: Expr) {
        let is_exact = self.choices.get::<FloatOutput>() == FloatOutput::Exact;
        let places = self.variable("places", word(if is_exact { 0 } else { 6 }));
        if is_exact {
            let scaled = self.variable("scaled", number.clone());
            let turn = |this: &mut Self| {
                this.update(scaled, BinOp::FMul, double(2.0));
                this.update(places, BinOp::Add, word(1));
            };
            FunctionBuilder::repeat(
                self,
                |this| this.whole_part(scaled.into()).binary(BinOp::FNe, scaled.into()),
                turn,
            );
        }
        self.builder.builtin(Builtin::PutFixed, vec![number, places.into()]);
    }

    fn peek(&mut self) -> Expr {
        self.builder.builtin(Builtin::PeekByte, Vec::new())
    }

    /// Takes bytes for as long as they are `wanted`, and gives each to `each`.
    fn take_while(&mut self, wanted: impl FnOnce(Expr) -> Expr, each: impl FnOnce(&mut Self, Expr)) {
        let take = |this: &mut Self| {
            let byte = this.builder.builtin(Builtin::GetByte, Vec::new());
            each(this, byte);
        };
        FunctionBuilder::repeat(self, |this| wanted(this.peek()), take);
    }

    /// Takes white space and a word. Gives the word's first byte, and to `each` all its bytes.
    fn take_word(&mut self, each: impl FnOnce(&mut Self, Expr)) -> Expr {
        self.take_while(|byte| is(&byte, BinOp::ULe, b' '), |_, _| {});
        let first = self.peek();
        self.take_while(|byte| is(&byte, BinOp::SGt, b' '), each);
        first
    }

    fn read_truth(&mut self) -> Expr {
        is(&self.take_word(|_, _| {}), BinOp::Eq, b't')
    }

    fn read_wide(&mut self) -> Expr {
        let size = self.variable("size", Expr::int(Ty::I128, 0));
        let first = self.take_word(|this, byte| {
            this.when(is(&byte, BinOp::Ne, b'-'), |this| {
                this.update(size, BinOp::Mul, Expr::int(Ty::I128, 10));
                this.update(size, BinOp::Add, is(&byte, BinOp::Sub, b'0').convert(ConvOp::ZExt, Ty::I128));
            });
        });
        is(&first, BinOp::Eq, b'-').select(Expr::from(size).unary(UnOp::Neg), size.into())
    }

    /// The digits and the power of ten are both exact, so their quotient is rounded once.
    fn read_float(&mut self) -> Expr {
        let [digits, scale, growth] =
            [("digits", 0), ("scale", 1), ("growth", 1)].map(|(name, n)| self.variable(name, word(n)));
        let first = self.take_word(|this, byte| {
            this.when(is(&byte, BinOp::Eq, b'.'), |this| this.builder.push(Stmt::Set(growth, word(10))));
            this.when(is(&byte, BinOp::SGe, b'0'), |this| {
                this.update(digits, BinOp::Mul, word(10));
                this.update(digits, BinOp::Add, is(&byte, BinOp::Sub, b'0'));
                this.update(scale, BinOp::Mul, growth.into());
            });
        });
        let size =
            convert(WORD, DOUBLE, digits.into()).binary(BinOp::FDiv, convert(WORD, DOUBLE, scale.into()));
        is(&first, BinOp::Eq, b'-').select(size.clone().unary(UnOp::FNeg), size)
    }
}
