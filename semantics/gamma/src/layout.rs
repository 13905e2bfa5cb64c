//! Sizes, alignments and offsets (sections 2.2.1.2 and 2.2.1.3).

use bigstep_kernel::{Choices, Consulting, Reading, Ty, max_nesting, max_type_size};

use crate::readings::{Alignment, EnumerationSize};
use crate::types::{Class, Qualified, Qualifiers, Shape, TypeId, Types};

/// The default limit on the size of a type.
pub(crate) const LARGEST: u64 = 1 << 40;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    pub size: u64,
    pub alignment: u64,
    /// One for each member of an aggregate.
    pub offsets: Vec<u64>,
}

/// What is known of a type once all that it contains is known.
#[derive(Debug)]
pub(crate) struct Measure {
    /// The layout under each combination of options, at the index that [`variant`] gives.
    layouts: [Layout; 4],
    /// The qualifiers of its members, at any depth.
    inner: Qualifiers,
}

/// Why a type has no layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unmeasurable {
    ContainsItself,
    TooLarge,
    TooDeep,
}

fn variant(choices: &Choices) -> usize {
    choices.option_index(Alignment::INDEX) * 2 + choices.option_index(EnumerationSize::INDEX)
}

pub(crate) fn enumeration_ty(count: usize, choices: &Choices) -> Ty {
    match (choices.get::<EnumerationSize>(), count) {
        (EnumerationSize::Smallest, ..=0x100) => Ty::I8,
        (EnumerationSize::Smallest, ..=0x1_0000) => Ty::I16,
        _ => Ty::I32,
    }
}

impl Types {
    /// The layout of a type of a checked program. That of a dynamic array is the layout of its address and length.
    #[inline]
    pub fn layout(&self, id: TypeId) -> &Layout {
        self.layout_under(id, &self.choices)
    }

    #[inline]
    pub fn size(&self, id: TypeId) -> u64 {
        self.layout(id).size
    }

    /// The size of the elements of an array.
    #[inline]
    pub fn stride(&self, array: TypeId) -> u64 {
        self.element(array.into()).map_or(0, |element| self.size(element.id))
    }

    /// The qualifiers of an allocation and of every part of it.
    pub fn qualifiers_within(&self, ty: Qualified) -> Qualifiers {
        let measure = self.entries[ty.id.index()].measure.as_ref();
        ty.qualifiers.with(measure.map_or(Qualifiers::NONE, |measure| measure.inner))
    }

    /// Something about a type's layout, with the readings that it rests on consulted.
    pub(crate) fn observe<'a, T: PartialEq>(
        &'a self,
        id: TypeId,
        readings: &Consulting,
        property: impl Fn(&'a Layout) -> T,
    ) -> T {
        readings.decide(|option: Alignment| property(self.layout_under(id, &self.choices.with(option))));
        readings.decide(|option: EnumerationSize| property(self.layout_under(id, &self.choices.with(option))))
    }

    #[inline]
    fn layout_under(&self, id: TypeId, choices: &Choices) -> &Layout {
        static UNKNOWN: Layout = Layout { size: 0, alignment: 1, offsets: Vec::new() };
        self.entries[id.index()]
            .measure
            .as_ref()
            .map_or(&UNKNOWN, |measure| &measure.layouts[variant(choices)])
    }

    /// Works out the layout of a type and of those that it contains.
    pub(crate) fn measure(&mut self, id: TypeId) -> Result<(), Unmeasurable> {
        self.measure_within(id, &mut Vec::new())
    }

    fn measure_within(&mut self, id: TypeId, enclosing: &mut Vec<TypeId>) -> Result<(), Unmeasurable> {
        if self.entries[id.index()].measure.is_some() {
            return Ok(());
        }
        if enclosing.len() > max_nesting() {
            return Err(Unmeasurable::TooDeep);
        }
        let parts: Vec<Qualified> = match self.shape(id) {
            Shape::Unfinished => return Err(Unmeasurable::ContainsItself),
            _ if enclosing.contains(&id) => return Err(Unmeasurable::ContainsItself),
            Shape::Record(members) | Shape::Union(members) => {
                members.iter().map(|member| member.ty).collect()
            }
            Shape::Array(element, _) => vec![(*element).into()],
            _ => Vec::new(),
        };
        enclosing.push(id);
        parts.iter().try_for_each(|part| self.measure_within(part.id, enclosing))?;
        enclosing.pop();

        let mut layouts: [Layout; 4] = Default::default();
        for &alignment in Alignment::OPTIONS {
            for &size in EnumerationSize::OPTIONS {
                let choices = self.choices.with(alignment).with(size);
                layouts[variant(&choices)] = self.arrange(id, &choices).ok_or(Unmeasurable::TooLarge)?;
            }
        }
        let inner = parts.iter().fold(Qualifiers::NONE, |all, &part| all.with(self.qualifiers_within(part)));
        self.entries[id.index()].measure = Some(Measure { layouts, inner });
        Ok(())
    }

    /// Each member lies at the first offset that suits it, and a size is a multiple of its alignment.
    fn arrange(&self, id: TypeId, choices: &Choices) -> Option<Layout> {
        let strictest = if choices.get::<Alignment>() == Alignment::Eight { 8 } else { 16 };
        let plain = |size: u64| Some(Layout { size, alignment: size.min(strictest), offsets: Vec::new() });
        match (self.shape(id), self.class(id)) {
            (Shape::Enumeration(names), _) => plain(enumeration_ty(names.len(), choices).bytes()),
            (Shape::Array(element, length), _) => {
                let element = self.layout_under(*element, choices);
                let size =
                    element.size.checked_mul(*length).filter(|size| *size <= max_type_size(LARGEST))?;
                Some(Layout { size, alignment: element.alignment, offsets: Vec::new() })
            }
            (shape @ (Shape::Record(members) | Shape::Union(members)), _) => {
                let mut whole = Layout { size: 0, alignment: 1, offsets: Vec::new() };
                for member in members {
                    let part = self.layout_under(member.ty.id, choices);
                    let first_free = if matches!(shape, Shape::Record(_)) { whole.size } else { 0 };
                    let offset = first_free.next_multiple_of(part.alignment);
                    whole.offsets.push(offset);
                    whole.size = Some(whole.size.max(offset + part.size))
                        .filter(|size| *size <= max_type_size(LARGEST))?;
                    whole.alignment = whole.alignment.max(part.alignment);
                }
                Some(Layout { size: whole.size.next_multiple_of(whole.alignment), ..whole })
            }
            (_, Class::Scalar(scalar)) => plain(scalar.ty().bytes()),
            (_, Class::Address) => plain(strictest),
            _ => plain(16),
        }
    }
}
