//! The choices of pack types that an exact search goes through.

use crate::chain::Chain;
use crate::packs::size;

/// The pack types that a plan uses: some of the fixed packs, and then designed ones of these capacities.
pub(super) struct Selection {
    /// Positions among the chain's fixed packs.
    pub fixed: Vec<usize>,
    /// The capacity of each designed type, in ascending order.
    pub capacities: Vec<u32>,
}

impl Selection {
    /// The selections with at most `types` designed types.
    ///
    /// If `exactly`, a plan must use every type of its selection, so all selections are listed. Otherwise a selection
    /// stands for its subsets too, and only the largest are listed.
    pub fn all(chain: &Chain, types: usize, exactly: bool) -> Vec<Self> {
        let mut capacity_lists = ascending_lists(&chain.rules.capacities, types);
        if !exactly {
            // The rules may allow no pack at all, so designing none is always a case.
            capacity_lists.retain(|list| list.is_empty() || list.len() == types);
        }
        // A set of fixed packs is a mask, with a bit for each.
        let all_fixed = (1_usize << chain.fixed.len()) - 1;
        let first_mask = if exactly { 0 } else { all_fixed };
        let mut selections = Vec::new();
        for mask in first_mask..=all_fixed {
            let fixed: Vec<usize> = (0..chain.fixed.len()).filter(|place| mask >> place & 1 == 1).collect();
            for capacities in &capacity_lists {
                selections.push(Self { fixed: fixed.clone(), capacities: capacities.clone() });
            }
        }
        selections
    }

    /// The number of pack types, fixed and designed.
    pub fn len(&self) -> usize {
        self.fixed.len() + self.capacities.len()
    }

    /// Where each type goes in a list of packs, which begins with all the fixed ones.
    pub fn places(&self, chain: &Chain) -> impl Iterator<Item = usize> {
        self.fixed.iter().copied().chain(chain.fixed.len()..).take(self.len())
    }

    /// The units in a pack of each type.
    pub fn sizes(&self, chain: &Chain) -> impl Iterator<Item = u32> {
        let fixed_sizes = self.fixed.iter().map(|&place| size(&chain.fixed[place].units));
        fixed_sizes.chain(self.capacities.iter().copied())
    }

    /// The most selections that [`all`](Self::all) could give.
    pub fn count(chain: &Chain, types: usize) -> f64 {
        // The binomial coefficient of `capacities + types` over `types`.
        let capacities = chain.rules.capacities.len() as f64;
        let capacity_lists: f64 = (1..=types).map(|length| 1.0 + capacities / length as f64).product();
        capacity_lists * 2_f64.powi(chain.fixed.len() as i32)
    }
}

/// Every ascending list of at most `longest` of the capacities, with repeats. Shorter lists come first.
fn ascending_lists(capacities: &[u32], longest: usize) -> Vec<Vec<u32>> {
    let mut lists = vec![Vec::new()];
    for length in 0..longest {
        let mut longer = Vec::new();
        for list in lists.iter().filter(|list| list.len() == length) {
            for &capacity in capacities {
                if list.last().is_none_or(|&last| last <= capacity) {
                    longer.push([&list[..], &[capacity]].concat());
                }
            }
        }
        lists.extend(longer);
    }
    lists
}
