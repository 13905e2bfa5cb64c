//! Bounds on a program's length and on the work that running it takes.

/// A longer program is made in chapters of about this many statements. Each prints its variables and then forgets
/// them, so that the cost of a statement does not grow with the program.
pub const CHAPTER: usize = 500;

/// Work is counted in statements executed, at worst.
#[derive(Clone, Debug)]
pub struct Budget {
    statements: usize,
    limit: u64,
    spent: u64,
    /// How often the code being generated runs, at worst.
    repeats: u64,
}

/// What [`Budget::leave_loop`] restores.
#[must_use]
pub struct Repeats(u64);

impl Budget {
    pub fn new(statements: usize, work: u64) -> Budget {
        Budget { statements, limit: work, spent: 0, repeats: 1 }
    }

    #[inline]
    pub fn statements_left(&self) -> usize {
        self.statements
    }

    /// Counts a statement, written once and run as often as the loops around it.
    #[inline]
    pub fn statement(&mut self) {
        self.statements = self.statements.saturating_sub(1);
        self.spend(1);
    }

    /// Counts work done here that is written elsewhere, such as a call's.
    #[inline]
    pub fn spend(&mut self, work: u64) {
        self.spent = self.spent.saturating_add(work.saturating_mul(self.repeats));
    }

    /// How many times something that takes `work` can still be done at this place.
    pub fn affordable(&self, work: u64) -> u64 {
        self.limit.saturating_sub(self.spent) / self.repeats / work.max(1)
    }

    /// A point to measure from with `cost_since`.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// The work of one run of all that was generated since `spent` gave `mark` in this same loop.
    pub fn cost_since(&self, mark: u64) -> u64 {
        (self.spent - mark).div_ceil(self.repeats)
    }

    pub fn enter_loop(&mut self, trips: u64) -> Repeats {
        let inner = self.repeats.saturating_mul(trips.max(1));
        Repeats(std::mem::replace(&mut self.repeats, inner))
    }

    pub fn leave_loop(&mut self, outer: Repeats) {
        self.repeats = outer.0;
    }
}
