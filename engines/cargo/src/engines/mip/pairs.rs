//! The rows that concern two boxes: no overlap, four-corner support and fragility.
//!
//! The paper's a, m, h, o and eta only serve to define s and beta. Here those two imply their conditions directly.

use prepack_mip::Var;

use super::formulation::Formulation;

impl Formulation<'_> {
    pub(super) fn add_pairs(&mut self, own: usize) {
        (0..own).for_each(|other| self.keep_apart(own, other));
        // For each corner, what it may rest on: the floor, the slope on its side, and other boxes.
        let rest = &self.boxes[own].rest;
        let mut supports = [1, 2, 1, 2].map(|slope| vec![(rest[0], 1.0), (rest[slope], 1.0)]);
        for other in (0..self.boxes.len()).filter(|&other| other != own) {
            if !self.instance.parcels[self.boxes[other].parcel].fragile {
                supports.iter_mut().zip(self.may_rest(own, other)).for_each(|(terms, beta)| terms.push((beta, 1.0)));
            }
        }
        supports.into_iter().for_each(|terms| self.model.at_least(terms, 1.0));
    }

    /// If `switch` is 1, `low + gap <= high`.
    fn implies_below(&mut self, switch: Var, axis: usize, low: Var, gap: f64, high: Var) {
        let big = self.reach[axis] + gap;
        self.model.at_most([(low, 1.0), (high, -1.0), (switch, big)], big - gap);
    }

    /// In one container, one box lies wholly beyond the other along some axis. Above a fragile box it must not touch.
    fn keep_apart(&mut self, a: usize, b: usize) {
        let mut beyond = Vec::new();
        for (near, far, axis) in (0..3).flat_map(|axis| [(a, b, axis), (b, a, axis)]) {
            let (switch, fragile) = (self.model.binary(0.0), self.instance.parcels[self.boxes[near].parcel].fragile);
            self.implies_below(
                switch,
                axis,
                self.boxes[near].max[axis],
                f64::from(axis == 2 && fragile),
                self.boxes[far].min[axis],
            );
            beyond.push((switch, 1.0));
        }
        for (&p, &q) in self.boxes[a].inside.iter().zip(&self.boxes[b].inside) {
            self.model.at_least(beyond.iter().copied().chain([(p, -1.0), (q, -1.0)]), -1.0);
        }
    }

    /// Returns beta for each corner of the upper box: low x then high x at low y, and the same at high y.
    fn may_rest(&mut self, upper: usize, lower: usize) -> [Var; 4] {
        let [(top_min, top_max), (base_min, base_max)] =
            [upper, lower].map(|own| (self.boxes[own].min, self.boxes[own].max));
        // s: the two touch over some area, in one container.
        let rests = self.model.binary(0.0);
        self.implies_below(rests, 2, base_max[2], 0.0, top_min[2]);
        self.implies_below(rests, 2, top_min[2], 0.0, base_max[2]);
        for axis in 0..2 {
            self.implies_below(rests, axis, base_min[axis], 1.0, top_max[axis]);
            self.implies_below(rests, axis, top_min[axis], 1.0, base_max[axis]);
        }
        for (&p, &q) in self.boxes[upper].inside.iter().zip(&self.boxes[lower].inside) {
            self.model.at_most([(p, 1.0), (q, -1.0), (rests, 1.0)], 1.0);
        }
        [[false, false], [true, false], [false, true], [true, true]].map(|high| {
            let beta = self.model.binary(0.0);
            self.model.at_most([(beta, 1.0), (rests, -1.0)], 0.0);
            for (axis, high) in high.into_iter().enumerate() {
                let (low, high) = if high { (top_max[axis], base_max[axis]) } else { (base_min[axis], top_min[axis]) };
                self.implies_below(beta, axis, low, 0.0, high);
            }
            beta
        })
    }
}
