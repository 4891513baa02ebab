//! The numbers that steer the search as a whole, or several of its operators. Each operator has its own in its module.
//! Work is in the race's units, of roughly a microsecond.
//!
//! What is fixed by the layout of the vectors, the rounding of a surrogate, the formulas that rank candidates and the
//! rates at which operations count as work stay beside their code.

mod declare;
mod shared;
mod strategy;
mod tunable;

pub(super) use declare::parameters;
pub(super) use shared::{AnnealingParameters, MoveChances, MoveParameters, PricingParameters};
pub(super) use strategy::{
    EliteParameters, GroupingParameters, InitialParameters, RestartParameters, RunParameters, SelectionParameters,
    TaskParameters,
};
pub(super) use tunable::Tunable;

parameters! {
    /// All the parameters that belong to no single operator.
    pub struct Parameters {
        /// The name of an operator or a mechanism to leave out.
        without: String = "none".to_owned(),
        grouping: GroupingParameters = Default::default(),
        tasks: TaskParameters = Default::default(),
        selection: SelectionParameters = Default::default(),
        runs: RunParameters = Default::default(),
        restarts: RestartParameters = Default::default(),
        elite: EliteParameters = Default::default(),
        initial: InitialParameters = Default::default(),
        annealing: AnnealingParameters = Default::default(),
        moves: MoveParameters = Default::default(),
        pricing: PricingParameters = Default::default(),
    }
}

impl Parameters {
    /// Whether `--set without=NAME` names this mechanism.
    pub fn leaves_out(&self, mechanism: &str) -> bool {
        self.without == mechanism
    }

    /// The numbers among these that `--set` and irace can change.
    pub fn tunables(&mut self) -> Vec<Tunable<'_>> {
        let RunParameters { continue_rate, growth, .. } = &mut self.runs;
        let outdone_weight = &mut self.selection.outdone_weight;
        let freed_packs = &mut self.annealing.freed_packs;
        vec![
            Tunable::real(
                "continue_rate",
                continue_rate,
                0.0..=1.0,
                "the chance that a run starts from an earlier result",
            ),
            Tunable::real("run_growth", growth, 1.0..=4.0, "how many times longer a task's next run is"),
            Tunable::real(
                "outdone_weight",
                outdone_weight,
                0.0..=1.0,
                "the weight of an operator that another has beaten",
            ),
            Tunable::count(
                "elite_size",
                &mut self.elite.size,
                1..=64,
                "the results that runs may continue or borrow from",
            ),
            Tunable::count(
                "freed_packs",
                freed_packs,
                2..=12,
                "the most packs that annealing re-allocates after a move",
            ),
        ]
    }
}
