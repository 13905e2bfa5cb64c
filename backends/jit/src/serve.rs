//! The worker process.

use std::io::{self, Write};

use crate::compile::execute;
use crate::protocol::{self, Program, Reply, Request};
use crate::{Error, VERSION};

/// Decoding and translating recurse as deep as the module's trees.
const STACK_BYTES: usize = 256 << 20;

/// Answers a [`Worker`](crate::Worker) on standard input and output, until the input ends.
pub fn serve() -> io::Result<()> {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(answer_requests)?;
    thread.join().map_err(|_| io::Error::other("the JIT worker panicked"))?
}

fn answer_requests() -> io::Result<()> {
    send(&Reply::Ready(VERSION.to_owned()))?;
    let mut held: Option<Program<'_>> = None;
    while let Some(request) = protocol::decode(&mut io::stdin().lock())? {
        let mut announced = Ok(());
        let reply = match (request, &held) {
            (Request::Load(program), _) => {
                held = Some(program);
                continue;
            }
            (Request::Run { settings, output_limit }, Some(Program { module, input })) => {
                let compiled = || announced = send(&Reply::Compiled);
                execute(module, input.to_vec(), output_limit, &settings, compiled).map(Reply::Done)
            }
            (Request::Run { .. }, None) => Err(Error::internal("there is no program to run")),
            (Request::Check(settings), _) => {
                Ok(Reply::Text(settings.isa().err().map(|why| why.to_string()).unwrap_or_default()))
            }
            (Request::Print(filetest), _) => filetest.print().map(Reply::Text),
        };
        announced?;
        send(&reply.unwrap_or_else(|error| Reply::Failed(error.to_string())))?;
    }
    Ok(())
}

fn send(reply: &Reply) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(&protocol::encode(reply)?)?;
    stdout.flush()
}
