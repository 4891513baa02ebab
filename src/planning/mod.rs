//! The planner's jobs as plain functions, for every problem family.
//!
//! [`read`] gives an [`Instance`]. [`race`], [`allocate`] and [`check`] give a [`Solution`], which can be saved in any
//! [`Format`]. [`sweep`] prices each number of pack types, and [`batch`] plans a season. [`forecast`] makes an
//! instance from sales, and [`backtest`] shows what that would have saved. The long jobs take a
//! [`Control`], through which the caller stops them and hears of their progress. None of them prints.
//!
//! ```
//! use prepack::planning::{self, Control, Format, RaceOptions, ReadOptions, Source};
//!
//! let demand = Source::read("demand.csv", "store,S,M\nLeeds,2,4\nYork,3,6\n".as_bytes())?;
//! let mut options = ReadOptions::default();
//! (options.capacities, options.max_pack_types) = (Some(vec![3, 4]), Some(1));
//! (options.understock_cost, options.overstock_cost) = (Some(10.into()), Some(1.into()));
//!
//! let instance = planning::read(&demand, &options)?;
//! let solution = planning::race(&instance, &RaceOptions::default(), &Control::new())?;
//! assert_eq!(solution.objective(), Some(0.0));
//! assert!(solution.render(Format::Html)?.starts_with(b"<!DOCTYPE html>"));
//! # Ok::<(), prepack::Error>(())
//! ```

mod backtest;
mod batch;
pub(crate) mod control;
mod document;
mod forecast;
pub(crate) mod generate;
mod inspect;
pub(crate) mod instance;
pub(crate) mod jobs;
pub(crate) mod limits;
mod progress;
mod race;
pub(crate) mod roster;
pub(crate) mod selection;
mod solution;
mod sweep;

pub use backtest::{Backtest, BacktestOptions, StyleResult, backtest};
pub use batch::{BatchOptions, BatchReport, batch};
pub use control::{Control, Event};
pub use forecast::{Forecast, ForecastOptions, forecast};
pub use generate::{Generator, generate};
pub use inspect::{Inspection, inspect};
pub use instance::{Instance, example, read, read_for_allocation, recognise, settings_file};
pub use jobs::{Distribution, SlurmOptions};
pub use limits::Limits;
pub use progress::Progress;
pub use race::{RaceOptions, allocate, race};
pub use roster::EngineDescription;
pub use solution::{Solution, check, check_output};
pub use sweep::{Sweep, SweepOptions, SweepPoint, sweep};

pub use crate::family::kind::ProblemKind;
pub use crate::family::options::ReadOptions;
pub use crate::io::output::{check_writable, write_file};
pub use crate::io::sheet::{DateOrder, DecimalMark, Hidden, SheetOptions};
pub use crate::io::source::Source;
pub use crate::io::text::printable;
pub use crate::report::format::Format;
pub use crate::report::table::Table;
pub use crate::report::words::gap;
