//! Programs that break exactly one static rule, each with a well-formed twin.

use bigstep_gen::{Config, Dice, Generated, NearMiss, twins};
use bigstep_kernel::{Choices, Rule as _, Semantics, Source};
use bigstep_tiny::readings::{
    ArrayIdentity, Arrays, BareEnd, Booleans, DoubleEquals, EndSemicolon, ErrorTime, FloatCounter,
    IntToFloat, LargeFloat, LargeInt, Namespaces, Records, SingleEquals, TypeNames, WriteBool,
};
use bigstep_tiny::syntax::{BinaryOp, End};
use bigstep_tiny::{Rule, Tiny};

use crate::features::{Feature, only};
use crate::{census, dialect, generate};

pub(crate) struct Way {
    name: &'static str,
    rule: Rule,
    /// `«good¦bad»` is where the twins differ. `END` and `EQ` are spelt as the dialect has them.
    template: &'static str,
    /// Whether the readings make the bad one break the rule.
    applies: fn(&Config) -> bool,
}

const fn way(name: &'static str, rule: Rule, template: &'static str) -> Way {
    Way { name, rule, template, applies: |_| true }
}

#[rustfmt::skip]
pub(crate) const WAYS: &[Way] = &[
    way("stray character", Rule::Token, "write 1«¦ $»;"),
    way("lone exclamation mark", Rule::Token, "if 1 «!=¦!» 2 then write 1; END"),
    way("unclosed string", Rule::StringLiteral, "write \"a«\"¦»;"),
    way("string over two lines", Rule::StringLiteral, "write \"a« ¦\n»b\";"),
    way("missing semicolon", Rule::Grammar, "write 1«;¦»\nwrite 2;"),
    way("missing last semicolon", Rule::Grammar, "write 1«;¦»"),
    way("missing then", Rule::Grammar, "if 1 < 2 «then¦» write 1; END"),
    way("missing do", Rule::Grammar, "while 2 < 1 «do¦» write 1; END"),
    way("missing end", Rule::Grammar, "if 1 < 2 then write 1; «END¦»"),
    way("stray end", Rule::Grammar, "write 1;«¦ END»"),
    way("second else", Rule::Grammar, "if 1 < 2 then write 1; else write 2; «¦else» write 3; END"),
    way("missing operand", Rule::Grammar, "write 1 + «2¦»;"),
    way("unclosed parenthesis", Rule::Grammar, "write (1«)¦»;"),
    way("assignment with =", Rule::Grammar, "var a : int;\na «:=¦=» 1;\nwrite a;"),
    way("float with an exponent", Rule::Grammar, "write 1.0«¦e2»;"),
    way("read of an expression", Rule::Grammar, "var a : int;\nread a«¦ + 1»;\nwrite a;"),
    way("keyword as a name", Rule::Keyword, "var «a¦while» : int;"),
    way("end without a semicolon", Rule::EndSpelling, "if 1 < 2 then write 1; «END¦end»")
        .when(|d| d.has(BareEnd::Reject)),
    way("end with a semicolon", Rule::EndSpelling, "if 1 < 2 then write 1; «END¦end;»")
        .when(|d| d.has(EndSemicolon::Reject)),
    way("equality as =", Rule::EqualitySpelling, "if 1 «EQ¦=» 1 then write 1; END")
        .when(|d| d.has(SingleEquals::Reject)),
    way("equality as ==", Rule::EqualitySpelling, "if 1 «EQ¦==» 1 then write 1; END")
        .when(|d| d.has(DoubleEquals::Reject)),
    way("bool without the extension", Rule::Extension, "var a : «int¦bool»;").when(|d| d.has(Booleans::Off)),
    way("array without the extension", Rule::Extension, "var a : int«¦[2]»;").when(|d| d.has(Arrays::Off)),
    way("type without the extension", Rule::Extension, "«var¦type» a : int;").when(|d| d.has(TypeNames::Off)),
    way("record without the extension", Rule::Extension, "var a : «int¦record b : int; end»;")
        .when(|d| d.has(Records::Off)),
    way("integer literal too large", Rule::IntRange, "write 214748364«7¦8»;").when(|d| d.has(LargeInt::Reject)),
    way("float literal too large", Rule::FloatRange, "write «3¦4»00000000000000000000000000000000000000.0;")
        .when(|d| d.has(LargeFloat::Reject)),
    way("variable declared twice", Rule::DeclaredOnce, "var a : int;\nvar «b¦a» : int;"),
    way("variable declared twice in a body", Rule::DeclaredOnce, "if 1 < 2 then var a : int; var «b¦a» : float; END"),
    way("type declared twice", Rule::DeclaredOnce, "type a : int;\ntype «b¦a» : int;"),
    way("type and variable of one name", Rule::DeclaredOnce, "type a : int;\nvar «b¦a» : int;")
        .when(|d| d.has(Namespaces::Shared)),
    way("undeclared operand", Rule::Declared, "write «1¦a»;"),
    way("undeclared target", Rule::Declared, "var a : int;\n«a¦b» := 1;"),
    way("undeclared counter", Rule::Declared, "var a : int;\nfor «a¦b» := 1 to 2 do write 1; END"),
    way("read of an undeclared name", Rule::Declared, "var a : int;\nread «a¦b»;"),
    way("use before the declaration", Rule::Declared, "«¦a := 1;\n»var a : int;"),
    way("use after the body", Rule::Declared, "if 1 < 2 then var a : int; a := 1; END\nwrite «1¦a»;"),
    way("use in the other branch", Rule::Declared, "if 2 < 1 then var a : int; else «write 1¦a := 1»; END"),
    way("undeclared type", Rule::Declared, "type a : int;\nvar b : «a¦c»;"),
    way("type as a variable", Rule::NameKind, "type a : int;\nwrite «1¦a»;"),
    way("variable as a type", Rule::NameKind, "type a : int;\nvar b : int;\nvar c : «a¦b»;"),
    way("float assigned to an int", Rule::AssignmentType, "var a : int;\na := «1¦1.5»;"),
    way("int assigned to a float", Rule::AssignmentType, "var a : float;\na := «1.0¦1»;")
        .when(|d| d.has(IntToFloat::Reject)),
    way("boolean assigned to an int", Rule::AssignmentType, "var a : int;\na := 1«¦ < 2»;"),
    way("string assigned to an int", Rule::AssignmentType, "var a : int;\na := «1¦\"1\"»;"),
    way("int assigned to a bool", Rule::AssignmentType, "var a : bool;\na := 1« < 2¦»;"),
    way("float start of an int counter", Rule::AssignmentType, "var a : int;\nfor a := «1¦1.0» to 2 do write a; END"),
    way("int assigned to an array", Rule::AssignmentType, "var a : int[1];\na«[0]¦» := 1;"),
    way("array of another element", Rule::AssignmentType, "var a : int[1];\nvar b : float[1];\na[0] := 1;\n«a[0] := 2¦b := a»;"),
    way("array of another declaration", Rule::AssignmentType, "var a : int[1];\nvar b : int[1];\na[0] := 1;\n«b[0] := a[0]¦b := a»;")
        .when(|d| d.has(ArrayIdentity::Nominal)),
    way("record of another declaration", Rule::AssignmentType,
        "var a : record x : int; end;\nvar b : record x : int; end;\na.x := 1;\n«b.x := a.x¦b := a»;"),
    way("int condition of if", Rule::ConditionType, "if 1« < 2¦» then write 1; END"),
    way("int condition of while", Rule::ConditionType, "while 0« > 1¦» do write 1; END"),
    way("boolean bound", Rule::CounterType, "var a : int;\nfor a := 1 to 1«¦ < 2» do write a; END"),
    way("float bound", Rule::CounterType, "var a : int;\nfor a := 1 to «2¦2.0» do write a; END")
        .when(|d| d.has(FloatCounter::Reject)),
    way("read of a bool", Rule::ReadType, "var a : int;\nvar b : bool;\nread «a¦b»;"),
    way("read of an array", Rule::ReadType, "var a : int[1];\nread a«[0]¦»;"),
    way("write of a boolean", Rule::WriteType, "write 1«¦ < 2»;").when(|d| d.has(WriteBool::Reject)),
    way("write of an array", Rule::WriteType, "var a : int[1];\na[0] := 1;\nwrite a«[0]¦»;"),
    way("write of a record", Rule::WriteType, "var a : record x : int; end;\na.x := 1;\nwrite a«.x¦»;"),
    way("sign of a string", Rule::SignType, "write -«1¦\"a\"»;"),
    way("sign of a boolean", Rule::SignType, "if «¦+»(1 < 2) then write 1; END"),
    way("sum with a string", Rule::ArithmeticType, "write 1 + «2¦\"2\"»;"),
    way("product with a boolean", Rule::ArithmeticType, "write 2 * (1«¦ < 2»);"),
    way("remainder of a float", Rule::RemainderType, "write «7¦7.0» % 2;"),
    way("remainder by a float", Rule::RemainderType, "write 7 % «2¦2.0»;"),
    way("comparison of strings", Rule::ComparisonType, "if «1 < 2¦\"a\" < \"b\"» then write 1; END"),
    way("chain of comparisons", Rule::ComparisonType, "if 1 < 2«¦ < 3» then write 1; END"),
    way("not of an int", Rule::LogicType, "if not (0« > 1¦») then write 1; END"),
    way("and of an int", Rule::LogicType, "if (1 < 2) and (1« < 2¦») then write 1; END"),
    way("or of an int", Rule::LogicType, "if (1« < 2¦») or (1 < 2) then write 1; END"),
    way("float length", Rule::BoundType, "var a : int[«2¦2.0»];"),
    way("float lower bound", Rule::BoundType, "var a : int(«1¦1.0»:2);"),
    way("float index", Rule::IndexType, "var a : int[2];\na[«1¦1.0»] := 1;"),
    way("index of an int", Rule::IndexType, "var a : int[2];\na[1]«¦[0]» := 1;"),
    way("field declared twice", Rule::FieldOnce, "var a : record x : int; «y¦x» : int; end;"),
    way("unknown field", Rule::FieldExists, "var a : record x : int; end;\na.«x¦y» := 1;"),
    way("field of an int", Rule::FieldExists, "var a : record x : int; end;\na.x«¦.x» := 1;"),
];

impl Way {
    const fn when(self, applies: fn(&Config) -> bool) -> Way {
        Way { applies, ..self }
    }

    /// An error in names or types may be left until it is reached.
    fn is_found_early(&self, config: &Config) -> bool {
        use Rule::*;
        let is_spelling = matches!(self.rule, Token | StringLiteral | Keyword | IntRange | FloatRange);
        let is_syntax = matches!(self.rule, Grammar | EndSpelling | EqualitySpelling);
        is_spelling || is_syntax || config.has(ErrorTime::Static)
    }

    pub(crate) fn build(&self, mut dice: Dice, config: &Config) -> Option<NearMiss> {
        let end = dice.among(dialect::ends(config)).unwrap_or(End::Semicolon).text();
        let equality = dice.among(dialect::equalities(config)).unwrap_or(BinaryOp::SingleEquals).symbol();
        let [good, bad] = twins(&self.template.replace("END", end).replace("EQ", equality));
        let twin = Source::new("twin", &good);
        let features = census::features_of(&twin, &Choices::new(Tiny::INFO));
        if !(self.applies)(config)
            || !self.is_found_early(config)
            || !features.intersection(dialect::lacks(config)).is_empty()
        {
            return None;
        }
        // A few random statements come first. Their names are numbered, so they never clash with a template's.
        let avoid = config.avoid.union(only(Feature::ExtensionWord));
        let size = dice.one_of([0, 0, 2, 4]);
        let Generated { text, mut input } = generate::program(dice, &Config { avoid, size, ..*config });
        if features.has(Feature::ReadInt) {
            input.extend(b"7\n");
        }
        let with = |ending: String| format!("{text}{ending}\n");
        Some(NearMiss {
            text: with(bad),
            rule: self.rule.info(),
            way: self.name,
            twin: Generated { text: with(good), input },
        })
    }
}
