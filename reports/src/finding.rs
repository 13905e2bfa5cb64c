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
    /// Our semantics and our generator differ on what a program means.
    TwinMismatch,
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
            Kind::TwinMismatch => "twin-mismatch",
        }
    }

    /// Whether the fault is bigstep's own, whichever compiler was being tested.
    pub fn is_ours(self) -> bool {
        matches!(self, Kind::UnsoundFold | Kind::TwinMismatch)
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
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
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

/// A file that shows a finding without bigstep, such as a C program for a compiler's bug tracker.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Attachment {
    pub name: String,
    pub text: String,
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
    /// The original program's place in its campaign, if it was generated.
    #[serde(default)]
    pub number: Option<u64>,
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
    #[serde(default)]
    pub attachments: Vec<Attachment>,
    #[serde(skip)]
    pub original: Program,
    #[serde(skip)]
    pub reduced: Program,
}

impl Finding {
    /// A name that is the same whenever this bug is reduced to this program.
    pub fn id(&self) -> String {
        format!("{}-{}-{}-{}", self.language, self.backend, self.kind.name(), digest(&self.reduced.text))
    }

    /// The compiler in a few words: a target's name or command, or else a tool and its version.
    pub fn compiler(&self) -> String {
        compiler_name(&self.arguments, &self.tools)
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

/// Names a compiler, given what a finding records of it.
pub fn compiler_name(arguments: &[String], tools: &BTreeMap<String, String>) -> String {
    let target = arguments.windows(2).find(|pair| ["--target", "--exec"].contains(&pair[0].as_str()));
    let cranelift = || tools.get("cranelift").map(|version| format!("Cranelift {version}"));
    target
        .map(|pair| pair[1].clone())
        .or_else(|| tools.get("cc").cloned())
        .or_else(cranelift)
        .unwrap_or_default()
}

/// Eight digits of FNV-1a, since the standard library's hashes may change between releases.
pub fn digest(text: &str) -> String {
    let step = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    format!("{:08x}", text.bytes().fold(0x811C_9DC5, step))
}
