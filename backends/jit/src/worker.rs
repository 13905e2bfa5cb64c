//! A long-lived process that compiles and runs modules, so that no crash or hang reaches the campaign.

use std::borrow::Cow;
use std::ffi::OsString;
use std::time::Duration;

use bigstep_ir::Module;
use bigstep_process::{Budget, Child, End, Execution, Finished, Launch, Limits, Status};

use crate::Error;
use crate::protocol::{self, Reply, Request};

/// Room in a reply for everything but the program's output.
const REPLY_OVERHEAD: usize = 1 << 20;

/// Dropping it kills the process.
#[derive(Debug)]
pub struct Worker {
    launch: Launch,
    /// Present only if it has run a program, and lived.
    session: Option<Session>,
}

#[derive(Debug)]
struct Session {
    child: Child,
    unread: Vec<u8>,
    /// The CPU time that earlier programs have accounted for.
    charged: Duration,
}

enum Event {
    Reply(Reply),
    Death(Finished),
}

impl Worker {
    /// `command` must call [`serve`](crate::serve). It is not started until it is needed.
    pub fn new(command: Vec<OsString>) -> Worker {
        Worker { launch: Launch::new(command), session: None }
    }

    /// Makes the next run use a fresh process. A stray store in one program can damage the next, and only
    /// the caller can tell that an output is wrong: call this before confirming one.
    pub fn restart(&mut self) {
        self.session = None;
    }

    /// A crash or a hang is reported only if it happens in a fresh process. Its output is lost.
    pub fn run(&mut self, module: &Module, input: &[u8], limits: &Limits) -> Result<Execution, Error> {
        module.validate()?;
        let mut wasted = Duration::ZERO;
        if let Some(used) = self.session.take() {
            match self.run_on(used, module, input, limits) {
                Ok(execution) if self.session.is_some() => return Ok(execution),
                Ok(execution) => wasted = execution.cpu,
                // The fresh process will fail in the same way, unless the damage was to blame.
                Err(_) => {}
            }
        }
        let execution = self.run_on(Session::start(&self.launch)?, module, input, limits)?;
        Ok(Execution { cpu: execution.cpu + wasted, ..execution })
    }

    /// Keeps the session if the program came to an orderly end.
    fn run_on(
        &mut self,
        mut session: Session,
        module: &Module,
        input: &[u8],
        limits: &Limits,
    ) -> Result<Execution, Error> {
        let execution = session.run(module, input, limits)?;
        session.charged += execution.cpu;
        if matches!(execution.end, End::Exited(_) | End::Trapped | End::OutputLimit) {
            self.session = Some(session);
        }
        Ok(execution)
    }
}

impl Session {
    fn start(launch: &Launch) -> Result<Session, Error> {
        let mut session =
            Session { child: Child::spawn(launch)?, unread: Vec::new(), charged: Duration::ZERO };
        match session.next(Limits::default().compiling())? {
            Event::Reply(Reply::Ready) => Ok(session),
            Event::Reply(other) => Err(Error::Internal(format!("the worker began with {other:?}"))),
            Event::Death(death) => {
                Err(Error::Internal(format!("the worker did not start: {}", death.complaint())))
            }
        }
    }

    fn run(&mut self, module: &Module, input: &[u8], limits: &Limits) -> Result<Execution, Error> {
        let request =
            Request { module: Cow::Borrowed(module), input: input.into(), output_limit: limits.output };
        self.child.send(&protocol::encode(&request).map_err(Error::internal)?);
        let mut running = false;
        loop {
            let budget = if running { limits.running() } else { limits.compiling() };
            match self.next(Budget { output: limits.output.saturating_add(REPLY_OVERHEAD), ..budget })? {
                Event::Reply(Reply::Ready) => return Err(Error::internal("the worker started twice")),
                Event::Reply(Reply::Compiled) => running = true,
                Event::Reply(Reply::Done(execution)) => return Ok(execution),
                Event::Reply(Reply::Failed(why)) => return Err(Error::Internal(why)),
                Event::Death(death) => {
                    let end = if running {
                        End::of_stopped_program(&death, || module.may_exhaust_stack())
                    } else {
                        death_in_compiler(&death)?
                    };
                    return Ok(Execution::silent(end, death.cpu.saturating_sub(self.charged)));
                }
            }
        }
    }

    fn next(&mut self, budget: Budget) -> Result<Event, Error> {
        while !protocol::is_whole(&self.unread) {
            if let Some(death) = self.child.wait_until(budget, |output| !output.is_empty())? {
                return Ok(Event::Death(death));
            }
            self.unread.append(&mut self.child.take_stdout());
            if self.unread.len() > budget.output {
                return Err(Error::internal("the worker does not keep to the protocol"));
            }
        }
        let mut rest = &self.unread[..];
        let reply = protocol::decode(&mut rest).map_err(Error::internal)?;
        self.unread = rest.to_vec();
        reply.map(Event::Reply).ok_or_else(|| Error::internal("a reply is cut short"))
    }
}

fn death_in_compiler(death: &Finished) -> Result<End, Error> {
    match death.status {
        Status::TimedOut => Ok(End::CompilerHang),
        Status::Signalled(_) | Status::OutOfMemory => Ok(End::CompilerCrash(death.complaint())),
        // Cranelift's panics are caught, so this one was in our own code.
        Status::Exited(_) | Status::OutputLimit => Err(Error::Internal(death.complaint())),
    }
}
