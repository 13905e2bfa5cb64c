//! Code as maps, and maps as code (6.2.2, 10.5, 11).

use std::rc::Rc;

use bigstep_kernel::{Eval, Span, max_nesting};
use bigstep_llang_syntax::syntax::{self, Bracket, Const, Item, Special};
use bigstep_llang_syntax::{Context, regroup};

use crate::maps::{Access, Element, Map, endless};
use crate::store::Store;
use crate::value::{Constant, MapId};

const INITIATOR: &str = ".initiator";
const TERMINATOR: &str = ".terminator";
const SEPARATOR: &str = ".separator";
const TYPE: &str = ".type";

const BRACKETS: [Bracket; 7] = {
    use Bracket::*;
    [Round, Square, Curly, Phrase, Code, Line, Paragraph]
};

/// What is known of the order of a map's elements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Nothing: its operators have yet to be grouped.
    #[default]
    Loose,
    /// It is as the parser gave it.
    Expression,
    Statement,
}

type Substitutions<'a> = &'a [(Rc<str>, Constant)];

/// The label, if there is one, and the value of each part of a map constant in braces.
pub fn entries(curly: &Item) -> Eval<Vec<(Option<Item>, Item)>> {
    let mut entries: Vec<(Option<Item>, Item)> = Vec::new();
    for part in curly.parts() {
        let whole = if curly.is_separated() {
            part.clone()
        } else {
            Item::list(part.span, Bracket::Implied, part.items().to_vec())
        };
        entries.push(match whole.items() {
            [label, arrow, value] if whole.bracket() == Some(Bracket::Implied) && arrow.is("=>") => {
                (Some(label.clone()), value.clone())
            }
            _ if entries.last().is_some_and(|(label, _)| label.is_some()) => {
                reject!(OperatorFormat, part.span, "the elements of a map come before its labelled entries")
            }
            _ => (None, whole),
        });
    }
    Ok(entries)
}

/// The `.initiator` and `.terminator` of a kind of list.
fn ends(bracket: Bracket) -> Option<[Constant; 2]> {
    match bracket {
        Bracket::Line => Some([Constant::Special(Special::LogicalLine), "\n".into()]),
        Bracket::Paragraph => Some([":".into(), Constant::Special(Special::IndentedParagraph)]),
        _ => bracket.marks().map(|(start, end)| [start.into(), end.into()]),
    }
}

/// Makes maps from parser output.
#[derive(Clone, Copy)]
pub(crate) struct Quoting<'a> {
    pub(crate) substitutions: Substitutions<'a>,
    pub(crate) access: Access,
    /// Whether this is inside a phrase, where no operator was recognised.
    pub(crate) loose: bool,
    /// Whether the items' spans are places in the program.
    pub(crate) placed: bool,
    pub(crate) span: Span,
}

impl Quoting<'_> {
    fn source(span: Span) -> Quoting<'static> {
        Quoting { substitutions: &[], access: Access::ReadOnly, loose: false, placed: true, span }
    }

    fn substitute(&self, item: &Item) -> Option<&Constant> {
        self.substitutions.iter().find(|(name, _)| item.is(name)).map(|(_, value)| value)
    }

    fn value(self, store: &mut Store<'_>, item: &Item) -> Eval<Constant> {
        Constant::atom(&item.value).map_or_else(|| self.list(store, item, true), Ok)
    }

    /// `annotated` says whether the outermost brackets are recorded.
    pub(crate) fn list(mut self, store: &mut Store<'_>, item: &Item, annotated: bool) -> Eval<Constant> {
        let bracket = item.bracket().unwrap_or(Bracket::Implied);
        self.loose |= bracket == Bracket::Phrase;
        if bracket == Bracket::Quoted {
            self.substitutions = &[];
        }
        let shape = match bracket {
            _ if self.loose => Shape::Loose,
            Bracket::Line | Bracket::Code => Shape::Statement,
            _ => Shape::Expression,
        };
        let mut map =
            Map { access: self.access, span: self.placed.then_some(item.span), shape, ..Map::default() };
        for inner in item.items() {
            store.spend(self.substitutions.len() / 8, self.span)?;
            // A list with commas that is one of several operands becomes several of them.
            let operands = match inner.items() {
                [only] if item.is_separated() && inner.bracket() == Some(Bracket::Implied) => self
                    .substitute(only)
                    .filter(|it| it.map().is_some_and(|id| store.entry(id, SEPARATOR).is_some())),
                _ => None,
            };
            let substitute = operands.or(self.substitute(inner));
            let span = self.placed.then_some(inner.span);
            match substitute {
                Some(Constant::Map(id)) if store.at(*id).name.is_none() => {
                    store.spend(store.at(*id).elements.len(), self.span)?;
                    map.elements.extend_from_slice(&store.at(*id).elements);
                }
                Some(value) => map.elements.push(Element { value: value.clone(), span }),
                None => map.elements.push(Element { value: self.value(store, inner)?, span }),
            }
            map.shape = if substitute.is_some() { Shape::Loose } else { map.shape };
        }
        let ends = ends(bracket).filter(|_| annotated).into_iter().flatten();
        let annotations = [INITIATOR, TERMINATOR].into_iter().zip(ends);
        let separator = item.is_separated().then(|| (SEPARATOR, ",".into()));
        let quoted = (bracket == Bracket::Quoted).then(|| (TYPE, "\"".into()));
        for (label, value) in annotations.chain(separator).chain(quoted) {
            map.set(label.into(), value, Access::ReadOnly);
        }
        store.add(map, self.span)
    }
}

impl Store<'_> {
    /// Parser output as a value, with every annotation of section 11.
    pub fn quote(&mut self, item: &Item, span: Span) -> Eval<Constant> {
        Quoting::source(span).value(self, item)
    }

    /// The value of a phrase constant or an expression constant, whose own brackets leave no annotation.
    pub fn literal(&mut self, item: &Item, span: Span) -> Eval<Constant> {
        Quoting::source(span).list(self, item, false)
    }

    /// The list of statements that `*INCLUDE*` gives, with its arguments in place of their names.
    pub fn include(
        &mut self,
        lines: &[Item],
        substitutions: Substitutions<'_>,
        span: Span,
    ) -> Eval<Constant> {
        let list = Item::list(syntax::extent(lines, span), Bracket::Implied, lines.to_vec());
        Quoting { substitutions, ..Quoting::source(span) }.list(self, &list, false)
    }

    /// The expression that a value stands for. What has no place in the program is placed at `span`.
    pub fn expression(&mut self, value: &Constant, span: Span) -> Eval<Item> {
        let mut reader = Reader { store: self, span, depth: 0 };
        let items = reader.items(&[value.clone().into()], Some(Context::Brackets))?;
        match &items[..] {
            [only] if only.bracket() == Some(Bracket::Line) => Ok(rebracketed(only, Bracket::Implied)),
            [only] if only.map().is_some() => Ok(only.clone()),
            _ => regroup(&items, Bracket::Implied, Context::Brackets, span),
        }
    }

    /// The logical lines that a list of statements stands for.
    pub fn statements(&mut self, value: &Constant, span: Span) -> Eval<Vec<Item>> {
        let mut lines = Vec::new();
        Reader { store: self, span, depth: 0 }.lines(value, &mut lines)?;
        Ok(lines)
    }

    /// The elements of a map as items, with no operator grouped.
    pub(crate) fn spelling(&mut self, id: MapId, span: Span) -> Eval<Vec<Item>> {
        let elements = self.at(id).elements.clone();
        Reader { store: self, span, depth: 0 }.items(&elements, None)
    }

    /// A map as an item, with no operator grouped.
    pub(crate) fn verbatim(&mut self, id: MapId, span: Span) -> Eval<Item> {
        Reader { store: self, span, depth: 0 }.list(id, None)
    }

    fn bracket(&self, id: MapId, span: Span) -> Eval<Bracket> {
        if self.entry(id, TYPE).and_then(Constant::text) == Some("\"") {
            return Ok(Bracket::Quoted);
        }
        let Some(start) = self.entry(id, INITIATOR) else { return Ok(Bracket::Implied) };
        let end = self.entry(id, TERMINATOR).unwrap_or(&Constant::NONE);
        let fits = |bracket: &Bracket| {
            ends(*bracket).is_some_and(|[a, b]| self.same(&a, start) && self.same(&b, end))
        };
        match BRACKETS.into_iter().find(fits) {
            Some(bracket) => Ok(bracket),
            None => reject!(Code, span, "{start} and {end} are not a pair of brackets"),
        }
    }
}

fn rebracketed(item: &Item, bracket: Bracket) -> Item {
    list(item.span, bracket, item.items().to_vec(), item.is_separated())
}

fn list(span: Span, bracket: Bracket, items: Vec<Item>, separated: bool) -> Item {
    Item { span, value: Const::Map(Rc::new(syntax::Map { items, bracket, separated })) }
}

/// Makes parser output from maps. Operators are grouped wherever there is a context to group them in.
struct Reader<'s, 'a> {
    store: &'s mut Store<'a>,
    span: Span,
    depth: usize,
}

impl Reader<'_, '_> {
    fn nested<T>(&mut self, id: MapId, read: impl FnOnce(&mut Self, Vec<Element>) -> Eval<T>) -> Eval<T> {
        if self.depth >= max_nesting() {
            return Err(endless(self.span));
        }
        self.store.spend(self.store.at(id).size(), self.span)?;
        self.depth += 1;
        let result = read(self, self.store.at(id).elements.clone());
        self.depth -= 1;
        result
    }

    fn items(&mut self, elements: &[Element], context: Option<Context>) -> Eval<Vec<Item>> {
        let mut items = Vec::with_capacity(elements.len());
        for Element { value, span: place } in elements {
            let span = place.unwrap_or(self.span);
            self.store.handle(value, self.span)?;
            match value {
                Constant::Map(id) => match self.store.at(*id).name.clone() {
                    Some(name) => items.extend(name.iter().map(|word| Item { span, ..word.clone() })),
                    None => items.push(self.list(*id, context)?),
                },
                Constant::String(text) if text.is_empty() && context.is_some() => {
                    reject!(Code, span, "an empty string is not a lexeme")
                }
                _ => items.extend(value.parsed().map(|value| Item { span, value })),
            }
        }
        Ok(items)
    }

    fn list(&mut self, id: MapId, context: Option<Context>) -> Eval<Item> {
        let bracket = self.store.bracket(id, self.span)?;
        self.bracketed(id, bracket, context)
    }

    fn bracketed(&mut self, id: MapId, bracket: Bracket, outer: Option<Context>) -> Eval<Item> {
        let (span, shape) = (self.store.at(id).span.unwrap_or(self.span), self.store.at(id).shape);
        let separated = match self.store.entry(id, SEPARATOR) {
            None => false,
            Some(comma) if comma.text() == Some(",") => true,
            Some(other) => reject!(Code, span, "{other} is not a separator"),
        };
        let context = outer.and_then(|outer| match bracket {
            Bracket::Phrase | Bracket::Quoted => None,
            Bracket::Line | Bracket::Code => Some(Context::Line),
            Bracket::Curly => Some(Context::Braces),
            Bracket::Implied => Some(outer),
            _ => Some(Context::Brackets),
        });
        self.nested(id, |this, elements| {
            if bracket == Bracket::Paragraph && context.is_some() {
                let mut lines = Vec::new();
                elements.iter().try_for_each(|line| this.lines(&line.value, &mut lines))?;
                return Ok(Item::list(span, bracket, lines));
            }
            let items = this.items(&elements, context)?;
            let is_statement = matches!(bracket, Bracket::Line | Bracket::Code);
            match (context, &items[..]) {
                (_, [text]) if bracket == Bracket::Quoted && text.text().is_some() => {
                    Ok(Item::list(span, bracket, items))
                }
                _ if bracket == Bracket::Quoted => {
                    reject!(Code, span, "a quoted string holds exactly one string")
                }
                (Some(context), _) if separated && shape == Shape::Loose => {
                    let operand = |item: &Item| match item.bracket() {
                        None | Some(Bracket::Quoted) => {
                            regroup(std::slice::from_ref(item), Bracket::Implied, context, item.span)
                        }
                        Some(_) => Ok(item.clone()),
                    };
                    Ok(list(span, bracket, items.iter().map(operand).collect::<Eval<_>>()?, true))
                }
                (Some(context), _)
                    if !separated && (shape == Shape::Loose || is_statement && shape != Shape::Statement) =>
                {
                    regroup(&items, bracket, context, span)
                }
                _ => Ok(list(span, bracket, items, separated)),
            }
        })
    }

    /// Adds the statement that `value` is, or the statements that it lists.
    fn lines(&mut self, value: &Constant, lines: &mut Vec<Item>) -> Eval<()> {
        let Some(id) = value.map() else {
            reject!(Code, self.span, "{value} is not a list, so it is no statement")
        };
        let store = &*self.store;
        let is_statement = |inner: &Constant| {
            inner.map().is_some_and(|id| {
                store.at(id).name.is_none()
                    && matches!(store.bracket(id, self.span), Ok(Bracket::Implied | Bracket::Line))
            })
        };
        let is_list = store.entry(id, SEPARATOR).is_none() && store.elements(id).all(is_statement);
        if is_list || store.bracket(id, self.span)? == Bracket::Paragraph {
            return self
                .nested(id, |this, all| all.iter().try_for_each(|line| this.lines(&line.value, lines)));
        }
        lines.push(self.bracketed(id, Bracket::Line, Some(Context::Line))?);
        Ok(())
    }
}
