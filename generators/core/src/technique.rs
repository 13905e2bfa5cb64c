//! The ways in which generators try for bugs. Each can be switched off, to measure what it is worth.

use crate::{Config, Dice, Feature, FeatureSet, Swarm};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Technique {
    /// Each program has its own mix of features and weights.
    Swarm,
    /// Constants and inputs are drawn from boundaries, not evenly.
    Boundaries,
    /// Ordinary statements repeat earlier expressions and operands.
    Repeats,
    /// A store often hits what has just been read, and that is then read again.
    Interference,
    /// Counted loops, whose counters take part in expressions.
    Loops,
    /// Long expressions that keep many values alive.
    Pressure,
    /// Calls with more arguments than there are registers.
    ManyArguments,
    /// A few formulas in a loop over rows of input: see [`Worksheet`](crate::Worksheet).
    Worksheets,
    /// A worksheet's formulas share terms, and have related constants.
    Shapes,
    /// A worksheet runs on many rows of input, not on one.
    Rows,
}

impl Technique {
    pub const NAMES: [(Technique, &'static str); 10] = [
        (Self::Swarm, "swarm"),
        (Self::Boundaries, "boundaries"),
        (Self::Repeats, "repeats"),
        (Self::Interference, "interference"),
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

    #[inline]
    pub fn has(self, technique: Technique) -> bool {
        self.off >> technique as u16 & 1 == 0
    }
}

impl Config {
    #[inline]
    pub fn uses(&self, technique: Technique) -> bool {
        self.techniques.has(technique)
    }

    /// Sets up the dice for one program, and draws its mix.
    pub fn begin<F: Feature>(&self, dice: &mut Dice, avoid: FeatureSet) -> Swarm {
        dice.set_even(!self.uses(Technique::Boundaries));
        if self.uses(Technique::Swarm) { Swarm::new::<F>(dice, avoid) } else { Swarm::even::<F>(avoid) }
    }
}
