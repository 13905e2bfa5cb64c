//! Resolves types and their names (sections 1.2.1.1 and 2.2).

use bigstep_kernel::{Eval, Span, Stop, Ty, Value, did_you_mean};
use rustc_hash::{FxHashMap, FxHashSet};

use super::symbols::{Depth, Meaning, Symbol};
use super::{Checker, reject};
use crate::layout::Unmeasurable;
use crate::readings::{Byte, EmptyArray, Marks, TypeEquivalence, TypeHiding, Widest, require};
use crate::syntax::{self, Mark, Name, Type, TypeKind, Typed};
use crate::types::{Member, Qualified, Qualifiers, Scalar, Shape, TypeId};
use crate::{Rule, operators};

const OTHER_PROVIDED: [&str; 7] = ["bool", "byte", "nmax", "zmax", "dmax", "nsize", "zsize"];

#[derive(Default)]
pub(super) struct TypeNames<'a> {
    global: FxHashMap<&'a str, Named<'a>>,
    unit: FxHashMap<&'a str, Named<'a>>,
    /// The enumerations and aggregates that have been read, by where they are written.
    basic: FxHashMap<Span, TypeId>,
    /// The aggregates that are being read. One has an id already if it has been met inside itself.
    open: FxHashMap<Span, Option<TypeId>>,
    /// How many types have been measured.
    measured: usize,
}

#[derive(Clone, Copy)]
struct Named<'a> {
    definition: &'a Typed,
    depth: Depth,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    Waiting,
    /// It was entered when so many aggregates were open.
    Resolving(usize),
    Resolved(Qualified),
}

impl<'a> TypeNames<'a> {
    pub(super) fn leave_unit(&mut self) {
        self.unit = FxHashMap::default();
    }

    fn scope(&mut self, depth: Depth) -> &mut FxHashMap<&'a str, Named<'a>> {
        if depth == Depth::GLOBAL { &mut self.global } else { &mut self.unit }
    }
}

impl<'a> Checker<'a> {
    /// 1.2.1.1: a type name is defined once in its scope.
    pub(super) fn name_type(&mut self, definition: &'a Typed, depth: Depth) -> Eval<()> {
        let Name { text, span } = &definition.name;
        let named = Named { definition, depth, state: State::Waiting };
        if depth != Depth::GLOBAL && self.type_names.global.contains_key(text.as_str()) {
            let problem = format_args!("a header unit already has a type named `{text}`");
            require(self.readings, TypeHiding::Hides, Rule::TypeName, *span, problem)?;
        }
        if self.provided(text).is_some() || self.type_names.scope(depth).insert(text, named).is_some() {
            return reject(Rule::TypeName, *span, format!("there is already a type named `{text}`"));
        }
        Ok(())
    }

    /// Resolves a type, and measures it unless it is part of an aggregate that is still being read.
    pub(super) fn ty(&mut self, ty: &'a Type) -> Eval<Qualified> {
        let resolved = self.nested(ty.span, |checker| checker.unmarked(ty))?;
        let marked = match ty.mark {
            None => resolved,
            Some(mark) => {
                let constant =
                    (mark == Mark::Bang) == (self.readings.consult::<Marks>() == Marks::BangConstant);
                self.program.types.qualify(resolved, Qualifiers { constant, result: !constant })
            }
        };
        if self.type_names.open.is_empty() {
            self.measure_new_types(ty.span)?;
        }
        Ok(marked)
    }

    /// 2.2.1: only a complete type has a size.
    pub(super) fn complete(&mut self, ty: &'a Type) -> Eval<Qualified> {
        let resolved = self.ty(ty)?;
        if self.types().is_dynamic(resolved.id) {
            let message =
                format!("`{}` is incomplete: a dynamic array has no size", self.types().show(resolved));
            return reject(Rule::Complete, ty.span, message);
        }
        Ok(resolved)
    }

    fn unmarked(&mut self, ty: &'a Type) -> Eval<Qualified> {
        if let Some(&id) = self.type_names.basic.get(&ty.span) {
            return Ok(id.into());
        }
        let id = match &ty.kind {
            TypeKind::Name(name) => {
                return self.named(name, Span { end: ty.span.start + name.len() as u32, ..ty.span });
            }
            TypeKind::Array(element, length) => return self.array(element, length.as_deref()),
            TypeKind::Enumeration(names) => self.enumeration(names, ty.span)?,
            TypeKind::Record(members) => self.aggregate(members, Shape::Record, ty.span)?,
            TypeKind::Union(members) => {
                self.program.may_pun = true;
                self.aggregate(members, Shape::Union, ty.span)?
            }
            TypeKind::Signature(result, parameters) => {
                self.signature(result.as_deref(), parameters.iter())?
            }
            TypeKind::Pointer(target) => {
                let target = self.ty(target)?;
                self.program.types.pointer(target)
            }
        };
        Ok(id.into())
    }

    /// 2.2.1: a name for a name is a name for the type. A name may recur only inside an aggregate.
    pub(super) fn named(&mut self, name: &'a str, span: Span) -> Eval<Qualified> {
        if let Some(scalar) = self.provided(name) {
            return self.use_provided(name, scalar, span).map(Qualified::from);
        }
        let names = &self.type_names;
        let Some(&named) = names.unit.get(name).or(names.global.get(name)) else {
            let known = names.unit.keys().chain(names.global.keys()).copied().chain(OTHER_PROVIDED);
            let hint = did_you_mean(name, known);
            return reject(Rule::TypeName, span, format!("there is no type named `{name}`{hint}"));
        };
        self.check_order(name, named.depth, named.definition.name.span.start, Rule::TypeName, span)?;
        let open = self.type_names.open.len();
        match named.state {
            State::Resolved(ty) => return Ok(ty),
            State::Resolving(then) if then == open => {
                return reject(Rule::TypeName, span, format!("`{name}` is defined in terms of itself"));
            }
            _ => self
                .type_names
                .scope(named.depth)
                .insert(name, Named { state: State::Resolving(open), ..named }),
        };
        let ty = self.ty(&named.definition.ty)?;
        self.program.types.christen(ty.id, name);
        self.type_names.scope(named.depth).insert(name, Named { state: State::Resolved(ty), ..named });
        Ok(ty)
    }

    /// 2.2.4.
    fn provided(&self, name: &str) -> Option<Scalar> {
        let choices = self.readings.choices();
        Some(match name {
            "bool" => Scalar::Bool,
            "byte" if choices.get::<Byte>() == Byte::Natural => Scalar::Natural(Ty::I8),
            "byte" => Scalar::Relative(Ty::I8),
            "nmax" => Scalar::Natural(operators::widest(choices)),
            "zmax" => Scalar::Relative(operators::widest(choices)),
            "dmax" => Scalar::Float(Ty::F64),
            "nsize" => Scalar::Natural(Ty::I64),
            "zsize" => Scalar::Relative(Ty::I64),
            _ => {
                let (kind, size) = name.split_at_checked(1)?;
                let bytes: u64 = size.parse().ok().filter(|_| !size.starts_with('0'))?;
                let is_kind = |scalar: &Scalar| match scalar {
                    Scalar::Natural(_) => kind == "n",
                    Scalar::Relative(_) => kind == "z",
                    _ => kind == "d",
                };
                Scalar::NUMBERS.into_iter().filter(is_kind).find(|scalar| scalar.ty().bytes() == bytes)?
            }
        })
    }

    fn use_provided(&self, name: &str, scalar: Scalar, span: Span) -> Eval<TypeId> {
        match name {
            "byte" => _ = self.readings.consult::<Byte>(),
            "nmax" | "zmax" => _ = self.readings.consult::<Widest>(),
            "n16" | "z16" => {
                require(
                    self.readings,
                    Widest::Sixteen,
                    Rule::TypeName,
                    span,
                    format_args!("there is no `{name}`"),
                )?;
            }
            _ => {}
        }
        Ok(TypeId::provided(scalar))
    }

    /// `nmax`, without recording that anything rests on which type that is.
    pub(super) fn nmax(&self) -> TypeId {
        TypeId::provided(Scalar::Natural(operators::widest(self.readings.choices())))
    }

    /// 2.2.3.2.1. An array has the qualifiers of its elements (section 2.2.1).
    fn array(&mut self, element: &'a Type, length: Option<&'a syntax::Expr>) -> Eval<Qualified> {
        let element = self.complete(element)?;
        let Some(length) = length else {
            return Ok(Qualified { id: self.program.types.intern(Shape::Dynamic(element)), ..element });
        };
        let checked = self.index(length, Rule::ArrayLength)?;
        let count = self.constant(&checked, Rule::ArrayLength)?;
        if self.types().scalar(checked.ty).is_some_and(Scalar::is_relative) && count.signed() < 0 {
            return reject(Rule::ArrayLength, length.span, format!("an array cannot have {count} elements"));
        }
        let count = u64::try_from(count.bits()).map_err(|_| too_large(length.span))?;
        Ok(Qualified { id: self.static_array(element.id, count, length.span)?, ..element })
    }

    pub(super) fn static_array(&mut self, element: TypeId, length: u64, span: Span) -> Eval<TypeId> {
        if length == 0 {
            require(
                self.readings,
                EmptyArray::Allowed,
                Rule::ArrayLength,
                span,
                "this array has no elements",
            )?;
        }
        Ok(self.program.types.intern(Shape::Array(element, length)))
    }

    /// 2.2.3.2.2. The qualifiers of parameters and results are no part of a signature.
    pub(super) fn signature(
        &mut self,
        result: Option<&'a Type>,
        parameters: impl Iterator<Item = &'a Type>,
    ) -> Eval<TypeId> {
        let parameters: Vec<TypeId> = parameters.map(|ty| Ok(self.ty(ty)?.id)).collect::<Eval<_>>()?;
        let result = result.map(|ty| self.ty(ty)).transpose()?.map(|ty| ty.id);
        Ok(self.program.types.intern(Shape::Signature(result, parameters)))
    }

    /// 2.2.3.1.1. The names become symbols of the unit, or global ones in a header unit.
    fn enumeration(&mut self, names: &'a [Name], span: Span) -> Eval<TypeId> {
        distinct(names.iter(), Rule::Enumerators)?;
        let id = self.basic(Shape::Enumeration(names.iter().map(|name| name.text.clone()).collect()), span);
        let ty = self.types().scalar(id).map_or(Ty::I32, Scalar::ty);
        let depth = self.waiting.depth;
        for (position, name) in (0..).zip(names) {
            let meaning = Meaning::Enumerator(Value::new(ty, position));
            match self.symbols.find(&name.text, depth, id) {
                None => self
                    .symbols
                    .add(&name.text, Symbol { meaning, ty: id.into(), depth, at: name.span.start }),
                Some(earlier) if earlier.meaning == meaning => {}
                Some(_) => {
                    return reject(
                        Rule::DefinedTwice,
                        name.span,
                        format!("`{}` is already a datum", name.text),
                    );
                }
            }
        }
        Ok(id)
    }

    /// 2.2.3.1.2.
    fn aggregate(
        &mut self,
        members: &'a [Typed],
        shape: fn(Vec<Member>) -> Shape,
        span: Span,
    ) -> Eval<TypeId> {
        if let Some(own) = self.type_names.open.get_mut(&span) {
            return Ok(*own.get_or_insert_with(|| self.program.types.reserve()));
        }
        distinct(members.iter().map(|member| &member.name), Rule::Members)?;
        self.type_names.open.insert(span, None);
        let member =
            |typed: &'a Typed| Ok(Member { name: typed.name.text.clone(), ty: self.complete(&typed.ty)? });
        let shape = shape(members.iter().map(member).collect::<Eval<_>>()?);
        Ok(match self.type_names.open.remove(&span).flatten() {
            Some(recursive) => self.finish_basic(recursive, shape, span),
            None => self.basic(shape, span),
        })
    }

    fn basic(&mut self, shape: Shape, span: Span) -> TypeId {
        let is_repeated = self.types().find(&shape).is_some();
        if is_repeated && self.readings.consult::<TypeEquivalence>() == TypeEquivalence::Nominal {
            let id = self.program.types.reserve();
            return self.finish_basic(id, shape, span);
        }
        let id = self.program.types.intern(shape);
        self.type_names.basic.insert(span, id);
        id
    }

    fn finish_basic(&mut self, id: TypeId, shape: Shape, span: Span) -> TypeId {
        self.program.types.finish(id, shape);
        self.type_names.basic.insert(span, id);
        id
    }

    pub(super) fn measure_new_types(&mut self, span: Span) -> Eval<()> {
        for id in self.types().since(self.type_names.measured) {
            self.measure(id, span)?;
            self.type_names.measured += 1;
        }
        Ok(())
    }

    pub(super) fn measure(&mut self, id: TypeId, span: Span) -> Eval<()> {
        self.program.types.measure(id).map_err(|why| match why {
            Unmeasurable::ContainsItself => {
                Stop::rejected(Rule::Complete, span, "this type has no size, since that depends on itself")
            }
            Unmeasurable::TooLarge => too_large(span),
            Unmeasurable::TooDeep => Stop::too_deep(span, "the types that this one contains are"),
        })
    }
}

fn too_large(span: Span) -> Stop {
    Stop::too_large(span, crate::layout::LARGEST)
}

fn distinct<'n>(mut names: impl Iterator<Item = &'n Name>, rule: Rule) -> Eval<()> {
    let mut seen: FxHashSet<&str> = FxHashSet::default();
    match names.find(|name| !seen.insert(&name.text)) {
        Some(name) => reject(rule, name.span, format!("`{}` is listed twice", name.text)),
        None => Ok(()),
    }
}
