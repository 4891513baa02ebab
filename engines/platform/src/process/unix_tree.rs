//! A child process with all that it starts, on Unix.
//!
//! The child leads a process group, which one signal reaches. A descendant may leave the group, as `timeout` and
//! `setsid` do. On Linux it is then found through its parent, or by the pipe that it still writes to.

#![allow(unsafe_code, reason = "the process boundary")]

use std::io;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, ChildStderr, ChildStdout, Command, ExitStatus};

use nix::sys::signal::{Signal, kill, killpg};
use nix::unistd::Pid;

use super::descendants::{children_of, name_of_pipe, writers_to};

/// A child process and its descendants. Dropping it kills them all.
pub struct Tree {
    child: Child,
    /// The child's exit status, once it has been waited for. Its id may then be another process's.
    status: Option<ExitStatus>,
    /// The names of the pipes that are its standard output and standard error.
    pipes: Vec<PathBuf>,
    /// The processes that are paused.
    paused: Vec<Pid>,
    is_killed: bool,
}

impl Tree {
    /// Starts the command. On Linux the child dies with the calling thread.
    pub fn spawn(mut command: Command) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        // SAFETY: the closure makes two system calls, which are safe between fork and exec.
        unsafe {
            command.pre_exec(|| {
                // The child adopts its orphaned descendants, so they can still be found. Not every kernel allows that.
                let _ = nix::sys::prctl::set_child_subreaper(true);
                Ok(nix::sys::prctl::set_pdeathsig(Signal::SIGKILL)?)
            });
        }
        let child = command.process_group(0).spawn()?;
        let pipes = [child.stdout.as_ref().and_then(name_of_pipe), child.stderr.as_ref().and_then(name_of_pipe)];
        let pipes = pipes.into_iter().flatten().collect();
        Ok(Self { child, status: None, pipes, paused: Vec::new(), is_killed: false })
    }

    /// The child's standard output and standard error, if they are piped.
    pub fn take_streams(&mut self) -> (Option<ChildStdout>, Option<ChildStderr>) {
        (self.child.stdout.take(), self.child.stderr.take())
    }

    /// How the child ended, if it has.
    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        if self.status.is_none() {
            self.status = self.child.try_wait().ok().flatten();
        }
        self.status
    }

    /// Stops or continues all the processes.
    pub fn set_paused(&mut self, paused: bool) {
        let is_paused = !self.paused.is_empty();
        if paused == is_paused || self.status.is_some() {
            return;
        }
        // A signal fails only if its process has ended.
        if paused {
            let _ = killpg(self.id(), Signal::SIGSTOP);
            self.paused = stop_with_descendants(vec![self.id()]);
        } else {
            // Children go first, since a parent that runs could free their ids.
            for id in self.paused.drain(..).rev() {
                let _ = kill(id, Signal::SIGCONT);
            }
            let _ = killpg(self.id(), Signal::SIGCONT);
        }
    }

    /// Kills all the processes, and waits for the child.
    pub fn kill(&mut self) {
        if std::mem::replace(&mut self.is_killed, true) {
            return;
        }
        let _ = killpg(self.id(), Signal::SIGSTOP);
        let roots = if self.exit_status().is_none() { vec![self.id()] } else { writers_to(&self.pipes) };
        for id in stop_with_descendants(roots).into_iter().rev() {
            let _ = kill(id, Signal::SIGKILL);
        }
        let _ = killpg(self.id(), Signal::SIGKILL);
        self.status = self.child.wait().ok();
    }

    fn id(&self) -> Pid {
        Pid::from_raw(self.child.id() as i32)
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        self.kill();
    }
}

/// Stops the processes and their descendants, and lists them with parents first. Each is stopped before its children
/// are looked up, so that it starts no more.
fn stop_with_descendants(mut processes: Vec<Pid>) -> Vec<Pid> {
    let mut next = 0;
    while let Some(&id) = processes.get(next) {
        let _ = kill(id, Signal::SIGSTOP);
        processes.extend(children_of(id));
        next += 1;
    }
    processes
}
