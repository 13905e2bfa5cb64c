//! Declarations, the blocks that hold them, and which of them a statement can see (12).
//!
//! Declarations and blocks are numbered in order. The body of an inline function sees those that were visible
//! where it was declared, so a context is a few ranges of numbers.

use std::ops::Range;
use std::rc::Rc;

use bigstep_kernel::{Eval, Span, nearest};
use rustc_hash::FxHashMap;

use super::blocks::Targets;
use super::functions::Declaration;
use super::next::Carried;
use crate::syntax::Const;
use crate::tree::{Expr, VarId};
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Value,
    Type,
    Function,
}

#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Variable(Declared),
    Const(Const),
    /// A run-time constant.
    Value(Expr),
    Type(Type),
    /// A built-in type, for a word of 64 bits and of 32, or `None` where bigstep lacks it.
    WordType([Option<Type>; 2]),
    /// The type that holds a built-in pointer's words.
    PointerData,
    Function(Rc<Declaration>),
}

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
        });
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
        if space != Space::Value {
            self.longest_name = self.longest_name.max(name.split(' ').count());
        }
        let number = self.number();
        if let Some(frame) = self.frames.last_mut() {
            frame.names.push((space, name.clone()));
            if let Meaning::Variable(declared) = &meaning {
                frame.variables.push(declared.variable);
            }
        }
        self.bindings.entry((space, name)).or_default().push(Binding { number, span, meaning });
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
            let known = self.bindings.keys().filter(|(space, known)| self.find(*space, known).is_some());
            let near = nearest(name, known.map(|(_, known)| &**known)).filter(|near| *near != &**name);
            let hint = near.map_or(String::new(), |near| format!("; did you mean `{near}`?"));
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

    pub(super) fn check_fresh(&self, space: Space, name: &Rc<str>, span: Span) -> Eval<()> {
        if self.find(space, name).is_some() {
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

    /// The latest declaration of each variable of the innermost block.
    pub(super) fn own_values(&self) -> impl Iterator<Item = &Binding> {
        let names = self.frames.last().into_iter().flat_map(|frame| &frame.names);
        names.filter(|(space, _)| *space == Space::Value).filter_map(|(space, name)| self.find(*space, name))
    }
}
