//! The fresh folder of one run, and what a command's words mean there.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use bigstep_process::Launch;
use tempfile::TempDir;

use crate::{Error, Target};

const PLACEHOLDERS: [&str; 5] = ["src", "dir", "stem", "exe", "config_dir"];
/// As a whole argument, this stands for every source file.
const ALL_SOURCES: &str = "{srcs}";

pub(crate) fn has_placeholder(word: &str) -> bool {
    word == ALL_SOURCES || braced(word).any(|name| PLACEHOLDERS.contains(&name))
}

/// What stands between braces, apart from a shell's `${variable}`.
fn braced(template: &str) -> impl Iterator<Item = &str> {
    let openings = template.match_indices('{').filter(|(at, _)| !template[..*at].ends_with('$'));
    openings.filter_map(|(at, _)| {
        let rest = &template[at + 1..];
        rest.find(['{', '}']).filter(|end| rest[*end..].starts_with('}')).map(|end| &rest[..end])
    })
}

/// Braces are common in scripts, so only those that look like a slip are refused.
pub(crate) fn check_placeholders(template: &str) -> Result<(), String> {
    let is_slip = |name: &&str| {
        let is_near = bigstep_kernel::nearest(name, PLACEHOLDERS).is_some();
        !PLACEHOLDERS.contains(name)
            && (is_near || ["source", "file", "input", "out", "output"].contains(name))
    };
    let slip = braced(template).find(is_slip).filter(|_| template != ALL_SOURCES);
    slip.map_or(Ok(()), |name| Err(crate::unknown("placeholder", name, &PLACEHOLDERS)))
}

/// Dropping it removes the folder.
pub(crate) struct Workspace<'a> {
    target: &'a Target,
    folder: TempDir,
    /// At least one.
    sources: Vec<PathBuf>,
}

impl<'a> Workspace<'a> {
    pub(crate) fn new(target: &'a Target, files: &[(&str, &str)]) -> Result<Workspace<'a>, Error> {
        if files.is_empty() {
            return Err(target.invalid("it was given no source file"));
        }
        let folder = tempfile::Builder::new().prefix("bigstep-").tempdir()?;
        let mut sources = Vec::new();
        for (name, text) in files {
            let path = folder.path().join(name);
            if Path::new(name).file_name() != Some(OsStr::new(name)) || sources.contains(&path) {
                return Err(
                    target.invalid(format!("`{name}` is not a plain and distinct name for a source file"))
                );
            }
            std::fs::write(&path, text)?;
            sources.push(path);
        }
        Ok(Workspace { target, folder, sources })
    }

    pub(crate) fn contains(&self, path: &OsStr) -> bool {
        Path::new(path).starts_with(self.folder.path())
    }

    /// Removes the folder's random name from a message, so that two reports of one fault are alike.
    pub(crate) fn anonymise(&self, message: &str) -> String {
        let folder = self.folder.path().to_string_lossy();
        message.replace(&format!("{folder}/"), "").replace(&*folder, ".")
    }

    pub(crate) fn launch(&self, words: &[String]) -> Result<Launch, Error> {
        let cwd = match &self.target.cwd {
            Some(cwd) => self.target.config_dir.join(self.expand(cwd)),
            None => self.folder.path().into(),
        };
        if !cwd.is_dir() {
            return Err(self.target.invalid(format!("`cwd` is {}, which is not a folder", cwd.display())));
        }
        let mut launch = Launch::default();
        for (index, word) in words.iter().enumerate() {
            match index {
                0 => launch.arguments.push(self.program(word, &cwd)),
                _ if word == ALL_SOURCES => launch.arguments.extend(self.sources.iter().map(Into::into)),
                // An output must not land on a file of the same name beside the configuration.
                _ if words[index - 1] == "-o" => launch.arguments.push(self.expand(word)),
                _ => launch.arguments.push(self.argument(word, &cwd)),
            }
        }
        launch.env.push(("TMPDIR".into(), self.folder.path().into()));
        launch.env.extend(self.target.env.iter().map(|(name, value)| (name.into(), self.expand(value))));
        launch.cwd = Some(cwd);
        Ok(launch)
    }

    /// The working folder comes first, so that a stale `./a.out` beside the configuration is never run.
    fn program(&self, word: &str, cwd: &Path) -> OsString {
        let name = self.expand(word);
        let beside_config = self.target.config_dir.join(&name);
        let found = if name.as_encoded_bytes().contains(&b'/') {
            Some(cwd.join(&name)).filter(|path| path.exists()).unwrap_or(beside_config)
        } else if beside_config.is_file() && !self.is_on_path(&name) {
            beside_config
        } else {
            return name;
        };
        found.components().collect::<PathBuf>().into()
    }

    fn is_on_path(&self, name: &OsStr) -> bool {
        let path =
            self.target.env.get("PATH").map(|path| self.expand(path)).or_else(|| std::env::var_os("PATH"));
        path.is_some_and(|path| std::env::split_paths(&path).any(|folder| folder.join(name).is_file()))
    }

    /// A word, or an option's `=value`, that names something beside the configuration becomes its full path.
    /// A bare word must name a file: `build` is more likely a subcommand than the folder of that name.
    fn argument(&self, word: &str, cwd: &Path) -> OsString {
        let value_start = word.find('=').filter(|_| word.starts_with('-')).map_or(0, |at| at + 1);
        let (option, value) = word.split_at(value_start);
        let path = self.target.config_dir.join(value);
        let is_there = if value.contains('/') { path.exists() } else { path.is_file() };
        if !is_there || cwd.join(value).exists() {
            return self.expand(word);
        }
        OsString::from_iter([OsStr::new(option), path.as_os_str()])
    }

    /// Makes one pass, so braces in a file's name stay as they are.
    fn expand(&self, template: &str) -> OsString {
        let mut pieces = template.split('{');
        let mut expanded = OsString::from(pieces.next().unwrap_or_default());
        for piece in pieces {
            let is_variable = expanded.as_encoded_bytes().ends_with(b"$");
            let placeholder = piece.split_once('}').filter(|_| !is_variable);
            match placeholder.and_then(|(name, rest)| Some((self.value(name)?, rest))) {
                Some((value, rest)) => expanded.extend([value.as_os_str(), OsStr::new(rest)]),
                None => expanded.extend(["{", piece].map(OsStr::new)),
            }
        }
        expanded
    }

    fn value(&self, placeholder: &str) -> Option<PathBuf> {
        let source = &self.sources[0];
        Some(match placeholder {
            "src" => source.clone(),
            "dir" => self.folder.path().into(),
            "stem" => source.file_stem()?.into(),
            "exe" => source.with_extension(""),
            "config_dir" => self.target.config_dir.clone(),
            _ => return None,
        })
    }
}
