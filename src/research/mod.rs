//! The researcher's jobs: benches and their analysis, choosing a method for an instance, and tuning with irace.

mod analysis;
mod aslib;
mod bench;
mod best_known;
mod contender;
mod cores;
mod experiment;
mod irace;
mod launch;
mod named_files;
mod races;
mod recommend;
mod record;
mod selector;
mod store;
mod validation;

pub use analysis::{Analysis, AnalysisOptions, analyse, analyse_with};
pub use bench::{BenchOptions, bench};
pub use contender::Contender;
pub use experiment::Experiment;
pub use irace::{IraceOptions, irace_run, irace_setup};
pub use recommend::{Probe, RankedMethod, RecommendOptions, Recommendation, SittingOut, Training, recommend};
pub use selector::Selector;
