//! The gaps in the specification.

bigstep_kernel::readings! {
    /// Is `a-1` a subtraction?
    SignedLiteral = "lang24/signed-literal", "1" {
        /// Yes: a sign that follows an operand is an operator.
        Subtract = "subtract",
        /// No: the longest match makes it `a` and `-1`, a syntax error.
        LongestMatch = "longest-match",
    }
    /// What is an integer literal that does not fit in 64 bits?
    LiteralRange = "lang24/literal-range", "1, 3.5 EX3" {
        /// An error.
        Reject = "reject",
        /// Its low 64 bits.
        Wrap = "wrap",
        /// Well-typed, but without a value.
        Stuck = "stuck",
    }
    /// May an escape give a code above 127, which ASCII does not have?
    HighEscape = "lang24/high-escape", "1" {
        /// Yes, up to `\FF`.
        Accept = "accept",
        /// No.
        Reject = "reject",
    }
    /// May a comment hold characters outside ASCII, and may a file have a byte-order mark?
    CommentText = "lang24/comment-text", "1" {
        /// Yes.
        Any = "any",
        /// No.
        Ascii = "ascii",
    }
    /// Does a carriage return on its own end a comment?
    CommentEnd = "lang24/comment-end", "1" {
        /// Yes.
        CarriageReturn = "carriage-return",
        /// No, only a line feed does.
        LineFeed = "line-feed",
    }
    /// Does `nil` fit any pointer type?
    NilType = "lang24/nil-type", "3.2 v1" {
        /// Yes.
        AnyPointer = "any-pointer",
        /// No, only `^void`.
        VoidPointer = "void-pointer",
    }
    /// Does a `^void` value other than `nil` fit any pointer type?
    FromVoidPointer = "lang24/from-void-pointer", "3.2" {
        /// Yes.
        Implicit = "implicit",
        /// Only with a cast.
        Cast = "cast",
    }
    /// Does any pointer fit where a `^void` is wanted?
    ToVoidPointer = "lang24/to-void-pointer", "3.2" {
        /// Yes.
        Implicit = "implicit",
        /// Only with a cast.
        Cast = "cast",
    }
    /// Do the names of components matter to the equivalence of types?
    ComponentNames = "lang24/component-names", "3.2" {
        /// No.
        Ignored = "ignored",
        /// Yes.
        Compared = "compared",
    }
    /// May a type be defined in terms of itself?
    RecursiveTypes = "lang24/recursive-types", "3.2 D1" {
        /// Yes, through a pointer.
        ThroughPointers = "through-pointers",
        /// No: the rules derive only finite types.
        Reject = "reject",
    }
    /// When are two structs or unions that lead to a recursive type equivalent?
    RecursiveEquivalence = "lang24/recursive-equivalence", "3.2" {
        /// When they unfold to the same shape.
        Shape = "shape",
        /// Only when they come from one definition.
        Definition = "definition",
    }
    /// May a variable be void if nothing uses it?
    UnusedVoid = "lang24/unused-void", "3.2 D2" {
        /// No.
        Reject = "reject",
        /// Yes: the rule types only uses of a name.
        Accept = "accept",
    }
    /// Is an lvalue in parentheses an lvalue?
    ParenLvalue = "lang24/paren-lvalue", "3.3" {
        /// Yes.
        Lvalue = "lvalue",
        /// No.
        Value = "value",
    }
    /// What is the address of a struct or union in parentheses, as in `(s).x`?
    ParenAddress = "lang24/paren-address", "3.5 A4" {
        /// That of the contents.
        Operand = "operand",
        /// No rule gives it.
        Stuck = "stuck",
    }
    /// What is the address of a cast, which 3.3 makes an lvalue?
    CastAddress = "lang24/cast-address", "3.3, 3.5" {
        /// That of the operand.
        Operand = "operand",
        /// No rule gives it.
        Stuck = "stuck",
    }
    /// What is the value of a string literal?
    Strings = "lang24/strings", "3.5 A1" {
        /// The address of an array of `char` that ends in 0.
        Chars = "chars",
        /// The address of characters one byte apart that end in 0, whatever the size of `char`.
        Packed = "packed",
        /// No rule gives it: a string has only an address.
        Stuck = "stuck",
        /// The address of an array of `char` with nothing after its last character.
        Unterminated = "unterminated",
    }
    /// May a program assign to the characters of a string literal?
    StringWrite = "lang24/string-write", "3.5 ST2" {
        /// No, that is undefined.
        Undefined = "undefined",
        /// Yes, and each literal has characters of its own.
        Allowed = "allowed",
    }
    /// What is the value of `sizeof`?
    SizeofValue = "lang24/sizeof", "3.5" {
        /// The type's size in bytes.
        Size = "size",
        /// No rule gives it.
        Stuck = "stuck",
    }
    /// How large are the scalar types?
    Sizes = "lang24/sizes", "3.5" {
        /// All take 8 bytes.
        Words = "words",
        /// `bool` and `char` take 1 byte; the others take 8, aligned, low byte first.
        Bytes = "bytes",
    }
    /// How large is `void`?
    VoidSize = "lang24/void-size", "3.2 v14" {
        /// 0 bytes.
        Zero = "zero",
        /// 8 bytes.
        Word = "word",
    }
    /// What does an index outside its array mean?
    IndexRange = "lang24/index-range", "3.5 A3" {
        /// The address that A3 gives, usable if it lies in the same variable or allocation.
        Address = "address",
        /// It is undefined.
        Undefined = "undefined",
    }
    /// What does a global variable hold before it is set?
    UnsetGlobal = "lang24/unset-global", "3.5 EX7" {
        /// Zero.
        Zero = "zero",
        /// Reading it is undefined.
        Undefined = "undefined",
    }
    /// What does a local variable hold before it is set?
    UnsetLocal = "lang24/unset-local", "3.5 EX7" {
        /// Reading it is undefined.
        Undefined = "undefined",
        /// Zero.
        Zero = "zero",
    }
    /// What does memory from `new` hold before it is set?
    UnsetHeap = "lang24/unset-heap", "3.5 EX6" {
        /// Reading it is undefined.
        Undefined = "undefined",
        /// Zero.
        Zero = "zero",
    }
    /// What does reading a `char` give when memory holds a number outside 0 to 255?
    CharBits = "lang24/char-bits", "3.5 EX7" {
        /// The whole number.
        Keep = "keep",
        /// Its low 8 bits.
        Truncate = "truncate",
    }
    /// What does reading a `bool` give when memory holds neither 0 nor 1?
    BoolBits = "lang24/bool-bits", "3.5 EX2, ST3" {
        /// It is undefined.
        Undefined = "undefined",
        /// `true`.
        True = "true",
        /// No rule takes such a value.
        Stuck = "stuck",
    }
    /// What happens when `+`, `-` or `*` overflows?
    Overflow = "lang24/overflow", "3.5 EX4, EX5" {
        /// The result wraps.
        Wrap = "wrap",
        /// It is undefined.
        Undefined = "undefined",
    }
    /// How do `/` and `%` round a negative quotient?
    Division = "lang24/division", "3.5 EX5" {
        /// Towards zero.
        Truncate = "truncate",
        /// Downwards.
        Floor = "floor",
    }
    /// What do `/` and `%` give for a divisor of zero?
    DivisionByZero = "lang24/division-by-zero", "3.5 EX5" {
        /// It is undefined.
        Undefined = "undefined",
        /// The quotient is 0 and the remainder is the dividend, as on MMIX.
        Zero = "zero",
        /// No rule gives a result.
        Stuck = "stuck",
    }
    /// What do `/` and `%` give for the smallest `int` and -1?
    DivisionOverflow = "lang24/division-overflow", "3.5 EX5" {
        /// It is undefined.
        Undefined = "undefined",
        /// The quotient wraps and the remainder is 0.
        Wrap = "wrap",
        /// No rule gives a result.
        Stuck = "stuck",
    }
    /// What is a negative number cast to `char`?
    CharCast = "lang24/char-cast", "3.5 EX13" {
        /// Between 0 and 255.
        Modulo = "modulo",
        /// Between -255 and 0: the remainder keeps the sign.
        Remainder = "remainder",
    }
    /// How are the 8 bits of a `char` ordered?
    CharOrder = "lang24/char-order", "3.5" {
        /// As 0 to 255.
        Unsigned = "unsigned",
        /// As -128 to 127.
        Signed = "signed",
    }
    /// What does a function that is not void return when it ends without `return`?
    MissingReturn = "lang24/missing-return", "3.5 EX10, ST10" {
        /// It is undefined, since every such call's value is used.
        Undefined = "undefined",
        /// Zero.
        Zero = "zero",
        /// No rule gives a result.
        Stuck = "stuck",
    }
    /// What is a program's exit status?
    ExitStatus = "lang24/exit-status", "3.4" {
        /// The low 8 bits of what `main` returns or `exit` is given, or 0 if there is no such value.
        Result = "result",
        /// Always 0.
        Zero = "zero",
    }
    /// What is a function without a body that is declared inside another function?
    NestedPrototype = "lang24/nested-prototype", "3.4" {
        /// The library's function of that name.
        Library = "library",
        /// Nothing, as it has no external linkage: no rule gives a call of it a meaning.
        Stuck = "stuck",
    }
    /// Does the library free memory under the name `del`?
    Del = "lang24/del", "3.4" {
        /// Yes.
        Provided = "provided",
        /// No.
        Absent = "absent",
    }
    /// Does the library free memory under the name `delete`?
    Delete = "lang24/delete", "3.4" {
        /// Yes.
        Provided = "provided",
        /// No.
        Absent = "absent",
    }
    /// What does `putchar` write for a code above 127?
    HighOutput = "lang24/high-output", "3.4" {
        /// One byte.
        Byte = "byte",
        /// The two bytes of that code in UTF-8.
        Utf8 = "utf-8",
    }
    /// What does `putchar` write for the code 0?
    NullOutput = "lang24/null-output", "3.4" {
        /// A zero byte.
        Byte = "byte",
        /// Nothing, as when it prints a string of one character.
        Nothing = "nothing",
    }
    /// What does `getchar` give at the end of the input?
    EndOfInput = "lang24/end-of-input", "3.4" {
        /// -1, which compares equal to `'\FF'`.
        MinusOne = "minus-one",
        /// 255.
        Max = "255",
        /// 0.
        Zero = "zero",
        /// It is undefined.
        Undefined = "undefined",
    }
    /// Does `getint` take the character that follows the digits?
    GetintDelimiter = "lang24/getint-delimiter", "3.4" {
        /// Yes.
        Taken = "taken",
        /// No.
        Left = "left",
    }
    /// What does `getint` give when no digit comes next, as at the end of the input?
    GetintFailure = "lang24/getint-failure", "3.4" {
        /// It is undefined.
        Undefined = "undefined",
        /// Zero.
        Zero = "zero",
    }
}

impl VoidSize {
    pub fn bytes(self) -> u64 {
        if self == VoidSize::Word { 8 } else { 0 }
    }
}

impl EndOfInput {
    /// What `getchar` gives, if that is defined.
    pub fn code(self) -> Option<i64> {
        match self {
            EndOfInput::MinusOne => Some(-1),
            EndOfInput::Max => Some(255),
            EndOfInput::Zero => Some(0),
            EndOfInput::Undefined => None,
        }
    }
}
