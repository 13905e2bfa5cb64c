//! Calls, and the signatures of the functions that they bring into being.

use std::rc::Rc;

use bigstep_gen::{Context, Fact, IntOp, Range, Technique};
use bigstep_lang24::syntax::{Expr, Stmt};

use super::Builder;
use super::functions::{Callee, Parameter, Signature};
use super::known::{Known, Num, Val, Valued};
use super::objects::CHARS;
use super::recursion::{Descent, Recursion};

use super::scopes::{Kind, Meaning};
use super::tree::call;
use super::types::Ty;
use super::values::Order;
use crate::census::written::MANY_PARAMETERS;
use crate::dialect::INT;
use crate::features::Feature;

/// How many functions may be in the making at once.
const DEEPEST: usize = 5;

/// Everything that a value of a type other than a pointer can be.
fn anything(ty: &Ty) -> Known {
    Known::Number(match ty {
        Ty::Int => INT.values,
        Ty::Char => CHARS,
        _ => Range::BOOL,
    })
}

impl Builder {
    pub(super) fn call_for_number(&mut self, ty: &Ty, order: Order) -> Option<Num> {
        self.call(ty, anything(ty), order)?.number()
    }

    /// A call of a void function, or of another whose result is printed.
    pub(super) fn call_statement(&mut self) -> Option<Vec<Stmt>> {
        let known = self.some_symbol(|_, symbol| matches!(symbol.meaning, Meaning::Function(_)));
        let order = self.order();
        let (ty, call) = match known.map(|symbol| (symbol.name, symbol.meaning)) {
            _ if self.progress.recursion.is_some() && self.dice.flip() => {
                (Ty::Void, self.recursive_call(&Ty::Void, order)?)
            }
            Some((name, Meaning::Function(callee))) if self.watched.is_none() && self.dice.chance(60) => {
                (callee.signature.result.clone(), self.call_shared(&name, &callee, order)?)
            }
            _ if self.has(Feature::VoidFunction) => {
                (Ty::Void, self.call(&Ty::Void, anything(&Ty::Void), order)?)
            }
            _ => (Ty::Int, self.call(&Ty::Int, anything(&Ty::Int), order)?),
        };
        self.report(&ty, call)
    }

    /// A call whose result lies within `wanted`, of a function that there is or of a new one.
    pub(super) fn call(&mut self, ty: &Ty, wanted: Known, order: Order) -> Option<Val> {
        let suits = |callee: &Callee| callee.signature.result == *ty && callee.signature.gives.within(wanted);
        let known = self.some_symbol(|builder, symbol| {
            matches!(&symbol.meaning, Meaning::Function(it) if suits(it) && builder.facts.can_call(&it.effects))
        });
        let may_define = self.activations.len() < DEEPEST
            && self.progress.budget.statements_left() > self.unchecked.len() + 4;
        let name = match known {
            Some(symbol) if !may_define || self.watched.is_none() && self.dice.chance(75) => symbol.name,
            _ if may_define => {
                // What the caller has read so far must not be read again after the call.
                if self.watched.is_none() && self.dice.flip() {
                    self.watch();
                }
                let gives = if *ty == Ty::Int { self.invariant(ty) } else { wanted };
                let (level, signature) = (self.function_level()?, self.signature(ty, gives));
                if self.dice.chance(40) {
                    return self.call_once(level, signature, order);
                }
                self.new_shared(level, signature)?
            }
            _ => return None,
        };
        let Meaning::Function(callee) = self.look_up(&name)?.meaning.clone() else { return None };
        self.call_shared(&name, &callee, order)
    }

    /// The scope for a new function: the global one, this function's, or one between.
    fn function_level(&mut self) -> Option<usize> {
        let weight = |level: usize| {
            let needs = [
                (level > 0, Feature::NestedFunction),
                (level > 1, Feature::DeepNesting),
                (self.scopes[level].is_main, Feature::FunctionInMain),
                (level > 0 && level < self.level(), Feature::OuterCall),
            ];
            u32::from(needs.into_iter().all(|(applies, feature)| !applies || self.has(feature)))
                * (level as u32 + 2)
        };
        let weights: Vec<u32> = (0..self.scopes.len()).map(weight).collect();
        self.dice.weighted(&weights)
    }

    fn signature(&mut self, result: &Ty, gives: Known) -> Signature {
        let count = match self.dice.below(8) {
            _ if !self.has(Feature::Parameter) => 0,
            count if !self.has(Feature::SeveralParameters) => count.min(1),
            7 if self.has(Feature::ManyParameters) && self.config.uses(Technique::ManyArguments) => {
                MANY_PARAMETERS + self.dice.below(6)
            }
            _ => self.dice.few(0..=4) + usize::from(self.dice.flip()),
        };
        let mut parameters: Vec<Parameter> = Vec::new();
        for _ in 0..count {
            // Two references to the same objects are often two names for one.
            let twin = parameters.last().filter(|last| last.by_reference && self.dice.chance(40)).cloned();
            parameters.push(twin.unwrap_or_else(|| self.parameter()));
        }
        if matches!(result, Ty::Pointer(_)) {
            // Its own scope may have no other way to what it must return.
            parameters.pop();
            parameters.insert(0, Parameter { ty: result.clone(), by_reference: false, takes: gives });
        }
        Signature { parameters, result: result.clone(), gives }
    }

    fn parameter(&mut self) -> Parameter {
        let ty = self.scalar_type();
        let objects = self.tries(Feature::ReferenceParameter, 30).then(|| self.some_objects(&ty));
        match objects.filter(|objects| !objects.objects().is_empty()) {
            Some(objects) => Parameter { ty, by_reference: true, takes: Known::Pointer(objects) },
            None => Parameter { takes: self.invariant(&ty), ty, by_reference: false },
        }
    }

    fn new_shared(&mut self, level: usize, mut signature: Signature) -> Option<Rc<str>> {
        self.require((signature.result == Ty::Void).then_some(Feature::VoidFunction))?;
        let (depth, calls) = self.dice.one_of([(3, 1), (6, 1), (2, 2), (3, 2)]);
        let affordable = self.progress.budget.affordable(20 << (calls * 2)) > 0;
        let recurses =
            affordable && (level == 0 || self.has(Feature::OuterCall)) && self.tries(Feature::Recursion, 30);
        if recurses {
            let takes = Known::Number(Range::new(0, depth));
            signature.parameters.insert(0, Parameter { ty: Ty::Int, by_reference: false, takes });
        }
        self.at_level(level, |builder| {
            builder.define_shared(signature, recurses.then_some(Descent { depth, calls }))
        })
    }

    fn argument(&mut self, position: usize, parameter: &Parameter, order: Order) -> Option<Val> {
        let call = if position == 0 { Feature::CallInArgument } else { Feature::CallInLaterArgument };
        let order = self.inner(order, call).at_most(if position < 3 { 2 } else { 1 });
        if !parameter.by_reference {
            return self.value(&parameter.ty, parameter.takes, order);
        }
        let place = self.place_among(&parameter.ty, &parameter.takes.targets()?, order)?;
        Some(Valued::new(place.expr, Known::Pointer(place.objects)))
    }

    /// The arguments from a position on, made from left to right.
    fn arguments(&mut self, signature: &Signature, from: usize, order: Order) -> Option<Vec<Val>> {
        let parameters = signature.parameters.iter().enumerate().skip(from);
        parameters.map(|(position, parameter)| self.argument(position, parameter, order)).collect()
    }

    fn call_once(&mut self, level: usize, signature: Signature, order: Order) -> Option<Val> {
        self.require((signature.result == Ty::Void).then_some(Feature::VoidFunction))?;

        let arguments = self.arguments(&signature, 0, order)?;
        let (exprs, facts): (Vec<Expr>, Vec<Known>) =
            arguments.into_iter().map(|it| (it.expr, it.fact)).unzip();
        self.at_level(level, |builder| {
            let name = builder.fresh_name(Kind::Function);
            let fact = builder.define_function(&name, &signature, &facts, Builder::plain_body)?;
            Some(Valued::new(call(&name, exprs), fact))
        })
    }

    fn call_shared(&mut self, name: &str, callee: &Callee, order: Order) -> Option<Val> {
        (self.progress.budget.affordable(callee.cost) > 0).then_some(())?;
        let arguments = self.arguments(&callee.signature, 0, order)?;
        self.invoke(name, callee, arguments.into_iter().map(|argument| argument.expr).collect())
    }

    fn invoke(&mut self, name: &str, callee: &Callee, arguments: Vec<Expr>) -> Option<Val> {
        self.facts.can_call(&callee.effects).then_some(())?;
        self.facts.call(&callee.effects);
        self.progress.budget.spend(callee.cost);
        self.note_writes(&callee.effects);
        Some(Valued::new(call(name, arguments), callee.signature.gives))
    }

    /// A call of the recursive function that is being made, from itself or from one nested in it.
    pub(super) fn recursive_call(&mut self, ty: &Ty, order: Order) -> Option<Val> {
        let recursion = self.progress.recursion.take().filter(|it| it.callee.signature.result == *ty)?;
        // Where its first parameter is in scope, so is its name.
        let fuel =
            self.place_again(&recursion.fuel.expr).filter(|it| it.objects.within(&recursion.fuel.objects))?;
        let fuel = self.read(fuel)?.number().filter(|fuel| fuel.fact.min() >= 1)?;
        let mut arguments = vec![self.step(fuel.expr, IntOp::Sub, 1.into())];
        arguments
            .extend(self.arguments(&recursion.callee.signature, 1, order)?.into_iter().map(|it| it.expr));
        let call = self.invoke(&recursion.name, &recursion.callee, arguments)?;
        let calls_left = recursion.calls_left - 1;
        self.progress.recursion =
            (calls_left > 0).then(|| Rc::new(Recursion { calls_left, ..(*recursion).clone() }));
        Some(call)
    }

    /// A call of a library function, which the program then declares.
    pub(super) fn library(&mut self, function: Feature, arguments: Vec<Expr>) -> Option<Expr> {
        self.require(function)?;
        self.progress.library.insert(function);
        Some(call(function.name(), arguments))
    }
}
