//! Outside programs as engines. A program prints a JSON object whenever it has news, and a lane of the race stands in
//! for it. docs/programs.md is the protocol.
//!
//! Start reading at [`lane`]. [`announcer`] is the other side of the protocol, by which a race can itself be such a
//! program.

mod announcer;
mod claims;
mod command;
mod engine;
mod failure;
mod inputs;
mod lane;
mod listener;
mod message;
mod pipes;
mod placeholders;
mod reader;
mod splitter;

pub(super) use announcer::Announcer;
pub(super) use claims::refuted_claims;
pub(crate) use command::ProgramCommand;
pub(super) use engine::ProgramEngine;
pub(crate) use failure::Failure;
pub(super) use inputs::Inputs;
pub(crate) use placeholders::escape;
