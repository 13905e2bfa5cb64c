//! The `bigstep` command: arguments and printing only.

mod commands;
mod compilers;
mod languages;
mod limits;
mod output;
mod progress;
mod sources;

use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use bigstep_kernel::Bounds;
use clap::Parser;
use commands::Command;
use output::{Output, Status};

/// The system's allocator took a seventh of a campaign's time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Tests compilers against an executable big-step semantics.
///
/// Exit status: 0 if nothing was found, 1 if something was, 2 for bad usage or a failure of bigstep.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// Print one JSON value on standard output
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let Arguments { json, command } = Arguments::parse();
    let output = Output::new(json);
    if let Some(limits) = command.limits() {
        limits.bounds().install();
    }
    let thread =
        std::thread::Builder::new().name("bigstep".to_owned()).stack_size(Bounds::get().stack_bytes());
    let result = match thread.spawn(move || command.run(output)).map(|running| running.join()) {
        Ok(Ok(result)) => result,
        Ok(Err(_)) => {
            Err(anyhow::anyhow!("this is a bug in bigstep; please report it with the message above"))
        }
        Err(cause) => {
            Err(anyhow::anyhow!("cannot start a thread with the stack that --max-nesting needs: {cause}"))
        }
    };
    result.unwrap_or_else(|error| output.failure(&error)).into()
}

/// Sets up the threads that run compilers, and makes Ctrl-C stop those and let the command finish its report.
fn start_workers(jobs: Option<std::num::NonZeroUsize>) -> anyhow::Result<()> {
    static STARTED: AtomicBool = AtomicBool::new(false);
    if STARTED.swap(true, Ordering::Relaxed) {
        return Ok(());
    }
    ctrlc::set_handler(|| {
        if bigstep_process::interrupted() {
            std::process::exit(Status::INTERRUPTED.code().into());
        }
        bigstep_process::kill_all();
    })?;
    let pool = rayon::ThreadPoolBuilder::new().stack_size(Bounds::get().stack_bytes());
    Ok(pool.num_threads(jobs.map_or(0, usize::from)).build_global()?)
}
