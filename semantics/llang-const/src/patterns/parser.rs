//! The notation of PCRE: options, alternatives, sequences and quantifiers.

use std::rc::Rc;

use bigstep_kernel::{Eval, Stop};

use super::escapes::Member;
use super::tree::{ANY_LINE_END, Anchor, CR_OR_LF, Case, Group, LineEnds, Node, Pattern, Repeat, Single};

/// PCRE's own limits.
const MOST_REPEATS: usize = 65_535;
pub(super) const MOST_NESTING: usize = 250;
/// A lookbehind may have this many parts, with those of the groups that it calls.
const MOST_BEHIND: usize = 10_000;

pub(super) enum Fault {
    /// PCRE refuses it, for this reason.
    Invalid(&'static str),
    Stop(Stop),
}

pub(super) type Parsed<T> = Result<T, Fault>;

/// The options that last to the end of a group.
#[derive(Clone, Copy, Default)]
pub(super) struct Options {
    pub(super) caseless: bool,
    pub(super) multiline: bool,
    pub(super) dot_all: bool,
    pub(super) extended: bool,
    pub(super) ungreedy: bool,
    pub(super) shares_names: bool,
    /// Whether an escaped letter without a meaning is an error.
    pub(super) strict: bool,
}

/// Parentheses that have not been closed.
pub(super) struct Open {
    pub(super) serial: usize,
    pub(super) number: Option<usize>,
}

pub(super) struct Parser<'a> {
    pub(super) rest: &'a str,
    spend: &'a mut dyn FnMut(usize) -> Eval<()>,
    pub(super) pattern: Pattern,
    pub(super) options: Options,
    /// `(*UTF)`.
    folds_unicode: bool,
    /// `(*UCP)`.
    pub(super) has_wide_classes: bool,
    /// What `\R` matches.
    pub(super) breaks: LineEnds,
    /// Whether this is between `\Q` and `\E`.
    pub(super) is_quoting: bool,
    pub(super) open: Vec<Open>,
    /// The number of the latest group.
    pub(super) count: usize,
    /// The groups that are referred to, which may come later.
    pub(super) needed: Vec<Group>,
    /// The alternatives of every lookbehind.
    pub(super) behind: Vec<Rc<Node>>,
}

pub(super) fn parse(text: &str, spend: &mut dyn FnMut(usize) -> Eval<()>) -> Parsed<Pattern> {
    let pattern = Pattern {
        groups: vec![Rc::new(Node::Sequence(Vec::new()))],
        names: Default::default(),
        widths: Vec::new(),
        line_ends: CR_OR_LF,
        names_line_end: false,
    };
    let mut parser = Parser {
        rest: text,
        spend,
        pattern,
        options: Options::default(),
        folds_unicode: false,
        has_wide_classes: false,
        breaks: CR_OR_LF,
        is_quoting: false,
        open: vec![Open { serial: usize::MAX, number: None }],
        count: 0,
        needed: Vec::new(),
        behind: Vec::new(),
    };
    while parser.starting_option() {}
    parser.pattern.groups[0] = Rc::new(Node::Alternatives(usize::MAX, parser.alternatives(false)?));
    parser.finish()
}

impl<'a> Parser<'a> {
    pub(super) fn spend(&mut self, units: usize) -> Parsed<()> {
        (self.spend)(units).map_err(Fault::Stop)
    }

    pub(super) fn next(&mut self) -> Option<char> {
        let next = self.rest.chars().next()?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    pub(super) fn takes(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    /// The text before `end`, which is taken too.
    pub(super) fn until(&mut self, end: &str) -> Parsed<&'a str> {
        let (text, rest) = self.rest.split_once(end).ok_or(Fault::Invalid("a bracket is not closed"))?;
        self.rest = rest;
        Ok(text)
    }

    pub(super) fn case(&self) -> Case {
        match (self.options.caseless, self.folds_unicode) {
            (false, _) => Case::Exact,
            (true, false) => Case::Ascii,
            (true, true) => Case::Unicode,
        }
    }

    /// Takes one of the options that can only begin a pattern, if one does.
    fn starting_option(&mut self) -> bool {
        let Some((name, rest)) = self.rest.strip_prefix("(*").and_then(|it| it.split_once(')')) else {
            return false;
        };
        let limit = name.strip_prefix("LIMIT_MATCH=").or(name.strip_prefix("LIMIT_RECURSION="));
        match name {
            "CR" => self.pattern.line_ends = &["\r"],
            "LF" => self.pattern.line_ends = &["\n"],
            "CRLF" => self.pattern.line_ends = &["\r\n"],
            "ANYCRLF" => self.pattern.line_ends = CR_OR_LF,
            "ANY" => self.pattern.line_ends = ANY_LINE_END,
            "BSR_ANYCRLF" => self.breaks = CR_OR_LF,
            "BSR_UNICODE" => self.breaks = ANY_LINE_END,
            "UTF" | "UTF32" => self.folds_unicode = true,
            "UCP" => self.has_wide_classes = true,
            // These change only how hard PCRE works.
            "NO_START_OPT" | "NO_AUTO_POSSESS" => {}
            _ if limit.is_some_and(|it| it.parse::<u32>().is_ok()) => {}
            _ => return false,
        }
        self.rest = rest;
        true
    }

    fn finish(mut self) -> Parsed<Pattern> {
        if !self.rest.is_empty() {
            return Err(Fault::Invalid("a `)` closes nothing"));
        }
        if self.needed.iter().any(|group| self.pattern.numbers(group).is_empty()) {
            return Err(Fault::Invalid("it refers to a group that it lacks"));
        }
        for node in std::mem::take(&mut self.behind) {
            let mut visits = MOST_BEHIND;
            let width = self.pattern.width(&node, &mut visits);
            self.spend(MOST_BEHIND - visits)?;
            self.pattern.widths.push(width.ok_or(Fault::Invalid("a lookbehind has no fixed length"))?);
        }
        Ok(self.pattern)
    }

    /// Up to a `)` or the end. If `renumbers`, the groups of each alternative have the same numbers.
    pub(super) fn alternatives(&mut self, renumbers: bool) -> Parsed<Vec<Node>> {
        let (first, mut all) = (self.count, vec![self.sequence()?]);
        while self.takes("|") {
            let most = self.count;
            self.count = if renumbers { first } else { most };
            all.push(self.sequence()?);
            self.count = self.count.max(most);
        }
        Ok(all)
    }

    fn sequence(&mut self) -> Parsed<Node> {
        let mut nodes = Vec::new();
        loop {
            self.skip_ignored()?;
            if self.rest.is_empty() || !self.is_quoting && self.rest.starts_with(['|', ')']) {
                return Ok(Node::Sequence(nodes));
            }
            match self.atom()? {
                Some(node @ (Node::Anchor(_) | Node::Keep | Node::Verb(_))) => nodes.push(node),
                Some(node) => nodes.push(self.quantified(node)?),
                None => {}
            }
        }
    }

    /// Takes any `\Q` and `\E`.
    pub(super) fn skip_quotes(&mut self) {
        loop {
            match () {
                () if self.takes(r"\E") => self.is_quoting = false,
                () if !self.is_quoting && self.takes(r"\Q") => self.is_quoting = true,
                () => return,
            }
        }
    }

    /// Takes those, and comments, and in extended mode spaces.
    fn skip_ignored(&mut self) -> Parsed<()> {
        loop {
            self.skip_quotes();
            if self.is_quoting {
                return Ok(());
            } else if self.takes("(?#") {
                self.until(")")?;
            } else if self.options.extended && self.takes("#") {
                while !self.pattern.line_ends.iter().any(|end| self.takes(end)) && self.next().is_some() {}
            } else if self.options.extended && self.rest.starts_with(|c| matches!(c, ' ' | '\t'..='\r')) {
                self.next();
            } else {
                return Ok(());
            }
        }
    }

    /// `None` for what only sets options.
    fn atom(&mut self) -> Parsed<Option<Node>> {
        if self.counts()?.is_some() {
            return Err(Fault::Invalid("a quantifier follows nothing that can be repeated"));
        }
        let (Some(first), options) = (self.next(), self.options) else { return Ok(None) };
        Ok(Some(match first {
            _ if self.is_quoting => self.one(Member::Code(first.into()))?,
            '.' if options.dot_all => self.anything(),
            '.' => Node::One(Single::NotLineEnd),
            '^' => Node::Anchor(if options.multiline { Anchor::LineStart } else { Anchor::Start }),
            '$' => Node::Anchor(if options.multiline { Anchor::LineEnd } else { Anchor::Dollar }),
            '(' => return self.group(),
            '[' => self.bracketed()?,
            '\\' => self.escape()?,
            _ => self.one(Member::Code(first.into()))?,
        }))
    }

    /// Takes a quantifier, if one comes next. A `{` that begins none stands for itself.
    fn counts(&mut self) -> Parsed<Option<(usize, Option<usize>)>> {
        if self.is_quoting {
            return Ok(None);
        }
        let marks = [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))];
        if let Some((_, counts)) = marks.into_iter().find(|it| self.takes(it.0)) {
            return Ok(Some(counts));
        }
        let Some(rest) = self.rest.strip_prefix('{') else { return Ok(None) };
        let (inside, rest) =
            rest.split_at(rest.bytes().take_while(|c| matches!(c, b'0'..=b'9' | b',')).count());
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        let Some(rest) = rest.strip_prefix('}').filter(|_| !least.is_empty() && !most.contains(',')) else {
            return Ok(None);
        };
        self.rest = rest;
        let count = |digits: &str| digits.parse().ok().filter(|&count: &usize| count <= MOST_REPEATS);
        match (count(least), count(most)) {
            (Some(least), None) if most.is_empty() => Ok(Some((least, None))),
            (Some(least), Some(most)) if least <= most => Ok(Some((least, Some(most)))),
            _ => Err(Fault::Invalid("its counts are out of order or too large")),
        }
    }

    fn quantified(&mut self, node: Node) -> Parsed<Node> {
        self.skip_ignored()?;
        let Some((least, most)) = self.counts()? else { return Ok(node) };
        if self.takes("+") {
            let repeat = Repeat { node, least, most, is_lazy: false };
            return Ok(Node::Atomic(Box::new(Node::Repeat(Box::new(repeat)))));
        }
        let is_lazy = self.takes("?") != self.options.ungreedy;
        Ok(Node::Repeat(Box::new(Repeat { node, least, most, is_lazy })))
    }
}
