//! The system calls that the standard library lacks, each behind a safe function.
#![allow(unsafe_code)]

use std::ffi::CString;
use std::io::{self, PipeWriter};
use std::mem::zeroed;
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::Status;

pub(crate) type Pid = libc::pid_t;

fn retry(mut call: impl FnMut() -> libc::c_int) -> io::Result<libc::c_int> {
    loop {
        let result = call();
        if result != -1 {
            return Ok(result);
        }
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
}

fn resource_usage(who: libc::c_int) -> libc::rusage {
    // SAFETY: `rusage` is plain numbers, and the call writes only to it.
    unsafe {
        let mut usage = zeroed();
        libc::getrusage(who, &mut usage);
        usage
    }
}

fn cpu_time(usage: &libc::rusage) -> Duration {
    let duration = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    duration(usage.ru_utime) + duration(usage.ru_stime)
}

/// The CPU time that the calling thread has used.
pub fn thread_cpu_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call writes only to `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// The CPU time of this process and of the children that have ended.
pub fn total_cpu_time() -> Duration {
    cpu_time(&resource_usage(libc::RUSAGE_SELF)) + cpu_time(&resource_usage(libc::RUSAGE_CHILDREN))
}

/// The most bytes that were ever resident in this process, or in any one child that has ended.
pub fn peak_memory() -> u64 {
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    let peak = |who| resource_usage(who).ru_maxrss as u64;
    unit * peak(libc::RUSAGE_SELF).max(peak(libc::RUSAGE_CHILDREN))
}

/// How many more bytes the disk that holds `folder` can take, if it has a size.
pub fn free_space(folder: &Path) -> Option<u64> {
    let folder = CString::new(folder.as_os_str().as_encoded_bytes()).ok()?;
    // SAFETY: `statvfs` is plain numbers, the call writes only to it, and the name ends in a zero.
    let disk = unsafe {
        let mut disk: libc::statvfs = zeroed();
        (libc::statvfs(folder.as_ptr(), &mut disk) == 0).then_some(disk)
    }?;
    // SAFETY: the call takes no pointer.
    let blocks = if unsafe { libc::geteuid() } == 0 { disk.f_bfree } else { disk.f_bavail };
    (disk.f_blocks > 0).then(|| (blocks as u128 * disk.f_frsize as u128).min(u64::MAX.into()) as u64)
}

pub(crate) fn clock_tick() -> Duration {
    // SAFETY: the call takes no pointer.
    Duration::from_secs(1) / unsafe { libc::sysconf(libc::_SC_CLK_TCK) } as u32
}

pub(crate) fn page_size() -> u64 {
    // SAFETY: the call takes no pointer.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as u64 }
}

pub(crate) fn session(pid: Pid) -> Pid {
    // SAFETY: the call takes no pointer.
    unsafe { libc::getsid(pid) }
}

pub(crate) fn kill_group(leader: Pid) {
    // SAFETY: the call takes no pointer.
    unsafe { libc::killpg(leader, libc::SIGKILL) };
}

pub(crate) fn never_block(pipe: RawFd) -> io::Result<()> {
    // SAFETY: the call takes no pointer.
    retry(|| unsafe { libc::fcntl(pipe, libc::F_SETFL, libc::O_NONBLOCK) }).map(drop)
}

/// Waits until one of the pipes is ready for its event, a signal comes, or the time is up.
pub(crate) fn poll<const N: usize>(pipes: [(Option<RawFd>, libc::c_short); N], patience: Duration) {
    let mut pipes = pipes.map(|(fd, events)| libc::pollfd { fd: fd.unwrap_or(-1), events, revents: 0 });
    // SAFETY: the array has `N` entries.
    unsafe { libc::poll(pipes.as_mut_ptr(), N as libc::nfds_t, patience.as_millis() as libc::c_int) };
}

/// Leaves the child unreaped, so that its number still names its group.
pub(crate) fn has_exited(child: Pid) -> io::Result<bool> {
    let options = libc::WEXITED | libc::WNOHANG | libc::WNOWAIT;
    // SAFETY: `siginfo_t` is plain data, the call writes only to it, and its `si_pid` is set or still zero.
    unsafe {
        let mut info: libc::siginfo_t = zeroed();
        retry(|| libc::waitid(libc::P_PID, child as libc::id_t, &mut info, options))?;
        Ok(info.si_pid() != 0)
    }
}

pub(crate) fn reap(child: Pid) -> io::Result<(Status, Duration)> {
    let mut raw = 0;
    // SAFETY: `rusage` is plain numbers, and the call writes only to it and to `raw`.
    let usage = unsafe {
        let mut usage = zeroed();
        retry(|| libc::wait4(child, &mut raw, 0, &mut usage))?;
        usage
    };
    let status = match libc::WIFSIGNALED(raw) {
        true => Status::Signalled(libc::WTERMSIG(raw)),
        false => Status::Exited(libc::WEXITSTATUS(raw) as u8),
    };
    Ok((status, cpu_time(&usage)))
}

/// Sets a soft limit of the calling process, as far as its hard limit allows.
fn set_limit(resource: libc::c_int, value: u64) {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: both calls touch only `limit`.
    unsafe {
        if libc::getrlimit(resource as _, &mut limit) == 0 {
            limit.rlim_cur = limit.rlim_max.min(value);
            libc::setrlimit(resource as _, &limit);
        }
    }
}

/// Children inherit this. Setting it in each of them would rule out `posix_spawn`, which is far cheaper.
pub(crate) fn forbid_core_files() {
    set_limit(libc::RLIMIT_CORE as _, 0);
}

pub(crate) fn give_stack(command: &mut Command, bytes: u64) {
    let raise = move || {
        set_limit(libc::RLIMIT_STACK as _, bytes);
        Ok(())
    };
    // SAFETY: the closure makes two system calls, and neither allocates nor locks.
    unsafe { command.pre_exec(raise) };
}

/// Starts a process that kills our children's groups when we die, even by `SIGKILL`. Write it a leader's
/// number to add a group, and the negated number to remove it. Our death shows as the end of the pipe.
///
/// `PR_SET_PDEATHSIG` would reach only the leaders, and fires when the starting thread ends.
pub(crate) fn start_undertaker() -> io::Result<PipeWriter> {
    let (reader, writer) = io::pipe()?;
    // SAFETY: the child runs only `undertake`, which is fit to follow a fork in a threaded process.
    if retry(|| unsafe { libc::fork() })? == 0 {
        undertake(reader.as_raw_fd());
    }
    Ok(writer)
}

/// Neither allocates, locks nor panics.
fn undertake(pipe: RawFd) -> ! {
    let mut leaders: [Pid; 4096] = [0; 4096];
    let mut message: Pid = 0;
    // SAFETY: this process never returns to the code that owns the descriptors, and reads only into `message`.
    unsafe {
        // Whatever is sent to our parent's group or terminal must spare us.
        libc::setsid();
        libc::dup2(pipe, 0);
        for descriptor in 1..libc::sysconf(libc::_SC_OPEN_MAX).clamp(256, 1 << 14) {
            libc::close(descriptor as RawFd);
        }
        while matches!(retry(|| libc::read(0, (&raw mut message).cast(), size_of::<Pid>()) as _), Ok(1..)) {
            let (old, new) = if message > 0 { (0, message) } else { (message.wrapping_neg(), 0) };
            if let Some(entry) = leaders.iter_mut().find(|entry| **entry == old) {
                *entry = new;
            }
        }
        leaders.into_iter().filter(|leader| *leader != 0).for_each(kill_group);
        libc::_exit(0)
    }
}
