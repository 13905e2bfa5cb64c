//! Programs that break exactly one static rule, each with a well-formed twin.

mod compile_time;

use bigstep_gen::{Config, Dice, Generated, NearMiss, Way};
use bigstep_llang::Rule::{self, *};

use crate::dialect::Dialect;
use crate::features::Feature;
use crate::{LlangGenerator, generate};

/// In `statements`, `«good¦bad»` is where the twins differ, a `;` ends a line, and each `>` is one indent.
/// So `--->` is written `⟶`, and `=>` is written `⇒`.
const fn way(name: &'static str, rule: Rule, statements: &'static str) -> Way<Rule> {
    Way { rule, name, definitions: "", statements, applies: |_| true }
}

#[rustfmt::skip]
const WAYS: &[Way<Rule>] = &[
    way("unclosed string", Lexeme, "trace 0, \"open«\"¦»"),
    way("block in the middle of a line", Layout, "int32 n:;>>n = 1;«>>¦>»n = 2"),
    way("unclosed bracket", Brackets, "int32 n = ( 1 + 2 «)¦»"),
    way("crossed brackets", Brackets, "int32 n = ( 1 + 2 «)¦]»"),
    way("missing operand", OperatorFormat, "int32 n = 1 + «2¦»"),
    way("chained quotient", OperatorFormat, "int32 n = 8 / 2 «+¦/» 2"),
    way("AND beside OR", OperatorFormat, "bool b = true AND true «AND¦OR» false"),
    way("selector without else", OperatorFormat, "int32 n = 1 if true« else 2¦»"),
    way("shift in a sum", MixedOperators, "int32 a = 5;int32 n = a + «( a << 1 )¦a << 1»"),
    way("bare name", Statement, "int32 n = 1;«trace 0, \"n\", ¦»n"),
    way("@ before a number's name", Name, "int32 «¦@»n = 1"),
    way("name that starts with a digit", Name, "int32 «x¦2x» = 1"),
    way("variable in its own value", Declared, "int32 n = «2¦n» + 1"),
    way("variable after its block", Declared, "do:;>int32 n = 1;«>¦»trace 0, \"n\", n"),
    way("variable declared twice", Hiding, "int32 n = 1;int32 «m¦n» = 2"),
    way("variable hidden in a block", Hiding, "int32 n = 1;do:;>int32 «m¦n» = 2"),
    way("label hidden", Hiding, "do same:;>do «other¦same»:;>>trace 0, \"in\""),
    way("digit outside its base", Rational, "int32 n = B#\"10«1¦2»\""),
    way("misplaced comma", Rational, "int32 n = D#\"1,00«0¦»\""),
    way("zero denominator", Rational, "flt64 x = D#\"1/«3¦0»\""),
    way("variable as a constant", Constant, "int32 n = 1;const c = «1¦n»"),
    way("variable exponent", Constant, "int32 n = 2;int32 m = n ** «2¦n»"),
    way("constant too large", ConstantRange, "int8 n = «127¦128»"),
    way("negative unsigned constant", ConstantRange, "uns32 n = «0¦-1»"),
    way("fraction as an integer", ConstantRange, "int32 n = «2¦2.5»"),
    way("constant too wide for a subfield", ConstantRange, "type box:;>int32 all;>[2-0] int32 low;box b:;>b.low = «3¦4»"),
    way("implicit narrowing", TargetType, "«int32¦int64» a = 1;int32 b = a"),
    way("signed to unsigned", TargetType, "«uns64¦int8» a = 1;uns64 b = a"),
    way("float to integer", TargetType, "«int64¦flt32» a = 1;int64 b = a"),
    way("comparison as a number", TargetType, "int32 a = 1;«bool¦int32» b = a < 2"),
    way("read-only pointer made writable", TargetType, "ap *READ-WRITE* int32 @p;ap ro int32 @q = @p;ap «ro¦*READ-WRITE*» int32 @w = @q"),
    way("comparison without a type", ComparisonType, "int32 n = 2;bool b = «int32 ¦»( n + 1 ) < 5"),
    way("signed compared with unsigned", ComparisonType, "int64 a = 1;«int64¦uns64» b = 1;bool c = a == b"),
    way("unknown member", Reference, "type box:;>int32 n;box b:;>b.«n¦m» = 1"),
    way("index of a single target", Reference, "ap *READ-WRITE* int32 @p;p«¦[0]» = 1"),
    way("too few indices", Reference, "type box:;>int32 n[2, 2];box b:;>b.n[1«, 1¦»] = 1"),
    way("assignment to a constant variable", Access, "int32 n = 1;«int32 m¦n» = 2"),
    way("store through ro", Access, "ap *READ-WRITE* int32 @p;ap ro int32 @q = @p;«p¦q» = 1"),
    way("load through write-only", Access, "ap *READ-WRITE* int32 @p;ap *WRITE-ONLY* int32 @q = @p;int32 n = «p¦q»"),
    way("qualified variable", Qualifiers, "«¦*READ-WRITE* »int32 n = 1"),
    way("two access qualifiers", Qualifiers, "ap ro «¦co »int32 @p @= null"),
    way("value too many", Arity, "int32 a, int32 b = 1, 2«¦, 3»"),
    way("next in a branch", Next, "int32 n = 1;«do¦if true»:;>next n = 2"),
    way("next of a target", Next, "ap *READ-WRITE* int32 @p;«¦next »p = 2"),
    way("vector without a count", Allocation, "av *READ-WRITE* int32 @v« @= allocate[2]¦»"),
    way("allocation for a number", Allocation, "int32 n «¦@= allocate »= 1"),
    way("no companion", Companion, "int32 late = *DEFERRED*;int32 «late¦other» = 1"),
    way("companion of another type", Companion, "int32 late = *DEFERRED*;«int32¦int64» late = 1"),
    way("out-of-line function in a block", TopLevel, "do:;>«¦out-of-line »function show ( int32 n ):;>>trace 0, \"n\", n"),
    way("break outside a loop", Jump, "do:;>«trace 0, \"in\"¦break»"),
    way("jump backwards", Jump, "do:;>go to two exit;>one exit:;>>trace 0, \"one\";>two exit:;>>«trace 0, \"two\"¦go to one exit»"),
    way("statement after an exit subblock", ExitOrder, "do:;>one exit:;>>trace 0, \"one\";«>>¦>»trace 0, \"after\""),
    way("declaration skipped", SkippedDeclaration, "do:;>if true: go to out exit;>int32 n = 1;>out exit:;>>trace 0, \"n\"«¦, n»"),
    way("count without times", IterationControl, "do exactly 3« times¦»:;>trace 0, \"again\""),
    way("else after another statement", Else, "if true: trace 0, \"yes\";«¦trace 0, \"between\";»else: trace 0, \"no\""),
    way("trace ID too large", TraceForm, "trace «63¦64», \"last\""),
    way("trace of an operation", TraceForm, "int32 n = 1;trace 0, \"n\", n«¦ + 1»"),
    way("alignment that is no power of two", TypeDeclaration, "type box:;>align «16¦24»;>int32 n"),
    way("dimension of zero", TypeDeclaration, "type box:;>int32 n[«1¦0»]"),
    way("subfield outside its field", Subfield, "type box:;>int32 all;>[«31¦32»] bool high"),
    way("subfield without a field", Subfield, "type box:;>«int32 all;>¦»[0] bool low"),
    way("argument named twice", Prototype, "function show ( int32 n, int32 «m¦n» ):;>trace 0, \"n\", n"),
    way("required argument after a default", Prototype, "function show ( int32 n, int32 m ?= 1, int32 k« ?= 2¦» ):;>trace 0, \"n\", n"),
    way("missing term", Match, "function show ( int32 n ) with ( int32 m ):;>trace 0, \"n\", n;show ( 1 )« with ( 2 )¦»"),
    way("result of another type", Match, "function int32 r = same ( int32 n ):;>r = n;«int32¦int64» m = same ( 1 )"),
    way("sum of half floats", Match, "flt16 a = 1;flt16 b = a«¦ + a»"),
    way("two conversions of equal rank", Ambiguous, "function show ( int32 n ):;>trace 0, \"a\";function show ( int64 n ):;>trace 0, \"b\";«int32¦int8» m = 1;show ( m )"),
    way("endless expansion", InlineDepth, "function down ( «const¦int32» n ):;>if n != 0: down ( n - 1 );down ( 3 )"),
    way("call inside an expression", CallExpression, "type step is function int32 r = () ( int32 n );step same:;>r = n;int32 m = «¦1 + »call same ( 1 )"),
    way("record for a foreign function", ForeignSignature, "type box:;>int32 n;out-of-line function put ( «int32¦box» b ): *DEFERRED* \"putchar\""),
];

pub(crate) fn ways() -> impl Iterator<Item = &'static Way<Rule>> {
    WAYS.iter().chain(compile_time::WAYS)
}

pub(crate) fn build(way: &Way<Rule>, mut dice: Dice, config: &Config) -> Option<NearMiss> {
    let layout =
        way.statements.replace(';', "\n").replace('>', "    ").replace('⟶', "--->").replace('⇒', "=>") + "\n";
    let miss = way.build(&LlangGenerator, config, Dialect(*config).lacks(), [layout])?;
    if way.statements.starts_with("module") {
        return Some(miss);
    }
    // Generated names end in numbers, so the statements that come first share none with the way's.
    let (size, mut avoid) = (dice.one_of([0, 0, 2, 6]), config.avoid);
    avoid.insert(Feature::Module);
    let (Generated { text, input }, _) = generate::program(dice, &Config { size, avoid, ..*config });
    Some(NearMiss {
        text: text.clone() + &miss.text,
        twin: Generated { text: text + &miss.twin.text, input },
        ..miss
    })
}
