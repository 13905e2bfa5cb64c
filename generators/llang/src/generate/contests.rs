//! Declarations of one name that compete for each call, ranked as 10.3.1 says.
//!
//! The twin has no such functions, only the statements of each winner.

use bigstep_llang::readings::WildcardArguments;
use bigstep_llang::types::Scalar;

use super::Builder;
use super::code::{Code, Expr, headed, listed};
use super::constants::plain;
use super::scope::{Role, widens};
use super::twofold::Side;
use crate::features::Feature::*;
use crate::model::Number;

const MOST_ARGUMENTS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Parameter {
    Typed(Scalar),
    Required(Scalar, u8),
    /// The wildcard with this number.
    Wild(usize),
    Const,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Argument {
    Reference(Scalar),
    /// A call, whose result does not convert.
    Call(Scalar),
    Constant(u8),
}

impl Argument {
    /// `None` for `const`.
    fn ty(self) -> Option<Scalar> {
        if let Argument::Reference(ty) | Argument::Call(ty) = self { Some(ty) } else { None }
    }
}

/// The rank of a match (step 14): first whether any argument needs no conversion, then the required values less
/// the wildcards.
fn rank(parameters: &[Parameter], arguments: &[Argument]) -> Option<(bool, i32)> {
    let (mut is_proficient, mut score, mut bound) = (false, 0, [None; MOST_ARGUMENTS]);
    for (&parameter, &argument) in parameters.iter().zip(arguments) {
        is_proficient |= match (parameter, argument) {
            (Parameter::Typed(ty), Argument::Reference(own)) if own == ty || widens(own, ty) => own == ty,
            (Parameter::Typed(ty), Argument::Call(own)) if own == ty => false,
            (Parameter::Typed(_), Argument::Constant(_)) => false,
            (Parameter::Required(_, required), Argument::Constant(own)) if own == required => {
                score += 1;
                false
            }
            (Parameter::Wild(at), Argument::Reference(_) | Argument::Constant(_)) => {
                score -= i32::from(bound[at].is_none());
                (*bound[at].get_or_insert(argument.ty()) == argument.ty()).then_some(true)?
            }
            (Parameter::Const, Argument::Constant(_)) => true,
            _ => return None,
        };
    }
    Some((is_proficient, score))
}

/// The one declaration of the highest rank.
fn winner(declarations: &[Vec<Parameter>], arguments: &[Argument]) -> Option<usize> {
    let ranks: Vec<_> = declarations.iter().map(|parameters| rank(parameters, arguments)).collect();
    let best = ranks.iter().copied().max().flatten()?;
    let mut winners = (0..ranks.len()).filter(|&at| ranks[at] == Some(best));
    winners.next().filter(|_| winners.next().is_none())
}

impl Builder {
    pub(super) fn contest(&mut self) -> Option<Code> {
        let types: Vec<Scalar> = (0..3).filter_map(|_| self.type_that(|ty| ty != Scalar::Bool)).collect();
        let (name, arity, mut declarations) =
            (self.name("g"), self.dice.between(1..=MOST_ARGUMENTS), Vec::new());
        for _ in 0..self.dice.between(3..=6) {
            let parameters =
                (0..arity).map(|at| self.contestant(&types, at)).collect::<Option<Vec<Parameter>>>()?;
            declarations.extend(Some(parameters).filter(|it| !declarations.contains(it)));
        }
        let lines =
            declarations.iter().enumerate().flat_map(|(at, it)| self.contest_declaration(&name, at, it));
        let mut parts = vec![Code::staged(&lines.collect::<Vec<String>>())];
        for _ in 0..12 {
            if parts.len() < 4 {
                parts.extend(self.contested_call(&name, &declarations, &types));
            }
        }
        (parts.len() > 1).then(|| Code::all(parts))
    }

    fn contestant(&mut self, types: &[Scalar], position: usize) -> Option<Parameter> {
        let ty = *self.dice.pick(types)?;
        Some(match self.dice.below(8) {
            0 | 1 if self.swarm.has(Required) => Parameter::Required(ty, self.dice.below(2) as u8),
            2 | 3 if self.swarm.has(Wildcard) => {
                let may_share = self.dialect.has(WildcardArguments::Agree);
                Parameter::Wild(if may_share { self.dice.below(2) } else { position })
            }
            4 if self.swarm.has(Const) => Parameter::Const,
            _ => Parameter::Typed(ty),
        })
    }

    /// It prints which declaration it is, and its last run-time argument.
    fn contest_declaration(&mut self, name: &str, index: usize, parameters: &[Parameter]) -> Vec<String> {
        let names: Vec<String> = parameters.iter().map(|_| self.name("v")).collect();
        let declare = |(parameter, name): (&Parameter, &String)| match parameter {
            Parameter::Typed(ty) => format!("{ty} {name}"),
            Parameter::Required(ty, value) => format!("{ty} {name} == {value}"),
            Parameter::Wild(at) => format!("T${at} {name}"),
            Parameter::Const => format!("const {name}"),
        };
        let declared: Vec<String> = parameters.iter().zip(&names).map(declare).collect();
        let shown =
            parameters.iter().rposition(|it| *it != Parameter::Const).map(|at| format!(", {}", names[at]));
        let line = format!("trace 0, \"winner {index}\"{}", shown.unwrap_or_default());
        headed(&format!("function {name} ( {} )", declared.join(", ")), vec![line])
    }

    /// A variable or constant, so that leaving it out of the twin changes nothing.
    fn contested_argument(&mut self, types: &[Scalar]) -> Option<(Argument, Expr)> {
        let (ty, way) = (*self.dice.pick(types)?, self.dice.below(6));
        let suits = |own: Scalar| own == ty && way > 0 || way == 0 && widens(own, ty);
        let at = self.pick_variable(|it| it.is_readable && it.role != Role::Const && suits(it.ty));
        Some(match at.map(|at| self.scope.variables[at].read()) {
            Some(read) if way < 3 => (Argument::Reference(read.ty), read),
            Some(read) if way == 3 => (Argument::Call(ty), self.named(&read)),
            _ => {
                let value = self.dice.below(3) as u8;
                (Argument::Constant(value), plain(Number::from_int(Scalar::INT64, value)))
            }
        })
    }

    fn contested_call(
        &mut self,
        name: &str,
        declarations: &[Vec<Parameter>],
        types: &[Scalar],
    ) -> Option<Code> {
        let given = declarations[0].iter().map(|_| self.contested_argument(types));
        let (arguments, values): (Vec<Argument>, Vec<Expr>) = given.collect::<Option<_>>()?;
        let index = winner(declarations, &arguments)?;
        let (call, description) = (format!("{name} ( {} )", listed(&values)), format!("winner {index}"));
        let mut expansion = self.trace(description.clone(), None);
        for (parameter, (argument, value)) in declarations[index].iter().zip(arguments.iter().zip(&values)) {
            let ty = match *parameter {
                Parameter::Typed(ty) | Parameter::Required(ty, _) => ty,
                Parameter::Wild(_) => argument.ty()?,
                Parameter::Const => continue,
            };
            if argument.ty().is_some_and(|own| own != ty) && !self.swarm.has(Widening) {
                return None;
            }
            let own = self.name("v");
            let shown =
                self.show(description.clone(), &value.then(own.clone(), ty, move |_, it| Ok(it.convert(ty))));
            expansion = Code::all([Code::declaration(vec![format!("{ty} {own} = {}", value.text)]), shown]);
        }
        Some(Code {
            lines: [vec![Side::Written.only(&call)], Side::Plain.alone(&expansion.lines)].concat(),
            ..expansion
        })
    }
}
