//! A plan: the answer to a pre-pack instance.

/// Pack types and who gets them. Rows and columns are in the instance's order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// For each pack type, the units of each item.
    pub packs: Vec<Vec<u32>>,
    /// For each store, the packs of each type.
    pub allocation: Vec<Vec<u32>>,
    /// For each store, the single units of each item, where the instance allows them.
    pub loose: Option<Vec<Vec<u32>>>,
}

impl Plan {
    /// A plan without loose units.
    pub fn new(packs: Vec<Vec<u32>>, allocation: Vec<Vec<u32>>) -> Self {
        Self { packs, allocation, loose: None }
    }

    /// How many packs of the type at index `pack` go to all stores together.
    ///
    /// # Panics
    /// If the plan has no such type.
    pub fn ordered(&self, pack: usize) -> u64 {
        self.allocation.iter().map(|row| u64::from(row[pack])).sum()
    }

    /// The units of each of `items` items that a store gets.
    ///
    /// # Panics
    /// If the plan has no such store.
    pub fn shipped(&self, store: usize, items: usize) -> Vec<u64> {
        let mut units = match &self.loose {
            Some(loose) => loose[store].iter().map(|&units| u64::from(units)).collect(),
            None => vec![0; items],
        };
        for (pack, &copies) in self.packs.iter().zip(&self.allocation[store]).filter(|&(_, &copies)| copies > 0) {
            for (total, &per_pack) in units.iter_mut().zip(pack) {
                *total += u64::from(per_pack) * u64::from(copies);
            }
        }
        units
    }
}
