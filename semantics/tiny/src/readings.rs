//! The gaps in Tiny's specification.

bigstep_kernel::readings! {
    /// May a statement's `end` stand without a semicolon? The grammar has one and the examples do not.
    BareEnd = "tiny/bare-end", "Syntax" {
        /// It may.
        Accept = "accept",
        /// It may not.
        Reject = "reject",
    }
    /// May a semicolon follow a statement's `end`?
    EndSemicolon = "tiny/end-semicolon", "Syntax" {
        /// It may, as in the grammar.
        Accept = "accept",
        /// It may not, as in the compiler.
        Reject = "reject",
    }
    /// Is `=` a spelling of equality?
    SingleEquals = "tiny/single-equals", "Syntax" {
        /// It is, as in the compiler.
        Accept = "accept",
        /// It is not, as in the grammar.
        Reject = "reject",
    }
    /// Is `==` a spelling of equality?
    DoubleEquals = "tiny/double-equals", "Syntax" {
        /// It is, as in the grammar.
        Accept = "accept",
        /// It is not, as in the compiler.
        Reject = "reject",
    }
    /// `not`, `and` and `or` share a priority. What is `not a and b`?
    NotScope = "tiny/not-scope", "Syntax" {
        /// `(not a) and b`.
        Narrow = "narrow",
        /// `not (a and b)`.
        Wide = "wide",
    }
    /// May a string hold characters beyond ASCII?
    NonAscii = "tiny/non-ascii", "Semantics" {
        /// Yes, as their UTF-8 bytes.
        Utf8 = "utf-8",
        /// No: a character is one byte.
        Reject = "reject",
    }
    /// Are there `bool`, `true` and `false`?
    Booleans = "tiny/booleans", "Manual" {
        /// Yes, and the words are keywords.
        On = "on",
        /// No, and the words are identifiers.
        Off = "off",
    }
    /// Are there arrays?
    Arrays = "tiny/arrays", "Manual" {
        /// Yes.
        On = "on",
        /// No.
        Off = "off",
    }
    /// Are there `type` declarations?
    TypeNames = "tiny/type-names", "Manual" {
        /// Yes, and `type` is a keyword.
        On = "on",
        /// No, and `type` is an identifier.
        Off = "off",
    }
    /// Are there records?
    Records = "tiny/records", "Manual" {
        /// Yes, and `record` is a keyword.
        On = "on",
        /// No, and `record` is an identifier.
        Off = "off",
    }
    /// Can a type and a variable of one name both be visible?
    Namespaces = "tiny/namespaces", "Manual" {
        /// No: one hides the other, or clashes with it.
        Shared = "shared",
        /// Yes.
        Separate = "separate",
    }
    /// When is an error in names or types found? The text speaks of both as of things that execution meets.
    ErrorTime = "tiny/error-time", "Semantics" {
        /// Before the program runs, even in code that never would.
        Static = "static",
        /// When the statement that has it is reached, as a run-time error.
        Dynamic = "dynamic",
    }
    /// What is an integer literal above 2147483647?
    LargeInt = "tiny/large-int", "Expressions" {
        /// An error.
        Reject = "reject",
        /// Its low 32 bits.
        Wrap = "wrap",
        /// Well-typed, but without a value.
        Stuck = "stuck",
    }
    /// What is `-2147483648`?
    SmallestInt = "tiny/smallest-int", "Expressions" {
        /// The negation of a literal that is too large.
        Negation = "negation",
        /// One literal, the smallest int.
        Literal = "literal",
    }
    /// What is a float literal that would round to infinity, in the program or in its input?
    LargeFloat = "tiny/large-float", "Expressions" {
        /// An error.
        Reject = "reject",
        /// The largest float, which is the closest.
        Largest = "largest",
    }
    /// May an int be assigned to a float? The text says no, and that it may change.
    IntToFloat = "tiny/int-to-float", "Semantics" {
        /// No.
        Reject = "reject",
        /// Yes, and it is coerced.
        Coerce = "coerce",
    }
    /// What does a variable, element or field hold before it is set?
    Unset = "tiny/unset", "Expressions" {
        /// Using it is undefined.
        Undefined = "undefined",
        /// Using it is a run-time error.
        Trap = "trap",
        /// Zero, or false.
        Zero = "zero",
    }
    /// What does a scalar hold when a loop runs its declaration again?
    LoopDeclaration = "tiny/loop-declaration", "Semantics" {
        /// It is unset again.
        Fresh = "fresh",
        /// Its last value.
        Kept = "kept",
    }
    /// Is the right operand of `and` and `or` evaluated when the left decides?
    ShortCircuit = "tiny/short-circuit", "Expressions" {
        /// No.
        Skip = "skip",
        /// Yes.
        Evaluate = "evaluate",
    }
    /// What if an int sum, difference, product or negation does not fit?
    Overflow = "tiny/overflow", "Expressions" {
        /// It is undefined.
        Undefined = "undefined",
        /// It wraps.
        Wrap = "wrap",
        /// No rule gives a result.
        Stuck = "stuck",
    }
    /// What is an int divided by zero, or its remainder?
    ZeroDivisor = "tiny/zero-divisor", "Expressions" {
        /// Undefined.
        Undefined = "undefined",
        /// A run-time error.
        Trap = "trap",
        /// No rule gives a result.
        Stuck = "stuck",
    }
    /// What is the smallest int divided by -1?
    SmallestQuotient = "tiny/smallest-quotient", "Expressions" {
        /// Undefined.
        Undefined = "undefined",
        /// The smallest int.
        Wrap = "wrap",
        /// No rule gives a result.
        Stuck = "stuck",
    }
    /// What is the smallest int `%` -1?
    SmallestRemainder = "tiny/smallest-remainder", "Expressions" {
        /// Undefined, as in C.
        Undefined = "undefined",
        /// Zero.
        Zero = "zero",
    }
    /// What if a float result is infinite or NaN?
    NonFinite = "tiny/non-finite", "Semantics" {
        /// It is undefined.
        Undefined = "undefined",
        /// It is a value, as in IEEE 754. Infinity is written `inf`; writing a NaN is undefined.
        Ieee = "ieee",
        /// No rule gives a result.
        Stuck = "stuck",
    }
    /// When is the upper bound of `for` evaluated?
    ForBound = "tiny/for-bound", "Semantics" {
        /// Before each turn, as in the equivalent `while`.
        EachTurn = "each-turn",
        /// Once, just after the counter is set.
        Once = "once",
    }
    /// What happens after a turn of `for` that leaves the largest int in the counter?
    CounterOverflow = "tiny/counter-overflow", "Semantics" {
        /// One is added, which overflows.
        Add = "add",
        /// The loop ends.
        Stop = "stop",
    }
    /// May the counter or the upper bound of `for` be a float?
    FloatCounter = "tiny/float-counter", "Semantics" {
        /// Yes, as in the equivalent `while`.
        Accept = "accept",
        /// No.
        Reject = "reject",
    }
    /// If the body of `for` declares the counter's name again, which variable is stepped?
    HiddenCounter = "tiny/hidden-counter", "Semantics" {
        /// The counter: the body's scope has ended.
        Outer = "outer",
        /// The body's, as in the equivalent `while`.
        Inner = "inner",
    }
    /// What if `read` meets bad text, a number out of range or the end of the input?
    BadInput = "tiny/bad-input", "Semantics" {
        /// It is a run-time error.
        Trap = "trap",
        /// It is undefined.
        Undefined = "undefined",
    }
    /// May a number in the input have a sign? A literal has none.
    ReadSign = "tiny/read-sign", "Semantics" {
        /// Yes.
        Accept = "accept",
        /// No, that is bad text.
        Bad = "bad",
    }
    /// May a float in the input lack a point? A literal has one.
    ReadWhole = "tiny/read-whole", "Semantics" {
        /// Yes.
        Accept = "accept",
        /// No, that is bad text.
        Bad = "bad",
    }
    /// Where does a number in the input end?
    ReadEnd = "tiny/read-end", "Semantics" {
        /// At white space or the end of the input, so `12,` is bad text.
        Space = "space",
        /// At the first character that cannot continue it.
        Anywhere = "anywhere",
    }
    /// What does `write` put after the value?
    WriteEnd = "tiny/write-end", "Semantics" {
        /// A line feed.
        Newline = "newline",
        /// Nothing.
        Nothing = "nothing",
    }
    /// How many decimals does `write` give a float?
    WriteFloat = "tiny/write-float", "Semantics" {
        /// Six, as C's `%f` does.
        Six = "six",
        /// As many as its exact value has, and at least one.
        Exact = "exact",
    }
    /// How is negative zero written?
    NegativeZero = "tiny/negative-zero", "Semantics" {
        /// With a minus sign.
        Signed = "signed",
        /// As zero.
        Unsigned = "unsigned",
    }
    /// How is a string written?
    WriteString = "tiny/write-string", "Semantics" {
        /// Without quotes.
        Bare = "bare",
        /// In quotes, as its literal is.
        Quoted = "quoted",
    }
    /// How is a boolean written? The specification gives it no literal.
    WriteBool = "tiny/write-bool", "Semantics" {
        /// It cannot be.
        Reject = "reject",
        /// As `true` or `false`.
        Word = "word",
        /// As `1` or `0`.
        Digit = "digit",
        /// It is well-typed, but no rule gives its text.
        Stuck = "stuck",
    }
    /// May an array have no elements?
    EmptyArray = "tiny/empty-array", "Manual" {
        /// Yes.
        Allow = "allow",
        /// That is undefined.
        Undefined = "undefined",
    }
    /// What is an array of negative length?
    NegativeLength = "tiny/negative-length", "Manual" {
        /// Undefined.
        Undefined = "undefined",
        /// Empty.
        Empty = "empty",
    }
    /// What if an index is out of bounds?
    IndexRange = "tiny/index-range", "Manual" {
        /// It is undefined.
        Undefined = "undefined",
        /// It is a run-time error.
        Trap = "trap",
    }
    /// Which arrays can be assigned to each other?
    ArrayIdentity = "tiny/array-identity", "Manual" {
        /// Any two with the same type of element. Elements are copied by position.
        Structural = "structural",
        /// Only two whose type was written once, through a type name or in one declaration.
        Nominal = "nominal",
    }
    /// What if the arrays in an assignment differ in length?
    LengthMismatch = "tiny/length-mismatch", "Manual" {
        /// It is undefined.
        Undefined = "undefined",
        /// It is a run-time error.
        Trap = "trap",
    }
    /// May an array or record be copied while a part of it is unset?
    CopyUnset = "tiny/copy-unset", "Manual" {
        /// Yes, and that part of the copy is unset.
        Allow = "allow",
        /// That is undefined.
        Undefined = "undefined",
    }
    /// When are the bounds in a `type` declaration evaluated, if they mention variables?
    TypeBounds = "tiny/type-bounds", "Manual" {
        /// At that declaration.
        AtType = "at-type",
        /// At each declaration of a variable that uses the type.
        AtVariable = "at-variable",
    }
}
