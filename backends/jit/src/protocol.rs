//! What a campaign and its worker say to each other: messages in postcard, each after its length.

use std::borrow::Cow;
use std::io::{self, Read};

use bigstep_ir::Module;
use bigstep_process::Execution;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Filetest, Settings};

#[derive(Serialize, Deserialize)]
pub(crate) struct Program<'a> {
    pub(crate) module: Cow<'a, Module>,
    pub(crate) input: Cow<'a, [u8]>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Request<'a> {
    /// Replaces the program that the worker holds. There is no reply.
    Load(Program<'a>),
    /// Compiles and runs the program that it holds.
    Run { settings: Cow<'a, Settings>, output_limit: usize },
    /// Asks why it cannot take these settings. The text is empty if it can.
    Check(Cow<'a, Settings>),
    /// Asks for text in the syntax of its own Cranelift.
    Print(Cow<'a, Filetest>),
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Reply {
    /// Sent once, at the start, with the version of Cranelift.
    Ready(String),
    /// From here on, a crash or hang is the program's.
    Compiled,
    Done(Execution),
    /// A failure of ours.
    Failed(String),
    Text(String),
}

const HEADER: usize = size_of::<u64>();

pub(crate) fn encode(message: &impl Serialize) -> io::Result<Vec<u8>> {
    let mut frame = postcard::to_extend(message, vec![0; HEADER]).map_err(io::Error::other)?;
    let length = (frame.len() - HEADER) as u64;
    frame[..HEADER].copy_from_slice(&length.to_le_bytes());
    Ok(frame)
}

/// Whether the bytes start with a whole message.
pub(crate) fn is_whole(bytes: &[u8]) -> bool {
    bytes.split_first_chunk().is_some_and(|(header, rest)| u64::from_le_bytes(*header) <= rest.len() as u64)
}

/// Takes one message, or gives `None` at the end of the stream.
pub(crate) fn decode<T: DeserializeOwned>(stream: &mut impl Read) -> io::Result<Option<T>> {
    let (mut header, mut body) = ([0; HEADER], Vec::new());
    match stream.read_exact(&mut header) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Ok(None),
        outcome => outcome?,
    }
    stream.take(u64::from_le_bytes(header)).read_to_end(&mut body)?;
    postcard::from_bytes(&body)
        .map(Some)
        .map_err(|_| io::Error::other("a message to or from a JIT worker is garbled"))
}
