//! The declaration that a module or a body begins with (10.7).

use bigstep_kernel::{Eval, Span};
use bigstep_llang_syntax::is_word;
use rustc_hash::FxHashSet;

use crate::syntax::{Bracket, Item};

pub(super) struct File<'i> {
    pub(super) header: Option<Header<'i>>,
    pub(super) lines: &'i [Item],
}

#[derive(Default)]
pub(super) struct Header<'i> {
    pub(super) span: Span,
    pub(super) name: &'i str,
    /// A module's own abbreviation.
    pub(super) abbreviation: &'i str,
    /// A body's module.
    pub(super) extends: Option<&'i str>,
    pub(super) imports: Vec<Import<'i>>,
    /// The bodies that a body is initialised after.
    pub(super) after: Vec<(&'i str, Span)>,
}

pub(super) struct Import<'i> {
    pub(super) span: Span,
    pub(super) module: &'i str,
    pub(super) abbreviation: &'i str,
}

/// What comes before a line's block, and the lines of that block.
fn split(line: &Item) -> (&Item, &[Item]) {
    match line.items() {
        [head, block] if block.bracket() == Some(Bracket::Paragraph) => (head, block.items()),
        _ => (line, &[]),
    }
}

pub(super) fn is_header(line: &Item) -> bool {
    matches!(split(line).0.items(), [word, name, ..] if (word.is("module") || word.is("body")) && name.quoted().is_some())
}

/// The modules and bodies that these files name but are not.
pub(crate) fn missing_files(files: &[Vec<Item>]) -> Vec<(String, Span)> {
    let lines = files.iter().flatten().filter(|line| is_header(line));
    let headers: Vec<Header<'_>> = lines.filter_map(|line| Header::new(line).ok()).collect();
    let own = headers.iter().map(|header| (header.name, header.extends.is_some()));
    let mut known: FxHashSet<(&str, bool)> = own.chain([("standard", false), ("compiler", false)]).collect();
    let mut missing = Vec::new();
    for header in &headers {
        let imports = header.imports.iter().map(|it| (it.module, it.span));
        let modules = imports.chain(header.extends.map(|it| (it, header.span))).map(|it| (it, false));
        let named = modules.chain(header.after.iter().map(|&it| (it, true)));
        let new = named.filter(|&((name, _), is_body)| known.insert((name, is_body)));
        missing.extend(new.map(|((name, span), _)| (name.to_owned(), span)));
    }
    missing
}

/// The name and abbreviation in `KEYWORD "name" as abbreviation`.
fn named_as<'i>(items: &'i [Item], keyword: &str) -> Option<(&'i str, &'i str)> {
    let [first, name, joint, word] = items else { return None };
    let simple = word.text().filter(|word| is_word(word) && !word.contains(['.', '@']));
    name.quoted().zip(simple).filter(|_| first.is(keyword) && joint.is("as"))
}

impl<'i> File<'i> {
    pub(super) fn new(lines: &'i [Item]) -> Eval<File<'i>> {
        Ok(match lines.split_first().filter(|(first, _)| is_header(first)) {
            Some((first, lines)) => File { header: Some(Header::new(first)?), lines },
            None => File { header: None, lines },
        })
    }
}

impl<'i> Header<'i> {
    fn new(line: &'i Item) -> Eval<Header<'i>> {
        let (head, clauses) = split(line);
        let span = head.span;
        let mut header = match (head.items(), named_as(head.items(), "module")) {
            (_, Some((name, abbreviation))) => Header { span, name, abbreviation, ..Header::default() },
            ([body, name, of, module], _) if body.is("body") && of.is("of") && module.quoted().is_some() => {
                Header {
                    span,
                    name: name.quoted().unwrap_or_default(),
                    extends: module.quoted(),
                    ..Header::default()
                }
            }
            _ => reject!(
                Module,
                span,
                "this is neither `module \"name\" as word` nor `body \"name\" of \"module\"`"
            ),
        };
        for clause in clauses {
            let span = clause.span;
            match (clause.items(), named_as(clause.items(), "import")) {
                (_, Some((module, abbreviation))) => {
                    header.imports.push(Import { span, module, abbreviation })
                }
                ([initialize, after, body], _)
                    if initialize.is("initialize")
                        && after.is("after")
                        && let Some(body) = body.quoted().filter(|_| header.extends.is_some()) =>
                {
                    header.after.push((body, span))
                }
                _ => reject!(
                    Module,
                    span,
                    "this is neither `import \"name\" as word` nor, in a body, `initialize after \"name\"`"
                ),
            }
        }
        Ok(header)
    }
}
