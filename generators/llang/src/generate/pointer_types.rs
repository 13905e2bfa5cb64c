//! A pointer type of the program's own, and allocator functions (7, 10.2).
//!
//! Such a pointer is an index into one vector. In the twin it is an `ap` to the element.

use std::rc::Rc;

use bigstep_gen::Context;
use bigstep_llang::types::{PointerKind, Scalar};

use super::Builder;
use super::code::{Code, headed};
use super::constants::plain;
use super::places::{Holder, Shape, Slot};
use super::twofold::{Side, both};
use crate::features::Feature::*;
use crate::model::{Datum, Number};

/// An allocator that prints what it is asked for. That of a vector gives `spare` more elements.
pub(super) struct Allocator {
    name: String,
    spare: Option<i64>,
}

/// The names in the declarations of one pointer type.
struct Handle {
    name: String,
    data: String,
    target: Scalar,
    vector: Rc<str>,
}

impl Builder {
    pub(super) fn pointer_type(&mut self) -> Option<Code> {
        let (slot, count) = (Slot::whole(self.any_type()), self.dice.between(2..=5));
        let vector = self.dialect.word().map(|_| self.allocate(Shape::Vector(slot, 0..count as i64)))?;
        let pool = self.scope.holders.last().filter(|it| it.is_writable)?.clone();
        let [name, data] = ["p", "t"].map(|stem| format!("{stem}{}", self.number()));
        let handle = Handle { name, data, target: slot.ty, vector: pool.name.clone() };
        let mut lines = headed(&format!("type {}", handle.data), vec!["int index".to_owned()]);
        lines.push(format!("pointer type {} is type {}", handle.name, handle.data));
        lines.extend(self.access_functions(&handle));
        let mut parts = vec![vector, Code::staged(&lines)];
        for _ in 0..self.dice.between(1..=2) {
            parts.push(self.handle(&handle, &pool, count)?);
        }
        if self.tries(Conversion, 50) {
            parts.push(self.converted_handle(&handle)?);
        }
        Some(Code::all(parts))
    }

    /// A function of a pointer `p` whose last line may use `element`, the place that it stands for.
    fn handle_function(
        &mut self,
        handle: &Handle,
        text: impl FnOnce(&str, &str, &str) -> [String; 2],
    ) -> Vec<String> {
        let [pointer, data, other] = ["m", "m", "v"].map(|stem| self.name(stem));
        let [head, last] = text(&pointer, &other, &format!("{}[{data}.index]", handle.vector));
        headed(&head, vec![format!("{0} {data} = {0} ( @{pointer} )", handle.data), last])
    }

    fn access_functions(&mut self, handle: &Handle) -> Vec<String> {
        let Handle { name, target, .. } = handle;
        if self.dice.flip() {
            return self.handle_function(handle, |p, r, element| {
                let head = format!(
                    "point reference function ap Q$q {target} @{r} = ( {name} Q$q {target} @{p} ) ..point"
                );
                [head, format!("@{r} = @{element}")]
            });
        }
        let load = self.handle_function(handle, |p, r, element| {
            [
                format!("load reference function {target} {r} = ( {name} QR$q {target} @{p} ) ..load"),
                format!("{r} = {element}"),
            ]
        });
        let store = self.handle_function(handle, |p, v, element| {
            [
                format!("store reference function ( {name} QW$q {target} @{p} ) ..store = {target} {v}"),
                format!("{element} = {v}"),
            ]
        });
        [load, store].concat()
    }

    /// A new pointer, made from its data, and a store through it.
    fn handle(&mut self, handle: &Handle, pool: &Holder, count: usize) -> Option<Code> {
        let (slot, index, data) = (Slot::whole(handle.target), self.bounded(count, true), self.name("m"));
        // With no kind, it is never itself an operand: only its target is.
        let holder = Holder { is_writable: true, ..self.holder(Shape::Single(slot), None) };
        let set = headed(&format!("{} {data}", handle.data), vec![format!("{data}.index = {}", index.text)]);
        let (place, cell) = (pool.element(slot, index), holder.cell);
        let value = both(&format!("*UNCHECKED* ( {data} )"), &format!("@{}", place.text));
        let line =
            format!("{} *READ-WRITE* {} @{} = {value}", both(&handle.name, "ap"), slot.ty, holder.name);
        let made = Code::line(line, move |world| {
            (place.address)(world).map(|at| world.set(cell, Datum::Address(at)))
        });
        self.scope.holders.push(holder.clone());
        Some(Code::all([Code::staged(&set), made, self.store_to(holder.target(slot))]))
    }

    /// The latest pointer, converted implicitly to an `ap` (10.2.1).
    fn converted_handle(&mut self, handle: &Handle) -> Option<Code> {
        let Handle { name, target, .. } = handle;
        let lines = self.handle_function(handle, |p, r, element| {
            let head = format!(
                "function ap Q$q {target} @{r} = *IMPLICIT* *CONVERSION* ( {name} Q$q {target} @{p} )"
            );
            [head, format!("@{r} = @{element}")]
        });
        let from = self.scope.holders.last()?.clone();
        let to = Holder { is_writable: true, ..self.holder(from.shape.clone(), Some(PointerKind::Ap)) };
        let (line, cell) =
            (format!("{} = @{}", self.pointer_declaration(&to, "*READ-WRITE* "), from.name), to.cell);
        self.scope.holders.push(to);
        let copy = Code::line(line, move |world| {
            world.set(cell, world.get(from.cell));
            Ok(())
        });
        Some(Code::all([Code::staged(&lines), copy]))
    }

    pub(super) fn allocator(&mut self) -> Option<Code> {
        // A narrower count is widened, which would count as an implicit conversion.
        let may_count =
            self.swarm.has(Add) && (self.dialect.word()?.bits() == 64 || self.swarm.has(Widening));
        let spare = (may_count && self.tries(Vector, 50)).then(|| self.dice.below(3) as i64);
        let [name, result, length, alignment, count] = ["g", "m", "v", "v", "v"].map(|stem| self.name(stem));
        let (kind, declared, passed) = match spare {
            Some(spare) => ("av", format!("[uns {count}]"), format!("[{count} + {spare}]")),
            None => ("ap", String::new(), String::new()),
        };
        let start =
            format!("allocator function {kind} QW$q {} @{result}", self.dice.one_of(["T$t", "PST$t"]));
        let lines = vec![
            format!("trace 0, \"length\", {length}"),
            format!("trace 0, \"alignment\", {alignment}"),
            format!("@{result} = std ( {length}, {alignment} ) allocate{passed}"),
        ];
        let head = format!("{start} = ( uns {length}, uns {alignment} ) {name}{declared}");
        self.scope.definitions.allocators.push(Rc::new(Allocator { name, spare }));
        Some(Code::all([Code::staged(&headed(&head, lines)), self.custom_allocation()?]))
    }

    pub(super) fn custom_allocation(&mut self) -> Option<Code> {
        let allocator = self.dice.pick(&self.scope.definitions.allocators)?.clone();
        let (slot, asked) = (Slot::whole(self.any_type()), self.dice.between(1..=3) as i64);
        let (shape, kind, [written, own]) = match allocator.spare.map(|spare| asked + spare) {
            Some(count) => {
                (Shape::Vector(slot, 0..count), PointerKind::Av, [asked, count].map(|it| format!("[{it}]")))
            }
            None => (Shape::Single(slot), PointerKind::Ap, [String::new(), String::new()]),
        };
        let (bytes, name) =
            (plain(Number::from_int(Scalar::Uns(self.dialect.word()?), slot.width / 8)), self.name("v"));
        let first = Code::declaration(vec![format!("{} {name} = {}", bytes.ty, bytes.text)]);
        let bytes = super::code::Expr { text: name, ..bytes };
        let mut report = Code::all([
            first,
            self.show("length".to_owned(), &bytes),
            self.show("alignment".to_owned(), &bytes),
        ]);
        report.lines = Side::Plain.alone(&report.lines);
        let holder = Holder { is_writable: true, ..self.holder(shape, Some(kind)) };
        let call = both(&format!("{}{written}", allocator.name), &format!("allocate{own}"));
        let (line, zero) =
            (format!("{} @= {call}", self.pointer_declaration(&holder, "*READ-WRITE* ")), holder.zeroed());
        self.scope.holders.push(holder.clone());
        Some(Code::all([report, Code::line(line, move |world| zero(world)), self.stores(&holder)]))
    }
}
