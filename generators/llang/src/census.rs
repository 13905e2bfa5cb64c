//! The features that a program has.

use bigstep_gen::FeatureSet;
use bigstep_kernel::{Choices, Consulting, Semantics, Source};
use bigstep_llang::operators::Op;
use bigstep_llang::syntax::{Bracket, Item};
use bigstep_llang::tree::ExprKind;
use bigstep_llang::{Llang, parse};

use crate::features::{Feature, MARKS};

/// Those that the text shows. It may be a fragment, whose names are declared elsewhere.
pub(crate) fn written(source: &Source, choices: &Choices) -> FeatureSet {
    let mut found = FeatureSet::default();
    for file in parse(source, &Consulting::new(*choices)).unwrap_or_default() {
        file.iter().for_each(|item| line(item, false, &mut found));
    }
    found
}

/// Those that only types show.
pub(crate) fn elaborated(source: &Source, choices: &Choices) -> FeatureSet {
    let mut found = FeatureSet::default();
    let Ok(program) = Llang::check(source, &Consulting::new(*choices)) else { return found };
    // What a foreign function is given is converted too, but the program has no part in that.
    let mut foreign = None;
    program.each_expression(&mut |expression| match &expression.kind {
        ExprKind::Foreign(..) => foreign = Some(expression.span),
        ExprKind::Text { .. } => found.insert(Feature::Text),
        ExprKind::Operator(Op::Sum | Op::Product(_) | Op::Quotient(_), _) => found.insert(Feature::Carry),
        ExprKind::Operator(Op::Convert, operands) if operands[0].span == expression.span => {
            let is_reference = matches!(operands[0].kind, ExprKind::Read(_) | ExprKind::Load(_));
            let types = operands[0].ty.scalar().zip(expression.ty.scalar());
            if is_reference
                && types.is_some_and(|(from, to)| from.widens_to(to))
                && foreign != Some(expression.span)
            {
                found.insert(Feature::Widening)
            }
        }
        _ => {}
    });
    found
}

fn line(item: &Item, in_type: bool, found: &mut FeatureSet) {
    let mut items = item.flattened();
    let block = items.pop_if(|last| last.bracket() == Some(Bracket::Paragraph));
    let first = items.first().and_then(Item::text).unwrap_or_default();
    let mut own = FeatureSet::default();
    marks(&items, true, &mut own);

    let is_square = |item: &Item| item.bracket() == Some(Bracket::Square);
    let is_type = first == "type" && block.is_some();
    let is_function = items.iter().take(2).filter_map(Item::text).any(|word| word.ends_with("function"));
    let is_headed = is_function || matches!(first, "type" | "if" | "else if" | "else" | "module" | "body");
    let is_exit = items.last().is_some_and(|last| last.is("exit"));
    let results = items.iter().position(|item| item.is("=")).map_or(&[][..], |at| &items[..at]);
    let foreign = items.windows(2).find_map(|pair| pair[1].quoted().filter(|_| pair[0].is("*DEFERRED*")));
    let pattern =
        items.get(results.len() + 1).filter(|_| is_function).and_then(Item::text).unwrap_or_default();
    let is_pointer = |item: &Item| item.text().is_some_and(|word| word.starts_with('@'));
    let has_required =
        |list: &Item| list.bracket().is_some() && list.flattened().iter().any(|item| item.is("=="));
    let shapes = [
        (Feature::Module, matches!(first, "module" | "body")),
        (Feature::Required, is_function && items.iter().any(has_required)),
        (Feature::Conversion, pattern == "*UNCHECKED*" || is_number_type(pattern)),
        (Feature::PointerResult, is_function && results.iter().any(is_pointer)),
        (Feature::If, first == "if"),
        (Feature::Else, matches!(first, "else" | "else if")),
        (Feature::Inline, first == "function"),
        (Feature::Record, is_type),
        (Feature::Subfield, in_type && items.first().is_some_and(is_square)),
        (Feature::Dimension, in_type && items.last().is_some_and(is_square)),
        (Feature::Block, block.is_some() && !is_headed && !is_exit && !own.has(Feature::Loop)),
        (Feature::Several, results.iter().any(|item| item.is(","))),
        (Feature::LongName, results.split(|item| item.is(",")).any(declares_long_name)),
        (Feature::Input, foreign == Some("getchar")),
        (Feature::Foreign, foreign.is_some_and(|name| name != "getchar")),
    ];
    shapes.into_iter().filter(|(_, present)| *present).for_each(|(feature, _)| own.insert(feature));
    *found = found.union(own);
    block.iter().flat_map(Item::items).for_each(|inner| line(inner, is_type, found));
}

fn marks(items: &[Item], is_line: bool, found: &mut FeatureSet) {
    for (at, item) in items.iter().enumerate() {
        let Some(word) = item.text() else {
            if item.bracket() == Some(Bracket::Curly) {
                found.insert(Feature::Map);
            }
            if item.quoted().is_none() {
                marks(&item.flattened(), false, found);
            }
            continue;
        };
        let spellings = [
            (Feature::Selector, word == "if" && (at > 0 || !is_line)),
            (Feature::Wildcard, word.contains('$')),
            (Feature::Cascade, word.starts_with("@@")),
        ];
        spellings.into_iter().filter(|it| it.1).for_each(|(feature, _)| found.insert(feature));
        let after = items.get(at + 1).and_then(Item::text);
        let is_here = |mark: &&str| match mark.strip_prefix(word) {
            Some(rest) => rest.is_empty() || after.is_some() && rest.strip_prefix(' ') == after,
            None => false,
        };
        MARKS.iter().filter(|(_, marks)| marks.iter().any(is_here)).for_each(|(it, _)| found.insert(*it));
    }
}

/// Whether these are a built-in number type and then such a name.
fn declares_long_name(items: &[Item]) -> bool {
    let Some((ty, name)) = items.split_first() else { return false };
    let is_unusual = |word: &Item| word.text().is_some_and(|text| !text.is_ascii() || text.contains('-'));
    ty.text().is_some_and(is_number_type) && (name.len() > 1 || name.iter().any(is_unusual))
}

fn is_number_type(word: &str) -> bool {
    matches!(word.trim_end_matches(|c: char| c.is_ascii_digit()), "int" | "uns" | "flt" | "bool")
}
