//! The columns and rows of the linearised MILP that say what a designed pack may hold. Equation numbers are those of
//! Fischetti et al.

use prepack_mip::Var;

use super::columns::{Fill, Formulation};
use super::meaning::Meaning;

impl Formulation<'_> {
    /// Adds the variables for whether each given pack is used, and the contents and rules of each designed pack.
    pub(super) fn add_packs(&mut self) {
        let chain = self.chain;
        let given = self.restriction.given.len();
        let type_cost = chain.terms.pack_type as f64;
        for pack in 0..given {
            let is_used = (type_cost > 0.0).then(|| self.binary(Meaning::Used { pack }, type_cost));
            self.is_used.push(is_used);
        }
        // The largest demand would be too low a bound on a pack's units (the paper's y), since a pack may overstock.
        let most_units: Vec<f64> = (0..chain.item_count()).map(|item| chain.most_per_pack(item).into()).collect();
        for pack in given..self.restriction.pack_count() {
            let mut fills = Vec::new();
            for (item, &most) in most_units.iter().enumerate() {
                fills.push(Fill { var: self.integer(Meaning::Fill { pack, item }, most, 0.0), most });
            }
            self.add_capacity_rule(pack, &fills, type_cost);
            if chain.rules.restricted {
                self.add_group_rules(pack, &fills);
                self.add_weight_rule(&fills);
            }
            self.fills.push(fills);
        }
    }

    /// (4) and (5): the contents fill one of the capacities. Unlike in the paper, a pack may also take none and stay
    /// empty, which is a pack type that is neither used nor paid for.
    fn add_capacity_rule(&mut self, pack: usize, fills: &[Fill], type_cost: f64) {
        let capacities = &self.chain.rules.capacities;
        let has_capacity: Vec<Var> =
            capacities.iter().map(|&units| self.binary(Meaning::Capacity { pack, units }, type_cost)).collect();
        let contents = fills.iter().map(|fill| (fill.var, 1.0));
        let less_capacity = has_capacity.iter().zip(capacities).map(|(&chosen, &units)| (chosen, -f64::from(units)));
        self.model.equal(contents.chain(less_capacity), 0.0);
        self.model.at_most(has_capacity.iter().map(|&chosen| (chosen, 1.0)), 1.0);
    }

    /// A pack that holds any of a group holds each of its items' `min_per_pack`. If groups may not mix, it holds one.
    fn add_group_rules(&mut self, pack: usize, fills: &[Fill]) {
        let rules = &self.chain.rules;
        let holds: Vec<Var> =
            (0..rules.group_count()).map(|group| self.binary(Meaning::Holds { pack, group }, 0.0)).collect();
        for (item, fill) in fills.iter().enumerate() {
            let holds_group = holds[rules.group_of[item]];
            self.model.at_most([(fill.var, 1.0), (holds_group, -fill.most)], 0.0);
            if rules.least[item] > 0 {
                self.model.at_least([(fill.var, 1.0), (holds_group, -f64::from(rules.least[item]))], 0.0);
            }
        }
        if rules.single_group {
            self.model.at_most(holds.into_iter().map(|holds_group| (holds_group, 1.0)), 1.0);
        }
    }

    /// Keeps a pack within `max_pack_weight`, if that is set.
    fn add_weight_rule(&mut self, fills: &[Fill]) {
        let rules = &self.chain.rules;
        if rules.weights.iter().any(|&weight| weight > 0) {
            let pack_weight = fills.iter().zip(&rules.weights).map(|(fill, &weight)| (fill.var, weight as f64));
            self.model.at_most(pack_weight, rules.most_weight as f64);
        }
    }
}
