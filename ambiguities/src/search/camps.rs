//! The search for defined programs on which compilers agree with each other against the semantics.

use std::time::Duration;

use arbitrary::Unstructured;
use bigstep_gen::{Config, FeatureKind, FeatureSet, numbered_entropy};
use bigstep_harness::compiler::{Compiler, Identity, Traits};
use bigstep_harness::reduce::{Failure, reduce};
use bigstep_harness::{Bench, Dialect, Error as HarnessError, Truth, actual_behaviour, probe};
use bigstep_kernel::{Limits, Outcome, Run, Source};
use bigstep_process::{End, Execution};
use bigstep_reports::{Kind, Program};

use super::{Bounds, Clock, Discovery, Search, Searched};
use crate::{Error, Subject};

/// Half-working compilers get larger programs wrong in so many ways of their own that none is seen to be shared.
const SIZE: usize = 12;
/// How much of a compiler's reason for a refusal is shown.
const REASON_WORDS: usize = 40;

/// One of the compilers.
pub struct Member<'a> {
    pub name: String,
    pub compiler: &'a dyn Compiler,
    /// The names of the features that it is known to lack.
    pub without: &'a [String],
}

/// How a compiler departs from the semantics, in as much detail as another must match. Two crashes or hangs are
/// no agreement on anything.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Departure {
    Refuses,
    /// The output up to the end of its first wrong line. What follows may have faults of its own.
    Prints(Vec<u8>),
    Exits(u8),
}

impl Departure {
    fn of(bench: &Bench<'_>, truth: &Truth, execution: &Execution) -> Option<Departure> {
        match (bench.difference(truth, execution)?.kind, &execution.end) {
            (Kind::RejectsValid, _) => Some(Departure::Refuses),
            (Kind::WrongStatus, End::Exited(status)) => Some(Departure::Exits(*status)),
            (Kind::WrongOutput, End::Exited(_)) => {
                Some(Departure::Prints(through_wrong_line(&truth.run.stdout, &execution.stdout).to_vec()))
            }
            _ => None,
        }
    }

    /// Whether `run` departs from `expected` in this way too.
    pub(crate) fn is_shared_by(&self, expected: &Run, run: &Run) -> bool {
        match (self, &run.outcome) {
            (Departure::Refuses, Outcome::Rejected(_)) => true,
            (Departure::Exits(status), Outcome::Exited(same)) => status == same,
            (Departure::Prints(output), outcome) if outcome.is_defined() => {
                through_wrong_line(&expected.stdout, &run.stdout) == output
            }
            _ => false,
        }
    }

    /// Its name in an id, and what the compilers do in words.
    fn describe(&self) -> (&'static str, String) {
        match self {
            Departure::Refuses => ("refusal", "reject it".to_owned()),
            Departure::Prints(output) => ("output", format!("print \"{}\"", output.escape_ascii())),
            Departure::Exits(status) => ("status", format!("exit with {status}")),
        }
    }
}

fn through_wrong_line<'a>(expected: &[u8], actual: &'a [u8]) -> &'a [u8] {
    let right = expected.iter().zip(actual).take_while(|(a, b)| a == b).count();
    actual[right..].iter().position(|byte| *byte == b'\n').map_or(actual, |end| &actual[..=right + end])
}

struct Seated<'a> {
    member: &'a Member<'a>,
    bench: Bench<'a>,
}

impl Seated<'_> {
    fn run(
        &self,
        truth: &Truth,
        hurry: Option<Duration>,
    ) -> Result<(Execution, Option<Departure>), HarnessError> {
        let execution = self.member.compiler.run(&[truth], hurry)?.pop().unwrap_or_else(undecided);
        let departure = Departure::of(&self.bench, truth, &execution);
        Ok((execution, departure))
    }
}

/// An execution that is neither right nor wrong.
fn undecided() -> Execution {
    Execution::silent(End::TooLarge("the compilers do not agree".to_owned()), Duration::ZERO)
}

/// Two or more compilers as one, which fails only where they all fail alike. So the reducer keeps their agreement.
struct Camp<'a>(Vec<&'a Seated<'a>>);

impl Compiler for Camp<'_> {
    fn traits(&self) -> Traits {
        self.0[0].member.compiler.traits()
    }

    fn identity(&self) -> Identity {
        self.0[0].member.compiler.identity()
    }

    fn run(&self, programs: &[&Truth], hurry: Option<Duration>) -> Result<Vec<Execution>, HarnessError> {
        let one = |truth: &&Truth| {
            let (execution, departure) = self.0[0].run(truth, hurry)?;
            // The bench learns from an ill-formed program how a refusal looks.
            if !truth.run.outcome.is_defined() {
                return Ok(execution);
            }
            for other in &self.0[1..] {
                if departure.is_none() || other.run(truth, hurry)?.1 != departure {
                    return Ok(undecided());
                }
            }
            Ok(execution)
        };
        programs.iter().map(one).collect()
    }
}

/// Runs generated programs on compilers that are not probed, since a probe would start from the list of readings.
pub fn camps(dialect: &Dialect, members: &[Member<'_>], bounds: Bounds) -> Result<Searched, Error> {
    let (clock, generator) = (Clock::start(bounds), dialect.language.generator());
    let features = generator.features();
    // That two compilers lack the same customary function says nothing about the specification.
    let optional = features.iter().filter(|feature| feature.kind == FeatureKind::Optional);
    let mut lacking: Vec<String> = optional.map(|feature| feature.name.to_owned()).collect();
    lacking.extend(members.iter().flat_map(|member| member.without.iter().cloned()));
    let dialect = &dialect.clone().foreign(&lacking)?;
    let avoid = (0..features.len()).filter(|&index| lacking.iter().any(|name| name == features[index].name));
    let config = Config { avoid: avoid.collect(), ..Config::new(dialect.choices, SIZE) };
    let seated =
        members.iter().map(|member| seat(dialect, member)).collect::<Result<Vec<Seated<'_>>, Error>>()?;

    let mut searched = Searched { tried: 0, discoveries: Vec::new() };
    let mut triggers: Vec<FeatureSet> = Vec::new();
    for index in (0..bounds.count).take_while(|_| !clock.stop_looking()) {
        let bytes = numbered_entropy(bounds.seed, index, SIZE);
        let program = generator.generate(&mut Unstructured::new(&bytes), &config);
        let truth =
            Truth::new(dialect, Source::new("program", program.text), program.input, Limits::CAMPAIGN);
        let has = generator.features_of(&truth.source, &dialect.choices);
        if !truth.run.outcome.is_defined() || triggers.iter().any(|trigger| trigger.is_subset(has)) {
            continue;
        }
        searched.tried += 1;
        let Some((camp, execution)) = largest_camp(&seated, &truth)? else { continue };
        if let Some((discovery, trigger)) = camp.minimise(dialect, &truth, execution, &triggers, &clock)? {
            triggers.push(trigger);
            searched.discoveries.push(discovery);
        }
    }
    Ok(searched)
}

fn seat<'a>(dialect: &Dialect, member: &'a Member<'a>) -> Result<Seated<'a>, Error> {
    let bench = Bench::new(dialect.clone(), member.compiler)?;
    probe::require_output(&bench)?;
    Ok(Seated { member, bench })
}

/// The most compilers that depart alike on a program, if two do, and the first one's execution.
fn largest_camp<'a>(seated: &'a [Seated<'a>], truth: &Truth) -> Result<Option<(Camp<'a>, Execution)>, Error> {
    let mut camps: Vec<(Departure, Camp<'a>, Execution)> = Vec::new();
    for (index, one) in seated.iter().enumerate() {
        if camps.is_empty() && index + 1 == seated.len() {
            break;
        }
        let (execution, Some(departure)) = one.run(truth, None)? else { continue };
        match camps.iter_mut().find(|(known, ..)| *known == departure) {
            Some((_, camp, _)) => camp.0.push(one),
            None => camps.push((departure, Camp(vec![one]), execution)),
        }
    }
    let largest = camps.into_iter().max_by_key(|(_, camp, _)| camp.0.len());
    Ok(largest.filter(|(_, camp, _)| camp.0.len() > 1).map(|(_, camp, execution)| (camp, execution)))
}

impl Camp<'_> {
    /// The discovery, and the features of its witness.
    fn minimise(
        &self,
        dialect: &Dialect,
        truth: &Truth,
        execution: Execution,
        known: &[FeatureSet],
        clock: &Clock,
    ) -> Result<Option<(Discovery, FeatureSet)>, Error> {
        let bench = Bench::new(dialect.clone(), self)?;
        let Some(symptom) = bench.difference(truth, &execution) else { return Ok(None) };
        let program = Program { text: truth.source.text().to_owned(), input: truth.input.clone() };
        let reduced = reduce(&bench, Failure { program, symptom, execution }, known, &|| clock.stop())?;
        let Failure { program: Program { text, input }, execution, .. } = reduced.failure;
        let truth = bench.truth(Source::new("witness", text), input, Limits::CAMPAIGN);
        // A large program may be refused for two different reasons.
        let departure = Departure::of(&bench, &truth, &execution)
            .filter(|departure| reduced.minimal || *departure != Departure::Refuses);
        let Some(departure) = departure else { return Ok(None) };
        let Some(reasons) = self.confirm(&truth, &departure)? else { return Ok(None) };
        let (mut discovery, trigger) = self.describe(dialect, truth, departure, reduced.minimal);
        discovery.evidence.extend(reasons);
        Ok(Some((discovery, trigger)))
    }

    /// Runs every member again, and if all still depart alike, gives what they say when they refuse.
    fn confirm(&self, truth: &Truth, departure: &Departure) -> Result<Option<Vec<String>>, Error> {
        let mut reasons: Vec<String> = Vec::new();
        for seated in &self.0 {
            let (execution, again) = seated.run(truth, None)?;
            if again.as_ref() != Some(departure) {
                return Ok(None);
            }
            if *departure == Departure::Refuses {
                let said = actual_behaviour(&execution).end;
                let words: Vec<&str> = said.split_whitespace().take(REASON_WORDS).collect();
                reasons.push(format!("{}: {}", seated.member.name, words.join(" ")));
            }
        }
        Ok(Some(reasons))
    }

    fn describe(
        &self,
        dialect: &Dialect,
        truth: Truth,
        departure: Departure,
        minimal: bool,
    ) -> (Discovery, FeatureSet) {
        let Dialect { language, choices, .. } = *dialect;
        let trigger = language.generator().features_of(&truth.source, &choices);
        let features = || trigger.indices().map(|index| &language.generator().features()[index]);
        let mut sections: Vec<&str> =
            features().filter_map(|feature| Some(language.info().rule(feature.rule)?.section)).collect();
        sections.sort_unstable();
        sections.dedup();
        let names: Vec<&str> = self.0.iter().map(|seated| seated.member.name.as_str()).collect();
        let (kind, deed) = departure.describe();
        let subject =
            Subject { language, choices, source: truth.source, input: truth.input, limits: Limits::CAMPAIGN };
        let features: Vec<&str> = features().map(|feature| feature.name).collect();
        let discovery = Discovery {
            id: format!("{}/{kind}/{}", Search::Camp.name(), features.join("+")),
            search: Search::Camp,
            section: sections.join(", "),
            summary: format!(
                "{} compilers agree against the semantics on this defined program.",
                names.len()
            ),
            witness: subject.source.text().to_owned(),
            stdin: String::from_utf8_lossy(&subject.input).into_owned(),
            evidence: vec![
                format!("by the semantics it {}", subject.ending(&truth.run)),
                format!("{} {deed}", names.join(" and ")),
            ],
            minimal,
            subject: Some(subject),
            departure: Some(departure),
        };
        (discovery, trigger)
    }
}
