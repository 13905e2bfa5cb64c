//! A compiled regular expression.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::classes::Class;

/// The strings that end a line, longest first.
pub(super) type LineEnds = &'static [&'static str];

pub(super) const CR_OR_LF: LineEnds = &["\r\n", "\n", "\r"];
pub(super) const ANY_LINE_END: LineEnds =
    &["\r\n", "\n", "\r", "\x0B", "\x0C", "\u{85}", "\u{2028}", "\u{2029}"];

pub(crate) struct Pattern {
    /// What each group holds, by its number. The first is the whole.
    pub(super) groups: Vec<Rc<Node>>,
    pub(super) names: FxHashMap<Rc<str>, Vec<usize>>,
    /// How many characters each alternative of a lookbehind takes.
    pub(super) widths: Vec<usize>,
    pub(super) line_ends: LineEnds,
    /// Whether it spells out a CR or LF. If not, no match starts between the two.
    pub(super) names_line_end: bool,
}

pub(super) enum Node {
    One(Single),
    /// An extended grapheme cluster.
    Cluster(regex::Regex),
    LineEnd(LineEnds),
    Anchor(Anchor),
    Sequence(Vec<Node>),
    /// With the serial number of its parentheses.
    Alternatives(usize, Vec<Node>),
    Capture(usize, Rc<Node>),
    Repeat(Box<Repeat>),
    Atomic(Box<Node>),
    /// Whether the node must match here, and the node.
    Assertion(bool, Box<Node>),
    /// An alternative of a lookbehind, with the index of its width.
    Behind(usize, Rc<Node>),
    /// What a group has captured.
    Again(Group, Case),
    Call(Group),
    Conditional(Condition, Box<[Node; 2]>),
    /// `\K`.
    Keep,
    Verb(Verb),
}

/// What matches one character.
pub(super) enum Single {
    Class(Class),
    NotLineEnd,
}

pub(super) enum Anchor {
    Start,
    End,
    /// `$`, outside multi-line mode.
    Dollar,
    /// `\Z`.
    LastLineEnd,
    LineStart,
    LineEnd,
    /// Whether there must be the edge of a word here, and the characters of words.
    Edge(bool, Class),
}

pub(super) struct Repeat {
    pub(super) node: Node,
    pub(super) least: usize,
    pub(super) most: Option<usize>,
    pub(super) is_lazy: bool,
}

#[derive(Clone)]
pub(super) enum Group {
    Number(usize),
    Name(Rc<str>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Case {
    Exact,
    Ascii,
    Unicode,
}

pub(super) enum Condition {
    Captured(Group),
    /// The innermost call is to this group, or if there is none, there is any call.
    Called(Option<Group>),
    Matches(Box<Node>),
}

pub(super) enum Verb {
    Fail,
    /// With the numbers of the groups that it is in.
    Accept(Vec<usize>),
    Commit,
    Prune,
    Skip(Option<Rc<str>>),
    /// With the serial numbers of the parentheses that it is in.
    Then(Rc<[usize]>),
    Mark(Rc<str>),
}

impl Pattern {
    /// Several groups may have one name.
    pub(super) fn numbers<'p>(&'p self, group: &'p Group) -> &'p [usize] {
        match group {
            Group::Number(number) if *number < self.groups.len() => std::slice::from_ref(number),
            Group::Number(_) => &[],
            Group::Name(name) => self.names.get(name).map_or(&[], Vec::as_slice),
        }
    }

    /// How many characters a node takes, if that is fixed and found within `visits` of its parts.
    pub(super) fn width(&self, node: &Node, visits: &mut usize) -> Option<usize> {
        *visits = visits.checked_sub(1)?;
        let mut same = |all: &[Node]| {
            let first = self.width(&all[0], visits)?;
            all[1..].iter().all(|it| self.width(it, visits) == Some(first)).then_some(first)
        };
        match node {
            Node::One(_) => Some(1),
            Node::Anchor(_) | Node::Assertion(..) | Node::Keep | Node::Verb(_) => Some(0),
            Node::Alternatives(_, all) => same(all),
            Node::Conditional(_, both) => same(&**both),
            Node::Sequence(all) => {
                all.iter().try_fold(0usize, |sum, it| sum.checked_add(self.width(it, visits)?))
            }
            Node::Capture(_, inner) => self.width(inner, visits),
            Node::Atomic(inner) => self.width(inner, visits),
            Node::Call(group) => self.width(&self.groups[*self.numbers(group).first()?], visits),
            Node::Repeat(it) => {
                let once =
                    self.width(&it.node, visits).filter(|&once| once == 0 || it.most == Some(it.least));
                once?.checked_mul(it.least)
            }
            _ => None,
        }
    }
}
