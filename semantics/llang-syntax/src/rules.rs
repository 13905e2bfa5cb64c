//! The rules of the specification. It numbers none of these, so each is named and cites its section.

bigstep_kernel::rules! {
    /// A quoted string ends on its own line, and a word splits at its dots into words and marks.
    Lexeme = "lexeme", "3, 6.1", Static;
    /// Top-level lines have no indent, a block ends its line, and no statement begins with a comment.
    Layout = "layout", "4", Static;
    /// Brackets come in pairs within one logical line.
    Brackets = "brackets", "5, 6.5", Static;
    /// An expression has the format that its first operator demands.
    OperatorFormat = "operator-format", "5", Static;
    /// Bitwise and arithmetic operators are not mixed without parentheses.
    MixedOperators = "mixed-operators", "5", Static;
    /// A logical line is one of the statements or declarations.
    Statement = "statement", "7 to 10", Static;
    /// A name is words and naturals, begins with a word, and has no more `@`s than its type has pointers.
    Name = "name", "6.1", Static;
    /// A name is used within the scope of its declaration.
    Declared = "declared", "12", Static;
    /// No variable, type or label hides another.
    Hiding = "hiding", "12", Static;
    /// A rational constant has digits of its base, well-placed commas and no zero denominator.
    Rational = "rational", "6.2.1", Static;
    /// A constant expression is computed without error, and stands wherever one is needed.
    Constant = "constant", "10.3, 17", Static;
    /// A constant converts to an integer type or subfield only if that holds it exactly.
    ConstantRange = "constant-range", "6.2, 10.1.3", Static;
    /// A map is indexed by a string or by a number that is an integer, and an element is written only if it exists.
    MapIndex = "map-index", "6.3.2, 17.4", Static;
    /// A map or an entry is changed only while it is read-write, and a protected entry never.
    ReadOnly = "read-only", "6.3.2, 17.4", Static;
    /// A map that is used as code has the form and the annotations of parser output.
    Code = "code", "10.5, 11", Static;
    /// No call of `com compile error` or `com compile errorf` is executed.
    CompileError = "compile-error", "17.6", Static;
    /// An expression has its target type, or is a reference or constant that converts to it implicitly.
    TargetType = "target-type", "7.1, 18.2", Static;
    /// Compared operands take their type from an explicit conversion or a reference among them.
    ComparisonType = "comparison-type", "5, 10.3.1", Static;
    /// A member, index or dereference suits the pointer that it follows.
    Reference = "reference", "6.3.1", Static;
    /// A location is read and written only as its access qualifier allows.
    Access = "access", "6.1, 6.3.1", Static;
    /// Qualifiers apply to fields and to the targets of pointers, with at most one of each kind.
    Qualifiers = "qualifiers", "6.1, 7", Static;
    /// An undeclared pointer is kept only in a variable of the local stack (L8, L12, L14).
    LifetimeVariable = "lifetime-variable", "13", Static;
    /// An undeclared pointer is stored in a target only if it and the target are local and of one depth (L10).
    LifetimeTarget = "lifetime-target", "13", Static;
    /// No pointer can outlive its target by a way that the lifetime rules overlook and a reading closes.
    LifetimeEscape = "lifetime-escape", "13", Static;
    /// An assignment has one value for each result.
    Arity = "arity", "7.1, 7.2", Static;
    /// `next` names a constant variable of the same block, or of a block around block and loop assignments.
    Next = "next", "7, 12", Static;
    /// An allocation call sets a pointer variable with an allocator that suits its type.
    Allocation = "allocation", "7, 18.6", Static;
    /// A deferred declaration has one companion, declared identically.
    Companion = "companion", "7.4, 10.3", Static;
    /// Deferred variables, out-of-line functions, function types and function constants are top-level.
    TopLevel = "top-level", "7.4, 10.6", Static;
    /// A jump leaves an enclosing block or loop, or enters one of its later exit subblocks.
    Jump = "jump", "7.3, 7.5", Static;
    /// Exit subblocks end their block, and the exception subblock is the last.
    ExitOrder = "exit-order", "7.3", Static;
    /// An exit subblock uses no declaration that some path to it skips.
    SkippedDeclaration = "skipped-declaration", "7.3", Static;
    /// A loop is controlled by counts and conditions, in one of the listed forms.
    IterationControl = "iteration-control", "7.5", Static;
    /// `else` and `else if` follow an `if` or `else if`.
    Else = "else", "8", Static;
    /// A trace statement has an ID from 0 to 63, a constant string, and references to run-time values.
    TraceForm = "trace-form", "9", Static;
    /// A type is made of fields of complete types, alignments, distinct labels and offsets.
    TypeDeclaration = "type-declaration", "10.1", Static;
    /// A subfield is a number or `bool` that lies within the number field before it.
    Subfield = "subfield", "10.1.3", Static;
    /// A prototype has distinct names, trailing defaults, and a required argument next to its first term.
    Prototype = "prototype", "10.3, 10.6", Static;
    /// A call matches a declaration in its terms, arguments and result types.
    Match = "match", "10.3.1", Static;
    /// Of the declarations that match a call, one outranks all others.
    Ambiguous = "ambiguous", "10.3.1", Static;
    /// The expansion of inline functions comes to an end.
    InlineDepth = "inline-depth", "10.3", Static;
    /// A value of a function type is called with `call`, as the whole right side of a statement.
    CallExpression = "call-expression", "10.6.1", Static;
    /// A foreign function's arguments and results are of built-in types that suit it.
    ForeignSignature = "foreign-signature", "10.6", Static;
    /// A wildcard gets its value from the prototype of an inline function, and is used only there and in its body.
    Wildcard = "wildcard", "6.1, 10.3", Static;
    /// A constant, macro or inclusion function has `const` results, and compiles no run-time code.
    SpecialFunction = "special-function", "10.3, 17.6", Static;
    /// An inclusion's arguments and results are `const` variables, and only it reads its statement and subblock.
    Inclusion = "inclusion", "10.3.1, 10.5, 17.6", Static;
    /// A type's expansions form a tree within one module, unless all end with `*EXTERNAL*`.
    TypeExpansion = "type-expansion", "10.1.1", Static;
    /// A conversion involves a type of the program's own, gives the type that it names, and makes no cycle.
    Conversion = "conversion", "10.1.5, 10.2.1, 10.3", Static;
    /// A pointer type has a name of one word, and a data type of its own.
    PointerType = "pointer-type", "10.2", Static;
    /// A name or offset has a point function, or at most one load and one store, of which a use finds its own.
    ReferenceFunction = "reference-function", "10.4", Static;
    /// An abbreviation stands for a declared name, and is a name of the same kind.
    Abbreviation = "abbreviation", "6.1", Static;
    /// Modules and bodies have distinct names and abbreviations, name files that exist, and wait in no cycle.
    Module = "module", "10.7, 10.7.1", Static;
    /// An external name is declared, and renewed by `next`, only at the top level of its module's own file.
    External = "external", "12", Static;

    /// A program runs its top-level statements in order.
    Initialise = "initialise", "10.7.1", Dynamic;
    /// An assignment computes its values from left to right, and then stores them.
    Assign = "assign", "7.1", Dynamic;
    /// A block's variables start as zero, or as the previous value under `next`.
    Block = "block", "7.3", Dynamic;
    /// `go to`, `break` and `continue` leave blocks, or enter an exit subblock.
    Exit = "exit", "7.3, 7.5", Dynamic;
    /// A loop repeats its block until a count runs out or a condition stops it.
    Loop = "loop", "7.5", Dynamic;
    /// A conditional runs the first branch whose condition holds.
    Conditional = "conditional", "8", Dynamic;
    /// A selector evaluates its conditions in order, and only the chosen operand.
    Select = "select", "15", Dynamic;
    /// A throw records its ID, if it has one, and enters the nearest exception subblock.
    Throw = "throw", "7.3, 18.7", Dynamic;
    /// A trace statement writes a record if its bit of the trace mask is on.
    Trace = "trace", "9, 18.7", Dynamic;
    /// A member lies at its declared offset, with array elements in row-major order.
    Member = "member", "10.1.2, 10.1.4", Dynamic;
    /// An index lies within the bounds of its vector or dimension.
    Bounds = "bounds", "2, 6.3.1", Dynamic;
    /// A pointer reads and writes live memory, and a null one raises the inaccessible exception.
    Memory = "memory", "6.3.1, 18.6", Dynamic;
    /// A subfield or packed field is extended when read, and truncated when written.
    Bits = "bits", "10.1.3", Dynamic;
    /// `allocate` gives zeroed memory, in the current frame or for ever.
    Allocate = "allocate", "7, 18.6", Dynamic;
    /// Local memory ends with its call, or four iterations on. To use it then shows a hole in the lifetime rules.
    Dangling = "dangling", "7, 13, 14.4", Dynamic;
    /// A string is a vector of UTF-8, UTF-16 or UTF-32 units.
    Text = "text", "6.2", Dynamic;
    /// A pointer conversion keeps the address.
    PointerConversion = "pointer-conversion", "18.2.2, 18.3.2", Dynamic;
    /// Two pointers or function values are equal if they designate the same thing.
    Identity = "identity", "10.6.1, 13", Dynamic;
    /// An out-of-line call runs its function's body in a new frame, and fails if there is no body.
    Call = "call", "10.6", Dynamic;
    /// A foreign function does what the C library says.
    Foreign = "foreign", "10.6", Dynamic;
    /// Integer addition, subtraction and multiplication keep the low bits.
    Arithmetic = "arithmetic", "18.5", Dynamic;
    /// The carrying operators take carries in, and give the carry, overflow, high word or remainder.
    Carry = "carry", "18.5", Dynamic;
    /// Integer division truncates, and raises the divide exception if there is no quotient.
    Divide = "divide", "18.5", Dynamic;
    /// Bitwise operators work on two's complement.
    Bitwise = "bitwise", "18.5", Dynamic;
    /// A shift count is at least zero and below the width.
    Shift = "shift", "18.5", Dynamic;
    /// Comparisons order numbers. One with a NaN has no defined result.
    Compare = "compare", "18.4, 18.5", Dynamic;
    /// Floating-point arithmetic is that of IEEE 754, rounded to nearest.
    Float = "float", "18.4", Dynamic;
    /// Floating-point operations turn on the flags for what went wrong.
    Flags = "flags", "18.4", Dynamic;
    /// `floor`, `ceiling`, `truncate` and `round` give a whole number, or the indefinite integer.
    Round = "round", "18.3.1, 18.4", Dynamic;
    /// A numeric conversion keeps the value, rounds it to a float, or keeps its low bits.
    Convert = "convert", "18.2.1, 18.3.1", Dynamic;
}
