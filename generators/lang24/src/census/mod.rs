//! Finds the features of a program.

pub(crate) mod written;

use std::collections::HashSet;

use bigstep_gen::FeatureSet;
use bigstep_kernel::{Choices, Consulting, Source};
use bigstep_lang24::parse;
use bigstep_lang24::syntax::{BinaryOp, ExprKind, Program, StmtKind, TypeKind};
use written::Census;

use crate::features::Feature;
use crate::outline::{Declared, Meaning, Outline};
use crate::sort::Sort;
use crate::walk::{type_parts, without_parentheses};

pub(crate) fn features_of(source: &Source, choices: &Choices) -> FeatureSet {
    parse(source, &Consulting::new(*choices)).map(|program| features(&program)).unwrap_or_default()
}

pub(crate) fn features(program: &Program) -> FeatureSet {
    let mut census = Census::default();
    program.definitions.iter().for_each(|definition| census.definition(definition, false));
    census.add_if(census.0.has(Feature::Getchar) && census.0.has(Feature::Getint), Feature::MixedInput);
    let outline = Outline::new(program);
    outline.declared.iter().for_each(|declared| binding(&mut census, &outline, declared));
    functions(&mut census, &outline);
    typed(&mut census, &outline);
    census.0
}

fn is_main(declared: &Declared<'_>) -> bool {
    declared.owner.is_none() && declared.name.text == "main"
}

/// The features of where a name is declared and where it is used.
fn binding(census: &mut Census, outline: &Outline<'_>, declared: &Declared<'_>) {
    let owner = declared.owner.map(|id| &outline.declared[id]);
    if let Some(hidden) = declared.hides.map(|id| &outline.declared[id]) {
        census.add(if hidden.owner == declared.owner { Feature::HiddenParameter } else { Feature::Hiding });
    }
    let body = match owner.map(|owner| owner.meaning) {
        Some(Meaning::Function(function)) => function.body.as_ref(),
        _ => None,
    };
    for used in &declared.uses {
        // A function's statement always comes before its definitions.
        let early = used.span < declared.span && body.is_none_or(|body| !body.span.contains(used.span));
        census.add_if(early, Feature::UseBeforeDefinition);
        let from_inside = owner.is_some() && used.inside != declared.owner;
        let in_itself = declared.span.contains(used.span);
        match declared.meaning {
            Meaning::Type(_) => census.add_if(in_itself, Feature::RecursiveType),
            Meaning::Function(_) => {
                census.add_if(from_inside, Feature::OuterCall);
                census.add_if(in_itself, Feature::Recursion);
            }
            _ => census.add_if(from_inside, Feature::OuterVariable),
        }
    }
    if let (Meaning::Variable(ty), Some(_)) = (declared.meaning, owner) {
        census.add(outline.sort(ty).and_then(Sort::local));
    }
}

fn functions(census: &mut Census, outline: &Outline<'_>) {
    let main = outline.declared.iter().find(|declared| is_main(declared));
    let mut names: HashSet<&str> = HashSet::new();
    for declared in &outline.declared {
        let Meaning::Function(function) = declared.meaning else { continue };
        if function.body.is_none() {
            continue;
        }
        let is_void = outline.sort(&function.result) == Some(Sort::Void);
        census.add_if(is_main(declared) && !is_void, Feature::IntMain);
        census.add_if(!is_main(declared) && is_void, Feature::VoidFunction);
        census.add_if(!names.insert(&declared.name.text), Feature::SameFunctionName);
        census.add_if(main.is_some_and(|main| main.span.end <= declared.span.start), Feature::AfterMain);
        if let Some(owner) = declared.owner.map(|id| &outline.declared[id]) {
            census.add_if(is_main(owner), Feature::FunctionInMain);
            census.add_if(owner.owner.is_some(), Feature::DeepNesting);
        }
    }
}

fn typed(census: &mut Census, outline: &Outline<'_>) {
    for ty in outline.types.iter().filter(|ty| !matches!(ty.kind, TypeKind::Named(_))) {
        for part in type_parts(ty) {
            census
                .add(outline.sort(ty).zip(outline.sort(part)).and_then(|(whole, part)| whole.holding(part)));
        }
    }
    for expression in &outline.expressions {
        census.add(match &expression.expr.kind {
            ExprKind::Cast(ty, operand) => {
                outline.sort_of(operand).zip(outline.sort(ty)).and_then(|(from, to)| from.cast_to(to))
            }
            ExprKind::Binary(op, left, _) if op.is_comparison() => {
                let orders = !matches!(op, BinaryOp::Eq | BinaryOp::Ne);
                outline.sort_of(left).and_then(|sort| sort.comparison(orders))
            }
            _ => None,
        });
    }
    for statement in &outline.statements {
        match &statement.stmt.kind {
            StmtKind::Return(value) => {
                census.add_if(outline.sort_of(value) == Some(Sort::Void), Feature::VoidReturn)
            }
            StmtKind::Assign(target, _) => {
                if let ExprKind::Name(name) = &without_parentheses(target).kind
                    && let Some(Declared { meaning: Meaning::Parameter(parameter), .. }) =
                        outline.binding(name)
                {
                    census.add_if(!parameter.by_reference, Feature::ParameterAssignment);
                }
            }
            _ => {}
        }
    }
}
