//! Reads `bigstep.toml`.

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use bigstep_kernel::Bounds;
use bigstep_kernel::encoding::{decode, pasted_character, with_line_feeds};
use serde::Deserialize;
use toml::{Table, Value};

use crate::target::KEYS;
use crate::{Error, Target, unknown};

/// The commented file that `bigstep init` writes.
pub const EXAMPLE: &str = include_str!("example.toml");

const VERSION: i64 = 1;
const MOST_BYTES: u64 = Bounds::DEFAULT.file_size;

#[derive(Clone, Debug)]
pub struct Config {
    path: PathBuf,
    targets: BTreeMap<String, Target>,
}

#[derive(Deserialize)]
struct File {
    #[serde(default)]
    target: BTreeMap<String, Target>,
}

impl Config {
    pub fn load(path: impl AsRef<Path>) -> Result<Config, Error> {
        let path = path.as_ref();
        let mut bytes: Vec<u8> = Vec::new();
        fs::File::open(path)
            .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::Read { path: path.into(), cause })?;
        if bytes.len() as u64 > MOST_BYTES {
            let problem = format!("it is larger than the limit of {MOST_BYTES} bytes");
            return Err(Error::Config { path: path.into(), problem });
        }
        Config::parse(&with_line_feeds(&decode(&bytes).0), path)
    }

    /// Reads `text` as though it were the file at `path`.
    pub fn parse(text: &str, path: &Path) -> Result<Config, Error> {
        let invalid =
            |problem: String| Error::Config { path: path.into(), problem: problem.trim_end().into() };
        check_keys(&toml::from_str(text).map_err(|error| invalid(syntax_error(&error, text)))?)
            .map_err(invalid)?;
        // Parsing the text again, and not the table, gives errors a line and a column.
        let File { target: mut targets } =
            toml::from_str(text).map_err(|error| invalid(error.to_string()))?;
        let mut folder = std::path::absolute(path)?;
        folder.pop();
        for (name, target) in &mut targets {
            target.name.clone_from(name);
            target.config_dir = folder.join(&target.config_dir).components().collect();
            target.validate().map_err(|error| invalid(error.to_string()))?;
        }
        Ok(Config { path: path.into(), targets })
    }

    pub fn target(&self, name: &str) -> Result<Target, Error> {
        self.targets.get(name).cloned().ok_or_else(|| Error::Config {
            path: self.path.clone(),
            problem: unknown("target", name, &self.names().collect::<Vec<_>>()),
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.targets.keys().map(String::as_str)
    }
}

fn syntax_error(error: &toml::de::Error, text: &str) -> String {
    let line = error.span().and_then(|span| text.lines().nth(text.get(..span.start)?.matches('\n').count()));
    let hint = line.and_then(pasted_character).map(|pasted| format!("; this line has {pasted}"));
    error.to_string().trim_end().to_owned() + &hint.unwrap_or_default()
}

fn check_keys(file: &Table) -> Result<(), String> {
    if let Some(version) = file.get("version").filter(|version| version.as_integer() != Some(VERSION)) {
        return Err(format!("`version` is {version}, but this bigstep reads only version {VERSION}"));
    }
    only(file, &["version", "target"])?;
    for (name, target) in file.get("target").and_then(Value::as_table).into_iter().flatten() {
        let table =
            target.as_table().ok_or_else(|| format!("`{name}` must be under a heading `[target.NAME]`"))?;
        only(table, KEYS).map_err(|problem| format!("target `{name}`: {problem}"))?;
    }
    Ok(())
}

fn only(table: &Table, known: &[&str]) -> Result<(), String> {
    table
        .keys()
        .find(|key| !known.contains(&key.as_str()))
        .map_or(Ok(()), |key| Err(unknown("key", key, known)))
}
