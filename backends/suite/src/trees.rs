//! Random expression trees, which show whether operators still mean the same when nested.

use bigstep_ir::Expr;
use bigstep_kernel::{Ty, Value};
use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Case;
use crate::operators::{Operator, boundaries, line, scan, show_line, types, words};

const TREES: usize = 10;
const DEPTH: u32 = 4;

/// An expression and its value.
type Known = (Expr, Value);

struct Grower {
    dice: Xoshiro256PlusPlus,
    /// Each operator, with the type of its operands.
    operators: Vec<(Operator, Ty)>,
    /// Variables and literals.
    leaves: Vec<Known>,
}

fn pick<T>(dice: &mut impl RngCore, choices: impl IntoIterator<Item = T>) -> T {
    let mut choices: Vec<T> = choices.into_iter().collect();
    choices.swap_remove(dice.next_u32() as usize % choices.len())
}

impl Grower {
    fn grow(&mut self, ty: Ty, depth: u32) -> Known {
        if depth == 0 {
            return pick(&mut self.dice, self.leaves.iter().filter(|(_, value)| value.ty() == ty)).clone();
        }
        if self.dice.next_u32().is_multiple_of(8) {
            let [(condition, truth), (then, a), (otherwise, b)] =
                [Ty::Bool, ty, ty].map(|ty| self.grow(ty, depth - 1));
            return (condition.select(then, otherwise), if truth.is_true() { a } else { b });
        }
        let gives = |(operator, operand): &&(Operator, Ty)| {
            let zero = || Expr::Const(Value::new(*operand, 0));
            operator.apply(zero(), zero()).ty() == ty
        };
        let (operator, operand) = *pick(&mut self.dice, self.operators.iter().filter(gives));
        let [(left, a), (right, b)] = [operand; 2].map(|ty| self.grow(ty, depth - 1));
        match operator.meaning(a, b) {
            Some(value) => (operator.apply(left, right), value),
            None => self.grow(ty, depth - 1),
        }
    }
}

fn case(seed: u64) -> Case {
    let operators = types().flat_map(|ty| Operator::all(ty).into_iter().map(move |it| (it, ty))).collect();
    let mut grower = Grower { dice: Xoshiro256PlusPlus::seed_from_u64(seed), operators, leaves: Vec::new() };
    let (mut input, mut stdout) = (String::new(), String::new());
    let case = Case::new(&format!("trees from seed {seed}"), "", |f| {
        for ty in types().chain(types()) {
            let [read, literal] = [(); 2].map(|()| pick(&mut grower.dice, boundaries(ty)));
            input.extend(words(read).map(|word| format!("{word} ")));
            grower.leaves.extend([(scan(f, ty), read), (Expr::Const(literal), literal)]);
        }
        for _ in 0..TREES {
            let ty = pick(&mut grower.dice, types());
            let (tree, value) = grower.grow(ty, DEPTH);
            stdout += &line(value);
            show_line(f, tree);
        }
    });
    Case { stdout, ..case.input(input.as_bytes()) }
}

/// That many programs, always the same ones.
pub fn trees(count: u64) -> Vec<Case> {
    (0..count).map(case).collect()
}
