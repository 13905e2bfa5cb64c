//! Reading programs and their input.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use bigstep_harness::Dialect;
use bigstep_kernel::{Consulting, Input, Limits, Machine, Source};
use bigstep_language::Language;

use crate::languages::LanguageArguments;
use crate::output::note;

/// Far above any real program or test input, and small enough for every stage's memory.
const MOST_BYTES: u64 = 64 << 20;

pub(crate) struct Loaded {
    pub(crate) language: &'static dyn Language,
    pub(crate) source: Source,
    /// The first of its files.
    pub(crate) path: PathBuf,
}

fn read_all(from: io::Result<impl Read>, name: &str) -> Result<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    from.and_then(|reader| reader.take(MOST_BYTES + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {name}"))?;
    if bytes.len() as u64 > MOST_BYTES {
        bail!("{name} is larger than the limit of {} MiB", MOST_BYTES >> 20);
    }
    Ok(bytes)
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    if path == "-" { read_stdin() } else { read_all(File::open(path), &path.display().to_string()) }
}

pub(crate) fn read_stdin() -> Result<Vec<u8>> {
    if io::stdin().is_terminal() {
        note("Reading standard input; end it with Ctrl-D.");
    }
    read_all(Ok(io::stdin()), "standard input")
}

/// The programs in some files: one each, but all together for a language that links files.
pub(crate) fn programs(paths: &[PathBuf], arguments: &LanguageArguments) -> Result<Vec<Loaded>> {
    let mut programs: Vec<Loaded> = Vec::new();
    for path in paths {
        let language = arguments.of_file(path)?;
        let (name, text) = (path.display().to_string(), Source::decode(&read(path)?));
        let links = |other: &&mut Loaded| {
            language.info().links_files && other.language.info().name == language.info().name
        };
        match programs.iter_mut().find(links) {
            Some(module) => module.source = module.source.clone().with_file(name, &text),
            None => programs.push(Loaded { language, source: Source::new(name, text), path: path.clone() }),
        }
    }
    programs.iter_mut().try_for_each(add_named_files)?;
    Ok(programs)
}

/// Adds each file that the program names and lacks, if it lies beside the file that names it.
fn add_named_files(Loaded { language, source, .. }: &mut Loaded) -> Result<()> {
    let mut tried: HashSet<PathBuf> =
        source.files().filter_map(|(name, _)| Path::new(name).canonicalize().ok()).collect();
    loop {
        let before = tried.len();
        for (name, span) in language.missing_files(source) {
            let path = Path::new(source.position(span, 1).file)
                .with_file_name(format!("{name}.{}", language.info().name));
            if path.is_file() && path.canonicalize().is_ok_and(|path| tried.insert(path)) {
                *source =
                    source.clone().with_file(path.display().to_string(), &Source::decode(&read(&path)?));
            }
        }
        if tried.len() == before {
            return Ok(());
        }
    }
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
        let beside = Some(program.path.with_extension("stdin")).filter(|path| path.exists());
        if let Some(path) = self.stdin.as_ref().or(beside.as_ref()) {
            return read(path);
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
