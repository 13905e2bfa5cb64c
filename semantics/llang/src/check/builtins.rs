//! The built-in run-time functions: their prototypes, and the code for a call (18, 19).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span, Ty};

use super::matching::{Callee, Candidate};
use super::node::{Call, Node};
use super::stored::{Stored, is_number};
use super::target::has_arithmetic;
use super::{Elaborator, constant, converted, operator, retyped, select, sequence};
use crate::Rule;
use crate::operators::{Half, Op, Relation, Rounding};
use crate::readings::{MultiplyTypes, PointerEquality};
use crate::tree::{Arena, Expr, ExprKind, Stmt, StmtKind, VarId};
use crate::types::{Access, Lifetime, Pointer, PointerKind, Scalar, Type};
use bigstep_llang_const::notation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Builtin {
    Identity,
    Operator(Op),
    /// `+` or `-` with a carry in or out, and whether it has a left operand.
    Sum {
        subtracts: bool,
        infix: bool,
    },
    Product,
    Quotient,
    Same(Relation),
    IsSet,
    Retype,
    Vector,
    AtomicRead,
    AtomicWrite,
    CompareAndSet,
    /// `D#`, `B#` or `X#`, with its base and the size of its groups.
    Numeral((u32, usize)),
    /// A pointer as its data type, or the other way round.
    Reinterpret,
    Stored(Stored),
    /// `allocate` or `null`, as an allocator calls it.
    Allocate {
        null: bool,
    },
}

/// A built-in function with the types of the arguments given, and of its results.
pub(super) type Overload = (Builtin, Vec<Type>, Vec<Type>);

fn overload(builtin: Builtin, arguments: &[Scalar], results: &[Scalar]) -> Overload {
    let types = |scalars: &[Scalar]| scalars.iter().copied().map(Type::from).collect();
    (builtin, types(arguments), types(results))
}

/// The overloads of an operator that gives `t` first. Arguments with defaults are left out of `left` and `right`.
fn arithmetic(name: &str, (left, right): (usize, usize), t: Scalar, results: usize) -> Option<Overload> {
    let plain = |op: Op| overload(Builtin::Operator(op), &vec![t; left + right], &[t]);
    let wide = matches!(t, Scalar::Uns(Ty::I32 | Ty::I64));
    let simple = has_arithmetic(t) && results == 1;
    Some(match (name, left, right) {
        ("+", 0, 1) if simple => overload(Builtin::Identity, &[t], &[t]),
        ("-", 0, 1) if simple => plain(Op::Neg),
        ("+", 1, 1) if simple => plain(Op::Add),
        ("-", 1, 1) if simple => plain(Op::Sub),
        ("*", 1, 1) if simple => plain(Op::Mul),
        ("/", 1, 1) if simple => plain(Op::Div),
        ("+" | "-", 0 | 1, 1 | 2) if t.is_integer() => {
            let sum = Builtin::Sum { subtracts: name == "-", infix: left == 1 };
            overload(sum, &[t, t, Scalar::Bool][1 - left..=right], &[t, Scalar::Bool, Scalar::Bool])
        }
        ("*", 1, 1..=3) if wide => overload(Builtin::Product, &[t; 4][..=right], &[t, t]),
        ("/", 1 | 2, 1) if wide => overload(Builtin::Quotient, &[t; 3][..=left], &[t, t]),
        ("~", 0, 1) if !t.is_float() => plain(Op::Not),
        ("&", 1, 1) if !t.is_float() => plain(Op::And),
        ("|", 1, 1) if !t.is_float() => plain(Op::Or),
        ("^", 1, 1) if !t.is_float() => plain(Op::Xor),
        _ => return None,
    })
}

/// The overloads of a function with a name, that gives `t` and takes numbers.
fn numeric(name: &str, count: usize, t: Scalar) -> Vec<Overload> {
    let from = |op: Op, suits: &dyn Fn(Scalar) -> bool| {
        let one = |from: Scalar| overload(Builtin::Operator(op), &vec![from; count], &[t]);
        Scalar::all().filter(|from| suits(*from)).map(one).collect()
    };
    let is_test = t == Scalar::Bool && count == 1;
    match name {
        "is nan" if is_test => from(Op::IsNan, &Scalar::is_float),
        "is infinity" if is_test => from(Op::IsInfinity, &Scalar::is_float),
        "is finite" if is_test => from(Op::IsFinite, &Scalar::is_float),
        "is set" if is_test => from(Op::IsSet, &|from| from != Scalar::Bool),
        "*UNCHECKED*" if t.is_integer() && count == 1 => {
            from(Op::Convert, &|from| from.is_integer() && from != t && !from.widens_to(t))
        }
        _ if let Some(rounding) = Rounding::named(name).filter(|_| matches!(count, 1 | 2)) => {
            from(Op::Round(rounding), &|from| {
                from.is_float() && has_arithmetic(from) && (from == t || t.is_signed())
            })
        }
        _ => Vec::new(),
    }
}

fn comparisons(relation: Relation, operands: &[&Rc<Node>]) -> Vec<Overload> {
    let scalars = Scalar::all().filter(|scalar| *scalar != Scalar::Flt(Ty::F16));
    let mut all: Vec<Overload> = scalars
        .map(|it| overload(Builtin::Operator(Op::Compare(relation)), &[it, it], &[Scalar::Bool]))
        .collect();
    let ty = operands.iter().find_map(|operand| Some(&operand.reference()?.ty));
    if let Some(ty @ (Type::Pointer(_) | Type::Function(..))) = ty.filter(|_| relation.is_equality()) {
        all.push((Builtin::Same(relation), vec![ty.clone(), ty.clone()], vec![Type::BOOL]));
    }
    all
}

impl Elaborator<'_> {
    /// The built-in functions whose patterns a call follows, with their wildcards filled in.
    pub(super) fn builtins(&self, call: &Call, targets: &[Type]) -> Vec<Candidate> {
        if let Some(allocator) = self.builtin_allocator(call, targets.first()) {
            return vec![allocator];
        }
        let Some((left, name, right)) = call.simple() else { return Vec::new() };
        let given: Vec<&Rc<Node>> = left.iter().chain(right).collect();
        let (shape, standard) = ((left.len(), right.len()), call.admits("std"));
        let own = right.first().and_then(|first| first.own_type());
        let mut all = if left.is_empty() && standard {
            self.on_pointers(&name, right, targets.first())
        } else {
            Vec::new()
        };
        if (name.as_str(), shape) == ("*UNCHECKED*", (0, 1)) {
            all.extend(self.to_pointer(own, targets.first()));
        }
        if let Some(ty) = self
            .conversion_type(call.module.as_ref(), &name)
            .filter(|ty| shape == (0, 1) && *ty != Type::Const)
        {
            all.extend(self.to_data(&ty, own));
            let sources =
                Scalar::all().filter(|from| ty.scalar().is_some_and(|to| to.is_float() && to != *from));
            all.extend(
                sources.map(|from| (Builtin::Operator(Op::Convert), vec![from.into()], vec![ty.clone()])),
            );
            all.push((Builtin::Identity, vec![ty.clone()], vec![ty]));
        }
        if let Some(t) = targets.first().and_then(Type::scalar).filter(|_| standard) {
            all.extend(arithmetic(&name, shape, t, targets.len()));
            match (name.as_str(), shape) {
                ("<<" | ">>", (1, 1)) if t.is_integer() => {
                    let count =
                        if right[0].constant().is_some() { Scalar::INT64 } else { Scalar::Int(self.word()) };
                    all.push(overload(
                        Builtin::Operator(if name == "<<" { Op::Shl } else { Op::Shr }),
                        &[t, count],
                        &[t],
                    ));
                }
                (_, (1, 1)) if let Some(relation) = Relation::named(&name) => {
                    all.extend(comparisons(relation, &given))
                }
                (_, (0, count)) => all.extend(numeric(&name, count, t)),
                _ => {}
            }
        }
        if let Some(target) = targets.first().filter(|_| left.is_empty() && standard) {
            all.extend(self.stored_overloads(&name, right.len(), target));
        }
        let candidate = |(builtin, types, results): Overload| Candidate {
            callee: Callee::Builtin(builtin),
            arguments: types.into_iter().zip(given.iter().map(|&node| Some(node.clone()))).collect(),
            results,
            fillings: Default::default(),
        };
        all.into_iter().map(candidate).collect()
    }

    /// The overloads whose first argument is a pointer. Its wildcards need it to be a reference.
    fn on_pointers(&self, name: &str, arguments: &[Rc<Node>], target: Option<&Type>) -> Vec<Overload> {
        use PointerKind::{Ap, Av, Dp};
        let Some(from) = arguments.first().and_then(|first| first.reference()?.ty.pointer()) else {
            return Vec::new();
        };
        let atomic = |access: Access| {
            let word = from.target.scalar().is_some_and(|it| it.is_integer() && it.ty() == self.word());
            word.then(|| {
                Type::from(Pointer { kind: Ap, access, lifetime: Lifetime::Undeclared, ..from.clone() })
            })
        };
        let held = || from.target.clone();
        let found = match (name, arguments.len(), target.and_then(Type::pointer)) {
            ("is set", 1, _) => Some((Builtin::IsSet, vec![from.clone().into()], vec![Type::BOOL])),
            ("*UNCHECKED*", 1, Some(to)) => {
                let same_target =
                    matches!((from.kind, to.kind), (Dp, Ap) | (Ap, Dp)) && from.target == to.target;
                let source = Pointer { kind: from.kind, target: held(), ..to.clone() };
                (from.kind == to.kind || same_target)
                    .then(|| (Builtin::Retype, vec![source.into()], vec![to.clone().into()]))
            }
            ("*UNCHECKED*", 4, Some(to)) if to.kind == Av => {
                let source = Pointer { kind: Ap, target: held(), ..to.clone() };
                Some((
                    Builtin::Vector,
                    vec![source.into(), self.int(), self.int(), self.int()],
                    vec![to.clone().into()],
                ))
            }
            (_, 1, _) if let Some(notation) = notation(name) => {
                let is_text = matches!(from.target.scalar(), Some(Scalar::Uns(Ty::I8 | Ty::I16 | Ty::I32)));
                let number = target.filter(|ty| is_text && is_number(ty));
                let text =
                    Pointer { kind: Ap, access: Access::Ro, lifetime: Lifetime::Undeclared, target: held() };
                let flags = self.type_of(VarId::FLAGS).clone();
                number.map(|ty| (Builtin::Numeral(notation), vec![text.into()], vec![ty.clone(), flags]))
            }
            ("atomic read", 1, _) => {
                atomic(Access::Ro).map(|at| (Builtin::AtomicRead, vec![at], vec![held()]))
            }
            ("atomic write", 2, _) => {
                atomic(Access::WriteOnly).map(|at| (Builtin::AtomicWrite, vec![at, held()], Vec::new()))
            }
            ("atomic compare and set", 3, _) => atomic(Access::ReadWrite)
                .map(|at| (Builtin::CompareAndSet, vec![at, held(), held()], vec![Type::BOOL])),
            _ => None,
        };
        found.into_iter().collect()
    }

    pub(super) fn check_multiplies(&self, scalar: Scalar, span: Span) -> Eval<()> {
        if matches!(scalar, Scalar::Int(Ty::I8) | Scalar::Uns(Ty::I8 | Ty::I16 | Ty::I128)) {
            self.require(MultiplyTypes::All, Rule::Match, span, &format!("`{scalar}` has no `*` or `/`"))?;
        }
        Ok(())
    }

    /// The results of a call to a built-in function. What must run before them is added to `out`.
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        mut operands: Vec<Expr>,
        results: &[Type],
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<Vec<Expr>> {
        let ty = results.first().cloned().unwrap_or(Type::BOOL);
        let t = ty.scalar().unwrap_or(Scalar::Bool);
        let is_standard_code = std::ptr::eq(self.readings, self.standard_readings);
        self.program.unchecked |=
            matches!(builtin, Builtin::Retype | Builtin::Vector | Builtin::Reinterpret) && !is_standard_code;
        let expr = |kind: ExprKind| Expr { span, ty: ty.clone(), kind };
        let differ = |same: Expr| operator(Op::Not, t, vec![Expr { span: hidden(span), ..same }], span);
        Ok(vec![match builtin {
            // `T ( 4 )` is a run-time value, so the rules for constants must not apply to it (10.1.3).
            Builtin::Identity if matches!(operands[0].kind, ExprKind::Constant(_)) => {
                expr(ExprKind::Sequence(Vec::new(), Box::new(operands.remove(0))))
            }
            Builtin::Stored(action) => self.stored_call(action, operands, &ty, span)?,
            Builtin::Identity => operands.remove(0),
            Builtin::Operator(op) => self.operator(op, t, operands, span)?,
            Builtin::Sum { .. } | Builtin::Product | Builtin::Quotient => {
                return Ok(self.carrying(builtin, operands, results, span, out));
            }
            Builtin::Same(relation) => {
                if operands[0].ty.pointer().is_some() {
                    self.require(
                        PointerEquality::Accept,
                        Rule::Match,
                        span,
                        "no built-in function compares pointers",
                    )?;
                }
                let same = expr(ExprKind::Same(Box::new([operands.remove(0), operands.remove(0)])));
                if relation == Relation::Eq { same } else { differ(same) }
            }
            Builtin::IsSet => {
                let null = ExprKind::Allocate { arena: Arena::Null, count: None, depth: self.scope.depth() };
                let null = Expr { span, ty: operands[0].ty.clone(), kind: null };
                differ(expr(ExprKind::Same(Box::new([operands.remove(0), null]))))
            }
            Builtin::Retype => Expr { span, ..retyped(operands.remove(0), ty.clone()) },
            Builtin::Vector => {
                let pointer = operands.remove(0);
                let [offset, lower, upper] = [(); 3].map(|()| converted(operands.remove(0), Scalar::INT64));
                expr(ExprKind::Vector(Box::new([pointer, offset, lower, upper])))
            }
            Builtin::Numeral(notation) => {
                return self.read_numeral(notation, operands.remove(0), &ty, span, out);
            }
            Builtin::Reinterpret => self.reinterpret(operands.remove(0), &ty, span),
            Builtin::Allocate { null } => self.allocate_bytes(null, operands, &ty, span, out),
            Builtin::AtomicRead => expr(ExprKind::Load(Box::new(operands.remove(0)))),
            Builtin::AtomicWrite => {
                out.push(Stmt {
                    span,
                    kind: StmtKind::Store { pointer: operands.remove(0), value: operands.remove(0) },
                });
                return Ok(Vec::new());
            }
            Builtin::CompareAndSet => {
                let [pointer, expected, value] = [(); 3].map(|()| self.pin(operands.remove(0), out));
                let found = Expr {
                    span: hidden(span),
                    ty: value.ty.clone(),
                    kind: ExprKind::Load(Box::new(pointer.clone())),
                };
                let store = Stmt { span, kind: StmtKind::Store { pointer, value } };
                let equal = operator(Op::Compare(Relation::Eq), t, vec![found, expected], span);
                let stored = select(
                    equal,
                    sequence(vec![store], constant(t, 1, span), span),
                    constant(t, 0, span),
                    span,
                );
                self.pin(stored, out)
            }
        }])
    }

    fn operator(&self, op: Op, result: Scalar, mut operands: Vec<Expr>, span: Span) -> Eval<Expr> {
        match (op, operands[0].ty.scalar()) {
            (Op::Mul | Op::Div, _) => self.check_multiplies(result, span)?,
            (Op::Shl | Op::Shr, _) => {
                let count = converted(operands.remove(1), Scalar::INT64);
                operands.push(count);
            }
            (Op::Round(_), Some(float)) if operands.len() == 2 => {
                operands = vec![operator(Op::Div, float, operands, hidden(span))];
            }
            _ => {}
        }
        Ok(operator(op, result, operands, span))
    }

    /// Fills in the default carries, and gives each result as an operator on the same operands (18.5).
    fn carrying(
        &mut self,
        builtin: Builtin,
        given: Vec<Expr>,
        results: &[Type],
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Vec<Expr> {
        let t = given[0].ty.scalar().unwrap_or(Scalar::Bool);
        let mut operands: Vec<Expr> = given.into_iter().map(|operand| self.pin(operand, out)).collect();
        let zero = constant(t, 0, hidden(span));
        let ops: &[Op] = match builtin {
            Builtin::Sum { subtracts, infix } => {
                if !infix {
                    operands.insert(0, zero);
                }
                if subtracts {
                    operands[1] = operator(Op::Not, t, vec![operands[1].clone()], hidden(span));
                }
                operands.resize(3, constant(Scalar::Bool, subtracts.into(), hidden(span)));
                &[Op::Sum, Op::SumCarry, Op::SumOverflow]
            }
            Builtin::Product => {
                operands.resize(4, zero);
                &[Op::Product(Half::Low), Op::Product(Half::High)]
            }
            _ => {
                if operands.len() == 2 {
                    operands.insert(1, zero);
                }
                &[Op::Quotient(Half::Low), Op::Quotient(Half::High)]
            }
        };
        let result = |(at, (op, ty)): (usize, (&Op, &Type))| Expr {
            span: if at == 0 { span } else { hidden(span) },
            ty: ty.clone(),
            kind: ExprKind::Operator(*op, operands.clone()),
        };
        ops.iter().zip(results).enumerate().map(result).collect()
    }
}

/// The empty span at the start of a call, for a value that no text of the program stands for.
pub(super) fn hidden(call: Span) -> Span {
    Span { end: call.start, ..call }
}
