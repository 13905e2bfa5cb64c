//! The search for camps, on mock compilers.

use std::time::Duration;

use bigstep_ambiguities::search::{self, Discovery, Member};
use bigstep_harness::compiler::{Compiler, Identity, Traits};
use bigstep_harness::{Dialect, Error, Truth};
use bigstep_kernel::{Limits, Outcome};
use bigstep_process::{End, Execution};
use bigstep_reports::Backend;

use crate::{attempts, dialect, language, readings_among};

/// The semantics of Tiny under other readings.
struct Mock(Dialect);

impl Compiler for Mock {
    fn traits(&self) -> Traits {
        Traits { backend: Backend::Target, batch: 1, compares_status: true, compiles_first: true }
    }

    fn identity(&self) -> Identity {
        Identity::default()
    }

    fn run(&self, programs: &[&Truth], _: Option<Duration>) -> Result<Vec<Execution>, Error> {
        let one = |truth: &&Truth| {
            let run = Truth::new(&self.0, truth.source.clone(), truth.input.clone(), Limits::CAMPAIGN).run;
            let end = match run.outcome {
                Outcome::Exited(status) => End::Exited(status),
                Outcome::Rejected(why) => End::Rejected(why.rule.id.to_owned()),
                _ => End::ProgramCrash("fault".to_owned()),
            };
            Ok(Execution { stdout: run.stdout, ..Execution::silent(end, Duration::ZERO) })
        };
        programs.iter().map(one).collect()
    }
}

fn camps(compilers: &[&[(&str, &str)]]) -> Vec<Discovery> {
    let tiny = language("tiny");
    let mock =
        |readings: &&[(&str, &str)]| Mock(Dialect::new(tiny, "default", readings.iter().copied()).unwrap());
    let mocks: Vec<Mock> = compilers.iter().map(mock).collect();
    let members = mocks.iter().enumerate().map(|(at, compiler)| Member {
        name: format!("cc{at}"),
        compiler,
        without: &[],
    });
    search::camps(&dialect(tiny, "default"), &members.collect::<Vec<Member<'_>>>(), attempts(30))
        .unwrap()
        .discoveries
}

const EXACT: (&str, &str) = ("write-float", "exact");
const NO_BARE_END: (&str, &str) = ("bare-end", "reject");

#[test]
fn only_what_two_compilers_share_is_reported() {
    let found = camps(&[&[EXACT, NO_BARE_END], &[], &[EXACT]]);
    for discovery in &found {
        assert!(discovery.witness.lines().count() <= 4, "{}", discovery.witness);
        assert!(discovery.evidence[1].starts_with("cc0 and cc2 print"), "{:?}", discovery.evidence);
    }
    assert_eq!(readings_among(language("tiny"), found), ["tiny/write-float"]);
}

#[test]
fn a_shared_refusal_is_a_camp() {
    let found = camps(&[&[NO_BARE_END], &[NO_BARE_END]]);
    assert_eq!(readings_among(language("tiny"), found), ["tiny/bare-end"]);
}

#[test]
fn compilers_that_depart_in_different_ways_are_no_camp() {
    assert!(camps(&[&[EXACT], &[NO_BARE_END]]).is_empty());
}
