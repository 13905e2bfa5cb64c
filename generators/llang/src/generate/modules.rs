//! Modules, bodies and abbreviations (6.1, 10.7, 12). The twin is one file, in the order of initialisation.
//!
//! Each module imports all that come before it, and the bodies of the last one follow each other. So only one
//! order is right, whatever that of the files.

use std::mem::take;
use std::rc::Rc;

use bigstep_gen::Context;
use bigstep_llang::readings::ModuleFiles;

use super::Builder;
use super::code::{Code, headed};
use super::scope::{Definitions, Role, Scope, Variable};
use super::twofold::{Side, both};
use crate::features::Feature::*;

/// With a module's number, it stands for whatever abbreviation the present file has for that module.
const MODULE: &str = "Module";

#[derive(Default)]
pub(super) struct Files {
    /// None in a program that is one file without a declaration.
    modules: usize,
    bodies: usize,
    done: Vec<String>,
    /// The abbreviation that the present or last module has for itself.
    own: String,
    /// The import clauses of that module.
    imports: Vec<String>,
    /// What each body starts with.
    shared: Option<Scope>,
}

impl Files {
    pub(super) fn count(&self) -> usize {
        (self.modules + self.bodies).max(1)
    }

    pub(super) fn is_last(&self) -> bool {
        self.done.len() + 1 == self.count()
    }
}

pub(super) fn is_external(name: &str) -> bool {
    Side::Written.of(name).starts_with(MODULE)
}

impl Builder {
    pub(super) fn plan_files(&mut self) {
        if self.tries(Module, 30) {
            let several = self.dialect.has(ModuleFiles::Several);
            self.files.modules = if several { self.dice.between(1..=3) } else { 1 };
            self.files.bodies = if several { self.dice.few(0..=2) } else { 0 };
        }
    }

    /// The written words that make a declaration here external, if it is to be.
    pub(super) fn export_prefix(&mut self) -> Option<String> {
        let index = self.files.done.len();
        let may = index < self.files.modules && self.scope.depth == 0;
        (may && self.dice.chance(60)).then(|| both(&format!("{MODULE}{index} "), ""))
    }

    pub(super) fn exported(&mut self, name: String) -> String {
        self.export_prefix().map(|prefix| prefix + &name).unwrap_or(name)
    }

    /// Ends the present file, and leaves in scope what the next one sees.
    pub(super) fn end_file(&mut self) {
        let (index, modules) = (self.files.done.len(), self.files.modules);
        let is_module_left = self.files.is_last() || index + 1 < modules;
        let inherited = self.files.shared.as_ref().map_or(self.scope.holders.len(), |it| it.holders.len());
        self.check_memory(if is_module_left { 0 } else { inherited });
        if self.files.is_last() {
            self.attempt(|b| Some(b.trace("end".to_owned(), None)));
            self.attempt(Builder::quit);
        }
        let text = if modules == 0 { take(&mut self.written) } else { self.declared_file(index) };
        self.files.done.push(text);
        // No other file may apply `next` to them.
        self.scope
            .variables
            .iter_mut()
            .filter(|it| it.role != Role::Const)
            .for_each(|it| it.role = Role::Fixed);
        self.scope.constants.iter_mut().for_each(|it| it.depth = None);
        let Scope { exception_ids, has_numeral, .. } = self.scope;
        let converted = take(&mut self.scope.converted);
        let seen = match index + 1 < modules {
            true => take(&mut self.scope).externals(),
            false => self.files.shared.get_or_insert_with(|| take(&mut self.scope)).clone(),
        };
        self.scope = Scope { exception_ids, has_numeral, converted, ..seen };
    }

    /// The present file's text under its declaration, with abbreviations of its own choice.
    fn declared_file(&mut self, index: usize) -> String {
        let (last, mut text) = (index.min(self.files.modules - 1), take(&mut self.written));
        let mut clauses = Vec::new();
        for module in 0..last {
            let abbreviation = format!("mod{}", self.number());
            text = text.replace(&format!("{MODULE}{module}"), &abbreviation);
            clauses.push(format!("import \"part {module}\" as {abbreviation}"));
        }
        let lines = if index == last {
            self.files.own = format!("mod{}", self.number());
            self.files.imports = clauses.clone();
            let head = format!("module \"part {index}\" as {}", self.files.own);
            if clauses.is_empty() { vec![head] } else { headed(&head, clauses) }
        } else {
            // The code that the module's macros and inclusions make has its abbreviations, yet is compiled here (12).
            if self.files.shared.as_ref().is_some_and(|it| it.definitions.has_templates()) {
                clauses.extend_from_slice(&self.files.imports);
            }
            clauses.extend((index > last + 1).then(|| format!("initialize after \"part {}\"", index - 1)));
            headed(&format!("body \"part {index}\" of \"part {last}\""), clauses)
        };
        lines.join("\n") + "\n" + &text.replace(&format!("{MODULE}{last}"), &self.files.own)
    }

    pub(super) fn all_files(&mut self) -> String {
        self.dice.shuffle(&mut self.files.done);
        self.files.done.concat()
    }

    /// A second name for a variable, which then gets no `next`, or for a number type.
    pub(super) fn abbreviation(&mut self) -> Option<Code> {
        if self.scope.depth == 0 && self.dice.flip() {
            let (ty, name) = (self.any_type(), format!("t{}", self.number()));
            self.scope.definitions.type_names.push((ty, both(&name, &ty.to_string()).into()));
            return Some(Code::staged(&[format!("{name} ---> {ty}")]));
        }
        let depth = self.scope.depth;
        let at = self.pick_variable(|it| it.is_renewable(depth) && it.next.is_none() && it.is_readable)?;
        self.scope.variables[at].role = Role::Fixed;
        let (old, name) = (self.scope.variables[at].clone(), self.name("v"));
        let line = format!("{name} ---> {}", old.name);
        self.scope.variables.push(Variable { name: both(&name, &old.name).into(), is_shown: false, ..old });
        Some(Code::staged(&[line]))
    }
}

impl Definitions {
    fn has_templates(&self) -> bool {
        !self.macros.is_empty() || !self.inclusions.is_empty()
    }
}

impl Scope {
    /// What a module that imports this one sees.
    fn externals(mut self) -> Scope {
        self.variables.retain(|it| is_external(&it.name));
        self.constants.retain(|it| is_external(&it.name));
        self.records.retain(|it| is_external(&it.name));
        self.records.iter_mut().for_each(|it| Rc::make_mut(it).members.retain(|it| !it.is_internal));
        self.functions.retain(|it| it.module.is_some());
        let Scope { variables, constants, records, functions, definitions, .. } = self;
        let Definitions { mut constant_functions, mut generics, .. } = definitions;
        constant_functions.retain(|it| is_external(&it.name));
        generics.retain(|it| is_external(&it.name));
        let definitions = Definitions { constant_functions, generics, ..Definitions::default() };
        Scope { variables, constants, records, functions, definitions, ..Scope::default() }
    }
}
