//! The native backend, with one C compiler.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use bigstep_distil::Example;
use bigstep_ir::Module;
use bigstep_native::{print_call, print_with_input};
use bigstep_process::{Execution, Limits};
use bigstep_reports::{Attachment, Backend, shell_words};

use super::standalone::{self, Shown};
use super::variants::{Tally, Variant, Variants};
use super::{Compiler, Identity, Reach, Traits, failure, hurried, own_limits, unlowered};
use crate::truth::Form;
use crate::{Error, Truth};

/// What gcc and clang get if the user gave no level, the usual flags first. Each entry splits a batch
/// further, and adds a build to `diff`.
const FLAGS: [&str; 6] =
    ["-O2", "-O0", "-O1", "-Os", "-O3 -funroll-loops", "-O3 -march=native -ffp-contract=off"];
/// Builds that minimising a `.c` file may take: a few seconds of gcc.
const SHRINKING_CALLS: usize = 100;

#[derive(Clone)]
pub struct Native {
    settings: Arc<[Setting]>,
    variants: Variants,
}

struct Setting {
    compiler: bigstep_native::Compiler,
    /// Whether the compiler has turned out not to take its flags.
    refused: AtomicBool,
}

impl Native {
    /// Fails if `command`, such as `gcc -O2`, cannot build and run a trivial program.
    pub fn new(command: Vec<String>) -> Result<Native, Error> {
        Native::choosing_from(command, &[""])
    }

    /// As `new`, but gcc or clang without an `-O` level gets various flags that keep a program's meaning.
    pub fn varied(command: Vec<String>) -> Result<Native, Error> {
        if takes_flags(&command) { Native::choosing_from(command, &FLAGS) } else { Native::new(command) }
    }

    fn choosing_from(command: Vec<String>, flags: &[&str]) -> Result<Native, Error> {
        let plain = bigstep_native::Compiler::new(command).map_err(failure)?;
        let setting =
            |flags: &&str| Setting { compiler: plain.with_flags(flags), refused: AtomicBool::new(false) };
        Ok(Native {
            settings: flags.iter().map(setting).collect(),
            variants: Variants::new(flags.len(), Form::Exact, 1),
        })
    }

    /// The first setting stands in for one that is refused.
    fn compiler(&self, setting: usize) -> &bigstep_native::Compiler {
        let refused = self.settings[setting].refused.load(Ordering::Relaxed);
        &self.settings[if refused { 0 } else { setting }].compiler
    }

    /// Builds as one file the programs whose next variant has this setting.
    fn advance(&self, setting: usize, tallies: &mut [Tally<'_>], limits: &Limits) -> Result<(), Error> {
        let mut due: Vec<&mut Tally<'_>> = Vec::new();
        let mut batch: Vec<(&Module, &[u8])> = Vec::new();
        for tally in tallies {
            let Some(variant) = tally.next().filter(|variant| variant.setting == setting) else { continue };
            match tally.truth.module_as(variant.form) {
                Some(module) => {
                    batch.push((module, &tally.truth.input));
                    due.push(tally);
                }
                None => tally.add(unlowered()),
            }
        }
        let executions = match self.compiler(setting).run(&batch, limits) {
            Err(bigstep_native::Error::Unusable { .. }) if setting > 0 => {
                self.settings[setting].refused.store(true, Ordering::Relaxed);
                self.compiler(setting).run(&batch, limits)
            }
            outcome => outcome,
        };
        due.into_iter().zip(executions.map_err(failure)?).for_each(|(tally, execution)| tally.add(execution));
        Ok(())
    }
}

/// Other commands, such as scripts, may count their arguments or have flags of their own.
fn takes_flags(command: &[String]) -> bool {
    let name = command.first().and_then(|program| Path::new(program).file_name()?.to_str());
    name.is_some_and(|name| name == "cc" || name.split('-').any(|part| matches!(part, "gcc" | "clang")))
        && !command.iter().any(|word| word.starts_with("-O"))
}

impl Compiler for Native {
    fn traits(&self) -> Traits {
        // By this many programs to a file, starting the compiler and linking are a few percent of the cost.
        Traits { backend: Backend::Native, batch: 32, compares_status: true, compiles_first: true }
    }

    fn identity(&self) -> Identity {
        let first = self.compiler(0);
        let command = self.variants.only_setting().map_or(first.given(), |it| self.compiler(it).command());
        Identity {
            tools: [("cc".to_owned(), first.version().to_owned())].into(),
            arguments: vec!["--cc".to_owned(), shell_words(command)],
            configuration: None,
        }
    }

    fn run(&self, programs: &[&Truth], hurry: Option<Duration>) -> Result<Vec<Execution>, Error> {
        self.run_varied(programs, Reach::Usual, hurry)
    }

    fn run_varied(
        &self,
        programs: &[&Truth],
        reach: Reach,
        hurry: Option<Duration>,
    ) -> Result<Vec<Execution>, Error> {
        // A batch takes longer to build than a single program, which is all that `hurry` allows for.
        let full = own_limits(programs, None);
        let limits = Limits { compile: full.compile, ..hurried(full, hurry) };
        let mut tallies: Vec<Tally<'_>> =
            programs.iter().map(|truth| Tally::new(&self.variants, truth, reach)).collect();
        while let Some(variant) = tallies.iter().find_map(Tally::next) {
            self.advance(variant.setting, &mut tallies, &limits)?;
        }
        Ok(tallies.into_iter().map(Tally::finish).collect())
    }

    fn has_gaps(&self) -> Result<bool, Error> {
        self.compiler(0).lacks_wide_integers().map_err(failure)
    }

    fn narrowed(&self, truth: &Truth) -> Result<Option<Box<dyn Compiler>>, Error> {
        let narrow =
            |variant| Box::new(Native { variants: self.variants.only(variant), ..self.clone() }) as _;
        Ok(self.variants.culprit(self, truth)?.map(narrow))
    }

    fn standalone(&self, truth: &Truth) -> Result<Option<Attachment>, Error> {
        let Some(Variant { setting, form }) = self.variants.culprit(self, truth)? else { return Ok(None) };
        let (compiler, Some(module)) = (self.compiler(setting), truth.module_as(form)) else {
            return Ok(None);
        };
        let print = |example: &Example| print_call(example.module(), example.arguments(), example.expected());
        let run =
            |example: &Example, limits: &Limits| compiler.run_file(&print(example), limits).map_err(failure);
        let (text, shown) =
            match standalone::minimise(module, &truth.input, Backend::Native, SHRINKING_CALLS, run)? {
                Some((example, shown)) => (print(&example), Some(shown)),
                None => {
                    let text = print_with_input(module, &truth.input);
                    let execution = compiler.run_file(&text, &own_limits(&[truth], None)).map_err(failure)?;
                    (text, Shown::of_whole(truth, &execution))
                }
            };
        let command = format!("{} standalone.c && ./a.out", shell_words(compiler.command()));
        let file = |shown: Shown| shown.header("//", compiler.version(), &command) + &text;
        Ok(shown.map(|shown| Attachment { name: "standalone.c".to_owned(), text: file(shown) }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_gcc_and_clang_without_a_level_get_flags() {
        let takes = |line: &str| takes_flags(&line.split(' ').map(str::to_owned).collect::<Vec<String>>());
        assert!(["cc", "gcc -g", "/opt/bin/x86_64-linux-gnu-gcc-12", "clang-14"].into_iter().all(takes));
        assert!(!["gcc -O2", "cc -g -Os", "tcc", "./my-cc.sh"].into_iter().any(takes));
    }
}
