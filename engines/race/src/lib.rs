//! A parallel portfolio: several solution methods run on one instance, and share an incumbent and a bound. This crate
//! knows nothing of packing.
//!
//! A [`Problem`] checks plans. An [`Engine`] looks for them, and talks to the rest of the [`Race`] through its
//! [`Context`] alone. Each run of an engine is a *lane*: a thread that holds one of the race's cores for a slice at a
//! time and hands it on inside [`Context::spend`].

pub mod audit;
mod context;
mod decimal;
mod engine;
mod halt;
mod lane;
mod lineup;
mod memory;
mod outcome;
mod parameter;
mod problem;
mod runner;
mod scheduler;
mod scoreboard;
mod shared;
mod stop;

pub use context::Context;
pub use decimal::{Decimal, DecimalError};
pub use engine::{Engine, Entrant, Parallelism};
pub use halt::Halt;
pub use memory::{check_memory, default_memory_limit};
pub use outcome::{Ending, Milestone, Outcome, Standing, Standings, Status, StopReason};
pub use parameter::{Domain, Parameter, SettingError, Settings, nearest};
pub use problem::{Fault, InvalidInstance, Objective, Problem, Sense};
pub use runner::Race;
pub use stop::StopHandle;
