//! Header units and source units, and how they make one module (sections 1.2, 2.1.3 and 2.1.4).

use bigstep_kernel::{Eval, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::symbols::{Depth, Meaning};
use super::{Checker, reject};
use crate::Rule;
use crate::readings::{StaticCalls, TypesOnlyUnit, require};
use crate::syntax::{self, Initialized, Item, ItemKind, Name, TypeKind, Typed, Unit};
use crate::tree::{DatumId, Definition, SubprogramId};
use crate::types::{Qualified, Qualifiers, Shape, TypeId};

/// The later parts of a unit that an initial value or an array's length may refer to.
pub(super) struct Waiting<'a> {
    /// The scope of the unit being checked.
    pub(super) depth: Depth,
    /// Each under the names of the symbols that it introduces.
    parts: FxHashMap<&'a str, Vec<Part<'a>>>,
    begun: FxHashSet<Span>,
    bodies: Vec<(SubprogramId, &'a syntax::Subprogram)>,
}

#[derive(Clone, Copy)]
enum Part<'a> {
    Type(&'a Name),
    Code(&'a syntax::Subprogram),
}

impl Default for Waiting<'_> {
    fn default() -> Self {
        Waiting {
            depth: Depth::UNIT,
            parts: FxHashMap::default(),
            begun: FxHashSet::default(),
            bodies: Vec::new(),
        }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn module(&mut self, units: &'a [Unit]) -> Eval<()> {
        let has = |unit: &Unit, kind: fn(&ItemKind) -> bool| unit.items.iter().any(|item| kind(&item.kind));
        let readings = self.readings;
        let shares_types =
            || units.len() == 1 || readings.consult::<TypesOnlyUnit>() == TypesOnlyUnit::Header;
        let is_header = |unit: &Unit| {
            has(unit, ItemKind::is_declaration) || !has(unit, ItemKind::is_definition) && shares_types()
        };
        let headers = units.iter().filter(|unit| is_header(unit)).flat_map(|unit| &unit.items);
        self.items(headers.filter(|item| !item.kind.is_definition()), Depth::GLOBAL)?;
        for unit in units.iter().filter(|unit| has(unit, ItemKind::is_definition) || !is_header(unit)) {
            let has_own_types = !is_header(unit);
            self.items(
                unit.items.iter().filter(|item| has_own_types || item.kind.is_definition()),
                Depth::UNIT,
            )?;
            self.type_names.leave_unit();
            self.symbols.leave();
            self.symbols.enter();
        }
        Ok(())
    }

    /// Checks everything but the bodies of subprograms in order, and then those.
    fn items(&mut self, items: impl Iterator<Item = &'a Item> + Clone, depth: Depth) -> Eval<()> {
        self.waiting = Waiting { depth, ..Waiting::default() };
        items.clone().try_for_each(|item| self.announce(item))?;
        for item in items {
            match &item.kind {
                ItemKind::Types(types) => types.iter().try_for_each(|ty| self.part(Part::Type(&ty.name)))?,
                ItemKind::DataDeclaration(data) => {
                    data.iter().try_for_each(|datum| self.declare(datum, false))?
                }
                ItemKind::CodeDeclaration(code) => self.declare(code, true)?,
                ItemKind::Data(data) => data.iter().try_for_each(|datum| self.static_datum(datum))?,
                ItemKind::Code(code) => self.part(Part::Code(code))?,
            }
        }
        std::mem::take(&mut self.waiting.bodies).into_iter().try_for_each(|(id, code)| self.body(id, code))
    }

    fn announce(&mut self, item: &'a Item) -> Eval<()> {
        match &item.kind {
            ItemKind::Code(code) => {
                self.waiting.parts.entry(&code.name.text).or_default().push(Part::Code(code))
            }
            ItemKind::Types(types) => {
                for definition in types {
                    self.name_type(definition, self.waiting.depth)?;
                    let TypeKind::Enumeration(names) = &definition.ty.kind else { continue };
                    for name in names {
                        self.waiting.parts.entry(&name.text).or_default().push(Part::Type(&definition.name));
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Introduces the symbols with this name that are defined further down.
    pub(super) fn hoist(&mut self, name: &'a str, span: Span) -> Eval<()> {
        let parts = self.waiting.parts.remove(name).unwrap_or_default();
        parts.into_iter().try_for_each(|part| self.nested(span, |checker| checker.part(part)))
    }

    fn part(&mut self, part: Part<'a>) -> Eval<()> {
        let (Part::Type(name) | Part::Code(syntax::Subprogram { name, .. })) = part;
        match part {
            _ if !self.waiting.begun.insert(name.span) => {}
            Part::Type(_) => _ = self.named(&name.text, name.span)?,
            Part::Code(code) => {
                let ty = self.type_of_code(code)?;
                let datum = self.define_static(name, ty, true)?;
                let (id, _) = self.new_subprogram(datum, None, name.span);
                self.program.data[datum.0].code = Some(id);
                self.waiting.bodies.push((id, code));
            }
        }
        Ok(())
    }

    /// 1.2.1.2 and 2.1.3: a declaration describes a global symbol, once.
    fn declare(&mut self, Typed { name, ty }: &'a Typed, is_code: bool) -> Eval<()> {
        let mut resolved = self.ty(ty)?;
        if is_code {
            if !matches!(self.types().shape(resolved.id), Shape::Signature(..)) {
                let message = format!("`{}` is not a signature type", self.types().show(resolved));
                return reject(Rule::CodeDeclaration, ty.span, message);
            }
            resolved.qualifiers = Qualifiers::CONSTANT;
        }
        if self.symbols.find(&name.text, Depth::GLOBAL, resolved.id).is_some() {
            return reject(
                Rule::DeclaredTwice,
                name.span,
                format!("{} is declared twice", self.symbol(name, resolved.id)),
            );
        }
        let datum = self.introduce(Depth::GLOBAL, name, resolved);
        self.facts(datum).is_code = is_code;
        Ok(())
    }

    /// 1.2.2.1. A declaration gives the initial value the type that it is required to have.
    fn static_datum(&mut self, Initialized { name, value }: &'a Initialized) -> Eval<()> {
        let (checked, ty) = match self.declared_type(name, value)? {
            Some(ty) => (self.expect(value, ty.id, Rule::Linkage)?, ty),
            None => self.initial_value(value)?,
        };
        if checked.calls {
            let problem = "this initial value calls a function before execution has begun";
            require(self.readings, StaticCalls::Allowed, Rule::StaticInitializer, value.span, problem)?;
        }
        let datum = self.define_static(name, ty, false)?;
        self.remember_constant(datum, &checked);
        self.program.initializations.push(Definition { datum, value: checked });
        Ok(())
    }

    fn declared_type(&mut self, name: &'a Name, value: &'a syntax::Expr) -> Eval<Option<Qualified>> {
        let mut suitable = Vec::new();
        for symbol in self.symbols.in_scope(&name.text, Depth::GLOBAL).collect::<Vec<_>>() {
            let cost = self.fit(value, symbol.ty.id)?.filter(|cost| !cost.widens());
            suitable.extend(cost.map(|cost| (symbol.ty, cost)));
        }
        self.choose(suitable, name.span)
    }

    /// 2.1.4.1 and 2.1.4.2: a datum is global if a header unit declares it, and else is its unit's own.
    fn define_static(&mut self, name: &'a Name, ty: Qualified, is_code: bool) -> Eval<DatumId> {
        let declared = self.symbols.find(&name.text, Depth::GLOBAL, ty.id).map(|symbol| symbol.meaning);
        let Some(Meaning::Datum(datum)) = declared else { return self.define_at(Depth::UNIT, name, ty) };
        if self.facts(datum).defined_at.replace(name.span.start).is_some() {
            return self.defined_twice(name, ty.id);
        }
        if self.facts(datum).is_code != is_code {
            let keyword = if is_code { "data" } else { "code" };
            let message = format!(
                "{} is declared with `{keyword}`, and must be defined with it",
                self.symbol(name, ty.id)
            );
            return reject(Rule::CodeDeclaration, name.span, message);
        }
        Ok(datum)
    }

    pub(super) fn symbol(&self, name: &Name, ty: TypeId) -> String {
        format!("`{} :: {}`", name.text, self.types().show(ty))
    }
}
