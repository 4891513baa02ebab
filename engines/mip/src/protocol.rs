//! The messages between a lane of the race and the worker that solves its MILPs.

use std::borrow::Cow;
use std::io::{self, BufReader, Read, Write};
use std::sync::mpsc::Receiver;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::model::Model;

/// The bytes at the start of a message that give its length.
const HEADER_BYTES: usize = size_of::<u64>();

/// How to solve one model.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// Seeds the solver's own random choices.
    pub seed: u64,
    /// A solution to start from, with one value per column.
    pub start: Option<Vec<f64>>,
    /// Gives up after about this many work units.
    pub work_limit: Option<u64>,
    /// Stops at the first solution whose objective is at most this.
    pub target: Option<f64>,
    /// Sends the model to microlp in any build. On a few hundred rows HiGHS spends ten times as long on cuts alone.
    pub small: bool,
}

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Conclusion {
    /// The search was completed, and the solution is the best.
    Optimal,
    /// The search was completed, and there is no solution.
    Infeasible,
    /// The work limit or the target cut the search short.
    Unfinished,
}

/// A message from the lane to the worker.
#[derive(Serialize, Deserialize)]
pub(crate) enum Request<'a> {
    Solve(Cow<'a, Model>, Cow<'a, Options>),
    /// A solution from outside, if there is one. It answers [`Report::Listening`].
    Suggestion(Option<Vec<f64>>),
}

impl Request<'_> {
    /// A request that borrows nothing, so that it can go to another thread.
    pub fn into_owned(self) -> Request<'static> {
        match self {
            Request::Solve(model, options) => {
                Request::Solve(Cow::Owned(model.into_owned()), Cow::Owned(options.into_owned()))
            }
            Request::Suggestion(values) => Request::Suggestion(values),
        }
    }
}

/// A message from the worker to the lane.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Report {
    /// The work done since the last such report, and the dual bound.
    Progress { work: u64, bound: f64 },
    /// The value of each column in the best solution so far.
    Solution(Vec<f64>),
    /// The solver can take a solution from outside now, and waits for the answer.
    Listening,
    /// The solve has ended.
    Done(Conclusion),
    /// The solve has failed, for this reason.
    Failed(String),
}

/// The worker's end of the conversation.
pub(crate) struct Link<'a> {
    pub requests: Receiver<Request<'static>>,
    /// Sends a report, and returns whether the lane is still there to take it.
    pub report: &'a mut dyn FnMut(Report) -> bool,
}

/// Writes one length-prefixed message.
pub(crate) fn send(mut channel: impl Write, message: &impl Serialize) -> io::Result<()> {
    let mut frame = postcard::to_extend(message, vec![0; HEADER_BYTES]).map_err(io::Error::other)?;
    let length = (frame.len() - HEADER_BYTES) as u64;
    frame[..HEADER_BYTES].copy_from_slice(&length.to_le_bytes());
    channel.write_all(&frame)?;
    channel.flush()
}

/// Passes each message on the channel to `deliver`, until the channel ends or `deliver` returns false.
pub(crate) fn forward_all<T: DeserializeOwned>(channel: impl Read, mut deliver: impl FnMut(T) -> bool) {
    let mut channel = BufReader::new(channel);
    while let Ok(message) = receive(&mut channel) {
        if !deliver(message) {
            break;
        }
    }
}

/// Reads one length-prefixed message.
fn receive<T: DeserializeOwned>(mut channel: impl Read) -> io::Result<T> {
    let mut length = [0; HEADER_BYTES];
    channel.read_exact(&mut length)?;
    let mut body = Vec::new();
    channel.take(u64::from_le_bytes(length)).read_to_end(&mut body)?;
    postcard::from_bytes(&body).map_err(io::Error::other)
}
