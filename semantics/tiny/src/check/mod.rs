//! The static rules: binds names, and types declarations. Statements and expressions have their own files.

mod expressions;
mod statements;

use bigstep_kernel::{Consulting, Eval, Reading, Scopes, Span, Stop, max_nesting};
use rustc_hash::FxHashMap;

use crate::Rule;
use crate::lex::{missing_extension, needs};
use crate::readings::Namespaces;
use crate::syntax::{self, BaseType, Binding, Bounds, Name, Scalar};
use crate::tree::{Block, Expr, Program, Variable, VariableId};
use crate::types::{Type, TypeId, Types};

pub(crate) fn program(statements: &[syntax::Statement], readings: &Consulting) -> Eval<Program> {
    let mut checker = Checker::new(readings);
    let body = checker.statements(statements)?;
    Ok(checker.finish(body))
}

/// Checks an expression over scalar variables, which make up the program that comes with it.
pub(crate) fn formula(
    variables: &[(Name, Scalar)],
    expression: &syntax::Expr,
    readings: &Consulting,
) -> Eval<(Program, Expr)> {
    let mut checker = Checker::new(readings);
    for (name, scalar) in variables {
        checker.declare_variable(name, scalar.id())?;
    }
    let expression = checker.operand(expression, &Scalar::ALL, Rule::Grammar)?;
    Ok((checker.finish(Block::default()), expression))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Variable,
    Type,
}

/// What a name stands for. `variable` is `None` for a type name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Meaning {
    variable: Option<VariableId>,
    ty: TypeId,
}

impl Meaning {
    fn kind(self) -> Kind {
        if self.variable.is_some() { Kind::Variable } else { Kind::Type }
    }
}

struct Checker<'a> {
    readings: &'a Consulting,
    /// Each declaration is entered twice: under its kind, and under `None` for the shared namespace.
    scopes: Scopes<(Option<Kind>, &'a str), Meaning>,
    variables: Vec<Variable>,
    types: Types,
    fields: FxHashMap<(TypeId, &'a str), (usize, TypeId)>,
}

impl<'a> Checker<'a> {
    fn new(readings: &'a Consulting) -> Checker<'a> {
        let (scopes, types, fields) = Default::default();
        Checker { readings, scopes, variables: Vec::new(), types, fields }
    }

    fn finish(self, body: Block) -> Program {
        Program { variables: self.variables, types: self.types, body }
    }

    /// Rule `declared-once`.
    fn declare(&mut self, name: &'a Name, meaning: Meaning) -> Eval<()> {
        let new_of_kind = self.scopes.declare((Some(meaning.kind()), &name.text), meaning);
        let new = self.scopes.declare((None, &name.text), meaning);
        if self.readings.decide(|namespaces| if Namespaces::Shared == namespaces { new } else { new_of_kind })
        {
            return Ok(());
        }
        let what = format!("`{}` is already declared in this scope", name.text);
        Err(if new_of_kind {
            needs(Rule::DeclaredOnce, name.span, &what, &Namespaces::Separate.setting())
        } else {
            Stop::rejected(Rule::DeclaredOnce, name.span, what)
        })
    }

    fn declare_variable(&mut self, name: &'a Name, ty: TypeId) -> Eval<VariableId> {
        let variable = VariableId(self.variables.len());
        self.variables.push(Variable { name: name.text.clone(), ty });
        self.declare(name, Meaning { variable: Some(variable), ty })?;
        Ok(variable)
    }

    /// Rules `declared` and `name-kind`.
    fn look_up(&self, name: &'a Name, kind: Kind) -> Eval<Meaning> {
        let find = |namespace: Option<Kind>| self.scopes.get(&(namespace, name.text.as_str())).copied();
        let (innermost, of_kind) = (find(None), find(Some(kind)));
        let found = self.readings.decide(|namespaces| match namespaces {
            Namespaces::Shared => innermost.filter(|meaning| meaning.kind() == kind),
            Namespaces::Separate => of_kind,
        });
        found.ok_or_else(|| {
            let Name { span, text } = name;
            let what = match kind {
                Kind::Variable => format!("`{text}` is a type, not a variable"),
                Kind::Type => format!("`{text}` is a variable, not a type"),
            };
            match (innermost, of_kind) {
                (None, _) => missing_extension(text, *span).unwrap_or_else(|| {
                    Stop::rejected(Rule::Declared, *span, format!("`{text}` is not declared here"))
                }),
                (_, None) => Stop::rejected(Rule::NameKind, *span, what),
                _ => needs(Rule::NameKind, *span, &what, &Namespaces::Separate.setting()),
            }
        })
    }

    fn ty(&mut self, ty: &'a syntax::Type) -> Eval<TypeId> {
        let mut element = match &ty.base {
            BaseType::Scalar(scalar) => scalar.id(),
            BaseType::Named(name) => self.look_up(name, Kind::Type)?.ty,
            BaseType::Record(fields) => self.record(fields, ty.span)?,
        };
        for (bounds, span) in ty.dimensions.iter().rev() {
            // Rule `bound-type`.
            let bound = |bound| self.operand(bound, &[Scalar::Int], Rule::BoundType);
            let bounds = match bounds {
                Bounds::Length(length) => Bounds::Length(bound(length)?),
                Bounds::Range(low, high) => Bounds::Range(bound(low)?, bound(high)?),
            };
            element = self.add_type(Type::Array { bounds, element }, *span)?;
        }
        Ok(element)
    }

    /// Rule `field-once`.
    fn record(&mut self, fields: &'a [Binding], span: Span) -> Eval<TypeId> {
        let types: Vec<TypeId> = fields.iter().map(|field| self.ty(&field.ty)).collect::<Eval<_>>()?;
        let record = self.add_type(Type::Record(types.clone()), span)?;
        for (Binding { name, .. }, field) in fields.iter().zip(types.into_iter().enumerate()) {
            if self.fields.insert((record, &name.text), field).is_some() {
                let message = format!("the record already has a field `{}`", name.text);
                return Err(Stop::rejected(Rule::FieldOnce, name.span, message));
            }
        }
        Ok(record)
    }

    fn add_type(&mut self, ty: Type, span: Span) -> Eval<TypeId> {
        let id = self.types.add(ty);
        if self.types.depth(id) > max_nesting() {
            return Err(Stop::too_deep(span, "types are"));
        }
        Ok(id)
    }
}
