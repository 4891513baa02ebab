//! Changes to an allocation that change the shipment least. A store's good allocations differ by such steps.

use super::parameters::ReshapeParameters;
use crate::engines::search::surrogate::{MOST_PACKS, Prices};

/// A change in the copies of each pack.
pub(super) type Copies = [i16; MOST_PACKS];

#[derive(Default)]
pub(super) struct Lattice {
    /// Every small change, with the squared length of its effect on the shipment.
    all: Vec<(i32, Copies)>,
    /// The shortest of them, starting with no change.
    pub steps: Vec<Copies>,
    /// Step by item: the change in units shipped.
    pub units: Vec<i16>,
    /// For each step, the change in handling cost and in what the shipment would cost as overstock.
    pub prices: Vec<i16>,
}

impl Lattice {
    pub fn new(packs: usize, parameters: &ReshapeParameters) -> Self {
        let ReshapeParameters { step_copies_of_one: of_one, step_net_copies, .. } = *parameters;
        let most_moved =
            if packs <= 4 { parameters.step_copies_with_few_packs } else { parameters.step_copies_with_many_packs };
        let mut all = vec![(0, [0; MOST_PACKS])];
        for pack in 0..packs {
            let with = |(_, mut step): (i32, Copies), change: i16| {
                step[pack] = change;
                let (moved, net) =
                    step.iter().fold((0, 0), |(moved, net), change| (moved + change.abs(), net + change));
                (moved <= most_moved && (pack + 1 < packs || net.abs() <= step_net_copies)).then_some((0, step))
            };
            all = all
                .into_iter()
                .flat_map(|step| (-of_one..=of_one).filter_map(move |change| with(step, change)))
                .collect();
        }
        Self { all, steps: Vec::new(), units: Vec::new(), prices: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// Chooses the `count` shortest steps for these packs. Steps that move few copies suit more stores, so come first.
    #[inline(always)]
    pub fn choose(&mut self, packs: &[Vec<i16>], count: usize) {
        let mut gram = [[0_i32; MOST_PACKS]; MOST_PACKS];
        for (a, b) in (0..packs.len()).flat_map(|a| (0..packs.len()).map(move |b| (a, b))) {
            gram[a][b] = packs[a].iter().zip(&packs[b]).map(|(&x, &y)| i32::from(x) * i32::from(y)).sum();
        }
        for (length, step) in &mut self.all {
            let mut image = [0; MOST_PACKS];
            for (row, &change) in gram.iter().zip(step.iter()) {
                image.iter_mut().zip(row).for_each(|(sum, entry)| *sum += entry * i32::from(change));
            }
            let squared: i32 = image.iter().zip(step.iter()).map(|(sum, &change)| sum * i32::from(change)).sum();
            let moved: i32 = step.iter().map(|&change| i32::from(change.abs())).sum();
            *length = if moved <= 2 { moved } else { 3 + squared * (moved + 8) };
        }
        let count = count.min(self.all.len());
        self.all.select_nth_unstable_by_key(count - 1, |&(length, _)| length);
        self.all[..count].sort_unstable_by_key(|&(length, _)| length);
        self.steps.clear();
        self.steps.extend(self.all[..count].iter().map(|&(_, step)| step));
    }

    /// Takes the `count` steps of `other` that change the shipment least. It must have been measured.
    #[inline(always)]
    pub fn take_shortest(&mut self, other: &Self, count: usize) {
        let rows = other.units.chunks_exact(other.units.len() / other.steps.len());
        let length = |units: &[i16]| units.iter().map(|&units| i32::from(units).pow(2)).sum::<i32>();
        self.all.clear();
        self.all.extend(rows.map(length).zip(other.steps.iter().copied()));
        self.all.sort_by_key(|&(length, _)| length);
        self.steps.clear();
        self.steps.extend(self.all.iter().take(count).map(|&(_, step)| step));
    }

    /// Works out the chosen steps' effects.
    #[inline(always)]
    pub fn measure(&mut self, packs: &[Vec<i16>], prices: Prices) {
        let items = packs[0].len();
        self.units.clear();
        self.units.resize(self.steps.len() * items, 0);
        self.prices.clear();
        for (step, units) in self.steps.iter().zip(self.units.chunks_exact_mut(items)) {
            for (pack, &change) in packs.iter().zip(step).filter(|&(_, &change)| change != 0) {
                units.iter_mut().zip(pack).for_each(|(units, each)| *units += each * change);
            }
            self.prices.push(units.iter().sum::<i16>() * prices.over + step.iter().sum::<i16>() * prices.handling);
        }
    }
}
