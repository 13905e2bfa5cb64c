//! The constructs that a LANG'24 program can do without.
//!
//! Only a void `main`, `putchar`, and character literals that are letters, digits or `\n` are none of these.

bigstep_gen::features! {
    /// An integer literal.
    IntLiteral = "int-literal", "EX3", Language;
    /// An integer literal of 9 to 16 bits.
    MediumConstant = "medium-constant", "EX3", Language;
    /// An integer literal of 17 to 31 bits.
    LargeConstant = "large-constant", "EX3", Language;
    /// An integer literal of 32 to 63 bits.
    HugeConstant = "huge-constant", "EX3", Language;
    /// An integer literal with a minus sign.
    NegativeConstant = "negative-constant", "EX3", Language;
    /// The literal `-9223372036854775808`.
    SmallestConstant = "smallest-constant", "EX3", Language;
    /// An integer literal with a plus sign.
    PlusLiteral = "plus-literal", "EX3", Language;
    /// An integer literal with a leading zero.
    LeadingZero = "leading-zero", "EX3", Language;
    /// `true` or `false`.
    BoolLiteral = "bool-literal", "EX2", Language;
    /// A character literal that is a space or punctuation.
    SymbolChar = "symbol-char", "EX3", Language;
    /// A character literal that is an escaped quote or backslash.
    QuoteEscape = "quote-escape", "EX3", Language;
    /// A character literal in hexadecimal.
    HexEscape = "hex-escape", "EX3", Language;
    /// A character literal above 127.
    HighEscape = "high-escape", "EX3", Language;
    /// A string literal.
    String = "string", "A1", Language;
    /// A string literal without characters.
    EmptyString = "empty-string", "A1", Language;
    /// A string literal with a space or punctuation.
    StringSymbol = "string-symbol", "A1", Language;
    /// A string literal with an escaped quote or backslash.
    StringQuote = "string-quote", "A1", Language;
    /// A string literal with `\n` or a character in hexadecimal.
    StringEscape = "string-escape", "A1", Language;
    /// `nil`.
    Nil = "nil", "EX1", Language;
    /// `none`.
    None = "none", "EX1", Language;
    /// A name with an underscore.
    UnderscoreName = "underscore-name", "declared", Language;
    /// A name of more than 32 characters.
    LongName = "long-name", "declared", Language;

    /// Binary `+`.
    Add = "add", "EX5", Language;
    /// Binary `-`.
    Subtract = "subtract", "EX5", Language;
    /// `*`.
    Multiply = "multiply", "EX5", Language;
    /// `/`.
    Divide = "divide", "EX5", Language;
    /// `%`.
    Remainder = "remainder", "EX5", Language;
    /// Prefix `-`.
    Negate = "negate", "EX4", Language;
    /// Prefix `+`.
    UnaryPlus = "unary-plus", "EX4", Language;
    /// `not`.
    Not = "not", "EX4", Language;
    /// `and`.
    And = "and", "EX5", Language;
    /// `or`.
    Or = "or", "EX5", Language;
    /// `==`.
    Equal = "equal", "EX5", Language;
    /// `!=`.
    NotEqual = "not-equal", "EX5", Language;
    /// `<`.
    Less = "less", "EX5", Language;
    /// `<=`.
    LessEqual = "less-equal", "EX5", Language;
    /// `>`.
    Greater = "greater", "EX5", Language;
    /// `>=`.
    GreaterEqual = "greater-equal", "EX5", Language;
    /// A comparison of characters.
    CharComparison = "char-comparison", "EX5", Language;
    /// A comparison of Booleans.
    BoolComparison = "bool-comparison", "EX5", Language;
    /// `==` or `!=` on pointers.
    PointerEquality = "pointer-equality", "EX5", Language;
    /// `<`, `<=`, `>` or `>=` on pointers.
    PointerOrder = "pointer-order", "EX5", Language;
    /// A comparison that is stored, passed, returned or compared, and not just a condition.
    ComparisonValue = "comparison-value", "EX5", Language;
    /// Parentheses around an expression.
    Parentheses = "parentheses", "EX11", Language;
    /// A product in a sum, or `and` in `or`, without parentheses.
    Precedence = "precedence", "syntax", Language;
    /// Two operators of one precedence in a row, other than comparisons.
    Associativity = "associativity", "syntax", Language;
    /// Two comparisons in a row, as in `a < b == c`.
    ChainedComparison = "chained-comparison", "syntax", Language;
    /// An expression with binary operators nested eight deep.
    DeepExpression = "deep-expression", "EX5", Language;

    /// A cast from `int` to `char`.
    IntToChar = "int-to-char", "EX13", Language;
    /// A cast from `char` to `int`.
    CharToInt = "char-to-int", "EX12", Language;
    /// A cast from `int` to `int`, or from `char` to `char`.
    IdentityCast = "identity-cast", "EX12", Language;
    /// A cast from a pointer to `int`.
    PointerToInt = "pointer-to-int", "EX12", Language;
    /// A cast from `int` to a pointer.
    IntToPointer = "int-to-pointer", "EX12", Language;
    /// A cast from a pointer to a pointer.
    PointerCast = "pointer-cast", "EX12", Language;
    /// A cast between `char` and a pointer.
    CharPointerCast = "char-pointer-cast", "EX13", Language;
    /// A cast that is assigned to, or whose address is taken.
    CastLvalue = "cast-lvalue", "lvalue", Language;
    /// Parentheses that are assigned to, or whose address is taken.
    ParenLvalue = "paren-lvalue", "lvalue", Language;
    /// `sizeof`.
    Sizeof = "sizeof", "sizeof", Language;
    /// `sizeof` of a type's name.
    SizeofName = "sizeof-name", "sizeof", Language;
    /// `sizeof` of an array, struct or union that is written out.
    SizeofAggregate = "sizeof-aggregate", "sizeof", Language;

    /// A block.
    Block = "block", "ST9", Language;
    /// A block directly in a block.
    NestedBlock = "nested-block", "ST9", Language;
    /// An assignment.
    Assignment = "assignment", "ST2", Language;
    /// `if` without `else`.
    If = "if", "ST3", Language;
    /// `if` with `else`.
    IfElse = "if-else", "ST5", Language;
    /// An `else` that follows two open `if`s.
    DanglingElse = "dangling-else", "syntax", Language;
    /// `while`.
    While = "while", "ST7", Language;
    /// A loop in a loop.
    NestedWhile = "nested-while", "ST7", Language;
    /// `return`.
    Return = "return", "ST10", Language;
    /// A `return` that skips statements.
    EarlyReturn = "early-return", "ST10", Language;
    /// A `return` in a loop.
    ReturnInLoop = "return-in-loop", "ST10", Language;
    /// `return` in a void function.
    VoidReturn = "void-return", "ST10", Language;

    /// A global variable.
    GlobalVariable = "global-variable", "A2", Language;
    /// A local variable.
    LocalVariable = "local-variable", "A2", Language;
    /// A `main` that returns `int`.
    IntMain = "int-main", "ST10", Language;
    /// A function with a body, besides `main`.
    Function = "function", "EX10", Language;
    /// A void function with a body, besides `main`.
    VoidFunction = "void-function", "EX10", Language;
    /// A function with a body and a parameter.
    Parameter = "parameter", "EX10", Language;
    /// A function with two parameters or more.
    SeveralParameters = "several-parameters", "EX10", Language;
    /// A function with seven parameters or more.
    ManyParameters = "many-parameters", "EX10", Language;
    /// A parameter that is passed by reference.
    ReferenceParameter = "reference-parameter", "A2", Language;
    /// An assignment to a parameter that is passed by value.
    ParameterAssignment = "parameter-assignment", "ST2", Language;
    /// A function that is called from inside itself.
    Recursion = "recursion", "EX10", Language;
    /// A function defined inside another.
    NestedFunction = "nested-function", "EX10", Language;
    /// A function defined inside `main`.
    FunctionInMain = "function-in-main", "EX10", Language;
    /// A function defined inside a nested function.
    DeepNesting = "deep-nesting", "EX10", Language;
    /// A use of a variable or parameter of an enclosing function.
    OuterVariable = "outer-variable", "A2", Language;
    /// A call of a nested function by one that does not define it.
    OuterCall = "outer-call", "EX10", Language;
    /// A function defined after `main`.
    AfterMain = "after-main", "declared", Language;
    /// A name that is used in an earlier definition of its own scope.
    UseBeforeDefinition = "use-before-definition", "declared", Language;
    /// A name that hides one of an outer scope.
    Hiding = "hiding", "declared", Language;
    /// A definition that hides a parameter of its own function.
    HiddenParameter = "hidden-parameter", "declared", Language;
    /// Two functions of one name, in different scopes.
    SameFunctionName = "same-function-name", "unique", Language;
    /// A call inside an operand of a binary operator.
    CallInOperand = "call-in-operand", "EX5", Language;
    /// A call inside the first argument of a call.
    CallInArgument = "call-in-argument", "EX10", Language;
    /// A call inside a later argument of a call.
    CallInLaterArgument = "call-in-later-argument", "EX10", Language;
    /// A call inside an index.
    CallInIndex = "call-in-index", "A3", Language;
    /// A call inside the target of an assignment.
    CallInTarget = "call-in-target", "ST2", Language;
    /// A call inside the condition of a loop.
    CallInLoopCondition = "call-in-loop-condition", "ST7", Language;

    /// A variable, parameter, result or part of type `bool`.
    BoolType = "bool-type", "T1", Language;
    /// A variable, parameter, result or part of type `char`, outside the library.
    CharType = "char-type", "T1", Language;
    /// A type definition.
    TypeSynonym = "type-synonym", "D1", Language;
    /// A type defined inside a function.
    LocalType = "local-type", "D1", Language;
    /// A type that is defined in terms of itself.
    RecursiveType = "recursive-type", "D1", Language;
    /// An array.
    Array = "array", "A3", Language;
    /// An array of 32 elements or more.
    LargeArray = "large-array", "A3", Language;
    /// An array of 4096 elements or more.
    HugeArray = "huge-array", "A3", Language;
    /// An index that is not a literal.
    ComputedIndex = "computed-index", "A3", Language;
    /// A local variable that is an array.
    LocalArray = "local-array", "A3", Language;
    /// An array of arrays, structs or unions.
    NestedArray = "nested-array", "A3", Language;
    /// A struct.
    Struct = "struct", "A4", Language;
    /// A union.
    Union = "union", "A4", Language;
    /// A local variable that is a struct or union.
    LocalRecord = "local-record", "A4", Language;
    /// A struct or union that holds an array, struct or union.
    NestedRecord = "nested-record", "A4", Language;
    /// A pointer type, outside the library.
    Pointer = "pointer", "T5", Language;
    /// A pointer to a pointer.
    PointerToPointer = "pointer-to-pointer", "A5", Language;
    /// A pointer to an array, struct or union.
    PointerToAggregate = "pointer-to-aggregate", "A5", Language;
    /// Prefix `^`.
    AddressOf = "address-of", "EX6", Language;
    /// Postfix `^`.
    Dereference = "dereference", "EX6", Language;

    /// The library's `putint`.
    Putint = "putint", "library", Optional;
    /// The library's `getchar`.
    Getchar = "getchar", "library", Optional;
    /// The library's `getint`.
    Getint = "getint", "library", Optional;
    /// Both `getchar` and `getint`.
    MixedInput = "mixed-input", "library", Optional;
    /// The library's `new`.
    New = "new", "library", Optional;
    /// The library's `del`.
    Del = "del", "library", Optional;
    /// The library's `delete`.
    Delete = "delete", "library", Optional;
    /// The library's `exit`.
    Exit = "exit", "library", Optional;
}

/// The library functions that are features, each under the feature's own name, with their prototypes.
pub(crate) const LIBRARY: [(Feature, &str); 7] = [
    (Feature::Putint, "putint(n: int): void"),
    (Feature::Getchar, "getchar(): char"),
    (Feature::Getint, "getint(): int"),
    (Feature::New, "new(n: int): ^void"),
    (Feature::Del, "del(p: ^void): void"),
    (Feature::Delete, "delete(p: ^void): void"),
    (Feature::Exit, "exit(n: int): void"),
];

impl Feature {
    pub(crate) fn name(self) -> &'static str {
        <Feature as bigstep_gen::Feature>::ALL[self as usize].name
    }
}
