//! What the runs of benches add up to.

mod figures;
mod latex;
mod merge;
mod reference;
mod render;
mod results;
mod run;
mod score;
mod section;
mod statistics;
mod tables;
mod terminal;
mod tree;
mod warnings;

pub use render::{Analysis, analyse, analyse_with};
pub use results::AnalysisOptions;
pub(crate) use results::Results;
pub(crate) use run::Run;
pub(crate) use statistics::mean;
