//! Ways to make a program smaller.

mod calls;
mod files;

use std::collections::{BTreeMap, BTreeSet};

use bigstep_gen::{Edit, EditKind, Edits};
use bigstep_kernel::{Choices, Consulting, Semantics, Source, Span, Trace};
use bigstep_llang::syntax::{Bracket, Item};
use bigstep_llang::tree::{ExprKind, Program};
use bigstep_llang::{Llang, parse};

use crate::literal::literal;
use crate::model::Number;

pub(crate) fn edits(source: &Source, choices: &Choices, trace: Option<&Trace>) -> Vec<Edit> {
    let readings = Consulting::new(*choices);
    let Ok(files) = parse(source, &readings) else { return Vec::new() };
    let mut walk = Walk {
        text: source.text(),
        edits: Edits::new(source.text(), trace),
        terms: BTreeMap::new(),
        simple: Vec::new(),
        blocks: BTreeMap::new(),
    };
    files.iter().flatten().for_each(|line| walk.line(line));
    walk.drop_arguments();
    let lines = files.concat();
    walk.dissolve_functions(&lines);
    walk.expand_templates(&lines);
    files::join_modules(&lines, &mut walk.edits);
    files::join_expansions(&lines, &mut walk.edits);
    if let Ok(program) = Llang::check(source, &readings) {
        values(&program, &mut walk.edits);
        walk.hoist_operations(&program);
    }
    walk.edits.finish()
}

struct Walk<'a> {
    text: &'a str,
    edits: Edits<'a>,
    /// Each word that an argument list follows, in prototypes and calls alike: its span and the list.
    terms: BTreeMap<String, Vec<(Span, Item)>>,
    /// The lines that have no block, in order.
    simple: Vec<Span>,
    /// Where each other line ends, by the end of what comes before its colon.
    blocks: BTreeMap<u32, u32>,
}

/// The span that takes one of several parts out of a list, with a comma.
fn without(parts: &[Span], index: usize) -> Option<(Span, String)> {
    let part = parts.get(index)?;
    let span = match parts.get(index + 1) {
        Some(next) => Span { start: part.start, end: next.start },
        None => Span { start: parts[index.checked_sub(1)?].end, end: part.end },
    };
    Some((span, String::new()))
}

fn spans(list: &Item) -> Vec<Span> {
    let parts = list.parts().iter();
    parts
        .map(|part| {
            part.items()
                .first()
                .zip(part.items().last())
                .filter(|_| part.span == list.span)
                .map_or(part.span, |(a, b)| a.span.to(b.span))
        })
        .collect()
}

impl Walk<'_> {
    fn line(&mut self, line: &Item) {
        self.edits.statement(line.span);
        let mut flat = line.flattened();
        let block = flat.pop_if(|last| last.bracket() == Some(Bracket::Paragraph));
        self.simple.extend(block.is_none().then_some(line.span));
        self.assignment(&flat);
        self.iteration_items(&flat);
        line.items().iter().for_each(|item| self.phrase(item));
        self.note_terms(line.items());
        let inner = block.as_ref().map_or(&[][..], Item::items);
        if let Some((first, last)) = flat.first().zip(flat.last()).filter(|_| block.is_some()) {
            self.blocks.insert(last.span.end, line.span.end);
            self.head(line, &flat, first.span.to(last.span), inner);
        }
        inner.iter().for_each(|line| self.line(line));
    }

    /// Offers a block's statements in the place of its line, and plainer heads for it.
    fn head(&mut self, line: &Item, flat: &[Item], head: Span, inner: &[Item]) {
        let is_exit = |line: &&Item| {
            line.flattened().iter().rev().nth(1).is_some_and(|word| word.is("exit"))
                && line.items().last().and_then(Item::bracket) == Some(Bracket::Paragraph)
        };
        let statements = &inner[..inner.iter().take_while(|line| !is_exit(line)).count()];
        self.lift(line.span, statements);
        for exit in &inner[statements.len()..] {
            self.lift(line.span, exit.items().last().map_or(&[], Item::items));
        }
        if self.edits.text(head) != "do" {
            self.edits.replace(EditKind::Restructure, head, "do");
        }
        if let Some(at) = flat.iter().position(|item| item.is("=")).filter(|at| at + 1 < flat.len()) {
            let first = usize::from(flat[0].is("function") || flat[0].is("out-of-line function"));
            self.edits.replace(
                EditKind::Restructure,
                Span { start: flat[first].span.start, end: flat[at + 1].span.start },
                "",
            );
        }
    }

    fn lift(&mut self, outer: Span, lines: &[Item]) {
        if !lines.is_empty() {
            self.edits.replace(EditKind::Unwrap, outer, &self.lifted(outer, lines));
        }
    }

    /// The text of some lines, with the indent of one that is around them.
    fn lifted(&self, outer: Span, lines: &[Item]) -> String {
        let Some((first, last)) = lines.first().zip(lines.last()) else { return String::new() };
        self.moved(self.edits.text(first.span.to(last.span)), first.span, outer)
    }

    /// Text that started at one place, with the indent of another.
    fn moved(&self, text: &str, from: Span, to: Span) -> String {
        let indent = |span: Span| self.text[..span.range().start].rsplit('\n').next().unwrap_or_default();
        text.replace(&format!("\n{}", indent(from)), &format!("\n{}", indent(to)))
    }

    /// Drops one result, alone or with its value, or makes a result into a declaration.
    fn assignment(&mut self, flat: &[Item]) {
        let first =
            flat.first().map_or(0, |it| usize::from(it.is("function") || it.is("out-of-line function")));
        let mut sides = flat[first..].splitn(2, |item| item.is("=")).map(|side| {
            let parts = side.split(|item| item.is(","));
            parts.filter_map(|part| Some(part.first()?.span.to(part.last()?.span))).collect::<Vec<Span>>()
        });
        let (left, right) = (sides.next().unwrap_or_default(), sides.next().unwrap_or_default());
        for index in 0..left.len() {
            let Some(result) = without(&left, index) else { continue };
            let value = without(&right, index).filter(|_| right.len() == left.len());
            self.edits.restructure(left[index], [result].into_iter().chain(value).collect());
        }
    }

    fn iteration_items(&mut self, flat: &[Item]) {
        let starts = |item: &&Item| ["while", "until", "exactly", "at most"].iter().any(|word| item.is(word));
        if let Some((start, end)) = flat.iter().filter(starts).skip(1).last().zip(flat.last()) {
            self.edits.replace(EditKind::Restructure, start.span.to(end.span), "");
        }
    }

    fn phrase(&mut self, item: &Item) {
        if matches!(item.bracket(), None | Some(Bracket::Quoted | Bracket::Paragraph)) {
            if item.quoted().is_some_and(|text| text.len() > 1) {
                self.edits.replace(EditKind::Constant, item.span, "\"1\"");
            }
            return;
        }
        self.note_terms(item.items());
        let extent =
            item.items().first().zip(item.items().last()).map(|(first, last)| first.span.to(last.span));
        if let Some(extent) =
            extent.filter(|_| item.bracket() == Some(Bracket::Round) && !item.is_separated())
        {
            self.edits.operand(item.span, extent);
        }
        self.arguments(item);
        for part in item.items() {
            let whole = extent.unwrap_or(item.span);
            if matches!(part.bracket(), Some(Bracket::Implied | Bracket::Round))
                && part.span != whole
                && !item.is_separated()
            {
                self.edits.operand(whole, part.span);
            }
            self.phrase(part);
        }
    }

    /// Offers an argument in the place of its call, and a map without one of its elements.
    fn arguments(&mut self, item: &Item) {
        if item.bracket() == Some(Bracket::Curly) && item.is_separated() {
            let parts = spans(item);
            for (index, part) in parts.iter().enumerate() {
                self.edits.restructure(*part, without(&parts, index).into_iter().collect());
            }
        } else if let [name, .., list] = item.items()
            && name.text().is_some()
            && list.is_separated()
        {
            spans(list)
                .into_iter()
                .for_each(|argument| self.edits.operand(name.span.to(list.span), argument));
        }
    }

    fn note_terms(&mut self, items: &[Item]) {
        for pair in items.windows(2) {
            if let (Some(word), Some(Bracket::Round | Bracket::Square)) = (pair[0].text(), pair[1].bracket())
            {
                self.terms.entry(word.to_owned()).or_default().push((pair[0].span, pair[1].clone()));
            }
        }
    }

    /// Offers a variable that is set by an operation in the place of the line that the operation is in. An argument
    /// cannot stand for its call, since their types differ.
    fn hoist_operations(&mut self, program: &Program) {
        let mut seen = BTreeSet::new();
        program.each_expression(&mut |expression| {
            let (span, ty) = (expression.span, expression.ty.scalar());
            let line = self.simple.get(self.simple.partition_point(|line| line.end < span.end));
            if let Some((&line, ty)) = line.filter(|line| line.contains(span)).zip(ty)
                && matches!(expression.kind, ExprKind::Operator(..))
                && 2 * span.range().len() < line.range().len()
                && seen.insert(span)
            {
                let declaration = format!("{ty} n{} = {}", line.start, self.edits.text(span));
                if declaration.len() < line.range().len() {
                    self.edits.replace(EditKind::Restructure, line, &declaration);
                }
            }
        });
    }

    /// Drops a term, or one of its arguments, from a prototype and all its calls at once.
    fn drop_arguments(&mut self) {
        for uses in self.terms.values() {
            let (anchor, lists): (Span, Vec<Vec<Span>>) =
                (uses[0].0, uses.iter().map(|(_, list)| spans(list)).collect());
            let whole = uses.iter().map(|(word, list)| (word.to(list.span), String::new())).collect();
            let arguments =
                (0..lists[0].len()).map(|at| lists.iter().filter_map(|parts| without(parts, at)).collect());
            for mut splices in arguments.chain([whole]).collect::<Vec<Vec<(Span, String)>>>() {
                splices.sort();
                // A call inside a dropped argument goes with it.
                splices.dedup_by(|inner, outer| inner.0.start < outer.0.end);
                if !splices.is_empty() {
                    self.edits.restructure(anchor, splices);
                }
            }
        }
    }
}

/// A bare constant has no type of its own, so each value is also offered inside a conversion.
fn values(program: &Program, edits: &mut Edits<'_>) {
    let mut seen = BTreeSet::new();
    program.each_expression(&mut |expression| {
        let span = expression.span;
        let Some(ty) = expression.ty.scalar().filter(|_| span.start < span.end && seen.insert(span)) else {
            return;
        };
        if let ExprKind::Constant(value) = expression.kind {
            // What the compile-time language has computed no longer needs its declarations.
            if !is_literal(edits.text(span)) {
                edits.replace(EditKind::Value, span, &literal(Number { ty, value }));
            }
            return edits.constants(span, &["0", "1"]);
        }
        let spell =
            |value: bigstep_kernel::Value| (value.ty() == ty.ty()).then(|| literal(Number { ty, value }));
        let is_spelt = |text: &str| matches!(text, "true" | "false");
        if !is_spelt(edits.text(span)) {
            edits.value(span, spell);
            edits.value(span, |value| Some(format!("{ty} ( {} )", spell(value)?)));
            edits.constants(span, &["0", "1"]);
        }
    });
}

fn is_literal(text: &str) -> bool {
    let size = text.trim_start_matches("- ");
    let is_rational = size.strip_prefix("D#").is_some_and(|digits| !digits.contains(' '));
    is_rational || size.parse::<f64>().is_ok() || size.parse::<bool>().is_ok()
}
