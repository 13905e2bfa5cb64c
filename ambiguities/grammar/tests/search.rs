//! The search, on grammars whose ambiguity or lack of it is in the textbooks.

use bigstep_grammar::{Ambiguity, Grammar, Kind};

fn search(notation: &str) -> Vec<Ambiguity> {
    Grammar::parse(notation).unwrap().ambiguities(0, 0..600, &|| false)
}

fn phrases(notation: &str) -> Vec<String> {
    search(notation).into_iter().map(|ambiguity| ambiguity.text).collect()
}

#[test]
fn a_sum_without_associativity_has_two_trees() {
    let [found] = &search(r#"section "7"; e = "n" | e "+" e;"#)[..] else { panic!("one cause") };
    assert_eq!((found.kind, &found.section[..], &found.text[..]), (Kind::Trees, "7", "n + n + n"));
    assert_eq!(found.ways, ["e⟨n + n⟩ + e⟨n⟩", "e⟨n⟩ + e⟨n + n⟩"]);
}

#[test]
fn unambiguous_grammars_give_nothing() {
    let grammars = [
        r#"e = "n" | "(" e ")" > right e "^" e > "-" e > left e "*" e > left e ("+" | "-") e;"#,
        // Palindromes, which no deterministic parser takes.
        r#"p = ("a" p "a" | "b" p "b")?;"#,
        r#"s = a "x" a; a = "y"*;"#,
        r#"s = "x" | "if" s !"else" | "if" s "else" s;"#,
    ];
    for grammar in grammars {
        assert_eq!(phrases(grammar), [] as [&str; 0], "{grammar}");
    }
}

#[test]
fn the_shortest_phrase_of_each_cause_is_given() {
    assert_eq!(phrases(r#"s = "x" | "if" s | "if" s "else" s;"#), ["if if x else x"]);
    assert_eq!(phrases(r#"s = "a"? "a"? "b";"#), ["a b"]);
    // The language of a^i b^j c^k with i = j or j = k is inherently ambiguous.
    let inherent = r#"s = ab "c"+ | "a"+ bc; ab = "a" ab? "b"; bc = "b" bc? "c";"#;
    assert_eq!(phrases(inherent), ["a b c"]);
}

#[test]
fn cycles_and_empty_repetitions_are_ambiguous_and_end() {
    assert_eq!(phrases(r#"s = s | "a";"#), ["a"]);
    assert_eq!(phrases(r#"s = ("a"?)* "b";"#), ["b"]);
    let doubling: String = (0..70).map(|at| format!("r{at} = r{0} r{0};", at + 1)).collect();
    assert!(phrases(&format!(r#"{doubling} r70 = "a";"#)).is_empty());
}

#[test]
fn two_tokenisations_count_unless_the_longest_match_is_stated() {
    let grammar = r#"e = "n" | "-" e | "--" e;"#;
    let [found] = &search(grammar)[..] else { panic!("one cause") };
    assert_eq!((found.kind, &found.text[..]), (Kind::Tokenisations, "--n"));
    assert_eq!(found.ways, ["- - n", "-- n"]);
    assert!(search(&format!("longest-match; {grammar}")).is_empty());
}

#[test]
fn a_faulty_grammar_is_refused_with_its_line() {
    let deep = format!("s = {}", "(".repeat(99));
    let faults = [
        ("s = \"a\";\nt = \"b\";", "line 2 of the grammar: `t` is not used"),
        ("s = t;", "`t` is not defined"),
        ("s = \"a\" s;", "never ends"),
        ("s = \"a\"; s = \"b\";", "defined twice"),
        ("s = \"a\"", "expected `;`, found the end"),
        ("s = é;", "not part of the notation"),
        ("s = \"n\" | left s \"+\" s;", "need a tighter level"),
        ("token t /[a-z/ \"a\"; s = t;", "unclosed character class"),
        ("token t /[a-z]/ \"1\"; s = t;", "does not match"),
        (&deep, "nested more than"),
    ];
    for (grammar, problem) in faults {
        let message = Grammar::parse(grammar).unwrap_err().to_string();
        assert!(message.contains(problem), "{message}");
    }
}
