//! Prices packs that come from outside under all of an instance's rules, in a race or apart from any.

use prepack_race::{Halt, Objective, Problem};
use rand::SeedableRng;

use crate::checker::{Audit, check_designed_pack};
use crate::evaluator::Allocator;
use crate::instance::Instance;
use crate::meter::Meter;
use crate::model::Plan;
use crate::packs::{Pack, Random};
use crate::tied::allocate_under_rows;

/// The leaves of the branching on minimum orders that are repaired.
const LEAVES: usize = 4;

/// Is told of each piece of work, as [`Context::spend`](prepack_race::Context::spend) is. Its error ends the pricing.
type Spend<'a> = &'a mut dyn FnMut(u64) -> Result<(), Halt>;

struct Reporting<'a>(Spend<'a>);

impl Meter for Reporting<'_> {
    fn spend(&mut self, work: u64) -> Result<(), Halt> {
        self.0(work)
    }
}

impl Instance {
    /// Whether a designed pack may have these units of each item.
    pub fn allows_pack(&self, pack: &[u32]) -> bool {
        let largest = self.chain.terms.largest_pack as u32;
        pack.len() == self.chain.item_count()
            && pack.iter().all(|&units| units <= largest)
            && self.chain.rules.allows(pack)
    }
}

/// These methods take packs in any order, with or without the fixed ones, and a row of zeros stands for no pack. They
/// fail with [`Halt::Failed`] if there are too many packs, or one breaks a rule. They tell `spend` of their work.
impl Allocator<'_> {
    /// The same as [`cost`](Self::cost), which leaves out `pack_type_cost` and the limits on all stores together.
    pub fn relaxed_cost(&mut self, packs: &[Vec<u32>], spend: Spend<'_>) -> Result<Objective, Halt> {
        let packs = arranged(self.instance, packs).map_err(Halt::Failed)?;
        self.evaluator.cost(&packs, &mut Reporting(spend))
    }

    /// The cost of the [`valid_plan`](Self::valid_plan). Under most rules it is far quicker.
    pub fn valid_cost(&mut self, packs: &[Vec<u32>], spend: Spend<'_>) -> Result<Option<Objective>, Halt> {
        let chain = &self.instance.chain;
        if !chain.ties_stores() && chain.terms.pack_type == 0 && !self.has_impossible_cell {
            let cost = self.relaxed_cost(packs, spend)?;
            let has_no_penalty = chain.terms.penalty == 0 || cost < chain.terms.penalty;
            if has_no_penalty {
                return Ok(Some(cost));
            }
        }
        Ok(self.valid_plan(packs, spend)?.map(|(cost, _)| cost))
    }

    /// A plan with these packs that passes the checker, with its cost. None if none is found.
    ///
    /// It is the cheapest, unless pack types have a cost or the stores are [tied](Instance::ties_stores). Then it is
    /// found by a heuristic, which always gives the same plan for the same packs.
    pub fn valid_plan(&mut self, packs: &[Vec<u32>], spend: Spend<'_>) -> Result<Option<(Objective, Plan)>, Halt> {
        let meter = &mut Reporting(spend);
        let mut packs = arranged(self.instance, packs).map_err(Halt::Failed)?;
        let Some((mut cost, mut plan)) = self.allocate_validly(&packs, meter)? else { return Ok(None) };
        if self.instance.chain.terms.pack_type == 0 {
            return Ok(Some((cost, plan)));
        }
        // A pack may save less than its type costs.
        for place in 0..packs.len() {
            let mut fewer = packs.clone();
            fewer[place].fill(0);
            if let Some((cost_without, plan_without)) = self.allocate_validly(&fewer, meter)?
                && cost_without < cost
            {
                packs = fewer;
                cost = cost_without;
                plan = plan_without;
            }
        }
        Ok(Some((cost, plan)))
    }

    /// The best allocation that is found for all these packs, with the checker's cost.
    fn allocate_validly(&mut self, packs: &[Pack], meter: &mut dyn Meter) -> Result<Option<(Objective, Plan)>, Halt> {
        let instance = self.instance;
        let checked = |plan: Plan| instance.check(&plan).ok().map(|cost| (cost, plan));
        // What is best for each store alone is the best of all, if it happens to keep to the rows.
        let untied = checked(self.evaluator.plan(packs, meter)?);
        if untied.is_some() || !instance.ties_stores() {
            return Ok(untied);
        }
        // As a cutoff, the cost of shipping nothing rules out the branches that order what cannot reach its minimum.
        let nothing = checked(instance.chain.plan_without_units());
        let cutoff = nothing.as_ref().map_or(i64::MAX, |&(cost, _)| cost);
        let mut random = Random::seed_from_u64(0);
        let repaired = allocate_under_rows(&instance.chain, packs, LEAVES, cutoff, checked, &mut random, meter)?;
        Ok(repaired.into_iter().chain(nothing).min_by_key(|&(cost, _)| cost))
    }
}

/// The packs as a chain lists them: all the fixed ones, and then the designed ones. The error says what is wrong.
fn arranged(instance: &Instance, packs: &[Pack]) -> Result<Vec<Pack>, String> {
    let definition = instance.definition();
    let items = definition.items.len();
    let mut arranged = instance.chain.fixed_packs();
    for (index, (pack, fixed)) in packs.iter().zip(definition.match_fixed_packs(packs)).enumerate() {
        if pack.len() != items {
            return Err(format!("packs[{index}] has {} entries for {items} items", pack.len()));
        }
        if fixed.is_some() || pack.iter().all(|&units| units == 0) {
            continue;
        }
        // The checker is slower, and is asked only for its words.
        if !instance.allows_pack(pack) {
            check_designed_pack(definition, pack, index, &mut Audit::first_fault())
                .map_err(|fault| fault.to_string())?;
        }
        arranged.push(pack.clone());
    }
    if arranged.len() > definition.max_pack_types {
        let fixed = if definition.fixed_packs.is_empty() { "" } else { " with the fixed ones" };
        let most = definition.max_pack_types;
        return Err(format!("there are {} pack types{fixed}; max_pack_types is {most}", arranged.len()));
    }
    Ok(arranged)
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::testing::{add_rule, all_rules, allocation_optimum, instance, sample_rules, tiny_definition};

    #[test]
    fn packs_are_priced_as_enumeration_does_under_any_mix_of_rules() {
        let mut exact_cases = 0;
        let mut tied_cases = 0;
        let mut tied_at_optimum = 0;
        for seed in 0..1_500 {
            let mut random = Random::seed_from_u64(seed);
            let mut definition = tiny_definition(&mut random);
            for rule in sample_rules(&all_rules(), random.random_range(0..4), &mut random) {
                add_rule(&mut definition, rule, &mut random);
            }
            let Ok(instance) = Instance::new(definition) else { continue };
            let chain = &instance.chain;
            let drawn = (0..chain.free_types).map(|_| chain.rules.random_pack(&mut random));
            let designed: Vec<Pack> = drawn.filter(|pack| instance.allows_pack(pack)).collect();
            let packs = [chain.fixed_packs(), designed].concat();

            let mut allocator = Allocator::new(&instance);
            let cost = allocator.valid_cost(&packs, &mut |_| Ok(())).unwrap();
            let found = allocator.valid_plan(&packs, &mut |_| Ok(())).unwrap();
            assert_eq!(found.map(|(_, plan)| instance.check(&plan).unwrap()), cost, "seed {seed}");
            if chain.terms.pack_type > 0 {
                continue;
            }
            let optimum = allocation_optimum(&instance, &packs);
            // Enumeration caps a store's copies, which under uncertain demand can miss a better valid plan.
            let is_optimal = match cost.zip(optimum) {
                Some((cost, optimum)) if instance.definition().is_uncertain() => cost <= optimum,
                _ => cost == optimum,
            };
            if !instance.ties_stores() {
                assert!(is_optimal, "seed {seed}: {cost:?} against {optimum:?}");
                exact_cases += 1;
            } else if optimum.is_some() {
                tied_cases += 1;
                tied_at_optimum += u32::from(is_optimal);
            }
        }
        assert!(exact_cases > 500 && tied_cases > 200, "{exact_cases} and {tied_cases}");
        assert!(100 * tied_at_optimum >= 97 * tied_cases, "{tied_at_optimum} of {tied_cases}");
    }

    #[test]
    fn a_pack_that_saves_less_than_its_type_costs_is_left_out() {
        let mut definition = instance(2, &[2], &[&[20, 0], &[0, 2]]).definition().clone();
        definition.understock_cost = 1.into();
        definition.pack_type_cost = 3.into();
        let instance = Instance::new(definition).unwrap();
        let found = Allocator::new(&instance).valid_plan(&[vec![0, 2], vec![2, 0]], &mut |_| Ok(())).unwrap();
        assert_eq!(found, Some((5, Plan::new(vec![vec![2, 0]], vec![vec![10], vec![0]]))));
    }
}
