//! The gaps in Gamma's specification.

pub(crate) use crate::leniency::require;

bigstep_kernel::readings! {
    /// The tokens include no comment. Can a program have one?
    Comments = "gamma/comments", "1.1.2" {
        /// No.
        Absent = "absent",
        /// Yes, from `//` to the end of the line.
        Line = "line",
    }
    /// Every decimal number begins with a nonzero digit. Is `0` a number?
    Zero = "gamma/zero", "1.1.2" {
        /// Yes.
        Number = "number",
        /// No: zero is written `0x0`.
        Rejected = "rejected",
    }
    /// The pattern for numbers leaves out `0.5`, `1.0`, `1e0` and `12e3`. Are they numbers?
    Numerals = "gamma/numerals", "1.1.2" {
        /// Yes.
        Usual = "usual",
        /// No.
        Strict = "strict",
    }
    /// What is a backslash in a string, if neither a quote nor a backslash follows it?
    Backslash = "gamma/backslash", "1.1.2" {
        /// An ordinary character.
        Character = "character",
        /// An error.
        Rejected = "rejected",
    }
    /// Tokens are written in the alphabet. May a string hold another character, such as `$`?
    StringAlphabet = "gamma/string-alphabet", "1.1.2" {
        /// Yes.
        Any = "any",
        /// No.
        Alphabet = "alphabet",
    }
    /// A label is one token. Do `p ? a: b` and `x::z4` hold labels?
    LabelToken = "gamma/label-token", "1.1.2" {
        /// No: a name and a colon are a label only where a statement begins, even with a space between.
        Contextual = "contextual",
        /// Yes: a name that touches a colon is always a label, and nothing else is.
        Longest = "longest",
    }
    /// Nothing separates statements. Does a line that begins with `@`, `(` or `-` continue the one before?
    StatementEnd = "gamma/statement-end", "A" {
        /// Not outside brackets.
        Line = "line",
        /// Yes: an expression is as long as it can be.
        Greedy = "greedy",
    }
    /// Is `a * b / c` meant to divide first?
    Precedence = "gamma/precedence", "2.2.4.1" {
        /// Yes: `/` and `%` bind tightest, then shifts, then `*`.
        Grammar = "grammar",
        /// No: shifts bind tightest, then `*`, `/` and `%` from the left.
        Usual = "usual",
    }
    /// The grammar lacks `e :: T`. How tightly does it bind?
    ConversionPrecedence = "gamma/conversion-precedence", "3.3.4.1.2" {
        /// Tighter than every binary operator, and looser than prefix operators.
        Tight = "tight",
        /// Looser than every binary operator, as the formula for `a + e` needs.
        Loose = "loose",
    }
    /// The grammar and the list of Boolean operations disagree. What does `!a == b` negate?
    NotPrecedence = "gamma/not-precedence", "2.2.4.3" {
        /// `a`, as in the grammar.
        Operand = "operand",
        /// The comparison, as in the list.
        Comparison = "comparison",
    }
    /// How does `a ? b : c ? d : e` group?
    TernaryChain = "gamma/ternary-chain", "A" {
        /// To the right.
        Right = "right",
        /// To the left, like the grammar's other repetitions.
        Left = "left",
    }
    /// In `x :: bool ? a : b`, is the `?` or `!` after a type a qualifier?
    TrailingMark = "gamma/trailing-mark", "A" {
        /// Only if no operand follows, or it touches the type and a space, `(` or `[` follows.
        Spacing = "spacing",
        /// Always.
        Qualifier = "qualifier",
    }
    /// May one unit hold both declarations and definitions?
    MixedUnit = "gamma/mixed-unit", "1.2" {
        /// No.
        Rejected = "rejected",
        /// Yes, and its declarations count as a header unit's.
        Allowed = "allowed",
    }
    /// A unit of type names alone fits both kinds. Which is it?
    TypesOnlyUnit = "gamma/types-only-unit", "1.2, A" {
        /// A header unit, so other files see its names.
        Header = "header",
        /// A source unit, so they do not.
        Source = "source",
    }
    /// Nothing includes a header unit. Which files of the module see it?
    Headers = "gamma/headers", "2.1.4.1" {
        /// All of them.
        Module = "module",
        /// Those that come after it.
        Following = "following",
    }
    /// May a source unit define a type name that a header unit has defined?
    TypeHiding = "gamma/type-hiding", "1.2.1.1" {
        /// Yes: in that unit it hides the header's.
        Hides = "hides",
        /// No.
        Rejected = "rejected",
    }
    /// May a name be used above its definition outside any subprogram?
    ForwardReference = "gamma/forward-reference", "2.1.5" {
        /// Yes, except a datum in a type or in another's initial value.
        Allowed = "allowed",
        /// Only if a header unit declares it.
        Rejected = "rejected",
    }
    /// Linkage searches whole scopes. Above a definition that hides a datum, what does their name refer to?
    ScopeStart = "gamma/scope-start", "2.1.5" {
        /// The outer datum: a scope has a datum only from its definition on.
        Definition = "definition",
        /// The inner datum, which does not exist yet, so it is an error.
        Block = "block",
    }
    /// May the initial value of a datum outside any subprogram call a function?
    StaticCalls = "gamma/static-calls", "1.2.2.1" {
        /// Yes: initial values are computed in order, file by file.
        Allowed = "allowed",
        /// No.
        Rejected = "rejected",
    }
    /// Which is the main subprogram?
    Entry = "gamma/entry", "3.1.1.1" {
        /// `main()`, a procedure or a function that returns `z4`.
        Main = "main",
        /// The module's last subprogram with such a signature, whatever its name.
        Last = "last",
    }
    /// The language has no output, so `print` is predeclared. What follows each value?
    Output = "gamma/output", "3" {
        /// A newline.
        Lines = "lines",
        /// A space.
        Spaces = "spaces",
    }
    /// How does `print` write a floating-point number?
    FloatOutput = "gamma/float-output", "3" {
        /// With every digit of its exact value, and no trailing zero.
        Exact = "exact",
        /// Rounded to six decimals.
        Six = "six",
    }
    /// Which are the widest fixed-point types, `nmax` and `zmax`?
    Widest = "gamma/widest", "2.2.4.1" {
        /// `n16` and `z16`.
        Sixteen = "sixteen",
        /// `n8` and `z8`.
        Eight = "eight",
    }
    /// Which type is `byte`?
    Byte = "gamma/byte", "2.2.4.1" {
        /// `n1`.
        Natural = "n1",
        /// `z1`.
        Relative = "z1",
    }
    /// How are `n16` and `z16` aligned, and with them every pointer and signature?
    Alignment = "gamma/alignment", "2.2.3.2.3" {
        /// To 8 cells.
        Eight = "eight",
        /// To 16 cells, so that a pointer takes 16.
        Sixteen = "sixteen",
    }
    /// What is the size of an enumeration other than `bool`?
    EnumerationSize = "gamma/enumeration-size", "2.2.3.1.1" {
        /// The smallest of 1, 2 and 4 that holds it.
        Smallest = "smallest",
        /// 4.
        Four = "four",
    }
    /// Are two enumerations or aggregates that are written alike one type?
    TypeEquivalence = "gamma/type-equivalence", "2.2.1" {
        /// Yes, unless they refer to themselves.
        Structural = "structural",
        /// No.
        Nominal = "nominal",
    }
    /// Which of the qualifiers `!` and `?` means constant, and which result?
    Marks = "gamma/marks", "2.2.1.1" {
        /// `!` is constant.
        BangConstant = "bang-constant",
        /// `?` is constant.
        QueryConstant = "query-constant",
    }
    /// What does it mean that a type is qualified as a result?
    ResultMeaning = "gamma/result", "2.2.1.1" {
        /// It can be written and not read.
        WriteOnly = "write-only",
        /// Only that it is meant to be written.
        Readable = "readable",
    }
    /// A type derived from a qualified type is qualified. Is a pointer to a constant itself a constant?
    DerivedQualifier = "gamma/derived-qualifier", "2.2.1" {
        /// No: only arrays inherit a qualifier.
        Arrays = "arrays",
        /// Yes: it cannot be assigned to, and a pointer to a result cannot be assigned from.
        Pointers = "pointers",
    }
    /// After `data x = k` with a constant `k`, is `x` a constant?
    InferredQualifier = "gamma/inferred-qualifier", "1.2.2.1" {
        /// No: only a conversion or a declaration qualifies a datum.
        Dropped = "dropped",
        /// Yes.
        Kept = "kept",
    }
    /// The text never defines "compatible". Which number types are?
    Compatibility = "gamma/compatibility", "2.1.5" {
        /// Each only with itself.
        Identical = "identical",
        /// Also a type with one of the same kind, fixed or floating, that has all its values.
        Widening = "widening",
    }
    /// May an array have no elements?
    EmptyArray = "gamma/empty-array", "2.2.3.2.1" {
        /// Yes.
        Allowed = "allowed",
        /// No.
        Rejected = "rejected",
    }
    /// What does a static array give where a dynamic one is required?
    DynamicArray = "gamma/dynamic-array", "2.2.3.2.1" {
        /// Its own elements, shared.
        Shared = "shared",
        /// A copy with dynamic extent.
        Copied = "copied",
    }
    /// A dynamic array is incomplete. Can a pointer to one be dereferenced?
    IncompleteDereference = "gamma/incomplete-dereference", "2.2.3.2.3" {
        /// Yes: the pointer knows the length.
        Allowed = "allowed",
        /// No.
        Rejected = "rejected",
    }
    /// Must an index have the type `nmax`?
    IndexType = "gamma/index-type", "2.2.3.2.1" {
        /// No: any fixed-point type will do.
        Any = "any",
        /// Yes.
        Nmax = "nmax",
    }
    /// An array plus an index has two types. Which is it where both would do?
    ArraySum = "gamma/array-sum", "2.2.3.2.1" {
        /// A pointer to the element.
        Pointer = "pointer",
        /// The dynamic array that starts at the element.
        Tail = "tail",
    }
    /// Can arrays of different element types be compared?
    MixedArrays = "gamma/mixed-arrays", "3.3.4.5.1" {
        /// Yes, and they are unequal.
        Unequal = "unequal",
        /// No: the operands of a comparison have one type.
        Rejected = "rejected",
    }
    /// One section compares any two enumerated values, and one only those of one type. May a `z4` be compared with `#a`?
    MixedComparison = "gamma/mixed-comparison", "2.2.4.3, 3.3.4.5" {
        /// No: the operands are of compatible types.
        Rejected = "rejected",
        /// Yes: any two fixed-point numbers are compared by their values.
        Value = "value",
    }
    /// What is the value of a string?
    Strings = "gamma/strings", "3.3.1" {
        /// A static array of `byte`, in UTF-8.
        Bytes = "bytes",
        /// The same with a zero at the end.
        Terminated = "terminated",
        /// A static array of `n4`, one for each character.
        Characters = "characters",
    }
    /// Which member of a union does `{e}` set?
    UnionLiteral = "gamma/union-literal", "3.3.1" {
        /// The first of those whose type suits `e` best.
        Fitting = "fitting",
        /// The first.
        First = "first",
    }
    /// What is read from cells that were written as another type, through a union or a converted pointer?
    Punning = "gamma/punning", "2.2.3.1.2" {
        /// The same bits, lowest cell first, if they are a value of the type.
        LittleEndian = "little-endian",
        /// It is undefined.
        Undefined = "undefined",
        /// There is no rule.
        Stuck = "stuck",
    }
    /// Can a pointer to a signature be called without `@`?
    PointerCall = "gamma/pointer-call", "3.3.2.3" {
        /// Yes.
        Allowed = "allowed",
        /// No.
        Rejected = "rejected",
    }
    /// Equality is listed for all derived types, and described for none of signature type. What is `f == g`?
    SignatureEquality = "gamma/signature-equality", "2.2.4.3" {
        /// Whether both come from one execution of one definition.
        Identity = "identity",
        /// An error.
        Rejected = "rejected",
        /// There is no rule.
        Stuck = "stuck",
    }
    /// What type has a number whose place requires none?
    LiteralType = "gamma/literal-type", "3.3.1" {
        /// `z4`, or `d8` if it has a point or an exponent.
        Z4 = "z4",
        /// `zmax`, or `d8` if it has a point or an exponent.
        Zmax = "zmax",
        /// `nmax`, since no number has a sign, or `d8` if it has a point or an exponent.
        Nmax = "nmax",
    }
    /// Can a number such as `1e3` have a fixed-point type?
    ExponentLiteral = "gamma/exponent-literal", "3.3.1" {
        /// Yes, where its place requires one.
        Either = "either",
        /// No.
        Float = "float",
    }
    /// Does `e :: T` require the type `T` of `e`, so that `(7 / 2) :: d8` is 3.5?
    ConversionOperand = "gamma/conversion-operand", "2.1.5" {
        /// Yes, if `e` can have it.
        Required = "required",
        /// Only of a lone literal, or to settle a tie.
        Free = "free",
    }
    /// What is a value converted to a type that lacks it?
    Narrowing = "gamma/narrowing", "3.3.4.1.2" {
        /// Undefined.
        Undefined = "undefined",
        /// Between fixed-point types, its low bits in two's complement. Otherwise undefined.
        Wrap = "wrap",
        /// There is no rule.
        Stuck = "stuck",
    }
    /// What is a floating-point number with a fraction, converted to a fixed-point type?
    FractionConversion = "gamma/fraction-conversion", "3.3.4.1.2" {
        /// It is rounded towards zero.
        Truncate = "truncate",
        /// It is rounded downwards.
        Floor = "floor",
        /// There is no rule.
        Stuck = "stuck",
    }
    /// Do enumerations convert to and from fixed-point types?
    EnumerationConversion = "gamma/enumeration-conversion", "3.3.4.1.2" {
        /// Yes, by position from 0, except that `false` is 0 and `true` is 1.
        Position = "position",
        /// No.
        Rejected = "rejected",
    }
    /// The text converts addresses to `nmax` and back. May a program, and so write `0 :: @T`?
    AddressConversion = "gamma/address-conversion", "3.3.4.1.2" {
        /// Yes, and between pointer types.
        Allowed = "allowed",
        /// No.
        Rejected = "rejected",
    }
    /// What if several candidates in one scope suit an identifier's place?
    Ambiguous = "gamma/ambiguous", "2.1.5" {
        /// It is an error.
        Rejected = "rejected",
        /// The one defined last is taken.
        Latest = "latest",
    }
    /// May a CASE guard or an array length name a constant datum?
    ConstantData = "gamma/constant-data", "2.3.1.3.1" {
        /// Yes, if its initial value is a constant.
        Allowed = "allowed",
        /// No.
        Rejected = "rejected",
    }
    /// The initializations of a FOR have no syntax. What does `i = 0` do there, without `data`?
    ForInitializations = "gamma/for-initializations", "2.3.1.3.2" {
        /// It defines `i`.
        Define = "define",
        /// It assigns to `i`.
        Assign = "assign",
    }
    /// Labels have block scope, yet JUMP looks in the whole subprogram. Can it enter a block?
    LabelScope = "gamma/label-scope", "2.3.1.1" {
        /// No.
        Block = "block",
        /// Yes, if only one label of the subprogram has the name.
        Subprogram = "subprogram",
    }
    /// Where does `jump ()` go in a DO or a FOR?
    EmptyJump = "gamma/empty-jump", "3.2.2.2.1" {
        /// To the start of the statement, so a FOR initializes again.
        Restart = "restart",
        /// To the end of the body.
        Continue = "continue",
    }
    /// What if EXIT names a conditional that contains it?
    ExitConditional = "gamma/exit-conditional", "2.3.1.2.2" {
        /// It is an error.
        Rejected = "rejected",
        /// It leaves the conditional.
        Leaves = "leaves",
    }
    /// The text has procedure calls as statements, and the grammar subprogram calls. May a result be dropped?
    DiscardedResult = "gamma/discarded-result", "1.2.2.2.1" {
        /// No.
        Rejected = "rejected",
        /// Yes.
        Allowed = "allowed",
    }
    /// Does IF go on to the next guard after a branch has run?
    If = "gamma/if", "3.2.2.3.1" {
        /// No.
        First = "first",
        /// Yes, and `else` runs if no guard was true.
        Every = "every",
    }
    /// What does a CASE without `else` do if no guard equals its argument?
    UnmatchedCase = "gamma/unmatched-case", "3.2.2.3.1" {
        /// Nothing.
        Skip = "skip",
        /// It is undefined.
        Undefined = "undefined",
        /// There is no rule.
        Stuck = "stuck",
    }
    /// Does the guard of a DO see the data scoped to its block?
    DoGuard = "gamma/do-guard", "2.3.1.3" {
        /// Yes.
        Inside = "inside",
        /// No.
        Outside = "outside",
    }
    /// A datum defined in a WHILE may not be referred to after it. Does that hold for DO and FOR?
    LoopDefinition = "gamma/loop-definition", "3.2.1" {
        /// No.
        While = "while",
        /// Yes.
        Every = "every",
    }
    /// Does a missing `else` count as a branch that lacks a definition?
    ImplicitBranch = "gamma/implicit-branch", "3.2.1" {
        /// No: the datum exists afterwards if its branch ran.
        Ignored = "ignored",
        /// Yes.
        Counted = "counted",
    }
    /// What if a function reaches its end?
    MissingReturn = "gamma/missing-return", "3.3.3" {
        /// It is undefined.
        Undefined = "undefined",
        /// A function of an enumerated or number type gives what converts to 0.
        Zero = "zero",
        /// There is no rule.
        Stuck = "stuck",
    }
    /// No diagnostic is required for a RETURN that lacks or wrongly has an argument. Is there one?
    ReturnDiagnostic = "gamma/return-diagnostic", "2.3.1.2.3" {
        /// Yes: the module is rejected.
        Given = "given",
        /// No: executing that RETURN is undefined.
        None = "none",
    }
    /// Which addresses may a function not return?
    ReturnedAddress = "gamma/returned-address", "3.2.2.2.3" {
        /// Those of its own data.
        Own = "own",
        /// Also that of any datum of a pointer, enumerated or number type.
        Scalar = "scalar",
    }
    /// In which order are the left sides of `a = b = e` evaluated and written?
    ChainOrder = "gamma/chain-order", "3.2.2.1.1" {
        /// From the right.
        RightToLeft = "right-to-left",
        /// From the left.
        LeftToRight = "left-to-right",
    }
    /// A reference stands for its allocation. In `a[f()] = x`, is `x` read before or after `f` runs?
    AssignmentRead = "gamma/assignment-read", "3.2.2.1.1, 3.3.2" {
        /// Before: an expression's value is put in a temporary.
        Early = "early",
        /// After: the last step of an assignment copies between allocations.
        Late = "late",
    }
    /// In which order are operands, arguments and the parts of a literal evaluated?
    OperandOrder = "gamma/operand-order", "3.3" {
        /// From the left.
        LeftToRight = "left-to-right",
        /// From the right.
        RightToLeft = "right-to-left",
    }
    /// A procedure is determined after its arguments are evaluated. When is a function?
    CalleeOrder = "gamma/callee-order", "3.3.3" {
        /// After them too.
        After = "after",
        /// Before them.
        Before = "before",
    }
    /// Results are bounded by `nmax` and `zmax` only. What is one outside its operands' fixed-point type?
    Overflow = "gamma/overflow", "3.3.4.3" {
        /// Undefined.
        Undefined = "undefined",
        /// Its low bits in two's complement, if they are a value of the type.
        Wrap = "wrap",
        /// There is no rule.
        Stuck = "stuck",
    }
    /// The cases of unary minus leave out zero and the largest `zmax`. Can they be negated?
    Negation = "gamma/negation", "3.3.4.3.2" {
        /// Yes.
        Total = "total",
        /// No: it is undefined.
        Partial = "partial",
    }
    /// Relative types have symmetric ranges. What are the bits of a negative number?
    Representation = "gamma/representation", "3.3.4.3.3" {
        /// Two's complement. A result with only the sign bit set is undefined.
        TwosComplement = "twos-complement",
        /// Ones' complement. Negative zero is zero.
        OnesComplement = "ones-complement",
        /// A sign and a magnitude. Negative zero is zero.
        SignMagnitude = "sign-magnitude",
    }
    /// What is the sign of a remainder?
    Remainder = "gamma/remainder", "3.3.4.3.5" {
        /// The dividend's.
        Dividend = "dividend",
        /// It is never negative.
        Natural = "natural",
    }
    /// What is a shift by a negative count whose exact value is a fraction?
    NegativeShift = "gamma/negative-shift", "3.3.4.3.7" {
        /// The quotient by that power of two.
        Divide = "divide",
        /// There is no rule.
        Stuck = "stuck",
    }
    /// Shifting a negative number is left to the translator. How is a fraction rounded?
    ShiftRounding = "gamma/shift-rounding", "3.3.4.3.7" {
        /// Towards zero, like `/`.
        Truncate = "truncate",
        /// Downwards.
        Floor = "floor",
    }
    /// A floating-point quotient is said to be truncated. To what?
    FloatDivision = "gamma/float-division", "3.3.4.4.1" {
        /// It is only rounded to the nearest value of its type.
        Nearest = "nearest",
        /// That value is then cut to a whole number.
        Whole = "whole",
    }
    /// What is a floating-point product that is too small for its type?
    Underflow = "gamma/underflow", "3.3.4.4.2" {
        /// Zero.
        Zero = "zero",
        /// Undefined.
        Undefined = "undefined",
    }
    /// Results are bounded by `dmax` only. What is one too large for its operands' narrower floating-point type?
    FloatOverflow = "gamma/float-overflow", "3.3.4.4" {
        /// Undefined.
        Undefined = "undefined",
        /// There is no rule.
        Stuck = "stuck",
    }
    /// `bool` lists `true` first. Which Boolean precedes the other?
    BooleanOrder = "gamma/boolean-order", "2.2.4.3" {
        /// `true`.
        TrueFirst = "true-first",
        /// `false`.
        FalseFirst = "false-first",
    }
}
