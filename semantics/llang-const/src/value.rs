//! The five kinds of `const` value (6.2).

use std::fmt;
use std::rc::Rc;

use bigstep_llang_syntax::syntax::{Const, Special};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

/// A value of type `const`.
#[derive(Clone, Debug)]
pub enum Constant {
    Special(Special),
    Number(f64),
    Rational(Rc<BigRational>),
    String(Rc<str>),
    Map(MapId),
}

/// The identity of a map in its [`Store`](crate::Store).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MapId(pub(crate) usize);

impl Constant {
    pub const NONE: Constant = Constant::Special(Special::None);
    pub const UNDEF: Constant = Constant::Special(Special::Undef);

    /// The value of a piece of parser output that is not a list.
    pub fn atom(parsed: &Const) -> Option<Constant> {
        Some(match parsed {
            Const::Special(special) => Constant::Special(*special),
            Const::Number(number) => Constant::Number(*number),
            Const::Rational(ratio) => Constant::Rational(ratio.clone()),
            Const::String(text) => Constant::String(text.clone()),
            Const::Map(_) => return None,
        })
    }

    /// The inverse of [`Constant::atom`].
    pub(crate) fn parsed(&self) -> Option<Const> {
        Some(match self {
            Constant::Special(special) => Const::Special(*special),
            Constant::Number(number) => Const::Number(*number),
            Constant::Rational(ratio) => Const::Rational(ratio.clone()),
            Constant::String(text) => Const::String(text.clone()),
            Constant::Map(_) => return None,
        })
    }

    pub fn truth(truth: bool) -> Constant {
        Constant::Special(if truth { Special::True } else { Special::False })
    }

    /// A length or an index, as a number.
    pub fn count(count: usize) -> Constant {
        Constant::Number(count as f64)
    }

    /// The exact value of a rational or a finite number.
    pub fn ratio(&self) -> Option<BigRational> {
        self.parsed()?.ratio()
    }

    /// The nearest number to a number or rational.
    pub fn number(&self) -> Option<f64> {
        self.parsed()?.number()
    }

    pub fn integer(&self) -> Option<BigInt> {
        self.parsed()?.integer()
    }

    pub fn small_integer(&self) -> Option<i64> {
        self.integer()?.to_i64()
    }

    pub fn as_truth(&self) -> Option<bool> {
        self.parsed()?.as_truth()
    }

    pub fn text(&self) -> Option<&str> {
        if let Constant::String(text) = self { Some(text) } else { None }
    }

    pub fn map(&self) -> Option<MapId> {
        if let Constant::Map(id) = self { Some(*id) } else { None }
    }

    /// What the function `type` gives (17.1).
    pub fn kind(&self) -> &'static str {
        match self {
            Constant::Special(_) => "special",
            Constant::Number(_) => "number",
            Constant::Rational(_) => "rational",
            Constant::String(_) => "string",
            Constant::Map(_) => "map",
        }
    }
}

impl From<&str> for Constant {
    fn from(text: &str) -> Constant {
        Constant::String(text.into())
    }
}

impl From<f64> for Constant {
    fn from(number: f64) -> Constant {
        Constant::Number(number)
    }
}

impl From<BigInt> for Constant {
    fn from(whole: BigInt) -> Constant {
        Constant::Rational(Rc::new(whole.into()))
    }
}

impl From<bool> for Constant {
    fn from(truth: bool) -> Constant {
        Constant::truth(truth)
    }
}

impl From<MapId> for Constant {
    fn from(id: MapId) -> Constant {
        Constant::Map(id)
    }
}

/// The value as a message names it. A long one is cut short.
impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(text) = self.parsed().map(|it| it.to_string()) else { return f.write_str("a map") };
        match text.char_indices().nth(100) {
            Some((end, _)) => write!(f, "{}...", &text[..end]),
            None => f.write_str(&text),
        }
    }
}
