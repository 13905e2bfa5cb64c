//! Abbreviation statements, and the names that abbreviations stand for (6.1).

use bigstep_kernel::{Eval, Span};

use super::Elaborator;
use super::names::{Name, is_member};
use super::scope::{Meaning, Space};
use crate::syntax::Item;

impl Elaborator<'_> {
    /// `SHORT ---> LONG`.
    pub(super) fn abbreviation(&mut self, line: &Item) -> Eval<()> {
        let [short, _, long] = line.items() else {
            reject!(Abbreviation, line.span, "`--->` stands between two names");
        };
        let (name, (space, meaning)) = if long.items().first().is_some_and(is_member) {
            self.member_abbreviation(short, long)?
        } else {
            let name = self.name(short.items(), short.span)?;
            self.check_declarable(&name)?;
            let abbreviated = self.abbreviated_by(&name, long)?;
            (name, abbreviated)
        };
        let one_word = self.split_module(short.items()).1.len() == 1;
        let suits = match space {
            Space::Value | Space::Member => true,
            Space::Pointer => one_word && name.ats == 0,
            Space::Qualifier => short.items().len() == 1 && name.ats == 0,
            _ => name.ats == 0,
        };
        if !suits {
            reject!(Abbreviation, name.span, "`{name}` cannot be a name of the kind that it abbreviates");
        }
        self.scope.check_fresh(space, &name.text, name.span)?;
        self.declared.abbreviations = true;
        self.scope.bind(space, name.text, name.span, meaning);
        Ok(())
    }

    fn abbreviated_by(&mut self, short: &Name, long: &Item) -> Eval<(Space, Meaning)> {
        if let [only] = long.items()
            && let Some(qualifiers) = self.qualifiers_named(only)
        {
            return Ok((Space::Qualifier, Meaning::Qualifiers(qualifiers)));
        }
        let (name, beyond) = self.used_name(long.items(), long.span)?;
        if let Some(binding) = self.scope.find(Space::Value, &name.text) {
            let (held, ats) = match &binding.meaning {
                Meaning::Variable(it) => (self.type_of(it.variable).pointer_depth(), it.ats),
                Meaning::Functions(all) => (all[0].prototype.ats, all[0].prototype.ats),
                _ => (0, 0),
            };
            if name.ats > ats || short.ats + beyond + (ats - name.ats) > held {
                reject!(
                    Abbreviation,
                    short.span,
                    "a name here has more `@`s than the variable has pointer types"
                );
            }
            return Ok((Space::Value, Meaning::Abbreviation(name, short.ats, beyond)));
        }
        for space in [Space::Type, Space::Pointer, Space::Label] {
            if let Some(binding) = self.scope.find(space, &name.text).filter(|_| name.ats == 0) {
                return Ok((space, binding.meaning.clone()));
            }
        }
        if !self.is_label(&name.text) {
            reject!(
                Abbreviation,
                name.span,
                "`{name}` is no variable, type, pointer type, qualifier or label here"
            );
        }
        Ok((Space::Label, Meaning::Abbreviation(name, 0, 0)))
    }

    fn member_abbreviation(&self, short: &Item, long: &Item) -> Eval<(Name, (Space, Meaning))> {
        let member = self.member_name(long.items(), long.span)?;
        let records = self.records_with.get(&member.text).into_iter().flatten();
        let known = records.rev().any(|&record| self.has_member(record, &member.text))
            || self.scope.find(Space::Function, &format!(".{}", member.text).into()).is_some()
            || matches!(&*member.text, "lower" | "upper");
        if !known || !short.items().first().is_some_and(is_member) {
            reject!(
                Abbreviation,
                long.span,
                "a member that is declared here is abbreviated by another member's name"
            );
        }
        let name = Name::label(short.items(), short.span, 1)?;
        if name.ats > member.ats {
            reject!(Abbreviation, short.span, "this has more `@`s than the member that it abbreviates");
        }
        let ats = name.ats;
        Ok((name, (Space::Member, Meaning::Abbreviation(member, ats, 0))))
    }

    /// The name that `name` stands for, and how often its value is dereferenced beyond what `@`s can say.
    fn expanded(&self, space: Space, name: Name) -> Eval<(Name, usize)> {
        let found = self.declared.abbreviations.then(|| self.scope.find(space, &name.text)).flatten();
        let Some(Meaning::Abbreviation(long, ats, beyond)) = found.map(|binding| &binding.meaning) else {
            return Ok((name, 0));
        };
        let Some(dropped) = ats.checked_sub(name.ats) else {
            reject!(Name, name.span, "`{name}` has more `@`s than its declaration");
        };
        let expanded = Name { ats: long.ats.saturating_sub(dropped), span: name.span, ..long.clone() };
        Ok((expanded, beyond + dropped.saturating_sub(long.ats)))
    }

    /// The name of a variable where it is used.
    pub(super) fn used_name(&self, items: &[Item], empty: Span) -> Eval<(Name, usize)> {
        self.expanded(Space::Value, self.name(items, empty)?)
    }

    pub(super) fn member_name(&self, items: &[Item], empty: Span) -> Eval<Name> {
        Ok(self.expanded(Space::Member, Name::label(items, empty, 1)?)?.0)
    }

    pub(super) fn label_name(&self, items: &[Item], empty: Span) -> Eval<Name> {
        Ok(self.expanded(Space::Label, Name::plain(items, empty)?)?.0)
    }
}
