//! Steps 8 to 14 of the matching algorithm, and the search for the one declaration of a call (10.3.1).

use std::cmp::Ordering;
use std::rc::Rc;

use bigstep_kernel::{Eval, Span};
use bigstep_llang_const::Constant;

use super::Elaborator;
use super::builtins::Builtin;
use super::functions::Declaration;
use super::node::{Call, Kind, Node};
use super::patterns::{Fillings, Wildcard};
use super::prototype::{Parameter, Passing, Prototype, Role};
use super::target::{Fit, takes_constants};
use super::terms::Arranged;
use crate::narrow::to_scalar;
use crate::readings::{ConstResult, ModuleRank, WildcardArguments, WildcardRank};
use crate::types::Type;

#[derive(Clone, Debug)]
pub(super) enum Callee {
    /// With the number of its declaration.
    Declared(Rc<Declaration>, usize),
    Builtin(Builtin),
}

/// A declaration whose pattern a call follows, with its wildcards filled in.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub(super) callee: Callee,
    /// Each argument's target type, and the argument unless it is left to its default.
    pub(super) arguments: Vec<(Type, Option<Rc<Node>>)>,
    pub(super) results: Vec<Type>,
    pub(super) fillings: Fillings,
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
    /// Required values, less wildcards.
    specific: isize,
    /// `flt ( x + 3 )` gives its argument the target type `flt`, as section 2 says.
    identity: bool,
}

impl Candidate {
    /// Step 10: every wildcard has a value.
    pub(super) fn filled(
        Arranged { declaration, number, given }: Arranged,
        fillings: Fillings,
    ) -> Option<Candidate> {
        let prototype = &declaration.prototype;
        let types = prototype.parameters.iter().map(|parameter| parameter.ty.filled(&fillings));
        let arguments = types.zip(given).map(|(ty, node)| Some((ty?, node))).collect::<Option<_>>()?;
        let results = prototype.results.iter().map(|it| it.ty.filled(&fillings)).collect::<Option<_>>()?;
        Some(Candidate { callee: Callee::Declared(declaration, number), arguments, results, fillings })
    }

    pub(super) fn prototype(&self) -> Option<&Prototype> {
        if let Callee::Declared(declaration, _) = &self.callee { Some(&declaration.prototype) } else { None }
    }

    /// The arguments that are given and have a target type.
    fn typed_arguments(&self) -> impl Iterator<Item = (&Type, &Rc<Node>)> {
        let is_code =
            |at: usize| self.prototype().is_some_and(|it| it.parameters[at].passing == Passing::Code);
        let all = self.arguments.iter().enumerate().filter(move |(at, _)| !is_code(*at));
        all.filter_map(|(_, (ty, node))| Some((ty, node.as_ref()?)))
    }

    /// Whether a default that it uses is a reference or constant of just its target type.
    fn has_exact_default(&self) -> bool {
        let mut all = self.prototype().into_iter().flat_map(|it| &it.parameters).zip(&self.arguments);
        all.any(|(it, (ty, given))| {
            given.is_none() && it.passing == Passing::Value && it.default_type.as_ref() == Some(ty)
        })
    }

    /// Step 14.
    fn rank(&self, call: &Call, conversion_proficient: bool, counted: WildcardRank) -> Rank {
        let counts = |name: &str| counted == WildcardRank::All || Wildcard::of(name) == Some(Wildcard::Type);
        let wildcards = self.fillings.0.iter().filter(|(name, _)| counts(name)).count();
        let parameters = self.prototype().into_iter().flat_map(|it| &it.parameters);
        Rank {
            module_proficient: self.prototype().is_some_and(|it| it.module == call.module),
            conversion_proficient,
            specific: parameters.filter(|it| it.required.is_some()).count() as isize - wildcards as isize,
            identity: matches!(self.callee, Callee::Builtin(Builtin::Identity)),
        }
    }
}

/// Step 8: the wildcards of the results take their values from the target types.
fn result_wildcards(prototype: &Prototype, targets: &[Type]) -> Option<Fillings> {
    let mut fillings = Fillings::default();
    for (result, target) in prototype.results.iter().zip(targets) {
        result.ty.assign(target, &mut fillings, 0)?;
    }
    Some(fillings)
}

/// Step 9: the other wildcards take theirs from arguments that are references or constants.
fn argument_wildcards(
    arranged: &Arranged,
    mut fillings: Fillings,
    rule: WildcardArguments,
) -> Option<Fillings> {
    let from_results = fillings.0.len();
    for (parameter, argument) in arranged.declaration.prototype.parameters.iter().zip(&arranged.given) {
        let (known, fixed) = match rule {
            WildcardArguments::Agree => (from_results, 0),
            WildcardArguments::First => (fillings.0.len(), fillings.0.len()),
        };
        if parameter.ty.wildcards().any(|name| fillings.0[..known].iter().all(|(it, _)| it != name)) {
            match argument.as_ref().map_or(parameter.default_type.as_ref(), |it| it.own_type()) {
                Some(ty) => parameter.ty.assign(ty, &mut fillings, fixed)?,
                None => argument.is_none().then_some(())?,
            }
        }
    }
    Some(fillings)
}

impl Elaborator<'_> {
    /// Steps 8 to 11.
    pub(super) fn instantiate(&self, arranged: Arranged, targets: &[Type]) -> Option<Candidate> {
        let quotable =
            |(it, node): (&Parameter, &Rc<Node>)| it.passing == Passing::Value || node.written.is_some();
        arranged.pairs().all(quotable).then_some(())?;
        let from_results = result_wildcards(&arranged.declaration.prototype, targets)?;
        let candidate = |rule: WildcardArguments| {
            let fillings = argument_wildcards(&arranged, from_results.clone(), rule)?;
            Candidate::filled(arranged.clone(), fillings).filter(|it| self.has_required_values(it))
        };
        let chosen = candidate(self.readings.choices().get());
        if arranged.declaration.prototype.parameters.iter().any(|it| it.ty.known().is_none()) {
            let works = |it: &Candidate| self.gives(it, targets) && self.converts_arguments(it).is_some();
            self.readings.decide(|rule| candidate(rule).filter(works).map(|it| it.fillings));
        }
        chosen
    }

    /// The end of step 8: results have their target types, but for qualifiers.
    pub(super) fn gives(&self, candidate: &Candidate, targets: &[Type]) -> bool {
        let suits = |(result, to): (&Type, &Type)| {
            result.passes_as(to)
                || *result == Type::Const
                    && takes_constants(to)
                    && self.readings.consult::<ConstResult>() == ConstResult::Converts
        };
        candidate.results.len() >= targets.len() && candidate.results.iter().zip(targets).all(suits)
    }

    /// Step 11.
    fn has_required_values(&self, candidate: &Candidate) -> bool {
        let parameters = candidate.prototype().into_iter().flat_map(|it| &it.parameters);
        parameters.zip(&candidate.arguments).all(|(parameter, (ty, node))| {
            parameter.required.as_ref().is_none_or(|required| {
                node.as_ref()
                    .and_then(|it| it.constant())
                    .is_some_and(|given| self.equal_as(ty, required, given))
            })
        })
    }

    fn equal_as(&self, ty: &Type, a: &Constant, b: &Constant) -> bool {
        let Some(scalar) = ty.scalar() else { return self.store.same(a, b) };
        let both = to_scalar(a, scalar).zip(to_scalar(b, scalar));
        both.is_some_and(|(a, b)| if scalar.is_float() { a.to_f64() == b.to_f64() } else { a == b })
    }

    /// Step 12: whether the match is conversion proficient, or `None` if an argument cannot have its type.
    fn converts_arguments(&self, candidate: &Candidate) -> Option<bool> {
        candidate.typed_arguments().try_fold(candidate.has_exact_default(), |proficient, (ty, node)| {
            match self.fit(node, ty) {
                Fit::Fails => None,
                fit => Some(proficient || fit == Fit::Exact),
            }
        })
    }

    /// The search of the top-down pass. Only an allocator calls an allocator.
    pub(super) fn search(&self, call: &Call, targets: &[Type]) -> Search {
        let wanted = |role| role == Role::Ordinary || role == Role::Allocator && self.role == role;
        self.best(call, targets, self.matches(call, targets, wanted).chain(self.builtins(call, targets)))
    }

    /// The search among the program's functions of one kind.
    pub(super) fn search_role(&self, call: &Call, targets: &[Type], role: Role) -> Search {
        self.best(call, targets, self.matches(call, targets, |it| it == role))
    }

    fn matches(
        &self,
        call: &Call,
        targets: &[Type],
        wanted: impl Fn(Role) -> bool,
    ) -> impl Iterator<Item = Candidate> {
        let all = self.declarations(call).into_iter().filter(move |it| wanted(it.declaration.prototype.role));
        all.filter_map(|arranged| self.instantiate(arranged, targets))
    }

    fn best(&self, call: &Call, targets: &[Type], candidates: impl Iterator<Item = Candidate>) -> Search {
        let (mut fitting, mut failed) = (Vec::new(), Vec::new());
        for candidate in candidates.filter(|candidate| self.gives(candidate, targets)) {
            match self.converts_arguments(&candidate) {
                Some(proficient) => fitting.push((candidate, proficient)),
                None => failed.push(candidate),
            }
        }
        let highest = |counted: WildcardRank| -> Vec<usize> {
            let ranks: Vec<Rank> = fitting.iter().map(|(it, exact)| it.rank(call, *exact, counted)).collect();
            let top = ranks.iter().max();
            (0..ranks.len()).filter(|&at| Some(&ranks[at]) == top).collect()
        };
        let from_a_module = |it: &Candidate| it.prototype().is_some_and(|it| it.module.is_some());
        let contested = call.module.is_none() && fitting.iter().any(|(it, _)| from_a_module(it));
        match self.readings.decide(highest)[..] {
            [] => Search::Failed(failed),
            [only]
                if contested
                    && fitting[only].0.prototype().is_some_and(|it| it.module.is_none())
                    && self.readings.consult::<ModuleRank>() == ModuleRank::Ambiguous =>
            {
                Search::Ambiguous(fitting.len())
            }
            [only] => Search::Found(fitting.swap_remove(only).0),
            ref tied => Search::Ambiguous(tied.len()),
        }
    }

    /// How the program's constant function ranks against a built-in one, all of whose arguments are exact.
    pub(super) fn rank_against_builtin(&self, candidate: &Candidate, call: &Call) -> Ordering {
        let builtin =
            Rank { module_proficient: false, conversion_proficient: true, specific: 0, identity: false };
        let proficient = self.converts_arguments(candidate) == Some(true);
        self.readings.decide(|counted| candidate.rank(call, proficient, counted).cmp(&builtin))
    }

    /// The declaration that a search has found, or why there is none.
    pub(super) fn resolve(
        &mut self,
        search: Search,
        call: &Call,
        targets: &[Type],
        span: Span,
    ) -> Eval<Candidate> {
        let failed = match search {
            Search::Found(candidate) => return Ok(candidate),
            Search::Ambiguous(count) => {
                reject!(Ambiguous, span, "{count} declarations match `{}` equally well", call.outline())
            }
            Search::Failed(failed) => failed,
        };
        self.spend(0, span)?;
        // With one candidate the fault lies in an argument, whose own error says more.
        if let [only] = &failed[..] {
            for (ty, argument) in only.typed_arguments() {
                match self.fit(argument, ty) {
                    Fit::Fails if *ty == Type::Const => {
                        reject!(Constant, argument.span, "this argument must be a constant")
                    }
                    Fit::Fails if !matches!(argument.kind, Kind::Code) => drop(self.emit(argument, ty)?),
                    _ => {}
                }
            }
        }
        let roles: Vec<Role> =
            self.declarations(call).iter().map(|it| it.declaration.prototype.role).collect();
        let hint = match roles[..] {
            [Role::Inclusion] => "; an inclusion function is called only as a whole statement",
            [Role::Allocator] => "; an allocator is called only after `@=` or by another allocator",
            _ => "",
        };
        let types: Vec<String> = targets.iter().map(|ty| format!("`{ty}`")).collect();
        let giving =
            if types.is_empty() { String::new() } else { format!(" that gives {}", types.join(", ")) };
        reject!(Match, span, "no declaration{giving} matches `{}`{hint}", call.outline())
    }
}
