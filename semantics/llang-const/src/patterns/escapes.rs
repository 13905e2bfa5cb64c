//! All that begins with a backslash or a square bracket.

use regex::Regex;

use super::classes::{Class, Set, property, wider};
use super::parser::{Fault, Parsed, Parser};
use super::tree::{Anchor, Case, Group, Node, Single};

/// Compiling a class from the tables of Unicode takes about this many steps, and so many more for each property.
const UNICODE_STEPS: usize = 1 << 12;

/// An extended grapheme cluster, by the rules that PCRE's manual gives.
const CLUSTER: &str = r"(?x) \A (?: \r\n | [\r\n\p{gcb=Control}]
    | (?: \p{gcb=L}* (?: \p{gcb=V}+ | \p{gcb=LV} \p{gcb=V}* | \p{gcb=LVT} ) \p{gcb=T}* | \p{gcb=L}+ | \p{gcb=T}+
        | \p{gcb=RI}+ | . ) [\p{gcb=Extend}\p{gcb=ZWJ}\p{gcb=SpacingMark}]* )";

/// What may stand in a class.
pub(super) enum Member {
    Code(u32),
    Range(u32, u32),
    Set(Set),
    /// A class in the notation of the `regex` crate.
    Property(String),
}

fn signed(inside: String, is_negated: bool) -> Member {
    Member::Property(format!("[{}[{inside}]]", if is_negated { "^" } else { "" }))
}

impl<'a> Parser<'a> {
    pub(super) fn one(&mut self, member: Member) -> Parsed<Node> {
        self.class(vec![member], false).map(|class| Node::One(Single::Class(class)))
    }

    pub(super) fn anything(&self) -> Node {
        Node::One(Single::Class(Set::default().complement().into()))
    }

    fn class(&mut self, members: Vec<Member>, is_negated: bool) -> Parsed<Class> {
        let (mut set, mut properties) = (Set::default(), Vec::new());
        for member in members {
            let (first, last) = match member {
                Member::Code(code) => (code, code),
                Member::Range(first, last) => (first, last),
                Member::Set(more) => {
                    set.add(more);
                    continue;
                }
                Member::Property(text) => {
                    properties.push(text);
                    continue;
                }
            };
            self.pattern.names_line_end |= [first, last].iter().any(|code| matches!(code, 0x0A | 0x0D));
            let range = Set::range(first, last);
            match self.case() {
                Case::Exact => set.add(range),
                Case::Ascii => set.add(range.caseless()),
                Case::Unicode => {
                    self.spend((last - first).min(char::MAX.into()) as usize / 4)?;
                    set.add(range.folded());
                }
            }
        }
        if properties.is_empty() {
            return Ok(if is_negated { set.complement() } else { set }.into());
        }
        self.spend(UNICODE_STEPS * (1 + properties.len()))?;
        let text = format!("[{}{set}{}]", if is_negated { "^" } else { "" }, properties.concat());
        Regex::new(&text).map(Class::Unicode).map_err(|_| Fault::Invalid("it has an unknown property"))
    }

    /// `[:name:]`, or the escape that means the same.
    fn named(&self, name: &str, is_negated: bool) -> Parsed<Member> {
        if let Some(inside) = wider(name).filter(|_| self.has_wide_classes) {
            return Ok(signed(inside, is_negated));
        }
        let set = Set::named(name).ok_or(Fault::Invalid("it has an unknown class name"))?;
        let set = if self.options.caseless { set.caseless() } else { set };
        Ok(Member::Set(if is_negated { set.complement() } else { set }))
    }

    fn words(&mut self) -> Parsed<Class> {
        self.named("word", false).and_then(|words| self.class(vec![words], false))
    }

    /// What follows a backslash outside a class.
    pub(super) fn escape(&mut self) -> Parsed<Node> {
        Ok(match () {
            () if self.takes("A") || self.takes("G") => Node::Anchor(Anchor::Start),
            () if self.takes("z") => Node::Anchor(Anchor::End),
            () if self.takes("Z") => Node::Anchor(Anchor::LastLineEnd),
            () if self.takes("b") => Node::Anchor(Anchor::Edge(true, self.words()?)),
            () if self.takes("B") => Node::Anchor(Anchor::Edge(false, self.words()?)),
            () if self.takes("K") => Node::Keep,
            () if self.takes("N") => Node::One(Single::NotLineEnd),
            () if self.takes("C") => self.anything(),
            () if self.takes("R") => Node::LineEnd(self.breaks),
            () if self.takes("X") => {
                self.spend(16 * UNICODE_STEPS)?;
                Node::Cluster(Regex::new(CLUSTER).map_err(|_| Fault::Invalid("it is too large"))?)
            }
            () if self.takes("g<") => Node::Call(self.reference(">")?),
            () if self.takes("g'") => Node::Call(self.reference("'")?),
            () if let Some(group) = self.back_reference()? => Node::Again(group, self.case()),
            () => self.escaped().and_then(|member| self.one(member))?,
        })
    }

    /// A number of several digits refers to a group only if so many have come.
    fn back_reference(&mut self) -> Parsed<Option<Group>> {
        let brackets = [("g{", "}"), ("k{", "}"), ("k<", ">"), ("k'", "'")];
        let group = if let Some((_, end)) = brackets.into_iter().find(|it| self.takes(it.0)) {
            self.reference(end)?
        } else {
            let is_marked = self.takes("g") || self.rest.starts_with('k');
            let sign = usize::from(is_marked && self.rest.starts_with('-'));
            let (text, rest) =
                self.rest.split_at(sign + self.rest[sign..].bytes().take_while(u8::is_ascii_digit).count());
            let is_known = text.parse().is_ok_and(|number: usize| number < 10 || number <= self.count);
            if !is_marked && (text.starts_with('0') || !is_known) {
                return Ok(None);
            }
            self.rest = rest;
            self.referred(text)?
        };
        match group {
            Group::Number(0) => Err(Fault::Invalid("it refers to a group that it lacks")),
            _ => Ok(Some(group)),
        }
    }

    /// The escapes that mean the same inside a class and outside.
    fn escaped(&mut self) -> Parsed<Member> {
        if self.rest.starts_with(|c: char| c.is_digit(8)) {
            return Ok(Member::Code(self.code(8, 3)));
        }
        let letter = self.next().ok_or(Fault::Invalid("it ends in a backslash"))?;
        let is_capital = letter.is_ascii_uppercase();
        let set = |set: Set| Ok(Member::Set(if is_capital { set.complement() } else { set }));
        Ok(Member::Code(match letter {
            'd' | 'D' => return self.named("digit", is_capital),
            's' | 'S' => return self.named("space", is_capital),
            'w' | 'W' => return self.named("word", is_capital),
            'h' | 'H' => return set(Set::horizontal_space()),
            'v' | 'V' => return set(Set::vertical_space()),
            'p' | 'P' => return self.property(is_capital),
            'l' | 'L' | 'u' | 'U' | 'N' => {
                return Err(Fault::Invalid("it has an escape that only Perl knows"));
            }
            'a' => 0x07,
            'b' => 0x08,
            'e' => 0x1B,
            'f' => 0x0C,
            'n' => 0x0A,
            'r' => 0x0D,
            't' => 0x09,
            'c' => match self.next().filter(char::is_ascii) {
                Some(c) => u32::from(c.to_ascii_uppercase()) ^ 0x40,
                None => return Err(Fault::Invalid(r"`\c` lacks its character")),
            },
            'x' | 'o' if self.takes("{") => {
                let (base, digits) = (if letter == 'x' { 16 } else { 8 }, self.until("}")?);
                let code = u32::from_str_radix(digits, base).ok().filter(|_| !digits.starts_with('+'));
                code.ok_or(Fault::Invalid("a code is ill-formed"))?
            }
            'o' => return Err(Fault::Invalid("a code is ill-formed")),
            'x' => self.code(16, 2),
            _ if self.options.strict && letter.is_ascii_alphabetic() => {
                return Err(Fault::Invalid("it has an unknown escape"));
            }
            _ => letter.into(),
        }))
    }

    fn code(&mut self, base: u32, most: usize) -> u32 {
        let (digits, rest) =
            self.rest.split_at(self.rest.chars().take(most).take_while(|c| c.is_digit(base)).count());
        self.rest = rest;
        u32::from_str_radix(digits, base).unwrap_or(0)
    }

    /// What follows `\p` or `\P`.
    fn property(&mut self, is_negated: bool) -> Parsed<Member> {
        let name: String =
            if self.takes("{") { self.until("}")?.into() } else { self.next().into_iter().collect() };
        let bare = name.strip_prefix('^').unwrap_or(&name);
        let inside = property(bare).ok_or(Fault::Invalid("it has an unknown property"))?;
        Ok(signed(inside, is_negated != (bare != name)))
    }

    /// What follows a `[`. A `]` that comes first stands for itself.
    pub(super) fn bracketed(&mut self) -> Parsed<Node> {
        for (text, is_start) in [("[:<:]]", true), ("[:>:]]", false)] {
            if self.takes(text) {
                let (edge, word) =
                    (Anchor::Edge(true, self.words()?), Node::One(Single::Class(self.words()?)));
                return Ok(Node::Sequence(vec![
                    Node::Anchor(edge),
                    Node::Assertion(is_start, Box::new(word)),
                ]));
            }
        }
        if self.posix_name().is_some() {
            return Err(Fault::Invalid("a named class is outside a class"));
        }
        let (is_negated, mut members) = (self.takes("^"), Vec::new());
        while members.is_empty() || self.is_quoting || !self.takes("]") {
            let member = self.member()?;
            members.push(match member {
                Member::Code(first)
                    if !self.is_quoting && !self.rest.starts_with("-]") && self.takes("-") =>
                {
                    match self.member()? {
                        Member::Code(last) if first <= last => Member::Range(first, last),
                        _ => return Err(Fault::Invalid("a range does not end in a later character")),
                    }
                }
                _ => member,
            });
        }
        self.class(members, is_negated).map(|class| Node::One(Single::Class(class)))
    }

    /// The name in `[:name:]`, after its first bracket.
    fn posix_name(&mut self) -> Option<&'a str> {
        let inside = self.rest.strip_prefix(':')?;
        let (name, rest) =
            inside.split_at(inside.bytes().take_while(|&c| c.is_ascii_alphabetic() || c == b'^').count());
        self.rest = rest.strip_prefix(":]")?;
        Some(name)
    }

    fn member(&mut self) -> Parsed<Member> {
        self.skip_quotes();
        let member = match self.next().ok_or(Fault::Invalid("a `[` is not closed"))? {
            other if self.is_quoting => Member::Code(other.into()),
            '\\' => self.escaped()?,
            '[' if let Some(name) = self.posix_name() => {
                self.named(name.strip_prefix('^').unwrap_or(name), name.starts_with('^'))?
            }
            other => Member::Code(other.into()),
        };
        self.skip_quotes();
        Ok(member)
    }
}
