//! Parses types (section 2.2.3).

use bigstep_kernel::{Cursor, Eval, Span};

use super::Parser;
use crate::lex::Token;
use crate::readings::TrailingMark;
use crate::syntax::{BinaryOp, Mark, Type, TypeKind};

/// What may follow a type.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Setting {
    Declaration,
    /// An operator, which `!` and `?` could then be.
    Expression,
}

impl Parser<'_> {
    pub(super) fn ty(&mut self, setting: Setting) -> Eval<Type> {
        Cursor::nested(self, |parser| {
            let start = parser.cursor.here();
            let mut ty = parser.prefixed(setting)?;
            while matches!(parser.cursor.peek(), Some(Token::Open | Token::OpenBracket)) && parser.continues()
            {
                parser.cursor.link()?;
                ty = parser.postfix(Some(ty), start, setting)?;
            }
            Ok(ty)
        })
    }

    /// `@` binds tighter than what follows a type, so `@z4[3]` is an array of pointers.
    fn prefixed(&mut self, setting: Setting) -> Eval<Type> {
        let start = self.cursor.here();
        let kind = match self.cursor.peek() {
            Some(Token::At) => {
                self.cursor.advance();
                let mark = self.mark(Setting::Declaration);
                let target = Cursor::nested(self, |parser| parser.prefixed(setting))?;
                return Ok(self.pointer(target, mark, start));
            }
            Some(Token::Open) if self.landmarks.opens_pointer(start) => return self.pointer_group(setting),
            Some(Token::Open) => return self.postfix(None, start, setting),
            Some(Token::OpenBrace) => self.basic()?,
            Some(Token::Identifier) => TypeKind::Name(self.name()?.text),
            _ => return Err(self.cursor.expected("a type")),
        };
        Ok(self.qualified(kind, start, setting))
    }

    /// `(@T)[n]` and `(@T)(..)`, which point to `T[n]` and `T(..)`.
    fn pointer_group(&mut self, setting: Setting) -> Eval<Type> {
        let start = self.cursor.advance();
        self.cursor.advance();
        let mark = self.mark(Setting::Declaration);
        let inner = match self.cursor.peek() {
            Some(Token::Close) => None,
            _ => Some(self.ty(Setting::Declaration)?),
        };
        self.cursor.expect(Token::Close, "`)`")?;
        self.cursor.link()?;
        let target = self.postfix(inner, start, setting)?;
        Ok(self.pointer(target, mark, start))
    }

    fn pointer(&self, target: Type, mark: Option<Mark>, start: Span) -> Type {
        Type { kind: TypeKind::Pointer(Box::new(target)), mark, span: self.cursor.since(start) }
    }

    /// The array of `base`, or the signature that returns it.
    fn postfix(&mut self, base: Option<Type>, start: Span, setting: Setting) -> Eval<Type> {
        let kind = match base.map(Box::new) {
            Some(element) if self.cursor.eat(Token::OpenBracket) => {
                let is_static = self.cursor.peek() != Some(Token::CloseBracket);
                let length = if is_static { Some(Box::new(self.expression()?)) } else { None };
                self.cursor.expect(Token::CloseBracket, "`]`")?;
                TypeKind::Array(element, length)
            }
            result => TypeKind::Signature(result, self.parenthesized_list(|p| p.ty(Setting::Declaration))?),
        };
        Ok(self.qualified(kind, start, setting))
    }

    fn basic(&mut self) -> Eval<TypeKind> {
        self.cursor.advance();
        let kind = if matches!(self.cursor.look(1), Some((Token::Colons, _))) {
            let mut members = self.list(Self::typed)?;
            if members.len() == 1 && self.cursor.peek() == Some(Token::Semicolon) {
                while self.cursor.eat(Token::Semicolon) && self.cursor.peek() != Some(Token::CloseBrace) {
                    members.push(self.typed()?);
                }
                TypeKind::Union(members)
            } else {
                TypeKind::Record(members)
            }
        } else {
            TypeKind::Enumeration(self.list(Self::name)?)
        };
        self.cursor.expect(Token::CloseBrace, "`}`")?;
        Ok(kind)
    }

    fn qualified(&mut self, kind: TypeKind, start: Span, setting: Setting) -> Type {
        let mark = self.mark(setting);
        Type { kind, mark, span: self.cursor.since(start) }
    }

    fn mark(&mut self, setting: Setting) -> Option<Mark> {
        let mark = match self.cursor.peek()? {
            Token::Operator(BinaryOp::Nor) => Mark::Bang,
            Token::Query => Mark::Query,
            _ => return None,
        };
        let is_operator = setting == Setting::Expression
            && self.looks_like_operator()
            && self.readings.consult::<TrailingMark>() == TrailingMark::Spacing;
        (!is_operator && self.continues()).then(|| {
            self.cursor.advance();
            mark
        })
    }

    /// In `z4![3]` and `z4!()` the type goes on.
    fn looks_like_operator(&self) -> bool {
        let here = self.cursor.here();
        let touches_type = self.cursor.since(here).end == here.start;
        self.cursor.look(1).is_some_and(|(next, span)| {
            let touches_operand = span.start == here.end && !matches!(next, Token::Open | Token::OpenBracket);
            next.begins_operand() && (!touches_type || touches_operand)
        })
    }
}
