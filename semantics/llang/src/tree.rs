//! The typed run-time tree that elaboration yields, and from which the evaluator and the lowering start.
//!
//! Names, overloads, constants and inline functions are gone. Indices, bounds and counts have 64 bits.

use std::rc::Rc;

use bigstep_kernel::{Span, Value};

use crate::operators::Op;
use crate::types::{Record, Type};

/// An index into [`Program::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VarId(pub usize);

/// An index into [`Program::functions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FuncId(pub usize);

/// The end of a block or loop, or the start of an exit subblock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub usize);

impl FuncId {
    /// The top-level statements of all files.
    pub const MAIN: FuncId = FuncId(0);
}

/// The registers of section 18, which are the first variables of the top level.
impl VarId {
    /// An `uns64`.
    pub const TRACE_MASK: VarId = VarId(0);
    /// A record whose first eight bytes are the ID.
    pub const EXCEPTION: VarId = VarId(1);
    /// A record whose first byte holds the [`flag`] bits.
    pub const FLAGS: VarId = VarId(2);
}

/// The bits of the floating-point flags register.
pub mod flag {
    pub const INVALID: u8 = 1;
    pub const DIVIDE_BY_ZERO: u8 = 2;
    pub const OVERFLOW: u8 = 4;
    pub const UNDERFLOW: u8 = 8;
    pub const INEXACT: u8 = 16;
}

/// The IDs of the exceptions that faults raise (18.7).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exception {
    Divide = 1,
    Inaccessible = 2,
    Write = 3,
}

/// How many allocations by one `allocate` in a loop are alive at a time (7).
pub const LOOP_COPIES: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub functions: Vec<Function>,
    pub variables: Vec<Variable>,
    pub records: Vec<Record>,
    /// The bytes of each string that is used at run time.
    pub strings: Vec<Vec<u8>>,
    /// Whether anything names the floating-point flags. If not, they need not be kept.
    pub watches_flags: bool,
    /// Whether it converts a pointer with `*UNCHECKED*`, which puts it beyond the lifetime rules.
    pub unchecked: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Function {
    pub name: Rc<str>,
    pub parameters: Vec<VarId>,
    pub results: Vec<VarId>,
    /// `None` for a deferred function without a companion.
    pub body: Option<Vec<Stmt>>,
    /// How many slots its variables take.
    pub slots: usize,
    /// The type of a function constant.
    pub ty: Option<Type>,
}

/// A variable or temporary. It is zero until it is set, and no pointer to it can be kept.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Rc<str>,
    pub ty: Type,
    pub function: FuncId,
    /// Its place in the function's frame. Variables with one slot are the same variable.
    pub slot: usize,
    /// Whether it belongs to the top level and an out-of-line function uses it.
    pub shared: bool,
    /// The lexical depth of the statement that creates it (13), or 0 if it is in the global stack.
    pub depth: usize,
}

/// One source statement may become several, all with its span.
#[derive(Clone, Debug)]
pub struct Stmt {
    pub span: Span,
    pub kind: StmtKind,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    Clear(VarId),
    Set(VarId, Expr),
    /// The pointer is evaluated first, and checked last.
    Store {
        pointer: Expr,
        value: Expr,
    },
    /// Runs the first branch whose condition holds, or else the last statements.
    If(Vec<(Expr, Vec<Stmt>)>, Vec<Stmt>),
    Block(Block),
    /// Repeats its body until something jumps to `end`.
    Loop {
        end: Label,
        body: Vec<Stmt>,
    },
    Goto(Label),
    Throw(Option<Expr>),
    Trace {
        id: Expr,
        description: Rc<str>,
        values: Vec<Expr>,
    },
    /// The callee is a function constant or value. The results are set only if it returns.
    Call {
        callee: Expr,
        arguments: Vec<VarId>,
        results: Vec<VarId>,
    },
}

#[derive(Clone, Debug)]
pub struct Block {
    pub end: Label,
    pub body: Vec<Stmt>,
    pub exits: Vec<(Label, Vec<Stmt>)>,
    /// The exception subblock.
    pub handler: Option<Vec<Stmt>>,
}

/// Operands are evaluated from left to right. A record is copied as soon as it has been evaluated.
#[derive(Clone, Debug)]
pub struct Expr {
    pub span: Span,
    pub ty: Type,
    pub kind: ExprKind,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Constant(Value),
    /// A vector over one of [`Program::strings`], with this many elements.
    Text {
        index: usize,
        length: u64,
    },
    Function(FuncId),
    Read(VarId),
    /// The target of a `dp`, `ap` or `fp` pointer.
    Load(Box<Expr>),
    /// A pointer to a part of a record. Any part of a null pointer's target is at null too.
    Member(Box<Member>),
    /// A pointer to an element of a vector.
    Element {
        vector: Box<Expr>,
        index: Box<Expr>,
    },
    Bound(Bound, Box<Expr>),
    /// A pointer to where another points, or to a record variable.
    Retype(Box<Expr>),
    /// An `av` from an `ap`, a byte offset, and the two bounds.
    Vector(Box<[Expr; 4]>),
    /// A pointer to new memory for its target, or for `count` targets.
    Allocate {
        arena: Arena,
        count: Option<Box<Expr>>,
        /// The lexical depth of the statement with the allocation call.
        depth: usize,
    },
    /// Whether two pointers or function values designate the same thing.
    Same(Box<[Expr; 2]>),
    Operator(Op, Vec<Expr>),
    /// A condition, and the operands for true and for false.
    Select(Box<[Expr; 3]>),
    /// Statements, such as the body of an inline function, and then the value.
    Sequence(Vec<Stmt>, Box<Expr>),
    /// Takes an `int64` or a pointer, and gives an `int64`.
    Foreign(Foreign, Option<Box<Expr>>),
}

#[derive(Clone, Debug)]
pub struct Member {
    /// A `dp` or `ap` pointer to the record.
    pub base: Expr,
    /// In bits, as are strides and the width.
    pub offset: u64,
    pub indices: Vec<Index>,
    /// The width of the target, which a field pointer records.
    pub width: u64,
    /// The upper bound, which a vector pointer records.
    pub length: u64,
}

#[derive(Clone, Debug)]
pub struct Index {
    pub value: Expr,
    pub count: u64,
    pub stride: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Lower,
    Upper,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arena {
    Null,
    Global,
    /// The frame of the current out-of-line call. `site` tells allocation calls apart, and `repeated` says
    /// whether this one is in a loop.
    Frame {
        site: usize,
        repeated: bool,
        /// Whether it is in a loop that is no shallower than the memory, as in the loop's head.
        carried: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Foreign {
    Putchar,
    Getchar,
    Strlen,
    Exit,
}
