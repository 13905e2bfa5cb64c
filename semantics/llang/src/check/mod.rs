//! Elaboration: from parser output to the typed run-time tree.
//!
//! Each expression is analysed bottom-up ([`analyse`]), which computes constants and types references, and is
//! then given its target type top-down ([`target`]), which resolves calls, as section 10.3.1 lays out.

mod abbreviations;
mod accessors;
mod activation;
mod allocators;
mod analyse;
mod assign;
mod blocks;
mod builtins;
mod calls;
mod constants;
mod controls;
mod conversions;
mod defaults;
mod deliver;
mod early;
mod erase;
mod expansions;
mod functions;
mod headers;
mod layout;
mod library;
mod matching;
mod modules;
mod names;
mod next;
mod node;
mod numeral;
mod overlays;
mod overloads;
mod patterns;
mod pointer_types;
mod prototype;
mod reference;
mod reference_functions;
mod scope;
mod special;
mod statements;
mod stored;
mod target;
mod terms;
mod trail;
mod type_maps;

use std::cell::Cell;
use std::rc::Rc;

use bigstep_kernel::{Choices, Consulting, Eval, Reading, Span, Stop, Value};
use bigstep_llang_const::Store;
use rustc_hash::FxHashMap;

pub(crate) use self::headers::missing_files;
use self::prototype::Role;
use crate::operators::Op;
use crate::syntax::Item;
use crate::tree::{Expr, ExprKind, FuncId, Function, Label, Program, Stmt, StmtKind, VarId, Variable};
use crate::types::{Scalar, Type};
use crate::{INFO, Rule};

struct Elaborator<'a> {
    readings: &'a Consulting,
    /// Those under which the standard module's own code is written.
    standard_readings: &'a Consulting,
    /// How many declarations every file starts with.
    library_size: usize,
    program: Program,
    scope: scope::Scope,
    /// The maps and regular expressions of the compile-time language.
    store: Store<'a>,
    declared: Declarations,
    unit: modules::Unit,
    /// The compiler abbreviation of each module.
    module_words: FxHashMap<node::Module, String>,

    /// What is known of each of the program's records.
    definitions: Vec<expansions::Definition>,
    type_declarations: Vec<expansions::TypeDeclaration>,
    /// The records that have a field or `*LABEL*` of each name.
    records_with: FxHashMap<Rc<str>, Vec<usize>>,
    type_maps: type_maps::TypeMaps,
    /// The data type of each built-in pointer type.
    pointer_data: Vec<Type>,
    /// The number types that have no arithmetic.
    stored_types: Vec<Type>,
    load_time_sizes: Vec<allocators::LoadTimeSize>,
    function_types: Vec<Rc<functions::Declaration>>,
    /// Pairs of a variable that stands for another inside a loop, and that other.
    aliases: Vec<(VarId, VarId)>,
    /// The deferred variables that still lack a companion, with the modules that declare them.
    deferred: FxHashMap<VarId, (Span, usize)>,

    /// The out-of-line function whose body this is.
    function: FuncId,
    /// The kind of the innermost function whose statements these are.
    role: Role,
    /// Whether that function compiles no run-time code.
    compile_time: bool,
    /// Outermost first.
    expansions: Vec<trail::Expansion>,
    /// The statement that the running inclusion function replaces.
    including: Option<Item>,
    named: Vec<special::Named>,
    /// What must run just before the current statement.
    prelude: Vec<Stmt>,
    /// Where a jump at compile time is going. No statement is compiled until it arrives.
    jumping: Option<Label>,
    /// The lexical depth of the outermost statement whose allocation call is being expanded.
    allocating: Option<usize>,

    /// Numbers labels, allocation calls and pointer types.
    serial: usize,
    depth: usize,
    steps: usize,
    /// The steps that searches have taken since steps were last counted.
    searched: Cell<usize>,
}

/// Which kinds of declaration the program has made, so that the searches for the others can be left out.
#[derive(Debug, Default)]
struct Declarations {
    roles: Vec<Role>,
    /// Functions with `macro` arguments.
    quoting: bool,
    conversions: bool,
    pointer_types: bool,
    abbreviations: bool,
    constants: bool,
}

impl Declarations {
    fn has(&self, role: Role) -> bool {
        self.roles.contains(&role)
    }

    fn reference_functions(&self) -> bool {
        [Role::Load, Role::Store, Role::Point].into_iter().any(|role| self.has(role))
    }
}

pub(crate) fn program(files: &[Vec<Item>], readings: &Consulting) -> Eval<Program> {
    let bytes = files.iter().flatten().map(|line| line.span.range().len()).sum();
    let standard = Consulting::new(Choices::new(INFO));
    let mut elaborator = Elaborator::new(readings, &standard, bytes);
    let body = elaborator.files(files)?;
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
            store: Store::new(readings),
            declared: Declarations::default(),
            unit: modules::Unit::default(),
            module_words: FxHashMap::default(),
            definitions: Vec::new(),
            type_declarations: Vec::new(),
            records_with: FxHashMap::default(),
            type_maps: type_maps::TypeMaps::default(),
            pointer_data: Vec::new(),
            stored_types: Vec::new(),
            load_time_sizes: Vec::new(),
            function_types: Vec::new(),
            aliases: Vec::new(),
            deferred: FxHashMap::default(),
            function: FuncId::MAIN,
            role: Role::Ordinary,
            compile_time: false,
            expansions: Vec::new(),
            including: None,
            named: Vec::new(),
            prelude: Vec::new(),
            jumping: None,
            allocating: None,
            serial: 0,
            depth: 0,
            steps: trail::EXPANSION_STEPS + 8 * bytes,
            searched: Cell::new(0),
        };
        elaborator.declare_library();
        elaborator.library_size = elaborator.scope.count;
        elaborator
    }

    fn finish(mut self, body: Vec<Stmt>) -> Program {
        self.program.functions[FuncId::MAIN.0].body =
            Some(self.load_sizes().into_iter().chain(body).collect());
        self.aliases.sort_by_key(|(alias, _)| alias.0);
        for (alias, original) in self.aliases {
            self.program.variables[alias.0] = self.program.variables[original.0].clone();
        }
        if self.declared.pointer_types {
            erase::program(&mut self.program);
        }
        self.program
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
        let (function, depth) = (self.function, self.scope.depth());
        let variable = Variable { name: name.into(), ty, function, slot: *slots, shared: false, depth };
        *slots += 1;
        self.program.variables.push(variable);
        VarId(self.program.variables.len() - 1)
    }

    /// A variable that takes the place of `original`, and lives as long.
    fn variable_like(&mut self, original: VarId) -> VarId {
        let Variable { name, ty, depth, .. } = self.program.variables[original.0].clone();
        let variable = self.variable(&name, ty);
        self.program.variables[variable.0].depth = depth;
        variable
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
    if matches!(ty, Type::Handle(_)) {
        return Expr { ty, ..pointer };
    }
    Expr { span: pointer.span, ty, kind: ExprKind::Retype(Box::new(pointer)) }
}
