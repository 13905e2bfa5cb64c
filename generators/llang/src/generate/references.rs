//! Load, store and point reference functions (10.4).
//!
//! In the twin, the first two are ordinary functions, and a point function is the member that it leads to.

use std::rc::Rc;

use bigstep_gen::Context;
use bigstep_llang::readings::LoadBase;
use bigstep_llang::types::{PointerKind, Scalar};

use super::Builder;
use super::calls::{Function, Parameter, Style, Term};
use super::code::{Code, Expr, Level, headed, listed};
use super::constants::plain;
use super::places::{Holder, Place, Shape};
use super::records::{Layout, Member};
use super::scope::{Role, widens};
use super::twofold::both;
use crate::features::Feature::*;
use crate::model::Number;

/// A function variable, or a member that functions give to pointers to a record.
pub(super) struct Accessor {
    name: String,
    /// Their arguments are the base and the indices, if there is a base, and then the value to store.
    load: Function,
    store: Option<Function>,
}

/// Another name for a field, with its indices in another order or counted from the other end.
pub(super) struct Alias {
    record: String,
    /// Empty if the indices follow the record itself.
    name: String,
    member: Member,
    is_transposed: bool,
    is_reversed: bool,
}

/// A base, a member and indices, in a prototype or a call. A function variable has only its name.
fn offset(base_and_indices: &[String], name: &str, is_prototype: bool) -> String {
    let Some((base, indices)) = base_and_indices.split_first() else { return name.to_owned() };
    let member = if name.is_empty() { String::new() } else { format!(".{name}") };
    let list = if indices.is_empty() { String::new() } else { format!("[{}]", indices.join(", ")) };
    if is_prototype { format!("( {base} ) {member}{list}") } else { format!("{base}{member}{list}") }
}

/// A function of the twin has a first argument that it ignores, since it may have no other.
fn plain_call(function: &Function, first: &str, arguments: &[String]) -> String {
    format!(
        "{} ( {first}{} )",
        function.terms[0].name,
        arguments.iter().flat_map(|it| [", ", it]).collect::<String>()
    )
}

impl Builder {
    pub(super) fn accessor(&mut self) -> Option<Code> {
        let base = self
            .dice
            .chance(60)
            .then(|| self.holder_that(|it| it.is_open() && it.layout().is_some()))
            .flatten();
        let indices: Vec<Scalar> =
            (0..base.as_ref().map_or(0, |_| self.dice.below(3))).map(|_| self.any_type()).collect();
        let (name, ty, base) = (self.name("w"), self.any_type(), base.map(|it| it.shape));
        let (load, first) = self.reference_function(&name, ty, base.as_ref(), &indices, false);
        let (store, second) = self
            .dice
            .chance(60)
            .then(|| self.reference_function(&name, ty, base.as_ref(), &indices, true))
            .unzip();
        let accessor = Rc::new(Accessor { name, load, store });
        self.scope.definitions.accessors.push(accessor.clone());
        let stored = self.store_through(&accessor);
        let loaded = self.load_through(&accessor, ty)?;
        Some(Code::all([Some(first), second, stored, Some(self.declare(loaded))].into_iter().flatten()))
    }

    fn reference_function(
        &mut self,
        name: &str,
        ty: Scalar,
        base: Option<&Shape>,
        indices: &[Scalar],
        stores: bool,
    ) -> (Function, Code) {
        let (start, mut parameters, mut declared) = (self.serial, Vec::new(), Vec::new());
        if let Some(shape) = base {
            let holder = Holder { is_writable: true, ..self.holder(shape.clone(), Some(PointerKind::Ap)) };
            declared.push(self.pointer_declaration(&holder, &both("QRW$q ", "*READ-WRITE* ")));
            parameters.push(Parameter::Memory(holder));
        }
        let value = self.variable(ty, if stores { Role::Fixed } else { Role::Init });
        for index in indices.iter().map(|&ty| self.variable(ty, Role::Fixed)).collect::<Vec<_>>() {
            declared.push(self.declaration_of(&index));
            parameters.push(Parameter::Number(index, None));
        }
        let (pattern, own) = (offset(&declared, name, true), self.declaration_of(&value));
        parameters.extend(stores.then(|| Parameter::Number(value.clone(), None)));
        declared.extend(stores.then(|| own.clone()));
        let term = Term { name: self.name("g"), is_square: false, parameters };
        let results = if stores { Vec::new() } else { vec![value] };
        let mut function = Function { results, ..self.function(vec![term], Style::Plain, 0) };
        let plain = plain_call(&function, &format!("bool {}", self.name("v")), &declared);
        let head = match stores {
            true => {
                both(&format!("store reference function {pattern} = {own}"), &format!("function {plain}"))
            }
            false => both(
                &format!("load reference function {own} = {pattern}"),
                &format!("function {own} = {plain}"),
            ),
        };
        let before = self.expansion;
        let body = self.body(&function, start, &head);
        function.expansion = std::mem::replace(&mut self.expansion, before) - before + body.weight();
        (function, body)
    }

    /// It is a reference, so unlike a call it converts to a wider type.
    pub(super) fn loaded(&mut self, ty: Scalar) -> Option<Expr> {
        let leads = |from: Scalar| from == ty || self.swarm.has(Widening) && widens(from, ty);
        let usable = self.scope.definitions.accessors.iter().filter(|it| leads(it.load.results[0].ty));
        let accessor = self.dice.among(usable)?.clone();
        self.load_through(&accessor, ty)
    }

    fn load_through(&mut self, accessor: &Accessor, ty: Scalar) -> Option<Expr> {
        let mut call = self.call(&accessor.load, None, 0)?;
        call.text = plain_call(&accessor.load, "true", &call.arguments);
        let written = self.reference_call(&call.arguments, &accessor.name);
        let plain = self.widened(call.first(accessor.load.results[0].ty), ty);
        Some(Expr { text: both(&written, &plain.text), ..plain })
    }

    fn reference_call(&mut self, base_and_indices: &[String], name: &str) -> String {
        let text = offset(base_and_indices, name, false);
        if self.dialect.has(LoadBase::Accept) && self.dice.flip() {
            text.trim_start_matches('@').to_owned()
        } else {
            text
        }
    }

    pub(super) fn accessor_store(&mut self) -> Option<Code> {
        let accessor = self.dice.pick(&self.scope.definitions.accessors)?.clone();
        self.store_through(&accessor)
    }

    fn store_through(&mut self, accessor: &Accessor) -> Option<Code> {
        let store = accessor.store.as_ref()?;
        let call = self.call(store, None, 1)?;
        let (value, rest) = call.arguments.split_last()?;
        let written = format!("{} = {value}", self.reference_call(rest, &accessor.name));
        Some(Code::line(both(&written, &plain_call(store, "true", &call.arguments)), move |world| {
            (call.results)(world).map(drop)
        }))
    }

    pub(super) fn point_function(&mut self) -> Option<Code> {
        let holder = self
            .holder_that(|it| it.is_open() && it.layout().is_some())
            .filter(|_| self.dialect.word().is_some())?;
        let Layout { name: record, members, .. } = &**holder.layout()?;
        let aligned = members.iter().filter(|it| it.slot.is_aligned);
        let member = self
            .dice
            .among(aligned.clone().filter(|it| !it.dimensions.is_empty()))
            .or_else(|| self.dice.among(aligned))?;
        let is_bare = !member.dimensions.is_empty()
            && !self.scope.definitions.aliases.iter().any(|it| it.record == *record && it.name.is_empty());
        let alias = Rc::new(Alias {
            record: record.clone(),
            name: if is_bare && self.dice.flip() { String::new() } else { self.name("w") },
            member: member.clone(),
            is_transposed: self.dice.flip(),
            is_reversed: self.tries(Subtract, 50),
        });
        let [result, base] = [(); 2].map(|()| self.name("m"));
        let names: Vec<String> = member.dimensions.iter().map(|_| self.name("v")).collect();
        let declared = [format!("ap Q$q {record} @{base}")]
            .into_iter()
            .chain(names.iter().map(|it| format!("int {it}")));
        let pattern = offset(&declared.collect::<Vec<String>>(), &alias.name, true);
        let indices = names.into_iter().map(|text| Expr { text, ..super::constants::whole(0) }).collect();
        let target = Holder { name: base.into(), ..holder.clone() }.member(0, member, alias.indices(indices));
        let head = format!("point reference function ap Q$q {} @{result} = {pattern}", member.slot.ty);
        let declaration = Code::staged(&headed(&head, vec![format!("@{result} = @{}", target.text)]));
        self.scope.definitions.aliases.push(alias.clone());
        let place = self.through(&holder, &alias);
        let (stored, read) = (self.store_to(place), self.through(&holder, &alias).read());
        Some(Code::all([declaration, stored, self.declare(read)]))
    }

    /// A member of a record, through a point function.
    pub(super) fn aliased(&mut self, holder: &Holder, suits: &dyn Fn(Scalar) -> bool) -> Option<Place> {
        let record = &holder.layout().filter(|_| holder.pointer == Some(PointerKind::Ap))?.name;
        let usable = self
            .scope
            .definitions
            .aliases
            .iter()
            .filter(|it| it.record == *record && suits(it.member.slot.ty));
        let alias = self.dice.among(usable)?.clone();
        Some(self.through(holder, &alias))
    }

    fn through(&mut self, holder: &Holder, alias: &Alias) -> Place {
        let mut indices: Vec<Expr> =
            alias.member.dimensions.iter().map(|&(count, _)| self.bounded(count, true)).collect();
        if alias.is_transposed {
            indices.reverse();
        }
        let given: Vec<String> = [holder.name.to_string()]
            .into_iter()
            .chain((!indices.is_empty()).then(|| listed(&indices)))
            .collect();
        let place = holder.member(0, &alias.member, alias.indices(indices));
        Place { text: both(&offset(&given, &alias.name, false), &place.text), ..place }
    }
}

impl Alias {
    /// The field's indices for those of a call.
    fn indices(&self, mut given: Vec<Expr>) -> Vec<Expr> {
        if self.is_transposed {
            given.reverse();
        }
        if let Some(first) = given.first_mut().filter(|_| self.is_reversed) {
            let last = plain(Number::from_int(first.ty, self.member.dimensions[0].0 as u64 - 1));
            let text = format!("{} - {}", last.text, first.under(Level::Prefix, None));
            let value = super::expressions::MINUS.of(&last, first);
            *first = Expr { text, ..value };
        }
        given
    }
}
