//! The search for phrases that the grammar lets be read in two ways.

use bigstep_grammar::{Ambiguity, Grammar, Kind};

use super::{Bounds, Clock, Discovery, Search, Searched};
use crate::Error;

/// Searches a grammar, which is in the notation of `bigstep-grammar`.
pub fn grammar(notation: &str, bounds: Bounds) -> Result<Searched, Error> {
    let (grammar, clock) = (Grammar::parse(notation)?, Clock::start(bounds));
    let mut tried = 0;
    let turns = (0..bounds.count).take_while(|_| !clock.stop_looking()).inspect(|_| tried += 1);
    let ambiguities = grammar.ambiguities(bounds.seed, turns, &|| clock.stop());
    let minimal = !clock.stop();
    let discovery = |Ambiguity { kind, cause, section, rule, text, ways }: Ambiguity| Discovery {
        id: format!("{}/{cause}", Search::Grammar.name()),
        search: Search::Grammar,
        section,
        summary: match kind {
            Kind::Trees => format!("This phrase of the rule `{rule}` has two trees."),
            Kind::Tokenisations => format!(
                "This phrase of the rule `{rule}` has other tokens if the longest match is taken, which the \
                 text neither asks for nor rules out."
            ),
        },
        witness: text + "\n",
        stdin: String::new(),
        evidence: ways,
        minimal,
        subject: None,
        departure: None,
    };
    Ok(Searched { tried, discoveries: ambiguities.into_iter().map(discovery).collect() })
}
