//! From the notation of PCRE to that of the `regex` crate.
//!
//! The two share much of their spelling but not all of its meaning, so nothing is passed through unread.

use super::classes::Set;

const MAX_REPEAT: u32 = 65_535;

pub(super) enum Fault {
    /// PCRE refuses it, for this reason.
    Invalid(&'static str),
    /// It has this construct, which the `regex` crate cannot express.
    Beyond(&'static str),
}

#[derive(Default)]
pub(super) struct Translation {
    pub(super) pattern: String,
    pub(super) has_line_start: bool,
}

#[derive(Clone, Copy, Default)]
struct Options {
    caseless: bool,
    multiline: bool,
    dot_all: bool,
    extended: bool,
    ungreedy: bool,
}

/// What may stand in a class.
enum Member {
    Code(u32),
    Set(Set),
}

#[derive(Default)]
struct Translator<'a> {
    rest: &'a str,
    out: Translation,
    options: Options,
    /// The options outside each open group.
    outer: Vec<Options>,
    names: std::collections::BTreeSet<&'a str>,
    can_repeat: bool,
}

pub(super) fn translate(pattern: &str) -> Result<Translation, Fault> {
    let mut translator = Translator { rest: pattern, ..Translator::default() };
    while let Some(next) = translator.next() {
        translator.piece(next)?;
    }
    if translator.outer.is_empty() { Ok(translator.out) } else { Err(Fault::Invalid("a `(` is not closed")) }
}

impl<'a> Translator<'a> {
    fn next(&mut self) -> Option<char> {
        let next = self.rest.chars().next()?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    fn takes(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    /// The text before `end`, if that comes. Both are taken.
    fn until(&mut self, end: &str) -> Option<&'a str> {
        let (text, rest) = self.rest.split_once(end)?;
        self.rest = rest;
        Some(text)
    }

    /// The text after `\Q`.
    fn quoted(&mut self) -> &'a str {
        self.until("\\E").unwrap_or_else(|| std::mem::take(&mut self.rest))
    }

    fn emit(&mut self, text: &str, can_repeat: bool) {
        self.out.pattern.push_str(text);
        self.can_repeat = can_repeat;
    }

    fn set(&self, member: Member) -> Set {
        match member {
            Member::Code(code) => self.range(code, code),
            Member::Set(set) => set,
        }
    }

    fn range(&self, first: u32, last: u32) -> Set {
        if self.options.caseless { Set::range(first, last).caseless() } else { Set::range(first, last) }
    }

    fn one(&mut self, member: Member) {
        self.emit(&self.set(member).to_string(), true);
    }

    fn piece(&mut self, first: char) -> Result<(), Fault> {
        match first {
            ' ' | '\t'..='\r' if self.options.extended => {}
            '#' if self.options.extended => {
                self.rest = self.rest.trim_start_matches(|c| c != '\n' && c != '\r')
            }
            '.' => self.emit(if self.options.dot_all { "(?s:.)" } else { r"[^\r\n]" }, true),
            '^' if self.options.multiline => {
                self.out.has_line_start = true;
                self.emit("(?mR:^)", false);
            }
            '^' => self.emit(r"\A", false),
            '$' => self.emit(if self.options.multiline { "(?mR:$)" } else { r"\z" }, false),
            '|' => self.emit("|", false),
            '(' => self.group()?,
            ')' => {
                self.options = self.outer.pop().ok_or(Fault::Invalid("a `)` closes nothing"))?;
                self.emit(")", true);
            }
            '[' => {
                let class = self.class()?;
                self.one(Member::Set(class));
            }
            '*' | '+' | '?' => self.repeat(&first.to_string())?,
            '{' if let Some(counts) = self.counts()? => self.repeat(&counts)?,
            '\\' => self.escape()?,
            _ => self.one(Member::Code(first.into())),
        }
        Ok(())
    }

    /// The counts after a `{`. If there are none, the bracket stands for itself.
    fn counts(&mut self) -> Result<Option<String>, Fault> {
        let (inside, rest) =
            self.rest.split_at(self.rest.bytes().take_while(|c| matches!(c, b'0'..=b'9' | b',')).count());
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        let Some(rest) = rest.strip_prefix('}').filter(|_| !least.is_empty() && !most.contains(',')) else {
            return Ok(None);
        };
        self.rest = rest;
        let count = |digits: &str| digits.parse().ok().filter(|&count: &u32| count <= MAX_REPEAT);
        match (count(least), if most.is_empty() { Some(MAX_REPEAT) } else { count(most) }) {
            (Some(least), Some(most)) if least <= most => Ok(Some(format!("{{{inside}}}"))),
            _ => Err(Fault::Invalid("its counts are out of order or too large")),
        }
    }

    fn repeat(&mut self, quantifier: &str) -> Result<(), Fault> {
        if !self.can_repeat {
            return Err(Fault::Invalid("a quantifier follows nothing that can be repeated"));
        }
        if self.rest.starts_with(['+', '{']) {
            return Err(Fault::Beyond("a possessive or repeated quantifier"));
        }
        let lazy = self.takes("?") != self.options.ungreedy;
        self.emit(&[quantifier, if lazy { "?" } else { "" }].concat(), false);
        Ok(())
    }

    fn open(&mut self, text: &str) {
        self.outer.push(self.options);
        self.emit(text, false);
    }

    fn group(&mut self) -> Result<(), Fault> {
        let starts = |this: &Self, starts: &[&str]| starts.iter().any(|start| this.rest.starts_with(start));
        if self.rest.strip_prefix('*').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_uppercase()))
        {
            return Err(Fault::Beyond("a `(*` verb"));
        }
        if !self.takes("?") {
            self.open("(");
        } else if self.takes("#") {
            self.until(")").ok_or(Fault::Invalid("a comment is not closed"))?;
        } else if starts(self, &["=", "!", "<=", "<!"]) {
            return Err(Fault::Beyond("a lookahead or lookbehind"));
        } else if starts(self, &[">", "|", "(", "R", "&", "P=", "P>", "C", "+", "J", "X"])
            || self.rest.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit())
        {
            return Err(Fault::Beyond("an atomic, conditional or recursive group, or its like,"));
        } else if let Some((_, end)) =
            [("P<", ">"), ("<", ">"), ("'", "'")].iter().find(|it| self.takes(it.0))
        {
            let name = self.until(end).filter(|name| is_name(name) && self.names.insert(name));
            name.ok_or(Fault::Invalid("a group's name is ill-formed or used twice"))?;
            self.open("(");
        } else {
            return self.settings();
        }
        Ok(())
    }

    /// The letters of `(?i-s)` or `(?i-s:`.
    fn settings(&mut self) -> Result<(), Fault> {
        let (mut options, mut on) = (self.options, true);
        loop {
            match self.next() {
                Some('i') => options.caseless = on,
                Some('m') => options.multiline = on,
                Some('s') => options.dot_all = on,
                Some('x') => options.extended = on,
                Some('U') => options.ungreedy = on,
                Some('-') => on = false,
                Some(':') => break self.open("(?:"),
                Some(')') => break self.can_repeat = false,
                _ => return Err(Fault::Invalid("it has an unknown option")),
            }
        }
        self.options = options;
        Ok(())
    }

    fn escape(&mut self) -> Result<(), Fault> {
        let plain = [
            ("A", r"\A", false),
            ("G", r"\A", false),
            ("z", r"\z", false),
            ("b", r"(?-u:\b)", false),
            ("B", r"(?-u:\B)", false),
            ("N", r"[^\r\n]", true),
            ("C", "(?s:.)", true),
            // PCRE never gives up the line feed of a pair.
            ("R", r"(?:\r\n|\n|\r(?mR:^))", true),
        ];
        if let Some((_, text, can_repeat)) = plain.into_iter().find(|it| self.takes(it.0)) {
            self.emit(text, can_repeat);
        } else if self.takes("Q") {
            self.quoted().chars().for_each(|c| self.one(Member::Code(c.into())));
        } else if self.rest.starts_with(|c| matches!(c, '1'..='9' | 'g' | 'k')) {
            return Err(Fault::Beyond("a back reference"));
        } else if self.rest.starts_with(['K', 'Z', 'X']) {
            return Err(Fault::Beyond(r"`\K`, `\X` or `\Z`"));
        } else if !self.takes("E") {
            let member = self.escaped()?;
            self.one(member);
        }
        Ok(())
    }

    /// The escapes that mean the same inside a class and outside.
    fn escaped(&mut self) -> Result<Member, Fault> {
        if self.rest.starts_with(|c: char| c.is_digit(8)) {
            return Ok(Member::Code(self.code(8, 3)));
        }
        let letter = self.next().ok_or(Fault::Invalid("it ends in a backslash"))?;
        Ok(Member::Code(match letter {
            _ if let Some(set) = Set::escaped(letter) => return Ok(Member::Set(set)),
            'p' | 'P' => return Err(Fault::Beyond("a Unicode property")),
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
                let base = if letter == 'x' { 16 } else { 8 };
                let digits = self.until("}").filter(|it| !it.starts_with('+'));
                digits
                    .and_then(|it| u32::from_str_radix(it, base).ok())
                    .ok_or(Fault::Invalid("a code is ill-formed"))?
            }
            'o' => return Err(Fault::Invalid("a code is ill-formed")),
            'x' => self.code(16, 2),
            _ => letter.into(),
        }))
    }

    fn code(&mut self, base: u32, most: usize) -> u32 {
        let (digits, rest) =
            self.rest.split_at(self.rest.chars().take(most).take_while(|c| c.is_digit(base)).count());
        self.rest = rest;
        u32::from_str_radix(digits, base).unwrap_or(0)
    }

    /// What follows a `[`. A `]` that comes first stands for itself.
    fn class(&mut self) -> Result<Set, Fault> {
        if self.posix_name().is_some() {
            return Err(Fault::Invalid("a named class is outside a class"));
        }
        let (negated, mut set) = (self.takes("^"), Set::default());
        loop {
            let member = self.member()?;
            match member {
                Member::Code(first) if !self.rest.starts_with("-]") && self.takes("-") => {
                    match self.member()? {
                        Member::Code(last) if first <= last => set.add(self.range(first, last)),
                        _ => return Err(Fault::Invalid("a range does not end in a later character")),
                    }
                }
                _ => set.add(self.set(member)),
            }
            if self.takes("]") {
                return Ok(if negated { set.complement() } else { set });
            }
        }
    }

    /// The name in `[:name:]`, after its first bracket.
    fn posix_name(&mut self) -> Option<&'a str> {
        let inside = self.rest.strip_prefix(':')?;
        let (name, rest) =
            inside.split_at(inside.bytes().take_while(|&c| c.is_ascii_alphabetic() || c == b'^').count());
        self.rest = rest.strip_prefix(":]")?;
        Some(name)
    }

    fn member(&mut self) -> Result<Member, Fault> {
        match self.next().ok_or(Fault::Invalid("a `[` is not closed"))? {
            '\\' if self.rest.starts_with(['Q', 'E']) => Err(Fault::Beyond(r"`\Q` inside a class")),
            '\\' => self.escaped(),
            '[' if let Some(name) = self.posix_name() => {
                let bare = name.strip_prefix('^').unwrap_or(name);
                let set = Set::named(bare).ok_or(Fault::Invalid("it has an unknown class name"))?;
                let set = if self.options.caseless { set.caseless() } else { set };
                Ok(Member::Set(if bare == name { set } else { set.complement() }))
            }
            other => Ok(Member::Code(other.into())),
        }
    }
}

fn is_name(name: &str) -> bool {
    (1..=32).contains(&name.len())
        && !name.starts_with(|c: char| c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}
