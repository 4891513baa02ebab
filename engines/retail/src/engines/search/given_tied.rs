//! The case in which every pack is given, and rows tie the stores.

use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::parameters::PricingParameters;
use super::pricing::Pricing;
use crate::chain::{Allocation, Chain};
use crate::engines::common::offer_if_allowed;
use crate::evaluator::Links;
use crate::grid::Grid;
use crate::instance::Instance;
use crate::meter::Meter;
use crate::packs::{Pack, Random};
use crate::tied::{Branching, Effort, Exchange};

/// Packs that share items or rows, with those items.
struct Component {
    items: Vec<usize>,
    /// Those of its packs among the whole's.
    places: Vec<usize>,
    packs: Vec<Pack>,
    chain: Chain,
}

/// A component's allocations: one for each leaf of its branching that could still be the best.
#[derive(Default)]
struct Leaves<'a>(Vec<Exchange<'a>>);

/// Proves the Lagrangian bound, and then improves the allocation until it meets that.
pub(super) fn allocate(
    instance: &Instance,
    parameters: &PricingParameters,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let (whole, components) = (&instance.chain, components(&instance.chain));
    let (mut leaves, mut branchings): (Vec<Leaves<'_>>, _) =
        (components.iter().map(|_| Leaves::default()).collect(), Vec::new());
    let mut multipliers = Vec::new();
    for (Component { chain, packs, .. }, leaves) in components.iter().zip(&mut leaves) {
        let mut quick = Branching::new(chain, packs, Pricing::new(chain, parameters, context)?.multipliers());
        multipliers.push(leaves.add_next(&mut quick, parameters.designed_effort, random, context)?.unwrap_or_default());
    }
    offer(instance, &components, &leaves, context)?;
    for ((Component { chain, packs, .. }, leaves), multipliers) in components.iter().zip(&mut leaves).zip(multipliers) {
        let kept = chain.rows.iter().zip(multipliers).map(|(row, own)| if row.allows_zero { 0.0 } else { own });
        let mut branching = Branching::new(chain, packs, &kept.collect::<Vec<_>>());
        while branching.count < parameters.given_nodes
            && leaves.add_next(&mut branching, parameters.given_effort, random, context)?.is_some()
        {}
        branchings.push(branching);
    }
    offer(instance, &components, &leaves, context)?;
    // One lane's proof is enough.
    if context.lane() == 0 {
        let bounds = branchings.iter().map(|own| own.certify(context)).collect::<Result<Vec<_>, _>>()?;
        if context.best_objective().is_some() {
            context.prove_bound(bounds.into_iter().fold(0, i64::saturating_add));
        }
    }

    let mut passes = 0;
    while whole.terms.pack_type == 0 && leaves.iter().any(|own| own.open().next().is_some()) {
        // Narrow beams gain most at first, and wide ones find the last few units.
        passes += 1;
        let width = (parameters.widest_beam.min(4 * passes) as f64).powf(random.random_range(0.5..1.0)) as usize;
        for own in &mut leaves {
            // The lower of two bounds is the likelier to hold the best allocation.
            let Some(place) = (0..2).filter_map(|_| own.open().choose(random)).min_by_key(|&place| own.0[place].bound)
            else {
                continue;
            };
            let exchange = &mut own.0[place];
            // Wandering pays once every store has had several passes.
            let wanders = passes * 5 > whole.weights.len() && random.random();
            let gap = exchange.best_cost().map_or(1, |cost| cost - exchange.bound);
            exchange.improve(
                width,
                gap as f64 * parameters.exchange_temperature * f64::from(wanders),
                random,
                context,
            )?;
        }
        offer(instance, &components, &leaves, context)?;
    }
    context.spend(0)
}

impl<'a> Leaves<'a> {
    fn best(&self) -> Option<(i64, &Allocation)> {
        self.0.iter().filter_map(|own| Some((own.best_cost()?, own.best()))).min_by_key(|own| own.0)
    }

    fn best_cost(&self) -> i64 {
        self.best().map_or(i64::MAX, |best| best.0)
    }

    /// The places of those whose bound is below the best cost.
    fn open(&self) -> impl Iterator<Item = usize> {
        let best = self.best_cost();
        (0..self.0.len()).filter(move |&place| self.0[place].bound < best)
    }

    /// Adds the next leaf that could be better, repaired, and returns its multipliers.
    fn add_next(
        &mut self,
        branching: &mut Branching<'a>,
        effort: Effort,
        random: &mut Random,
        meter: &mut dyn Meter,
    ) -> Result<Option<Vec<f64>>, Halt> {
        let Some(leaf) = branching.next_leaf(self.best_cost(), effort, meter)? else { return Ok(None) };
        let multipliers = leaf.multipliers.clone();
        let mut exchange = Exchange::new(leaf, meter)?;
        exchange.repair(random, meter)?;
        self.0.push(exchange);
        Ok(Some(multipliers))
    }
}

/// The items that no pack holds go with the first. A limit on a store's types ties all packs together, as does a row
/// that counts several.
fn components(whole: &Chain) -> Vec<Component> {
    let packs = whole.fixed_packs();
    let sets: Vec<Vec<usize>> = Links::default().groups(&packs).map(Iterator::collect).collect();
    let owner = |item: usize| sets.iter().position(|set| set.iter().any(|&pack| packs[pack][item] > 0)).unwrap_or(0);
    let owners: Vec<usize> = (0..whole.item_count()).map(owner).collect();
    let component = |items: Vec<usize>| {
        let chain = whole.with_items(&items).unmerged();
        Component { places: whole.fixed_within(&items), packs: chain.fixed_packs(), chain, items }
    };
    let apart = (0..sets.len()).map(|set| component((0..owners.len()).filter(|&item| owners[item] == set).collect()));
    let apart: Vec<Component> = apart.collect();
    let is_tied =
        whole.terms.types_per_store.is_some() || apart.iter().flat_map(|own| &own.chain.rows).any(|row| row.is_share);
    if is_tied { vec![component((0..owners.len()).collect())] } else { apart }
}

fn offer(
    instance: &Instance,
    components: &[Component],
    leaves: &[Leaves<'_>],
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let (whole, bests) = (&instance.chain, leaves.iter().map(Leaves::best).collect::<Option<Vec<_>>>());
    let Some(bests) = bests.filter(|all| context.wants(all.iter().map(|best| best.0).fold(0, i64::saturating_add)))
    else {
        return Ok(());
    };
    let mut copies = Grid::new(whole.weights.len(), whole.fixed.len());
    let mut loose = whole.terms.loose.map(|_| Grid::new(whole.weights.len(), whole.item_count()));
    for (component, (_, own)) in components.iter().zip(bests) {
        for store in whole.stores() {
            component.places.iter().zip(&own.copies[store]).for_each(|(&place, &count)| copies[store][place] = count);
            if let Some((all, own)) = loose.as_mut().zip(own.loose.as_ref()) {
                component.items.iter().zip(&own[store]).for_each(|(&item, &units)| all[store][item] = units);
            }
        }
    }
    offer_if_allowed(instance, whole.plan_with_loose(&whole.fixed_packs(), &copies, loose.as_ref()), context)?;
    context.spend(whole.cell_count() / 20)
}
