//! Macro functions, which build an expression as a map (10.3, 11).

use std::rc::Rc;

use bigstep_gen::Context;
use bigstep_llang::types::Scalar;

use super::Builder;
use super::code::{Code, Expr, Level, headed};
use super::expressions::{Operator, Order, selected};
use super::templates::{Hole, parameters};
use super::twofold::{Side, expanded};
use crate::features::Feature::*;

/// The longest plain text of one call.
const MOST_TEXT: usize = 400;

/// A macro's `const` argument is less than this.
const VARIANTS: usize = 3;

pub(super) struct Macro {
    name: String,
    holes: Vec<Hole>,
    /// What the last argument is if it is left out.
    default: Option<Expr>,
    /// The expansion, or one for each value of a first argument that is `const`.
    variants: Vec<Expr>,
    expansion: usize,
}

/// A constant expression whose value is code, and that code.
struct Quotation {
    map: String,
    code: Expr,
}

/// The block of a macro function, while it is being written.
struct Body {
    name: String,
    result: String,
    /// The name of the `const` argument.
    count: String,
    lines: Vec<String>,
}

impl Builder {
    pub(super) fn macro_function(&mut self) -> Option<Code> {
        let ty = self.any_type();
        let holes = self.holes(ty);
        let mut declared: Vec<String> = parameters(&holes).collect();
        let last = (holes.last()?.ty, declared.len() - 1);
        let default =
            (last.1 > 0 && self.tries(Default, 40)).then(|| self.template(&[], |b| b.run_time(last.0, 1)).0);
        if let Some(default) = &default {
            declared[last.1] += &format!(" ?= {{* {} *}}", default.text);
        }
        let [name, result, count] = ["g", "k", "k"].map(|stem| self.name(stem));
        let mut body = Body { name, result, count, lines: Vec::new() };
        let (variants, expansion) = self.template(&holes, |b| b.variants(&mut body, ty));
        if variants.len() > 1 {
            declared.insert(0, format!("const {}", body.count));
        }
        let head =
            format!("macro function const {} = {} ( {} )", body.result, body.name, declared.join(", "));
        let definition = Rc::new(Macro { name: body.name, holes, default, variants, expansion });
        let mut parts = vec![Code::staged(&headed(&head, body.lines))];
        self.scope.definitions.macros.push(definition.clone());
        for _ in 0..self.dice.between(1..=2) {
            let call = self.expand(&definition, 1)?;
            parts.push(self.declare(call));
        }
        Some(Code::all(parts))
    }

    fn variants(&mut self, body: &mut Body, ty: Scalar) -> Vec<Expr> {
        let branches = [If, Else, Compare, Subtract].into_iter().all(|it| self.swarm.has(it));
        let (way, operator) = (self.dice.below(6), self.operator_for(ty).filter(|it| !it.is_shift()));
        let first = self.quotation(body, ty, if way < 3 { 1 } else { 2 });
        match (way, operator) {
            (0, _) if branches => {
                let other = self.quotation(body, ty, 1);
                body.choose(&first.map, &other.map);
                vec![first.code, other.code]
            }
            (1, Some(operator)) if branches => self.recursive_variants(body, first, operator),
            (2, Some(operator)) if self.unrolls_loops() => self.folded_variants(body, first, operator),
            _ => {
                body.lines.push(format!("{} = {}", body.result, first.map));
                vec![first.code]
            }
        }
    }

    /// The expansion has another call of the macro in it, until the count runs out.
    fn recursive_variants(&mut self, body: &mut Body, first: Quotation, operator: Operator) -> Vec<Expr> {
        let step = self.quotation(body, first.code.ty, 0);
        let arguments = self.scope.holes.iter().filter(|it| !it.is_captured).flat_map(|it| [", ", &it.name]);
        let arguments = format!("{{ {} - 1 }}{}", body.count, arguments.collect::<String>());
        let name: String = body.name.split(' ').map(word).map(|word| word + ", ").collect();
        let call = format!("{{ {name}{{ {arguments}, \".separator\" => \",\" }} }}");
        body.choose(&first.map, &format!("{{ {}, \"{}\", {call} }}", step.map, operator.symbol));
        std::iter::successors(Some(first.code), |inner| Some(operator.of(&step.code, inner)))
            .take(VARIANTS)
            .collect()
    }

    /// A compile-time loop wraps the expansion in one more operator each time round.
    fn folded_variants(&mut self, body: &mut Body, first: Quotation, operator: Operator) -> Vec<Expr> {
        let (step, sum) = (self.quotation(body, first.code.ty, 0), self.name("k"));
        let wrap = format!("next {sum} = {{ {sum}, \"{}\", {} }}", operator.symbol, step.map);
        body.lines.push(format!("const {sum} = {}", first.map));
        body.lines.extend(headed(&format!("repeat {} times", body.count), vec![wrap]));
        body.lines.push(format!("{} = {sum}", body.result));
        std::iter::successors(Some(first.code), |inner| Some(operator.of(inner, &step.code)))
            .take(VARIANTS)
            .collect()
    }

    /// Code that is not a constant. Its top is built from lists, and the rest is left to the parser.
    fn quotation(&mut self, body: &mut Body, ty: Scalar, depth: usize) -> Quotation {
        match (self.dice.below(6), self.operator_for(ty).filter(|it| !it.is_shift())) {
            (0..=3, Some(operator)) if depth > 0 => {
                let [left, right] = [(); 2].map(|()| self.quotation(body, ty, depth - 1));
                let map = format!("{{ {}, \"{}\", {} }}", left.map, operator.symbol, right.map);
                Quotation { map, code: operator.of(&left.code, &right.code) }
            }
            (4, _) if depth > 0 && self.swarm.has(Selector) => {
                let condition = self.condition(1);
                let test = self.quoted(body, condition);
                let [yes, no] = [(); 2].map(|()| self.quotation(body, ty, depth - 1));
                let map = format!("{{ {}, \"if\", {}, \"else\", {} }}", yes.map, test.map, no.map);
                Quotation { map, code: selected(test.code, yes.code, no.code) }
            }
            _ => {
                let hole = self.dice.flip().then(|| self.hole(ty)).flatten();
                let code = hole.unwrap_or_else(|| self.run_time(ty, 1));
                self.quoted(body, code)
            }
        }
    }

    fn quoted(&mut self, body: &mut Body, code: Expr) -> Quotation {
        let text = Side::Written.of(&code.text).into_owned();
        let holes = self.scope.holes.iter().filter(|it| !it.is_captured && text.contains(&*it.name));
        let used = holes.map(|hole| &*hole.name).collect::<Vec<&str>>().join(", ");
        let map = if used == text {
            used
        } else if !used.is_empty() {
            let lines = self.name("k");
            let head = format!("const {lines} = *INCLUDE* ( {used} )");
            body.lines.extend(if self.dice.flip() {
                headed(&head, vec![text])
            } else {
                vec![format!("{head}: {text}")]
            });
            format!("{lines}[0]")
        } else if !text.contains(['"', '<']) && self.tries(ConstantLibrary, 30) {
            format!("parse ( \"{text}\" )")
        } else {
            format!("{{* {text} *}}")
        };
        Quotation { map, code }
    }

    pub(super) fn macro_call(&mut self, Order(ty, depth): Order) -> Option<Expr> {
        let macros = self.scope.definitions.macros.iter().filter(|it| it.variants[0].ty == ty);
        let definition = self.dice.among(macros)?.clone();
        self.expand(&definition, depth)
    }

    fn expand(&mut self, definition: &Macro, depth: usize) -> Option<Expr> {
        let default = definition.default.as_ref().filter(|_| self.dice.flip());
        let (given, rest) =
            definition.holes.split_at(definition.holes.len() - usize::from(default.is_some()));
        let mut filling = self.fill(given, depth)?;
        rest.iter().zip(default).for_each(|(hole, default)| filling.add(hole, default));
        let index = self.dice.below(definition.variants.len());
        if definition.variants.len() > 1 {
            filling.written.insert(0, index.to_string());
        }
        let Expr { text, ty, level, family, value, .. } = &definition.variants[index];
        let text = Some(expanded(text, &filling.replacements)).filter(|text| text.len() <= MOST_TEXT)?;
        self.expansion += definition.expansion;
        let (value, arguments) = (value.clone(), filling.values.into());
        let code = Expr::new(text, *ty, move |world| world.expand(&arguments, None, |world| value(world)));
        let call = format!("{} ( {} )", definition.name, filling.written.join(", "));
        Some(code.at(*level, *family).written_as(&call, Level::Primary, None))
    }
}

/// A word of a name, as an element of parser output.
fn word(text: &str) -> String {
    if text.starts_with(|first: char| first.is_ascii_digit()) {
        text.to_owned()
    } else {
        format!("\"{text}\"")
    }
}

impl Body {
    /// One result if the `const` argument is zero, and another if not.
    fn choose(&mut self, zero: &str, other: &str) {
        for (head, map) in [(format!("if {} == 0", self.count), zero), ("else".to_owned(), other)] {
            self.lines.extend(headed(&head, vec![format!("{} = {map}", self.result)]));
        }
    }
}
