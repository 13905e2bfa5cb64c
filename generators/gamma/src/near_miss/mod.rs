//! Programs that break exactly one static rule, each with a well-formed twin.

mod ways;

use bigstep_gamma::Rule;
use bigstep_gen::{Config, Dice, NearMiss};
pub(crate) use ways::WAYS;

use crate::{GammaGenerator, dialect};

type Way = bigstep_gen::Way<Rule>;

pub(crate) fn build(way: &Way, mut dice: Dice, config: &Config) -> Option<NearMiss> {
    let layouts = [dice.flip(), true].into_iter().map(|in_main| layout(way, in_main));
    way.build(&GammaGenerator, config, dialect::lacks(config), layouts)
}

fn layout(way: &Way, in_main: bool) -> String {
    let top: String = way.definitions.lines().map(|line| format!("{line}\n")).collect();
    let body: String =
        way.statements.lines().chain(["print(true)"]).map(|line| format!("  {line}\n")).collect();
    match in_main {
        true => format!("{top}code main()\n{body}end\n"),
        false => format!("{top}code test()\n{body}end\ncode main()\n  test()\nend\n"),
    }
}
