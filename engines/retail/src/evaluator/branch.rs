//! Branch and bound for one store. Its time hardly grows with the depth of demand.
//!
//! Floating point only ever prunes, with a margin. Every cost that is returned is counted in integers.

use prepack_race::{Halt, audit};

use super::simplex::{Shape, Tableau};
use crate::chain::{Chain, Curve};
use crate::meter::Meter;
use crate::packs::{Pack, size};
use crate::store_bound::StoreBound;

#[derive(Default)]
struct Node {
    tableau: Tableau,
    /// The least and most copies of each pack.
    limits: Vec<(i64, i64)>,
}

#[derive(Default)]
pub(crate) struct Branch {
    /// The items that any of the packs holds.
    items: Vec<usize>,
    /// Item by pack.
    units: Vec<f64>,
    handling: Vec<i64>,
    /// The chain's limit on a store's types, unless it is lowered after [`set_packs`](Self::set_packs).
    pub most_types: usize,
    store_bound: StoreBound,
    shapes: Vec<Shape>,
    /// A stack that keeps its entries' memory.
    nodes: Vec<Node>,
    relaxed: Vec<f64>,
    rounded: Vec<i64>,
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
        let sizes = chosen.map(|pack| (size(&packs[pack]), chain.handling(pack)));
        self.store_bound.set_sizes(sizes.filter(|&(size, _)| size > 0), 64);
        self.relaxed.resize(self.handling.len(), 0.0);
    }

    /// The copies of each chosen pack that the last [`solve`](Self::solve) found.
    pub fn best(&self) -> &[i64] {
        &self.best
    }

    /// The most that the packs can change the store's cost by, or the most found within `node_limit` nodes.
    pub fn solve(&mut self, chain: &Chain, store: usize, node_limit: u64, meter: &mut dyn Meter) -> Result<i64, Halt> {
        let curves: Vec<Curve<'_>> = self.items.iter().map(|&item| chain.curve(store, item)).collect();
        let at_zero: i64 = curves.iter().map(|curve| curve.at_zero).sum();
        let lowest = self.store_bound.of(curves.iter().copied()) - at_zero;
        self.start(&curves, chain.terms.most_copies());
        let pieces: usize = if chain.has_tables() { self.shapes.iter().map(Shape::pieces).sum() } else { 0 };
        let (mut best, mut depth, mut steps) = (0, 1, pieces as u64 / 2);
        for _ in 0..node_limit {
            if depth == 0 || best <= lowest {
                break;
            }
            if steps > 500 {
                meter.spend(self.work(std::mem::take(&mut steps)))?;
            }
            depth -= 1;
            let bound = self.relax(depth, (best - 1) as f64, &mut steps);
            if bound > (best - 1) as f64 {
                continue;
            }
            if let Some(cost) = self.round(&curves, depth).map(|cost| cost - at_zero).filter(|&cost| cost < best) {
                best = cost;
                self.best.copy_from_slice(&self.rounded);
            }
            if let Some((pack, cut)) = self.choose_cut(depth).filter(|_| bound <= (best - 1) as f64) {
                self.split(depth, pack, cut);
                depth += 2;
            }
        }
        meter.spend(self.work(steps))?;
        Ok(best)
    }

    fn work(&self, steps: u64) -> u64 {
        1 + steps * (60 + self.units.len() as u64) / 1_000
    }

    fn start(&mut self, curves: &[Curve<'_>], most_copies: i64) {
        let packs = self.handling.len();
        if self.nodes.is_empty() {
            self.nodes.push(Node::default());
        }
        let root = &mut self.nodes[0];
        root.limits.clear();
        self.shapes.resize(packs + curves.len(), Shape::default());
        for pack in 0..packs {
            let (mut fitting, mut useful) = (most_copies, 0);
            for (curve, row) in curves.iter().zip(self.units.chunks(packs)).filter(|(_, row)| row[pack] > 0.0) {
                let units = row[pack] as i64;
                fitting = fitting.min(curve.ceiling() / units);
                useful = useful.max((curve.ideal() + units - 1) / units);
            }
            root.limits.push((0, fitting.min(useful)));
            self.shapes[pack].set_copies(0, fitting.min(useful), self.handling[pack]);
        }
        self.shapes[packs..].iter_mut().zip(curves).for_each(|(shape, curve)| shape.set_curve(curve));
        root.tableau.reset(&self.shapes, packs, &self.units);
        self.best.clear();
        self.best.resize(packs, 0);
    }

    fn relax(&mut self, depth: usize, cutoff: f64, steps: &mut u64) -> f64 {
        let Node { tableau, limits } = &mut self.nodes[depth];
        if limits.iter().filter(|&&(least, _)| least > 0).count() == self.most_types {
            limits.iter_mut().filter(|(least, _)| *least == 0).for_each(|(_, most)| *most = 0);
        }
        for (pack, &(least, most)) in limits.iter().enumerate() {
            self.shapes[pack].set_copies(least, most, self.handling[pack]);
        }
        let bound = tableau.solve(&self.shapes, cutoff, steps);
        audit!(tableau.audit(&self.units));
        tableau.read_copies(&mut self.relaxed);
        bound
    }

    /// The cost of the nearest whole numbers of copies, if they are allowed.
    fn round(&mut self, curves: &[Curve<'_>], depth: usize) -> Option<i64> {
        let nearest = |(copies, &(least, most)): (&f64, &(i64, i64))| ((copies + 0.5) as i64).clamp(least, most);
        self.rounded.clear();
        self.rounded.extend(self.relaxed.iter().zip(&self.nodes[depth].limits).map(nearest));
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

    /// A pack and a number of copies: one branch takes at most that many and the other more.
    fn choose_cut(&self, depth: usize) -> Option<(usize, i64)> {
        let limits = &self.nodes[depth].limits;
        let undecided = || (0..limits.len()).filter(|&pack| limits[pack].0 < limits[pack].1);
        if self.relaxed.iter().filter(|&&copies| copies > 1e-6).count() > self.most_types {
            let optional = undecided().filter(|&pack| limits[pack].0 == 0);
            if let Some(pack) = optional.max_by(|&a, &b| self.relaxed[a].total_cmp(&self.relaxed[b])) {
                return Some((pack, 0));
            }
        }
        let doubt = |pack: usize| (self.relaxed[pack] - self.rounded[pack] as f64).abs();
        let pack = undecided().max_by(|&a, &b| doubt(a).total_cmp(&doubt(b)))?;
        Some((pack, (self.relaxed[pack] as i64).clamp(limits[pack].0, limits[pack].1 - 1)))
    }

    /// Replaces the node with its two branches, the one nearer to the relaxation on top.
    fn split(&mut self, depth: usize, pack: usize, cut: i64) {
        if self.nodes.len() == depth + 1 {
            self.nodes.push(Node::default());
        }
        let [later, first, ..] = &mut self.nodes[depth..] else { unreachable!("both nodes were just made sure of") };
        first.tableau.copy_from(&later.tableau);
        first.limits.clone_from(&later.limits);
        let (fewer, more) = if self.rounded[pack] <= cut { (first, later) } else { (later, first) };
        fewer.limits[pack].1 = cut;
        more.limits[pack].0 = cut + 1;
    }
}
