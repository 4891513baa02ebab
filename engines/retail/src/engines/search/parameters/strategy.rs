//! The parameters of what the search works on, and when.

use super::declare::parameters;

parameters! {
    /// How the items are split into groups.
    pub struct GroupingParameters {
        /// Whether the items are split at all.
        decompose: bool = true,
        /// The most groups. Parts are sets of groups, and the ways to combine them double with each group.
        most_groups: usize = 12,
        /// Groups are inferred from the demand of at most this many stores.
        sampled_stores: usize = 600,
        /// Groups are not inferred among more items than this, since that takes cubic time.
        most_items: usize = 250,
        /// Two items belong together when at most this part of the stores that skip either carries the other.
        disagreement: f64 = 0.25,
        /// Items also belong together when their shares of a store's demand correlate by this much on average.
        correlation: f64 = 0.1,
        /// Up to this many items are searched well as a whole, and are not split on correlation alone.
        few_items: usize = 16,
        /// Inferred groups with fewer items than this on average are noise.
        least_mean_size: usize = 4,
    }
}

parameters! {
    /// Which sets of groups get tasks.
    pub struct TaskParameters {
        /// The most parts that are made. A low memory limit allows fewer.
        most_parts: usize = 48,
        /// A group that has met its bound is combined with at most this many sets of other such groups.
        settled_sets: usize = 4,
        /// With up to this many groups, every two of them are searched together.
        paired_groups: usize = 6,
    }
}

parameters! {
    /// Adaptive operator selection. A task's weight is 1 at most.
    pub struct SelectionParameters {
        /// The weight of a task that has not run.
        untried_weight: f64 = 0.5,
        /// The weight of an operator that only refines the best known solution.
        refiner_weight: f64 = 0.15,
        /// The weight of an operator that another has beaten on the same part.
        outdone_weight: f64 = 0.15,
        /// The least weight, so that no task is forgotten altogether.
        least_weight: f64 = 0.002,
        /// A matcher's weight on a promising part falls for at most this many repeated results.
        matcher_repeats: u32 = 2,
        /// Any promising task counts as stale for at most this many repeated results.
        promising_repeats: u32 = 3,
        /// The work that a task is charged in advance, times the square of its number of groups.
        work_per_squared_group: u64 = 300,
        /// Beside a leader, the other operators are charged this much in advance for each store and item.
        wait_for_leader: u64 = 4,
    }
}

parameters! {
    /// The runs of one task.
    pub struct RunParameters {
        /// A task's first run gets this much work for each pack type, and once more.
        first_work: u64 = 300,
        /// Each run of a task gets this many times the work of the one before.
        growth: f64 = 1.6,
        /// No run gets more than the main loop's work so far divided by this, so that a stop loses little.
        longest_divisor: u64 = 6,
        /// The chance that a run continues from the elite pool, if its operator uses the pool.
        continue_rate: f64 = 0.65,
        /// A sample of stores pays only if the chain has this many times as many.
        sampling_gain: usize = 2,
        /// A result within this ratio of the best known cost is allocated exactly.
        exact_ratio: f64 = 1.01,
    }
}

parameters! {
    /// Searches from scratch, once the lane's main search has stalled.
    pub struct RestartParameters {
        /// A search has stalled when its cost has stood for this many times the work that it took to reach.
        patience: f64 = 1.0,
        /// The least wait before a search has stalled is this much work for each store, item and type.
        work_per_cell: u64 = 60,
        /// The cap on that least wait before the first restart, where stores are not tied.
        most_first_work: u64 = 400_000,
        /// Where stores are tied, every task takes longer, so the least wait is this many times as long.
        tied_factor: u64 = 4,
        /// The least wait grows by this factor with each restart.
        growth: f64 = 1.15,
        /// After a restart, the main search gets this many times the restart's work.
        main_work: f64 = 1.0,
        /// A chain of more stores times items does not restart, since a restart takes as much memory again.
        most_cells: u64 = 1_000_000,
        /// Each restart that ends at the best cost multiplies the lane's share of the cores by this.
        share_decay: f64 = 0.7,
        /// The lane's share of the cores falls no lower than this.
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
    /// The quick first plans of a large chain. Each stage searches a sample of the stores for twice as long as the stage
    /// before, and ends with a plan for all stores.
    pub struct InitialParameters {
        /// A chain is large from this many stores times items. Below that, the main search's first plan comes as soon.
        least_cells: u64 = 200_000,
        /// A chain whose stores are tied is also large from this many stores.
        least_tied_stores: usize = 600,
        /// The number of stores in the sample.
        sampled_stores: usize = 128,
        /// The work of the first stage.
        work: u64 = 40_000,
        stages: u32 = 3,
        /// The plan is greedy if the best allocation takes more than an ample budget divided by this.
        budget_divisor: u64 = 5,
        /// A store's first greedy steps are the copies that it roughly needs, divided by this.
        first_step_divisor: u32 = 8,
    }
}
