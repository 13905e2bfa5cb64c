//! Tiny's features, and which ones each small phrase has. The generator and the census both ask here.

use bigstep_gen::FeatureSet;
use bigstep_tiny::syntax::{Arithmetic, BinaryOp, Comparison, Logic, Scalar, UnaryOp};

bigstep_gen::features! {
    /// A variable.
    Variable = "variable", "declaration", Language;
    /// A declaration in the body of a statement.
    InnerDeclaration = "inner-declaration", "declaration", Language;
    /// A declaration that hides another.
    Hiding = "hiding", "declaration", Language;
    /// A name with a capital or an underscore.
    UnusualName = "unusual-name", "variable", Language;
    /// An extension's keyword as a name, where the extension is off.
    ExtensionWord = "extension-word", "variable", Optional;
    /// A comment.
    Comment = "comment", "token", Language;
    /// `write` of a string.
    String = "string", "write", Language;
    /// A string that is empty, or has more in it than letters, digits and spaces.
    UnusualString = "unusual-string", "write", Language;
    /// An integer literal above 32767.
    LargeLiteral = "large-literal", "literal", Language;
    /// An integer literal above 2147483647.
    OversizeLiteral = "oversize-literal", "literal", Optional;
    /// An integer literal with a leading zero.
    LeadingZero = "leading-zero", "literal", Language;
    /// A float literal or the type `float`.
    Float = "float", "literal", Language;
    /// A float literal with no digit on one side of its point.
    BarePoint = "bare-point", "literal", Language;
    /// A float literal of more than 16 digits.
    LongFloat = "long-float", "literal", Language;
    /// Parentheses around an expression.
    Parentheses = "parentheses", "grammar", Language;
    /// Operators of different priorities, without parentheses.
    Priority = "priority", "grammar", Language;
    /// Operators of one priority in a row.
    Chain = "chain", "grammar", Language;
    /// `not`, `and` or `or` followed by another of them, without parentheses.
    MixedLogic = "mixed-logic", "logic", Language;
    /// Unary `+`.
    Plus = "plus", "sign", Language;
    /// Unary `-`.
    Negate = "negate", "sign", Language;
    /// `+` of ints.
    Add = "add", "arithmetic", Language;
    /// `-` of ints.
    Subtract = "subtract", "arithmetic", Language;
    /// `*` of ints.
    Multiply = "multiply", "arithmetic", Language;
    /// `/` of ints.
    Divide = "divide", "division", Language;
    /// `%`.
    Remainder = "remainder", "remainder", Language;
    /// `+` of floats.
    FloatAdd = "float-add", "arithmetic", Language;
    /// `-` of floats.
    FloatSubtract = "float-subtract", "arithmetic", Language;
    /// `*` of floats.
    FloatMultiply = "float-multiply", "arithmetic", Language;
    /// `/` of floats.
    FloatDivide = "float-divide", "division", Language;
    /// An int that is coerced to a float.
    Coercion = "coercion", "coercion", Language;
    /// Equality.
    Equal = "equal", "comparison", Language;
    /// `!=`.
    NotEqual = "not-equal", "comparison", Language;
    /// `<`.
    Less = "less", "comparison", Language;
    /// `<=`.
    LessEqual = "less-equal", "comparison", Language;
    /// `>`.
    Greater = "greater", "comparison", Language;
    /// `>=`.
    GreaterEqual = "greater-equal", "comparison", Language;
    /// A comparison of floats.
    FloatComparison = "float-comparison", "comparison", Language;
    /// `not`.
    Not = "not", "logic", Language;
    /// `and`.
    And = "and", "logic", Language;
    /// `or`.
    Or = "or", "logic", Language;
    /// `/` or `%` in the right operand of `and` or `or`.
    GuardedDivision = "guarded-division", "logic", Language;
    /// `if`.
    If = "if", "if", Language;
    /// `else`.
    Else = "else", "if", Language;
    /// A body without statements.
    EmptyBody = "empty-body", "if", Language;
    /// `while`.
    While = "while", "while", Language;
    /// `for`.
    For = "for", "for", Language;
    /// `for` with a float as its counter or bound.
    FloatFor = "float-for", "for", Language;
    /// `for` whose body changes a variable of its bound.
    MovingBound = "moving-bound", "for", Language;
    /// `for` whose body changes its counter.
    CounterAssignment = "counter-assignment", "for", Language;
    /// `read` of an int.
    ReadInt = "read-int", "read", Language;
    /// `read` of a float.
    ReadFloat = "read-float", "read", Language;
    /// `write` of a float.
    WriteFloat = "write-float", "write", Language;
    /// `write` of a boolean.
    WriteBool = "write-bool", "write", Optional;
    /// The type `bool`.
    Bool = "bool", "declaration", Optional;
    /// `true` or `false`.
    BoolLiteral = "bool-literal", "literal", Optional;
    /// A `type` declaration.
    TypeName = "type-name", "type-name", Optional;
    /// An array.
    Array = "array", "index", Optional;
    /// An array with a lower and an upper bound.
    ArrayRange = "array-range", "array", Optional;
    /// An array whose bounds mention a variable.
    DynamicArray = "dynamic-array", "array", Optional;
    /// A record.
    Record = "record", "field", Optional;
    /// An array or record inside another.
    Nesting = "nesting", "index", Optional;
    /// Assignment of a whole array.
    ArrayCopy = "array-copy", "copy", Optional;
    /// Assignment of a whole record.
    RecordCopy = "record-copy", "copy", Optional;
}

/// The largest integer literal that is not [`Feature::LargeLiteral`].
pub(crate) const SMALL_LITERAL: i32 = 32767;

/// The features whose conditions hold.
pub(crate) fn those<const N: usize>(candidates: [(Feature, bool); N]) -> FeatureSet {
    candidates.into_iter().filter(|(_, holds)| *holds).map(|(feature, _)| feature as usize).collect()
}

pub(crate) fn only(feature: Feature) -> FeatureSet {
    those([(feature, true)])
}

pub(crate) fn of_name(name: &str) -> FeatureSet {
    those([
        (Feature::UnusualName, name.contains(|letter: char| letter == '_' || letter.is_ascii_uppercase())),
        (Feature::ExtensionWord, ["bool", "true", "false", "type", "record"].contains(&name)),
    ])
}

pub(crate) fn of_string(text: &str) -> FeatureSet {
    let plain =
        !text.is_empty() && text.chars().all(|letter| letter == ' ' || letter.is_ascii_alphanumeric());
    those([(Feature::String, true), (Feature::UnusualString, !plain)])
}

pub(crate) fn of_int(digits: &str) -> FeatureSet {
    let value: Option<i32> = digits.parse().ok();
    those([
        (Feature::LargeLiteral, value.is_none_or(|value| value > SMALL_LITERAL)),
        (Feature::OversizeLiteral, value.is_none()),
        (Feature::LeadingZero, digits.len() > 1 && digits.starts_with('0')),
    ])
}

pub(crate) fn of_float(digits: &str) -> FeatureSet {
    those([
        (Feature::Float, true),
        (Feature::BarePoint, digits.starts_with('.') || digits.ends_with('.')),
        (Feature::LongFloat, digits.len() > 17),
    ])
}

pub(crate) fn of_scalar(scalar: Scalar) -> FeatureSet {
    those([(Feature::Float, scalar == Scalar::Float), (Feature::Bool, scalar == Scalar::Bool)])
}

pub(crate) fn of_unary(op: UnaryOp) -> Feature {
    match op {
        UnaryOp::Plus => Feature::Plus,
        UnaryOp::Minus => Feature::Negate,
        UnaryOp::Not => Feature::Not,
    }
}

pub(crate) fn of_arithmetic(op: Arithmetic, operands: Scalar) -> Feature {
    let (int, float) = match op {
        Arithmetic::Add => (Feature::Add, Feature::FloatAdd),
        Arithmetic::Subtract => (Feature::Subtract, Feature::FloatSubtract),
        Arithmetic::Multiply => (Feature::Multiply, Feature::FloatMultiply),
        Arithmetic::Divide => (Feature::Divide, Feature::FloatDivide),
        Arithmetic::Remainder => (Feature::Remainder, Feature::Remainder),
    };
    if operands == Scalar::Float { float } else { int }
}

pub(crate) fn of_binary(op: BinaryOp, operands: Scalar) -> Feature {
    match op {
        BinaryOp::Arithmetic(op) => of_arithmetic(op, operands),
        BinaryOp::Comparison(Comparison::Equal) | BinaryOp::SingleEquals => Feature::Equal,
        BinaryOp::Comparison(Comparison::NotEqual) => Feature::NotEqual,
        BinaryOp::Comparison(Comparison::Less) => Feature::Less,
        BinaryOp::Comparison(Comparison::LessEqual) => Feature::LessEqual,
        BinaryOp::Comparison(Comparison::Greater) => Feature::Greater,
        BinaryOp::Comparison(Comparison::GreaterEqual) => Feature::GreaterEqual,
        BinaryOp::Logic(Logic::And) => Feature::And,
        BinaryOp::Logic(Logic::Or) => Feature::Or,
    }
}

pub(crate) fn is_division(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder))
}

/// The outermost operator of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Top {
    Primary,
    Unary(UnaryOp),
    Binary(BinaryOp),
}

/// What it takes for `operand` to stand under `parent` without parentheses. `first` is for a left operand.
pub(crate) fn of_grouping(parent: Top, operand: Top, first: bool) -> FeatureSet {
    match (parent, operand) {
        (Top::Binary(outer), Top::Binary(inner)) if outer.priority() == inner.priority() => {
            let mixed = matches!(outer, BinaryOp::Logic(_)) && outer != inner;
            those([(Feature::Chain, true), (Feature::MixedLogic, mixed)])
        }
        (_, Top::Binary(_)) => only(Feature::Priority),
        (_, operand) => those([(Feature::MixedLogic, first && operand == Top::Unary(UnaryOp::Not))]),
    }
}
