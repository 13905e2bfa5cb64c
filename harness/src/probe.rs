//! Finding out, with small programs, which readings a compiler takes and which features it has.

use std::collections::BTreeMap;

use bigstep_corpus::Case;
use bigstep_gen::FeatureKind;
use bigstep_kernel::{Limits, Outcome, ReadingSet, Run};
use bigstep_process::{End, Execution};
use bigstep_reports::output_diff;
use rayon::prelude::*;
use serde::Serialize;

use crate::bench::is_hang;
use crate::{Bench, Error, Truth, Verdict, actual_behaviour};

/// What is known of a compiler's dialect.
#[derive(Clone, Debug, Serialize)]
pub struct Probed {
    pub lang: &'static str,
    pub profile: String,
    /// The option of each reading that is pinned or inferred.
    pub readings: BTreeMap<String, String>,
    /// Readings on which the compiler matched no option, or several.
    pub open: Vec<&'static str>,
    pub compare_status: bool,
    pub working: Vec<String>,
    /// Optional features that do not work, and those that were declared missing.
    pub without: Vec<String>,
    /// Required features whose smallest use fails. Each is a bug, which a campaign reports.
    pub broken: Vec<String>,
}

/// Who says whether programs' exit statuses are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statuses {
    AsConfigured,
    Infer,
}

/// Probes everything that the bench's dialect leaves open, and updates the dialect.
pub fn probe(bench: &mut Bench<'_>, statuses: Statuses) -> Result<Probed, Error> {
    let unprobed = bench.dialect.clone();
    let cases = unprobed.cases()?;
    require_output(bench)?;
    let uses = feature_cases(bench, cases);
    if statuses == Statuses::Infer {
        bench.judge.traits.compares_status = status_is_meaningful(bench, &uses, &run_all(bench, &uses)?);
    }
    settle(bench, bench.dialect.open)?;
    let executions = run_all(bench, &uses)?;

    let features = bench.dialect.language.generator().features();
    let (mut working, mut broken): (Vec<usize>, Vec<usize>) = Default::default();
    for ((feature, case), execution) in uses.iter().zip(&executions) {
        let truth = truth_of(bench, case);
        match (bench.verdict(&truth, execution), features[*feature].kind) {
            (Verdict::Agrees, _) if truth.run.outcome.is_defined() => working.push(*feature),
            (_, FeatureKind::Optional) => bench.dialect.without = bench.dialect.without.with(*feature),
            (Verdict::Fails(_), _) => broken.push(*feature),
            _ => {}
        }
    }
    let dialect = &bench.dialect;
    // A program that needs a missing library function says nothing about its own feature.
    let needs_missing = |feature: &usize| {
        let lacks = |case: &Case| !dialect.features_of(&case.source).intersection(dialect.without).is_empty();
        uses.iter().any(|(used, case)| used == feature && lacks(case))
    };
    broken.retain(|feature| !needs_missing(feature));
    Ok(Probed {
        lang: dialect.language.info().name,
        profile: dialect.profile.clone(),
        readings: dialect.options(dialect.pinned.indices().chain(dialect.inferred.indices()).collect()),
        open: dialect.open.ids(dialect.language.info()),
        compare_status: bench.judge.traits.compares_status,
        working: dialect.feature_names(working),
        without: dialect.feature_names(dialect.without.indices()),
        broken: dialect.feature_names(broken),
    })
}

/// Fails unless the compiler can run the smallest program that prints.
pub fn require_output(bench: &Bench<'_>) -> Result<(), Error> {
    let language = bench.dialect.language.info();
    for case in bench.dialect.cases()?.iter().filter(|case| case.name == "features/base") {
        let truth = truth_of(bench, case);
        let execution = run(bench, &truth)?;
        if execution.stdout != case.expected.stdout || !matches!(execution.end, End::Exited(_)) {
            let (expected, actual) = (truth.behaviour(), actual_behaviour(&execution));
            let problem = format!("Instead: {}\n{}", actual.end, output_diff(&expected, &actual));
            let program = truth.source.text().to_owned();
            return Err(Error::Unusable {
                language: language.title,
                program,
                problem: problem.trim_end().to_owned(),
            });
        }
    }
    Ok(())
}

/// Infers what it can of the open readings in `wanted`, each from its witness.
pub fn settle(bench: &mut Bench<'_>, wanted: ReadingSet) -> Result<(), Error> {
    let language = bench.dialect.language.info();
    let unsettled = bench.dialect.clone();
    let cases = unsettled.cases()?;
    let witness = |reading: usize| {
        let name = language.readings[reading].id.replacen(language.name, "readings", 1);
        Some((reading, cases.iter().find(|case| case.name == name)?))
    };
    let witnesses: Vec<(usize, &Case)> =
        wanted.intersection(bench.dialect.open).indices().filter_map(witness).collect();
    // One witness may rest on another reading too, so each answer can make another possible.
    loop {
        let executions = run_all(bench, &witnesses)?;
        let open = witnesses
            .iter()
            .zip(&executions)
            .filter(|((reading, _), _)| bench.dialect.open.contains(*reading));
        let infer = |((reading, case), execution): (&(usize, &Case), &Execution)| {
            Some((*reading, option_shown(bench, *reading, case, execution)?))
        };
        let answers: Vec<(usize, usize)> = open.filter_map(infer).collect();
        if answers.is_empty() {
            return Ok(());
        }
        answers.into_iter().for_each(|(reading, option)| bench.dialect.infer(reading, option));
    }
}

/// The option of `reading` that explains what the compiler did with its witness.
fn option_shown(bench: &Bench<'_>, reading: usize, witness: &Case, execution: &Execution) -> Option<usize> {
    let dialect = &bench.dialect;
    let truth = truth_of(bench, witness);
    let options = 0..dialect.language.info().readings[reading].options.len();
    let truths: Vec<Truth> =
        options.clone().map(|option| truth.with_option(dialect, reading, option)).collect();
    let demands_nothing =
        |&option: &usize| matches!(truths[option].run.outcome, Outcome::Undefined(_) | Outcome::Stuck(_));
    // One run cannot show that a compiler defines what the profile leaves undefined: it may be luck.
    let present = dialect.choices.option_index(reading);
    // Nor does a reading matter if it changes only a status that nobody compares.
    let only_status = |truth: &Truth| {
        matches!(truth.run.outcome, Outcome::Exited(_)) && truth.run.stdout == truths[present].run.stdout
    };
    if demands_nothing(&present) || !bench.judge.traits.compares_status && truths.iter().all(only_status) {
        return Some(present);
    }
    let alone = |run: &Run| run.readings.intersection(dialect.open).indices().all(|other| other == reading);
    let fits = |&option: &usize| {
        let run = &truths[option].run;
        alone(run) && bench.judge.compare(run, execution) == Verdict::Agrees
    };
    let runs = |Truth { run, .. }: &Truth| {
        alone(run) && (run.outcome.is_defined() || matches!(run.outcome, Outcome::Stuck(_)))
    };
    match options.clone().filter(fits).collect::<Vec<usize>>()[..] {
        [only] => Some(only),
        // Refusing or crashing on a program that every option lets run is a bug, and no reading.
        [] if bench.judge.broke_down(execution) && truths.iter().all(runs) => Some(present),
        // If one option leaves it undefined, that is no bug. Other programs can still show one.
        [] if bench.judge.broke_down(execution) => {
            match options.filter(|&option| !runs(&truths[option])).collect::<Vec<usize>>()[..] {
                [only] if demands_nothing(&only) && alone(&truths[only].run) => Some(only),
                _ => None,
            }
        }
        _ => None,
    }
}

/// Whether exit statuses carry information: each that a program with the right output should give appears
/// at least once. One wrong status among right ones is a bug, and not a convention.
fn status_is_meaningful(bench: &Bench<'_>, uses: &[(usize, &Case)], executions: &[Execution]) -> bool {
    // For the statuses zero and other than zero: how many were wrong, and how many right.
    let mut counts: [[usize; 2]; 2] = [[0; 2]; 2];
    for ((_, case), execution) in uses.iter().zip(executions) {
        let run = truth_of(bench, case).run;
        if let (Outcome::Exited(expected), End::Exited(actual)) = (&run.outcome, &execution.end)
            && run.stdout == execution.stdout
        {
            counts[usize::from(*expected != 0)][usize::from(expected == actual)] += 1;
        }
    }
    counts.iter().all(|[wrong, right]| *wrong == 0 || *right > 0)
}

/// The smallest use of each feature that the compiler may have.
pub(crate) fn feature_cases<'c>(bench: &Bench<'_>, cases: &'c [Case]) -> Vec<(usize, &'c Case)> {
    let feature =
        |case: &'c Case| Some((bench.dialect.feature_index(case.name.strip_prefix("features/")?)?, case));
    cases
        .iter()
        .filter_map(feature)
        .filter(|(feature, _)| !bench.dialect.without.contains(*feature))
        .collect()
}

pub(crate) fn truth_of(bench: &Bench<'_>, case: &Case) -> Truth {
    bench.truth(bench.dialect.spell(case), case.stdin.clone(), Limits::CAMPAIGN)
}

/// Results are cached, so a case runs again only if a new answer has changed how it is spelt.
fn run_all(bench: &Bench<'_>, cases: &[(usize, &Case)]) -> Result<Vec<Execution>, Error> {
    cases.par_iter().map(|(_, case)| run(bench, &truth_of(bench, case))).collect()
}

fn run(bench: &Bench<'_>, truth: &Truth) -> Result<Execution, Error> {
    let (execution, _) = bench.cached(truth)?;
    // A passing stall must not count as a missing feature, so a suspected hang gets a second chance.
    if is_hang(&execution) { Ok(bench.briskly(&[truth])?.pop().unwrap_or(execution)) } else { Ok(execution) }
}

impl Probed {
    /// The lines to paste into the target's table.
    pub fn to_toml(&self, target: &str) -> String {
        let list = |names: &[String]| {
            names.iter().map(|name| format!("{name:?}")).collect::<Vec<String>>().join(", ")
        };
        let bare = target.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        let table = if bare { format!("target.{target}") } else { format!("target.{target:?}") };
        let mut toml =
            format!("[{table}]\nlang = {:?}\nprobed = true\nprofile = {:?}\n", self.lang, self.profile);
        toml += &format!("compare_status = {}\nwithout = [{}]\n", self.compare_status, list(&self.without));
        if !self.broken.is_empty() {
            toml += &format!("# These fail, and a campaign reports why: {}\n", self.broken.join(", "));
        }
        toml += &format!("\n[{table}.readings]\n");
        toml.extend(self.readings.iter().map(|(id, option)| format!("{id:?} = {option:?}\n")));
        toml.extend(self.open.iter().map(|id| format!("# {id} stays open: no single option fits.\n")));
        toml
    }
}
