//! Ways to make a program smaller or plainer.

mod expressions;
mod names;
mod statements;

use std::collections::BTreeMap;

use bigstep_gamma::syntax::{ItemKind, TypeKind};
use bigstep_gamma::types::Scalar;
use bigstep_gamma::{Gamma, parse};
use bigstep_gen::{Edit, EditKind, Edits, cut_item};
use bigstep_kernel::{Choices, Consulting, Semantics, Source, Span, Trace};
use names::Uses;

use crate::checked::Checked;
use crate::walk::Phrase;

pub(crate) fn edits(source: &Source, choices: &Choices, trace: Option<&Trace>) -> Vec<Edit> {
    let readings = Consulting::new(*choices);
    let Ok(units) = parse(source, &readings) else { return Vec::new() };
    let mut editor = Editor {
        edits: Edits::new(source.text(), trace),
        choices,
        scalars: BTreeMap::new(),
        uses: BTreeMap::new(),
        literal: None,
    };
    if let Ok(program) = Gamma::check(source, &readings) {
        let exprs = Checked::of(&program).exprs.into_iter();
        editor.scalars = exprs
            .filter_map(|expr| {
                Some((expr.span, (program.types.scalar(expr.ty)?, program.types.show(expr.ty))))
            })
            .collect();
    }
    units
        .iter()
        .flat_map(|unit| &unit.items)
        .for_each(|item| Phrase::Item(item).walk(&mut |phrase| editor.phrase(phrase)));
    std::mem::take(&mut editor.uses).values().for_each(|uses| editor.restructure(uses));
    editor.edits.finish()
}

struct Editor<'a> {
    edits: Edits<'a>,
    choices: &'a Choices,
    /// The type of each scalar expression and its name, if the program is well-typed.
    scalars: BTreeMap<Span, (Scalar, String)>,
    uses: BTreeMap<&'a str, Uses<'a>>,
    /// The latest expression that is just the spelling of a value.
    literal: Option<Span>,
}

impl<'a> Editor<'a> {
    fn phrase(&mut self, phrase: Phrase<'a>) {
        self.note_uses(phrase);
        match phrase {
            Phrase::Item(item) => {
                self.edits.definition(item.span);
                match &item.kind {
                    ItemKind::Types(names) | ItemKind::DataDeclaration(names) => {
                        self.shorten(names.iter().map(|it| it.name.span.to(it.ty.span)))
                    }
                    ItemKind::Data(data) => self.shorten_data(data),
                    _ => {}
                }
            }
            Phrase::Subprogram(code) => self.drop_result(code),
            Phrase::Stmt(statement) => self.statement(statement),
            Phrase::Expr(expr) => self.expression(expr),
            Phrase::Type(ty) => {
                if ty.mark.is_some() && !matches!(ty.kind, TypeKind::Pointer(_)) {
                    self.edits.replace(EditKind::Restructure, Span { start: ty.span.end - 1, ..ty.span }, "");
                }
                if let TypeKind::Enumeration(names) = &ty.kind {
                    self.shorten(names.iter().map(|name| name.span));
                }
            }
        }
    }

    /// Offers a list without each of its elements.
    fn shorten(&mut self, list: impl Iterator<Item = Span>) {
        let list: Vec<Span> = list.collect();
        for splice in (0..list.len())
            .filter(|_| list.len() > 1)
            .filter_map(|index| cut_item(&list, index, |&span| span))
        {
            self.edits.restructure(splice.0, vec![splice]);
        }
    }
}
