//! Program text, and positions in it.

use std::ops::Range;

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

/// The files of one program, laid end to end so that one [`Span`] can point into any of them.
#[derive(Clone, Debug)]
pub struct Source {
    text: String,
    files: Vec<(String, Span)>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let text: String = text.into();
        Source { files: vec![(name.into(), Span::new(0..text.len()))], text }
    }

    /// Adds another file of the same program.
    pub fn with_file(mut self, name: impl Into<String>, text: &str) -> Source {
        self.text.push('\n');
        let start = self.text.len();
        self.text.push_str(text);
        self.files.push((name.into(), Span::new(start..self.text.len())));
        self
    }

    /// Decodes a saved file: UTF-8 or UTF-16 as its byte-order mark says, else UTF-8, else Latin-1.
    pub fn decode(bytes: &[u8]) -> String {
        let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
            let units: Vec<u16> = rest.chunks(2).map(|p| unit([p[0], *p.get(1).unwrap_or(&0xFF)])).collect();
            String::from_utf16_lossy(&units)
        };
        match bytes {
            [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
            [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
            [0xEF, 0xBB, 0xBF, rest @ ..] | rest => match str::from_utf8(rest) {
                Ok(text) => text.to_owned(),
                Err(_) => rest.iter().copied().map(char::from).collect(),
            },
        }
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

    /// Where `span` starts, with a tab counted as `tab_width` columns.
    pub fn position(&self, span: Span, tab_width: usize) -> Position<'_> {
        let (file, extent) = self.file_at(span);
        let start = self.clamp(span.start, extent);
        let before = &self.text[extent.start as usize..start];
        let line = &self.text[self.line_at(span).start as usize..start];
        let width: usize = line.chars().map(|c| if c == '\t' { tab_width } else { 1 }).sum();
        Position { file, line: before.matches('\n').count() + 1, column: width + 1 }
    }

    /// The line on which `span` starts, without its line feed.
    pub(crate) fn line_at(&self, span: Span) -> Span {
        let (_, extent) = self.file_at(span);
        let (first, at, last) = (extent.start as usize, self.clamp(span.start, extent), extent.end as usize);
        let start = self.text[first..at].rfind('\n').map_or(first, |i| first + i + 1);
        let end = self.text[at..last].find('\n').map_or(last, |i| at + i);
        Span::new(start..end)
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
        assert_eq!(source.position(at('y'), 8), Position { file: "a", line: 2, column: 1 });
        assert_eq!(source.position(at('q'), 8), Position { file: "b", line: 2, column: 9 });
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let saved: [&[u8]; 5] =
            [b"\xC3\xA9a", b"\xEF\xBB\xBF\xC3\xA9a", b"\xE9a", b"\xFF\xFE\xE9\0a\0", b"\xFE\xFF\0\xE9\0a"];
        for bytes in saved {
            assert_eq!(Source::decode(bytes), "éa");
        }
    }
}
