//! Allocation calls, to the built-in allocators and to the program's own (7, 18.6).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span, Ty};
use bigstep_llang_const::Constant;

use super::assign::Fresh;
use super::builtins::{Builtin, hidden};
use super::matching::{Callee, Candidate, Search};
use super::node::{Call, Kind, Node, Part};
use super::prototype::{Prototype, Role};
use super::scope::FrameKind;
use super::{Elaborator, constant, converted, operator, retyped, set};
use crate::operators::Op;
use crate::syntax::{Bracket, Item};
use crate::tree::{Arena, Expr, ExprKind, FuncId, Stmt, VarId};
use crate::types::{Lifetime, Pointer, PointerKind, Scalar, Type};

/// The variables that hold the length and alignment of an expandable type, which only the loader knows.
#[derive(Debug)]
pub(super) struct LoadTimeSize(Type, [VarId; 2]);

/// A built-in allocator that gives `ty`: whether it is `null`, and the count if it takes one.
fn builtin_form<'c>(parts: &'c [Part], ty: &Type) -> Option<(bool, Option<&'c Rc<Node>>)> {
    let to = ty.pointer()?;
    let count = match (parts, to.kind) {
        ([_], PointerKind::Ap | PointerKind::Dp) => None,
        ([_, Part::List(Bracket::Square, list)], PointerKind::Av) if let [count] = &list[..] => Some(count),
        _ => return None,
    };
    match parts[0].word()? {
        "null" => Some((true, count)),
        "allocate" if to.lifetime != Lifetime::Heap => Some((false, count)),
        _ => None,
    }
}

impl Elaborator<'_> {
    pub(super) fn check_allocator(&self, prototype: &Prototype, span: Span) -> Eval<()> {
        let is_uns =
            |at: usize| prototype.parameters[at].ty.known() == Some(&Scalar::Uns(self.word()).into());
        let sized =
            prototype.terms[0].lists.first().is_some_and(|(_, it)| it.len() == 2 && is_uns(0) && is_uns(1));
        if !sized
            || !prototype.nexts.is_empty()
            || !matches!(&prototype.results[..], [it] if it.ty.pointer_depth() > 0)
        {
            reject!(
                Allocation,
                span,
                "an allocator gives one pointer, and begins with `( uns length, uns alignment )`"
            );
        }
        Ok(())
    }

    /// Sets a pointer variable by its allocation call, or by the implied `allocate`.
    pub(super) fn allocate(
        &mut self,
        fresh: &mut Fresh,
        written: Option<&Item>,
        out: &mut Vec<Stmt>,
    ) -> Eval<()> {
        // The head of a block belongs to the block's statement, though its `next` variables are made inside.
        let in_head =
            self.scope.frames.last().is_some_and(|it| {
                matches!(it.kind, FrameKind::Block | FrameKind::Loop) && it.targets.is_none()
            });
        let outer = self.allocating;
        self.allocating = outer.or(Some(self.scope.depth() - usize::from(in_head)));
        let result = self.call_allocator(fresh, written, out);
        self.allocating = outer;
        result
    }

    fn call_allocator(&mut self, fresh: &mut Fresh, written: Option<&Item>, out: &mut Vec<Stmt>) -> Eval<()> {
        let (ty, span) =
            (self.type_of(fresh.variable).clone(), written.map_or(fresh.name.span, |it| it.span));
        if std::mem::replace(&mut fresh.allocated, true) {
            reject!(Companion, span, "the deferred declaration has allocated `{}` already", fresh.name);
        }
        let implied = || Ok(Call { module: None, parts: vec![Part::Word("allocate".into())] });
        let call = written.map_or_else(implied, |it| self.allocation_call(it))?;
        let builtin = builtin_form(&call.parts, &ty).filter(|_| call.admits("std"));
        let value = match (self.own_allocator(&call, &ty, builtin.is_some(), span)?, builtin) {
            (Some(candidate), _) => self.invoke_value(&candidate, &ty, span)?,
            (None, Some((null, count))) => {
                let count = count.map(|count| self.emit_word(count, Scalar::Uns)).transpose()?.map(Box::new);
                Expr { span, kind: self.allocation(null, &ty, count), ty }
            }
            (None, None) => reject!(Allocation, span, "no allocator of this form gives `{ty}`"),
        };
        out.push(set(fresh.variable, value));
        Ok(())
    }

    /// An allocation call as it is written. Its arguments are analysed as if the lengths came first.
    fn allocation_call(&mut self, item: &Item) -> Eval<Call> {
        let mut call = self.quoted_call(item.items(), None)?;
        let unknown = Node::new(item.span, Kind::Code);
        call.parts.insert(0, Part::List(Bracket::Round, vec![unknown.clone(), unknown]));
        self.analyse_arguments(&mut call)?;
        call.parts.remove(0);
        Ok(call)
    }

    fn own_allocator(
        &mut self,
        written: &Call,
        ty: &Type,
        optional: bool,
        span: Span,
    ) -> Eval<Option<Candidate>> {
        let Some(target) = ty.pointee().filter(|_| self.declared.has(Role::Allocator)) else {
            return Ok(None);
        };
        let (mut call, targets) = (written.clone(), std::slice::from_ref(ty));
        call.parts.insert(0, Part::List(Bracket::Round, self.lengths(target, hidden(span))));
        match self.search_role(&call, targets, Role::Allocator) {
            Search::Failed(failed) if optional || failed.is_empty() => Ok(None),
            search => self.resolve(search, &call, targets, span).map(Some),
        }
    }

    fn bytes(&self, ty: &Type) -> [u64; 2] {
        [ty.size(&self.program.records), ty.alignment(&self.program.records)].map(|bits| bits / 8)
    }

    /// The length and alignment in bytes that an allocator is given.
    fn lengths(&mut self, ty: &Type, span: Span) -> Vec<Rc<Node>> {
        if self.is_complete(ty) {
            return self.bytes(ty).map(|it| Node::new(span, Kind::Const(Constant::Number(it as f64)))).into();
        }
        let (function, uns) = (std::mem::replace(&mut self.function, FuncId::MAIN), Scalar::Uns(self.word()));
        let variables = ["length", "alignment"].map(|name| self.variable(name, uns.into()));
        self.function = function;
        variables.iter().for_each(|variable| self.program.variables[variable.0].shared = true);
        self.load_time_sizes.push(LoadTimeSize(ty.clone(), variables));
        variables.map(|variable| Node::value(self.read(variable, span))).into()
    }

    /// What the loader does before the first statement.
    pub(super) fn load_sizes(&self) -> Vec<Stmt> {
        let each = self.load_time_sizes.iter().flat_map(|LoadTimeSize(ty, it)| it.iter().zip(self.bytes(ty)));
        let scalar = |variable: &VarId| self.type_of(*variable).scalar().unwrap_or(Scalar::UNS64);
        each.map(|(it, bytes)| set(*it, constant(scalar(it), bytes.into(), Span::default()))).collect()
    }

    fn allocation(&mut self, null: bool, ty: &Type, count: Option<Box<Expr>>) -> ExprKind {
        let depth = self.allocating.unwrap_or(self.scope.depth());
        let innermost = self.scope.frames.iter().rfind(|frame| frame.kind == FrameKind::Loop);
        let (repeated, carried) = (innermost.is_some(), innermost.is_some_and(|frame| frame.depth > depth));
        let arena = match ty.pointer().map(|pointer| pointer.lifetime) {
            _ if null => Arena::Null,
            Some(Lifetime::Global) => Arena::Global,
            _ => Arena::Frame { site: self.label().0, repeated, carried },
        };
        ExprKind::Allocate { arena, count, depth }
    }

    /// `( length, alignment ) allocate` and its kin, as an allocator calls them.
    pub(super) fn builtin_allocator(&self, call: &Call, target: Option<&Type>) -> Option<Candidate> {
        let [Part::List(Bracket::Round, lengths), rest @ ..] = &call.parts[..] else { return None };
        (self.role == Role::Allocator && lengths.len() == 2 && call.admits("std")).then_some(())?;
        let (null, count) = builtin_form(rest, target?)?;
        let uns = Type::from(Scalar::Uns(self.word()));
        Some(Candidate {
            callee: Callee::Builtin(Builtin::Allocate { null }),
            arguments: lengths.iter().chain(count).map(|node| (uns.clone(), Some(node.clone()))).collect(),
            results: vec![target?.clone()],
            fillings: Default::default(),
        })
    }

    /// The code for such a call. Each of a vector's blocks is padded to the alignment.
    pub(super) fn allocate_bytes(
        &mut self,
        null: bool,
        operands: Vec<Expr>,
        ty: &Type,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Expr {
        let (inner, uns) = (hidden(span), Scalar::UNS64);
        let operands: Vec<Expr> = operands.into_iter().map(|it| self.pin(converted(it, uns), out)).collect();
        let apply = |op: Op, a: Expr, b: Expr| operator(op, uns, vec![a, b], inner);
        let mut length = operands[0].clone();
        if let Some(count) = operands.get(2) {
            let spare = apply(Op::Sub, operands[1].clone(), constant(uns, 1, inner));
            let mask = operator(Op::Not, uns, vec![spare.clone()], inner);
            length = apply(Op::Mul, apply(Op::And, apply(Op::Add, length, spare), mask), count.clone());
        }
        let like = |kind: PointerKind, target: Option<Type>| {
            let to =
                ty.pointer().map(|to| Pointer { kind, target: target.unwrap_or(to.target.clone()), ..*to });
            to.map_or_else(|| ty.clone(), Type::from)
        };
        let kind = self.allocation(null, ty, Some(Box::new(length)));
        let bytes = Expr { span, ty: like(PointerKind::Av, Some(Scalar::Uns(Ty::I8).into())), kind };
        let Some(count) = operands.get(2) else { return retyped(bytes, ty.clone()) };
        let (zero, upper) = (constant(Scalar::INT64, 0, inner), converted(count.clone(), Scalar::INT64));
        let parts = [retyped(bytes, like(PointerKind::Ap, None)), zero.clone(), zero, upper];
        Expr { span, ty: ty.clone(), kind: ExprKind::Vector(Box::new(parts)) }
    }
}
