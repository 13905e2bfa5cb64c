//! A program's text under editing. Each byte keeps its identity, so that an edit can be recognised again
//! after others have moved it.

use bigstep_gen::{Edit, EditKind};
use bigstep_kernel::Span;

#[derive(Clone, Debug)]
pub(super) struct Text {
    pub(super) string: String,
    ids: Vec<u32>,
    next_id: u32,
}

/// Names an edit by the bytes that it concerns.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    kind: EditKind,
    anchor: [Option<u32>; 2],
    /// The last byte of the first splice, which tells apart edits that keep different parts.
    cut: Option<u32>,
    replacement: String,
}

impl Text {
    pub(super) fn new(string: String) -> Text {
        let next_id = string.len() as u32;
        Text { ids: (0..next_id).collect(), string, next_id }
    }

    /// Whether an edit lies within this text, so that applying it cannot go wrong.
    pub(super) fn admits(&self, edit: &Edit) -> bool {
        let mut spans: Vec<Span> = edit.splices.iter().map(|(span, _)| *span).collect();
        spans.sort();
        !spans.is_empty()
            && spans.iter().all(|span| self.string.get(span.range()).is_some())
            && spans.windows(2).all(|pair| pair[0].end <= pair[1].start)
    }

    pub(super) fn key(&self, edit: &Edit) -> Key {
        let id = |offset: u32| self.ids.get(offset as usize).copied();
        let last = |span: Span| id(span.end.wrapping_sub(1));
        let (first, replacement) = &edit.splices[0];
        Key {
            kind: edit.kind,
            anchor: [id(edit.anchor.start), last(edit.anchor)],
            cut: last(*first),
            replacement: replacement.clone(),
        }
    }

    /// The identities of the visible bytes in a span.
    pub(super) fn visible(&self, span: Span) -> impl Iterator<Item = u32> {
        let bytes = self.string.as_bytes()[span.range()].iter().zip(&self.ids[span.range()]);
        bytes.filter(|(byte, _)| !byte.is_ascii_whitespace()).map(|(_, id)| *id)
    }

    pub(super) fn whole(&self) -> Span {
        Span::new(0..self.string.len())
    }

    /// The text with disjoint splices made. They are in order of position.
    pub(super) fn spliced(&self, splices: &[&(Span, String)]) -> Text {
        let mut result =
            Text { string: String::with_capacity(self.string.len()), ids: Vec::new(), next_id: self.next_id };
        let mut done = 0;
        for (span, replacement) in splices {
            result.append(self, done..span.start as usize);
            result.string.push_str(replacement);
            result.ids.extend(result.next_id..result.next_id + replacement.len() as u32);
            result.next_id += replacement.len() as u32;
            done = span.end as usize;
        }
        result.append(self, done..self.string.len());
        result
    }

    fn append(&mut self, from: &Text, range: std::ops::Range<usize>) {
        self.string.push_str(&from.string[range.clone()]);
        self.ids.extend_from_slice(&from.ids[range]);
    }
}
