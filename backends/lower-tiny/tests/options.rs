//! Lowered programs behave as the semantics says, under every option of every reading.

use bigstep_ir::Lowering;
use bigstep_kernel::{Choices, Consulting, Limits, Machine, Outcome, Semantics, Source, interpret};
use bigstep_lower_tiny::Lower;
use bigstep_process::End;
use bigstep_tiny::Tiny;

/// Compares the JIT with the evaluator if the run is defined, and says whether it was.
fn compare(name: &str, source: &Source, stdin: &[u8], choices: Choices) -> bool {
    let Ok(program) = Tiny::check(source, &Consulting::new(choices)) else { return false };
    let name = format!("{name} under {:?}", choices.changed().collect::<Vec<_>>());
    let module = Lower::lower(&program, &choices).unwrap();
    module.validate().expect(&name);
    let run =
        interpret::<Tiny>(source, Machine::new(Consulting::new(choices), stdin.into(), Limits::CAMPAIGN));
    let end = match run.outcome {
        Outcome::Exited(status) => End::Exited(status),
        Outcome::Trapped(_) => End::Trapped,
        _ => return false,
    };
    let execution = bigstep_jit::run_in_process(&module, stdin).expect(&name);
    assert_eq!((execution.stdout, execution.end), (run.stdout, end), "{name}");
    true
}

/// An option changes the code even of programs that do not rest on it.
#[test]
fn the_corpus_agrees_under_each_option() {
    let lowered = |source: &Source, choices: Choices| {
        Tiny::check(source, &Consulting::new(choices))
            .ok()
            .and_then(|program| Lower::lower(&program, &choices))
    };
    for case in bigstep_corpus::cases(Tiny::INFO).unwrap() {
        let is_defined = matches!(&case.expected.outcome[..], "exited" | "trapped");
        assert_eq!(compare(&case.name, &case.source, &case.stdin, case.choices), is_defined, "{}", case.name);
        let usual = lowered(&case.source, case.choices).filter(|_| is_defined);
        for (index, reading) in Tiny::INFO.readings.iter().enumerate() {
            for choices in (0..reading.options.len()).map(|option| case.choices.with_index(index, option)) {
                if usual.is_none() || lowered(&case.source, choices) != usual {
                    compare(&case.name, &case.source, &case.stdin, choices);
                }
            }
        }
    }
}

#[test]
fn all_short_inputs_are_read_or_refused_alike() {
    let alphabet = *b"7.- x";
    let inputs =
        (0..alphabet.len().pow(3)).map(|number| [1, 5, 25].map(|place| alphabet[number / place % 5]));
    let mut anywhere = Choices::new(Tiny::INFO);
    anywhere.set("read-end", "anywhere").unwrap();
    for input in inputs {
        for ty in ["int", "float"] {
            let source = Source::new("read", format!("var a : {ty}; read a; write a; read a; write a;"));
            for choices in [Choices::new(Tiny::INFO), Choices::profile(Tiny::INFO, "spec").unwrap(), anywhere]
            {
                assert!(compare(
                    &format!("{ty} from \"{}\"", input.escape_ascii()),
                    &source,
                    &input,
                    choices
                ));
            }
        }
    }
}
