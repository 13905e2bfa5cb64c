//! Builds the syntax tree from tokens.

use bigstep_kernel::{Consulting, Cursor, Eval, Reading, Source, Span, Stop};

use crate::Rule;
use crate::lex::{Token, extension_of, lex, missing_extension, needs};
use crate::readings::{
    Arrays, BareEnd, DoubleEquals, EndSemicolon, NotScope, Records, SingleEquals, TypeNames,
};
use crate::syntax::{
    Arithmetic, BaseType, BinaryOp, Binding, Bounds, Comparison, End, Expr, ExprKind, Logic, Name, Priority,
    Scalar, Statement, StatementKind, Type, UnaryOp,
};

pub fn parse(source: &Source, readings: &Consulting) -> Eval<Vec<Statement>> {
    whole(source, readings, "a statement", Parser::statements)
}

pub(crate) fn parse_expression(source: &Source, readings: &Consulting) -> Eval<Expr> {
    whole(source, readings, "an operator", Parser::expression)
}

fn whole<'a, T>(
    source: &'a Source,
    readings: &'a Consulting,
    continuation: &str,
    phrase: impl FnOnce(&mut Parser<'a>) -> Eval<T>,
) -> Eval<T> {
    let extent = Span::new(0..source.text().len());
    let mut parser =
        Parser { cursor: Cursor::new(source, extent, lex(source, readings)?, Rule::Grammar), readings };
    let phrase = phrase(&mut parser)?;
    if parser.cursor.peek().is_some() { Err(parser.cursor.expected(continuation)) } else { Ok(phrase) }
}

struct Parser<'a> {
    cursor: Cursor<'a, Token, Rule>,
    readings: &'a Consulting,
}

impl<'a> AsMut<Cursor<'a, Token, Rule>> for Parser<'a> {
    fn as_mut(&mut self) -> &mut Cursor<'a, Token, Rule> {
        &mut self.cursor
    }
}

impl Parser<'_> {
    /// Rejects `what`, at `span`, unless its reading is at `option`.
    fn require<R: Reading>(&self, option: R, rule: Rule, span: Span, what: &str) -> Eval<()> {
        if self.readings.consult::<R>() == option {
            Ok(())
        } else {
            Err(needs(rule, span, what, &option.setting()))
        }
    }

    fn statements(&mut self) -> Eval<Vec<Statement>> {
        let mut statements: Vec<Statement> = Vec::new();
        while !matches!(self.cursor.peek(), None | Some(Token::End | Token::Else)) {
            let start = self.cursor.here();
            let kind = Cursor::nested(self, Self::statement)?;
            statements.push(Statement { span: self.cursor.since(start), kind });
        }
        Ok(statements)
    }

    fn statement(&mut self) -> Eval<StatementKind> {
        let rest: fn(&mut Self) -> Eval<StatementKind> = match self.cursor.peek() {
            Some(Token::Var) => |parser| parser.binding().map(StatementKind::Variable),
            Some(Token::Type) => |parser| parser.binding().map(StatementKind::Type),
            Some(Token::If) => Self::if_statement,
            Some(Token::While) => Self::while_statement,
            Some(Token::For) => Self::for_statement,
            Some(Token::Read) => |parser| parser.terminated(Self::target).map(StatementKind::Read),
            Some(Token::Write) => |parser| parser.terminated(Self::expression).map(StatementKind::Write),
            Some(Token::Identifier) => return self.assignment(),
            _ => return Err(self.cursor.expected("a statement")),
        };
        self.cursor.advance();
        rest(self)
    }

    fn terminated<T>(&mut self, phrase: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<T> {
        let phrase = phrase(self)?;
        self.cursor.expect(Token::Semicolon, "`;`")?;
        Ok(phrase)
    }

    fn assignment(&mut self) -> Eval<StatementKind> {
        let start = self.cursor.here();
        if self.cursor.text(start) == "type" && matches!(self.cursor.look(1), Some((Token::Identifier, _))) {
            self.require(TypeNames::On, Rule::Extension, start, "`type` belongs to an extension")?;
        }
        let target = self.target()?;
        self.cursor.expect(Token::Assign, "`:=`")?;
        Ok(StatementKind::Assign { target, value: self.terminated(Self::expression)? })
    }

    fn if_statement(&mut self) -> Eval<StatementKind> {
        let condition = self.expression()?;
        self.cursor.expect(Token::Then, "`then`")?;
        let then = self.statements()?;
        let otherwise = if self.cursor.eat(Token::Else) { Some(self.statements()?) } else { None };
        Ok(StatementKind::If { condition, then, otherwise, end: self.end()? })
    }

    fn while_statement(&mut self) -> Eval<StatementKind> {
        let condition = self.expression()?;
        self.cursor.expect(Token::Do, "`do`")?;
        Ok(StatementKind::While { condition, body: self.statements()?, end: self.end()? })
    }

    fn for_statement(&mut self) -> Eval<StatementKind> {
        let counter = self.name()?;
        self.cursor.expect(Token::Assign, "`:=`")?;
        let from = self.expression()?;
        self.cursor.expect(Token::To, "`to`")?;
        let to = self.expression()?;
        self.cursor.expect(Token::Do, "`do`")?;
        Ok(StatementKind::For { counter, from, to, body: self.statements()?, end: self.end()? })
    }

    fn end(&mut self) -> Eval<End> {
        let end = self.cursor.expect(Token::End, "`end`")?;
        if self.cursor.eat(Token::Semicolon) {
            let span = self.cursor.since(end);
            self.require(EndSemicolon::Accept, Rule::EndSpelling, span, "this `end` has a `;`")?;
            return Ok(End::Semicolon);
        }
        self.require(BareEnd::Accept, Rule::EndSpelling, end, "this `end` has no `;`")?;
        Ok(End::Bare)
    }

    fn name(&mut self) -> Eval<Name> {
        let span = self.cursor.here();
        let text = self.cursor.text(span);
        if self.cursor.eat(Token::Identifier) {
            return Ok(Name { span, text: text.to_owned() });
        }
        if !text.starts_with(|first: char| first.is_ascii_alphabetic()) {
            return Err(self.cursor.expected("a name"));
        }
        let what = format!("expected a name, found the keyword `{text}`");
        Err(match extension_of(text) {
            Some((_, off)) => needs(Rule::Keyword, span, &what, &off),
            None => Stop::rejected(Rule::Keyword, span, what),
        })
    }

    fn binding(&mut self) -> Eval<Binding> {
        let name = self.name()?;
        self.cursor.expect(Token::Colon, "`:`")?;
        let ty = self.terminated(|parser| Cursor::nested(parser, Self::ty))?;
        Ok(Binding { span: self.cursor.since(name.span), name, ty })
    }

    fn ty(&mut self) -> Eval<Type> {
        let start = self.cursor.here();
        let base = self.base_type()?;
        let mut dimensions: Vec<(Bounds<Expr>, Span)> = Vec::new();
        while let Some((opening @ (Token::OpenBracket | Token::OpenParen), open)) = self.cursor.look(0) {
            self.require(Arrays::On, Rule::Extension, open, "an array belongs to an extension")?;
            self.cursor.advance();
            let first = self.expression()?;
            let bounds = if opening == Token::OpenBracket {
                self.cursor.expect(Token::CloseBracket, "`]`")?;
                Bounds::Length(first)
            } else {
                self.cursor.expect(Token::Colon, "`:`")?;
                let high = self.expression()?;
                self.cursor.expect(Token::CloseParen, "`)`")?;
                Bounds::Range(first, high)
            };
            dimensions.push((bounds, self.cursor.since(open)));
        }
        Ok(Type { span: self.cursor.since(start), base, dimensions })
    }

    fn base_type(&mut self) -> Eval<BaseType> {
        let scalar = match self.cursor.peek() {
            Some(Token::Int) => Scalar::Int,
            Some(Token::Float) => Scalar::Float,
            Some(Token::Bool) => Scalar::Bool,
            Some(Token::Record) => return self.record(),
            Some(Token::Identifier) => return self.type_name(),
            _ => return Err(self.cursor.expected("a type")),
        };
        self.cursor.advance();
        Ok(BaseType::Scalar(scalar))
    }

    fn type_name(&mut self) -> Eval<BaseType> {
        let name = self.name()?;
        // A type name is followed by neither of these, so this was meant as a record.
        let opens_record = matches!(self.cursor.peek(), Some(Token::Identifier | Token::End));
        match missing_extension(&name.text, name.span) {
            Some(stop) if opens_record => Err(stop),
            _ => Ok(BaseType::Named(name)),
        }
    }

    fn record(&mut self) -> Eval<BaseType> {
        self.cursor.advance();
        let mut fields: Vec<Binding> = Vec::new();
        while !self.cursor.eat(Token::End) {
            fields.push(self.binding()?);
        }
        Ok(BaseType::Record(fields))
    }

    /// What `:=` and `read` fill: a variable, or a part of one.
    fn target(&mut self) -> Eval<Expr> {
        Cursor::nested(self, |parser| {
            let name = parser.name()?;
            parser.selectors(Expr { span: name.span, kind: ExprKind::Name(name) })
        })
    }

    fn expression(&mut self) -> Eval<Expr> {
        self.operand(Priority::Logic)
    }

    /// An expression whose binary operators bind at least as tightly as `loosest`.
    fn operand(&mut self, loosest: Priority) -> Eval<Expr> {
        Cursor::nested(self, |parser| {
            let first = parser.prefixed()?;
            parser.chain(first, loosest)
        })
    }

    fn chain(&mut self, mut left: Expr, loosest: Priority) -> Eval<Expr> {
        while let Some(op) = self.binary_operator().filter(|op| op.priority() >= loosest) {
            let at = self.cursor.advance();
            if op == BinaryOp::SingleEquals {
                self.require(SingleEquals::Accept, Rule::EqualitySpelling, at, "equality is `==`, not `=`")?;
            } else if op == BinaryOp::Comparison(Comparison::Equal) {
                self.require(DoubleEquals::Accept, Rule::EqualitySpelling, at, "equality is `=`, not `==`")?;
            }
            self.cursor.link()?;
            let right = self.operand(op.priority().tighter())?;
            left = Expr {
                span: left.span.to(right.span),
                kind: ExprKind::Binary(op, left.into(), right.into()),
            };
        }
        Ok(left)
    }

    fn binary_operator(&self) -> Option<BinaryOp> {
        Some(match self.cursor.peek()? {
            Token::Plus => BinaryOp::Arithmetic(Arithmetic::Add),
            Token::Minus => BinaryOp::Arithmetic(Arithmetic::Subtract),
            Token::Star => BinaryOp::Arithmetic(Arithmetic::Multiply),
            Token::Slash => BinaryOp::Arithmetic(Arithmetic::Divide),
            Token::Percent => BinaryOp::Arithmetic(Arithmetic::Remainder),
            Token::SingleEquals => BinaryOp::SingleEquals,
            Token::DoubleEquals => BinaryOp::Comparison(Comparison::Equal),
            Token::NotEquals => BinaryOp::Comparison(Comparison::NotEqual),
            Token::Less => BinaryOp::Comparison(Comparison::Less),
            Token::LessEquals => BinaryOp::Comparison(Comparison::LessEqual),
            Token::Greater => BinaryOp::Comparison(Comparison::Greater),
            Token::GreaterEquals => BinaryOp::Comparison(Comparison::GreaterEqual),
            Token::And => BinaryOp::Logic(Logic::And),
            Token::Or => BinaryOp::Logic(Logic::Or),
            _ => return None,
        })
    }

    fn prefixed(&mut self) -> Eval<Expr> {
        let op = match self.cursor.peek() {
            Some(Token::Plus) => UnaryOp::Plus,
            Some(Token::Minus) => UnaryOp::Minus,
            Some(Token::Not) => UnaryOp::Not,
            _ => return self.primary().and_then(|primary| self.selectors(primary)),
        };
        let start = self.cursor.advance();
        let operand = if op == UnaryOp::Not { self.negated()? } else { self.operand(Priority::Sign)? };
        Ok(Expr { span: start.to(operand.span), kind: ExprKind::Unary(op, operand.into()) })
    }

    /// The operand of `not`.
    fn negated(&mut self) -> Eval<Expr> {
        let narrow = self.operand(Priority::Comparison)?;
        let goes_on = matches!(self.cursor.peek(), Some(Token::And | Token::Or));
        if goes_on && self.readings.consult::<NotScope>() == NotScope::Wide {
            self.chain(narrow, Priority::Logic)
        } else {
            Ok(narrow)
        }
    }

    fn primary(&mut self) -> Eval<Expr> {
        let start = self.cursor.here();
        let text = self.cursor.text(start);
        let kind = match self.cursor.peek() {
            Some(Token::IntLiteral) => ExprKind::Int(text.to_owned()),
            Some(Token::FloatLiteral) => ExprKind::Float(text.to_owned()),
            Some(Token::StringLiteral) => ExprKind::String(text.trim_matches('"').to_owned()),
            Some(truth @ (Token::True | Token::False)) => ExprKind::Bool(truth == Token::True),
            Some(Token::Identifier) => ExprKind::Name(Name { span: start, text: text.to_owned() }),
            Some(Token::OpenParen) => {
                self.cursor.advance();
                let inner = self.expression()?;
                let close = self.cursor.expect(Token::CloseParen, "`)`")?;
                return Ok(Expr { span: start.to(close), kind: ExprKind::Paren(inner.into()) });
            }
            _ => return Err(self.cursor.expected("an expression")),
        };
        Ok(Expr { span: self.cursor.advance(), kind })
    }

    fn selectors(&mut self, mut whole: Expr) -> Eval<Expr> {
        while let Some((selector @ (Token::OpenBracket | Token::Dot), at)) = self.cursor.look(0) {
            let start = whole.span;
            self.cursor.advance();
            self.cursor.link()?;
            let kind = if selector == Token::Dot {
                self.require(Records::On, Rule::Extension, at, "a field belongs to an extension")?;
                ExprKind::Field(whole.into(), self.name()?)
            } else {
                self.require(Arrays::On, Rule::Extension, at, "an index belongs to an extension")?;
                let index = self.expression()?;
                self.cursor.expect(Token::CloseBracket, "`]`")?;
                ExprKind::Index(whole.into(), index.into())
            };
            whole = Expr { span: self.cursor.since(start), kind };
        }
        Ok(whole)
    }
}
