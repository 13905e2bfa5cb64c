//! Programs that break exactly one static rule, each with a well-formed twin.

use bigstep_gen::{Config, Dice, Generated, Generator, NearMiss, twins};
use bigstep_kernel::{Rule as _, Source};
use bigstep_llang::Rule::{self, *};

use crate::dialect::Dialect;

use crate::{LlangGenerator, generate};

/// A name, the rule, and a template in which `«good¦bad»` is where the twins differ. A `;` ends a line,
/// and each `>` that follows it indents the next.
pub(crate) struct Way(&'static str, Rule, &'static str);

#[rustfmt::skip]
pub(crate) const WAYS: &[Way] = &[
    Way("unclosed string", Lexeme, "trace 0, \"open«\"¦»"),
    Way("block in the middle of a line", Layout, "int32 n:;>>n = 1;«>>¦>»n = 2"),
    Way("unclosed bracket", Brackets, "int32 n = ( 1 + 2 «)¦»"),
    Way("crossed brackets", Brackets, "int32 n = ( 1 + 2 «)¦]»"),
    Way("missing operand", OperatorFormat, "int32 n = 1 + «2¦»"),
    Way("chained quotient", OperatorFormat, "int32 n = 8 / 2 «+¦/» 2"),
    Way("AND beside OR", OperatorFormat, "bool b = true AND true «AND¦OR» false"),
    Way("selector without else", OperatorFormat, "int32 n = 1 if true« else 2¦»"),
    Way("shift in a sum", MixedOperators, "int32 a = 5;int32 n = a + «( a << 1 )¦a << 1»"),
    Way("bare name", Statement, "int32 n = 1;«trace 0, \"n\", ¦»n"),
    Way("@ before a number's name", Name, "int32 «¦@»n = 1"),
    Way("name that starts with a digit", Name, "int32 «x¦2x» = 1"),
    Way("variable in its own value", Declared, "int32 n = «2¦n» + 1"),
    Way("variable after its block", Declared, "do:;>int32 n = 1;«>¦»trace 0, \"n\", n"),
    Way("variable declared twice", Hiding, "int32 n = 1;int32 «m¦n» = 2"),
    Way("variable hidden in a block", Hiding, "int32 n = 1;do:;>int32 «m¦n» = 2"),
    Way("label hidden", Hiding, "do same:;>do «other¦same»:;>>trace 0, \"in\""),
    Way("digit outside its base", Rational, "int32 n = B#\"10«1¦2»\""),
    Way("misplaced comma", Rational, "int32 n = D#\"1,00«0¦»\""),
    Way("zero denominator", Rational, "flt64 x = D#\"1/«3¦0»\""),
    Way("variable as a constant", Constant, "int32 n = 1;const c = «1¦n»"),
    Way("variable exponent", Constant, "int32 n = 2;int32 m = n ** «2¦n»"),
    Way("constant too large", ConstantRange, "int8 n = «127¦128»"),
    Way("negative unsigned constant", ConstantRange, "uns32 n = «0¦-1»"),
    Way("fraction as an integer", ConstantRange, "int32 n = «2¦2.5»"),
    Way("constant too wide for a subfield", ConstantRange, "type box:;>int32 all;>[2-0] int32 low;box b:;>b.low = «3¦4»"),
    Way("implicit narrowing", TargetType, "«int32¦int64» a = 1;int32 b = a"),
    Way("signed to unsigned", TargetType, "«uns64¦int8» a = 1;uns64 b = a"),
    Way("float to integer", TargetType, "«int64¦flt32» a = 1;int64 b = a"),
    Way("comparison as a number", TargetType, "int32 a = 1;«bool¦int32» b = a < 2"),
    Way("read-only pointer made writable", TargetType, "ap *READ-WRITE* int32 @p;ap ro int32 @q = @p;ap «ro¦*READ-WRITE*» int32 @w = @q"),
    Way("comparison without a type", ComparisonType, "int32 n = 2;bool b = «int32 ¦»( n + 1 ) < 5"),
    Way("signed compared with unsigned", ComparisonType, "int64 a = 1;«int64¦uns64» b = 1;bool c = a == b"),
    Way("unknown member", Reference, "type box:;>int32 n;box b:;>b.«n¦m» = 1"),
    Way("index of a single target", Reference, "ap *READ-WRITE* int32 @p;p«¦[0]» = 1"),
    Way("too few indices", Reference, "type box:;>int32 n[2, 2];box b:;>b.n[1«, 1¦»] = 1"),
    Way("assignment to a constant variable", Access, "int32 n = 1;«int32 m¦n» = 2"),
    Way("store through ro", Access, "ap *READ-WRITE* int32 @p;ap ro int32 @q = @p;«p¦q» = 1"),
    Way("load through write-only", Access, "ap *READ-WRITE* int32 @p;ap *WRITE-ONLY* int32 @q = @p;int32 n = «p¦q»"),
    Way("qualified variable", Qualifiers, "«¦*READ-WRITE* »int32 n = 1"),
    Way("two access qualifiers", Qualifiers, "ap ro «¦co »int32 @p @= null"),
    Way("value too many", Arity, "int32 a, int32 b = 1, 2«¦, 3»"),
    Way("next in a branch", Next, "int32 n = 1;«do¦if true»:;>next n = 2"),
    Way("next of a target", Next, "ap *READ-WRITE* int32 @p;«¦next »p = 2"),
    Way("vector without a count", Allocation, "av *READ-WRITE* int32 @v« @= allocate[2]¦»"),
    Way("allocation for a number", Allocation, "int32 n «¦@= allocate »= 1"),
    Way("no companion", Companion, "int32 late = *DEFERRED*;int32 «late¦other» = 1"),
    Way("companion of another type", Companion, "int32 late = *DEFERRED*;«int32¦int64» late = 1"),
    Way("out-of-line function in a block", TopLevel, "do:;>«¦out-of-line »function show ( int32 n ):;>>trace 0, \"n\", n"),
    Way("break outside a loop", Jump, "do:;>«trace 0, \"in\"¦break»"),
    Way("jump backwards", Jump, "do:;>go to two exit;>one exit:;>>trace 0, \"one\";>two exit:;>>«trace 0, \"two\"¦go to one exit»"),
    Way("statement after an exit subblock", ExitOrder, "do:;>one exit:;>>trace 0, \"one\";«>>¦>»trace 0, \"after\""),
    Way("declaration skipped", SkippedDeclaration, "do:;>if true: go to out exit;>int32 n = 1;>out exit:;>>trace 0, \"n\"«¦, n»"),
    Way("count without times", IterationControl, "do exactly 3« times¦»:;>trace 0, \"again\""),
    Way("else after another statement", Else, "if true: trace 0, \"yes\";«¦trace 0, \"between\";»else: trace 0, \"no\""),
    Way("trace ID too large", TraceForm, "trace «63¦64», \"last\""),
    Way("trace of an operation", TraceForm, "int32 n = 1;trace 0, \"n\", n«¦ + 1»"),
    Way("alignment that is no power of two", TypeDeclaration, "type box:;>align «16¦24»;>int32 n"),
    Way("dimension of zero", TypeDeclaration, "type box:;>int32 n[«1¦0»]"),
    Way("subfield outside its field", Subfield, "type box:;>int32 all;>[«31¦32»] bool high"),
    Way("subfield without a field", Subfield, "type box:;>«int32 all;>¦»[0] bool low"),
    Way("argument named twice", Prototype, "function show ( int32 n, int32 «m¦n» ):;>trace 0, \"n\", n"),
    Way("required argument after a default", Prototype, "function show ( int32 n, int32 m ?= 1, int32 k« ?= 2¦» ):;>trace 0, \"n\", n"),
    Way("missing term", Match, "function show ( int32 n ) with ( int32 m ):;>trace 0, \"n\", n;show ( 1 )« with ( 2 )¦»"),
    Way("result of another type", Match, "function int32 r = same ( int32 n ):;>r = n;«int32¦int64» m = same ( 1 )"),
    Way("sum of half floats", Match, "flt16 a = 1;flt16 b = a«¦ + a»"),
    Way("two conversions of equal rank", Ambiguous, "function show ( int32 n ):;>trace 0, \"a\";function show ( int64 n ):;>trace 0, \"b\";«int32¦int8» m = 1;show ( m )"),
    Way("endless expansion", InlineDepth, "function down ( «const¦int32» n ):;>if n != 0: down ( n - 1 );down ( 3 )"),
    Way("call inside an expression", CallExpression, "type step is function int32 r = () ( int32 n );step same:;>r = n;int32 m = «¦1 + »call same ( 1 )"),
    Way("record for a foreign function", ForeignSignature, "type box:;>int32 n;out-of-line function put ( «int32¦box» b ): *DEFERRED* \"putchar\""),
];

pub(crate) fn build(&Way(way, rule, template): &Way, mut dice: Dice, config: &Config) -> Option<NearMiss> {
    let dialect = Dialect(*config);
    let [good, bad] = twins(template).map(|text| {
        let indented = |line: &str| {
            let rest = line.trim_start_matches('>');
            format!("{}{rest}\n", "    ".repeat(line.len() - rest.len()))
        };
        text.split(';').map(indented).collect::<String>()
    });
    let features = LlangGenerator.features_of(&Source::new("twin", good.clone()), &config.choices);
    if !features.intersection(dialect.lacks()).is_empty() {
        return None;
    }
    // Generated names end in numbers, so the statements that come first share none with the template.
    let size = dice.one_of([0, 0, 2, 6]);
    let (Generated { text, input }, _) = generate::program(dice, &Config { size, ..*config });
    Some(NearMiss {
        text: text.clone() + &bad,
        rule: rule.info(),
        way,
        twin: Generated { text: text + &good, input },
    })
}
