//! A lane's handle on the worker that solves its MILPs. The worker is a process where this executable can serve as one,
//! and otherwise a thread.

use std::io::{self, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use prepack_platform::process;

use crate::protocol::{Link, Report, Request, forward_all, send};
use crate::{backend, server};

pub(crate) struct Worker {
    /// Disconnected once the worker has ended.
    pub reports: Receiver<Report>,
    host: Host,
}

/// Where the worker runs, with the channel that takes requests to it.
enum Host {
    Process { child: Child, requests: Box<dyn Write + Send> },
    Thread { requests: Sender<Request<'static>> },
}

impl Worker {
    /// Starts a worker. Only a process is held to the `memory_limit`.
    pub fn spawn(memory_limit: u64) -> io::Result<Self> {
        if server::is_available() { Self::in_process(memory_limit) } else { Self::on_thread() }
    }

    fn in_process(memory_limit: u64) -> io::Result<Self> {
        let (requests, child_input) = process::input_channel()?;
        let (from_child, child_output) = io::pipe()?;
        // The command holds the child's ends of the channels, so it must not outlive this statement.
        let child = process::spawn_worker(
            server::worker_command()?
                .env(server::VARIABLE, memory_limit.to_string())
                .stdin(child_input)
                .stdout(child_output)
                .stderr(Stdio::null()),
        )?;
        let (report_sender, reports) = mpsc::sync_channel(16);
        let worker = Self { reports, host: Host::Process { child, requests } };
        // A pipe cannot be read with a time limit on every system, and a channel can.
        thread::Builder::new().name("milp reports".to_owned()).spawn(move || {
            forward_all(from_child, |report| report_sender.send(report).is_ok());
        })?;
        Ok(worker)
    }

    /// Starts a worker on a thread. Each of its reports blocks until the lane takes it, which pauses the solver with
    /// the lane. A report that finds the lane gone ends the solve.
    pub fn on_thread() -> io::Result<Self> {
        let (requests, request_receiver) = mpsc::channel();
        let (report_sender, reports) = mpsc::sync_channel(0);
        thread::Builder::new().name("milp".to_owned()).spawn(move || {
            backend::serve(Link {
                requests: request_receiver,
                report: &mut |report| report_sender.send(report).is_ok(),
            });
        })?;
        Ok(Self { reports, host: Host::Thread { requests } })
    }

    pub fn send(&mut self, request: Request<'_>) -> io::Result<()> {
        match &mut self.host {
            Host::Process { requests, .. } => send(requests, &request),
            Host::Thread { requests } => requests.send(request.into_owned()).map_err(io::Error::other),
        }
    }

    /// Stops or continues a worker process. A thread needs neither, since it waits at its next report.
    pub fn set_paused(&self, paused: bool) {
        if let Host::Process { child, .. } = &self.host {
            process::set_paused(child, paused);
        }
    }

    /// Kills the worker, and says how it ended.
    pub fn end(mut self) -> String {
        self.kill()
    }

    fn kill(&mut self) -> String {
        let Host::Process { child, .. } = &mut self.host else { return "thread ended".to_owned() };
        let _ = child.kill();
        format!("process {}", child.wait().map_or("exited".to_owned(), process::describe_end))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.kill();
    }
}
