//! Near misses of the compile-time language, of modules and of lifetimes.

use bigstep_gen::{Config, Way};
use bigstep_llang::Rule::{self, *};
use bigstep_llang::readings::{self, CompilerImport, ModuleFiles};

use super::way;

fn has_compiler(config: &Config) -> bool {
    config.has(CompilerImport::Implied)
}

fn has_files(config: &Config) -> bool {
    config.has(ModuleFiles::Several)
}

#[rustfmt::skip]
pub(super) const WAYS: &[Way<Rule>] = &[
    way("rational as an index", MapIndex, "const m = { 4, 5 };const c = m[«1¦D#\"1\"»]"),
    way("store past the end of a list", MapIndex, "const m = read-write ( { 4, 5 } );m[«1¦2»] = 6"),
    way("store in a map constant", ReadOnly, "const m = { 4, 5 };«read-write ( m );¦»m[0] = 6"),
    way("second store to an entry", ReadOnly, "const m = read-write ( { 4 } );m.a = 1;«read-write ( m, \"a\" );¦»m.a = 2"),
    way("store to a protected entry", ReadOnly, "type box:;>int32 n;box«.mine¦..size» = 1"),
    way("rational divided by zero", Constant, "const c = D#\"1\" / «2¦0»"),
    way("string as a number", Constant, "const c = 1 - «2¦\"2\"»"),
    way("code with an unknown bracket", Code, "macro function const r = one ( macro e ):;>r = { 1«¦, \".initiator\" ⇒ \"<\"» };int32 n = one ( 0 )"),
    way("compile error that is reached", CompileError, "function small ( const c ):;>if c == 9: com compile error ( \"too large\" );small ( «1¦9» )").when(has_compiler),
    way("wildcard that no prototype has", Wildcard, "function show ( T$a n ):;>T$«a¦b» m = n;int32 k = 1;show ( k )"),
    way("wildcard out of line", Wildcard, "«¦out-of-line »function show ( T$a n ):;>trace 0, \"n\", n"),
    way("wildcard from a call", Match, "function show ( T$a n ):;>trace 0, \"n\", n;int32 k = 1;show ( k«¦ + 1» )"),
    way("writable wildcard for constant memory", Match, "function look ( ap QW$q int32 @p ):;>trace 0, \"in\";ap *READ-WRITE* int32 @a;ap ro int32 @b = @a;look ( @«a¦b» )"),
    way("required value that differs", Match, "function show ( int32 n, int32 m == 5 ):;>trace 0, \"n\", n;show ( 1, «5¦6» )"),
    way("run-time code in a constant function", SpecialFunction, "constant function const r = same ( const c ):;>«const¦int32» n = 1;>r = c;const k = same ( 1 )"),
    way("run-time result of a macro", SpecialFunction, "macro function «const¦int32» r = same ( macro e ):;>r = e"),
    way("name that a macro's call lacks", Declared, "macro function const r = near ( macro e ):;>r = {* k *};do:;>int32 k = 1;«>¦»int32 n = near ( 1 )"),
    way("included name declared twice", Hiding, "inclusion function const r = make ( macro V ):;>r = *INCLUDE* ( V ):;>>int32 V = 1;make ( n );make ( «m¦n» )"),
    way("include argument in lower case", Inclusion, "const «N¦n» = 1;const r = *INCLUDE* ( «N¦n» ):;>trace 0, \"in\""),
    way("expansion of a finished type", Hiding, "type box:;>int32 n;«>***;¦»type box:;>*OFFSET* *SIZE*;>int32 m"),
    way("expansion without an offset", TypeExpansion, "type box:;>int32 n;>***;type box:;«>*OFFSET* *SIZE*;¦»>int32 m"),
    way("conversion between built-in types", Conversion, "type box:;>int32 n;function int32 r = *IMPLICIT* *CONVERSION* ( «box¦int64» b ):;>r = 1"),
    way("cycle of conversions", Conversion, "type box:;>int32 n;function int32 r = *IMPLICIT* *CONVERSION* ( box b ):;>r = 1;function box r = «wrap¦*IMPLICIT* *CONVERSION*» ( int32 n ):;>r.n = n"),
    way("data type of two pointer types", PointerType, "type box:;>int32 n;type bag:;>int32 n;pointer type one is type box;pointer type two is type «bag¦box»"),
    way("two load functions", ReferenceFunction, "load reference function int32 r = level:;>r = 1;load reference function int32 r = «other¦level»:;>r = 2"),
    way("store without a store function", ReferenceFunction, "load reference function int32 r = level:;>r = 1;«int32 n¦level» = 2"),
    way("allocator called as a function", Match, "allocator function ap *READ-WRITE* int32 @r = ( uns length, uns alignment ) take:;>@r = std ( length, alignment ) null;ap *READ-WRITE* int32 @p «@=¦= ( 4, 4 )» take"),
    way("abbreviation with an @ too many", Abbreviation, "int32 n = 1;«¦@»m ⟶ n"),
    way("import of a missing module", Module, "module \"a\" as one:;>import \"«standard¦b»\" as two"),
    way("one abbreviation for two modules", Module, "module \"a\" as one:;>import \"standard\" as «two¦one»"),
    way("cycle of imports", Module, "module \"a\" as one«¦:;>import \"b\" as two»;module \"b\" as two:;>import \"a\" as one").when(has_files),
    way("internal name of another module", Declared, "module \"a\" as one;int32 one n = 1;int32 m = 2;module \"b\" as two:;>import \"a\" as far;int32 k = «far n¦m»").when(has_files),
    way("external name in a block", External, "module \"a\" as one;do:;>int32 «¦one »n = 1"),
    way("next of an imported variable", External, "module \"a\" as one;int32 one n = 1;module \"b\" as two:;>import \"a\" as far;«int32 m¦next far n» = 2").when(has_files),
    way("local pointer in an external variable", LifetimeVariable, "module \"a\" as one;ap *READ-WRITE* int32 @p;ap ro int32 «¦one »@q = @p"),
    way("deeper pointer in a target", LifetimeTarget, "ap *READ-WRITE* ap ro int32 @@p;ap *READ-WRITE* int32 @a;do:;>ap *READ-WRITE* int32 @b;>@p = @«a¦b»"),
    way("shallower pointer in a target", LifetimeTarget, "ap *READ-WRITE* int32 @a;do:;>ap *READ-WRITE* ap ro int32 @@p;>ap *READ-WRITE* int32 @b;>@p = @«b¦a»"),
    way("anywhere pointer in a target", LifetimeTarget, "ap *READ-WRITE* ap ro int32 @@p;ap *READ-WRITE* int32 @a;«¦out-of-line »function keep ( ap ro int32 @b ):;>@p = @b;keep ( @a )"),
    way("local pointer in global memory", TargetType, "ap *GLOBAL* *READ-WRITE* ap ro int32 @@p;ap «*GLOBAL* ¦»*READ-WRITE* int32 @a;@p = @a"),
    way("heap pointer made global", TargetType, "ap *GLOBAL* *READ-WRITE* int32 @a;ap *HEAP* ro int32 @b = @a;ap *GLOBAL* ro int32 @c = @«a¦b»"),
    way("result that points into its call", LifetimeEscape, "out-of-line function ap ro int32 @r = leak ( int32 n ):;>ap «*GLOBAL* ¦»*READ-WRITE* int32 @a;>@r = @a").when(|config| config.has(readings::EscapingResult::Reject)),
];
