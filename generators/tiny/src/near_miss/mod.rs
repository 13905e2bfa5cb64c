//! Programs that break exactly one static rule, each with a well-formed twin.

mod ways;

use bigstep_gen::{Config, Dice, Generated, NearMiss, twins};
use bigstep_kernel::{Choices, Rule as _, Semantics, Source};
use bigstep_tiny::readings::ErrorTime;
use bigstep_tiny::{Rule, Tiny};
pub(crate) use ways::WAYS;

use crate::features::{Feature, only};
use crate::{census, dialect, generate};

type Way = bigstep_gen::Way<Rule>;

pub(crate) fn build(way: &Way, mut dice: Dice, config: &Config) -> Option<NearMiss> {
    let (end, equality) = dialect::spellings(&mut dice, config);
    let [good, bad] = twins(&way.statements.replace("END", end.text()).replace("EQ", equality.symbol()));
    let features = census::features_of(&Source::new("twin", &good), &Choices::new(Tiny::INFO));
    if !(way.applies)(config)
        || !is_found_early(way.rule, config)
        || !features.is_disjoint(dialect::lacks(config))
    {
        return None;
    }
    let input = if features.has(Feature::ReadInt) { b"7\n".to_vec() } else { Vec::new() };
    let twin = Generated { text: good + "\n", input };
    let miss = NearMiss { text: bad + "\n", rule: way.rule.info(), way: way.name, twin };
    // A few random statements come first. Their names are numbered, so they never clash with a way's.
    let (avoid, size) = (config.avoid.union(only(Feature::ExtensionWord)), dice.one_of([0, 0, 2, 4]));
    Some(miss.after(generate::program(dice, &Config { avoid, size, ..*config })))
}

/// An error in names or types may be left until it is reached.
fn is_found_early(rule: Rule, config: &Config) -> bool {
    use Rule::*;
    let is_spelling = matches!(rule, Token | StringLiteral | Keyword | IntRange | FloatRange);
    let is_syntax = matches!(rule, Grammar | EndSpelling | EqualitySpelling);
    is_spelling || is_syntax || config.has(ErrorTime::Static)
}
