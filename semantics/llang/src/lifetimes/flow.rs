//! The walk over a program that finds every copy of a pointer, or of a record that holds one.

use std::convert::identity;

use bigstep_kernel::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Edge, Facts, Graph, Node};
use super::rules::{self, Kind};
use super::{Breach, Hole};
use crate::Rule;
use crate::readings::MixedAnnotation;
use crate::tree::{Arena, Expr, ExprKind, Program, Stmt, StmtKind, VarId};
use crate::types::{Lifetime, Type};

/// Where a pointer points.
#[derive(Clone, Copy)]
enum Place {
    /// Into a record variable. Its fields are not targets, and they share one annotation.
    Variable(VarId),
    Target(Node),
}

enum Event {
    Store {
        place: Place,
        value: Node,
        is_record: bool,
    },
    /// A local allocation at the head of a loop.
    LoopAllocation,
}

struct Flow<'p> {
    program: &'p Program,
    mixed: MixedAnnotation,
    graph: Graph,
    /// Stands for every value that holds no undeclared pointer that matters.
    nothing: Node,
    variables: FxHashMap<(usize, usize), Node>,
    events: Vec<(Span, Event)>,
}

/// The breaches in the order of the program.
pub(super) fn breaches(program: &Program, mixed: MixedAnnotation) -> Vec<Breach> {
    let mut graph = Graph::default();
    let nothing = graph.node(Kind::Unset, 0);
    let (variables, events) = Default::default();
    let mut flow = Flow { program, mixed, graph, nothing, variables, events };
    for function in &program.functions {
        for &parameter in &function.parameters {
            let argument = flow.graph.node(rules::passed(Kind::Unset), 0);
            flow.set(parameter, argument, Span::default());
        }
        flow.statements(function.body.as_deref().unwrap_or_default());
    }
    let facts = flow.graph.solve();
    let results: FxHashSet<VarId> =
        program.functions.iter().flat_map(|it| it.results.iter().copied()).collect();
    let judge = |(span, event): (Span, Event)| {
        let (rule, hole, problem) = match event {
            Event::LoopAllocation => {
                escape(Hole::LoopAllocation, "this memory is reused by a later iteration".into())
            }
            Event::Store { place: Place::Target(base), value, is_record } => {
                in_target(facts(base).kind, facts(value).kind, is_record)?
            }
            Event::Store { place: Place::Variable(id), value, is_record } => {
                in_variable(program, id, results.contains(&id), facts(value), is_record)?
            }
        };
        Some(Breach { span, rule, hole, problem })
    };
    flow.events.into_iter().filter_map(judge).collect()
}

type Verdict = (Rule, Option<Hole>, String);

fn escape(hole: Hole, problem: String) -> Verdict {
    (Rule::LifetimeEscape, Some(hole), problem)
}

fn in_target(base: Kind, stored: Kind, is_record: bool) -> Option<Verdict> {
    (!rules::fits_target(base, stored)).then(|| match is_record {
        true => escape(Hole::RecordCopy, format!("this record takes {stored} into the target of {base}")),
        false => {
            (Rule::LifetimeTarget, None, format!("{stored} cannot be stored in the target of {base} (L10)"))
        }
    })
}

fn in_variable(
    program: &Program,
    id: VarId,
    is_result: bool,
    stored: Facts,
    is_record: bool,
) -> Option<Verdict> {
    let variable = &program.variables[id.0];
    if variable.depth == 0 {
        let problem = || {
            format!("{} cannot be stored in a global variable that has no lifetime qualifier", stored.kind)
        };
        return match rules::fits_global(stored.kind, matches!(variable.ty, Type::Record(..))) {
            true => None,
            false if is_record => Some(escape(Hole::RecordCopy, problem())),
            false => Some((Rule::LifetimeVariable, None, problem())),
        };
    }
    let (hole, depth) = match stored {
        Facts { reach, .. } if reach > variable.depth && is_record => (Hole::RecordCopy, reach),
        Facts { reach, .. } if reach > variable.depth && is_result => (Hole::EscapingResult, reach),
        Facts { reach, .. } if reach > variable.depth => (Hole::EscapingVariable, reach),
        Facts { returned, .. } if returned > variable.depth => (Hole::AnywhereResult, returned),
        _ => return None,
    };
    let (name, own) = (&variable.name, variable.depth);
    Some(escape(
        hole,
        format!("`{name}`, of depth {own}, outlives the memory of depth {depth} that it may point to"),
    ))
}

impl Flow<'_> {
    /// Whether values of this type have pointers that the rules must follow.
    fn is_undeclared(&self, ty: &Type) -> bool {
        match ty {
            Type::Pointer(pointer) => pointer.lifetime == Lifetime::Undeclared,
            Type::Record(index, _) => self.program.records[*index].holds_undeclared,
            _ => false,
        }
    }

    fn key(&self, id: VarId) -> (usize, usize) {
        let variable = &self.program.variables[id.0];
        (variable.function.0, variable.slot)
    }

    fn variable(&mut self, id: VarId) -> Node {
        let key = self.key(id);
        *self.variables.entry(key).or_insert_with(|| self.graph.node(Kind::Unset, 0))
    }

    fn derived(&mut self, from: Node, rule: fn(Kind) -> Kind) -> Node {
        let node = self.graph.node(Kind::Unset, 0);
        self.graph.connect(from, Edge::Rule(rule), node);
        node
    }

    fn set(&mut self, id: VarId, value: Node, span: Span) {
        let ty = &self.program.variables[id.0].ty;
        if self.is_undeclared(ty) {
            if self.mixed == MixedAnnotation::Latest {
                self.variables.remove(&self.key(id));
            }
            self.store(Place::Variable(id), value, ty, span);
        }
    }

    fn store(&mut self, place: Place, value: Node, ty: &Type, span: Span) {
        if let Place::Variable(id) = place {
            let (node, is_pointer) = (self.variable(id), self.program.variables[id.0].ty.pointer().is_some());
            self.graph.connect(
                value,
                Edge::Rule(if is_pointer { rules::annotation } else { identity }),
                node,
            );
        }
        self.events.push((span, Event::Store { place, value, is_record: ty.pointer().is_none() }));
    }

    fn statements(&mut self, statements: &[Stmt]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, Stmt { span, kind }: &Stmt) {
        match kind {
            StmtKind::Clear(_) | StmtKind::Goto(_) => {}
            StmtKind::Throw(id) => self.all(id),
            StmtKind::Trace { id, values, .. } => self.all([id].into_iter().chain(values)),
            StmtKind::Set(id, value) => {
                let value = self.value(value);
                self.set(*id, value, *span);
            }
            StmtKind::Store { pointer, value } => {
                let (place, node) = (self.place(pointer), self.value(value));
                if self.is_undeclared(&value.ty) {
                    self.store(place, node, &value.ty, *span);
                }
            }
            StmtKind::If(branches, otherwise) => {
                for (condition, body) in branches {
                    self.value(condition);
                    self.statements(body);
                }
                self.statements(otherwise);
            }
            StmtKind::Block(block) => {
                self.statements(&block.body);
                block
                    .exits
                    .iter()
                    .map(|(_, body)| body)
                    .chain(&block.handler)
                    .for_each(|body| self.statements(body));
            }
            StmtKind::Loop { body, .. } => self.statements(body),
            StmtKind::Call { callee, arguments, results } => self.call(callee, arguments, results, *span),
        }
    }

    fn call(&mut self, callee: &Expr, arguments: &[VarId], results: &[VarId], span: Span) {
        self.value(callee);
        let returned = self.graph.node(rules::passed(Kind::Unset), 0);
        for &argument in arguments {
            if self.is_undeclared(&self.program.variables[argument.0].ty) {
                let node = self.variable(argument);
                self.graph.connect(node, Edge::Return, returned);
            }
        }
        results.iter().for_each(|&result| self.set(result, returned, span));
    }

    fn all<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expr>) {
        for expression in expressions {
            self.value(expression);
        }
    }

    /// A pointer to a part has the lifetime of the pointer to the whole (Figure 6).
    fn place(&mut self, pointer: &Expr) -> Place {
        match &pointer.kind {
            ExprKind::Member(member) => {
                let place = self.place(&member.base);
                self.all(member.indices.iter().map(|index| &index.value));
                place
            }
            ExprKind::Element { vector, index } => (self.place(vector), self.value(index)).0,
            ExprKind::Retype(record)
                if let (ExprKind::Read(id), Type::Record(..)) = (&record.kind, &record.ty) =>
            {
                Place::Variable(*id)
            }
            _ => Place::Target(self.made(pointer)),
        }
    }

    fn value(&mut self, expression: &Expr) -> Node {
        match self.place(expression) {
            Place::Target(node) => node,
            Place::Variable(id) => self.lent(id, &expression.ty),
        }
    }

    /// The pointer into a record variable that a reference function is given. What is read and written
    /// through it is also what the variable holds.
    fn lent(&mut self, id: VarId, ty: &Type) -> Node {
        let (depth, held) = (self.program.variables[id.0].depth, self.variable(id));
        let pointer =
            self.graph.node(if depth == 0 { rules::declared() } else { rules::allocated(depth) }, depth);
        self.graph.connect(held, Edge::Rule(identity), pointer);
        if ty.pointer().is_some_and(|it| it.access.is_writable())
            && self.is_undeclared(&self.program.variables[id.0].ty)
        {
            self.graph.connect(pointer, Edge::Rule(identity), held);
        }
        pointer
    }

    fn made(&mut self, expression: &Expr) -> Node {
        let node = self.computed(expression);
        match expression.ty.pointer() {
            Some(pointer) if pointer.lifetime != Lifetime::Undeclared => {
                self.graph.node(rules::declared(), 0)
            }
            _ => node,
        }
    }

    fn computed(&mut self, whole: &Expr) -> Node {
        let followed = self.is_undeclared(&whole.ty);
        match &whole.kind {
            ExprKind::Read(id) if followed => return self.variable(*id),
            ExprKind::Load(pointer) => match self.place(pointer) {
                Place::Variable(id) if followed => return self.variable(id),
                Place::Target(base) if followed => return self.derived(base, rules::loaded),
                _ => {}
            },
            ExprKind::Member(_) | ExprKind::Element { .. } => return self.value(whole),
            ExprKind::Retype(pointer) => return self.value(pointer),
            ExprKind::Vector(operands) => {
                return (self.value(&operands[0]), self.all(&operands[1..])).0;
            }
            ExprKind::Allocate { arena, count, depth } => {
                self.all(count.as_deref());
                return self.allocation(*arena, *depth, whole.span);
            }
            ExprKind::Select(operands) => {
                let [_, then, otherwise] = [0, 1, 2].map(|at| self.value(&operands[at]));
                if followed {
                    let either = self.derived(then, identity);
                    self.graph.connect(otherwise, Edge::Rule(identity), either);
                    return either;
                }
            }
            ExprKind::Sequence(statements, value) => {
                self.statements(statements);
                return self.value(value);
            }
            ExprKind::Bound(_, vector) => self.all([&**vector]),
            ExprKind::Same(operands) => self.all(&**operands),
            ExprKind::Operator(_, operands) => self.all(operands),
            ExprKind::Foreign(_, argument) => self.all(argument.as_deref()),
            ExprKind::Constant(_) | ExprKind::Text { .. } | ExprKind::Function(_) | ExprKind::Read(_) => {}
        }
        self.nothing
    }

    /// A null pointer has a depth, but no memory that could end.
    fn allocation(&mut self, arena: Arena, depth: usize, span: Span) -> Node {
        let is_local = matches!(arena, Arena::Frame { .. });
        if matches!(arena, Arena::Frame { carried: true, .. }) {
            self.events.push((span, Event::LoopAllocation));
        }
        self.graph.node(rules::allocated(depth), if is_local { depth } else { 0 })
    }
}
