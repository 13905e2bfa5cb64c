//! Names, the scopes that hold them, and the definitions made so far.

use std::rc::Rc;

use bigstep_gen::{Context, Swarm};
use bigstep_lang24::syntax::{Definition, DefinitionKind, Expr};

use super::Builder;
use super::functions::Callee;
use super::known::{Known, Targets};
use super::objects::ObjectId;
use super::tree::name;
use super::types::Ty;
use crate::features::Feature;

#[derive(Default)]
pub(super) struct Scope {
    pub(super) is_main: bool,
    pub(super) symbols: Vec<Symbol>,
    definitions: Vec<(usize, Definition)>,
    /// Outer names that this scope may define again. A definition hides its name from the start of the
    /// scope, so these are chosen at the start and never used in their outer meaning.
    hidden: Vec<Rc<str>>,
    /// Those of `hidden` that are not defined yet.
    pub(super) spare: Vec<Rc<str>>,
    named: usize,
    functions: usize,
}

#[derive(Clone)]
pub(super) struct Symbol {
    pub(super) name: Rc<str>,
    pub(super) meaning: Meaning,
    serial: usize,
}

#[derive(Clone)]
pub(super) enum Meaning {
    Type(Ty),
    Variable(Variable),
    Function(Rc<Callee>),
}

#[derive(Clone)]
pub(super) struct Variable {
    /// Its name, or for the cursor of a list the value in the node that it points to.
    pub(super) expr: Rc<Expr>,
    pub(super) ty: Ty,
    /// One object, or for a reference parameter those that it may stand for.
    pub(super) objects: Targets,
    /// Whether it is a parameter that is passed by value.
    pub(super) is_copy: bool,
    /// Whether it served a loop. Its invariant is then too narrow to be worth a store.
    pub(super) is_counter: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Type,
    Variable,
    Function,
}

impl Variable {
    pub(super) fn new(text: &str, ty: &Ty, objects: Targets) -> Variable {
        Variable { expr: Rc::new(name(text)), ty: ty.clone(), objects, is_copy: false, is_counter: false }
    }
}

impl Symbol {
    pub(super) fn variable(&self) -> Option<&Variable> {
        if let Meaning::Variable(variable) = &self.meaning { Some(variable) } else { None }
    }
}

impl Scope {
    pub(super) fn new(is_main: bool, hidden: Vec<Rc<str>>) -> Scope {
        Scope { is_main, spare: hidden.clone(), hidden, ..Scope::default() }
    }

    pub(super) fn forget_since(&mut self, serial: usize) {
        self.symbols.retain(|symbol| symbol.serial < serial);
        self.definitions.truncate(self.definitions.partition_point(|(made, _)| *made < serial));
    }

    /// In an order in which each comes before its uses.
    pub(super) fn into_definitions(self) -> Vec<Definition> {
        self.definitions.into_iter().map(|(_, definition)| definition).collect()
    }
}

/// Whether a symbol of the scope at `level` may be used in the innermost one.
fn is_usable(scopes: &[Scope], swarm: &Swarm, level: usize, symbol: &Symbol) -> bool {
    let inner = &scopes[level + 1..];
    let is_near = level == 0 || inner.is_empty();
    let reachable = match symbol.meaning {
        Meaning::Type(_) => true,
        Meaning::Variable(_) => is_near || swarm.has(Feature::OuterVariable),
        Meaning::Function(_) => is_near || swarm.has(Feature::OuterCall),
    };
    reachable && inner.iter().all(|scope| !scope.hidden.contains(&symbol.name))
}

impl Builder {
    pub(super) fn level(&self) -> usize {
        self.scopes.len() - 1
    }

    pub(super) fn scope(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("the global scope stays")
    }

    /// Does something as if in an enclosing scope.
    pub(super) fn at_level<T>(&mut self, level: usize, action: impl FnOnce(&mut Builder) -> T) -> T {
        let inner = self.scopes.split_off(level + 1);
        let result = action(self);
        self.scopes.extend(inner);
        result
    }

    /// The symbols that may be used here.
    pub(super) fn symbols(&self) -> impl Iterator<Item = &Symbol> + Clone {
        self.scopes.iter().enumerate().flat_map(move |(level, scope)| {
            scope.symbols.iter().filter(move |symbol| is_usable(&self.scopes, &self.swarm, level, symbol))
        })
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = &Variable> + Clone {
        self.symbols().filter_map(Symbol::variable)
    }

    pub(super) fn look_up(&self, name: &str) -> Option<&Symbol> {
        self.scopes.iter().enumerate().rev().find_map(|(level, scope)| {
            let mut named = scope.symbols.iter().filter(|symbol| *symbol.name == *name);
            named.find(|symbol| is_usable(&self.scopes, &self.swarm, level, symbol))
        })
    }

    /// One of the symbols that suit. Inner and later ones are likelier.
    fn find_symbol(&mut self, suits: impl Fn(&Builder, &Symbol) -> bool) -> Option<&Symbol> {
        let mut dice = std::mem::take(&mut self.dice);
        let at = |mut position: usize| {
            let mut levels = self.scopes.iter().enumerate();
            levels.find_map(|(level, scope)| {
                let symbol = scope.symbols.get(position);
                position = position.wrapping_sub(scope.symbols.len());
                Some((level, symbol?))
            })
        };
        let count = self.scopes.iter().map(|scope| scope.symbols.len()).sum();
        let found = dice.recent(count, |position| {
            at(position)
                .is_some_and(|(level, it)| suits(self, it) && is_usable(&self.scopes, &self.swarm, level, it))
        });
        self.dice = dice;
        self.scopes.iter().flat_map(|scope| &scope.symbols).nth(found?)
    }

    pub(super) fn some_symbol(&mut self, suits: impl Fn(&Builder, &Symbol) -> bool) -> Option<Symbol> {
        self.find_symbol(suits).cloned()
    }

    pub(super) fn some_variable(&mut self, suits: impl Fn(&Builder, &Variable) -> bool) -> Option<Variable> {
        self.find_symbol(|builder, symbol| symbol.variable().is_some_and(|it| suits(builder, it)))?
            .variable()
            .cloned()
    }

    /// Keeps later code from using a variable.
    pub(super) fn retire(&mut self, objects: &Targets) {
        let is_other =
            |symbol: &Symbol| symbol.variable().is_none_or(|it| it.objects.only() != objects.only());
        self.scopes.iter_mut().for_each(|scope| scope.symbols.retain(is_other));
    }

    /// A name that the innermost scope does not have yet. Each depth has a letter of its own, so a name
    /// hides another only on purpose.
    pub(super) fn fresh_name(&mut self, kind: Kind) -> String {
        let repeats = kind != Kind::Function || self.has(Feature::SameFunctionName);
        if repeats && let Some(name) = self.scope().spare.pop() {
            return name.to_string();
        }
        let level = self.level();
        let letter = if level == 0 { 'g' } else { char::from(b'a' + level as u8 - 1) };
        self.scope().named += 1;
        let (number, serial) = (self.scope().named, self.next_serial());
        let name = match kind {
            Kind::Variable => format!("{letter}{number}"),
            Kind::Type => format!("T{letter}{number}"),
            Kind::Function if repeats && level > 0 => {
                self.scope().functions += 1;
                format!("f{letter}{}", self.scope().functions)
            }
            Kind::Function => format!("f{serial}"),
        };
        match self.dice.below(64) {
            60..=62 if self.has(Feature::UnderscoreName) => {
                format!("{}_{name}", self.dice.one_of(["", "if", "int"]))
            }
            63 if self.has(Feature::LongName) => format!("{}{name}", "long".repeat(8)),
            _ => name,
        }
    }

    fn next_serial(&mut self) -> usize {
        self.serial += 1;
        self.serial - 1
    }

    /// Makes a name usable in the innermost scope.
    pub(super) fn introduce(&mut self, name: &str, meaning: Meaning) {
        let serial = self.next_serial();
        self.scope().symbols.push(Symbol { name: name.into(), meaning, serial });
    }

    /// Adds a definition to the innermost scope, unless it has a feature that must be avoided.
    pub(super) fn define(&mut self, name: &str, kind: DefinitionKind) -> Option<()> {
        let definition = Definition::new(name, kind);
        self.admits(|census| census.definition(&definition, self.level() > 0)).then_some(())?;
        let serial = self.next_serial();
        self.scope().definitions.push((serial, definition));
        Some(())
    }

    /// The scope for a new variable. Calls of a shared function assume that it writes only the outer
    /// variables that there were when it was begun.
    pub(super) fn variable_level(&mut self) -> Option<usize> {
        let (local, global) = (Feature::LocalVariable, Feature::GlobalVariable);
        let may_be_global = self.progress.shared == 0 && self.swarm.allows(global);
        let prefers_global = !self.has(local) || self.tries(global, 25);
        if may_be_global && prefers_global { Some(0) } else { self.require(local).map(|()| self.level()) }
    }

    /// Defines a variable in the innermost scope, with the object that `allocate` makes.
    pub(super) fn define_variable(
        &mut self,
        ty: &Ty,
        allocate: impl FnOnce(&mut Builder) -> ObjectId,
    ) -> Option<Variable> {
        self.require(ty.sort().local().filter(|_| self.level() > 0))?;
        let spelling = self.spell(ty)?;
        let name = self.fresh_name(Kind::Variable);
        self.define(&name, DefinitionKind::Variable(spelling))?;
        let variable = Variable::new(&name, ty, Targets::one(allocate(self)));
        self.introduce(&name, Meaning::Variable(variable.clone()));
        Some(variable)
    }

    /// A new scalar variable for a purpose that fixes its invariant.
    pub(super) fn temporary(&mut self, ty: &Ty, invariant: Known) -> Option<Variable> {
        let level = if invariant.range().is_some() { self.variable_level()? } else { self.level() };
        self.at_level(level, |builder| {
            let variable = builder.define_variable(ty, |builder| builder.cell(ty, invariant).0)?;
            builder.scope().symbols.last_mut()?.meaning =
                Meaning::Variable(Variable { is_counter: *ty == Ty::Int, ..variable.clone() });
            Some(variable)
        })
    }
}
