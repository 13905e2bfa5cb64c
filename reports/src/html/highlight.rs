//! Syntax colouring by the habits that languages share. It is only a guide to the eye, and never changes the text.

use serde::Serialize;

const KEYWORDS: &str = "and break case code const continue data do elif else elseif end exit false for function \
    goto if in is jump let nil none not or proc read record return sizeof struct then to trace true type union \
    until var while write xor";
const TYPES: &str = "bool char float flt int uns void";

#[derive(Debug, PartialEq, Eq, Serialize)]
struct Token {
    /// A class of the style sheet, or empty.
    class: &'static str,
    text: String,
}

#[derive(Serialize)]
pub(super) struct Listing {
    lines: Vec<Vec<Token>>,
}

pub(super) fn highlight(program: &str) -> Listing {
    Listing { lines: program.split_terminator('\n').map(tokens).collect() }
}

fn tokens(line: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut at = 0;
    while let Some(first) = line[at..].chars().next() {
        let after_space = line[..at].chars().next_back().is_none_or(char::is_whitespace);
        let (class, length) = classify(&line[at..], first, after_space);
        let text = &line[at..at + length];
        match tokens.last_mut() {
            Some(last) if last.class == class => last.text.push_str(text),
            _ => tokens.push(Token { class, text: text.to_owned() }),
        }
        at += length;
    }
    tokens
}

/// The class and the length of the token that starts `rest`.
fn classify(rest: &str, first: char, after_space: bool) -> (&'static str, usize) {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    let run = |belongs: &dyn Fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
    let among = |list: &str, word: &str| list.split(' ').any(|listed| listed == word);
    match first {
        '#' if after_space && rest.starts_with("# ") => ("comment", rest.len()),
        '"' | '\'' => quoted(rest, first).map_or(("", 1), |length| ("string", length)),
        '0'..='9' => ("number", run(&|c| in_word(c) || c == '.')),
        _ if in_word(first) => match &rest[..run(&in_word)] {
            word if among(KEYWORDS, word) => ("keyword", word.len()),
            word if among(TYPES, word.trim_end_matches(|c: char| c.is_ascii_digit())) => ("type", word.len()),
            word => ("", word.len()),
        },
        _ => ("", first.len_utf8()),
    }
}

/// The length of a literal, if it is closed on this line.
fn quoted(rest: &str, quote: char) -> Option<usize> {
    let mut characters = rest.char_indices().skip(1);
    loop {
        match characters.next()? {
            (_, '\\') => drop(characters.next()),
            (at, character) if character == quote => return Some(at + 1),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_inside_names_and_literals_are_not_keywords() {
        let line = tokens(r#"if iffy2 "a \" if" 'é int8 1.5 # do"#);
        let found: Vec<(&str, &str)> = line.iter().map(|token| (token.class, &token.text[..])).collect();
        let expected = [
            ("keyword", "if"),
            ("", " iffy2 "),
            ("string", r#""a \" if""#),
            ("", " 'é "),
            ("type", "int8"),
            ("", " "),
            ("number", "1.5"),
            ("", " "),
            ("comment", "# do"),
        ];
        assert_eq!(found, expected);
    }
}
