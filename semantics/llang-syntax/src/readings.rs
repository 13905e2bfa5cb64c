//! The gaps in the specification.

bigstep_kernel::readings! {
    /// What is a carriage return with no line feed beside it?
    CarriageReturn = "llang/carriage-return", "3" {
        /// A line break.
        LineBreak = "line-break",
        /// A space.
        Space = "space",
    }
    /// How wide are `int`, `uns` and `flt`?
    WordSize = "llang/word-size", "2" {
        /// 64 bits.
        Bits64 = "64",
        /// 32 bits. An address still takes 64.
        Bits32 = "32",
    }
    /// If one type's name begins another's, which does a declaration start with?
    TypeName = "llang/type-name", "6.1" {
        /// The longer.
        Longest = "longest",
        /// The shorter.
        Shortest = "shortest",
    }
    /// Inside a block, what is `v` once `next v` has been assigned?
    NextValue = "llang/next-value", "2, 7" {
        /// Still its value from before the block or iteration.
        Old = "old",
        /// The value just assigned.
        New = "new",
    }
    /// May a variable be read while it is being initialised?
    InitRead = "llang/init-read", "7, 13" {
        /// Yes, as several examples do.
        Accept = "accept",
        /// No, `*INIT*` is write-only.
        Reject = "reject",
    }
    /// Is `@= allocate` implied for an `ap` or `dp` variable at the head of a block?
    ImpliedAllocate = "llang/implied-allocate", "7, 10.1.2" {
        /// Yes, as in the examples.
        Blocks = "blocks",
        /// No, only in an isolated declaration: the block sets the pointer itself.
        Isolated = "isolated",
    }
    /// Which spellings of a loop are there?
    LoopForms = "llang/loop-forms", "5, 7.5" {
        /// Those of the grammar, and those that start with `loop`, `while`, `until`, `exactly` or `at most`.
        Both = "both",
        /// Only those of the grammar, which start with `do` or `repeat`.
        Grammar = "grammar",
    }
    /// When is the count of a loop evaluated?
    LoopCount = "llang/loop-count", "7.5" {
        /// Once, before the first iteration.
        Once = "once",
        /// Before every iteration, like a condition.
        Each = "each",
    }
    /// Is `x` evaluated in `x AND FALSE`?
    AndFalse = "llang/and-false", "5, 15" {
        /// No, the whole is the constant `FALSE`.
        Folded = "folded",
        /// Yes, it is the condition of a selector.
        Evaluated = "evaluated",
    }
    /// May a function's argument or result have the name of a variable that is in scope?
    ParameterHiding = "llang/parameter-hiding", "12, 13" {
        /// Yes, as in the examples.
        Accept = "accept",
        /// No, nothing hides a variable.
        Reject = "reject",
    }
    /// May a prototype have an empty argument list?
    EmptyArguments = "llang/empty-arguments", "6.4, 10.3" {
        /// Yes, as a call may.
        Accept = "accept",
        /// No.
        Reject = "reject",
    }
    /// Does a subfield made of whole bytes, as wide as its type, have an `ap` pointer?
    ByteSubfield = "llang/byte-subfield", "2, 6.3.1" {
        /// Yes, as well as an `fp` pointer.
        Aligned = "aligned",
        /// No, only an `fp` pointer.
        Field = "field",
    }
    /// Do `==` and `!=` compare pointers?
    PointerEquality = "llang/pointer-equality", "13, 18.6" {
        /// Yes, as in the examples.
        Accept = "accept",
        /// No, there is no such built-in function.
        Reject = "reject",
    }
    /// Do `int8`, `uns8`, `uns16` and `uns128` have `*` and `/`?
    MultiplyTypes = "llang/multiply-types", "18.5" {
        /// Yes, like every integer type.
        All = "all",
        /// No, the lists leave them out.
        Listed = "listed",
    }
    /// What does signed integer overflow give?
    Overflow = "llang/overflow", "2, 18.5" {
        /// The low bits.
        Wrap = "wrap",
        /// Undefined behaviour.
        Undefined = "undefined",
    }
    /// What does an index out of bounds do?
    BoundsFault = "llang/bounds-fault", "10.4.1, 18.7" {
        /// It raises the inaccessible exception.
        Exception = "exception",
        /// It ends the program in an error that cannot be caught.
        Trap = "trap",
    }
    /// Which flags does a float result set if it is too large or too small?
    RangeFlags = "llang/range-flags", "18.4" {
        /// Only overflow, or only underflow if it becomes zero, as the table says.
        Table = "table",
        /// Inexact as well, and underflow for any inexact subnormal, as IEEE 754 says.
        Ieee = "ieee",
    }
    /// Does rounding a fraction to a whole number set the inexact flag?
    RoundingFlag = "llang/rounding-flag", "18.3.1, 18.4" {
        /// Yes.
        Set = "set",
        /// No.
        Unchanged = "unchanged",
    }
    /// Where do trace records go?
    TraceOutput = "llang/trace-output", "9" {
        /// To standard output, one line each.
        Stdout = "stdout",
        /// To a file that is not part of the program's result.
        Hidden = "hidden",
    }
    /// What is the trace mask at the start?
    TraceMask = "llang/trace-mask", "18.7" {
        /// Every bit is on.
        On = "on",
        /// Every bit is off.
        Off = "off",
    }
    /// How does an exception that nothing catches end the program?
    Uncaught = "llang/uncaught", "7.3" {
        /// In a run-time error.
        Trap = "trap",
        /// Quietly, with status 0.
        Exit = "exit",
    }
    /// Which foreign functions exist?
    ForeignLibrary = "llang/foreign-library", "10.6" {
        /// `putchar`, `getchar`, `strlen` and `exit`.
        C = "c",
        /// None: a call fails as one without a companion does.
        Absent = "none",
    }
    /// May an out-of-line function's result point to the function's own memory?
    EscapingResult = "llang/escaping-result", "13" {
        /// Yes, rule L8 makes an exception only of arguments.
        Accept = "accept",
        /// No, that memory ends with the call.
        Reject = "reject",
    }
    /// May a variable hold a local pointer that is deeper than the variable?
    EscapingVariable = "llang/escaping-variable", "13" {
        /// Yes, rule L8 does not compare the depths.
        Accept = "accept",
        /// No, the variable outlives the target.
        Reject = "reject",
    }
    /// May the head of a loop allocate local memory for a `next` variable?
    LoopAllocation = "llang/loop-allocation", "7, 13" {
        /// Yes, and it has the depth of the loop statement.
        Accept = "accept",
        /// No, a later iteration reuses it while it may still be reached.
        Reject = "reject",
    }
    /// May the result of an out-of-line call outlive the target of one of its arguments?
    AnywhereResult = "llang/anywhere-result", "13" {
        /// Yes, rule L14 allows an anywhere pointer in any local variable.
        Accept = "accept",
        /// No, the result may be that argument.
        Reject = "reject",
    }
    /// May a record be copied to where the pointers in it could not be stored?
    RecordCopy = "llang/record-copy", "13" {
        /// Yes, the rules are only about pointer values.
        Accept = "accept",
        /// No, it is held to the rules for those pointers.
        Reject = "reject",
    }
    /// May a field that holds a pointer share bits with another kind of pointer, or with a record?
    PointerOverlay = "llang/pointer-overlay", "10.1.1, 13" {
        /// Yes, any fields may.
        Accept = "accept",
        /// No, a pointer could change its lifetime that way.
        Reject = "reject",
    }
    /// What does a variable hold if pointers of two kinds or depths are stored in it?
    MixedAnnotation = "llang/mixed-annotation", "13" {
        /// An anywhere pointer.
        Anywhere = "anywhere",
        /// What the latest store in the text annotated it with.
        Latest = "latest",
    }
    /// What is the format of `flt8`, which is only named?
    Flt8Format = "llang/flt8-format", "16" {
        /// Like those of IEEE 754, with 5 bits of exponent and 2 of fraction.
        E5M2 = "e5m2",
        /// Like those of IEEE 754, with 4 bits of exponent and 3 of fraction.
        E4M3 = "e4m3",
    }
    /// What does the length of a constant string count?
    StringLength = "llang/string-length", "17.3" {
        /// Its characters.
        Characters = "characters",
        /// The bytes of its UTF-8 encoding.
        Bytes = "bytes",
    }
    /// May `sprintf` give a number to an integer conversion such as `%d`?
    FormatInteger = "llang/format-integer", "17.3" {
        /// Yes, if it is whole and fits the C type.
        Convert = "convert",
        /// No, a number is a C `double`.
        Reject = "reject",
    }
    /// What does `match re` give for a subpattern that took no part in the match?
    UnsetGroup = "llang/unset-group", "17.3" {
        /// The empty string.
        Empty = "empty",
        /// `NONE`.
        Missing = "none",
    }
    /// Where does `$` match in a string that ends with a line end?
    PatternEnd = "llang/pattern-end", "17.3" {
        /// Only at the very end, as the text says.
        End = "end",
        /// Also before that line end, as in PCRE.
        LastLine = "last-line",
    }
    /// What does unparsing give for a map that no string parses to?
    LooseUnparse = "llang/loose-unparse", "17.3" {
        /// Its elements, spelt in order.
        Spell = "spell",
        /// A compile error.
        Reject = "reject",
    }
    /// May a new map from a built-in function such as `slice` be changed?
    ResultMap = "llang/result-map", "17.3, 17.4" {
        /// Not until it is made read-write, like a map constant.
        ReadOnly = "read-only",
        /// Yes.
        ReadWrite = "read-write",
    }
    /// In which order does `labels` list a map's labels?
    LabelOrder = "llang/label-order", "17.4" {
        /// As they were created.
        Created = "created",
        /// As strings compare.
        Sorted = "sorted",
    }
    /// What does `copy` do with a map that it meets twice?
    CopySharing = "llang/copy-sharing", "17.4" {
        /// It copies it twice, so a map that contains itself cannot be copied.
        Separate = "separate",
        /// It copies it once, and the copy is shared as the original is.
        Shared = "shared",
    }
    /// Does `+` apply to two maps?
    MapSum = "llang/map-sum", "10.5, 17.4" {
        /// Yes, it joins them in a new map, as in the examples.
        Concatenate = "concatenate",
        /// No, there is no such built-in function.
        Reject = "reject",
    }
    /// May a loop set constants?
    ConstLoops = "llang/const-loops", "2, 7.5" {
        /// Yes, it then runs at compile time, as a sequence of copies of its block.
        Unrolled = "unrolled",
        /// No, the number of iterations is found only at run time.
        Reject = "reject",
    }
    /// What if a constant is set by code that only some runs reach?
    ConstAssignment = "llang/const-assignment", "2, 6.3.2" {
        /// It is a compile error.
        Reject = "reject",
        /// It is set once, when that code is compiled.
        Executed = "executed",
    }
    /// What is a `const` result or block variable that nothing sets?
    UnsetConstant = "llang/unset-constant", "7, 10.3" {
        /// The number 0, since variables start as zero.
        Zero = "zero",
        /// `UNDEF`.
        Undef = "undef",
    }
    /// Does the `const` result of an ordinary function convert to a run-time type?
    ConstResult = "llang/const-result", "2, 10.3.1" {
        /// Yes, as the overview says.
        Converts = "converts",
        /// No, a result has exactly its target type.
        Exact = "exact",
    }
    /// Which is called with constants: the program's own function, or a built-in constant function of that name?
    ConstantFirst = "llang/constant-first", "10.3.1, 17" {
        /// The program's.
        Program = "program",
        /// The built-in one, since constant functions are searched for first.
        Builtin = "builtin",
    }
    /// Once an argument has given a wildcard its value, may a later argument convert to it?
    WildcardArguments = "llang/wildcard-arguments", "10.3.1" {
        /// No, each argument gives it a value, and all must agree.
        Agree = "agree",
        /// Yes, the first value stands.
        First = "first",
    }
    /// Which wildcards lower a declaration's rank?
    WildcardRank = "llang/wildcard-rank", "2, 10.3.1" {
        /// All of them, as in the overview.
        All = "all",
        /// Only those that begin with `T$`.
        Types = "types",
    }
    /// May a function use the fields of a wildcard's type, if that is declared after the function?
    WildcardFields = "llang/wildcard-fields", "10.1.2, 12" {
        /// Yes, those that its caller sees.
        Accept = "accept",
        /// No, the function is outside the fields' scope.
        Reject = "reject",
    }
    /// What if two shortest chains of implicit conversions lead to a type?
    ConversionTie = "llang/conversion-tie", "10.1.5, 10.3.1" {
        /// The conversion is ambiguous.
        Reject = "reject",
        /// One is taken: that whose last function was declared first.
        First = "first",
    }
    /// Does a load or store function apply to a base whose dereference flag is set, as in `p.name`?
    LoadBase = "llang/load-base", "6.3.1, 10.4.1" {
        /// Yes, as it does in `@p.name`.
        Accept = "accept",
        /// No, that is a compile error.
        Reject = "reject",
    }
    /// Is `..point` called by itself for a built-in pointer type?
    BuiltinPoint = "llang/builtin-point", "6.3.1, 10.4.1" {
        /// Yes, if nothing else applies, as in the example.
        Accept = "accept",
        /// No.
        Reject = "reject",
    }
    /// Is a `*LABEL*` a member?
    LabelMember = "llang/label-member", "10.1.1, 10.4.1" {
        /// Yes, an `int` that is its offset in bits, as in the examples.
        Accept = "accept",
        /// No.
        Reject = "reject",
    }
    /// May one text hold several modules and bodies?
    ModuleFiles = "llang/module-files", "10.7" {
        /// Yes, each `module` or `body` line at the top level begins a new file.
        Several = "several",
        /// No, such a line is the first of its file.
        One = "one",
    }
    /// Which is initialised first, of two files that need not wait for each other?
    InitialisationOrder = "llang/initialisation-order", "10.7.1" {
        /// The one that is given first.
        Text = "text",
        /// The one that is given last.
        Reverse = "reverse",
    }
    /// What if a call without a module abbreviation matches both an internal and an external function?
    ModuleRank = "llang/module-rank", "10.3.1, 12" {
        /// The internal one outranks the other.
        Internal = "rank",
        /// The call is ambiguous, as in the example.
        Ambiguous = "ambiguous",
    }
    /// Must the module "compiler" be imported?
    CompilerImport = "llang/compiler-import", "10.7, 17" {
        /// No, it is there as `com`, as in the examples.
        Implied = "implied",
        /// Yes, only the import of "standard" is implied.
        Explicit = "explicit",
    }
}
