//! Statements that run at compile time: `const` variables and blocks, and constant functions (7, 10.3).
//!
//! The twin has none of their lines, only the values that come out of them.

use std::rc::Rc;

use bigstep_gen::Context;
use bigstep_llang::readings::ConstLoops;
use bigstep_llang::tree::Exception;

use super::Builder;
use super::code::{Code, headed};
use super::known::{Formula, Kind, Known, Named};
use super::twofold::both;
use crate::features::Feature::*;
use crate::model::Constant;

/// The deepest recursion of a constant function.
const MOST_CALLS: i64 = 5;

pub(super) struct ConstantFunction {
    pub(super) name: String,
    /// Each with its default.
    parameters: Vec<(Kind, Option<Constant>)>,
    result: Kind,
    /// Its first argument bounds the depth.
    is_recursive: bool,
    /// Takes the arguments.
    value: Formula,
}

/// The block of a constant function or `const` variable, while it is being written.
struct Body {
    lines: Vec<String>,
    /// How many variables it has, its function's arguments included.
    count: usize,
    /// The values of those that are not arguments.
    locals: Vec<Formula>,
}

/// A frame with more variables at its end.
fn extended(frame: &[Constant], more: impl IntoIterator<Item = Constant>) -> Vec<Constant> {
    frame.iter().cloned().chain(more).collect()
}

impl Builder {
    pub(super) fn remember(&mut self, name: String, kind: Kind, value: Constant, depth: Option<usize>) {
        self.scope.constants.push(Named {
            name: name.into(),
            kind,
            value: Rc::new(move |_| Some(value.clone())),
            depth,
        });
    }

    /// A trace that shows a value that has just been computed.
    pub(super) fn reveal(&mut self) -> Option<Code> {
        let Named { name, kind, value, .. } = self.scope.constants.last()?.clone();
        let (written, text) = match (kind, value(&[])?) {
            (_, Constant::Text(text)) => (name.to_string(), text.to_string()),
            (Kind::Small, number) if self.swarm.has(ConstantLibrary) => {
                (format!("sprintf ( \"%.0f\", {name} )"), number.index()?.to_string())
            }
            _ => return None,
        };
        let line = format!("trace 0, {}", both(&written, &format!("\"{text}\"")));
        Some(Code::line(line, move |world| world.trace(0, &text, None)))
    }

    pub(super) fn constant_variable(&mut self) -> Option<Code> {
        let (kind, name, depth) = (self.any_kind(), self.name("k"), self.scope.depth);
        let name = self.exported(name);
        let (lines, value) = if self.tries(Block, 25) {
            let (lines, value) = self.constant_body(&name, kind, 0, None);
            (headed(&format!("const {name}"), lines), value(&[])?)
        } else {
            self.evaluated(kind)
                .map(|(known, value)| (vec![format!("const {name} = {}", known.text)], value))?
        };
        self.remember(name, kind, value, Some(depth));
        Some(Code::all([Code::staged(&lines)].into_iter().chain(self.reveal())))
    }

    /// Functions that were declared before this go on seeing the old value.
    pub(super) fn renewed_constant(&mut self) -> Option<Code> {
        let (constants, depth) = (&self.scope.constants, Some(self.scope.depth));
        let at = self.dice.among((0..constants.len()).filter(|&at| constants[at].depth == depth))?;
        let (known, value) = self.evaluated(self.scope.constants[at].kind)?;
        let Named { name, kind, .. } = self.scope.constants.remove(at);
        let line = format!("next {name} = {}", known.text);
        self.remember(name.to_string(), kind, value, depth);
        Some(Code::all([Code::staged(&[line])].into_iter().chain(self.reveal())))
    }

    pub(super) fn matched_constant(&mut self) -> Option<Code> {
        let ((call, groups), name) = (self.regular_match()?, self.name("k"));
        self.remember(format!("# {name}"), Kind::Small, Constant::small(groups.len())?, None);
        for (index, group) in groups.iter().enumerate() {
            self.remember(format!("{name}[{index}]"), Kind::Text, Constant::text(group)?, None);
        }
        Some(Code::all([Code::staged(&[format!("const {name} = {call}")])].into_iter().chain(self.reveal())))
    }

    /// The IDs of the built-in exceptions come first (17.7, 18.7).
    pub(super) fn exception_id(&mut self) -> Option<Code> {
        self.scope.exception_ids += 1;
        let (name, id) = (self.name("k"), Exception::Write as usize + self.scope.exception_ids);
        let line = format!("const {name} = new exception ID ( \"fault {id}\" )");
        self.remember(name, Kind::Small, Constant::small(id)?, None);
        Some(Code::all([Code::staged(&[line])].into_iter().chain(self.reveal())))
    }

    pub(super) fn constant_function(&mut self) -> Option<Code> {
        let (name, result, output) = (self.name("g"), self.any_kind(), self.name("k"));
        let name = self.exported(name);
        let is_recursive =
            [If, Else, Compare, Subtract].into_iter().all(|it| self.swarm.has(it)) && self.dice.chance(30);
        let mut parameters = vec![(if is_recursive { Kind::Small } else { self.any_kind() }, None)];
        let mut defaults = vec![String::new()];
        for _ in 0..self.dice.below(3) {
            let (kind, has_default) = (self.any_kind(), parameters[parameters.len() - 1].1.is_some());
            let default =
                if has_default || self.tries(Default, 30) { Some(self.evaluated(kind)?) } else { None };
            defaults.push(default.as_ref().map(|it| format!(" ?= {}", it.0.operand())).unwrap_or_default());
            parameters.push((kind, default.map(|it| it.1)));
        }
        let (head, (lines, value)) = self.nested(|b| {
            let names: Vec<String> = parameters.iter().enumerate().map(|(at, it)| b.slot(it.0, at)).collect();
            let declared: Vec<String> =
                names.iter().zip(&defaults).map(|(a, b)| format!("const {a}{b}")).collect();
            let head = format!("constant function const {output} = {name} ( {} )", declared.join(", "));
            (head, b.constant_body(&output, result, names.len(), is_recursive.then_some((&name, &names))))
        });
        let function = Rc::new(ConstantFunction { name, parameters, result, is_recursive, value });
        self.scope.definitions.constant_functions.push(function.clone());
        let (call, kept) = (self.called(function, 1), self.name("k"));
        let lines = [headed(&head, lines), vec![format!("const {kept} = {}", call.text)]].concat();
        self.remember(kept, result, (call.value)(&[])?, Some(self.scope.depth));
        Some(Code::all([Code::staged(&lines)].into_iter().chain(self.reveal())))
    }

    pub(super) fn constant_call(&mut self, (kind, depth): (Kind, usize)) -> Option<Known> {
        let functions = self.scope.definitions.constant_functions.iter().filter(|it| it.result == kind);
        let function = self.dice.among(functions)?.clone();
        Some(self.called(function, depth))
    }

    fn called(&mut self, function: Rc<ConstantFunction>, depth: usize) -> Known {
        let mut arguments = Vec::new();
        for (kind, default) in &function.parameters {
            arguments.push(match default {
                Some(_) if self.dice.flip() => break,
                None if function.is_recursive && arguments.is_empty() => {
                    Known::small(self.dice.below(5) as i64)
                }
                _ => self.known(*kind, depth),
            });
        }
        Known::call(&function.name.clone(), arguments, move |given| {
            (function.value)(&extended(
                given,
                function.parameters[given.len()..].iter().flat_map(|it| it.1.clone()),
            ))
        })
    }

    /// Declares the variable at this place in the frame.
    fn slot(&mut self, kind: Kind, index: usize) -> String {
        let (name, value) = (self.name("k"), Rc::new(move |frame: &[Constant]| frame.get(index).cloned()));
        self.scope.constants.push(Named { name: name.as_str().into(), kind, value, depth: None });
        name
    }

    fn local(&mut self, body: &mut Body, kind: Kind, known: Known) -> String {
        let name = self.slot(kind, body.count);
        body.count += 1;
        body.lines.push(format!("const {name} = {}", known.text));
        body.locals.push(known.value);
        name
    }

    /// Lines that set `result`, in a frame that starts with `count` arguments. `recursion` has the names of the
    /// function and of those.
    fn constant_body(
        &mut self,
        result: &str,
        kind: Kind,
        count: usize,
        recursion: Option<(&String, &Vec<String>)>,
    ) -> (Vec<String>, Formula) {
        self.nested(|b| {
            let mut body = Body { lines: Vec::new(), count, locals: Vec::new() };
            if let Some((name, arguments)) = recursion {
                return b.constant_recursion(result, kind, name, arguments);
            }
            for _ in 0..b.dice.below(3) {
                let kind = b.any_kind();
                let known = b.known(kind, 1);
                b.local(&mut body, kind, known);
            }
            let last = match b.dice.below(3) {
                0 if b.swarm.has(If) && b.swarm.has(Else) => b.constant_branches(&mut body, result, kind),
                1 if b.unrolls_loops() => b.constant_loop(&mut body, result, kind),
                _ => b.constant_result(&mut body.lines, result, kind),
            };
            let value: Formula = Rc::new(move |arguments| {
                let mut frame = arguments.to_vec();
                for local in &body.locals {
                    frame.push(local(&frame)?);
                }
                last(&frame)
            });
            (body.lines, value)
        })
    }

    pub(super) fn unrolls_loops(&self) -> bool {
        self.dialect.has(ConstLoops::Unrolled)
            && [Loop, Next, Add, Compare].into_iter().all(|it| self.swarm.has(it))
    }

    fn constant_result(&mut self, lines: &mut Vec<String>, result: &str, kind: Kind) -> Formula {
        let known = self.known(kind, 2);
        lines.push(format!("{result} = {}", known.text));
        known.value
    }

    fn constant_branches(&mut self, body: &mut Body, result: &str, kind: Kind) -> Formula {
        let test = self.known(Kind::Truth, 2);
        let [yes, no] = [format!("if {}", test.operand()), "else".to_owned()].map(|head| {
            let mut lines = Vec::new();
            let value = self.constant_result(&mut lines, result, kind);
            body.lines.extend(headed(&head, lines));
            value
        });
        Rc::new(move |frame| if (test.value)(frame)?.is_true() { yes(frame) } else { no(frame) })
    }

    /// A loop that carries a value and a counter.
    fn constant_loop(&mut self, body: &mut Body, result: &str, kind: Kind) -> Formula {
        let (start, limit, at) = (self.known(kind, 1), self.dice.below(5), body.count);
        let carried = self.local(body, kind, start);
        let counter = self.local(body, Kind::Small, Known::small(0));
        let step = self.known(kind, 2);
        let lines =
            vec![format!("next {carried} = {}", step.text), format!("next {counter} = {counter} + 1")];
        body.lines.extend(headed(&format!("repeat while {counter} < {limit}"), lines));
        body.lines.push(format!("{result} = {carried}"));
        Rc::new(move |frame| {
            let turn = |value, turn| (step.value)(&extended(&frame[..at], [value, Constant::small(turn)?]));
            (0..limit).try_fold(frame[at].clone(), turn)
        })
    }

    /// The function calls itself with its first argument one less, and builds on what that gives.
    fn constant_recursion(
        &mut self,
        result: &str,
        kind: Kind,
        name: &str,
        arguments: &[String],
    ) -> (Vec<String>, Formula) {
        let (mut bottom, counter) = (Vec::new(), &arguments[0]);
        let base = self.constant_result(&mut bottom, result, kind);
        let inner = self.slot(kind, arguments.len());
        let rest: String = arguments[1..].iter().flat_map(|it| [", ", it]).collect();
        let mut deeper = vec![format!("const {inner} = {name} ( {counter} - 1{rest} )")];
        let step = self.constant_result(&mut deeper, result, kind);
        let value: Formula = Rc::new(move |given| {
            let at = |depth: i64| Some(extended(&[Constant::small(depth)?], given[1..].iter().cloned()));
            let depth = given[0].index().filter(|depth| (0..=MOST_CALLS).contains(depth))?;
            (1..=depth).try_fold(base(&at(0)?)?, |inner, depth| step(&extended(&at(depth)?, [inner])))
        });
        ([headed(&format!("if {counter} == 0"), bottom), headed("else", deeper)].concat(), value)
    }
}
