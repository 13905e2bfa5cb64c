//! The limits of compile-time execution, and the trail of expansions that an error names.

use bigstep_kernel::{Eval, Outcome, RuleInfo, Span, Stop, max_nesting};

use super::Elaborator;
use super::prototype::Prototype;
use crate::syntax::{Bracket, Item};
use crate::too_deep;

/// How many statements and expressions may be elaborated, beyond a few for each byte of source.
pub(super) const EXPANSION_STEPS: usize = 2_000_000;
/// Matching a call and binding its arguments take about as long as this many expressions.
const CALL_STEPS: usize = 8;
/// How many items of a line are read within its own step.
const ITEMS_IN_STEP: usize = 32;
const EXPANSION_DEPTH: usize = 200;
/// How many names a trail shows at each of its ends.
const SHOWN: usize = 4;
const TRAIL: &str = ", while expanding ";

/// A call whose function is being expanded, or whose result is being compiled.
#[derive(Debug)]
pub(super) struct Expansion {
    pub(super) span: Span,
    name: String,
    special: bool,
}

/// The rule that a rejection has named already.
#[derive(Clone, Copy)]
struct Broken(&'static RuleInfo);

impl bigstep_kernel::Rule for Broken {
    fn index(self) -> usize {
        crate::Rule::ALL.iter().position(|rule| rule.id == self.0.id).unwrap_or_default()
    }

    fn info(self) -> &'static RuleInfo {
        self.0
    }
}

/// The functions, outermost first, with a run of one name counted.
fn trail(expansions: &[Expansion]) -> String {
    let run = |run: &[Expansion]| match run {
        [only] => format!("`{}`", only.name),
        _ => format!("`{}` ({} times)", run[0].name, run.len()),
    };
    let mut names: Vec<String> = expansions.chunk_by(|a, b| a.name == b.name).map(run).collect();
    if names.len() > 2 * SHOWN + 1 {
        let hidden = SHOWN..names.len() - SHOWN;
        names.splice(hidden.clone(), [format!("{} more", hidden.len())]);
    }
    names.join(" > ")
}

/// How many items a phrase has outside its block. A long word or string counts as several.
fn extent(item: &Item) -> usize {
    match item.text() {
        Some(text) => 1 + text.len() / 64,
        None if item.bracket() == Some(Bracket::Paragraph) => 1,
        None => 1 + item.items().iter().map(extent).sum::<usize>(),
    }
}

impl Elaborator<'_> {
    /// Runs `work` for a phrase whose tree is `levels` deeper.
    pub(super) fn nested<T>(
        &mut self,
        levels: usize,
        span: Span,
        work: impl FnOnce(&mut Self) -> Eval<T>,
    ) -> Eval<T> {
        self.spend(levels, span)?;
        self.deeper(levels, span, work)
    }

    /// The same, where the levels have been paid for.
    pub(super) fn deeper<T>(
        &mut self,
        levels: usize,
        span: Span,
        work: impl FnOnce(&mut Self) -> Eval<T>,
    ) -> Eval<T> {
        if self.depth + levels > max_nesting() {
            return Err(too_deep(span));
        }
        self.depth += levels;
        let result = work(self);
        self.depth -= levels;
        result
    }

    pub(super) fn spend(&mut self, steps: usize, span: Span) -> Eval<()> {
        let left = self.steps.checked_sub(steps.saturating_add(self.searched.take()));
        self.steps = left.ok_or_else(|| Stop::limit(span, "the program takes too many steps to compile"))?;
        Ok(())
    }

    /// Pays for reading a long line, which a loop or an inline function may have compiled again and again.
    pub(super) fn spend_on(&mut self, line: &Item) -> Eval<()> {
        self.spend(extent(line).saturating_sub(ITEMS_IN_STEP), line.span)
    }

    /// Notes the steps of a search, which are paid with the next others.
    pub(super) fn owe(&self, steps: usize) {
        self.searched.set(self.searched.get().saturating_add(steps));
    }

    /// Runs `work` as part of the expansion of a call.
    pub(super) fn expanding<T>(
        &mut self,
        prototype: &Prototype,
        span: Span,
        work: impl FnOnce(&mut Self) -> Eval<T>,
    ) -> Eval<T> {
        self.expansions.push(Expansion { span, name: prototype.name(), special: prototype.is_special() });
        let allowed = self.check_depth().and_then(|()| self.spend(CALL_STEPS, span));
        let result = allowed.and_then(|()| work(self)).map_err(|stop| self.with_trail(stop));
        self.expansions.pop();
        result
    }

    /// Section 10.3 makes inline nesting that is too deep an error. It says nothing of special functions.
    fn check_depth(&self) -> Eval<()> {
        if self.expansions.len() <= EXPANSION_DEPTH {
            return Ok(());
        }
        let (span, problem) =
            (self.expansions[0].span, format!("calls are nested more than {EXPANSION_DEPTH} deep"));
        if self.expansions.iter().any(|it| it.special) {
            return Err(Stop::limit(span, problem));
        }
        reject!(InlineDepth, span, "{problem}{TRAIL}{}", trail(&self.expansions))
    }

    /// A limit is reported at the outermost call, and names the calls that led to it. So does an error in code
    /// that a special function has made, since its place may not show where it came from.
    fn with_trail(&self, stop: Stop) -> Stop {
        match stop.outcome() {
            Outcome::Limit(limit) if !limit.message.contains(TRAIL) => Stop::limit(
                self.expansions[0].span,
                format!("{}{TRAIL}{}", limit.message, trail(&self.expansions)),
            ),
            Outcome::Rejected(error)
                if !error.message.contains(TRAIL) && self.expansions.iter().any(|it| it.special) =>
            {
                let message = format!("{}{TRAIL}{}", error.message, trail(&self.expansions));
                Stop::rejected(Broken(error.rule), error.span, message)
            }
            _ => stop,
        }
    }

    /// The result of `work`, or `None` if it rejects the program, in which case the blocks it entered are left.
    pub(super) fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<Option<T>> {
        let (frames, skipped) = (self.scope.frames.len(), self.scope.skipped.len());
        let prelude = self.prelude.clone();
        let outer = std::mem::replace(&mut self.scope.is_tentative, true);
        let result = work(self);
        self.scope.is_tentative = outer;
        match result {
            Err(stop) if matches!(stop.outcome(), Outcome::Rejected(_)) => {
                (frames..self.scope.frames.len()).for_each(|_| drop(self.scope.leave()));
                self.scope.skipped.truncate(skipped);
                (self.jumping, self.prelude) = (None, prelude);
                Ok(None)
            }
            other => other.map(Some),
        }
    }
}
