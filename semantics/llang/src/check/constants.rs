//! `const` variables, compile-time references, and map constants (6.2.2, 6.3.2).

use std::cell::RefCell;
use std::rc::Rc;

use bigstep_kernel::{Eval, Span};
use bigstep_llang_const::{Constant, entries};

use super::Elaborator;
use super::accessors::Offset;
use super::matching::Candidate;
use super::names::Name;
use super::node::{Kind, Node};
use super::reference::Usage;
use super::scope::{Frame, FrameKind, Meaning, Space};
use crate::Rule;
use crate::readings::{ConstAssignment, InitRead, NextValue, UnsetConstant};
use crate::syntax::{Bracket, Item};

/// A `const` variable of a block, or a `const` result, while it is being initialised.
#[derive(Debug)]
pub(super) struct Unfinished {
    pub(super) name: Name,
    value: RefCell<Option<Constant>>,
    /// The index of its block.
    frame: usize,
}

/// Where a compile-time reference stores.
#[derive(Clone, Debug)]
pub(super) enum Slot {
    Variable(Rc<Unfinished>),
    /// A map and an index.
    Entry(Constant, Constant),
    /// A store reference function, which still lacks its last argument.
    Function(Rc<Candidate>),
}

/// `next` of a constant from outside a block.
#[derive(Clone, Debug)]
pub(super) struct NextConstant {
    name: Name,
    new: Constant,
    /// The value that the last iteration has left.
    current: Option<Constant>,
    assigned: bool,
}

impl NextConstant {
    pub(super) fn begin_iteration(&mut self) {
        (self.current, self.assigned) = (Some(self.new.clone()), false);
    }
}

impl Elaborator<'_> {
    pub(super) fn constant_value(&mut self, item: &Item) -> Eval<Constant> {
        match self.analyse(item)?.constant() {
            Some(value) => Ok(value.clone()),
            None => reject!(Constant, item.span, "this must be a constant"),
        }
    }

    pub(super) fn map_constant(&mut self, item: &Item) -> Eval<Constant> {
        if item.bracket() != Some(Bracket::Curly) {
            return self.store.literal(item, item.span);
        }
        let (mut elements, mut dictionary) = (Vec::new(), Vec::new());
        for (label, value) in entries(item)? {
            let Some(label) = label else {
                elements.push(self.constant_value(&value)?);
                continue;
            };
            let Constant::String(text) = self.constant_value(&label)? else {
                reject!(Constant, label.span, "the label of a dictionary entry is a string");
            };
            dictionary.push((text, self.constant_value(&value)?));
        }
        self.store.map(elements, dictionary, item.span)
    }

    /// Makes a variable for the innermost block to initialise.
    pub(super) fn unfinished(&self, name: &Name) -> Rc<Unfinished> {
        Rc::new(Unfinished {
            name: name.clone(),
            value: RefCell::default(),
            frame: self.scope.frames.len() - 1,
        })
    }

    pub(super) fn finished(&self, variable: &Unfinished) -> Constant {
        variable.value.borrow().clone().unwrap_or_else(|| match self.readings.consult::<UnsetConstant>() {
            UnsetConstant::Zero => Constant::Number(0.0),
            UnsetConstant::Undef => Constant::UNDEF,
        })
    }

    pub(super) fn read_unfinished(&self, variable: &Unfinished, span: Span) -> Eval<Constant> {
        self.require(InitRead::Accept, Rule::Access, span, "this is read while it is `*INIT*`")?;
        Ok(self.finished(variable))
    }

    pub(super) fn bind_constant(&mut self, name: &Name, value: Constant) {
        self.declared.constants = true;
        self.scope.bind(Space::Value, name.text.clone(), name.span, Meaning::Const(value));
    }

    /// Whether `name` is a constant for which `next` is legal.
    pub(super) fn is_constant(&self, name: &Name) -> bool {
        name.ats == 0
            && self
                .scope
                .find(Space::Value, &name.text)
                .is_some_and(|it| matches!(it.meaning, Meaning::Const(_)))
    }

    /// The value here of the constant that the declaration `number` gave the value `declared`.
    pub(super) fn current_constant(&self, number: usize, declared: Constant) -> Constant {
        let nexts = self.frames_since(number).into_iter();
        nexts.filter_map(|at| self.scope.frames[at].carried.constants.get(&number)).fold(
            declared,
            |outer, next| {
                if next.assigned && self.readings.consult::<NextValue>() == NextValue::New {
                    return next.new.clone();
                }
                next.current.clone().unwrap_or(outer)
            },
        )
    }

    /// What `next name` is at the start of a reference expression.
    pub(super) fn next_constant(&self, name: &Name, number: usize) -> Eval<Constant> {
        let mut frames = self.frames_since(number).into_iter().rev();
        match frames.find_map(|at| self.scope.frames[at].carried.constants.get(&number)) {
            Some(next) => self
                .require(InitRead::Accept, Rule::Access, name.span, "this is read while it is `*INIT*`")
                .map(|()| next.new.clone()),
            None => reject!(Next, name.span, "no enclosing block declares `next {name}`"),
        }
    }

    /// Lets the innermost block carry `next name`, if that is a constant, and says whether it is.
    pub(super) fn carry_constant(&mut self, name: &Name) -> Eval<bool> {
        let binding = self.scope.value(&name.text, name.span)?;
        let Meaning::Const(declared) = binding.meaning else { return Ok(false) };
        self.check_renewable(name)?;
        let new = self.current_constant(binding.number, declared);
        let next = NextConstant { name: name.clone(), new, current: None, assigned: false };
        self.scope.innermost().carried.constants.entry(binding.number).or_insert_with(|| next.clone());
        self.carry_outwards(binding.number, &next)?;
        Ok(true)
    }

    /// `next name = value`.
    pub(super) fn renew_constant(&mut self, name: &Name, new: Constant) -> Eval<()> {
        self.check_renewable(name)?;
        let binding = self.scope.value(&name.text, name.span)?;
        if self.scope.is_local(&binding) {
            self.bind_constant(name, new);
            return Ok(());
        }
        let first = self.carry_outwards(
            binding.number,
            &NextConstant { name: name.clone(), new, current: None, assigned: true },
        )?;
        self.check_certain(first, name.span)
    }

    /// Gives `next` to every block since the declaration `number`, and gives the index of the outermost.
    fn carry_outwards(&mut self, number: usize, next: &NextConstant) -> Eval<usize> {
        let frames = self.frames_since(number);
        for (depth, &index) in frames.iter().enumerate() {
            let Frame { kind, carried, .. } = &mut self.scope.frames[index];
            match (carried.constants.get_mut(&number), *kind) {
                (Some(known), _) => {
                    known.new = next.new.clone();
                    known.assigned |= next.assigned;
                }
                (None, FrameKind::Block | FrameKind::Loop) => {
                    drop(carried.constants.insert(number, next.clone()))
                }
                (None, FrameKind::Plain | FrameKind::Iteration) if depth > 0 => {}
                _ => reject!(
                    Next,
                    next.name.span,
                    "`next {}` is in a smaller block than the declaration",
                    next.name
                ),
            }
        }
        Ok(frames.first().copied().unwrap_or(self.scope.frames.len()))
    }

    /// Gives the `next` constants of a block that has ended their names, unless an outer block carries them.
    pub(super) fn settle_constants(&mut self, mut nexts: Vec<(usize, NextConstant)>) {
        nexts.sort_by_key(|(number, _)| *number);
        for (number, next) in nexts {
            if self.frames_since(number).is_empty() {
                self.bind_constant(&next.name, next.new);
            }
        }
    }

    /// Rejects an assignment to a constant if only the run can tell whether the block `frame` comes to it.
    pub(super) fn check_certain(&self, frame: usize, span: Span) -> Eval<()> {
        if !self.scope.frames[frame..].iter().any(|frame| frame.uncertain) {
            return Ok(());
        }
        let problem = "a constant is set by code that may or may not run";
        self.require(ConstAssignment::Executed, Rule::Constant, span, problem)
    }

    pub(super) fn store_constant(&mut self, slot: &Slot, value: Constant, span: Span) -> Eval<()> {
        match slot {
            Slot::Variable(variable) => {
                self.check_certain(variable.frame, span)?;
                variable.value.replace(Some(value));
                Ok(())
            }
            Slot::Entry(map, index) => self.store.store(map, index, value, span),
            Slot::Function(store) => {
                self.execute(&store.storing(Node::new(span, Kind::Const(value))), span).map(drop)
            }
        }
    }

    /// Applies the offset that `rest` begins with to a constant.
    pub(super) fn constant_offset(
        &mut self,
        mut map: Constant,
        rest: &mut &[Item],
        usage: Usage,
        span: Span,
    ) -> Eval<Kind> {
        let offset = self.offset(rest)?;
        if offset.member.is_some()
            && let Some(kind) =
                self.offset_function(&Node::new(span, Kind::Const(map.clone())), &offset, rest, usage)?
        {
            return Ok(kind);
        }
        let Offset { member, length, span: at, .. } = offset;
        let mut indices = match member {
            Some(name) => vec![Constant::String(name.to_string().into())],
            None => rest[0].parts().iter().map(|index| self.constant_value(index)).collect::<Eval<_>>()?,
        };
        *rest = &rest[length..];
        let last = indices.pop().unwrap_or(Constant::NONE);
        for index in indices {
            map = self.store.load(&map, &index, at)?;
        }
        if usage == Usage::Storing && rest.is_empty() {
            return Ok(Kind::Slot(Slot::Entry(map, last)));
        }
        self.store.load(&map, &last, at).map(Kind::Const)
    }
}
