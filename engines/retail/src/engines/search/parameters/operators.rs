//! The parameters of each operator.

use std::ops::{Range, RangeInclusive};

use super::declare::parameters;

parameters! {
    /// Iterated annealing against shortlists of allocations.
    pub struct ReshapeParameters {
        /// Past this much work, two runs do better than one twice as long.
        longest_run: u64 = 60_000,
        /// A run that continues from the elite pool may be this many times longer.
        continued_run_factor: f64 = 1.5,
        /// The longest run also grows by the lane's work so far, divided by this.
        longest_run_divisor: u64 = 100,
        /// The stores in a fresh run's sample, as a multiple of the square root of its work.
        sample_factor: f64 = 0.9,
        /// The same for a run that continues from the elite pool.
        continued_sample_factor: f64 = 1.2,
        /// On a large chain a second pass has this many times the stores.
        second_sample_factor: usize = 8,
        /// The second pass gets the run's work divided by this.
        second_pass_divisor: u64 = 7,
        /// The last annealing, on all stores, divides the run's work and its temperatures by this.
        finish_divisor: u64 = 10,
        /// A round cools to nothing in this many stages.
        stages: usize = 8,
        /// Where a round's cooling starts, as a part of the cost.
        temperature: f64 = 0.009,
        /// A worse round is kept with a chance that falls off at this part of the cost.
        round_temperature: f64 = 0.008,
        /// The moves in a stage, for each swap that there is.
        moves_per_neighbour: f64 = 1.1,
        /// Further moves in every stage.
        extra_moves: usize = 10,
        /// A round ends early when it is behind by this part of the cost, plus the next.
        abandon_margin: f64 = 0.05,
        /// A further margin, which shrinks with the square of the cooling that is left.
        abandon_allowance: f64 = 0.25,
        /// The shortlists are renewed after this many accepted moves.
        moves_per_refresh: usize = 5,
        /// The lattice steps are chosen again after a stage that accepts more moves than this.
        moves_per_lattice: usize = 3,
        /// The lattice steps that a refresh tries.
        steps_per_pack_pair: usize = 4,
        /// The most copies that a step moves in all: with up to four packs, and with more.
        step_copies: [i16; 2] = [6, 4],
        /// The most by which it changes the copies of one pack.
        step_copies_of_one: i16 = 3,
        /// The most by which it changes their sum.
        step_net_copies: i16 = 2,
        /// Allocations are refitted after a move if a store takes at least this many of each pack, on average.
        refit_copies: f64 = 1.2,
        /// With more types times items than this, refitting costs more than it gains.
        refit_size: usize = 32,
        /// The sweeps of one fit.
        refit_sweeps: usize = 5,
        /// The lattice steps that follow it, for each pack.
        refit_steps: usize = 3,
        /// The most refreshes after a kick.
        settle_rounds: usize = 30,
        /// They end once one leaves this part of the cost.
        settle_ratio: f64 = 0.85,
        /// The penalty on a unit above a limit when allocations are listed, in units of the dearer cost.
        listing_penalty: f64 = 1.2,
        /// The same when they are priced.
        pricing_penalty: f64 = 1.5,
        /// How far a block of stores may stray before a move is refused unseen, as a part of its cost.
        block_spread: f64 = 0.03,
        /// The part of the moves that change a capacity.
        resize_rate: f64 = 0.25,
        /// The most units by which they change it.
        largest_resize: i16 = 6,
        /// The part of the moves that trade units between two packs.
        trade_rate: f64 = 0.55,
    }
}

parameters! {
    /// The search behind a screen on the second moments. Temperatures and margins are parts of the current value.
    pub struct ScreenParameters {
        /// It runs if a fairly large store could take this many of each pack, at the smallest capacity.
        least_copies: f64 = 1.0,
        /// That store must be allowed so many units too many of each item.
        least_room: i64 = 4,
        /// Or else it must want so many of each, on average.
        tight_units: i64 = 20,
        /// From this many copies on, Reshape and Replace would only take work from it.
        sole_copies: f64 = 2.5,
        /// Past this much work, two runs do better than one twice as long.
        longest_run: u64 = 400_000,
        /// A run forgets what it has tried when it ends, so one may take the search's work so far divided by only this.
        longest_divisor: u64 = 2,
        /// The most stores in its sample.
        sampled_stores: usize = 512,
        /// A store's weight in the moments falls with this power of its demand.
        store_exponent: f64 = 0.6,
        /// That demand counts as so many units more.
        small_store: f64 = 30.0,
        /// The weight of negative copies in the estimate, against 1 for the distance from the span.
        cone_weight: f64 = 0.8,
        /// The same for rounding.
        rounding_weight: f64 = 3.0,
        /// The most work for annealing fresh packs on the estimate alone.
        estimate_work: u64 = 7_000,
        /// Where that cooling ends.
        estimate_temperature: f64 = 0.02,
        /// It starts this many times that higher.
        estimate_heat: f64 = 4.0,
        /// The most neighbours that are tried in one turn.
        tries: u64 = 200,
        /// After a whole turn they count as this much dearer.
        revisit_penalty: f64 = 0.007,
        /// A neighbour is kept if it is within this of the least cost.
        keep_margin: f64 = 0.035,
        /// Or within this of the packs that it came from, so that the search goes on when it has tried all those.
        rise: f64 = 0.01,
        /// Once so many wait, only a cheaper neighbour is kept, to save memory.
        most_waiting: usize = 10_000,
        /// The longest run under a limit on a store's types.
        subsets_run: u64 = 120_000,
        /// Where its cooling starts.
        subsets_temperature: f64 = 0.012,
        /// The least and the most by which a move that is priced may raise the estimate.
        margins: (f64, f64) = (0.02, 0.12),
        /// Between those, the margin moves so that the estimates take this part of the work.
        screening_part: f64 = 0.3,
        /// The chances of the kinds of move, as in [`MoveParameters`].
        chances: [f64; 8] = [1.0, 0.45, 0.2, 0.15, 0.0, 0.0, 0.2, 0.0],
        /// The units by which the fit aims above the demand, if only a shortage costs.
        bias: f32 = 0.8,
        /// The lattice steps for each pack that a descent tries, and its most passes through them.
        descent: (usize, usize) = (6, 2),
        /// The same for a careful one.
        careful_descent: (usize, usize) = (12, 30),
        /// Packs within this of the best get a careful descent.
        recheck_margin: f64 = 0.01,
        /// The penalty on a unit above an overstock limit, in units of the dearer cost.
        limit_penalty: f64 = 6.0,
        /// The part of a move's effect on the first blocks that is expected of the others.
        carry_over: f64 = 0.7,
        /// How far a block's cost may stray from that, as a part of itself.
        block_spread: f64 = 0.03,
    }
}

parameters! {
    /// Residual-guided pack replacement.
    pub struct ReplaceParameters {
        /// Past this much work, two runs do better than one twice as long.
        longest_run: u64 = 300_000,
        /// The chance that a later run starts from the best known packs.
        warm_start_rate: f64 = 0.85,
        /// A chain of up to this many stores is not sampled.
        whole_stores: usize = 40,
        /// The size of a larger chain's sample.
        sampled_stores: RangeInclusive<usize> = 24..=64,
        /// Allocating the result to all stores may take this many times the run's work.
        allocation_factor: u64 = 4,
        /// A store's list of shipments stops growing at this length.
        longest_list: usize = 8_000,
        /// Shipments with more units of overstock are not listed.
        most_overstock: i16 = 4,
        /// The most copies of the new pack that a residual is tried with.
        most_copies: u8 = 4,
        /// The residuals of one store that candidates are scored against.
        residuals_per_store: usize = 30,
        /// Candidates are drawn this many times for each residual.
        draws_per_residual: usize = 3,
        /// The most draws in a step.
        most_draws: usize = 160,
        /// The chance that a candidate is filled up to the next capacity.
        round_up_rate: f64 = 0.7,
        /// What a step above its bound adds to a store's weight.
        weight_gain: f64 = 0.4,
        /// How much of the extra weight outlives a step.
        weight_memory: f64 = 0.98,
        /// Bringing a store all the way to its bound earns as much as this many units.
        match_bonus: i16 = 10,
        /// The penalty for keeping the old pack, in units short.
        staying_penalty: f32 = 2.0,
        /// The noise on every score, in units short.
        noise: f32 = 0.5,
    }
}

parameters! {
    /// Simulated annealing with incremental allocation. Temperatures are parts of the distance to the bound.
    pub struct AnnealParameters {
        /// Where a cooling from fresh packs starts.
        start_temperature: f64 = 0.02,
        /// Where it ends.
        end_temperature: f64 = 0.001,
        /// The stores on which fresh packs are shaped, as a multiple of the square root of the run's work.
        sample_factor: f64 = 0.7,
        /// The cooling on the sample stops at this many times the end temperature.
        sample_end_factor: f64 = 2.0,
        /// The cooling on all stores that follows gets the run's work divided by this.
        finish_divisor: u64 = 2,
        /// It ends this many times below the end temperature.
        finish_cooling: f64 = 4.0,
        /// About where polishing starts, on a chain of `polish_stores`.
        polish_temperature: f64 = 0.003,
        /// Each run multiplies or divides that by up to this.
        polish_spread: f64 = 3.0,
        /// With more stores the cost varies less from move to move, so the temperature is lower.
        polish_stores: f64 = 200.0,
        /// It falls with this power of their number.
        polish_exponent: f64 = 0.3,
        /// Polishing ends this many times cooler than it starts.
        polish_cooling: f64 = 10.0,
        /// The most packs that are re-allocated after a move. The others keep their copies.
        freed_packs: usize = 6,
        /// The copies of each freed pack that a store gives up before it is filled again.
        window: i64 = 2,
        /// The first re-allocations end once a pass leaves this part of the cost.
        settle_ratio: f64 = 0.995,
        /// A move is refused once a sample of blocks is this many standard errors too dear.
        confidence: f64 = 0.5,
    }
}

parameters! {
    /// The moves of annealing and the kicks of reshaping, and how their chances adapt.
    pub struct MoveParameters {
        /// The first chances of swap, double swap, trade, resize, redraw, copy, combine and toggle.
        chances: [f64; 8] = [1.0, 0.2, 0.3, 0.3, 0.2, 0.05, 0.1, 0.1],
        /// The same for a kick, which is a large move.
        kick_chances: [f64; 8] = [0.0, 0.5, 0.0, 0.5, 0.5, 1.0, 1.0, 0.0],
        /// How much of a move's record outlives one more try of it.
        memory: f64 = 0.998,
        /// How far a gain shifts the chances toward the moves' records.
        learning_rate: f64 = 0.02,
        /// Every move keeps at least this part of the chance of the best one.
        least_chance: f64 = 0.08,
        /// The chance that a swap may bring in an item of another group.
        cross_group_rate: f64 = 0.1,
        /// A resized pack's share of each item is multiplied by a draw from this range.
        resize_noise: Range<f64> = 0.8..1.25,
        /// A pack is combined with another times one of these.
        combine_factors: [f64; 4] = [-1.0, -1.0, 1.0, -0.5],
        /// The swaps by which a copy differs from its original.
        copy_swaps: usize = 3,
        /// Small packs fit best, so without a handling cost a capacity is the least of this many draws.
        capacity_draws: usize = 3,
        /// The chance that a fresh pack holds one group only.
        one_group_rate: f64 = 0.7,
        /// A fresh pack strays from its store's demand by up to one of these parts.
        fresh_noise: [f64; 3] = [0.3, 1.0, 2.0],
    }
}

parameters! {
    /// Annealing on the copies, with the contents solved exactly.
    pub struct RecountParameters {
        /// It runs if the largest store takes at least this many of the largest packs.
        least_copies: i64 = 6,
        /// The chance that a later run starts from the best known packs.
        warm_start_rate: f64 = 0.4,
        /// So many first runs always start from the best plates, since they are too short to get there afresh.
        runs_from_plates: u32 = 12,
        /// Where cooling starts, as a part of the distance to the bound.
        temperature: f64 = 0.1,
        /// The part of the steps that take three packs, and not two.
        three_packs_rate: f64 = 0.4,
        /// The most columns of an item, and states of a depth, in the dynamic programme.
        width: usize = 16,
        /// New contents may be this part dearer than a step may end, since the stores are allocated again.
        leeway: f64 = 1.0,
        /// The branch and bound nodes for that.
        nodes_per_store: u64 = 40,
    }
}
