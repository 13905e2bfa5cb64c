//! Small programs that break exactly one static rule, each with a twin that does not.

mod ways;

use bigstep_gen::{Config, Dice, NearMiss};
use bigstep_lang24::Rule;
pub(crate) use ways::WAYS;

use crate::{Lang24Generator, dialect};

type Way = bigstep_gen::Way<Rule>;

pub(crate) fn build(way: &Way, mut dice: Dice, config: &Config) -> Option<NearMiss> {
    let local_first = dice.flip();
    let layouts = [local_first, !local_first].into_iter().map(|local| layout(way, local));
    way.build(&Lang24Generator, config, dialect::lacks(config), layouts)
}

/// The whole program. Its definitions go inside `main` if that is asked for and they are all variables.
fn layout(way: &Way, local: bool) -> String {
    let is_variable =
        |line: &str| line.split_once(':').is_some_and(|(name, _)| name.chars().all(char::is_alphanumeric));
    let local = local && !way.definitions.is_empty() && way.definitions.lines().all(is_variable);
    let lines =
        |text: &str, indent: &str| text.lines().map(|line| format!("{indent}{line}\n")).collect::<String>();
    let globals = if local { String::new() } else { lines(way.definitions, "") };
    let locals = if local { format!(" {{ {} }}", way.definitions.replace('\n', " ")) } else { String::new() };
    let body = match way.statements {
        "" => "putchar('k');".to_owned(),
        statements => format!("{{\n{}  putchar('k');\n}}", lines(statements, "  ")),
    };
    format!("putchar(c: char): void\n{globals}main(): void = {body}{locals}\n")
}
