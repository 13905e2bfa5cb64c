//! The declarations of a defined type, which form its expansion tree, and what each scope sees of it (10.1.1).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span};
use rustc_hash::FxHashMap;

use super::Elaborator;
use super::layout::{Field, Layout, Part};
use super::names::Name;
use super::scope::{Meaning, Space};
use crate::Rule;
use crate::readings::WildcardFields;
use crate::syntax::Item;
use crate::types::{Record, Type};

/// A subdeclaration that `*INCLUDE*` has copied takes as much memory as this many expressions.
const PART_STEPS: usize = 4;

/// What is known of one of the program's records.
#[derive(Debug)]
pub(super) struct Definition {
    pub(super) name: Rc<str>,
    /// The name under which the scope keeps its declarations.
    pub(super) key: Rc<str>,
    /// Its declarations, as indices into the elaborator's.
    pub(super) declarations: Vec<usize>,
    /// Those among them that have each field or `*LABEL*`.
    owners: FxHashMap<Rc<str>, Vec<usize>>,
    /// The number of the module that holds the root.
    home: usize,
}

#[derive(Debug)]
pub(super) struct TypeDeclaration {
    pub(super) record: usize,
    /// The name under which the scope keeps it alone.
    key: Rc<str>,
    parent: Option<usize>,
    children: usize,
    pub(super) ending: Ending,
    pub(super) layout: Layout,
    /// What `*INCLUDE*` copies.
    parts: Vec<Part>,
    /// A descendant that is allowed only while this has one child.
    needs_one_child: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Deferred,
    /// `***`.
    Open,
    External,
    Closed,
}

fn split_ending(lines: Option<&[Item]>) -> (&[Item], Ending) {
    let Some(lines) = lines else { return (&[], Ending::Deferred) };
    match lines.split_last().map(|(last, before)| (last.items(), before)) {
        Some(([only], before)) if only.is("***") => (before, Ending::Open),
        Some(([only], before)) if only.is("*EXTERNAL*") => (before, Ending::External),
        _ => (lines, Ending::Closed),
    }
}

impl Elaborator<'_> {
    /// `type NAME:` with a block of subdeclarations, or with none if it is deferred.
    pub(super) fn type_declaration(&mut self, name: &Name, lines: Option<&[Item]>) -> Eval<()> {
        let (lines, ending) = split_ending(lines);
        let parent = self.parent_of(name, ending)?;
        if ending == Ending::External && name.module.is_none() {
            reject!(TypeExpansion, name.span, "only a type with an external name ends with `*EXTERNAL*`");
        }
        let record = match parent {
            Some(parent) => self.type_declarations[parent].record,
            None => self.check_declarable(name).map(|()| self.new_record(&name.text, name.span))?,
        };
        let defined = parent.filter(|&it| self.type_declarations[it].ending != Ending::Deferred);
        let mut layout =
            defined.map_or_else(Layout::default, |it| self.type_declarations[it].layout.expansion());
        self.spend(layout.labels.len(), name.span)?;
        let mut parts = Vec::new();
        for line in lines {
            self.spend_on(line)?;
            for part in self.subdeclaration(line)? {
                self.spend(PART_STEPS, line.span)?;
                layout.add(&part, &self.program.records, line.span)?;
                parts.push(part);
            }
        }
        if let Some(parent) = parent {
            let linear = ending == Ending::Closed || parts.iter().any(Part::is_size);
            self.add_child(parent, linear, name.span)?;
            if let Some((label, _)) =
                layout.fields.iter().find(|(label, _)| self.visible_field(record, label).is_some())
            {
                reject!(TypeDeclaration, name.span, "the type already has a label `{label}`");
            }
        }
        let known = &mut self.program.records[record];
        known.size = known.size.max(layout.record.size.next_multiple_of(8));
        known.alignment = known.alignment.max(layout.record.alignment);
        self.add_declaration(record, parent, ending, (layout, parts), name.span);
        self.check_overlays(record, name.span)?;
        self.describe_expansion(record, name)
    }

    /// The declaration that one of `name` would expand or define.
    fn parent_of(&self, name: &Name, ending: Ending) -> Eval<Option<usize>> {
        let earlier = self.scope.find(Space::Type, &name.text);
        let latest = earlier.and_then(|binding| match &binding.meaning {
            Meaning::Type(Type::Record(record, _)) => self.visible(*record).next(),
            _ => None,
        });
        let local = earlier.is_some_and(|binding| self.scope.is_local(binding));
        let parent = latest.map(|(index, _)| (index, &self.type_declarations[index])).filter(|(_, it)| {
            ending != Ending::Deferred
                && it.ending != Ending::Closed
                && (it.ending != Ending::Deferred || local)
        });
        let Some((index, parent)) = parent else {
            return self.scope.check_fresh(Space::Type, &name.text, name.span).map(|()| None);
        };
        let at_home = self.definitions[parent.record].home == self.unit.module;
        let problem = match (parent.ending, ending) {
            (Ending::External, Ending::External) => return Ok(Some(index)),
            (Ending::External, _) | (Ending::Open, Ending::External) => {
                "ends with `*EXTERNAL*` in all of its declarations or in none"
            }
            _ if !at_home => "is defined and expanded only in its own module and that module's bodies",
            (Ending::Deferred, _) if parent.children > 0 => "has been defined already",
            _ => return Ok(Some(index)),
        };
        reject!(TypeExpansion, name.span, "`{name}` {problem}")
    }

    /// A leaf without `***`, and `*OFFSET* *SIZE*`, need each of their ancestors to have one child.
    fn add_child(&mut self, parent: usize, linear: bool, span: Span) -> Eval<()> {
        self.type_declarations[parent].children += 1;
        let mut ancestor = Some(parent);
        while let Some(index) = ancestor {
            let it = &mut self.type_declarations[index];
            // The ancestors of one that needs a single child know that they do too.
            let goes_on = linear && it.needs_one_child.is_none();
            it.needs_one_child = it.needs_one_child.or(linear.then_some(span));
            if let Some(span) = it.needs_one_child.filter(|_| it.children > 1) {
                reject!(
                    TypeExpansion,
                    span,
                    "this uses `*OFFSET* *SIZE*` or lacks `***`, yet the type has expansions in another scope"
                );
            }
            ancestor = it.parent.filter(|_| goes_on);
        }
        Ok(())
    }

    pub(super) fn new_record(&mut self, name: &Rc<str>, span: Span) -> usize {
        let index = self.definitions.len();
        let key = format!("{name}#{index}").into();
        self.definitions.push(Definition {
            name: name.clone(),
            key,
            declarations: Vec::new(),
            owners: FxHashMap::default(),
            home: self.unit.module,
        });
        self.program.records.push(Record::default());
        self.scope.bind(Space::Type, name.clone(), span, Meaning::Type(Type::Record(index, name.clone())));
        index
    }

    pub(super) fn add_declaration(
        &mut self,
        record: usize,
        parent: Option<usize>,
        ending: Ending,
        (layout, parts): (Layout, Vec<Part>),
        span: Span,
    ) {
        let index = self.type_declarations.len();
        for label in layout.fields.keys().chain(layout.labels.keys()) {
            self.definitions[record].owners.entry(label.clone()).or_default().push(index);
            self.records_with.entry(label.clone()).or_default().push(record);
        }
        let key = format!("{}/{index}", self.definitions[record].key).into();
        let declaration = TypeDeclaration {
            record,
            key,
            parent,
            children: 0,
            ending,
            layout,
            parts,
            needs_one_child: None,
        };
        self.type_declarations.push(declaration);
        self.definitions[record].declarations.push(index);
        self.note_pointers(record, index);
        for key in self.keys_of(index) {
            self.scope.bind(Space::Expansion, key, span, Meaning::Expansion { index, lent: false });
        }
    }

    fn keys_of(&self, declaration: usize) -> [Rc<str>; 2] {
        let TypeDeclaration { record, key, .. } = &self.type_declarations[declaration];
        [self.definitions[*record].key.clone(), key.clone()]
    }

    /// The declarations of a record that are in scope, latest first, and whether each came with a wildcard.
    fn visible(&self, record: usize) -> impl Iterator<Item = (usize, bool)> {
        self.visible_under(&self.definitions[record].key)
    }

    /// Those among them that have a label.
    fn visible_owners(&self, record: usize, label: &str) -> impl Iterator<Item = (usize, bool)> {
        let owners = self.definitions[record].owners.get(label).into_iter().flatten().rev();
        owners
            .inspect(|_| self.owe(1))
            .flat_map(|&index| self.visible_under(&self.type_declarations[index].key))
    }

    fn visible_under(&self, key: &Rc<str>) -> impl Iterator<Item = (usize, bool)> {
        self.scope.all(Space::Expansion, key).filter_map(|it| {
            if let Meaning::Expansion { index, lent } = it.meaning { Some((index, lent)) } else { None }
        })
    }

    /// What a caller sees of the record that a wildcard's value names, for the function that it calls.
    pub(super) fn lent_expansions(&self, ty: &Type) -> Vec<(Space, Rc<str>, Meaning)> {
        let Some(Type::Record(record, _)) = std::iter::successors(Some(ty), |ty| ty.pointee()).last() else {
            return Vec::new();
        };
        let mut indices: Vec<usize> = self.visible(*record).map(|(index, _)| index).collect();
        indices.sort_unstable();
        indices.dedup();
        self.owe(indices.len());
        let lend = |index| {
            self.keys_of(index).map(|key| (Space::Expansion, key, Meaning::Expansion { index, lent: true }))
        };
        indices.into_iter().flat_map(lend).collect()
    }

    /// The field that a label names here, and whether only a wildcard has brought its declaration.
    fn visible_field(&self, record: usize, label: &str) -> Option<(&Field, bool)> {
        let found = self
            .visible_owners(record, label)
            .filter_map(|(at, lent)| Some((self.type_declarations[at].layout.fields.get(label)?, lent)));
        found.min_by_key(|(_, lent)| *lent)
    }

    pub(super) fn field_named(&self, record: usize, name: &Name) -> Eval<Option<Field>> {
        let found = self.visible_field(record, &name.text);
        if found.is_some_and(|(_, lent)| lent) {
            let problem = format!("`{name}` is declared after the function that uses it");
            self.require(WildcardFields::Accept, Rule::Reference, name.span, &problem)?;
        }
        Ok(found.map(|(field, _)| field.clone()))
    }

    /// The offset of a `*LABEL*`.
    pub(super) fn origin_named(&self, record: usize, label: &str) -> Option<u64> {
        self.visible_owners(record, label)
            .find_map(|(at, _)| self.type_declarations[at].layout.labels.get(label).copied())
    }

    pub(super) fn has_member(&self, record: usize, label: &str) -> bool {
        self.visible_field(record, label).is_some() || self.origin_named(record, label).is_some()
    }

    /// The subdeclarations of a type that are in scope, or `None` if it is only deferred.
    pub(super) fn included_parts(&self, record: usize) -> Option<Vec<Part>> {
        let mut indices: Vec<usize> = self.visible(record).map(|(index, _)| index).collect();
        indices.retain(|&index| self.type_declarations[index].ending != Ending::Deferred);
        indices.sort_unstable();
        indices.dedup();
        let parts = indices.iter().flat_map(|&index| self.type_declarations[index].parts.iter().cloned());
        (!indices.is_empty()).then(|| parts.collect())
    }

    /// Whether a type is not expandable here. One whose name is out of scope is judged by all its declarations.
    pub(super) fn is_complete(&self, ty: &Type) -> bool {
        let Type::Record(record, _) = ty else { return true };
        let is_closed = |index: usize| self.type_declarations[index].ending == Ending::Closed;
        match self.visible(*record).next() {
            Some(_) => self.visible(*record).any(|(index, _)| is_closed(index)),
            None => self.definitions[*record].declarations.last().is_some_and(|&index| is_closed(index)),
        }
    }

    pub(super) fn check_complete(&self, ty: &Type, span: Span) -> Eval<()> {
        if !self.is_complete(ty) {
            reject!(TypeDeclaration, span, "the size of `{ty}` is not known here");
        }
        Ok(())
    }
}
