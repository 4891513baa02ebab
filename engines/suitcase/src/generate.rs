//! The three instance generators in section 3.1 of Olesen and Svensson.
//!
//! Where their text and their published files disagree, the generators follow the files.

use prepack_race::InvalidInstance;
use rand::prelude::*;

use crate::model::{Definition, Instance, Item};
use crate::random::Random;

const LARGEST_SIZE: u32 = 2_000;

/// A kind of generated instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Squares that tile a suitcase of `2n` by `n`, priced and weighed by area, so that the optimum is `2n²`.
    BinPacking,
    /// `n` unit squares of random price and weight, for a suitcase of `n` by 1 that bears about 63% of them.
    Knapsack,
    /// Squares that tile the suitcase, with random prices and weights.
    Mix,
}

impl Kind {
    /// An instance of size `n`. The same arguments always give the same instance.
    pub fn generate(self, n: u32, seed: u64) -> Result<Instance, InvalidInstance> {
        if !(1..=LARGEST_SIZE).contains(&n) {
            return Err(InvalidInstance::new("size", format!("{n} is outside the limits of 1 to {LARGEST_SIZE}")));
        }
        let mut random = Random::seed_from_u64(seed);
        let (width, height) = if self == Kind::Knapsack { (n, 1) } else { (2 * n, n) };
        let sides = if self == Kind::Knapsack { vec![1; n as usize] } else { tiling(width, height, &mut random) };
        let weight_limit = match self {
            Kind::BinPacking => width * height,
            Kind::Knapsack => 32 * n,
            Kind::Mix => width * height * 99 / 100,
        };
        let mut items = Vec::new();
        for (index, side) in sides.into_iter().enumerate() {
            let price = self.price_or_weight(side, &mut random);
            let weight = self.price_or_weight(side, &mut random);
            items.push(Item::new(format!("item-{}", index + 1), [side; 2], price.into(), weight.into()));
        }
        let name = format!("{}-{n}-seed{seed}", self.name());
        Instance::new(Definition { name, width, height, weight_limit: weight_limit.into(), items })
    }

    fn name(self) -> &'static str {
        match self {
            Kind::BinPacking => "bin_packing",
            Kind::Knapsack => "knapsack",
            Kind::Mix => "mix",
        }
    }

    /// A price, or a weight, for a square with this side. Both follow the same rule.
    fn price_or_weight(self, side: u32, random: &mut Random) -> u32 {
        if self == Kind::BinPacking { side * side } else { random.random_range(1..=100) }
    }
}

/// The shuffled sides of random squares that fill the area exactly. Each is set in the lowest gap.
fn tiling(width: u32, height: u32, random: &mut Random) -> Vec<u32> {
    let mut column_levels = vec![0; width as usize];
    let mut sides = Vec::new();
    while let Some((left, &level)) = column_levels.iter().enumerate().min_by_key(|&(_, level)| level)
        && level < height
    {
        let gap = column_levels[left..].iter().take_while(|&&other| other == level).count() as u32;
        let side = random.random_range(1..=gap.min(height - level));
        column_levels[left..][..side as usize].fill(level + side);
        sides.push(side);
    }
    sides.shuffle(random);
    sides
}
