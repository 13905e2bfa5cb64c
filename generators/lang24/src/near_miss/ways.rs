//! The ways of breaking each static rule. The bad phrase is one that a compiler could translate if it merely
//! lacked the check.

use bigstep_lang24::Rule;
use bigstep_lang24::readings::*;

use super::Way;

/// A row is `rule, name: definitions, statements;`, with `if option` if only that option will do.
macro_rules! ways {
    ($($rule:ident, $name:literal: $definitions:literal, $statements:literal $(if $option:expr)?;)+) => {
        &[$(Way {
            rule: Rule::$rule,
            name: $name,
            definitions: $definitions,
            statements: $statements,
            applies: |_config| true $(&& _config.has($option))?,
        },)+]
    };
}

#[rustfmt::skip]
pub(crate) const WAYS: &[Way] = ways! {
    Token, "stray-dollar": "", "«¦$ »putchar('a');";
    Token, "stray-bang": "", "if «¦!»true then putchar('a');";
    Token, "stray-backslash": "", "putchar('a');«¦ \\»";
    Token, "form-feed": "", "«¦\x0C»putchar('a');";
    Token, "accented-name": "«e¦\u{e9}»: int", "";
    CharLiteral, "empty-char": "", "putchar('«a¦»');";
    CharLiteral, "two-chars": "", "putchar('a«¦b»');";
    CharLiteral, "unescaped-quote": "", "putchar('«a¦'»');";
    CharLiteral, "unescaped-backslash": "", "putchar('«a¦\\»');";
    CharLiteral, "unknown-char-escape": "", "putchar('\\«n¦t»');";
    CharLiteral, "lower-case-hex-char": "", "putchar('\\4«A¦a»');";
    CharLiteral, "short-hex-char": "", "putchar('\\4«1¦»');";
    CharLiteral, "tab-in-char": "", "putchar('«a¦\t»');";
    CharLiteral, "escaped-double-quote-in-char": "", "putchar('«a¦\\\"»');";
    CharLiteral, "high-escape": "c: char", "c = '\\«41¦80»';" if HighEscape::Reject;
    StringLiteral, "unclosed-string": "s: ^char", "s = \"a«\"¦»;" if Strings::Chars;
    StringLiteral, "unknown-string-escape": "f(s: ^char): void = f(\"a\\«n¦t»\");", "";
    StringLiteral, "lower-case-hex-string": "f(s: ^char): void = f(\"\\4«A¦a»\");", "";
    StringLiteral, "tab-in-string": "f(s: ^char): void = f(\"a«b¦\t»\");", "";
    StringLiteral, "line-feed-in-string": "f(s: ^char): void = f(\"a«¦\n»b\");", "";
    IntLiteral, "literal-just-too-large": "n: int", "n = «1¦9223372036854775808»;" if LiteralRange::Reject;
    IntLiteral, "literal-just-too-small": "n: int", "n = «1¦-9223372036854775809»;" if LiteralRange::Reject;
    IntLiteral, "literal-of-65-bits": "n: int", "n = «1¦18446744073709551617»;" if LiteralRange::Reject;

    Syntax, "missing-semicolon": "", "putchar('a')«;¦»";
    Syntax, "empty-statement": "", "putchar('a');«¦;»";
    Syntax, "empty-block": "", "if true then { «putchar('a'); ¦»}";
    Syntax, "empty-definitions": "f(): void = putchar('a');«¦ { }»", "";
    Syntax, "definitions-without-body": "f(): void «= putchar('a'); ¦»{ n: int }", "";
    Syntax, "missing-then": "", "if true «then ¦»putchar('a');";
    Syntax, "missing-colon": "", "while false«:¦» putchar('a');";
    Syntax, "return-without-value": "f(): void = return« none¦»;", "";
    Syntax, "trailing-comma-in-call": "", "putchar('a'«¦,»);";
    Syntax, "trailing-comma-in-parameters": "f(n: int«¦,»): void = putchar('a');", "";
    Syntax, "trailing-comma-in-struct": "s: (n: int«¦,»)", "";
    Syntax, "empty-struct": "s: («n: int¦»)", "";
    Syntax, "empty-union": "u: {«n: int¦»}", "";
    Syntax, "computed-length": "a: [1«¦ + 1»]int", "";
    Syntax, "keyword-as-name": "«n¦then»: int", "";
    Syntax, "literal-as-name": "«n¦nil»: int", "";
    Syntax, "chained-assignment": "m: int\nn: int", "m = «¦n = »1;";
    Syntax, "semicolon-after-definition": "n: int«¦;»", "";
    Syntax, "sizeof-of-value": "f(): int = return sizeof(«int¦1»);", "";
    Syntax, "sign-joins-literal": "n: int", "n = 2 -« ¦»1;" if SignedLiteral::LongestMatch;

    Declared, "undeclared-variable": "n: int", "«n¦m» = 1;";
    Declared, "undeclared-function": "", "«putchar¦putch»('a');";
    Declared, "undeclared-type": "n: «int¦T»", "";
    Declared, "undeclared-pointee": "p: ^«int¦T»", "";
    Declared, "wrong-case": "n: int", "«n¦N» = 1;";
    Declared, "local-of-another": "n: int\nf(): void = m = 1; { m: int }", "«n¦m» = 1;";
    Declared, "parameter-of-another": "n: int\nf(m: int): void = n = m;", "«n¦m» = 1;";
    Declared, "nested-of-another": "f(): void = g(); { g(): void = putchar('a'); }", "«f¦g»();";
    Declared, "local-type-in-parameter": "f(n: «int¦T»): void = putchar('a'); { T = int }", "";
    Declared, "local-type-in-result": "f(): «int¦T» = return 1; { T = int }", "";
    Declared, "component-as-variable": "s: (n: int)", "«s.¦»n = 1;";
    Unique, "two-variables": "n: int\n«m¦n»: int", "";
    Unique, "two-functions": "f(): void = putchar('a');\n«g¦f»(): void = putchar('b');", "";
    Unique, "prototype-and-body": "«g¦f»(): void = putchar('b');\n«¦f(): void»", "";
    Unique, "two-types": "T = int\n«U¦T» = int", "";
    Unique, "type-and-variable": "T = int\n«n¦T»: int", "";
    Unique, "function-and-variable": "«n¦f»: int\nf(): void = putchar('a');", "";
    Unique, "two-parameters": "f(n: int, «m¦n»: int): void = putchar('a');", "";
    UniqueComponent, "two-struct-components": "s: (n: int, «m¦n»: int)", "";
    UniqueComponent, "two-union-components": "u: {n: int, «m¦n»: int}", "";
    UniqueComponent, "two-inner-components": "s: (t: (n: int, «m¦n»: int))", "";

    T2, "zero-length": "a: [«1¦0»]int", "";
    T2, "negative-length": "a: [«¦-»1]int", "";
    T2, "length-too-large": "p: ^[«1¦9223372036854775808»]int", "";
    T2, "void-element": "a: [2]«int¦void»", "";
    T2, "named-void-element": "T = «int¦void»\na: [2]T", "";
    T3, "void-in-struct": "s: (n: int, m: «int¦void»)", "";
    T3, "named-void-in-struct": "T = «int¦void»\ns: (n: T)", "";
    T4, "void-in-union": "u: {n: int, m: «int¦void»}", "";
    T4, "named-void-in-union": "T = «int¦void»\nu: {n: T}", "";

    V3, "not-of-int": "", "if not «true¦1» then putchar('a');";
    V3, "minus-of-bool": "n: int", "n = - «1¦true»;";
    V3, "minus-of-char": "n: int", "n = - «1¦'a'»;";
    V3, "plus-of-char": "n: int", "n = + «1¦'a'»;";
    V4, "and-of-ints": "", "if «true and true¦1 and 1» then putchar('a');";
    V4, "int-right-of-or": "", "if true or «true¦1» then putchar('a');";
    V4, "int-left-of-and": "", "if «true¦1» and true then putchar('a');";
    V5, "sum-of-chars": "n: int", "n = «1 + 1¦'a' + 'a'»;";
    V5, "char-right-of-minus": "n: int", "n = 1 - «1¦'a'»;";
    V5, "bool-left-of-times": "n: int", "n = «1¦true» * 1;";
    V5, "char-divisor": "n: int", "n = 1 / «1¦'a'»;";
    V5, "pointer-plus-int": "n: int", "n = «1¦^n» + 1;";
    V6, "int-equals-char": "", "if 1 == «1¦'a'» then putchar('a');";
    V6, "bool-differs-from-int": "", "if «1¦true» != 1 then putchar('a');";
    V6, "voids-equal": "", "if «1 == 1¦none == none» then putchar('a');";
    V6, "structs-equal": "s: (n: int)", "s.n = 1;\nif s«.n¦» == s«.n¦» then putchar('a');";
    V6, "arrays-equal": "a: [1]int", "a[0] = 1;\nif a«[0]¦» == a«[0]¦» then putchar('a');";
    V6, "unlike-pointers-equal": "n: int\nc: char", "if ^n == ^«n¦c» then putchar('a');";
    V6, "pointer-equals-int": "n: int", "if ^n == «^n¦0» then putchar('a');";
    V7, "bools-ordered": "", "if «0 < 1¦false < true» then putchar('a');";
    V7, "char-below-int": "", "if «1¦'a'» <= 1 then putchar('a');";
    V7, "unlike-pointers-ordered": "n: int\nc: char", "if ^n >= ^«n¦c» then putchar('a');";
    V7, "comparison-ordered": "", "if 2 > 1«¦ > 0» then putchar('a');";
    V8, "address-of-literal": "n: int\np: ^int", "p = ^«n¦1»;";
    V8, "address-of-call": "n: int\np: ^int\nf(): int = return 1;", "p = ^«n¦f()»;";
    V8, "address-of-address": "p: ^int\nq: ^^int\nn: int", "q = ^«p¦^n»;";
    V8, "dereference-of-int": "n: int", "n = 1;\nn = n«¦^»;";
    V8, "dereference-of-array": "a: [1]int", "a«[0]¦^» = 1;";
    V9, "index-of-int": "n: int", "n«¦[0]» = 1;";
    V9, "index-of-pointer": "n: int\np: ^int", "p = ^n;\np«^¦[0]» = 1;";
    V9, "char-index": "a: [2]int", "a[«1¦'\\01'»] = 1;";
    V9, "bool-index": "a: [2]int", "a[«1¦true»] = 1;";
    V10, "unknown-struct-component": "s: (n: int)", "s.«n¦m» = 1;";
    V10, "component-of-another-struct": "s: (n: int)\nt: (m: int)", "s.«n¦m» = 1;";
    V10, "component-of-int": "n: int", "n«¦.n» = 1;";
    V10, "component-of-pointer": "s: (n: int)\np: ^(n: int)", "p = ^s;\np«^¦».n = 1;";
    V10, "component-of-inner-struct": "s: (t: (n: int))", "s«.t¦».n = 1;";
    V11, "unknown-union-component": "u: {n: int}", "u.«n¦m» = 1;";
    V11, "component-of-another-union": "u: {n: int}\nv: {m: int}", "u.«n¦m» = 1;";
    V12, "too-few-arguments": "", "putchar(«'a'¦»);";
    V12, "too-many-arguments": "", "putchar('a'«¦, 'b'»);";
    V12, "int-for-char": "", "putchar(«'a'¦97»);";
    V12, "wrong-second-argument": "f(m: int, n: int): void = putchar('a');", "f(1, «1¦true»);";
    V12, "unlike-pointer-argument": "n: int\nc: char\nf(p: ^int): void = putchar('a');", "f(^«n¦c»);";
    V12, "literal-by-reference": "n: int\nf(^m: int): void = m = 1;", "f(«n¦1»);";
    V12, "sum-by-reference": "n: int\nf(^m: int): void = m = 1;", "n = 1;\nf(n«¦ + 1»);";
    V12, "call-of-variable": "n: int\nf(): void = putchar('a');", "«f¦n»();";
    V12, "call-of-type": "T = int\nf(): void = putchar('a');", "«f¦T»();";
    V13, "cast-from-bool": "n: int", "n = <int>«'a'¦true»;";
    V13, "cast-to-bool": "", "if «true¦<bool>1» then putchar('a');";
    V13, "cast-to-void": "", "«putchar('a')¦<void>1»;";
    V13, "cast-from-void": "n: int", "n = <int>«'a'¦none»;";
    V13, "cast-from-array": "n: int\na: [1]int", "a[0] = 1;\nn = <int>a«[0]¦»;";
    V13, "cast-from-struct": "n: int\ns: (m: int)", "s.m = 1;\nn = <int>s«.m¦»;";

    S1, "char-to-int-variable": "n: int", "n = «1¦'a'»;";
    S1, "int-to-bool-variable": "b: bool", "b = «true¦1»;";
    S1, "int-to-pointer-variable": "n: int\np: ^int", "p = «^n¦0»;";
    S1, "unlike-pointer-assigned": "n: int\nc: char\np: ^int", "p = ^«n¦c»;";
    S1, "pointer-to-other-length": "a: [«2¦3»]int\np: ^[2]int", "p = ^a;";
    S1, "pointer-to-other-struct": "s: (n: «int¦char»)\np: ^(n: int)", "p = ^s;";
    S1, "pointer-to-union-for-struct": "s: «(n: int)¦{n: int}»\np: ^(n: int)", "p = ^s;";
    S1, "struct-assigned": "s: (n: int)", "s.n = 1;\ns«.n¦» = s«.n¦»;";
    S1, "array-assigned": "a: [1]int", "a[0] = 1;\na«[0]¦» = a«[0]¦»;";
    S1, "void-assigned": "n: int", "n = «1¦putchar('a')»;";
    S1, "literal-assigned-to": "n: int", "«n¦2» = 1;";
    S1, "call-assigned-to": "n: int\nf(): int = return 1;", "«n¦f()» = 1;";
    S1, "address-assigned-to": "n: int\np: ^int", "«p¦^n» = ^n;";
    S1, "nil-to-typed-pointer": "n: int\np: ^int", "p = «^n¦nil»;" if NilType::VoidPointer;
    S1, "other-component-name": "s: («n¦m»: int)\np: ^(n: int)", "p = ^s;" if ComponentNames::Compared;
    S2, "literal-as-statement": "", "«putchar('a')¦1»;";
    S2, "result-ignored": "n: int\nf(): int = return 1;", "«n = ¦»f();";
    S2, "comparison-as-statement": "n: int", "n = 1;\nn «=¦==» 2;";
    S3, "int-condition": "", "if «true¦1» then putchar('a');";
    S3, "char-condition": "", "if «true¦'a'» then putchar('a');";
    S3, "pointer-condition": "n: int", "if «true¦^n» then putchar('a');";
    S4, "int-condition-with-else": "", "if «true¦1» then putchar('a'); else putchar('b');";
    S4, "void-condition-with-else": "", "if «true¦none» then putchar('a'); else putchar('b');";
    S5, "int-loop-condition": "", "while «false¦0»: putchar('a');";
    S5, "pointer-loop-condition": "", "while «false¦nil»: putchar('a');";
    S6, "char-for-int-result": "f(): int = return «1¦'a'»;", "";
    S6, "none-for-int-result": "f(): int = return «1¦none»;", "";
    S6, "int-for-void-result": "f(): void = return «none¦1»;", "";
    S6, "wrong-result-in-branch": "f(): int = { if true then return «1¦true»; return 1; }", "";
    S6, "wrong-result-in-loop": "f(): int = { while true: return «1¦true»; return 1; }", "";
    S6, "result-of-outer-function": "f(): int = return 1; { g(): char = return «'a'¦1»; }", "";
    S6, "result-of-inner-function": "f(): int = return «1¦'a'»; { g(): char = return 'a'; }", "";

    D1, "variable-as-type": "n: int\nm: «int¦n»", "";
    D1, "function-as-type": "n: «int¦putchar»", "";
    D1, "type-is-itself": "T = «int¦T»\nn: T", "";
    D1, "cycle-of-names": "T = U\nU = «int¦T»\nn: T", "";
    D1, "struct-holds-itself": "T = (n: int, m: «int¦T»)\ns: T", "";
    D1, "array-holds-itself": "T = [2]«int¦T»\na: T", "";
    D1, "recursive-type": "T = (n: int, p: ^«int¦T»)\ns: T", "" if RecursiveTypes::Reject;
    D2, "type-as-value": "T = int\nn: int", "n = «1¦T»;";
    D2, "function-as-value": "n: int\nf(): int = return 1;", "n = f«()¦»;";
    D2, "void-variable-used": "v: «int¦void»", "«v = 1¦v»;";
    D2, "void-variable-unused": "v: «int¦void»", "" if UnusedVoid::Reject;
    D3, "void-parameter-of-prototype": "putint(n: «int¦void»): void", "";
    D3, "array-parameter-of-prototype": "putint(n: «¦[2]»int): void", "";
    D3, "struct-result-of-prototype": "getchar(): «char¦(n: int)»", "";
    D4, "void-parameter": "f(n: «int¦void»): void = putchar('a');", "";
    D4, "array-parameter": "f(n: «¦[2]»int): void = putchar('a');", "";
    D4, "struct-parameter": "f(n: «int¦(m: int)»): void = putchar('a');", "";
    D4, "union-by-reference": "f(^n: «int¦{m: int}»): void = putchar('a');", "";
    D4, "named-array-parameter": "T = «¦[2]»int\nf(n: T): void = putchar('a');", "";
    D4, "array-result": "a: «¦[2]»int\nf(): «¦[2]»int = return a;", "";
    Lvalue, "cast-of-literal-assigned-to": "n: int", "«n¦<int>2» = 1;";
    Lvalue, "sum-in-parentheses-assigned-to": "n: int", "n = 1;\n«n¦(n + 1)» = 1;";
    Lvalue, "address-of-cast-of-literal": "n: int\np: ^int", "p = ^«n¦<int>'a'»;";
    Lvalue, "parentheses-assigned-to": "n: int", "«n¦(n)» = 1;" if ParenLvalue::Value;
};
