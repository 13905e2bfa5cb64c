//! Makes one rule for each choice of types at which a line is well-typed.

use std::sync::Arc;

use bigstep_kernel::{Ty, Value};

use crate::parse::{Line, Tree};
use crate::rule::{Form, MAX_VARIABLES, Pattern};
use crate::{Binds, Operator, Rule, Variable};

const TYPES: [Ty; 9] = [Ty::Bool, Ty::I8, Ty::I16, Ty::I32, Ty::I64, Ty::I128, Ty::F16, Ty::F32, Ty::F64];

/// The node that stands for the type `bool`.
const BOOL: usize = 0;

struct Node<'a> {
    tree: &'a Tree,
    operands: Vec<usize>,
    /// Whether the folder knows its value when the rule is applied.
    constant: bool,
    /// Nodes of one class have one type. A class is named by its first node.
    class: usize,
}

/// The nodes of one line, those of the left side first.
struct Graph<'a> {
    nodes: Vec<Node<'a>>,
    variables: Vec<(&'a str, Binds, usize)>,
}

pub(crate) fn instantiate(line: &Line, text: &str) -> Result<Vec<Rule>, String> {
    let truth = Tree::Word("true".to_owned());
    let mut graph = Graph { nodes: Vec::new(), variables: Vec::new() };
    graph.add(&truth);
    let left = graph.add(&line.left);
    let bound = graph.variables.len();
    let (right, condition) = (graph.add(&line.right), graph.add(&line.condition));
    graph.unify(left, right);
    graph.unify(condition, BOOL);
    graph.check(left, condition, bound)?;

    let classes: Vec<usize> = (1..=left).filter(|&node| graph.nodes[node].class == node).collect();
    let enabled = |ty: &Ty| line.only.is_empty() || line.only.contains(&ty.to_string());
    let choices: Vec<Ty> = TYPES.into_iter().filter(enabled).collect();
    let text: Arc<str> = text.into();
    let mut types: Vec<Ty> = vec![Ty::Bool; graph.nodes.len()];
    let mut rules: Vec<Rule> = Vec::new();
    for number in 0..choices.len().pow(classes.len() as u32) {
        for (place, &class) in classes.iter().rev().enumerate() {
            types[class] = choices[number / choices.len().pow(place as u32) % choices.len()];
        }
        let typed = |node| graph.pattern(node, &types);
        let Some(left) = typed(left) else { continue };
        let (Some(right), Some(condition)) = (typed(right), typed(condition)) else { continue };
        let suffix: String = classes.iter().map(|&class| format!(".{}", types[class])).collect();
        let variable = |&(name, binds, node): &(&str, Binds, usize)| Variable {
            name: name.to_owned(),
            ty: types[graph.nodes[node].class],
            binds,
        };
        let variables = graph.variables.iter().map(variable).collect();
        rules.push(Rule::new(line.name.clone() + &suffix, text.clone(), variables, [left, right, condition]));
    }
    if rules.is_empty() { Err("is well-typed at no type".to_owned()) } else { Ok(rules) }
}

impl<'a> Graph<'a> {
    fn add(&mut self, tree: &'a Tree) -> usize {
        let operands: Vec<usize> = match tree {
            Tree::Word(_) => Vec::new(),
            Tree::Apply(_, operands) => operands.iter().map(|operand| self.add(operand)).collect(),
            Tree::Log2(operand) => vec![self.add(operand)],
        };
        let node = self.nodes.len();
        let binds = if let Tree::Word(word) = tree { binds(word) } else { None };
        let constant = binds != Some(Binds::Expression) && operands.iter().all(|&n| self.nodes[n].constant);
        self.nodes.push(Node { tree, operands: operands.clone(), constant, class: node });
        match tree {
            Tree::Word(word) if word == "true" || word == "false" => self.unify(node, BOOL),
            Tree::Word(word) => match (self.variables.iter().find(|known| known.0 == word), binds) {
                (Some(&(_, _, first)), _) => self.unify(node, first),
                (None, Some(binds)) => self.variables.push((word, binds, node)),
                (None, None) => {}
            },
            Tree::Apply(Operator::Convert(_), _) => {
                // A constant converted twice is one value, which lets a condition name the replacement's type.
                let first = self.nodes.iter().position(|other| constant && other.tree == tree);
                self.unify(node, first.unwrap_or(node));
            }
            Tree::Apply(Operator::Binary(op), _) if op.is_comparison() => {
                self.unify(operands[0], operands[1]);
                self.unify(node, BOOL);
            }
            Tree::Apply(Operator::Select, _) => {
                self.unify(operands[0], BOOL);
                operands[1..].iter().for_each(|&arm| self.unify(node, arm));
            }
            Tree::Apply(..) | Tree::Log2(_) => operands.iter().for_each(|&operand| self.unify(node, operand)),
        }
        node
    }

    fn unify(&mut self, a: usize, b: usize) {
        let (a, b) = (self.nodes[a].class, self.nodes[b].class);
        for node in self.nodes.iter_mut().filter(|node| node.class == a.max(b)) {
            node.class = a.min(b);
        }
    }

    /// Refuses what the folder could not match or compute. `bound` counts the variables of the left side.
    fn check(&self, left: usize, condition: usize, bound: usize) -> Result<(), String> {
        let misplaced = |(n, node): (usize, &Node<'_>)| {
            matches!(node.tree, Tree::Log2(_)) && (n <= left || !node.constant)
        };
        if let Some((name, ..)) = self.variables.get(bound) {
            return Err(format!("uses `{name}`, which its left side does not bind"));
        }
        let problem = if bound > MAX_VARIABLES {
            "has too many variables"
        } else if !matches!(self.nodes[left].tree, Tree::Apply(..)) {
            "has no operator on its left side"
        } else if !self.nodes[condition].constant {
            "has a condition on something other than constants"
        } else if self.nodes.iter().enumerate().any(misplaced) {
            "uses `Log2` on something other than a constant that it has matched"
        } else if self.nodes.iter().any(|node| node.class > left) {
            "has a type that its left side does not settle"
        } else {
            return Ok(());
        };
        Err(problem.to_owned())
    }

    /// The pattern at `node`, if it is well-typed when each class has its type in `types`.
    fn pattern(&self, node: usize, types: &[Ty]) -> Option<Pattern> {
        let Node { tree, operands, constant, class } = &self.nodes[node];
        let ty = types[*class];
        let form = match tree {
            Tree::Word(word) => match self.variables.iter().position(|known| known.0 == word) {
                Some(n) if self.variables[n].1 == Binds::PowerOfTwo && !ty.is_integer() => return None,
                Some(n) => Form::Variable(n),
                None => Form::Literal(literal(word, ty)?),
            },
            Tree::Log2(_) if ty.is_integer() => Form::Log2(Box::new(self.pattern(operands[0], types)?)),
            Tree::Apply(op, _) if op.accepts(types[self.nodes[operands[0]].class], ty) => {
                Form::Apply(*op, operands.iter().map(|&n| self.pattern(n, types)).collect::<Option<_>>()?)
            }
            _ => return None,
        };
        Some(Pattern { ty, constant: *constant, form })
    }
}

/// A variable is one letter.
fn binds(word: &str) -> Option<Binds> {
    match word.as_bytes() {
        [b'P'] => Some(Binds::PowerOfTwo),
        [b'A'..=b'Z'] => Some(Binds::Constant),
        [b'a'..=b'z'] => Some(Binds::Expression),
        _ => None,
    }
}

fn literal(word: &str, ty: Ty) -> Option<Value> {
    match word {
        "true" | "false" => Some(Value::bool(word == "true")),
        "ZERO" | "ONES" if !ty.is_float() => Some(Value::int(ty, -i128::from(word == "ONES"))),
        _ if ty.is_float() => Value::parse_float(ty, word).filter(|_| word.contains('.')),
        _ if ty == Ty::Bool => None,
        "MIN" => Some(Value::int(ty, ty.signed_min())),
        "MAX" => Some(Value::int(ty, ty.signed_max())),
        "WIDTH" => Some(Value::int(ty, ty.bits().into())),
        _ => word.parse().ok().map(|number| Value::int(ty, number)),
    }
}
