//! Ways to make a program smaller or plainer.

mod expressions;
mod names;
mod statements;

use std::collections::BTreeMap;

use bigstep_gen::{Edit, Edits, Splice};
use bigstep_kernel::{Choices, Consulting, Source, Trace};
use bigstep_tiny::parse;
use names::Uses;

pub(crate) fn edits(source: &Source, choices: &Choices, trace: Option<&Trace>) -> Vec<Edit> {
    let Ok(program) = parse(source, &Consulting::new(*choices)) else { return Vec::new() };
    let edits = Edits::new(source.text(), trace);
    let mut editor = Editor { edits, trace, reads: Vec::new(), names: BTreeMap::new() };
    program.iter().for_each(|statement| editor.statement(statement));
    editor.finish()
}

struct Editor<'a> {
    edits: Edits<'a>,
    trace: Option<&'a Trace>,
    /// Each `read` that ran, as an assignment of what it read.
    reads: Vec<Splice>,
    names: BTreeMap<&'a str, Uses<'a>>,
}

impl<'a> Editor<'a> {
    fn finish(mut self) -> Vec<Edit> {
        // Removing one `read` shifts the input of the later ones, so the way to remove any is from the end.
        let mut count = self.reads.len();
        while count > 0 {
            let last = &self.reads[self.reads.len() - count..];
            self.edits.restructure(last[0].0, last.to_vec());
            count /= 2;
        }
        for uses in std::mem::take(&mut self.names).values() {
            self.inline_type(uses);
            uses.variables.iter().take(4).for_each(|ty| self.peel(ty, &uses.selectors));
        }
        self.edits.finish()
    }
}
