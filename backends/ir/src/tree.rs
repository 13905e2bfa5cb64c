//! Modules, functions, statements and expressions.
//!
//! Addresses are `I64` values. Memory is little-endian and untyped, and an access need not be aligned.

use bigstep_kernel::{Ty, Value};
use serde::{Deserialize, Serialize};

use crate::{BinOp, ConvOp, UnOp};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )+};
}

ids! {
    /// An index into [`Module::functions`].
    FuncId;
    /// An index into [`Module::globals`].
    GlobalId;
    /// An index into [`Function::slots`].
    SlotId;
    /// A place to jump to, numbered within its function.
    Label;
}

/// A scalar variable whose address is never taken. It holds zero until it is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Local {
    /// An index into [`Function::locals`].
    pub index: u32,
    pub ty: Ty,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Module {
    pub globals: Vec<Global>,
    pub functions: Vec<Function>,
    /// Takes nothing and returns an `I32`, whose low eight bits are the exit status.
    pub entry: FuncId,
}

/// Static memory, aligned to 16 bytes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Global {
    /// For people who read the generated code. Names need not be unique.
    pub name: String,
    pub size: u64,
    /// The first bytes. The rest start as zero.
    pub initial: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Function {
    pub name: String,
    /// How many of the first locals are parameters.
    pub parameters: usize,
    /// Each local's name and type.
    pub locals: Vec<(String, Ty)>,
    /// The size of each piece of stack memory. A slot is aligned to 16 bytes, lives as long as the call, and
    /// starts with unspecified contents.
    pub slots: Vec<u64>,
    pub result: Option<Ty>,
    /// Running off the end returns zero, or nothing.
    pub body: Vec<Stmt>,
}

/// An expression has no effects, so its operands may be evaluated in any order.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Expr {
    Const(Value),
    Local(Local),
    GlobalAddress(GlobalId),
    SlotAddress(SlotId),
    FunctionAddress(FuncId),
    Load(Ty, Box<Expr>),
    Unary(UnOp, Box<Expr>),
    Binary(BinOp, Box<Expr>, Box<Expr>),
    Convert(ConvOp, Ty, Box<Expr>),
    /// A Boolean condition and two arms. Only the chosen arm has to be defined.
    Select(Box<Expr>, Box<Expr>, Box<Expr>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Stmt {
    Set(Local, Expr),
    Store {
        address: Expr,
        value: Expr,
    },
    /// The ranges may overlap. The length is an `I64`.
    Copy {
        to: Expr,
        from: Expr,
        length: Expr,
    },
    Zero {
        to: Expr,
        length: Expr,
    },
    /// `result` is `None` only if the callee returns nothing.
    Call {
        result: Option<Local>,
        callee: Callee,
        arguments: Vec<Expr>,
    },
    If {
        condition: Expr,
        then: Vec<Stmt>,
        otherwise: Vec<Stmt>,
    },
    While {
        condition: Expr,
        body: Vec<Stmt>,
    },
    /// Leaves the innermost `While`.
    Break,
    Label(Label),
    /// Jumps to any label of the same function, even into a loop or branch.
    Goto(Label),
    Return(Option<Expr>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Callee {
    Function(FuncId),
    /// The function at an address. Its signature is that of the call.
    Indirect(Expr),
    Builtin(Builtin),
}

/// The run-time library, which each backend provides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Builtin {
    /// Writes the low eight bits.
    PutByte,
    /// Writes the bytes at an address, given their number.
    PutBytes,
    /// Writes a signed number in decimal.
    PutInt,
    /// Writes a finite float as C's `%.*f` does, given the number of decimals.
    PutFixed,
    /// Takes the next byte of input, or gives -1 at its end.
    GetByte,
    /// As `GetByte`, but leaves the byte to be read again.
    PeekByte,
    /// Skips white space, then takes an optional sign and any digits. The number wraps.
    ScanInt,
    /// Skips white space, then takes an optional sign, any digits, and an optional point with any more digits.
    /// Gives the nearest binary32, or NaN if there was no digit.
    ScanF32,
    /// As `ScanF32`, but also gives NaN if there was no point.
    ScanPointedF32,
    /// Gives the address of that many fresh bytes, aligned to 16, with unspecified contents.
    Allocate,
    /// Ends the life of an allocation. Does nothing with 0.
    Free,
    /// Ends the program with the low eight bits as its status.
    Exit,
    /// Ends the program in a run-time error that its language defines.
    Trap,
}

impl Builtin {
    /// The types of the parameters and of the result.
    pub fn signature(self) -> (&'static [Ty], Option<Ty>) {
        match self {
            Builtin::PutByte | Builtin::PutInt | Builtin::Free | Builtin::Exit => (&[Ty::I64], None),
            Builtin::PutBytes => (&[Ty::I64, Ty::I64], None),
            Builtin::PutFixed => (&[Ty::F64, Ty::I64], None),
            Builtin::GetByte | Builtin::PeekByte | Builtin::ScanInt => (&[], Some(Ty::I64)),
            Builtin::ScanF32 | Builtin::ScanPointedF32 => (&[], Some(Ty::F32)),
            Builtin::Allocate => (&[Ty::I64], Some(Ty::I64)),
            Builtin::Trap => (&[], None),
        }
    }
}

impl Expr {
    pub fn int(ty: Ty, number: i128) -> Expr {
        Expr::Const(Value::int(ty, number))
    }

    pub fn bool(truth: bool) -> Expr {
        Expr::Const(Value::bool(truth))
    }

    pub fn load(self, ty: Ty) -> Expr {
        Expr::Load(ty, Box::new(self))
    }

    pub fn unary(self, op: UnOp) -> Expr {
        Expr::Unary(op, Box::new(self))
    }

    pub fn binary(self, op: BinOp, right: Expr) -> Expr {
        Expr::Binary(op, Box::new(self), Box::new(right))
    }

    /// `self op number`, with the number at the type of `self`.
    pub fn with_int(self, op: BinOp, number: i128) -> Expr {
        let right = Expr::int(self.ty(), number);
        self.binary(op, right)
    }

    pub fn convert(self, op: ConvOp, to: Ty) -> Expr {
        Expr::Convert(op, to, Box::new(self))
    }

    pub fn select(self, then: Expr, otherwise: Expr) -> Expr {
        Expr::Select(Box::new(self), Box::new(then), Box::new(otherwise))
    }

    /// The address `bytes` further on.
    pub fn offset(self, bytes: u64) -> Expr {
        if bytes == 0 { self } else { self.with_int(BinOp::Add, bytes.into()) }
    }

    pub fn ty(&self) -> Ty {
        match self {
            Expr::Const(value) => value.ty(),
            Expr::Local(local) => local.ty,
            Expr::GlobalAddress(_) | Expr::SlotAddress(_) | Expr::FunctionAddress(_) => Ty::I64,
            Expr::Load(ty, _) | Expr::Convert(_, ty, _) => *ty,
            Expr::Binary(op, ..) if op.is_comparison() => Ty::Bool,
            // Long chains lean left, so the right operand is the short way down.
            Expr::Unary(_, operand) | Expr::Binary(_, _, operand) | Expr::Select(_, operand, _) => {
                operand.ty()
            }
        }
    }

    /// The direct subexpressions, left to right.
    pub fn operands(&self) -> impl Iterator<Item = &Expr> {
        let operands: [Option<&Expr>; 3] = match self {
            Expr::Load(_, a) | Expr::Unary(_, a) | Expr::Convert(_, _, a) => [Some(a), None, None],
            Expr::Binary(_, a, b) => [Some(a), Some(b), None],
            Expr::Select(a, b, c) => [Some(a), Some(b), Some(c)],
            _ => [None; 3],
        };
        operands.into_iter().flatten()
    }
}

impl From<Local> for Expr {
    fn from(local: Local) -> Expr {
        Expr::Local(local)
    }
}
