//! Ways of breaking a static rule, each written as one text with its well-formed twin.

use bigstep_kernel::{Rule, Source};

use crate::{Config, FeatureSet, Generated, Generator, NearMiss};

/// A way of breaking a rule. Its texts are in the notation of [`twins`].
pub struct Way<R> {
    pub rule: R,
    pub name: &'static str,
    /// What comes before the entry point, a definition to a line.
    pub definitions: &'static str,
    /// The statements that run, one to a line.
    pub statements: &'static str,
    /// Whether the readings are sure to make it ill-formed, and to give its twin a meaning.
    pub applies: fn(&Config) -> bool,
}

impl<R: Rule> Way<R> {
    /// A way that always applies, and needs no definitions.
    pub const fn new(rule: R, name: &'static str, statements: &'static str) -> Way<R> {
        Way { rule, name, definitions: "", statements, applies: |_| true }
    }

    pub const fn when(self, applies: fn(&Config) -> bool) -> Way<R> {
        Way { applies, ..self }
    }

    /// Takes the first of `layouts`, which are whole programs, whose twin has none of the features in `lacks`.
    pub fn build(
        &self,
        generator: &impl Generator,
        config: &Config,
        lacks: FeatureSet,
        layouts: impl IntoIterator<Item = String>,
    ) -> Option<NearMiss> {
        (self.applies)(config).then_some(())?;
        let is_allowed = |twin: &String| {
            generator.features_of(&Source::new("twin", twin), &config.choices).is_disjoint(lacks)
        };
        let [twin, text] =
            layouts.into_iter().map(|marked| twins(&marked)).find(|[twin, _]| is_allowed(twin))?;
        let twin = Generated { text: twin, input: Vec::new() };
        Some(NearMiss { text, rule: self.rule.info(), way: self.name, twin })
    }
}

impl NearMiss {
    /// Puts both programs after another, which must share no name with them.
    pub fn after(self, Generated { text, mut input }: Generated) -> NearMiss {
        input.extend(self.twin.input);
        NearMiss {
            text: text.clone() + &self.text,
            twin: Generated { text: text + &self.twin.text, input },
            ..self
        }
    }
}

/// The good text and the bad one, from a text in which `«good¦bad»` marks each place where they differ.
pub fn twins(marked: &str) -> [String; 2] {
    let pieces = || marked.split(['«', '¦', '»']).enumerate();
    [2, 1].map(|skipped| pieces().filter(|(at, _)| at % 3 != skipped).map(|(_, piece)| piece).collect())
}
