//! The rules of the specification, under its own numbers where it has them.

bigstep_kernel::rules! {
    /// A program consists of literals, symbols, identifiers, keywords, comments and white space.
    Token = "token", "1", Static;
    /// A character literal is one printable character or one escape, between single quotes.
    CharLiteral = "char-literal", "1", Static;
    /// A string literal is printable characters and escapes, between double quotes.
    StringLiteral = "string-literal", "1", Static;
    /// An integer literal denotes a 64-bit signed integer.
    IntLiteral = "int-literal", "1", Static;
    /// A program is one or more definitions that follow the grammar.
    Syntax = "syntax", "2", Static;

    /// A name is visible throughout the scope that declares it, and nowhere else.
    Declared = "declared", "3.1", Static;
    /// A scope declares a name at most once, be it of a type, a variable, a parameter or a function.
    Unique = "unique", "3.1", Static;
    /// The components of one struct or union have different names.
    UniqueComponent = "unique-component", "3.1", Static;

    /// `void`, `bool`, `char` and `int` are types.
    T1 = "T1", "3.2", Static;
    /// An array has between 1 and 2^63 - 1 elements, which are not void.
    T2 = "T2", "3.2", Static;
    /// No component of a struct is void.
    T3 = "T3", "3.2", Static;
    /// No component of a union is void.
    T4 = "T4", "3.2", Static;
    /// A pointer may point to any data type.
    T5 = "T5", "3.2", Static;
    /// `none` is void, `nil` points to void, and a string points to `char`.
    V1 = "v1", "3.2", Static;
    /// Boolean, character and integer literals have the types `bool`, `char` and `int`.
    V2 = "v2", "3.2", Static;
    /// `not` takes a `bool`; a sign takes an `int`.
    V3 = "v3", "3.2", Static;
    /// `and` and `or` take two `bool` operands.
    V4 = "v4", "3.2", Static;
    /// Arithmetic takes two `int` operands.
    V5 = "v5", "3.2", Static;
    /// `==` and `!=` take two operands of one type: `bool`, `char`, `int` or a pointer.
    V6 = "v6", "3.2", Static;
    /// `<`, `>`, `<=` and `>=` take two operands of one type: `char`, `int` or a pointer.
    V7 = "v7", "3.2", Static;
    /// Prefix `^` takes an lvalue; postfix `^` takes a pointer.
    V8 = "v8", "3.2", Static;
    /// Indexing takes an array that is an lvalue, and an `int`.
    V9 = "v9", "3.2", Static;
    /// A component is selected from a struct that has it.
    V10 = "v10", "3.2", Static;
    /// A component is selected from a union that has it.
    V11 = "v11", "3.2", Static;
    /// A call gives a function one argument of each parameter's type, and an lvalue for each reference.
    V12 = "v12", "3.2", Static;
    /// A cast converts between `char`, `int` and pointers.
    V13 = "v13", "3.2", Static;
    /// Parentheses keep the type of their contents, and `sizeof` of a type is an `int`.
    V14 = "v14", "3.2", Static;
    /// An assignment has an lvalue on the left and one type on both sides: `bool`, `char`, `int` or a pointer.
    S1 = "s1", "3.2", Static;
    /// An expression that stands as a statement is void.
    S2 = "s2", "3.2", Static;
    /// The condition of an `if` is a `bool`.
    S3 = "s3", "3.2", Static;
    /// The condition of an `if` with an `else` is a `bool`.
    S4 = "s4", "3.2", Static;
    /// The condition of a `while` is a `bool`.
    S5 = "s5", "3.2", Static;
    /// `return` gives a value of the innermost function's result type.
    S6 = "s6", "3.2", Static;
    /// A block of well-typed statements is well-typed.
    S7 = "s7", "3.2", Static;
    /// A name that stands as a type is defined as a type, and not in terms of itself.
    D1 = "D1", "3.2", Static;
    /// A name that stands as a value is a variable or parameter, and is not void.
    D2 = "D2", "3.2", Static;
    /// A function without a body takes `bool`, `char`, `int` or pointers, and returns one of those or void.
    D3 = "D3", "3.2", Static;
    /// A function with a body takes `bool`, `char`, `int` or pointers, and returns one of those or void.
    D4 = "D4", "3.2", Static;
    /// The lvalues are variables, parameters, dereferences, and elements, components and casts of lvalues.
    Lvalue = "lvalue", "3.3", Static;

    /// A string literal stands for the address of its characters.
    A1 = "A1", "3.5", Dynamic;
    /// A variable or parameter has an address of its own; a reference parameter has that of its argument.
    A2 = "A2", "3.5", Dynamic;
    /// An element lies at the array's address, found first, plus the index times the element's size.
    A3 = "A3", "3.5", Dynamic;
    /// A component lies at its offset from the address of the struct or union.
    A4 = "A4", "3.5", Dynamic;
    /// The address of a dereference is the pointer's value.
    A5 = "A5", "3.5", Dynamic;
    /// `none` has no value, and `nil` is 0.
    Ex1 = "EX1", "3.5", Dynamic;
    /// `true` is 1 and `false` is 0.
    Ex2 = "EX2", "3.5", Dynamic;
    /// A character literal is its code, and an integer literal its number.
    Ex3 = "EX3", "3.5", Dynamic;
    /// `not`, `+` and `-` apply to the value of their operand.
    Ex4 = "EX4", "3.5", Dynamic;
    /// A binary operator evaluates its left operand, then always its right, and applies to both values.
    Ex5 = "EX5", "3.5", Dynamic;
    /// Prefix `^` gives its operand's address; postfix `^` gives what memory holds at a pointer.
    Ex6 = "EX6", "3.5", Dynamic;
    /// A name gives what memory holds at its address.
    Ex7 = "EX7", "3.5", Dynamic;
    /// An element gives what memory holds at its address.
    Ex8 = "EX8", "3.5", Dynamic;
    /// A component gives what memory holds at its address.
    Ex9 = "EX9", "3.5", Dynamic;
    /// A call evaluates its arguments from left to right, and gives what the function returns.
    Ex10 = "EX10", "3.5", Dynamic;
    /// Parentheses give the value of their contents.
    Ex11 = "EX11", "3.5", Dynamic;
    /// A cast to any type but `char` keeps the value.
    Ex12 = "EX12", "3.5", Dynamic;
    /// A cast to `char` takes the value modulo 256.
    Ex13 = "EX13", "3.5", Dynamic;
    /// `sizeof` gives the size of a type.
    Sizeof = "sizeof", "3.5", Dynamic;
    /// An expression statement evaluates its expression.
    St1 = "ST1", "3.5", Dynamic;
    /// An assignment finds the address on its left, then the value on its right, and stores it there.
    St2 = "ST2", "3.5", Dynamic;
    /// An `if` whose condition is true runs its statement.
    St3 = "ST3", "3.5", Dynamic;
    /// An `if` whose condition is false does nothing more.
    St4 = "ST4", "3.5", Dynamic;
    /// An `if` with an `else` runs its first statement when the condition is true.
    St5 = "ST5", "3.5", Dynamic;
    /// An `if` with an `else` runs its second statement when the condition is false.
    St6 = "ST6", "3.5", Dynamic;
    /// A `while` whose condition is true runs its body and starts again.
    St7 = "ST7", "3.5", Dynamic;
    /// A `while` whose condition is false ends.
    St8 = "ST8", "3.5", Dynamic;
    /// A block runs its statements in order.
    St9 = "ST9", "3.5", Dynamic;
    /// `return` evaluates its expression and ends the function with that value.
    St10 = "ST10", "3.5", Dynamic;

    /// A program starts at a global `main` that has a body and no parameters, and returns `int` or void.
    Entry = "entry", "none", Tool;
    /// A function without a body is one of the library's, declared and used as the library expects.
    Library = "library", "3.4", Tool;
    /// A formula is a scalar made of scalar variables, literals, operators and casts, and touches no memory.
    Formula = "formula", "none", Tool;
}
