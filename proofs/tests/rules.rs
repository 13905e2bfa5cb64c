//! The folder's rules are proved, and plausible wrong ones are not.

use bigstep_fold::Table;
use bigstep_proofs::{Effort, ProofError, Verdict, fold_obligations, prove_all};

/// The folder has no way to rewrite but this table.
#[test]
fn every_rule_is_proved_at_every_type_where_it_is_enabled() {
    let obligations = fold_obligations(Table::standard()).unwrap();
    assert_eq!(obligations.len(), Table::standard().rules().len());
    let verdicts = obligations.iter().zip(prove_all(&obligations, || ()));
    let failed = verdicts.filter(|(_, verdict)| *verdict != Verdict::Proved);
    let failed: Vec<String> = failed.map(|(rule, verdict)| format!("{}: {verdict:?}", rule.name)).collect();
    assert!(failed.is_empty(), "{failed:#?}");
}

#[test]
fn wrong_rules_are_refuted_by_z3_and_replayed() {
    let table = Table::parse(include_str!("wrong.rules")).unwrap();
    let obligations = fold_obligations(&table).unwrap();
    assert!(obligations.len() >= 15);
    for obligation in obligations {
        let verdict = obligation.prove_with(Effort { guesses: 0, ..Effort::THOROUGH });
        let Verdict::Refuted(counterexample) = verdict else { panic!("{}: {verdict:?}", obligation.name) };
        assert_ne!(counterexample.left, counterexample.right, "{}", obligation.name);
        assert_ne!(counterexample.left, "undefined", "{}", obligation.name);
    }
}

#[test]
fn the_only_counterexample_is_found() {
    let table = Table::parse("successor: (SGt (Add x 1) x) => true at i8").unwrap();
    let Verdict::Refuted(counterexample) = fold_obligations(&table).unwrap()[0].prove() else { panic!() };
    assert_eq!(counterexample.to_string(), "with x = 127, the left side is false and the right side is true");
}

#[test]
fn a_rule_that_can_never_apply_is_an_error() {
    for text in [
        "contradiction: (Add x C) => x if (And (SLt C 0) (SGt C 0))",
        "no-odd-power: (Mul x P) => x if (Eq P 3)",
        "undefined-left: (SDiv x 0) => x",
    ] {
        let table = Table::parse(text).unwrap();
        assert!(matches!(fold_obligations(&table), Err(ProofError::Vacuous { .. })), "{text}");
    }
}

#[test]
fn running_out_of_effort_is_unknown() {
    let table = Table::parse("true: (Neg (Not x)) => (Add x 1) at i64").unwrap();
    let verdict = fold_obligations(&table).unwrap()[0].prove_with(Effort { limits: &[1], ..Effort::BRIEF });
    assert_eq!(verdict, Verdict::Unknown);
}
