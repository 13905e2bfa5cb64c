//! Code with holes, which macros and inclusions fill with the code of their arguments (10.3, 10.5).
//!
//! A template is ordinary generated code. An argument is evaluated each time that its hole is reached, and a
//! variable's name means whatever it does where the template is expanded (12).

use std::mem::{replace, take};
use std::rc::Rc;

use bigstep_llang::types::Scalar;

use super::Builder;
use super::code::{Expr, Level};
use super::scope::Role;
use super::twofold::END;

#[derive(Clone)]
pub(super) struct Hole {
    pub(super) name: Rc<str>,
    pub(super) ty: Scalar,
    /// Whether it is the name of a variable, and not of an argument.
    pub(super) is_captured: bool,
}

/// What fills a template's holes in one expansion.
#[derive(Default)]
pub(super) struct Filling {
    /// The arguments, as a call lists them.
    pub(super) written: Vec<String>,
    /// The text that replaces each name in the twin.
    pub(super) replacements: Vec<(Rc<str>, String)>,
    pub(super) values: Vec<crate::model::Meaning<crate::model::Number>>,
}

impl Filling {
    pub(super) fn add(&mut self, hole: &Hole, argument: &Expr) {
        self.replacements.push((hole.name.clone(), argument.under(Level::Prefix, None)));
        self.values.push(argument.value.clone());
    }
}

pub(super) fn parameters(holes: &[Hole]) -> impl Iterator<Item = String> {
    holes.iter().filter(|hole| !hole.is_captured).map(|hole| format!("macro {}", hole.name))
}

pub(super) fn hole_at(index: usize, hole: &Hole) -> Expr {
    Expr::new(hole.name.to_string(), hole.ty, move |world| world.argument(index))
}

impl Builder {
    /// A name that an expansion replaces. It begins with a capital, as an include argument must.
    pub(super) fn placeholder(&mut self, stem: &str) -> Rc<str> {
        format!("{stem}{}{END}", self.number()).into()
    }

    /// Perhaps a variable to capture, then some arguments, the first of which has this type.
    pub(super) fn holes(&mut self, ty: Scalar) -> Vec<Hole> {
        let captured =
            self.dice.chance(40).then(|| self.pick_variable(|it| it.role != Role::Const && it.ty == ty));
        let name = captured.flatten().map(|at| self.scope.variables[at].name.clone());
        let mut holes: Vec<Hole> =
            name.map(|name| Hole { name, ty, is_captured: true }).into_iter().collect();
        for index in 0..self.dice.between(1..=3) {
            let ty = if index == 0 || self.dice.chance(60) { ty } else { self.any_type() };
            holes.push(Hole { name: self.placeholder("A"), ty, is_captured: false });
        }
        holes
    }

    /// Builds where only these holes stand for variables, and gives the weight of the inline calls in it too.
    pub(super) fn template<T>(
        &mut self,
        holes: &[Hole],
        build: impl FnOnce(&mut Builder) -> T,
    ) -> (T, usize) {
        let (variables, constants) = (take(&mut self.scope.variables), take(&mut self.scope.constants));
        let (outer, expansion) = (replace(&mut self.scope.holes, holes.to_vec()), take(&mut self.expansion));
        let built = self.nested(build);
        (self.scope.variables, self.scope.constants, self.scope.holes) = (variables, constants, outer);
        (built, replace(&mut self.expansion, expansion))
    }

    pub(super) fn hole(&mut self, ty: Scalar) -> Option<Expr> {
        let may_capture = self.dice.flip();
        let suits = |hole: &Hole| hole.ty == ty && (may_capture || !hole.is_captured);
        let (index, hole) = self.dice.among(self.scope.holes.iter().enumerate().filter(|it| suits(it.1)))?;
        Some(hole_at(index, hole))
    }

    /// No argument is a constant, since that could make an operator in the template a compile-time one.
    pub(super) fn fill(&mut self, holes: &[Hole], depth: usize) -> Option<Filling> {
        let mut filling = Filling::default();
        for hole in holes {
            if hole.is_captured {
                let variable =
                    self.scope.variables.iter().find(|it| it.name == hole.name && it.is_readable)?;
                filling.values.push(variable.read().value);
            } else {
                let argument = self.run_time(hole.ty, depth);
                filling.add(hole, &argument);
                filling.written.push(argument.text);
            }
        }
        Some(filling)
    }
}
