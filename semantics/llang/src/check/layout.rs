//! Type declarations: fields, subfields, dimensions, packing, labels and offsets (10.1). Sizes are in bits.

use std::rc::Rc;

use bigstep_kernel::{Eval, Span, Stop, Ty, max_type_size};
use rustc_hash::FxHashMap;

use super::Elaborator;
use super::expansions::Ending;
use super::names::Name;
use super::patterns::Qualifiers;
use super::scope::Space;
use super::stored::is_number;
use crate::syntax::{Bracket, Item};
use crate::types::{Access, Record, Scalar, Type};
use bigstep_llang_syntax::expression;

/// The default limit on the size of a type, in bytes.
const LARGEST: u64 = 1 << 45;

/// A field with its subfields, as a field map describes it.
#[derive(Clone, Debug)]
pub(super) struct Placed {
    pub(super) label: Option<Rc<str>>,
    pub(super) field: Field,
    pub(super) subfields: Vec<(Rc<str>, Field)>,
}

#[derive(Clone, Debug)]
pub(super) struct Field {
    pub(super) ats: usize,
    pub(super) ty: Type,
    pub(super) access: Option<Access>,
    pub(super) offset: u64,
    pub(super) width: u64,
    /// Each dimension's size and stride.
    pub(super) dimensions: Vec<(u64, u64)>,
    /// False for a packed field and for a subfield.
    pub(super) aligned: bool,
}

/// A subdeclaration, with its names bound and its constants computed.
#[derive(Clone, Debug)]
pub(super) enum Part {
    Field { label: Option<Name>, ty: Type, access: Option<Access>, sizes: Vec<u64> },
    Subfield { label: Name, ty: Type, low: u64, width: u64, sizes: Vec<u64> },
    Align(u64),
    Pack,
    Label(Name),
    Offset(Origin, i64),
}

#[derive(Clone, Debug)]
pub(super) enum Origin {
    Start,
    Current,
    Size,
    Label(Name),
}

impl Part {
    pub(super) fn is_size(&self) -> bool {
        matches!(self, Part::Offset(Origin::Size, _))
    }
}

/// The state of laying out one declaration of a type.
#[derive(Debug, Default)]
pub(super) struct Layout {
    pub(super) record: Record,
    pub(super) fields: FxHashMap<Rc<str>, Field>,
    pub(super) placed: Vec<Placed>,
    /// Its own labels and those of its ancestors.
    pub(super) labels: FxHashMap<Rc<str>, u64>,
    offset: u64,
    /// Whether this is an expansion that has not yet set its offset.
    adrift: bool,
    packing: bool,
    /// The field that subfields would now belong to.
    container: Option<Field>,
}

fn bounded(size: Option<u64>, span: Span) -> Eval<u64> {
    size.filter(|size| *size <= 8 * max_type_size(LARGEST)).ok_or_else(|| Stop::too_large(span, LARGEST))
}

/// Row-major dimensions over elements `stride` apart, and the offset of the last element.
fn dimensions(sizes: &[u64], stride: u64, span: Span) -> Eval<(Vec<(u64, u64)>, u64)> {
    let (mut dimensions, mut step) = (Vec::new(), stride);
    for &size in sizes.iter().rev() {
        dimensions.push((size, step));
        step = bounded(step.checked_mul(size), span)?;
    }
    dimensions.reverse();
    Ok((dimensions, step - stride))
}

impl Layout {
    /// The state at the start of a declaration that expands this one.
    pub(super) fn expansion(&self) -> Layout {
        Layout { record: self.record.clone(), labels: self.labels.clone(), adrift: true, ..Layout::default() }
    }

    pub(super) fn add(&mut self, part: &Part, records: &[Record], span: Span) -> Eval<()> {
        match part {
            Part::Offset(Origin::Start | Origin::Size | Origin::Label(_), _) => self.adrift = false,
            Part::Pack | Part::Align(1) => {}
            _ if self.adrift => {
                reject!(TypeExpansion, span, "an expansion sets its offset with `*OFFSET*` before it uses it")
            }
            _ => {}
        }
        let container = self.container.take();
        match part {
            Part::Field { label, ty, access, sizes } => {
                self.field(label.as_ref(), ty, *access, sizes, records, span)?
            }
            Part::Subfield { label, ty, low, width, sizes } => {
                let Some(outer) = container.filter(|it| is_number(&it.ty)) else {
                    reject!(Subfield, span, "a subfield must follow a field of a number type");
                };
                let (inner, last) = dimensions(sizes, *width, span)?;
                if low + last + width > outer.width {
                    reject!(
                        Subfield,
                        span,
                        "`{label}` does not lie within the {} bits of its field",
                        outer.width
                    );
                }
                let dimensions = outer.dimensions.iter().copied().chain(inner).collect();
                let (ty, offset, width) = (ty.clone(), outer.offset + low, *width);
                let subfield =
                    Field { ats: 0, ty, access: outer.access, offset, width, dimensions, aligned: false };
                self.name(label, subfield.clone())?;
                self.placed
                    .last_mut()
                    .into_iter()
                    .for_each(|it| it.subfields.push((label.text.clone(), subfield.clone())));
                self.container = Some(outer);
            }
            Part::Align(alignment) => {
                self.packing = false;
                self.align(*alignment);
            }
            Part::Pack => self.packing = true,
            Part::Label(label) => {
                self.check_fresh(label)?;
                self.labels.insert(label.text.clone(), self.offset);
            }
            Part::Offset(origin, distance) => match self.origin(origin)?.checked_add_signed(*distance) {
                Some(offset) => self.offset = offset,
                None => reject!(TypeDeclaration, span, "the offset is negative"),
            },
        }
        self.record.size = bounded(Some(self.record.size.max(self.offset)), span)?;
        Ok(())
    }

    fn origin(&self, origin: &Origin) -> Eval<u64> {
        Ok(match origin {
            Origin::Start => 0,
            Origin::Current => self.offset,
            Origin::Size => self.record.size,
            Origin::Label(label) => match self.labels.get(&label.text) {
                Some(offset) => *offset,
                None => reject!(TypeDeclaration, label.span, "there is no label `{label}` before this"),
            },
        })
    }

    fn align(&mut self, alignment: u64) {
        self.offset = self.offset.next_multiple_of(alignment);
        self.record.alignment = self.record.alignment.max(alignment);
    }

    fn field(
        &mut self,
        label: Option<&Name>,
        ty: &Type,
        access: Option<Access>,
        sizes: &[u64],
        records: &[Record],
        span: Span,
    ) -> Eval<()> {
        let aligned = !self.packing;
        let width = if !aligned && *ty == Type::BOOL { 1 } else { ty.size(records) };
        if aligned {
            self.align(ty.alignment(records));
        }
        let (dimensions, last) = dimensions(sizes, if aligned { ty.stride(records) } else { width }, span)?;
        let ats = label.map_or(0, |label| label.ats);
        let field = Field { ats, ty: ty.clone(), access, offset: self.offset, width, dimensions, aligned };
        label.map_or(Ok(()), |label| self.name(label, field.clone()))?;
        self.offset += last + width;
        self.placed.push(Placed {
            label: label.map(|it| it.to_string().into()),
            field: field.clone(),
            subfields: Vec::new(),
        });
        self.container = Some(field);
        Ok(())
    }

    fn name(&mut self, label: &Name, field: Field) -> Eval<()> {
        self.check_fresh(label)?;
        self.fields.insert(label.text.clone(), field);
        Ok(())
    }

    fn check_fresh(&self, label: &Name) -> Eval<()> {
        if self.fields.contains_key(&label.text) || self.labels.contains_key(&label.text) {
            reject!(TypeDeclaration, label.span, "the type already has a label `{}`", label.text);
        }
        Ok(())
    }
}

impl Elaborator<'_> {
    /// Declares a type of the standard module, whose fields are at the given offsets. A `bool` is one bit.
    pub(super) fn standard_record<'n>(
        &mut self,
        name: &str,
        size: u64,
        fields: impl IntoIterator<Item = (&'n str, Type, u64)>,
    ) -> Type {
        let index = self.new_record(&name.into(), Span::default());
        self.program.records[index] = Record { size, alignment: 64, ..Record::default() };
        let mut layout = Layout::default();
        for (label, ty, offset) in fields {
            let aligned = ty != Type::BOOL;
            let (ats, width) = (ty.pointer_depth(), if aligned { ty.size(&[]) } else { 1 });
            let field = Field { ats, ty, access: None, offset, width, dimensions: Vec::new(), aligned };
            let spelt = Some(("@".repeat(ats) + label).into());
            layout.placed.push(Placed { label: spelt, field: field.clone(), subfields: Vec::new() });
            layout.fields.insert(label.into(), field);
        }
        self.add_declaration(index, None, Ending::Closed, (layout, Vec::new()), Span::default());
        Type::Record(index, name.into())
    }

    pub(super) fn subdeclaration(&mut self, line: &Item) -> Eval<Vec<Part>> {
        let (items, span) = (line.flattened(), line.span);
        let rest = &items[1..];
        Ok(vec![match items[0].text() {
            Some("***" | "*EXTERNAL*") => {
                reject!(TypeExpansion, span, "this stands alone on the last line of a type's declaration")
            }
            Some("pack") if rest.is_empty() => Part::Pack,
            Some("align") if rest.is_empty() => Part::Align(1),
            Some("align") => match self.natural(&expression(rest, span)?)? {
                alignment if alignment.is_power_of_two() => Part::Align(alignment),
                other => reject!(TypeDeclaration, span, "the alignment {other} is not a power of two"),
            },
            Some("*LABEL*") => Part::Label(Name::plain(rest, span)?),
            Some("*OFFSET*") => self.offset_part(rest, span)?,
            Some("*INCLUDE*") => match self.leading_type(rest)? {
                Some((Type::Record(index, _), [])) if let Some(parts) = self.included_parts(index) => {
                    return Ok(parts);
                }
                _ => reject!(TypeDeclaration, span, "`*INCLUDE*` takes the name of a defined type"),
            },
            _ if items[0].bracket() == Some(Bracket::Square) => self.subfield(&items[0], rest, span)?,
            _ => self.field(&items, span)?,
        }])
    }

    fn offset_part(&mut self, items: &[Item], span: Span) -> Eval<Part> {
        let sign = items.iter().position(|item| item.is("+") || item.is("-")).unwrap_or(items.len());
        let origin = match &items[..sign] {
            [] => Origin::Current,
            [only] if only.is("*SIZE*") => Origin::Size,
            named => match self.plain_name(named, span) {
                Ok(name) if self.scope.find(Space::Value, &name.text).is_none() => Origin::Label(name),
                _ => return Ok(Part::Offset(Origin::Start, self.natural(&expression(items, span)?)? as i64)),
            },
        };
        let distance = match &items[sign..] {
            [] if sign > 0 => 0,
            signed => self.constant_integer(&expression(signed, span)?)?,
        };
        Ok(Part::Offset(origin, distance))
    }

    fn field(&mut self, mut items: &[Item], span: Span) -> Eval<Part> {
        let (Qualifiers { access, lifetime }, wildcard) = self.qualifiers(&mut items)?;
        if let Some(name) = wildcard {
            reject!(Wildcard, span, "`{name}` has no value here");
        }
        if lifetime.is_some() {
            reject!(Qualifiers, span, "a field has the lifetime of its record");
        }
        let Some((ty, rest)) = self.leading_type(items)?.filter(|(ty, _)| *ty != Type::Const) else {
            reject!(TypeDeclaration, span, "a field begins with a declared run-time type");
        };
        self.check_complete(&ty, span)?;
        let (label, sizes) = self.sizes(rest)?;
        let unlabelled = label.is_empty() && (ty == Type::BOOL || is_number(&ty));
        let label = if unlabelled { None } else { Some(Name::label(label, span, 0)?) };
        label.as_ref().map_or(Ok(()), |label| label.check_ats(ty.pointer_depth()))?;
        Ok(Part::Field { label, ty, access, sizes })
    }

    fn subfield(&mut self, range: &Item, items: &[Item], span: Span) -> Eval<Part> {
        let (high, low) = match range.items() {
            [high, minus, low] if minus.is("-") => (self.natural(high)?, self.natural(low)?),
            [only] if let Some(bits) = only.text().and_then(high_low_bits) => bits,
            _ => self.natural(range).map(|bit| (bit, bit))?,
        };
        let suits = |ty: &Type| ty.scalar().is_some() || ty.is_flt128(&self.program.records);
        let Some((ty, rest)) = self.leading_type(items)?.filter(|(ty, _)| suits(ty)) else {
            reject!(Subfield, span, "a subfield has `bool` or one of the number types that 10.1 lists");
        };
        // A float keeps its sign, its exponent and one more bit.
        let (least, most) = match ty.scalar() {
            Some(Scalar::Flt(Ty::F16)) => (7, 16),
            Some(Scalar::Flt(Ty::F32)) => (10, 32),
            Some(Scalar::Flt(_)) => (13, 64),
            Some(scalar) => (1, scalar.ty().bits().into()),
            None => (17, 128),
        };
        let width = (high + 1).saturating_sub(low);
        if !(least..=most).contains(&width) {
            reject!(Subfield, range.span, "bits {high} to {low} cannot hold a subfield of type `{ty}`");
        }
        let (label, sizes) = self.sizes(rest)?;
        let label = Name::label(label, span, 0)?;
        label.check_ats(0)?;
        Ok(Part::Subfield { label, ty, low, width, sizes })
    }

    /// Splits off the dimension sizes that `items` may end with.
    fn sizes<'i>(&mut self, items: &'i [Item]) -> Eval<(&'i [Item], Vec<u64>)> {
        let Some((last, label)) = items.split_last().filter(|it| it.0.bracket() == Some(Bracket::Square))
        else {
            return Ok((items, Vec::new()));
        };
        let sizes = last.parts().iter().map(|size| self.natural(size)).collect::<Eval<Vec<u64>>>()?;
        if sizes.is_empty() || sizes.contains(&0) {
            reject!(TypeDeclaration, last.span, "a dimension has at least one element");
        }
        Ok((label, sizes))
    }

    fn natural(&mut self, item: &Item) -> Eval<u64> {
        match u64::try_from(self.constant_integer(item)?) {
            Ok(number) => bounded(Some(number), item.span),
            Err(_) => reject!(TypeDeclaration, item.span, "this must not be negative"),
        }
    }
}

/// The two numbers of a lexeme such as `31-24`.
fn high_low_bits(text: &str) -> Option<(u64, u64)> {
    let (high, low) = text.split_once('-')?;
    Some((high.parse::<u32>().ok()?.into(), low.parse::<u32>().ok()?.into()))
}
