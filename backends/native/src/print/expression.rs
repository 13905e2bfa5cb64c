//! Expressions.
//!
//! Each is printed for a wanted [`Sign`]. The C then has the value that the bits have under that sign, in
//! that type or, below 32 bits, in the `int` that it promotes to.

use bigstep_ir::{BinOp, ConvOp, Expr, Local, UnOp};
use bigstep_kernel::Ty;

use super::literal;
use super::names::Sign::{self, Signed, Unsigned};
use super::names::{Names, c_type};

pub(super) struct Code {
    pub(super) text: String,
    /// The operator at the top, unless it binds at least as tightly as a cast.
    infix: Option<&'static str>,
}

impl Code {
    fn tight(text: String) -> Code {
        Code { text, infix: None }
    }

    /// The text, fit to be an operand of anything.
    pub(super) fn operand(self) -> String {
        if self.infix.is_some() { format!("({})", self.text) } else { self.text }
    }

    fn prefix(self, operator: &str) -> Code {
        // Two minus signs in a row would be a decrement.
        let gap = if operator == "-" && self.text.starts_with('-') { " " } else { "" };
        Code::tight(format!("{operator}{gap}{}", self.operand()))
    }

    fn infix(self, operator: &'static str, right: Code) -> Code {
        let chains = self.infix == Some(operator)
            && matches!(operator, "+" | "-" | "*" | "&" | "|" | "^" | "&&" | "||");
        let left = if chains { self.text } else { self.operand() };
        Code { text: format!("{left} {operator} {}", right.operand()), infix: Some(operator) }
    }

    fn cast(self, ty: Ty, sign: Sign) -> Code {
        Code::tight(format!("({}){}", c_type(ty, sign), self.operand()))
    }

    /// From an integer that is held with one sign to the other.
    fn resign(self, ty: Ty, held: Sign, wanted: Sign) -> Code {
        if ty.is_integer() && held != wanted { self.cast(ty, wanted) } else { self }
    }

    /// As `resign`, for a result that may have left its range, because C computed it as an `int`.
    fn wrap(self, ty: Ty, held: Sign, wanted: Sign) -> Code {
        if is_promoted(ty) { self.cast(ty, wanted) } else { self.resign(ty, held, wanted) }
    }

    fn pass_to(self, function: &str) -> Code {
        Code::tight(format!("{function}({})", self.text))
    }
}

fn is_promoted(ty: Ty) -> bool {
    matches!(ty, Ty::I8 | Ty::I16)
}

/// The sign in which wrapping arithmetic is defined. Promoted operands cannot overflow an `int` if they are
/// signed, whereas the product of two `uint16_t` can.
fn wrapping(ty: Ty) -> Sign {
    if is_promoted(ty) { Signed } else { Unsigned }
}

/// Prints the expressions of one function.
pub(super) struct Expressions<'a> {
    pub(super) names: &'a Names,
    /// Each one's name, and the sign with which it is declared.
    pub(super) locals: Vec<(String, Sign)>,
}

impl Expressions<'_> {
    pub(super) fn print(&self, expression: &Expr, wanted: Sign) -> Code {
        let address = |name: &str| Code::tight(format!("ADDRESS({name})")).resign(Ty::I64, Unsigned, wanted);
        match expression {
            Expr::Const(value) => Code::tight(literal::scalar(*value, wanted)),
            Expr::Local(local) => {
                let (name, held) = &self.locals[local.index as usize];
                Code::tight(name.clone()).resign(local.ty, *held, wanted)
            }
            Expr::GlobalAddress(id) => address(self.names.global(*id)),
            Expr::SlotAddress(id) => address(&format!("slot{}", id.0)),
            Expr::FunctionAddress(id) => address(self.names.function(*id)),
            Expr::Load(ty, at) => self.print(at, Unsigned).pass_to(&match wanted {
                Unsigned if ty.is_integer() => format!("load_u{}", ty.bits()),
                _ => format!("load_{ty}"),
            }),
            Expr::Unary(op, operand) => self.unary(*op, operand, wanted),
            Expr::Binary(op, left, right) => self.binary(*op, left, right, wanted),
            Expr::Convert(op, to, operand) => self.convert(*op, *to, operand, wanted),
            Expr::Select(condition, then, otherwise) => {
                let [condition, then, otherwise] =
                    [condition, then, otherwise].map(|it| self.print(it, wanted).operand());
                Code { text: format!("{condition} ? {then} : {otherwise}"), infix: Some("?") }
            }
        }
    }

    /// An assignment without its semicolon, in its shortest form.
    pub(super) fn assignment(&self, local: Local, value: &Expr) -> String {
        let (name, held) = &self.locals[local.index as usize];
        match value {
            Expr::Binary(op, left, right)
                if **left == Expr::Local(local) && compounds(*op, local.ty, *held) =>
            {
                let sign = if counts(*op) { Signed } else { operand_sign(*op, local.ty, *held) };
                match operator(*op, local.ty) {
                    step @ ("+" | "-")
                        if sign == *held && local.ty.is_integer() && **right == Expr::int(local.ty, 1) =>
                    {
                        format!("{name}{step}{step}")
                    }
                    operator => format!("{name} {operator}= {}", self.print(right, sign).text),
                }
            }
            _ => format!("{name} = {}", self.print(value, *held).text),
        }
    }

    /// An operand to compute with, which for a half is its value as a `double`.
    fn number(&self, expression: &Expr, sign: Sign) -> Code {
        let code = self.print(expression, sign);
        if expression.ty() == Ty::F16 { code.pass_to("from_half") } else { code }
    }

    fn unary(&self, op: UnOp, operand: &Expr, wanted: Sign) -> Code {
        let ty = operand.ty();
        let (operator, sign) = match op {
            UnOp::FNeg if ty == Ty::F16 => {
                return self.print(operand, wanted).infix("^", Code::tight("0x8000".into()));
            }
            UnOp::FTrunc => {
                return self.print(operand, wanted).pass_to(if ty == Ty::F32 {
                    "whole_f32"
                } else {
                    "whole_f64"
                });
            }
            UnOp::Not if ty == Ty::Bool => ("!", wanted),
            UnOp::Not => ("~", wanted),
            UnOp::Neg => ("-", wrapping(ty)),
            UnOp::NegExact | UnOp::FNeg => ("-", Signed),
        };
        self.print(operand, sign).prefix(operator).wrap(ty, sign, wanted)
    }

    fn binary(&self, op: BinOp, left: &Expr, right: &Expr, wanted: Sign) -> Code {
        use BinOp::*;
        let ty = right.ty();
        let either = matches!(op, Eq | Ne) && ty.is_integer();
        let sign = if either { self.equality_sign(left, right) } else { operand_sign(op, ty, wanted) };
        let (a, b) = (self.number(left, sign), self.number(right, if counts(op) { Signed } else { sign }));
        let operator = operator(op, ty);
        match op {
            RotL | RotR => Code::tight(format!("{operator}{}({}, {})", ty.bits(), a.text, b.text))
                .resign(ty, sign, wanted),
            _ if op.is_comparison() => a.infix(operator, b),
            _ if ty == Ty::F16 => a.infix(operator, b).pass_to("to_half"),
            And | Or | Xor | LShr | AShr => a.infix(operator, b).resign(ty, sign, wanted),
            _ => a.infix(operator, b).wrap(ty, sign, wanted),
        }
    }

    /// Either sign is right for a test of equality. A variable gets its own. Otherwise a little of the two
    /// operands' shape decides, so that both get used and a change elsewhere in the program does not matter.
    fn equality_sign(&self, left: &Expr, right: &Expr) -> Sign {
        let size = |operand: &Expr| operand.subexpressions().take(8).count();
        match left {
            Expr::Local(local) => self.locals[local.index as usize].1,
            _ if (size(left) + size(right)).is_multiple_of(2) => Signed,
            _ => Unsigned,
        }
    }

    fn convert(&self, op: ConvOp, to: Ty, operand: &Expr, wanted: Sign) -> Code {
        let read_as = if matches!(op, ConvOp::ZExt | ConvOp::UToF) { Unsigned } else { Signed };
        let code = self.number(operand, read_as);
        match op {
            // Whatever a `double` cannot hold exactly is infinite as a half.
            _ if to == Ty::F16 => code.pass_to("to_half"),
            ConvOp::FToS => code.cast(to, Signed).resign(to, Signed, wanted),
            ConvOp::FToU => code.cast(to, Unsigned).resign(to, Unsigned, wanted),
            _ => code.cast(to, wanted),
        }
    }
}

/// Whether the right operand is a number of bits.
fn counts(op: BinOp) -> bool {
    matches!(op, BinOp::Shl | BinOp::LShr | BinOp::AShr | BinOp::RotL | BinOp::RotR)
}

/// The sign with which C's operator does what `op` does.
fn operand_sign(op: BinOp, ty: Ty, wanted: Sign) -> Sign {
    use BinOp::*;
    match op {
        Add | Sub | Mul => wrapping(ty),
        And | Or | Xor => wanted,
        UDiv | URem | Shl | LShr | RotL | RotR | ULt | ULe | UGt | UGe => Unsigned,
        _ => Signed,
    }
}

/// Whether `x op= y` is right for a variable that is held with this sign.
fn compounds(op: BinOp, ty: Ty, held: Sign) -> bool {
    if matches!(ty, Ty::Bool | Ty::F16) || matches!(op, BinOp::RotL | BinOp::RotR) {
        return false;
    }
    let sign = operand_sign(op, ty, held);
    // An unsigned operand of the same rank makes C convert the variable too.
    ty.is_float() || sign == held || sign == Unsigned && !is_promoted(ty) && !counts(op)
}

fn operator(op: BinOp, ty: Ty) -> &'static str {
    use BinOp::*;
    match op {
        And if ty == Ty::Bool => "&&",
        Or if ty == Ty::Bool => "||",
        Add | AddExact | FAdd => "+",
        Sub | SubExact | FSub => "-",
        Mul | MulExact | FMul => "*",
        SDiv | UDiv | FDiv => "/",
        SRem | URem => "%",
        And => "&",
        Or => "|",
        Xor => "^",
        Shl => "<<",
        LShr | AShr => ">>",
        RotL => "rotl",
        RotR => "rotr",
        Eq | FEq => "==",
        Ne | FNe => "!=",
        SLt | ULt | FLt => "<",
        SLe | ULe | FLe => "<=",
        SGt | UGt | FGt => ">",
        SGe | UGe | FGe => ">=",
    }
}
