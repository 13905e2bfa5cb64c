//! Blind changes to a program's text. They leave the space of programs that are defined by construction, and
//! the checker decides which are worth running.

use std::cmp::Reverse;
use std::ops::Range;

use bigstep_gen::{Dice, Edit, EditKind};
use regex::{Captures, Regex};

use super::data::Data;
use crate::{Error, Subject};

/// Strings, characters, names and numerals, as all the languages write them.
const COMMON: &str = r#""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|@*[^\W\d]\w*|\d[\w.]*"#;
const NUMBER: &str = "number";

pub(super) struct Mutator<'a> {
    data: &'a Data,
    token: Regex,
    hole: Regex,
}

type Splice = (Range<usize>, String);

/// One program and the dice that change it.
struct Mutation<'a> {
    mutator: &'a Mutator<'a>,
    subject: &'a Subject,
    text: &'a str,
    tokens: Vec<Range<usize>>,
    dice: &'a mut Dice,
}

impl<'a> Mutator<'a> {
    pub(super) fn new(data: &'a Data) -> Result<Mutator<'a>, Error> {
        let mut marks: Vec<&String> = data.classes.values().flatten().collect();
        marks.retain(|mark| !mark.starts_with(char::is_alphanumeric));
        marks.sort_by_key(|mark| Reverse(mark.len()));
        let marks: String = marks.iter().map(|mark| format!("|{}", regex::escape(mark))).collect();
        Ok(Mutator {
            data,
            token: Regex::new(&format!("{COMMON}{marks}"))?,
            hole: Regex::new(r"\$([a-z]+)")?,
        })
    }

    /// The program's text with one change, if the one that the dice chose can be made.
    pub(super) fn mutate(&self, subject: &Subject, dice: &mut Dice) -> Option<String> {
        let text = subject.source.text();
        let tokens = self.token.find_iter(text).map(|token| token.range()).collect();
        let mut mutation = Mutation { mutator: self, subject, text, tokens, dice };
        let mut splices = match mutation.dice.weighted(&[4, 2, 4, 1, 3, 2, 2])? {
            0 => vec![mutation.swap_token()?],
            1 => vec![mutation.swap_name()?],
            2 => vec![mutation.wrap_token()?],
            3 => vec![mutation.wrap_expression()?],
            4 => vec![mutation.insert_line()?],
            5 => mutation.move_line()?,
            _ => mutation.reducing_edit()?,
        };
        splices.sort_by_key(|(range, _)| Reverse((range.start, range.end)));
        let mut text = text.to_owned();
        for (range, replacement) in splices {
            text.get(range.clone())?;
            text.replace_range(range, &replacement);
        }
        Some(text)
    }

    fn classes_of(&self, token: &str) -> impl Iterator<Item = &Vec<String>> + Clone {
        let classes = self.data.classes.iter().filter(move |(name, members)| {
            *name == NUMBER && is_numeral(token) || members.iter().any(|member| member == token)
        });
        classes.map(|(_, members)| members)
    }

    fn is_name(&self, token: &str) -> bool {
        token.trim_start_matches('@').starts_with(|first: char| first.is_alphabetic() || first == '_')
            && !self.data.keywords.iter().any(|keyword| keyword == token)
            && self.classes_of(token).next().is_none()
    }
}

fn is_numeral(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_digit())
}

impl Mutation<'_> {
    fn token(&mut self, wanted: impl Fn(&Mutator<'_>, &str) -> bool) -> Option<Range<usize>> {
        let suitable = self.tokens.iter().filter(|token| wanted(self.mutator, &self.text[(*token).clone()]));
        self.dice.pick(&suitable.collect::<Vec<&Range<usize>>>()).map(|token| (*token).clone())
    }

    fn name(&mut self) -> Option<Range<usize>> {
        self.token(|mutator, token| mutator.is_name(token))
    }

    fn swap_token(&mut self) -> Option<Splice> {
        let token = self.token(|mutator, token| mutator.classes_of(token).next().is_some())?;
        let class = self.dice.among(self.mutator.classes_of(&self.text[token.clone()]))?;
        Some((token, self.dice.pick(class)?.clone()))
    }

    fn swap_name(&mut self) -> Option<Splice> {
        Some((self.name()?, self.text[self.name()?].to_owned()))
    }

    fn wrap_token(&mut self) -> Option<Splice> {
        let operand = self.token(|mutator, token| is_numeral(token) || mutator.is_name(token))?;
        self.wrap(operand)
    }

    fn wrap_expression(&mut self) -> Option<Splice> {
        let edits = self.edits();
        let about_operands =
            edits.iter().filter(|edit| matches!(edit.kind, EditKind::Operand | EditKind::Constant));
        let operand = self.dice.among(about_operands)?.anchor.range();
        self.wrap(operand)
    }

    fn wrap(&mut self, operand: Range<usize>) -> Option<Splice> {
        let template = self.dice.pick(&self.mutator.data.operands)?;
        let filled = self.fill(template, self.text.get(operand.clone())?);
        Some((operand, filled))
    }

    fn fill(&mut self, template: &str, itself: &str) -> String {
        let Mutator { data, hole, .. } = self.mutator;
        let filling = |hole: &Captures<'_>| match (&hole[1], data.classes.get(&hole[1])) {
            (_, Some(class)) => self.dice.pick(class).cloned().unwrap_or_default(),
            ("name", _) => self.name().map(|name| self.text[name].to_owned()).unwrap_or_default(),
            _ => itself.to_owned(),
        };
        hole.replace_all(template, filling).into_owned()
    }

    /// A line with its line feed.
    fn line(&mut self) -> Option<Range<usize>> {
        let end = self.dice.among(self.text.match_indices('\n'))?.0;
        Some(self.text[..end].rfind('\n').map_or(0, |before| before + 1)..end + 1)
    }

    /// Puts lines before or after some line, indented as that is.
    fn place(&mut self, lines: &str) -> Option<Splice> {
        let neighbour = self.line()?;
        let indent: String = self.text[neighbour.clone()].chars().take_while(|c| *c == ' ').collect();
        let at = if self.dice.flip() { neighbour.start } else { neighbour.end };
        Some((at..at, lines.lines().map(|line| format!("{indent}{line}\n")).collect()))
    }

    fn insert_line(&mut self) -> Option<Splice> {
        let (template, name) = (self.dice.pick(&self.mutator.data.lines)?, self.name()?);
        let lines = self.fill(template, &self.text[name]);
        self.place(&lines)
    }

    /// Moves or copies a line.
    fn move_line(&mut self) -> Option<Vec<Splice>> {
        let line = self.line()?;
        let copy = self.place(self.text[line.clone()].trim_start())?;
        Some(if self.dice.flip() { vec![copy] } else { vec![copy, (line, String::new())] })
    }

    fn edits(&self) -> Vec<Edit> {
        self.subject.language.generator().edits(&self.subject.source, &self.subject.choices, None)
    }

    /// One of the reducer's edits, which removes an initialisation or a guard as readily as anything else.
    fn reducing_edit(&mut self) -> Option<Vec<Splice>> {
        let edits = self.edits();
        Some(
            self.dice.pick(&edits)?.splices.iter().map(|(span, text)| (span.range(), text.clone())).collect(),
        )
    }
}
