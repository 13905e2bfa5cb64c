//! L-Language's features, and the words that give some of them away.

bigstep_gen::features! {
    /// An assignment, or a variable.
    Variable = "variable", "assign", Language;
    /// A variable whose name has several words, a hyphen or a letter outside ASCII.
    LongName = "long-name", "name", Language;
    /// The type `bool`.
    Bool = "bool", "assign", Language;
    /// An integer type of 8 or 16 bits.
    Narrow = "narrow", "arithmetic", Language;
    /// An unsigned type.
    Unsigned = "unsigned", "arithmetic", Language;
    /// An integer type of 128 bits.
    Wide = "wide", "arithmetic", Language;
    /// A floating-point type.
    Float = "float", "float", Language;
    /// The type `flt16`.
    HalfFloat = "half-float", "convert", Language;
    /// A type that is as wide as one word or two.
    WordType = "word-type", "assign", Language;
    /// A constant with `D#`, `B#` or `X#`.
    Rational = "rational", "rational", Language;
    /// A constant with `C#`.
    Character = "character", "rational", Language;
    /// A `const` variable or argument.
    Const = "const", "constant", Language;
    /// `+`.
    Add = "add", "arithmetic", Language;
    /// `-`, with one operand or two.
    Subtract = "subtract", "arithmetic", Language;
    /// `*`.
    Multiply = "multiply", "arithmetic", Language;
    /// `/`.
    Divide = "divide", "divide", Language;
    /// `**`.
    Power = "power", "arithmetic", Language;
    /// `&`, `|`, `^` or `~`.
    Bitwise = "bitwise", "bitwise", Language;
    /// `<<` or `>>`.
    Shift = "shift", "shift", Language;
    /// A comparison.
    Compare = "compare", "compare", Language;
    /// `AND`, `OR`, `NOT` or `BUT NOT`.
    Logic = "logic", "select", Language;
    /// `if` and `else` in an expression.
    Selector = "selector", "select", Language;
    /// An implicit conversion of a run-time number.
    Widening = "widening", "convert", Language;
    /// `*UNCHECKED*`.
    Unchecked = "unchecked", "convert", Language;
    /// `floor`, `ceiling`, `truncate` or `round`.
    Round = "round", "round", Language;
    /// `is nan`, `is infinity`, `is finite` or `is set`.
    Test = "test", "compare", Language;
    /// An operator that takes or gives a carry, a high word or a remainder.
    Carry = "carry", "carry", Language;
    /// The floating-point flags.
    Flags = "flags", "flags", Language;
    /// An assignment with several results.
    Several = "several", "arity", Language;
    /// An assignment such as `+=`.
    Update = "update", "assign", Language;
    /// `next`.
    Next = "next", "next", Language;
    /// `*DEFERRED*`.
    Deferred = "deferred", "companion", Language;
    /// An `if` statement.
    If = "if", "conditional", Language;
    /// An `else` or `else if` statement.
    Else = "else", "conditional", Language;
    /// A block assignment.
    Block = "block", "block", Language;
    /// `go to`, or an exit subblock.
    Exit = "exit", "exit", Language;
    /// A loop.
    Loop = "loop", "loop", Language;
    /// `break` or `continue`.
    Break = "break", "exit", Language;
    /// `throw`, an exception subblock or the exception register.
    Throw = "throw", "throw", Language;
    /// The trace mask.
    TraceMask = "trace-mask", "trace", Language;
    /// A type with fields.
    Record = "record", "member", Language;
    /// A subfield.
    Subfield = "subfield", "bits", Language;
    /// A field or subfield with dimensions.
    Dimension = "dimension", "member", Language;
    /// `pack` or `align`.
    Pack = "pack", "bits", Language;
    /// `*LABEL*` or `*OFFSET*`.
    Offset = "offset", "member", Language;
    /// `*INCLUDE*` in a type.
    Include = "include", "member", Language;
    /// A pointer type.
    Pointer = "pointer", "memory", Language;
    /// An `av` or `fv` pointer.
    Vector = "vector", "bounds", Language;
    /// An `fp` or `fv` pointer.
    FieldPointer = "field-pointer", "bits", Language;
    /// A `dp` pointer.
    DirectPointer = "direct-pointer", "pointer-conversion", Language;
    /// The allocator `null`.
    Null = "null", "memory", Language;
    /// `*GLOBAL*`.
    Global = "global", "allocate", Language;
    /// A string at run time.
    Text = "text", "text", Language;
    /// An atomic operation.
    Atomic = "atomic", "memory", Language;
    /// An inline function.
    Inline = "inline", "match", Language;
    /// An argument with a default.
    Default = "default", "match", Language;
    /// An out-of-line function.
    OutOfLine = "out-of-line", "call", Language;
    /// A function type.
    FunctionType = "function-type", "call", Language;
    /// The foreign function `putchar`, `strlen` or `exit`.
    Foreign = "foreign", "foreign", Optional;
    /// The foreign function `getchar`.
    Input = "input", "foreign", Optional;
    /// A constant function.
    ConstantFunction = "constant-function", "constant", Language;
    /// A built-in constant function that has no run-time counterpart.
    ConstantLibrary = "constant-library", "constant", Language;
    /// A map constant.
    Map = "map", "constant", Language;
    /// An attribute of a type, such as `int..size`.
    TypeMap = "type-map", "constant", Language;
    /// A macro function.
    Macro = "macro", "match", Language;
    /// An inclusion function.
    Inclusion = "inclusion", "match", Language;
    /// An allocator function.
    Allocator = "allocator", "allocation", Language;
    /// An argument with a required value.
    Required = "required", "match", Language;
    /// A wildcard.
    Wildcard = "wildcard", "match", Language;
    /// A conversion that the program declares.
    Conversion = "conversion", "target-type", Language;
    /// A load, store or point reference function.
    ReferenceFunction = "reference-function", "reference", Language;
    /// A pointer type that the program declares.
    PointerType = "pointer-type", "reference", Language;
    /// A type that is declared in several parts.
    Expansion = "expansion", "type-declaration", Language;
    /// A module or body declaration.
    Module = "module", "initialise", Language;
    /// `--->`.
    Abbreviation = "abbreviation", "declared", Language;
    /// A pointer to a pointer.
    Cascade = "cascade", "memory", Language;
    /// A function whose result is a pointer.
    PointerResult = "pointer-result", "memory", Language;
    /// `*HEAP*`.
    Heap = "heap", "qualifiers", Language;
}

/// A line with one of these lexemes, or pairs of lexemes, has the feature.
pub(crate) const MARKS: &[(Feature, &[&str])] = &[
    (Feature::Variable, &["="]),
    (Feature::Bool, &["bool"]),
    (Feature::Narrow, &["int8", "uns8", "int16", "uns16"]),
    (Feature::Unsigned, &["uns", "uns8", "uns16", "uns32", "uns64", "uns128", "unsd"]),
    (Feature::Wide, &["int128", "uns128", "intd", "unsd"]),
    (Feature::Float, &["flt", "flt16", "flt32", "flt64"]),
    (Feature::HalfFloat, &["flt16"]),
    (Feature::WordType, &["int", "uns", "flt", "intd", "unsd"]),
    (Feature::Rational, &["D#", "B#", "X#"]),
    (Feature::Character, &["C#"]),
    (Feature::Const, &["const"]),
    (Feature::Add, &["+", "+="]),
    (Feature::Subtract, &["-", "-="]),
    (Feature::Multiply, &["*", "*="]),
    (Feature::Divide, &["/", "/="]),
    (Feature::Power, &["**"]),
    (Feature::Bitwise, &["&", "|", "^", "~", "&=", "|=", "^="]),
    (Feature::Shift, &["<<", ">>", "<<=", ">>="]),
    (Feature::Compare, &["==", "!=", "<", "<=", ">", ">="]),
    (Feature::Logic, &["AND", "OR", "NOT", "BUT NOT"]),
    (Feature::Unchecked, &["*UNCHECKED*"]),
    (Feature::Round, &["floor", "ceiling", "truncate", "round"]),
    (Feature::Test, &["is nan", "is infinity", "is finite", "is set"]),
    (Feature::Flags, &["FP flags"]),
    (Feature::Update, &["+=", "-=", "*=", "/=", "&=", "|=", "^=", "<<=", ">>="]),
    (Feature::Next, &["next"]),
    (Feature::Deferred, &["*DEFERRED*"]),
    (Feature::Exit, &["exit"]),
    (Feature::Loop, &["loop", "repeat", "while", "until", "times"]),
    (Feature::Break, &["break", "continue"]),
    (Feature::Throw, &["throw", "*EXCEPTION*", "exception register"]),
    (Feature::TraceMask, &["mask register"]),
    (Feature::Pack, &["pack", "align"]),
    (Feature::Offset, &["*LABEL*", "*OFFSET*"]),
    (Feature::Include, &["*INCLUDE*"]),
    (Feature::Pointer, &["ap", "av", "fp", "fv", "dp"]),
    (Feature::Vector, &["av", "fv"]),
    (Feature::FieldPointer, &["fp", "fv"]),
    (Feature::DirectPointer, &["dp"]),
    (Feature::Null, &["null"]),
    (Feature::Global, &["*GLOBAL*"]),
    (Feature::Atomic, &["atomic"]),
    (Feature::Default, &["?="]),
    (Feature::OutOfLine, &["out-of-line function"]),
    (Feature::FunctionType, &["is function"]),
    (Feature::ConstantFunction, &["constant function"]),
    (Feature::ConstantLibrary, LIBRARY),
    (Feature::TypeMap, &["..size", "..alignment", "..min", "..max", "..indefinite", "..fields", "..name"]),
    (Feature::Macro, &["macro function"]),
    (Feature::Inclusion, &["inclusion function"]),
    (Feature::Allocator, &["allocator function"]),
    (Feature::Conversion, &["*CONVERSION*"]),
    (Feature::ReferenceFunction, &["reference function"]),
    (Feature::PointerType, &["pointer type"]),
    (Feature::Expansion, &["***", "*EXTERNAL*"]),
    (Feature::Abbreviation, &["--->"]),
    (Feature::Heap, &["*HEAP*"]),
];

#[rustfmt::skip]
const LIBRARY: &[&str] = &[
    "#", "number", "rational", "numerator", "denominator", "is numeric", "sprintf", "explode", "implode",
    "compile re", "scan", "parse", "unparse", "read-write", "read-only", "labels", "copy", "duplicate", "slice",
    "splice", "push", "append", "pop", "exception ID", "trace ID",
];
