//! The rules of Gamma. The specification numbers sections, not rules, so the names are ours.

bigstep_kernel::rules! {
    /// Outside strings, a unit is written in the language's alphabet.
    Alphabet = "alphabet", "1.1.1", Static;
    /// A unit is a sequence of keywords, operators, delimiters, identifiers, numbers, strings and labels.
    Token = "token", "1.1.2", Static;
    /// The tokens of a unit follow the grammar.
    Grammar = "grammar", "A", Static;
    /// A unit holds declarations or definitions, not both.
    Unit = "unit", "1.2", Static;
    /// A type name is defined once, and not merely in terms of itself.
    TypeName = "type-name", "1.2.1.1", Static;
    /// Code is declared with a signature type.
    CodeDeclaration = "code-declaration", "1.2.1.2", Static;
    /// A datum outside any subprogram has its value when execution begins.
    StaticInitializer = "static-initializer", "1.2.2.1", Static;
    /// No symbol is declared twice in a module.
    DeclaredTwice = "declared-twice", "2.1.3", Static;
    /// No datum is defined twice in one scope.
    DefinedTwice = "defined-twice", "2.1.4", Static;
    /// An identifier is linked to a datum in scope that has the type its place requires.
    Linkage = "linkage", "2.1.5", Static;
    /// The types that its place allows leave an expression one meaning.
    Ambiguity = "ambiguity", "2.1.5", Static;
    /// Members, elements and the operands of `#::` and `%::` have complete types.
    Complete = "complete", "2.2.1", Static;
    /// An enumeration lists each value once.
    Enumerators = "enumerators", "2.2.3.1.1", Static;
    /// The members of an aggregate have different names.
    Members = "members", "2.2.3.1.2", Static;
    /// `.` selects a member of an aggregate, and `@` a member of an aggregate that is pointed to.
    MemberOperand = "member-operand", "2.2.3.1.2", Static;
    /// The length of a static array is a constant natural number.
    ArrayLength = "array-length", "2.2.3.2.1", Static;
    /// Size, addition and element access take an array, and the last two an index.
    ArrayOperand = "array-operand", "2.2.3.2.1", Static;
    /// A call has a signature, and an argument of the right type for each parameter.
    Arguments = "arguments", "2.2.3.2.2", Static;
    /// Only a pointer to a complete type is dereferenced.
    PointerOperand = "pointer-operand", "2.2.3.2.3", Static;
    /// The operands of a fixed-point operation have one fixed-point type.
    FixedOperands = "fixed-operands", "2.2.4.1", Static;
    /// Floating-point operands have one type, and are only added, subtracted, multiplied and divided.
    FloatOperands = "float-operands", "2.2.4.2", Static;
    /// A comparison takes two operands of one type that has it, and a logical operation takes Booleans.
    BooleanOperands = "boolean-operands", "2.2.4.3", Static;
    /// A procedure is called as a statement, and a function in an expression.
    CallKind = "call-kind", "2.3", Static;
    /// A label is defined once in its block, and is used within its scope.
    Label = "label", "2.3.1.1", Static;
    /// The two sides of an assignment have compatible types.
    AssignmentType = "assignment-type", "2.3.1.1.1", Static;
    /// What is assigned to is neither a constant nor a temporary.
    Writable = "writable", "2.3.1.1.1", Static;
    /// What is read is not qualified as a result.
    Readable = "readable", "2.3.1.1.1", Static;
    /// A JUMP without a label is inside an iterative statement.
    JumpTarget = "jump-target", "2.3.1.2.1", Static;
    /// An EXIT is inside an iterative statement, and inside the one that it names.
    ExitTarget = "exit-target", "2.3.1.2.2", Static;
    /// A RETURN has an argument of the return type in a function, and none in a procedure.
    ReturnArgument = "return-argument", "2.3.1.2.3", Static;
    /// The guard of an IF or of an iterative statement is a Boolean.
    Guard = "guard", "2.3.1.3.1", Static;
    /// The guards of a CASE are constants of its argument's type, which is an enumerated type.
    CaseGuard = "case-guard", "2.3.1.3.1", Static;
    /// No two guards of a CASE have the same value.
    CaseDuplicate = "case-duplicate", "2.3.1.3.1", Static;
    /// A scoped definition is inside a composite statement, and inside the one that it names.
    ScopedDefinition = "scoped-definition", "2.3.2.1", Static;
    /// A literal is a value of the type that it takes.
    LiteralType = "literal-type", "3.3.1", Static;
    /// The address of a temporary is not taken.
    Localizable = "localizable", "3.3.4.1.1", Static;
    /// A conversion is between two types that have one.
    Convertible = "convertible", "3.3.4.1.2", Static;
    /// The ternary operator takes a Boolean and two operands of compatible types.
    TernaryOperands = "ternary-operands", "3.3.4.6", Static;

    /// An allocation is referred to only during its extent.
    Extent = "extent", "2.1.2", Dynamic;
    /// The members of a union share one allocation.
    SharedAllocation = "shared-allocation", "2.2.3.1.2", Dynamic;
    /// The data outside subprograms get their initial values, and then the main subprogram runs.
    Program = "program", "3.1.1.1", Dynamic;
    /// A definition creates its data in order, and they do not exist before that.
    Definition = "definition", "3.2.1", Dynamic;
    /// After a conditional, a datum that only some of its branches define may not be referred to.
    PartialDefinition = "partial-definition", "3.2.1", Dynamic;
    /// After a conditional, a datum that two executed branches define may not be referred to.
    DoubleDefinition = "double-definition", "3.2.1", Dynamic;
    /// After a WHILE, a datum that it defines may not be referred to.
    LoopDefinition = "loop-definition", "3.2.1", Dynamic;
    /// An assignment evaluates its right side, then its left, combines them if it is compound, and stores.
    Assignment = "assignment", "3.2.2.1.1", Dynamic;
    /// A procedure call evaluates the arguments, finds the procedure, binds its parameters and runs it.
    ProcedureCall = "procedure-call", "3.2.2.1.2", Dynamic;
    /// JUMP executes the labelled statement, or the containing iterative statement again.
    Jump = "jump", "3.2.2.2.1", Dynamic;
    /// EXIT goes on after an iterative statement.
    Exit = "exit", "3.2.2.2.2", Dynamic;
    /// RETURN ends a subprogram, and may not give the address of one of its data.
    Return = "return", "3.2.2.2.3", Dynamic;
    /// IF evaluates its guards in order, and runs the branch of a true one.
    If = "if", "3.2.2.3.1", Dynamic;
    /// CASE runs the branch whose guard equals its argument.
    Case = "case", "3.2.2.3.1", Dynamic;
    /// WHILE tests its guard before each turn.
    While = "while", "3.2.2.3.2", Dynamic;
    /// DO tests its guard after each turn.
    Do = "do", "3.2.2.3.2", Dynamic;
    /// FOR initializes once, tests its guard before each turn and updates after it.
    For = "for", "3.2.2.3.2", Dynamic;
    /// A literal's value is put in a temporary.
    Literal = "literal", "3.3.1", Dynamic;
    /// A read gives the value in an allocation.
    Read = "read", "3.3.2.1", Dynamic;
    /// A function call gives the argument of the first RETURN that it reaches.
    FunctionCall = "function-call", "3.3.3", Dynamic;
    /// `.e` is the address of the allocation of `e`.
    Localization = "localization", "3.3.4.1.1", Dynamic;
    /// `#a` is the number of elements of `a`.
    Length = "length", "3.3.4.1.2", Dynamic;
    /// `a + e` is the address of element `e`, which must exist.
    ArraySum = "array-sum", "3.3.4.1.2", Dynamic;
    /// `a[e]` is element `e`, which must exist.
    Element = "element", "3.3.4.1.2", Dynamic;
    /// `e :: T` is the value of `e` in the type `T`, which must have it.
    Conversion = "conversion", "3.3.4.1.2", Dynamic;
    /// `@p` is what lies in the allocation at the address `p`.
    Dereference = "dereference", "3.3.4.1.4", Dynamic;
    /// `e.i` and `f@i` are the member named `i`.
    Member = "member", "3.3.4.2.1", Dynamic;
    /// `+e` is `e`.
    Plus = "plus", "3.3.4.3.1", Dynamic;
    /// `-e` is the negative of `e`, which must be in range.
    Minus = "minus", "3.3.4.3.2", Dynamic;
    /// `~e` flips each bit.
    Complement = "complement", "3.3.4.3.3", Dynamic;
    /// `e / f` is the truncated quotient by a divisor other than zero.
    Division = "division", "3.3.4.3.4", Dynamic;
    /// `e % f` is the remainder by a divisor other than zero.
    Remainder = "remainder", "3.3.4.3.5", Dynamic;
    /// `e * f` is the product, which must be in range.
    Multiplication = "multiplication", "3.3.4.3.6", Dynamic;
    /// `e ** f` is `e` times two to the power `f`, where the size of `f` is below the width.
    Shift = "shift", "3.3.4.3.7", Dynamic;
    /// `e ^^ f` rotates the bits to the left, or to the right if `f` is negative.
    Rotate = "rotate", "3.3.4.3.8", Dynamic;
    /// `e + f` is the sum, which must be in range.
    Addition = "addition", "3.3.4.3.9", Dynamic;
    /// `e - f` is the difference, which must be in range.
    Subtraction = "subtraction", "3.3.4.3.10", Dynamic;
    /// `e # f` is the exclusive or of each pair of bits.
    BitXor = "bit-xor", "3.3.4.3.11", Dynamic;
    /// `e & f` is the and of each pair of bits.
    BitAnd = "bit-and", "3.3.4.3.12", Dynamic;
    /// `e | f` is the or of each pair of bits.
    BitOr = "bit-or", "3.3.4.3.13", Dynamic;
    /// `e ~ f` is the nor of each pair of bits.
    BitNor = "bit-nor", "3.3.4.3.14", Dynamic;
    /// A floating-point quotient needs a divisor other than zero, and must be in range.
    FloatDivision = "float-division", "3.3.4.4.1", Dynamic;
    /// A floating-point product must be in range.
    FloatMultiplication = "float-multiplication", "3.3.4.4.2", Dynamic;
    /// A floating-point sum must be in range.
    FloatAddition = "float-addition", "3.3.4.4.3", Dynamic;
    /// A floating-point difference must be in range.
    FloatSubtraction = "float-subtraction", "3.3.4.4.4", Dynamic;
    /// `==` holds of equal values, and of arrays with one address, length and element type.
    Equal = "equal", "3.3.4.5.1", Dynamic;
    /// `><` holds where `==` does not.
    Unequal = "unequal", "3.3.4.5.2", Dynamic;
    /// `<` orders values, and addresses within one aggregate or array.
    Less = "less", "3.3.4.5.3", Dynamic;
    /// `>` orders values, and addresses within one aggregate or array.
    Greater = "greater", "3.3.4.5.4", Dynamic;
    /// `=<` orders values, and addresses within one aggregate or array.
    AtMost = "at-most", "3.3.4.5.5", Dynamic;
    /// `>=` orders values, and addresses within one aggregate or array.
    AtLeast = "at-least", "3.3.4.5.6", Dynamic;
    /// `!x` is the other Boolean.
    Not = "not", "3.3.4.5.7", Dynamic;
    /// `x ## y` holds if exactly one operand does.
    Xor = "xor", "3.3.4.5.8", Dynamic;
    /// `x && y` evaluates `y` only if `x` is true.
    And = "and", "3.3.4.5.9", Dynamic;
    /// `x || y` evaluates `y` only if `x` is false.
    Or = "or", "3.3.4.5.10", Dynamic;
    /// `x ! y` holds if neither operand does, and evaluates `y` only if `x` is false.
    Nor = "nor", "3.3.4.5.11", Dynamic;
    /// `p ? e : f` evaluates `p`, and then one of the others.
    Ternary = "ternary", "3.3.4.6", Dynamic;

    /// A program has one `main()`, a procedure or a function that returns `z4`. Without it a module is a library.
    Entry = "entry", "3.1.1.1", Tool;
    /// The predeclared `print` writes a number or a Boolean.
    Print = "print", "none", Tool;
    /// The predeclared `read` takes a value of its return type from the input.
    Input = "input", "none", Tool;
}
