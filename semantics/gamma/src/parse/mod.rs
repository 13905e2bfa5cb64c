//! Parses units (section 1.2 and appendix A).

mod expressions;
mod landmarks;
mod statements;
mod types;

use bigstep_kernel::{Consulting, Cursor, Eval, Source, Span, Stop};

use crate::Rule;
use crate::lex::{self, Token};
use crate::readings::{LabelToken, MixedUnit, StatementEnd, require};
use crate::syntax::{Expr, Initialized, Item, ItemKind, Name, Subprogram, Type, Typed, Unit};
use landmarks::Landmarks;
use types::Setting;

/// One unit for each file.
pub fn parse(source: &Source, readings: &Consulting) -> Eval<Vec<Unit>> {
    source.files().map(|(_, extent)| Parser::new(source, extent, readings)?.whole(Parser::unit)).collect()
}

/// The expression that fills `extent`.
pub(crate) fn expression(source: &Source, extent: Span, readings: &Consulting) -> Eval<Expr> {
    Parser::new(source, extent, readings)?.whole(Parser::expression)
}

/// The type that fills `extent`.
pub(crate) fn ty(source: &Source, extent: Span, readings: &Consulting) -> Eval<Type> {
    Parser::new(source, extent, readings)?.whole(|parser| parser.ty(Setting::Declaration))
}

struct Parser<'a> {
    cursor: Cursor<'a, Token, Rule>,
    landmarks: Landmarks,
    /// The likely cause of any failure.
    misspelt: Option<Stop>,
    readings: &'a Consulting,
}

impl<'a> AsMut<Cursor<'a, Token, Rule>> for Parser<'a> {
    fn as_mut(&mut self) -> &mut Cursor<'a, Token, Rule> {
        &mut self.cursor
    }
}

impl<'a> Parser<'a> {
    fn new(source: &'a Source, extent: Span, readings: &'a Consulting) -> Eval<Parser<'a>> {
        let tokens = lex::tokens(source, extent, readings)?;
        let landmarks = Landmarks::of(source, &tokens);
        let misspelt = lex::misspelt_number(source, &tokens);
        Ok(Parser {
            cursor: Cursor::new(source, extent, tokens, Rule::Grammar),
            landmarks,
            misspelt,
            readings,
        })
    }

    fn whole<T>(mut self, phrase: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<T> {
        let failure = match phrase(&mut self) {
            Ok(parsed) if self.cursor.peek().is_none() => return Ok(parsed),
            Ok(_) => self.cursor.expected("nothing more"),
            Err(stop) => stop,
        };
        Err(self.misspelt.unwrap_or(failure))
    }

    fn unit(&mut self) -> Eval<Unit> {
        let mut items = vec![self.item()?];
        while self.cursor.peek().is_some() {
            items.push(self.item()?);
        }
        let definition = items.iter().find(|item| item.kind.is_definition());
        if let (Some(first), Some(second)) =
            (items.iter().find(|item| item.kind.is_declaration()), definition)
        {
            let problem =
                "declarations go in a header unit and definitions in a source unit, not in one file";
            require(self.readings, MixedUnit::Allowed, Rule::Unit, first.span.max(second.span), problem)?;
        }
        Ok(Unit { items })
    }

    fn item(&mut self) -> Eval<Item> {
        let start = self.cursor.here();
        let declares = matches!(self.cursor.look(2), Some((Token::Colons, _)));
        let kind = if self.cursor.eat(Token::Type) {
            ItemKind::Types(self.list(Self::typed)?)
        } else if self.cursor.eat(Token::Data) {
            match declares {
                true => ItemKind::DataDeclaration(self.list(Self::typed)?),
                false => ItemKind::Data(self.list(Self::initialized)?),
            }
        } else if self.cursor.eat(Token::Code) {
            if declares {
                ItemKind::CodeDeclaration(self.typed()?)
            } else {
                ItemKind::Code(self.subprogram()?)
            }
        } else {
            return Err(self.cursor.expected("`type`, `data` or `code`"));
        };
        Ok(Item { kind, span: self.cursor.since(start) })
    }

    fn subprogram(&mut self) -> Eval<Subprogram> {
        let name = self.name()?;
        let parameters = self.parenthesized_list(Self::typed)?;
        let result = if self.cursor.eat(Token::Colons) { Some(self.ty(Setting::Declaration)?) } else { None };
        let body = self.block()?;
        self.end()?;
        Ok(Subprogram { name, parameters, result, body })
    }

    fn typed(&mut self) -> Eval<Typed> {
        let name = self.name()?;
        self.colon(Token::Colons, "`::` and a type")?;
        Ok(Typed { name, ty: self.ty(Setting::Declaration)? })
    }

    fn initialized(&mut self) -> Eval<Initialized> {
        let name = self.name()?;
        self.cursor.expect(Token::Assign, "`=` and an initial value, as in `x = 1 :: n1`")?;
        Ok(Initialized { name, value: self.expression()? })
    }

    fn name(&mut self) -> Eval<Name> {
        let span = self.cursor.expect(Token::Identifier, "a name")?;
        Ok(Name { text: self.cursor.text(span).to_owned(), span })
    }

    fn end(&mut self) -> Eval<Span> {
        self.cursor.expect(Token::End, "`end`")
    }

    /// Takes a `:` or `::` that does not end a label.
    fn colon(&mut self, token: Token, wanted: &str) -> Eval<()> {
        let span = self.cursor.expect(token, wanted)?;
        if self.landmarks.touches_name(span) {
            let problem = "a name that touches a colon is a label";
            require(self.readings, LabelToken::Contextual, Rule::Token, span, problem)?;
        }
        Ok(())
    }

    /// Whether the next token, which could extend the phrase before it, does so.
    fn continues(&self) -> bool {
        !(self.cursor.peek().is_some_and(Token::begins_operand)
            && self.landmarks.begins_line(self.cursor.here())
            && self.readings.consult::<StatementEnd>() == StatementEnd::Line)
    }

    /// One or more phrases, with commas between.
    fn list<T>(&mut self, mut phrase: impl FnMut(&mut Self) -> Eval<T>) -> Eval<Vec<T>> {
        let mut phrases = vec![phrase(self)?];
        while self.cursor.eat(Token::Comma) {
            phrases.push(phrase(self)?);
        }
        Ok(phrases)
    }

    fn parenthesized<T>(&mut self, phrase: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<T> {
        self.cursor.expect(Token::Open, "`(`")?;
        let parsed = phrase(self)?;
        self.cursor.expect(Token::Close, "`)`")?;
        Ok(parsed)
    }

    /// Parentheses around a phrase or nothing.
    fn optional<T>(&mut self, phrase: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<Option<T>> {
        self.parenthesized(|parser| match parser.cursor.peek() {
            Some(Token::Close) => Ok(None),
            _ => phrase(parser).map(Some),
        })
    }

    fn parenthesized_list<T>(&mut self, phrase: impl FnMut(&mut Self) -> Eval<T>) -> Eval<Vec<T>> {
        Ok(self.optional(|parser| parser.list(phrase))?.unwrap_or_default())
    }
}

impl ItemKind {
    pub fn is_declaration(&self) -> bool {
        matches!(self, ItemKind::DataDeclaration(_) | ItemKind::CodeDeclaration(_))
    }

    pub fn is_definition(&self) -> bool {
        matches!(self, ItemKind::Data(_) | ItemKind::Code(_))
    }
}
