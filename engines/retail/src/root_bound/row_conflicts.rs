//! Quick proofs that the rows, the limits on all stores together, allow no plan. Each names the rules that conflict,
//! their numbers, and what it would take.

use std::collections::BTreeSet;

use prepack_race::Fault;

use super::conflicts::requiring_rule;
use super::quantities::Quantities;
use crate::chain::{Chain, Limit, Row, RowTerm};
use crate::instance::Instance;
use crate::limit_words::{append_limit, user_amount};

/// A reason that no plan can meet the rows. The simplest reasons are tried first.
pub(super) fn find(instance: &Instance) -> Option<Fault> {
    let chain = &instance.chain;
    let may_ship_nothing = chain.terms.penalty == 0 && chain.rows.iter().all(|row| row.allows_zero || row.least == 0);
    if !chain.ties_stores() || may_ship_nothing {
        return None;
    }
    let proofs = Proofs { instance, chain, quantities: Quantities::new(instance) };
    let upper_limits = || chain.rows.iter().filter(|row| row.most < i64::MAX);
    (upper_limits().find_map(|row| proofs.too_little_supply(row)))
        .or_else(|| proofs.too_few_cartons())
        .or_else(|| proofs.total_out_of_reach())
        .or_else(|| chain.rows.iter().find_map(|row| proofs.group_out_of_reach(row)))
        .or_else(|| proofs.order_out_of_reach())
        .or_else(|| proofs.total_between_sizes())
        .or_else(|| upper_limits().find_map(|row| proofs.minimums_above_limit(row)))
}

/// What the proofs work from. Each proof is a method that returns its reason, or `None` if it does not apply.
struct Proofs<'a> {
    instance: &'a Instance,
    chain: &'a Chain,
    quantities: Quantities<'a>,
}

impl Proofs<'_> {
    /// The stores must get more of an item than the supply that `row` stands for.
    fn too_little_supply(&self, row: &Row) -> Option<Fault> {
        let Limit::Supply(item) = row.limit else { return None };
        let required = self.quantities.required[item];
        (required > row.most).then(|| self.but_limit_is(self.duty(&[item]), row, required))
    }

    /// The stores must get more of an item than the available cartons hold.
    fn too_few_cartons(&self) -> Option<Fault> {
        let required = &self.quantities.required;
        let item = self.quantities.items().find(|&item| required[item] > self.quantities.in_cartons(item))?;
        let held = self.quantities.in_cartons(item);
        let lacking = required[item] - held;
        let obstacle = format!(", but the available cartons hold only {held}; it would take {lacking} more");
        Some(self.duty(&[item]).text(obstacle))
    }

    /// The min of `total_units` is more than can be shipped.
    fn total_out_of_reach(&self) -> Option<Fault> {
        let quantities = &self.quantities;
        let room = quantities.total(|item| quantities.room[item]);
        let supplied = quantities.total(|item| quantities.room[item].min(self.chain.supply(item)));
        let upper_bounds = [
            (room, "the stores may get", "({overstock_limit}, {ship_without_demand})"),
            (supplied, "the stores can be given", "(supply)"),
            (quantities.total(|item| quantities.most(item)), "the cartons hold", "(available)"),
            (quantities.most_by_reserve(), "the warehouse gives out", "({reserve})"),
            (
                quantities.most_by_single_groups(),
                "the colours that get a pack can take",
                "({mix_groups}, {max_pack_types}, {overstock_limit})",
            ),
            (
                quantities.most_by_copies(),
                "the packs can carry",
                "({max_copies}, with {max_pack_types} and {capacities})",
            ),
        ];
        let (units, subject, rules) = upper_bounds.into_iter().find(|&(units, ..)| units < quantities.min_total)?;
        Some(self.with_min_total(Fault::new("")).text(format!(", but {subject} only {units} ")).naming(rules))
    }

    /// A group must be shipped, but cannot reach the minimum that `row` stands for.
    fn group_out_of_reach(&self, row: &Row) -> Option<Fault> {
        let items = self.obliged_group(row)?;
        let most = items.iter().map(|&item| self.quantities.most(item)).fold(0, i64::saturating_add);
        if most >= row.least {
            return None;
        }
        let reason = self.and_limit_is(self.duty(&items), row);
        Some(reason.text(format!(", but they can be given only {most} ")).naming(self.rule_that_limits(&items)))
    }

    /// Some pack must be shipped, but the stores cannot take its minimum order.
    fn order_out_of_reach(&self) -> Option<Fault> {
        let quantities = &self.quantities;
        let order = self.obliged_order()?;
        let by_units = quantities.total(|item| quantities.most(item)) / quantities.pack_sizes().min()?;
        let by_copies = self.chain.terms.most_copies().saturating_mul(self.chain.weights.len() as i64);
        let most = by_units.min(by_copies);
        if most >= order.least {
            return None;
        }
        let items: Vec<usize> = quantities.items().collect();
        let rules = if by_copies < by_units { "({max_copies})" } else { self.rule_that_limits(&items) };
        let reason = self.and_limit_is(self.why_anything_ships(), order);
        Some(reason.text(format!(", but the stores can take only {most} packs of a type ")).naming(rules))
    }

    /// No sum of pack sizes lies within the window of `total_units`.
    fn total_between_sizes(&self) -> Option<Fault> {
        let Row { least, most, .. } = *self.chain.rows.iter().find(|row| row.limit == Limit::TotalUnits)?;
        let first_total = self.quantities.in_whole_packs(least);
        if first_total <= most {
            return None;
        }
        let window = if least == most { least.to_string() } else { format!("{least} to {most}") };
        let reason = Fault::new("").naming("{total_units} asks for ").text(window);
        let reason = reason.naming(" units, which no sum of pack sizes ({capacities}) makes");
        Some(reason.text(format!("; it would take a max of at least {first_total}")))
    }

    /// All minimums together take the row's sum above its limit. The reason names the minimums that raise the sum.
    fn minimums_above_limit(&self, row: &Row) -> Option<Fault> {
        let items: Vec<usize> = self.quantities.items().collect();
        let row = match row.limit {
            Limit::Supply(_) => return None,
            // If every unit comes out of a carton, a limit on the cartons' units is a limit on all units.
            Limit::Reserve if row.units.is_empty() && self.quantities.all_come_in_cartons() => {
                Row { units: items.iter().copied().map(RowTerm::counting).collect(), copies: Vec::new(), ..row.clone() }
            }
            _ => row.clone(),
        };
        let mut shipped = self.quantities.required.clone();
        let mut reason = self.why_anything_ships();

        let mut raising_group = None;
        for group in &self.chain.rows {
            if let Some(members) = self.obliged_group(group)
                && self.raise(&mut shipped, &row, &members, group.least)
            {
                raising_group = Some(group);
            }
        }
        if let Some(group) = raising_group {
            reason = self.and_limit_is(reason, group);
        }

        let (units, reason_for_units) = self.least_units_in_all(reason.clone());
        if self.raise(&mut shipped, &row, &items, units) {
            reason = reason_for_units;
        }
        let sum = row.sum(&shipped, &[]);
        (sum > row.most).then(|| self.but_limit_is(reason, &row, sum))
    }

    /// The largest of the minimums on all units together, and `reason` extended to say where it comes from.
    fn least_units_in_all(&self, mut reason: Fault) -> (i64, Fault) {
        let quantities = &self.quantities;
        let by_total = quantities.in_whole_packs(quantities.min_total);
        let required_by = |store: usize| self.chain.cells[store].iter().map(|cell| cell.required).sum();
        let by_stores = self.chain.stores().map(|store| quantities.in_whole_packs(required_by(store))).sum();
        let units = by_total.max(by_stores);
        if let Some(order) = self.obliged_order()
            && let Some(size) = quantities.pack_sizes().min()
            && order.least * size > units
        {
            return (order.least * size, self.and_limit_is(reason, order).text(format!(" packs of {size} or more")));
        }
        if units == by_total && quantities.required.iter().any(|&required| required > 0) {
            reason = self.with_min_total(reason.text(" and "));
        }
        if units > quantities.min_total {
            reason = reason.text(format!(", which is {units} in whole packs"));
        }
        (units, reason)
    }

    /// Raises what is `shipped` of `items` to `units` in all, using first the items that add least to the row's sum.
    /// Returns whether that sum rose.
    fn raise(&self, shipped: &mut [i64], row: &Row, items: &[usize], units: i64) -> bool {
        let sum_before = row.sum(shipped, &[]);
        let mut coefficients = vec![0; shipped.len()];
        for &RowTerm { index: item, coefficient } in &row.units {
            coefficients[item] = coefficient;
        }
        let mut cheapest_first = items.to_vec();
        cheapest_first.sort_by_key(|&item| coefficients[item]);
        let mut lacking = units - items.iter().map(|&item| shipped[item]).sum::<i64>();
        for item in cheapest_first {
            let added = lacking.min(self.quantities.most(item) - shipped[item]).max(0);
            shipped[item] += added;
            lacking -= added;
        }
        row.sum(shipped, &[]) > sum_before
    }

    /// The items of the group whose minimum `row` stands for, if that group must be shipped.
    fn obliged_group(&self, row: &Row) -> Option<Vec<usize>> {
        let items: Vec<usize> = row.units.iter().map(|term| term.index).collect();
        (row.allows_zero && items.iter().any(|&item| self.quantities.required[item] > 0)).then_some(items)
    }

    /// A row of the minimum order, if units can come only in packs that are subject to it.
    fn obliged_order(&self) -> Option<&Row> {
        let has_cartons = self.instance.definition().fixed_packs.iter().any(|pack| pack.available > Some(0));
        if has_cartons || self.chain.terms.loose.is_some() {
            return None;
        }
        self.chain.rows.iter().find(|row| matches!(row.limit, Limit::MinOrder(_)))
    }

    /// Starts a reason with what the stores must get of these items, and under which rules.
    fn duty(&self, items: &[usize]) -> Fault {
        let mut rules = BTreeSet::new();
        for (store, &merged) in self.chain.merged_into.iter().enumerate() {
            let required = items.iter().filter(|&&item| self.chain.cells[merged][item].required > 0);
            rules.extend(required.map(|&item| requiring_rule(self.instance, store, item)));
        }
        let rules = Vec::from_iter(rules).join(", ");
        let units: i64 = items.iter().map(|&item| self.quantities.required[item]).sum();
        if let &[item] = items {
            let name = &self.instance.definition().items[item].name;
            Fault::new(format!("the stores must get {units} of {name:?} ({rules})"))
        } else {
            Fault::new(format!("the stores must get {units} units ({rules})"))
        }
    }

    /// Starts a reason with the units that the stores must get or, if there are none, with the min of `total_units`.
    fn why_anything_ships(&self) -> Fault {
        let required: Vec<usize> = self.quantities.items().filter(|&item| self.quantities.required[item] > 0).collect();
        if required.is_empty() { self.with_min_total(Fault::new("")) } else { self.duty(&required) }
    }

    fn with_min_total(&self, reason: Fault) -> Fault {
        reason.naming("the min of {total_units} is ").text(self.quantities.min_total.to_string())
    }

    /// Adds a row's limit to a reason.
    fn and_limit_is(&self, reason: Fault, row: &Row) -> Fault {
        append_limit(reason.text(" and "), self.instance.definition(), row)
    }

    /// Ends a reason with a row's upper limit, and the `sum` that is needed.
    fn but_limit_is(&self, reason: Fault, row: &Row, sum: i64) -> Fault {
        let definition = self.instance.definition();
        let needed = user_amount(definition, row, sum);
        append_limit(reason.text(", but "), definition, row).text(format!("; it would take at least {needed}"))
    }

    /// The rule that holds these items' units down, in brackets for a reason.
    fn rule_that_limits(&self, items: &[usize]) -> &'static str {
        let quantities = &self.quantities;
        match items.iter().find(|&&item| quantities.most(item) < quantities.room[item]) {
            Some(&item) if quantities.most(item) == self.chain.supply(item) => "(supply)",
            Some(_) => "(available)",
            None => "({overstock_limit})",
        }
    }
}
