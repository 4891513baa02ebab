//! Screen: a best-first search behind a cheap estimate from the demand's second moments. It suits deep, noisy demand.

mod best_first;
mod estimate;
mod parameters;

use prepack_race::Halt;

use super::polish::Polish;
use crate::chain::Chain;
use crate::engines::search::lattice_fit::{SCOPE, is_deep};
use crate::engines::search::operator::{History, Operator, Profile, Run, Start, StartRule, Subproblem};
use crate::engines::search::parameters::Tunable;
use crate::engines::search::solution::Solution;
use crate::engines::search::surrogate::{fairly_large_store, has_even_costs, total_wanted};
use crate::packs::size;
use best_first::BestFirst;
use parameters::ScreenParameters;

#[derive(Default)]
pub(super) struct Screen {
    parameters: ScreenParameters,
    /// Follows the search where the items' costs differ, since the surrogate has only their means.
    polish: Polish,
}

impl Operator for Screen {
    fn name(&self) -> &'static str {
        "screen"
    }

    /// Stores must take enough copies for the packs to act as a lattice, and there must be fewer packs than items.
    fn suits(&self, &Subproblem { chain, types }: &Subproblem<'_>) -> bool {
        SCOPE.covers(chain, types)
            && self.may_ignore_overstock_limits(chain)
            && types + chain.fixed.len() < chain.item_count()
            && is_deep(chain, types, self.parameters.least_copies)
    }

    fn profile(&self) -> Profile {
        Profile { longest_divisor: Some(self.parameters.longest_divisor), ..Profile::default() }
    }

    fn start_rule(&self, _history: &History<'_>) -> StartRule {
        StartRule::Elite
    }

    fn run(&mut self, run: &mut Run<'_>, start: Start) -> Result<Solution, Halt> {
        let parameters = &self.parameters;
        let packs = run.starting_packs(start.packs.as_deref());
        if packs.iter().any(|pack| size(pack) == 0) {
            return run.finish_packs(packs, 0);
        }
        let work = run.work.min(parameters.longest_run + run.lane_work / parameters.longest_run_divisor);
        let surrogate = run.surrogate(SCOPE, parameters.sampled_stores);
        let are_fresh = start.packs.is_none();
        let search = BestFirst::new(&surrogate, &packs, parameters, &run.parameters.moves, run.random);
        let found = search.run(run.chain, are_fresh, work, &mut run.meter)?;
        if has_even_costs(run.chain) { price_on_chain(run, found) } else { self.polish.polish(run, found, work) }
    }

    fn tunables(&mut self) -> Vec<Tunable<'_>> {
        self.polish.tunables()
    }
}

impl Screen {
    /// The estimate knows nothing of overstock limits, so they must be loose or small beside the demand.
    fn may_ignore_overstock_limits(&self, chain: &Chain) -> bool {
        let store = fairly_large_store(chain);
        let has_room = |item: usize| {
            let wanted = chain.wanted(store, item);
            wanted == 0 || chain.cells[store][item].ceiling - wanted >= self.parameters.least_room
        };
        total_wanted(chain, store) >= self.parameters.tight_units * chain.item_count() as i64
            || (0..chain.item_count()).all(has_room)
    }
}

/// Gives the search's result its real cost. Where the surrogate drops no rule, the search's allocation is better than
/// annealing's, and is kept.
fn price_on_chain(run: &mut Run<'_>, found: Solution) -> Result<Solution, Halt> {
    let chain = run.chain;
    if chain.terms.copies.is_some() || SCOPE.demand_divisor(chain) > 1 {
        return run.finish(found, 0);
    }
    let as_found = Solution::new(chain, found.packs.clone(), found.allocation.clone());
    let drops_a_rule = chain.terms.penalty > 0 || chain.terms.loose.is_some() || chain.has_tables();
    if !drops_a_rule && as_found.cost < i64::MAX {
        return Ok(as_found);
    }
    let finished = run.finish(found, 0)?;
    Ok(if finished.cost <= as_found.cost { finished } else { as_found })
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::engines::search::annealing::fresh_packs;
    use crate::engines::search::parameters::Parameters;
    use crate::engines::search::surrogate::Surrogate;
    use crate::meter::Unmetered;
    use crate::packs::Random;
    use crate::testing::instance;

    #[test]
    fn it_finds_the_packs_that_deep_demand_was_made_from_and_allocates_them_exactly() {
        let mut random = Random::seed_from_u64(1);
        let planted = [[3, 2, 1, 0, 0], [0, 2, 2, 2, 0], [0, 0, 1, 2, 3]];
        let store_demand = |_| {
            let copies = planted.map(|_| random.random_range(0..12));
            let units = |item: usize| planted.iter().zip(copies).map(|(pack, count)| pack[item] * count).sum::<u32>();
            Vec::from_iter((0..5).map(units))
        };
        let demand: Vec<Vec<u32>> = (0..70).map(store_demand).collect();
        let chain = instance(3, &[6, 8], &Vec::from_iter(demand.iter().map(Vec::as_slice))).chain;

        let screen = Screen::default();
        let parameters = Parameters::default();
        let suits = |types| screen.suits(&Subproblem { chain: &chain, types });
        assert!(suits(3) && !suits(5));

        let surrogate = Surrogate::new(&chain, SCOPE, 70, &mut random);
        let packs = fresh_packs(&chain, 3, &parameters.moves, &mut random);
        let search = BestFirst::new(&surrogate, &packs, &screen.parameters, &parameters.moves, &mut random);
        let found = search.run(&chain, true, 20_000, &mut Unmetered).unwrap();
        assert_eq!(Solution::new(&chain, found.packs, found.allocation).cost, 0);
    }
}
