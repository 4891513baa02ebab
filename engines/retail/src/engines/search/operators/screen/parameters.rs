//! The numbers that steer Screen. Temperatures and margins are parts of the current cost or estimate.

use crate::engines::search::lattice_fit::{Descent, FitParameters};
use crate::engines::search::parameters::{MoveChances, parameters};

parameters! {
    pub struct ScreenParameters {
        /// Screen runs if a fairly large store could take this many of each pack, at the smallest capacity.
        least_copies: f64 = 1.0,
        /// An overstock limit is tight if it allows a fairly large store fewer spare units of an item than this.
        least_room: i64 = 4,
        /// Under a tight limit, Screen runs only if that store wants this many units of each item, on average.
        tight_units: i64 = 20,
        /// Past this much work, two runs do better than one twice as long.
        longest_run: u64 = 400_000,
        /// The longest run grows by the lane's work so far, divided by this.
        longest_run_divisor: u64 = 100,
        /// A run forgets what it has tried when it ends, so one may take the main loop's work divided by only this.
        longest_divisor: u64 = 2,
        /// The most stores in the surrogate.
        sampled_stores: usize = 512,
        /// A store's weight in the moments falls with this power of its demand.
        store_exponent: f64 = 0.6,
        /// The units added to a store's demand when its weight is worked out, so that tiny stores do not dominate.
        small_store: f64 = 30.0,
        /// The weight of negative copies in the estimate, against 1 for the distance from the packs' span.
        cone_weight: f64 = 0.8,
        /// The weight of rounding in the estimate, against 1 for the distance from the packs' span.
        rounding_weight: f64 = 3.0,
        /// The most work for annealing fresh packs on the estimate alone.
        estimate_work: u64 = 7_000,
        /// The last temperature of the annealing on the estimate.
        estimate_temperature: f64 = 0.02,
        /// The annealing on the estimate starts hotter than it ends by this many times its last temperature.
        estimate_heat: f64 = 4.0,
        /// The most neighbours of one set of packs that are tried in one turn.
        tries: u64 = 200,
        /// After a whole turn, a set of packs ranks as this much dearer.
        revisit_penalty: f64 = 0.007,
        /// A neighbour is kept if it is within this of the least cost.
        keep_margin: f64 = 0.035,
        /// A neighbour is also kept if it is within this of its parent's rank, so that the search never runs dry.
        rise: f64 = 0.01,
        /// Once this many sets of packs wait, a neighbour is kept only if it beats its parent, to save memory.
        most_waiting: usize = 10_000,
        /// A move that raises the estimate by less than this is always priced.
        least_margin: f64 = 0.02,
        /// A move that raises the estimate by more than this is never priced.
        most_margin: f64 = 0.12,
        /// The margin on the estimate adapts so that the estimates take this part of the work.
        screening_part: f64 = 0.3,
        /// The chances of the kinds of move.
        chances: MoveChances = MoveChances {
            swap: 1.0,
            double_swap: 0.45,
            trade: 0.2,
            stretch: 0.0,
            resize: 0.15,
            redraw: 0.0,
            copy: 0.0,
            combine: 0.2,
            toggle: 0.0,
        },
        /// How stores are allocated when a neighbour is priced.
        fit: FitParameters = FitParameters::default(),
        /// The longer descent for packs that may be the best.
        careful_descent: Descent = Descent { steps_per_pack: 12, passes: 30 },
        /// Packs within this of the least cost get the careful descent.
        recheck_margin: f64 = 0.01,
        /// The part of a move's effect on the first blocks of stores that is expected of the others.
        carry_over: f64 = 0.7,
        /// How far a block's cost may stray from what is expected, as a part of itself.
        block_spread: f64 = 0.03,
    }
}
