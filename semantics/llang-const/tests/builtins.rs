//! Formats, regular expressions and limits, which are tested more densely than a corpus case could.

use bigstep_kernel::{Choices, Consulting, Eval, LanguageInfo, Outcome, Span};
use bigstep_llang_const::{Constant, Store, builtin};
use bigstep_llang_syntax::syntax::Item;
use bigstep_llang_syntax::{Rule, print, readings};

const INFO: &LanguageInfo = &LanguageInfo {
    name: "llang",
    title: "L-Language",
    tabs: bigstep_kernel::Tabs::StopsOfEight,
    links_files: true,
    rules: Rule::ALL,
    readings: readings::ALL,
    profiles: bigstep_llang_syntax::PROFILES,
};

fn with_store(test: impl FnOnce(&mut Store<'_>) + Send + 'static) {
    let run = move || test(&mut Store::new(&Consulting::new(Choices::new(INFO))));
    std::thread::Builder::new().stack_size(256 << 20).spawn(run).unwrap().join().unwrap();
}

fn call(store: &mut Store<'_>, name: &str, values: &[Constant]) -> Eval<Constant> {
    let function = builtin(0, name, values.len()).or(builtin(1, name, 1)).unwrap();
    store.call(function, values, Span::default()).map(|mut results| results.remove(0))
}

fn outcome<T>(result: Eval<T>) -> &'static str {
    result.err().as_ref().map(|stop| stop.outcome()).map_or("value", Outcome::name)
}

/// The expected strings are what the GNU C library gives.
#[test]
fn formats_are_those_of_c() {
    with_store(|store| {
        let cases = [
            ("%g", 100000.0, "100000"),
            ("%g", 999999.5, "1e+06"),
            ("%g", 0.0001, "0.0001"),
            ("%G", 0.00001, "1E-05"),
            ("%#.3g", 1.0, "1.00"),
            ("%0.16g", 0.1, "0.1"),
            ("%.17g", 0.1, "0.10000000000000001"),
            ("%.0f", 2.5, "2"),
            ("%#.0f", 3.5, "4."),
            ("%+08.2f", -0.0, "-0000.00"),
            ("% .1e", 1e100, " 1.0e+100"),
            ("%-6f|", f64::NEG_INFINITY, "-inf  |"),
            ("%05F", f64::NAN, "  NAN"),
            ("%a", 0.1, "0x1.999999999999ap-4"),
            ("%.0A", 1.5, "0X2P+0"),
            ("%a", 5e-324, "0x0.0000000000001p-1022"),
            ("%5.3d", -7.0, " -007"),
            ("%.0d|", 0.0, "|"),
            ("%#o", 8.0, "010"),
            ("%#06X", 255.0, "0X00FF"),
            ("%x", -1.0, "ffffffff"),
            ("%hhd", 200.0, "-56"),
            ("%lu", 1e15, "1000000000000000"),
            ("%1$c%1$d%%", 65.0, "A65%"),
        ];
        for (format, number, expected) in cases {
            let text = call(store, "sprintf", &[format.into(), number.into()]).unwrap();
            assert_eq!(text.text(), Some(expected), "{format}");
        }
        for (format, expected) in
            [("%s", "rejected"), ("%n", "rejected"), ("%", "rejected"), ("%9999999999f", "limit")]
        {
            assert_eq!(outcome(call(store, "sprintf", &[format.into(), 1.0.into()])), expected, "{format}");
        }
    });
}

#[test]
fn patterns_are_those_of_pcre() {
    with_store(|store| {
        let cases: &[(&str, &str, &[&str])] = &[
            (r"a{,2}", "aa{,2}", &["a{,2}"]),
            (r"[a&&b]+", "x&ab", &["&ab"]),
            (r"[]a[]+", "x[a]", &["[a]"]),
            (r"[\d-x]+", "a1-x", &["1-x"]),
            (r"[^\W\d]+", "1a_2", &["a_"]),
            (r"[[:^alpha:]]+", "ab12c", &["12"]),
            (r"\<\w+\>", "<é><e>", &["<e>"]),
            (r"(?i)é|k", "É\u{212A}K", &["K"]),
            (r"(a(?i)b)c", "aBC aBc", &["aBc", "aB"]),
            (r"(?U)(a+)(a+?)", "aaaa", &["aaaa", "a", "aaa"]),
            ("(?x) a \\  [ ] # c\n b", "a  b", &["a  b"]),
            (r"\Q.*\E+\x41\x{42}\cA\0", ".**AB\x01\0", &[".**AB\x01\0"]),
            (r"(?<n>.)\R(?'m'.)", "a\r\nb", &["a\r\nb", "a", "b"]),
            (r"\R\n", "\r\n", &[]),
            (r"(?m)^b$", "a\rb\r\nc", &["b"]),
            (r"^b", "a\nb", &[]),
            (r"(?m)^$", "a\n", &[]),
            (r"a\Z", "a\r\n", &["a"]),
            (r"(?i)(?<n>a)\1\k<n>(?P=n)\g{-1}", "aAaAa", &["aAaAa", "a"]),
            (r"(?<=\d|ab)c(?!d)(?=(.))", "xc 1cd abce", &["c", "e"]),
            (r"a++a|(?>b|bc)d", "aa bcd bd", &["bd"]),
            (r"\((?:[^()]|(?R))*\)", "(a(b(c))", &["(b(c))"]),
            (r"(?(DEFINE)(?<digit>\d))(?&digit)+", "a12", &["12", ""]),
            (r"(<)?a(?(1)>|!)", "<a!", &["a!", ""]),
            (r"(?|(a)|(b))\1", "abb", &["bb", "b"]),
            (r"(a|b*)*c", "abc", &["abc", ""]),
            (r"a\Kb", "ab", &["b"]),
            (r"[\Q^]\E]+", "a]^", &["]^"]),
            (r"\p{Greek}+\PL", "aαβ1", &["αβ1"]),
            (r"\X", "e\u{301}x", &["e\u{301}"]),
            (r"(*UTF)(*UCP)(?i)é\w", "Éñ", &["Éñ"]),
            (r"a+(*COMMIT)b", "ac ab", &[]),
            (r"aa(*SKIP)b|a.", "aacad", &["ad"]),
            (r"a*(*THEN)ab|.", "aab", &["a"]),
            (r"(a(*ACCEPT)b)c", "ax", &["a", "a"]),
        ];
        for &(pattern, subject, expected) in cases {
            let compiled = call(store, "compile re", &[pattern.into()]).expect(pattern);
            let found = call(store, "match re", &[compiled, subject.into()]).unwrap().map().unwrap();
            assert_eq!(
                store.elements(found).filter_map(Constant::text).collect::<Vec<_>>(),
                expected,
                "{pattern}"
            );
        }
        for pattern in [
            "(",
            ")",
            "[a",
            "*a",
            "a**",
            "[b-a]",
            "a{2,1}",
            "(?z)",
            "[:alpha:]",
            "\\",
            r"(a)\2",
            "(?<=a+)",
            "(?&n)",
            r"\p{Nope}",
            "(*NOPE)",
        ] {
            assert_eq!(outcome(call(store, "compile re", &[pattern.into()])), "rejected", "{pattern}");
        }
    });
}

#[test]
fn endless_matching_ends_in_a_limit() {
    for pattern in ["(a*)*b", "(?R)", "((){999}){999}"] {
        with_store(move |store| {
            let compiled = call(store, "compile re", &[pattern.into()]).unwrap();
            let subject = "a".repeat(60).as_str().into();
            assert_eq!(outcome(call(store, "match re", &[compiled, subject])), "limit", "{pattern}");
        });
    }
}

#[test]
fn what_doubles_ends_in_a_limit() {
    type Start = fn(&mut Store<'_>) -> Constant;
    let cases: [(&str, Start); 3] = [
        ("+", |_| "ab".into()),
        ("*", |store| call(store, "D#", &["3/2".into()]).unwrap()),
        ("+", |store| call(store, "explode", &["ab".into()]).unwrap()),
    ];
    for (operator, start) in cases {
        with_store(move |store| {
            let first = start(store);
            let end = (0..64).try_fold(first, |value, _| call(store, operator, &[value.clone(), value]));
            assert_eq!(outcome(end), "limit");
        });
    }
}

#[test]
fn a_map_that_contains_itself_ends_in_a_limit() {
    with_store(|store| {
        let ring = Constant::from(store.described());
        call(store, "push", &[ring.clone(), ring.clone()]).unwrap();
        for name in ["copy", "duplicate", "unparse", "unparse brackets"] {
            assert_eq!(outcome(call(store, name, std::slice::from_ref(&ring))), "limit", "{name}");
        }
        assert_eq!(outcome(store.expression(&ring, Span::default())), "limit");
        assert_eq!(outcome(store.statements(&ring, Span::default())), "limit");
        assert_eq!(outcome(call(store, "copy top", &[ring])), "value");
    });
}

#[test]
fn a_phrase_becomes_the_code_that_the_parser_would_give() {
    with_store(|store| {
        for text in
            ["if a < b: x, y = - f ( 1 + 2 * z, \"s\" ), v[i - 1]", "else if NOT a BUT NOT b: next x += 1"]
        {
            let [phrase, code] = ["parse brackets", "parse"].map(|name| {
                let map = call(store, name, &[text.into()]).unwrap();
                store.statements(&map, Span::default()).unwrap()
            });
            let shown = |lines: &[Item]| lines[0].value.to_string();
            assert_eq!(shown(&phrase), shown(&code));
            assert_eq!(print(&phrase).trim_end(), text);
        }
    });
}
