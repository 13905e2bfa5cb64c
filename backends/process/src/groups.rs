//! Keeps track of every live process group, so that none outlives Ctrl-C or our own death.

use std::io::{self, PipeWriter, Write};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::system::{self, Pid};
use crate::{Error, Status, members};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static LIVE: Mutex<Live> = Mutex::new(Live { leaders: Vec::new(), undertaker: None });

struct Live {
    /// None of these has been reaped, so no other process can have its number.
    leaders: Vec<Pid>,
    /// See [`system::start_undertaker`].
    undertaker: Option<PipeWriter>,
}

fn live() -> MutexGuard<'static, Live> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Live {
    fn notify(&mut self, message: Pid) {
        if let Some(pipe) = &mut self.undertaker {
            // If somebody has killed the undertaker, only the safety net is lost.
            let _ = pipe.write_all(&message.to_ne_bytes());
        }
    }
}

/// Kills every child and refuses new ones: from now on, whoever starts or awaits one gets
/// [`Error::Interrupted`]. It takes a lock, so call it from a thread, not from a raw signal handler.
pub fn kill_all() {
    INTERRUPTED.store(true, Ordering::SeqCst);
    live().leaders.iter().copied().for_each(kill);
}

/// Whether [`kill_all`] has been called.
pub fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::SeqCst)
}

/// Kills a group, and the groups that its descendants have made for themselves, as `timeout` does.
fn kill(leader: Pid) {
    // Descendants are found through their parents, so there is little to find once the leader is gone.
    let running = system::has_exited(leader).is_ok_and(|exited| !exited);
    let strays = if running { members::groups(leader) } else { Vec::new() };
    strays.into_iter().chain([leader]).for_each(system::kill_group);
}

#[derive(Debug)]
pub(crate) struct Group(Pid);

impl Group {
    /// `command` must be set to lead a new group.
    pub(crate) fn start(command: &mut Command) -> Result<Group, Error> {
        // The lock also keeps one child from inheriting another's pipes for long.
        let mut live = live();
        if interrupted() {
            return Err(Error::Interrupted);
        }
        if live.undertaker.is_none() {
            system::forbid_core_files();
            live.undertaker = Some(system::start_undertaker()?);
        }
        let leader = spawn(command).map_err(|cause| Error::Start {
            program: command.get_program().to_string_lossy().into_owned(),
            cause,
        })?;
        live.leaders.push(leader);
        live.notify(leader);
        Ok(Group(leader))
    }

    pub(crate) fn leader(&self) -> Pid {
        self.0
    }

    /// Kills what is left, and gives the leader's status and CPU time.
    pub(crate) fn end(self) -> io::Result<(Status, Duration)> {
        kill(self.0);
        let mut live = live();
        live.leaders.retain(|leader| *leader != self.0);
        live.notify(-self.0);
        drop(live);
        system::reap(self.0)
    }
}

fn spawn(command: &mut Command) -> io::Result<Pid> {
    let mut outcome = command.spawn();
    // A freshly written executable is busy while another thread's half-started child still has it open.
    for pause in [1, 10, 100] {
        if outcome.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::ExecutableFileBusy) {
            std::thread::sleep(Duration::from_millis(pause));
            outcome = command.spawn();
        }
    }
    outcome.map(|child| child.id() as Pid)
}
