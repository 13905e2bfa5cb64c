//! Elaboration: from parser output to the typed run-time tree.
//!
//! Each expression is analysed bottom-up ([`analyse`]), which computes constants and types references, and is
//! then given its target type top-down ([`target`]), which resolves calls, as section 10.3.1 lays out.

mod analyse;
mod assign;
mod blocks;
mod builtins;
mod calls;
mod functions;
mod layout;
mod library;
mod matching;
mod names;
mod next;
mod numeral;
mod prototype;
mod reference;
mod scope;
mod statements;
mod target;

use std::rc::Rc;

use bigstep_kernel::{Choices, Consulting, Eval, MAX_NESTING, Reading, Span, Stop, Value};

use crate::operators::Op;
use crate::syntax::Item;
use crate::tree::{Expr, ExprKind, FuncId, Function, Label, Program, Stmt, StmtKind, VarId, Variable};
use crate::types::{Scalar, Type};
use crate::{INFO, Rule, too_deep};

/// How many statements and expressions may be elaborated, beyond a few for each byte of source.
const EXPANSION_STEPS: usize = 2_000_000;

struct Elaborator<'a> {
    readings: &'a Consulting,
    /// Those under which the standard module's own code is written.
    standard_readings: &'a Consulting,
    /// How many declarations the standard module has.
    library_size: usize,
    program: Program,
    scope: scope::Scope,
    /// What is known of each of the program's records.
    definitions: Vec<layout::Definition>,
    function_types: Vec<Rc<functions::Declaration>>,
    /// Pairs of a variable that stands for another inside a loop, and that other.
    aliases: Vec<(VarId, VarId)>,
    /// The out-of-line function whose body this is.
    function: FuncId,
    /// The calls whose inline functions are being expanded, outermost first.
    expansions: Vec<Span>,
    /// Numbers labels and allocation calls.
    serial: usize,
    depth: usize,
    steps: usize,
}

pub(crate) fn program(files: &[Vec<Item>], readings: &Consulting) -> Eval<Program> {
    let bytes = files.iter().flatten().map(|line| line.span.range().len()).sum();
    let standard = Consulting::new(Choices::new(INFO));
    let mut elaborator = Elaborator::new(readings, &standard, bytes);
    let mut body = Vec::new();
    for lines in files {
        body.extend(elaborator.file(lines)?);
    }
    Ok(elaborator.finish(body))
}

/// A program with no statements, the variables that it declares, and an expression over them.
pub(crate) fn formula(
    variables: &[(Item, Item)],
    expression: &Item,
    readings: &Consulting,
) -> Eval<(Program, Vec<VarId>, Expr)> {
    let standard = Consulting::new(Choices::new(INFO));
    let mut elaborator = Elaborator::new(readings, &standard, expression.span.range().len());
    let declare = |(ty, name): &(Item, Item)| elaborator.free_variable(ty, name);
    let ids = variables.iter().map(declare).collect::<Eval<Vec<VarId>>>()?;
    let node = elaborator.analyse(expression)?;
    let value = elaborator.emit_untargeted(&node)?;
    Ok((elaborator.finish(Vec::new()), ids, value))
}

impl<'a> Elaborator<'a> {
    fn new(readings: &'a Consulting, standard_readings: &'a Consulting, bytes: usize) -> Elaborator<'a> {
        let main = Function { name: "main".into(), ..Function::default() };
        let mut elaborator = Elaborator {
            readings,
            standard_readings,
            library_size: 0,
            program: Program { functions: vec![main], ..Program::default() },
            scope: scope::Scope::default(),
            definitions: Vec::new(),
            function_types: Vec::new(),
            aliases: Vec::new(),
            function: FuncId::MAIN,
            expansions: Vec::new(),
            serial: 0,
            depth: 0,
            steps: EXPANSION_STEPS + 8 * bytes,
        };
        elaborator.declare_library();
        elaborator.library_size = elaborator.scope.count;
        elaborator
    }

    fn finish(mut self, body: Vec<Stmt>) -> Program {
        self.program.functions[FuncId::MAIN.0].body = Some(body);
        self.aliases.sort_by_key(|(alias, _)| alias.0);
        for (alias, original) in self.aliases {
            self.program.variables[alias.0] = self.program.variables[original.0].clone();
        }
        self.program
    }

    /// Runs `work` for a phrase whose tree is `levels` deeper.
    fn nested<T>(&mut self, levels: usize, span: Span, work: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<T> {
        self.spend(levels, span)?;
        if self.depth + levels > MAX_NESTING {
            return Err(too_deep(span));
        }
        self.depth += levels;
        let result = work(self);
        self.depth -= levels;
        result
    }

    fn spend(&mut self, steps: usize, span: Span) -> Eval<()> {
        let span = self.expansions.first().copied().unwrap_or(span);
        let left = self.steps.checked_sub(steps);
        self.steps = left.ok_or_else(|| Stop::limit(span, "the program expands to too much code"))?;
        Ok(())
    }

    /// Rejects a use of something that the language has only under `option`.
    fn require<R: Reading>(&self, option: R, rule: Rule, span: Span, problem: &str) -> Eval<()> {
        if self.readings.consult::<R>() == option {
            return Ok(());
        }
        Err(Stop::rejected(rule, span, format!("{problem}; {} allows it", option.setting())))
    }

    fn variable(&mut self, name: &str, ty: Type) -> VarId {
        let slots = &mut self.program.functions[self.function.0].slots;
        let variable =
            Variable { name: name.into(), ty, function: self.function, slot: *slots, shared: false };
        *slots += 1;
        self.program.variables.push(variable);
        VarId(self.program.variables.len() - 1)
    }

    fn type_of(&self, variable: VarId) -> &Type {
        &self.program.variables[variable.0].ty
    }

    fn read(&self, variable: VarId, span: Span) -> Expr {
        Expr { span, ty: self.type_of(variable).clone(), kind: ExprKind::Read(variable) }
    }

    /// Evaluates `value` into a new variable.
    fn keep(&mut self, name: &str, value: Expr, out: &mut Vec<Stmt>) -> VarId {
        let variable = self.variable(name, value.ty.clone());
        out.push(set(variable, value));
        variable
    }

    /// Evaluates `value` now, and gives an expression for it that can be repeated.
    fn pin(&mut self, value: Expr, out: &mut Vec<Stmt>) -> Expr {
        if matches!(value.kind, ExprKind::Constant(_)) {
            return value;
        }
        let span = value.span;
        let variable = self.keep("t", value, out);
        self.read(variable, span)
    }

    fn label(&mut self) -> Label {
        self.serial += 1;
        Label(self.serial)
    }
}

fn set(variable: VarId, value: Expr) -> Stmt {
    Stmt { span: value.span, kind: StmtKind::Set(variable, value) }
}

fn constant(scalar: Scalar, number: i128, span: Span) -> Expr {
    let ty = scalar.ty();
    let value = if scalar.is_float() { Value::float(ty, number as f64) } else { Value::int(ty, number) };
    Expr { span, ty: scalar.into(), kind: ExprKind::Constant(value) }
}

fn operator(op: Op, result: Scalar, operands: Vec<Expr>, span: Span) -> Expr {
    Expr { span, ty: result.into(), kind: ExprKind::Operator(op, operands) }
}

fn converted(value: Expr, to: Scalar) -> Expr {
    let span = value.span;
    if value.ty == to.into() { value } else { operator(Op::Convert, to, vec![value], span) }
}

fn select(condition: Expr, then: Expr, otherwise: Expr, span: Span) -> Expr {
    Expr { span, ty: then.ty.clone(), kind: ExprKind::Select(Box::new([condition, then, otherwise])) }
}

fn sequence(statements: Vec<Stmt>, value: Expr, span: Span) -> Expr {
    if statements.is_empty() {
        return value;
    }
    Expr { span, ty: value.ty.clone(), kind: ExprKind::Sequence(statements, Box::new(value)) }
}

fn retyped(pointer: Expr, ty: Type) -> Expr {
    Expr { span: pointer.span, ty, kind: ExprKind::Retype(Box::new(pointer)) }
}
