//! Matching by backtracking. Each node is given what must match after it, and every step costs fuel.

use std::rc::Rc;

use bigstep_kernel::{Eval, Span, Stop};
use bigstep_llang_syntax::readings::PatternEnd;

use super::classes::cases;
use super::tree::{Anchor, Case, Condition, Group, LineEnds, Node, Pattern, Repeat, Single, Verb};
use crate::store::Store;

/// How many choices may be open at once. Each is a few frames of the stack.
const MOST_DEPTH: usize = 20_000;

#[derive(Clone)]
struct State {
    at: usize,
    /// Where the match is said to start.
    start: usize,
    groups: Rc<Vec<Capture>>,
}

#[derive(Clone, Copy, Default)]
struct Capture {
    /// Where the group was last entered.
    entered: usize,
    ends: Option<(usize, usize)>,
}

/// Why backtracking does not go to the latest choice.
enum Cut {
    Accept(State),
    Commit,
    /// The next attempt starts here, if that is further on.
    Skip(usize),
    /// To the next alternative of the innermost of these parentheses that has several.
    Then(Rc<[usize]>),
    Stop(Stop),
}

type Found = Result<Option<State>, Cut>;
type Next<'n, M> = &'n dyn Fn(&mut M, State) -> Found;

struct Matcher<'m, 's> {
    store: &'m mut Store<'s>,
    pattern: &'m Pattern,
    text: &'m str,
    span: Span,
    depth: usize,
    /// The groups that are being called.
    calls: Vec<usize>,
    marks: Vec<(Rc<str>, usize)>,
}

/// The first match and then what each group has captured, or nothing.
pub(super) fn search<'t>(
    store: &mut Store<'_>,
    pattern: &Pattern,
    text: &'t str,
    span: Span,
) -> Eval<Vec<Option<&'t str>>> {
    store.spend(pattern.groups.len(), span)?;
    let groups = Rc::new(vec![Capture::default(); pattern.groups.len()]);
    let mut matcher = Matcher { store, pattern, text, span, depth: 0, calls: Vec::new(), marks: Vec::new() };
    let mut at = 0;
    loop {
        let state = State { at, start: at, groups: groups.clone() };
        match matcher.node(&pattern.groups[0], state, &|_, end| Ok(Some(end))) {
            Ok(Some(end)) | Err(Cut::Accept(end)) => {
                let parts = end.groups[1..].iter().map(|it| it.ends);
                let parts = [Some((end.start, end.at))].into_iter().chain(parts);
                return Ok(parts
                    .map(|it| it.map(|(from, to)| text.get(from..to).unwrap_or_default()))
                    .collect());
            }
            Err(Cut::Stop(stop)) => return Err(stop),
            Err(Cut::Skip(to)) if to > at => at = to,
            Err(Cut::Commit) => return Ok(Vec::new()),
            _ if !pattern.names_line_end && matcher.line_end(at, pattern.line_ends) == Some(2) => at += 2,
            _ if let Some(next) = text[at..].chars().next() => at += next.len_utf8(),
            _ => return Ok(Vec::new()),
        }
    }
}

impl State {
    fn to(&self, at: usize) -> State {
        State { at, ..self.clone() }
    }

    fn close(&mut self, number: usize, entered: usize) {
        Rc::make_mut(&mut self.groups)[number].ends = Some((entered, self.at));
    }
}

impl Matcher<'_, '_> {
    fn spend(&mut self, units: usize) -> Result<(), Cut> {
        self.store.spend(units, self.span).map_err(Cut::Stop)
    }

    fn node(&mut self, node: &Node, state: State, next: Next<'_, Self>) -> Found {
        self.spend(1)?;
        if self.depth == MOST_DEPTH {
            let problem = format!("matching a regular expression keeps more than {MOST_DEPTH} choices open");
            return Err(Cut::Stop(Stop::limit(self.span, problem)));
        }
        self.depth += 1;
        let found = self.step(node, state, next);
        self.depth -= 1;
        found
    }

    fn step(&mut self, node: &Node, state: State, next: Next<'_, Self>) -> Found {
        let at = state.at;
        let length = match node {
            Node::One(single) => self.one(single, at),
            Node::Cluster(regex) => {
                let length = regex.find(&self.text[at..]).map(|it| it.end());
                self.spend(length.unwrap_or(0))?;
                length
            }
            Node::LineEnd(ends) => self.line_end(at, ends),
            Node::Anchor(anchor) => self.holds(anchor, at).then_some(0),
            Node::Again(group, case) => self.again(group, *case, &state)?,
            Node::Keep => return next(self, State { start: at, ..state }),
            Node::Sequence(all) => return self.sequence(all, state, next),
            Node::Alternatives(serial, all) => return self.alternatives(*serial, all, &state, next),
            Node::Capture(number, inner) => return self.capture(*number, inner, state, next),
            Node::Repeat(repeat) => return self.repeat(repeat, 0, &state, next),
            Node::Verb(verb) => return self.verb(verb, state, next),
            Node::Behind(index, inner) => {
                return self.behind(self.pattern.widths[*index], inner, &state, next);
            }
            Node::Conditional(condition, both) => {
                return match self.test(condition, &state)? {
                    Some(state) => self.node(&both[0], state, next),
                    None => self.node(&both[1], state, next),
                };
            }
            Node::Atomic(inner) => return self.first(inner, state)?.map_or(Ok(None), |it| next(self, it)),
            Node::Assertion(must, inner) => return self.assertion(*must, inner, state, next),
            Node::Call(group) => return self.call(group, state, next),
        };
        length.map_or(Ok(None), |length| next(self, State { at: at + length, ..state }))
    }

    /// The length of the character here, if it suits.
    fn one(&self, single: &Single, at: usize) -> Option<usize> {
        let suits = |&character: &char| match single {
            Single::Class(class) => class.contains(character),
            Single::NotLineEnd => self.line_end(at, self.pattern.line_ends).is_none(),
        };
        self.text[at..].chars().next().filter(suits).map(char::len_utf8)
    }

    fn line_end(&self, at: usize, ends: LineEnds) -> Option<usize> {
        ends.iter().find(|end| self.text[at..].starts_with(**end)).map(|end| end.len())
    }

    fn holds(&self, anchor: &Anchor, at: usize) -> bool {
        let ((before, after), ends) = (self.text.split_at(at), self.pattern.line_ends);
        match anchor {
            Anchor::Start => before.is_empty(),
            Anchor::End => after.is_empty(),
            Anchor::Dollar => {
                after.is_empty()
                    || ends.contains(&after)
                        && self.store.readings.consult::<PatternEnd>() == PatternEnd::LastLine
            }
            Anchor::LastLineEnd => after.is_empty() || ends.contains(&after),
            Anchor::LineStart => {
                before.is_empty() || !after.is_empty() && ends.iter().any(|end| before.ends_with(end))
            }
            Anchor::LineEnd => after.is_empty() || self.line_end(at, ends).is_some(),
            Anchor::Edge(must, words) => {
                let [left, right] = [before.chars().next_back(), after.chars().next()]
                    .map(|it| it.is_some_and(|it| words.contains(it)));
                (left != right) == *must
            }
        }
    }

    fn captured(&mut self, group: &Group, state: &State) -> Result<Option<(usize, usize)>, Cut> {
        let numbers = self.pattern.numbers(group);
        self.spend(numbers.len() / 16)?;
        Ok(numbers.iter().find_map(|&number| state.groups[number].ends))
    }

    /// The length of the text here that repeats what a group has captured.
    fn again(&mut self, group: &Group, case: Case, state: &State) -> Result<Option<usize>, Cut> {
        let Some((from, to)) = self.captured(group, state)? else { return Ok(None) };
        self.spend(to.saturating_sub(from) / 16)?;
        let same = |a: char, b: char| match case {
            Case::Exact => a == b,
            Case::Ascii => a.eq_ignore_ascii_case(&b),
            Case::Unicode => a == b || cases(a).contains(&b),
        };
        let mut rest = self.text[state.at..].chars();
        let earlier = self.text.get(from..to).unwrap_or_default().chars();
        Ok(earlier.map(|a| rest.next().filter(|&b| same(a, b)).map(char::len_utf8)).sum())
    }

    fn sequence(&mut self, mut all: &[Node], mut state: State, next: Next<'_, Self>) -> Found {
        // Single characters leave no choice open.
        while let [Node::One(single), rest @ ..] = all {
            self.spend(1)?;
            let Some(length) = self.one(single, state.at) else { return Ok(None) };
            (state.at, all) = (state.at + length, rest);
        }
        match all {
            [] => next(self, state),
            [first, rest @ ..] => self.node(first, state, &|this, state| this.sequence(rest, state, next)),
        }
    }

    fn alternatives(&mut self, serial: usize, all: &[Node], state: &State, next: Next<'_, Self>) -> Found {
        for node in all {
            match self.node(node, state.clone(), next) {
                Ok(None) => {}
                Err(Cut::Then(within)) if all.len() > 1 && within.contains(&serial) => {}
                found => return found,
            }
        }
        Ok(None)
    }

    fn capture(&mut self, number: usize, inner: &Node, mut state: State, next: Next<'_, Self>) -> Found {
        self.spend(state.groups.len() / 2)?;
        let entered = state.at;
        Rc::make_mut(&mut state.groups)[number].entered = entered;
        self.node(inner, state, &|this, mut state| {
            this.spend(state.groups.len() / 2)?;
            state.close(number, entered);
            next(this, state)
        })
    }

    /// Goes on after `done` rounds. An unbounded repetition ends with a round that takes nothing.
    fn repeat(&mut self, repeat: &Repeat, done: usize, state: &State, next: Next<'_, Self>) -> Found {
        if let Node::One(single) = &repeat.node {
            return self.run(single, repeat, state, next);
        }
        let again = |this: &mut Self| {
            this.node(&repeat.node, state.clone(), &|this, after| {
                if after.at == state.at && repeat.most.is_none() && done + 1 >= repeat.least {
                    return next(this, after);
                }
                this.repeat(repeat, done + 1, &after, next)
            })
        };
        let stop = |this: &mut Self| next(this, state.clone());
        match done {
            _ if done < repeat.least => again(self),
            _ if Some(done) == repeat.most => stop(self),
            _ if repeat.is_lazy => stop(self)?.map_or_else(|| again(self), |end| Ok(Some(end))),
            _ => again(self)?.map_or_else(|| stop(self), |end| Ok(Some(end))),
        }
    }

    /// The repetition of a single character, which needs no stack.
    fn run(&mut self, single: &Single, repeat: &Repeat, state: &State, next: Next<'_, Self>) -> Found {
        let (mut at, mut done) = (state.at, 0);
        loop {
            self.spend(1)?;
            if repeat.is_lazy
                && done >= repeat.least
                && let Some(end) = next(self, state.to(at))?
            {
                return Ok(Some(end));
            }
            let Some(length) = self.one(single, at).filter(|_| Some(done) != repeat.most) else { break };
            (at, done) = (at + length, done + 1);
        }
        for _ in (repeat.least..=done).take_while(|_| !repeat.is_lazy) {
            if let Some(end) = next(self, state.to(at))? {
                return Ok(Some(end));
            }
            at -= self.text[..at].chars().next_back().map_or(0, char::len_utf8);
        }
        Ok(None)
    }

    /// The first way in which a node matches.
    fn first(&mut self, node: &Node, state: State) -> Found {
        self.node(node, state, &|_, end| Ok(Some(end)))
    }

    /// The same, for an assertion or a call, beyond which no verb reaches.
    fn apart(&mut self, node: &Node, state: State) -> Found {
        match self.first(node, state) {
            Err(Cut::Accept(end)) => Ok(Some(end)),
            Err(Cut::Commit | Cut::Skip(_) | Cut::Then(_)) => Ok(None),
            found => found,
        }
    }

    fn assertion(&mut self, must: bool, inner: &Node, state: State, next: Next<'_, Self>) -> Found {
        match (self.apart(inner, state.clone())?, must) {
            (Some(end), true) => next(self, end.to(state.at)),
            (None, false) => next(self, state),
            _ => Ok(None),
        }
    }

    fn behind(&mut self, width: usize, inner: &Node, state: &State, next: Next<'_, Self>) -> Found {
        self.spend(width.min(state.at) / 16)?;
        let mut starts =
            [state.at].into_iter().chain(self.text[..state.at].char_indices().rev().map(|it| it.0));
        starts.nth(width).map_or(Ok(None), |at| self.node(inner, state.to(at), next))
    }

    /// A call is atomic, and what it captures is forgotten.
    fn call(&mut self, group: &Group, state: State, next: Next<'_, Self>) -> Found {
        let (pattern, number) = (self.pattern, self.pattern.numbers(group)[0]);
        self.calls.push(number);
        let found = self.apart(&pattern.groups[number], state.clone());
        self.calls.pop();
        found?.map_or(Ok(None), |end| next(self, State { groups: state.groups, ..end }))
    }

    fn test(&mut self, condition: &Condition, state: &State) -> Found {
        let holds = match (condition, self.calls.last()) {
            (Condition::Matches(assertion), _) => return self.first(assertion, state.clone()),
            (Condition::Captured(group), _) => self.captured(group, state)?.is_some(),
            (Condition::Called(Some(group)), Some(latest)) => self.pattern.numbers(group).contains(latest),
            (Condition::Called(_), latest) => latest.is_some(),
        };
        Ok(holds.then(|| state.clone()))
    }

    /// Most verbs act only when backtracking comes back to them.
    fn verb(&mut self, verb: &Verb, mut state: State, next: Next<'_, Self>) -> Found {
        let cut = match verb {
            Verb::Fail => return Ok(None),
            Verb::Accept(open) => {
                open.iter().for_each(|&number| state.close(number, state.groups[number].entered));
                return Err(Cut::Accept(state));
            }
            Verb::Mark(name) => {
                self.marks.push((name.clone(), state.at));
                let found = next(self, state);
                self.marks.pop();
                return found;
            }
            Verb::Commit => Cut::Commit,
            Verb::Prune => Cut::Skip(0),
            Verb::Skip(None) => Cut::Skip(state.at),
            Verb::Skip(Some(name)) => {
                self.spend(self.marks.len() / 16)?;
                let Some(&(_, at)) = self.marks.iter().rfind(|mark| mark.0 == *name) else {
                    return next(self, state);
                };
                Cut::Skip(at)
            }
            Verb::Then(within) => Cut::Then(within.clone()),
        };
        next(self, state)?.map_or(Err(cut), |end| Ok(Some(end)))
    }
}
