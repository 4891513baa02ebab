//! The parameters of the methods that several operators share: annealing, its moves, and pricing under rows.

use std::ops::Range;

use super::declare::parameters;
use crate::tied::Effort;

parameters! {
    /// Simulated annealing with incremental allocation. Temperatures are parts of the distance to the bound.
    pub struct AnnealingParameters {
        /// The usual temperature at the end of a cooling.
        end_temperature: f64 = 0.001,
        /// Packs from a surrogate are finished from this many times below `end_temperature`, and cool as much again.
        finish_cooling: f64 = 10.0,
        /// The most packs that are re-allocated after a move. The others keep their copies.
        freed_packs: usize = 6,
        /// The copies of each freed pack that a store gives up before it is filled again.
        window: i64 = 2,
        /// The re-allocations before the first move end once a pass leaves this part of the cost.
        settle_ratio: f64 = 0.995,
        /// A move is refused once a sample of blocks is this many standard errors too dear.
        confidence: f64 = 0.5,
    }
}

/// The relative chance of each kind of move. `Move` says what they do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MoveChances {
    pub swap: f64,
    pub double_swap: f64,
    pub trade: f64,
    pub stretch: f64,
    pub resize: f64,
    pub redraw: f64,
    pub copy: f64,
    pub combine: f64,
    pub toggle: f64,
}

parameters! {
    /// The random moves on packs, and how their chances adapt.
    pub struct MoveParameters {
        /// The first chances of the moves of annealing.
        chances: MoveChances = MoveChances {
            swap: 1.0,
            double_swap: 0.2,
            trade: 0.3,
            stretch: 0.2,
            resize: 0.3,
            redraw: 0.2,
            copy: 0.05,
            combine: 0.1,
            toggle: 0.1,
        },
        /// The first chances of the moves for a kick, which is a large change between two coolings.
        kick_chances: MoveChances = MoveChances {
            swap: 0.0,
            double_swap: 0.5,
            trade: 0.0,
            stretch: 0.0,
            resize: 0.5,
            redraw: 0.5,
            copy: 1.0,
            combine: 1.0,
            toggle: 0.0,
        },
        /// How much of a move's record outlives one more try of it.
        memory: f64 = 0.998,
        /// How far a gain shifts the chances toward the moves' records.
        learning_rate: f64 = 0.02,
        /// Every move keeps at least this part of the chance of the best one.
        least_chance: f64 = 0.08,
        /// The chance that a swap may bring in an item of another group.
        cross_group_rate: f64 = 0.3,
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
    /// The search where rows tie the stores.
    pub struct PricingParameters {
        /// The steps that a relaxation has in a unit's cost.
        resolution: i64 = 60,
        /// With certain demand, single units would be shipped at any price below their worth, so this part of their
        /// multipliers is the guess for packs.
        certain_part: f64 = 0.7,
        /// The most stores that are pooled into one.
        pooled_stores: usize = 512,
        /// How far the pooled store values units that do not sell, where a minimum needs them.
        push: Range<f64> = 0.3..1.0,
        /// Pricing is slow, so a run gets at least this much work for each store and item.
        work_per_cell: u64 = 2,
        /// How well the multipliers are fitted to the packs of a first plan.
        first_effort: Effort = Effort { rounds: 4, tolerance: 0.005, width: 0.1 },
        /// How well the multipliers are fitted to packs that an operator designed.
        designed_effort: Effort = Effort { rounds: 14, tolerance: 0.0003, width: 0.1 },
        /// How well the multipliers are fitted where every pack is given.
        given_effort: Effort = Effort { rounds: 60, tolerance: 0.0, width: 0.1 },
        /// Designed packs get no further leaf of the branching after this many nodes.
        designed_nodes: usize = 4,
        /// Given packs get no further leaf of the branching after this many nodes.
        given_nodes: usize = 300,
        /// Exchanging designed packs among the stores gets this many times the work of pricing them.
        exchange_work: f64 = 1.0,
        /// The width of the beam that exchanges designed packs.
        beam_width: usize = 24,
        /// The width of the widest beam that exchanges given packs.
        widest_beam: usize = 600,
        /// The temperature at which the allocation of given packs wanders, as a part of the gap.
        exchange_temperature: f64 = 0.1,
    }
}
