//! Reducing a program for what the semantics alone makes of it, with no compiler to ask.

use std::rc::Rc;

use bigstep_kernel::{Consulting, Limits, Machine, Source};
use bigstep_reports::{Kind, Program};

use super::plan::{Knowledge, Planner, State};
use super::text::Text;
use super::{EVEN_CHANCE, Symptom};
use crate::Dialect;

/// Minimises a program, until that is done or `stop` says so. The result ends as the original does, by the
/// same rule, and `keeps` holds of it.
pub fn reduce_alone(
    dialect: &Dialect,
    program: &Program,
    keeps: &dyn Fn(&Source) -> bool,
    stop: &dyn Fn() -> bool,
) -> String {
    let machine = Machine::new(Consulting::new(dialect.choices), program.input[..].into(), Limits::CAMPAIGN);
    let (original, _) = dialect.language.interpret(&dialect.source(&program.text), machine);
    let mut planner = Planner {
        dialect,
        symptom: &Symptom::plain(Kind::WrongOutput),
        input: &program.input,
        limits: Limits { fuel: 2 * original.steps + 2_000, ..Limits::CAMPAIGN },
        original: &original,
        allowed: keeps,
        knowledge: Knowledge::default(),
    };
    let mut state = Rc::new(State { text: Text::new(program.text.clone()), stdout: Vec::new(), focus: None });
    loop {
        let steps = planner.chain(&state, EVEN_CHANCE, stop);
        steps.iter().for_each(|step| planner.knowledge.accept(step));
        let Some(last) = steps.last() else { break };
        state = Rc::clone(&last.state);
    }
    let text = &state.text.string;
    let formatted = dialect.language.format(&dialect.source(text), &dialect.choices).ok();
    formatted.filter(|tidy| keeps(&dialect.source(tidy))).unwrap_or_else(|| text.clone())
}
