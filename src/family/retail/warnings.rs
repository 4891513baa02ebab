//! Explains a plan that leaves a store or a size unserved.
//!
//! A rule is blamed only if a small change that breaks it would lower the cost: one more pack for the store, or one unit
//! of the size in a pack, in place of another.

use std::collections::BTreeMap;

use prepack_retail::{Definition, Instance, Plan};

use super::totals::{Balance, Totals, cartons_left, is_picked};
use crate::error::{Form, Note};
use crate::reader::sizes::wearing_order;
use crate::report::words::{counted, first_few};

/// The unserved items that are looked into, and the units of each pack that they might replace.
const MOST_TRIED: usize = 8;

/// The stores on which a change to a pack is priced.
const MOST_STORES: usize = 2_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rule {
    NoDemand,
    OverstockLimit,
    MaxPerPack,
    Supply,
    TotalUnits,
    Cartons,
    Budget,
}

impl Rule {
    fn explanation(self) -> &'static str {
        match self {
            Rule::NoDemand => {
                "a store gets no pack that holds an item of which it wants none; {ship_without_demand} allows that"
            }
            Rule::OverstockLimit => "a store would get more than its {overstock_limit} allows",
            Rule::MaxPerPack => "max_per_pack keeps it out of the packs",
            Rule::Supply => "the supply runs out",
            Rule::TotalUnits => "the max of {total_units} is reached",
            Rule::Cartons => "the cartons run out",
            Rule::Budget => "the {budget} runs out",
        }
    }
}

struct Review<'a> {
    instance: &'a Instance,
    definition: &'a Definition,
    plan: &'a Plan,
    totals: Totals,
    left: Option<Vec<Option<u32>>>,
}

pub(super) fn of(instance: &Instance, plan: &Plan) -> Vec<Note> {
    let definition = instance.definition();
    let review =
        Review { instance, definition, plan, totals: Totals::of(instance, plan), left: cartons_left(definition, plan) };
    let mut blamed = BTreeMap::<(Rule, &str), Vec<&str>>::new();
    let unserved = (0..definition.items.len())
        .filter(|&item| review.totals.items[item].shipped == 0 && review.totals.items[item].need() > 0.0);
    for item in unserved.take(MOST_TRIED) {
        review
            .keeps_out(item)
            .into_iter()
            .for_each(|rule| blamed.entry((rule, "items")).or_default().push(&definition.items[item].name));
    }
    for (place, store) in definition.stores.iter().enumerate() {
        let gets_nothing = plan.allocation[place]
            .iter()
            .chain(plan.loose.iter().flat_map(|loose| &loose[place]))
            .all(|&count| count == 0);
        let rule = gets_nothing.then(|| review.keeps_from(place, None)).flatten();
        rule.into_iter().for_each(|rule| blamed.entry((rule, "stores")).or_default().push(&store.name));
    }
    let warning = |((rule, what), names): ((Rule, &str), Vec<&str>)| {
        let (count, listed) =
            (counted(names.len(), what), first_few(&Vec::from_iter(names.iter().map(|name| format!("{name:?}")))));
        let fate = if what == "items" { "nothing is shipped of" } else { "nothing is shipped to" };
        Note::warning(format!("{fate} {count} ({listed}), because ")).naming(Form::FieldAndFlag, rule.explanation())
    };
    let is_explained = blamed.keys().any(|(_, what)| *what == "items");
    let (impossible, left_out) = (impossible_minimums(definition), review.colours_left_out(is_explained));
    idle_rules(definition).chain(impossible).chain(left_out).chain(blamed.into_iter().map(warning)).collect()
}

/// Rules that need another figure to do what is meant.
fn idle_rules(definition: &Definition) -> impl Iterator<Item = Note> {
    let items = || 0..definition.items.len();
    let costed = items().filter(|&item| definition.unit_cost_of(item).is_some()).count();
    let has_stock = definition.fixed_packs.iter().any(|pack| pack.available.is_some())
        || definition.items.iter().any(|item| item.supply.is_some());
    let has_price = items().any(|item| definition.price_of(item).is_some());
    let idle = [
        (definition.budget.is_some() && costed == 0, "the {budget} limits nothing without a {unit_cost}"),
        (
            definition.budget.is_some() && (1..items().len()).contains(&costed),
            "the {budget} leaves out the items that have no {unit_cost}",
        ),
        (
            definition.max_pack_weight.is_some()
                && definition.items.iter().all(|item| item.weight == Default::default()),
            "{max_pack_weight} limits nothing, since no item has a weight",
        ),
        (
            is_picked(definition)
                && definition.loose_cost.is_some()
                && definition.items.iter().any(|item| item.supply.is_none()),
            "with a {loose_cost}, loose units are shipped beside the cartons, and only an item's supply limits them",
        ),
        (has_price && costed == 0, "there is no margin without a {unit_cost}"),
        (
            definition.reserve.is_some() && !has_stock,
            "the {reserve} holds nothing back, since the given {packs} have no column of cartons",
        ),
    ];
    idle.into_iter().filter(|own| own.0).map(|own| Note::warning("").naming(Form::FieldAndFlag, own.1))
}

fn impossible_minimums(definition: &Definition) -> Vec<Note> {
    let mut sums = BTreeMap::<Option<&String>, u64>::new();
    definition
        .items
        .iter()
        .for_each(|item| *sums.entry(item.group.as_ref()).or_default() += u64::from(item.min_per_pack));
    let largest =
        definition.capacities.iter().max().filter(|_| definition.max_pack_types > definition.fixed_packs.len());
    let warning = |(group, sum): (Option<&String>, u64)| {
        let (largest, name) = (
            largest.filter(|&&largest| sum > largest.into())?,
            group.map_or("the items".to_owned(), |name| format!("{name:?}")),
        );
        let cause = Note::warning(format!("no pack can be designed for {name}, because min_per_pack adds up to {sum}"));
        Some(cause.naming(Form::Field, " and the largest of the {capacities} is ").text(largest))
    };
    sums.into_iter().filter_map(warning).collect()
}

impl Review<'_> {
    /// Says so if the plan buys nothing, or nothing of some colours. A cause is named unless a rule `is_explained` apart.
    fn colours_left_out(&self, is_explained: bool) -> Option<Note> {
        let (definition, all) = (self.definition, self.totals.overall());
        if all.shipped == 0 && all.need() == 0.0 {
            return Some(Note::warning("the plan buys nothing, because no store needs anything"));
        }
        let sum =
            |group: &[usize]| group.iter().map(|&item| self.totals.items[item]).fold(Balance::default(), Balance::plus);
        let wanted: Vec<Vec<usize>> =
            wearing_order(&definition.items).into_iter().filter(|group| sum(group).need() > 0.0).collect();
        let unserved: Vec<&Vec<usize>> = wanted.iter().filter(|group| sum(group).shipped == 0).collect();
        let verb = if is_picked(definition) { "ships" } else { "buys" };
        let opening = match unserved.iter().map(|group| definition.items[group[0]].group.as_ref()).collect::<Vec<_>>() {
            _ if all.shipped == 0 => format!("the plan {verb} nothing"),
            names if names.is_empty() => return None,
            names => {
                let listed: Vec<String> =
                    names.iter().map(|name| name.map_or("no colour".to_owned(), |name| format!("{name:?}"))).collect();

                format!("the plan {verb} nothing of {} ({})", counted(names.len(), "colours"), first_few(&listed))
            }
        };
        let designed = definition.max_pack_types - definition.fixed_packs.len();
        let is_packed = |group: &&Vec<usize>| {
            definition.fixed_packs.iter().any(|pack| group.iter().any(|&item| pack.units[item] > 0))
        };
        let least = |each: &dyn Fn(usize) -> f64| {
            let smallest =
                definition.capacities.iter().min().filter(|_| designed > 0).map_or(0.0, |&units| units.into());
            smallest * (0..definition.items.len()).map(each).fold(f64::INFINITY, f64::min)
        };
        let lightest = least(&|item| definition.items[item].weight.to_f64());
        let cheapest = least(&|item| definition.unit_cost_of(item).unwrap_or_default().to_f64());
        let cheapest_order = cheapest * f64::from(definition.min_order.unwrap_or(1));
        let cause = match () {
            () if designed == 0 && !unserved.iter().any(is_packed) => ", because none of the given packs holds any",
            () if all.shipped > 0 && definition.single_group_packs && designed < wanted.len() => {
                ", because each colour needs a pack of its own: raise {max_pack_types}, or turn on {mix_groups}"
            }
            () if is_explained => "",
            () if definition.max_pack_weight.is_some_and(|most| most.to_f64() < lightest) => {
                ", because even the lightest pack is over {max_pack_weight}"
            }
            () if definition.budget.is_some_and(|most| most.to_f64() < cheapest_order) => {
                ", because the smallest order costs more than the {budget}"
            }
            () if definition.reserve.is_some() && is_picked(definition) => {
                ", because the {reserve} lets out too few cartons"
            }
            () if definition
                .min_group_units
                .is_some_and(|least| unserved.iter().all(|group| sum(group).need() < least.into())) =>
            {
                ", because the stores need fewer units than {min_group_units}"
            }
            () if definition.min_order.is_some_and(|least| least > 1) && !is_picked(definition) => {
                ", because no pack that was found pays in the numbers of {min_order}"
            }
            () if definition.budget.is_some() => {
                ", because the {budget} is better spent on the others, or buys no pack"
            }
            () => {
                ", because no pack that was found saves more than it costs; check {understock_cost} against the other costs, and try smaller {capacities}"
            }
        };
        Some(Note::warning(opening).naming(Form::FieldAndFlag, cause))
    }
    fn cost(&self, store: usize, item: usize, units: u64) -> f64 {
        let [short, over] = self.instance.short_and_over(store, item, units);
        short * self.definition.understock_cost_of(item).to_f64()
            + over * self.definition.overstock_cost_of(item).to_f64()
    }

    /// The rule that forbids the store so many units, of which `more` are new.
    fn forbids(&self, store: usize, item: usize, units: u64, more: u64) -> Option<Rule> {
        let (own, rules) = (&self.definition.stores[store], &self.definition.items[item]);
        let (demand, limit) = (
            own.need(item).to_f64(),
            own.overstock_limit.as_ref().map_or(rules.overstock_limit, |limits| limits[item]),
        );
        let broken = [
            (Rule::NoDemand, demand == 0.0 && !self.definition.ship_without_demand),
            (Rule::OverstockLimit, limit.is_some_and(|limit| units as f64 > demand + limit.to_f64())),
            (Rule::Supply, rules.supply.is_some_and(|supply| self.totals.items[item].shipped + more > supply.into())),
        ];
        broken.into_iter().find(|own| own.1 && more > 0).map(|own| own.0)
    }

    /// What keeps from the store the one more pack that would save most, among those that hold `item` if it is given.
    fn keeps_from(&self, store: usize, item: Option<usize>) -> Option<Rule> {
        let shipped = self.plan.shipped(store, self.definition.items.len());
        let packs = self.plan.packs.iter().chain(self.definition.fixed_packs.iter().map(|pack| &pack.units));
        let effect = |pack: &Vec<u32>| {
            let held = || pack.iter().map(|&units| u64::from(units)).enumerate().filter(|own| own.1 > 0);
            let change: f64 = held()
                .map(|(own, more)| self.cost(store, own, shipped[own] + more) - self.cost(store, own, shipped[own]))
                .sum();
            let all = self.totals.overall().shipped + held().map(|own| own.1).sum::<u64>();
            let total = self.definition.max_total_units.filter(|&most| all > most).map(|_| Rule::TotalUnits);
            let cartons = self.plan.packs.iter().zip(self.left.iter().flatten()).any(|own| own == (pack, &Some(0)));
            let cost = |(own, more): (usize, u64)| Some(more as f64 * self.definition.unit_cost_of(own)?.to_f64());
            let spending = self.totals.spending(self.definition).unwrap_or(0.0) + held().filter_map(cost).sum::<f64>();
            let budget = self.definition.budget.filter(|most| spending > most.to_f64()).map(|_| Rule::Budget);
            let limits = held().filter_map(|(own, more)| self.forbids(store, own, shipped[own] + more, more));
            let rule = limits.chain(total).chain(cartons.then_some(Rule::Cartons)).chain(budget).min()?;
            Some((change + self.definition.handling_cost.to_f64(), rule)).filter(|own| own.0 < 0.0)
        };
        packs
            .filter(|pack| item.is_none_or(|item| pack[item] > 0))
            .filter_map(effect)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|own| own.1)
    }

    /// What keeps an unserved item out of the packs.
    fn keeps_out(&self, item: usize) -> Option<Rule> {
        let (definition, plan) = (self.definition, self.plan);
        let (rules, stores) = (&definition.items[item], 0..definition.stores.len().min(MOST_STORES));
        if rules.supply == Some(0) || rules.max_per_pack == Some(0) {
            return Some(if rules.supply == Some(0) { Rule::Supply } else { Rule::MaxPerPack });
        }
        let (mut best, given) = ((0.0, None), definition.match_fixed_packs(&plan.packs));
        for pack in (0..plan.packs.len()).filter(|&pack| given[pack].is_none()).take(MOST_TRIED) {
            let takers: Vec<(usize, u64)> = stores
                .clone()
                .map(|store| (store, plan.allocation[store][pack].into()))
                .filter(|own| own.1 > 0)
                .collect();
            let all = self.totals.packs[pack];
            let rule = takers.iter().filter_map(|&(store, copies)| self.forbids(store, item, copies, all)).min();
            let may_go = |&other: &usize| {
                plan.packs[pack][other] > 0
                    && (!definition.single_group_packs || definition.items[other].group == rules.group)
            };
            for other in (0..definition.items.len()).filter(may_go).take(MOST_TRIED) {
                let change = |&(store, copies): &(usize, u64)| {
                    let had: u64 = plan
                        .packs
                        .iter()
                        .zip(&plan.allocation[store])
                        .map(|(own, &count)| u64::from(own[other]) * u64::from(count))
                        .sum();
                    self.cost(store, item, copies) - self.cost(store, item, 0) + self.cost(store, other, had - copies)
                        - self.cost(store, other, had)
                };
                let change: f64 = takers.iter().map(change).sum();
                best = if rule.is_some() && change < best.0 { (change, rule) } else { best };
            }
        }
        best.1
            .or_else(|| stores.into_iter().find_map(|store| self.keeps_from(store, Some(item))))
            .or_else(|| self.forbids_any_pack(item))
    }

    /// With no pack at all to change, limits are to blame if no store may take even the smallest.
    fn forbids_any_pack(&self, item: usize) -> Option<Rule> {
        let (definition, smallest) = (self.definition, *self.definition.capacities.iter().min()?);
        let room = |store: usize, item: usize| {
            (1..=smallest.into()).take_while(|&units| self.forbids(store, item, units, units).is_none()).count()
        };
        let is_too_small =
            |store: usize| (0..definition.items.len()).map(|own| room(store, own)).sum::<usize>() < smallest as usize;
        let wanting = (0..definition.stores.len()).find(|&store| definition.stores[store].need(item).to_f64() > 0.0)?;
        let is_stuck = self.totals.packs.iter().all(|&count| count == 0)
            && (0..definition.stores.len().min(MOST_STORES)).all(is_too_small);
        self.forbids(wanting, item, smallest.into(), smallest.into()).filter(|_| is_stuck)
    }
}
