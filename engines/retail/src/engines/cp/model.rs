//! The constraint model. Numbers are those of Hoskins et al., section 2.

use prepack_race::Halt;

use super::domains::Var;
use super::propagation::Network;
use super::propagators::{Exclusive, Lexicographic, Linear, Member, Product, Propagator, When};
use crate::chain::{Chain, ItemTerms};
use crate::meter::Meter;
use crate::store_bound::store_bounds;

#[derive(Default)]
pub(super) struct Model {
    pub network: Network,
    /// Pack by item.
    pub fills: Vec<Vec<Var>>,
    pub capacities: Vec<Var>,
    /// Store by pack.
    pub sends: Vec<Vec<Var>>,
    pub objective: Var,
    /// 1 if the packs must be in order. A neighbourhood sets it to 0, since it keeps most packs in their places.
    pub is_ordered: Var,
    /// For each propagator, the decisions that answer for its failures.
    pub suspects: Vec<Vec<Var>>,
}

/// Whether each store's cost row stays in range with every term at its largest at once, as propagation has them.
pub(super) fn sums_fit(chain: &Chain) -> bool {
    chain.stores().all(|store| {
        let terms = chain.cells[store].iter().zip(&chain.items);
        let largest = terms.map(|(cell, item)| cell.ceiling as f64 * item.under.max(item.over) as f64);
        largest.sum::<f64>() < (1_u64 << 61) as f64
    })
}

impl Model {
    pub fn new(chain: &Chain, lexicographic: bool, meter: &mut dyn Meter) -> Result<Self, Halt> {
        let mut model = Self::default();
        model.is_ordered = model.variable(0, 1);
        model.add_packs(chain, lexicographic);
        let (mut costs, mut most) = (Vec::new(), 0);
        for (store, bound) in store_bounds(chain).into_iter().enumerate() {
            let cost = model.add_store(chain, store, bound);
            costs.push((chain.weights[store], cost));
            most += chain.weights[store] * model.network.domains.max(cost);
            meter.spend(1 + (chain.item_count() * chain.free_types) as u64 / 4)?;
        }
        // (1)
        model.objective = model.variable(0, most);
        model.post(Linear::equal(costs.into_iter().chain([(-1, model.objective)]), 0), Vec::new());
        Ok(model)
    }

    fn variable(&mut self, min: i64, max: i64) -> Var {
        self.network.domains.add(min, max)
    }

    fn post(&mut self, propagator: impl Propagator + Send + 'static, suspects: Vec<Var>) {
        self.network.post(propagator);
        self.suspects.push(suspects);
    }

    /// A pack type that is not needed can repeat one that is, so every pack can be full and the order not strict.
    fn add_packs(&mut self, chain: &Chain, lexicographic: bool) {
        let values: Vec<i64> = chain.rules.capacities.iter().map(|&capacity| capacity.into()).collect();
        let bounds: Vec<i64> = (0..chain.item_count()).map(|item| chain.most_per_pack(item).into()).collect();
        for pack in 0..chain.free_types {
            let fills: Vec<Var> = bounds.iter().map(|&most| self.variable(0, most)).collect();
            let capacity = self.variable(0, chain.terms.largest_pack);
            // (4) and (5)
            self.post(Linear::equal(fills.iter().map(|&fill| (1, fill)).chain([(-1, capacity)]), 0), fills.clone());
            self.post(Member { var: capacity, values: values.clone() }, vec![capacity]);
            if let Some(&smaller) = self.capacities.last() {
                // (9), and contents to order packs of one capacity.
                let ascending = Linear::at_most([(1, smaller), (-1, capacity)], 0);
                self.post(When(self.is_ordered, ascending), vec![smaller, capacity]);
                if lexicographic {
                    let contents = self.fills[pack - 1].iter().copied().zip(fills.iter().copied());
                    let pairs = [(smaller, capacity)].into_iter().chain(contents).collect();
                    self.post(When(self.is_ordered, Lexicographic(pairs)), Vec::new());
                }
            }
            self.fills.push(fills);
            self.capacities.push(capacity);
        }
    }

    /// Returns the store's cost.
    fn add_store(&mut self, chain: &Chain, store: usize, bound: i64) -> Var {
        let cells = &chain.cells[store];
        let (demand, room) = cells.iter().fold((0, 0), |sums, cell| (sums.0 + cell.demand, sums.1 + cell.ceiling));
        let most_packs = room / i64::from(chain.rules.smallest());
        let most_copies = cells.iter().map(|cell| cell.demand).fold(0, i64::max).min(most_packs);
        let sends: Vec<Var> = (0..chain.free_types).map(|_| self.variable(0, most_copies)).collect();
        // (7)
        self.post(Linear::at_most(sends.iter().map(|&send| (1, send)), most_packs), sends.clone());

        let (mut costs, mut deviations) = (Vec::new(), [Vec::new(), Vec::new()]);
        for (item, (cell, prices)) in cells.iter().zip(&chain.items).enumerate() {
            let fills: Vec<Var> = self.fills.iter().map(|pack| pack[item]).collect();
            // (2), (3) and (8)
            let (under, over) = (self.variable(0, cell.demand), self.variable(0, cell.ceiling - cell.demand));
            self.post_balance(&fills, &sends, cell.ceiling, [(1, under), (-1, over)], cell.demand);
            self.post(Exclusive(under, over), Vec::new());
            costs.extend([(prices.under, under), (prices.over, over)]);
            deviations[0].push((1, under));
            deviations[1].push((1, over));
        }
        let (under, over) = (self.variable(0, demand), self.variable(0, room - demand));
        for (terms, total) in deviations.into_iter().zip([under, over]) {
            self.post(Linear::equal(terms.into_iter().chain([(-1, total)]), 0), sends.clone());
        }
        // (10)
        if demand % 2 == 1 && chain.rules.capacities.iter().all(|capacity| capacity % 2 == 0) {
            self.post(Linear::at_least([(1, under), (1, over)], 1), sends.clone());
        }
        // The sum of (2) over the items: one of the surrogate constraints that the paper's conclusion asks for.
        self.post_balance(&self.capacities.clone(), &sends, room, [(1, under), (-1, over)], demand);

        // Shipping nothing to the store is always possible, so no optimal plan costs it more.
        let cost =
            self.variable(bound, cells.iter().zip(&chain.items).map(|(cell, item)| cell.demand * item.under).sum());
        self.post(Linear::equal(costs.into_iter().chain([(-1, cost)]), 0), sends.clone());
        let cheapest = |price: fn(&ItemTerms) -> i64| chain.items.iter().map(price).min().unwrap_or(0);
        let least = [(cheapest(|item| item.under), under), (cheapest(|item| item.over), over), (-1, cost)];
        self.post(Linear::at_most(least, 0), sends.clone());
        self.sends.push(sends);
        cost
    }

    /// `Σ units × sends + deviations = demand`, where no product exceeds `room`.
    fn post_balance(
        &mut self,
        units: &[Var],
        sends: &[Var],
        room: i64,
        deviations: impl IntoIterator<Item = (i64, Var)>,
        demand: i64,
    ) {
        let mut terms: Vec<(i64, Var)> = deviations.into_iter().collect();
        for (&left, &right) in units.iter().zip(sends) {
            let product = self.variable(0, room);
            self.post(Product { left, right, product }, vec![left, right]);
            terms.push((1, product));
        }
        self.post(Linear::equal(terms, demand), [units, sends].concat());
    }
}
