//! A sample of a size range's styles, on which ratios are priced under each style's own rules.
//!
//! The sample is made of *lots*. A lot is some stores of one colour of a style, or of all its colours if a rule ties
//! them together.

use prepack_race::Halt;
use rand::prelude::*;

use super::model::Member;
use super::packer::Packer;
use super::priced::Priced;
use super::workers::{Worker, Workers};
use crate::chain::{Chain, Row};
use crate::meter::Meter;
use crate::tied::{Relaxation, fluid_multipliers};

/// A sample leaves styles out sooner than take fewer of a style's stores than this.
const LEAST_STORES: usize = 24;

/// Where multipliers stand in for the rows on loose units, costs are scaled until a unit's cost is about this large.
const RESOLUTION: i64 = 60;

pub(super) struct Lot {
    pub chain: Chain,
    /// The lot's colours, with their items as its chain numbers them.
    pub member: Member,
    /// Turns a cost on the chain into one for all the style's stores, in the user's units.
    pub weight: f64,
}

/// Lots of about this many `cells` in all. A style that cannot be packed from this many ratios has none.
pub(super) fn sample_lots(
    members: &[&Member],
    priced: &[Priced],
    ratio_count: usize,
    cells: usize,
    workers: &mut Workers<'_>,
) -> Result<Vec<Lot>, Halt> {
    let chain_of = |member: &Member| &priced[member.style].instance.chain;
    let mut members = members.to_vec();
    members.retain(|member| may_be_bought(chain_of(member)));
    let item_count: usize = members.iter().map(|member| chain_of(member).item_count()).sum();
    let store_count = (cells / item_count.max(1)).max(LEAST_STORES);
    members.shuffle(&mut workers.random);
    let mut cells_so_far = 0;
    members.retain(|member| {
        let has_room = cells_so_far < cells;
        cells_so_far += chain_of(member).item_count() * store_count.min(chain_of(member).weights.len());
        has_room
    });
    let lots = workers
        .map(&members, |member, worker| lots_of(member, &priced[member.style], store_count, ratio_count, worker))?;
    Ok(lots.into_iter().flatten().collect())
}

/// False if the price on money is so high that no unit pays, and no rule asks for any.
fn may_be_bought(chain: &Chain) -> bool {
    chain.items.iter().any(|item| item.under > 0) || chain.terms.penalty > 0 || chain.rows.iter().any(Row::is_minimum)
}

fn lots_of(
    member: &Member,
    priced: &Priced,
    store_count: usize,
    ratio_count: usize,
    worker: &mut Worker<'_>,
) -> Result<Vec<Lot>, Halt> {
    let whole = &priced.instance.chain;
    // A sample would hide whether the pack sizes can hit a narrow window.
    let has_narrow_window =
        whole.rows.iter().any(|row| row.most - row.least < whole.terms.largest_pack && row.least > 0);
    let mut chain = if has_narrow_window { whole.clone() } else { whole.sample(store_count, &mut worker.random) };
    let stores_in = |chain: &Chain| chain.weights.iter().sum::<i64>() as f64;
    let mut weight = stores_in(whole) / stores_in(&chain) / priced.instance.scales.objective() as f64;
    if chain.has_loose_units_in_rows() {
        let relaxation = Relaxation::of_loose_units(&chain, &fluid_multipliers(&chain, worker)?, RESOLUTION);
        weight /= relaxation.scale as f64;
        chain = relaxation.chain.into_owned();
    }
    worker.spend(chain.cell_count() / 10)?;

    let can_be_packed = |lot: &Lot| {
        lot.chain.free_types > 0
            && Packer::takes(&lot.chain, lot.chain.fixed.len() + ratio_count * lot.member.colours.len())
    };
    let of_all_colours = Lot { chain, member: member.clone(), weight };
    let mut by_colour = of_all_colours.by_colour();
    if of_all_colours.ties_colours(&by_colour) && can_be_packed(&of_all_colours) {
        return Ok(vec![of_all_colours]);
    }
    by_colour.retain(can_be_packed);
    Ok(by_colour)
}

impl Lot {
    /// A lot for each colour, with an even share of the pack types and of any row on several colours.
    fn by_colour(&self) -> Vec<Self> {
        let colour_count = self.member.colours.len();
        let mut lots = Vec::new();
        for (colour, items) in self.chain.rules.groups().iter().enumerate() {
            let share = |limit: usize| (limit + colour) / colour_count;
            let mut chain = self.chain.with_items(items);
            chain.free_types = share(chain.free_types);
            chain.terms.types_per_store = chain.terms.types_per_store.map(share);
            let renumbered = |item: &Option<usize>| items.binary_search(&(*item)?).ok();
            let colours = vec![self.member.colours[colour].iter().map(renumbered).collect()];
            lots.push(Self { chain, member: Member { style: self.member.style, colours }, weight: self.weight });
        }
        lots
    }

    /// Whether a row, a fixed pack or a limit on a store's types spans more than one of the lots `by_colour`.
    fn ties_colours(&self, by_colour: &[Self]) -> bool {
        let unmixed_fixed_packs: usize = by_colour.iter().map(|lot| lot.chain.fixed.len()).sum();
        by_colour.iter().flat_map(|lot| &lot.chain.rows).any(|row| row.is_share)
            || unmixed_fixed_packs < self.chain.fixed.len()
            || self.chain.terms.types_per_store.is_some()
    }
}
