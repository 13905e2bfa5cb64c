//! Gamma's features, and the ones that operators and provided types stand for.

use bigstep_gamma::syntax::{BinaryOp, UnaryOp};

bigstep_gen::features! {
    /// `e :: T`, whether or not it changes the type.
    Ascription = "ascription", "conversion", Language;
    /// A datum in a subprogram.
    Variable = "variable", "definition", Language;
    /// A datum outside any subprogram.
    StaticData = "static-data", "program", Language;
    /// A definition scoped to its block, `data () x`.
    BlockDefinition = "block-definition", "definition", Language;
    /// A definition scoped to a labelled statement, `data (L) x`.
    LabelledDefinition = "labelled-definition", "definition", Language;
    /// A name with a letter outside ASCII.
    UnicodeName = "unicode-name", "definition", Language;
    /// One name for data or subprograms of different types.
    Overloading = "overloading", "definition", Language;
    /// One name for two data of one type, as when one hides the other.
    ReusedName = "reused-name", "definition", Language;
    /// A number in base 16, other than `0x0`.
    Hexadecimal = "hexadecimal", "literal", Language;
    /// A number in base 8.
    Octal = "octal", "literal", Language;
    /// A number in base 2.
    Binary = "binary", "literal", Language;
    /// A number with a point or an exponent.
    Fraction = "fraction", "literal", Language;
    /// A string.
    String = "string", "literal", Language;
    /// The type `n1`.
    N1 = "n1", "literal", Language;
    /// The type `n2`.
    N2 = "n2", "literal", Optional;
    /// The type `n4`.
    N4 = "n4", "literal", Optional;
    /// The type `n8`.
    N8 = "n8", "literal", Optional;
    /// The type `n16`.
    N16 = "n16", "literal", Optional;
    /// The type `z1`.
    Z1 = "z1", "literal", Language;
    /// The type `z2`.
    Z2 = "z2", "literal", Optional;
    /// The type `z8`.
    Z8 = "z8", "literal", Optional;
    /// The type `z16`.
    Z16 = "z16", "literal", Optional;
    /// The type `d2`.
    D2 = "d2", "literal", Language;
    /// The type `d4`.
    D4 = "d4", "literal", Language;
    /// The type `d8`.
    D8 = "d8", "literal", Optional;
    /// `byte`, `nmax`, `zmax`, `dmax`, `nsize` or `zsize`.
    ProvidedName = "provided-name", "literal", Optional;
    /// An enumerated type.
    Enumeration = "enumeration", "literal", Language;
    /// A record type.
    Record = "record", "member", Language;
    /// A union type.
    Union = "union", "member", Language;
    /// A static array type, an array literal or an element.
    Array = "array", "element", Language;
    /// A dynamic array type.
    DynamicArray = "dynamic-array", "element", Language;
    /// A pointer type, `.e` or `@p`.
    Pointer = "pointer", "dereference", Language;
    /// A signature type.
    Signature = "signature", "procedure-call", Language;
    /// A constant or result qualifier.
    Qualifier = "qualifier", "definition", Language;
    /// `#:: T`.
    Size = "size", "literal", Language;
    /// `%:: T`.
    Alignment = "alignment", "literal", Language;
    /// `#a`.
    Length = "length", "length", Language;
    /// An array plus an index.
    ArraySum = "array-sum", "array-sum", Language;
    /// Unary `+`.
    Plus = "plus", "plus", Language;
    /// Unary `-`.
    Minus = "minus", "minus", Language;
    /// Unary `~`.
    Complement = "complement", "complement", Language;
    /// Unary `!`.
    Not = "not", "not", Language;
    /// `/`.
    Divide = "divide", "division", Language;
    /// `%`.
    Remainder = "remainder", "remainder", Language;
    /// `**`.
    Shift = "shift", "shift", Language;
    /// `^^`.
    Rotate = "rotate", "rotate", Language;
    /// `*`.
    Multiply = "multiply", "multiplication", Language;
    /// `+`.
    Add = "add", "addition", Language;
    /// `-`.
    Subtract = "subtract", "subtraction", Language;
    /// `#`.
    BitXor = "bit-xor", "bit-xor", Language;
    /// `&`.
    BitAnd = "bit-and", "bit-and", Language;
    /// `|`.
    BitOr = "bit-or", "bit-or", Language;
    /// `~`.
    BitNor = "bit-nor", "bit-nor", Language;
    /// `==`.
    Equal = "equal", "equal", Language;
    /// `><`.
    Unequal = "unequal", "unequal", Language;
    /// `<`.
    Less = "less", "less", Language;
    /// `>`.
    Greater = "greater", "greater", Language;
    /// `=<`.
    AtMost = "at-most", "at-most", Language;
    /// `>=`.
    AtLeast = "at-least", "at-least", Language;
    /// `##`.
    Xor = "xor", "xor", Language;
    /// `&&`.
    And = "and", "and", Language;
    /// `||`.
    Or = "or", "or", Language;
    /// Binary `!`.
    Nor = "nor", "nor", Language;
    /// `p ? e : f`.
    Ternary = "ternary", "ternary", Language;
    /// A conversion between fixed-point types.
    Conversion = "conversion", "conversion", Language;
    /// A conversion to or from a floating-point type.
    FloatConversion = "float-conversion", "conversion", Language;
    /// A conversion to or from an enumeration or `bool`.
    EnumerationConversion = "enumeration-conversion", "conversion", Optional;
    /// A conversion between an address and a number.
    AddressConversion = "address-conversion", "conversion", Optional;
    /// A comparison of pointers.
    PointerComparison = "pointer-comparison", "equal", Language;
    /// A comparison of arrays.
    ArrayComparison = "array-comparison", "equal", Language;
    /// A comparison of subprograms.
    SignatureComparison = "signature-comparison", "equal", Optional;
    /// An assignment.
    Assignment = "assignment", "assignment", Language;
    /// `a = b = e`.
    ChainedAssignment = "chained-assignment", "assignment", Language;
    /// `a op= e`.
    CompoundAssignment = "compound-assignment", "assignment", Language;
    /// A statement that begins with `@` or `(`.
    LeadingOperator = "leading-operator", "assignment", Optional;
    /// `if`.
    If = "if", "if", Language;
    /// `elif`.
    Elif = "elif", "if", Language;
    /// `else`.
    Else = "else", "if", Language;
    /// `case`.
    Case = "case", "case", Language;
    /// `while`.
    While = "while", "while", Language;
    /// `do`.
    Do = "do", "do", Language;
    /// `for`.
    For = "for", "for", Language;
    /// A label.
    Label = "label", "jump", Language;
    /// `jump (L)`.
    Jump = "jump", "jump", Language;
    /// `jump ()`.
    EmptyJump = "empty-jump", "jump", Language;
    /// `exit`.
    Exit = "exit", "exit", Language;
    /// `return`.
    Return = "return", "return", Language;
    /// A procedure other than `main`.
    Procedure = "procedure", "procedure-call", Language;
    /// A function other than `main`.
    Function = "function", "function-call", Language;
    /// A subprogram in another.
    NestedSubprogram = "nested-subprogram", "definition", Language;
    /// A nested subprogram that uses a datum of one around it.
    Capture = "capture", "read", Language;
    /// A subprogram that calls itself.
    Recursion = "recursion", "procedure-call", Language;
    /// A call through a datum of signature type.
    IndirectCall = "indirect-call", "procedure-call", Language;
    /// A `main` that returns `z4`.
    ExitStatus = "exit-status", "program", Optional;
    /// The predeclared `read`.
    Read = "read", "input", Optional;
}

impl From<UnaryOp> for Feature {
    fn from(op: UnaryOp) -> Feature {
        [Feature::Plus, Feature::Minus, Feature::Complement, Feature::Not][op as usize]
    }
}

impl From<BinaryOp> for Feature {
    fn from(op: BinaryOp) -> Feature {
        use Feature::*;
        [
            Divide, Remainder, Shift, Rotate, Multiply, Add, Subtract, BitXor, BitAnd, BitOr, BitNor, Equal,
            Unequal, Less, Greater, AtMost, AtLeast, Xor, And, Or, Nor,
        ][op as usize]
    }
}

/// Every program may use `z4` and `bool`, so they have none.
pub(crate) fn of_type_name(name: &str) -> Option<Feature> {
    Some(match name {
        "n1" => Feature::N1,
        "n2" => Feature::N2,
        "n4" => Feature::N4,
        "n8" => Feature::N8,
        "n16" => Feature::N16,
        "z1" => Feature::Z1,
        "z2" => Feature::Z2,
        "z8" => Feature::Z8,
        "z16" => Feature::Z16,
        "d2" => Feature::D2,
        "d4" => Feature::D4,
        "d8" => Feature::D8,
        "byte" | "nmax" | "zmax" | "dmax" | "nsize" | "zsize" => Feature::ProvidedName,
        _ => return None,
    })
}
