//! Splits packs into groups that share no item, which can be allocated one group at a time.

use crate::packs::{Pack, size};

/// Reusable memory for finding the groups.
#[derive(Default)]
pub(crate) struct Links {
    /// For each pack, the first pack of its group.
    leaders: Vec<usize>,
    /// For each item, the first pack that holds it.
    holders: Vec<Option<usize>>,
}

impl Links {
    /// The positions of each group's packs. An empty pack is in no group.
    pub fn groups(&mut self, packs: &[Pack]) -> impl Iterator<Item = impl Iterator<Item = usize> + Clone> {
        self.leaders.clear();
        self.holders.clear();
        self.holders.resize(packs.first().map_or(0, Vec::len), None);
        for (index, pack) in packs.iter().enumerate() {
            self.leaders.push(index);
            for item in (0..pack.len()).filter(|&item| pack[item] > 0) {
                let holder = *self.holders[item].get_or_insert(index);
                self.join(holder, index);
            }
        }
        let leaders = &self.leaders;
        let first_packs = (0..packs.len()).filter(move |&pack| leaders[pack] == pack && size(&packs[pack]) > 0);
        first_packs.map(move |leader| (leader..leaders.len()).filter(move |&pack| leaders[pack] == leader))
    }

    /// Merges the groups of two packs, under the earlier of their leaders.
    #[inline]
    fn join(&mut self, pack: usize, other: usize) {
        let earlier = self.leaders[pack].min(self.leaders[other]);
        let later = self.leaders[pack].max(self.leaders[other]);
        if earlier != later {
            for leader in self.leaders.iter_mut().filter(|leader| **leader == later) {
                *leader = earlier;
            }
        }
    }
}
