//! What the tree does with a complete set of packs.

use std::borrow::Cow;

use prepack_race::{Halt, Problem};

use crate::chain::Chain;
use crate::engines::proving::Prover;
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::packs::Pack;
use crate::root_bound::{guess_price, total_credit};
use crate::supply::{self, Exact};
use crate::total;

/// The multipliers that are tried, in quarters of the cost of a unit short.
const MULTIPLIERS: [i64; 9] = [0, 1, 2, 3, 4, 6, 8, 12, 20];

/// A threshold that ends the pass. Tables made for no threshold cannot tell plans apart, so one plan is enough.
pub(super) const FIRST_PLAN: i64 = i64::MIN / 2;

pub(super) struct Leaves<'a> {
    /// The chain that the tree searches, with any supply or total priced by multipliers.
    pub chain: &'a Chain,
    /// What the multipliers charge for the whole supply or total, which is to be taken off every cost.
    pub credit: i64,
    /// None for a part of an instance, whose packs are only kept.
    instance: Option<&'a Instance>,
    evaluator: Evaluator<'a>,
    /// The designed packs of the best leaf.
    pub best: Option<Vec<Pack>>,
}

impl<'a> Leaves<'a> {
    pub fn of_part(chain: &'a Chain) -> Self {
        Self {
            chain,
            credit: supply::credit(chain) + total_credit(chain),
            instance: None,
            evaluator: Evaluator::exact(chain),
            best: None,
        }
    }

    pub fn of_instance(instance: &'a Instance, priced: &'a Chain) -> Self {
        Self { instance: Some(instance), ..Self::of_part(priced) }
    }

    pub fn is_whole(&self) -> bool {
        self.instance.is_some()
    }

    /// The lesser of `threshold` and the packs' cost, of which `type_cost` is a part. Where stores are tied it may be
    /// only a bound. A fixed pack that is not in use is empty.
    pub fn visit(
        &mut self,
        packs: &[Pack],
        type_cost: i64,
        threshold: i64,
        prover: &mut Prover<'_>,
    ) -> Result<i64, Halt> {
        let cost = self.evaluator.cost(packs, prover)? - self.credit + type_cost;
        if cost >= threshold {
            return Ok(threshold);
        }
        let designed = &packs[self.chain.fixed.len()..];
        let Some(instance) = self.instance else {
            self.best = Some(designed.to_vec());
            return Ok(cost);
        };
        let (whole, listed) = (&instance.chain, [&self.chain.fixed_packs()[..], designed].concat());
        let mut exact = None;
        if whole.has_supply() {
            exact = Some(supply::allocate_exactly(whole, self.chain, packs, threshold - type_cost, prover)?);
        } else if whole.terms.total.is_some() {
            // The price that suits these packs rules most of them out, and shortens the lists of the rest.
            let (mut own, limit) = (self.chain.clone(), threshold - type_cost);
            total::fit_price(&mut own, packs, 8, prover)?;
            exact = Some(total::allocate_exactly(&own, packs, limit, &mut Evaluator::exact(&own), prover)?);
        }
        let plan = match &exact {
            Some(Exact::NoneBelow) => return Ok(threshold),
            Some(Exact::Best { allocation, loose }) => whole.plan_with_loose(&listed, allocation, loose.as_ref()),
            Some(Exact::TooLarge) | None => {
                self.evaluator.allocate(packs, prover)?;
                self.chain.plan(&listed, self.evaluator.allocation())
            }
        };
        let offered = instance.check(&plan).is_ok().then(|| prover.context.offer(plan)).transpose()?;
        Ok(match exact {
            _ if threshold == i64::MAX && offered.is_some() => FIRST_PLAN,
            Some(Exact::TooLarge) => cost,
            // Without a supply, a plan is invalid only if these packs cannot give some store what it must get.
            _ => offered.map_or(threshold, |cost| cost.min(threshold)),
        })
    }
}

/// The chain with those multipliers on the supply or the total that give the best plan's packs the highest bound.
pub(super) fn priced<'a>(chain: &'a Chain, prover: &mut Prover<'_>) -> Result<Cow<'a, Chain>, Halt> {
    if chain.terms.total.is_some() {
        let mut priced = chain.clone();
        priced.terms.unit_price = guess_price(chain);
        if let Some((_, plan)) = prover.context.best() {
            total::fit_price(&mut priced, &chain.packs_of(&plan), 20, prover)?;
        }
        return Ok(Cow::Owned(priced));
    } else if !chain.has_supply() {
        return Ok(Cow::Borrowed(chain));
    }
    let (mut priced, demand) = (chain.clone(), chain.total_demand());
    for (item, supply) in chain.items.iter().enumerate().filter_map(|(item, terms)| Some((item, terms.supply?))) {
        for store in chain.stores() {
            let cell = &mut priced.cells[store][item];
            cell.ceiling = cell.ceiling.min(supply);
        }
    }
    let packs = prover.context.best().map_or(chain.fixed_packs(), |(_, plan)| chain.packs_of(&plan));
    let is_scarce = |item: &usize| chain.items[*item].supply.is_some_and(|supply| (supply as f64) < demand[*item]);
    let scarce: Vec<usize> = (0..chain.item_count()).filter(is_scarce).collect();
    // Two rounds of coordinate search. The lowest multiplier wins a tie, since it suits other packs better.
    for &item in scarce.iter().chain(&scarce) {
        let mut best = (i64::MIN, 0);
        for quarters in MULTIPLIERS {
            priced.items[item].multiplier = chain.items[item].under * quarters / 4;
            let bound = Evaluator::new(&priced).cost(&packs, prover)? - supply::credit(&priced);
            if bound > best.0 {
                best = (bound, priced.items[item].multiplier);
            }
        }
        priced.items[item].multiplier = best.1;
    }
    Ok(Cow::Owned(priced))
}
