//! Lexemes (3).

use std::borrow::Cow;

use bigstep_kernel::{Bounds, Consulting, Eval, Span, Stop, max_nesting};
use unicode_properties::{
    GeneralCategory as Category, GeneralCategoryGroup as Group, UnicodeGeneralCategory,
};

use crate::readings::CarriageReturn;
use crate::syntax::{Bracket, Const, Item};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A word, mark, number or numeric. Which it is can be told only after gluing.
    Middle,
    Separator,
    Quoted,
    Comment,
}

#[derive(Clone, Debug)]
pub(crate) struct Lexeme<'t> {
    pub(crate) kind: Kind,
    pub(crate) text: Cow<'t, str>,
    pub(crate) span: Span,
    /// Its column, if it is the first of its physical line.
    pub(crate) indent: Option<usize>,
}

/// A lexeme takes some hundred bytes to compile, so a file may have one for this many bytes of the limit on its size.
const BYTES_PER_LEXEME: u64 = 16;

const LEADING: [char; 3] = ['`', '¡', '¿'];
const TRAILING: [char; 7] = ['\'', '!', '?', '.', ':', ',', ';'];

/// The names of the characters with codes 0 to 32.
pub(crate) const CONTROL_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR", "SO", "SI",
    "DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS",
    "US", "SP",
];

pub(crate) fn is_graphic(c: char) -> bool {
    c.is_ascii_graphic()
        || !c.is_ascii() && !matches!(c.general_category_group(), Group::Other | Group::Separator)
}

fn is_isolated(c: char) -> bool {
    use Category::*;
    if c.is_ascii() {
        return matches!(c, '(' | ')' | '[' | ']' | '{' | '}');
    }
    matches!(c.general_category(), OpenPunctuation | ClosePunctuation | InitialPunctuation | FinalPunctuation)
}

fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic() || !c.is_ascii() && c.general_category_group() == Group::Letter
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit() || !c.is_ascii() && c.general_category() == Category::DecimalNumber
}

/// Whether a letter comes before any digit.
pub fn is_word(text: &str) -> bool {
    text.chars().find(|&c| is_letter(c) || is_digit(c)).is_some_and(is_letter)
}

pub(crate) fn is_numeric(text: &str) -> bool {
    text.chars().find(|&c| is_letter(c) || is_digit(c)).is_some_and(is_digit)
}

/// The lexemes of one file, which starts at offset `base` of its source.
pub(crate) fn lexemes<'t>(text: &'t str, base: usize, readings: &Consulting) -> Eval<Vec<Lexeme<'t>>> {
    let most = Bounds::get().file_size.max(Bounds::DEFAULT.file_size) / BYTES_PER_LEXEME;
    let mut lexer = Lexer { lexemes: Vec::new(), indent: None, most: most as usize };
    let mut at = base;
    for line in text.split('\n') {
        let breaks = line.trim_matches('\r').contains('\r')
            && readings.consult::<CarriageReturn>() == CarriageReturn::LineBreak;
        for part in line.split(|c| breaks && c == '\r') {
            lexer.line(part, at)?;
            at += part.len() + 1;
        }
    }
    Ok(lexer.lexemes)
}

struct Lexer<'t> {
    lexemes: Vec<Lexeme<'t>>,
    indent: Option<usize>,
    most: usize,
}

impl<'t> Lexer<'t> {
    fn line(&mut self, line: &'t str, base: usize) -> Eval<()> {
        let columns = |column: usize, c: char| match c {
            '\t' => column / 8 * 8 + 8,
            _ => column + usize::from(c == ' ' || c.general_category() == Category::SpaceSeparator),
        };
        self.indent = Some(line.chars().take_while(|&c| !is_graphic(c)).fold(0, columns));
        let mut rest = line;
        loop {
            rest = rest.trim_start_matches(|c| !is_graphic(c));
            let Some(first) = rest.chars().next() else { return Ok(()) };
            let at = base + line.len() - rest.len();
            let length = match first {
                '/' if rest.starts_with("//") => self.push(Kind::Comment, rest, at),
                '"' => self.string(rest, at),
                // The bar separates, yet the operator table has `|=`.
                '|' if rest.starts_with("|=") => self.push(Kind::Separator, "|=", at),
                '|' => self.push(Kind::Separator, &rest[..rest.find(|c| c != '|').unwrap_or(rest.len())], at),
                _ if is_isolated(first) => self.push(Kind::Separator, &rest[..first.len_utf8()], at),
                _ => {
                    let end = rest.find(|c| !is_graphic(c) || is_isolated(c) || c == '|' || c == '"');
                    self.lexical_item(&rest[..end.unwrap_or(rest.len())], at)
                }
            }?;
            rest = &rest[length..];
        }
    }

    fn push(&mut self, kind: Kind, text: &'t str, at: usize) -> Eval<usize> {
        self.add(kind, text.into(), Span::new(at..at + text.len()))
    }

    /// Gives the length of the lexeme as it is written.
    fn add(&mut self, kind: Kind, text: Cow<'t, str>, span: Span) -> Eval<usize> {
        if self.lexemes.len() == self.most {
            let problem = format!("the file has more than {} lexemes (see --max-file-size)", self.most);
            return Err(Stop::limit(span, problem));
        }
        self.lexemes.push(Lexeme { kind, text, span, indent: self.indent.take() });
        Ok(span.range().len())
    }

    fn lexical_item(&mut self, item: &'t str, at: usize) -> Eval<usize> {
        let start = item.len() - item.trim_start_matches(LEADING).len();
        let end = start + item[start..].trim_end_matches(TRAILING).len();
        for (offset, c) in item.char_indices() {
            if !(start..end).contains(&offset) {
                self.push(Kind::Separator, &item[offset..offset + c.len_utf8()], at + offset)?;
            } else if offset == start {
                self.push(Kind::Middle, &item[start..end], at + offset)?;
            }
        }
        Ok(item.len())
    }

    fn string(&mut self, rest: &str, at: usize) -> Eval<usize> {
        let Some(length) = rest[1..].find('"') else {
            reject!(Lexeme, Span::new(at..at + rest.len()), "this string does not end on its line");
        };
        let (mut inside, mut text) = (&rest[1..=length], String::new());
        while let Some(first) = inside.chars().next() {
            let (c, taken) = special(inside).unwrap_or((first, first.len_utf8()));
            if first == ' ' || is_graphic(first) {
                text.push(c);
            }
            inside = &inside[taken..];
        }
        self.add(Kind::Quoted, text.into(), Span::new(at..at + length + 2))
    }
}

/// The character that `text` begins by naming in angle brackets, and the length of that spelling.
pub(crate) fn special(text: &str) -> Option<(char, usize)> {
    let rest = text.strip_prefix('<')?;
    let name = &rest[..rest.find(|c: char| !c.is_ascii_uppercase() && !c.is_ascii_digit())?];
    rest[name.len()..].strip_prefix('>')?;
    let c = match name {
        "Q" => '"',
        "NL" => '\n',
        "DEL" => '\x7F',
        "NBSP" => '\u{A0}',
        "UUC" => char::REPLACEMENT_CHARACTER,
        _ if name.starts_with(|c: char| c.is_ascii_digit()) => {
            char::from_u32(u32::from_str_radix(name, 16).ok()?)?
        }
        _ => char::from(CONTROL_NAMES.iter().position(|known| *known == name)? as u8),
    };
    Some((c, name.len() + 2))
}

/// The lexemes of one logical line as constants, after gluing at `#` and splitting at dots.
pub(crate) fn items(line: Vec<Lexeme<'_>>) -> Eval<Vec<Item>> {
    check_length(&line)?;
    let mut items = Vec::with_capacity(line.len());
    for Lexeme { kind, text, span, .. } in glued(line) {
        match kind {
            Kind::Quoted => items.push(Item::list(span, Bracket::Quoted, vec![Item::word(span, &text)])),
            Kind::Middle => match number(&text) {
                Some(number) => items.push(Item { span, value: Const::Number(number) }),
                None if is_numeric(&text) => items.push(Item::word(span, &text)),
                None => split(&text, span, &mut items)?,
            },
            _ => items.push(Item::word(span, &text)),
        }
    }
    Ok(items)
}

/// Grouping the lexemes of a logical line holds several copies of them at once.
fn most_in_line() -> usize {
    (8 * max_nesting()).max(1 << 18)
}

fn too_long(span: Span) -> Stop {
    Stop::limit(span, format!("a logical line has more than {} lexemes (see --max-nesting)", most_in_line()))
}

pub(crate) fn check_length(line: &[Lexeme<'_>]) -> Eval<()> {
    line.get(most_in_line()).map_or(Ok(()), |extra| Err(too_long(extra.span)))
}

fn glued(line: Vec<Lexeme<'_>>) -> Vec<Lexeme<'_>> {
    let is_hash = |lexeme: &Lexeme| lexeme.kind == Kind::Middle && lexeme.text == "#";
    let mut done: Vec<Lexeme> = Vec::with_capacity(line.len());
    for next in line {
        let hashes = done.iter().rev().take(2).take_while(|lexeme| is_hash(lexeme)).count();
        let before = done.len().checked_sub(hashes + 1).map(|index| done[index].kind);
        if next.kind == Kind::Quoted && hashes > 0 && before == Some(Kind::Quoted) {
            done.truncate(done.len() - hashes);
            let last = done.len() - 1;
            done[last].text.to_mut().push_str(&next.text);
            done[last].span.end = next.span.end;
        } else if let Some(last) = done.last_mut()
            && (last.kind, next.kind) == (Kind::Middle, Kind::Middle)
            && last.text.ends_with('#')
            && next.text.starts_with('#')
            && last.text.len() + next.text.len() > 2
        {
            last.text.to_mut().pop();
            last.text.to_mut().push_str(&next.text[1..]);
            last.span.end = next.span.end;
        } else {
            done.push(next);
        }
    }
    done
}

fn number(text: &str) -> Option<f64> {
    let bare = text.strip_prefix(['+', '-']).unwrap_or(text);
    let named = bare.eq_ignore_ascii_case("inf") || bare.eq_ignore_ascii_case("nan");
    let plain = bare.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && bare
            .split_once('.')
            .is_none_or(|(_, fraction)| fraction.starts_with(|c: char| c.is_ascii_digit()));
    if named || plain { text.parse().ok() } else { None }
}

/// Splits a word or mark before each run of dots (6.1).
fn split(text: &str, span: Span, items: &mut Vec<Item>) -> Eval<()> {
    let mut rest = text;
    while !rest.is_empty() {
        let dots = rest.len() - rest.trim_start_matches('.').len();
        let (part, after) = rest.split_at(rest[dots..].find('.').map_or(rest.len(), |at| dots + at));
        let misread = part.starts_with(LEADING) || part.starts_with("//") || number(part).is_some();
        if misread || is_numeric(part) || part.ends_with(TRAILING) {
            reject!(Lexeme, span, "`{part}` in `{text}` is neither a word nor a mark");
        }
        if items.len() > most_in_line() {
            return Err(too_long(span));
        }
        let start = span.start as usize + text.len() - rest.len();
        let end = if after.is_empty() { span.end as usize } else { start + part.len() };
        items.push(Item::word(Span::new(start..end), part));
        rest = after;
    }
    Ok(())
}
