//! Declarations of load, store and point reference functions (10.4).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span};

use super::Elaborator;
use super::accessors::offset_key;
use super::functions::{Body, Declaration};
use super::modules::is_external;
use super::names::{Name, name_item};
use super::prototype::{Parameter, Passing, Prototype, Role, Term};
use super::scope::{Meaning, Space};
use crate::syntax::{Bracket, Item};

impl Elaborator<'_> {
    pub(super) fn reference_function(&mut self, role: Role, head: &Item, body: Body<'_>) -> Eval<()> {
        let (items, span) = (head.flattened(), head.span);
        let Some(equals) = items.iter().position(|item| item.is("=")) else {
            reject!(ReferenceFunction, span, "the prototype of a reference function has an `=`");
        };
        let (before, after) = (&items[..equals], &items[equals + 1..]);
        let (value, pattern) = if role == Role::Store { (after, before) } else { (before, after) };
        let value = self.parameter(value, span)?;
        let mut prototype = Prototype { role, ..Prototype::default() };
        let (_, based) = self.split_module(pattern);
        let name = match based {
            [base, offset @ ..] if base.bracket() == Some(Bracket::Round) => {
                self.offset_pattern(base, offset, &mut prototype)?
            }
            _ => self.name(pattern, span)?,
        };
        let is_offset = !prototype.parameters.is_empty();
        (prototype.ats, prototype.module) = (name.ats, name.module.clone());
        prototype.terms = vec![Term::default(), Term { words: vec![name.text.clone()], lists: Vec::new() }];
        check_reference_prototype(&prototype, &value, span)?;
        if role == Role::Store { &mut prototype.parameters } else { &mut prototype.results }.push(value);
        prototype.check_names()?;
        prototype.check_wildcards(span)?;
        let declaration = match is_offset {
            true => self.declare_offset(prototype, body, span)?,
            false => self.declare_function_variable(prototype, &name, body)?,
        };
        self.give_body(&declaration, body, span)
    }

    /// Reads the base and indices into `prototype`, and gives the key of the offset.
    fn offset_pattern(&mut self, base: &Item, offset: &[Item], prototype: &mut Prototype) -> Eval<Name> {
        let (member, list) = match offset.split_last() {
            Some((list, member)) if list.bracket() == Some(Bracket::Square) => (member, Some(list)),
            _ => (offset, None),
        };
        let dotted = member.first().and_then(name_item).is_some_and(|word| word.starts_with('.'));
        if base.parts().len() != 1 || !dotted && (!member.is_empty() || list.is_none()) {
            reject!(
                ReferenceFunction,
                base.span,
                "one base is followed by a member's name, indices, or both"
            );
        }
        for list in [base].into_iter().chain(list) {
            prototype.parameters.extend(self.parameters(list)?);
        }
        let member = dotted.then(|| Name::label(member, base.span, 1)).transpose()?;
        let names = prototype.parameters[0].ty.declared_names();
        let exported = self.scope.is_top_level() && names.iter().all(|name| is_external(name));
        let own = |module: &Rc<str>| exported && names.iter().any(|name| name.starts_with(&**module));
        Ok(Name {
            text: offset_key(member.as_ref().map(|name| &*name.text)),
            ats: member.map_or(0, |name| name.ats),
            module: self.unit.exports().filter(own),
            span: base.span,
        })
    }

    fn declare_offset(&mut self, prototype: Prototype, body: Body<'_>, span: Span) -> Eval<Rc<Declaration>> {
        let key = prototype.key();
        if let Some(deferred) = self.companion_of(self.functions_like(&prototype), &prototype, false, body)? {
            return Ok(deferred);
        }
        let same_base = |it: &Prototype| it.parameters[0].ty == prototype.parameters[0].ty;
        if self
            .functions_like(&prototype)
            .iter()
            .any(|(it, _)| same_base(&it.prototype) && it.prototype.clashes_with(&prototype))
        {
            reject!(ReferenceFunction, span, "this base has a function for `{key}` already");
        }
        let declaration = self.new_declaration(prototype, None, body);
        self.bind_function(&declaration, span);
        Ok(declaration)
    }

    fn declare_function_variable(
        &mut self,
        prototype: Prototype,
        name: &Name,
        body: Body<'_>,
    ) -> Eval<Rc<Declaration>> {
        let earlier = self.scope.find(Space::Value, &name.text);
        let mut all = match earlier.map(|binding| &binding.meaning) {
            Some(Meaning::Functions(all)) => all.clone(),
            _ => self.scope.check_fresh(Space::Value, &name.text, name.span).map(|()| Vec::new())?,
        };
        let local = earlier.is_some_and(|binding| self.scope.is_local(binding));
        let known = all.iter().map(|it| (it.clone(), local)).collect();
        if let Some(deferred) = self.companion_of(known, &prototype, false, body)? {
            return Ok(deferred);
        }
        self.check_declarable(name)?;
        if all.iter().any(|it| it.prototype.clashes_with(&prototype) || it.prototype.ats != name.ats) {
            reject!(
                ReferenceFunction,
                name.span,
                "`{name}` has a function already, and only a load and a store go together"
            );
        }
        let declaration = self.new_declaration(prototype, None, body);
        all.push(declaration.clone());
        self.scope.bind(Space::Value, name.text.clone(), name.span, Meaning::Functions(all));
        Ok(declaration)
    }
}

/// Rules 1, 2, 5 and 9 of 10.4. The prototype has its base and indices, and `value` is what is loaded or stored.
fn check_reference_prototype(prototype: &Prototype, value: &Parameter, span: Span) -> Eval<()> {
    let (base, indices) = prototype.parameters.split_at(prototype.parameters.len().min(1));
    let plain =
        |it: &Parameter| it.default.is_none() && it.required.is_none() && it.passing == Passing::Value;
    let in_base = |name: &Rc<str>| base.iter().any(|base| base.ty.wildcards().any(|it| it == name));
    let problem = if !prototype.parameters.iter().all(plain) {
        "a reference function has no default, required or macro argument"
    } else if indices.iter().any(|index| index.ty.is_const() != value.ty.is_const()) {
        "the indices of a reference function are `const` exactly if its value is"
    } else if prototype.role == Role::Point && value.ty.pointer_depth() == 0 {
        "a point reference function gives a pointer"
    } else if prototype.ats > value.ty.pointer_depth() {
        "the name has more `@`s than the value has pointer types"
    } else if !indices.iter().chain([value]).flat_map(|it| it.ty.wildcards()).all(in_base) {
        "each wildcard of a reference function appears in its base"
    } else {
        return Ok(());
    };
    reject!(ReferenceFunction, span, "{problem}")
}
