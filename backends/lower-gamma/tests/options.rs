//! Lowered programs behave as the semantics says, under every option of every reading.

use bigstep_corpus::Case;
use bigstep_gamma::Gamma;
use bigstep_ir::{Lowering, Module};
use bigstep_kernel::{Choices, Consulting, Limits, Machine, Outcome, Semantics};
use bigstep_lower_gamma::Lower;
use bigstep_process::End;

/// A valid module, and the output and status that it must give if the run is defined.
type Trial = (Module, Option<(Vec<u8>, End)>);

fn trial(case: &Case, choices: Choices) -> Option<Trial> {
    let program = Gamma::check(&case.source, &Consulting::new(choices)).ok()?;
    let module = Lower::lower(&program, &choices)?;
    module.validate().expect(&case.name);
    let mut machine = Machine::new(Consulting::new(choices), case.stdin[..].into(), Limits::CAMPAIGN);
    let result = Gamma::evaluate(&program, &mut machine);
    let run = machine.finish(result);
    Some((
        module,
        if let Outcome::Exited(status) = run.outcome {
            Some((run.stdout, End::Exited(status)))
        } else {
            None
        },
    ))
}

/// An option changes the code even of programs that do not rest on it.
#[test]
fn the_corpus_agrees_under_each_option() {
    for case in bigstep_corpus::cases(Gamma::INFO).unwrap() {
        let readings = Gamma::INFO.readings.iter().enumerate();
        let others = readings.flat_map(|(index, reading)| {
            (1..reading.options.len()).map(move |option| case.choices.with_index(index, option))
        });
        let mut tried: Vec<Trial> = Vec::new();
        for choices in std::iter::once(case.choices).chain(others) {
            let Some(trial) = trial(&case, choices).filter(|trial| !tried.contains(trial)) else { continue };
            if let (module, Some(expected)) = &trial {
                let name = format!("{} under {:?}", case.name, choices.changed().collect::<Vec<_>>());
                let execution = bigstep_jit::run_in_process(module, &case.stdin).expect(&name);
                assert_eq!(&(execution.stdout, execution.end), expected, "{name}");
            }
            tried.push(trial);
        }
        assert!(case.expected.outcome != "exited" || tried[0].1.is_some(), "{}", case.name);
    }
}
