//! Every fault miscompiles a program, and nothing is found where nothing is planted.

use std::time::Duration;

use bigstep_faults::{Compiler, Fault, Hunt, Subject, faults};
use bigstep_gen::{Generated, Techniques};

fn compiler() -> Compiler {
    Compiler::new(vec![env!("CARGO_BIN_EXE_planted-faults").into(), "--worker".into()])
}

/// The program in a section of `witnesses.txt`, whose format that file describes.
fn witness(name: &str) -> Subject {
    let sections =
        include_str!("witnesses.txt").split("\n== ").map(|section| section.split_once('\n').unwrap());
    let (heading, body) = sections.into_iter().find(|it| it.0.split(' ').next() == Some(name)).expect(name);
    let words: Vec<&str> = heading.split(' ').collect();
    let (mut reads, mut input) = (String::new(), String::new());
    for (variable, word) in ('x'..='z').zip(&words[2..]) {
        let (ty, value) = word.split_once('=').unwrap();
        reads += &format!("data {variable} = read() :: {ty}\n");
        input += &format!("{value}\n");
    }
    let text = match words[1] {
        "lang24" => format!("putint(n: int): void\n{body}"),
        _ if body.contains("code main") => body.to_owned(),
        _ => format!("code main()\n{reads}{body}\nend\n"),
    };
    Subject::new(bigstep_registry::find(words[1]).unwrap(), Generated { text, input: input.into() }).unwrap()
}

#[test]
fn every_fault_miscompiles_its_witness() {
    let (mut compiler, mut harmless) = (compiler(), faults());
    assert!(harmless.len() >= 40);
    harmless.retain(|&fault| {
        let subject = witness(fault.name);
        assert!(compiler.passes(&subject, &[]).unwrap().is_some(), "{}", fault.name);
        compiler.culprits(&subject, &[fault]).unwrap().is_empty()
    });
    assert_eq!(harmless.iter().map(|fault| fault.name).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn only_the_fault_that_is_to_blame_is_credited() {
    let culprits = compiler().culprits(&witness("byte_shift"), &faults()).unwrap();
    assert_eq!(culprits.iter().map(|fault| fault.name).collect::<Vec<_>>(), ["byte_shift"]);
}

fn finds(language: &str, count: u64, faults: &[&'static Fault]) -> usize {
    let hunt = Hunt {
        languages: vec![bigstep_registry::find(language).unwrap()],
        seed: 1,
        size: 60,
        techniques: Techniques::default(),
        time: Duration::MAX,
        count,
        finds: 1,
        only_new_pairs: false,
    };
    let outcome = hunt.run(&mut compiler(), faults).unwrap();
    outcome.records.iter().map(|record| record.found_at.len()).sum::<usize>() + outcome.unplanted.len()
}

#[test]
fn a_short_hunt_finds_planted_faults_and_nothing_else() {
    assert_eq!(finds("lang24", 30, &[]), 0);
    assert!(finds("lang24", 30, &faults()) > 0);
}
