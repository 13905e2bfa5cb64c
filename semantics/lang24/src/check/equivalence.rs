//! When a value of one type may stand where another is wanted (3.2).

use bigstep_kernel::{Eval, Stop};
use rustc_hash::FxHashMap;

use super::Checker;
use crate::Rule;
use crate::readings::{ComponentNames, FromVoidPointer, NilType, RecursiveEquivalence, ToVoidPointer};
use crate::tree::{Expr, ExprKind};
use crate::types::{Type, TypeId, Types};

/// The types found equivalent so far, as a union-find forest. No pair is compared twice, so all of a
/// program's comparisons together take about linear time. A mismatch ends the check, so none is undone.
#[derive(Default)]
pub(super) struct Classes {
    parents: FxHashMap<TypeId, TypeId>,
}

/// What two types of one shape differ in.
#[derive(Default)]
struct Differences {
    component_names: bool,
    recursive_definitions: bool,
}

impl Classes {
    fn root(&mut self, ty: TypeId) -> TypeId {
        let mut root = ty;
        while let Some(&parent) = self.parents.get(&root) {
            root = parent;
        }
        let mut on_path = ty;
        while on_path != root {
            on_path = self.parents.insert(on_path, root).unwrap_or(root);
        }
        root
    }

    /// `None` if the types unfold to different shapes.
    fn unify(&mut self, types: &Types, a: TypeId, b: TypeId) -> Option<Differences> {
        let mut differences = Differences::default();
        let mut work = vec![(a, b)];
        while let Some((a, b)) = work.pop() {
            let (root_a, root_b) = (self.root(a), self.root(b));
            if root_a == root_b {
                continue;
            }
            match (&types[a], &types[b]) {
                (Type::Pointer(_), Type::Pointer(_)) => {}
                (Type::Array(m, _), Type::Array(n, _)) if m == n => {}
                (Type::Struct(x), Type::Struct(y)) | (Type::Union(x), Type::Union(y))
                    if x.components.len() == y.components.len() =>
                {
                    differences.component_names |=
                        x.components.iter().zip(&y.components).any(|(x, y)| x.0 != y.0);
                    differences.recursive_definitions |= types.is_infinite(a);
                }
                _ => return None,
            }
            self.parents.insert(root_a, root_b);
            work.extend(types[a].parts().into_iter().zip(types[b].parts()));
        }
        Some(differences)
    }
}

impl Checker<'_> {
    /// `value` at the type `wanted`, or a rejection under `rule` that calls it `what`.
    pub(super) fn fit(&mut self, value: Expr, wanted: TypeId, rule: Rule, what: &str) -> Eval<Expr> {
        let (found, span) = (value.ty, value.span);
        if found == wanted {
            return Ok(value);
        }
        let pointees = self.program.types.pointee(found).zip(self.program.types.pointee(wanted));
        let converts = pointees.filter(|(from, to)| (*from == TypeId::VOID) != (*to == TypeId::VOID));
        let differences =
            if converts.is_some() { None } else { self.classes.unify(&self.program.types, found, wanted) };
        let problem = || self.mismatch(what, wanted, found);
        match converts {
            Some(_) if matches!(value.bare().kind, ExprKind::Nil) => {
                self.allow(NilType::AnyPointer, rule, span, problem)?;
            }
            Some((TypeId::VOID, _)) => self.allow(FromVoidPointer::Implicit, rule, span, problem)?,
            Some(_) => self.allow(ToVoidPointer::Implicit, rule, span, problem)?,
            None => {
                let differences = differences.ok_or_else(|| Stop::rejected(rule, span, problem()))?;
                if differences.component_names {
                    self.allow(ComponentNames::Ignored, rule, span, problem)?;
                }
                if differences.recursive_definitions {
                    self.allow(RecursiveEquivalence::Shape, rule, span, problem)?;
                }
                return Ok(value);
            }
        }
        Ok(Expr { kind: ExprKind::Coerce(Box::new(value)), ty: wanted, span })
    }

    /// The operands of a comparison, at one type. Of two pointers, it is the one to void that converts.
    pub(super) fn fit_together(&mut self, left: Expr, right: Expr, rule: Rule) -> Eval<(Expr, Expr)> {
        let types = &self.program.types;
        if types.pointee(left.ty) == Some(TypeId::VOID) && types.pointee(right.ty).is_some() {
            return Ok((self.fit(left, right.ty, rule, "the left operand, like the right,")?, right));
        }
        let right = self.fit(right, left.ty, rule, "the right operand, like the left,")?;
        Ok((left, right))
    }

    fn mismatch(&self, what: &str, wanted: TypeId, found: TypeId) -> String {
        let (wanted, found) = (self.describe(wanted), self.describe(found));
        let other = if wanted == found { "another type that is also written " } else { "" };
        format!("{what} must be {wanted}, not {other}{found}")
    }
}
