//! Subset sums, by dynamic programming on a bit set.

/// The totals that some of a set of lengths can add up to, up to a limit.
#[derive(Clone, Debug, Default)]
pub struct Sums {
    /// Bit `n % 64` of word `n / 64` is set if `n` is such a total.
    words: Vec<u64>,
}

impl Sums {
    /// Starts again from these lengths, each with how many there are of it.
    pub fn set(&mut self, limit: u32, lengths: impl Iterator<Item = (u32, u32)>) {
        self.words.clear();
        self.words.resize(limit as usize / 64 + 1, 0);
        self.words[0] = 1;
        for (length, count) in lengths {
            if length == 0 {
                continue;
            }
            // Lots of 1, 2, 4, ... copies and a remainder can make up any number of copies.
            let mut copies_left = count.min(limit / length);
            let mut lot = 1;
            while copies_left > 0 {
                self.add(length * lot.min(copies_left));
                copies_left = copies_left.saturating_sub(lot);
                lot *= 2;
            }
        }
    }

    /// Adds one more length to the set, by joining the bit set with itself shifted up by that length.
    fn add(&mut self, length: u32) {
        let word_shift = length as usize / 64;
        let bit_shift = length % 64;
        for target in (word_shift..self.words.len()).rev() {
            let source = target - word_shift;
            // Shifting in two steps avoids a shift by 64, which would overflow.
            let carried = if source > 0 { self.words[source - 1] >> 1 >> (63 - bit_shift) } else { 0 };
            self.words[target] |= self.words[source] << bit_shift | carried;
        }
    }

    /// The largest sum that is at most `room`, which must be within the limit.
    #[inline]
    pub fn most_within(&self, room: u32) -> u32 {
        let mut word = room as usize / 64;
        let mut bits = self.words[word] & (u64::MAX >> (63 - room % 64));
        while bits == 0 {
            word -= 1;
            bits = self.words[word];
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
        // The digits of `code`, in bases 6, 2 and 3, say how many of each length are taken.
        let expected: Vec<u32> = (0..36).map(|code| 7 * (code % 6) + 64 * (code / 6 % 2) + 131 * (code / 12)).collect();
        for room in 0..=500 {
            assert_eq!(Some(&sums.most_within(room)), expected.iter().filter(|&&sum| sum <= room).max());
        }
    }
}
