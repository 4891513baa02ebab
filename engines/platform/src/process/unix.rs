//! Child processes on Unix: starting, pausing and killing them, and setting one up as a worker.

#![allow(unsafe_code, reason = "the process boundary")]

use std::io::{self, Write};
use std::os::fd::{AsFd, OwnedFd, RawFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};

use nix::libc;
use nix::sys::resource::{Resource, getrlimit, setrlimit};
use nix::sys::signal::{SigSet, Signal, kill};
use nix::unistd::Pid;

use crate::memory::{VIRTUAL_SIZE, size_of_process};

/// Address space that the allocator reserves without using it.
const ADDRESS_SLACK: u64 = 256 << 20;

/// A command that starts the running executable again, under another `name`.
pub fn own_command(name: &str) -> io::Result<Command> {
    // This link holds even after the file has been replaced, as by an upgrade.
    let link = std::path::Path::new("/proc/self/exe");
    let mut command = Command::new(if link.exists() { link.to_owned() } else { std::env::current_exe()? });
    command.arg0(name);
    Ok(command)
}

/// Starts a worker, in a process group of its own. If it were paused in its parent's group when the shell that started
/// them exits, the system would send SIGHUP to both.
pub fn spawn_worker(command: &mut Command) -> io::Result<Child> {
    command.process_group(0).spawn()
}

/// Whether the program was started by a double click. That is known only on Windows, so here it is always false.
pub fn was_double_clicked() -> bool {
    false
}

/// The two ends of a child's standard input. Writing to it after the child has died raises no SIGPIPE.
pub fn input_channel() -> io::Result<(Box<dyn Write + Send>, Stdio)> {
    let (ours, theirs) = UnixStream::pair()?;
    Ok((Box::new(ours), OwnedFd::from(theirs).into()))
}

/// Stops or continues a child that has not been waited for.
pub fn set_paused(child: &Child, paused: bool) {
    // A child that is already dead shows as a closed channel.
    let _ = kill(Pid::from_raw(child.id() as i32), if paused { Signal::SIGSTOP } else { Signal::SIGCONT });
}

/// How a program failed, as the rest of a sentence about it.
pub fn describe_failure(status: ExitStatus) -> String {
    match (status.code(), status.signal().and_then(|number| Signal::try_from(number).ok())) {
        (Some(code), _) => format!("ended with code {code}"),
        (None, Some(signal)) => format!("was killed by {signal}"),
        (None, None) => format!("ended with {status}"),
    }
}

/// How a worker ended, as the rest of a sentence about it.
pub fn describe_end(status: ExitStatus) -> String {
    match status.signal().and_then(|number| Signal::try_from(number).ok()) {
        Some(Signal::SIGABRT) => "aborted, probably out of memory".to_owned(),
        Some(signal) => format!("was killed by {signal}"),
        None => "exited".to_owned(),
    }
}

/// Sets up this process as a worker that may take `memory_limit` more bytes, before it opens any file. Returns the
/// stream to its parent, which is its standard output; whatever else is printed there from now on is discarded.
pub fn become_worker(name: &std::ffi::CStr, memory_limit: u64) -> io::Result<Box<dyn Write>> {
    #[cfg(target_os = "linux")]
    {
        // A paused worker could not notice by itself that its parent has gone.
        nix::sys::prctl::set_pdeathsig(Signal::SIGKILL)?;
        nix::sys::prctl::set_name(name)?;
    }
    let _ = name;
    // When the worker ends is its parent's decision.
    (SigSet::from(Signal::SIGINT) | Signal::SIGHUP).thread_block()?;
    limit_address_space(memory_limit)?;
    setrlimit(Resource::RLIMIT_CORE, 0, 0)?;
    close_inherited_descriptors();
    let to_parent = std::fs::File::from(io::stdout().as_fd().try_clone_to_owned()?);
    nix::unistd::dup2_stdout(std::fs::File::options().write(true).open("/dev/null")?)?;
    Ok(Box::new(to_parent))
}

/// Lets the process's address space grow by about `growth` bytes at most. It does nothing where the size is not known.
fn limit_address_space(growth: u64) -> io::Result<()> {
    if let Some(used) = size_of_process(VIRTUAL_SIZE) {
        let (soft, hard) = getrlimit(Resource::RLIMIT_AS)?;
        let limit = used.saturating_add(growth).saturating_add(ADDRESS_SLACK);
        setrlimit(Resource::RLIMIT_AS, limit.min(soft), hard)?;
    }
    Ok(())
}

/// Closes all but the three standard streams, since an inherited pipe or socket would keep whoever reads its other end
/// waiting. It may be called only before the process has opened any file.
fn close_inherited_descriptors() {
    let Ok(listing) = std::fs::read_dir("/dev/fd") else { return };
    let open: Vec<RawFd> = listing.flatten().filter_map(|file| file.file_name().to_str()?.parse().ok()).collect();
    for descriptor in open.into_iter().filter(|&descriptor| descriptor > libc::STDERR_FILENO) {
        // SAFETY: the process has only just started, so no object in it owns these descriptors.
        unsafe { libc::close(descriptor) };
    }
}

/// Ends this process without running destructors, which another thread might still depend on.
pub fn exit_at_once() -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(0) }
}
