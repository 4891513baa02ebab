//! The process boundary: a forked child that solves models until its parent hangs up.
//!
//! Forking without `exec` lets a library user's program have workers with no helper binary to install.

#![allow(unsafe_code, reason = "fork, and the child's set-up and exit")]

use std::io;
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::net::UnixStream;
use std::panic::{AssertUnwindSafe, catch_unwind};

use nix::libc;
use nix::sys::resource::{Resource, getrlimit, setrlimit};
use nix::sys::signal::{SigSet, Signal, kill};
use nix::sys::wait::{WaitStatus, waitpid};
use nix::unistd::{ForkResult, Pid, fork, getpid, getppid};

use crate::backend;
use crate::protocol::{Report, Request, receive, send};

/// Address space that the allocator reserves without using it.
const ADDRESS_SLACK: u64 = 256 << 20;

pub(crate) struct Worker {
    /// Taken once the child is reaped, so that a reused id is never signalled.
    pid: Option<Pid>,
    pub channel: UnixStream,
}

impl Worker {
    pub fn spawn(memory_limit: u64) -> io::Result<Self> {
        let (channel, child_channel) = UnixStream::pair()?;
        let parent = getpid();
        let address_limit = address_space().map(|used| used.saturating_add(memory_limit).saturating_add(ADDRESS_SLACK));
        // SAFETY: the child has this thread alone, so it must take no lock that another thread may hold. It uses the
        // allocator, which the C library keeps usable across a fork; its own socket; and the MILP solver, which never
        // runs in the parent. It leaves through `_exit`, running none of the parent's destructors.
        match unsafe { fork() }? {
            ForkResult::Parent { child } => Ok(Self { pid: Some(child), channel }),
            ForkResult::Child => {
                let served = catch_unwind(AssertUnwindSafe(|| {
                    isolate(parent, child_channel.as_raw_fd(), address_limit)?;
                    serve(&child_channel)
                }));
                // SAFETY: `_exit` has no preconditions.
                unsafe { libc::_exit(i32::from(served.is_err())) }
            }
        }
    }

    pub fn set_paused(&self, paused: bool) {
        if let Some(pid) = self.pid {
            // A child that is already dead shows as a closed channel.
            let _ = kill(pid, if paused { Signal::SIGSTOP } else { Signal::SIGCONT });
        }
    }

    /// Kills and reaps the child, and says how it ended.
    pub fn end(&mut self) -> String {
        let status = self.pid.take().map(|pid| {
            let _ = kill(pid, Signal::SIGKILL);
            waitpid(pid, None)
        });
        match status {
            Some(Ok(WaitStatus::Signaled(_, Signal::SIGABRT, _))) => "aborted, probably out of memory".to_owned(),
            Some(Ok(WaitStatus::Signaled(_, signal, _))) => format!("was killed by {signal}"),
            _ => "exited".to_owned(),
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.end();
    }
}

/// The virtual size of this process, where the system tells it.
fn address_space() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmSize:"))?.split_whitespace().next()?;
    kibibytes.parse::<u64>().ok().map(|kibibytes| kibibytes << 10)
}

/// Ties the child's life to its parent's, caps its memory, and lets go of the parent's files.
fn isolate(parent: Pid, channel: RawFd, address_limit: Option<u64>) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    nix::sys::prctl::set_pdeathsig(Signal::SIGKILL)?;
    if getppid() != parent {
        return Err(io::Error::other("the parent is gone"));
    }
    // Ctrl-C reaches the whole process group, but when the worker ends is the parent's decision.
    SigSet::from(Signal::SIGINT).thread_block()?;
    // SAFETY: restoring a default action installs no handler.
    unsafe { libc::signal(libc::SIGTERM, libc::SIG_DFL) };
    if let Some(limit) = address_limit {
        let (soft, hard) = getrlimit(Resource::RLIMIT_AS)?;
        setrlimit(Resource::RLIMIT_AS, limit.min(soft), hard)?;
    }
    setrlimit(Resource::RLIMIT_CORE, 0, 0)?;
    // An inherited pipe or socket would keep whoever reads its other end waiting.
    let names = std::fs::read_dir("/dev/fd").into_iter().flatten().flatten().map(|entry| entry.file_name());
    let open: Vec<RawFd> = names.filter_map(|name| name.to_str()?.parse().ok()).collect();
    for descriptor in open.into_iter().filter(|&descriptor| descriptor != channel) {
        // SAFETY: the objects that own these descriptors are never used or dropped in the child.
        unsafe { libc::close(descriptor) };
    }
    Ok(())
}

fn serve(channel: &UnixStream) -> io::Result<()> {
    loop {
        if let Request::Solve(model, options) = receive(channel)? {
            let report = backend::solve(&model, &options, channel).map_or_else(Report::Failed, Report::Done);
            send(channel, &report)?;
        }
    }
}
