//! Pointers that are stored in memory, or returned from functions, as section 13 allows.

use std::rc::Rc;

use bigstep_gen::Context;
use bigstep_llang::readings::MixedAnnotation;
use bigstep_llang::types::PointerKind::Ap;
use bigstep_llang::types::Scalar;

use super::Builder;
use super::blocks::branching;
use super::code::{Code, Level};
use super::constants::whole;
use super::functions::INLINE;
use super::places::{Holder, Place, Shape, Slot};
use crate::features::Feature::*;
use crate::model::{Body, Cell, Datum, World};

/// What the compiler knows of where a pointer's target is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Home {
    /// In the block of this depth. Two that are in scope together with the same depth are in the same block.
    Local(usize),
    Global,
    /// It may be an anywhere pointer, so it is never stored in memory.
    Unknown,
}

/// A function that gives one of two pointers, or a pointer to new global memory.
pub(super) struct Source {
    name: String,
    slot: Slot,
    parameters: [Cell; 2],
    result: Cell,
    is_inline: bool,
    is_global: bool,
    body: usize,
    expansion: usize,
}

fn copied(line: String, to: Cell, from: Cell) -> Code {
    Code::line(line, move |world| {
        world.set(to, world.get(from));
        Ok(())
    })
}

impl Builder {
    /// A writable number in memory that has this home, or any.
    fn dwelling(&mut self, home: Option<Home>, suits: &dyn Fn(Scalar) -> bool) -> Option<(Place, Home)> {
        let holder = self
            .holder_that(|it| it.is_open() && home.is_none_or(|home| it.home == home) && it.offers(suits))?;
        Some((self.part(&holder, suits).filter(|it| it.pointer == Some(Ap))?, holder.home))
    }

    /// A pointer to a pointer. What is stored there must live exactly as long (L6, L10).
    pub(super) fn boxed_pointer(&mut self) -> Option<Code> {
        let home = if self.tries(Global, 40) { Home::Global } else { Home::Local(self.scope.depth) };
        let (place, _) = self.dwelling(Some(home), &|_| true)?;
        let holder = Holder {
            is_writable: true,
            is_boxed: true,
            home,
            ..self.holder(Shape::Single(Slot::whole(place.ty)), Some(Ap))
        };
        let lifetime = if home == Home::Global { "*GLOBAL* " } else { "" };
        let line =
            format!("ap {lifetime}*READ-WRITE* ap *READ-WRITE* {} @@{}", self.spell(place.ty), holder.name);
        self.scope.holders.push(holder.clone());
        Some(Code::all([Code::declaration(vec![line]), pointed(&holder, place)]))
    }

    /// A store of a pointer, which may be in a deeper block or another function.
    pub(super) fn repointing(&mut self) -> Option<Code> {
        let holder = self.holder_that(|it| it.is_boxed)?;
        let (place, _) = self.dwelling(Some(holder.home), &|ty| holder.offers(&|own| own == ty))?;
        Some(pointed(&holder, place))
    }

    /// A new record with a pointer field, and links among those of its type that have one home (L10).
    pub(super) fn link(&mut self) -> Option<Code> {
        let layout = self.record_that(|it| it.link.is_some())?;
        let label = layout.link.as_ref()?;
        let mut parts: Vec<Code> =
            self.dice.chance(70).then(|| self.allocate(Shape::Record(layout.clone()))).into_iter().collect();
        let is_node =
            |it: &Holder| it.is_open() && it.is_record(&layout) && matches!(it.home, Home::Local(_));
        for _ in 0..2 {
            let Some(from) = self.holder_that(is_node) else { break };
            let (cell, to) = (from.cell, self.holder_that(|it| is_node(it) && it.home == from.home)?);
            parts.push(Code::line(format!("{}.@{label} = @{}", from.name, to.name), move |world| {
                let target = world.get(to.cell).address();
                world.object(world.get(cell).address()).map(|object| object.link = target)
            }));
            let member = self.dice.pick(&layout.members)?;
            let linked = from.member(1, member, member.dimensions.iter().map(|_| whole(0)).collect());
            parts.push(self.show("linked".to_owned(), &linked.read()));
        }
        (!parts.is_empty()).then(|| Code::all(parts))
    }

    pub(super) fn pointer_function(&mut self) -> Option<Code> {
        let (start, before, keyword) = (self.serial, self.expansion, self.keyword()?);
        let (slot, is_global) = (Slot::whole(self.dwelling(None, &|_| true)?.0.ty), self.tries(Global, 40));
        let [first, second, result] =
            [(); 3].map(|()| Holder { is_writable: true, ..self.holder(Shape::Single(slot), Some(Ap)) });
        let name = self.name("g");
        let body = self.nested(|b| {
            b.scope.holders.extend([first.clone(), second.clone()]);
            let work = b.statements(&[]);
            Code::all([
                work,
                if is_global {
                    b.global_result(&result, &first, slot)
                } else {
                    b.chosen_result(&result, [&first, &second])
                },
            ])
        });
        let [a, b] = [&first, &second].map(|it| self.pointer_declaration(it, "*READ-WRITE* "));
        let own = self
            .pointer_declaration(&result, if is_global { "*GLOBAL* *READ-WRITE* " } else { "*READ-WRITE* " });
        let (is_inline, expansion) = (keyword == INLINE, self.expansion - before + body.weight());
        let Code { lines, run } = body.headed(&format!("{keyword} {own} = {name} ( {a}, {b} )"));
        self.world.bodies.push(Body { run, frame: start + 1..self.serial + 1 });
        self.scope.definitions.sources.push(Rc::new(Source {
            name,
            slot,
            parameters: [first.cell, second.cell],
            result: result.cell,
            is_inline,
            is_global,
            body: self.world.bodies.len() - 1,
            expansion: if is_inline { expansion } else { 0 },
        }));
        Some(Code::all([Code::declaration(lines), self.returned_pointer()?]))
    }

    fn chosen_result(&mut self, result: &Holder, arguments: [&Holder; 2]) -> Code {
        let [yes, no] =
            arguments.map(|it| copied(format!("@{} = @{}", result.name, it.name), result.cell, it.cell));
        if !self.swarm.has(If) || !self.swarm.has(Else) {
            return no;
        }
        let condition = self.condition(1);
        let head = format!("if {}", condition.under(Level::Selector, None));
        branching(vec![(Some(condition), yes.headed(&head)), (None, no.headed("else"))])
    }

    /// Global memory outlives the call that allocates it.
    fn global_result(&mut self, result: &Holder, argument: &Holder, slot: Slot) -> Code {
        let own = Holder { is_writable: true, ..self.holder(result.shape.clone(), Some(Ap)) };
        let (line, zero) = (self.pointer_declaration(&own, "*GLOBAL* *READ-WRITE* "), own.zeroed());
        let copy = super::assignments::stored(
            format!("{} = {}", own.name, argument.name),
            own.target(slot),
            argument.target(slot).read(),
        );
        let back = copied(format!("@{} = @{}", result.name, own.name), result.cell, own.cell);
        Code::all([Code::line(line, move |world| zero(world)), copy, back])
    }

    /// An inline function's result keeps the depth of its arguments (S3), and any other's loses it (L13).
    pub(super) fn returned_pointer(&mut self) -> Option<Code> {
        let source = self.dice.pick(&self.scope.definitions.sources)?.clone();
        let suits = |ty: Scalar| ty == source.slot.ty;
        let (first, home) = self.dwelling(None, &suits)?;
        let may_mix = !source.is_inline || self.dialect.0.settles::<MixedAnnotation>();
        (may_mix || home != Home::Unknown).then_some(())?;
        let alike = (!may_mix || self.dice.flip()).then_some(home);
        let (second, other) = self.dwelling(alike, &suits)?;
        let home = match home {
            _ if source.is_global => Home::Global,
            Home::Local(_) if source.is_inline && home == other => home,
            _ => Home::Unknown,
        };
        let holder = Holder { is_writable: true, home, ..self.holder(Shape::Single(source.slot), Some(Ap)) };
        let declared = self.pointer_declaration(
            &holder,
            if source.is_global { "*GLOBAL* *READ-WRITE* " } else { "*READ-WRITE* " },
        );
        let (line, cell) =
            (format!("{declared} = {} ( @{}, @{} )", source.name, first.text, second.text), holder.cell);
        self.expansion += source.expansion;
        self.scope.holders.push(holder.clone());
        let store = self.store_to(holder.target(source.slot));
        let call = Code::line(line, move |world: &mut World| {
            let addresses = [(first.address)(world)?, (second.address)(world)?];
            let given = [0, 1].map(|at| (source.parameters[at], Datum::Address(addresses[at])));
            world.call(source.body, &given, &[source.result]).map(|data| world.set(cell, data[0]))
        });
        Some(Code::all([call, store]))
    }
}

fn pointed(holder: &Holder, place: Place) -> Code {
    let cell = holder.cell;
    Code::line(format!("@{} = @{}", holder.name, place.text), move |world| {
        (place.address)(world).map(|at| world.set(cell, Datum::Address(at)))
    })
}
