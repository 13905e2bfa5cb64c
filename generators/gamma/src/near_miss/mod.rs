//! Programs that break exactly one static rule, each with a well-formed twin.

mod ways;

use bigstep_gamma::Rule;
use bigstep_gen::{Config, Dice, Generated, NearMiss, twins};
use bigstep_kernel::{Rule as _, Source};
pub(crate) use ways::WAYS;

use crate::{census, dialect};

/// A way of breaking a rule. In its texts, `«good¦bad»` marks where the twins differ.
pub(crate) struct Way {
    rule: Rule,
    name: &'static str,
    /// What comes before `main`.
    definitions: &'static str,
    statements: &'static str,
    /// Whether the readings are sure to make it ill-formed, and to give its twin a meaning.
    applies: fn(&Config) -> bool,
}

impl Way {
    pub(crate) fn build(&self, dice: &mut Dice, config: &Config) -> Option<NearMiss> {
        let is_allowed = |text: &String| {
            census::features_of(&Source::new("twin", text), &config.choices)
                .intersection(dialect::lacks(config))
                .is_empty()
        };
        let mut layouts = [dice.flip(), true]
            .into_iter()
            .filter(|_| (self.applies)(config))
            .map(|in_main| twins(&self.layout(in_main)));
        let [twin, text] = layouts.find(|[twin, _]| is_allowed(twin))?;
        Some(NearMiss {
            text,
            rule: self.rule.info(),
            way: self.name,
            twin: Generated { text: twin, input: Vec::new() },
        })
    }

    fn layout(&self, in_main: bool) -> String {
        let top: String = self.definitions.lines().map(|line| format!("{line}\n")).collect();
        let body: String =
            self.statements.lines().chain(["print(true)"]).map(|line| format!("  {line}\n")).collect();
        match in_main {
            true => format!("{top}code main()\n{body}end\n"),
            false => format!("{top}code test()\n{body}end\ncode main()\n  test()\nend\n"),
        }
    }
}
