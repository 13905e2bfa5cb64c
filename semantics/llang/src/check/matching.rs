//! Matches a call to one declaration (10.3.1).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span};

use super::Elaborator;
use super::analyse::{Call, Node, Part};
use super::builtins::Builtin;
use super::functions::Declaration;
use super::prototype::{Prototype, Term, key};
use super::scope::{Binding, Meaning, Space};
use super::target::Fit;
use crate::syntax::Bracket;
use crate::types::Type;

#[derive(Debug)]
pub(super) enum Callee {
    /// With the number of its declaration.
    Declared(Rc<Declaration>, usize),
    Builtin(Builtin),
}

/// A declaration whose pattern a call follows.
#[derive(Debug)]
pub(super) struct Candidate {
    pub(super) callee: Callee,
    /// Each argument's target type, and the argument unless it is left to its default.
    pub(super) arguments: Vec<(Type, Option<Rc<Node>>)>,
    pub(super) results: Vec<Type>,
}

pub(super) enum Search {
    Found(Candidate),
    Ambiguous(usize),
    /// With the candidates whose results suit, but whose arguments do not.
    Failed(Vec<Candidate>),
}

/// Later criteria only break ties.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    module_proficient: bool,
    conversion_proficient: bool,
    /// `flt ( x + 3 )` gives its argument the target type `flt`, as section 2 says.
    identity: bool,
}

impl Candidate {
    pub(super) fn declared(declaration: Rc<Declaration>, number: usize, parts: &[Part]) -> Option<Candidate> {
        let prototype = &declaration.prototype;
        let types = prototype.parameters.iter().map(|parameter| parameter.ty.clone());
        let arguments = types.zip(arrange(prototype, parts)?).collect();
        let results = prototype.results.iter().map(|result| result.ty.clone()).collect();
        Some(Candidate { callee: Callee::Declared(declaration, number), arguments, results })
    }

    pub(super) fn gives(&self, targets: &[Type]) -> bool {
        self.results.len() >= targets.len()
            && self.results.iter().zip(targets).all(|(result, to)| result.passes_as(to))
    }
}

/// The call's argument for each parameter, if its terms follow the pattern (steps 2 to 6).
fn arrange(prototype: &Prototype, mut parts: &[Part]) -> Option<Vec<Option<Rc<Node>>>> {
    let mut arguments = vec![None; prototype.parameters.len()];
    let mut seen = vec![false; prototype.terms.len()];
    for place in 0.. {
        if place >= 2 && parts.is_empty() {
            break;
        }
        let negated = place >= 2 && matches!(parts[0].word(), Some("no" | "not"));
        parts = &parts[usize::from(negated)..];
        let begins = |term: &Term| {
            term.words.iter().enumerate().all(|(at, word)| parts.get(at).and_then(Part::word) == Some(word))
        };
        let mut choices = if place < 2 { place..place + 1 } else { 2..prototype.terms.len() };
        let index = choices.find(|&index| !seen[index] && begins(&prototype.terms[index]))?;
        let term = &prototype.terms[index];
        seen[index] = true;
        parts = &parts[term.words.len()..];
        let (lists, rest) = parts.split_at(parts.iter().take_while(|part| part.word().is_none()).count());
        parts = rest;
        match prototype.switch(term).filter(|_| lists.is_empty() && place > 0) {
            Some(parameter) => {
                arguments[parameter] = Some(Node::truth(prototype.parameters[parameter].name.span, !negated))
            }
            None if negated || place == 0 && lists.len() != term.lists.len() => return None,
            None => fill(term, lists, &mut arguments)?,
        }
    }
    let complete = arguments
        .iter()
        .zip(&prototype.parameters)
        .all(|(given, it)| given.is_some() || it.default.is_some());
    complete.then_some(arguments)
}

/// Places the argument lists of one term. A list in parentheses may be left out.
fn fill(term: &Term, mut lists: &[Part], arguments: &mut [Option<Rc<Node>>]) -> Option<()> {
    for (bracket, parameters) in &term.lists {
        match lists.split_first() {
            Some((Part::List(given, nodes), rest)) if given == bracket && nodes.len() <= parameters.len() => {
                parameters
                    .clone()
                    .zip(nodes)
                    .for_each(|(parameter, node)| arguments[parameter] = Some(node.clone()));
                lists = rest;
            }
            Some((Part::List(Bracket::Square, _), _)) | None if *bracket == Bracket::Round => {}
            _ => return None,
        }
    }
    lists.is_empty().then_some(())
}

impl Elaborator<'_> {
    /// The program's own declarations whose patterns a call follows.
    pub(super) fn declarations(&self, call: &Call) -> Vec<Candidate> {
        let leading = call.parts.iter().take_while(|part| part.word().is_none()).count();
        let words = call.parts[leading..].iter().map_while(Part::word).take(self.scope.longest_name);
        let words: Vec<&str> = words.filter(|_| !call.standard).collect();
        // The first term's name may run straight into the next one's, if its own arguments are left out.
        let keys = (1..=words.len()).map(|length| key(leading, &words[..length].join(" ")));
        let candidate = |binding: &Binding| match &binding.meaning {
            Meaning::Function(declaration) => {
                Candidate::declared(declaration.clone(), binding.number, &call.parts)
            }
            _ => None,
        };
        keys.flat_map(|key| self.scope.all(Space::Function, &key)).filter_map(candidate).collect()
    }

    pub(super) fn search(&self, call: &Call, targets: &[Type]) -> Search {
        let candidates = self.declarations(call).into_iter().chain(self.builtins(call, targets));
        let (mut best, mut failed): (Vec<(Rank, Candidate)>, _) = (Vec::new(), Vec::new());
        for candidate in candidates.filter(|candidate| candidate.gives(targets)) {
            match self.rank(&candidate) {
                None => failed.push(candidate),
                Some(rank) if best.first().is_none_or(|(top, _)| rank >= *top) => {
                    best.retain(|(top, _)| *top == rank);
                    best.push((rank, candidate));
                }
                Some(_) => {}
            }
        }
        match best.pop() {
            Some((_, only)) if best.is_empty() => Search::Found(only),
            Some(_) => Search::Ambiguous(best.len() + 1),
            None => Search::Failed(failed),
        }
    }

    /// `None` if some argument cannot have its target type (steps 12 and 14).
    fn rank(&self, candidate: &Candidate) -> Option<Rank> {
        let mut conversion_proficient = false;
        for (ty, argument) in &candidate.arguments {
            match argument.as_ref().map(|argument| self.fit(argument, ty)) {
                Some(Fit::Fails) => return None,
                fit => conversion_proficient |= fit == Some(Fit::Exact),
            }
        }
        let module_proficient = matches!(candidate.callee, Callee::Declared(..));
        let identity = matches!(candidate.callee, Callee::Builtin(Builtin::Identity));
        Some(Rank { module_proficient, conversion_proficient, identity })
    }

    /// The declaration that a call means, or why there is none.
    pub(super) fn resolve(&mut self, call: &Call, targets: &[Type], span: Span) -> Eval<Candidate> {
        let failed = match self.search(call, targets) {
            Search::Found(candidate) => return Ok(candidate),
            Search::Ambiguous(count) => {
                reject!(Ambiguous, span, "{count} declarations match `{}` equally well", call.outline())
            }
            Search::Failed(failed) => failed,
        };
        // With one candidate the fault lies in an argument, whose own error says more.
        if let [only] = &failed[..] {
            for (ty, argument) in &only.arguments {
                match argument.as_ref().filter(|argument| self.fit(argument, ty) == Fit::Fails) {
                    Some(argument) if *ty == Type::Const => {
                        reject!(Constant, argument.span, "this argument must be a constant")
                    }
                    Some(argument) => drop(self.emit(argument, ty)?),
                    None => {}
                }
            }
        }
        let types: Vec<String> = targets.iter().map(|ty| format!("`{ty}`")).collect();
        let giving =
            if types.is_empty() { String::new() } else { format!(" that gives {}", types.join(", ")) };
        reject!(Match, span, "no declaration{giving} matches `{}`", call.outline())
    }
}
