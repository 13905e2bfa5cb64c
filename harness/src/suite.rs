//! A folder of somebody's own programs, as conformance cases.

use std::path::Path;

use bigstep_corpus::{Case, Expectation};
use bigstep_kernel::encoding::{decode, with_line_feeds};
use bigstep_kernel::{Limits, Source};
use bigstep_reports::{CaseResult, Status};

use crate::{Dialect, Error, Truth, files};

/// The cases of one language in and below a folder: `NAME.ext`, `NAME.expected` and perhaps `NAME.stdin`.
/// A program without expected output is named in the second list.
pub fn suite(dialect: &Dialect, folder: &Path) -> Result<(Vec<Case>, Vec<CaseResult>), Error> {
    let (mut cases, mut unusable): (Vec<Case>, Vec<CaseResult>) = Default::default();
    for path in files::programs_in(folder, dialect.language)? {
        let name = path.strip_prefix(folder).unwrap_or(&path).with_extension("").display().to_string();
        let Some(expected) = files::beside(&path, "expected") else {
            let (language, reason) =
                (dialect.language.info().name.to_owned(), "it has no .expected file".to_owned());
            unusable.push(CaseResult { language, name, rules: Vec::new(), status: Status::Skipped, reason });
            continue;
        };
        let source = files::program(dialect.language, &path)?;
        let stdin = files::beside(&path, "stdin").map(|path| files::read(&path)).transpose()?;
        let (stdin, stdout) = as_meant(dialect, &source, stdin.unwrap_or_default(), files::read(&expected)?);
        let expected = Expectation { outcome: "exited".to_owned(), stdout, status: None, rule: None };
        cases.push(Case { name, source, stdin, rules: Vec::new(), choices: dialect.choices, expected });
    }
    Ok((cases, unusable))
}

/// What saved bytes may stand for: themselves; UTF-8 with line feeds; and that with the last one restored.
fn meanings(saved: &[u8]) -> Vec<Vec<u8>> {
    let clean = with_line_feeds(&decode(saved).0);
    let ended = (!clean.is_empty() && !clean.ends_with('\n')).then(|| format!("{clean}\n"));
    let mut meanings: Vec<Vec<u8>> = vec![saved.to_vec(), clean.into_bytes()];
    meanings.extend(ended.map(String::into_bytes));
    meanings.dedup();
    meanings
}

/// A case's input and output without what an editor did to them. A carriage return or a missing line feed may
/// be the point of a test, so the files stay as they are unless the semantics agrees with another meaning.
fn as_meant(dialect: &Dialect, source: &Source, stdin: Vec<u8>, stdout: Vec<u8>) -> (Vec<u8>, Vec<u8>) {
    let (inputs, outputs) = (meanings(&stdin), meanings(&stdout));
    if inputs.len() == 1 && outputs.len() == 1 {
        return (stdin, stdout);
    }
    let agreed = inputs.into_iter().find_map(|input| {
        let truth = Truth::new(dialect, source.clone(), input, Limits::generous());
        let agrees = truth.run.outcome.is_defined() && outputs.contains(&truth.run.stdout);
        agrees.then_some((truth.input, truth.run.stdout))
    });
    agreed.unwrap_or((stdin, stdout))
}
