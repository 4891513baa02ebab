//! The worker process's side: the running executable, started again with a variable that turns it into a MILP server.

use std::ffi::{CStr, OsString};
use std::io;
use std::process::Command;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc;

use prepack_platform::{before_main, process, start_up};

use crate::backend;
use crate::protocol::{Link, forward_all, send};

/// The environment variable that makes a process a worker. Its value is the worker's memory limit in bytes.
pub(crate) const VARIABLE: &str = "PREPACK_MILP_WORKER";

/// What the system's list of processes calls a worker.
const NAME: &CStr = c"prepack-milp";

before_main!(HOOK => serve_if_worker);

/// Whether this executable's own `main` has called [`enable_worker_processes`].
static IS_ENABLED_IN_MAIN: AtomicBool = AtomicBool::new(false);

/// The command from [`start_workers_with`], which takes the place of the running executable.
static OTHER_COMMAND: OnceLock<CommandLine> = OnceLock::new();

struct CommandLine {
    program: OsString,
    arguments: Vec<OsString>,
}

/// For a shared library: starts each MILP worker as this command, which must load the library and call
/// [`enable_worker_processes`]. Only the first call counts.
pub fn start_workers_with(program: OsString, arguments: Vec<OsString>) {
    let _ = OTHER_COMMAND.set(CommandLine { program, arguments });
}

/// The command that starts a worker, once [`VARIABLE`] is set in its environment.
pub(crate) fn worker_command() -> io::Result<Command> {
    let Some(CommandLine { program, arguments }) = OTHER_COMMAND.get() else {
        return process::own_command(&NAME.to_string_lossy());
    };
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

/// Serves and then exits if this process was started as a worker, and otherwise returns at once.
///
/// `finish_start_up` runs the executable's remaining initialisers, which HiGHS needs if this is called before `main`.
fn serve_if_worker(finish_start_up: &dyn Fn()) {
    if let Some(memory_limit) = std::env::var(VARIABLE).ok().and_then(|bytes| bytes.parse().ok()) {
        // The parent learns of a failure when the channel closes.
        let _ = serve(memory_limit, finish_start_up);
        process::exit_at_once();
    }
}

/// Solves the models that arrive on standard input, and reports on standard output.
fn serve(memory_limit: u64, finish_start_up: &dyn Fn()) -> io::Result<()> {
    let mut to_parent = process::become_worker(NAME, memory_limit)?;
    finish_start_up();
    let (request_sender, requests) = mpsc::channel();
    // This thread keeps reading during a solve, so the worker ends with its parent whatever the solver is doing.
    std::thread::Builder::new().spawn(move || {
        forward_all(io::stdin(), |request| request_sender.send(request).is_ok());
        process::exit_at_once()
    })?;
    backend::serve(Link { requests, report: &mut |report| send(&mut to_parent, &report).is_ok() });
    Ok(())
}
