//! Reads the text of rules. `docs/proofs.md` describes the notation.

use std::iter::Peekable;
use std::str::SplitWhitespace;
use std::sync::LazyLock;

use crate::Operator;

#[derive(Debug, thiserror::Error)]
#[error("the rule `{rule}` {problem}")]
pub struct RuleError {
    pub(crate) rule: String,
    pub(crate) problem: String,
}

/// A pattern before its types are known.
#[derive(Debug, PartialEq)]
pub(crate) enum Tree {
    /// A variable or a literal.
    Word(String),
    Apply(Operator, Vec<Tree>),
    Log2(Box<Tree>),
}

/// `NAME: LEFT => RIGHT [if CONDITION] [at TYPE...]`
#[derive(Debug)]
pub(crate) struct Line {
    pub(crate) name: String,
    pub(crate) left: Tree,
    pub(crate) right: Tree,
    pub(crate) condition: Tree,
    /// The types other than `bool` that the rule is limited to, if there are any.
    pub(crate) only: Vec<String>,
}

/// The rules of `text`, one a line. An indented line continues the one before it, and `#` starts a comment.
pub(crate) fn statements(text: &str) -> Vec<String> {
    let mut statements: Vec<String> = Vec::new();
    for line in text.lines().filter_map(|line| line.split('#').next()).filter(|line| !line.trim().is_empty())
    {
        match statements.last_mut() {
            Some(last) if line.starts_with(' ') => *last = format!("{last} {}", line.trim()),
            _ => statements.push(line.trim().to_owned()),
        }
    }
    statements
}

/// One text for each alternative of `[a|b|c]`. All the brackets of a rule advance together.
pub(crate) fn alternatives(statement: &str) -> Result<Vec<String>, String> {
    let pieces: Vec<Vec<&str>> =
        statement.split(['[', ']']).map(|piece| piece.split('|').collect()).collect();
    let count = pieces.iter().map(Vec::len).max().unwrap_or(1);
    if pieces.iter().any(|piece| piece.len() != 1 && piece.len() != count) {
        return Err("has brackets with different numbers of alternatives".to_owned());
    }
    Ok((0..count).map(|n| pieces.iter().map(|piece| piece[n % piece.len()]).collect()).collect())
}

pub(crate) fn line(text: &str) -> Result<Line, String> {
    let (name, body) = text.split_once(':').ok_or("has no name")?;
    let spaced = body.replace('(', " ( ").replace(')', " ) ");
    let mut words = spaced.split_whitespace().peekable();
    let left = tree(&mut words)?;
    expect(&mut words, "=>")?;
    let right = tree(&mut words)?;
    let condition = match words.next_if_eq(&"if") {
        Some(_) => tree(&mut words)?,
        None => Tree::Word("true".to_owned()),
    };
    if words.peek().is_some() {
        expect(&mut words, "at")?;
    }
    Ok(Line {
        name: name.trim().to_owned(),
        left,
        right,
        condition,
        only: words.map(str::to_owned).collect(),
    })
}

type Words<'a> = Peekable<SplitWhitespace<'a>>;

fn expect(words: &mut Words<'_>, expected: &str) -> Result<(), String> {
    match words.next() {
        Some(word) if word == expected => Ok(()),
        Some(word) => Err(format!("has `{word}` where `{expected}` belongs")),
        None => Err(format!("ends where `{expected}` belongs")),
    }
}

fn tree(words: &mut Words<'_>) -> Result<Tree, String> {
    static NAMES: LazyLock<Vec<(String, Operator)>> =
        LazyLock::new(|| Operator::all().map(|op| (op.name(), op)).collect());
    let tree = match words.next() {
        None | Some(")") => return Err("lacks an operand".to_owned()),
        Some("(") => match words.next().unwrap_or_default() {
            "Log2" => Tree::Log2(Box::new(tree(words)?)),
            name => {
                let known = NAMES.iter().find(|(known, _)| known == name);
                let &(_, op) = known.ok_or_else(|| format!("has the unknown operator `{name}`"))?;
                Tree::Apply(op, (0..op.arity()).map(|_| tree(words)).collect::<Result<_, _>>()?)
            }
        },
        Some(word) => return Ok(Tree::Word(word.to_owned())),
    };
    expect(words, ")")?;
    Ok(tree)
}
