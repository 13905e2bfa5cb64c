//! The features that a phrase shows by its form alone.

use bigstep_gamma::syntax::{Expr, ExprKind, ItemKind, Scope, Stmt, StmtKind, Subprogram, Type, TypeKind};

use super::Census;
use crate::features::{Feature, of_type_name};
use crate::walk::Phrase;

fn begins_with_name(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Index(first, _)
        | ExprKind::Call(first, _)
        | ExprKind::Member(first, _)
        | ExprKind::PointedMember(first, _) => begins_with_name(first),
        kind => matches!(kind, ExprKind::Name(_)),
    }
}

impl Census {
    pub(super) fn name(&mut self, name: &str) {
        self.note_if(!name.is_ascii(), Feature::UnicodeName);
    }

    pub(super) fn phrase(&mut self, phrase: Phrase<'_>) {
        match phrase {
            Phrase::Item(item) => {
                if let ItemKind::Data(data) = &item.kind {
                    self.note(Feature::StaticData);
                    data.iter().for_each(|datum| self.name(&datum.name.text));
                }
            }
            Phrase::Subprogram(code) => self.subprogram(code),
            Phrase::Stmt(statement) => self.statement(statement),
            Phrase::Expr(expr) => self.expr(expr),
            Phrase::Type(ty) => self.ty(ty),
        }
    }

    fn subprogram(&mut self, code: &Subprogram) {
        let name = &code.name.text;
        self.name(name);
        code.parameters.iter().for_each(|parameter| self.name(&parameter.name.text));
        self.note(match (name == "main", code.result.is_some()) {
            (true, has_status) => has_status.then_some(Feature::ExitStatus),
            (false, true) => Some(Feature::Function),
            (false, false) => Some(Feature::Procedure),
        });
        Phrase::Subprogram(code).walk(&mut |phrase| {
            if let Phrase::Expr(Expr { kind: ExprKind::Call(callee, _), .. }) = phrase {
                self.note_if(
                    matches!(&callee.kind, ExprKind::Name(called) if called == name),
                    Feature::Recursion,
                );
            }
        });
    }

    fn scope(&mut self, scope: &Scope) {
        self.note_if(*scope == Scope::Block, Feature::BlockDefinition);
        self.note_if(matches!(scope, Scope::Labelled(_)), Feature::LabelledDefinition);
    }

    fn statement(&mut self, statement: &Stmt) {
        self.note_if(statement.label.is_some(), Feature::Label);
        let feature = match &statement.kind {
            StmtKind::Data(scope, data) => {
                self.scope(scope);
                data.iter().for_each(|datum| self.name(&datum.name.text));
                Feature::Variable
            }
            StmtKind::Code(scope, _) => {
                self.scope(scope);
                Feature::NestedSubprogram
            }
            StmtKind::Assign(targets, _) => {
                self.note_if(!targets.iter().take(1).all(begins_with_name), Feature::LeadingOperator);
                self.note_if(targets.len() > 1, Feature::ChainedAssignment);
                Feature::Assignment
            }
            StmtKind::Compound(target, op, _) => {
                self.note_if(!begins_with_name(target), Feature::LeadingOperator);
                self.note(Feature::from(*op));
                Feature::CompoundAssignment
            }
            StmtKind::Call(call) => return self.note_if(!begins_with_name(call), Feature::LeadingOperator),
            StmtKind::Jump(Some(_)) => Feature::Jump,
            StmtKind::Jump(None) => Feature::EmptyJump,
            StmtKind::Exit(_) => Feature::Exit,
            StmtKind::Return(_) => Feature::Return,
            StmtKind::If(branches, otherwise) => {
                self.note_if(branches.len() > 1, Feature::Elif);
                self.note_if(otherwise.is_some(), Feature::Else);
                Feature::If
            }
            StmtKind::Case(_, _, otherwise) => {
                self.note_if(otherwise.is_some(), Feature::Else);
                Feature::Case
            }
            StmtKind::While(..) => Feature::While,
            StmtKind::Do(..) => Feature::Do,
            StmtKind::For(header) => {
                header.initializations.iter().for_each(|datum| self.name(&datum.name.text));
                Feature::For
            }
        };
        self.note(feature);
    }

    fn expr(&mut self, expr: &Expr) {
        self.note(match &expr.kind {
            ExprKind::Name(name) if name == "read" => Feature::Read,
            ExprKind::Number(text) if text.starts_with("0x") && text != "0x0" => Feature::Hexadecimal,
            ExprKind::Number(text) if text.starts_with("0o") => Feature::Octal,
            ExprKind::Number(text) if text.starts_with("0b") => Feature::Binary,
            ExprKind::Number(text) if text.contains(['.', 'e']) => Feature::Fraction,
            ExprKind::Text(_) => Feature::String,
            ExprKind::Array(_) | ExprKind::Index(..) => Feature::Array,
            ExprKind::Unary(op, _) => (*op).into(),
            ExprKind::Binary(op, ..) => (*op).into(),
            ExprKind::Dereference(_) | ExprKind::Localize(_) | ExprKind::PointedMember(..) => {
                Feature::Pointer
            }
            ExprKind::Length(_) => Feature::Length,
            ExprKind::Size(_) => Feature::Size,
            ExprKind::Alignment(_) => Feature::Alignment,
            ExprKind::Ternary(..) => Feature::Ternary,
            ExprKind::Convert(..) => Feature::Ascription,
            _ => return,
        });
    }

    pub(super) fn ty(&mut self, ty: &Type) {
        self.note_if(ty.mark.is_some(), Feature::Qualifier);
        self.note(match &ty.kind {
            TypeKind::Name(name) => of_type_name(name),
            TypeKind::Enumeration(_) => Some(Feature::Enumeration),
            TypeKind::Record(_) => Some(Feature::Record),
            TypeKind::Union(_) => Some(Feature::Union),
            TypeKind::Array(_, Some(_)) => Some(Feature::Array),
            TypeKind::Array(_, None) => Some(Feature::DynamicArray),
            TypeKind::Signature(..) => Some(Feature::Signature),
            TypeKind::Pointer(_) => Some(Feature::Pointer),
        });
    }
}
