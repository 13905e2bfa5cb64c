//! Small programs that break exactly one static rule, each with a twin that does not.

mod ways;

use bigstep_gen::{Config, Dice, Generated, Generator, NearMiss};
use bigstep_kernel::{Rule as _, Source};
use bigstep_lang24::Rule;
use ways::WAYS;

use crate::Lang24Generator;
use crate::dialect::Dialect;

/// A way of breaking a rule. In its texts, `«good¦bad»` marks where the twins differ.
struct Way {
    rule: Rule,
    name: &'static str,
    /// Definitions, one to a line.
    definitions: &'static str,
    /// Statements of `main`, one to a line.
    statements: &'static str,
    /// Whether the readings are sure to make it ill-formed, and to give its twin a meaning.
    applies: fn(&Dialect) -> bool,
}

pub(crate) fn count() -> usize {
    WAYS.len()
}

pub(crate) fn make(way: usize, dice: &mut Dice, config: &Config) -> Option<NearMiss> {
    let dialect = Dialect::new(config);
    let way = WAYS.get(way).filter(|way| (way.applies)(&dialect))?;
    let is_allowed = |text: &String| {
        let features = Lang24Generator.features_of(&Source::new("near miss", text), &config.choices);
        features.intersection(dialect.avoid).is_empty()
    };
    let local_first = dice.flip();
    let mut layouts = [local_first, !local_first].into_iter().map(|local| twins(&layout(way, local)));
    let [twin, text] = layouts.find(|[twin, _]| is_allowed(twin))?;
    Some(NearMiss {
        text,
        rule: way.rule.info(),
        way: way.name,
        twin: Generated { text: twin, input: Vec::new() },
    })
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

/// The good text and the bad one.
fn twins(marked: &str) -> [String; 2] {
    let pieces: Vec<&str> = marked.split(['«', '¦', '»']).collect();
    [2, 1].map(|skipped| {
        pieces.iter().enumerate().filter(|(at, _)| at % 3 != skipped).map(|(_, it)| *it).collect()
    })
}
