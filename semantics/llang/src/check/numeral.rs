//! `D#`, `B#` and `X#` of a run-time string (18.3.1). They are written in L-Language, and expanded at each call.

use std::rc::Rc;

use bigstep_kernel::{Eval, Source, Span};

use super::Elaborator;
use super::builtins::hidden;
use super::scope::{Context, Declared, FrameKind, Meaning, Space, State};
use super::stored::{Class, Format, Number, number};
use crate::parse;
use crate::syntax::{Const, Item, Map};
use crate::tree::{Expr, Stmt};
use crate::types::Type;

const ROUTINE: &str = include_str!("numeral.llang");

fn routine((base, group): (u32, usize), number: Number, Format { fraction, bias }: Format) -> String {
    let (is_float, is_signed) = (number.class == Class::Flt, number.class == Class::Int);
    // The significant bits.
    let precision = if is_float { fraction + 1 } else { number.bits - u64::from(is_signed) };
    let constants = [
        ("BASE", base.to_string()),
        ("GROUP", group.to_string()),
        ("PRECISION", precision.to_string()),
        // The exponent of the least normal float.
        ("LEAST", (1 - bias).to_string()),
        ("EXTREME", (bias + precision as i64 + 100).to_string()),
        // The index of the result's highest 32 bits.
        ("HIGH", ((number.bits - 1) / 32).to_string()),
        ("INDEFINITE", format!("{} << {}", if is_signed { -1 } else { 1 }, number.bits - 1)),
        ("FLOAT", Const::truth(is_float).to_string()),
    ];
    constants.iter().map(|(name, value)| format!("const {name} = {value}\n")).collect::<String>() + ROUTINE
}

/// A copy of parser output in which everything is at `span`.
pub(super) fn placed(item: &Item, span: Span) -> Item {
    let map =
        item.map().map(|map| Map { items: map.items.iter().map(|it| placed(it, span)).collect(), ..*map });
    Item { span, value: map.map_or_else(|| item.value.clone(), |map| Const::Map(Rc::new(map))) }
}

impl Elaborator<'_> {
    /// The number that the string at the pointer `text` spells, and the flags.
    pub(super) fn read_numeral(
        &mut self,
        notation: (u32, usize),
        text: Expr,
        result: &Type,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<Vec<Expr>> {
        let unit = text.ty.pointer().map_or(String::new(), |pointer| pointer.target.to_string());
        let Some(number) = number(result) else { reject!(Match, span, "`{result}` is not a number type") };
        let code = routine(notation, number, self.format(number));
        self.expand_routine(
            code.replace("UNIT", &unit).replace("RESULT", &result.to_string()),
            text,
            &["value", "flags"],
            span,
            out,
        )
    }

    /// Expands standard code that takes `s`, and gives the variables that it has declared as `results`.
    pub(super) fn expand_routine(
        &mut self,
        code: String,
        s: Expr,
        results: &[&str],
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Eval<Vec<Expr>> {
        let lines = parse(&Source::new("routine", code), self.standard_readings)?;
        let lines: Vec<Item> = lines[0].iter().map(|line| placed(line, hidden(span))).collect();
        let argument =
            Declared { ats: s.ty.pointer_depth(), variable: self.keep("s", s, out), state: State::Constant };
        let readings = std::mem::replace(&mut self.readings, self.standard_readings);
        let compile_time = std::mem::take(&mut self.compile_time);
        let results = self.within(&Context::before(self.library_size), |this| {
            this.scope.enter(FrameKind::Function);
            this.scope.bind(Space::Value, "s".into(), span, Meaning::Variable(argument));
            out.extend(this.statements(&lines)?);
            let found = results.iter().filter_map(|&name| {
                match this.scope.find(Space::Value, &name.into())?.meaning {
                    Meaning::Variable(declared) => Some(this.read(declared.variable, hidden(span))),
                    _ => None,
                }
            });
            let results = found.collect();
            this.scope.leave();
            Ok(results)
        });
        (self.readings, self.compile_time) = (readings, compile_time);
        results
    }
}
