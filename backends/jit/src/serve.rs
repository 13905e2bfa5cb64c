//! The worker process.

use std::io::{self, Write};

use crate::compile::execute;
use crate::protocol::{self, Reply, Request};

/// Decoding and translating recurse as deep as the module's trees.
const STACK_BYTES: usize = 256 << 20;

/// Answers a [`Worker`](crate::Worker) on standard input and output, until the input ends.
pub fn serve() -> io::Result<()> {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(answer_requests)?;
    thread.join().map_err(|_| io::Error::other("the JIT worker panicked"))?
}

fn answer_requests() -> io::Result<()> {
    send(&Reply::Ready)?;
    while let Some(Request { module, input, output_limit }) = protocol::decode(&mut io::stdin().lock())? {
        let mut announced = Ok(());
        let outcome =
            execute(&module, input.into_owned(), output_limit, || announced = send(&Reply::Compiled));
        announced?;
        send(&outcome.map_or_else(|error| Reply::Failed(error.to_string()), Reply::Done))?;
    }
    Ok(())
}

fn send(reply: &Reply) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(&protocol::encode(reply)?)?;
    stdout.flush()
}
