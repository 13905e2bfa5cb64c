//! The ways in which listing or searching can fail.

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Harness(#[from] bigstep_harness::Error),
    #[error(transparent)]
    Corpus(#[from] bigstep_corpus::CorpusError),
    #[error(transparent)]
    Grammar(#[from] bigstep_grammar::NotationError),
    #[error("the data for the searches: {0}")]
    Data(#[from] toml::de::Error),
    #[error("the data for the searches: {0}")]
    Pattern(#[from] regex::Error),
    #[error("the corpus has no witness of the reading {0}")]
    NoWitness(&'static str),
}
