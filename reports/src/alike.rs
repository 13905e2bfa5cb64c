//! When two failures are one bug.

use crate::{Finding, Kind};

/// In a signature, this separates a crash's message from the place in the compiler where it happened.
pub const AT: &str = " at ";

impl Kind {
    /// Wrong code may print, crash or hang as chance has it, so one bug can be of any of these kinds.
    pub fn is_wrong_code(self) -> bool {
        matches!(
            self,
            Kind::WrongOutput | Kind::WrongStatus | Kind::ProgramCrash | Kind::ProgramHang | Kind::Flaky
        )
    }

    /// Whether two failures of this kind and signature are one bug, whatever their programs.
    pub fn is_identified_by(self, signature: &str) -> bool {
        self == Kind::AcceptsInvalid || signature.contains(AT)
    }
}

impl Finding {
    /// Whether this minimal program needs nothing that `other` lacks, so that a campaign which had met it first
    /// would have put `other` down to it.
    pub(crate) fn accounts_for(&self, other: &Finding) -> bool {
        self.minimal
            && self.trigger.iter().all(|feature| other.trigger.contains(feature))
            && other.repeats(self)
    }

    /// Whether both have the same file for a bug tracker.
    pub fn stands_alone_as(&self, other: &Finding) -> bool {
        let mut files = self.attachments.iter().filter(|file| file.name.starts_with("standalone."));
        files.any(|file| other.attachments.iter().any(|theirs| theirs.text == file.text))
    }

    /// Whether a campaign that had found `earlier` would put this finding down to the same bug.
    pub fn repeats(&self, earlier: &Finding) -> bool {
        if (&self.language, self.backend, self.compiler())
            != (&earlier.language, earlier.backend, earlier.compiler())
        {
            return false;
        }
        let same_symptom = (self.kind, &self.signature) == (earlier.kind, &earlier.signature);
        let similar = same_symptom || self.kind.is_wrong_code() && earlier.kind.is_wrong_code();
        let has = |feature: &String| self.trigger.contains(feature);
        // A program that is not minimal has most features, so having the suspect says little.
        let blamed = if self.minimal { earlier.trigger.len().min(1) } else { earlier.trigger.len() };
        let blameless = self.trigger.is_empty() && earlier.trigger.is_empty();
        self.id() == earlier.id()
            || self.stands_alone_as(earlier)
            || same_symptom && (blameless || self.kind.is_identified_by(&self.signature))
            || similar && blamed > 0 && earlier.trigger[..blamed].iter().all(has)
    }
}
