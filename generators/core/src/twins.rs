//! The notation in which a near miss and its twin are written as one text.

/// The good text and the bad one, from a text in which `«good¦bad»` marks each place where they differ.
pub fn twins(marked: &str) -> [String; 2] {
    let pieces = || marked.split(['«', '¦', '»']).enumerate();
    [2, 1].map(|skipped| pieces().filter(|(at, _)| at % 3 != skipped).map(|(_, piece)| piece).collect())
}
