//! What limits on the total say before any packs are known: a price for a unit, and reasons that there is no plan.

use std::ops::RangeInclusive;

use prepack_race::Fault;

use super::per_store::greatest_common_divisor;
use crate::chain::Chain;
use crate::packs::size;

/// Any price gives a valid bound, so a sample of about so many cells is enough to choose one.
const SAMPLED_CELLS: u64 = 4_000;

/// What the unit price adds to the cost of a plan at the limit that it stands for.
pub(crate) fn total_credit(chain: &Chain) -> i64 {
    let (price, Some(total)) = (chain.terms.unit_price, &chain.terms.total) else { return 0 };
    price * if price > 0 { total.end() } else { total.start() } + chain.price_offset()
}

/// The prices at which excess does not pay, up to one at which no unit does. Only a limit that could bind has any.
pub(crate) fn price_range(chain: &Chain) -> RangeInclusive<i64> {
    let total = chain.terms.total.clone().unwrap_or(0..=i64::MAX);
    let cheapest = chain.items.iter().map(|item| item.over).min().filter(|_| *total.start() > 0);
    let most = chain.total_demand().iter().sum::<f64>() * chain.terms.largest_pack as f64;
    let dearest = chain.items.iter().map(|item| item.under).max().filter(|_| (*total.end() as f64) < most);
    -cheapest.unwrap_or(0)..=dearest.unwrap_or(0)
}

/// The price at which the stores would want about the total, if units went singly.
pub(crate) fn guess_price(chain: &Chain) -> i64 {
    let Some(total) = chain.terms.total.clone() else { return 0 };
    let stores: Vec<usize> = chain.stores().step_by(chain.cell_count().div_ceil(SAMPLED_CELLS) as usize).collect();
    let mut sample = chain.with_stores(&stores);
    let mut wanted = |price: i64| {
        sample.terms.unit_price = price;
        let own = |store| (0..sample.item_count()).map(|item| sample.curve(store, item).ideal()).sum::<i64>();
        sample.stores().map(own).sum::<i64>() * chain.weights.len() as i64 / stores.len() as i64
    };
    let (free, prices) = (wanted(0), price_range(chain));
    let (mut low, mut high, limit) = match free {
        _ if free > *total.end() => (0, *prices.end(), *total.end()),
        _ if free < *total.start() => (*prices.start(), 0, *total.start()),
        _ => return 0,
    };
    while low < high {
        let middle = low + (high - low) / 2;
        if wanted(middle) > limit { low = middle + 1 } else { high = middle }
    }
    low
}

pub(super) fn conflict(chain: &Chain) -> Option<Fault> {
    let (least, most) = chain.terms.total.clone()?.into_inner();
    let cells = |item: usize| chain.stores().map(move |store| chain.cells[store][item]);
    let required: i64 = (0..chain.item_count()).flat_map(cells).map(|cell| cell.required).sum();
    if required > most {
        let duty = Fault::new(format!("the stores must get {required} units (minimum, understock_limit)"));
        return Some(duty.naming(", but the max of {total_units} is ").text(most.to_string()));
    }
    let room = |item: usize| cells(item).map(|cell| cell.ceiling).sum::<i64>();
    let supplied = |item: usize| room(item).min(chain.items[item].supply.unwrap_or(i64::MAX));
    let types = chain.terms.types_per_store.unwrap_or(chain.fixed.len() + chain.free_types) as i64;
    let copies = chain.terms.copies.filter(|_| chain.terms.loose.is_none());
    let carried =
        copies.map(|copies| (copies * types * chain.terms.largest_pack).saturating_mul(chain.weights.len() as i64));
    let limits = [
        ((0..chain.item_count()).map(room).sum(), "the stores may get", "({overstock_limit}, {ship_without_demand})"),
        ((0..chain.item_count()).map(supplied).sum(), "the stores can be given", "(supply)"),
        (
            room_in_few_groups(chain, supplied),
            "the colours that get a pack can take",
            "({mix_groups}, {max_pack_types}, {overstock_limit})",
        ),
        (carried.unwrap_or(i64::MAX), "the packs can carry", "({max_copies}, with {max_pack_types} and {capacities})"),
    ];
    if let Some((units, what, rules)) = limits.into_iter().find(|limit| limit.0 < least) {
        let asked = Fault::new("").naming("the min of {total_units} is ");
        return Some(asked.text(format!("{least}, but {what} only {units} ")).naming(rules));
    }
    let designed = chain.rules.capacities.iter().copied().filter(|_| chain.free_types > 0);
    let sizes: Vec<i64> = designed.chain(chain.fixed.iter().map(|(pack, _)| size(pack))).map(i64::from).collect();
    let (divisor, smallest) = (sizes.iter().copied().fold(0, greatest_common_divisor), *sizes.iter().min()?);
    let first = (least.max(smallest) + divisor - 1) / divisor * divisor;
    (least > 0 && first > most && chain.terms.loose.is_none()).then(|| {
        let window = if least == most { least.to_string() } else { format!("{least} to {most}") };
        let asked = Fault::new("").naming("{total_units} asks for ").text(window);
        asked.naming(" units, which no sum of pack sizes ({capacities}) makes")
    })
}

/// The most units that can be shipped if each designed pack is of one group. `room` is the most for an item.
fn room_in_few_groups(chain: &Chain, room: impl Fn(usize) -> i64) -> i64 {
    if !chain.rules.single_group || chain.terms.loose.is_some() {
        return i64::MAX;
    }
    let (mut in_fixed_packs, mut by_group) = (0, vec![0; chain.rules.group_count()]);
    for item in 0..chain.item_count() {
        match chain.fixed.iter().any(|(pack, _)| pack[item] > 0) {
            true => in_fixed_packs += room(item),
            false => by_group[chain.rules.group_of[item]] += room(item),
        }
    }
    by_group.sort_unstable();
    in_fixed_packs + by_group.iter().rev().take(chain.free_types).sum::<i64>()
}
