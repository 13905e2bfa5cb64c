//! The ways in which editors save text.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// UTF-8, which includes ASCII, without a byte-order mark.
    Plain,
    /// UTF-8 with a byte-order mark, or UTF-16.
    Marked,
    /// Neither UTF-8 nor UTF-16. Which code page it is cannot be told, so it is read as Windows-1252.
    CodePage,
}

/// The text of a saved file, without its byte-order mark.
pub fn decode(bytes: &[u8]) -> (String, Encoding) {
    let (encoding, kind) = match (encoding_rs::Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => (marked, Encoding::Marked),
        // UTF-16 without a mark shows by the zeros in its first two characters.
        (None, [1..=127, 0, 1..=127, 0, ..]) => (UTF_16LE, Encoding::Marked),
        (None, [0, 1..=127, 0, 1..=127, ..]) => (UTF_16BE, Encoding::Marked),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, Encoding::Plain),
        _ => (WINDOWS_1252, Encoding::CodePage),
    };
    (encoding.decode_with_bom_removal(bytes).0.into_owned(), kind)
}

/// Data that a byte-order mark shows to be text, as UTF-8. Any other data is left as it is.
pub fn unmarked(bytes: Vec<u8>) -> Vec<u8> {
    let text = encoding_rs::Encoding::for_bom(&bytes).and_then(|(encoding, mark)| {
        Some(encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])?.into_owned())
    });
    text.map_or(bytes, String::into_bytes)
}

/// The text with a line feed for each CRLF and CR.
pub fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Names a character that has no place in a program, so that people can find an invisible one.
pub fn describe_character(character: char) -> String {
    let code = u32::from(character);
    match character {
        '\u{A0}' | '\u{2007}' | '\u{202F}' => format!("a non-breaking space (U+{code:04X})"),
        '\u{200B}' | '\u{FEFF}' => format!("a zero-width space (U+{code:04X})"),
        '\u{2013}' | '\u{2014}' | '\u{2212}' => format!("the dash `{character}` (U+{code:04X})"),
        '\u{2018}'..='\u{201F}' => format!("the curly quote `{character}` (U+{code:04X})"),
        '!'..='~' => format!("`{character}`"),
        _ => format!("the character `{}` (U+{code:04X})", character.escape_debug()),
    }
}

/// Names the first character that a word processor or a web page may have put in the place of an ASCII one.
pub fn pasted_character(line: &str) -> Option<String> {
    let is_space = |c: char| matches!(c, '\u{A0}' | '\u{2007}' | '\u{202F}' | '\u{200B}' | '\u{FEFF}');
    let is_mark = |c: char| matches!(c, '\u{2013}' | '\u{2014}' | '\u{2212}' | '\u{2018}'..='\u{201F}');
    line.chars().find(|&character| is_space(character) || is_mark(character)).map(describe_character)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let saved: [(&[u8], Encoding); 7] = [
            (b"ab\xC3\xA9\xE2\x80\x9C", Encoding::Plain),
            (b"\xEF\xBB\xBFab\xC3\xA9\xE2\x80\x9C", Encoding::Marked),
            (b"ab\xE9\x93", Encoding::CodePage),
            (b"\xFF\xFEa\0b\0\xE9\0\x1C\x20", Encoding::Marked),
            (b"\xFE\xFF\0a\0b\0\xE9\x20\x1C", Encoding::Marked),
            (b"a\0b\0\xE9\0\x1C\x20", Encoding::Marked),
            (b"\0a\0b\0\xE9\x20\x1C", Encoding::Marked),
        ];
        for (bytes, encoding) in saved {
            assert_eq!(decode(bytes), ("abé“".to_owned(), encoding));
        }
    }

    #[test]
    fn data_that_only_starts_like_a_mark_is_left_alone() {
        assert_eq!(unmarked(b"\xFF\xFE4\x002\0".to_vec()), b"42");
        for data in [&b"\xFF\xFEx"[..], b"\xEF\xBB\xBF\xFF", b"\xE9\r\n", b"a\0b\0"] {
            assert_eq!(unmarked(data.to_vec()), data);
        }
    }
}
