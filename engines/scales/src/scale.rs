//! Dual feasible functions.

/// A new measure of length under which whatever fitted side by side still does.
///
/// Fekete and Schepers showed that boxes that can be packed still fit by volume with any such scale on each axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    side: u32,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// Lengths below this count as nothing, and those that leave less than this as the whole side.
    Threshold(u32),
    /// Counts the whole steps of this length: Carlier, Clautiaux and Moukrim's function.
    Steps(u32),
}

impl Scale {
    /// The plain length, and both kinds of scale for at most `most` of the `lengths` that fit twice.
    pub fn all(side: u32, lengths: impl Iterator<Item = u32>, most: usize) -> Vec<Self> {
        let mut short: Vec<u32> =
            lengths.chain([side / 2]).filter(|&length| length > 0 && length <= side / 2).collect();
        short.sort_unstable_by(|a, b| b.cmp(a));
        short.dedup();
        let sampled = short.iter().step_by(short.len().div_ceil(most.max(1)).max(1)).take(most);
        let kinds = sampled.flat_map(|&length| [Kind::Threshold(length), Kind::Steps(length)]);
        std::iter::once(Kind::Threshold(0)).chain(kinds).map(|kind| Self { side, kind }).collect()
    }

    /// The measure of a length that is at most the side.
    #[inline]
    pub fn of(self, length: u32) -> u32 {
        let rest = self.side - length;
        match self.kind {
            Kind::Threshold(small) if rest < small => self.side,
            Kind::Threshold(small) if length < small => 0,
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
                let mut most = vec![0];
                for room in 1..=side {
                    most.push(
                        (1..=room).map(|length| scale.of(length) + most[(room - length) as usize]).max().unwrap(),
                    );
                }
                assert_eq!(most[side as usize], scale.whole(), "{scale:?}");
            }
        }
    }
}
