//! Parses expressions (appendix A).

use bigstep_kernel::{Cursor, Eval, Span, Stop};

use super::{Parser, Setting};
use crate::Rule;
use crate::lex::{self, Token};
use crate::readings::{ConversionPrecedence, NotPrecedence, Precedence, TernaryChain};
use crate::syntax::{BinaryOp, Expr, ExprKind, UnaryOp};

impl Token {
    /// An operand can begin an assignment, so such a token could begin a statement.
    pub(super) fn begins_operand(self) -> bool {
        use Token::*;
        self.prefix().is_some()
            || matches!(
                self,
                Identifier | Number | Text | Open | OpenBracket | OpenBrace | SizeOf | AlignmentOf
            )
    }

    fn prefix(self) -> Option<fn(Box<Expr>) -> ExprKind> {
        Some(match self {
            Token::At => ExprKind::Dereference,
            Token::Dot => ExprKind::Localize,
            Token::Operator(BinaryOp::BitXor) => ExprKind::Length,
            Token::Operator(BinaryOp::Add) => |operand| ExprKind::Unary(UnaryOp::Plus, operand),
            Token::Operator(BinaryOp::Subtract) => |operand| ExprKind::Unary(UnaryOp::Minus, operand),
            Token::Operator(BinaryOp::BitNor) => |operand| ExprKind::Unary(UnaryOp::Complement, operand),
            Token::Operator(BinaryOp::Nor) => |operand| ExprKind::Unary(UnaryOp::Not, operand),
            _ => return None,
        })
    }
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Eval<Expr> {
        Cursor::nested(self, |parser| {
            let start = parser.cursor.here();
            let first = parser.unary()?;
            parser.rest_of_expression(first, start)
        })
    }

    /// The expression whose first operand, at `start`, has been parsed.
    pub(super) fn rest_of_expression(&mut self, first: Expr, start: Span) -> Eval<Expr> {
        let first = self.operations(first, start, None)?;
        let whole = self.ternaries(first, start)?;
        if self.cursor.peek() == Some(Token::Compound(BinaryOp::Nor)) {
            let message = "`!=` is an assignment; inequality is written `><`";
            return Err(Stop::rejected(Rule::Grammar, self.cursor.here(), message));
        }
        Ok(whole)
    }

    fn ternaries(&mut self, mut condition: Expr, start: Span) -> Eval<Expr> {
        while self.cursor.eat(Token::Query) {
            self.cursor.link()?;
            let then = self.operand(None)?;
            self.colon(Token::Colon, "`:`")?;
            let otherwise = Cursor::nested(self, |parser| {
                let start = parser.cursor.here();
                let operand = parser.operand(None)?;
                let nests = parser.cursor.peek() == Some(Token::Query)
                    && parser.readings.consult::<TernaryChain>() == TernaryChain::Right;
                if nests { parser.ternaries(operand, start) } else { Ok(operand) }
            })?;
            condition = self.node(ExprKind::Ternary(condition.into(), then.into(), otherwise.into()), start);
        }
        Ok(condition)
    }

    /// The right operand of `after`, or with `None` anything short of a ternary.
    fn operand(&mut self, after: Option<BinaryOp>) -> Eval<Expr> {
        Cursor::nested(self, |parser| {
            let start = parser.cursor.here();
            let first = parser.unary()?;
            parser.operations(first, start, after)
        })
    }

    /// Extends `left` by every binary operator and conversion that binds tighter than `after`.
    fn operations(&mut self, mut left: Expr, start: Span, after: Option<BinaryOp>) -> Eval<Expr> {
        let mut compared = false;
        loop {
            let kind = match self.cursor.peek() {
                Some(Token::Colons) if self.converts(after) => {
                    self.cursor.link()?;
                    self.colon(Token::Colons, "`::`")?;
                    ExprKind::Convert(left.into(), self.ty(Setting::Expression)?.into())
                }
                Some(Token::Operator(op)) if self.continues() && self.binds_tighter(op, after) => {
                    if std::mem::replace(&mut compared, op.is_comparison()) && compared {
                        let message = "comparisons do not chain; use parentheses or `&&`";
                        return Err(Stop::rejected(Rule::Grammar, self.cursor.here(), message));
                    }
                    self.cursor.link()?;
                    self.cursor.advance();
                    ExprKind::Binary(op, left.into(), self.operand(Some(op))?.into())
                }
                _ => return Ok(left),
            };
            left = self.node(kind, start);
        }
    }

    fn converts(&self, after: Option<BinaryOp>) -> bool {
        after.is_none() || self.readings.consult::<ConversionPrecedence>() == ConversionPrecedence::Tight
    }

    fn binds_tighter(&self, op: BinaryOp, after: Option<BinaryOp>) -> bool {
        after.is_none_or(|after| {
            self.readings.decide(|order: Precedence| op.level(order) > after.level(order))
        })
    }

    pub(super) fn unary(&mut self) -> Eval<Expr> {
        let start = self.cursor.here();
        let token = self.cursor.peek();
        let Some(apply) = token.and_then(Token::prefix) else { return self.term() };
        self.cursor.advance();
        let operand = Cursor::nested(self, |parser| {
            let start = parser.cursor.here();
            let operand = parser.unary()?;
            if token == Some(Token::Operator(BinaryOp::Nor)) && parser.negation_reaches_on() {
                return parser.operations(operand, start, Some(BinaryOp::Xor));
            }
            Ok(operand)
        })?;
        Ok(self.node(apply(operand.into()), start))
    }

    /// Whether a prefix `!` applies to more than the operand that has just been parsed.
    fn negation_reaches_on(&self) -> bool {
        let goes_on = match self.cursor.peek() {
            Some(Token::Operator(op)) => !op.is_logical() && self.continues(),
            token => token == Some(Token::Colons),
        };
        goes_on && self.readings.consult::<NotPrecedence>() == NotPrecedence::Comparison
    }

    fn term(&mut self) -> Eval<Expr> {
        let start = self.cursor.here();
        let mut term = match self.cursor.peek() {
            Some(Token::Identifier) => {
                let name = self.name()?.text;
                self.node(ExprKind::Name(name), start)
            }
            Some(Token::Open) => self.parenthesized(Self::expression)?,
            _ => return self.literal().map(|kind| self.node(kind, start)),
        };
        while let Some(token @ (Token::Open | Token::OpenBracket | Token::Dot | Token::At)) =
            self.cursor.peek()
            && self.continues()
        {
            self.cursor.link()?;
            let kind = self.term_operator(token, Box::new(term))?;
            term = self.node(kind, start);
        }
        Ok(term)
    }

    fn term_operator(&mut self, token: Token, term: Box<Expr>) -> Eval<ExprKind> {
        if token == Token::Open {
            return Ok(ExprKind::Call(term, self.parenthesized_list(Self::expression)?));
        }
        self.cursor.advance();
        match token {
            Token::Dot => Ok(ExprKind::Member(term, self.name()?)),
            Token::At => Ok(ExprKind::PointedMember(term, self.name()?)),
            _ => {
                let index = self.expression()?;
                self.cursor.expect(Token::CloseBracket, "`]`")?;
                Ok(ExprKind::Index(term, index.into()))
            }
        }
    }

    /// A literal, a size or an alignment, none of which takes a term operator.
    fn literal(&mut self) -> Eval<ExprKind> {
        let Some(token) = self.cursor.peek().filter(|token| token.begins_operand()) else {
            return Err(self.cursor.expected("an expression"));
        };
        let span = self.cursor.advance();
        let text = self.cursor.text(span);
        Ok(match token {
            Token::Number => {
                lex::check_number(text, span, self.readings)?;
                ExprKind::Number(text.to_owned())
            }
            Token::Text => ExprKind::Text(lex::unquote(text, span, self.readings)?),
            Token::SizeOf => ExprKind::Size(self.ty(Setting::Expression)?.into()),
            Token::AlignmentOf => ExprKind::Alignment(self.ty(Setting::Expression)?.into()),
            Token::OpenBracket => ExprKind::Array(self.parts(Token::CloseBracket, "`,` or `]`")?),
            _ => ExprKind::Aggregate(self.parts(Token::CloseBrace, "`,` or `}`")?),
        })
    }

    fn parts(&mut self, close: Token, wanted: &str) -> Eval<Vec<Expr>> {
        let parts = self.list(Self::expression)?;
        self.cursor.expect(close, wanted)?;
        Ok(parts)
    }

    fn node(&self, kind: ExprKind, start: Span) -> Expr {
        Expr { kind, span: self.cursor.since(start) }
    }
}
