//! Making text from programs and compilers safe to look at, and short enough to read.

use std::fmt::Write;

/// A longer line is cut.
const MOST_COLUMNS: usize = 300;

/// Whether a character would act on a terminal, reorder the text around it, or make XML ill-formed.
fn is_hidden(character: char) -> bool {
    character.is_control() && !matches!(character, '\n' | '\t')
        || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// The text, with each character that cannot be shown as itself written as an escape.
pub fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        // Writing to a string cannot fail.
        let _ = match u32::from(character) {
            _ if !is_hidden(character) => shown.write_char(character),
            code @ ..0x80 => write!(shown, "\\x{code:02X}"),
            code => write!(shown, "\\u{{{code:X}}}"),
        };
    }
    shown
}

/// The start of a line that is too long.
pub(crate) fn cut(line: &str) -> String {
    match line.char_indices().nth(MOST_COLUMNS) {
        Some((end, _)) => format!("{}...", &line[..end]),
        None => line.to_owned(),
    }
}

/// The text on one short line, for a title or a table's cell.
pub(crate) fn one_line(text: &str) -> String {
    visible(&cut(text)).replace(['\n', '\t'], " ")
}

/// The first `most` lines, each of bounded length and with its line feed.
pub(crate) fn shorten(text: &str, most: usize) -> String {
    let mut lines = text.split_terminator('\n');
    let short: String = lines.by_ref().take(most).map(|line| cut(line) + "\n").collect();
    if lines.next().is_some() { short + "...\n" } else { short }
}

/// The parts of one of our own sentences, each with whether it is between backticks.
pub(crate) fn prose(sentence: &str) -> impl Iterator<Item = (bool, &str)> {
    let is_balanced = sentence.matches('`').count().is_multiple_of(2);
    let parts = sentence.split(move |character| is_balanced && character == '`').enumerate();
    parts.map(|(index, part)| (index % 2 == 1, part)).filter(|(_, part)| !part.is_empty())
}

/// A number and a noun that has a regular plural.
pub(crate) fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hidden_characters_become_escapes_and_others_stay() {
        assert_eq!(
            visible("\u{1b}[31mé\0\r\n\t\u{9b}\u{202E}\u{FFFF}"),
            "\\x1B[31mé\\x00\\x0D\n\t\\u{9B}\\u{202E}\\u{FFFF}"
        );
    }

    #[test]
    fn only_what_is_too_long_is_shortened() {
        assert_eq!(shorten("a\nb", 2), "a\nb\n");
        assert_eq!(shorten("a\nb\nc\n", 2), "a\nb\n...\n");
        assert_eq!(shorten(&"é".repeat(301), 1), "é".repeat(300) + "...\n");
    }
}
