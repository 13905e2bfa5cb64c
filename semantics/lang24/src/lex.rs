//! The lexical elements of section 1.

use bigstep_kernel::encoding::Encoding;
use bigstep_kernel::{Consulting, Eval, Reading, Source, Span, Stop, describe_character};
use logos::Logos;

use crate::Rule;
use crate::readings::{CommentEnd, CommentText, HighEscape, SignedLiteral};
use crate::syntax::BinaryOp;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"[ \t\r\n]+")]
pub(crate) enum Token {
    #[regex("[+-]?[0-9]+")]
    Number,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Identifier,
    /// Literals and comments are matched by their first character and then scanned by hand, for the sake of
    /// exact errors.
    #[token("'")]
    Character,
    #[token("\"")]
    String,
    #[token("#")]
    Comment,
    #[token("or", |_| BinaryOp::Or)]
    #[token("and", |_| BinaryOp::And)]
    #[token("==", |_| BinaryOp::Eq)]
    #[token("!=", |_| BinaryOp::Ne)]
    #[token("<", |_| BinaryOp::Lt)]
    #[token(">", |_| BinaryOp::Gt)]
    #[token("<=", |_| BinaryOp::Le)]
    #[token(">=", |_| BinaryOp::Ge)]
    #[token("+", |_| BinaryOp::Add)]
    #[token("-", |_| BinaryOp::Sub)]
    #[token("*", |_| BinaryOp::Mul)]
    #[token("/", |_| BinaryOp::Div)]
    #[token("%", |_| BinaryOp::Rem)]
    Operator(BinaryOp),
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(".")]
    Dot,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[token("^")]
    Caret,
    #[token("=")]
    Equals,
    #[token("true", |_| true)]
    #[token("false", |_| false)]
    Truth(bool),
    #[token("nil")]
    Nil,
    #[token("none")]
    None,
    #[token("bool")]
    Bool,
    #[token("char")]
    Char,
    #[token("int")]
    Int,
    #[token("void")]
    Void,
    #[token("not")]
    Not,
    #[token("sizeof")]
    Sizeof,
    #[token("return")]
    Return,
    #[token("if")]
    If,
    #[token("then")]
    Then,
    #[token("else")]
    Else,
    #[token("while")]
    While,
}

impl Token {
    fn ends_operand(self) -> bool {
        use Token::*;
        matches!(self, Number | Character | String | Truth(_) | Nil | None)
            || matches!(self, Identifier | CloseParen | CloseBracket | Caret)
    }
}

pub(crate) fn tokens(source: &Source, readings: &Consulting) -> Eval<Vec<(Token, Span)>> {
    if source.encoding() == Encoding::Marked && readings.choices().get::<CommentText>() == CommentText::Ascii
    {
        let lifted = CommentText::Any.setting();
        let message =
            format!("the file is in UTF-16 or has a byte-order mark, so it is not ASCII (see {lifted})");
        readings.consult::<CommentText>();
        return Err(Stop::rejected(Rule::Token, Span::default(), message));
    }
    let mut lexer = Token::lexer(source.text());
    let mut tokens: Vec<(Token, Span)> = Vec::with_capacity(source.text().len() / 2);
    while let Some(token) = lexer.next() {
        let start = lexer.span().start;
        let rest = &source.text()[start..];
        let token = token.map_err(|()| stray(rest, start))?;
        match token {
            Token::Comment => {
                lexer.bump(comment(rest, start, readings)? - 1);
                continue;
            }
            Token::Character | Token::String => lexer.bump(quoted(rest, start, readings)?.1 - 1),
            Token::Number
                if rest.starts_with(['+', '-'])
                    && tokens.last().is_some_and(|(last, _)| last.ends_operand()) =>
            {
                tokens.extend(split_sign(rest, Span::new(lexer.span()), readings)?);
                continue;
            }
            _ => {}
        }
        tokens.push((token, Span::new(lexer.span())));
    }
    Ok(tokens)
}

/// The error for the first character of `rest`, which lies at `start`.
fn stray(rest: &str, start: usize) -> Stop {
    let character = rest.chars().next().unwrap_or_default();
    let message = format!("{} is not part of any token", describe_character(character));
    Stop::rejected(Rule::Token, Span::new(start..start + character.len_utf8()), message)
}

/// A signed number that follows an operand, as an operator and a number.
fn split_sign(text: &str, span: Span, readings: &Consulting) -> Eval<[(Token, Span); 2]> {
    if readings.consult::<SignedLiteral>() == SignedLiteral::LongestMatch {
        let lifted = SignedLiteral::Subtract.setting();
        let message = format!("the sign is part of this literal, so an operator is missing (see {lifted})");
        return Err(Stop::rejected(Rule::Syntax, span, message));
    }
    let op = if text.starts_with('-') { BinaryOp::Sub } else { BinaryOp::Add };
    let middle = span.start.saturating_add(1);
    Ok([(Token::Operator(op), Span { end: middle, ..span }), (Token::Number, Span { start: middle, ..span })])
}

/// The length of the comment at the start of `rest`.
fn comment(rest: &str, start: usize, readings: &Consulting) -> Eval<usize> {
    let mut length = rest.find(['\r', '\n']).unwrap_or(rest.len());
    let after = rest[length..].trim_start_matches([' ', '\t', '\r']);
    // Where the line holds nothing more, or another comment, both options skip the same text.
    let matters = !after.is_empty() && !after.starts_with(['\n', '#']);
    if matters && readings.consult::<CommentEnd>() == CommentEnd::LineFeed {
        length = rest.find('\n').unwrap_or(rest.len());
    }
    if let Some((at, character)) = rest[..length].char_indices().find(|(_, character)| !character.is_ascii())
        && readings.consult::<CommentText>() == CommentText::Ascii
    {
        let message =
            format!("{} is not ASCII (see {})", describe_character(character), CommentText::Any.setting());
        let span = Span::new(start + at..start + at + character.len_utf8());
        return Err(Stop::rejected(Rule::Token, span, message));
    }
    Ok(length)
}

/// The characters of the character or string literal at the start of `rest`, and its length in the text.
pub(crate) fn quoted(rest: &str, start: usize, readings: &Consulting) -> Eval<(Vec<u8>, usize)> {
    let bytes = rest.as_bytes();
    let quote = bytes[0];
    let rule = if quote == b'"' { Rule::StringLiteral } else { Rule::CharLiteral };
    let error = |from: usize, to: usize, message: String| {
        Err(Stop::rejected(rule, Span::new(start + from..start + to), message))
    };
    let (mut codes, mut at) = (Vec::new(), 1);
    while bytes.get(at) != Some(&quote) {
        let (code, width) = match bytes[at..] {
            [] | [b'\n' | b'\r', ..] => return error(0, at, "the literal has no closing quote".to_owned()),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', escaped, ..] if escaped == quote || escaped == b'\\' => (escaped, 2),
            [b'\\', high, low, ..] if let Some((high, low)) = hex(high).zip(hex(low)) => (high << 4 | low, 3),
            [b'\\', ..] => {
                let known = format!("`\\n`, `\\\\`, `\\{}`", char::from(quote));
                return error(
                    at,
                    at + 1,
                    format!("an escape is {known} or two upper-case hexadecimal digits"),
                );
            }
            [code @ b' '..=b'~', ..] => (code, 1),
            _ => {
                let character = rest[at..].chars().next().unwrap_or_default();
                let message = format!("{} is not printable ASCII", describe_character(character));
                return error(at, at + character.len_utf8(), message);
            }
        };
        if !code.is_ascii() && readings.consult::<HighEscape>() == HighEscape::Reject {
            let message = format!("{code} is not an ASCII code (see {})", HighEscape::Accept.setting());
            return error(at, at + width, message);
        }
        codes.push(code);
        at += width;
    }
    if rule == Rule::CharLiteral && codes.len() != 1 {
        return error(0, at + 1, format!("a character literal holds one character, not {}", codes.len()));
    }
    Ok((codes, at + 1))
}

fn hex(digit: u8) -> Option<u8> {
    b"0123456789ABCDEF".iter().position(|known| *known == digit).map(|value| value as u8)
}
