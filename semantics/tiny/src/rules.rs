//! Tiny's rules. The specification numbers none, so the names are ours. Section `Expressions` is the comment
//! block that ends it, and `Manual` is the compiler's manual, which adds the extensions.

bigstep_kernel::rules! {
    /// Outside strings and comments, a program is made of tokens and white space.
    Token = "token", "Syntax", Static;
    /// A string literal ends with a double quote on the line where it starts.
    StringLiteral = "string-literal", "Syntax", Static;
    /// A program follows the grammar.
    Grammar = "grammar", "Syntax", Static;
    /// A keyword is never an identifier.
    Keyword = "keyword", "Syntax", Static;
    /// The `end` of a statement has a semicolon, or has none, as the dialect says.
    EndSpelling = "end-spelling", "Syntax", Static;
    /// Equality is `==` or `=`, as the dialect says.
    EqualitySpelling = "equality-spelling", "Syntax", Static;
    /// An extension is used only in a dialect that has it.
    Extension = "extension", "Syntax", Static;
    /// An integer literal denotes an int.
    IntRange = "int-range", "Expressions", Static;
    /// A float literal denotes a finite float.
    FloatRange = "float-range", "Expressions", Static;
    /// A scope declares a name at most once.
    DeclaredOnce = "declared-once", "Semantics", Static;
    /// A name is declared before its use, in a scope that is still open.
    Declared = "declared", "Semantics", Static;
    /// A type name is not a variable, and a variable is not a type.
    NameKind = "name-kind", "Manual", Static;
    /// Both sides of an assignment have the same type.
    AssignmentType = "assignment-type", "Semantics", Static;
    /// The condition of `if` and `while` is a boolean.
    ConditionType = "condition-type", "Semantics", Static;
    /// The counter and the upper bound of `for` are numbers.
    CounterType = "counter-type", "Semantics", Static;
    /// `read` fills an int or a float.
    ReadType = "read-type", "Semantics", Static;
    /// `write` takes a number or a string.
    WriteType = "write-type", "Semantics", Static;
    /// The operand of a sign is a number.
    SignType = "sign-type", "Expressions", Static;
    /// The operands of `+`, `-`, `*` and `/` are numbers.
    ArithmeticType = "arithmetic-type", "Expressions", Static;
    /// The operands of `%` are ints.
    RemainderType = "remainder-type", "Expressions", Static;
    /// The operands of a comparison are numbers.
    ComparisonType = "comparison-type", "Expressions", Static;
    /// The operands of `not`, `and` and `or` are booleans.
    LogicType = "logic-type", "Expressions", Static;
    /// The size or bounds of an array are ints.
    BoundType = "bound-type", "Manual", Static;
    /// Only an array is indexed, and only by an int.
    IndexType = "index-type", "Manual", Static;
    /// The fields of a record have different names.
    FieldOnce = "field-once", "Manual", Static;
    /// A field is selected from a record that has it.
    FieldExists = "field-exists", "Manual", Static;

    /// A declaration makes a variable without a value, which hides any outer one until its body ends.
    Declaration = "declaration", "Semantics", Dynamic;
    /// An assignment changes its target and nothing else.
    Assignment = "assignment", "Semantics", Dynamic;
    /// `if` runs its first body when the condition is true, and its second when it is false.
    If = "if", "Semantics", Dynamic;
    /// `while` runs its body for as long as the condition is true.
    While = "while", "Semantics", Dynamic;
    /// `for` sets the counter, then runs its body and adds one for as long as the counter is at most the bound.
    For = "for", "Semantics", Dynamic;
    /// `read` takes a literal of its target's type from the input. Any other text is an error.
    Read = "read", "Semantics", Dynamic;
    /// `write` puts a value on the output as text.
    Write = "write", "Semantics", Dynamic;
    /// A literal denotes its decimal value, or for a float the binary32 nearest to that.
    Literal = "literal", "Expressions", Dynamic;
    /// A name denotes the value of its innermost declaration, which must have been given one.
    Variable = "variable", "Expressions", Dynamic;
    /// `+e` is the value of `e`, and `-e` is its negation.
    Sign = "sign", "Expressions", Dynamic;
    /// An int operand beside a float becomes a float.
    Coercion = "coercion", "Expressions", Dynamic;
    /// `+`, `-` and `*` add, subtract and multiply, in 32-bit ints or in binary32.
    Arithmetic = "arithmetic", "Expressions", Dynamic;
    /// `/` rounds the quotient of ints towards zero, and divides floats in binary32.
    Division = "division", "Expressions", Dynamic;
    /// `%` gives the remainder, with the sign of its first operand.
    Remainder = "remainder", "Expressions", Dynamic;
    /// A comparison of two numbers gives a boolean.
    Comparison = "comparison", "Expressions", Dynamic;
    /// `not`, `and` and `or` are those of Boolean algebra.
    Logic = "logic", "Expressions", Dynamic;
    /// `type` gives a type another name.
    TypeName = "type-name", "Manual", Dynamic;
    /// `T[n]` has the indices 0 to n - 1 and `T(lo:hi)` has lo to hi, computed at run time.
    Array = "array", "Manual", Dynamic;
    /// `a[i]` is the element at an index within the array's bounds.
    Index = "index", "Manual", Dynamic;
    /// `r.f` is one field of a record.
    Field = "field", "Manual", Dynamic;
    /// Assigning an array or record copies every part of it, between equal lengths.
    Copy = "copy", "Manual", Dynamic;
}
