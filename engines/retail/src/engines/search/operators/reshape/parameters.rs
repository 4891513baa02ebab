//! The numbers that steer Reshape.

use crate::engines::search::parameters::{Tunable, parameters};

parameters! {
    pub struct ReshapeParameters {
        /// Past this much work, two runs do better than one twice as long.
        longest_run: u64 = 60_000,
        /// A run that continues from the elite pool may be this many times longer.
        continued_run_factor: f64 = 1.5,
        /// The longest run grows by the lane's work so far, divided by this.
        longest_run_divisor: u64 = 100,
        /// The stores in a fresh run's sample, as a multiple of the square root of its work.
        sample_factor: f64 = 0.9,
        /// Takes the place of `sample_factor` in a run that continues from the elite pool.
        continued_sample_factor: f64 = 1.2,
        /// On a large chain, a second pass has this many times the stores of the first.
        second_sample_factor: usize = 8,
        /// The second pass gets the run's work divided by this.
        second_pass_divisor: u64 = 7,
        /// The last annealing, on all stores, gets the run's work divided by this.
        finish_divisor: u64 = 10,
        /// A round cools to nothing in this many stages.
        stages: usize = 8,
        /// Where a round's cooling starts, as a part of the cost.
        temperature: f64 = 0.009,
        /// A worse round is kept with a chance that falls off at this part of the cost.
        round_temperature: f64 = 0.008,
        /// The moves in a stage, for each possible swap of one unit.
        moves_per_neighbour: f64 = 1.1,
        /// The moves that a stage has however few swaps are possible.
        extra_moves: usize = 10,
        /// A round ends early when it is behind by this part of the cost, plus `abandon_allowance`.
        abandon_margin: f64 = 0.05,
        /// The extra margin of a round that has just begun. It shrinks with the square of the cooling that is left.
        abandon_allowance: f64 = 0.25,
        /// The shortlists are refreshed after this many accepted moves.
        moves_per_refresh: usize = 5,
        /// The lattice steps are chosen again after a stage that accepts more moves than this.
        moves_per_lattice: usize = 3,
        /// The lattice steps that a refresh tries, for each pair of packs.
        steps_per_pack_pair: usize = 4,
        /// The most copies that a lattice step moves in all, with up to four packs.
        step_copies_with_few_packs: i16 = 6,
        /// The most copies that a lattice step moves in all, with five packs or more.
        step_copies_with_many_packs: i16 = 4,
        /// The most by which a lattice step changes the copies of one pack.
        step_copies_of_one: i16 = 3,
        /// The most by which a lattice step changes the sum of the copies.
        step_net_copies: i16 = 2,
        /// Allocations are refitted after a move if a store takes at least this many of each pack, on average.
        refit_copies: f64 = 1.2,
        /// With more types times items than this, refitting costs more than it gains.
        refit_size: usize = 32,
        /// The Gauss-Seidel sweeps of one refit.
        refit_sweeps: usize = 5,
        /// The lattice steps that follow a refit, for each pack.
        refit_steps: usize = 3,
        /// The most refreshes after a kick.
        settle_rounds: usize = 30,
        /// The refreshes after a kick end once one leaves this part of the cost.
        settle_ratio: f64 = 0.85,
        /// The penalty on a unit above an overstock limit when allocations are listed, in units of the dearer cost.
        listing_penalty: f64 = 1.2,
        /// The penalty on a unit above an overstock limit when allocations are priced, in units of the dearer cost.
        pricing_penalty: f64 = 1.5,
        /// How far a block of stores may stray before a move is refused unseen, as a part of the block's cost.
        block_spread: f64 = 0.03,
        /// The part of the moves that change a pack's capacity.
        resize_rate: f64 = 0.25,
        /// The most units by which a move changes a capacity.
        largest_resize: i16 = 6,
        /// The part of the moves that trade units between two packs.
        trade_rate: f64 = 0.55,
    }
}

impl ReshapeParameters {
    pub fn tunables(&mut self) -> Vec<Tunable<'_>> {
        let Self { longest_run, temperature, round_temperature, pricing_penalty, resize_rate, trade_rate, .. } = self;
        vec![
            Tunable::work(
                "reshape_work",
                longest_run,
                1_000..=1_000_000,
                "work units for the longest run of reshaping",
            ),
            Tunable::real("reshape_temperature", temperature, 0.0..=0.1, "where a round starts, as a part of the cost"),
            Tunable::real(
                "round_temperature",
                round_temperature,
                0.0..=0.1,
                "the part by which a kept round may be worse",
            ),
            Tunable::real(
                "limit_penalty",
                pricing_penalty,
                1.0..=3.0,
                "the price of a unit above a limit, in unit costs",
            ),
            Tunable::real(
                "resize_rate",
                resize_rate,
                0.0..=0.5,
                "the part of reshaping's moves that change a capacity",
            ),
            Tunable::real("trade_rate", trade_rate, 0.0..=0.75, "the part that trade units between two packs"),
        ]
    }
}
