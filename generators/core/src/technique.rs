//! The ways in which generators try for bugs. Each can be switched off, to measure what it is worth.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Technique {
    /// Each program has its own mix of features and weights.
    Swarm,
    /// Constants and inputs are drawn from boundaries, not evenly.
    Boundaries,
    /// Ordinary statements repeat earlier expressions and operands.
    Repeats,
    /// Counted loops, whose counters take part in expressions.
    Loops,
    /// Long expressions that keep many values alive.
    Pressure,
    /// Calls with more arguments than there are registers.
    ManyArguments,
    /// Worksheets: a few formulas in a loop over rows of input.
    Worksheets,
    /// A worksheet's formulas share terms, and have related constants.
    Shapes,
    /// A worksheet runs on many rows of input, not on one.
    Rows,
}

impl Technique {
    pub const NAMES: [(Technique, &'static str); 9] = [
        (Self::Swarm, "swarm"),
        (Self::Boundaries, "boundaries"),
        (Self::Repeats, "repeats"),
        (Self::Loops, "loops"),
        (Self::Pressure, "pressure"),
        (Self::ManyArguments, "many-arguments"),
        (Self::Worksheets, "worksheets"),
        (Self::Shapes, "shapes"),
        (Self::Rows, "rows"),
    ];
}

/// The techniques in use: by default, all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Techniques {
    off: u16,
}

impl Techniques {
    pub fn without(self, technique: Technique) -> Techniques {
        Techniques { off: self.off | 1 << technique as u16 }
    }

    pub fn has(self, technique: Technique) -> bool {
        self.off >> technique as u16 & 1 == 0
    }
}
