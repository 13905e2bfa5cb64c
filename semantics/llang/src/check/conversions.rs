//! The program's own conversion functions, and shortest paths in the implicit conversion graph (10.1.5).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span};
use rustc_hash::FxHashMap;

use super::Elaborator;
use super::matching::Candidate;
use super::node::Node;
use super::patterns::Fillings;
use super::prototype::{Prototype, Role};
use super::scope::{Binding, Meaning, Space};
use super::target::{builtin_conversion, takes_constants};
use super::terms::Arranged;
use crate::Rule;
use crate::readings::ConversionTie;
use crate::tree::Expr;
use crate::types::Type;

pub(super) const IMPLICIT: &str = "*IMPLICIT* *CONVERSION*";
/// Wildcards can make the graph infinite.
const MAX_ROUTES: usize = 10_000;

/// A way back from the target type to `ty`.
struct Route {
    ty: Type,
    /// The function that takes `ty`, and the index of the route that its result goes on by.
    step: Option<(Candidate, usize)>,
}

/// A conversion is also declared under this key, so that a search meets only those that can give its record.
pub(super) fn result_key(result: Option<&Type>) -> Rc<str> {
    match result {
        Some(Type::Record(index, _)) => format!("{IMPLICIT} #{index}").into(),
        _ => format!("{IMPLICIT} #").into(),
    }
}

/// How many built-in conversions lead from one type to another. Those of qualifiers are free.
fn distance(from: &Type, to: &Type) -> Option<usize> {
    match from {
        _ if from.passes_as(to) => Some(0),
        Type::Const => takes_constants(to).then_some(1),
        _ => builtin_conversion(from, to).then_some(1),
    }
}

impl Elaborator<'_> {
    /// Rule 12 of 10.3, and what 10.1.5 asks of a conversion function.
    pub(super) fn check_conversion(&self, prototype: &Prototype, span: Span) -> Eval<()> {
        let name = prototype.name();
        let explicit = self.check_explicit(prototype, &name, span)?;
        let single = match (&prototype.results[..], &prototype.parameters[..]) {
            ([result], [argument]) if prototype.terms[0].lists.is_empty() => Some((&result.ty, &argument.ty)),
            _ => None,
        };
        let plain =
            prototype.terms.len() == 2 && prototype.nexts.is_empty() && prototype.role == Role::Ordinary;
        if name == IMPLICIT && (single.is_none() || !plain || prototype.quotes()) {
            reject!(
                Conversion,
                span,
                "an implicit conversion is an ordinary function with one argument and one result"
            );
        }
        let Some((to, from)) = single.filter(|_| explicit || name == IMPLICIT || name == "*UNCHECKED*")
        else {
            return Ok(());
        };
        if to.is_const() || to.declared_names().is_empty() && from.declared_names().is_empty() {
            reject!(
                Conversion,
                span,
                "a conversion gives a run-time type, and involves a type of the program's own"
            );
        }
        if let Some((to, from)) = to.known().zip(from.known()).filter(|_| name == IMPLICIT)
            && (distance(to, from).is_some() || !self.conversion_paths(to, from).is_empty())
        {
            reject!(
                Conversion,
                span,
                "`{to}` converts implicitly to `{from}` already, so this would make a cycle"
            );
        }
        Ok(())
    }

    /// Whether the function is named after a type or pointer type, which it must then give.
    fn check_explicit(&self, prototype: &Prototype, name: &str, span: Span) -> Eval<bool> {
        let only = if let [only] = &prototype.results[..] { Some(&only.ty) } else { None };
        let qualified = prototype.module.as_ref().map(|module| format!("{module} {name}").into());
        let pointer =
            qualified.into_iter().chain([name.into()]).find_map(|it| self.scope.find(Space::Pointer, &it));
        let gives =
            match (self.conversion_type(prototype.module.as_ref(), name), pointer.map(|it| &it.meaning)) {
                (Some(ty), _) => only.and_then(|it| it.known()) == Some(&ty),
                (_, Some(Meaning::Pointer(head))) => only.and_then(|it| it.head()).as_ref() == Some(head),
                _ => return Ok(false),
            };
        if !gives || !prototype.terms[0].lists.is_empty() {
            reject!(
                Conversion,
                span,
                "a function named `{name}` begins with that name, and has one result of that type"
            );
        }
        Ok(true)
    }

    /// The functions whose results lead to `to`, each with the length that it adds to a path.
    fn conversions_to(&self, to: &Type, source: &Type) -> Vec<(Candidate, usize)> {
        let mut found = Vec::new();
        let own = matches!(to, Type::Record(..)).then(|| result_key(Some(to)));
        let keys = own.into_iter().chain([result_key(None)]);
        let mut bindings: Vec<&Binding> =
            keys.flat_map(|key| self.scope.all(Space::Function, &key)).collect();
        bindings.sort_by_key(|binding| binding.number);
        for binding in bindings {
            self.owe(1);
            let Meaning::Function(declaration) = &binding.meaning else { continue };
            let (prototype, mut fillings) = (&declaration.prototype, Fillings::default());
            let (result, argument) = (&prototype.results[0].ty, &prototype.parameters[0].ty);
            if result.assign(to, &mut fillings, 0).is_none() {
                continue;
            }
            // What the result leaves open can come only from the value that is converted.
            let fixed = fillings.0.len();
            let open = argument.filled(&fillings).is_none();
            if open && argument.assign(source, &mut fillings, fixed).is_none() {
                continue;
            }
            let arranged =
                Arranged { declaration: declaration.clone(), number: binding.number, given: vec![None] };
            let candidate = Candidate::filled(arranged, fillings);
            found.extend(candidate.and_then(|it| distance(&it.results[0], to).map(|after| (it, after + 1))));
        }
        found
    }

    /// Up to two shortest paths through the program's conversions. Each lists its functions as they apply.
    pub(super) fn conversion_paths(&self, source: &Type, target: &Type) -> Vec<Vec<Candidate>> {
        let mut routes = vec![Route { ty: target.clone(), step: None }];
        let mut by_length = vec![vec![0]];
        let mut visits = FxHashMap::<Type, (usize, usize)>::default();
        let mut arrived: Vec<(usize, usize)> = Vec::new();
        let mut length = 0;
        while length < by_length.len() && arrived.iter().all(|(total, _)| length <= *total) {
            for index in std::mem::take(&mut by_length[length]) {
                let ty = routes[index].ty.clone();
                let (first, count) = visits.entry(ty.clone()).or_insert((length, 0));
                *count += 1;
                if *first < length || *count > 2 {
                    continue;
                }
                arrived.extend(
                    distance(source, &ty).filter(|_| index > 0).map(|before| (length + before, index)),
                );
                for (candidate, added) in self.conversions_to(&ty, source) {
                    by_length.resize(by_length.len().max(length + added + 1), Vec::new());
                    by_length[length + added].push(routes.len());
                    routes
                        .push(Route { ty: candidate.arguments[0].0.clone(), step: Some((candidate, index)) });
                }
                if routes.len() > MAX_ROUTES || ty.pointer_depth() > bigstep_kernel::max_nesting() {
                    self.owe(usize::MAX);
                    return Vec::new();
                }
            }
            length += 1;
        }
        let shortest = arrived.iter().map(|(total, _)| *total).min();
        let path = |&(_, index): &(usize, usize)| {
            let steps =
                std::iter::successors(routes[index].step.as_ref(), |(_, next)| routes[*next].step.as_ref());
            steps.map(|(candidate, _)| candidate.clone()).collect()
        };
        arrived.iter().filter(|(total, _)| Some(*total) == shortest).take(2).map(path).collect()
    }

    /// Whether the program's conversions give a reference or constant the type `target`.
    pub(super) fn has_conversion(&self, node: &Node, target: &Type) -> bool {
        self.declared.conversions
            && node.own_type().is_some_and(|ty| !self.conversion_paths(ty, target).is_empty())
    }

    /// Applies them, if they do.
    pub(super) fn convert_by_path(&mut self, node: &Node, target: &Type) -> Eval<Option<Expr>> {
        let Some(source) = node.own_type().filter(|_| self.declared.conversions) else { return Ok(None) };
        let paths = self.conversion_paths(source, target);
        self.spend(0, node.span)?;
        if paths.len() > 1 {
            let problem =
                format!("two equally short chains of conversions lead from `{source}` to `{target}`");
            self.require(ConversionTie::First, Rule::Ambiguous, node.span, &problem)?;
        }
        let Some(path) = paths.first() else { return Ok(None) };
        let mut value: Rc<Node> = Node::new(node.span, node.kind.clone());
        self.nested(2 * path.len(), node.span, |this| {
            for step in path {
                value = Node::value(this.invoke_value(&step.storing(value), &step.results[0], node.span)?);
            }
            this.emit(&value, target).map(Some)
        })
    }
}
