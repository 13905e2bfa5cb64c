//! The programs that mutation starts from. The witnesses of readings are not among them.

use arbitrary::Unstructured;
use bigstep_gen::{Config, Dice, Generated, numbered_entropy};
use bigstep_harness::Dialect;
use bigstep_kernel::{Choices, Consulting, Limits, Source};

use super::data::Data;
use crate::{Error, Subject};

/// Mutants often loop for ever, and the programs that they come from are small.
const LIMITS: Limits = Limits { fuel: 5_000, call_depth: 100, memory: 1 << 20, output: 1 << 16 };

pub(super) struct Seeds<'a> {
    dialect: &'a Dialect,
    seed: u64,
    /// The smallest use of each of the generator's features.
    features: Vec<Generated>,
    written: &'a [String],
}

pub(super) fn subject(dialect: &Dialect, text: &str, input: &[u8]) -> Subject {
    let (language, choices) = (dialect.language, dialect.choices);
    Subject { language, choices, source: Source::new("witness", text), input: input.to_vec(), limits: LIMITS }
}

impl<'a> Seeds<'a> {
    pub(super) fn new(dialect: &'a Dialect, data: &'a Data, seed: u64) -> Result<Seeds<'a>, Error> {
        let mut cases = bigstep_corpus::cases(dialect.language.info())?;
        cases.retain(|case| case.name.starts_with("features/") && case.source.files().len() == 1);
        let features = cases
            .into_iter()
            .map(|case| Generated { text: case.source.text().to_owned(), input: case.stdin });
        Ok(Seeds { dialect, seed, features: features.collect(), written: &data.seeds })
    }

    /// Seed number `index`, and the dice for its mutations.
    pub(super) fn get(&self, index: u64) -> (Subject, Dice) {
        let bytes = numbered_entropy(!self.seed, index, 0);
        let mut dice = Dice::new(&mut Unstructured::new(&bytes));
        let Dialect { language, choices, .. } = *self.dialect;
        let size = dice.between(2..=8);
        let generate = |choices: Choices| {
            let bytes = numbered_entropy(self.seed, index, size);
            language.generator().generate(&mut Unstructured::new(&bytes), &Config::new(choices, size))
        };
        let program = match index % 6 {
            // The generator avoids what its profile leaves without a meaning, so it also runs under the default.
            0 => Some(generate(Choices::new(language.info()))),
            1 => None,
            2 | 3 => dice.pick(self.written).map(|text| Generated { text: text.clone(), input: Vec::new() }),
            _ => dice.pick(&self.features).cloned(),
        };
        let seed = program.and_then(|program| self.accepted(&program)).unwrap_or_else(|| {
            let program = generate(choices);
            subject(self.dialect, &program.text, &program.input)
        });
        (seed, dice)
    }

    /// A program as it is or in the dialect's spelling, if one of them is well-formed.
    fn accepted(&self, program: &Generated) -> Option<Subject> {
        let Dialect { language, choices, .. } = *self.dialect;
        let checked = |text: &str| {
            let subject = subject(self.dialect, text, &program.input);
            language.check(&subject.source, &Consulting::new(choices)).is_ok().then_some(subject)
        };
        checked(&program.text)
            .or_else(|| checked(&language.format(&Source::new("seed", &program.text), &choices).ok()?))
    }
}
