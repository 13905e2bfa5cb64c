//! Splits text into tokens.

use bigstep_kernel::{Consulting, Eval, Reading, Source, Span, Stop, describe_character};
use logos::Logos;

use crate::Rule;
use crate::readings::{Booleans, Records, TypeNames};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0B\x0C]+")]
#[logos(skip r"#[^\r\n]*")]
#[rustfmt::skip]
pub(crate) enum Token {
    #[token("and")] And,
    #[token("bool")] Bool,
    #[token("do")] Do,
    #[token("else")] Else,
    #[token("end")] End,
    #[token("false")] False,
    #[token("float")] Float,
    #[token("for")] For,
    #[token("if")] If,
    #[token("int")] Int,
    #[token("not")] Not,
    #[token("or")] Or,
    #[token("read")] Read,
    #[token("record")] Record,
    #[token("then")] Then,
    #[token("to")] To,
    #[token("true")] True,
    #[token("type")] Type,
    #[token("var")] Var,
    #[token("while")] While,
    #[token("write")] Write,

    #[token(":=")] Assign,
    #[token(":")] Colon,
    #[token(";")] Semicolon,
    #[token(".")] Dot,
    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,
    #[token("=")] SingleEquals,
    #[token("==")] DoubleEquals,
    #[token("!=")] NotEquals,
    #[token("<")] Less,
    #[token("<=")] LessEquals,
    #[token(">")] Greater,
    #[token(">=")] GreaterEquals,

    #[regex("[A-Za-z_][A-Za-z0-9_]*")] Identifier,
    #[regex("[0-9]+")] IntLiteral,
    #[regex(r"[0-9]+\.[0-9]*|\.[0-9]+")] FloatLiteral,
    #[regex(r#""[^"\r\n]*"?"#)] StringLiteral,
}

pub(crate) fn lex(source: &Source, readings: &Consulting) -> Eval<Vec<(Token, Span)>> {
    let token = |(token, range): (Result<Token, ()>, std::ops::Range<usize>)| {
        let (rest, span) = (&source.text()[range.start..], Span::new(range));
        let Ok(token) = token else {
            let stray = describe_character(rest.chars().next().unwrap_or_default());
            return Err(Stop::rejected(Rule::Token, span, format!("{stray} is not part of any token")));
        };
        if token == Token::StringLiteral && !source.slice(span)[1..].ends_with('"') {
            return Err(Stop::rejected(Rule::StringLiteral, span, "this string is not closed on its line"));
        }
        Ok((if is_free(token, readings) { Token::Identifier } else { token }, span))
    };
    let mut tokens = Vec::with_capacity(source.text().len() / 2);
    Token::lexer(source.text()).spanned().try_for_each(|next| token(next).map(|next| tokens.push(next)))?;
    Ok(tokens)
}

/// Whether this is the keyword of an extension that is off.
fn is_free(token: Token, readings: &Consulting) -> bool {
    match token {
        Token::Bool | Token::True | Token::False => readings.consult::<Booleans>() == Booleans::Off,
        Token::Type => readings.consult::<TypeNames>() == TypeNames::Off,
        Token::Record => readings.consult::<Records>() == Records::Off,
        _ => false,
    }
}

/// If `word` belongs to an extension, the settings that turn that on and off.
pub(crate) fn extension_of(word: &str) -> Option<(String, String)> {
    match word {
        "bool" | "true" | "false" => Some((Booleans::On.setting(), Booleans::Off.setting())),
        "type" => Some((TypeNames::On.setting(), TypeNames::Off.setting())),
        "record" => Some((Records::On.setting(), Records::Off.setting())),
        _ => None,
    }
}

/// The rejection of `what`, which `setting` would accept.
pub(crate) fn needs(rule: Rule, span: Span, what: &str, setting: &str) -> Stop {
    Stop::rejected(rule, span, format!("{what}; the reading {setting} would accept it"))
}

/// The rejection of an identifier that is used as the keyword of an extension that is off.
pub(crate) fn missing_extension(word: &str, span: Span) -> Option<Stop> {
    let (on, _) = extension_of(word)?;
    Some(needs(Rule::Extension, span, &format!("`{word}` belongs to an extension"), &on))
}
