//! Subprograms, at the top of the unit or nested.

use std::rc::Rc;

use bigstep_gamma::readings::OperandOrder;
use bigstep_gamma::syntax::{BinaryOp, Block, Expr, ExprKind, Scope, StmtKind, Subprogram, TypeKind, Typed};
use bigstep_gen::{Budget, Context, Effects, Number, Range, Technique};

use super::places::{Role, Use};
use super::types::Type;
use super::{Builder, Frame, Owner};
use crate::features::Feature;

const DEEPEST_RECURSION: u64 = 3;
/// The statements that one run of a body may take, before recursion.
const WORK_PER_BODY: u64 = 60;

/// Subprograms of one signature, any of which may be called wherever another may.
#[derive(Default)]
pub(super) struct Family {
    pub(super) names: Vec<String>,
    /// The name of the signature, if they are used as values.
    pub(super) type_name: Option<String>,
    pub(super) parameters: Vec<Type>,
    pub(super) result: Option<Type>,
    pub(super) is_pure: bool,
    /// The first parameter counts the levels that are left.
    is_recursive: bool,
    /// Another family has the name, and another result type.
    pub(super) is_overloaded: bool,
    pub(super) effects: Effects,
    pub(super) work: u64,
}

impl PartialEq for Family {
    fn eq(&self, other: &Family) -> bool {
        self.names == other.names
    }
}

impl Builder {
    pub(super) fn subprograms(&mut self) -> Option<Block> {
        let scope = self.scope();
        if self.swarm.has(Feature::Function) && self.tries(Feature::Overloading, 12) {
            return self.overloads(&scope);
        }
        let mut family = self.signature()?;
        let is_value = self.tries(Feature::Signature, 45);
        family.names = (0..1 + usize::from(is_value && self.dice.flip())).map(|_| self.fresh("f")).collect();
        if is_value {
            let (name, result) = (self.fresh("s"), family.result.as_ref().map(|ty| Box::new(self.spell(ty))));
            let parameters = family.parameters.iter().map(|ty| self.spell(ty)).collect();
            self.name_type(&name, TypeKind::Signature(result, parameters))?;
            family.type_name = Some(name);
        }
        let mut block = self.members(&mut family, &scope)?;
        let family = Rc::new(family);
        Rc::make_mut(&mut self.world.families).push(family.clone());
        if is_value && (self.world.frame.owner != Owner::Unit || self.swarm.has(Feature::StaticData)) {
            let ty = Type::Code(family.clone());
            let value = self.value(&ty, usize::MAX, 0)?;
            block.push(self.define(ty, Role::Shared, value).1);
        }
        if self.world.frame.owner != Owner::Unit && self.can_call(&family) {
            block.extend(self.call_of(&family)?);
        }
        Some(block)
    }

    /// Two functions that only the type that is required of a call tells apart.
    fn overloads(&mut self, scope: &Scope) -> Option<Block> {
        let (name, parameter) = (self.fresh("f"), self.some_scalar_type());
        let results = [self.some_scalar_type(), self.some_scalar_type()];
        if results[0].scalar() == results[1].scalar() {
            return None;
        }
        let (mut block, mut families) = (Block::new(), Vec::new());
        for result in results {
            let (names, parameters, result) = (vec![name.clone()], vec![parameter.clone()], Some(result));
            let mut family =
                Family { names, parameters, result, is_pure: true, is_overloaded: true, ..Family::default() };
            block.extend(self.members(&mut family, scope)?);
            families.push(Rc::new(family));
        }
        Rc::make_mut(&mut self.world.families).extend(families);
        Some(block)
    }

    fn signature(&mut self) -> Option<Family> {
        let must_be_pure = self.world.frame.owner == Owner::Pure;
        let is_function = must_be_pure || !self.swarm.has(Feature::Procedure) || self.dice.chance(65);
        let result = match is_function {
            true if !self.swarm.has(Feature::Function) || !self.swarm.allows(Feature::Return) => return None,
            true => Some(
                Some(self.complete_type(1))
                    .filter(|ty| !ty.holds_address())
                    .unwrap_or_else(|| self.some_scalar_type()),
            ),
            false => None,
        };
        let is_pure =
            must_be_pure || result.as_ref().is_some_and(|ty| ty.scalar().is_some()) && self.dice.flip();
        let mut parameters = if self.config.uses(Technique::ManyArguments) && self.dice.chance(20) {
            self.many_parameters()
        } else {
            (0..self.dice.between(0..=3)).map(|_| self.some_type()).collect()
        };
        if !is_pure && self.swarm.has(Feature::Pointer) && self.tries(Feature::Qualifier, 30) {
            let target = self.place(Use::Address, &|ty| ty.scalar().is_some(), usize::MAX, 0);
            parameters.extend(target.map(|target| Type::Out(target.ty.into())));
        }
        let is_recursive = self.config.settles::<OperandOrder>() && self.tries(Feature::Recursion, 20);
        if is_recursive {
            parameters
                .insert(0, Type::Scalar(self.some_fixed(), Number::Int(Range::new(0, DEEPEST_RECURSION))));
        }
        Some(Family { parameters, result, is_pure, is_recursive, ..Family::default() })
    }

    /// Arguments go on the stack when six or eight registers of their own class are taken, so most share a type.
    fn many_parameters(&mut self) -> Vec<Type> {
        let (common, share) = (self.some_scalar_type(), self.dice.one_of([0, 60, 90]));
        let count = self.dice.between(5..=13);
        (0..count)
            .map(|_| if self.dice.chance(share) { common.clone() } else { self.some_scalar_type() })
            .collect()
    }

    /// Defines each subprogram of a family, and notes what they do.
    fn members(&mut self, family: &mut Family, scope: &Scope) -> Option<Block> {
        let mut block = Block::new();
        for name in family.names.clone() {
            let size = self.dice.between(1..=(self.world.budget.statements_left() / 4).clamp(1, 12));
            let owner = if family.is_pure { Owner::Pure } else { Owner::Effectful };
            let (first_own, depth) = (self.world.variables.len(), self.world.frame.depth);
            let frame = Frame { owner, result: family.result.clone(), first_own, depth, ..Frame::default() };
            let frame = std::mem::replace(&mut self.world.frame, frame);
            let budget = std::mem::replace(&mut self.world.budget, Budget::new(size, WORK_PER_BODY));
            let region = self.world.facts.enter_function();
            let code = self.subprogram(family, &name)?;
            let effects = self.world.facts.leave_function(region);
            let work = std::mem::replace(&mut self.world.budget, budget).spent() + 1;
            self.world.frame = frame;
            (0..size).for_each(|_| self.world.budget.statement());
            family.effects.reads.extend(effects.reads);
            family.effects.writes.extend(effects.writes);
            family.work =
                family.work.max(if family.is_recursive { work * (DEEPEST_RECURSION + 1) } else { work });
            block.push(StmtKind::Code(scope.clone(), code).into());
        }
        Some(block)
    }

    fn subprogram(&mut self, family: &Family, name: &str) -> Option<Subprogram> {
        let (mut parameters, mut last) = (Vec::new(), None);
        let mut body = self.scoped(|builder| {
            for (position, ty) in family.parameters.iter().enumerate() {
                parameters.push(builder.parameter(ty, family.is_recursive && position == 0));
            }
            let mut body = builder.statements(usize::MAX);
            let levels =
                parameters.first().filter(|_| family.is_recursive).map(|first| Expr::name(&first.name.text));
            match (&family.result, levels) {
                (None, None) => {}
                (None, Some(levels)) => {
                    let (guard, call) = builder.descent(family, name, levels)?;
                    body.push(StmtKind::If(vec![(guard, vec![StmtKind::Call(call).into()])], None).into());
                }
                (Some(ty), None) => last = Some(builder.value(ty, usize::MAX, 3)?),
                (Some(ty), Some(levels)) => last = Some(builder.recursive_result(family, name, levels, ty)?),
            }
            Some(body)
        })?;
        body.extend(last.map(|value| StmtKind::Return(Some(value)).into()));
        Some(Subprogram {
            name: name.into(),
            parameters,
            result: family.result.as_ref().map(|ty| self.spell(ty)),
            body,
        })
    }

    fn parameter(&mut self, ty: &Type, is_fixed: bool) -> Typed {
        let name = self.datum_name();
        let role = match ty {
            _ if is_fixed => Role::Fixed,
            Type::Scalar(..) if self.tries(Feature::Qualifier, 15) => Role::Constant,
            Type::Scalar(_, invariant) if !self.tries(Feature::Pointer, 10) => {
                self.track(*invariant, *invariant)
            }
            _ => Role::Shared,
        };
        self.declare(&name, ty.clone(), role);
        Typed {
            name: name.into(),
            ty: if role == Role::Constant { self.qualified(ty, true) } else { self.spell(ty) },
        }
    }

    /// A subprogram's call of itself, and the guard that it needs. No fact is used after it.
    fn descent(&mut self, family: &Family, name: &str, levels: Expr) -> Option<(Expr, Expr)> {
        let mut arguments = vec![levels.clone().binary(BinaryOp::Subtract, self.count(1))];
        for ty in &family.parameters[1..] {
            arguments.push(self.value(ty, usize::MAX, 1)?);
        }
        Some((levels.binary(BinaryOp::Greater, self.count(0)), Expr::name(name).call(arguments)))
    }

    fn recursive_result(&mut self, family: &Family, name: &str, levels: Expr, ty: &Type) -> Option<Expr> {
        let (base, (guard, mut deeper)) =
            (self.value(ty, usize::MAX, 2)?, self.descent(family, name, levels)?);
        if let Type::Scalar(scalar, invariant) = *ty
            && let Some(op) = self.operator(scalar)
        {
            let operand =
                if family.is_pure { self.scalar(scalar, 1)? } else { self.constant(scalar, invariant)? };
            let combined = self.combine(scalar, (deeper, invariant), op, operand)?;
            deeper = self.fit(scalar, combined, invariant)?.0;
        }
        Some(ExprKind::Ternary(guard.into(), deeper.into(), base.into()).into())
    }
}
