//! The table of statements, and the simple ones: definitions, assignments, input and output.

use bigstep_gamma::readings::{Byte, ChainOrder, Strings};
use bigstep_gamma::syntax::{Block, Expr, ExprKind, Initialized, Scope, Stmt, StmtKind};
use bigstep_gamma::types::Scalar;
use bigstep_gen::{Context, Fact, FloatRange, Number, Range, Row, Technique, choose};
use bigstep_kernel::Ty;

use super::places::{Place, Role, Use};
use super::scalars::everything;
use super::types::{Type, whole};
use super::{Builder, DEEPEST_BLOCK, Owner};
use crate::features::Feature;

macro_rules! row {
    ($weight:literal, [$($feature:ident),*], $build:ident) => {
        Row::new($weight, &[$(Feature::$feature),*], |builder: &mut Builder, ()| builder.attempt(Builder::$build))
    };
}

const ROWS: &[Row<Builder, (), Block>] = &[
    row!(14, [], output).when(|b, ()| b.world.frame.owner != Owner::Pure),
    row!(16, [], converted_output).when(|b, ()| b.world.frame.owner != Owner::Pure),
    row!(20, [Variable], definition),
    row!(2, [Variable, Qualifier], constant_definition),
    row!(1, [Variable, Overloading], overloaded_definition),
    row!(1, [Variable, String], string_definition),
    row!(3, [Variable, Read], input).when(Builder::runs_once),
    row!(30, [Variable, Read], worksheet).when(|b, ()| {
        b.runs_once(())
            && b.can_nest(())
            && b.swarm.allows(Feature::For)
            && b.config.uses(Technique::Worksheets)
    }),
    row!(6, [Variable, Assignment], around_store).when(Builder::may_interfere),
    row!(5, [Variable], around_call).when(Builder::may_interfere),
    row!(26, [Assignment], assignment),
    row!(6, [Assignment], whole_assignment),
    row!(3, [ChainedAssignment], chained_assignment),
    row!(12, [CompoundAssignment], compound_assignment),
    row!(16, [], call_statement).when(|b, ()| !b.world.families.is_empty()),
    row!(8, [If], if_statement).when(Builder::can_nest),
    row!(1, [If, Else, Variable], branch_definition).when(Builder::can_nest),
    row!(1, [If, Variable], surviving_definition).when(Builder::can_nest),
    row!(3, [Case], case_statement).when(Builder::can_nest),
    row!(4, [For], for_statement).when(Builder::can_repeat),
    row!(2, [While], while_statement).when(Builder::can_repeat),
    row!(2, [Do], do_statement).when(Builder::can_repeat),
    row!(4, [Jump, Label], tangle).when(Builder::can_repeat),
    row!(8, [Jump], jump).when(|b, ()| !b.world.frame.targets.is_empty()),
    row!(4, [Exit], exit).when(|b, ()| !b.world.frame.loops.is_empty()),
    row!(3, [EmptyJump], empty_jump).when(|b, ()| !b.world.frame.loops.is_empty()),
    row!(3, [Return], early_return).when(|b, ()| b.world.frame.owner != Owner::Main),
    row!(2, [NestedSubprogram], subprograms)
        .when(|b, ()| b.can_nest(()) && b.world.budget.statements_left() > 10),
];

pub(super) fn data(scope: Scope, name: &str, value: Expr) -> Stmt {
    StmtKind::Data(scope, vec![Initialized { name: name.into(), value }]).into()
}

impl Builder {
    fn can_nest(&self, (): ()) -> bool {
        self.world.frame.depth < DEEPEST_BLOCK && self.world.budget.statements_left() > 1
    }

    fn can_repeat(&self, (): ()) -> bool {
        self.can_nest(()) && self.affordable_trips() > 1 && self.config.uses(Technique::Loops)
    }

    fn runs_once(&self, (): ()) -> bool {
        self.world.frame.owner == Owner::Main && self.world.frame.depth == 0
    }

    /// Up to `most` statements, as the budget allows.
    pub(super) fn statements(&mut self, most: usize) -> Block {
        let mut block = Block::new();
        for index in 0..most {
            let has_room = index == 0 || self.world.budget.statements_left() > 0;
            let Some(more) = has_room.then(|| choose(self, ROWS, ())).flatten() else { break };
            block.extend(more);
        }
        block
    }

    pub(super) fn some_statements(&mut self) -> Option<Block> {
        let count = self.dice.few(1..=7);
        Some(self.statements(count))
    }

    /// Any of the scopes that last at least as long as the present block.
    pub(super) fn scope(&mut self) -> Scope {
        if self.tries(Feature::LabelledDefinition, 25)
            && let Some(label) = self.loop_label()
        {
            return Scope::Labelled(label);
        }
        if self.world.frame.in_composite && self.tries(Feature::BlockDefinition, 70) {
            Scope::Block
        } else {
            Scope::Subprogram
        }
    }

    /// The value for a definition, which gives the datum exactly this type.
    pub(super) fn initial(&mut self, ty: &Type, value: Expr) -> Expr {
        let is_constant =
            |name: &str| self.world.variables.iter().any(|it| it.role == Role::Constant && it.name == name);
        match (&value.kind, ty) {
            (ExprKind::Name(name), _) if matches!(ty, Type::Code(_)) || is_constant(name) => {
                value.convert(self.spell(ty))
            }
            (_, Type::Scalar(scalar, _)) => self.typed(*scalar, value),
            _ => value,
        }
    }

    pub(super) fn define(&mut self, ty: Type, role: Role, value: Expr) -> (String, Stmt) {
        let (name, value) = (self.datum_name(), self.initial(&ty, value));
        self.declare(&name, ty, role);
        let definition = data(self.scope(), &name, value);
        (name, definition)
    }

    pub(super) fn definition(&mut self) -> Option<Block> {
        let missing: Vec<Scalar> =
            self.scalars.iter().copied().filter(|it| it.is_number() && !self.has_variable(*it)).collect();
        let missing = self.dice.pick(&missing).copied().filter(|_| self.dice.chance(70));
        let ty = match missing {
            Some(scalar) => Type::Scalar(scalar, self.invariant(scalar)),
            None => self.some_type(),
        };
        let depth = self.some_depth();
        let (value, role) = match ty {
            Type::Scalar(scalar, invariant) if !self.tries(Feature::Pointer, 15) => {
                let (value, fact) = self.scalar_within(scalar, invariant, depth)?;
                (value, self.track(invariant, fact))
            }
            _ => (self.value(&ty, usize::MAX, depth)?, Role::Shared),
        };
        Some(vec![self.define(ty, role, value).1])
    }

    /// A scalar that is never assigned to, so that its value is its invariant.
    fn unchanging(&mut self, scalar: Scalar) -> Option<(Type, Expr)> {
        let depth = self.some_depth();
        let (value, fact) = self.scalar(scalar, depth)?;
        let ty = Type::Scalar(scalar, fact);
        let value = self.initial(&ty, value);
        Some((ty, value))
    }

    fn constant_definition(&mut self) -> Option<Block> {
        let scalar = self.some_scalar();
        let (ty, value) = self.unchanging(scalar)?;
        let value = value.convert(self.qualified(&ty, true));
        Some(vec![self.define(ty, Role::Constant, value).1])
    }

    fn overloaded_definition(&mut self) -> Option<Block> {
        let (first, name) = (self.some_scalar(), self.datum_name());
        let second = self.dice.among(self.scalars.iter().copied().filter(|other| *other != first))?;
        let both = [self.unchanging(first)?, self.unchanging(second)?].map(|(ty, value)| {
            self.declare(&name, ty, Role::Overloaded);
            Initialized { name: name.as_str().into(), value }
        });
        Some(vec![StmtKind::Data(self.scope(), both.into()).into()])
    }

    fn string_definition(&mut self) -> Option<Block> {
        let choices = self.config.choices;
        let byte = if choices.get::<Byte>() == Byte::Natural {
            Scalar::Natural(Ty::I8)
        } else {
            Scalar::Relative(Ty::I8)
        };
        let letters = ['a', 'Z', '0', ' ', '"', '\\', '~', if byte.is_relative() { '@' } else { 'é' }];
        let text: String = (0..self.dice.between(1..=5)).map(|_| self.dice.one_of(letters)).collect();
        let (element, length) = match choices.get() {
            Strings::Bytes => (byte, text.len()),
            Strings::Terminated => (byte, text.len() + 1),
            Strings::Characters => (Scalar::Natural(Ty::I32), text.chars().count()),
        };
        Some(vec![
            self.define(
                Type::Array(Type::any(element).into(), length),
                Role::Shared,
                ExprKind::Text(text).into(),
            )
            .1,
        ])
    }

    /// The generator knows the value and the compiler does not. This must run exactly once.
    pub(super) fn input(&mut self) -> Option<Block> {
        let scalar = self
            .dice
            .among(self.scalars.iter().copied().filter(|it| !matches!(it, Scalar::Enumeration(..))))?;
        let (word, fact) = match scalar {
            Scalar::Float(ty) => {
                let word = (self.dice.boundary(Range::of(-60_000, 60_000)).as_f64()
                    / self.dice.one_of([1.0, 10.0, 8.0, 1000.0]))
                .to_string();
                let fact = FloatRange::exactly(ty, word.parse().ok()?)?;
                (word, Number::Float(fact))
            }
            _ => {
                // Zeros spread through products and masks, until little else is printed.
                let number = if self.dice.chance(40) {
                    self.dice.uniform(whole(scalar))
                } else {
                    self.dice.boundary(whole(scalar))
                };
                (
                    if scalar == Scalar::Bool { (number == 1).to_string() } else { number.to_string() },
                    Number::Int(Range::exactly(number)),
                )
            }
        };
        self.input.extend([&word, "\n"]);
        let invariant = Some(self.invariant(scalar))
            .filter(|invariant| fact.within(*invariant))
            .unwrap_or(everything(scalar));
        let (role, value) = (self.track(invariant, fact), self.read(scalar));
        Some(vec![self.define(Type::Scalar(scalar, invariant), role, value).1])
    }

    pub(super) fn read(&mut self, scalar: Scalar) -> Expr {
        Expr::name("read").call(Vec::new()).convert(self.scalar_type(scalar))
    }

    fn output(&mut self) -> Option<Block> {
        let (scalar, depth) = (self.some_scalar(), self.some_depth());
        let (value, _) = self.scalar(scalar, depth)?;
        Some(self.print(scalar, value))
    }

    /// Prints a datum at the width of a register. Each pair of types has its own instruction, which depends
    /// also on where the operand is.
    fn converted_output(&mut self) -> Option<Block> {
        let fills_register = |to: &Scalar| matches!(to.ty().bits(), 32 | 64);
        let to = self
            .dice
            .among(Scalar::NUMBERS.into_iter().filter(fills_register))
            .filter(|&to| self.has_scalar(to))?;
        let (value, _) = self.conversion(to, 0, |_, from| from.is_number())?;
        Some(self.print(to, value))
    }

    /// The next store hides this one, so some are printed at once.
    fn checked(&mut self, statement: StmtKind, target: Place) -> Block {
        let mut block = vec![statement.into()];
        if let (Some(_), Some(scalar)) = (target.slot, target.ty.scalar())
            && self.world.frame.owner != Owner::Pure
            && self.dice.chance(40)
        {
            block.extend(self.print(scalar, target.expr));
        }
        block
    }

    fn assignment(&mut self) -> Option<Block> {
        let target = self.place(Use::Write, &|ty| ty.scalar().is_some(), usize::MAX, 2)?;
        self.assign_scalar(target)
    }

    pub(super) fn assign_scalar(&mut self, target: Place) -> Option<Block> {
        let depth = self.some_depth();
        let Type::Scalar(scalar, invariant) = target.ty else { return None };
        let (value, fact) = match target.slot {
            // In a loop this carries a value from one trip to the next.
            Some(_)
                if self.dice.chance(40)
                    && let Some(op) = self.operator(scalar) =>
            {
                let (old, operand) =
                    ((target.expr.clone(), self.known(&target)?), self.scalar(scalar, depth.min(2))?);
                let new = self.combine(scalar, old, op, operand)?;
                self.fit(scalar, new, invariant)?
            }
            _ => self.scalar_within(scalar, invariant, depth)?,
        };
        self.store(&target, fact);
        (value != target.expr)
            .then(|| self.checked(StmtKind::Assign(vec![target.expr.clone()], value), target))
    }

    fn whole_assignment(&mut self) -> Option<Block> {
        let target = self.place(Use::Write, &|ty| ty.scalar().is_none(), usize::MAX, 2)?;
        self.assign_whole(target)
    }

    pub(super) fn assign_whole(&mut self, target: Place) -> Option<Block> {
        let value = self.value(&target.ty, target.root + 1, 2)?;
        (value != target.expr || self.dice.chance(10))
            .then(|| vec![StmtKind::Assign(vec![target.expr], value).into()])
    }

    /// Indices are constants, since one target may be stored before another is evaluated.
    fn chained_assignment(&mut self) -> Option<Block> {
        let mut targets = vec![self.place(Use::Write, &|ty| ty.scalar().is_some(), usize::MAX, 0)?];
        let Type::Scalar(scalar, invariant) = targets[0].ty else { return None };
        let (value, fact) = self.scalar_within(scalar, invariant, 2)?;
        let holds_it = |ty: &Type| matches!(ty, Type::Scalar(other, invariant) if *other == scalar && fact.within(*invariant));
        for _ in 0..self.dice.between(1..=2) {
            targets.push(self.place(Use::Write, &holds_it, usize::MAX, 0)?);
        }
        if !self.config.settles::<ChainOrder>()
            && !targets.iter().all(|target| matches!(target.expr.kind, ExprKind::Name(_)))
        {
            return None;
        }
        targets.iter().for_each(|target| self.store(target, fact));
        Some(vec![StmtKind::Assign(targets.into_iter().map(|target| target.expr).collect(), value).into()])
    }

    fn compound_assignment(&mut self) -> Option<Block> {
        let target = self.place(Use::Update, &|ty| ty.scalar().is_some(), usize::MAX, 2)?;
        let (Type::Scalar(scalar, invariant), old) = (target.ty.clone(), self.known(&target)?) else {
            return None;
        };
        let (op, value, fact) = (0..4).find_map(|_| {
            let (op, operand) = (self.operator(scalar)?, self.scalar(scalar, 1)?);
            let (result, fact) = self.combine(scalar, (target.expr.clone(), old), op, operand)?;
            let ExprKind::Binary(op, left, right) = result.kind else { return None };
            (*left == target.expr && fact.within(invariant)).then_some((op, *right, fact))
        })?;
        self.store(&target, fact);
        Some(self.checked(StmtKind::Compound(target.expr.clone(), op, value), target))
    }
}
