//! The program's own pointer types, and the data types that hold pointers (10.2, 10.2.1).

use std::rc::Rc;

use bigstep_kernel::{Eval, Source, Span};

use super::builtins::{Builtin, Overload, hidden};
use super::numeral::placed;
use super::prototype::Prototype;
use super::scope::{Meaning, Space};
use super::{Elaborator, constant, retyped, sequence, set};
use crate::parse;
use crate::syntax::Item;
use crate::tree::{Expr, ExprKind, Member, Stmt, StmtKind, VarId};
use crate::types::{Access, Head, Level, Lifetime, Pointer, PointerKind, Scalar, Type, UserPointer};

/// The key under which a data type's pointer type is found. No name has a tab.
fn data_key(data: &Type) -> Rc<str> {
    match data {
        Type::Record(index, _) => format!("for\t{index}").into(),
        other => format!("for\t{other}").into(),
    }
}

fn read_only(kind: PointerKind, target: Type) -> Type {
    Pointer { kind, access: Access::Ro, lifetime: Lifetime::Undeclared, target }.into()
}

impl Elaborator<'_> {
    /// Declares the built-in pointer types. Only the data types of `dp` and `ap` have their fields given.
    pub(super) fn declare_pointer_types(&mut self) {
        let number = Type::from(Scalar::INT64);
        for kind in PointerKind::ALL {
            let fields = match kind {
                PointerKind::Dp => vec![("address", number.clone(), 0)],
                PointerKind::Ap => {
                    vec![
                        ("base", read_only(PointerKind::Dp, number.clone()), 0),
                        ("offset", number.clone(), 64),
                    ]
                }
                _ => Vec::new(),
            };
            let size = 64 * kind.words() as u64;
            let data = self.standard_record(&format!("std data for {}", kind.name()), size, fields);
            for name in [data_key(&data), kind.name().into(), format!("std {}", kind.name()).into()] {
                self.scope.bind(Space::Pointer, name, Span::default(), Meaning::Pointer(Head::Builtin(kind)));
            }
            self.pointer_data.push(data);
        }
    }

    /// `pointer type NAME is type DATA`.
    pub(super) fn pointer_type(&mut self, items: &[Item], span: Span) -> Eval<()> {
        let ([name, is, data], true) = (items, items.get(1).is_some_and(|is| is.is("is type"))) else {
            reject!(PointerType, span, "a pointer type is declared as `pointer type NAME is type DATA`");
        };
        let simple = self.split_module(name.items()).1.len() == 1;
        let name = self.plain_name(name.items(), is.span)?;
        let data = match self.leading_type(data.items())? {
            Some((ty, [])) if simple && ty != Type::Const && ty.pointee().is_none() => ty,
            _ => reject!(
                PointerType,
                span,
                "a pointer type's name is one word, and its data is a named run-time type"
            ),
        };
        self.check_declarable(&name)?;
        self.check_complete(&data, span)?;
        self.scope.check_fresh(Space::Pointer, &name.text, name.span)?;
        if self.pointer_for(&data).is_some() {
            reject!(PointerType, span, "`{data}` is the data type of another pointer type");
        }
        self.declared.pointer_types = true;
        let key = data_key(&data);
        let head = Head::User(Rc::new(UserPointer { number: self.label().0, name: name.text.clone(), data }));
        for key in [name.text, key] {
            self.scope.bind(Space::Pointer, key, name.span, Meaning::Pointer(head.clone()));
        }
        Ok(())
    }

    fn pointer_for(&self, data: &Type) -> Option<Head> {
        match &self.scope.find(Space::Pointer, &data_key(data))?.meaning {
            Meaning::Pointer(head) => Some(head.clone()),
            _ => None,
        }
    }

    pub(super) fn data_of(&self, head: &Head) -> Type {
        match head {
            Head::Builtin(kind) => self.pointer_data[*kind as usize].clone(),
            Head::User(pointer) => pointer.data.clone(),
        }
    }

    /// `DATA ( pointer )`, where `data` is the type that the call names.
    pub(super) fn to_data(&self, data: &Type, argument: Option<&Type>) -> Option<Overload> {
        let from =
            argument.filter(|ty| ty.level().is_some_and(|level| self.data_of(&level.head) == *data))?;
        Some((Builtin::Reinterpret, vec![from.clone()], vec![data.clone()]))
    }

    /// `*UNCHECKED* ( data )`, and `*UNCHECKED* ( pointer )` for another target of a user's pointer.
    pub(super) fn to_pointer(&self, argument: Option<&Type>, target: Option<&Type>) -> Option<Overload> {
        let to = target?.level()?;
        let source = match argument.and_then(Type::level) {
            Some(from) if from.head == to.head && matches!(to.head, Head::User(_)) => {
                Level { target: from.target, ..to }.into()
            }
            Some(_) => return None,
            None => self.data_of(&to.head),
        };
        Some((Builtin::Reinterpret, vec![source], vec![target?.clone()]))
    }

    /// A pointer as its data, or data as a pointer. An `ap` has the base 0, and its address as the offset.
    pub(super) fn reinterpret(&mut self, value: Expr, to: &Type, span: Span) -> Expr {
        let Some(pointer) = value.ty.pointer().or(to.pointer()).cloned() else {
            return Expr { span, ty: to.clone(), kind: ExprKind::Sequence(Vec::new(), Box::new(value)) };
        };
        let (inner, is_ap) = (hidden(span), pointer.kind == PointerKind::Ap);
        let data = self.variable("data", self.pointer_data[pointer.kind as usize].clone());
        let held =
            Type::from(Pointer { kind: if is_ap { PointerKind::Dp } else { pointer.kind }, ..pointer });
        let (place, base) = (
            self.part(data, &held, if is_ap { 64 } else { 0 }, inner),
            read_only(PointerKind::Dp, Scalar::INT64.into()),
        );
        let base_place = self.part(data, &base, 0, inner);
        let expr = |ty: &Type, kind: ExprKind| Expr { span: inner, ty: ty.clone(), kind };
        if to.pointer().is_none() {
            let store =
                |pointer: Expr, value: Expr| Stmt { span: inner, kind: StmtKind::Store { pointer, value } };
            let mut statements = vec![store(place, retyped(value, held))];
            if is_ap {
                let zero = ExprKind::Text { index: self.program.strings.len(), length: 8 };
                self.program.strings.push(vec![0; 8]);
                let bytes = read_only(PointerKind::Av, Scalar::Uns(bigstep_kernel::Ty::I8).into());
                statements.push(store(base_place, retyped(expr(&bytes, zero), base)));
            }
            return sequence(statements, self.read(data, inner), span);
        }
        let mut result = retyped(expr(&held, ExprKind::Load(Box::new(place))), to.clone());
        if is_ap {
            let base = expr(
                &Scalar::INT64.into(),
                ExprKind::Load(Box::new(expr(&base, ExprKind::Load(Box::new(base_place))))),
            );
            let zero = constant(Scalar::INT64, 0, inner);
            let moved = to.pointer().map(|to| Pointer { kind: PointerKind::Av, ..to.clone() }.into());
            let vector = ExprKind::Vector(Box::new([result, base, zero.clone(), zero]));
            result = retyped(expr(moved.as_ref().unwrap_or(to), vector), to.clone());
        }
        sequence(vec![set(data, value)], result, span)
    }

    /// A pointer to the value of type `ty` at a bit offset in a record variable.
    fn part(&self, record: VarId, ty: &Type, offset: u64, span: Span) -> Expr {
        let to = |target: Type| -> Type {
            Pointer { kind: PointerKind::Ap, access: Access::Init, lifetime: Lifetime::Undeclared, target }
                .into()
        };
        let base = retyped(self.read(record, span), to(self.type_of(record).clone()));
        let member = Member { base, offset, indices: Vec::new(), width: ty.size(&[]), length: 0 };
        Expr { span, ty: to(ty.clone()), kind: ExprKind::Member(Box::new(member)) }
    }

    /// Declares the function on pointers that a `*POINTER*` conversion between their data types implies.
    pub(super) fn imply_pointer_conversion(&mut self, prototype: &Prototype, span: Span) -> Eval<()> {
        let name = prototype.name();
        let module =
            prototype.module.as_ref().map_or(String::new(), |module| self.compiler_abbreviation(module));
        let n = self.label().0;
        let (result, from) =
            (format!("P$to{n} Q$-q PST$-t @V$to ="), format!("( P$from{n} Q$-q PST$-t @V$from )"));
        let head = match name.as_str() {
            "*POINTER* *ACCESS* *CONVERSION*" => format!("point reference function {result} {from} ..point"),
            "*POINTER* *IMPLICIT* *CONVERSION*" => {
                format!("function {result} {module} *IMPLICIT* *CONVERSION* {from}")
            }
            "*POINTER* *UNCHECKED* *CONVERSION*" => format!("function {result} {module} *UNCHECKED* {from}"),
            _ => return Ok(()),
        };
        let ([to], [from]) = (&prototype.results[..], &prototype.parameters[..]) else {
            reject!(Conversion, span, "`{name}` has one argument and one result");
        };
        for (side, data) in [("to", to.ty.known()), ("from", from.ty.known())] {
            let Some((data, head)) = data.and_then(|data| Some((data, self.pointer_for(data)?))) else {
                reject!(Conversion, span, "`{name}` converts between the data types of two pointer types");
            };
            self.scope.bind(Space::Pointer, format!("P${side}{n}").into(), span, Meaning::Pointer(head));
            self.scope.bind(Space::Type, format!("T${side}{n}").into(), span, Meaning::Type(data.clone()));
        }
        let text = format!(
            "{head}:\n  T$from{n} V$in = T$from{n} ( @V$from )\n  T$to{n} V$out = {module} {name} ( V$in )\n  \
             @V$to = std *UNCHECKED* ( V$out )\n"
        );
        let lines = parse(&Source::new("conversion", text), self.standard_readings)?;
        self.statements(&[placed(&lines[0][0], hidden(span))]).map(drop)
    }
}
