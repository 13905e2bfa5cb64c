//! The bugs that one compiler is known to have: which failures they explain, and what to keep out of later
//! programs so that the next bug can surface.

use std::collections::BTreeMap;

use bigstep_gen::FeatureSet;
use serde::{Deserialize, Serialize};

use crate::Symptom;

/// A set of features in a checkpoint, which lists their places in the language's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<usize>", into = "Vec<usize>")]
pub(super) struct Features(pub(super) FeatureSet);

impl From<Vec<usize>> for Features {
    fn from(indices: Vec<usize>) -> Features {
        Features(indices.into_iter().filter(|&index| index < FeatureSet::CAPACITY).collect())
    }
}

impl From<Features> for Vec<usize> {
    fn from(features: Features) -> Vec<usize> {
        features.0.indices().collect()
    }
}

/// Features that together set a bug off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Trigger {
    features: Features,
    /// The one that the compiler has least often been seen to get right.
    suspect: usize,
}

impl Trigger {
    /// `None` if there is no feature to blame.
    pub(super) fn new(likeliest_first: &[usize]) -> Option<Trigger> {
        Some(Trigger { features: likeliest_first.to_vec().into(), suspect: *likeliest_first.first()? })
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Bug {
    pub(super) symptom: Symptom,
    /// Empty if no feature is to blame, as when the program is ill-formed.
    pub(super) triggers: Vec<Trigger>,
    /// The id of its finding, unless an earlier campaign found it.
    pub(super) finding: Option<String>,
    /// How many later failures were put down to it.
    pub(super) hits: u64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Triage {
    pub(super) bugs: Vec<Bug>,
    /// For each feature, how many programs with it the compiler got right.
    passes: BTreeMap<usize, u64>,
}

/// One program in this many lets one suspect back in: to learn whether the bug needs the trigger's other
/// features, and to find other bugs in the same construct.
const RELAX_EVERY: u64 = 5;

/// A bug is rare if fewer than one program in this many meets it.
const RARE: u64 = 30;

impl Triage {
    /// Follows the features to their present places. One that is gone leaves a trigger that is too wide, so
    /// the trigger goes with it.
    pub(super) fn renumber(&mut self, place: &impl Fn(usize) -> Option<usize>) {
        self.passes =
            self.passes.iter().filter_map(|(feature, count)| Some((place(*feature)?, *count))).collect();
        let moved = |trigger: &Trigger| {
            let features = Features(trigger.features.0.indices().map(place).collect::<Option<_>>()?);
            Some(Trigger { features, suspect: place(trigger.suspect)? })
        };
        self.bugs.iter_mut().for_each(|bug| bug.triggers = bug.triggers.iter().filter_map(moved).collect());
    }

    pub(super) fn passed(&mut self, features: FeatureSet) {
        features.indices().for_each(|feature| *self.passes.entry(feature).or_default() += 1);
    }

    /// The features, with the likeliest cause of a failure first.
    pub(super) fn rank(&self, features: FeatureSet) -> Vec<usize> {
        let mut ranked: Vec<usize> = features.indices().collect();
        ranked.sort_by_key(|&feature| (self.passes.get(&feature), std::cmp::Reverse(feature)));
        ranked
    }

    pub(super) fn triggers(&self) -> Vec<FeatureSet> {
        self.bugs.iter().flat_map(|bug| &bug.triggers).map(|trigger| trigger.features.0).collect()
    }

    /// What program number `index` should do without.
    fn avoid(&self, index: u64) -> FeatureSet {
        let triggers: Vec<&Trigger> = self.bugs.iter().flat_map(|bug| &bug.triggers).collect();
        let turn = (index / RELAX_EVERY) as usize;
        let relaxed =
            (index % RELAX_EVERY == RELAX_EVERY - 1).then(|| turn.checked_rem(triggers.len())).flatten();
        let feature = |(at, trigger): (usize, &&Trigger)| {
            if relaxed != Some(at) {
                return Some(trigger.suspect);
            }
            let others: Vec<usize> =
                trigger.features.0.indices().filter(|&other| other != trigger.suspect).collect();
            others.get((turn / triggers.len()).checked_rem(others.len())?).copied()
        };
        triggers.iter().enumerate().filter_map(feature).collect()
    }

    /// The known bug that accounts for a failure well enough that reducing it would teach nothing. The
    /// features are `None` for an ill-formed program.
    pub(super) fn explaining(&self, symptom: &Symptom, features: Option<FeatureSet>) -> Option<usize> {
        self.bugs.iter().position(|bug| match features {
            Some(features) => {
                bug.symptom.resembles(symptom)
                    && bug.triggers.iter().any(|trigger| trigger.features.0.is_subset(features))
            }
            None => bug.symptom == *symptom,
        })
    }

    /// The known bug that its symptom alone identifies, if it is too rare among `programs` to hide others.
    /// Learning to avoid it would cost more programs than it does.
    pub(super) fn rare(&self, symptom: &Symptom, programs: u64) -> Option<usize> {
        self.bugs.iter().position(|bug| {
            symptom.is_specific() && bug.symptom == *symptom && (bug.hits + 1) * RARE < programs
        })
    }

    /// The known bug that a reduced failure repeats, and whether that taught something about its trigger.
    pub(super) fn repeated(&mut self, symptom: &Symptom, trigger: Option<Trigger>) -> Option<(usize, bool)> {
        let shares_suspect =
            |known: &Trigger| trigger.is_some_and(|new| new.features.0.contains(known.suspect));
        let same = |bug: &Bug| {
            bug.symptom == *symptom && (symptom.is_specific() || trigger.is_none() && bug.triggers.is_empty())
                || bug.symptom.resembles(symptom) && bug.triggers.iter().any(shares_suspect)
        };
        let index = self.bugs.iter().position(same)?;
        let triggers = &mut self.bugs[index].triggers;
        let before = triggers.clone();
        match (trigger, triggers.iter_mut().find(|known| shares_suspect(known))) {
            (Some(new), Some(known)) => known.features.0 = known.features.0.intersection(new.features.0),
            (new, _) => triggers.extend(new),
        }
        Some((index, *triggers != before))
    }
}

/// What is known of every compiler at the start of a round.
#[derive(Default)]
pub(super) struct Avoidance(pub(super) Vec<Triage>);

impl Avoidance {
    /// What program number `index` should do without.
    pub(super) fn of(&self, index: u64) -> FeatureSet {
        self.0.iter().fold(FeatureSet::default(), |all, triage| all.union(triage.avoid(index)))
    }
}

#[cfg(test)]
mod tests {
    use bigstep_reports::Kind;

    use super::*;

    fn set(features: &[usize]) -> FeatureSet {
        features.iter().copied().collect()
    }

    fn knowing(likeliest_first: &[usize]) -> Triage {
        let triggers = Trigger::new(likeliest_first).into_iter().collect();
        let bug = Bug { symptom: Symptom::plain(Kind::WrongOutput), triggers, finding: None, hits: 0 };
        Triage { bugs: vec![bug], ..Triage::default() }
    }

    #[test]
    fn no_program_has_the_whole_trigger_and_most_lack_the_suspect() {
        let triage = knowing(&[7, 1, 2]);
        assert!((0..100).all(|index| !triage.avoid(index).intersection(set(&[7, 1, 2])).is_empty()));
        assert_eq!((0..100).filter(|&index| triage.avoid(index).contains(7)).count(), 80);
    }

    #[test]
    fn a_duplicate_narrows_the_trigger_and_another_bug_does_not() {
        let mut triage = knowing(&[7, 1, 2]);
        let crash = Symptom::plain(Kind::ProgramCrash);
        assert_eq!(triage.explaining(&crash, Some(set(&[7, 2, 9]))), None);
        assert_eq!(triage.repeated(&crash, Trigger::new(&[8, 1, 2])), None);
        assert_eq!(triage.repeated(&crash, Trigger::new(&[7, 2, 3])), Some((0, true)));
        assert_eq!(triage.explaining(&crash, Some(set(&[7, 2, 9]))), Some(0));
        assert_eq!(triage.explaining(&Symptom::plain(Kind::RejectsValid), Some(set(&[7, 2]))), None);
    }
}
