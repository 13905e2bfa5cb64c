//! Sets of characters. With none of PCRE's options set, only ASCII has letters, digits and cases.

use std::fmt;

const LAST: u32 = char::MAX as u32;

/// Inclusive ranges of codes, in any order.
#[derive(Clone, Debug, Default)]
pub(super) struct Set(Vec<(u32, u32)>);

impl Set {
    pub(super) fn range(first: u32, last: u32) -> Set {
        Set(vec![(first, last)])
    }

    /// The ranges whose first and last characters are given in pairs.
    fn spelt(pairs: &str) -> Set {
        let codes: Vec<u32> = pairs.chars().map(u32::from).collect();
        Set(codes.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect())
    }

    /// The set `[:name:]`.
    pub(super) fn named(name: &str) -> Option<Set> {
        Some(Set::spelt(match name {
            "alnum" => "09AZaz",
            "alpha" => "AZaz",
            "ascii" => "\0\x7F",
            "blank" => "\t\t  ",
            "cntrl" => "\0\x1F\x7F\x7F",
            "digit" => "09",
            "graph" => "!~",
            "lower" => "az",
            "print" => " ~",
            "punct" => "!/:@[`{~",
            "space" => "\t\r  ",
            "upper" => "AZ",
            "word" => "09AZ__az",
            "xdigit" => "09AFaf",
            _ => return None,
        }))
    }

    /// The set that a backslash and `letter` stand for. A capital gives the complement.
    pub(super) fn escaped(letter: char) -> Option<Set> {
        let set = match letter.to_ascii_lowercase() {
            'd' => Set::named("digit")?,
            's' => Set::named("space")?,
            'w' => Set::named("word")?,
            'h' => Set::spelt(
                "\t\t  \u{A0}\u{A0}\u{1680}\u{1680}\u{180E}\u{180E}\u{2000}\u{200A}\u{202F}\u{202F}\
                 \u{205F}\u{205F}\u{3000}\u{3000}",
            ),
            'v' => Set::spelt("\n\r\u{85}\u{85}\u{2028}\u{2029}"),
            _ => return None,
        };
        Some(if letter.is_ascii_uppercase() { set.complement() } else { set })
    }

    pub(super) fn add(&mut self, other: Set) {
        self.0.extend(other.0);
    }

    pub(super) fn complement(mut self) -> Set {
        self.0.sort_unstable();
        let (mut gaps, mut next) = (Vec::new(), 0);
        for (first, last) in self.0 {
            gaps.extend((next < first).then(|| (next, first - 1)));
            next = next.max(last.saturating_add(1));
        }
        gaps.extend((next <= LAST).then_some((next, LAST)));
        Set(gaps)
    }

    /// With the other case of each of its letters.
    pub(super) fn caseless(mut self) -> Set {
        let letters = |(first, last): (u32, u32)| {
            [(0x41, 0x5A), (0x61, 0x7A)].map(|(a, z)| (first.max(a), last.min(z))).into_iter()
        };
        let others = self.0.iter().copied().flat_map(letters).filter(|(first, last)| first <= last);
        let others: Vec<_> = others.map(|(first, last)| (first ^ 0x20, last ^ 0x20)).collect();
        self.0.extend(others);
        self
    }
}

/// In the notation of the `regex` crate, which has no surrogates.
impl fmt::Display for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let halves =
            |&(first, last): &(u32, u32)| [(first, last.min(0xD7FF)), (first.max(0xE000), last.min(LAST))];
        let ranges = self.0.iter().flat_map(halves).filter(|(first, last)| first <= last);
        let ranges: String =
            ranges.map(|(first, last)| format!("\\x{{{first:X}}}-\\x{{{last:X}}}")).collect();
        write!(f, "[{}]", if ranges.is_empty() { "a&&b" } else { &ranges })
    }
}
