//! From one failure to a finding: confirm it, reduce it, confirm it again, and describe it.

use bigstep_gen::FeatureSet;
use bigstep_kernel::{Limits, ReadingSet};
use bigstep_reports::{Attachment, Finding, Kind, Program};

use super::round::Suspect;
use crate::conform::note;
use crate::reduce::{Failure, Reduced, reduce};
use crate::{Bench, Error, Symptom, Truth, actual_behaviour};

/// How often a reduced program must fail again before it is believed.
const CONFIRMATIONS: usize = 2;
/// The same, for a compiler that has shown itself flaky.
const CONFIRMATIONS_IF_FLAKY: usize = 12;

fn truth_of(bench: &Bench<'_>, program: &Program) -> Truth {
    bench.truth(bench.dialect.source(&program.text), program.input.clone(), Limits::generous())
}

/// Runs a program under the compiler's full time limits.
fn rerun(bench: &Bench<'_>, program: &Program) -> Result<Option<Failure>, Error> {
    let truth = truth_of(bench, program);
    let execution = bench.patiently(&truth)?;
    let symptom = bench.verdict(&truth, &execution).symptom().cloned();
    Ok(symptom.map(|symptom| Failure { program: program.clone(), symptom, execution }))
}

/// The minimised form of a failure, or `None` if the compiler was merely slow.
pub(super) fn examine(
    bench: &Bench<'_>,
    failure: &Failure,
    known: &[FeatureSet],
    flaky: bool,
    stop: &dyn Fn() -> bool,
) -> Result<Option<Reduced>, Error> {
    let confirmed = match rerun(bench, &failure.program)? {
        Some(again) if failure.symptom.is_hang() || again.symptom.resembles(&failure.symptom) => again,
        None if failure.symptom.is_hang() => return Ok(None),
        _ => return Ok(Some(Reduced::not_at_all(as_flaky(failure.clone())))),
    };
    bench.narrowed(&truth_of(bench, &confirmed.program), |bench| {
        minimise(bench, confirmed, known, flaky, stop)
    })
}

fn as_flaky(failure: Failure) -> Failure {
    Failure { symptom: Symptom::plain(Kind::Flaky), ..failure }
}

fn minimise(
    bench: &Bench<'_>,
    confirmed: Failure,
    known: &[FeatureSet],
    flaky: bool,
    stop: &dyn Fn() -> bool,
) -> Result<Option<Reduced>, Error> {
    let mut reduced = reduce(bench, confirmed.clone(), known, stop)?;
    let times = if confirmed.symptom.is_hang() {
        1
    } else if flaky {
        CONFIRMATIONS_IF_FLAKY
    } else {
        CONFIRMATIONS
    };
    for _ in 0..times {
        match rerun(bench, &reduced.failure.program) {
            Ok(Some(again)) if again.symptom.resembles(&confirmed.symptom) => {}
            // The reducer hurries, and may have taken a slow program for one that hangs.
            Ok(_) if confirmed.symptom.is_hang() => return Ok(Some(Reduced::not_at_all(confirmed))),
            Ok(_) => reduced.failure = as_flaky(reduced.failure),
            Err(Error::Interrupted) => break,
            Err(error) => return Err(error),
        }
    }
    Ok(Some(reduced))
}

/// Everything that a finding records. `trigger` lists features, the likeliest cause first.
pub(super) fn describe(
    bench: &Bench<'_>,
    suspect: &Suspect,
    reduced: &Reduced,
    trigger: &[usize],
) -> Finding {
    let dialect = &bench.dialect;
    let (info, features) = (dialect.language.info(), dialect.language.generator().features());
    let Failure { program, symptom, execution } = &reduced.failure;
    let truth = truth_of(bench, program);
    let broken = truth.run.outcome.diagnostic().map(|why| why.rule);
    // A program that is not minimal has many features, and the likeliest is only a guess.
    let rule = broken.or_else(|| info.rule(features[*trigger.first().filter(|_| reduced.minimal)?].rule));

    let changed = (0..info.readings.len()).filter(|&reading| dialect.choices.option_index(reading) != 0);
    let stated: ReadingSet = changed.chain(truth.run.readings.indices()).collect();
    let readings = dialect.options(stated);
    let mut identity = bench.compiler.identity();
    identity.tools.insert("bigstep".to_owned(), env!("CARGO_PKG_VERSION").to_owned());
    if dialect.profile != "default" {
        identity.arguments.extend(["--profile".to_owned(), dialect.profile.clone()]);
    }
    // A reading that this run did not consult still shapes the code that our own backends are given.
    for (id, option) in dialect.options(if bench.is_foreign() { truth.run.readings } else { stated }) {
        identity.arguments.extend(["--reading".to_owned(), format!("{id}={option}")]);
    }
    Finding {
        language: info.name.to_owned(),
        backend: bench.backend(),
        kind: symptom.kind,
        signature: symptom.signature.clone(),
        rule: rule.map(note),
        trigger: dialect.feature_names(trigger.iter().copied()),
        expected: truth.behaviour(),
        actual: actual_behaviour(execution),
        profile: dialect.profile.clone(),
        readings,
        origin: suspect.origin.words.clone(),
        number: suspect.origin.number,
        attachments: suspect.attachments.clone(),
        tools: identity.tools,
        arguments: identity.arguments,
        configuration: identity.configuration,
        reduction_calls: reduced.calls,
        minimal: reduced.minimal,
        original: suspect.failure.program.clone(),
        reduced: program.clone(),
    }
}

/// Adds to a new finding the settings under which the compiler fails, and a file for its bug tracker.
pub(super) fn pin_down(bench: &Bench<'_>, finding: &mut Finding) {
    if finding.kind.is_ours() {
        return;
    }
    let truth = truth_of(bench, &finding.reduced);
    let general = bench.compiler.identity().arguments.len();
    let file = bench.narrowed(&truth, |narrow| {
        finding.arguments.splice(..general, narrow.compiler.identity().arguments);
        narrow.standalone(&truth)
    });
    // The finding is worth keeping without the file.
    let excuse = |why| Some(Attachment { name: "no-standalone.txt".to_owned(), text: format!("{why}\n") });
    finding.attachments.extend(file.unwrap_or_else(excuse));
}
