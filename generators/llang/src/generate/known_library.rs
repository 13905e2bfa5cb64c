//! Calls of the built-in constant functions, and the attributes of types (17.1 to 17.5).

use bigstep_gen::{Context, choose};
use bigstep_llang::readings::ResultMap;
use bigstep_llang::types::Scalar;
use num_rational::BigRational;

use super::Builder;
use super::known::{Form, Kind, Known};
use crate::features::Feature::*;
use crate::model::{Constant, integer, stretch};

const NUMBERS: &[Form] = &[
    Form::new(3, &[], |b, (_, depth)| {
        let kind = if b.tries(Map, 50) { Kind::List } else { Kind::Text };
        let operand = b.known(kind, depth);
        Some(Known::of(format!("# {}", operand.operand()), vec![operand], |it| match &it[0] {
            Constant::Text(text) => Constant::small(text.len()).filter(|_| text.is_ascii()),
            list => Constant::small(list.as_list()?.len()),
        }))
    }),
    Form::new(6, &[Map], |b, _| b.element()),
    Form::new(1, &[], |b, (_, depth)| {
        let lexemes = Known::call("scan", vec![b.known(Kind::Text, depth)], |it| {
            Constant::small(it[0].as_text()?.split_whitespace().count())
        });
        Some(Known::of(format!("# {}", lexemes.text), vec![lexemes], |it| Some(it[0].clone())))
    }),
];

const RATIONALS: &[Form] = &[
    Form::new(1, &[], |b, (_, depth)| {
        Some(Known::call("rational", vec![b.known(Kind::Numeric, depth)], |it| {
            Constant::rational(it[0].ratio()?)
        }))
    }),
    Form::new(2, &[], |b, (kind, depth)| {
        let name = b.dice.one_of(["numerator", "denominator"]);
        Some(Known::call(name, vec![b.known(kind, depth)], move |it| {
            let (top, bottom) = it[0].ratio()?.into();
            Constant::rational(BigRational::from_integer(if name == "numerator" { top } else { bottom }))
        }))
    }),
    Form::new(1, &[TypeMap], |b, _| {
        let ty = b.type_that(Scalar::is_integer)?;
        let (name, values) = (b.dice.one_of(["min", "max"]), integer(ty).values);
        let limit = if name == "min" { values.min() } else { values.max() };
        let limit = Constant::rational(limit.to_string().parse().ok()?);
        Some(Known::fixed(format!("rational ( {ty}..{name} )"), limit))
    }),
];

const TEXTS: &[Form] = &[
    Form::new(4, &[Add], |b, (kind, depth)| {
        let (left, right) = (b.known(kind, depth), b.known(kind, depth));
        Some(left.infix("+", right, |a, b| Constant::text(&[a.as_text()?, b.as_text()?].concat())))
    }),
    Form::new(3, &[], |b, (kind, depth)| {
        let (width, digits) = (b.dice.between(1..=7), b.dice.below(4));
        let format = Known::quoted(&format!("%s %{width}.{digits}f"));
        let arguments = vec![format, b.known(kind, depth), b.known(Kind::Numeric, depth)];
        Some(Known::call("sprintf", arguments, move |it| {
            Constant::text(&format!("{} {:width$.digits$}", it[1].as_text()?, it[2].float()?))
        }))
    }),
    Form::new(2, &[], |b, (_, depth)| {
        let kind = b.any_kind();
        Some(Known::call("type", vec![b.known(kind, depth)], |it| {
            Constant::text(match it[0] {
                Constant::Number(_) => "number",
                Constant::Rational(_) => "rational",
                Constant::Text(_) => "string",
                Constant::Truth(_) => "special",
                Constant::List(_) => "map",
            })
        }))
    }),
    Form::new(2, &[Map], |b, (_, depth)| {
        let letters = b.exploded(depth);
        let part = b.sliced(letters);
        Some(Known::call("implode", vec![part], |it| {
            let letter = |code: &Constant| char::from_u32(code.index()?.try_into().ok()?);
            Constant::text(&it[0].as_list()?.iter().map(letter).collect::<Option<String>>()?)
        }))
    }),
];

const LISTS: &[Form] = &[
    Form::new(1, &[], |b, (_, depth)| Some(b.exploded(depth))),
    Form::new(2, &[], |b, (kind, depth)| {
        let list = b.known(kind, depth);
        Some(b.sliced(list))
    }),
    Form::new(1, &[], |b, (kind, depth)| {
        // Whether `duplicate` makes a new map depends on whether the old one is read-only.
        let names = ["copy", "copy top", "duplicate", "duplicate top"];
        let name = names[b.dice.below(if b.dialect.0.settles::<ResultMap>() { 4 } else { 2 })];
        Some(Known::call(name, vec![b.known(kind, depth)], |it| Some(it[0].clone())))
    }),
];

impl Builder {
    pub(super) fn library_call(&mut self, (kind, depth): (Kind, usize)) -> Option<Known> {
        match kind {
            Kind::Small => choose(self, NUMBERS, (kind, depth)),
            Kind::Rational => choose(self, RATIONALS, (kind, depth)),
            Kind::Text => choose(self, TEXTS, (kind, depth)),
            Kind::List => choose(self, LISTS, (kind, depth)),
            Kind::Numeric => Some(Known::call("number", vec![self.known(kind, depth)], |it| {
                Constant::number(it[0].float()?)
            })),
            Kind::Truth => {
                let (name, kind) = (self.dice.one_of(["is rational", "is numeric"]), self.any_kind());
                Some(Known::call(name, vec![self.known(kind, depth)], move |it| {
                    let is_number = name == "is numeric" && matches!(it[0], Constant::Number(_));
                    Some(Constant::Truth(is_number || matches!(it[0], Constant::Rational(_))))
                }))
            }
        }
    }

    /// Only a name can be indexed. A negative index counts from the end.
    fn element(&mut self) -> Option<Known> {
        let list = self.dice.among(self.scope.constants.iter().filter(|it| it.kind == Kind::List))?.clone();
        let index = self.dice.one_of([0, -1, 1, -2, 2]);
        Some(Known::new(format!("{}[{index}]", list.name), move |frame| {
            let list = (list.value)(frame)?;
            let items = list.as_list()?;
            items
                .get(usize::try_from(if index < 0 { index + items.len() as i64 } else { index }).ok()?)
                .cloned()
        }))
    }

    fn exploded(&mut self, depth: usize) -> Known {
        Known::call("explode", vec![self.known(Kind::Text, depth)], |it| {
            let codes = it[0].as_text()?.chars().map(|letter| Constant::small(u32::from(letter)));
            codes.collect::<Option<_>>().map(Constant::List)
        })
    }

    fn sliced(&mut self, list: Known) -> Known {
        let (index, count) = (self.dice.below(7) as i64 - 3, self.dice.below(8) as i64 - 3);
        Known::call("slice", vec![list, Known::small(index), Known::small(count)], move |it| {
            let items = it[0].as_list()?;
            Some(Constant::List(items[stretch(items.len(), index, count)].into()))
        })
    }

    /// The size or alignment of a number type, or the offset of a field.
    pub(super) fn type_attribute(&mut self) -> Option<Known> {
        let fixed = |text: String, bits: usize| Some(Known::fixed(text, Constant::small(bits)));
        if let Some(layout) = self.dice.flip().then(|| self.record_that(|_| true)).flatten() {
            let field = self.dice.among(layout.members.iter().filter(|it| it.is_field))?;
            return fixed(format!("{}..fields.{}..offset", layout.name, field.path), field.offset);
        }
        let ty = self.type_that(|ty| ty != Scalar::Bool)?;
        fixed(format!("{ty}..{}", self.dice.one_of(["size", "alignment"])), ty.ty().bits() as usize)
    }

    /// A match of a few runs of characters, and the groups that it gives. Neighbouring classes are disjoint, so
    /// the first place where every run is found, each as long as it can be, is the match.
    pub(super) fn regular_match(&mut self) -> Option<(String, Vec<String>)> {
        let mut classes = [('a', 'z'), ('0', '9'), ('A', 'Z')];
        self.dice.shuffle(&mut classes);
        let (classes, (subject, value)) = (&classes[..self.dice.few(1..=3)], self.evaluated(Kind::Text)?);
        let pattern: String = classes.iter().map(|(low, high)| format!("([{low}-{high}]+)")).collect();
        let text = value.as_text()?;
        let groups_at = |(mut at, _): (usize, char)| {
            let run = |&(low, high): &(char, char)| {
                let run: String = text[at..].chars().take_while(|it| (low..=high).contains(it)).collect();
                at += run.len();
                Some(run).filter(|run| !run.is_empty())
            };
            classes.iter().map(run).collect::<Option<Vec<String>>>()
        };
        let groups =
            text.char_indices().find_map(groups_at).map(|groups| [vec![groups.concat()], groups].concat());
        Some((
            format!("match re ( compile re ( \"{pattern}\" ), {} )", subject.text),
            groups.unwrap_or_default(),
        ))
    }
}
