//! Expressions of type `char`, and strings.

use bigstep_gen::{Context, IntOp, IntType, Range, choose};
use bigstep_lang24::readings::{CharCast, Sizes};
use bigstep_lang24::syntax::{BinaryOp, Expr, ExprKind, Stmt};

use super::integers::{is_free, may_call, may_recurse};
use super::known::{Known, Num, Targets, Valued};
use super::objects::CHARS;
use super::tree::{assign, deref, put, repeat, run};
use super::types::Ty;
use super::values::{Order, is_deep};
use super::{Builder, Table};
use crate::census::written::{character, string_character};
use crate::dialect::INT;
use crate::features::Feature;

pub(super) const PRINTABLE: Range = Range::of(b'!' as i128, b'~' as i128);

const CHARACTERS: Table<Order, Num> = table! {
    4, [] => |builder, _| builder.literal_in(CHARS);
    8, [CharType] => |builder, order| builder.fetch(&Ty::Char, order)?.number();
    9, [IntToChar] => |builder, order| builder.int(order.below()).and_then(|it| builder.narrowed(it));
    1, [IdentityCast] if is_deep => |builder, order| builder.character_through(&Ty::Char, order);
    1, [CharPointerCast] if is_deep => |builder, order| builder.character_through(&Ty::Int.pointer(), order);
    1, [Dereference, CharType] if is_free => |builder, order| builder.fetch_indirect(&Ty::Char, order);
    3, [String, Dereference] if is_free => Builder::string_element;
    3, [Function, CharType] if may_call => |builder, order| builder.call_for_number(&Ty::Char, order);
    30, [Recursion] if may_recurse => |builder, order| builder.recursive_call(&Ty::Char, order)?.number();
    2, [Getchar] if may_call => |builder, _| builder.read_character(CHARS);
};

impl Builder {
    pub(super) fn character(&mut self, order: Order) -> Option<Num> {
        choose(self, CHARACTERS, order)
    }

    pub(super) fn character_in(&mut self, wanted: Range, order: Order) -> Option<Num> {
        let any = self
            .attempt(order, |builder, order| builder.character(order).filter(|it| it.fact.within(wanted)));
        any.or_else(|| {
            let code = self.int(order.below())?;
            self.fit(code, wanted).and_then(|code| self.narrowed(code))
        })
    }

    pub(super) fn literal_in(&mut self, range: Range) -> Option<Num> {
        let code = self.some_code(range, character)?;
        Some(Valued::new(ExprKind::Char(code), Range::exactly(code)))
    }

    /// A character whose spelling, as `feature` classes it, is in the mix.
    fn some_code(&mut self, range: Range, feature: fn(u8) -> Option<Feature>) -> Option<u8> {
        let candidates = [
            self.dice.boundary(CHARS).as_u8(),
            self.dice.one_of(*b"'\"\\\n# %,;"),
            self.dice.uniform(PRINTABLE).as_u8(),
            self.dice.uniform(range).as_u8(),
            b'a' + self.dice.below(26) as u8,
        ];
        let first = self.dice.below(4);
        let usable =
            |&code: &u8| range.contains(code) && feature(code).is_none_or(|feature| self.has(feature));
        candidates.into_iter().skip(first).find(usable)
    }

    /// `<char>code`.
    pub(super) fn narrowed(&mut self, code: Num) -> Option<Num> {
        let code =
            if self.config.has(CharCast::Modulo) { code } else { self.fit(code, INT.values.at_least(0)?)? };
        let fact = IntType::unsigned(bigstep_kernel::Ty::I8).wrap(code.fact)?;
        Some(Valued::new(self.cast(&Ty::Int, &Ty::Char, code.expr)?, fact))
    }

    /// A character that is cast to a type which keeps it, and back.
    fn character_through(&mut self, ty: &Ty, order: Order) -> Option<Num> {
        let operand = self.character(order.below())?;
        let there = self.cast(&Ty::Char, ty, operand.expr)?;
        Some(Valued::new(
            if *ty == Ty::Char { there } else { self.cast(ty, &Ty::Char, there)? },
            operand.fact,
        ))
    }

    fn string(&mut self, codes: Range) -> Vec<u8> {
        let length = self.dice.few(usize::from(!self.has(Feature::EmptyString))..=12);
        (0..length).map(|_| self.some_code(codes, string_character).unwrap_or(b's')).collect()
    }

    /// A pointer to characters, moved on by some of them.
    fn advanced(&mut self, string: Expr, count: Option<Num>) -> Option<Expr> {
        self.config.settled::<Sizes>()?;
        let (ty, size) = (Ty::Char.pointer(), self.size_of(&Ty::Char)?);
        let offset = match count {
            Some(count) => self.arithmetic(IntOp::Mul, count.expr, size.expr),
            None => size.expr,
        };
        let start = self.cast(&ty, &Ty::Int, string)?;
        let address = self.arithmetic(IntOp::Add, start, offset);
        self.cast(&Ty::Int, &ty, address)
    }

    /// A character of a string literal, or the zero that ends it.
    fn string_element(&mut self, order: Order) -> Option<Num> {
        let mut codes = self.string(Range::of(1, 127));
        let mut string: Expr = ExprKind::String(codes.clone()).into();
        let mut reached = Range::exactly(0);
        if self.tries(Feature::IntToPointer, 70) {
            let order = self.operand(order).at_most(1);
            let valid = Known::Number(Range::new(0, codes.len() as u64));
            let position = self.value(&Ty::Int, valid, order)?.number()?;
            reached = position.fact;
            string = self.advanced(string, Some(position))?;
        }
        codes.push(0);
        let reached = &codes[reached.min().as_usize()..=reached.max().as_usize()];
        Some(Valued::new(
            deref(string),
            reached.iter().map(|&code| Range::exactly(code)).reduce(Range::join)?,
        ))
    }

    /// Prints a string literal, a character at a time.
    pub(super) fn print_string(&mut self) -> Option<Vec<Stmt>> {
        let codes = self.string(Range::of(b' ' as i128, b'~' as i128));
        (self.progress.budget.affordable(2 * codes.len() as u64) > 0).then_some(())?;
        // It points to no object that the facts follow, so nothing else can set it or read it.
        let cursor = (*self.temporary(&Ty::Char.pointer(), Known::Pointer(Targets::default()))?.expr).clone();
        let end = if self.has(Feature::HexEscape) {
            self.require(Feature::CharComparison)
                .map(|()| (deref(cursor.clone()), ExprKind::Char(0).into()))?
        } else {
            (self.cast(&Ty::Char, &Ty::Int, deref(cursor.clone()))?, self.constant(0)?.expr)
        };
        let more = self.binary(BinaryOp::Ne, end.0, end.1);
        let body = vec![
            run("putchar", deref(cursor.clone())),
            assign(cursor.clone(), self.advanced(cursor.clone(), None)?),
        ];
        self.progress.budget.spend(2 * codes.len() as u64);
        (0..3).for_each(|_| self.progress.budget.statement());
        Some(vec![assign(cursor, ExprKind::String(codes).into()), repeat(more, body), put(b'\n')])
    }
}
