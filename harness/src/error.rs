//! The ways in which the tool itself can fail. What a program or a compiler under test does is never one.

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Choice(#[from] bigstep_kernel::ChoiceError),
    #[error(transparent)]
    Corpus(#[from] bigstep_corpus::CorpusError),
    #[error(transparent)]
    Store(#[from] bigstep_reports::StoreError),
    /// A compiler could not be started or talked to.
    #[error(transparent)]
    Compiler(Box<dyn std::error::Error + Send + Sync>),
    #[error("{language} has no feature `{name}`{hint}")]
    UnknownFeature { language: &'static str, name: String, hint: String },
    #[error(
        "the compiler cannot run this {language} program, which only prints:\n\n{program}\n{problem}\n\nCheck its commands, and whether it prints a banner that should be filtered out."
    )]
    Unusable { language: &'static str, program: String, problem: String },
    #[error("cannot read {}: {problem}", path.display())]
    Unreadable { path: std::path::PathBuf, problem: String },
    #[error(
        "the campaign in this folder has {setting} {then}, not {now}; to start a new one, leave out --resume"
    )]
    OtherCampaign { setting: String, then: String, now: String },
    /// A compiler that cannot write its output is not to blame for that.
    #[error("the disk that holds {} is full", std::env::temp_dir().display())]
    DiskFull,
    #[error("interrupted")]
    Interrupted,
}
