//! The specifications' grammars, and the search of them.

use bigstep_ambiguities::recognise;
use bigstep_ambiguities::search::{self, Discovery};
use bigstep_grammar::Grammar;
use bigstep_harness::Programs;
use bigstep_registry::LANGUAGES;

use crate::{attempts, dialect, language};

fn notation(name: &str) -> &'static str {
    bigstep_corpus::grammar(language(name).info())
}

fn planted(name: &str, sound: &str, faulty: &str) -> Vec<Discovery> {
    assert_eq!(notation(name).matches(sound).count(), 1);
    search::grammar(&notation(name).replace(sound, faulty), attempts(10_000)).unwrap().discoveries
}

#[test]
fn the_grammars_derive_what_the_parsers_accept() {
    for name in ["lang24", "tiny"] {
        let (grammar, dialect) = (Grammar::parse(notation(name)).unwrap(), dialect(language(name), "spec"));
        let programs = Programs::new(&dialect, 0).unwrap();
        for text in (0..6).map(|index| programs.get(index, 6).text) {
            assert!(grammar.accepts(&text) && !grammar.accepts(&format!("{text} )")), "{text}");
        }
    }
    let gamma = "type t :: {a :: z4; b :: (@z4)[2]} code f(x :: t!) :: z4 l: do x.a += 1 while (!p) end return (-x) end";
    assert!(Grammar::parse(notation("gamma")).unwrap().accepts(gamma));
    let llang = "int a = 1 ⏎ repeat while a < 5 : ⇥ next a = f ( a ) by ( 2 ) * 3 ⏎ ⇤";
    assert!(Grammar::parse(notation("llang")).unwrap().accepts(llang));
}

/// LANG'24 states the longest match, every precedence and a rule for `else`.
#[test]
fn what_a_specification_settles_is_not_reported() {
    let found = search::grammar(notation("lang24"), attempts(10_000)).unwrap().discoveries;
    assert_eq!(found.iter().map(|discovery| &discovery.witness).collect::<Vec<_>>(), [] as [&String; 0]);
}

#[test]
fn a_planted_dangling_else_is_found_and_is_new() {
    let found = planted("lang24", r#" !"else""#, "");
    let [entry] = &recognise(language("lang24").info(), found).unwrap()[..] else { panic!("one cause") };
    assert_eq!(entry.discovery.witness, "if a then if a then a ; else a ;\n");
    assert!(entry.new);
}

#[test]
fn a_planted_lack_of_associativity_is_found() {
    let found = planted("lang24", r#"left expression "and""#, r#"expression "and""#);
    let [discovery] = &found[..] else { panic!("one cause") };
    assert_eq!(discovery.witness, "a and a and a\n");
    assert!(
        discovery.evidence[0].ends_with("and expression⟨a and a⟩")
            != discovery.evidence[1].ends_with("and expression⟨a and a⟩")
    );
}

#[test]
fn without_the_longest_match_a_sign_has_two_tokenisations() {
    let found = planted("lang24", "longest-match;", "");
    let signed = found.iter().find(|discovery| discovery.id == "grammar/token/integer").unwrap();
    assert_eq!(signed.evidence.iter().map(|way| way.split(' ').count()).collect::<Vec<_>>(), [2, 1]);
}

#[test]
fn every_ambiguity_of_our_grammars_is_in_the_list() {
    for &language in LANGUAGES {
        let found = search::grammar(bigstep_corpus::grammar(language.info()), attempts(2_000)).unwrap();
        for entry in recognise(language.info(), found.discoveries).unwrap() {
            assert!(!entry.new, "{}: {}", entry.discovery.id, entry.discovery.witness);
        }
    }
}
