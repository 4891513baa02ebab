//! The worker process's side: the running executable, started again with a variable that turns it into a MILP server.

use std::ffi::{CStr, OsString};
use std::io::{self, BufReader};
use std::process::Command;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc;

use prepack_platform::{before_main, process, start_up};

use crate::backend;
use crate::protocol::{Link, receive, send};

/// Set in a worker's environment, to its memory limit in bytes.
pub(crate) const VARIABLE: &str = "PREPACK_MILP_WORKER";

/// What the system's list of processes calls a worker.
const NAME: &CStr = c"prepack-milp";

before_main!(HOOK => serve_if_worker);

static IS_ENABLED_IN_MAIN: AtomicBool = AtomicBool::new(false);

static OTHER_COMMAND: OnceLock<(OsString, Vec<OsString>)> = OnceLock::new();

/// For a shared library: starts each MILP worker as this command, which must load the library and call
/// [`enable_worker_processes`]. Only the first call counts.
pub fn start_workers_with(program: OsString, arguments: Vec<OsString>) {
    let _ = OTHER_COMMAND.set((program, arguments));
}

pub(crate) fn worker_command() -> io::Result<Command> {
    let Some((program, arguments)) = OTHER_COMMAND.get() else { return process::own_command(&NAME.to_string_lossy()) };
    let mut command = Command::new(program);
    command.args(arguments);
    Ok(command)
}

/// Lets this program serve as its own MILP worker on any system. Call it first in `main`; in a worker it never returns.
///
/// A program on Linux need not call it. Elsewhere, without it, MILPs are solved on a thread. The race still ends on
/// time, but the thread runs on until the solver next polls for an interrupt, which can take minutes.
pub fn enable_worker_processes() {
    serve_if_worker(&|| {});
    IS_ENABLED_IN_MAIN.store(!start_up::is_in_library(&HOOK), Relaxed);
}

/// Whether starting this executable again would give a worker, and not a second run of the host's program.
pub(crate) fn is_available() -> bool {
    OTHER_COMMAND.get().is_some() || IS_ENABLED_IN_MAIN.load(Relaxed) || start_up::initialisers_after(&HOOK).is_some()
}

fn serve_if_worker(finish_start_up: &dyn Fn()) {
    if let Some(memory_limit) = std::env::var(VARIABLE).ok().and_then(|bytes| bytes.parse().ok()) {
        // The parent learns of a failure when the channel closes.
        let _ = serve(memory_limit, finish_start_up);
        process::exit_at_once();
    }
}

fn serve(memory_limit: u64, finish_start_up: &dyn Fn()) -> io::Result<()> {
    let mut to_parent = process::become_worker(NAME, memory_limit)?;
    finish_start_up();
    let (forward, requests) = mpsc::channel();
    // This thread keeps reading during a solve, so the worker ends with its parent whatever the solver is doing.
    std::thread::Builder::new().spawn(move || {
        let mut from_parent = BufReader::new(io::stdin());
        while receive(&mut from_parent).is_ok_and(|request| forward.send(request).is_ok()) {}
        process::exit_at_once()
    })?;
    backend::serve(Link { requests, report: &mut |report| send(&mut to_parent, &report).is_ok() });
    Ok(())
}
