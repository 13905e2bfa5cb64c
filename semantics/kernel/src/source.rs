//! Program text, and positions in it.

use std::ops::Range;

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use crate::encoding::{Encoding, decode};

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    #[inline]
    pub fn new(range: Range<usize>) -> Span {
        let clamp = |offset: usize| u32::try_from(offset).unwrap_or(u32::MAX);
        Span { start: clamp(range.start), end: clamp(range.end) }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }
}

/// A place as people count: lines and columns start at 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position<'a> {
    pub file: &'a str,
    pub line: usize,
    pub column: usize,
}

/// How a language counts columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tabs {
    /// A tab is a character like any other.
    One,
    /// A tab is as wide as eight spaces, wherever it stands.
    EightWide,
    /// A tab goes on to the next multiple of eight. Combining marks and control characters take no room.
    StopsOfEight,
}

impl Tabs {
    /// The columns that the start of a line takes.
    pub fn width(self, start: &str) -> usize {
        use GeneralCategory::{Control, EnclosingMark, Format, NonspacingMark};
        let is_hidden =
            |c: char| matches!(c.general_category(), Control | Format | NonspacingMark | EnclosingMark);
        start.chars().fold(0, |width, character| match (self, character) {
            (Tabs::EightWide, '\t') => width + 8,
            (Tabs::StopsOfEight, '\t') => width / 8 * 8 + 8,
            (Tabs::StopsOfEight, _) if is_hidden(character) => width,
            _ => width + 1,
        })
    }
}

/// The files of one program, laid end to end so that one [`Span`] can point into any of them.
#[derive(Clone, Debug)]
pub struct Source {
    text: String,
    files: Vec<(String, Span)>,
    encoding: Encoding,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let text: String = text.into();
        Source { files: vec![(name.into(), Span::new(0..text.len()))], text, encoding: Encoding::Plain }
    }

    /// A file as an editor saved it.
    pub fn saved(name: impl Into<String>, bytes: &[u8]) -> Source {
        let (text, encoding) = decode(bytes);
        Source { encoding, ..Source::new(name, text) }
    }

    /// How the first file was saved.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Adds another file of the same program.
    pub fn with_file(mut self, name: impl Into<String>, text: &str) -> Source {
        self.text.push('\n');
        let start = self.text.len();
        self.text.push_str(text);
        self.files.push((name.into(), Span::new(start..self.text.len())));
        self
    }

    /// The text of all files, which spans index.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Each file's name and extent.
    pub fn files(&self) -> impl ExactSizeIterator<Item = (&str, Span)> {
        self.files.iter().map(|(name, span)| (name.as_str(), *span))
    }

    #[inline]
    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or("")
    }

    /// Where `span` starts.
    pub fn position(&self, span: Span, tabs: Tabs) -> Position<'_> {
        let (file, extent) = self.file_at(span);
        let start = self.clamp(span.start, extent);
        let line = self.text[extent.start as usize..start].matches(self.line_end(extent)).count() + 1;
        let width = tabs.width(&self.text[self.line_at(span).start as usize..start]);
        Position { file, line, column: width + 1 }
    }

    /// The line on which `span` starts, without the character that ends it.
    pub(crate) fn line_at(&self, span: Span) -> Span {
        let (_, extent) = self.file_at(span);
        let (first, at, last) = (extent.start as usize, self.clamp(span.start, extent), extent.end as usize);
        let line_end = self.line_end(extent);
        let start = self.text[first..at].rfind(line_end).map_or(first, |i| first + i + 1);
        let end = self.text[at..last].find(line_end).map_or(last, |i| at + i);
        Span::new(start..end)
    }

    /// A carriage return ends lines only in a file that has no line feed before its very end.
    fn line_end(&self, file: Span) -> char {
        let lines = self.slice(file).trim_end();
        if lines.contains('\r') && !lines.contains('\n') || !self.slice(file).contains('\n') {
            '\r'
        } else {
            '\n'
        }
    }

    /// The character boundary nearest to `offset` that lies in `extent`.
    pub(crate) fn clamp(&self, offset: u32, extent: Span) -> usize {
        self.text.floor_char_boundary(offset.clamp(extent.start, extent.end) as usize)
    }

    fn file_at(&self, span: Span) -> (&str, Span) {
        let index = self.files.iter().rposition(|(_, extent)| extent.start <= span.start).unwrap_or(0);
        (&self.files[index].0, self.files[index].1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_from_the_start_of_their_own_file() {
        let source = Source::new("a", "x\ny").with_file("b", "p\n\tq");
        let at = |needle: char| Span::new(source.text().find(needle).unwrap()..source.text().len());
        assert_eq!(source.position(at('y'), Tabs::One), Position { file: "a", line: 2, column: 1 });
        assert_eq!(source.position(at('q'), Tabs::EightWide), Position { file: "b", line: 2, column: 9 });
    }

    #[test]
    fn every_kind_of_line_end_gives_the_same_position() {
        for text in ["a\n\n b\n", "a\r\n\r\n b\r\n", "a\r\r b\r", "a\r\r b\n", "a\r\r b"] {
            let at = text.find('b').unwrap();
            let source = Source::new("f", text);
            assert_eq!(
                source.position(Span::new(at..at), Tabs::One),
                Position { file: "f", line: 3, column: 2 }
            );
        }
    }

    #[test]
    fn a_tab_after_three_characters_ends_by_each_rule() {
        assert_eq!(
            [Tabs::One, Tabs::EightWide, Tabs::StopsOfEight].map(|tabs| tabs.width("abc\t")),
            [4, 11, 8]
        );
        assert_eq!(Tabs::StopsOfEight.width("e\u{301}"), 1);
    }
}
