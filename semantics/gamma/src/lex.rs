//! Splits a unit into tokens (section 1.1).

use bigstep_kernel::encoding::with_line_feeds;
use bigstep_kernel::{Consulting, Eval, Source, Span, Stop, describe_character};
use logos::{Lexer, Logos};

use crate::readings::{Backslash, Comments, Numerals, StringAlphabet, Zero, require};
use crate::syntax::BinaryOp;
use crate::{Rule, numeral};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\p{Zs}\p{Zl}\p{Zp}\p{Cc}]+")]
#[rustfmt::skip]
pub(crate) enum Token {
    #[token("type")] Type,
    #[token("data")] Data,
    #[token("code")] Code,
    #[token("if")] If,
    #[token("elif")] Elif,
    #[token("case")] Case,
    #[token("is")] Is,
    #[token("else")] Else,
    #[token("do")] Do,
    #[token("while")] While,
    #[token("for")] For,
    #[token("jump")] Jump,
    #[token("exit")] Exit,
    #[token("return")] Return,
    #[token("end")] End,

    #[token("#::")] SizeOf,
    #[token("%::")] AlignmentOf,
    #[token(".")] Dot,
    #[token("@")] At,
    #[token("?")] Query,
    #[token(":")] Colon,
    #[token("::")] Colons,
    #[token("=")] Assign,
    #[token("(")] Open,
    #[token(")")] Close,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(",")] Comma,
    #[token(";")] Semicolon,

    /// Five of these are prefix operators as well, and `!` is also a qualifier.
    #[regex(r"[/%*+\-#&|~!<>]|\*\*|\^\^|##|&&|\|\||==|><|=<|>=", |lexer| BinaryOp::spelt(lexer.slice()))]
    Operator(BinaryOp),
    #[regex(r"([/%*+\-#&|~!]|\*\*|\^\^|##|&&|\|\|)=", |lexer| BinaryOp::spelt(lexer.slice().trim_end_matches('=')))]
    Compound(BinaryOp),

    #[regex(r"[_[\p{L}&&\p{Age=10.0}]][_0-9[\p{L}&&\p{Age=10.0}]]*")] Identifier,
    #[regex("[0-9]", number)] Number,
    #[token("\"", string)] Text,
    #[regex(r"//[^\n\r]*")] Comment,
    #[token("<=")] #[token("<>")] Foreign,
}

fn number(lexer: &mut Lexer<'_, Token>) {
    lexer.bump(numeral::length(&lexer.source()[lexer.span().start..]) - 1);
}

fn string(lexer: &mut Lexer<'_, Token>) -> bool {
    let mut escaped = false;
    let closes = |byte: u8| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    };
    lexer.remainder().bytes().position(closes).map(|at| lexer.bump(at + 1)).is_some()
}

/// The tokens of the file at `extent`.
pub(crate) fn tokens(source: &Source, extent: Span, readings: &Consulting) -> Eval<Vec<(Token, Span)>> {
    let base = extent.start as usize;
    let mut tokens: Vec<(Token, Span)> = Vec::with_capacity(extent.range().len() / 2);
    for (token, range) in Token::lexer(source.slice(extent)).spanned() {
        let span = Span::new(base + range.start..base + range.end);
        let Ok(token) = token else { return Err(stray(source, span)) };
        match token {
            Token::Comment => {
                require(readings, Comments::Line, Rule::Token, span, "Gamma has no comments")?;
                continue;
            }
            Token::Foreign => {
                let text = source.slice(span);
                let meant = if text == "<=" { "=<" } else { "><" };
                return Err(Stop::rejected(Rule::Token, span, format!("`{text}` is written `{meant}`")));
            }
            // Logos takes a keyword for a name if a wider character follows that starts like a letter, as a
            // non-breaking space does. The word alone comes out right.
            Token::Identifier if !source.text().is_char_boundary(span.end as usize + 1) => {
                let word = Token::lexer(source.slice(span)).next().and_then(Result::ok);
                tokens.push((word.unwrap_or(token), span));
            }
            _ => tokens.push((token, span)),
        }
    }
    Ok(tokens)
}

/// What to say of a unit that does not parse, if a number in it runs into a name or another number. The two
/// may well be two tokens, as in `x = 1y = 2`, but are more likely one misspelt number.
pub(crate) fn misspelt_number(source: &Source, tokens: &[(Token, Span)]) -> Option<Stop> {
    let whole = tokens.windows(2).find_map(|pair| match *pair {
        [(Token::Number, first), (Token::Identifier | Token::Number, next)] if first.end == next.start => {
            Some(first.to(next))
        }
        _ => None,
    })?;
    let hint = "bases are `0b`, `0o` and `0x`, and hexadecimal digits are capitals";
    Some(Stop::rejected(Rule::Token, whole, format!("`{}` is not a number: {hint}", source.slice(whole))))
}

fn stray(source: &Source, span: Span) -> Stop {
    let character = source.text()[span.start as usize..].chars().next().unwrap_or_default();
    let span = Span { end: span.start + character.len_utf8() as u32, ..span };
    let described = describe_character(character);
    match character {
        '"' => Stop::rejected(Rule::Token, span, "this string is never closed"),
        '\'' | '^' => Stop::rejected(Rule::Token, span, format!("{described} begins no token here")),
        _ => Stop::rejected(Rule::Alphabet, span, format!("{described} is not in the alphabet")),
    }
}

/// Checks the spelling of a number against the readings.
pub(crate) fn check_number(text: &str, span: Span, readings: &Consulting) -> Eval<()> {
    match text.as_bytes() {
        b"0" => require(readings, Zero::Number, Rule::Token, span, "`0` is not a number; write `0x0`"),
        [b'0', b'0'..=b'9', ..] => Err(Stop::rejected(Rule::Token, span, "a number has no leading zero")),
        _ if numeral::is_strict(text) => Ok(()),
        _ => {
            let problem = format_args!("`{text}` does not match the pattern for numbers");
            require(readings, Numerals::Usual, Rule::Token, span, problem)
        }
    }
}

/// The characters that a string token stands for. Every kind of line end is a line feed.
pub(crate) fn unquote(token: &str, span: Span, readings: &Consulting) -> Eval<String> {
    let inside = with_line_feeds(&token[1..token.len() - 1]);
    let mut characters = inside.chars().peekable();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        let escaped = characters.next_if(|next| character == '\\' && matches!(next, '"' | '\\'));
        if character == '\\' && escaped.is_none() {
            require(readings, Backslash::Character, Rule::Token, span, "this backslash escapes nothing")?;
        }
        if !is_in_alphabet(character) {
            let problem = format!("{} is not in the alphabet", describe_character(character));
            require(readings, StringAlphabet::Any, Rule::Alphabet, span, problem)?;
        }
        text.push(escaped.unwrap_or(character));
    }
    Ok(text)
}

/// 1.1.1. Beyond ASCII it has only letters and white space, which lex as one name or as nothing.
fn is_in_alphabet(character: char) -> bool {
    if character.is_ascii() {
        return !matches!(character, '$' | '`');
    }
    Token::lexer(character.encode_utf8(&mut [0; 4])).all(|token| token.is_ok())
}
