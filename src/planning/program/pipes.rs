//! A running program and its three streams. Each stream has a thread, so that the lane never blocks on one.

use std::io::{self, ErrorKind, Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;
use std::time::Instant;

use prepack_platform::process::{Tree, input_channel};

const CHUNK_BYTES: usize = 64 << 10;

/// A program that is this many chunks ahead of its lane has to wait.
const MOST_CHUNKS: usize = 128;

pub(super) enum Arrival {
    Output { bytes: Vec<u8>, at: Instant },
    OutputClosed,
    Errors(Vec<u8>),
}

/// Dropping it kills the program and all that it started.
pub(super) struct Pipes {
    pub process: Tree,
    /// Disconnected once both standard output and standard error have closed.
    pub arrivals: Receiver<Arrival>,
    /// It takes a line only while the program has read all the earlier ones, or has room for them.
    pub input: SyncSender<String>,
}

impl Pipes {
    pub fn start(words: &[String]) -> io::Result<Self> {
        let [executable, arguments @ ..] = words else { return Err(ErrorKind::NotFound.into()) };
        let (mut to_program, program_input) = input_channel()?;
        let mut command = Command::new(executable);
        command.args(arguments).stdin(program_input).stdout(Stdio::piped()).stderr(Stdio::piped());
        // Python would otherwise keep its lines back until it ends, and lose them when it is killed.
        command.env("PYTHONUNBUFFERED", "1");
        let mut process = Tree::spawn(command)?;
        let (Some(output), Some(errors)) = process.take_streams() else { return Err(ErrorKind::BrokenPipe.into()) };

        let (output_sender, arrivals) = mpsc::sync_channel(MOST_CHUNKS);
        let error_sender = output_sender.clone();
        spawn("program output", move || {
            forward(output, &output_sender, |bytes| Arrival::Output { bytes, at: Instant::now() });
            let _ = output_sender.send(Arrival::OutputClosed);
        })?;
        spawn("program errors", move || forward(errors, &error_sender, Arrival::Errors))?;
        let (input, lines) = mpsc::sync_channel::<String>(0);
        spawn("program input", move || {
            // A program is free to close its input.
            let _ = lines.into_iter().try_for_each(|line| to_program.write_all((line + "\n").as_bytes()));
        })?;
        Ok(Self { process, arrivals, input })
    }
}

fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().name(name.to_owned()).spawn(work).map(drop)
}

/// Sends the stream's bytes as they come, until it closes or the lane has gone.
fn forward(mut stream: impl Read, sender: &SyncSender<Arrival>, arrival: impl Fn(Vec<u8>) -> Arrival) {
    let mut buffer = vec![0; CHUNK_BYTES];
    loop {
        match stream.read(&mut buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Ok(0) | Err(_) => return,
            Ok(length) => {
                if sender.send(arrival(buffer[..length].to_vec())).is_err() {
                    return;
                }
            }
        }
    }
}
