//! The maps that describe types, pointer types, fields and subfields at compile time (17.5).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span, Ty};
use bigstep_llang_const::{Constant, MapId};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::Elaborator;
use super::expansions::Ending;
use super::layout::Placed;
use super::modules::is_external;
use super::names::Name;
use super::patterns::Qualifiers;
use super::scope::{Meaning, Space};
use crate::syntax::Item;
use crate::types::{Head, Scalar, Type};

/// Each is made when it is first named, and is the same map ever after.
#[derive(Debug, Default)]
pub(super) struct TypeMaps {
    types: FxHashMap<Type, MapId>,
    heads: FxHashMap<Head, MapId>,
    /// The `.fields` of each record that has a map.
    fields: FxHashMap<usize, MapId>,
    /// The types whose maps are still empty. Filling them in turn keeps long chains of types off the stack.
    pending: Vec<(Type, MapId)>,
}

fn natural(number: u64) -> Constant {
    Constant::Number(number as f64)
}

/// An integer as a number if that holds it and its neighbours exactly, and else as a rational.
fn exact(integer: BigInt) -> Constant {
    match i64::try_from(&integer) {
        Ok(small) if small.unsigned_abs() < 1 << 53 => Constant::Number(small as f64),
        _ => integer.into(),
    }
}

/// `.min`, `.max` and `.indefinite`.
fn range(scalar: Scalar) -> Vec<(&'static str, Constant)> {
    let power = |bits: u32| BigInt::from(1) << bits;
    let (min, max) = match scalar {
        Scalar::Bool => return Vec::new(),
        Scalar::Int(ty) => (exact(-power(ty.bits() - 1)), exact(power(ty.bits() - 1) - 1)),
        Scalar::Uns(ty) => (natural(0), exact(power(ty.bits()) - 1)),
        Scalar::Flt(ty) => {
            let max = match ty {
                Ty::F16 => 65504.0,
                Ty::F32 => f32::MAX.into(),
                _ => f64::MAX,
            };
            (Constant::Number(-max), Constant::Number(max))
        }
    };
    let indefinite = scalar.is_signed().then(|| (".indefinite", min.clone()));
    [(".min", min), (".max", max)].into_iter().chain(indefinite).collect()
}

impl Elaborator<'_> {
    /// The value of a type's, pointer type's or qualifier wildcard's name, if `name` is one.
    pub(super) fn type_constant(&mut self, name: &Name) -> Eval<Option<Constant>> {
        let (spaces, span) = ([Space::Type, Space::Pointer, Space::Qualifier], name.span);
        let found = spaces.into_iter().find_map(|space| self.scope.find(space, &name.text)).cloned();
        let Some(binding) = found.filter(|_| name.ats == 0) else { return Ok(None) };
        let value = match &binding.meaning {
            Meaning::Pointer(head) => self.head_map(head, span)?,
            Meaning::Qualifiers(qualifiers) => self.qualifier_list(*qualifiers, span)?,
            _ => self.bound_type(&binding, span).and_then(|ty| self.type_map(&ty, span))?,
        };
        self.fill_pending(span)?;
        Ok(Some(value))
    }

    /// Brings a record's map, if it has one, up to date with its latest declaration.
    pub(super) fn describe_expansion(&mut self, record: usize, name: &Name) -> Eval<()> {
        let ty = self
            .type_maps
            .fields
            .contains_key(&record)
            .then(|| Type::Record(record, self.definitions[record].name.clone()));
        let Some((ty, map)) = ty.and_then(|ty| Some((ty.clone(), *self.type_maps.types.get(&ty)?))) else {
            return Ok(());
        };
        let latest = self.definitions[record].declarations.len() - 1;
        self.describe_record(&ty, record, map, latest, name.span)?;
        self.fill_pending(name.span)
    }

    fn type_map(&mut self, ty: &Type, span: Span) -> Eval<Constant> {
        if let Some(map) = self.type_maps.types.get(ty) {
            return Ok(Constant::Map(*map));
        }
        let map = self.new_map(Vec::new(), span)?;
        self.type_maps.types.insert(ty.clone(), map);
        self.type_maps.pending.push((ty.clone(), map));
        Ok(Constant::Map(map))
    }

    fn new_map(&mut self, entries: Vec<(&str, Constant)>, span: Span) -> Eval<MapId> {
        self.spend(1 + entries.len(), span)?;
        let map = self.store.described();
        self.describe(map, entries);
        Ok(map)
    }

    fn describe(&mut self, map: MapId, entries: Vec<(&str, Constant)>) {
        entries.into_iter().for_each(|(label, value)| self.store.protect(map, label, value));
    }

    fn list(&mut self, elements: impl Iterator<Item = Constant>, span: Span) -> Eval<Constant> {
        self.store.map(elements.collect(), Vec::new(), span)
    }

    fn qualifier_list(&mut self, qualifiers: Qualifiers, span: Span) -> Eval<Constant> {
        self.list(qualifiers.names().map(Constant::from), span)
    }

    /// A declared name with its module's compiler abbreviation.
    fn name_string(&self, name: &str) -> String {
        let end = if is_external(name) {
            name.rfind("\" ").map(|at| at + 1)
        } else {
            name.starts_with("std ").then_some(3)
        };
        end.map_or_else(|| name.to_owned(), |end| self.compiler_abbreviation(&name[..end]) + &name[end..])
    }

    fn head_name(&self, head: &Head) -> String {
        match head {
            Head::Builtin(kind) => format!("M$0 {}", kind.name()),
            Head::User(pointer) => self.name_string(&pointer.name),
        }
    }

    /// The type as a program could write it.
    fn spelling(&self, ty: &Type) -> String {
        let levels = std::iter::successors(Some(ty), |ty| ty.pointee());
        let words = levels.map(|ty| match (ty.level(), ty) {
            (Some(level), _) => {
                Qualifiers::of(&level).names().fold(self.head_name(&level.head), |all, it| all + " " + it)
            }
            (_, Type::Scalar(scalar)) => format!("M$0 {scalar}"),
            _ => self.name_string(&ty.to_string()),
        });
        words.collect::<Vec<String>>().join(" ")
    }

    /// Lets a map stand for these words in code.
    fn spell(&mut self, map: MapId, words: &str, span: Span) {
        self.store.spell(map, words.split(' ').map(|word| Item::word(span, word)).collect());
    }

    fn head_map(&mut self, head: &Head, span: Span) -> Eval<Constant> {
        if let Some(map) = self.type_maps.heads.get(head) {
            return Ok(Constant::Map(*map));
        }
        let (name, data) = (self.head_name(head), self.type_map(&self.data_of(head), span)?);
        let entries =
            vec![(".type", "pointer type".into()), (".name", name.as_str().into()), (".data type", data)];
        let map = self.new_map(entries, span)?;
        self.spell(map, &name, span);
        self.type_maps.heads.insert(head.clone(), map);
        Ok(Constant::Map(map))
    }

    fn fill_pending(&mut self, span: Span) -> Eval<()> {
        while let Some((ty, map)) = self.type_maps.pending.pop() {
            let spelling = self.spelling(&ty);
            self.spend(spelling.len() / 8, span)?;
            self.spell(map, &spelling, span);
            match ty.level() {
                Some(level) => {
                    let entries = vec![
                        (".type", "pointer value type".into()),
                        (".pointer-type", self.head_map(&level.head, span)?),
                        (".target-qualifiers", self.qualifier_list(Qualifiers::of(&level), span)?),
                        (".target-type", self.type_map(&level.target, span)?),
                    ];
                    self.describe(map, entries);
                }
                None => self.describe_named(&ty, map, &spelling, span)?,
            }
        }
        Ok(())
    }

    fn describe_named(&mut self, ty: &Type, map: MapId, name: &str, span: Span) -> Eval<()> {
        let kind = if matches!(ty, Type::Function(..)) { "function type" } else { "type" };
        self.describe(map, vec![(".type", kind.into()), (".name", name.into())]);
        self.describe_size(ty, map, *ty != Type::Const);
        if kind != "type" {
            return Ok(());
        }
        let fields = self.new_map(Vec::new(), span)?;
        let no = Constant::truth(false);
        self.describe(
            map,
            vec![(".expandable", no.clone()), (".external", no), (".fields", Constant::Map(fields))],
        );
        self.describe(map, ty.scalar().map_or_else(|| self.stored_range(ty), range));
        let Type::Record(record, _) = ty else { return Ok(()) };
        self.type_maps.fields.insert(*record, fields);
        self.describe_record(ty, *record, map, 0, span)
    }

    fn describe_size(&mut self, ty: &Type, map: MapId, known: bool) {
        let size = if *ty == Type::BOOL { 1 } else { ty.size(&self.program.records) };
        let entries = [(".size", size), (".alignment", ty.alignment(&self.program.records))];
        self.describe(
            map,
            entries.map(|(label, bits)| (label, if known { natural(bits) } else { Constant::UNDEF })).into(),
        );
    }

    /// Adds the record's declarations from the one numbered `first` on.
    fn describe_record(
        &mut self,
        ty: &Type,
        record: usize,
        map: MapId,
        first: usize,
        span: Span,
    ) -> Eval<()> {
        let declarations = self.definitions[record].declarations[first..].to_vec();
        let ending =
            declarations.last().map_or(Ending::Deferred, |&index| self.type_declarations[index].ending);
        let answer =
            |truth: bool| if ending == Ending::Deferred { Constant::UNDEF } else { Constant::truth(truth) };
        self.describe_size(ty, map, ending != Ending::Deferred);
        let entries = [(".expandable", ending != Ending::Closed), (".external", ending == Ending::External)];
        self.describe(map, entries.map(|(label, truth)| (label, answer(truth))).into());
        let fields = self.type_maps.fields[&record];
        for index in declarations {
            for placed in self.type_declarations[index].layout.placed.clone() {
                let field = Constant::Map(self.field_map(&placed, map, span)?);
                match &placed.label {
                    Some(label) => self.store.protect(fields, label, field),
                    None => self.store.protect_element(fields, field),
                }
            }
        }
        Ok(())
    }

    fn dimension_list(&mut self, dimensions: &[(u64, u64)], span: Span) -> Eval<Constant> {
        if dimensions.is_empty() {
            return Ok(Constant::NONE);
        }
        self.list(dimensions.iter().map(|(size, _)| natural(*size)), span)
    }

    fn field_map(
        &mut self,
        Placed { label, field, subfields }: &Placed,
        parent: MapId,
        span: Span,
    ) -> Eval<MapId> {
        let named = self.new_map(Vec::new(), span)?;
        let entries = vec![
            (".type", "field".into()),
            (".name", label.clone().map_or(Constant::NONE, Constant::String)),
            (".parent", Constant::Map(parent)),
            (".offset", natural(field.offset)),
            (".field type", self.type_map(&field.ty, span)?),
            (".qualifiers", self.qualifier_list(Qualifiers { access: field.access, lifetime: None }, span)?),
            (".dimensions", self.dimension_list(&field.dimensions, span)?),
            (".subfields", Constant::Map(named)),
        ];
        let map = self.new_map(entries, span)?;
        for (label, subfield) in subfields {
            let low = subfield.offset - field.offset;
            let entries = vec![
                (".type", "subfield".into()),
                (".name", Constant::String(Rc::clone(label))),
                (".parent", Constant::Map(map)),
                (".bits", self.list([low + subfield.width - 1, low].map(natural).into_iter(), span)?),
                (".subfield type", self.type_map(&subfield.ty, span)?),
                (".dimensions", self.dimension_list(&subfield.dimensions[field.dimensions.len()..], span)?),
            ];
            let subfield = self.new_map(entries, span)?;
            self.store.protect(named, label, Constant::Map(subfield));
        }
        Ok(map)
    }
}
