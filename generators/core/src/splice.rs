//! Replacements of one span of a program's text, from which edits are made.

use bigstep_kernel::Span;

/// A span, and the text that replaces it.
pub type Splice = (Span, String);

pub fn cut(span: Span) -> Splice {
    (span, String::new())
}

/// Removes one item of a list, with a comma beside it.
pub fn cut_item<T>(items: &[T], position: usize, span: impl Fn(&T) -> Span) -> Option<Splice> {
    let own = span(items.get(position)?);
    Some(cut(match (position.checked_sub(1), items.get(position + 1)) {
        (Some(before), _) => Span { start: span(&items[before]).end, ..own },
        (None, Some(after)) => Span { end: span(after).start, ..own },
        (None, None) => own,
    }))
}

/// From the start of the first item to the end of the last, if there are any.
pub fn extent<T>(items: &[T], span: impl Fn(&T) -> Span) -> Option<Span> {
    Some(span(items.first()?).to(span(items.last()?)))
}
