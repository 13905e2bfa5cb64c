//! Edits that get rid of functions: a body takes the place of its declaration, or of a call.

use std::collections::{BTreeMap, BTreeSet};

use bigstep_gen::EditKind;
use bigstep_kernel::Span;
use bigstep_llang::syntax::{Bracket, Item, extent};

use super::files::lexemes;
use super::{Walk, spans};

/// The last word of a function's name, or of its first term's.
fn name(head: &[Item]) -> Option<&str> {
    head.iter().take(2).filter_map(Item::text).find(|word| word.ends_with("function"))?;
    let is_store = head[0].is("store");
    let mut sides = head.split(|item| item.is("="));
    let pattern = if is_store { sides.next() } else { sides.next_back() }?;
    let words = pattern
        .iter()
        .skip_while(|item| item.text().is_none_or(|word| word.ends_with("function") || word == "store"));
    words.map_while(Item::text).last()
}

fn is_template(line: &Item) -> bool {
    line.flattened().first().is_some_and(|word| word.is("macro") || word.is("inclusion"))
}

/// The code in a template that is left to the parser: in `{* *}`, or after `*INCLUDE*`.
fn quotations<'a>(item: &'a Item, found: &mut Vec<&'a [Item]>) {
    match (item.bracket(), item.items()) {
        (Some(Bracket::Code), code) => found.push(code),
        (Some(Bracket::Line), [.., last]) if item.flattened().iter().any(|word| word.is("*INCLUDE*")) => {
            found.push(if last.bracket() == Some(Bracket::Paragraph) {
                last.items()
            } else {
                std::slice::from_ref(last)
            })
        }
        (_, parts) => parts.iter().for_each(|part| quotations(part, found)),
    }
}

impl Walk<'_> {
    /// Offers a function's statements in its place, without the top-level lines that use it.
    pub(super) fn dissolve_functions(&mut self, lines: &[Item]) {
        let mut users: BTreeMap<String, Vec<Span>> = BTreeMap::new();
        for line in lines {
            let mut words = Vec::new();
            lexemes(line, &mut words);
            words
                .iter()
                .filter_map(Item::text)
                .for_each(|word| users.entry(word.to_owned()).or_default().push(line.span));
        }
        for line in lines {
            let head = line.flattened();
            let Some(block) = head.last().filter(|last| last.bracket() == Some(Bracket::Paragraph)) else {
                continue;
            };
            // Overloads share their uses, so only the first of them is offered.
            let Some(mut uses) = name(&head).and_then(|name| users.remove(name)) else { continue };
            uses.dedup();
            let body = self.lifted(line.span, block.items());
            let replace = |span: Span| (span, if span == line.span { body.clone() } else { String::new() });
            self.edits.restructure(line.span, uses.into_iter().map(replace).collect());
        }
    }

    /// Offers each piece of a macro's or inclusion's code in the place of each call.
    pub(super) fn expand_templates(&mut self, lines: &[Item]) {
        let heads: Vec<(&Item, Vec<Item>)> =
            lines.iter().filter(|it| is_template(it)).map(|it| (it, it.flattened())).collect();
        let names: BTreeSet<&str> = heads.iter().filter_map(|(_, head)| name(head)).collect();
        for (line, head) in &heads {
            let Some(uses) = name(head).and_then(|name| self.terms.remove(name)) else { continue };
            let Some(first) = head.iter().skip_while(|word| !word.is("=")).nth(1) else { continue };
            let (full, mut pieces) = (self.edits.text(first.span.to(uses[0].0)), Vec::new());
            quotations(line, &mut pieces);
            for piece in pieces {
                let mut words = Vec::new();
                piece.iter().for_each(|item| lexemes(item, &mut words));
                // Code that calls another could be expanded without end.
                if words.iter().filter_map(Item::text).any(|word| names.contains(word)) {
                    continue;
                }
                for (word, list) in uses.iter().filter(|(word, _)| word.start >= line.span.end) {
                    let call = Span { start: word.end.saturating_sub(full.len() as u32), end: list.span.end };
                    if self.text[..word.range().end].ends_with(full) {
                        let text = self.filled(extent(piece, call), &words, [&uses[0].1, list]);
                        let (text, end) = if head[0].is("macro") {
                            (format!("( {text} )"), call.end)
                        } else {
                            // An inclusion's statements replace the call's block too.
                            let end = self.blocks.get(&call.end).copied().unwrap_or(call.end);
                            (self.moved(&text, extent(piece, call), call), end)
                        };
                        self.edits.replace(EditKind::Unwrap, Span { end, ..call }, &text);
                    }
                }
            }
        }
    }

    /// Some code, with a call's arguments for those of its words that the prototype lists.
    fn filled(&self, code: Span, words: &[Item], [declared, given]: [&Item; 2]) -> String {
        let names: Vec<Option<&str>> =
            spans(declared).into_iter().map(|it| self.edits.text(it).split(' ').nth(1)).collect();
        let (arguments, mut text, mut start) = (spans(given), String::new(), code.start);
        for word in words.iter().filter(|word| word.text().is_some() && word.span.start >= code.start) {
            let Some(&argument) =
                names.iter().position(|name| *name == word.text()).and_then(|at| arguments.get(at))
            else {
                continue;
            };
            let argument = self.edits.text(argument);
            let is_name = argument.chars().all(|letter| letter.is_alphanumeric() || letter == ' ');
            text += self.edits.text(Span { start, end: word.span.start.max(start) });
            text.extend(if is_name { ["", argument, ""] } else { ["( ", argument, " )"] });
            start = word.span.end;
        }
        text + self.edits.text(Span { start, end: code.end.max(start) })
    }
}
