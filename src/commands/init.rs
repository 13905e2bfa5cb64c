//! `bigstep init`.

use std::fs::File;
use std::io::{ErrorKind, Write};

use anyhow::{Context, Result, bail};
use serde_json::json;

use crate::compilers::CONFIGURATION;
use crate::output::{Output, Status};

pub(super) fn run(output: Output) -> Result<Status> {
    match File::create_new(CONFIGURATION)
        .and_then(|mut file| file.write_all(bigstep_target::EXAMPLE.as_bytes()))
    {
        Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {
            bail!("{CONFIGURATION} exists already, and is left as it is")
        }
        other => other.with_context(|| format!("cannot write {CONFIGURATION}"))?,
    }
    output.text(format!(
        "Wrote {CONFIGURATION}. Describe your compiler in it, then run `bigstep fuzz --target NAME`.\n"
    ));
    output.json(&json!({ "file": CONFIGURATION }))?;
    Ok(Status::CLEAN)
}
