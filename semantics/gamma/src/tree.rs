//! A checked module: every identifier is linked, every type known and every implicit step written out.

use bigstep_kernel::{Consulting, Eval, Span, Stop, Value};
use rustc_hash::FxHashSet;

use crate::Rule;
use crate::readings::Entry;
use crate::syntax::{BinaryOp, UnaryOp};
use crate::types::{Qualified, Scalar, TypeId, Types};

/// An index into [`Program::data`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DatumId(pub usize);

/// An index into [`Program::subprograms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SubprogramId(pub usize);

/// A statement, by the offset at which it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StmtId(pub u32);

impl StmtId {
    pub fn is_within(self, span: Span) -> bool {
        (span.start..span.end).contains(&self.0)
    }
}

#[derive(Debug)]
pub struct Program {
    pub types: Types,
    pub data: Vec<Datum>,
    pub subprograms: Vec<Subprogram>,
    /// The data with static extent.
    pub statics: Vec<DatumId>,
    /// Their initial values, in the order of evaluation.
    pub initializations: Vec<Definition>,
    /// Whether cells might be read as another type than they were written with.
    pub may_pun: bool,
}

/// A datum or a parameter. A subprogram is a constant datum of signature type.
#[derive(Debug)]
pub struct Datum {
    pub name: String,
    /// The name in its declaration or first definition.
    pub span: Span,
    pub ty: Qualified,
    /// `None` if its extent is static.
    pub owner: Option<SubprogramId>,
    /// Its position in its owner's [`Subprogram::data`], or in [`Program::statics`].
    pub slot: usize,
    /// The subprogram, if one `code` definition is all that defines it.
    pub code: Option<SubprogramId>,
    /// Whether `.` is applied to it.
    pub addressed: bool,
    /// Whether a subprogram nested in its owner refers to it.
    pub captured: bool,
    /// Whether it is referred to other than to call it.
    pub mentioned: bool,
}

#[derive(Debug)]
pub struct Subprogram {
    pub datum: DatumId,
    pub signature: TypeId,
    pub result: Option<TypeId>,
    /// The subprogram that it is nested in.
    pub parent: Option<SubprogramId>,
    /// How many of the first data are parameters.
    pub parameters: usize,
    pub data: Vec<DatumId>,
    pub body: Body,
    /// The statements that a JUMP may go to.
    pub targets: FxHashSet<StmtId>,
}

#[derive(Debug)]
pub enum Body {
    Block(Block),
    Library(Library),
}

/// The predeclared subprograms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Library {
    Print(Scalar),
    Read(Scalar),
}

#[derive(Debug, Default)]
pub struct Block {
    pub statements: Vec<Stmt>,
    /// The data whose extent ends with it.
    pub scoped: Vec<DatumId>,
    /// From its first statement to its last.
    pub span: Span,
}

#[derive(Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

impl Stmt {
    pub fn id(&self) -> StmtId {
        StmtId(self.span.start)
    }
}

#[derive(Debug)]
pub struct Definition {
    pub datum: DatumId,
    pub value: Expr,
}

#[derive(Debug)]
pub enum StmtKind {
    Define(Vec<Definition>),
    /// The targets, in the order in which they are written in the source.
    Assign(Vec<Place>, Expr),
    /// The target is a scalar, or a dynamic array that `+=` shortens.
    Compound(Place, BinaryOp, Expr),
    Call(Call),
    Jump(StmtId),
    /// `jump ()` in this DO or FOR. In a WHILE it is a plain jump.
    Repeat(StmtId),
    Exit(StmtId),
    /// It may lack or wrongly have an argument, if that is not diagnosed.
    Return(Option<Expr>),
    /// One guard for each branch but the `else`.
    If(Vec<Expr>, Branches),
    /// The argument, and the guards of each branch but the `else`.
    Case(Expr, Vec<Vec<Value>>, Branches),
    While(Expr, Block),
    Do(Block, Expr),
    For(Box<For>),
}

#[derive(Debug)]
pub struct Branches {
    /// The `else`, if there is one, comes last.
    pub blocks: Vec<Block>,
    /// The data that several branches define, each with the positions of those branches.
    pub shared: Vec<(DatumId, Vec<usize>)>,
}

#[derive(Debug)]
pub struct For {
    /// Definitions or assignments.
    pub initializations: Vec<StmtKind>,
    /// The data that the initializations define.
    pub scoped: Vec<DatumId>,
    pub guard: Expr,
    pub update: Stmt,
    pub body: Block,
}

#[derive(Debug)]
pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<Expr>,
    pub signature: TypeId,
    pub result: Option<TypeId>,
    pub span: Span,
}

#[derive(Debug)]
pub enum Callee {
    Named(Reference),
    Computed(Box<Expr>),
}

#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub datum: DatumId,
    pub doubt: Option<Doubt>,
}

/// What a reference comes after, if that may make it undefined (section 3.2.1). Later ones are graver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    /// A conditional without `else` that defines the datum in every branch.
    NoElse,
    /// A DO or FOR that defines it.
    OtherLoop,
    /// Both of those.
    NoElseAndOtherLoop,
    /// A conditional that defines it in only some branches.
    SomeBranches,
    /// A WHILE that defines it.
    While,
}

impl Doubt {
    pub(crate) fn and(self, earlier: Option<Doubt>) -> Doubt {
        match earlier.map_or((self, self), |earlier| (self.min(earlier), self.max(earlier))) {
            (Doubt::NoElse, Doubt::OtherLoop) => Doubt::NoElseAndOtherLoop,
            (_, graver) => graver,
        }
    }
}

/// An expression that stands for an allocation.
#[derive(Debug)]
pub struct Place {
    pub kind: PlaceKind,
    pub ty: Qualified,
    pub span: Span,
}

#[derive(Debug)]
pub enum PlaceKind {
    Datum(Reference),
    /// The member at this offset.
    Member(Box<Place>, u64),
    /// A dynamic array and an index of any fixed-point type.
    Element(Box<Expr>, Box<Expr>),
    Pointee(Box<Expr>),
    /// The temporary that holds a value until the end of the statement.
    Temporary(Box<Expr>),
}

impl Place {
    /// The datum, pointee or temporary that the place is part of, or an element of a dynamic array.
    pub fn root(&self) -> &Place {
        match &self.kind {
            PlaceKind::Member(whole, _) => whole.root(),
            PlaceKind::Element(array, _) => match &array.kind {
                ExprKind::View(whole) => whole.root(),
                _ => self,
            },
            _ => self,
        }
    }

    pub fn is_temporary(&self) -> bool {
        matches!(self.root().kind, PlaceKind::Temporary(_))
    }

    /// Whether finding the allocation may call a function.
    pub fn calls(&self) -> bool {
        match &self.kind {
            PlaceKind::Datum(_) => false,
            PlaceKind::Member(whole, _) => whole.calls(),
            PlaceKind::Element(array, index) => array.calls || index.calls,
            PlaceKind::Pointee(operand) | PlaceKind::Temporary(operand) => operand.calls,
        }
    }
}

/// An implicit step has the span of its operand.
#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: TypeId,
    pub span: Span,
    /// Whether evaluating it may call a function.
    pub calls: bool,
}

#[derive(Debug)]
pub enum ExprKind {
    /// A number, an enumerator, a size or an alignment.
    Constant(Value),
    /// The elements of a string.
    Text(Vec<Value>),
    /// The parts of an array, record or union, each with its offset.
    Aggregate(Vec<(u64, Expr)>),
    /// What a `code` definition gives its datum.
    Code(SubprogramId),
    Read(Box<Place>),
    Address(Box<Place>),
    /// The dynamic array of a static array's own elements.
    View(Box<Place>),
    /// A dynamic array's elements, copied into an allocation with dynamic extent.
    Duplicate(Box<Expr>),
    Length(Box<Expr>),
    /// A dynamic array plus an index: a pointer or a dynamic array, as the expression's type says.
    Advance(Box<Expr>, Box<Expr>),
    /// These two have their operands' type.
    Unary(UnaryOp, Scalar, Box<Expr>),
    Binary(BinaryOp, Scalar, Box<Expr>, Box<Expr>),
    /// Compares two pointers, dynamic arrays or signatures of one type.
    Compare(BinaryOp, Box<Expr>, Box<Expr>),
    /// Compares fixed-point numbers of different types, or dynamic arrays of different element types.
    CompareUnlike(BinaryOp, Box<Expr>, Box<Expr>),
    Ternary(Box<Expr>, Box<Expr>, Box<Expr>),
    /// From the first scalar type to the second.
    Convert(Scalar, Scalar, Box<Expr>),
    /// A pointer as `n8` or `n16`.
    AddressToNumber(Box<Expr>),
    /// A fixed-point number as a pointer. One to a dynamic array has the length 0.
    NumberToAddress(Box<Expr>),
    /// The same value at another type of the same class.
    Retype(Box<Expr>),
    Call(Box<Call>),
}

impl Expr {
    /// The place that this reads, if evaluating `targets` may change it.
    pub fn read_across_a_call(&self, targets: &[Place]) -> Option<&Place> {
        let ExprKind::Read(source) = &self.kind else { return None };
        targets.iter().any(Place::calls).then_some(source)
    }

    pub(crate) fn new(kind: ExprKind, ty: TypeId, span: Span) -> Expr {
        Expr { calls: kind.calls(), kind, ty, span }
    }
}

impl ExprKind {
    fn calls(&self) -> bool {
        use ExprKind::*;
        match self {
            Constant(_) | Text(_) | Code(_) => false,
            Aggregate(parts) => parts.iter().any(|(_, part)| part.calls),
            Read(place) | Address(place) | View(place) => place.calls(),
            Duplicate(a) | Length(a) | Unary(_, _, a) | Convert(_, _, a) => a.calls,
            AddressToNumber(a) | NumberToAddress(a) | Retype(a) => a.calls,
            Advance(a, b) | Binary(_, _, a, b) | Compare(_, a, b) | CompareUnlike(_, a, b) => {
                a.calls || b.calls
            }
            Ternary(a, b, c) => a.calls || b.calls || c.calls,
            Call(_) => true,
        }
    }
}

impl Program {
    #[inline]
    pub fn datum(&self, id: DatumId) -> &Datum {
        &self.data[id.0]
    }

    #[inline]
    pub fn subprogram(&self, id: SubprogramId) -> &Subprogram {
        &self.subprograms[id.0]
    }

    /// The main subprogram (section 3.1.1.1).
    pub fn entry(&self, readings: &Consulting) -> Eval<SubprogramId> {
        let name = |id: &SubprogramId| self.datum(self.subprogram(*id).datum);
        let mut suitable: Vec<(Span, SubprogramId)> = Vec::new();
        for (index, code) in self.subprograms.iter().enumerate() {
            let returns_status = code.result.is_none_or(|result| result == TypeId::provided(Scalar::Z4));
            if let (Body::Block(body), None, 0, true) =
                (&code.body, code.parent, code.parameters, returns_status)
            {
                suitable.push((body.span, SubprogramId(index)));
            }
        }
        suitable.sort_by_key(|(span, _)| *span);
        let found: Vec<SubprogramId> = readings.decide(|option: Entry| {
            let all = suitable.iter().map(|(_, id)| *id);
            match option {
                Entry::Main => all.filter(|id| name(id).name == "main").collect(),
                Entry::Last => all.rev().take(1).collect(),
            }
        });
        match found[..] {
            [only] => Ok(only),
            [_, second, ..] => {
                Err(Stop::rejected(Rule::Entry, name(&second).span, "there is another `main()`"))
            }
            [] => {
                let message = "there is no `main()` that is a procedure or returns `z4`, so nothing can run";
                Err(Stop::rejected(Rule::Entry, Span::default(), message))
            }
        }
    }
}
