//! The short vectors of the packs' lattice: changes to a store's copies that change its shipment little.

use super::estimate::Square;
use crate::engines::search::surrogate::MOST_PACKS;
use crate::packs::Pack;

pub(super) type Copies = [i16; MOST_PACKS];

/// A step's place takes the low bits of the key by which it is ranked.
const PLACE_BITS: u32 = 12;

pub(super) struct Steps {
    /// Every small change, but for the opposite of one that is listed.
    all: Vec<Copies>,
    /// For each two packs, the product of their changes in each step. A single pack's step has none, so it comes first.
    products: Vec<((usize, usize), Vec<f32>)>,
    lengths: Vec<f32>,
    keys: Vec<u32>,
    /// The shortest, with the change in the units of each item, and in all.
    pub chosen: Vec<(Copies, i16)>,
    pub units: Vec<i16>,
}

impl Steps {
    pub fn new(packs: usize) -> Self {
        let (of_one, in_all) = if packs <= 4 {
            (3, 6)
        } else if packs <= 6 {
            (2, 4)
        } else {
            (1, 4)
        };
        let moved = |step: &Copies| step.iter().map(|change| change.abs()).sum::<i16>();
        let mut all = vec![[0; MOST_PACKS]];
        for pack in 0..packs {
            let with = |step: Copies, change: i16| {
                std::array::from_fn(|other| if other == pack { change } else { step[other] })
            };
            all = all.into_iter().flat_map(|step| (-of_one..=of_one).map(move |change| with(step, change))).collect();
            all.retain(|step| moved(step) <= in_all);
        }
        all.retain(|step| *step > [0; MOST_PACKS] && step.iter().sum::<i16>().abs() <= 2);
        let product = |(a, b): (usize, usize)| {
            let each =
                |step: &Copies| f32::from(step[a] * step[b] * if a == b { 1 } else { 2 } * i16::from(moved(step) > 1));
            ((a, b), all.iter().map(each).collect())
        };
        let products = (0..packs).flat_map(|a| (0..=a).map(move |b| (a, b))).map(product).collect();
        Self {
            products,
            lengths: vec![0.0; all.len()],
            keys: vec![0; all.len()],
            all,
            chosen: Vec::new(),
            units: Vec::new(),
        }
    }

    /// Chooses the `count` shortest, and returns about how many vector operations that took.
    #[inline(always)]
    pub fn choose(&mut self, packs: &[Pack], gram: &Square, count: usize) -> u64 {
        self.lengths.fill(0.0);
        for ((a, b), products) in &self.products {
            let factor = gram[*a][*b] as f32;
            self.lengths.iter_mut().zip(products).for_each(|(length, product)| *length += factor * product);
        }
        // The bits of a positive float are in the order of its value.
        for (place, (key, length)) in self.keys.iter_mut().zip(&self.lengths).enumerate() {
            *key = length.to_bits() >> PLACE_BITS << PLACE_BITS | place as u32;
        }
        let (count, items) = (count.min(self.all.len()), packs[0].len());
        self.keys.select_nth_unstable(count - 1);
        self.chosen.clear();
        self.units.clear();
        self.units.resize(count * items, 0);
        for (key, units) in self.keys.iter().zip(self.units.chunks_exact_mut(items)) {
            let step = self.all[(key & ((1 << PLACE_BITS) - 1)) as usize];
            for (pack, &change) in packs.iter().zip(&step).filter(|own| *own.1 != 0) {
                units.iter_mut().zip(pack).for_each(|(units, &each)| *units += each as i16 * change);
            }
            self.chosen.push((step, units.iter().sum()));
        }
        (self.all.len() * (8 + self.products.len() / 8) + count * (40 + 6 * items)) as u64
    }
}
