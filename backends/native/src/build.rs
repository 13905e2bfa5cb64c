//! One run of the C compiler on a batch of programs, and the executable that it leaves.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use bigstep_ir::STACK_BYTES;
use bigstep_process::{Budget, End, Execution, Finished, Launch, Status};
use tempfile::TempDir;

use crate::Error;
use crate::prelude::{self, Extras};

/// What follows each name of the program with this number.
pub(crate) fn suffix(number: usize) -> String {
    format!("_p{number}")
}

/// Dropping it removes its folder.
pub(crate) struct Build {
    folder: TempDir,
    /// The number of each program, in the order of the dispatcher's table.
    numbers: Vec<usize>,
    compiler: Finished,
}

impl Build {
    /// Each program is its number, and its text as printed with that number's [`suffix`].
    pub(crate) fn new(
        command: &[String],
        programs: &[(usize, &str)],
        extras: &Extras,
        budget: Budget,
    ) -> Result<Build, Error> {
        let text = |folder: &Path| Ok(include_prelude(folder, extras)? + &batch(programs));
        let numbers = programs.iter().map(|(number, _)| *number).collect();
        Ok(Build { numbers, ..Build::of_file(command, text, budget)? })
    }

    /// Builds the file that `text` gives for the build's folder.
    pub(crate) fn of_file(
        command: &[String],
        text: impl FnOnce(&Path) -> Result<String, Error>,
        budget: Budget,
    ) -> Result<Build, Error> {
        let folder = tempfile::Builder::new().prefix("bigstep-").tempdir()?;
        let source = folder.path().join("programs.c");
        fs::write(&source, text(folder.path())?)?;
        let mut launch = Launch::new(command);
        launch.arguments.extend([source.into(), "-o".into(), executable(folder.path()).into()]);
        // A compiler that is killed cannot remove its own temporary files.
        launch.env.push(("TMPDIR".into(), folder.path().into()));
        Ok(Build { compiler: launch.run(&[], budget)?, numbers: Vec::new(), folder })
    }

    pub(crate) fn cpu(&self) -> Duration {
        self.compiler.cpu
    }

    /// Why there is no executable, if there is none.
    pub(crate) fn failure(&self) -> Option<End> {
        let status = self.compiler.status;
        if status == Status::Exited(0) && executable(self.folder.path()).exists() {
            return None;
        }
        // The folder's random name would make two reports of one fault differ.
        let said = self.compiler.complaint().replace(&format!("{}/", self.folder.path().display()), "");
        let mentions = |phrases: &[&str]| phrases.iter().any(|phrase| said.contains(phrase));
        Some(match status {
            Status::TimedOut => End::CompilerHang,
            // The standard lets a compiler limit nesting. These are clang's and tcc's words for it.
            _ if mentions(&["nesting level exceeded", "memory full"]) => End::TooLarge(said),
            Status::Exited(0) => End::CompilerCrash(format!("it left no executable, with {said}")),
            Status::Exited(1) if !mentions(&["internal compiler error", "PLEASE submit a bug report"]) => {
                End::Rejected(said)
            }
            _ => End::CompilerCrash(said),
        })
    }

    /// Runs one program in a process of its own.
    pub(crate) fn run(
        &self,
        number: usize,
        input: &[u8],
        budget: Budget,
        may_exhaust_stack: impl Fn() -> bool,
    ) -> Result<Execution, Error> {
        let place = self.numbers.iter().take_while(|it| **it != number).count();
        let arguments = [executable(self.folder.path()).into_os_string(), place.to_string().into()];
        let launch = Launch {
            cwd: Some(self.folder.path().into()),
            stack: Some(STACK_BYTES),
            ..Launch::new(arguments)
        };
        let finished = launch.run(input, budget)?;
        let end = end_of(&finished, may_exhaust_stack);
        Ok(Execution { stdout: finished.stdout, stderr: String::new(), end, cpu: finished.cpu })
    }
}

fn executable(folder: &Path) -> PathBuf {
    folder.join("programs")
}

/// The prelude goes in a file of its own, so that a wrapper that rewrites the source changes only programs.
/// It is named by its full path, since such a wrapper may well compile a copy that is somewhere else.
fn include_prelude(folder: &Path, extras: &Extras) -> Result<String, Error> {
    let (text, path) = (prelude::text(extras) + prelude::DISPATCH, folder.join("prelude.h"));
    match path.to_str().filter(|path| !path.contains(['"', '\\', '?', '\n', '\r'])) {
        Some(path) => Ok(fs::write(path, text).map(|()| format!("#include \"{path}\"\n"))?),
        None => Ok(text),
    }
}

fn batch(programs: &[(usize, &str)]) -> String {
    let (mut text, mut table) = (String::new(), String::new());
    for (number, program) in programs {
        text.extend(["\n", program]);
        table += &format!("    start{},\n", suffix(*number));
    }
    text += &format!("\nstatic const program programs[] = {{\n{table}}};\n");
    text + "\nint main(int argc, char **argv) {\n    return dispatch(programs, argv);\n}\n"
}

/// A status cannot tell a trap from an exit, nor does every sanitiser change it, so standard error decides.
fn end_of(finished: &Finished, may_exhaust_stack: impl Fn() -> bool) -> End {
    let said = |phrase| finished.stderr.contains(phrase);
    match finished.status {
        Status::Exited(_) if said("Sanitizer: stack-overflow") && may_exhaust_stack() => {
            End::TooLarge("the program ran out of stack".into())
        }
        Status::Exited(_) if said("runtime error:") || said("Sanitizer") => {
            End::ProgramCrash(finished.complaint())
        }
        Status::Exited(_) if said("bigstep: trapped") => End::Trapped,
        Status::Exited(_) if said("bigstep: out of memory") => End::TooLarge("an allocation failed".into()),
        Status::Exited(status) => End::Exited(status),
        _ => End::of_stopped_program(finished, may_exhaust_stack),
    }
}
