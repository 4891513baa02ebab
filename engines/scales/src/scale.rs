//! Dual feasible functions, which strengthen the volume bound of a packing by rounding lengths up or down.

/// A new measure of length under which whatever fitted side by side still does.
///
/// Fekete and Schepers showed that boxes that can be packed still fit by volume with any such scale on each axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    /// The length of the container along this axis.
    side: u32,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// A length below the threshold counts as nothing, and one that leaves less than the threshold as the whole side.
    Threshold(u32),
    /// Counts the whole steps of this length: Carlier, Clautiaux and Moukrim's function.
    Steps(u32),
}

impl Scale {
    /// The scales worth trying on a side: the plain length, and both kinds of scale for each of up to `most`
    /// parameters. The parameters are spread evenly over half the side and those of the `lengths` that fit twice.
    pub fn all(side: u32, lengths: impl Iterator<Item = u32>, most: usize) -> Vec<Self> {
        let mut parameters: Vec<u32> =
            lengths.chain([side / 2]).filter(|&length| length > 0 && length <= side / 2).collect();
        parameters.sort_unstable_by(|a, b| b.cmp(a));
        parameters.dedup();
        let stride = parameters.len().div_ceil(most.max(1)).max(1);
        let plain_length = Self { side, kind: Kind::Threshold(0) };
        let mut scales = vec![plain_length];
        for &parameter in parameters.iter().step_by(stride).take(most) {
            scales.push(Self { side, kind: Kind::Threshold(parameter) });
            scales.push(Self { side, kind: Kind::Steps(parameter) });
        }
        scales
    }

    /// The measure of a length that is at most the side.
    #[inline]
    pub fn of(self, length: u32) -> u32 {
        let rest = self.side - length;
        match self.kind {
            Kind::Threshold(threshold) if rest < threshold => self.side,
            Kind::Threshold(threshold) if length < threshold => 0,
            Kind::Threshold(_) => length,
            Kind::Steps(step) if length > rest => 2 * (self.side / step - rest / step),
            Kind::Steps(step) if length == rest => self.side / step,
            Kind::Steps(step) => 2 * (length / step),
        }
    }

    /// The measure of the side.
    pub fn whole(self) -> u32 {
        self.of(self.side)
    }
}

#[cfg(test)]
mod tests {
    use super::Scale;

    #[test]
    fn no_lengths_that_fit_measure_more_than_the_side() {
        for side in 1..40 {
            for scale in Scale::all(side, 1..=side, 99) {
                // A knapsack: for each room, the most that lengths which fit in it can measure.
                let mut most = vec![0];
                for room in 1..=side {
                    let measures = (1..=room).map(|length| scale.of(length) + most[(room - length) as usize]);
                    most.push(measures.max().unwrap());
                }
                assert_eq!(most[side as usize], scale.whole(), "{scale:?}");
            }
        }
    }
}
