//! Subset sums.

/// The sums of some lengths, up to a limit.
#[derive(Clone, Debug, Default)]
pub struct Sums(Vec<u64>);

impl Sums {
    /// Starts again from these lengths, each with how many there are of it.
    pub fn set(&mut self, limit: u32, lengths: impl Iterator<Item = (u32, u32)>) {
        self.0.clear();
        self.0.resize(limit as usize / 64 + 1, 0);
        self.0[0] = 1;
        for (length, count) in lengths.filter(|own| own.0 > 0) {
            let (mut left, mut lot) = (count.min(limit / length), 1);
            while left > 0 {
                self.add(length * lot.min(left));
                (left, lot) = (left.saturating_sub(lot), 2 * lot);
            }
        }
    }

    fn add(&mut self, length: u32) {
        let (words, bits) = (length as usize / 64, length % 64);
        for word in (words..self.0.len()).rev() {
            let carried = if word > words { self.0[word - words - 1] >> 1 >> (63 - bits) } else { 0 };
            self.0[word] |= self.0[word - words] << bits | carried;
        }
    }

    /// The largest sum that is at most `room`, which must be within the limit.
    #[inline]
    pub fn most_within(&self, room: u32) -> u32 {
        let mut word = room as usize / 64;
        let mut bits = self.0[word] & (u64::MAX >> (63 - room % 64));
        while bits == 0 {
            word -= 1;
            bits = self.0[word];
        }
        64 * word as u32 + bits.ilog2()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_sums_are_those_of_every_subset() {
        let mut sums = super::Sums::default();
        sums.set(500, [(7, 5), (64, 1), (131, 2)].into_iter());
        let all: Vec<u32> = (0..36).map(|code| 7 * (code % 6) + 64 * (code / 6 % 2) + 131 * (code / 12)).collect();
        (0..=500)
            .for_each(|room| assert_eq!(Some(&sums.most_within(room)), all.iter().filter(|&&sum| sum <= room).max()));
    }
}
