//! Parses the instructions of a subprogram (sections 1.2.2.2.1 and 1.2.2.2.2).

use bigstep_kernel::{Cursor, Eval, Stop};

use super::Parser;
use crate::Rule;
use crate::lex::Token;
use crate::readings::{LabelToken, require};
use crate::syntax::{Block, Expr, ExprKind, For, Name, Scope, Stmt, StmtKind};

impl Parser<'_> {
    pub(super) fn block(&mut self) -> Eval<Block> {
        let mut block = vec![self.instruction()?];
        while !matches!(self.cursor.peek(), None | Some(Token::End | Token::Elif | Token::Else | Token::Is)) {
            block.push(self.instruction()?);
        }
        Ok(block)
    }

    fn instruction(&mut self) -> Eval<Stmt> {
        Cursor::nested(self, |parser| {
            let start = parser.cursor.here();
            let label = parser.label()?;
            let kind = if label.is_none() && parser.cursor.eat(Token::Data) {
                StmtKind::Data(parser.scope()?, parser.list(Self::initialized)?)
            } else if label.is_none() && parser.cursor.eat(Token::Code) {
                StmtKind::Code(parser.scope()?, parser.subprogram()?)
            } else {
                parser.statement()?
            };
            Ok(Stmt { label, kind, span: parser.cursor.since(start) })
        })
    }

    fn label(&mut self) -> Eval<Option<Name>> {
        let (Some(Token::Identifier), Some((Token::Colon, colon))) =
            (self.cursor.peek(), self.cursor.look(1))
        else {
            return Ok(None);
        };
        if !self.landmarks.touches_name(colon) {
            let problem = "a label has no space before its colon";
            require(self.readings, LabelToken::Contextual, Rule::Token, colon, problem)?;
        }
        let name = self.name()?;
        self.cursor.advance();
        Ok(Some(name))
    }

    fn scope(&mut self) -> Eval<Scope> {
        if self.cursor.peek() != Some(Token::Open) {
            return Ok(Scope::Subprogram);
        }
        Ok(self.optional(Self::name)?.map_or(Scope::Block, Scope::Labelled))
    }

    fn statement(&mut self) -> Eval<StmtKind> {
        let rest: fn(&mut Self) -> Eval<StmtKind> = match self.cursor.peek() {
            Some(Token::Jump) => |parser| parser.optional(Self::name).map(StmtKind::Jump),
            Some(Token::Exit) => |parser| parser.optional(Self::name).map(StmtKind::Exit),
            Some(Token::Return) => |parser| parser.optional(Self::expression).map(StmtKind::Return),
            Some(Token::If) => Self::if_statement,
            Some(Token::Case) => Self::case_statement,
            Some(Token::While) => Self::while_statement,
            Some(Token::Do) => Self::do_statement,
            Some(Token::For) => Self::for_statement,
            Some(token) if token.begins_operand() => return self.simple_statement(),
            _ => return Err(self.cursor.expected("a statement")),
        };
        self.cursor.advance();
        rest(self)
    }

    fn simple_statement(&mut self) -> Eval<StmtKind> {
        let first = Cursor::nested(self, Self::unary)?;
        match self.cursor.peek() {
            Some(Token::Compound(op)) => {
                self.cursor.advance();
                Ok(StmtKind::Compound(first, op, self.expression()?))
            }
            Some(Token::Assign) => self.assignment(vec![first]),
            _ if matches!(first.kind, ExprKind::Call(..)) => Ok(StmtKind::Call(first)),
            _ => Err(self.cursor.expected("an assignment or a call")),
        }
    }

    fn assignment(&mut self, mut targets: Vec<Expr>) -> Eval<StmtKind> {
        loop {
            self.cursor.advance();
            let (operand, is_target) = Cursor::nested(self, |parser| {
                let start = parser.cursor.here();
                let first = parser.unary()?;
                match parser.cursor.peek() {
                    Some(Token::Assign) => Ok((first, true)),
                    _ => Ok((parser.rest_of_expression(first, start)?, false)),
                }
            })?;
            if !is_target {
                return Ok(StmtKind::Assign(targets, operand));
            }
            targets.push(operand);
        }
    }

    fn guard(&mut self) -> Eval<Expr> {
        self.parenthesized(Self::expression)
    }

    fn otherwise(&mut self) -> Eval<Option<Block>> {
        let block = if self.cursor.eat(Token::Else) { Some(self.block()?) } else { None };
        self.end()?;
        Ok(block)
    }

    fn if_statement(&mut self) -> Eval<StmtKind> {
        let mut branches = vec![(self.guard()?, self.block()?)];
        while self.cursor.eat(Token::Elif) {
            branches.push((self.guard()?, self.block()?));
        }
        Ok(StmtKind::If(branches, self.otherwise()?))
    }

    fn case_statement(&mut self) -> Eval<StmtKind> {
        let argument = self.guard()?;
        let mut branches = Vec::new();
        while branches.is_empty() || self.cursor.peek() == Some(Token::Is) {
            self.cursor.expect(Token::Is, "`is`")?;
            let mut guards = vec![self.guard()?];
            while self.cursor.eat(Token::Is) {
                guards.push(self.guard()?);
            }
            branches.push((guards, self.block()?));
        }
        Ok(StmtKind::Case(argument, branches, self.otherwise()?))
    }

    fn while_statement(&mut self) -> Eval<StmtKind> {
        let statement = StmtKind::While(self.guard()?, self.block()?);
        self.end()?;
        Ok(statement)
    }

    /// No block is empty, so `while (e) end` can only close the DO.
    fn do_statement(&mut self) -> Eval<StmtKind> {
        let mut body = Block::new();
        loop {
            let start = self.cursor.here();
            if self.cursor.peek() == Some(Token::End) {
                return Err(self.cursor.expected("`while` and the guard of the `do`"));
            }
            if !self.cursor.eat(Token::While) {
                body.push(self.instruction()?);
                continue;
            }
            let guard = self.guard()?;
            if self.cursor.eat(Token::End) {
                if body.is_empty() {
                    return Err(Stop::rejected(
                        Rule::Grammar,
                        start,
                        "expected a statement before the guard",
                    ));
                }
                return Ok(StmtKind::Do(body, guard));
            }
            let kind = StmtKind::While(guard, Cursor::nested(self, Self::block)?);
            self.end()?;
            body.push(Stmt { label: None, kind, span: self.cursor.since(start) });
        }
    }

    fn for_statement(&mut self) -> Eval<StmtKind> {
        self.cursor.expect(Token::Open, "`(`")?;
        let keyword = self.cursor.eat(Token::Data);
        if keyword && self.cursor.eat(Token::Open) {
            self.cursor.expect(Token::Close, "`)`")?;
        }
        let is_empty = !keyword && self.cursor.peek() == Some(Token::Semicolon);
        let initializations = if is_empty { Vec::new() } else { self.list(Self::initialized)? };
        self.cursor.expect(Token::Semicolon, "`;`")?;
        let guard = self.expression()?;
        self.cursor.expect(Token::Semicolon, "`;`")?;
        let start = self.cursor.here();
        let kind = self.simple_statement()?;
        let update = Stmt { label: None, kind, span: self.cursor.since(start) };
        self.cursor.expect(Token::Close, "`)`")?;
        let body = self.block()?;
        self.end()?;
        Ok(StmtKind::For(Box::new(For { keyword, initializations, guard, update, body })))
    }
}
