//! The plainest of reducers, which shows whether a language's edits are enough and whether they run out.

use std::cmp::Reverse;

use bigstep_gen::{Config, Edit, Generated};
use bigstep_kernel::{Choices, Semantics, interpret};

use crate::{Subject, machine, source};

const MOST_STEPS: usize = 1_000;

impl<S: Semantics> Subject<S> {
    /// Takes edits, the last in the text first, for as long as any keeps the text `interesting`.
    pub fn reduce(
        &self,
        program: &Generated,
        choices: Choices,
        interesting: impl Fn(&str) -> bool,
    ) -> String {
        let (mut text, mut next) = (self.format(&program.text, choices).unwrap(), 0);
        for _ in 0..MOST_STEPS {
            let run = interpret::<S>(&source(&text), machine(&program.input, choices).traced());
            let mut edits = self.generator.edits(&source(&text), &choices, run.trace.as_ref());
            edits.sort_by_key(|edit| (edit.kind, Reverse(edit.anchor.end)));
            let attempt = |at: usize| {
                let smaller = self.format(&applied(&text, &edits[at]), choices)?;
                interesting(&smaller).then_some((at, smaller))
            };
            // The edits before the last one taken have just failed, so they are tried last.
            next = next.min(edits.len());
            match (next..edits.len()).chain(0..next).find_map(attempt) {
                Some(better) => (next, text) = better,
                None => return text,
            }
        }
        panic!("the edits go round in circles:\n{text}")
    }

    /// Reduces the first program that has a feature, keeping it defined and keeping the feature.
    pub fn reduce_to_feature(&self, name: &str, config: &Config) -> String {
        let (feature, choices) = (self.feature(name), config.choices);
        let has_it = |text: &str| self.features(text, choices).contains(feature);
        let program = (0..).map(|seed| self.generate(seed, config)).find(|it| has_it(&it.text)).unwrap();
        self.reduce(&program, choices, |text| {
            has_it(text) && self.run(text, &program.input, choices).outcome.is_defined()
        })
    }
}

fn applied(text: &str, edit: &Edit) -> String {
    let (mut splices, mut text) = (edit.splices.clone(), text.to_owned());
    splices.sort();
    assert!(splices.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start), "{edit:?}");
    splices.iter().rev().for_each(|(span, new)| text.replace_range(span.range(), new));
    text
}
