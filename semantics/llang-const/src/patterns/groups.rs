//! All that begins with a parenthesis: groups, assertions, conditions, calls, options and verbs.

use std::rc::Rc;

use super::parser::{Fault, MOST_NESTING, Open, Parsed, Parser};
use super::tree::{Condition, Group, Node, Verb};

const ASSERTIONS: [&str; 4] = ["=", "!", "<=", "<!"];

fn name(text: &str) -> Parsed<Rc<str>> {
    let is_name = (1..=32).contains(&text.len())
        && !text.starts_with(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    is_name.then(|| text.into()).ok_or(Fault::Invalid("a group's name is ill-formed"))
}

impl Parser<'_> {
    /// What follows a `(`.
    pub(super) fn group(&mut self) -> Parsed<Option<Node>> {
        if self
            .rest
            .strip_prefix('*')
            .is_some_and(|it| it.starts_with(|c: char| c.is_ascii_uppercase() || c == ':'))
        {
            return self.verb().map(|verb| Some(Node::Verb(verb)));
        }
        let is_numbered =
            |rest: &str| rest.trim_start_matches(['+', '-']).starts_with(|c: char| c.is_ascii_digit());
        Ok(Some(match () {
            () if !self.takes("?") => self.capture(None)?,
            () if let Some(assertion) = self.assertion()? => assertion,
            () if self.takes(">") => Node::Atomic(Box::new(self.enclosed(None, false)?)),
            () if self.takes("|") => self.enclosed(None, true)?,
            () if self.takes("(") => self.conditional()?,
            () if self.takes("R)") => Node::Call(Group::Number(0)),
            () if self.takes("P=") => Node::Again(self.reference(")")?, self.case()),
            () if self.takes("&") || self.takes("P>") || is_numbered(self.rest) => {
                Node::Call(self.reference(")")?)
            }
            () if self.takes("P<") || self.takes("<") => {
                self.until(">").and_then(|it| self.capture(Some(it)))?
            }
            () if self.takes("'") => self.until("'").and_then(|it| self.capture(Some(it)))?,
            // A callout has nothing to call.
            () if self.takes("C") => return self.until(")").map(|_| None),
            () => return self.settings(),
        }))
    }

    /// The group whose name or number comes before `end`.
    pub(super) fn reference(&mut self, end: &str) -> Parsed<Group> {
        self.until(end).and_then(|text| self.referred(text))
    }

    /// A number with a sign counts from here.
    pub(super) fn referred(&mut self, text: &str) -> Parsed<Group> {
        let number = match (text.parse::<i32>().map(|it| it as isize), text.as_bytes().first()) {
            (Err(_), _) => None,
            (Ok(0), Some(b'+' | b'-')) => Some(usize::MAX),
            (Ok(ahead), Some(b'+')) => self.count.checked_add_signed(ahead),
            (Ok(back), Some(b'-')) => (self.count + 1).checked_add_signed(back).filter(|&it| it > 0),
            (Ok(number), _) => Some(number as usize),
        };
        let group = number.map_or_else(|| name(text).map(Group::Name), |it| Ok(Group::Number(it)))?;
        self.needed.push(group.clone());
        Ok(group)
    }

    /// The alternatives up to a `)`, and the serial number of the parentheses.
    fn inside(&mut self, number: Option<usize>, renumbers: bool) -> Parsed<(usize, Vec<Node>)> {
        if self.open.len() > MOST_NESTING {
            return Err(Fault::Invalid("its parentheses are nested too deeply"));
        }
        let (serial, options) = (self.rest.len(), self.options);
        self.open.push(Open { serial, number });
        let all = self.alternatives(renumbers)?;
        self.open.pop();
        self.options = options;
        self.takes(")").then_some((serial, all)).ok_or(Fault::Invalid("a `(` is not closed"))
    }

    fn enclosed(&mut self, number: Option<usize>, renumbers: bool) -> Parsed<Node> {
        self.inside(number, renumbers).map(|(serial, all)| Node::Alternatives(serial, all))
    }

    fn capture(&mut self, label: Option<&str>) -> Parsed<Node> {
        self.count += 1;
        let (number, is_new) = (self.count, self.count == self.pattern.groups.len());
        self.pattern.groups.extend(is_new.then(|| Rc::new(Node::Sequence(Vec::new()))));
        if let Some(label) = label {
            let numbers = self.pattern.names.entry(name(label)?).or_default();
            if !self.options.shares_names && numbers.iter().any(|&it| it != number) {
                return Err(Fault::Invalid("two groups have one name"));
            }
            numbers.push(number);
        }
        let node = Rc::new(self.enclosed(Some(number), false)?);
        // A call goes to the first of the groups that share a number.
        if is_new {
            self.pattern.groups[number] = node.clone();
        }
        Ok(Node::Capture(number, node))
    }

    /// A lookahead or lookbehind, if one follows the `(?`.
    fn assertion(&mut self) -> Parsed<Option<Node>> {
        let Some(kind) = ASSERTIONS.into_iter().find(|kind| self.takes(kind)) else { return Ok(None) };
        let (serial, mut all) = self.inside(None, false)?;
        if kind.starts_with('<') {
            let behind = |node: Node| {
                let node = Rc::new(node);
                self.behind.push(node.clone());
                Node::Behind(self.behind.len() - 1, node)
            };
            all = all.into_iter().map(behind).collect();
        }
        Ok(Some(Node::Assertion(kind.ends_with('='), Box::new(Node::Alternatives(serial, all)))))
    }

    /// What follows `(?(`.
    fn conditional(&mut self) -> Parsed<Node> {
        let (condition, most) = match self.takes("DEFINE)") {
            true => (Condition::Matches(Box::new(Node::Verb(Verb::Fail))), 1),
            false => (self.condition()?, 2),
        };
        let (_, all) = self.inside(None, false)?;
        if all.len() > most {
            return Err(Fault::Invalid("a conditional group has too many alternatives"));
        }
        let mut all = all.into_iter();
        let both = [(); 2].map(|()| all.next().unwrap_or(Node::Sequence(Vec::new())));
        Ok(Node::Conditional(condition, Box::new(both)))
    }

    fn condition(&mut self) -> Parsed<Condition> {
        let is_numbered =
            self.rest.strip_prefix('R').is_some_and(|it| it.starts_with(|c: char| c.is_ascii_digit()));
        Ok(match () {
            () if self.takes("?") => {
                let assertion = self.assertion()?.ok_or(Fault::Invalid("a condition is ill-formed"))?;
                Condition::Matches(Box::new(assertion))
            }
            () if self.takes("R)") => Condition::Called(None),
            () if self.takes("R&") || is_numbered && self.takes("R") => {
                Condition::Called(Some(self.reference(")")?))
            }
            () if self.takes("<") => Condition::Captured(self.reference(">)")?),
            () if self.takes("'") => Condition::Captured(self.reference("')")?),
            () => Condition::Captured(self.reference(")")?),
        })
    }

    /// The letters of `(?i-s)` or `(?i-s:`.
    fn settings(&mut self) -> Parsed<Option<Node>> {
        let (outer, mut on) = (self.options, true);
        loop {
            match self.next() {
                Some('i') => self.options.caseless = on,
                Some('m') => self.options.multiline = on,
                Some('s') => self.options.dot_all = on,
                Some('x') => self.options.extended = on,
                Some('U') => self.options.ungreedy = on,
                Some('J') => self.options.shares_names = on,
                Some('X') => self.options.strict = on,
                Some('-') => on = false,
                Some(')') => return Ok(None),
                Some(':') => {
                    let node = self.enclosed(None, false)?;
                    self.options = outer;
                    return Ok(Some(node));
                }
                _ => return Err(Fault::Invalid("it has an unknown option")),
            }
        }
    }

    fn verb(&mut self) -> Parsed<Verb> {
        self.spend(self.open.len())?;
        let text = &self.until(")")?[1..];
        let (word, mark) = text.split_once(':').unwrap_or((text, ""));
        let mark = (!mark.is_empty()).then(|| Rc::from(mark));
        Ok(match (word, mark) {
            ("F" | "FAIL", None) => Verb::Fail,
            ("ACCEPT", None) => Verb::Accept(self.open.iter().filter_map(|it| it.number).collect()),
            ("COMMIT", None) => Verb::Commit,
            ("PRUNE", _) => Verb::Prune,
            ("SKIP", mark) => Verb::Skip(mark),
            ("THEN", _) => Verb::Then(self.open.iter().map(|it| it.serial).collect()),
            ("" | "MARK", Some(mark)) => Verb::Mark(mark),
            _ => return Err(Fault::Invalid("it has an unknown verb")),
        })
    }
}
