//! The parameters of what the search works on, and when.

use std::ops::Range;

use super::declare::parameters;
use super::operators::{
    AnnealParameters, MoveParameters, RecountParameters, ReplaceParameters, ReshapeParameters, ScreenParameters,
};
use crate::tied::Effort;

/// A way to look for better packs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    /// Annealing on the slots of plates, for one order that must be covered.
    Plates,
    /// Recounting on all stores as one, which fits the packs to a short supply.
    Pool,
    /// A best-first search behind a screen on the second moments, for deep demand.
    Screen,
    /// Annealing in which each store takes the cheapest subset of the packs, under a limit on its types.
    Subsets,
    /// Iterated annealing against shortlists of allocations, for noisy demand.
    Reshape,
    /// Annealing from fresh packs, where a part is beyond the scope of reshaping.
    Anneal,
    /// One pack makes way for the one that best fills what the others leave missing.
    Replace,
    /// Annealing at a low temperature, from the best known solution.
    Polish,
    /// Annealing on the copies, for a few stores with deep demand.
    Recount,
    /// Small changes to the best known packs, each priced under the rows.
    Vary,
}

impl Operator {
    /// In the order in which they first run.
    pub const ALL: [Self; 10] = [
        Self::Plates,
        Self::Pool,
        Self::Screen,
        Self::Subsets,
        Self::Reshape,
        Self::Anneal,
        Self::Replace,
        Self::Polish,
        Self::Recount,
        Self::Vary,
    ];

    pub fn name(self) -> &'static str {
        ["plates", "pool", "screen", "subsets", "reshape", "anneal", "replace", "polish", "recount", "vary"]
            [self as usize]
    }
}

parameters! {
    /// All of them.
    pub struct Parameters {
        /// How the items are split.
        grouping: GroupingParameters = Default::default(),
        /// Which task runs next.
        selection: SelectionParameters = Default::default(),
        /// How long it runs.
        runs: RunParameters = Default::default(),
        /// When the whole search starts again.
        restarts: RestartParameters = Default::default(),
        /// What it may continue from.
        elite: EliteParameters = Default::default(),
        /// The operator for noisy demand.
        reshape: ReshapeParameters = Default::default(),
        /// The operator for deep demand.
        screen: ScreenParameters = Default::default(),
        /// The operator for demand that packs can match.
        replace: ReplaceParameters = Default::default(),
        /// The operator for polishing.
        anneal: AnnealParameters = Default::default(),
        /// The operator for a few stores with deep demand.
        recount: RecountParameters = Default::default(),
        /// The moves that reshaping and annealing share.
        moves: MoveParameters = Default::default(),
        /// The first plan of a large chain.
        initial: InitialParameters = Default::default(),
        /// The search where rows tie the stores.
        pricing: PricingParameters = Default::default(),
    }
}

parameters! {
    /// How the items are split into groups.
    pub struct GroupingParameters {
        /// Whether they are split at all.
        decompose: bool = true,
        /// Parts are sets of groups, and the ways to combine them double with each group.
        most_groups: usize = 12,
        /// Groups are inferred from at most this many stores.
        sampled_stores: usize = 600,
        /// They are not inferred among more items, since that takes cubic time.
        most_items: usize = 250,
        /// Items belong together when at most this part of the stores that skip either carries the other.
        disagreement: f64 = 0.25,
        /// Or when their shares of a store's demand correlate by this much on average.
        correlation: f64 = 0.1,
        /// So few items are searched well as a whole, and are not split on correlation alone.
        few_items: usize = 16,
        /// Groups with fewer items than this on average are noise.
        least_mean_size: usize = 4,
    }
}

parameters! {
    /// Adaptive operator selection. A task's weight is 1 at most.
    pub struct SelectionParameters {
        /// The name of an operator or a mechanism to leave out.
        without: String = "none".to_owned(),
        /// The most parts that are made. A low memory limit allows fewer.
        most_parts: usize = 48,
        /// The sets of groups at their bounds that each further such group is combined with.
        settled_sets: usize = 4,
        /// The weight of a task that has not run.
        untried_weight: f64 = 0.5,
        /// With up to so many groups, every two of them are searched together.
        paired_groups: usize = 6,
        /// The weight of polishing.
        polish_weight: f64 = 0.15,
        /// The weight of an operator that another has beaten on the same part.
        outdone_weight: f64 = 0.15,
        /// No task is forgotten altogether.
        least_weight: f64 = 0.002,
        /// Replacement on a promising part is marked down for at most this many repeated results.
        replace_repeats: u32 = 2,
        /// The same for any promising task.
        promising_repeats: u32 = 3,
        /// Work charged in advance, so that small parts go first: the large ones start from them.
        work_per_squared_group: u64 = 300,
        /// Beside pooling, the other operators are charged this much more for each store and item.
        wait_for_pooling: u64 = 4,
    }
}

parameters! {
    /// The runs of one task.
    pub struct RunParameters {
        /// The first gets this much work for each pack type.
        first_work: u64 = 300,
        /// Each later one gets this many times more.
        growth: f64 = 1.6,
        /// None gets more than the search's work so far divided by this, so that a stop loses little.
        longest_divisor: u64 = 6,
        /// The chance that a run starts from an earlier result.
        continue_rate: f64 = 0.65,
        /// A run works on a sample only if the chain has this many times its stores.
        sampling_gain: usize = 2,
        /// A result within this ratio of the best known is allocated exactly.
        exact_ratio: f64 = 1.01,
    }
}

parameters! {
    /// Searches from scratch, once the lane's own has stalled.
    pub struct RestartParameters {
        /// A search has stalled when its cost has stood for this many times the work that it took to reach.
        patience: f64 = 1.0,
        /// It must also have stood for this much work for each store, item and type.
        work_per_cell: u64 = 60,
        /// At first that comes to no more than this.
        most_first_work: u64 = 400_000,
        /// Where stores are tied, every task takes longer, and so it is this many times more.
        tied_factor: u64 = 4,
        /// It grows by this factor with each restart.
        growth: f64 = 1.15,
        /// After a restart, the lane's own search gets this many times the restart's work.
        main_work: f64 = 1.0,
        /// A chain of more stores times items does not restart, since that takes as much memory again.
        most_cells: u64 = 1_000_000,
        /// Each restart that ends at the best cost multiplies the lane's share of the cores by this.
        share_decay: f64 = 0.7,
        /// Its share falls no lower than this.
        least_share: f64 = 3.0,
    }
}

parameters! {
    /// The pool of good results that runs continue from.
    pub struct EliteParameters {
        /// The results kept for each part and number of types.
        size: usize = 8,
        /// A result counts as this much dearer for each time that it was continued in vain.
        failure_penalty: f64 = 0.012,
    }
}

parameters! {
    /// The quick first plan of a chain that is large, or whose stores are tied.
    pub struct InitialParameters {
        /// Below this many stores times items, the search's own first plan comes as soon.
        least_cells: u64 = 200_000,
        /// The stores that its packs are designed on.
        sampled_stores: usize = 128,
        /// The work for that, which doubles with each stage.
        work: u64 = 100_000,
        /// Each stage ends with a plan for all stores.
        stages: u32 = 2,
        /// Where stores are tied, the first stage has this much work for each pack type.
        tied_work: u64 = 2_500,
        /// And there are so many stages.
        tied_stages: u32 = 3,
        /// With fewer tied stores than this, the stages end at the first plan.
        many_tied_stores: usize = 600,
        /// And the sample has so many.
        tied_stores: usize = 32,
        /// The plan is greedy if the best allocation takes more than an ample budget divided by this.
        budget_divisor: u64 = 5,
        /// A store's first greedy steps are the copies that it roughly needs, divided by this.
        first_step_divisor: u32 = 8,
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
        /// The part of the runs from fresh packs that ration a certain demand to a short supply.
        ration_rate: f64 = 0.7,
        /// The multiplier beside a ration, as a part of the understock cost. It keeps a store from rounding up.
        rationed_multiplier: Range<f64> = 0.5..0.85,
        /// So few stores are pooled even if their demand is certain.
        few_stores: usize = 16,
        /// The most stores that are pooled into one.
        pooled_stores: usize = 512,
        /// How far the pooled store values units that do not sell, where a minimum needs them.
        push: Range<f64> = 0.3..1.0,
        /// Packs are screened on the pooled store of a chain of up to so many stores times items.
        screened_cells: u64 = 200_000,
        /// The branch and bound nodes for that.
        screen_nodes: u64 = 60,
        /// Pricing is slow, so a run gets at least this much work for each store and item.
        work_per_cell: u64 = 2,
        /// How the multipliers are fitted to the first packs.
        first: Effort = Effort { rounds: 8, tolerance: 0.005, width: 0.1 },
        /// The same under uncertain demand, where a round is slow and the first guess good.
        first_with_tables: Effort = Effort { rounds: 2, tolerance: 0.005, width: 0.1 },
        /// To packs that an operator designed.
        designed: Effort = Effort { rounds: 14, tolerance: 0.0003, width: 0.1 },
        /// To given packs.
        given: Effort = Effort { rounds: 60, tolerance: 0.0, width: 0.1 },
        /// Designed packs get no further leaf of the branching after so many nodes.
        designed_nodes: usize = 4,
        /// The same for given packs.
        given_nodes: usize = 300,
        /// Exchanging designed packs among the stores gets this many times the work of pricing them.
        exchange_work: f64 = 1.0,
        /// The width of its beam.
        beam_width: usize = 24,
        /// The widest beam for given packs.
        widest_beam: usize = 600,
        /// The temperature at which their allocation wanders, as a part of the gap.
        exchange_temperature: f64 = 0.1,
    }
}
