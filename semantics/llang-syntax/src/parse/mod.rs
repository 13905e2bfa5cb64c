//! Logical lines, blocks and brackets (4).

mod operators;

use std::iter::Peekable;
use std::vec::IntoIter;

use bigstep_kernel::{Consulting, Eval, Source, Span, max_nesting};
pub use operators::{Class, Context, classify, expression, regroup};

use crate::lex::{self, Kind, Lexeme};
use crate::syntax::{Bracket, Item, extent};
use crate::too_deep;

/// The top-level logical lines of each file, as the map constants of section 11.
pub fn parse(source: &Source, readings: &Consulting) -> Eval<Vec<Vec<Item>>> {
    let file = |(_, span): (&str, Span)| {
        let lexemes = lex::lexemes(source.slice(span), span.start as usize, readings)?;
        let mut lexemes = lexemes.into_iter().peekable();
        let lines = lines(&mut lexemes, 0, 0)?;
        match lexemes.next() {
            Some(first) => reject!(Layout, first.span, "the first line of a file is indented"),
            None => Ok(lines),
        }
    };
    source.files().map(file).collect()
}

/// The lexemes of a string, whatever its lines. No bracket or operator is recognised (17.3).
pub fn scan(text: &str, readings: &Consulting) -> Eval<Vec<Item>> {
    let mut lexemes = lex::lexemes(text, 0, readings)?;
    lexemes.retain(|lexeme| lexeme.kind != Kind::Comment);
    lex::items(lexemes)
}

/// A string as the inside of a phrase constant.
pub fn parse_phrase(text: &str, readings: &Consulting) -> Eval<Item> {
    Ok(Item::list(Span::default(), Bracket::Phrase, bracketed(scan(text, readings)?, 0, 1)?))
}

/// A string as the inside of an expression constant.
pub fn parse_code(text: &str, readings: &Consulting) -> Eval<Item> {
    operators::statement(&bracketed(scan(text, readings)?, 0, 0)?, Bracket::Code, Span::default(), 0)
}

type Lexemes<'t> = Peekable<IntoIter<Lexeme<'t>>>;

fn next_indent(lexemes: &mut Lexemes<'_>) -> Option<usize> {
    lexemes.peek()?.indent
}

fn lines(lexemes: &mut Lexemes<'_>, indent: usize, depth: usize) -> Eval<Vec<Item>> {
    let mut lines = Vec::new();
    while next_indent(lexemes) == Some(indent) {
        lines.extend(line(lexemes, indent, depth)?);
    }
    Ok(lines)
}

/// One logical line, unless it is only comments.
fn line(lexemes: &mut Lexemes<'_>, indent: usize, depth: usize) -> Eval<Option<Item>> {
    let commented = lexemes.peek().is_some_and(|first| first.kind == Kind::Comment);
    let (mut taken, mut block, mut open) = (Vec::new(), None, 0usize);
    let mut next = lexemes.next();
    while let Some(lexeme) = next {
        if commented && lexeme.kind != Kind::Comment {
            reject!(Layout, lexeme.span, "this continues a line that begins with a comment");
        }
        lexemes.next_if(|next| next.kind == Kind::Comment && next.indent.is_none());
        let ends_line = lexemes.peek().is_none_or(|next| next.indent.is_some());
        match (lexeme.kind, &*lexeme.text) {
            (Kind::Separator, ":") if open == 0 && ends_line => {
                block = Some(paragraph(lexemes, lexeme.span, indent, depth + 1)?);
                break;
            }
            (Kind::Separator, "(" | "[" | "{" | "`") if open > max_nesting() => {
                return Err(too_deep(lexeme.span));
            }
            (Kind::Separator, "(" | "[" | "{" | "`") => open += 1,
            (Kind::Separator, ")" | "]" | "}" | "'") => open = open.saturating_sub(1),
            _ => {}
        }
        taken.extend((lexeme.kind != Kind::Comment).then_some(lexeme));
        lex::check_length(&taken)?;
        next = lexemes.next_if(|next| next.indent.is_none_or(|column| column > indent));
    }
    let mut items = bracketed(lex::items(taken)?, depth, 0)?;
    items.extend(block);
    if items.is_empty() {
        return Ok(None);
    }
    operators::statement(&items, Bracket::Line, extent(&items, Span::default()), depth).map(Some)
}

fn paragraph(lexemes: &mut Lexemes<'_>, colon: Span, outer: usize, depth: usize) -> Eval<Item> {
    if depth > max_nesting() {
        return Err(too_deep(colon));
    }
    let inside = match next_indent(lexemes) {
        Some(indent) if indent > outer => lines(lexemes, indent, depth)?,
        _ => Vec::new(),
    };
    if let Some(stray) = lexemes.next_if(|next| next.indent.is_some_and(|column| column > outer)) {
        reject!(
            Layout,
            stray.span,
            "this is indented less than the block before it, yet does not end its line"
        );
    }
    Ok(Item::list(colon.to(extent(&inside, colon)), Bracket::Paragraph, inside))
}

/// Turns each pair of brackets into a map. Operators are recognised except inside a phrase, of which
/// `phrases` are open at the start.
fn bracketed(items: Vec<Item>, depth: usize, mut phrases: usize) -> Eval<Vec<Item>> {
    let mut open: Vec<(Bracket, Span, Vec<Item>)> = Vec::new();
    let mut current = Vec::new();
    for item in items {
        let pairs = [Bracket::Round, Bracket::Square, Bracket::Curly, Bracket::Phrase].into_iter();
        let role = pairs.filter_map(|pair| Some((pair, pair.marks()?)));
        match role.into_iter().find(|(_, (start, end))| item.is(start) || item.is(end)) {
            None => current.push(item),
            Some(_) if depth + open.len() > max_nesting() => return Err(too_deep(item.span)),
            Some((pair, (start, _))) if item.is(start) => {
                phrases += usize::from(pair == Bracket::Phrase);
                open.push((pair, item.span, std::mem::take(&mut current)));
            }
            Some((pair, (start, end))) => {
                let Some((_, first, outer)) = open.pop_if(|(opened, ..)| *opened == pair) else {
                    reject!(Brackets, item.span, "this `{end}` closes no `{start}`");
                };
                let (inside, span) = (std::mem::replace(&mut current, outer), first.to(item.span));
                current.push(match &inside[..] {
                    _ if phrases > 0 => Item::list(span, pair, inside),
                    [first, code @ .., last] if pair == Bracket::Curly && first.is("*") && last.is("*") => {
                        operators::statement(code, Bracket::Code, span, depth + open.len())?
                    }
                    _ => operators::enclosed(&inside, pair, span, depth + open.len())?,
                });
                phrases -= usize::from(pair == Bracket::Phrase);
            }
        }
    }
    match open.pop() {
        Some((_, span, _)) => reject!(Brackets, span, "this bracket is not closed on its logical line"),
        None => Ok(current),
    }
}
