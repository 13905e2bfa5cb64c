//! Definitions of data and subprograms (sections 2.1.4 and 2.3.2).

use bigstep_kernel::{Eval, Span};

use super::control::Context;
use super::symbols::{Depth, Meaning, Symbol};
use super::{Checker, Facts, reject};
use crate::Rule;
use crate::readings::InferredQualifier;
use crate::syntax::{self, Initialized, Name, Scope};
use crate::tree::{
    Block, Body, Datum, DatumId, Definition, Expr, ExprKind, Library, Subprogram, SubprogramId,
};
use crate::types::{Qualified, Qualifiers, Shape, TypeId};

impl<'a> Checker<'a> {
    fn new_datum(
        &mut self,
        depth: Depth,
        owner: Option<SubprogramId>,
        name: &str,
        span: Span,
        ty: Qualified,
    ) -> DatumId {
        let id = DatumId(self.program.data.len());
        let siblings = match owner {
            Some(owner) => &mut self.program.subprograms[owner.0].data,
            None => &mut self.program.statics,
        };
        let (name, slot) = (name.to_owned(), siblings.len());
        siblings.push(id);
        let (addressed, captured, mentioned) = (false, false, false);
        self.program.data.push(Datum {
            name,
            span,
            ty,
            owner,
            slot,
            code: None,
            addressed,
            captured,
            mentioned,
        });
        let (defined_at, first_use, latest_use, doubt, known) = (None, None, None, None, None);
        self.facts.push(Facts { depth, defined_at, first_use, latest_use, doubt, known, is_code: false });
        id
    }

    /// Makes a datum and its symbol.
    pub(super) fn introduce(&mut self, depth: Depth, name: &'a Name, ty: Qualified) -> DatumId {
        let datum = self.new_datum(depth, self.context.subprogram, &name.text, name.span, ty);
        self.symbols
            .add(&name.text, Symbol { meaning: Meaning::Datum(datum), ty, depth, at: name.span.start });
        datum
    }

    /// 2.1.4 and 2.3.1.3.1: a scope defines a datum once, or once in each of several branches.
    pub(super) fn define_at(&mut self, depth: Depth, name: &'a Name, ty: Qualified) -> Eval<DatumId> {
        let datum = match self.symbols.find(&name.text, depth, ty.id) {
            None => {
                self.check_hiding(name, depth, ty.id)?;
                let datum = self.introduce(depth, name, ty);
                self.context.scope_to(depth, datum);
                datum
            }
            Some(Symbol { meaning: Meaning::Datum(datum), ty: earlier, .. })
                if earlier == ty
                    && self.facts[datum.0]
                        .defined_at
                        .is_some_and(|at| self.context.is_in_earlier_branch(at)) =>
            {
                self.program.data[datum.0].code = None;
                datum
            }
            Some(_) => return self.defined_twice(name, ty.id),
        };
        let facts = self.facts(datum);
        (facts.defined_at, facts.doubt, facts.known) = (Some(name.span.start), None, None);
        self.context.note_definition(depth, datum);
        Ok(datum)
    }

    pub(super) fn defined_twice<T>(&self, name: &Name, ty: TypeId) -> Eval<T> {
        let hint =
            if self.context.is_in_composite() { "; `data () x` would be scoped to its block" } else { "" };
        reject(
            Rule::DefinedTwice,
            name.span,
            format!("{} is defined twice in one scope{hint}", self.symbol(name, ty)),
        )
    }

    /// 1.2.2.1: a datum has the type of its initial value.
    pub(super) fn initial_value(&mut self, value: &'a syntax::Expr) -> Eval<(Expr, Qualified)> {
        let (checked, ty) = self.freely(value)?;
        let keeps = matches!(value.kind, syntax::ExprKind::Convert(..))
            || ty.qualifiers == Qualifiers::NONE
            || self.readings.consult::<InferredQualifier>() == InferredQualifier::Kept;
        Ok((checked, if keeps { ty } else { ty.id.into() }))
    }

    pub(super) fn data(&mut self, depth: Depth, data: &'a [Initialized]) -> Eval<Vec<Definition>> {
        let define = |Initialized { name, value }: &'a Initialized| {
            let (value, ty) = self.initial_value(value)?;
            let is_new = self.symbols.find(&name.text, depth, ty.id).is_none();
            let datum = self.define_at(depth, name, ty)?;
            if is_new {
                self.remember_constant(datum, &value);
            }
            Ok(Definition { datum, value })
        };
        data.iter().map(define).collect()
    }

    /// 2.3.2: a nested subprogram is in scope in its own body.
    pub(super) fn nested_code(
        &mut self,
        scope: &Scope,
        code: &'a syntax::Subprogram,
        span: Span,
    ) -> Eval<Definition> {
        let depth = self.context.depth_of(scope, span)?;
        let ty = self.type_of_code(code)?;
        let is_new = self.symbols.find(&code.name.text, depth, ty.id).is_none();
        let datum = self.define_at(depth, &code.name, ty)?;
        let (id, definition) = self.new_subprogram(datum, self.context.subprogram, code.name.span);
        self.program.data[datum.0].code = is_new.then_some(id);
        self.body(id, code)?;
        Ok(definition)
    }

    pub(super) fn type_of_code(&mut self, code: &'a syntax::Subprogram) -> Eval<Qualified> {
        let id =
            self.signature(code.result.as_ref(), code.parameters.iter().map(|parameter| &parameter.ty))?;
        Ok(Qualified { id, qualifiers: Qualifiers::CONSTANT })
    }

    /// A subprogram without a body yet, and the definition that gives `datum` its value.
    pub(super) fn new_subprogram(
        &mut self,
        datum: DatumId,
        parent: Option<SubprogramId>,
        span: Span,
    ) -> (SubprogramId, Definition) {
        let id = SubprogramId(self.program.subprograms.len());
        self.facts(datum).is_code = true;
        let signature = self.program.datum(datum).ty.id;
        let (result, parameters) = match self.types().shape(signature) {
            Shape::Signature(result, parameters) => (*result, parameters.len()),
            _ => (None, 0),
        };
        let (data, body, targets) = (Vec::new(), Body::Block(Block::default()), Default::default());
        self.program.subprograms.push(Subprogram {
            datum,
            signature,
            result,
            parent,
            parameters,
            data,
            body,
            targets,
        });
        (id, Definition { datum, value: Expr::new(ExprKind::Code(id), signature, span) })
    }

    /// 2.1.4.3: parameters and unscoped definitions share the subprogram's scope.
    pub(super) fn body(&mut self, id: SubprogramId, code: &'a syntax::Subprogram) -> Eval<()> {
        let types: Vec<Qualified> =
            code.parameters.iter().map(|parameter| self.ty(&parameter.ty)).collect::<Eval<_>>()?;
        let depth = self.symbols.enter();
        let outer = std::mem::replace(&mut self.context, Context::new(id, depth, &code.body));
        for (parameter, ty) in code.parameters.iter().zip(types) {
            self.define_at(depth, &parameter.name, ty)?;
        }
        let body = self.sequence(&code.body)?;
        self.symbols.leave();
        let subprogram = &mut self.program.subprograms[id.0];
        subprogram.body = Body::Block(body);
        subprogram.targets = std::mem::replace(&mut self.context, outer).targets;
        Ok(())
    }

    /// The datum of a predeclared subprogram, which is made when it is first used.
    pub(super) fn library(&mut self, library: Library, name: &str, signature: TypeId) -> DatumId {
        if let Some(&datum) = self.symbols.library.get(&library) {
            return datum;
        }
        let ty = Qualified { id: signature, qualifiers: Qualifiers::CONSTANT };
        let datum = self.new_datum(Depth::GLOBAL, None, name, Span::default(), ty);
        let (id, _) = self.new_subprogram(datum, None, Span::default());
        self.program.subprograms[id.0].body = Body::Library(library);
        if let Library::Print(scalar) = library {
            self.new_datum(
                Depth::GLOBAL,
                Some(id),
                "value",
                Span::default(),
                TypeId::provided(scalar).into(),
            );
        }
        self.program.data[datum.0].code = Some(id);
        self.facts(datum).defined_at = Some(0);
        self.symbols.library.insert(library, datum);
        datum
    }
}
