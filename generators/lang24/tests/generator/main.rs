//! Tests of the generator through its public interface, and what they share.

mod edits;
mod near_misses;
mod probes;
mod programs;

use arbitrary::Unstructured;
use bigstep_gen::{Config, FeatureSet, Generated, Generator, entropy};
use bigstep_gen_lang24::Lang24Generator;
use bigstep_kernel::{Choices, Consulting, Limits, Machine, Run, Source, interpret};
use bigstep_lang24::{INFO, Lang24};

fn config(profile: &str, size: usize) -> Config {
    Config::new(Choices::profile(INFO, profile).unwrap(), size)
}

fn generate(seed: u64, config: &Config) -> Generated {
    Lang24Generator.generate(&mut Unstructured::new(&entropy(seed, config.size)), config)
}

fn source(text: &str) -> Source {
    Source::new("test.lang24", text)
}

fn run(program: &Generated, choices: Choices) -> Run {
    let machine = Machine::new(Consulting::new(choices), program.input[..].into(), Limits::CAMPAIGN);
    interpret::<Lang24>(&source(&program.text), machine.traced())
}

fn features(text: &str, choices: &Choices) -> FeatureSet {
    Lang24Generator.features_of(&source(text), choices)
}

fn names(features: FeatureSet) -> Vec<&'static str> {
    features.indices().map(|index| Lang24Generator.features()[index].name).collect()
}

/// Runs a program, which must exit, keep to the features that `config` allows and rest on no open reading.
fn assert_keeps_promises(program: &Generated, config: &Config) -> Run {
    let (text, run) = (&program.text, run(program, config.choices));
    let why = run.outcome.diagnostic().map(|why| why.render(run.outcome.name(), &source(text), 8));
    assert!(why.is_none(), "{text}\n{}", why.unwrap_or_default());
    let open = run.readings.intersection(config.open).ids(INFO);
    assert!(open.is_empty(), "{text}\nrests on {open:?}");
    let avoided = names(features(text, &config.choices).intersection(config.avoid));
    assert!(avoided.is_empty(), "{text}\nhas {avoided:?}");
    run
}
