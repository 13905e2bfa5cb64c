//! The body of every cargo-fuzz target: bytes to a program, and the semantics against the JIT.

use std::time::Duration;

use arbitrary::Unstructured;
use bigstep_kernel::Limits;
use bigstep_language::Language;
use bigstep_process::Execution;
use bigstep_reports::{Backend, Finding, output_diff};

use crate::compiler::{Compiler, Identity, Traits, jit};
use crate::reduce::{Failure, reduce};
use crate::{Bench, Dialect, Error, Symptom, Truth, Verdict, actual_behaviour};

/// Small programs give the coverage-guided search the most runs.
const SIZE: usize = 30;

/// Runs compiled code in this process, so that the fuzzer sees Cranelift's coverage.
struct InProcessJit;

impl Compiler for InProcessJit {
    fn traits(&self) -> Traits {
        jit::TRAITS
    }

    fn identity(&self) -> Identity {
        Identity::default()
    }

    fn run(&self, programs: &[&Truth], _: Option<Duration>) -> Result<Vec<Execution>, Error> {
        let run = |truth: &&Truth| {
            let module =
                truth.module().ok_or_else(|| Error::Compiler("the program has no entry point".into()))?;
            bigstep_jit::run_in_process(module, &truth.input)
                .map_err(|cause| Error::Compiler(Box::new(cause)))
        };
        programs.iter().map(run).collect()
    }
}

/// Generates a program from `bytes`. If the JIT and the semantics disagree on it, gives a report with the
/// minimised source.
pub fn check_bytes(language: &'static dyn Language, bytes: &[u8]) -> Result<Option<String>, Error> {
    check_bytes_knowing(language, bytes, &[])
}

/// As [`check_bytes`], but gives nothing for a failure that one of the `known` findings explains.
pub fn check_bytes_knowing(
    language: &'static dyn Language,
    bytes: &[u8],
    known: &[Finding],
) -> Result<Option<String>, Error> {
    divergence(&Bench::new(Dialect::new(language, "default", [])?, &InProcessJit)?, bytes, known)
}

/// Whether a known bug of the JIT has this symptom, and is identified by it or has its trigger in `features`.
fn is_known(known: &[Finding], language: &str, symptom: &Symptom, features: &[String]) -> bool {
    known.iter().filter(|finding| finding.backend == Backend::Jit).any(|finding| {
        let earlier = Symptom { kind: finding.kind, signature: finding.signature.clone() };
        let is_triggered = finding.language == language
            && !finding.trigger.is_empty()
            && finding.trigger.iter().all(|feature| features.contains(feature));
        earlier.resembles(symptom) && (earlier.is_specific() || is_triggered)
    })
}

fn divergence(bench: &Bench<'_>, bytes: &[u8], known: &[Finding]) -> Result<Option<String>, Error> {
    let dialect = &bench.dialect;
    // A fuzzer starts with a few bytes, and a generator that has run dry makes dull programs.
    let bytes: &[u8] = &[bytes, &bigstep_gen::entropy(0, SIZE)].concat();
    let generated =
        dialect.language.generator().generate(&mut Unstructured::new(bytes), &dialect.config(SIZE));
    let truth = bench.truth(dialect.source(generated.text), generated.input, Limits::CAMPAIGN);
    if !truth.run.outcome.is_defined() {
        let (text, end) = (truth.source.text(), truth.behaviour().end);
        return Ok(Some(format!("the generator made a program that is not defined:\n\n{text}\n{end}")));
    }
    let execution = bench.patiently(&truth)?;
    let Verdict::Fails(symptom) = bench.verdict(&truth, &execution) else { return Ok(None) };
    let language = dialect.language.info().name;
    // A program has most features until it is reduced, so they do not count yet.
    if is_known(known, language, &symptom, &[]) {
        return Ok(None);
    }
    let failure = Failure { program: truth.to_program(), symptom, execution };
    let Failure { program, symptom, execution } = reduce(bench, failure, &[], &|| false)?.failure;
    let features = dialect.feature_names(dialect.features_of(&dialect.source(&program.text)).indices());
    if is_known(known, language, &symptom, &features) {
        return Ok(None);
    }
    let expected =
        bench.truth(dialect.source(&program.text), program.input.clone(), Limits::CAMPAIGN).behaviour();
    let actual = actual_behaviour(&execution);
    Ok(Some(format!(
        "{} on the JIT:\n\n{}\ninput:    \"{}\"\nexpected: {}\nactual:   {}\n{}",
        symptom.kind,
        program.text,
        program.input.escape_ascii(),
        expected.end,
        actual.end,
        output_diff(&expected, &actual),
    )))
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use bigstep_reports::{Kind, Store};

    use super::*;

    #[test]
    fn only_the_jits_own_known_bugs_are_passed_over() {
        let mut known: Vec<Finding> =
            Store::load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../known")).unwrap();
        let crash = |ty: &str| {
            let message =
                format!("Unsupported(\"should be implemented in ISLE: inst = `v1`, type = `Some({ty})`\")");
            Symptom::with_message(Kind::CompilerCrash, &message)
        };
        assert!(is_known(&known, "tiny", &crash("types::I128"), &[]));
        assert!(!is_known(&known, "gamma", &crash("types::F16"), &[]));

        known.retain(|finding| finding.language == "tiny");
        let (wrong, trigger) = (Symptom::plain(Kind::WrongOutput), known[0].trigger.clone());
        assert!(!is_known(&known, "tiny", &wrong, &trigger));
        known[0].backend = Backend::Jit;
        assert!(is_known(&known, "tiny", &wrong, &trigger));
        assert!(!is_known(&known, "tiny", &wrong, &trigger[1..]));
    }
}
