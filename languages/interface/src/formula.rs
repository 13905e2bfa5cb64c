//! A formula of any language.

use std::marker::PhantomData;

use bigstep_ir::{Function, Lowering};
use bigstep_kernel::domain::Partial;
use bigstep_kernel::term::{Term, Terms};
use bigstep_kernel::{Eval, Formulas, Ty, Value};

/// The methods of [`Formulas`] and [`Lowering::lower_formula`], for one formula.
pub trait Formula {
    fn variable_types(&self) -> Vec<Ty>;
    fn result_type(&self) -> String;
    fn admits(&self, terms: &mut Terms, arguments: &[Term]) -> Term;
    fn denote(&self, terms: &mut Terms, arguments: &[Term]) -> Partial<Term>;
    fn replay(&self, arguments: &[Value]) -> Eval<Value>;
    fn show(&self, variable: Option<usize>, value: Value) -> String;
    fn lower(&self) -> Function;
}

pub(crate) struct Checked<S: Formulas, L>(pub(crate) S::Formula, pub(crate) PhantomData<L>);

impl<S: Formulas, L: Lowering<S>> Formula for Checked<S, L> {
    fn variable_types(&self) -> Vec<Ty> {
        S::variable_types(&self.0)
    }

    fn result_type(&self) -> String {
        S::result_type(&self.0)
    }

    fn admits(&self, terms: &mut Terms, arguments: &[Term]) -> Term {
        S::admits(&self.0, terms, arguments)
    }

    fn denote(&self, terms: &mut Terms, arguments: &[Term]) -> Partial<Term> {
        S::denote(&self.0, terms, arguments)
    }

    fn replay(&self, arguments: &[Value]) -> Eval<Value> {
        S::replay(&self.0, arguments)
    }

    fn show(&self, variable: Option<usize>, value: Value) -> String {
        S::show(&self.0, variable, value)
    }

    fn lower(&self) -> Function {
        L::lower_formula(&self.0)
    }
}
