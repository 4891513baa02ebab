//! For each store, a list of every pack that would cost it less than some *reach*, at the best number of copies.
//!
//! There are far too many packs to list them all, so a list is extended on demand, by a depth-first enumeration.

use prepack_race::Halt;
use rustc_hash::FxHashMap;

use crate::chain::{Chain, ConvexCost, FORBIDDEN, PricedPack};
use crate::meter::{Meter, Tally};
use crate::packs::Pack;

/// About how many bytes a listed pack takes beside its units, which are stored twice.
const BYTES_PER_PACK: i64 = 150;

/// A pack, with what it costs one store.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub cost: f64,
    /// The pack's place in [`Lists::packs`].
    pub pack: u32,
}

/// One store's list.
pub(super) struct List {
    /// The listed packs, in order of cost.
    pub entries: Vec<Entry>,
    /// Every pack that is not listed costs at least this.
    pub reach: i64,
    /// The cost of getting no pack.
    pub idle_cost: i64,
    /// No pack costs less than this.
    pub least_cost: i64,
    /// Each item's cost by its units.
    item_costs: Vec<ConvexCost>,
    /// `tail_costs[item]` is the least cost of the items from `item` on, by their units in all.
    tail_costs: Vec<ConvexCost>,
}

pub(super) struct Lists<'a> {
    chain: &'a Chain,
    pub stores: Vec<List>,
    /// The fixed packs, and then every designed pack that has been listed.
    pub packs: Vec<Pack>,
    /// Each designed pack's place in `packs`.
    places: FxHashMap<Pack, u32>,
    bytes_left: i64,
    tally: Tally,
}

/// A depth-first enumeration of one store's packs at one number of copies.
struct Walk {
    store: usize,
    copies: i64,
    /// A pack that costs less than this is listed already.
    old_reach: i64,
    new_reach: i64,
    /// The pack that is being filled, one item at a time.
    pack: Pack,
    found: Vec<Entry>,
}

impl List {
    /// A list of only the fixed packs.
    fn new(chain: &Chain, store: usize) -> Self {
        let items: Vec<usize> = (0..chain.item_count()).collect();
        let tail_costs = ConvexCost::of_each_tail(chain, store, &items);
        let item_costs: Vec<_> = items.iter().map(|&item| ConvexCost::new(chain, store, [item])).collect();
        let mut entries = Vec::new();
        for (place, PricedPack { units: pack, handling }) in chain.fixed.iter().enumerate() {
            let cost_of = |copies: i64| {
                let costs = item_costs.iter().zip(pack).map(|(cost, &units)| cost.at(copies * i64::from(units)));
                costs.fold(handling.saturating_mul(copies), i64::saturating_add)
            };
            let cost = (1..=chain.most_copies(store, pack)).map(cost_of).min().unwrap_or(FORBIDDEN);
            if cost < FORBIDDEN {
                entries.push(Entry { cost: cost as f64, pack: place as u32 });
            }
        }
        entries.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let least_cost = tail_costs[0].least;
        let reach = if chain.free_types == 0 { FORBIDDEN } else { least_cost };
        Self { entries, reach, idle_cost: tail_costs[0].at(0), least_cost, item_costs, tail_costs }
    }

    /// The listed packs that cost less than `limit`.
    pub fn cheaper_than(&self, limit: f64) -> &[Entry] {
        &self.entries[..self.entries.partition_point(|entry| entry.cost < limit)]
    }

    /// Adds the entries. A pack that turns up at several numbers of copies keeps its least cost.
    fn merge(&mut self, mut found: Vec<Entry>) {
        self.entries.append(&mut found);
        self.entries.sort_unstable_by(|a, b| a.pack.cmp(&b.pack).then(a.cost.total_cmp(&b.cost)));
        self.entries.dedup_by_key(|entry| entry.pack);
        self.entries.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    }
}

impl<'a> Lists<'a> {
    /// Lists that may grow to about this many `bytes`.
    pub fn new(chain: &'a Chain, bytes: u64, meter: &mut dyn Meter) -> Result<Self, Halt> {
        let mut stores = Vec::new();
        for store in chain.stores() {
            stores.push(List::new(chain, store));
            meter.spend(1 + (chain.item_count() * (chain.item_count() + chain.fixed.len())) as u64 / 30)?;
        }
        Ok(Self {
            chain,
            stores,
            packs: chain.fixed_packs(),
            places: FxHashMap::default(),
            bytes_left: bytes as i64,
            tally: Tally::per_work(50),
        })
    }

    /// Lists the store's packs up to at least `cost`, if memory allows.
    pub fn extend(&mut self, store: usize, cost: i64, meter: &mut dyn Meter) -> Result<(), Halt> {
        let chain = self.chain;
        let list = &self.stores[store];
        if cost <= list.reach || self.bytes_left <= 0 {
            return Ok(());
        }
        // Going a little further saves listing again soon.
        let new_reach = cost.saturating_add((cost - list.least_cost) / 8).min(list.idle_cost);
        // Only a shipment with this many units in all can be within reach, which limits the copies of each capacity.
        let Some(total_units) = list.tail_costs[0].below(new_reach) else { return Ok(()) };
        let pack = vec![0; chain.item_count()];
        let mut walk = Walk { store, copies: 0, old_reach: list.reach, new_reach, pack, found: Vec::new() };
        let most_copies = chain.most_copies_of_any(store);
        for capacity in chain.rules.capacities.iter().map(|&capacity| i64::from(capacity)) {
            let fewest_copies = ((total_units.start() + capacity - 1) / capacity).max(1);
            for copies in fewest_copies..=most_copies.min(total_units.end() / capacity) {
                walk.copies = copies;
                self.fill(&mut walk, 0, capacity, chain.terms.handling.saturating_mul(copies), meter)?;
            }
        }
        // A walk that ran out of memory is incomplete, so the reach must stay as it was.
        if self.bytes_left > 0 {
            let list = &mut self.stores[store];
            list.merge(walk.found);
            list.reach = new_reach;
            self.tally.add(4 * list.entries.len() as u64, meter)?;
        }
        Ok(())
    }

    /// Shares the pack's `open` units among the items from `item` on, in every way that stays within reach, and adds
    /// each new pack to `walk.found`. `cost` is that of handling and of the earlier items.
    fn fill(&mut self, walk: &mut Walk, item: usize, open: i64, cost: i64, meter: &mut dyn Meter) -> Result<(), Halt> {
        let rules = &self.chain.rules;
        if item == walk.pack.len() {
            if cost >= walk.old_reach && (!rules.restricted || rules.allows(&walk.pack)) {
                walk.found.push(Entry { cost: cost as f64, pack: self.place_of(&walk.pack) });
                self.bytes_left -= 2 * size_of::<Entry>() as i64;
            }
            return self.tally.add(3, meter);
        }
        let fewest = if item + 1 == walk.pack.len() { open } else { 0 };
        for units in fewest..=open.min(rules.most(item).into()) {
            let list = &self.stores[walk.store];
            let least_with_more_units = cost.saturating_add(list.item_costs[item].at_or_above(walk.copies * units));
            if self.bytes_left <= 0 || least_with_more_units >= walk.new_reach {
                break;
            }
            let cost_with_item = cost.saturating_add(list.item_costs[item].at(walk.copies * units));
            let bound = cost_with_item.saturating_add(list.tail_costs[item + 1].at(walk.copies * (open - units)));
            walk.pack[item] = units as u32;
            if bound < walk.new_reach && rules.may_hold(&walk.pack, 0..item, item, units as u32) {
                self.fill(walk, item + 1, open - units, cost_with_item, meter)?;
            }
            self.tally.add(1, meter)?;
        }
        Ok(())
    }

    /// A designed pack's place in `packs`, to which it is added if it is new.
    fn place_of(&mut self, pack: &Pack) -> u32 {
        if let Some(&place) = self.places.get(pack) {
            return place;
        }
        let place = self.packs.len() as u32;
        self.bytes_left -= BYTES_PER_PACK + 2 * (pack.len() * size_of::<u32>()) as i64;
        self.places.insert(pack.clone(), place);
        self.packs.push(pack.clone());
        place
    }
}
