//! Finds the rules that leave a store or an item with nothing.
//!
//! A rule is blamed only if a small change that breaks it would lower the cost: one more pack for the store, or one unit
//! of the item in a pack, in place of another.

use std::collections::BTreeMap;

use prepack_retail::Definition;

use crate::error::{Form, Note};
use crate::family::retail::report::buy::StyleBuy;
use crate::family::retail::report::figures::Figures;
use crate::report::words::{counted, first_few};

/// The most unserved items that are looked into. It also limits the packs, and the units in them, that are tried.
const MOST_TRIED: usize = 8;

/// The most stores on which a change to a pack is priced.
const MOST_STORES: usize = 2_000;

/// A rule that can be blamed. Of several that one change breaks, the first here is.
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
    /// It names options in braces.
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

/// What gets nothing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Victim {
    Item,
    Store,
}

/// The names of the items and the stores that each rule leaves with nothing.
pub(super) struct Blame<'a> {
    names: BTreeMap<(Rule, Victim), Vec<&'a str>>,
}

impl<'a> Blame<'a> {
    pub fn of(style: &'a StyleBuy<'a>) -> Self {
        let review = Review { style, definition: style.definition, figures: style.figures() };
        let mut names = BTreeMap::<_, Vec<&str>>::new();
        let balances = style.item_balances();
        let unserved_items =
            (0..balances.len()).filter(|&item| balances[item].shipped == 0 && balances[item].need() > 0.0);
        for item in unserved_items.take(MOST_TRIED) {
            if let Some(rule) = review.rule_against_item(item) {
                names.entry((rule, Victim::Item)).or_default().push(&style.definition.items[item].name);
            }
        }
        for (index, store) in style.definition.stores.iter().enumerate() {
            if review.gets_nothing(index)
                && let Some(rule) = review.rule_against_another_pack(index, None)
            {
                names.entry((rule, Victim::Store)).or_default().push(&store.name);
            }
        }
        Self { names }
    }

    /// Whether a rule is blamed for some item of which nothing is shipped.
    pub fn explains_items(&self) -> bool {
        self.names.keys().any(|&(_, victim)| victim == Victim::Item)
    }

    pub fn into_warnings(self) -> Vec<Note> {
        let mut warnings = Vec::new();
        for ((rule, victim), names) in self.names {
            let whom = match victim {
                Victim::Item => format!("of {}", counted(names.len(), "items")),
                Victim::Store => format!("to {}", counted(names.len(), "stores")),
            };
            let quoted: Vec<String> = names.iter().map(|name| format!("{name:?}")).collect();
            let opening = format!("nothing is shipped {whom} ({}), because ", first_few(&quoted));
            warnings.push(Note::warning(opening).naming(Form::FieldAndFlag, rule.explanation()));
        }
        warnings
    }
}

/// A change to the plan that a rule forbids.
struct Forbidden {
    rule: Rule,
    /// What it would add to the cost, which is negative if it would pay.
    extra_cost: f64,
}

/// The rule behind the forbidden change that would save most, if any would save at all.
fn costliest_rule(changes: impl Iterator<Item = Forbidden>) -> Option<Rule> {
    let paying = changes.filter(|change| change.extra_cost < 0.0);
    paying.min_by(|a, b| a.extra_cost.total_cmp(&b.extra_cost)).map(|change| change.rule)
}

/// Tries small changes on a style's plan.
struct Review<'a> {
    style: &'a StyleBuy<'a>,
    definition: &'a Definition,
    figures: Figures,
}

impl Review<'_> {
    fn gets_nothing(&self, store: usize) -> bool {
        let plan = self.style.plan;
        let loose = plan.loose.iter().flat_map(|loose| &loose[store]);
        plan.allocation[store].iter().chain(loose).all(|&count| count == 0)
    }

    /// The store's cost of shortage and excess of the item, if it gets these units.
    fn cost(&self, store: usize, item: usize, units: u64) -> f64 {
        let [short, over] = self.style.instance.short_and_over(store, item, units);
        short * self.definition.understock_cost_of(item).to_f64()
            + over * self.definition.overstock_cost_of(item).to_f64()
    }

    /// The rule that forbids the store these `units` of the item, if the whole plan is to ship `added` more of it.
    fn rule_against_units(&self, store_index: usize, item_index: usize, units: u64, added: u64) -> Option<Rule> {
        let store = &self.definition.stores[store_index];
        let item = &self.definition.items[item_index];
        let need = store.need(item_index).to_f64();
        let overstock_limit = store.overstock_limit.as_ref().map_or(item.overstock_limit, |limits| limits[item_index]);
        let shipped = self.style.item_balances()[item_index].shipped;
        if added == 0 {
            None
        } else if need == 0.0 && !self.definition.ship_without_demand {
            Some(Rule::NoDemand)
        } else if overstock_limit.is_some_and(|limit| units as f64 > need + limit.to_f64()) {
            Some(Rule::OverstockLimit)
        } else if item.supply.is_some_and(|supply| shipped + added > supply.into()) {
            Some(Rule::Supply)
        } else {
            None
        }
    }

    /// What keeps from the store the one more pack that would save most. With an `item`, only packs that hold it count.
    fn rule_against_another_pack(&self, store: usize, item: Option<usize>) -> Option<Rule> {
        let shipped = self.style.shipped_to(store);
        let given_packs = self.definition.fixed_packs.iter().map(|pack| &pack.units);
        let packs = self.style.plan.packs.iter().chain(given_packs);
        let packs = packs.filter(|pack| item.is_none_or(|item| pack[item] > 0));
        costliest_rule(packs.filter_map(|pack| self.try_another_pack(store, &shipped, pack)))
    }

    /// Gives one more `pack` to a store that gets the `shipped` units. None if no rule forbids that.
    fn try_another_pack(&self, store: usize, shipped: &[u64], pack: &[u32]) -> Option<Forbidden> {
        let contents = || pack.iter().map(|&units| u64::from(units)).enumerate().filter(|&(_, units)| units > 0);
        let rule_of_item =
            |(item, units): (usize, u64)| self.rule_against_units(store, item, shipped[item] + units, units);
        let rule = contents().filter_map(rule_of_item).min().or_else(|| self.limit_against_another(pack))?;
        let cost_of_item = |(item, units): (usize, u64)| {
            self.cost(store, item, shipped[item] + units) - self.cost(store, item, shipped[item])
        };
        let extra_cost = contents().map(cost_of_item).sum::<f64>() + self.definition.handling_cost.to_f64();
        Some(Forbidden { rule, extra_cost })
    }

    /// The limit on all stores together that leaves no room for one more of this pack.
    fn limit_against_another(&self, pack: &[u32]) -> Option<Rule> {
        let units: u64 = pack.iter().map(|&units| u64::from(units)).sum();
        if self.definition.max_total_units.is_some_and(|most| self.figures.units.shipped + units > most) {
            return Some(Rule::TotalUnits);
        }
        let mut planned = self.style.plan.packs.iter().zip(&self.style.cartons_left);
        if planned.any(|(contents, &left)| left == Some(0) && contents == pack) {
            return Some(Rule::Cartons);
        }
        let budget = self.definition.budget?.to_f64();
        let unit_cost = |item: usize| self.definition.unit_cost_of(item).unwrap_or_default().to_f64();
        let pack_cost: f64 = (0..pack.len()).map(|item| f64::from(pack[item]) * unit_cost(item)).sum();
        if self.figures.known_spending + pack_cost > budget { Some(Rule::Budget) } else { None }
    }

    /// What keeps an item of which nothing is shipped out of the packs.
    fn rule_against_item(&self, item: usize) -> Option<Rule> {
        if self.definition.items[item].supply == Some(0) {
            return Some(Rule::Supply);
        }
        if self.definition.items[item].max_per_pack == Some(0) {
            return Some(Rule::MaxPerPack);
        }
        let given = self.definition.match_fixed_packs(&self.style.plan.packs);
        let designed_packs = (0..given.len()).filter(|&pack| given[pack].is_none()).take(MOST_TRIED);
        costliest_rule(designed_packs.flat_map(|pack| self.try_swapping_into(pack, item)))
            .or_else(|| self.reviewed_stores().find_map(|store| self.rule_against_another_pack(store, Some(item))))
            .or_else(|| self.rule_against_any_pack(item))
    }

    fn reviewed_stores(&self) -> std::ops::Range<usize> {
        0..self.definition.stores.len().min(MOST_STORES)
    }

    /// Puts a unit of the `item` into the pack, in place of each of a few others. Empty if no rule forbids that.
    fn try_swapping_into(&self, pack: usize, item: usize) -> Vec<Forbidden> {
        let plan = self.style.plan;
        let items = &self.definition.items;
        let copies = |store: usize| u64::from(plan.allocation[store][pack]);
        let takers: Vec<usize> = self.reviewed_stores().filter(|&store| copies(store) > 0).collect();
        let rule_at = |&store: &usize| self.rule_against_units(store, item, copies(store), self.style.ordered[pack]);
        let Some(rule) = takers.iter().filter_map(rule_at).min() else { return Vec::new() };

        let may_make_way = |&other: &usize| {
            plan.packs[pack][other] > 0
                && (!self.definition.single_group_packs || items[other].group == items[item].group)
        };
        let mut changes = Vec::new();
        for other in (0..items.len()).filter(may_make_way).take(MOST_TRIED) {
            let mut extra_cost = 0.0;
            for &store in &takers {
                let had = self.packed_units(store, other);
                extra_cost += self.cost(store, item, copies(store)) - self.cost(store, item, 0)
                    + self.cost(store, other, had - copies(store))
                    - self.cost(store, other, had);
            }
            changes.push(Forbidden { rule, extra_cost });
        }
        changes
    }

    /// The units of the item that the store gets in packs.
    fn packed_units(&self, store: usize, item: usize) -> u64 {
        let packs = self.style.plan.packs.iter().zip(&self.style.plan.allocation[store]);
        packs.map(|(contents, &copies)| u64::from(contents[item]) * u64::from(copies)).sum()
    }

    /// With no pack at all to change, limits are to blame if no store may take even the smallest pack.
    fn rule_against_any_pack(&self, item: usize) -> Option<Rule> {
        let smallest_pack = u64::from(*self.definition.capacities.iter().min()?);
        let room_for = |store: usize, item: usize| {
            let is_allowed = |&units: &u64| self.rule_against_units(store, item, units, units).is_none();
            (1..=smallest_pack).take_while(is_allowed).count() as u64
        };
        let has_room = |store: usize| {
            (0..self.definition.items.len()).map(|item| room_for(store, item)).sum::<u64>() >= smallest_pack
        };
        if self.figures.cartons > 0 || self.reviewed_stores().any(has_room) {
            return None;
        }
        let wanting_store = self.definition.stores.iter().position(|store| store.need(item).to_f64() > 0.0)?;
        self.rule_against_units(wanting_store, item, smallest_pack, smallest_pack)
    }
}
