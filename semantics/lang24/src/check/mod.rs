//! Name binding (3.1) and the rules for declarations (3.2).

mod equivalence;
mod expressions;
mod statements;
mod types;

use bigstep_kernel::{Consulting, Eval, Reading, Scopes, Span, Stop};
use equivalence::Classes;
use types::TypeDefinition;

use crate::Rule;
use crate::readings::UnusedVoid;
use crate::syntax::{self, Definition, DefinitionKind, Name};
use crate::tree::{Body, Expr, Function, FunctionId, Library, Program, Variable, VariableId, VariableKind};
use crate::types::{Type, TypeId};

/// Checks a syntax tree.
pub fn check(program: &syntax::Program, readings: &Consulting) -> Eval<Program> {
    let mut checker = Checker::new(readings);
    checker.definitions(&program.definitions, None)?;
    checker.unused_void_variables()?;
    Ok(checker.program)
}

/// Checks an expression in the scope of some definitions.
pub(crate) fn check_expression(
    definitions: &[Definition],
    expression: &syntax::Expr,
    readings: &Consulting,
) -> Eval<(Program, Expr)> {
    let mut checker = Checker::new(readings);
    checker.definitions(definitions, None)?;
    let expression = checker.expression(expression)?;
    Ok((checker.program, expression))
}

#[derive(Clone, Copy)]
enum Meaning {
    /// An index into [`Checker::type_definitions`].
    Type(usize),
    Variable(VariableId),
    Function(FunctionId),
}

impl Meaning {
    fn noun(self) -> &'static str {
        match self {
            Meaning::Type(_) => "a type",
            Meaning::Variable(_) => "a variable",
            Meaning::Function(_) => "a function",
        }
    }
}

struct Checker<'a> {
    readings: &'a Consulting,
    program: Program,
    scopes: Scopes<&'a str, Meaning>,
    type_definitions: Vec<TypeDefinition<'a>>,
    classes: Classes,
}

impl<'a> Checker<'a> {
    fn new(readings: &'a Consulting) -> Checker<'a> {
        let (program, scopes, type_definitions, classes) = Default::default();
        Checker { readings, program, scopes, type_definitions, classes }
    }

    /// 3.1: a scope declares a name at most once.
    fn declare(&mut self, name: &'a Name, meaning: Meaning) -> Eval<()> {
        if self.scopes.declare(&name.text, meaning) {
            return Ok(());
        }
        Err(Stop::rejected(Rule::Unique, name.span, format!("`{name}` is already declared in this scope")))
    }

    /// 3.1: a name means its innermost declaration.
    fn bind(&self, name: &'a Name) -> Eval<Meaning> {
        let undeclared = || Stop::rejected(Rule::Declared, name.span, format!("`{name}` is not declared"));
        self.scopes.get(&name.text.as_str()).copied().ok_or_else(undeclared)
    }

    fn describe(&self, ty: TypeId) -> String {
        format!("`{}`", self.program.types.describe(ty))
    }

    /// The definitions of one scope. Each is visible throughout, so names come first and bodies last.
    fn definitions(&mut self, definitions: &'a [Definition], owner: Option<FunctionId>) -> Eval<()> {
        let meanings: Vec<Meaning> =
            definitions.iter().map(|definition| self.introduce(definition, owner)).collect::<Eval<_>>()?;
        let pairs = || definitions.iter().zip(meanings.iter().copied());
        self.define_types(definitions)?;
        for (definition, meaning) in pairs() {
            match (&definition.kind, meaning) {
                (DefinitionKind::Variable(ty), Meaning::Variable(id)) => {
                    self.program.variables[id.0].ty = self.ty(ty)?;
                }
                (DefinitionKind::Function(function), Meaning::Function(id)) => {
                    self.d3_d4_head(function, id)?
                }
                _ => {}
            }
        }
        for (definition, meaning) in pairs() {
            if let (DefinitionKind::Function(function), Meaning::Function(id)) = (&definition.kind, meaning) {
                self.d4_body(function, id)?;
            }
        }
        Ok(())
    }

    /// Declares a definition's name. Its types are filled in later.
    fn introduce(&mut self, definition: &'a Definition, owner: Option<FunctionId>) -> Eval<Meaning> {
        let (name, span) = (definition.name.text.clone(), definition.span);
        let meaning = match &definition.kind {
            DefinitionKind::Type(ty) => self.introduce_type(&definition.name, ty),
            DefinitionKind::Variable(_) => {
                let id = self.variable(Variable {
                    name,
                    span,
                    ty: TypeId::VOID,
                    kind: VariableKind::Defined,
                    owner,
                    is_addressed: false,
                });
                if let Some(owner) = owner {
                    self.program.functions[owner.0].locals.push(id);
                }
                Meaning::Variable(id)
            }
            DefinitionKind::Function(_) => {
                let (parameters, locals, result, body) =
                    (Vec::new(), Vec::new(), TypeId::VOID, Body::Missing);
                self.program.functions.push(Function {
                    name,
                    span,
                    parent: owner,
                    parameters,
                    locals,
                    result,
                    body,
                });
                Meaning::Function(FunctionId(self.program.functions.len() - 1))
            }
        };
        self.declare(&definition.name, meaning).map(|()| meaning)
    }

    fn variable(&mut self, variable: Variable) -> VariableId {
        self.program.variables.push(variable);
        VariableId(self.program.variables.len() - 1)
    }

    /// D3, D4: parameters are scalars, and the result is a scalar or void. Their types are bound in the
    /// scope around the function.
    fn d3_d4_head(&mut self, function: &'a syntax::Function, id: FunctionId) -> Eval<()> {
        let rule = if function.body.is_some() { Rule::D4 } else { Rule::D3 };
        for parameter in &function.parameters {
            let ty = self.ty(&parameter.ty)?;
            self.require_scalar(ty, rule, parameter.ty.span, "a parameter")?;
            let kind = if parameter.by_reference {
                VariableKind::ReferenceParameter
            } else {
                VariableKind::ValueParameter
            };
            let (name, span) = (parameter.name.text.clone(), parameter.span);
            let variable =
                self.variable(Variable { name, span, ty, kind, owner: Some(id), is_addressed: false });
            self.program.functions[id.0].parameters.push(variable);
        }
        let result = self.ty(&function.result)?;
        if result != TypeId::VOID {
            self.require_scalar(result, rule, function.result.span, "a result that is not void")?;
        }
        self.program.functions[id.0].result = result;
        Ok(())
    }

    /// D4: the body is checked in a scope for the definitions, inside one for the parameters.
    fn d4_body(&mut self, function: &'a syntax::Function, id: FunctionId) -> Eval<()> {
        self.scopes.enter();
        for (position, parameter) in function.parameters.iter().enumerate() {
            self.declare(&parameter.name, Meaning::Variable(self.program[id].parameters[position]))?;
        }
        self.scopes.enter();
        self.definitions(&function.definitions, Some(id))?;
        self.program.functions[id.0].body = match &function.body {
            Some(body) => Body::Statement(self.statement(body, self.program[id].result)?),
            None => self.library(&self.program[id]).map_or(Body::Missing, Body::Library),
        };
        self.scopes.leave();
        self.scopes.leave();
        Ok(())
    }

    /// The library function that a function without a body declares. Any pointer may stand for `^void`.
    fn library(&self, function: &Function) -> Option<Library> {
        let types = &self.program.types;
        let parameter = match function.parameters[..] {
            [] => &Type::Void,
            [only] if self.program[only].kind == VariableKind::ValueParameter => {
                &types[self.program[only].ty]
            }
            _ => return None,
        };
        Some(match (function.name.as_str(), parameter, &types[function.result]) {
            ("putchar", Type::Char, Type::Void) => Library::PutChar,
            ("putint", Type::Int, Type::Void) => Library::PutInt,
            ("getchar", Type::Void, Type::Char) => Library::GetChar,
            ("getint", Type::Void, Type::Int) => Library::GetInt,
            ("new", Type::Int, Type::Pointer(_)) => Library::New,
            ("del", Type::Pointer(_), Type::Void) => Library::Del,
            ("delete", Type::Pointer(_), Type::Void) => Library::Delete,
            ("exit", Type::Int | Type::Void, Type::Void) => Library::Exit,
            _ => return None,
        })
    }

    /// D2 has refused every use of a void variable by now, so any that is left is unused.
    fn unused_void_variables(&self) -> Eval<()> {
        match self.program.variables.iter().find(|variable| variable.ty == TypeId::VOID) {
            Some(Variable { name, span, .. }) => {
                self.allow(UnusedVoid::Accept, Rule::D2, *span, || format!("the variable `{name}` is void"))
            }
            None => Ok(()),
        }
    }

    fn require_scalar(&self, ty: TypeId, rule: Rule, span: Span, what: &str) -> Eval<()> {
        if self.program.types.is_scalar(ty) {
            return Ok(());
        }
        let message = format!("{what} must be `bool`, `char`, `int` or a pointer, not {}", self.describe(ty));
        Err(Stop::rejected(rule, span, message))
    }

    /// Accepts a phrase that only the option `lenient` allows.
    fn allow<R: Reading>(
        &self,
        lenient: R,
        rule: Rule,
        span: Span,
        problem: impl Fn() -> String,
    ) -> Eval<()> {
        if self.readings.consult::<R>() == lenient {
            return Ok(());
        }
        Err(Stop::rejected(rule, span, format!("{} ({} allows this)", problem(), lenient.setting())))
    }
}
