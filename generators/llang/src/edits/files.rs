//! Edits that join what a program has declared in pieces: its modules, and the expansions of a type.

use std::collections::{BTreeMap, BTreeSet};

use bigstep_gen::{EditKind, Edits};
use bigstep_kernel::Span;
use bigstep_llang::syntax::{Bracket, Item};

/// A module or body, with the lines after its declaration.
struct File<'a> {
    /// The modules and bodies that its declaration names, itself first.
    names: Vec<String>,
    lines: &'a [Item],
}

fn is_declaration(line: &Item) -> bool {
    matches!(&line.flattened()[..], [word, name, ..] if (word.is("module") || word.is("body")) && name.quoted().is_some())
}

/// The words and strings of a line and of its block.
pub(super) fn lexemes(item: &Item, found: &mut Vec<Item>) {
    match item.bracket() {
        None | Some(Bracket::Quoted) => found.push(item.clone()),
        _ => item.items().iter().for_each(|part| lexemes(part, found)),
    }
}

/// Offers one file with no declarations or module abbreviations, in an order that initialisation allows.
pub(super) fn join_modules(lines: &[Item], edits: &mut Edits<'_>) {
    let (Some(first), Some(last)) = (lines.first().filter(|it| is_declaration(it)), lines.last()) else {
        return;
    };
    let (mut files, mut abbreviations) = (Vec::new(), BTreeSet::new());
    for file in lines.chunk_by(|_, next| !is_declaration(next)) {
        let mut words = Vec::new();
        lexemes(&file[0], &mut words);
        abbreviations.extend(
            words.windows(2).filter(|it| it[0].is("as")).filter_map(|it| it[1].text().map(str::to_owned)),
        );
        files.push(File {
            names: words.iter().filter_map(|it| it.quoted().map(str::to_owned)).collect(),
            lines: &file[1..],
        });
    }
    let mut text = String::new();
    for line in ordered(&files).into_iter().flat_map(|at| files[at].lines) {
        let (mut words, mut start) = (Vec::new(), line.span.start);
        lexemes(line, &mut words);
        for word in words.iter().filter(|it| it.text().is_some_and(|text| abbreviations.contains(text))) {
            text += edits.text(Span { start, end: word.span.start.max(start) });
            start = word.span.end;
        }
        text.extend([edits.text(Span { start, end: line.span.end.max(start) }), "\n"]);
    }
    edits.replace(EditKind::Restructure, first.span.to(last.span), &text);
}

/// Each file after those that it names. A file in a cycle is left out.
fn ordered(files: &[File<'_>]) -> Vec<usize> {
    let own: BTreeSet<&String> = files.iter().map(|file| &file.names[0]).collect();
    let (mut waiting, mut counts) = (BTreeMap::<&String, Vec<usize>>::new(), vec![0; files.len()]);
    for (at, file) in files.iter().enumerate() {
        for name in file.names[1..].iter().filter(|name| own.contains(name)) {
            waiting.entry(name).or_default().push(at);
            counts[at] += 1;
        }
    }
    let (mut order, mut next): (Vec<usize>, _) =
        ((0..files.len()).filter(|&at| counts[at] == 0).collect(), 0);
    while let Some(&done) = order.get(next) {
        for at in waiting.remove(&files[done].names[0]).unwrap_or_default() {
            counts[at] -= 1;
            order.extend((counts[at] == 0).then_some(at));
        }
        next += 1;
    }
    order
}

/// Offers a type declaration and the expansion that follows it as one.
pub(super) fn join_expansions(lines: &[Item], edits: &mut Edits<'_>) {
    fn block(line: &Item) -> &[Item] {
        let block = line.items().last().filter(|it| it.bracket() == Some(Bracket::Paragraph));
        block.map_or(&[], Item::items)
    }
    for pair in lines.windows(2) {
        let mark = block(&pair[0]).last().filter(|last| edits.text(last.span) == "***");
        if let Some((mark, resumed)) = mark.zip(block(&pair[1]).first()) {
            edits.replace(
                EditKind::Restructure,
                Span { start: mark.span.start, end: resumed.span.start },
                "",
            );
        }
    }
}
