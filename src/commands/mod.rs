//! The subcommands, one to a file.

mod ambiguities;
mod check;
mod conform;
mod diff;
mod fuzz;
mod generate;
mod init;
mod manual;
mod probe;
mod prove;
mod reduce;
mod replay;
mod report;
mod run;

use anyhow::Result;

use crate::limits::LimitArguments;
use crate::output::{Output, Status};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Run one program; standard input passes through
    Run(run::Arguments),
    /// Parse and type-check programs
    Check(check::Arguments),
    /// Run programs on the semantics and on compilers, and show the differences
    Diff(diff::Arguments),
    /// Print or write random programs
    Gen(generate::Arguments),
    /// Run a campaign: generate, compare, minimise and report
    Fuzz(fuzz::Arguments),
    /// Minimise a program on which a compiler fails
    Reduce(reduce::Arguments),
    /// Run stored findings again, and say which still fail
    Replay(replay::Arguments),
    /// Prove bigstep's fold rules and lowerings with Z3, or a rewrite of your own
    Prove(prove::Arguments),
    /// Run the conformance corpus, or a folder of your own programs
    Conform(conform::Arguments),
    /// Infer which readings and features a compiler has
    Probe(probe::Arguments),
    /// Merge campaigns and conformance results into one report: HTML, Markdown and JUnit
    Report(report::Arguments),
    /// List the gaps in a specification with their witnesses, or search for more
    Ambiguities(ambiguities::Arguments),
    /// Write a commented example of bigstep.toml
    Init,
    /// Print a shell's completion script
    Completions(manual::Completions),
    /// Write the manual pages
    Manual(manual::Manual),
    /// Compile and run what a campaign sends on standard input
    #[command(hide = true)]
    Worker,
}

impl Command {
    /// The limits, for a command that reads people's programs.
    pub(crate) fn limits(&self) -> Option<&LimitArguments> {
        match self {
            Command::Run(arguments) => Some(&arguments.limits),
            Command::Check(arguments) => Some(&arguments.limits),
            Command::Diff(arguments) => Some(&arguments.limits),
            Command::Reduce(arguments) => Some(&arguments.limits),
            Command::Replay(arguments) => Some(&arguments.limits),
            Command::Conform(arguments) => Some(&arguments.limits),
            Command::Ambiguities(arguments) => Some(&arguments.limits),
            _ => None,
        }
    }

    pub(crate) fn run(self, output: Output) -> Result<Status> {
        match self {
            Command::Run(arguments) => run::run(&arguments, output),
            Command::Check(arguments) => check::run(&arguments, output),
            Command::Diff(arguments) => diff::run(&arguments, output),
            Command::Gen(arguments) => generate::run(&arguments, output),
            Command::Fuzz(arguments) => fuzz::run(&arguments, output),
            Command::Reduce(arguments) => reduce::run(&arguments, output),
            Command::Replay(arguments) => replay::run(&arguments, output),
            Command::Prove(arguments) => prove::run(&arguments, output),
            Command::Conform(arguments) => conform::run(&arguments, output),
            Command::Probe(arguments) => probe::run(&arguments, output),
            Command::Report(arguments) => report::run(&arguments, output),
            Command::Ambiguities(arguments) => ambiguities::run(&arguments, output),
            Command::Init => init::run(output),
            Command::Completions(arguments) => manual::completions(&arguments, output),
            Command::Manual(arguments) => manual::manual(&arguments, output),
            Command::Worker => Ok(bigstep_jit::serve().map(|()| Status::CLEAN)?),
        }
    }
}
