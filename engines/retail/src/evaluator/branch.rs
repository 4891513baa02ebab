//! Branch and bound on the linear relaxation, to find one store's cheapest copies of given packs. Its time hardly grows
//! with the depth of demand.
//!
//! Floating point only ever prunes, with a margin. Every cost that is returned is counted in integers.

use prepack_race::{Halt, audit};

use super::simplex::{Shape, Tableau};
use crate::chain::{Chain, Curve};
use crate::meter::Meter;
use crate::packs::{Pack, size};
use crate::store_bound::{PackKind, StoreBound};

/// The store's bound lists the totals that the packs' sizes reach up to this many units.
const LISTED_TOTALS: usize = 64;

/// The meter is charged once the simplex has taken more steps than this.
const STEPS_PER_CHARGE: u64 = 500;

/// The copies of one pack that a node allows.
#[derive(Clone, Copy)]
struct CopyLimits {
    least: i64,
    most: i64,
}

#[derive(Default)]
struct Node {
    tableau: Tableau,
    /// One for each pack.
    limits: Vec<CopyLimits>,
}

/// How a node is split: one branch takes at most `copies` of the pack, and the other more.
#[derive(Clone, Copy)]
struct Split {
    pack: usize,
    copies: i64,
}

/// The search, with memory that is reused from one store to the next.
#[derive(Default)]
pub(crate) struct Branch {
    /// The items that any of the packs holds.
    items: Vec<usize>,
    /// The packs' contents, item by pack.
    units: Vec<f64>,
    /// Each pack's handling cost.
    handling: Vec<i64>,
    /// The chain's limit on a store's types, unless it is lowered after [`set_packs`](Self::set_packs).
    pub most_types: usize,
    store_bound: StoreBound,
    /// The relaxation's cost for each pack, and then for each item.
    shapes: Vec<Shape>,
    /// The stack of open nodes. Entries above its top are kept for their memory.
    nodes: Vec<Node>,
    /// Each pack's copies in the last relaxation.
    relaxed: Vec<f64>,
    /// The nearest whole numbers to `relaxed`.
    rounded: Vec<i64>,
    /// Each pack's copies in the incumbent.
    best: Vec<i64>,
}

impl Branch {
    /// Takes the packs at the positions `chosen`, of which there must be some.
    pub fn set_packs(&mut self, chain: &Chain, packs: &[Pack], chosen: impl Iterator<Item = usize> + Clone) {
        self.items.clear();
        self.items.extend((0..chain.item_count()).filter(|&item| chosen.clone().any(|pack| packs[pack][item] > 0)));
        self.units.clear();
        for &item in &self.items {
            self.units.extend(chosen.clone().map(|pack| f64::from(packs[pack][item])));
        }
        self.handling.clear();
        self.handling.extend(chosen.clone().map(|pack| chain.handling(pack)));
        self.most_types = chain.terms.types_per_store.unwrap_or(usize::MAX);
        let kinds = chosen.map(|pack| PackKind { size: size(&packs[pack]), handling: chain.handling(pack) });
        self.store_bound.set_sizes(kinds.filter(|kind| kind.size > 0), LISTED_TOTALS);
        self.relaxed.resize(self.handling.len(), 0.0);
    }

    /// The copies of each chosen pack that the last [`solve`](Self::solve) found.
    pub fn best(&self) -> &[i64] {
        &self.best
    }

    /// The change in the store's cost from shipping nothing to its best copies, which is never positive. After
    /// `node_limit` nodes it settles for the best so far.
    pub fn solve(&mut self, chain: &Chain, store: usize, node_limit: u64, meter: &mut dyn Meter) -> Result<i64, Halt> {
        let curves: Vec<Curve<'_>> = self.items.iter().map(|&item| chain.curve(store, item)).collect();
        let cost_of_nothing: i64 = curves.iter().map(|curve| curve.at_zero).sum();
        let lowest_change = self.store_bound.of(curves.iter().copied()) - cost_of_nothing;
        self.set_root(&curves, chain.terms.most_copies());
        // Long tables take time to lay out, which is charged as steps of the simplex.
        let pieces: usize = if chain.has_tables() { self.shapes.iter().map(Shape::pieces).sum() } else { 0 };
        let mut steps = pieces as u64 / 2;
        let mut best_change = 0;
        let mut open_nodes = 1;
        for _ in 0..node_limit {
            if open_nodes == 0 || best_change <= lowest_change {
                break;
            }
            if steps > STEPS_PER_CHARGE {
                meter.spend(self.work_of(std::mem::take(&mut steps)))?;
            }
            open_nodes -= 1;
            let node = open_nodes;
            let bound = self.relax(node, cutoff(best_change), &mut steps);
            if bound > cutoff(best_change) {
                continue;
            }
            if let Some(cost) = self.round(&curves, node)
                && cost - cost_of_nothing < best_change
            {
                best_change = cost - cost_of_nothing;
                self.best.copy_from_slice(&self.rounded);
            }
            if bound <= cutoff(best_change)
                && let Some(split) = self.choose_split(node)
            {
                self.split(node, split);
                open_nodes += 2;
            }
        }
        meter.spend(self.work_of(steps))?;
        Ok(best_change)
    }

    /// The units of work in this many steps of the simplex.
    fn work_of(&self, steps: u64) -> u64 {
        1 + steps * (60 + self.units.len() as u64) / 1_000
    }

    /// Sets up the root node for a store with these curves, and an incumbent that ships nothing.
    fn set_root(&mut self, curves: &[Curve<'_>], most_copies: i64) {
        let packs = self.handling.len();
        if self.nodes.is_empty() {
            self.nodes.push(Node::default());
        }
        let root = &mut self.nodes[0];
        root.limits.clear();
        self.shapes.resize(packs + curves.len(), Shape::default());
        for pack in 0..packs {
            let mut fitting = most_copies;
            let mut useful = 0;
            for (curve, row) in curves.iter().zip(self.units.chunks(packs)).filter(|(_, row)| row[pack] > 0.0) {
                let units = row[pack] as i64;
                fitting = fitting.min(curve.ceiling() / units);
                useful = useful.max((curve.ideal() + units - 1) / units);
            }
            let most = fitting.min(useful);
            root.limits.push(CopyLimits { least: 0, most });
            self.shapes[pack].set_copies(0, most, self.handling[pack]);
        }
        for (shape, curve) in self.shapes[packs..].iter_mut().zip(curves) {
            shape.set_curve(curve);
        }
        root.tableau.reset(&self.shapes, packs, &self.units);
        self.best.clear();
        self.best.resize(packs, 0);
    }

    /// Solves a node's linear relaxation into `relaxed`, and returns its bound. It may stop once that is past `cutoff`.
    fn relax(&mut self, node: usize, cutoff: f64, steps: &mut u64) -> f64 {
        let Node { tableau, limits } = &mut self.nodes[node];
        // Once the packs that must be shipped use up the types, no other may be.
        if limits.iter().filter(|limit| limit.least > 0).count() == self.most_types {
            for limit in limits.iter_mut().filter(|limit| limit.least == 0) {
                limit.most = 0;
            }
        }
        for (pack, limit) in limits.iter().enumerate() {
            self.shapes[pack].set_copies(limit.least, limit.most, self.handling[pack]);
        }
        let bound = tableau.solve(&self.shapes, cutoff, steps);
        audit!(tableau.audit(&self.units));
        tableau.read_copies(&mut self.relaxed);
        bound
    }

    /// Rounds the relaxation's copies into `rounded`, and returns their cost if they are allowed.
    fn round(&mut self, curves: &[Curve<'_>], node: usize) -> Option<i64> {
        let nearest = |(copies, limit): (&f64, &CopyLimits)| ((copies + 0.5) as i64).clamp(limit.least, limit.most);
        self.rounded.clear();
        self.rounded.extend(self.relaxed.iter().zip(&self.nodes[node].limits).map(nearest));
        if self.rounded.iter().filter(|&&copies| copies > 0).count() > self.most_types {
            return None;
        }
        let mut cost: i64 = self.rounded.iter().zip(&self.handling).map(|(copies, price)| copies * price).sum();
        for (curve, row) in curves.iter().zip(self.units.chunks(self.rounded.len())) {
            let units = row.iter().zip(&self.rounded).map(|(&units, copies)| units as i64 * copies).sum();
            cost = cost.saturating_add(curve.at(units)?);
        }
        Some(cost)
    }

    /// If the relaxation uses too many types, splits on whether its largest optional pack is shipped at all. Otherwise
    /// splits on the most fractional pack. `None` if every pack's copies are decided.
    fn choose_split(&self, node: usize) -> Option<Split> {
        let limits = &self.nodes[node].limits;
        let undecided = || (0..limits.len()).filter(|&pack| limits[pack].least < limits[pack].most);
        if self.relaxed.iter().filter(|&&copies| copies > 1e-6).count() > self.most_types {
            let optional = undecided().filter(|&pack| limits[pack].least == 0);
            if let Some(pack) = optional.max_by(|&a, &b| self.relaxed[a].total_cmp(&self.relaxed[b])) {
                return Some(Split { pack, copies: 0 });
            }
        }
        let fractionality = |pack: usize| (self.relaxed[pack] - self.rounded[pack] as f64).abs();
        let pack = undecided().max_by(|&a, &b| fractionality(a).total_cmp(&fractionality(b)))?;
        Some(Split { pack, copies: (self.relaxed[pack] as i64).clamp(limits[pack].least, limits[pack].most - 1) })
    }

    /// Replaces the node with its two branches, the one nearer to the relaxation on top.
    fn split(&mut self, node: usize, Split { pack, copies }: Split) {
        if self.nodes.len() == node + 1 {
            self.nodes.push(Node::default());
        }
        let [below, top, ..] = &mut self.nodes[node..] else { unreachable!("both nodes were just made sure of") };
        top.tableau.copy_from(&below.tableau);
        top.limits.clone_from(&below.limits);
        let (fewer, more) = if self.rounded[pack] <= copies { (top, below) } else { (below, top) };
        fewer.limits[pack].most = copies;
        more.limits[pack].least = copies + 1;
    }
}

/// The highest bound at which a node could still beat the incumbent, given that costs are whole numbers.
fn cutoff(incumbent: i64) -> f64 {
    (incumbent - 1) as f64
}
