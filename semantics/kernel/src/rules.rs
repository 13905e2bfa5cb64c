//! The named rules of a specification.

/// When a rule applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Breaking it makes a program ill-formed.
    Static,
    /// It gives a step of evaluation its meaning.
    Dynamic,
    /// It is ours, not the specification's: a limit, or a convention that a compiler need not share.
    Tool,
}

#[derive(Debug, PartialEq, Eq)]
pub struct RuleInfo {
    pub id: &'static str,
    pub section: &'static str,
    pub phase: Phase,
    #[doc(hidden)]
    pub doc: &'static str,
}

impl RuleInfo {
    /// The rule in one sentence of our own.
    pub fn summary(&self) -> &'static str {
        self.doc.trim()
    }
}

/// A language's enumeration of its rules, made by [`rules!`](crate::rules).
pub trait Rule: Copy {
    /// The rule's place in its language's table.
    fn index(self) -> usize;
    fn info(self) -> &'static RuleInfo;
}

/// A set of one language's rules, by index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleSet([bool; RuleSet::CAPACITY]);

impl RuleSet {
    pub const CAPACITY: usize = 256;

    #[inline]
    pub(crate) fn insert(&mut self, index: usize) {
        self.0[index % Self::CAPACITY] = true;
    }

    pub fn extend(&mut self, other: &RuleSet) {
        self.0.iter_mut().zip(other.0).for_each(|(mine, theirs)| *mine |= theirs);
    }

    pub fn contains(&self, index: usize) -> bool {
        self.0.get(index) == Some(&true)
    }
}

impl Default for RuleSet {
    fn default() -> RuleSet {
        RuleSet([false; Self::CAPACITY])
    }
}

/// Declares a language's `enum Rule` and its table `Rule::ALL`. A row is a doc comment, which users read
/// as the rule's summary, then `Variant = "id", "section", Phase;`.
#[macro_export]
macro_rules! rules {
    ($($(#[doc = $doc:literal])+ $variant:ident = $id:literal, $section:literal, $phase:ident;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Rule {
            $($(#[doc = $doc])+ $variant,)+
        }

        impl Rule {
            pub const ALL: &'static [$crate::RuleInfo] = &[$($crate::RuleInfo {
                id: $id,
                section: $section,
                phase: $crate::Phase::$phase,
                doc: concat!($($doc),+),
            },)+];
        }

        const _: () = assert!(Rule::ALL.len() <= $crate::RuleSet::CAPACITY);

        impl $crate::Rule for Rule {
            #[inline]
            fn index(self) -> usize {
                self as usize
            }

            fn info(self) -> &'static $crate::RuleInfo {
                &Rule::ALL[self as usize]
            }
        }
    };
}
