//! Reads the notation in which grammars are written.

use logos::Logos;

#[derive(Debug, thiserror::Error)]
#[error("line {line} of the grammar: {problem}")]
pub struct NotationError {
    pub(crate) line: usize,
    pub(crate) problem: String,
}

/// Far more than any specification's grammar has. The search's work grows faster than the grammar.
const MOST_TOKENS: usize = 20_000;
const MOST_DEPTH: usize = 50;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n]+|#[^\n]*")]
enum Token {
    #[regex("[A-Za-z][A-Za-z0-9_-]*")]
    Name,
    #[regex(r#""[^"\n]+"|'[^'\n]+'"#)]
    Quoted,
    #[regex(r"/([^/\\\n]|\\[^\n])+/")]
    Pattern,
    #[regex("[=;|>()?*+!]")]
    Mark,
}

#[derive(Default)]
pub(crate) struct Document<'a> {
    pub(crate) classes: Vec<Class<'a>>,
    pub(crate) rules: Vec<Definition<'a>>,
    pub(crate) settles_tokens: bool,
}

/// A class of tokens.
pub(crate) struct Class<'a> {
    pub(crate) line: usize,
    pub(crate) section: &'a str,
    pub(crate) name: &'a str,
    pub(crate) pattern: &'a str,
    pub(crate) examples: Vec<&'a str>,
}

pub(crate) struct Definition<'a> {
    pub(crate) line: usize,
    pub(crate) section: &'a str,
    pub(crate) name: &'a str,
    pub(crate) is_lexical: bool,
    /// The alternatives of each level of precedence, tightest first.
    pub(crate) levels: Vec<Vec<Alternative<'a>>>,
}

pub(crate) struct Alternative<'a> {
    pub(crate) grouping: Grouping,
    pub(crate) parts: Vec<Part<'a>>,
}

/// How an operator groups with others of its level.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Grouping {
    Unstated,
    Left,
    Right,
}

pub(crate) enum Part<'a> {
    Literal(&'a str),
    NotBefore(&'a str),
    Name(&'a str),
    Group(Vec<Vec<Part<'a>>>),
    Optional(Box<Part<'a>>),
    /// Once or more.
    Repeated(Box<Part<'a>>),
}

struct Reader<'a> {
    /// The tokens that are left, last first, each with its line.
    tokens: Vec<(Token, &'a str, usize)>,
    line: usize,
}

pub(crate) fn read(text: &str) -> Result<Document<'_>, NotationError> {
    let mut reader = Reader::new(text)?;
    let mut document = Document::default();
    let mut section = "";
    while !reader.tokens.is_empty() {
        let word = reader.expect(Token::Name, "a rule")?;
        match word {
            _ if reader.eat("=") => document.rules.push(reader.definition(section, word, false)?),
            "section" => section = reader.expect(Token::Quoted, "a section in quotes")?,
            "longest-match" => document.settles_tokens = true,
            "token" => document.classes.push(reader.class(section)?),
            "lexical" => {
                let name = reader.expect(Token::Name, "the rule's name")?;
                reader.require("=")?;
                document.rules.push(reader.definition(section, name, true)?);
            }
            _ => return Err(reader.expected("`=`")),
        }
        reader.require(";")?;
    }
    Ok(document)
}

impl<'a> Reader<'a> {
    fn new(text: &'a str) -> Result<Reader<'a>, NotationError> {
        let (mut tokens, mut line, mut counted) = (Vec::new(), 1, 0);
        for (token, range) in Token::lexer(text).spanned() {
            line += text[counted..range.start].matches('\n').count();
            counted = range.start;
            let problem = match token {
                Ok(_) if tokens.len() == MOST_TOKENS => format!("it has more than {MOST_TOKENS} symbols"),
                Ok(token) => {
                    tokens.push((token, &text[range], line));
                    continue;
                }
                Err(()) => format!("`{}` is not part of the notation", text.get(range).unwrap_or_default()),
            };
            return Err(NotationError { line, problem });
        }
        tokens.reverse();
        Ok(Reader { tokens, line: 1 })
    }

    /// The next token if it is of this kind, without its quotes or slashes.
    fn take(&mut self, kind: Token) -> Option<&'a str> {
        let (_, text, line) = self.tokens.pop_if(|(token, ..)| *token == kind)?;
        self.line = line;
        Some(if matches!(kind, Token::Quoted | Token::Pattern) { &text[1..text.len() - 1] } else { text })
    }

    fn eat(&mut self, wanted: &str) -> bool {
        self.tokens.pop_if(|(_, text, _)| *text == wanted).is_some()
    }

    fn expect(&mut self, kind: Token, wanted: &str) -> Result<&'a str, NotationError> {
        self.take(kind).ok_or_else(|| self.expected(wanted))
    }

    fn require(&mut self, mark: &str) -> Result<(), NotationError> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    fn expected(&self, wanted: &str) -> NotationError {
        let (found, line) = match self.tokens.last() {
            Some((_, text, line)) => (format!("`{text}`"), *line),
            None => ("the end".to_owned(), self.line),
        };
        NotationError { line, problem: format!("expected {wanted}, found {found}") }
    }

    fn class(&mut self, section: &'a str) -> Result<Class<'a>, NotationError> {
        let name = self.expect(Token::Name, "the name of a class of tokens")?;
        let pattern = self.expect(Token::Pattern, "a pattern between slashes")?;
        let mut examples = vec![self.expect(Token::Quoted, "an example in quotes")?];
        examples.extend(std::iter::from_fn(|| self.take(Token::Quoted)));
        Ok(Class { line: self.line, section, name, pattern, examples })
    }

    fn definition(
        &mut self,
        section: &'a str,
        name: &'a str,
        is_lexical: bool,
    ) -> Result<Definition<'a>, NotationError> {
        let line = self.line;
        let levels = self.separated(">", |reader| reader.separated("|", Reader::alternative))?;
        Ok(Definition { line, section, name, is_lexical, levels })
    }

    fn separated<T>(
        &mut self,
        mark: &str,
        mut item: impl FnMut(&mut Self) -> Result<T, NotationError>,
    ) -> Result<Vec<T>, NotationError> {
        let mut items = vec![item(self)?];
        while self.eat(mark) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn alternative(&mut self) -> Result<Alternative<'a>, NotationError> {
        let stated = [("left", Grouping::Left), ("right", Grouping::Right)];
        let grouping = stated.into_iter().find(|(word, _)| self.eat(word));
        Ok(Alternative {
            grouping: grouping.map_or(Grouping::Unstated, |(_, way)| way),
            parts: self.parts(0)?,
        })
    }

    fn parts(&mut self, depth: usize) -> Result<Vec<Part<'a>>, NotationError> {
        let mut parts: Vec<Part<'a>> = Vec::new();
        while let Some(part) = self.atom(depth)? {
            parts.push(match () {
                () if self.eat("?") => Part::Optional(Box::new(part)),
                () if self.eat("+") => Part::Repeated(Box::new(part)),
                () if self.eat("*") => Part::Optional(Box::new(Part::Repeated(Box::new(part)))),
                () => part,
            });
        }
        if parts.is_empty() { Err(self.expected("a name, a token in quotes or `(`")) } else { Ok(parts) }
    }

    fn atom(&mut self, depth: usize) -> Result<Option<Part<'a>>, NotationError> {
        if self.eat("!") {
            return Ok(Some(Part::NotBefore(self.expect(Token::Quoted, "a token in quotes")?)));
        }
        if !self.eat("(") {
            let literal = self.take(Token::Quoted).map(Part::Literal);
            return Ok(literal.or_else(|| self.take(Token::Name).map(Part::Name)));
        }
        if depth == MOST_DEPTH {
            let problem = format!("groups are nested more than {MOST_DEPTH} deep");
            return Err(NotationError { line: self.line, problem });
        }
        let group = self.separated("|", |reader| reader.parts(depth + 1))?;
        self.require(")")?;
        Ok(Some(Part::Group(group)))
    }
}
