//! Steps 1 to 6 of the matching algorithm, which need no types: a call's terms against a pattern's (10.3.1).

use std::rc::Rc;

use super::Elaborator;
use super::functions::Declaration;
use super::node::{Call, Node, Part};
use super::prototype::{Parameter, Prototype, Term, key};
use super::scope::{Binding, Meaning};
use crate::syntax::Bracket;

/// For each parameter, the argument unless it is left to its default.
pub(super) type Given = Vec<Option<Rc<Node>>>;

/// A declaration whose pattern a call follows.
#[derive(Clone, Debug)]
pub(super) struct Arranged {
    pub(super) declaration: Rc<Declaration>,
    /// The number of the declaration in its scope.
    pub(super) number: usize,
    pub(super) given: Given,
}

/// One term of a call, with the index of the pattern's term of that name.
struct CallTerm<'c> {
    index: usize,
    negated: bool,
    lists: &'c [Part],
}

impl Arranged {
    pub(super) fn new(declaration: &Rc<Declaration>, number: usize, parts: &[Part]) -> Option<Arranged> {
        let prototype = &declaration.prototype;
        let mut given = vec![None; prototype.parameters.len()];
        for term in scan(prototype, parts)? {
            match switched(prototype, &term)? {
                Some((parameter, truth)) => given[parameter] = Some(truth),
                None => adjust(&prototype.terms[term.index], term.lists, &mut given)?,
            }
        }
        let complete =
            given.iter().zip(&prototype.parameters).all(|(it, p)| it.is_some() || p.default.is_some());
        complete.then(|| Arranged { declaration: declaration.clone(), number, given })
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (&Parameter, &Rc<Node>)> {
        let parameters = self.declaration.prototype.parameters.iter();
        parameters.zip(&self.given).filter_map(|(parameter, given)| Some((parameter, given.as_ref()?)))
    }
}

/// Step 1: a call that names a module matches only that module's functions.
fn in_module(call: &Call, prototype: &Prototype) -> bool {
    call.module.is_none() || call.module == prototype.module
}

/// Step 3: divides a call into terms. The first holds the lists that come before any name.
fn scan<'c>(prototype: &Prototype, mut parts: &'c [Part]) -> Option<Vec<CallTerm<'c>>> {
    let (mut terms, mut seen) = (Vec::new(), vec![false; prototype.terms.len()]);
    while terms.len() < 2 || !parts.is_empty() {
        let place = terms.len();
        let negated = place >= 2 && matches!(parts[0].word(), Some("no" | "not"));
        parts = &parts[usize::from(negated)..];
        let begins = |term: &Term| {
            term.words.iter().enumerate().all(|(at, word)| parts.get(at).and_then(Part::word) == Some(word))
        };
        let mut choices = if place < 2 { place..place + 1 } else { 2..prototype.terms.len() };
        let index = choices.find(|&index| !seen[index] && begins(&prototype.terms[index]))?;
        seen[index] = true;
        let named = &parts[prototype.terms[index].words.len()..];
        let (lists, rest) = named.split_at(named.iter().take_while(|part| part.word().is_none()).count());
        terms.push(CallTerm { index, negated, lists });
        parts = rest;
    }
    (terms[0].lists.len() == prototype.terms[0].lists.len()).then_some(terms)
}

/// Step 4: the parameter and argument of a boolean term without a list. Only such a term can be negated.
fn switched(prototype: &Prototype, term: &CallTerm<'_>) -> Option<Option<(usize, Rc<Node>)>> {
    match prototype.switch(&prototype.terms[term.index]).filter(|_| term.lists.is_empty() && term.index > 0) {
        Some(at) => Some(Some((at, Node::truth(prototype.parameters[at].name.span, !term.negated)))),
        None => (!term.negated).then_some(None),
    }
}

/// Steps 5 and 6: places the argument lists of one term. A list in parentheses may be left out.
fn adjust(term: &Term, mut lists: &[Part], given: &mut Given) -> Option<()> {
    for (bracket, parameters) in &term.lists {
        match lists.split_first() {
            Some((Part::List(own, nodes), rest)) if own == bracket && nodes.len() <= parameters.len() => {
                parameters.clone().zip(nodes).for_each(|(at, node)| given[at] = Some(node.clone()));
                lists = rest;
            }
            Some((Part::List(Bracket::Square, _), _)) | None if *bracket == Bracket::Round => {}
            _ => return None,
        }
    }
    lists.is_empty().then_some(())
}

impl Elaborator<'_> {
    /// Step 2: the keys that a call begins with. The first term's name may run straight into the next one's.
    fn keys(&self, call: &Call) -> Vec<Rc<str>> {
        let leading = call.parts.iter().take_while(|part| part.word().is_none()).count();
        let words: Vec<&str> =
            call.parts[leading..].iter().map_while(Part::word).take(self.scope.longest_name).collect();
        self.owe(words.len() * words.iter().map(|word| word.len()).sum::<usize>() / 256);
        (1..=words.len()).map(|length| key(leading, &words[..length].join(" "))).collect()
    }

    /// The program's own declarations whose patterns a call follows. Some that cannot match may be left out.
    pub(super) fn declarations(&self, call: &Call) -> Vec<Arranged> {
        let arranged = |binding: &Binding| match &binding.meaning {
            Meaning::Function(declaration) if in_module(call, &declaration.prototype) => {
                Arranged::new(declaration, binding.number, &call.parts)
            }
            _ => None,
        };
        let list =
            call.parts.iter().find_map(|part| if let Part::List(_, list) = part { Some(list) } else { None });
        let first = list.and_then(|list| list.first()?.own_type()).filter(|_| !self.declared.conversions);
        self.keys(call).iter().flat_map(|key| self.overloads(key, first)).filter_map(arranged).collect()
    }
}
