//! The ways of breaking each static rule. `END` and `EQ` stand for the dialect's spellings.

use bigstep_tiny::Rule::*;
use bigstep_tiny::readings::{
    ArrayIdentity, Arrays, BareEnd, Booleans, DoubleEquals, EndSemicolon, FloatCounter, IntToFloat,
    LargeFloat, LargeInt, Namespaces, Records, SingleEquals, TypeNames, WriteBool,
};

use super::Way;

#[rustfmt::skip]
pub(crate) const WAYS: &[Way] = &[
    Way::new(Token, "stray character", "write 1«¦ $»;"),
    Way::new(Token, "lone exclamation mark", "if 1 «!=¦!» 2 then write 1; END"),
    Way::new(StringLiteral, "unclosed string", "write \"a«\"¦»;"),
    Way::new(StringLiteral, "string over two lines", "write \"a« ¦\n»b\";"),
    Way::new(Grammar, "missing semicolon", "write 1«;¦»\nwrite 2;"),
    Way::new(Grammar, "missing last semicolon", "write 1«;¦»"),
    Way::new(Grammar, "missing then", "if 1 < 2 «then¦» write 1; END"),
    Way::new(Grammar, "missing do", "while 2 < 1 «do¦» write 1; END"),
    Way::new(Grammar, "missing end", "if 1 < 2 then write 1; «END¦»"),
    Way::new(Grammar, "stray end", "write 1;«¦ END»"),
    Way::new(Grammar, "second else", "if 1 < 2 then write 1; else write 2; «¦else» write 3; END"),
    Way::new(Grammar, "missing operand", "write 1 + «2¦»;"),
    Way::new(Grammar, "unclosed parenthesis", "write (1«)¦»;"),
    Way::new(Grammar, "assignment with =", "var a : int;\na «:=¦=» 1;\nwrite a;"),
    Way::new(Grammar, "float with an exponent", "write 1.0«¦e2»;"),
    Way::new(Grammar, "read of an expression", "var a : int;\nread a«¦ + 1»;\nwrite a;"),
    Way::new(Keyword, "keyword as a name", "var «a¦while» : int;"),
    Way::new(EndSpelling, "end without a semicolon", "if 1 < 2 then write 1; «END¦end»")
        .when(|d| d.has(BareEnd::Reject)),
    Way::new(EndSpelling, "end with a semicolon", "if 1 < 2 then write 1; «END¦end;»")
        .when(|d| d.has(EndSemicolon::Reject)),
    Way::new(EqualitySpelling, "equality as =", "if 1 «EQ¦=» 1 then write 1; END")
        .when(|d| d.has(SingleEquals::Reject)),
    Way::new(EqualitySpelling, "equality as ==", "if 1 «EQ¦==» 1 then write 1; END")
        .when(|d| d.has(DoubleEquals::Reject)),
    Way::new(Extension, "bool without the extension", "var a : «int¦bool»;").when(|d| d.has(Booleans::Off)),
    Way::new(Extension, "array without the extension", "var a : int«¦[2]»;").when(|d| d.has(Arrays::Off)),
    Way::new(Extension, "type without the extension", "«var¦type» a : int;").when(|d| d.has(TypeNames::Off)),
    Way::new(Extension, "record without the extension", "var a : «int¦record b : int; end»;")
        .when(|d| d.has(Records::Off)),
    Way::new(IntRange, "integer literal too large", "write 214748364«7¦8»;").when(|d| d.has(LargeInt::Reject)),
    Way::new(FloatRange, "float literal too large", "write «3¦4»00000000000000000000000000000000000000.0;")
        .when(|d| d.has(LargeFloat::Reject)),
    Way::new(DeclaredOnce, "variable declared twice", "var a : int;\nvar «b¦a» : int;"),
    Way::new(DeclaredOnce, "variable declared twice in a body", "if 1 < 2 then var a : int; var «b¦a» : float; END"),
    Way::new(DeclaredOnce, "type declared twice", "type a : int;\ntype «b¦a» : int;"),
    Way::new(DeclaredOnce, "type and variable of one name", "type a : int;\nvar «b¦a» : int;")
        .when(|d| d.has(Namespaces::Shared)),
    Way::new(Declared, "undeclared operand", "write «1¦a»;"),
    Way::new(Declared, "undeclared target", "var a : int;\n«a¦b» := 1;"),
    Way::new(Declared, "undeclared counter", "var a : int;\nfor «a¦b» := 1 to 2 do write 1; END"),
    Way::new(Declared, "read of an undeclared name", "var a : int;\nread «a¦b»;"),
    Way::new(Declared, "use before the declaration", "«¦a := 1;\n»var a : int;"),
    Way::new(Declared, "use after the body", "if 1 < 2 then var a : int; a := 1; END\nwrite «1¦a»;"),
    Way::new(Declared, "use in the other branch", "if 2 < 1 then var a : int; else «write 1¦a := 1»; END"),
    Way::new(Declared, "undeclared type", "type a : int;\nvar b : «a¦c»;"),
    Way::new(NameKind, "type as a variable", "type a : int;\nwrite «1¦a»;"),
    Way::new(NameKind, "variable as a type", "type a : int;\nvar b : int;\nvar c : «a¦b»;"),
    Way::new(AssignmentType, "float assigned to an int", "var a : int;\na := «1¦1.5»;"),
    Way::new(AssignmentType, "int assigned to a float", "var a : float;\na := «1.0¦1»;")
        .when(|d| d.has(IntToFloat::Reject)),
    Way::new(AssignmentType, "boolean assigned to an int", "var a : int;\na := 1«¦ < 2»;"),
    Way::new(AssignmentType, "string assigned to an int", "var a : int;\na := «1¦\"1\"»;"),
    Way::new(AssignmentType, "int assigned to a bool", "var a : bool;\na := 1« < 2¦»;"),
    Way::new(AssignmentType, "float start of an int counter", "var a : int;\nfor a := «1¦1.0» to 2 do write a; END"),
    Way::new(AssignmentType, "int assigned to an array", "var a : int[1];\na«[0]¦» := 1;"),
    Way::new(AssignmentType, "array of another element", "var a : int[1];\nvar b : float[1];\na[0] := 1;\n«a[0] := 2¦b := a»;"),
    Way::new(AssignmentType, "array of another declaration", "var a : int[1];\nvar b : int[1];\na[0] := 1;\n«b[0] := a[0]¦b := a»;")
        .when(|d| d.has(ArrayIdentity::Nominal)),
    Way::new(AssignmentType, "record of another declaration",
        "var a : record x : int; end;\nvar b : record x : int; end;\na.x := 1;\n«b.x := a.x¦b := a»;"),
    Way::new(ConditionType, "int condition of if", "if 1« < 2¦» then write 1; END"),
    Way::new(ConditionType, "int condition of while", "while 0« > 1¦» do write 1; END"),
    Way::new(CounterType, "boolean bound", "var a : int;\nfor a := 1 to 1«¦ < 2» do write a; END"),
    Way::new(CounterType, "float bound", "var a : int;\nfor a := 1 to «2¦2.0» do write a; END")
        .when(|d| d.has(FloatCounter::Reject)),
    Way::new(ReadType, "read of a bool", "var a : int;\nvar b : bool;\nread «a¦b»;"),
    Way::new(ReadType, "read of an array", "var a : int[1];\nread a«[0]¦»;"),
    Way::new(WriteType, "write of a boolean", "write 1«¦ < 2»;").when(|d| d.has(WriteBool::Reject)),
    Way::new(WriteType, "write of an array", "var a : int[1];\na[0] := 1;\nwrite a«[0]¦»;"),
    Way::new(WriteType, "write of a record", "var a : record x : int; end;\na.x := 1;\nwrite a«.x¦»;"),
    Way::new(SignType, "sign of a string", "write -«1¦\"a\"»;"),
    Way::new(SignType, "sign of a boolean", "if «¦+»(1 < 2) then write 1; END"),
    Way::new(ArithmeticType, "sum with a string", "write 1 + «2¦\"2\"»;"),
    Way::new(ArithmeticType, "product with a boolean", "write 2 * (1«¦ < 2»);"),
    Way::new(RemainderType, "remainder of a float", "write «7¦7.0» % 2;"),
    Way::new(RemainderType, "remainder by a float", "write 7 % «2¦2.0»;"),
    Way::new(ComparisonType, "comparison of strings", "if «1 < 2¦\"a\" < \"b\"» then write 1; END"),
    Way::new(ComparisonType, "chain of comparisons", "if 1 < 2«¦ < 3» then write 1; END"),
    Way::new(LogicType, "not of an int", "if not (0« > 1¦») then write 1; END"),
    Way::new(LogicType, "and of an int", "if (1 < 2) and (1« < 2¦») then write 1; END"),
    Way::new(LogicType, "or of an int", "if (1« < 2¦») or (1 < 2) then write 1; END"),
    Way::new(BoundType, "float length", "var a : int[«2¦2.0»];"),
    Way::new(BoundType, "float lower bound", "var a : int(«1¦1.0»:2);"),
    Way::new(IndexType, "float index", "var a : int[2];\na[«1¦1.0»] := 1;"),
    Way::new(IndexType, "index of an int", "var a : int[2];\na[1]«¦[0]» := 1;"),
    Way::new(FieldOnce, "field declared twice", "var a : record x : int; «y¦x» : int; end;"),
    Way::new(FieldExists, "unknown field", "var a : record x : int; end;\na.«x¦y» := 1;"),
    Way::new(FieldExists, "field of an int", "var a : record x : int; end;\na.x«¦.x» := 1;"),
];
