//! The grammar of section 2, by recursive descent.

use bigstep_kernel::{Consulting, Cursor, Eval, Source, Span};

use crate::Rule;
use crate::lex::{self, Token};
use crate::syntax::*;

pub fn parse(source: &Source, readings: &Consulting) -> Eval<Program> {
    Parser::whole(source, readings, "a definition", |parser| parser.definitions())
        .map(|definitions| Program { definitions })
}

/// Parses a text that is one expression.
pub fn parse_expression(source: &Source, readings: &Consulting) -> Eval<Expr> {
    Parser::whole(source, readings, "an operator", |parser| parser.expression())
}

/// Parses a text that is one type.
pub fn parse_type(source: &Source, readings: &Consulting) -> Eval<Type> {
    Parser::whole(source, readings, "the end of the type", |parser| parser.ty())
}

/// Whether a numeral is spelt as its number prints: with no plus sign and no needless zero.
fn is_canonical(numeral: &str) -> bool {
    numeral == "0" || !numeral.trim_start_matches('-').starts_with(['+', '0'])
}

type Tokens<'a> = Cursor<'a, Token, Rule>;

struct Parser<'a> {
    tokens: Tokens<'a>,
    readings: &'a Consulting,
}

impl<'a> AsMut<Tokens<'a>> for Parser<'a> {
    fn as_mut(&mut self) -> &mut Tokens<'a> {
        &mut self.tokens
    }
}

impl<'a> Parser<'a> {
    /// Parses all of `source` as one phrase. `more` is what could have continued it.
    fn whole<T>(
        source: &'a Source,
        readings: &'a Consulting,
        more: &str,
        phrase: impl FnOnce(&mut Self) -> Eval<T>,
    ) -> Eval<T> {
        let extent = Span::new(0..source.text().len());
        let tokens = Cursor::new(source, extent, lex::tokens(source, readings)?, Rule::Syntax);
        let mut parser = Parser { tokens, readings };
        let result = phrase(&mut parser)?;
        if parser.tokens.peek().is_some() { Err(parser.tokens.expected(more)) } else { Ok(result) }
    }

    fn name(&mut self, wanted: &str) -> Eval<Name> {
        let span = self.tokens.expect(Token::Identifier, wanted)?;
        Ok(Name { text: self.tokens.text(span).to_owned(), span })
    }

    /// One or more items with commas between them, and the token that closes the list.
    fn list<T>(&mut self, close: Token, item: impl Fn(&mut Self) -> Eval<T>) -> Eval<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.tokens.eat(Token::Comma) {
            items.push(item(self)?);
        }
        self.tokens.expect(close, if close == Token::CloseParen { "`,` or `)`" } else { "`,` or `}`" })?;
        Ok(items)
    }

    /// What follows the `(` of a call or a function definition.
    fn optional_list<T>(&mut self, item: impl Fn(&mut Self) -> Eval<T>) -> Eval<Vec<T>> {
        if self.tokens.eat(Token::CloseParen) { Ok(Vec::new()) } else { self.list(Token::CloseParen, item) }
    }

    fn definitions(&mut self) -> Eval<Vec<Definition>> {
        let mut definitions = Vec::new();
        while definitions.is_empty() || self.tokens.peek() == Some(Token::Identifier) {
            definitions.push(Cursor::nested(self, Self::definition)?);
        }
        Ok(definitions)
    }

    fn definition(&mut self) -> Eval<Definition> {
        let name = self.name("a definition")?;
        let kind = if self.tokens.eat(Token::Equals) {
            DefinitionKind::Type(self.ty()?)
        } else if self.tokens.eat(Token::Colon) {
            DefinitionKind::Variable(self.ty()?)
        } else {
            self.tokens.expect(Token::OpenParen, "`=`, `:` or `(` after the name being defined")?;
            DefinitionKind::Function(Box::new(self.function()?))
        };
        Ok(Definition { span: self.tokens.since(name.span), name, kind })
    }

    fn function(&mut self) -> Eval<Function> {
        let parameters = self.optional_list(Self::parameter)?;
        self.tokens.expect(Token::Colon, "`:` and the result type")?;
        let result = self.ty()?;
        let body = if self.tokens.eat(Token::Equals) { Some(self.statement()?) } else { None };
        let mut definitions = Vec::new();
        if body.is_some() && self.tokens.eat(Token::OpenBrace) {
            definitions = self.definitions()?;
            self.tokens.expect(Token::CloseBrace, "a definition or `}`")?;
        }
        Ok(Function { parameters, result, body, definitions })
    }

    fn parameter(&mut self) -> Eval<Parameter> {
        let start = self.tokens.here();
        let by_reference = self.tokens.eat(Token::Caret);
        let Component { name, ty, .. } = self.typed_name("a parameter's name")?;
        Ok(Parameter { name, by_reference, ty, span: self.tokens.since(start) })
    }

    fn typed_name(&mut self, wanted: &str) -> Eval<Component> {
        let name = self.name(wanted)?;
        self.tokens.expect(Token::Colon, "`:` and a type")?;
        let ty = self.ty()?;
        Ok(Component { span: self.tokens.since(name.span), name, ty })
    }

    fn ty(&mut self) -> Eval<Type> {
        let start = self.tokens.here();
        let kind = Cursor::nested(self, Self::type_kind)?;
        Ok(Type { kind, span: self.tokens.since(start) })
    }

    fn type_kind(&mut self) -> Eval<TypeKind> {
        let component = |parser: &mut Self| parser.typed_name("a component's name");
        let atoms = [
            (Token::Void, TypeKind::Void),
            (Token::Bool, TypeKind::Bool),
            (Token::Char, TypeKind::Char),
            (Token::Int, TypeKind::Int),
        ];
        Ok(if let Some((_, atom)) = atoms.into_iter().find(|(token, _)| self.tokens.eat(*token)) {
            atom
        } else if self.tokens.eat(Token::OpenBracket) {
            let length = self.tokens.expect(Token::Number, "the array's length, as an integer literal")?;
            self.tokens.expect(Token::CloseBracket, "`]`")?;
            TypeKind::Array(self.tokens.text(length).parse().unwrap_or(i128::MAX), Box::new(self.ty()?))
        } else if self.tokens.eat(Token::Caret) {
            TypeKind::Pointer(Box::new(self.ty()?))
        } else if self.tokens.eat(Token::OpenParen) {
            TypeKind::Struct(self.list(Token::CloseParen, component)?)
        } else if self.tokens.eat(Token::OpenBrace) {
            TypeKind::Union(self.list(Token::CloseBrace, component)?)
        } else {
            TypeKind::Named(self.name("a type")?)
        })
    }

    fn statement(&mut self) -> Eval<Stmt> {
        let start = self.tokens.here();
        let kind = Cursor::nested(self, Self::statement_kind)?;
        Ok(Stmt { kind, span: self.tokens.since(start) })
    }

    fn statement_kind(&mut self) -> Eval<StmtKind> {
        if self.tokens.eat(Token::If) {
            let condition = self.expression()?;
            self.tokens.expect(Token::Then, "`then`")?;
            let then = Box::new(self.statement()?);
            let otherwise =
                if self.tokens.eat(Token::Else) { Some(Box::new(self.statement()?)) } else { None };
            Ok(StmtKind::If(condition, then, otherwise))
        } else if self.tokens.eat(Token::While) {
            let condition = self.expression()?;
            self.tokens.expect(Token::Colon, "`:`")?;
            Ok(StmtKind::While(condition, Box::new(self.statement()?)))
        } else if self.tokens.eat(Token::OpenBrace) {
            self.block()
        } else {
            let kind = self.simple_statement()?;
            self.tokens.expect(Token::Semicolon, "`;`")?;
            Ok(kind)
        }
    }

    fn block(&mut self) -> Eval<StmtKind> {
        let mut statements = Vec::new();
        loop {
            match self.tokens.peek() {
                Some(Token::CloseBrace) if statements.is_empty() => {
                    return Err(self.tokens.expected("a statement, as a block may not be empty"));
                }
                None => return Err(self.tokens.expected("a statement or `}`")),
                _ => statements.push(self.statement()?),
            }
            if self.tokens.eat(Token::CloseBrace) {
                return Ok(StmtKind::Block(statements));
            }
        }
    }

    fn simple_statement(&mut self) -> Eval<StmtKind> {
        if self.tokens.eat(Token::Return) {
            return Ok(StmtKind::Return(self.expression()?));
        }
        let left = self.expression()?;
        let assigns = self.tokens.eat(Token::Equals);
        Ok(if assigns { StmtKind::Assign(left, self.expression()?) } else { StmtKind::Expr(left) })
    }

    fn expression(&mut self) -> Eval<Expr> {
        self.operand(None)
    }

    /// An expression whose binary operators all bind more tightly than `outer`.
    fn operand(&mut self, outer: Option<Precedence>) -> Eval<Expr> {
        Cursor::nested(self, |parser| {
            let mut left = parser.prefixed()?;
            while let Some(Token::Operator(op)) = parser.tokens.peek()
                && Some(op.precedence()) > outer
            {
                parser.tokens.link()?;
                parser.tokens.advance();
                let right = parser.operand(Some(op.precedence()))?;
                left = parser.node(left.span, ExprKind::Binary(op, Box::new(left), Box::new(right)));
            }
            Ok(left)
        })
    }

    fn node(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: self.tokens.since(start) }
    }

    fn prefixed(&mut self) -> Eval<Expr> {
        let start = self.tokens.here();
        let operand = |parser: &mut Self| Cursor::nested(parser, Self::prefixed).map(Box::new);
        let kind = if self.tokens.eat(Token::Not) {
            ExprKind::Unary(UnaryOp::Not, operand(self)?)
        } else if self.tokens.eat(Token::Operator(BinaryOp::Add)) {
            ExprKind::Unary(UnaryOp::Plus, operand(self)?)
        } else if self.tokens.eat(Token::Operator(BinaryOp::Sub)) {
            ExprKind::Unary(UnaryOp::Minus, operand(self)?)
        } else if self.tokens.eat(Token::Caret) {
            ExprKind::AddressOf(operand(self)?)
        } else if self.tokens.eat(Token::Operator(BinaryOp::Lt)) {
            let ty = self.ty()?;
            self.tokens.expect(Token::Operator(BinaryOp::Gt), "`>` to end the cast")?;
            ExprKind::Cast(ty, operand(self)?)
        } else {
            return self.postfixed();
        };
        Ok(self.node(start, kind))
    }

    fn postfixed(&mut self) -> Eval<Expr> {
        let start = self.tokens.here();
        let mut kind = self.primary()?;
        while let Some(token @ (Token::OpenBracket | Token::Dot | Token::Caret)) = self.tokens.peek() {
            let operand = Box::new(self.node(start, kind));
            self.tokens.link()?;
            self.tokens.advance();
            kind = match token {
                Token::Caret => ExprKind::Deref(operand),
                Token::Dot => ExprKind::Component(operand, self.name("a component's name")?),
                _ => ExprKind::Index(operand, self.enclosed(Token::CloseBracket, "`]`")?),
            };
        }
        Ok(self.node(start, kind))
    }

    fn enclosed(&mut self, close: Token, wanted: &str) -> Eval<Box<Expr>> {
        let inner = self.expression()?;
        self.tokens.expect(close, wanted)?;
        Ok(Box::new(inner))
    }

    fn primary(&mut self) -> Eval<ExprKind> {
        if self.tokens.peek() == Some(Token::Identifier) {
            let name = self.name("a name")?;
            if self.tokens.eat(Token::OpenParen) {
                return Ok(ExprKind::Call(name, self.optional_list(Self::expression)?));
            }
            Ok(ExprKind::Name(name))
        } else if self.tokens.eat(Token::OpenParen) {
            Ok(ExprKind::Paren(self.enclosed(Token::CloseParen, "`)`")?))
        } else if self.tokens.eat(Token::Sizeof) {
            self.tokens.expect(Token::OpenParen, "`(`")?;
            let ty = self.ty()?;
            self.tokens.expect(Token::CloseParen, "`)`")?;
            Ok(ExprKind::Sizeof(ty))
        } else {
            self.literal()
        }
    }

    fn literal(&mut self) -> Eval<ExprKind> {
        let span = self.tokens.here();
        let text = self.tokens.text(span);
        let codes = || lex::quoted(text, span.start as usize, self.readings).map(|(codes, _)| codes);
        let kind = match self.tokens.peek() {
            Some(Token::None) => ExprKind::None,
            Some(Token::Nil) => ExprKind::Nil,
            Some(Token::Truth(truth)) => ExprKind::Bool(truth),
            Some(Token::Character) => ExprKind::Char(codes()?[0]),
            Some(Token::String) => ExprKind::String(codes()?),
            Some(Token::Number) => match text.parse::<i64>() {
                Ok(number) if is_canonical(text) => ExprKind::Int(number),
                _ => ExprKind::Numeral(text.to_owned()),
            },
            _ => return Err(self.tokens.expected("an expression")),
        };
        self.tokens.advance();
        Ok(kind)
    }
}
