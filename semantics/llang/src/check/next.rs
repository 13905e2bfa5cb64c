//! `next` variables (7, 7.3, 7.5).
//!
//! All the blocks that lie between a variable's declaration and an assignment to `next` of it share one new
//! variable. Such an assignment may come out of an expansion, so no block knows beforehand what it carries. A
//! loop therefore reads each outer variable through an alias, which is given the original's slot at the end
//! unless the loop turns out to carry it.

use bigstep_kernel::{Eval, Span};
use rustc_hash::FxHashMap;

use super::constants::NextConstant;
use super::names::Name;
use super::node::Kind;
use super::scope::{Binding, Declared, FrameKind, Meaning, Space, State};
use super::{Elaborator, set};
use crate::readings::NextValue;
use crate::tree::{Stmt, VarId};

/// What a block does with variables from outside it, by the numbers of their declarations.
#[derive(Debug, Default)]
pub(super) struct Carried {
    nexts: FxHashMap<usize, Next>,
    /// Each alias, and what it stands for.
    aliases: FxHashMap<usize, (VarId, VarId)>,
    pub(super) constants: FxHashMap<usize, NextConstant>,
}

impl Carried {
    /// Goes on to the next copy of the block of a loop that runs at compile time.
    pub(super) fn begin_iteration(&mut self) {
        self.nexts.values_mut().for_each(|next| next.assigned = false);
        self.constants.values_mut().for_each(NextConstant::begin_iteration);
    }
}

#[derive(Clone, Debug)]
struct Next {
    name: Name,
    new: VarId,
    /// The variable whose value `new` starts with.
    previous: VarId,
    assigned: bool,
    allocated: bool,
}

/// The statements by which a block carries its `next` variables.
#[derive(Default)]
pub(super) struct Carrying {
    pub(super) on_entry: Vec<Stmt>,
    pub(super) each_iteration: Vec<Stmt>,
}

impl Elaborator<'_> {
    /// The indices of the visible blocks that began after a declaration, outermost first.
    pub(super) fn frames_since(&self, number: usize) -> Vec<usize> {
        let frames = &self.scope.frames;
        let first = frames.partition_point(|frame| frame.number < number);
        (first..frames.len()).filter(|&index| self.scope.context.sees(frames[index].number)).collect()
    }

    /// The variable that a name stands for here.
    pub(super) fn current(&mut self, number: usize, declared: Declared) -> VarId {
        let variable = &mut self.program.variables[declared.variable.0];
        variable.shared |= variable.function != self.function;
        if declared.state != State::Constant {
            return declared.variable;
        }
        self.frames_since(number)
            .into_iter()
            .fold(declared.variable, |seen, frame| self.inside(frame, number, seen))
    }

    /// What the variable `outside` stands for within one more block.
    fn inside(&mut self, frame: usize, number: usize, outside: VarId) -> VarId {
        let carried = &self.scope.frames[frame].carried;
        if let Some(next) = carried.nexts.get(&number)
            && next.assigned
            && self.readings.consult::<NextValue>() == NextValue::New
        {
            return next.new;
        }
        if self.scope.frames[frame].kind == FrameKind::Loop {
            self.alias(frame, number, outside)
        } else {
            outside
        }
    }

    fn alias(&mut self, frame: usize, number: usize, outside: VarId) -> VarId {
        if let Some((alias, _)) = self.scope.frames[frame].carried.aliases.get(&number) {
            return *alias;
        }
        let alias = self.variable_like(outside);
        self.scope.frames[frame].carried.aliases.insert(number, (alias, outside));
        alias
    }

    /// The declaration of a variable for which `next` is legal.
    pub(super) fn renewable(&self, name: &Name) -> Eval<(Binding, Declared)> {
        self.check_renewable(name)?;
        let binding = self.scope.value(&name.text, name.span)?;
        match binding.meaning {
            Meaning::Variable(declared) if declared.state == State::Constant && declared.ats == name.ats => {
                Ok((binding, declared))
            }
            _ => reject!(Next, name.span, "`next` needs a constant variable, which `{name}` is not"),
        }
    }

    /// The new variable for `next name`, which is added to every block since the declaration.
    pub(super) fn carry(&mut self, name: &Name) -> Eval<VarId> {
        let (Binding { number, .. }, declared) = self.renewable(name)?;
        let frames = self.frames_since(number);
        let mut shared = None;
        for (depth, &index) in frames.iter().enumerate() {
            let frame = &self.scope.frames[index];
            shared = match (frame.carried.nexts.get(&number), frame.kind) {
                (Some(next), _) => Some(next.new),
                (None, FrameKind::Plain | FrameKind::Iteration) if depth > 0 => shared,
                (None, FrameKind::Block | FrameKind::Loop) => {
                    let outer = frames[..depth].iter();
                    let previous = outer.fold(declared.variable, |seen, &at| self.inside(at, number, seen));
                    Some(self.add_next(index, number, name, previous, shared))
                }
                _ => reject!(Next, name.span, "`next {name}` is in a smaller block than the declaration"),
            };
        }
        Ok(shared.unwrap_or(declared.variable))
    }

    /// Makes the innermost block, a function's body, carry the argument `name`. A constant needs no variable.
    pub(super) fn carry_argument(&mut self, name: &Name) -> Eval<Option<VarId>> {
        if self.carry_constant(name)? {
            return Ok(None);
        }
        let (binding, declared) = self.renewable(name)?;
        Ok(Some(self.add_next(self.scope.frames.len() - 1, binding.number, name, declared.variable, None)))
    }

    fn add_next(
        &mut self,
        frame: usize,
        number: usize,
        name: &Name,
        previous: VarId,
        new: Option<VarId>,
    ) -> VarId {
        let new = new.unwrap_or_else(|| self.variable_like(previous));
        let next = Next { name: name.clone(), new, previous, assigned: false, allocated: false };
        self.scope.frames[frame].carried.nexts.insert(number, next);
        new
    }

    /// Notes that later statements come after an assignment to `next name`, or an allocation for it.
    pub(super) fn mark_next(&mut self, name: &Name, allocated: bool) -> Eval<()> {
        let number = self.scope.value(&name.text, name.span)?.number;
        for index in self.frames_since(number) {
            if let Some(next) = self.scope.frames[index].carried.nexts.get_mut(&number) {
                next.assigned = true;
                next.allocated |= allocated;
            }
        }
        Ok(())
    }

    /// What `next name` is at the start of a reference expression, and how many `@`s it was declared with.
    pub(super) fn next_root(&mut self, name: &Name) -> Eval<(Kind, usize)> {
        let binding = self.scope.value(&name.text, name.span)?;
        if matches!(binding.meaning, Meaning::Const(_)) {
            return Ok((Kind::Const(self.next_constant(name, binding.number)?), 0));
        }
        let frames = self.frames_since(binding.number);
        let next =
            frames.iter().rev().find_map(|&at| self.scope.frames[at].carried.nexts.get(&binding.number));
        let Some(next) = next else {
            reject!(Next, name.span, "no enclosing block declares `next {name}`");
        };
        let declared = Declared {
            variable: next.new,
            ats: next.name.ats,
            state: State::Init { allocated: next.allocated },
        };
        Ok((Kind::Reference(self.root(declared, name.span)), declared.ats))
    }

    /// Ends the innermost block. Its `next` variables take their names, unless an outer block carries them too.
    pub(super) fn close(&mut self, span: Span) -> Carrying {
        let Carried { nexts, mut aliases, constants } = self.scope.leave();
        self.settle_constants(constants.into_iter().collect());
        let mut nexts: Vec<(usize, Next)> = nexts.into_iter().collect();
        nexts.sort_by_key(|(number, _)| *number);
        let mut carrying = Carrying::default();
        for (number, Next { name, new, previous, .. }) in nexts {
            carrying.on_entry.extend((new != previous).then(|| set(new, self.read(previous, span))));
            let old = aliases.remove(&number);
            carrying.each_iteration.extend(old.map(|(old, _)| set(old, self.read(new, span))));
            if self.frames_since(number).is_empty() {
                let declared = Declared { variable: new, ats: name.ats, state: State::Constant };
                self.scope.bind(Space::Value, name.text, name.span, Meaning::Variable(declared));
            }
        }
        self.aliases.extend(aliases.into_values());
        carrying
    }
}
