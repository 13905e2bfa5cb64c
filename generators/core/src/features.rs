//! The constructs that a generated program can have or do without.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FeatureKind {
    /// The specification requires it, so a compiler that lacks it has a bug.
    Language,
    /// It is customary, such as a library function. A compiler may lack it.
    Optional,
}

#[derive(Debug, PartialEq, Eq)]
pub struct FeatureInfo {
    pub name: &'static str,
    /// The id of the rule that gives the construct its meaning.
    pub rule: &'static str,
    pub kind: FeatureKind,
    pub summary: &'static str,
}

/// A language's enumeration of its features, made by [`features!`](crate::features).
pub trait Feature: Copy + 'static {
    const ALL: &'static [FeatureInfo];

    /// The feature's place in its language's table.
    fn index(self) -> usize;
}

/// A set of one language's features, by index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FeatureSet(u128);

impl FeatureSet {
    pub const CAPACITY: usize = 128;

    pub fn insert(&mut self, feature: impl Feature) {
        *self = self.with(feature.index());
    }

    #[inline]
    pub fn has(self, feature: impl Feature) -> bool {
        self.contains(feature.index())
    }

    #[inline]
    pub fn with(self, index: usize) -> FeatureSet {
        FeatureSet(self.0 | 1 << index)
    }

    #[inline]
    pub fn contains(self, index: usize) -> bool {
        self.0 >> index & 1 == 1
    }

    pub fn union(self, other: FeatureSet) -> FeatureSet {
        FeatureSet(self.0 | other.0)
    }

    #[inline]
    pub fn intersection(self, other: FeatureSet) -> FeatureSet {
        FeatureSet(self.0 & other.0)
    }

    pub fn minus(self, other: FeatureSet) -> FeatureSet {
        FeatureSet(self.0 & !other.0)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn is_disjoint(self, other: FeatureSet) -> bool {
        self.intersection(other).is_empty()
    }

    pub fn is_subset(self, other: FeatureSet) -> bool {
        self.minus(other).is_empty()
    }

    pub fn indices(self) -> impl Iterator<Item = usize> {
        (0..Self::CAPACITY).filter(move |&index| self.contains(index))
    }
}

impl FromIterator<usize> for FeatureSet {
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> FeatureSet {
        indices.into_iter().fold(FeatureSet::default(), FeatureSet::with)
    }
}

/// Declares a language's `enum Feature`. A row is a doc comment, which users read as the feature's
/// summary, then `Variant = "name", "rule id", Kind;`.
#[macro_export]
macro_rules! features {
    ($($(#[doc = $doc:literal])+ $variant:ident = $name:literal, $rule:literal, $kind:ident;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Feature {
            $($(#[doc = $doc])+ $variant,)+
        }

        impl $crate::Feature for Feature {
            const ALL: &'static [$crate::FeatureInfo] = &[$($crate::FeatureInfo {
                name: $name,
                rule: $rule,
                kind: $crate::FeatureKind::$kind,
                summary: concat!($($doc),+).trim_ascii(),
            },)+];

            #[inline]
            fn index(self) -> usize {
                self as usize
            }
        }

        const _: () = assert!(<Feature as $crate::Feature>::ALL.len() <= $crate::FeatureSet::CAPACITY);
    };
}
