//! Holding a program to its twin, and both to what their generator meant.

use std::time::Duration;

use bigstep_gen::Twin;
use bigstep_process::{End, Execution};
use bigstep_reports::{Attachment, Finding};

use crate::{Dialect, Truth};

const INTENDED: &str = "intended.txt";

/// What was expected in place of the program's own result, if the two differ.
pub(crate) fn mismatch(dialect: &Dialect, truth: &Truth, twin: &Twin) -> Option<Execution> {
    let differing = |message: String, stdout: Vec<u8>| {
        Some(Execution { stdout, ..Execution::silent(End::CompilerCrash(message), Duration::ZERO) })
    };
    if truth.run.stdout != twin.output {
        return differing("the generator meant other output".to_owned(), twin.output.clone());
    }
    let other = Truth::new(dialect, dialect.source(&twin.text), truth.input.clone(), truth.limits);
    // Diagnostics differ in their positions.
    let ends_alike = other.run.outcome == truth.run.outcome
        || other.run.outcome.diagnostic().is_some() && other.run.outcome.name() == truth.run.outcome.name();
    if ends_alike && other.run.stdout == truth.run.stdout {
        return None;
    }
    differing(format!("its twin differs: {}", other.behaviour().end), other.run.stdout)
}

pub(crate) fn attachments(dialect: &Dialect, twin: &Twin) -> Vec<Attachment> {
    vec![
        Attachment { name: format!("twin.{}", dialect.language.info().name), text: twin.text.clone() },
        // One character stands for each byte, so that any output comes back as it was.
        Attachment { name: INTENDED.to_owned(), text: twin.output.iter().copied().map(char::from).collect() },
    ]
}

pub(crate) fn attached(finding: &Finding) -> Option<Twin> {
    let text = |name: &str| Some(&finding.attachments.iter().find(|file| file.name == name)?.text);
    let output = text(INTENDED)?.chars().map(|byte| byte as u8).collect();
    Some(Twin { text: text(&format!("twin.{}", finding.language))?.clone(), output })
}
