//! Sets of characters. Unless a pattern asks for Unicode, only ASCII has letters, digits and cases.

use std::fmt;

use regex::Regex;

const LAST: u32 = char::MAX as u32;

/// A set as the matcher tests it.
pub(super) enum Class {
    /// In order, and apart.
    Ranges(Vec<(u32, u32)>),
    /// The `regex` crate has the tables of Unicode.
    Unicode(Regex),
}

impl Class {
    pub(super) fn contains(&self, character: char) -> bool {
        match self {
            Class::Ranges(ranges) => {
                let at = ranges.partition_point(|&(_, last)| last < character.into());
                ranges.get(at).is_some_and(|&(first, _)| first <= character.into())
            }
            Class::Unicode(regex) => regex.is_match(character.encode_utf8(&mut [0; 4])),
        }
    }
}

impl From<Set> for Class {
    fn from(set: Set) -> Class {
        Class::Ranges(set.complement().complement().0)
    }
}

/// The Unicode property that `\p` names, as the inside of a class of the `regex` crate.
pub(super) fn property(name: &str) -> Option<String> {
    let known = match name {
        "Any" => r"\s\S",
        "L&" => r"\p{Lu}\p{Ll}\p{Lt}",
        "Cs" => "a&&b",
        "Xan" => r"\p{L}\p{N}",
        "Xwd" => r"\p{L}\p{N}_",
        "Xsp" | "Xps" => r"\p{Z}\t-\r\x{85}\x{180E}",
        "Xuc" => r"$@`\x{A0}-\x{10FFFF}",
        _ if !name.starts_with(|c: char| c.is_ascii_uppercase()) => return None,
        _ if !name.chars().all(|c| c.is_ascii_alphabetic() || c == '_') => return None,
        _ if name.len() <= 2 && name != "Yi" => return Some(format!(r"\p{{gc={name}}}")),
        _ => return Some(format!(r"\p{{sc={name}}}")),
    };
    Some(known.to_owned())
}

/// The property that `(*UCP)` puts in the place of `[:name:]`.
pub(super) fn wider(name: &str) -> Option<String> {
    property(match name {
        "alnum" => "Xan",
        "alpha" => "L",
        "digit" => "Nd",
        "lower" => "Ll",
        "space" => "Xps",
        "upper" => "Lu",
        "word" => "Xwd",
        "graph" => return Some(r"\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}".to_owned()),
        "print" => return Some(r"\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Zs}".to_owned()),
        "punct" => return Some(r"\p{P}[\p{S}&&\x00-\x7F]".to_owned()),
        _ => return None,
    })
}

/// A character in lower and in upper case, where each is one character.
pub(super) fn cases(character: char) -> [char; 2] {
    fn only(mut all: impl ExactSizeIterator<Item = char>) -> Option<char> {
        if all.len() == 1 { all.next() } else { None }
    }
    [only(character.to_lowercase()), only(character.to_uppercase())].map(|it| it.unwrap_or(character))
}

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

    pub(super) fn horizontal_space() -> Set {
        Set::spelt(
            "\t\t  \u{A0}\u{A0}\u{1680}\u{1680}\u{180E}\u{180E}\u{2000}\u{200A}\u{202F}\u{202F}\
             \u{205F}\u{205F}\u{3000}\u{3000}",
        )
    }

    pub(super) fn vertical_space() -> Set {
        Set::spelt("\n\r\u{85}\u{85}\u{2028}\u{2029}")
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

    /// With the other cases that Unicode gives each of its letters.
    pub(super) fn folded(mut self) -> Set {
        let letters =
            self.0.iter().flat_map(|&(first, last)| first..=last.min(LAST)).filter_map(char::from_u32);
        let others = letters.flat_map(|it| cases(it).into_iter().filter(move |&other| other != it));
        let others: Vec<_> = others.map(|it| (it.into(), it.into())).collect();
        self.0.extend(others);
        self
    }

    /// With the other case of each of its ASCII letters.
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
