//! One distinct bug, with everything needed to understand and reproduce it.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

/// The way in which a compiler went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    WrongOutput,
    WrongStatus,
    RejectsValid,
    AcceptsInvalid,
    CompilerCrash,
    CompilerHang,
    ProgramCrash,
    ProgramHang,
    /// The same program fails on one run and not, or differently, on the next.
    Flaky,
    /// Z3 refuted a change that our own folder made.
    UnsoundFold,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::WrongOutput => "wrong-output",
            Kind::WrongStatus => "wrong-status",
            Kind::RejectsValid => "rejects-valid",
            Kind::AcceptsInvalid => "accepts-invalid",
            Kind::CompilerCrash => "compiler-crash",
            Kind::CompilerHang => "compiler-hang",
            Kind::ProgramCrash => "program-crash",
            Kind::ProgramHang => "program-hang",
            Kind::Flaky => "flaky",
            Kind::UnsoundFold => "unsound-fold",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name().replace('-', " "))
    }
}

/// The sort of compiler under test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Backend {
    Jit,
    Native,
    Target,
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Backend::Jit => "jit",
            Backend::Native => "native",
            Backend::Target => "target",
        })
    }
}

/// A program and its standard input. Each is stored as a file of its own.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Program {
    pub text: String,
    pub input: Vec<u8>,
}

/// What a program did, or should do.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Behaviour {
    /// How it ended, in words.
    pub end: String,
    /// Its output, with bytes that are not printable text escaped.
    pub stdout: String,
}

impl Behaviour {
    pub fn new(end: impl Into<String>, stdout: &[u8]) -> Behaviour {
        let mut text = String::with_capacity(stdout.len());
        for &byte in stdout {
            match byte {
                b'\\' => text.push_str("\\\\"),
                b'\n' | b' '..=b'~' => text.push(byte.into()),
                _ => text.push_str(&format!("\\x{byte:02X}")),
            }
        }
        Behaviour { end: end.into(), stdout: text }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct RuleNote {
    pub id: String,
    pub section: String,
    pub summary: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    pub language: String,
    pub backend: Backend,
    pub kind: Kind,
    /// The part of the compiler's message that does not vary with the program.
    pub signature: String,
    /// The rule that the program breaks, or else the rule of the likeliest trigger.
    pub rule: Option<RuleNote>,
    /// The features that the minimised program needs, likeliest trigger first.
    pub trigger: Vec<String>,
    pub expected: Behaviour,
    pub actual: Behaviour,
    pub profile: String,
    /// The option of each reading that is not at its default, or that the result rests on.
    pub readings: BTreeMap<String, String>,
    /// Where the original program came from.
    pub origin: String,
    /// The versions of bigstep and of the compiler, or the compiler's commands.
    pub tools: BTreeMap<String, String>,
    /// The arguments that make `bigstep diff` test this compiler under these readings.
    pub arguments: Vec<String>,
    /// A `bigstep.toml` that describes the compiler, if it came from one.
    pub configuration: Option<String>,
    /// How often the reducer called the compiler.
    pub reduction_calls: usize,
    /// False if the reducer was stopped before it had tried everything.
    pub minimal: bool,
    #[serde(skip)]
    pub original: Program,
    #[serde(skip)]
    pub reduced: Program,
}

impl Finding {
    /// A name that is the same whenever this bug is reduced to this program.
    pub fn id(&self) -> String {
        // FNV-1a, since the standard library's hashes may change between releases.
        let step = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        let hash = self.reduced.text.bytes().fold(0x811C_9DC5, step);
        format!("{}-{}-{}-{hash:08x}", self.language, self.backend, self.kind.name())
    }

    /// The bug in one line.
    pub fn title(&self) -> String {
        let mut title = format!("{} on {}", self.kind, self.backend);
        if let Some(feature) = self.trigger.first().filter(|_| self.minimal) {
            title += &format!(", with {feature}");
        }
        if let Some(rule) = &self.rule {
            title += &format!(" (rule {})", rule.id);
        }
        title
    }
}
