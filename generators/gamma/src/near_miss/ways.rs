//! The ways of breaking each static rule. They rest on as few readings as they can, so numbers show their types.

use bigstep_gamma::Rule::{self, *};
use bigstep_gamma::readings as r;
use bigstep_gen::Config;

use super::Way;

const fn way(rule: Rule, name: &'static str, definitions: &'static str, statements: &'static str) -> Way {
    Way { rule, name, definitions, statements, applies: |_| true }
}

impl Way {
    const fn when(self, applies: fn(&Config) -> bool) -> Way {
        Way { applies, ..self }
    }
}

const X: &str = "data x = 1 :: z4";
const ARRAY: &str = "data a = [1, 2] :: z4[2]";
const RECORD: &str = "type t :: {a :: z4, b :: z4}\ndata x = {1, 2} :: t";
const FUNCTION: &str = "code f(a :: z4) :: z4\n  return (a)\nend";
const PROCEDURE: &str = "code f(a :: bool)\n  print(a)\nend";

#[rustfmt::skip]
pub(crate) const WAYS: &[Way] = &[
    way(Alphabet, "dollar sign", "", "print(true)«¦ $»"),
    way(Alphabet, "symbol in a name", "", "data a«b¦€» = true"),
    way(Token, "unclosed string", "", "data s = \"a«\"¦»"),
    way(Token, "lone caret", "", "print((1 :: n1) «^^¦^» 1)"),
    way(Token, "zero in decimal", "", "print(«0x0¦0» :: z4)").when(|c| c.has(r::Zero::Rejected)),
    way(Grammar, "empty block", "", "if (true)« print(true)¦» end"),
    way(Grammar, "missing end", "", "if (true) print(true)« end¦»"),
    way(Grammar, "guard without parentheses", "", "if «(true)¦true» print(true) end"),
    way(Grammar, "semicolon after a statement", "", "print(true)«¦;»"),
    way(Grammar, "chain of comparisons", "", "print(«(true == true)¦true == true» == true)"),
    way(Grammar, "inequality as !=", X, "print(x «><¦!=» 2)"),
    way(Grammar, "keyword as a name", "", "data «a¦case» = true"),
    way(Grammar, "exit without parentheses", "", "while (true) exit« ()¦» end"),
    way(Grammar, "label on a definition", "", "«¦L: »data a = true"),
    way(Unit, "declaration among definitions", "data a «= true¦:: bool»", "").when(|c| c.has(r::MixedUnit::Rejected)),
    way(TypeName, "unknown type", "", "print(1 :: «z4¦z3»)"),
    way(TypeName, "type defined twice", "type t :: z4, «u¦t» :: bool", ""),
    way(TypeName, "type that names itself", "type t :: «z4¦t»", ""),
    way(CodeDeclaration, "code of a number type", "code f :: «(z4)¦z4»", "").when(|c| c.has(r::MixedUnit::Allowed)),
    way(StaticInitializer, "call in a static value", "code f() :: bool\n  return (true)\nend\ndata a = «true¦f()»", "")
        .when(|c| c.has(r::StaticCalls::Rejected) && c.has(r::Entry::Main)),
    way(DeclaredTwice, "symbol declared twice", "data a :: z4, «b¦a» :: z4", "").when(|c| c.has(r::MixedUnit::Allowed)),
    way(DefinedTwice, "datum defined twice", "", "data a = true\ndata «b¦a» = false"),
    way(DefinedTwice, "static datum defined twice", "data a = true, «b¦a» = false", ""),
    way(DefinedTwice, "parameter named twice", "code f(a :: z4, «b¦a» :: z4)\n  print(true)\nend", ""),
    way(DefinedTwice, "unscoped datum in two statements", "", "if (true) data a = true end\nif (true) data «b¦a» = true end"),
    way(DefinedTwice, "subprogram defined twice", "code f(a :: z4)\n  print(a)\nend\ncode «g¦f»(b :: z4)\n  print(b)\nend", ""),
    way(Linkage, "unknown name", "", "print(«true¦a»)"),
    way(Linkage, "use before the definition", "", "print(«true¦a»)\ndata a = true"),
    way(Linkage, "use after the block", "", "if (true) data () a = true end\nprint(«true¦a»)"),
    way(Linkage, "datum of another subprogram", PROCEDURE, "print(«true¦a»)"),
    way(Ambiguity, "overloads that suit equally", "data a = true, a = 1 :: z4", "print(a« :: bool¦»)").when(|c| c.has(r::Ambiguous::Rejected)),
    way(Complete, "dynamic array as a member", "type t :: {a :: z4[«2¦»]}", ""),
    way(Complete, "dynamic array as an element", "type t :: z4[«2¦»][2]", ""),
    way(Complete, "record that contains itself", "type t :: {a :: «@¦»t}", ""),
    way(Enumerators, "enumerator listed twice", "type t :: {a, «b¦a»}", ""),
    way(Members, "member of a record named twice", "type t :: {a :: z4, «b¦a» :: bool}", ""),
    way(Members, "member of a union named twice", "type t :: {a :: z4; «b¦a» :: bool}", ""),
    way(MemberOperand, "unknown member", RECORD, "print(x.«a¦c»)"),
    way(MemberOperand, "member of a number", RECORD, "print(x.a«¦.a»)"),
    way(MemberOperand, "pointed member of a record", RECORD, "print(x«.¦@»a)"),
    way(ArrayLength, "length that varies", X, "data a = [1] :: z4[«1¦x»]").when(|c| c.has(r::IndexType::Any)),
    way(ArrayLength, "Boolean length", "type t :: z4[«1¦true»]", ""),
    way(ArrayOperand, "element of a number", ARRAY, "print(a[1]«¦[1]»)"),
    way(ArrayOperand, "Boolean index", ARRAY, "print(a[«1¦true»])"),
    way(ArrayOperand, "length of a number", X, "print(«¦#»x)"),
    way(Arguments, "too few arguments", PROCEDURE, "f(«true¦»)"),
    way(Arguments, "too many arguments", PROCEDURE, "f(true«¦, true»)"),
    way(Arguments, "argument of another type", FUNCTION, "print(f(«1¦true»))"),
    way(Arguments, "call of a number", X, "print(x«¦()»)"),
    way(PointerOperand, "dereference of a number", X, "print(«¦@»x)"),
    way(FixedOperands, "natural and relative operands", X, "print(x + (1 :: «z4¦n4»))"),
    way(FixedOperands, "operands of two widths", X, "print(x * (1 :: «z4¦z1»))").when(|c| c.has(r::Compatibility::Identical)),
    way(FixedOperands, "sum of Booleans", "", "print(true «##¦+» true)"),
    way(FixedOperands, "negative of a Boolean", "", "print(«!¦-»true)"),
    way(FloatOperands, "remainder of floats", "data x = 3 :: d4", "print(x «+¦%» x)"),
    way(FloatOperands, "complement of a float", "data x = 3 :: d4", "print(«-¦~»x)"),
    way(BooleanOperands, "number and Boolean compared", X, "print(x == «1¦true»)"),
    way(BooleanOperands, "logic on numbers", X, "print(x «&¦&&» x)"),
    way(BooleanOperands, "not of a number", X, "print(«+¦!»x)"),
    way(BooleanOperands, "records compared", RECORD, "print(«x.a == x.a¦x == x»)"),
    way(BooleanOperands, "arrays ordered", ARRAY, "print(a «==¦<» a)"),
    way(CallKind, "procedure as an operand", PROCEDURE, "data a = «true¦f(true)»"),
    way(CallKind, "function as a statement", FUNCTION, "«print(f(1))¦f(1)»").when(|c| c.has(r::DiscardedResult::Rejected)),
    way(Label, "unknown label", "", "jump («L¦M»)\nL: print(true)"),
    way(Label, "label defined twice", "", "L: print(true)\n«M¦L»: print(true)"),
    way(Label, "jump into a block", "", "«¦jump (L)\n»if (true) L: print(true) end").when(|c| c.has(r::LabelScope::Block)),
    way(Label, "jump out of a subprogram", "", "code f() «print(true)¦jump (L)» end\nL: f()"),
    way(AssignmentType, "Boolean assigned to a number", X, "x = «2¦true»"),
    way(AssignmentType, "wider number assigned", X, "x = 2 :: «z4¦z8»"),
    way(AssignmentType, "array of another length", ARRAY, "a = [3, 4«¦, 5»]"),
    way(AssignmentType, "chain of two types", "data x = 1 :: z4, y = 1 :: z4, b = true", "x = «y¦b» = 2"),
    way(Writable, "assignment to a constant", "", "data a = 1 :: z4«¦!»\na = 2").when(|c| c.has(r::Marks::BangConstant)),
    way(Writable, "assignment to an enumerator", "data a = true", "«a¦true» = false"),
    way(Writable, "assignment to a result of a call", FUNCTION, "data x = 1 :: z4\n«x¦f(1)» = 2"),
    way(Readable, "read of a result", "code f(a :: z4«¦?»)\n  print(a)\nend", "f(1)")
        .when(|c| c.has(r::Marks::BangConstant) && c.has(r::ResultMeaning::WriteOnly)),
    way(JumpTarget, "empty jump outside a loop", "", "«while¦if» (false) jump () end"),
    way(ExitTarget, "exit outside a loop", "", "«while¦if» (true) exit () end"),
    way(ExitTarget, "exit of another loop", "", "L: while (true) exit () end\nM: while (true) exit («M¦L») end"),
    way(ExitTarget, "exit of a conditional", "", "L: while (true) M: if (true) exit («L¦M») end end").when(|c| c.has(r::ExitConditional::Rejected)),
    way(ReturnArgument, "value from a procedure", "code f(a :: bool)\n  return («¦a»)\nend", "f(true)"),
    way(ReturnArgument, "no value from a function", "code f(a :: bool) :: bool\n  return («a¦»)\nend", "print(f(true))"),
    way(ReturnArgument, "value of another type", "code f(a :: bool) :: z4\n  return («1¦a»)\nend", "print(f(true))"),
    way(Guard, "number as the guard of if", X, "if («true¦x») print(true) end"),
    way(Guard, "number as the guard of while", X, "while («false¦x») exit () end"),
    way(Guard, "number as the guard of do", X, "do exit () while («false¦x») end"),
    way(CaseGuard, "guard that varies", X, "case (x) is («1¦x») print(true) end"),
    way(CaseGuard, "guard of another type", X, "case (x) is (1) is («2¦true») print(true) end"),
    way(CaseDuplicate, "guard repeated", X, "case (x) is (1) print(true) is («2¦1») print(false) end"),
    way(CaseDuplicate, "guards of one value", X, "case (x) is (1) is (3 - «1¦2») print(true) end"),
    way(ScopedDefinition, "scoped datum in no block", "", "data «¦() »a = true"),
    way(ScopedDefinition, "datum scoped to another statement", "", "L: print(true)\nM: if (true) data («M¦L») a = true end"),
    way(LiteralType, "too large for n1", "", "print(«255¦256» :: n1)"),
    way(LiteralType, "too small for z1", "", "print(-«127¦128» :: z1)"),
    way(LiteralType, "too large for d2", "", "print(«60000¦70000» :: d2)"),
    way(LiteralType, "aggregate without a type", "type t :: {a :: bool}", "data x = {true}« :: t¦»"),
    way(Localizable, "address of a sum", X, "data p = .«x¦(x + 1)»"),
    way(Localizable, "address of a call", FUNCTION, "data x = 1 :: z4\ndata p = .«x¦f(x)»"),
    way(Convertible, "record to a number", RECORD, "print(x«.a¦» :: z4)"),
    way(Convertible, "Boolean to a float", "", "print(«1¦true» :: d4)"),
    way(TernaryOperands, "number as the condition", X, "data a = «true¦x» ? true : false"),
    way(TernaryOperands, "arms of two types", X, "data a = true ? x : «x¦true»"),
];
