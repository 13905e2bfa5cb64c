//! Runs a CLIF function without loops on terms, along all of its paths at once.

use bigstep_kernel::domain::{Domain, Partial};
use bigstep_kernel::term::{Term, Terms};
use cranelift_codegen::ir::{self, Block, BlockCall, Function, Inst, InstructionData, Opcode};
use cranelift_codegen::traversals::Dfs;
use rustc_hash::{FxHashMap, FxHashSet};

use super::instructions::{compute, nonzero};
use crate::execute::choose;

/// When a place is reached, and the values that arrive there.
type Arrival = (Term, Vec<Term>);

struct Paths<'a> {
    terms: &'a mut Terms,
    function: &'a Function,
    values: FxHashMap<ir::Value, Term>,
    /// By block. `None` stands for the caller.
    arrivals: FxHashMap<Option<Block>, Arrival>,
    done: FxHashSet<Block>,
    /// Whether the path that is taken meets no trap.
    defined: Term,
}

/// The function's result, or else the name of something in it that has no meaning here.
pub(super) fn run(
    terms: &mut Terms,
    function: &Function,
    arguments: &[Term],
) -> Result<Partial<Term>, String> {
    let always = terms.bool(true);
    let arrivals = FxHashMap::from_iter([(function.layout.entry_block(), (always, arguments.to_vec()))]);
    let (values, done) = Default::default();
    let mut paths = Paths { terms, function, values, arrivals, done, defined: always };
    let order: Vec<Block> = Dfs::new().post_order_iter(function).collect();
    order.into_iter().rev().try_for_each(|block| paths.block(block))?;
    match paths.arrivals.get(&None).map(|(_, results)| &results[..]) {
        Some(&[value]) => Ok(Partial { value, defined: paths.defined }),
        _ => Err(Opcode::Return.to_string()),
    }
}

impl Paths<'_> {
    fn block(&mut self, block: Block) -> Result<(), String> {
        let (reached, arguments) = self.arrivals.remove(&Some(block)).ok_or("loop")?;
        self.done.insert(block);
        self.values.extend(self.function.dfg.block_params(block).iter().copied().zip(arguments));
        self.function.layout.block_insts(block).try_for_each(|inst| self.instruction(inst, reached))
    }

    fn instruction(&mut self, inst: Inst, reached: Term) -> Result<(), String> {
        let dfg = &self.function.dfg;
        let operands = self.operands(dfg.inst_args(inst).iter().copied())?;
        match dfg.insts[inst] {
            InstructionData::Jump { destination, .. } => self.jump(destination, reached)?,
            InstructionData::Brif { blocks, .. } => {
                let taken = nonzero(self.terms, operands[0]);
                for (destination, condition) in blocks.into_iter().zip([taken, self.terms.not(taken)]) {
                    let reached = self.terms.and(reached, condition);
                    self.jump(destination, reached)?;
                }
            }
            data if data.opcode() == Opcode::Return => self.arrive(None, reached, operands),
            data => {
                let results = dfg.inst_results(inst);
                let result_type = results.first().map(|&result| dfg.value_type(result));
                let computed = compute(self.terms, &data, &operands, result_type);
                let (values, defined) = computed.ok_or_else(|| data.opcode().to_string())?;
                self.values.extend(results.iter().copied().zip(values));
                if defined != self.terms.bool(true) {
                    let elsewhere = self.terms.not(reached);
                    let harmless = self.terms.or(elsewhere, defined);
                    self.defined = self.terms.and(self.defined, harmless);
                }
            }
        }
        Ok(())
    }

    fn operands(&self, values: impl Iterator<Item = ir::Value>) -> Result<Vec<Term>, String> {
        let term = |value| self.values.get(&self.function.dfg.resolve_aliases(value)).copied();
        values.map(|value| term(value).ok_or_else(|| "a use before its definition".to_owned())).collect()
    }

    fn jump(&mut self, destination: BlockCall, reached: Term) -> Result<(), String> {
        let pool = &self.function.dfg.value_lists;
        if self.done.contains(&destination.block(pool)) {
            return Err("loop".to_owned());
        }
        let arguments = self.operands(destination.args(pool).filter_map(|argument| argument.as_value()))?;
        self.arrive(Some(destination.block(pool)), reached, arguments);
        Ok(())
    }

    fn arrive(&mut self, place: Option<Block>, reached: Term, values: Vec<Term>) {
        let merged = match self.arrivals.remove(&place) {
            None => (reached, values),
            Some((earlier, others)) => {
                let either = self.terms.or(reached, earlier);
                (
                    either,
                    values.into_iter().zip(others).map(|(a, b)| choose(self.terms, reached, a, b)).collect(),
                )
            }
        };
        self.arrivals.insert(place, merged);
    }
}
