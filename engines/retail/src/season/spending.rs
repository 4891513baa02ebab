//! Brings the styles' plans to a budget, by the single changes that cost least for the money.
//!
//! A price on money gets near the budget, and this does the rest. A change takes a pack from a store, gives it one, or
//! does both. It keeps to all of the style's rules.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use prepack_race::Halt;

use super::check::spending;
use super::model::unit_costs;
use crate::chain::Curve;
use crate::instance::Instance;
use crate::meter::Meter;
use crate::model::Plan;

/// Filling the budget ends once so many stores in a row have no change that fits what is left.
const MOST_MISFITS: usize = 3_000;

/// A pack, or a loose unit of an item.
struct Parcel {
    contents: Vec<(usize, i64)>,
    /// In millionths.
    money: i128,
    handling: i64,
    /// What it adds to each row that counts it.
    entries: Vec<(usize, i64)>,
    /// Over all stores.
    copies: i64,
}

/// A valid plan of one style, as it is being changed.
pub(super) struct Purchase<'a> {
    style: &'a Instance,
    plan: Plan,
    /// The plan's packs, and then any loose units.
    parcels: Vec<Parcel>,
    /// The parcel that a change takes, and the one that it gives.
    changes: Vec<[Option<usize>; 2]>,
    sums: Vec<i64>,
    pub spent: i128,
}

#[derive(Clone, Copy)]
pub(super) enum Goal {
    SpendLess,
    /// With up to so many millionths.
    CostLess(i128),
}

/// A store's best change. The greater one comes first.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    merit: f64,
    style: usize,
    store: usize,
    change: [Option<usize>; 2],
}

impl<'a> Purchase<'a> {
    pub fn new(style: &'a Instance, plan: Plan) -> Self {
        let (definition, chain, costs) = (style.definition(), &style.chain, unit_costs(style.definition()));
        let parcel = |contents: Vec<(usize, i64)>, place: Option<usize>, handling: i64, copies: i64| {
            let (mut units, mut packs) = (vec![0; costs.len()], vec![0; definition.max_pack_types]);
            contents.iter().for_each(|&(item, each)| units[item] = each);
            place.into_iter().for_each(|place| packs[place] = 1);
            let entries = chain.rows.iter().map(|row| row.sum(&units, &packs)).enumerate().filter(|own| own.1 > 0);
            let money = contents.iter().map(|&(item, each)| i128::from(each) * i128::from(costs[item])).sum();
            Parcel { entries: entries.collect(), contents, money, handling, copies }
        };
        let (mut parcels, mut designed) = (Vec::new(), chain.fixed.len()..);
        for (column, (pack, given)) in plan.packs.iter().zip(definition.match_fixed_packs(&plan.packs)).enumerate() {
            let place = given.and_then(|given| definition.fixed_packs.iter().position(|own| own.name == given.name));
            let place = place.or_else(|| designed.next()).unwrap_or_default();
            let contents = pack.iter().map(|&units| i64::from(units)).enumerate().filter(|own| own.1 > 0).collect();
            parcels.push(parcel(contents, Some(place), chain.handling(place), plan.ordered(column) as i64));
        }
        if let Some((rows, cost)) = plan.loose.as_ref().zip(chain.terms.loose) {
            let copies = |item: usize| rows.iter().map(|row| i64::from(row[item])).sum();
            parcels.extend((0..costs.len()).map(|item| parcel(vec![(item, 1)], None, cost, copies(item))));
        }
        let mut sums = vec![0; chain.rows.len()];
        for own in &parcels {
            own.entries.iter().for_each(|&(row, each)| sums[row] += each * own.copies);
        }
        let sides = || (0..parcels.len()).map(Some).chain([None]);
        let overlap =
            |a: usize, b: usize| parcels[a].contents.iter().any(|x| parcels[b].contents.iter().any(|y| x.0 == y.0));
        let is_change = |&[taken, given]: &[Option<usize>; 2]| {
            taken != given && taken.zip(given).is_none_or(|(a, b)| overlap(a, b))
        };
        let changes = sides().flat_map(|taken| sides().map(move |given| [taken, given])).filter(is_change).collect();
        Self { style, spent: spending(style, &plan), plan, parcels, changes, sums }
    }

    /// Without the designed packs that nobody gets any more.
    pub fn plan(&self) -> Plan {
        let (mut plan, given) = (self.plan.clone(), self.style.definition().match_fixed_packs(&self.plan.packs));
        for pack in (0..given.len()).rev().filter(|&pack| given[pack].is_none() && self.parcels[pack].copies == 0) {
            plan.packs.remove(pack);
            plan.allocation.iter_mut().for_each(|row| _ = row.remove(pack));
        }
        plan
    }

    /// Each store's best change. `style` is this one's place among the purchases.
    pub fn offers(&self, style: usize, goal: Goal, meter: &mut dyn Meter) -> Result<Vec<Offer>, Halt> {
        meter.spend(self.work() * self.plan.allocation.len() as u64)?;
        Ok((0..self.plan.allocation.len()).filter_map(|store| self.best_change(style, store, goal)).collect())
    }

    /// That of finding a store's best change.
    fn work(&self) -> u64 {
        1 + self.changes.len() as u64 / 25
    }

    fn held(&self, store: usize, parcel: usize) -> u32 {
        match parcel.checked_sub(self.plan.packs.len()) {
            None => self.plan.allocation[store][parcel],
            Some(item) => self.plan.loose.as_ref().map_or(0, |rows| rows[store][item]),
        }
    }

    fn money(&self, [taken, given]: [Option<usize>; 2]) -> i128 {
        let money = |parcel: Option<usize>| parcel.map_or(0, |own| self.parcels[own].money);
        money(given) - money(taken)
    }

    fn best_change(&self, style: usize, store: usize, goal: Goal) -> Option<Offer> {
        let (chain, merged) = (&self.style.chain, self.style.chain.merged_into[store]);
        if self.style.definition().stores[store].kept.is_some() {
            return None;
        }
        let shipped = self.plan.shipped(store, chain.item_count()).into_iter().enumerate();
        let cell = |(item, units): (usize, u64)| {
            let curve = chain.curve_without_loose(merged, item);
            Some(Cell {
                cost: curve.at(units as i64)?,
                curve,
                units: units as i64,
                required: chain.cells[merged][item].required,
                more: 0,
            })
        };
        let (mut cells, mut best): (Vec<Cell<'_>>, Option<Offer>) = (shipped.map(cell).collect::<Option<_>>()?, None);
        for &change in self.changes.iter().filter(|change| change[0].is_none_or(|taken| self.held(store, taken) > 0)) {
            let money = self.money(change);
            let is_of_use = match goal {
                Goal::SpendLess => money < 0,
                Goal::CostLess(left) => money <= left,
            };
            let Some(cost) = is_of_use.then(|| self.added_cost(&mut cells, change)).flatten() else { continue };
            let saving = -cost as f64 / self.style.scales.objective() as f64;
            let merit = match goal {
                Goal::SpendLess => saving / -money as f64,
                Goal::CostLess(_) if cost < 0 => saving / money.max(1) as f64,
                Goal::CostLess(_) => continue,
            };
            if best.is_none_or(|best| merit > best.merit) && self.allows(store, change) {
                best = Some(Offer { merit, style, store, change });
            }
        }
        best
    }

    /// None if the store would get too few or too many of an item.
    fn added_cost(&self, cells: &mut [Cell<'_>], change: [Option<usize>; 2]) -> Option<i64> {
        let sides = || change.into_iter().zip([-1, 1]).filter_map(|(parcel, sign)| Some((parcel?, sign)));
        let contents = || {
            sides().flat_map(|(own, sign)| self.parcels[own].contents.iter().map(move |&(item, n)| (item, sign * n)))
        };
        let mut added = Some(0);
        for (place, sign) in sides() {
            let (parcel, is_pack) = (&self.parcels[place], place < self.plan.packs.len());
            let types = i64::from(is_pack && parcel.copies.min(parcel.copies + sign) == 0);
            added = added.map(|sum| sum + sign * (parcel.handling + types * self.style.chain.terms.pack_type));
        }
        // An item that is in both parcels is priced once, when its units are put back.
        contents().for_each(|(item, more)| cells[item].more += more);
        for (item, _) in contents() {
            let cell = &mut cells[item];
            let units = cell.units + std::mem::take(&mut cell.more);
            if units != cell.units {
                let cost = cell.curve.at(units).filter(|_| units >= cell.required);
                added = added.zip(cost).map(|(sum, cost)| sum + cost - cell.cost);
            }
        }
        added
    }

    /// Whether the change keeps to the rows, and to the limits on a store's packs.
    fn allows(&self, store: usize, [taken, given]: [Option<usize>; 2]) -> bool {
        let (chain, packs) = (&self.style.chain, self.plan.packs.len());
        let entries = |parcel: Option<usize>| parcel.map_or(&[][..], |own| &self.parcels[own].entries);
        let added = |parcel, row: usize| entries(parcel).iter().find(|own| own.0 == row).map_or(0, |own| own.1);
        let holds = |&(row, _): &(usize, i64)| {
            chain.rows[row].violation(self.sums[row] + added(given, row) - added(taken, row)) == 0
        };
        let copies = |pack: usize| {
            i64::from(self.held(store, pack)) + i64::from(given == Some(pack)) - i64::from(taken == Some(pack))
        };
        entries(taken).iter().chain(entries(given)).all(holds)
            && given.is_none_or(|own| own >= packs || copies(own) <= chain.terms.most_copies())
            && chain.terms.types_per_store.is_none_or(|most| (0..packs).filter(|&own| copies(own) > 0).count() <= most)
    }

    fn apply(&mut self, store: usize, change: [Option<usize>; 2]) {
        self.spent += self.money(change);
        for (place, sign) in change.into_iter().zip([-1, 1]).filter_map(|(parcel, sign)| Some((parcel?, sign))) {
            self.parcels[place].copies += i64::from(sign);
            self.parcels[place].entries.iter().for_each(|&(row, each)| self.sums[row] += i64::from(sign) * each);
            let count = match (place.checked_sub(self.plan.packs.len()), &mut self.plan.loose) {
                (Some(item), Some(rows)) => &mut rows[store][item],
                _ => &mut self.plan.allocation[store][place],
            };
            *count = count.saturating_add_signed(sign);
        }
    }
}

struct Cell<'a> {
    curve: Curve<'a>,
    units: i64,
    cost: i64,
    required: i64,
    /// Scratch: what a change adds to the units.
    more: i64,
}

/// What the purchases need first to meet this budget, which is in millionths.
pub(super) fn goal(purchases: &[Purchase<'_>], budget: i128) -> Goal {
    let left = budget - purchases.iter().map(|own| own.spent).sum::<i128>();
    if left < 0 { Goal::SpendLess } else { Goal::CostLess(left) }
}

/// Takes the best of the `offers` in turn, until the budget is met, or else until none of them fits it.
pub(super) fn pursue(
    purchases: &mut [Purchase<'_>],
    offers: Vec<Offer>,
    budget: i128,
    meter: &mut dyn Meter,
) -> Result<(), Halt> {
    let mut left = budget - purchases.iter().map(|own| own.spent).sum::<i128>();
    let (mut offers, is_cutting, mut misfits) = (BinaryHeap::from(offers), left < 0, 0);
    while let Some(Offer { style, store, .. }) =
        offers.pop().filter(|_| is_cutting == (left < 0) && misfits < MOST_MISFITS)
    {
        let (purchase, goal) = (&mut purchases[style], if is_cutting { Goal::SpendLess } else { Goal::CostLess(left) });
        meter.spend(purchase.work())?;
        misfits += usize::from(!is_cutting);
        // Other stores' changes may have used up the room for the one that was offered.
        let Some(offer) = purchase.best_change(style, store, goal) else { continue };
        if offers.peek().is_none_or(|next| offer >= *next) {
            (left, misfits) = (left - purchase.money(offer.change), 0);
            purchase.apply(store, offer.change);
        }
        offers.push(offer);
    }
    Ok(())
}

impl Ord for Offer {
    fn cmp(&self, other: &Self) -> Ordering {
        self.merit.total_cmp(&other.merit).then((self.store, self.style).cmp(&(other.store, other.style)))
    }
}

impl PartialOrd for Offer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Offer {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Offer {}
