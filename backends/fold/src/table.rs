//! A set of rules, indexed by what they match.

use std::sync::LazyLock;

use bigstep_kernel::Ty;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::rule::Form;
use crate::{Operator, Rule, RuleError, parse, typing};

const ALGEBRA: [&str; 6] = [
    include_str!("../rules/arithmetic.rules"),
    include_str!("../rules/bits.rules"),
    include_str!("../rules/comparisons.rules"),
    include_str!("../rules/conversions.rules"),
    include_str!("../rules/floats.rules"),
    include_str!("../rules/select.rules"),
];

#[derive(Debug)]
pub struct Table {
    rules: Vec<Rule>,
    /// Positions in `rules`, by the operator at the root and the type of its first operand.
    index: FxHashMap<(Operator, Ty), Vec<usize>>,
}

impl Table {
    /// The rules that [`fold`](crate::fold) uses: the evaluation of each operator, then the algebra.
    pub fn standard() -> &'static Table {
        static STANDARD: LazyLock<Table> = LazyLock::new(|| {
            let text: String = Operator::all().map(evaluation).chain(ALGEBRA.map(str::to_owned)).collect();
            Table::parse(&text).expect("the standard rules are well-formed")
        });
        &STANDARD
    }

    /// Reads rules. Where several match an expression, the first is used.
    pub fn parse(text: &str) -> Result<Table, RuleError> {
        let mut rules: Vec<Rule> = Vec::new();
        let mut names: FxHashSet<String> = FxHashSet::default();
        for statement in parse::statements(text) {
            let error = |problem: String| RuleError { rule: statement.clone(), problem };
            let alternatives = parse::alternatives(&statement).map_err(error)?;
            for (number, text) in alternatives.iter().enumerate() {
                let mut line = parse::line(text).map_err(error)?;
                if alternatives.len() > 1 {
                    line.name = format!("{}-{}", line.name, number + 1);
                }
                if !names.insert(line.name.clone()) {
                    return Err(error("has the name of an earlier one".to_owned()));
                }
                let body = text.split_once(':').map_or("", |(_, body)| body.trim());
                rules.extend(typing::instantiate(&line, body).map_err(error)?);
            }
        }
        let mut index: FxHashMap<(Operator, Ty), Vec<usize>> = FxHashMap::default();
        for (position, rule) in rules.iter().enumerate() {
            if let Form::Apply(op, operands) = &rule.left.form {
                index.entry((*op, operands[0].ty)).or_default().push(position);
            }
        }
        Ok(Table { rules, index })
    }

    /// Every rule at every type where it is enabled.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    pub(crate) fn candidates(&self, op: Operator, operand: Ty) -> impl Iterator<Item = &Rule> {
        self.index.get(&(op, operand)).into_iter().flatten().map(|&position| &self.rules[position])
    }
}

/// The rule that replaces an operator on constants by its value.
fn evaluation(op: Operator) -> String {
    let applied = format!("({} {})", op.name(), ["A", "B", "C"][..op.arity()].join(" "));
    format!("evaluate-{}: {applied} => {applied}\n", op.name().to_lowercase())
}
