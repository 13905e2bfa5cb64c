//! What a failure looks like, with everything that varies from program to program taken out.

use bigstep_reports::{AT, Kind};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Symptom {
    pub kind: Kind,
    pub(crate) signature: String,
}

/// Later words of a message tend to name the program's own types and variables.
const WORDS: usize = 4;

impl Symptom {
    pub(crate) fn plain(kind: Kind) -> Symptom {
        Symptom { kind, signature: String::new() }
    }

    /// The symptom of a failure of which the compiler said `message`.
    pub(crate) fn with_message(kind: Kind, message: &str) -> Symptom {
        let telling = |line: &&str| {
            ["error", "exception", "panic"].iter().any(|word| line.to_lowercase().contains(word))
        };
        let lines =
            || message.lines().filter(|line| !line.starts_with("exit status") && !gist(line).is_empty());
        let mut signature = lines().find(telling).or(lines().next()).map(gist).unwrap_or_default();
        if kind == Kind::CompilerCrash
            && let Some(place) = place(message)
        {
            signature = format!("{signature}{AT}{place}");
        }
        Symptom { kind, signature }
    }

    /// Whether two failures with this symptom are one bug, whatever their programs.
    pub(crate) fn is_specific(&self) -> bool {
        self.kind.is_identified_by(&self.signature)
    }

    /// Whether one bug could have both symptoms.
    pub(crate) fn resembles(&self, other: &Symptom) -> bool {
        self == other || self.kind.is_wrong_code() && other.kind.is_wrong_code()
    }

    pub(crate) fn is_hang(&self) -> bool {
        matches!(self.kind, Kind::CompilerHang | Kind::ProgramHang)
    }

    /// Whether the compiler failed before the program ran, so that code which never runs can be the cause.
    pub(crate) fn is_static(&self) -> bool {
        matches!(
            self.kind,
            Kind::RejectsValid | Kind::AcceptsInvalid | Kind::CompilerCrash | Kind::CompilerHang
        )
    }
}

/// The first few plain words of a line: no quotations, paths, numbers or likely variable names.
fn gist(line: &str) -> String {
    let mut closer: Option<char> = None;
    let mut unquoted = String::new();
    for character in line.chars() {
        match (closer, character) {
            (None, '"' | '`') => closer = Some(character),
            (None, '\'') if !unquoted.ends_with(char::is_alphabetic) => closer = Some(character),
            (None, _) => unquoted.push(character),
            (Some(wanted), _) if wanted == character => closer = None,
            _ => {}
        }
    }
    let words = unquoted.split_whitespace().map(|word| word.trim_matches(|c: char| !c.is_alphanumeric()));
    let plain = |word: &&str| word.len() > 2 && word.chars().all(|c| c.is_alphabetic() || "$.".contains(c));
    words.filter(plain).take(WORDS).collect::<Vec<&str>>().join(" ")
}

/// The innermost frame of the compiler's own code in a JVM, Rust, Python or gcc trace, or the type at
/// which Cranelift lacks an instruction.
fn place(message: &str) -> Option<&str> {
    let lines = || message.lines().map(str::trim);
    let jvm = lines().filter_map(|line| line.strip_prefix("at ")).find(|frame| !frame.starts_with("java."));
    let after = |marker: &str| lines().find_map(|line| Some(line.split_once(marker)?.1));
    if let Some(missing) = after("should be implemented in ISLE") {
        return missing.split('`').rev().nth(1);
    }
    let python = || lines().rev().find_map(|line| line.strip_prefix("File "));
    let frame = jvm
        .or_else(|| after("panicked at "))
        .or_else(python)
        .or_else(|| after("internal compiler error: in "))?;
    frame.rsplit('/').next()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_and_names_do_not_change_a_symptom() {
        let rejected = |message| Symptom::with_message(Kind::RejectsValid, message);
        let first = rejected("/tmp/a1/p.x:3:7: error: can't find 'left' in v12");
        assert_eq!(first, rejected("banner line\n/tmp/b2/p.x:40:1: error: can't find 'right' in v3\n  more"));
        assert_ne!(first, rejected("/tmp/a1/p.x:3:7: error: type mismatch"));
        assert!(!first.is_specific());
    }

    #[test]
    fn a_crash_is_known_by_its_own_innermost_frame() {
        let crash = |index: u32, frame: &str| {
            let trace = format!(
                "Exception in thread \"main\" Oops: {index}\n\tat java.base/Vector.get(V.java:7)\n\tat {frame}"
            );
            Symptom::with_message(Kind::CompilerCrash, &trace)
        };
        assert_eq!(crash(3, "cc.Gen.visit(Gen.java:10)"), crash(8, "cc.Gen.visit(Gen.java:10)"));
        assert_ne!(crash(3, "cc.Gen.visit(Gen.java:10)"), crash(3, "cc.Gen.visit(Gen.java:99)"));
        assert!(crash(3, "cc.Gen.visit(Gen.java:10)").is_specific());
    }
}
