//! Type declarations, laid out as section 10.1 says, and variables of those types.

use std::rc::Rc;

use bigstep_gen::{Context, Row, choose};
use bigstep_kernel::Ty;
use bigstep_llang::readings::InitRead;
use bigstep_llang::types::Scalar;

use super::Builder;
use super::code::Code;
use super::expansions::Parts;
use super::lifetimes::Home;
use super::modules::is_external;
use super::places::{Holder, Shape, Slot};
use crate::features::Feature::*;
use crate::model::Datum;

/// A number in a record, or an array of them. Offsets and strides are in bits.
#[derive(Clone, Debug)]
pub(super) struct Member {
    pub(super) path: String,
    pub(super) slot: Slot,
    pub(super) offset: usize,
    /// Whether it is a field of the record itself, and not a part of one.
    pub(super) is_field: bool,
    /// Whether its path goes through a field of an internal type, whose own fields no importer sees (10.1.2).
    pub(super) is_internal: bool,
    /// The count and stride of each dimension.
    pub(super) dimensions: Vec<(usize, usize)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub(super) name: String,
    pub(super) members: Vec<Member>,
    /// The label of a last field that points to another record of this type.
    pub(super) link: Option<String>,
    size: usize,
    alignment: usize,
    offset: usize,
    pub(super) is_packed: bool,
    /// Whether it has `pack` or `align`, which leave its own alignment in doubt.
    is_irregular: bool,
    labels: Vec<(String, usize)>,
}

impl Member {
    pub(super) fn count(&self) -> usize {
        self.dimensions.iter().map(|&(count, _)| count).product()
    }
}

impl Layout {
    pub(super) fn bytes(&self) -> usize {
        self.size.div_ceil(8)
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.offset == self.size && self.size.is_multiple_of(8)
    }

    /// Finds the place for `size` more bits.
    fn reserve(&mut self, size: usize, alignment: usize) -> usize {
        let start = self.offset.next_multiple_of(alignment);
        (self.offset, self.alignment) = (start + size, self.alignment.max(alignment));
        self.size = self.size.max(self.offset);
        start
    }
}

/// Adds subdeclarations to the last of the scope's records, and gives their lines.
type Part = Row<Builder, (), Vec<String>>;

const PARTS: &[Part] = &[
    Part::new(12, &[], |b, ()| Some(b.field())),
    Part::new(3, &[Pack], |b, ()| Some(b.switch())),
    Part::new(2, &[Offset], |b, ()| {
        let label = b.name("o");
        let layout = b.layout();
        layout.labels.push((label.clone(), layout.offset));
        Some(vec![format!("*LABEL* {label}")])
    }),
    Part::new(3, &[Offset], |b, ()| Some([vec![b.offset()], b.field()].concat())),
    Part::new(2, &[], |b, ()| b.record_field()),
];

/// Dimensions in row-major order for elements of `stride` bits, and their text.
fn dimensioned(counts: &[usize], stride: usize) -> (Vec<(usize, usize)>, String) {
    let strides =
        (0..counts.len()).map(|at| (counts[at], stride * counts[at + 1..].iter().product::<usize>()));
    (strides.collect(), if counts.is_empty() { String::new() } else { format!("{counts:?}") })
}

impl Builder {
    pub(super) fn type_declaration(&mut self) -> Option<Code> {
        if !self.swarm.has(Record) {
            return None;
        }
        let included = self.tries(Include, 40).then(|| self.record_that(|it| it.link.is_none())).flatten();
        let (mut lines, is_expanded) =
            (Parts::default(), self.tries(Expansion, 40) && self.swarm.has(Offset));
        lines.extend(included.iter().map(|it| format!("*INCLUDE* {}", it.name)));
        let name = format!("t{}{}", self.number(), if self.tries(LongName, 20) { " record" } else { "" });
        let name = self.exported(name);
        self.scope
            .records
            .push(Rc::new(Layout { name: name.clone(), ..included.as_deref().cloned().unwrap_or_default() }));
        for _ in 0..self.dice.between(1..=5) {
            lines.extend(choose(self, PARTS, ()).unwrap_or_default());
            if is_expanded && self.dice.flip() {
                let label = self.name("o");
                lines.cut(self.layout(), &label);
            }
        }
        lines.extend(self.field());
        if self.tries(Pointer, 30) {
            let label = self.name("p");
            let layout = self.layout();
            lines.extend(layout.is_packed.then(|| "align".to_owned()));
            lines.extend((layout.offset < layout.size).then(|| "*OFFSET* *SIZE*".to_owned()));
            lines.extend([format!("ap *READ-WRITE* {name} @{label}")]);
            layout.link = Some(label);
        }
        let declaration = self.expanded_type(lines)?;
        let layout = self.scope.records.last()?.clone();
        let first = if self.tries(Pointer, 70) {
            self.allocate(Shape::Record(layout))
        } else {
            self.initialised(layout)
        };
        Some(Code::all([declaration, first]))
    }

    pub(super) fn record_that(&mut self, suits: impl Fn(&Layout) -> bool) -> Option<Rc<Layout>> {
        self.dice.among(self.scope.records.iter().filter(|it| suits(it))).cloned()
    }

    fn layout(&mut self) -> &mut Layout {
        let last = self.scope.records.len() - 1;
        Rc::make_mut(&mut self.scope.records[last])
    }

    fn counts(&mut self, most: usize) -> Vec<usize> {
        let rank = if self.tries(Dimension, 35) { self.dice.few(1..=3) } else { 0 };
        let counts: Vec<usize> =
            (0..rank).map(|_| self.dice.between(1..=if rank == 1 { 5 } else { 3 })).collect();
        if counts.iter().product::<usize>() <= most { counts } else { Vec::new() }
    }

    fn field(&mut self) -> Vec<String> {
        let (ty, path, counts, is_packed) =
            (self.any_type(), self.name("f"), self.counts(12), self.layout().is_packed);
        let slot =
            if is_packed { Slot { ty, width: ty.ty().bits(), is_aligned: false } } else { Slot::whole(ty) };
        let width = slot.width as usize;
        let (dimensions, text) = dimensioned(&counts, width);
        let mut lines = vec![format!("{} {path}{text}", self.spell(ty))];
        let offset = self
            .layout()
            .reserve(width * counts.iter().product::<usize>(), if is_packed { 1 } else { width });
        let field = Member { path, slot, offset, is_field: true, is_internal: false, dimensions };
        while ty != Scalar::Bool && lines.len() < 4 && self.tries(Subfield, 40) {
            lines.extend(self.subfield(&field));
            if self.dice.chance(20) {
                break;
            }
        }
        self.layout().members.push(field);
        lines
    }

    fn subfield(&mut self, field: &Member) -> Option<String> {
        let (ty, room) = (self.any_type(), field.slot.width as usize);
        // A float keeps its sign, its exponent and one bit more.
        let least = match ty.ty() {
            Ty::F16 => 7,
            Ty::F32 => 10,
            Ty::F64 => 13,
            _ => 1,
        };
        let most = Some(room.min(ty.ty().bits() as usize)).filter(|most| *most >= least)?;
        let width = if self.dice.chance(20) { most } else { self.dice.few(least..=most) };
        let counts = self.counts(if field.dimensions.len() > 1 { 0 } else { room / width });
        let low = self.dice.between(0..=room - width * counts.iter().product::<usize>());
        let (path, (own, text)) = (self.name("s"), dimensioned(&counts, width));
        let range = if width == 1 { low.to_string() } else { format!("{}-{low}", low + width - 1) };
        let line = format!("[{range}] {} {path}{text}", self.spell(ty));
        let (slot, dimensions) =
            (Slot { ty, width: width as u32, is_aligned: false }, [&field.dimensions[..], &own].concat());
        self.layout().members.push(Member {
            path,
            slot,
            offset: field.offset + low,
            is_field: false,
            is_internal: false,
            dimensions,
        });
        Some(line)
    }

    fn switch(&mut self) -> Vec<String> {
        let alignment = self.dice.one_of([None, None, None, Some(1), Some(16), Some(64)]);
        let layout = self.layout();
        (layout.is_packed, layout.is_irregular) = (alignment.is_none(), true);
        layout.offset = layout.offset.next_multiple_of(alignment.unwrap_or(1));
        let line = match alignment {
            None => "pack".to_owned(),
            Some(1) => "align".to_owned(),
            Some(bits) => format!("align {bits}"),
        };
        [vec![line], self.field()].concat()
    }

    fn offset(&mut self) -> String {
        let (labels, here, size) = (self.layout().labels.clone(), self.layout().offset, self.layout().size);
        let step = self.dice.one_of([8, 16, 3, 32]);
        let (text, offset) = match (self.dice.below(5), self.dice.pick(&labels)) {
            (0 | 1, Some((label, at))) => (label.clone(), *at),
            (2, Some((label, at))) => (format!("{label} + {step}"), at + step),
            (3, _) if here >= step => (format!("- {step}"), here - step),
            (4, _) if size % 8 == 0 => ("*SIZE*".to_owned(), size),
            _ => ((step - step % 16).to_string(), step - step % 16),
        };
        self.layout().offset = offset;
        format!("*OFFSET* {text}")
    }

    fn record_field(&mut self) -> Option<Vec<String>> {
        let own = Some(self.layout().clone()).filter(|own| !own.is_packed)?.name;
        let inner = self.record_that(|it| {
            it.name != own && it.link.is_none() && !it.is_irregular && it.members.len() < 8
        })?;
        let label = self.name("r");
        let start = self.layout().reserve(inner.size, inner.alignment);
        let moved = |it: &Member| Member {
            path: format!("{label}.{}", it.path),
            offset: start + it.offset,
            is_field: false,
            is_internal: it.is_internal || !is_external(&inner.name),
            ..it.clone()
        };
        self.layout().members.extend(inner.members.iter().map(moved));
        Some(vec![format!("{} {label}", inner.name)])
    }

    pub(super) fn record_variable(&mut self) -> Option<Code> {
        let layout = self.record_that(|_| true)?;
        Some(self.initialised(layout))
    }

    fn initialised(&mut self, layout: Rc<Layout>) -> Code {
        let holder = self.holder(Shape::Record(layout.clone()), None);
        let head = format!("{} {}", layout.name, holder.name);
        self.filled(holder, &head)
    }

    /// A block that sets parts of new memory, which is constant after it.
    pub(super) fn filled(&mut self, holder: Holder, head: &str) -> Code {
        // A pointer to `*INIT*` memory does not convert to a `*READ-WRITE*` one, so none is taken.
        let inside = Holder {
            pointer: None,
            is_writable: true,
            is_readable: self.dialect.has(InitRead::Accept),
            ..holder.clone()
        };
        let Code { lines, run } = self.nested(|b| {
            b.scope.holders.push(inside.clone());
            b.stores(&inside).headed(head)
        });
        let zero = holder.zeroed();
        self.scope.holders.push(holder);
        Code::new(lines, move |world| zero(world).and_then(|()| run(world)))
    }

    pub(super) fn stores(&mut self, holder: &Holder) -> Code {
        let stores = (0..self.dice.between(1..=4))
            .filter_map(|_| self.part(holder, &|_| true).map(|it| self.store_to(it)));
        Code::all(stores)
    }

    /// A record assigned as a whole, to a new variable or through a pointer.
    pub(super) fn record_copy(&mut self) -> Option<Code> {
        let from = self.holder_that(|it| it.is_readable && it.layout().is_some())?;
        let (layout, source) = (from.layout()?.clone(), from.cell);
        // A link must not outlive what it points to.
        let may_store =
            |to: &Holder| layout.link.is_none() || to.home == from.home && to.home != Home::Unknown;
        let to = self.holder_that(|it| may_store(it) && it.is_writable && it.is_record(&layout));
        if let Some(Holder { name, cell, .. }) = to.filter(|_| self.dice.flip()) {
            return Some(Code::line(format!("{name} = {}", from.name), move |world| {
                let object = world.object(world.get(source).address())?.clone();
                world.object(world.get(cell).address()).map(|to| *to = object)
            }));
        }
        (from.is_plain_record() || from.home == Home::Local(self.scope.depth)).then_some(())?;
        let copy = self.holder(from.shape.clone(), None);
        let (text, cell) = (format!("{} {} = {}", layout.name, copy.name, from.name), copy.cell);
        self.scope.holders.push(copy);
        Some(Code::line(text, move |world| {
            world.copy(world.get(source).address()).map(|it| world.set(cell, Datum::Address(it)))
        }))
    }
}
