//! Constant values, among them the maps that the parser yields (6.2, 11).

use std::fmt;
use std::rc::Rc;

use bigstep_kernel::Span;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

/// A value of type `const`. In parser output, a word, mark or separator is a string.
#[derive(Clone, Debug)]
pub enum Const {
    Special(Special),
    Number(f64),
    Rational(Rc<BigRational>),
    String(Rc<str>),
    Map(Rc<Map>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Special {
    True,
    False,
    Undef,
    None,
    LogicalLine,
    IndentedParagraph,
}

/// A list, with the annotations that the parser gives.
#[derive(Clone, Debug)]
pub struct Map {
    pub items: Vec<Item>,
    pub bracket: Bracket,
    /// Whether `.separator` is a comma.
    pub separated: bool,
}

/// A map's `.initiator` and `.terminator`, or for a quoted string its `.type`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Implied,
    Round,
    Square,
    Curly,
    /// A backquote and a quote.
    Phrase,
    /// `{*` and `*}`.
    Code,
    Quoted,
    Line,
    Paragraph,
}

/// An element of a map, with its place in the source. A line's span includes its block.
#[derive(Clone, Debug)]
pub struct Item {
    pub span: Span,
    pub value: Const,
}

impl Bracket {
    /// The initiator and terminator, if they are written around the elements.
    pub fn marks(self) -> Option<(&'static str, &'static str)> {
        match self {
            Bracket::Round => Some(("(", ")")),
            Bracket::Square => Some(("[", "]")),
            Bracket::Curly => Some(("{", "}")),
            Bracket::Phrase => Some(("`", "'")),
            Bracket::Code => Some(("{*", "*}")),
            _ => None,
        }
    }
}

impl Const {
    /// The exact value of a rational or a finite number.
    pub fn ratio(&self) -> Option<BigRational> {
        match self {
            Const::Number(number) => BigRational::from_float(*number),
            Const::Rational(ratio) => Some((**ratio).clone()),
            _ => None,
        }
    }

    /// The nearest number to a number or rational.
    pub fn number(&self) -> Option<f64> {
        match self {
            Const::Number(number) => Some(*number),
            Const::Rational(ratio) => ratio.to_f64(),
            _ => None,
        }
    }

    pub fn integer(&self) -> Option<BigInt> {
        self.ratio().filter(BigRational::is_integer).map(|ratio| ratio.to_integer())
    }

    pub fn small_integer(&self) -> Option<i64> {
        self.integer()?.to_i64()
    }

    pub fn truth(truth: bool) -> Const {
        Const::Special(if truth { Special::True } else { Special::False })
    }

    pub fn as_truth(&self) -> Option<bool> {
        match self {
            Const::Special(Special::True) => Some(true),
            Const::Special(Special::False) => Some(false),
            _ => None,
        }
    }
}

impl Item {
    pub fn word(span: Span, text: &str) -> Item {
        Item { span, value: Const::String(text.into()) }
    }

    pub fn list(span: Span, bracket: Bracket, items: Vec<Item>) -> Item {
        Item { span, value: Const::Map(Rc::new(Map { items, bracket, separated: false })) }
    }

    /// The text of a word, mark or separator.
    pub fn text(&self) -> Option<&str> {
        if let Const::String(text) = &self.value { Some(text) } else { None }
    }

    pub fn is(&self, text: &str) -> bool {
        self.text() == Some(text)
    }

    pub fn map(&self) -> Option<&Map> {
        if let Const::Map(map) = &self.value { Some(map) } else { None }
    }

    pub fn bracket(&self) -> Option<Bracket> {
        self.map().map(|map| map.bracket)
    }

    /// A map's elements. Anything else has none.
    pub fn items(&self) -> &[Item] {
        self.map().map_or(&[], |map| &map.items)
    }

    pub fn is_separated(&self) -> bool {
        self.map().is_some_and(|map| map.separated)
    }

    /// The text of a quoted string.
    pub fn quoted(&self) -> Option<&str> {
        self.items().first().filter(|_| self.bracket() == Some(Bracket::Quoted))?.text()
    }

    /// The operands between a map's commas: itself if it has no comma, and none if it is empty.
    pub fn parts(&self) -> &[Item] {
        if self.is_separated() || self.items().is_empty() { self.items() } else { std::slice::from_ref(self) }
    }

    /// A map's elements as they were written: without implied brackets, and with their commas.
    pub fn flattened(&self) -> Vec<Item> {
        let mut flat = Vec::new();
        self.flatten_into(&mut flat);
        flat
    }

    fn flatten_into(&self, flat: &mut Vec<Item>) {
        for (index, item) in self.items().iter().enumerate() {
            if index > 0 && self.is_separated() {
                flat.push(Item::word(item.span, ","));
            }
            match item.bracket() {
                Some(Bracket::Implied) => item.flatten_into(flat),
                _ => flat.push(item.clone()),
            }
        }
    }
}

/// The span of some items, or `empty` if there are none.
pub fn extent(items: &[Item], empty: Span) -> Span {
    items.first().zip(items.last()).map_or(empty, |(first, last)| first.span.to(last.span))
}

/// The notation of section 11.
impl fmt::Display for Const {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Const::Special(special) => f.write_str(special.name()),
            Const::Number(number) => f.write_str(&crate::print::number(*number)),
            Const::Rational(ratio) => write!(f, "D#\"{ratio}\""),
            Const::String(text) => f.write_str(&crate::print::quote(text)),
            Const::Map(map) => {
                let mut entries: Vec<String> = map.items.iter().map(|item| item.value.to_string()).collect();
                entries.extend(map.separated.then(|| r#"".separator" => ",""#.to_owned()));
                let ends =
                    |start: &str, end: &str| format!(r#"".initiator" => {start}, ".terminator" => {end}"#);
                entries.extend(match map.bracket {
                    Bracket::Quoted => Some(r#"".type" => "<Q>""#.to_owned()),
                    Bracket::Line => Some(ends(Special::LogicalLine.name(), "\"<LF>\"")),
                    Bracket::Paragraph => Some(ends("\":\"", Special::IndentedParagraph.name())),
                    other => {
                        other.marks().map(|(start, end)| ends(&format!("{start:?}"), &format!("\"{end}\"")))
                    }
                });
                write!(f, "{{ {} }}", entries.join(", "))
            }
        }
    }
}

impl Special {
    pub const ALL: [Special; 6] = {
        use Special::*;
        [True, False, Undef, None, LogicalLine, IndentedParagraph]
    };

    pub fn name(self) -> &'static str {
        match self {
            Special::True => "TRUE",
            Special::False => "FALSE",
            Special::Undef => "UNDEF",
            Special::None => "NONE",
            Special::LogicalLine => "*LOGICAL-LINE*",
            Special::IndentedParagraph => "*INDENTED-PARAGRAPH*",
        }
    }
}
