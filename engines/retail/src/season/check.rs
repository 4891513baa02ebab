//! The plain checker of a season, and what is known of one before any search.

use std::collections::{BTreeMap, BTreeSet};

use prepack_race::{Fault, Objective, Problem, Sense};

use super::model::{Season, SeasonPlan, unit_costs};
use crate::checker::{self, Audit};
use crate::instance::Instance;
use crate::model::{MILLION, Plan};

/// A reason names at most so many styles.
const MOST_NAMED: usize = 5;

/// A ratio as its sizes' labels, each with its units.
type Labelled<'a> = BTreeMap<&'a str, u32>;

impl Problem for Season {
    type Plan = SeasonPlan;
    const SENSE: Sense = Sense::Minimise;

    fn check(&self, plan: &SeasonPlan) -> Result<Objective, Fault> {
        self.go_through(plan, &[], &mut Audit::first_fault())
    }

    fn bound(&self) -> Result<Objective, Fault> {
        let obliged = || self.styles().filter(|style| is_obliged(style));
        let faults: Vec<Fault> = obliged().filter_map(|style| Some(of_style(style, &style.bound().err()?))).collect();
        if let Some((first, others)) = faults.split_first() {
            let all =
                others.iter().take(MOST_NAMED - 1).fold(first.clone(), |all, own| all.text("; ").followed_by(own));
            let unnamed = faults.len().saturating_sub(MOST_NAMED);
            return Err(if unnamed > 0 { all.text(format!("; and so on for {unnamed} more")) } else { all });
        }
        let least: i128 = (0..self.styles.len()).map(|style| least_spending(self.open(style))).sum();
        match self.budget().filter(|budget| least > budget.scaled(MILLION as u64).into()) {
            Some(budget) => {
                let fault = Fault::new(format!("what the stores must get costs {} to buy, ", money(least)));
                Err(fault.naming("and the {budget} is ").text(budget.to_string()))
            }
            None => Ok(0),
        }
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
        Ok((self.go_through(plan, pack_names, &mut audit)?, audit.faults.unwrap_or_default()))
    }

    /// What a plan's units cost to buy.
    ///
    /// # Panics
    /// If the plan has another shape than the season.
    pub fn spending(&self, plan: &SeasonPlan) -> f64 {
        money(self.styles().zip(&plan.styles).map(|(style, own)| spending(style, own)).sum())
    }

    fn go_through(&self, plan: &SeasonPlan, names: &[Vec<String>], audit: &mut Audit<'_>) -> Result<Objective, Fault> {
        if plan.styles.len() != self.styles.len() {
            return Err(Fault::new(format!(
                "styles has {} entries for {} styles",
                plan.styles.len(),
                self.styles.len()
            )));
        }
        let (mut cost, mut spent) = (0_i128, 0_i128);
        let mut ratios = BTreeMap::<BTreeSet<&str>, BTreeSet<Labelled<'_>>>::new();
        for (index, (style, own)) in self.styles().zip(&plan.styles).enumerate() {
            let (definition, pack_names) = (style.definition(), names.get(index).map_or(&[][..], Vec::as_slice));
            let mut part = Audit { faults: audit.faults.as_ref().map(|_| Vec::new()), pack_names };
            let own_cost = checker::check(definition, style.scales, &style.chain.expectations, own, &mut part)
                .and_then(|cost| self.check_kept(index, own, &mut part).map(|()| cost))
                .map_err(|fault| of_style(style, &fault))?;
            cost += i128::from(own_cost) * i128::from(self.scale) / i128::from(style.scale());
            spent = spent.saturating_add(spending(style, own));
            if self.shared_packs().is_some() {
                let sizes = definition.items.iter().filter_map(|item| item.size.as_deref()).collect();
                let used = ratios_of(style, own, &mut part).map_err(|fault| of_style(style, &fault))?;
                ratios.entry(sizes).or_default().extend(used);
            }
            part.faults.iter().flatten().try_for_each(|fault| audit.add(of_style(style, fault)))?;
        }
        let most = self.shared_packs().unwrap_or(usize::MAX);
        for (sizes, used) in ratios.into_iter().filter(|own| own.1.len() > most) {
            let (sizes, count) = (Vec::from_iter(sizes).join(", "), used.len());
            audit.add(Fault::new(format!("the styles in sizes {sizes} use {count} ratios; shared_packs is {most}")))?;
        }
        if let Some(budget) = self.budget().filter(|budget| spent > budget.scaled(MILLION as u64).into()) {
            audit.add(Fault::new(format!("the plan spends {}; the season's budget is {budget}", money(spent))))?;
        }
        cost.try_into().map_err(|_| Fault::new("the plan's cost is too large to count"))
    }

    fn check_kept(&self, style: usize, plan: &Plan, audit: &mut Audit<'_>) -> Result<(), Fault> {
        let Some(kept) = &self.kept[style] else { return Ok(()) };
        let definition = self.styles[style].definition();
        let delivery = |plan: &Plan, store: usize| {
            let mut packs = BTreeMap::<Vec<u32>, u32>::new();
            for (pack, &copies) in plan.packs.iter().zip(&plan.allocation[store]).filter(|own| *own.1 > 0) {
                *packs.entry(pack.clone()).or_default() += copies;
            }
            (packs, plan.shipped(store, definition.items.len()))
        };
        let mut changed = kept.stores.iter().filter(|&&store| delivery(plan, store) != delivery(&kept.earlier, store));
        changed.try_for_each(|&store| {
            audit.add(Fault::new(format!("store {:?} does not get what is kept for it", definition.stores[store].name)))
        })
    }
}

pub(super) fn of_style(style: &Instance, fault: &Fault) -> Fault {
    Fault::new(format!("style {:?}: ", style.definition().name)).followed_by(fault)
}

fn money(millionths: i128) -> f64 {
    millionths as f64 / MILLION as f64
}

/// Whether shipping nothing would break a rule.
fn is_obliged(style: &Instance) -> bool {
    style.chain.terms.penalty > 0 || style.chain.rows.iter().any(|row| row.violation(0) > 0)
}

/// What the required units cost to buy, in millionths.
fn least_spending(style: &Instance) -> i128 {
    let (chain, costs) = (&style.chain, unit_costs(style.definition()));
    let of_store = |store: usize| {
        let cells = chain.cells[store].iter().zip(&costs);
        i128::from(chain.weights[store])
            * cells.map(|(cell, &cost)| i128::from(cell.required) * i128::from(cost)).sum::<i128>()
    };
    chain.stores().filter(|_| chain.terms.penalty > 0).map(of_store).sum()
}

/// In millionths. The plan must have the style's shape.
pub(super) fn spending(style: &Instance, plan: &Plan) -> i128 {
    let costs = unit_costs(style.definition());
    let worth =
        |units: &Vec<u32>| units.iter().zip(&costs).map(|(&n, &cost)| i128::from(n) * i128::from(cost)).sum::<i128>();
    let packed =
        plan.packs.iter().enumerate().map(|(place, pack)| worth(pack).saturating_mul(plan.ordered(place).into()));
    packed.chain(plan.loose.iter().flatten().map(worth)).fold(0, i128::saturating_add)
}

/// Those of its designed packs that are shipped.
fn ratios_of<'a>(style: &'a Instance, plan: &Plan, audit: &mut Audit<'_>) -> Result<Vec<Labelled<'a>>, Fault> {
    let (definition, mut ratios) = (style.definition(), Vec::new());
    for (place, pack) in plan.packs.iter().enumerate() {
        if plan.ordered(place) == 0 || definition.fixed_packs.iter().any(|fixed| fixed.units == *pack) {
            continue;
        }
        let held = || definition.items.iter().zip(pack).filter(|own| *own.1 > 0);
        if held().map(|(item, _)| &item.group).collect::<BTreeSet<_>>().len() > 1 {
            audit.add(Fault::new(format!("{} mixes groups, which shared_packs forbids", audit.pack(place))))?;
            continue;
        }
        ratios.push(held().map(|(item, &units)| (item.size.as_deref().unwrap_or_default(), units)).collect());
    }
    Ok(ratios)
}
