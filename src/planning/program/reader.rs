//! Turns what a program prints into messages, within limits on how much that may be.

use std::collections::VecDeque;
use std::time::Instant;

use prepack_race::Halt;

use super::failure::Failure;
use super::message::Message;
use super::pipes::Arrival;
use super::splitter::{LastLine, Splitter};
use crate::family::interface::Exchanging;

const MIB: usize = 1 << 20;

/// Besides its plans, a program may print this many bytes, and one more MiB for each second that it has run.
const LOG_ALLOWANCE: usize = 4 * MIB;

/// One object may have this many bytes, and [`PLAN_TO_INSTANCE`] times those of the instance.
const OBJECT_ALLOWANCE: usize = 32 * MIB;

/// A plan with a line for each number can be several times as long as its instance.
const PLAN_TO_INSTANCE: usize = 16;

/// A message, with the time when its last byte arrived.
pub(super) struct Dated<Plan> {
    pub message: Message<Plan>,
    pub arrived: Instant,
}

pub(super) struct Reader {
    started: Instant,
    splitter: Splitter,
    /// The texts of the objects that are not read yet.
    objects: VecDeque<Vec<u8>>,
    /// When those arrived.
    arrived: Instant,
    longest_object: usize,
    /// The bytes of both streams, less those of the plans that have been read.
    other_bytes: usize,
    last_error: LastLine,
    pub is_output_closed: bool,
}

impl Reader {
    pub fn new(instance_bytes: usize) -> Self {
        Self {
            started: Instant::now(),
            splitter: Splitter::default(),
            objects: VecDeque::new(),
            arrived: Instant::now(),
            longest_object: OBJECT_ALLOWANCE + PLAN_TO_INSTANCE * instance_bytes,
            other_bytes: 0,
            last_error: LastLine::default(),
            is_output_closed: false,
        }
    }

    /// Whether all that has arrived has been read. Only then may more be taken.
    pub fn is_idle(&self) -> bool {
        self.objects.is_empty()
    }

    /// Takes in what has arrived. It fails if the program floods a stream.
    pub fn take(&mut self, arrival: Arrival) -> Result<(), Halt> {
        self.check_amounts()?;
        match arrival {
            Arrival::Output { bytes, at } => {
                self.other_bytes += bytes.len();
                self.objects.extend(self.splitter.feed(&bytes));
                self.arrived = at;
            }
            Arrival::OutputClosed => {
                self.is_output_closed = true;
                if !self.splitter.unfinished().is_empty() {
                    self.objects.push_back(self.splitter.unfinished().to_vec());
                }
            }
            Arrival::Errors(bytes) => {
                self.other_bytes += bytes.len();
                self.last_error.extend(&bytes);
            }
        }
        Ok(())
    }

    fn check_amounts(&self) -> Result<(), Halt> {
        let unfinished = self.splitter.unfinished().len();
        if unfinished > self.longest_object {
            let cause = format!("it flooded its output with an object of more than {} MiB", self.longest_object / MIB);
            return Err(Failure::Crash.halt(cause));
        }
        let allowed = LOG_ALLOWANCE + (self.started.elapsed().as_secs_f64() * MIB as f64) as usize;
        if self.other_bytes.saturating_sub(unfinished) > allowed {
            let cause = format!("it flooded its output with more than {} MiB that were no plans", allowed / MIB);
            return Err(Failure::Crash.halt(cause + &self.last_words()));
        }
        Ok(())
    }

    /// Reads one object, if any is waiting. One that the protocol has no use for goes to the log, and gives `None`.
    pub fn read_next<F: Exchanging>(&mut self, instance: &F) -> Result<Option<Dated<F::Plan>>, Halt> {
        let Some(text) = self.objects.pop_front() else { return Ok(None) };
        let Some(message) = Message::read(instance, &text).map_err(|cause| Failure::InvalidPlan.halt(cause))? else {
            let on_one_line = text.iter().map(|&byte| if byte.is_ascii_whitespace() { b' ' } else { byte });
            on_one_line.chain([b'\n']).for_each(|byte| self.splitter.log.push(byte));
            return Ok(None);
        };
        if message.offer.is_some() {
            // The line break belongs to the plan too.
            self.other_bytes = self.other_bytes.saturating_sub(text.len() + 2);
        }
        Ok(Some(Dated { message, arrived: self.arrived }))
    }

    /// The last line on standard error, or else the last on standard output that was no message.
    pub fn last_line(&self) -> Option<String> {
        self.last_error.text().or_else(|| self.splitter.log.text())
    }

    /// A clause with the [`last_line`](Self::last_line), if there is one.
    pub fn last_words(&self) -> String {
        self.last_line().map_or(String::new(), |line| format!("; its last line was: {line}"))
    }
}
