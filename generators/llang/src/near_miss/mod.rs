//! Programs that break exactly one static rule, each with a well-formed twin.

mod compile_time;
mod ways;

use bigstep_gen::{Config, Dice, NearMiss, Way};
use bigstep_llang::Rule;

use crate::dialect::Dialect;
use crate::features::Feature;
use crate::{LlangGenerator, generate};

/// In `statements`, `«good¦bad»` is where the twins differ, a `;` ends a line, and each `>` is one indent.
/// So `--->` is written `⟶`, and `=>` is written `⇒`.
const fn way(name: &'static str, rule: Rule, statements: &'static str) -> Way<Rule> {
    Way { rule, name, definitions: "", statements, applies: |_| true }
}

pub(crate) fn ways() -> impl Iterator<Item = &'static Way<Rule>> {
    ways::WAYS.iter().chain(compile_time::WAYS)
}

pub(crate) fn build(way: &Way<Rule>, mut dice: Dice, config: &Config) -> Option<NearMiss> {
    let layout =
        way.statements.replace(';', "\n").replace('>', "    ").replace('⟶', "--->").replace('⇒', "=>") + "\n";
    let miss = way.build(&LlangGenerator, config, Dialect(*config).lacks(), [layout])?;
    if way.statements.starts_with("module") {
        return Some(miss);
    }
    // Generated names end in numbers, so the statements that come first share none with the way's.
    let (size, mut avoid) = (dice.one_of([0, 0, 2, 6]), config.avoid);
    avoid.insert(Feature::Module);
    Some(miss.after(generate::program(dice, &Config { size, avoid, ..*config }).0))
}
