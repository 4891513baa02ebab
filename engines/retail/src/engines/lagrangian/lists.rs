//! For each store, every pack that would cost it less than some reach.

use prepack_race::Halt;
use rustc_hash::FxHashMap;

use crate::chain::{Chain, ConvexCost, FORBIDDEN};
use crate::meter::{Meter, Tally};
use crate::packs::Pack;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub cost: f64,
    pub pack: u32,
}

pub(super) struct List {
    /// In order of cost.
    pub entries: Vec<Entry>,
    /// Every pack that is not listed costs at least this.
    pub reach: i64,
    /// The cost of getting no pack.
    pub idle: i64,
    pub least: i64,
    items: Vec<ConvexCost>,
    tails: Vec<ConvexCost>,
}

pub(super) struct Lists<'a> {
    chain: &'a Chain,
    pub stores: Vec<List>,
    /// Every pack that has been listed, after the fixed ones.
    pub packs: Vec<Pack>,
    numbers: FxHashMap<Pack, u32>,
    bytes_left: i64,
    tally: Tally,
}

/// A depth-first enumeration of one store's packs at one number of copies.
struct Walk {
    store: usize,
    copies: i64,
    /// The costs that are to be listed.
    from: i64,
    reach: i64,
    pack: Pack,
    found: Vec<Entry>,
}

impl<'a> Lists<'a> {
    pub fn new(chain: &'a Chain, bytes: u64, meter: &mut dyn Meter) -> Result<Self, Halt> {
        let (order, mut stores): (Vec<usize>, _) = ((0..chain.item_count()).collect(), Vec::new());
        for store in chain.stores() {
            let tails = ConvexCost::of_each_tail(chain, store, &order);
            let items: Vec<_> = order.iter().map(|&item| ConvexCost::new(chain, store, [item])).collect();
            let cost = |place: usize, copies: i64| {
                let each = items.iter().zip(&chain.fixed[place].0).map(|(own, &n)| own.at(copies * i64::from(n)));
                each.fold(chain.handling(place).saturating_mul(copies), i64::saturating_add)
            };
            let fixed = |place: usize| {
                let least = (1..=chain.most_copies(store, &chain.fixed[place].0)).map(|n| cost(place, n)).min();
                least.filter(|&cost| cost < FORBIDDEN).map(|cost| Entry { cost: cost as f64, pack: place as u32 })
            };
            let mut entries: Vec<Entry> = (0..chain.fixed.len()).filter_map(fixed).collect();
            entries.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            let (idle, least) = (tails[0].at(0), tails[0].least);
            let reach = if chain.free_types == 0 { FORBIDDEN } else { least };
            stores.push(List { entries, reach, idle, least, items, tails });
            meter.spend(1 + (order.len() * (order.len() + chain.fixed.len())) as u64 / 30)?;
        }
        let (packs, numbers) = (chain.fixed_packs(), FxHashMap::default());
        Ok(Self { chain, stores, packs, numbers, bytes_left: bytes as i64, tally: Tally::per_work(50) })
    }

    /// Lists the store's packs up to at least `cost`, if memory allows.
    pub fn extend(&mut self, store: usize, cost: i64, meter: &mut dyn Meter) -> Result<(), Halt> {
        let (chain, list) = (self.chain, &self.stores[store]);
        if cost <= list.reach || self.bytes_left <= 0 {
            return Ok(());
        }
        // Going a little further saves listing again soon.
        let reach = cost.saturating_add((cost - list.least) / 8).min(list.idle);
        let Some(totals) = list.tails[0].below(reach) else { return Ok(()) };
        let (from, pack) = (list.reach, vec![0; chain.item_count()]);
        let mut walk = Walk { store, copies: 0, from, reach, pack, found: Vec::new() };
        let most = chain.most_copies_of_any(store);
        for capacity in chain.rules.capacities.iter().map(|&capacity| i64::from(capacity)) {
            for copies in ((totals.start() + capacity - 1) / capacity).max(1)..=most.min(totals.end() / capacity) {
                walk.copies = copies;
                self.walk(&mut walk, 0, capacity, chain.terms.handling.saturating_mul(copies), meter)?;
            }
        }
        if self.bytes_left > 0 {
            // A pack may turn up at several numbers of copies.
            let list = &mut self.stores[store];
            list.entries.append(&mut walk.found);
            list.entries.sort_unstable_by(|a, b| a.pack.cmp(&b.pack).then(a.cost.total_cmp(&b.cost)));
            list.entries.dedup_by_key(|entry| entry.pack);
            list.entries.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            list.reach = reach;
            self.tally.add(4 * list.entries.len() as u64, meter)?;
        }
        Ok(())
    }

    fn walk(&mut self, walk: &mut Walk, item: usize, open: i64, cost: i64, meter: &mut dyn Meter) -> Result<(), Halt> {
        if item == walk.pack.len() {
            if cost >= walk.from && (!self.chain.rules.restricted || self.chain.rules.allows(&walk.pack)) {
                walk.found.push(Entry { cost: cost as f64, pack: self.number(&walk.pack) });
                self.bytes_left -= 2 * size_of::<Entry>() as i64;
            }
            return self.tally.add(3, meter);
        }
        let fewest = if item + 1 == walk.pack.len() { open } else { 0 };
        for units in fewest..=open.min(self.chain.rules.most(item).into()) {
            let list = &self.stores[walk.store];
            let own = cost.saturating_add(list.items[item].at(walk.copies * units));
            let bound = own.saturating_add(list.tails[item + 1].at(walk.copies * (open - units)));
            if self.bytes_left <= 0
                || cost.saturating_add(list.items[item].at_or_above(walk.copies * units)) >= walk.reach
            {
                break;
            }
            walk.pack[item] = units as u32;
            if bound < walk.reach && self.chain.rules.may_hold(&walk.pack, 0..item, item, units as u32) {
                self.walk(walk, item + 1, open - units, own, meter)?;
            }
            self.tally.add(1, meter)?;
        }
        Ok(())
    }

    fn number(&mut self, pack: &Pack) -> u32 {
        if let Some(&number) = self.numbers.get(pack) {
            return number;
        }
        self.bytes_left -= 150 + 8 * pack.len() as i64;
        self.numbers.insert(pack.clone(), self.packs.len() as u32);
        self.packs.push(pack.clone());
        self.packs.len() as u32 - 1
    }
}
