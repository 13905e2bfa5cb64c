//! What a language's front end must do with any bytes at all. The `L-text` fuzz targets check this.

use bigstep_kernel::{Choices, Consulting, Limits, Machine, Outcome, Run, Semantics, Source, interpret};

/// Enough to reach the evaluator's rules, and little enough for a fuzzer.
const BRIEF: Limits = Limits { fuel: 2_000, call_depth: 50, memory: 1 << 20, output: 1 << 16 };

/// Parses, checks, briefly runs and prints a saved file, under the profile `spec` if its length is a multiple of
/// four. The printed text must parse, print as itself and behave as the file does. The error says how it fails.
pub fn round_trip<S: Semantics>(bytes: &[u8]) -> Result<(), String> {
    let profile = if bytes.len().is_multiple_of(4) { "spec" } else { "default" };
    let choices = Choices::profile(S::INFO, profile).map_err(|error| error.to_string())?;
    let format = |source: &Source| S::format(source, &Consulting::new(choices));
    let run = |source: &Source| {
        interpret::<S>(source, Machine::new(Consulting::new(choices), b"3 4\n"[..].into(), BRIEF))
    };
    let shown = |outcome: &Outcome, source: &Source| {
        let rendered = outcome.diagnostic().map(|why| why.render(outcome.name(), source, S::INFO.tabs));
        rendered.unwrap_or_else(|| format!("{outcome:?}"))
    };

    let source = Source::saved("file", bytes);
    let before = run(&source);
    let said = shown(&before.outcome, &source);
    let Ok(text) = format(&source) else { return Ok(()) };
    let printed = Source::new("printed", &text);
    let problem = match format(&printed) {
        Ok(again) if again != text => format!("it prints again as\n{again}"),
        Ok(_) if matches!(before.outcome, Outcome::Rejected(_)) => return Ok(()),
        Ok(_) => match run(&printed) {
            after if behave_alike(&before, &after) => return Ok(()),
            after => format!("the result was\n{said}\nand is now\n{}", shown(&after.outcome, &printed)),
        },
        Err(stop) if matches!(stop.outcome(), Outcome::Limit(_)) => return Ok(()),
        Err(stop) => format!("that does not parse:\n{}", shown(stop.outcome(), &printed)),
    };
    Err(format!("under the profile {profile},\n{}\nprints as\n{text}\nbut {problem}", source.text()))
}

/// Printing may add or drop brackets, which count towards limits.
fn behave_alike(before: &Run, after: &Run) -> bool {
    let end = |run: &Run| match &run.outcome {
        Outcome::Exited(status) => Ok(*status),
        other => Err((other.name(), other.diagnostic().map(|why| why.rule.id))),
    };
    [before, after].iter().any(|run| matches!(run.outcome, Outcome::Limit(_)))
        || (end(before), &before.stdout) == (end(after), &after.stdout)
}
