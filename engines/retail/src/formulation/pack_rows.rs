//! What a designed pack may hold.

use prepack_mip::Var;

use super::columns::Formulation;
use super::meaning::Meaning;

impl Formulation<'_> {
    pub(super) fn add_packs(&mut self) {
        let (chain, given) = (self.chain, self.restriction.given.len());
        let type_cost = chain.terms.pack_type as f64;
        for pack in 0..given {
            let used = (type_cost > 0.0).then(|| self.integer(Meaning::Used { pack }, 1.0, type_cost));
            self.used.push(used);
        }
        // The slides bound y by the largest demand, which forgets that a pack may overstock.
        let bounds: Vec<f64> = (0..chain.item_count()).map(|item| chain.most_per_pack(item).into()).collect();
        for pack in given..given + self.restriction.designed {
            let fill = |(item, &most)| (self.integer(Meaning::Fill { pack, item }, most, 0.0), most);
            let fills: Vec<(Var, f64)> = bounds.iter().enumerate().map(fill).collect();
            let capacity = |&units| (self.integer(Meaning::Capacity { pack, units }, 1.0, type_cost), f64::from(units));
            let capacities: Vec<(Var, f64)> = chain.rules.capacities.iter().map(capacity).collect();

            // (4) and (5). As in the slides, a pack may stay empty, which is a pack type not used.
            let contents = fills.iter().map(|&(fill, _)| (fill, 1.0));
            self.model.equal(contents.chain(capacities.iter().map(|&(chosen, units)| (chosen, -units))), 0.0);
            self.model.at_most(capacities.iter().map(|&(chosen, _)| (chosen, 1.0)), 1.0);
            if chain.rules.restricted {
                self.add_group_rules(pack, &fills);
                let weights = fills.iter().zip(&chain.rules.weights).map(|(&(fill, _), &each)| (fill, each as f64));
                if chain.rules.weights.iter().any(|&each| each > 0) {
                    self.model.at_most(weights, chain.rules.most_weight as f64);
                }
            }
            self.fills.push(fills);
        }
    }

    fn add_group_rules(&mut self, pack: usize, fills: &[(Var, f64)]) {
        let rules = &self.chain.rules;
        let holds = |group| self.integer(Meaning::Holds { pack, group }, 1.0, 0.0);
        let holds: Vec<Var> = (0..rules.group_count()).map(holds).collect();
        for (item, &(fill, most)) in fills.iter().enumerate() {
            let held = holds[rules.group_of[item]];
            self.model.at_most([(fill, 1.0), (held, -most)], 0.0);
            if rules.least[item] > 0 {
                self.model.at_least([(fill, 1.0), (held, -f64::from(rules.least[item]))], 0.0);
            }
        }
        if rules.single_group {
            self.model.at_most(holds.into_iter().map(|held| (held, 1.0)), 1.0);
        }
    }
}
