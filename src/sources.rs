//! Reading programs and their input.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use bigstep_harness::{Dialect, files};
use bigstep_kernel::encoding::{Encoding, decode, unmarked, with_line_feeds};
use bigstep_kernel::{Bounds, Consulting, Input, Limits, Machine, Source};
use bigstep_language::Language;

use crate::languages::LanguageArguments;
use crate::output::note;

pub(crate) struct Loaded {
    pub(crate) language: &'static dyn Language,
    pub(crate) source: Source,
    /// The first of its files.
    pub(crate) path: PathBuf,
}

/// The bytes of a file, or of standard input for `-`.
fn read(path: &Path) -> Result<Vec<u8>> {
    if path != "-" {
        return Ok(files::read(path)?);
    }
    if io::stdin().is_terminal() {
        note("Reading standard input; end it with Ctrl-D.");
    }
    Ok(files::read_all(io::stdin(), Path::new("standard input"))?)
}

/// A text that is not a program, with line feeds.
pub(crate) fn text(path: &Path) -> Result<String> {
    Ok(with_line_feeds(&decode(&read(path)?).0))
}

/// All of standard input, for a program to read.
pub(crate) fn read_stdin() -> Result<Vec<u8>> {
    read(Path::new("-")).map(unmarked)
}

/// Standard input for a program to read, taken only as it asks. Text with a byte-order mark was not typed,
/// so that is read whole and decoded.
pub(crate) fn stream_stdin() -> impl Iterator<Item = u8> {
    std::iter::once(()).flat_map(|()| -> Box<dyn Iterator<Item = u8>> {
        let mut stdin = io::stdin().lock();
        let starts = [&b"\xEF\xBB\xBF"[..], b"\xFF\xFE", b"\xFE\xFF"];
        let mut marked: Vec<u8> = Vec::new();
        if stdin.fill_buf().is_ok_and(|first| starts.iter().any(|mark| first.starts_with(mark))) {
            // What could be read before a failure is the input, as it is for any other stream.
            let _ = stdin.by_ref().take(Bounds::get().file_size).read_to_end(&mut marked);
        }
        Box::new(unmarked(marked).into_iter().chain(stdin.bytes().map_while(Result::ok)))
    })
}

/// A code page has to be guessed, which matters only inside a literal.
fn warn_of_guess(file: &Source, name: &str) {
    let may_matter = |line: &str| line.split('"').skip(1).step_by(2).any(|quoted| !quoted.is_ascii());
    if file.encoding() == Encoding::CodePage && file.text().lines().any(may_matter) {
        note(&format!(
            "{name} is not UTF-8, so its strings are read as Windows-1252. If that is wrong, save it as UTF-8."
        ));
    }
}

/// The programs in some files: one each, but all together for a language that links files.
pub(crate) fn programs(paths: &[PathBuf], arguments: &LanguageArguments) -> Result<Vec<Loaded>> {
    let mut programs: Vec<Loaded> = Vec::new();
    for path in paths {
        let (language, name) = (arguments.of_file(path)?, path.display().to_string());
        let file = Source::saved(&name, &read(path)?);
        warn_of_guess(&file, &name);
        let links = |other: &Loaded| {
            language.info().links_files && other.language.info().name == language.info().name
        };
        match programs.iter().position(links) {
            Some(index) => {
                let first = programs.remove(index);
                programs.insert(index, Loaded { source: first.source.with_file(name, file.text()), ..first });
            }
            None => programs.push(Loaded { language, source: file, path: path.clone() }),
        }
    }
    let whole = |program: Loaded| {
        Ok(Loaded { source: files::with_named_files(program.language, program.source)?, ..program })
    };
    programs.into_iter().map(whole).collect()
}

pub(crate) fn one_program(paths: &[PathBuf], arguments: &LanguageArguments) -> Result<Loaded> {
    let mut programs = programs(paths, arguments)?;
    if programs.len() > 1 {
        bail!("these files are {} programs, and this command takes one", programs.len());
    }
    programs.pop().context("name a file")
}

#[derive(clap::Args)]
pub(crate) struct InputArguments {
    /// The program's standard input [default: NAME.stdin beside the program, else standard input]
    #[arg(long, value_name = "FILE")]
    stdin: Option<PathBuf>,
}

impl InputArguments {
    /// The input for a program that is run several times. Our own is read only if the program asks for it.
    pub(crate) fn read(&self, program: &Loaded, dialect: &Dialect) -> Result<Vec<u8>> {
        if let Some(path) = &self.stdin {
            return read(path).map(unmarked);
        }
        if let Some(input) = files::input_beside(&program.path)? {
            return Ok(input);
        }
        let mut asked = false;
        let input = Input::new(std::iter::from_fn(|| {
            asked = true;
            None
        }));
        // Cut off from its input a program may loop for ever, so a short run comes first.
        let machine = Machine::new(Consulting::new(dialect.choices), input, Limits::CAMPAIGN);
        let (run, checked) = program.language.interpret(&program.source, machine);
        let may_ask = || {
            checked
                .and_then(|checked| checked.lower(&dialect.choices))
                .is_some_and(|module| module.reads_input())
        };
        if asked || run.outcome.name() == "limit" && may_ask() { read_stdin() } else { Ok(Vec::new()) }
    }
}
