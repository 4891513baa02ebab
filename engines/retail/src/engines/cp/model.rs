//! The constraint model of Hoskins et al., section 2. Equation numbers and the variables' names are the paper's.

use prepack_race::Halt;

use super::domains::Var;
use super::propagation::Network;
use super::propagators::{Exclusive, Lexicographic, Linear, Member, Product, Propagator, Term, When};
use crate::chain::Chain;
use crate::meter::Meter;
use crate::store_bound::store_bounds;

#[derive(Default)]
pub(super) struct Model {
    pub network: Network,
    /// `fill`: the units in a pack, by pack and then item.
    pub fills: Vec<Vec<Var>>,
    /// `capa`: the capacity of each pack.
    pub capacities: Vec<Var>,
    /// `send`: the copies that a store gets, by store and then pack.
    pub sends: Vec<Vec<Var>>,
    pub objective: Var,
    /// 1 if the packs must be in order. A neighbourhood sets it to 0, since it keeps most packs in their places.
    pub is_ordered: Var,
    /// For each propagator, the variables that branching blames when it fails.
    pub suspects: Vec<Vec<Var>>,
}

/// `under` and `over`: a store's units short of a demand and above it, for one item or for all together.
#[derive(Clone, Copy)]
struct Deviation {
    under: Var,
    over: Var,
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
    /// Packs are ordered by capacity, and if `lexicographic`, those of one capacity by their contents.
    pub fn new(chain: &Chain, lexicographic: bool, meter: &mut dyn Meter) -> Result<Self, Halt> {
        let mut model = Self::default();
        model.is_ordered = model.variable(0, 1);
        model.add_packs(chain, lexicographic);
        let mut costs = Vec::new();
        let mut most_cost = 0;
        for (store, bound) in store_bounds(chain).into_iter().enumerate() {
            let cost = model.add_store(chain, store, bound);
            costs.push(Term::times(chain.weights[store], cost));
            most_cost += chain.weights[store] * model.network.domains.max(cost);
            meter.spend(1 + (chain.item_count() * chain.free_types) as u64 / 4)?;
        }
        // (1): the objective adds up the stores' costs.
        model.objective = model.variable(0, most_cost);
        model.post(Linear::sum_is(costs, model.objective), Vec::new());
        Ok(model)
    }

    fn variable(&mut self, min: i64, max: i64) -> Var {
        self.network.domains.add(min, max)
    }

    /// Adds a constraint, whose failures are to be blamed on the `suspects`.
    fn post(&mut self, propagator: impl Propagator + Send + 'static, suspects: Vec<Var>) {
        self.network.post(propagator);
        self.suspects.push(suspects);
    }

    /// Adds each pack's contents and capacity. No pack needs to be empty, since a spare type can repeat another.
    fn add_packs(&mut self, chain: &Chain, lexicographic: bool) {
        let allowed: Vec<i64> = chain.rules.capacities.iter().map(|&capacity| capacity.into()).collect();
        let most_units: Vec<i64> = (0..chain.item_count()).map(|item| chain.most_per_pack(item).into()).collect();
        for pack in 0..chain.free_types {
            let fills: Vec<Var> = most_units.iter().map(|&most| self.variable(0, most)).collect();
            let capacity = self.variable(0, chain.terms.largest_pack);
            // (4) and (5): the pack is full, and has one of the allowed capacities.
            self.post(Linear::sum_is(fills.iter().copied().map(Term::plus), capacity), fills.clone());
            self.post(Member { var: capacity, values: allowed.clone() }, vec![capacity]);
            self.fills.push(fills);
            self.capacities.push(capacity);
            if pack > 0 {
                self.order_after_previous(pack, lexicographic);
            }
        }
    }

    /// (9): breaks symmetry by putting the packs in order. Equal packs are allowed.
    fn order_after_previous(&mut self, pack: usize, lexicographic: bool) {
        let smaller = self.capacities[pack - 1];
        let larger = self.capacities[pack];
        let ascending = Linear::at_most([Term::plus(smaller), Term::minus(larger)], 0);
        self.post(When { condition: self.is_ordered, constraint: ascending }, vec![smaller, larger]);
        if lexicographic {
            let sort_key = |pack: usize| [&[self.capacities[pack]], &self.fills[pack][..]].concat();
            let ascending = Lexicographic { lower: sort_key(pack - 1), upper: sort_key(pack) };
            self.post(When { condition: self.is_ordered, constraint: ascending }, Vec::new());
        }
    }

    /// Adds a store whose cost is known to be at least `bound`, and returns the variable for that cost.
    fn add_store(&mut self, chain: &Chain, store: usize, bound: i64) -> Var {
        let cells = &chain.cells[store];
        let demand: i64 = cells.iter().map(|cell| cell.demand).sum();
        let room: i64 = cells.iter().map(|cell| cell.ceiling).sum();
        let most_packs = room / i64::from(chain.rules.smallest());
        let most_copies = cells.iter().map(|cell| cell.demand).fold(0, i64::max).min(most_packs);
        let sends: Vec<Var> = (0..chain.free_types).map(|_| self.variable(0, most_copies)).collect();
        // (7): no more packs than the store has room for.
        self.post(Linear::at_most(sends.iter().copied().map(Term::plus), most_packs), sends.clone());

        let mut by_item = Vec::new();
        for (item, cell) in cells.iter().enumerate() {
            let fills: Vec<Var> = self.fills.iter().map(|pack| pack[item]).collect();
            let deviation = self.deviation(cell.demand, cell.ceiling);
            self.post_balance(&fills, &sends, deviation, cell.demand, cell.ceiling);
            // (8): an item is not both short and over.
            self.post(Exclusive { left: deviation.under, right: deviation.over }, Vec::new());
            by_item.push(deviation);
        }

        let total = self.deviation(demand, room);
        self.post(Linear::sum_is(by_item.iter().map(|item| Term::plus(item.under)), total.under), sends.clone());
        self.post(Linear::sum_is(by_item.iter().map(|item| Term::plus(item.over)), total.over), sends.clone());
        // (10): even packs cannot meet an odd demand.
        if demand % 2 == 1 && chain.rules.capacities.iter().all(|capacity| capacity % 2 == 0) {
            self.post(Linear::at_least([Term::plus(total.under), Term::plus(total.over)], 1), sends.clone());
        }
        // The sum of (2) over the items: one of the surrogate constraints that the paper's conclusion asks for.
        self.post_balance(&self.capacities.clone(), &sends, total, demand, room);

        // Shipping nothing to the store is always possible, so no optimal plan costs it more.
        let cost_of_nothing = cells.iter().zip(&chain.items).map(|(cell, item)| cell.demand * item.under).sum();
        let cost = self.variable(bound, cost_of_nothing);
        self.post_store_cost(chain, cost, &by_item, total, &sends);
        self.sends.push(sends);
        cost
    }

    /// Makes `under` and `over` for a demand. By (3), the units shipped are at most `ceiling`.
    fn deviation(&mut self, demand: i64, ceiling: i64) -> Deviation {
        Deviation { under: self.variable(0, demand), over: self.variable(0, ceiling - demand) }
    }

    /// (2): `Σ units × sends + under - over = demand`, summed over the packs. No product exceeds `ceiling`.
    fn post_balance(&mut self, units: &[Var], sends: &[Var], deviation: Deviation, demand: i64, ceiling: i64) {
        let mut terms = vec![Term::plus(deviation.under), Term::minus(deviation.over)];
        for (&left, &right) in units.iter().zip(sends) {
            let product = self.variable(0, ceiling);
            self.post(Product { left, right, product }, vec![left, right]);
            terms.push(Term::plus(product));
        }
        self.post(Linear::equal(terms, demand), [units, sends].concat());
    }

    /// Makes `cost` one store's part of the objective (1).
    fn post_store_cost(&mut self, chain: &Chain, cost: Var, by_item: &[Deviation], total: Deviation, sends: &[Var]) {
        let mut terms = Vec::new();
        for (deviation, costs) in by_item.iter().zip(&chain.items) {
            terms.push(Term::times(costs.under, deviation.under));
            terms.push(Term::times(costs.over, deviation.over));
        }
        self.post(Linear::sum_is(terms, cost), sends.to_vec());

        // This redundant row lets what is known of the store's total deviation raise its cost.
        let cheapest_under = chain.items.iter().map(|item| item.under).min().unwrap_or(0);
        let cheapest_over = chain.items.iter().map(|item| item.over).min().unwrap_or(0);
        let terms =
            [Term::times(cheapest_under, total.under), Term::times(cheapest_over, total.over), Term::minus(cost)];
        self.post(Linear::at_most(terms, 0), sends.to_vec());
    }
}
