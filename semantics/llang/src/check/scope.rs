//! Declarations, the blocks that hold them, and which of them a statement can see (12).
//!
//! Declarations and blocks are numbered in order. The body of an inline function sees those that were visible
//! where it was declared, so a context is a few ranges of numbers.

use std::ops::Range;
use std::rc::Rc;

use bigstep_kernel::{Eval, Span, did_you_mean};
use bigstep_llang_const::Constant;
use rustc_hash::FxHashMap;

use super::blocks::Targets;
use super::constants::Unfinished;
use super::functions::Declaration;
use super::names::Name;
use super::next::Carried;
use super::node::{Module, Node};
use super::patterns::Qualifiers;
use crate::tree::{Expr, VarId};
use crate::types::{Head, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Value,
    Type,
    Pointer,
    Qualifier,
    Function,
    /// The declarations of a defined type.
    Expansion,
    Module,
    /// The abbreviations of statement labels.
    Label,
    /// The abbreviations of members.
    Member,
}

#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Variable(Declared),
    Const(Constant),
    Unfinished(Rc<Unfinished>),
    /// A run-time constant.
    Value(Expr),
    /// A run-time argument of a function that runs at compile time, with the parameter's type.
    Withheld(Rc<Node>, Type),
    /// A constant of a built-in module, whose value is asked for at each use.
    Builtin,
    /// The reference functions of a function variable.
    Functions(Vec<Rc<Declaration>>),
    /// The name that is abbreviated, the abbreviation's own `@`s, and the dereferences that follow the name.
    Abbreviation(Name, usize, usize),
    Type(Type),
    /// A built-in type, for a word of 64 bits and of 32, or `None` where bigstep lacks it.
    WordType([Type; 2]),
    Pointer(Head),
    Qualifiers(Qualifiers),
    Function(Rc<Declaration>),
    /// One of the type declarations, and whether it is seen only because a wildcard names its type.
    Expansion {
        index: usize,
        lent: bool,
    },
    Module(Module),
}

/// The declarations of a file, in order.
pub(super) type TopLevel = Vec<(Space, Rc<str>, Binding)>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Declared {
    pub(super) variable: VarId,
    /// How many `@`s its name begins with.
    pub(super) ats: usize,
    pub(super) state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Constant,
    /// Being initialised. If it was allocated, that is true of its target instead.
    Init {
        allocated: bool,
    },
    /// Waiting for its companion.
    Deferred {
        allocated: bool,
    },
    Register,
}

#[derive(Clone, Debug)]
pub(super) struct Binding {
    pub(super) number: usize,
    pub(super) span: Span,
    pub(super) meaning: Meaning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FrameKind {
    /// A file, a branch of a conditional, or an exit subblock.
    Plain,
    Block,
    Loop,
    /// One copy of the block of a loop that runs at compile time.
    Iteration,
    /// Holds what a function's body is given.
    Arguments,
    Function,
}

#[derive(Debug)]
pub(super) struct Frame {
    pub(super) number: usize,
    pub(super) kind: FrameKind,
    names: Vec<(Space, Rc<str>)>,
    /// The variables that its own statements declare.
    pub(super) variables: Vec<VarId>,
    pub(super) carried: Carried,
    pub(super) targets: Option<Targets>,
    /// The lexical depth of its statements (13).
    pub(super) depth: usize,
    /// Whether its jumps are made at compile time.
    pub(super) early: bool,
    /// Whether only the run can tell if, or how often, its statements from here on are executed.
    pub(super) uncertain: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Context(Vec<Range<usize>>);

#[derive(Debug, Default)]
pub(super) struct Scope {
    bindings: FxHashMap<(Space, Rc<str>), Vec<Binding>>,
    pub(super) frames: Vec<Frame>,
    pub(super) count: usize,
    pub(super) context: Context,
    /// The declarations that some path to this exit subblock skips.
    pub(super) skipped: Vec<Range<usize>>,
    /// The most words that the name of a type, or the key of a function, has.
    pub(super) longest_name: usize,
    pub(super) top_level: TopLevel,
    /// Whether an error would be discarded, so that no hint is worth a search of all names.
    pub(super) is_tentative: bool,
}

impl Default for Context {
    fn default() -> Context {
        Context::before(usize::MAX)
    }
}

impl Context {
    pub(super) fn before(number: usize) -> Context {
        Context(std::iter::once(0..number).collect())
    }

    pub(super) fn sees(&self, number: usize) -> bool {
        self.0.iter().any(|range| range.contains(&number))
    }
}

impl Scope {
    fn number(&mut self) -> usize {
        self.count += 1;
        self.count - 1
    }

    pub(super) fn enter(&mut self, kind: FrameKind) {
        let (number, carried) = (self.number(), Carried::default());
        self.frames.push(Frame {
            number,
            kind,
            names: Vec::new(),
            variables: Vec::new(),
            carried,
            targets: None,
            depth: self.depth() + usize::from(!matches!(kind, FrameKind::Iteration | FrameKind::Arguments)),
            early: false,
            uncertain: false,
        });
    }

    pub(super) fn depth(&self) -> usize {
        self.frames.last().map_or(0, |frame| frame.depth)
    }

    /// Begins a file, which sees the first `library` declarations.
    pub(super) fn begin_file(&mut self, library: usize) {
        self.resume(&Context::before(library));
        self.enter(FrameKind::Plain);
    }

    /// A file's declarations stay, since the inline functions that it exports are compiled among them.
    pub(super) fn end_file(&mut self) -> TopLevel {
        self.frames.clear();
        std::mem::take(&mut self.top_level)
    }

    pub(super) fn leave(&mut self) -> Carried {
        let Some(frame) = self.frames.pop() else { return Carried::default() };
        for key in &frame.names {
            self.bindings.get_mut(key).and_then(Vec::pop);
        }
        frame.carried
    }

    pub(super) fn innermost(&mut self) -> &mut Frame {
        let last = self.frames.len() - 1;
        &mut self.frames[last]
    }

    pub(super) fn is_top_level(&self) -> bool {
        self.frames.len() == 1
    }

    /// Whether the innermost block holds the declaration.
    pub(super) fn is_local(&self, binding: &Binding) -> bool {
        self.frames.last().is_some_and(|frame| frame.number < binding.number)
    }

    pub(super) fn bind(&mut self, space: Space, name: Rc<str>, span: Span, meaning: Meaning) {
        if matches!(space, Space::Type | Space::Function) {
            self.longest_name = self.longest_name.max(name.split(' ').count());
        }
        let number = self.number();
        if let Some(frame) = self.frames.last_mut() {
            frame.names.push((space, name.clone()));
            if let Meaning::Variable(declared) = &meaning {
                frame.variables.push(declared.variable);
            }
        }
        let binding = Binding { number, span, meaning };
        if self.is_top_level() {
            self.top_level.push((space, name.clone(), binding.clone()));
        }
        self.bindings.entry((space, name)).or_default().push(binding);
    }

    /// The visible declarations of a name, latest first.
    pub(super) fn all<'a>(
        &'a self,
        space: Space,
        name: &Rc<str>,
    ) -> impl Iterator<Item = &'a Binding> + use<'a> {
        let stack = self.bindings.get(&(space, name.clone())).map_or(&[][..], Vec::as_slice);
        self.context.0.iter().rev().flat_map(move |range| {
            let place = |number: usize| stack.partition_point(|binding| binding.number < number);
            stack[place(range.start)..place(range.end)].iter().rev()
        })
    }

    pub(super) fn find(&self, space: Space, name: &Rc<str>) -> Option<&Binding> {
        self.all(space, name).next()
    }

    /// The declaration that a use of a variable's name refers to.
    pub(super) fn value(&self, name: &Rc<str>, span: Span) -> Eval<Binding> {
        let Some(binding) = self.find(Space::Value, name) else {
            let named = |space: &Space| matches!(space, Space::Value | Space::Type | Space::Function);
            let known = self.bindings.keys().take_while(|_| !self.is_tentative).filter(|(space, known)| {
                named(space) && !known.contains('\t') && self.find(*space, known).is_some()
            });
            let hint = did_you_mean(name, known.map(|(_, known)| &**known));
            reject!(Declared, span, "`{name}` is not declared{hint}");
        };
        self.check_reached(binding.number, span)?;
        Ok(binding.clone())
    }

    pub(super) fn check_reached(&self, number: usize, span: Span) -> Eval<()> {
        if self.skipped.iter().any(|range| range.contains(&number)) {
            reject!(SkippedDeclaration, span, "a jump to this exit subblock skips the declaration used here");
        }
        Ok(())
    }

    /// Whether a declaration would hide another. A type's or pointer type's name is also a variable's (6.3).
    pub(super) fn is_taken(&self, space: Space, name: &Rc<str>) -> bool {
        const VARIABLES: [Space; 3] = [Space::Value, Space::Type, Space::Pointer];
        let spaces = if VARIABLES.contains(&space) { &VARIABLES[..] } else { &[space] };
        spaces.iter().any(|&space| self.find(space, name).is_some())
    }

    pub(super) fn check_fresh(&self, space: Space, name: &Rc<str>, span: Span) -> Eval<()> {
        if self.is_taken(space, name) {
            reject!(Hiding, span, "`{name}` is already declared");
        }
        Ok(())
    }

    /// The declarations that are visible now.
    pub(super) fn capture(&self) -> Context {
        Context(self.context.0.iter().map(|range| range.start..range.end.min(self.count)).collect())
    }

    /// Goes on in a captured context, and gives the context to return to.
    pub(super) fn resume(&mut self, captured: &Context) -> Context {
        let ranges = captured.0.iter().cloned().chain(std::iter::once(self.count..usize::MAX)).collect();
        std::mem::replace(&mut self.context, Context(ranges))
    }
}
