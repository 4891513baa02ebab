//! A portfolio runner. It knows no packing.
//!
//! A [`Problem`] checks plans. An [`Engine`] looks for them, and talks to the rest of the [`Race`] through its
//! [`Context`] alone. Each run of an engine is a *lane*: a thread that holds one of the race's cores for a slice at a
//! time and hands it on inside [`Context::spend`].

mod board;
mod context;
mod decimal;
mod engine;
mod lane;
mod memory;
mod outcome;
mod parameter;
mod problem;
mod runner;
mod scheduler;

pub use context::Context;
pub use decimal::{Decimal, DecimalError};
pub use engine::{Engine, Entrant, Halt, Parallelism};
pub use memory::check_memory;
pub use outcome::{Ending, Milestone, Outcome, Standing, Standings, Status, StopReason};
pub use parameter::{Domain, Parameter, SettingError, Settings, nearest};
pub use problem::{Fault, InvalidInstance, Objective, Problem, Sense};
pub use runner::Race;
