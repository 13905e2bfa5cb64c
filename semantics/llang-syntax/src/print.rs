//! Parser output as program text, in standard layout.

use crate::lex::{CONTROL_NAMES, is_graphic, is_word, special};
use crate::syntax::{Bracket, Const, Item};

/// Logical lines, one to a physical line, with blocks indented by four.
pub fn print(lines: &[Item]) -> String {
    let mut out = String::new();
    paragraph(lines, 0, &mut out);
    out
}

/// One list, with its own brackets. Only a block in it takes more than one line.
pub fn print_list(list: &Item) -> String {
    let mut out = String::new();
    match list.bracket() {
        Some(Bracket::Paragraph) => paragraph(list.items(), 0, &mut out),
        Some(Bracket::Implied | Bracket::Line) => {
            paragraph(std::slice::from_ref(list), 0, &mut out);
            out.pop();
        }
        _ => sequence(std::slice::from_ref(list), &mut out),
    }
    out
}

fn paragraph(lines: &[Item], depth: usize, out: &mut String) {
    for line in lines {
        out.push_str(&"    ".repeat(depth));
        let mut items = line.flattened();
        let block = items.pop_if(|last| last.bracket() == Some(Bracket::Paragraph));
        sequence(&items, out);
        out.push_str(if block.is_some() { ":\n" } else { "\n" });
        paragraph(block.as_ref().map_or(&[], Item::items), depth + 1, out);
    }
}

fn sequence(items: &[Item], out: &mut String) {
    for (index, item) in items.iter().enumerate() {
        if index > 0 && !touches(&items[index - 1], item) {
            out.push(' ');
        }
        match (&item.value, item.quoted(), item.bracket().and_then(Bracket::marks)) {
            (Const::String(text), ..) => out.push_str(text),
            (_, Some(text), _) => out.push_str(&quote(text)),
            (_, _, Some((start, end))) => {
                let space = if start == "[" || item.items().is_empty() && start == "(" { "" } else { " " };
                out.extend([start, space]);
                sequence(&item.flattened(), out);
                out.extend([space, end]);
            }
            (Const::Map(_), ..) => sequence(&item.flattened(), out),
            (other, ..) => out.push_str(&other.to_string()),
        }
    }
}

/// Whether two items are written with no space between them.
fn touches(left: &Item, right: &Item) -> bool {
    let name = left.text().is_some_and(|text| is_word(text) || text == ".*");
    let reference = name || left.bracket() == Some(Bracket::Square);
    match right.text() {
        Some("," | ":") => true,
        Some(text) => reference && text.len() > 1 && text.starts_with('.') && !crate::lex::is_numeric(text),
        None if right.quoted().is_some() => ["D#", "B#", "X#", "C#"].iter().any(|prefix| left.is(prefix)),
        None => reference && right.bracket() == Some(Bracket::Square),
    }
}

pub(crate) fn number(number: f64) -> String {
    match number {
        _ if number.is_nan() => "nan".to_owned(),
        _ if number.fract() == 0.0 && number.abs() < 1e15 => format!("{number}"),
        _ => format!("{number:?}"),
    }
}

pub(crate) fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for (at, c) in text.char_indices() {
        match c {
            '"' => quoted.push_str("<Q>"),
            '\0'..' ' => quoted.extend(["<", CONTROL_NAMES[c as usize], ">"]),
            _ if c == ' ' || is_graphic(c) && special(&text[at..]).is_none() => quoted.push(c),
            _ => quoted.push_str(&format!("<0{:X}>", u32::from(c))),
        }
    }
    quoted + "\""
}
