//! Mixed-integer linear programs: the one place that touches good_lp, HiGHS and microlp.
//!
//! HiGHS can spend minutes in phases that poll no interrupt, and can take gigabytes. So a [`Solver`] keeps it in a
//! worker process, which is paused while its lane has no core and killed when the race ends.

mod backend;
mod export;
mod import;
mod model;
mod protocol;
mod server;
mod solver;
mod worker;

pub use backend::BACKEND;
pub use export::Named;
pub use model::{Column, Model, Row, Var};
pub use protocol::{Conclusion, Options};
pub use server::{enable_worker_processes, start_workers_with};
pub use solver::{Event, Solution, Solved, Solver, check_memory};
