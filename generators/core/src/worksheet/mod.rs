//! Small formulas over a few variables, and rows of input on which all of them are defined.
//!
//! Elsewhere a generator knows one value of a variable, or only a range, and then has to wrap operands in
//! operations that make them fit. Here it knows every value on every row, and drops the rows on which a formula
//! would go wrong. So formulas keep the bare shapes that optimisers match, the compiler sees no value, and one
//! compilation is tried on many. A language writes a loop that reads a row and prints each formula.

mod formulas;
mod rows;
mod term;

use std::fmt::Write;

pub use term::{Connective, Sort, Term};
use term::{Node, NodeId};

use crate::{Comparison, Dice, Int, Overflow, Policy, Technique, Techniques};

/// A row costs no compiling, but it has to be generated and evaluated.
const ROWS: usize = 16;

/// What a program may use in its formulas.
#[derive(Clone, Debug)]
pub struct Palette {
    /// The integer types, each with its operators. The input may hold any of a type's values.
    pub types: Vec<Policy>,
    pub comparisons: Vec<Comparison>,
    /// Both operands of a connective are defined, so it may or may not evaluate the second.
    pub connectives: Vec<Connective>,
    /// What a conversion does with a value that does not fit. `None` if there are no conversions.
    pub narrowing: Option<Overflow>,
    pub negates: bool,
    pub complements: bool,
    /// A rotation is to the left, by any count.
    pub rotates: bool,
    pub inverts: bool,
    /// Only the chosen arm of a choice is defined.
    pub selects: bool,
    /// Whether a truth converts to 0 or 1.
    pub counts_truths: bool,
}

impl Palette {
    /// One type's operators and comparisons, and nothing else.
    pub fn new(policy: Policy, comparisons: Vec<Comparison>) -> Palette {
        Palette {
            types: vec![policy],
            comparisons,
            connectives: Vec::new(),
            narrowing: None,
            negates: false,
            complements: false,
            rotates: false,
            inverts: false,
            selects: false,
            counts_truths: false,
        }
    }
}

pub struct Worksheet {
    /// The first nodes are the columns.
    nodes: Vec<Node>,
    columns: usize,
    formulas: Vec<NodeId>,
    /// A bit for each row on which every formula is defined.
    live: u32,
}

impl Worksheet {
    /// The most formulas that one worksheet should take of a program's statements.
    pub const MOST_FORMULAS: usize = 12;

    /// A worksheet with up to `formulas` formulas. `None` if not one could be made.
    pub fn new(
        dice: &mut Dice,
        palette: &Palette,
        techniques: Techniques,
        formulas: usize,
    ) -> Option<Worksheet> {
        let rows = if techniques.has(Technique::Rows) { ROWS } else { 1 };
        let sheet = Worksheet {
            nodes: Vec::with_capacity(64),
            columns: 0,
            formulas: Vec::new(),
            live: (1 << rows) - 1,
        };
        let mut author = formulas::Author::new(dice, palette, techniques.has(Technique::Shapes), sheet)?;
        (0..formulas).for_each(|_| author.formula());
        Some(author.sheet).filter(|sheet| !sheet.formulas.is_empty())
    }

    /// The type of each variable, as a position in the palette.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.nodes[..self.columns].iter().filter_map(|node| node.sort.int())
    }

    pub fn rows(&self) -> usize {
        self.live.count_ones() as usize
    }

    /// Adds the rows to a program's input, in decimal, a number to a line.
    pub fn write_input(&self, input: &mut String) {
        for row in term::each_row(self.live) {
            for column in &self.nodes[..self.columns] {
                let number: Int = column.values[row];
                _ = match i64::try_from(number) {
                    Ok(small) => writeln!(input, "{small}"),
                    Err(_) => writeln!(input, "{number}"),
                };
            }
        }
    }

    /// How many formulas there are.
    pub fn formulas(&self) -> usize {
        self.formulas.len()
    }

    /// A formula in a language's own notation. `write` is given each term after its operands, and may decline.
    pub fn write<E>(
        &self,
        formula: usize,
        mut write: impl FnMut(Sort, Term<(Sort, E)>) -> Option<E>,
    ) -> Option<(Sort, E)> {
        self.write_node(self.formulas[formula], &mut write)
    }

    fn write_node<E>(
        &self,
        id: NodeId,
        write: &mut impl FnMut(Sort, Term<(Sort, E)>) -> Option<E>,
    ) -> Option<(Sort, E)> {
        let node = &self.nodes[id];
        let term = node.term.try_map(|operand| self.write_node(operand, write))?;
        Some((node.sort, write(node.sort, term)?))
    }
}
