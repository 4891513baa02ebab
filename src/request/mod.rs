//! Options, and the request that holds their values.
//!
//! [`table`] declares each option once. Flags, settings files, Python's keywords and the page's form all come from it.

mod kind;
mod read_options;
mod reading;
mod settings_file;
mod spec;
mod table;
mod values;
mod wording;

pub(crate) use kind::LONGEST;
pub use kind::OptionKind;
pub use read_options::ReadOptions;
pub use spec::{Job, OptionSpec, Topic};
pub(crate) use spec::{Scope, When};
pub use table::options;
pub(crate) use table::{DEMAND, lookup};
pub use values::Request;
pub use wording::Wording;
pub(crate) use wording::{of_fault, of_invalid};
