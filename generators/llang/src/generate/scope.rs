//! What is declared at the point where code is being generated, and fresh names and types.

use std::rc::Rc;

use bigstep_gen::Context;
use bigstep_kernel::Ty;
use bigstep_llang::readings::{InitRead, NextValue};
use bigstep_llang::types::Scalar;

use super::Builder;
use super::calls::Function;
use super::code::Expr;
use super::conversions::Wrapper;
use super::inclusions::{Inclusion, Splice};
use super::known::Named;
use super::known_statements::ConstantFunction;
use super::lifetimes::Source;
use super::macros::Macro;
use super::places::Holder;
use super::pointer_types::Allocator;
use super::records::Layout;
use super::references::{Accessor, Alias};
use super::templates::Hole;
use super::twofold::both;
use super::wildcards::Generic;
use crate::features::Feature;
use crate::model::{Cell, Label};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Set by one assignment, so an exception subblock finds either that value or zero.
    Plain,
    /// Set by a block, or the `next` of another.
    Derived,
    /// It gets no `next`: an argument, or a loop's counter.
    Fixed,
    /// Its block or function is still setting it.
    Init,
    Const,
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub(super) name: Rc<str>,
    pub(super) ty: Scalar,
    pub(super) cell: Cell,
    pub(super) depth: usize,
    pub(super) role: Role,
    /// The cell of `next` of it, inside a block that carries it.
    pub(super) next: Option<Cell>,
    /// Whether an assignment to that comes before this point.
    pub(super) is_assigned: bool,
    pub(super) is_readable: bool,
    /// Whether its value has been printed.
    pub(super) is_shown: bool,
}

#[derive(Clone, Default)]
pub(super) struct Scope {
    pub(super) depth: usize,
    pub(super) variables: Vec<Variable>,
    pub(super) holders: Vec<Holder>,
    pub(super) records: Vec<Rc<Layout>>,
    pub(super) functions: Vec<Rc<Function>>,
    /// The jump statements that can be written here, each with its destination.
    pub(super) jumps: Vec<(String, Label)>,
    /// Whether an exception subblock may catch a throw from here.
    pub(super) is_guarded: bool,
    /// The types for which `getchar` has been declared, each with the number in its name.
    pub(super) readers: Vec<(Scalar, usize)>,
    pub(super) has_numeral: bool,
    pub(super) constants: Vec<Named>,
    pub(super) definitions: Definitions,
    /// The record types that have a conversion.
    pub(super) converted: Vec<String>,
    /// How many the program has made.
    pub(super) exception_ids: usize,
    /// Those of the template that is being written.
    pub(super) holes: Vec<Hole>,
    /// Its place for the call's block.
    pub(super) splice: Option<Splice>,
    /// The depth at which its variables get their names from the expansion.
    pub(super) unnamed_depth: Option<usize>,
    /// The bodies of the inclusions that it has expanded.
    pub(super) expanded: Vec<usize>,
}

/// Top-level declarations, other than those of types and ordinary functions.
#[derive(Clone, Default)]
pub(super) struct Definitions {
    pub(super) constant_functions: Vec<Rc<ConstantFunction>>,
    pub(super) macros: Vec<Rc<Macro>>,
    pub(super) inclusions: Vec<Rc<Inclusion>>,
    pub(super) generics: Vec<Rc<Generic>>,
    /// The implicit ones from a record to a number.
    pub(super) conversions: Vec<Rc<Function>>,
    pub(super) wrappers: Vec<Rc<Wrapper>>,
    pub(super) accessors: Vec<Rc<Accessor>>,
    pub(super) aliases: Vec<Rc<Alias>>,
    pub(super) allocators: Vec<Rc<Allocator>>,
    pub(super) sources: Vec<Rc<Source>>,
    pub(super) type_names: Vec<(Scalar, Rc<str>)>,
}

impl Variable {
    pub(super) fn read(&self) -> Expr {
        let (cell, ty) = (self.cell, self.ty);
        let read = Expr::new(self.name.to_string(), ty, move |world| Ok(world.get(cell).number(ty)));
        Expr { is_constant: self.role == Role::Const, ..read }
    }

    /// Whether `next` of it declares a new variable in a block of this depth.
    pub(super) fn is_renewable(&self, depth: usize) -> bool {
        self.depth == depth && matches!(self.role, Role::Plain | Role::Derived)
    }
}

impl Builder {
    pub(super) fn number(&mut self) -> usize {
        self.serial += 1;
        self.serial
    }

    pub(super) fn cell(&mut self) -> Cell {
        Cell(self.number())
    }

    /// A new name. It ends in a word, so that a member can follow it.
    pub(super) fn name(&mut self, stem: &str) -> String {
        let unusual = self.tries(Feature::LongName, 20);
        let start = if unusual {
            self.dice.one_of(["old ", "row 2 ", "größe ", "x-", "λ", "a b 10 "])
        } else {
            ""
        };
        format!("{start}{stem}{}", self.number())
    }

    /// A variable that is not yet in scope.
    pub(super) fn variable(&mut self, ty: Scalar, role: Role) -> Variable {
        Variable {
            name: match role {
                _ if self.scope.unnamed_depth == Some(self.scope.depth) => self.placeholder("V"),
                Role::Const => self.name("k").into(),
                _ => self.name("v").into(),
            },
            ty,
            cell: self.cell(),
            depth: self.scope.depth,
            role,
            next: None,
            is_assigned: false,
            is_readable: role != Role::Init || self.dialect.has(InitRead::Accept),
            is_shown: role == Role::Const,
        }
    }

    pub(super) fn pick_variable(&mut self, suits: impl Fn(&Variable) -> bool) -> Option<usize> {
        let variables = &self.scope.variables;
        // The latest few are the ones that belong to the present block or function.
        let from = if self.dice.flip() { variables.len().saturating_sub(6) } else { 0 };
        let among = |from: usize| (from..variables.len()).filter(|&at| suits(&variables[at]));
        self.dice.among(among(from)).or_else(|| self.dice.among(among(0)))
    }

    /// Notes an assignment to `next` of a carried variable. What its name means from here on is a reading.
    pub(super) fn mark_assigned(&mut self, index: usize) {
        let variable = &mut self.scope.variables[index];
        variable.is_assigned = true;
        match self.dialect.0.settled() {
            Some(NextValue::Old) => {}
            Some(NextValue::New) => variable.cell = variable.next.unwrap_or(variable.cell),
            None => variable.is_readable = false,
        }
    }

    /// Builds inside a new block, whose declarations end with it.
    pub(super) fn nested<T>(&mut self, build: impl FnOnce(&mut Builder) -> T) -> T {
        let (variables, holders) = (self.scope.variables.len(), self.scope.holders.len());
        let (jumps, is_guarded) = (self.scope.jumps.clone(), self.scope.is_guarded);
        let constants = self.scope.constants.len();
        self.scope.depth += 1;
        let built = build(self);
        self.scope.depth -= 1;
        self.scope.variables.truncate(variables);
        self.scope.holders.truncate(holders);
        self.scope.constants.truncate(constants);
        (self.scope.jumps, self.scope.is_guarded) = (jumps, is_guarded);
        built
    }

    pub(super) fn has_type(&self, ty: Scalar) -> bool {
        let needs: &[Feature] = match ty.ty() {
            Ty::Bool => &[Feature::Bool],
            Ty::I8 | Ty::I16 => &[Feature::Narrow],
            Ty::I32 | Ty::I64 => &[],
            Ty::I128 => &[Feature::Wide],
            Ty::F16 => &[Feature::Float, Feature::HalfFloat],
            _ => &[Feature::Float],
        };
        let signs = !matches!(ty, Scalar::Uns(_)) || self.swarm.has(Feature::Unsigned);
        signs && needs.iter().all(|&feature| self.swarm.has(feature))
    }

    /// A type of this program's mix. Often it is that of a variable, so that values flow on.
    pub(super) fn type_that(&mut self, suits: impl Fn(Scalar) -> bool) -> Option<Scalar> {
        if let Some(hole) = self.dice.among(self.scope.holes.iter().filter(|it| suits(it.ty)))
            && self.dice.chance(70)
        {
            return Some(hole.ty);
        }
        if self.dice.chance(55)
            && let Some(at) = self.pick_variable(|it| suits(it.ty) && it.role != Role::Const)
            && self.has_type(self.scope.variables[at].ty)
        {
            return Some(self.scope.variables[at].ty);
        }
        self.dice.among(self.types.iter().copied().filter(|&ty| suits(ty)))
    }

    /// The types of this program's mix. Few are floats, so those with arithmetic are there twice.
    pub(super) fn mixed_types(&self) -> Vec<Scalar> {
        let floats = Scalar::all().filter(|&ty| ty.is_float() && has_arithmetic(ty));
        Scalar::all().chain(floats).filter(|&ty| self.has_type(ty)).collect()
    }

    pub(super) fn any_type(&mut self) -> Scalar {
        self.type_that(|_| true).unwrap_or(Scalar::INT64)
    }

    pub(super) fn spell(&mut self, ty: Scalar) -> String {
        let name = ty.to_string();
        match self.dialect.word().filter(|_| self.tries(Feature::WordType, 40)) {
            Some(word) if word.bits() == ty.ty().bits() => name[..3].to_owned(),
            Some(Ty::I64) if ty.ty() == Ty::I128 => format!("{}d", &name[..3]),
            _ => name,
        }
    }

    pub(super) fn declaration_of(&mut self, variable: &Variable) -> String {
        let names = self.scope.definitions.type_names.iter().filter(|it| it.0 == variable.ty);
        let ty = self.dice.among(names).map(|it| it.1.to_string()).unwrap_or_else(|| self.spell(variable.ty));
        let ty = if variable.role == Role::Const { both("const", &ty) } else { ty };
        format!("{ty} {}", variable.name)
    }
}

pub(super) fn has_arithmetic(ty: Scalar) -> bool {
    ty.ty() != Ty::Bool && ty.ty() != Ty::F16
}

/// Whether `from` converts implicitly to `to`: every value is kept, or an integer becomes a float (18.2.1).
pub(super) fn widens(from: Scalar, to: Scalar) -> bool {
    from != to
        && match (from.is_float(), to.is_float()) {
            (false, false) => crate::model::integer(from).values.within(crate::model::integer(to).values),
            (true, true) => from.ty().bits() < to.ty().bits(),
            (_, to_float) => to_float,
        }
}
