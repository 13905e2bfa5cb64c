//! Type expressions and type definitions: rules T1 to T5 and D1.

use bigstep_kernel::{Eval, Stop};

use super::{Checker, Meaning};
use crate::Rule;
use crate::readings::RecursiveTypes;
use crate::syntax::{self, Component, Definition, DefinitionKind, Name, TypeKind};
use crate::types::{Record, Type, TypeId};

#[derive(Clone, Copy)]
pub(super) enum TypeDefinition<'a> {
    Known(TypeId),
    /// It is another name, which has not been looked up yet.
    Synonym(&'a Name),
    /// It lies on the chain of synonyms that is being followed.
    Following,
}

/// T1: the atomic types.
fn t1_atomic(kind: &TypeKind) -> Option<TypeId> {
    match kind {
        TypeKind::Void => Some(TypeId::VOID),
        TypeKind::Bool => Some(TypeId::BOOL),
        TypeKind::Char => Some(TypeId::CHAR),
        TypeKind::Int => Some(TypeId::INT),
        _ => None,
    }
}

impl<'a> Checker<'a> {
    pub(super) fn introduce_type(&mut self, name: &Name, ty: &'a syntax::Type) -> Meaning {
        let definition = match (&ty.kind, t1_atomic(&ty.kind)) {
            (TypeKind::Named(other), _) => TypeDefinition::Synonym(other),
            (_, Some(atom)) => TypeDefinition::Known(atom),
            (_, None) => TypeDefinition::Known(self.program.types.reserve(Some(&name.text))),
        };
        self.type_definitions.push(definition);
        Meaning::Type(self.type_definitions.len() - 1)
    }

    /// Builds the types that one scope defines.
    pub(super) fn define_types(&mut self, scope: &'a [Definition]) -> Eval<()> {
        let mut built: Vec<(TypeId, &Name)> = Vec::new();
        for Definition { name, kind, .. } in scope {
            let DefinitionKind::Type(ty) = kind else { continue };
            let id = self.d1_named(name)?;
            if let Some(compound) = self.compound(ty)? {
                self.program.types.define(id, compound);
                built.push((id, name));
            }
        }
        if let Err(culprit) = self.program.types.seal() {
            let span = built.iter().find(|(id, _)| *id == culprit).map(|(_, name)| name.span);
            let message = format!("the type {} contains itself, so it has no size", self.describe(culprit));
            return Err(Stop::rejected(Rule::D1, span.unwrap_or_default(), message));
        }
        match built.iter().find(|(id, _)| self.program.types.is_infinite(*id)) {
            Some((_, name)) => self.allow(RecursiveTypes::ThroughPointers, Rule::D1, name.span, || {
                format!("the type `{name}` is recursive, or leads to a type that is")
            }),
            None => Ok(()),
        }
    }

    /// The type that a type expression describes.
    pub(super) fn ty(&mut self, ty: &'a syntax::Type) -> Eval<TypeId> {
        if let TypeKind::Named(name) = &ty.kind {
            return self.d1_named(name);
        }
        let compound = self.compound(ty)?.map(|compound| self.program.types.add(compound));
        Ok(compound.or(t1_atomic(&ty.kind)).unwrap_or(TypeId::VOID))
    }

    /// `None` for a name or an atomic type.
    fn compound(&mut self, ty: &'a syntax::Type) -> Eval<Option<Type>> {
        Ok(Some(match &ty.kind {
            TypeKind::Array(length, element) => self.t2_array(ty, *length, element)?,
            TypeKind::Struct(components) => Type::Struct(self.t3_t4_record(components, Rule::T3)?),
            TypeKind::Union(components) => Type::Union(self.t3_t4_record(components, Rule::T4)?),
            // T5: a pointer may point to any data type.
            TypeKind::Pointer(target) => Type::Pointer(self.ty(target)?),
            _ => return Ok(None),
        }))
    }

    /// T2: the length is positive and fits an `int`, and the elements are not void.
    fn t2_array(&mut self, array: &syntax::Type, length: i128, element: &'a syntax::Type) -> Eval<Type> {
        if !(1..=i128::from(i64::MAX)).contains(&length) {
            return Err(Stop::rejected(Rule::T2, array.span, "an array's length must be from 1 to 2^63 - 1"));
        }
        Ok(Type::Array(length as u64, self.not_void(element, Rule::T2, "an array's element")?))
    }

    /// T3, T4: components are not void. 3.1: their names differ.
    fn t3_t4_record(&mut self, components: &'a [Component], rule: Rule) -> Eval<Record> {
        let mut record = Record::default();
        for Component { name, ty, .. } in components {
            if !record.add(&name.text, self.not_void(ty, rule, "a component")?) {
                let message = format!("there is already a component `{name}`");
                return Err(Stop::rejected(Rule::UniqueComponent, name.span, message));
            }
        }
        Ok(record)
    }

    fn not_void(&mut self, ty: &'a syntax::Type, rule: Rule, what: &str) -> Eval<TypeId> {
        match self.ty(ty)? {
            TypeId::VOID => Err(Stop::rejected(rule, ty.span, format!("{what} may not be void"))),
            other => Ok(other),
        }
    }

    /// D1: a name describes the type that it is defined as, through any chain of synonyms.
    fn d1_named(&mut self, mut name: &'a Name) -> Eval<TypeId> {
        let mut chain: Vec<usize> = Vec::new();
        let ty = loop {
            let problem = match self.bind(name)? {
                Meaning::Type(index) => match self.type_definitions[index] {
                    TypeDefinition::Known(ty) => break ty,
                    TypeDefinition::Synonym(next) => {
                        self.type_definitions[index] = TypeDefinition::Following;
                        chain.push(index);
                        name = next;
                        continue;
                    }
                    TypeDefinition::Following => "defined as itself".to_owned(),
                },
                other => format!("{}, not a type", other.noun()),
            };
            return Err(Stop::rejected(Rule::D1, name.span, format!("`{name}` is {problem}")));
        };
        chain.into_iter().for_each(|index| self.type_definitions[index] = TypeDefinition::Known(ty));
        Ok(ty)
    }
}
