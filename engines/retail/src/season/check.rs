//! The plain checker of a season, and what is known of one before any search.

use std::collections::{BTreeMap, BTreeSet};

use prepack_race::{Decimal, Fault, Objective, Problem, Sense};

use super::model::{Season, SeasonPlan, unit_costs};
use crate::checker::{self, Audit};
use crate::instance::Instance;
use crate::model::{MILLION, Plan};
use crate::root_bound::{RuleNames, append_rules, conflict_in_style, least_spending};

/// The reason why a season is infeasible names at most this many styles.
const MOST_NAMED: usize = 5;

/// A ratio as its sizes' labels, each with its units.
type LabelledRatio<'a> = BTreeMap<&'a str, u32>;

/// What the styles of a plan add up to, and the season's rules are checked against.
#[derive(Default)]
struct Totals<'a> {
    /// The cost in the season's scale.
    cost: i128,
    /// The money spent, in millionths.
    spent: i128,
    /// The ratios in use, for each set of sizes.
    ratios: BTreeMap<BTreeSet<&'a str>, BTreeSet<LabelledRatio<'a>>>,
}

/// What one store gets of one style.
#[derive(PartialEq)]
struct Delivery<'a> {
    copies: BTreeMap<&'a [u32], u32>,
    /// The units of each item, loose ones too.
    units: Vec<u64>,
}

impl Problem for Season {
    type Plan = SeasonPlan;
    const SENSE: Sense = Sense::Minimise;

    fn check(&self, plan: &SeasonPlan) -> Result<Objective, Fault> {
        self.check_plan(plan, &[], &mut Audit::first_fault())
    }

    fn bound(&self) -> Result<Objective, Fault> {
        let conflict = |style| Some(in_style(style, &conflict_in_style(style, self.shared_packs().is_some())?));
        let faults: Vec<Fault> = self.styles().filter_map(conflict).collect();
        summary_of(&faults).or_else(|| self.conflict_with_budget()).map_or(Ok(0), Err)
    }

    fn scale(&self) -> u64 {
        self.scale
    }
}

impl Season {
    /// A plan's objective, with every rule that it breaks. It fails only if the plan has another shape than the season.
    ///
    /// The messages call each style's packs by its `pack_names`, if there are any.
    pub fn audit(&self, plan: &SeasonPlan, pack_names: &[Vec<String>]) -> Result<(Objective, Vec<Fault>), Fault> {
        let mut audit = Audit { faults: Some(Vec::new()), pack_names: &[] };
        let objective = self.check_plan(plan, pack_names, &mut audit)?;
        Ok((objective, audit.faults.unwrap_or_default()))
    }

    /// What a plan's units cost to buy.
    ///
    /// # Panics
    /// If the plan has another shape than the season.
    pub fn spending(&self, plan: &SeasonPlan) -> f64 {
        money(self.styles().zip(&plan.styles).map(|(style, style_plan)| spending(style, style_plan)).sum())
    }

    /// The budget, if spending this many millionths would exceed it.
    fn budget_exceeded_by(&self, spent: i128) -> Option<Decimal> {
        self.budget().filter(|budget| spent > budget.scaled(MILLION as u64).into())
    }

    /// The plan's objective. Each rule that it breaks goes to the `audit`.
    /// Finds that the least that the styles must ship costs more than the budget.
    fn conflict_with_budget(&self) -> Option<Fault> {
        // Without a budget there is nothing to count for.
        self.budget()?;
        let mut spent = 0_i128;
        let mut rules = RuleNames::new();
        for style in (0..self.styles.len()).map(|style| self.to_plan(style)) {
            let least = least_spending(style, self.shared_packs().is_some(), &unit_costs(style.definition()));
            spent = spent.saturating_add(least.money);
            rules.extend(least.rules);
        }
        let budget = self.budget_exceeded_by(spent)?;
        let reason = append_rules(Fault::new("what the styles must ship"), rules);
        let reason = reason.text(format!(" costs at least {} to buy, ", money(spent)));
        Some(reason.naming("but the {budget} is ").text(budget.to_string()))
    }

    fn check_plan(&self, plan: &SeasonPlan, names: &[Vec<String>], audit: &mut Audit<'_>) -> Result<Objective, Fault> {
        if plan.styles.len() != self.styles.len() {
            let message = format!("styles has {} entries for {} styles", plan.styles.len(), self.styles.len());
            return Err(Fault::new(message));
        }
        let mut totals = Totals::default();
        for (index, (style, style_plan)) in self.styles().zip(&plan.styles).enumerate() {
            let pack_names = names.get(index).map_or(&[][..], Vec::as_slice);
            let mut style_audit = Audit { faults: audit.faults.is_some().then(Vec::new), pack_names };
            self.check_style(index, style_plan, &mut totals, &mut style_audit)
                .map_err(|fault| in_style(style, &fault))?;
            for fault in style_audit.faults.iter().flatten() {
                audit.add(in_style(style, fault))?;
            }
        }
        let most = self.shared_packs().unwrap_or(usize::MAX);
        for (sizes, used) in totals.ratios {
            let count = used.len();
            if count > most {
                let sizes = Vec::from_iter(sizes).join(", ");
                let message = format!("the styles in sizes {sizes} use {count} ratios; shared_packs is {most}");
                audit.add(Fault::new(message))?;
            }
        }
        if let Some(budget) = self.budget_exceeded_by(totals.spent) {
            let spent = money(totals.spent);
            audit.add(Fault::new(format!("the plan spends {spent}; the season's budget is {budget}")))?;
        }
        totals.cost.try_into().map_err(|_| Fault::new("the plan's cost is too large to count"))
    }

    /// Checks the plan of the style at `index` on its own, and adds it to the `totals`.
    fn check_style<'a>(
        &'a self,
        index: usize,
        plan: &Plan,
        totals: &mut Totals<'a>,
        audit: &mut Audit<'_>,
    ) -> Result<(), Fault> {
        let style = &self.styles[index];
        let definition = style.definition();
        let cost = checker::check(definition, style.scales, &style.chain.expectations, plan, audit)?;
        self.check_kept(index, plan, audit)?;
        totals.cost += i128::from(cost) * i128::from(self.scale) / i128::from(style.scale());
        totals.spent = totals.spent.saturating_add(spending(style, plan));
        if self.shared_packs().is_some() {
            let sizes = definition.items.iter().filter_map(|item| item.size.as_deref()).collect();
            totals.ratios.entry(sizes).or_default().extend(shipped_ratios(style, plan, audit)?);
        }
        Ok(())
    }

    /// Checks that each kept store gets what it got in the earlier plan.
    fn check_kept(&self, style: usize, plan: &Plan, audit: &mut Audit<'_>) -> Result<(), Fault> {
        let Some(kept) = &self.kept[style] else { return Ok(()) };
        let definition = self.styles[style].definition();
        let item_count = definition.items.len();
        for &store in &kept.stores {
            if delivery(plan, store, item_count) != delivery(&kept.earlier, store, item_count) {
                let name = &definition.stores[store].name;
                audit.add(Fault::new(format!("store {name:?} does not get what is kept for it")))?;
            }
        }
        Ok(())
    }
}

fn delivery(plan: &Plan, store: usize, item_count: usize) -> Delivery<'_> {
    let mut copies = BTreeMap::new();
    for (pack, &count) in plan.packs.iter().zip(&plan.allocation[store]) {
        if count > 0 {
            *copies.entry(pack.as_slice()).or_default() += count;
        }
    }
    Delivery { copies, units: plan.shipped(store, item_count) }
}

/// The fault, with the style's name before it.
pub(super) fn in_style(style: &Instance, fault: &Fault) -> Fault {
    Fault::new(format!("style {:?}: ", style.definition().name)).followed_by(fault)
}

/// One fault that gives the first few of these, and counts the rest. None if there are none.
fn summary_of(faults: &[Fault]) -> Option<Fault> {
    let mut summary = faults.first()?.clone();
    for fault in faults.iter().take(MOST_NAMED).skip(1) {
        summary = summary.text("; ").followed_by(fault);
    }
    if faults.len() > MOST_NAMED {
        summary = summary.text(format!("; and so on for {} more", faults.len() - MOST_NAMED));
    }
    Some(summary)
}

fn money(millionths: i128) -> f64 {
    millionths as f64 / MILLION as f64
}

/// What a style's plan costs to buy, in millionths. The plan must have the style's shape.
pub(super) fn spending(style: &Instance, plan: &Plan) -> i128 {
    let unit_costs = unit_costs(style.definition());
    let price_of = |units: &Vec<u32>| -> i128 {
        units.iter().zip(&unit_costs).map(|(&units, &unit_cost)| i128::from(units) * i128::from(unit_cost)).sum()
    };
    let on_packs =
        plan.packs.iter().enumerate().map(|(place, pack)| price_of(pack).saturating_mul(plan.ordered(place).into()));
    let on_loose_units = plan.loose.iter().flatten().map(price_of);
    on_packs.chain(on_loose_units).fold(0, i128::saturating_add)
}

/// The ratios of the plan's designed packs that are shipped. A pack that mixes groups has none, and is a fault.
fn shipped_ratios<'a>(
    style: &'a Instance,
    plan: &Plan,
    audit: &mut Audit<'_>,
) -> Result<Vec<LabelledRatio<'a>>, Fault> {
    let definition = style.definition();
    let mut ratios = Vec::new();
    for (place, pack) in plan.packs.iter().enumerate() {
        if plan.ordered(place) == 0 || definition.fixed_packs.iter().any(|fixed| fixed.units == *pack) {
            continue;
        }
        let contents = || definition.items.iter().zip(pack).filter(|&(_, &units)| units > 0);
        let groups: BTreeSet<_> = contents().map(|(item, _)| &item.group).collect();
        if groups.len() > 1 {
            audit.add(Fault::new(format!("{} mixes groups, which shared_packs forbids", audit.pack(place))))?;
            continue;
        }
        ratios.push(contents().map(|(item, &units)| (item.size.as_deref().unwrap_or_default(), units)).collect());
    }
    Ok(ratios)
}
