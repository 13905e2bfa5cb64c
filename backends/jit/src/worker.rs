//! A long-lived process that compiles and runs modules, so that no crash or hang reaches the campaign.

use std::borrow::Cow;
use std::ffi::OsString;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use bigstep_ir::Module;
use bigstep_process::{Budget, Child, End, Execution, Finished, Launch, Limits, Status};

use crate::protocol::{self, Program, Reply, Request};
use crate::{Error, Filetest, Settings};

/// Room in a reply for everything but the program's output.
const REPLY_OVERHEAD: usize = 1 << 20;

/// A valid module and its input. However often it is run, it is checked once and sent once.
pub struct Job<'a> {
    module: &'a Module,
    message: Vec<u8>,
    /// No two jobs have the same.
    number: u64,
}

impl<'a> Job<'a> {
    pub fn new(module: &'a Module, input: &[u8]) -> Result<Job<'a>, Error> {
        static JOBS: AtomicU64 = AtomicU64::new(0);
        module.validate()?;
        let request = Request::Load(Program { module: Cow::Borrowed(module), input: input.into() });
        let message = protocol::encode(&request).map_err(Error::internal)?;
        Ok(Job { module, message, number: JOBS.fetch_add(1, Ordering::Relaxed) })
    }
}

/// Dropping it kills the process.
#[derive(Debug)]
pub struct Worker {
    launch: Launch,
    /// Present only if it has answered a request, and lived.
    session: Option<Session>,
}

#[derive(Debug)]
struct Session {
    child: Child,
    version: String,
    /// The number of the job that it holds.
    held: Option<u64>,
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

    /// The version of Cranelift in the worker, which need not be the one in this process.
    pub fn version(&mut self) -> Result<String, Error> {
        let session = self.take_session()?;
        Ok(self.session.insert(session).version.clone())
    }

    /// Gives [`Error::Setting`] unless the worker's Cranelift and this processor can take the settings.
    pub fn check(&mut self, settings: &Settings) -> Result<(), Error> {
        let why = self.ask(&Request::Check(Cow::Borrowed(settings)))?;
        if why.is_empty() { Ok(()) } else { Err(Error::Setting(why)) }
    }

    /// The text of a `.clif` file.
    pub fn print(&mut self, filetest: &Filetest) -> Result<String, Error> {
        self.ask(&Request::Print(Cow::Borrowed(filetest)))
    }

    fn take_session(&mut self) -> Result<Session, Error> {
        self.session.take().map_or_else(|| Session::start(&self.launch), Ok)
    }

    fn ask(&mut self, request: &Request<'_>) -> Result<String, Error> {
        let mut session = self.take_session()?;
        session.send(request)?;
        match session.next(Limits::default().compiling())? {
            Event::Reply(Reply::Text(text)) => {
                self.session = Some(session);
                Ok(text)
            }
            Event::Reply(Reply::Failed(why)) => Err(Error::Internal(why)),
            Event::Reply(other) => Err(Error::Internal(format!("the worker answered {other:?}"))),
            Event::Death(death) => Err(Error::Internal(death.complaint())),
        }
    }

    /// Runs a module under the default settings.
    pub fn run(&mut self, module: &Module, input: &[u8], limits: &Limits) -> Result<Execution, Error> {
        self.run_under(&Job::new(module, input)?, &Settings::default(), limits)
    }

    /// A crash or a hang is reported only if it happens in a fresh process. Its output is lost.
    pub fn run_under(
        &mut self,
        job: &Job<'_>,
        settings: &Settings,
        limits: &Limits,
    ) -> Result<Execution, Error> {
        let mut wasted = Duration::ZERO;
        if let Some(used) = self.session.take() {
            match self.run_on(used, job, settings, limits) {
                Ok(execution) if self.session.is_some() => return Ok(execution),
                Ok(execution) => wasted = execution.cpu,
                // The fresh process will fail in the same way, unless the damage was to blame.
                Err(_) => {}
            }
        }
        let execution = self.run_on(Session::start(&self.launch)?, job, settings, limits)?;
        Ok(Execution { cpu: execution.cpu + wasted, ..execution })
    }

    /// Keeps the session if the program came to an orderly end.
    fn run_on(
        &mut self,
        mut session: Session,
        job: &Job<'_>,
        settings: &Settings,
        limits: &Limits,
    ) -> Result<Execution, Error> {
        let execution = session.run(job, settings, limits)?;
        session.charged += execution.cpu;
        if matches!(execution.end, End::Exited(_) | End::Trapped | End::OutputLimit) {
            self.session = Some(session);
        }
        Ok(execution)
    }
}

impl Session {
    fn start(launch: &Launch) -> Result<Session, Error> {
        let (child, version, unread) = (Child::spawn(launch)?, String::new(), Vec::new());
        let mut session = Session { child, version, held: None, unread, charged: Duration::ZERO };
        match session.next(Limits::default().compiling())? {
            Event::Reply(Reply::Ready(version)) => Ok(Session { version, ..session }),
            Event::Reply(other) => Err(Error::Internal(format!("the worker began with {other:?}"))),
            Event::Death(death) => {
                Err(Error::Internal(format!("the worker did not start: {}", death.complaint())))
            }
        }
    }

    fn send(&mut self, request: &Request<'_>) -> Result<(), Error> {
        self.child.send(&protocol::encode(request).map_err(Error::internal)?);
        Ok(())
    }

    fn run(&mut self, job: &Job<'_>, settings: &Settings, limits: &Limits) -> Result<Execution, Error> {
        if self.held.replace(job.number) != Some(job.number) {
            self.child.send(&job.message);
        }
        self.send(&Request::Run { settings: Cow::Borrowed(settings), output_limit: limits.output })?;
        let mut running = false;
        loop {
            let budget = if running { limits.running() } else { limits.compiling() };
            match self.next(Budget { output: limits.output.saturating_add(REPLY_OVERHEAD), ..budget })? {
                Event::Reply(Reply::Ready(_) | Reply::Text(_)) => {
                    return Err(Error::internal("the worker spoke out of turn"));
                }
                Event::Reply(Reply::Compiled) => running = true,
                Event::Reply(Reply::Done(execution)) => return Ok(execution),
                Event::Reply(Reply::Failed(why)) => return Err(Error::Internal(why)),
                Event::Death(death) => {
                    let end = if running {
                        End::of_stopped_program(&death, || job.module.may_exhaust_stack())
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
