//! Text that stands for two programs at once: the one that is written, and its plain twin.
//!
//! Where they differ, a string holds both spellings between marks. So a builder that joins strings builds both
//! programs, and only those that use the compile-time language know that there are two.

use std::borrow::Cow;

const OPEN: char = '\u{1}';
const MIDDLE: char = '\u{2}';
const CLOSE: char = '\u{3}';
/// Ends a name that will be replaced, so that it is not taken for the start of a longer one.
pub(super) const END: char = '\u{4}';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Written,
    /// Without the compile-time language.
    Plain,
}

impl Side {
    /// Every line goes through this several times, so it looks at bytes and not at characters.
    fn pieces(self, text: &str) -> impl Iterator<Item = &str> {
        let (skipped, mut start) = (if self == Side::Written { MIDDLE } else { OPEN }, 0);
        let marks = text.bytes().enumerate().filter(|&(_, byte)| byte <= CLOSE as u8);
        let mut is_kept = true;
        marks.chain([(text.len(), CLOSE as u8)]).filter_map(move |(at, mark)| {
            let piece = is_kept.then(|| &text[start..at]);
            (start, is_kept) = (at + 1, mark != skipped as u8);
            piece
        })
    }

    pub(super) fn of(self, text: &str) -> Cow<'_, str> {
        if text.contains(OPEN) { self.pieces(text).collect::<String>().into() } else { text.into() }
    }

    /// The length of this side of a line, without its indent.
    pub(super) fn length(self, line: &str) -> usize {
        match line.contains(OPEN) {
            true => self.pieces(line).map(|piece| piece.trim_ascii_start().len()).sum(),
            false => line.trim_ascii_start().len(),
        }
    }

    /// Adds this side of some lines to a program. A line that only the other side has is left out.
    pub(super) fn append(self, lines: &[String], program: &mut String) {
        for line in lines.iter().map(|line| self.of(line)).filter(|line| !line.trim_ascii_start().is_empty())
        {
            program.extend(line.split(END).chain(["\n"]));
        }
    }

    /// A line that the other side lacks.
    pub(super) fn only(self, line: &str) -> String {
        if self == Side::Written { both(line, "") } else { both("", line) }
    }

    pub(super) fn alone(self, lines: &[String]) -> Vec<String> {
        lines.iter().map(|line| self.only(line)).collect()
    }
}

/// The written side of one text, and the plain side of another.
pub(super) fn both(written: &str, plain: &str) -> String {
    let mut text = String::with_capacity(written.len() + plain.len() + 3);
    text.push(OPEN);
    text.extend(Side::Written.pieces(written));
    text.push(MIDDLE);
    text.extend(Side::Plain.pieces(plain));
    text.push(CLOSE);
    text
}

/// The plain side of a template, with that of an argument in the place of each name.
pub(super) fn expanded(template: &str, arguments: &[(impl AsRef<str>, String)]) -> String {
    let replace = |text: String, (name, argument): &(_, String)| {
        let name: &str = AsRef::as_ref(name);
        if text.contains(name) { text.replace(name, &Side::Plain.of(argument)) } else { text }
    };
    arguments.iter().fold(Side::Plain.of(template).into_owned(), replace)
}
