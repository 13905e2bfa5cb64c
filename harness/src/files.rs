//! Reading people's programs and the files that lie beside them.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use bigstep_kernel::encoding::{decode, unmarked};
use bigstep_kernel::{Bounds, Source, Tabs};
use bigstep_language::Language;

use crate::Error;

fn unreadable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |cause| Error::Unreadable { path: path.to_owned(), problem: cause.to_string() }
}

/// All of a stream, within the limit on a file's size. Errors call it `name`.
pub fn read_all(stream: impl Read, name: &Path) -> Result<Vec<u8>, Error> {
    let (mut bytes, most) = (Vec::new(), Bounds::get().file_size);
    stream.take(most + 1).read_to_end(&mut bytes).map_err(unreadable(name))?;
    if bytes.len() as u64 > most {
        let problem = format!("it is larger than the limit of {most} bytes (see --max-file-size)");
        return Err(Error::Unreadable { path: name.to_owned(), problem });
    }
    Ok(bytes)
}

pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    read_all(File::open(path).map_err(unreadable(path))?, path)
}

/// The file that differs from `path` only by having this extension, in lower or upper case.
pub fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    spellings.into_iter().map(|extension| path.with_extension(extension)).find(|path| path.exists())
}

/// The input in the `NAME.stdin` beside a program, if there is one.
pub fn input_beside(program: &Path) -> Result<Option<Vec<u8>>, Error> {
    beside(program, "stdin").map(|path| read(&path).map(unmarked)).transpose()
}

/// Adds each file that a program names and lacks, if it lies beside the file that names it.
pub fn with_named_files(language: &dyn Language, mut source: Source) -> Result<Source, Error> {
    let extension = language.info().name;
    let mut tried: HashSet<PathBuf> =
        source.files().filter_map(|(name, _)| Path::new(name).canonicalize().ok()).collect();
    loop {
        let before = tried.len();
        for (name, span) in language.missing_files(&source) {
            let importer = Path::new(source.position(span, Tabs::One).file);
            if let Some(path) = beside(&importer.with_file_name(format!("{name}.{extension}")), extension)
                && path.is_file()
                && path.canonicalize().is_ok_and(|path| tried.insert(path))
            {
                source = source.with_file(path.display().to_string(), &decode(&read(&path)?).0);
            }
        }
        if tried.len() == before {
            return Ok(source);
        }
    }
}

/// The program that starts from one file.
pub fn program(language: &dyn Language, path: &Path) -> Result<Source, Error> {
    with_named_files(language, Source::saved(path.display().to_string(), &read(path)?))
}

/// Every file of a language in and below a folder, in order.
pub fn programs_in(folder: &Path, language: &dyn Language) -> Result<Vec<PathBuf>, Error> {
    let mut found: Vec<PathBuf> = Vec::new();
    for entry in fs::read_dir(folder).map_err(unreadable(folder))? {
        let entry = entry.map_err(unreadable(folder))?;
        let path = entry.path();
        if entry.file_type().map_err(unreadable(folder))?.is_dir() {
            found.extend(programs_in(&path, language)?);
        } else if path.extension().is_some_and(|ext| ext.eq_ignore_ascii_case(language.info().name)) {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}
