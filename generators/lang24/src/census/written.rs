//! The features that a phrase shows by its form alone. The generator holds each phrase it makes against these.

use bigstep_gen::FeatureSet;
use bigstep_lang24::syntax::*;

use crate::features::{Feature, LIBRARY};
use crate::walk::{operands, substatements, type_parts, without_parentheses};

pub(crate) const DEEP: usize = 8;
pub(crate) const MANY_PARAMETERS: usize = 7;

/// The greatest size of a literal that needs no more than each feature.
pub(crate) const CONSTANTS: [(Feature, u64); 5] = [
    (Feature::IntLiteral, 0xFF),
    (Feature::MediumConstant, 0xFFFF),
    (Feature::LargeConstant, 0x7FFF_FFFF),
    (Feature::HugeConstant, i64::MAX as u64),
    (Feature::SmallestConstant, u64::MAX),
];

#[derive(Default)]
pub(crate) struct Census(pub(crate) FeatureSet);

/// What the phrases around an expression need to know of it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Summary {
    depth: usize,
    pub(crate) calls: bool,
}

pub(crate) fn operator(op: BinaryOp) -> Feature {
    use Feature::*;
    [
        Or,
        And,
        Equal,
        NotEqual,
        Less,
        Greater,
        LessEqual,
        GreaterEqual,
        Add,
        Subtract,
        Multiply,
        Divide,
        Remainder,
    ][op as usize]
}

/// The feature of leaving `inner` without parentheses as an operand of `outer`.
pub(crate) fn adjacency(outer: BinaryOp, inner: &Expr) -> Option<Feature> {
    let ExprKind::Binary(inner, ..) = inner.kind else { return None };
    match (outer.precedence(), inner.precedence()) {
        (Precedence::Relational, Precedence::Relational) => Some(Feature::ChainedComparison),
        (Precedence::Additive, Precedence::Multiplicative) => Some(Feature::Precedence),
        (Precedence::Disjunctive, Precedence::Conjunctive) => Some(Feature::Precedence),
        (outer, inner) => (outer == inner).then_some(Feature::Associativity),
    }
}

pub(crate) fn character(code: u8) -> Option<Feature> {
    match code {
        _ if code == b'\n' || code.is_ascii_alphanumeric() => None,
        b'\'' | b'\\' => Some(Feature::QuoteEscape),
        b' '..=b'~' => Some(Feature::SymbolChar),
        0..=127 => Some(Feature::HexEscape),
        _ => Some(Feature::HighEscape),
    }
}

pub(crate) fn string_character(code: u8) -> Option<Feature> {
    match code {
        _ if code.is_ascii_alphanumeric() => None,
        b'"' | b'\\' => Some(Feature::StringQuote),
        b' '..=b'~' => Some(Feature::StringSymbol),
        _ => Some(Feature::StringEscape),
    }
}

impl Census {
    pub(crate) fn add(&mut self, feature: impl Into<Option<Feature>>) {
        if let Some(feature) = feature.into() {
            self.0.insert(feature);
        }
    }

    pub(crate) fn add_if(&mut self, condition: bool, feature: Feature) {
        self.add(condition.then_some(feature));
    }

    pub(crate) fn definition(&mut self, definition: &Definition, is_local: bool) {
        self.name(&definition.name);
        match &definition.kind {
            DefinitionKind::Type(ty) => {
                self.add(Feature::TypeSynonym);
                self.add_if(is_local, Feature::LocalType);
                self.ty(ty);
            }
            DefinitionKind::Variable(ty) => {
                self.add(if is_local { Feature::LocalVariable } else { Feature::GlobalVariable });
                self.ty(ty);
            }
            DefinitionKind::Function(function) => self.function(&definition.name.text, function, is_local),
        }
    }

    fn function(&mut self, name: &str, function: &Function, is_local: bool) {
        let Some(body) = &function.body else {
            return self.add(LIBRARY.iter().map(|(feature, _)| *feature).find(|known| known.name() == name));
        };
        self.add_if(name != "main" || is_local, Feature::Function);
        self.add_if(is_local, Feature::NestedFunction);
        let count = function.parameters.len();
        self.add_if(count >= 1, Feature::Parameter);
        self.add_if(count >= 2, Feature::SeveralParameters);
        self.add_if(count >= MANY_PARAMETERS, Feature::ManyParameters);
        for parameter in &function.parameters {
            self.name(&parameter.name);
            self.add_if(parameter.by_reference, Feature::ReferenceParameter);
            self.ty(&parameter.ty);
        }
        self.ty(&function.result);
        self.statement(body);
        self.add_if(returns_early(body, true), Feature::EarlyReturn);
        function.definitions.iter().for_each(|local| self.definition(local, true));
    }

    fn name(&mut self, name: &Name) {
        self.add_if(name.text.contains('_'), Feature::UnderscoreName);
        self.add_if(name.text.len() > 32, Feature::LongName);
    }

    pub(crate) fn ty(&mut self, ty: &Type) {
        self.add(match ty.kind {
            TypeKind::Bool => Some(Feature::BoolType),
            TypeKind::Char => Some(Feature::CharType),
            TypeKind::Array(..) => Some(Feature::Array),
            TypeKind::Pointer(_) => Some(Feature::Pointer),
            TypeKind::Struct(_) => Some(Feature::Struct),
            TypeKind::Union(_) => Some(Feature::Union),
            TypeKind::Void | TypeKind::Int | TypeKind::Named(_) => None,
        });
        self.add_if(matches!(ty.kind, TypeKind::Array(32.., _)), Feature::LargeArray);
        self.add_if(matches!(ty.kind, TypeKind::Array(4096.., _)), Feature::HugeArray);
        type_parts(ty).for_each(|part| self.ty(part));
    }

    /// Statements that stand together in a block.
    pub(crate) fn sequence(&mut self, statements: &[Stmt]) {
        self.add(Feature::Block);
        for statement in statements {
            self.add_if(matches!(statement.kind, StmtKind::Block(_)), Feature::NestedBlock);
            self.statement(statement);
        }
    }

    pub(crate) fn statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::Block(statements) => return self.sequence(statements),
            StmtKind::Expr(expr) => _ = self.value(expr),
            StmtKind::Assign(target, value) => {
                self.add(Feature::Assignment);
                self.lvalue(target);
                let calls = self.value(target).calls;
                self.add_if(calls, Feature::CallInTarget);
                self.value(value);
            }
            StmtKind::Return(value) => {
                self.add(Feature::Return);
                self.value(value);
            }
            StmtKind::If(condition, then, otherwise) => {
                self.add(if otherwise.is_some() { Feature::IfElse } else { Feature::If });
                self.add_if(otherwise.is_none() && has_open_else(then), Feature::DanglingElse);
                self.expression(condition);
            }
            StmtKind::While(condition, body) => {
                self.add(Feature::While);
                self.add_if(holds(body, |kind| matches!(kind, StmtKind::While(..))), Feature::NestedWhile);
                self.add_if(holds(body, |kind| matches!(kind, StmtKind::Return(_))), Feature::ReturnInLoop);
                let calls = self.expression(condition).calls;
                self.add_if(calls, Feature::CallInLoopCondition);
            }
        }
        substatements(statement).for_each(|inner| self.statement(inner));
    }

    fn lvalue(&mut self, place: &Expr) {
        self.add_if(matches!(place.kind, ExprKind::Paren(_)), Feature::ParenLvalue);
        self.add_if(matches!(without_parentheses(place).kind, ExprKind::Cast(..)), Feature::CastLvalue);
    }

    /// An expression that is not a condition.
    fn value(&mut self, expr: &Expr) -> Summary {
        let compares =
            matches!(without_parentheses(expr).kind, ExprKind::Binary(op, ..) if op.is_comparison());
        self.add_if(compares, Feature::ComparisonValue);
        self.expression(expr)
    }

    pub(crate) fn expression(&mut self, expr: &Expr) -> Summary {
        self.form(expr);
        let mut summary = Summary { depth: 0, calls: matches!(expr.kind, ExprKind::Call(..)) };
        for (position, operand) in operands(expr).enumerate() {
            let inner = match expr.kind {
                ExprKind::Paren(_) | ExprKind::Unary(..) => self.expression(operand),
                ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..) => self.expression(operand),
                _ => self.value(operand),
            };
            match (&expr.kind, position) {
                (ExprKind::Binary(..), _) => self.add_if(inner.calls, Feature::CallInOperand),
                (ExprKind::Call(..), 0) => self.add_if(inner.calls, Feature::CallInArgument),
                (ExprKind::Call(..), _) => self.add_if(inner.calls, Feature::CallInLaterArgument),
                (ExprKind::Index(..), 1) => self.add_if(inner.calls, Feature::CallInIndex),
                _ => {}
            }
            summary = Summary { depth: summary.depth.max(inner.depth), calls: summary.calls || inner.calls };
        }
        summary.depth += usize::from(matches!(expr.kind, ExprKind::Binary(..)));
        self.add_if(summary.depth >= DEEP, Feature::DeepExpression);
        summary
    }

    /// The features of an expression's outermost form.
    fn form(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::None => self.add(Feature::None),
            ExprKind::Nil => self.add(Feature::Nil),
            ExprKind::Bool(_) => self.add(Feature::BoolLiteral),
            ExprKind::Char(code) => self.add(character(*code)),
            ExprKind::Int(number) => self.number(*number),
            ExprKind::Numeral(text) => {
                self.number(text.parse().unwrap_or(i64::MAX));
                self.add_if(text.starts_with('+'), Feature::PlusLiteral);
                let digits = text.trim_start_matches(['+', '-']);
                self.add_if(digits.len() > 1 && digits.starts_with('0'), Feature::LeadingZero);
            }
            ExprKind::String(codes) => {
                self.add(Feature::String);
                self.add_if(codes.is_empty(), Feature::EmptyString);
                codes.iter().for_each(|&code| self.add(string_character(code)));
            }
            ExprKind::Unary(UnaryOp::Not, _) => self.add(Feature::Not),
            ExprKind::Unary(UnaryOp::Plus, _) => self.add(Feature::UnaryPlus),
            ExprKind::Unary(UnaryOp::Minus, _) => self.add(Feature::Negate),
            ExprKind::Binary(op, left, right) => {
                self.add(operator(*op));
                self.add(adjacency(*op, left));
                self.add(adjacency(*op, right));
            }
            ExprKind::Cast(ty, _) if ty.kind != TypeKind::Char => self.ty(ty),
            ExprKind::AddressOf(place) => {
                self.add(Feature::AddressOf);
                self.lvalue(place);
            }
            ExprKind::Deref(_) => self.add(Feature::Dereference),
            ExprKind::Index(_, index) => {
                self.add_if(!matches!(index.kind, ExprKind::Int(_)), Feature::ComputedIndex)
            }
            ExprKind::Sizeof(ty) => {
                self.add(Feature::Sizeof);
                self.add_if(matches!(ty.kind, TypeKind::Named(_)), Feature::SizeofName);
                let aggregate =
                    matches!(ty.kind, TypeKind::Array(..) | TypeKind::Struct(_) | TypeKind::Union(_));
                self.add_if(aggregate, Feature::SizeofAggregate);
                self.ty(ty);
            }
            ExprKind::Paren(_) => self.add(Feature::Parentheses),
            ExprKind::Name(_) | ExprKind::Call(..) | ExprKind::Cast(..) | ExprKind::Component(..) => {}
        }
    }

    fn number(&mut self, number: i64) {
        self.add(Feature::IntLiteral);
        self.add_if(number < 0, Feature::NegativeConstant);
        self.add(
            CONSTANTS.iter().find(|(_, most)| number.unsigned_abs() <= *most).map(|(feature, _)| *feature),
        );
    }
}

fn holds(statement: &Stmt, wanted: fn(&StmtKind) -> bool) -> bool {
    wanted(&statement.kind) || substatements(statement).any(|inner| holds(inner, wanted))
}

/// Whether the statement has an `else` that no braces shield from an `if` before it.
fn has_open_else(statement: &Stmt) -> bool {
    match &statement.kind {
        StmtKind::If(_, _, otherwise) => otherwise.is_some(),
        StmtKind::While(_, body) => has_open_else(body),
        _ => false,
    }
}

fn returns_early(statement: &Stmt, is_last: bool) -> bool {
    match &statement.kind {
        StmtKind::Return(_) => !is_last,
        StmtKind::While(_, body) => returns_early(body, false),
        StmtKind::Block(items) => {
            items.iter().rev().enumerate().any(|(after, item)| returns_early(item, is_last && after == 0))
        }
        _ => substatements(statement).any(|inner| returns_early(inner, is_last)),
    }
}
