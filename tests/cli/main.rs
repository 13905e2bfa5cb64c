//! The command, used as people and scripts use it.

mod ambiguities;
mod backends;
mod campaigns;
mod durable;
mod library;
mod limits;
mod manual;
mod programs;
mod reports;
mod saved;
mod slurm;
mod targets;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use tempfile::TempDir;

const BIGSTEP: &str = env!("CARGO_BIN_EXE_bigstep");

/// An empty folder to work in. Its name has a space and an accent, which nothing may trip over.
struct Folder(TempDir);

struct Ran {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::Builder::new().prefix("café test").tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) -> &Folder {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
        self
    }

    /// Runs a command line, split as a shell would split it.
    fn with_input(&self, line: &str, input: impl AsRef<[u8]>) -> Ran {
        let mut command = assert_cmd::Command::new(BIGSTEP);
        let output = command
            .args(shlex::split(line).unwrap())
            .current_dir(self.0.path())
            .write_stdin(input.as_ref())
            .output()
            .unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ran {
            status: output.status.code().unwrap(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    fn run(&self, line: &str) -> Ran {
        self.with_input(line, "")
    }

    /// The JSON result of a command that must end with `status`.
    #[track_caller]
    fn json(&self, line: &str, status: i32) -> Value {
        let ran = self.run(&format!("{line} --json"));
        assert_eq!(ran.status, status, "{}\n{}", ran.stdout, ran.stderr);
        serde_json::from_str(&ran.stdout).unwrap()
    }

    #[track_caller]
    fn refuses(&self, line: &str, because: &str) {
        let ran = self.run(line);
        assert!(ran.status == 2 && ran.stderr.contains(because), "status {}: {}", ran.status, ran.stderr);
    }
}

fn support(name: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/support").join(name).display().to_string()
}

fn findings(summary: &Value) -> &[Value] {
    summary["findings"].as_array().unwrap()
}

fn reduced(finding: &Value) -> String {
    fs::read_to_string(finding["reduced"].as_str().unwrap()).unwrap()
}

/// The command that a finding says reproduces it, without the program's name.
fn reproduction(finding: &Value) -> &str {
    finding["reproduce"].as_str().unwrap().strip_prefix("bigstep ").unwrap()
}
