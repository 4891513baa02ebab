//! Quick proofs that the rows allow no plan. Each names the rules that conflict, their numbers, and what it would take.

use std::collections::BTreeSet;

use prepack_race::Fault;

use super::conflicts::requiring_rule;
use crate::chain::{Chain, Limit, Row};
use crate::instance::Instance;
use crate::limit_words::{amount, stated};
use crate::packs::{greatest_common_divisor, size};

pub(super) fn find(instance: &Instance) -> Option<Fault> {
    let chain = &instance.chain;
    if !chain.ties_stores()
        || (chain.terms.penalty == 0 && chain.rows.iter().all(|row| row.allows_zero || row.least == 0))
    {
        return None;
    }
    let column = |item: usize| chain.stores().map(move |store| chain.cells[store][item]);
    let items = 0..chain.item_count();
    let required = items.clone().map(|item| column(item).map(|cell| cell.required).sum()).collect();
    let room = items.map(|item| column(item).map(|cell| cell.ceiling).fold(0, i64::saturating_add)).collect();
    let least = chain.rows.iter().find(|row| row.limit == Limit::TotalUnits).map_or(0, |row| row.least);
    let needs = Needs { instance, chain, required, room, least };
    let upper = || chain.rows.iter().filter(|row| row.most < i64::MAX);
    (upper().find_map(|row| needs.required_above(row)))
        .or_else(|| needs.too_few_cartons())
        .or_else(|| needs.total_out_of_reach())
        .or_else(|| upper().find_map(|row| needs.total_above(row)))
        .or_else(|| chain.rows.iter().find_map(|row| needs.group_out_of_reach(row)))
        .or_else(|| needs.order_out_of_reach())
        .or_else(|| needs.total_between_sizes())
}

struct Needs<'a> {
    instance: &'a Instance,
    chain: &'a Chain,
    /// For each item, the units that all stores must get, and those that they may.
    required: Vec<i64>,
    room: Vec<i64>,
    /// The fewest units in all.
    least: i64,
}

impl Needs<'_> {
    /// The start of a reason: what the stores must get of these items.
    fn duty(&self, items: &[usize]) -> Fault {
        let (definition, mut rules) = (self.instance.definition(), BTreeSet::new());
        for (store, &merged) in self.chain.merged_into.iter().enumerate() {
            let required = items.iter().filter(|&&item| self.chain.cells[merged][item].required > 0);
            rules.extend(required.map(|&item| requiring_rule(self.instance, store, item)));
        }
        let (units, rules) =
            (items.iter().map(|&item| self.required[item]).sum::<i64>(), Vec::from_iter(rules).join(", "));
        match items {
            &[item] => {
                Fault::new(format!("the stores must get {units} of {:?} ({rules})", definition.items[item].name))
            }
            _ => Fault::new(format!("the stores must get {units} units ({rules})")),
        }
    }

    /// Ends a reason with a row's upper limit, and the `sum` that is needed.
    fn beyond(&self, reason: Fault, row: &Row, sum: i64) -> Fault {
        let (definition, reason) = (self.instance.definition(), reason.text(", but "));
        stated(reason, definition, row).text(format!("; it would take at least {}", amount(definition, row, sum)))
    }

    fn required_above(&self, row: &Row) -> Option<Fault> {
        let (sum, items) = (row.sum(&self.required, &[]), row.units.iter().map(|term| term.0));
        (sum > row.most).then(|| self.beyond(self.duty(&items.collect::<Vec<_>>()), row, sum))
    }

    /// Each item's units in all cartons, where nothing else can bring it.
    fn in_cartons(&self, item: usize) -> i64 {
        let definition = self.instance.definition();
        let own = |pack: &crate::model::FixedPack| match (pack.units[item], pack.available) {
            (0, _) => 0,
            (units, available) => available.map_or(i64::MAX, |cartons| i64::from(cartons) * i64::from(units)),
        };
        let others = if self.chain.free_types > 0 || self.chain.terms.loose.is_some() { i64::MAX } else { 0 };
        definition.fixed_packs.iter().map(own).fold(others, i64::saturating_add)
    }

    fn too_few_cartons(&self) -> Option<Fault> {
        let item = (0..self.required.len()).find(|&item| self.required[item] > self.in_cartons(item))?;
        let (held, lacking) = (self.in_cartons(item), self.required[item] - self.in_cartons(item));
        Some(
            self.duty(&[item])
                .text(format!(", but the available cartons hold only {held}; it would take {lacking} more")),
        )
    }

    /// The most units of an item that can be shipped.
    fn most(&self, item: usize) -> i64 {
        self.room[item].min(self.chain.supply(item)).min(self.in_cartons(item))
    }

    fn total_out_of_reach(&self) -> Option<Fault> {
        let (chain, terms) = (self.chain, &self.chain.terms);
        let sum = |own: &dyn Fn(usize) -> i64| (0..chain.item_count()).map(own).fold(0, i64::saturating_add);
        let types = terms.types_per_store.unwrap_or(chain.fixed.len() + chain.free_types) as i64;
        let carried =
            |copies: i64| (copies * types * self.sizes().max().unwrap_or(0)).saturating_mul(chain.weights.len() as i64);
        let reserve = chain.rows.iter().find(|row| row.limit == Limit::Reserve && row.units.is_empty());
        let unreserved = reserve.filter(|_| sum(&|item| self.in_cartons(item)) < i64::MAX).map(|row| row.most);
        let limits = [
            (sum(&|item| self.room[item]), "the stores may get", "({overstock_limit}, {ship_without_demand})"),
            (sum(&|item| self.room[item].min(chain.supply(item))), "the stores can be given", "(supply)"),
            (sum(&|item| self.most(item)), "the cartons hold", "(available)"),
            (unreserved.unwrap_or(i64::MAX), "the warehouse gives out", "({reserve})"),
            (
                self.room_in_few_groups(),
                "the colours that get a pack can take",
                "({mix_groups}, {max_pack_types}, {overstock_limit})",
            ),
            (
                terms.copies.filter(|_| terms.loose.is_none()).map_or(i64::MAX, carried),
                "the packs can carry",
                "({max_copies}, with {max_pack_types} and {capacities})",
            ),
        ];
        let (units, what, rules) = limits.into_iter().find(|limit| limit.0 < self.least)?;
        let asked = Fault::new("").naming("the min of {total_units} is ");
        Some(asked.text(format!("{}, but {what} only {units} ", self.least)).naming(rules))
    }

    /// The most units that can be shipped if each designed pack is of one group.
    fn room_in_few_groups(&self) -> i64 {
        let chain = self.chain;
        if !chain.rules.single_group || chain.terms.loose.is_some() {
            return i64::MAX;
        }
        let (mut in_fixed_packs, mut by_group) = (0_i64, vec![0_i64; chain.rules.group_count()]);
        for item in 0..chain.item_count() {
            let is_fixed = chain.fixed.iter().any(|(pack, _)| pack[item] > 0);
            let sum = if is_fixed { &mut in_fixed_packs } else { &mut by_group[chain.rules.group_of[item]] };
            *sum = sum.saturating_add(self.most(item));
        }
        by_group.sort_unstable();
        by_group.into_iter().rev().take(chain.free_types).fold(in_fixed_packs, i64::saturating_add)
    }

    /// The least that the row's sum can be if these `items` come to so many `units`.
    fn cheapest(&self, row: &Row, items: &[usize], units: i64) -> i64 {
        let mut each = vec![0; self.required.len()];
        row.units.iter().for_each(|term| each[term.0] = term.1);
        let (mut items, mut shipped) = (items.to_vec(), self.required.clone());
        items.sort_by_key(|&item| each[item]);
        let mut left = units - items.iter().map(|&item| shipped[item]).sum::<i64>();
        for item in items {
            let more = left.min(self.most(item) - shipped[item]).max(0);
            (shipped[item], left) = (shipped[item] + more, left - more);
        }
        row.sum(&shipped, &[])
    }

    fn total_above(&self, row: &Row) -> Option<Fault> {
        let all = || (0..self.required.len()).collect::<Vec<_>>();
        let sum = (self.least > 0 && row.supplied_item().is_none_or(|_| row.limit == Limit::Budget))
            .then(|| self.cheapest(row, &all(), self.least))?;
        let asked = Fault::new("").naming("the min of {total_units} is ").text(self.least.to_string());
        (sum > row.most).then(|| self.beyond(asked, row, sum))
    }

    fn group_out_of_reach(&self, group: &Row) -> Option<Fault> {
        let items: Vec<usize> = group.units.iter().map(|term| term.0).collect();
        if !group.allows_zero || items.iter().all(|&item| self.required[item] == 0) {
            return None;
        }
        let asked = || stated(self.duty(&items).text(" and "), self.instance.definition(), group);
        let most = items.iter().map(|&item| self.most(item)).fold(0, i64::saturating_add);
        if most < group.least {
            return Some(
                asked()
                    .text(format!(", but they can be given only {most} "))
                    .naming("({overstock_limit}, supply, available)"),
            );
        }
        let rows = self.chain.rows.iter().filter(|row| row.most < i64::MAX && !matches!(row.limit, Limit::Supply(_)));
        let (row, sum) =
            rows.map(|row| (row, self.cheapest(row, &items, group.least))).find(|own| own.1 > own.0.most)?;
        Some(self.beyond(asked(), row, sum))
    }

    /// Something must be shipped, all of it in packs under a minimum order, and no pack can reach that.
    fn order_out_of_reach(&self) -> Option<Fault> {
        let (chain, definition, all) =
            (self.chain, self.instance.definition(), (0..self.required.len()).collect::<Vec<_>>());
        let order = chain.rows.iter().find(|row| matches!(row.limit, Limit::MinOrder(_)))?;
        if chain.terms.loose.is_some() || definition.fixed_packs.iter().any(|pack| pack.available > Some(0)) {
            return None;
        }
        let duty = match self.least {
            0 => self.duty(&all),
            least => Fault::new("").naming("the min of {total_units} is ").text(least.to_string()),
        };
        let (asked, smallest) = (stated(duty.text(" and "), definition, order), self.sizes().min()?);
        let fitting = all.iter().map(|&item| self.most(item)).fold(0, i64::saturating_add) / smallest;
        let most = fitting.min(chain.terms.most_copies().saturating_mul(chain.weights.len() as i64));
        if most < order.least {
            let rules = if most < fitting { "({max_copies})" } else { "({overstock_limit}, supply)" };
            return Some(asked.text(format!(", but the stores can take only {most} packs of a type ")).naming(rules));
        }
        let rows = chain.rows.iter().filter(|row| row.most < i64::MAX && !matches!(row.limit, Limit::Supply(_)));
        let (row, sum) =
            rows.map(|row| (row, self.cheapest(row, &all, order.least * smallest))).find(|own| own.1 > own.0.most)?;
        Some(self.beyond(asked.text(format!(" packs of {smallest} or more")), row, sum))
    }

    fn sizes(&self) -> impl Iterator<Item = i64> {
        let designed = self.chain.rules.capacities.iter().copied().filter(|_| self.chain.free_types > 0);
        let fixed = self.instance.definition().fixed_packs.iter().filter(|pack| pack.available != Some(0));
        designed.chain(fixed.map(|pack| size(&pack.units))).map(i64::from)
    }

    fn total_between_sizes(&self) -> Option<Fault> {
        let Row { least, most, .. } = *self.chain.rows.iter().find(|row| row.limit == Limit::TotalUnits)?;
        let (divisor, smallest) = (self.sizes().fold(0, greatest_common_divisor), self.sizes().min()?);
        let first = (least.max(smallest) + divisor - 1) / divisor * divisor;
        (least > 0 && first > most && self.chain.terms.loose.is_none()).then(|| {
            let window = if least == most { least.to_string() } else { format!("{least} to {most}") };
            let asked = Fault::new("").naming("{total_units} asks for ").text(window);
            asked
                .naming(" units, which no sum of pack sizes ({capacities}) makes")
                .text(format!("; it would take a max of at least {first}"))
        })
    }
}
