//! A live process group, and the pipes to it.

use std::collections::VecDeque;
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::{Duration, Instant};

use crate::groups::{self, Group};
use crate::watch::Watch;
use crate::{Budget, Error, Finished, Launch, Status, system};

const STDERR_BYTES: usize = 64 << 10;
/// The longest that we go without checking on the leader, whose children may keep the pipes open after it.
const PATIENCE: Duration = Duration::from_millis(20);

/// Dropping it kills the group.
#[derive(Debug)]
pub struct Child {
    /// `None` once it has ended.
    group: Option<Group>,
    stdin: Feed,
    stdout: Capture,
    stderr: Capture,
}

#[derive(Debug)]
struct Feed {
    pipe: Option<PipeWriter>,
    /// While we hold the other end too, a child that does not read cannot cause a `SIGPIPE`.
    _reader: PipeReader,
    pending: VecDeque<u8>,
    ended: bool,
}

#[derive(Debug)]
struct Capture {
    pipe: Option<PipeReader>,
    bytes: Vec<u8>,
}

impl Child {
    pub fn spawn(launch: &Launch) -> Result<Child, Error> {
        let (program, arguments) = launch.arguments.split_first().ok_or(Error::Empty)?;
        let ((reader, stdin), (stdout, out), (stderr, err)) = (io::pipe()?, io::pipe()?, io::pipe()?);
        for pipe in [stdin.as_raw_fd(), stdout.as_raw_fd(), stderr.as_raw_fd()] {
            system::never_block(pipe)?;
        }
        let mut command = Command::new(program);
        command.args(arguments).envs(launch.env.iter().cloned()).process_group(0);
        command.stdin(reader.try_clone()?).stdout(out).stderr(err);
        if let Some(cwd) = &launch.cwd {
            command.current_dir(cwd);
        }
        if let Some(bytes) = launch.stack {
            system::give_stack(&mut command, bytes);
        }
        Ok(Child {
            group: Some(Group::start(&mut command)?),
            stdin: Feed { pipe: Some(stdin), _reader: reader, pending: VecDeque::new(), ended: false },
            stdout: Capture { pipe: Some(stdout), bytes: Vec::new() },
            stderr: Capture { pipe: Some(stderr), bytes: Vec::new() },
        })
    }

    /// Queues bytes for its standard input. They are written while we wait.
    pub fn send(&mut self, bytes: &[u8]) {
        self.stdin.pending.extend(bytes);
    }

    /// Closes its standard input once the queue is empty.
    pub fn end_input(&mut self) {
        self.stdin.ended = true;
    }

    /// Takes what it has written so far.
    pub fn take_stdout(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.stdout.bytes)
    }

    /// Waits until its output is `enough`, which gives `None`, or until it ends or must be stopped.
    pub fn wait_until(
        &mut self,
        budget: Budget,
        enough: impl Fn(&[u8]) -> bool,
    ) -> Result<Option<Finished>, Error> {
        let leader = self.group.as_ref().ok_or_else(|| io::Error::other("it has already ended"))?.leader();
        let mut watch = Watch::new(leader, budget, Instant::now());
        let mut nap = Duration::from_micros(50);
        loop {
            let exited = system::has_exited(leader)?;
            self.transfer(budget)?;
            if groups::interrupted() {
                return Err(Error::Interrupted);
            }
            if enough(&self.stdout.bytes) {
                return Ok(None);
            }
            let flooded = self.stdout.bytes.len() > budget.output;
            let stopped = if flooded {
                Some(Status::OutputLimit)
            } else if exited {
                None
            } else {
                watch.check()
            };
            if exited || stopped.is_some() {
                return self.finish(stopped, budget, watch.cpu()).map(Some);
            }
            if self.stdout.pipe.is_none() && self.stderr.pipe.is_none() {
                // Pipes close an instant before their process can be waited for.
                std::thread::sleep(nap);
                nap = (nap * 2).min(PATIENCE);
            } else {
                self.poll();
            }
        }
    }

    fn transfer(&mut self, budget: Budget) -> io::Result<()> {
        self.stdin.write()?;
        self.stdout.read(budget.output.saturating_add(1))?;
        self.stderr.read(STDERR_BYTES)
    }

    fn poll(&self) {
        let stdin = self.stdin.pipe.as_ref().filter(|_| !self.stdin.pending.is_empty());
        let pipes = [
            (stdin.map(AsRawFd::as_raw_fd), libc::POLLOUT),
            (self.stdout.pipe.as_ref().map(AsRawFd::as_raw_fd), libc::POLLIN),
            (self.stderr.pipe.as_ref().map(AsRawFd::as_raw_fd), libc::POLLIN),
        ];
        system::poll(pipes, PATIENCE);
    }

    /// `seen` is the CPU time last seen in the group. It covers children that the leader never waited for.
    fn finish(&mut self, stopped: Option<Status>, budget: Budget, seen: Duration) -> Result<Finished, Error> {
        let group = self.group.take().ok_or_else(|| io::Error::other("it has already ended"))?;
        let (status, cpu) = group.end()?;
        let mut stdout = self.take_stdout();
        stdout.truncate(budget.output);
        let stderr = String::from_utf8_lossy(&self.stderr.bytes).into_owned();
        Ok(Finished { status: stopped.unwrap_or(status), stdout, stderr, cpu: cpu.max(seen) })
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        if let Some(group) = self.group.take() {
            // Nobody is left to hear how it ended.
            let _ = group.end();
        }
    }
}

impl Feed {
    fn write(&mut self) -> io::Result<()> {
        let Some(pipe) = &mut self.pipe else { return Ok(()) };
        while !self.pending.is_empty() {
            match pipe.write(self.pending.as_slices().0) {
                Ok(written) => drop(self.pending.drain(..written)),
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => return Ok(()),
                Err(error) => return Err(error),
            }
        }
        if self.ended {
            self.pipe = None;
        }
        Ok(())
    }
}

impl Capture {
    /// Empties the pipe, and keeps up to `cap` bytes in all.
    fn read(&mut self, cap: usize) -> io::Result<()> {
        /// No pipe holds more, and a writer that never pauses must not keep us from the other limits.
        const AT_ONCE: u64 = 1 << 20;
        let Some(pipe) = &mut self.pipe else { return Ok(()) };
        let outcome = pipe.take(AT_ONCE).read_to_end(&mut self.bytes);
        self.bytes.truncate(cap);
        match outcome {
            Ok(count) if (count as u64) < AT_ONCE => self.pipe = None,
            Err(error) if error.kind() != io::ErrorKind::WouldBlock => return Err(error),
            _ => {}
        }
        Ok(())
    }
}
