//! What the search asks of an operator, and what it gives one.
//!
//! [`Operator`] is the trait, and a [`Run`] is all that an operator sees while it works. The operators themselves are
//! in the folder `operators`.

mod contract;
mod run;
mod start;

pub(super) use contract::{Claim, Operator, Profile, Role, Subproblem};
pub(super) use run::Run;
pub(super) use start::{History, Start, StartRule};
