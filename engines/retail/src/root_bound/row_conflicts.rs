//! Quick proofs that the rows, the limits on all stores together, allow no plan. Each names the rules that conflict,
//! their numbers, and what it would take.

use prepack_race::Fault;

use super::minimums::{Cause, CheapestUnits, Minimum, Obligation, obligations};
use super::quantities::Quantities;
use super::words::{append_rules, units_of};
use crate::chain::{Chain, Limit, Row, RowTerm};
use crate::instance::Instance;
use crate::limit_words::{append_limit, user_amount};

/// A reason that there is too little of some item for the stores.
pub(super) fn find_shortage(quantities: &Quantities<'_>) -> Option<Fault> {
    let proofs = Proofs::new(quantities)?;
    proofs.chain.rows.iter().find_map(|row| proofs.too_little_supply(row)).or_else(|| proofs.too_few_cartons())
}

/// Any other reason that no plan can meet the rows. The simplest reasons are tried first.
pub(super) fn find(quantities: &Quantities<'_>) -> Option<Fault> {
    let proofs = Proofs::new(quantities)?;
    let obligations = obligations(quantities);
    let mut upper_limits = proofs.chain.rows.iter().filter(|row| row.most < i64::MAX);
    (proofs.total_out_of_reach())
        .or_else(|| proofs.order_out_of_reach())
        .or_else(|| proofs.total_between_sizes())
        .or_else(|| upper_limits.find_map(|row| proofs.minimums_above_limit(row, &obligations)))
        .or_else(|| obligations.iter().find_map(|obligation| proofs.minimum_out_of_reach(obligation)))
        .or_else(|| proofs.too_few_groups_in_reach())
}

/// What the proofs work from. Each proof is a method that returns its reason, or `None` if it does not apply.
struct Proofs<'a> {
    instance: &'a Instance,
    chain: &'a Chain,
    quantities: &'a Quantities<'a>,
}

impl<'a> Proofs<'a> {
    /// `None` if there are no rows.
    fn new(quantities: &'a Quantities<'a>) -> Option<Self> {
        let Quantities { instance, chain, .. } = *quantities;
        chain.ties_stores().then_some(Self { instance, chain, quantities })
    }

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
        let quantities = self.quantities;
        let room = quantities.total(|item| quantities.room[item]);
        let supplied = quantities.total(|item| quantities.room[item].min(quantities.supply(item)));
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

    /// The stores cannot be given as many units of some items as must be shipped.
    fn minimum_out_of_reach(&self, Obligation { items, minimum }: &Obligation) -> Option<Fault> {
        let most = self.quantities.most_of(items);
        if most >= minimum.units {
            return None;
        }
        let reason = self.why(items, minimum).text(format!(", but the stores can be given only {most}"));
        Some(append_rules(reason, [self.quantities.rule_that_limits(items)]))
    }

    /// A group that cannot reach the minimum of a shipped group gets nothing, and the others fall short of the total.
    fn too_few_groups_in_reach(&self) -> Option<Fault> {
        let quantities = self.quantities;
        let minimum = Minimum::of_any_group(quantities);
        let most_of_groups = quantities.groups.iter().map(|group| quantities.most_of(group));
        let most = most_of_groups.filter(|&most| most >= minimum.units).fold(0, i64::saturating_add);
        if most >= quantities.min_total {
            return None;
        }
        let obstacle = match most {
            0 => ", but no colour can be given that many".to_owned(),
            _ => format!(", but the colours that can reach that can be given only {most}"),
        };
        let reason = minimum.explain(self.with_min_total(Fault::new("")), quantities).text(obstacle);
        Some(append_rules(reason, [quantities.rule_that_limits(&Vec::from_iter(quantities.items()))]))
    }

    /// Some pack must be shipped, but the stores cannot take its minimum order.
    fn order_out_of_reach(&self) -> Option<Fault> {
        let quantities = self.quantities;
        let order = quantities.obliged_order()?;
        let by_units = quantities.total(|item| quantities.most(item)).checked_div(quantities.smallest_pack)?;
        let by_copies = self.chain.terms.most_copies().saturating_mul(self.chain.weights.len() as i64);
        let most = by_units.min(by_copies);
        if most >= order.least {
            return None;
        }
        let items: Vec<usize> = quantities.items().collect();
        let rule = if by_copies < by_units { "{max_copies}" } else { quantities.rule_that_limits(&items) };
        let reason = self.why(&items, &Minimum::default()).text(" and ");
        let reason = append_limit(reason, self.instance.definition(), order);
        let packs = if most == 1 { "pack" } else { "packs" };
        Some(append_rules(reason.text(format!(", but the stores can take only {most} {packs} of a type")), [rule]))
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
    fn minimums_above_limit(&self, row: &Row, obligations: &[Obligation]) -> Option<Fault> {
        let items: Vec<usize> = self.quantities.items().collect();
        let row = match row.limit {
            Limit::Supply(_) | Limit::Available(_) => return None,
            // If every unit comes out of a carton, a limit on the cartons' units is a limit on all units.
            Limit::Reserve if row.units.is_empty() && self.quantities.all_come_in_cartons() => {
                Row { units: items.iter().copied().map(RowTerm::counting).collect(), copies: Vec::new(), ..row.clone() }
            }
            _ => row.clone(),
        };
        let mut coefficients = vec![0; items.len()];
        for &RowTerm { index: item, coefficient } in &row.units {
            coefficients[item] = coefficient;
        }
        let cheapest = CheapestUnits::new(self.quantities, obligations, &coefficients);
        let sum = row.sum(&cheapest.of_item, &[]);
        (sum > row.most).then(|| self.but_limit_is(self.why(&items, &cheapest.minimum), &row, sum))
    }

    /// Starts a reason with what the stores must get of these items, and under which rules.
    fn duty(&self, items: &[usize]) -> Fault {
        let units = items.iter().map(|&item| self.quantities.required[item]).sum();
        let start = Fault::new(format!("the stores must get {}", units_of(self.instance, units, items)));
        append_rules(start, self.quantities.requiring_rules(items))
    }

    /// Starts a reason with why any of these items must be shipped, and what raises their units to the `minimum`.
    fn why(&self, items: &[usize], minimum: &Minimum) -> Fault {
        let required: Vec<usize> = items.iter().copied().filter(|&item| self.quantities.required[item] > 0).collect();
        let start = if required.is_empty() {
            self.with_min_total(Fault::new(""))
        } else if minimum.causes.contains(&Cause::TotalUnits) {
            self.with_min_total(self.duty(&required).text(" and "))
        } else {
            self.duty(&required)
        };
        minimum.explain(start, self.quantities)
    }

    fn with_min_total(&self, reason: Fault) -> Fault {
        reason.naming("the min of {total_units} is ").text(self.quantities.min_total.to_string())
    }

    /// Ends a reason with a row's upper limit, and the `sum` that is needed.
    fn but_limit_is(&self, reason: Fault, row: &Row, sum: i64) -> Fault {
        let definition = self.instance.definition();
        let needed = user_amount(definition, row, sum);
        append_limit(reason.text(", but "), definition, row).text(format!("; it would take at least {needed}"))
    }
}
