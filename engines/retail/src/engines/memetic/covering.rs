//! The second phase of Hoskins et al., section 4, as their set covering MILP (24) to (27). It picks the best packs
//! among those of the final population.

use prepack_mip::{Event, Options, Solver, Var};
use prepack_race::Halt;
use rand::prelude::*;

use super::breeder::{Breeder, Individual};
use crate::chain::Chain;
use crate::engines::common::offer_packs;
use crate::formulation::{Demand, StartedModel};
use crate::grid::Grid;
use crate::packs::Pack;

impl Breeder<'_> {
    /// Solves the model from the first individual, which must be the fittest, and offers each solution to the race.
    pub(super) fn cover(&mut self, population: &[Individual], solver: &mut Solver) -> Result<(), Halt> {
        let candidates = distinct_packs(population);
        let nonzeros = self.chain.cell_count() * (2 + candidates.len() as u64) / 2;
        prepack_mip::check_memory(nonzeros, self.context.memory_limit()).map_err(Halt::Skipped)?;
        self.evaluator.allocate(&distinct_packs(&population[..1]), self.context)?;
        let Covering { milp, is_used } = Covering::new(self.chain, &candidates, self.evaluator.allocation());

        let mut options = Options::default();
        options.seed = self.random.random();
        options.start = Some(milp.start);
        options.work_limit = Some(self.context.settings().get("covering_work"));
        let evaluator = &mut self.evaluator;
        solver.solve_observed(&milp.model, &options, self.context, |event, context| {
            let Event::Solution(solution) = event else { return Ok(()) };
            let picked = candidates.iter().zip(&is_used).filter(|&(_, &used)| solution.count(used) == 1);
            let packs: Vec<Pack> = picked.map(|(pack, _)| pack.clone()).collect();
            let cost = evaluator.cost(&packs, context)?;
            offer_packs(&packs, cost, evaluator, context)
        })?;
        Ok(())
    }
}

/// The individuals' packs, in order of first appearance.
fn distinct_packs(individuals: &[Individual]) -> Vec<Pack> {
    let mut packs = Vec::new();
    for pack in individuals.iter().flat_map(|individual| &individual.packs) {
        if !packs.contains(pack) {
            packs.push(pack.clone());
        }
    }
    packs
}

struct Covering {
    milp: StartedModel,
    /// The paper's y: for each candidate pack, whether it is used.
    is_used: Vec<Var>,
}

impl Covering {
    /// The model over the `candidates`. It starts from `start`, an allocation of the first few of them.
    fn new(chain: &Chain, candidates: &[Pack], start: &Grid<u32>) -> Self {
        let mut milp = StartedModel::default();
        let is_used: Vec<Var> =
            (0..candidates.len()).map(|candidate| milp.binary(candidate < start[0].len())).collect();
        // (27), as an upper limit on the number of pack types.
        milp.model.at_most(is_used.iter().map(|&used| (used, 1.0)), chain.free_types as f64);
        for store in chain.stores() {
            // (26), for each store: only a pack that is used may be sent.
            let mut copies = Vec::new();
            for (candidate, pack) in candidates.iter().enumerate() {
                let most = chain.most_copies(store, pack) as f64;
                let sent_at_start = start[store].get(candidate).copied().unwrap_or(0);
                let sent = milp.integer(most, sent_at_start.into());
                milp.model.at_most([(sent, 1.0), (is_used[candidate], -most)], 0.0);
                copies.push(sent);
            }
            // (25), whose understock and overstock make up the objective (24).
            let weight = chain.weights[store] as f64;
            for (item, units_at_start) in chain.packed_units(candidates, &start[store]).into_iter().enumerate() {
                let units = copies.iter().zip(candidates).map(|(&sent, pack)| (sent, f64::from(pack[item])));
                milp.add_balance(chain, &Demand { store, item, weight }, units, units_at_start);
            }
        }
        Self { milp, is_used }
    }
}
