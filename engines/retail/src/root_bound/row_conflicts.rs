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
    (upper().find_map(|row| needs.above_supply(row)))
        .or_else(|| needs.too_few_cartons())
        .or_else(|| needs.total_out_of_reach())
        .or_else(|| chain.rows.iter().find_map(|row| needs.group_out_of_reach(row)))
        .or_else(|| needs.order_out_of_reach())
        .or_else(|| needs.total_between_sizes())
        .or_else(|| upper().find_map(|row| needs.above(row)))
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

    fn above_supply(&self, row: &Row) -> Option<Fault> {
        let Limit::Supply(item) = row.limit else { return None };
        (self.required[item] > row.most).then(|| self.beyond(self.duty(&[item]), row, self.required[item]))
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
        Some(self.total(Fault::new("")).text(format!(", but {what} only {units} ")).naming(rules))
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

    /// Raises what is `shipped` of these `items` to so many `units`, with those first that add least to the row's sum.
    fn raise(&self, shipped: &mut [i64], row: &Row, items: &[usize], units: i64) {
        let (mut each, mut items) = (vec![0; shipped.len()], items.to_vec());
        row.units.iter().for_each(|term| each[term.0] = term.1);
        items.sort_by_key(|&item| each[item]);
        let mut left = units - items.iter().map(|&item| shipped[item]).sum::<i64>();
        for item in items {
            let more = left.min(self.most(item) - shipped[item]).max(0);
            (shipped[item], left) = (shipped[item] + more, left - more);
        }
    }

    /// The items of a group that must be shipped, if this is the row of its minimum.
    fn obliged_group(&self, row: &Row) -> Option<Vec<usize>> {
        let items: Vec<usize> = row.units.iter().map(|term| term.0).collect();
        (row.allows_zero && items.iter().any(|&item| self.required[item] > 0)).then_some(items)
    }

    /// The row of the minimum order, if something must be shipped and can come only in packs that are under it.
    fn obliged_order(&self) -> Option<&Row> {
        let has_cartons = self.instance.definition().fixed_packs.iter().any(|pack| pack.available > Some(0));
        let order = self.chain.rows.iter().find(|row| matches!(row.limit, Limit::MinOrder(_)));
        order.filter(|_| self.chain.terms.loose.is_none() && !has_cartons)
    }

    /// The fewest units in whole packs that are no fewer than these.
    fn packed(&self, units: i64) -> i64 {
        let Some(smallest) = self.sizes().min().filter(|_| units > 0 && self.chain.terms.loose.is_none()) else {
            return units;
        };
        let divisor = self.sizes().fold(0, greatest_common_divisor);
        (units.max(smallest) + divisor - 1) / divisor * divisor
    }

    /// Why anything must be shipped at all.
    fn first_duty(&self) -> Fault {
        match self.required.iter().any(|&units| units > 0) {
            true => self.duty(&(0..self.required.len()).filter(|&item| self.required[item] > 0).collect::<Vec<_>>()),
            false => self.total(Fault::new("")),
        }
    }

    fn total(&self, reason: Fault) -> Fault {
        reason.naming("the min of {total_units} is ").text(self.least.to_string())
    }

    /// All minimums together take the row's sum above its limit. The reason names those that raise the sum.
    fn above(&self, row: &Row) -> Option<Fault> {
        let (chain, definition, all) = (self.chain, self.instance.definition(), Vec::from_iter(0..self.required.len()));
        let row = &match row.limit {
            Limit::Supply(_) => return None,
            // Every unit then comes out of a carton.
            Limit::Reserve if row.units.is_empty() && all.iter().all(|&item| self.in_cartons(item) < i64::MAX) => {
                Row { units: all.iter().map(|&item| (item, 1)).collect(), copies: Vec::new(), ..row.clone() }
            }
            _ => row.clone(),
        };
        let (mut shipped, mut reason) = (self.required.clone(), self.first_duty());
        let mut raises = |items: &[usize], units: i64| {
            let before = row.sum(&shipped, &[]);
            self.raise(&mut shipped, row, items, units);
            row.sum(&shipped, &[]) > before
        };
        let groups =
            chain.rows.iter().filter(|own| self.obliged_group(own).is_some_and(|items| raises(&items, own.least)));
        if let Some(group) = groups.last() {
            reason = stated(reason.text(" and "), definition, group);
        }
        let by_store = |store: usize| self.packed(chain.cells[store].iter().map(|cell| cell.required).sum());
        let ordered = self.obliged_order().zip(self.sizes().min());
        // Only the largest of the minimums on all units counts.
        let minimums =
            [self.packed(self.least), chain.stores().map(by_store).sum(), ordered.map_or(0, |own| own.0.least * own.1)];
        let units = minimums.into_iter().fold(0, i64::max);
        if raises(&all, units) {
            if units == minimums[0] && self.required.iter().any(|&units| units > 0) {
                reason = self.total(reason.text(" and "));
            }
            reason = match ordered.filter(|_| units > minimums[0].max(minimums[1])) {
                Some((order, size)) => {
                    stated(reason.text(" and "), definition, order).text(format!(" packs of {size} or more"))
                }
                None if units > self.least => reason.text(format!(", which is {units} in whole packs")),
                None => reason,
            };
        }
        let sum = row.sum(&shipped, &[]);
        (sum > row.most).then(|| self.beyond(reason, row, sum))
    }

    fn group_out_of_reach(&self, group: &Row) -> Option<Fault> {
        let items = self.obliged_group(group)?;
        let most = items.iter().map(|&item| self.most(item)).fold(0, i64::saturating_add);
        (most < group.least).then(|| {
            let asked = stated(self.duty(&items).text(" and "), self.instance.definition(), group);
            asked.text(format!(", but they can be given only {most} ")).naming(self.limit_on(&items))
        })
    }

    /// What holds these items' units down.
    fn limit_on(&self, items: &[usize]) -> &'static str {
        match items.iter().find(|&&item| self.most(item) < self.room[item]) {
            Some(&item) if self.most(item) == self.chain.supply(item) => "(supply)",
            Some(_) => "(available)",
            None => "({overstock_limit})",
        }
    }

    fn order_out_of_reach(&self) -> Option<Fault> {
        let (chain, order, all) = (self.chain, self.obliged_order()?, Vec::from_iter(0..self.required.len()));
        let fitting = all.iter().map(|&item| self.most(item)).fold(0, i64::saturating_add) / self.sizes().min()?;
        let most = fitting.min(chain.terms.most_copies().saturating_mul(chain.weights.len() as i64));
        (most < order.least).then(|| {
            let asked = stated(self.first_duty().text(" and "), self.instance.definition(), order);
            let rules = if most < fitting { "({max_copies})" } else { self.limit_on(&all) };
            asked.text(format!(", but the stores can take only {most} packs of a type ")).naming(rules)
        })
    }

    fn sizes(&self) -> impl Iterator<Item = i64> {
        let designed = self.chain.rules.capacities.iter().copied().filter(|_| self.chain.free_types > 0);
        let fixed = self.instance.definition().fixed_packs.iter().filter(|pack| pack.available != Some(0));
        designed.chain(fixed.map(|pack| size(&pack.units))).map(i64::from)
    }

    fn total_between_sizes(&self) -> Option<Fault> {
        let Row { least, most, .. } = *self.chain.rows.iter().find(|row| row.limit == Limit::TotalUnits)?;
        let first = self.packed(least);
        (first > most).then(|| {
            let window = if least == most { least.to_string() } else { format!("{least} to {most}") };
            let asked = Fault::new("").naming("{total_units} asks for ").text(window);
            asked
                .naming(" units, which no sum of pack sizes ({capacities}) makes")
                .text(format!("; it would take a max of at least {first}"))
        })
    }
}
