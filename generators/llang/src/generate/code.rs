//! Expressions and statements: text in the printer's layout, paired with its meaning.

use std::rc::Rc;

use bigstep_llang::types::Scalar;

use super::twofold::{Side, both};
use crate::model::{Meaning, Number, Step, World};

/// What a statement weighs beyond its text. Most short ones are traces, each of which is four calls.
const LINE_WEIGHT: usize = 16;

/// How tightly an expression's outermost operator binds (5).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Selector,
    ButNot,
    Logical,
    Not,
    Comparison,
    Sum,
    Quotient,
    Product,
    Power,
    Prefix,
    Primary,
}

/// Operators of the two families do not meet without parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    Arithmetic,
    Bitwise,
}

#[derive(Clone)]
pub(super) struct Expr {
    pub(super) text: String,
    pub(super) ty: Scalar,
    pub(super) level: Level,
    /// The outermost operator, if it chains.
    pub(super) chain: &'static str,
    pub(super) family: Option<Family>,
    /// An operator whose operands are all constants follows the compile-time rules instead.
    pub(super) is_constant: bool,
    pub(super) value: Meaning<Number>,
}

impl Expr {
    pub(super) fn new(
        text: String,
        ty: Scalar,
        value: impl Fn(&mut World) -> Step<Number> + 'static,
    ) -> Expr {
        let value = Rc::new(value);
        Expr { text, ty, level: Level::Primary, chain: "", family: None, is_constant: false, value }
    }

    pub(super) fn constant(text: String, number: Number) -> Expr {
        let signed = text.starts_with("- ").then_some(Family::Arithmetic);
        Expr {
            is_constant: true,
            ..Expr::new(text, number.ty, move |_| Ok(number)).at(Level::Prefix, signed)
        }
    }

    pub(super) fn at(self, level: Level, family: Option<Family>) -> Expr {
        Expr { level, family, ..self }
    }

    /// This expression in the twin, and `written` in the program.
    pub(super) fn written_as(self, written: &str, level: Level, family: Option<Family>) -> Expr {
        let is_safe = self.level >= level.max(Level::Prefix) && self.family.is_none();
        let text = both(written, &if is_safe { self.text } else { format!("( {} )", self.text) });
        Expr { text, level, family, chain: "", ..self }
    }

    /// A function of this expression's value.
    pub(super) fn then(
        &self,
        text: String,
        ty: Scalar,
        function: impl Fn(&mut World, Number) -> Step<Number> + 'static,
    ) -> Expr {
        let value = self.value.clone();
        Expr::new(text, ty, move |world| value(world).and_then(|number| function(world, number)))
    }

    /// The text as an operand of an operator, with parentheses only if it needs them.
    pub(super) fn under(&self, level: Level, family: Option<Family>) -> String {
        let mixes = self.family.zip(family).is_some_and(|(own, other)| own != other);
        if self.level <= level || mixes { format!("( {} )", self.text) } else { self.text.clone() }
    }

    /// The same for a left operand, which may continue a chain.
    pub(super) fn before(&self, chain: &str, level: Level, family: Option<Family>) -> String {
        if !chain.is_empty() && self.chain == chain { self.text.clone() } else { self.under(level, family) }
    }
}

pub(super) fn listed(items: &[Expr]) -> String {
    items.iter().map(|item| item.text.as_str()).collect::<Vec<&str>>().join(", ")
}

/// The values of some expressions, from left to right.
pub(super) fn values(items: &[Expr], world: &mut World) -> Step<Vec<Number>> {
    items.iter().map(|item| (item.value)(world)).collect()
}

pub(super) fn headed(head: &str, mut lines: Vec<String>) -> Vec<String> {
    lines.iter_mut().for_each(|line| line.insert_str(0, "    "));
    lines.insert(0, [head, ":"].concat());
    lines
}

#[derive(Clone)]
pub(super) struct Code {
    pub(super) lines: Vec<String>,
    pub(super) run: Meaning,
}

impl Code {
    pub(super) fn new(lines: Vec<String>, run: impl Fn(&mut World) -> Step + 'static) -> Code {
        Code { lines, run: Rc::new(move |world| world.spend(1).and_then(|()| run(world))) }
    }

    pub(super) fn line(text: String, run: impl Fn(&mut World) -> Step + 'static) -> Code {
        Code::new(vec![text], run)
    }

    /// Lines that do nothing at run time.
    pub(super) fn declaration(lines: Vec<String>) -> Code {
        Code::new(lines, |_| Ok(()))
    }

    /// Lines that run at compile time, and that the twin lacks.
    pub(super) fn staged(lines: &[String]) -> Code {
        Code::declaration(Side::Written.alone(lines))
    }

    pub(super) fn all(parts: impl IntoIterator<Item = Code>) -> Code {
        let (mut lines, mut runs) = (Vec::new(), Vec::new());
        for part in parts {
            lines.extend(part.lines);
            runs.push(part.run);
        }
        Code { lines, run: Rc::new(move |world| runs.iter().try_for_each(|run| run(world))) }
    }

    /// These lines as the block of `head`.
    pub(super) fn headed(mut self, head: &str) -> Code {
        self.lines = headed(head, self.lines);
        self
    }

    /// About how much a compiler has to do for it, apart from its inline calls, in bytes of plain text.
    pub(super) fn weight(&self) -> usize {
        let line = |line: &String| match Side::Plain.length(line) {
            0 => 0,
            length => length + LINE_WEIGHT,
        };
        self.lines.iter().map(line).sum()
    }
}
