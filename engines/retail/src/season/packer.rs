//! Chooses a style's packs from some candidates, and allocates them under the style's rows.
//!
//! There may be more candidates than pack types, and a minimum order may rule some out. So a local search decides which
//! candidate is in each place, and prices every choice on the [augmented Lagrangian](crate::augmented).

use crate::augmented::{Assignment, Augmented};
use crate::chain::Chain;
use crate::grid::Grid;
use crate::packs::{Pack, size};

/// A choice must lower the value by this part to be taken, since values are not exact.
const LEAST_GAIN: f64 = 1e-4;

/// An allocation takes a step for each carton, and each step looks at all stores. These limits keep it brief.
const MOST_STORES: usize = 2_000;
const MOST_UNITS: f64 = 300_000.0;

/// For each place in a chain's list of packs, the number of the candidate that is in it.
type Places = Vec<Option<usize>>;

/// Some candidates in their places, with their allocation.
#[derive(Clone, Default)]
pub(super) struct Packing {
    places: Places,
    assignment: Assignment,
    /// The cost with the rows' penalties, counted from the packer's least cost.
    pub value: f64,
}

/// A list of *candidates* starts with the chain's fixed packs. An empty pack stands for one that may not be used.
pub(super) struct Packer<'a> {
    chain: &'a Chain,
    pub augmented: Augmented<'a>,
    /// Scratch: the packs in some places.
    packs: Vec<Pack>,
}

impl Packing {
    pub fn packs(&self) -> &[Pack] {
        self.assignment.packs()
    }
}

impl<'a> Packer<'a> {
    /// Whether the chain can be packed from this many candidates.
    pub fn takes(chain: &Chain, candidate_count: usize) -> bool {
        chain.weights.len() <= MOST_STORES
            && chain.total_demand().iter().sum::<f64>() <= MOST_UNITS
            && Augmented::takes(chain, place_count(chain, candidate_count))
    }

    /// Whether a style's orders come from a packer. It is for rows, and does not see the loose units that a row counts.
    pub fn allocates(chain: &Chain, candidate_count: usize) -> bool {
        chain.ties_stores() && !chain.has_loose_units_in_rows() && Self::takes(chain, candidate_count)
    }

    pub fn new(chain: &'a Chain) -> Self {
        Self { chain, augmented: Augmented::new(chain), packs: Vec::new() }
    }

    /// A good choice among the candidates. It starts from the first ones.
    pub fn pack(&mut self, candidates: &[Pack]) -> Packing {
        let places: Places = (0..place_count(self.chain, candidates.len())).map(Some).collect();
        let mut assignment = self.augmented.unshipped(&candidates[..places.len()]);
        let value = self.augmented.settle(&mut assignment, f64::INFINITY);
        let mut packing = Packing { places, assignment, value };
        self.improve(&mut packing, candidates);
        packing
    }

    /// Changes the choice for as long as that pays.
    pub fn improve(&mut self, packing: &mut Packing, candidates: &[Pack]) {
        loop {
            self.augmented.choose_steps(&mut packing.assignment);
            if !self.take_best_choice(packing, candidates, |_| true) {
                break;
            }
        }
    }

    /// Makes `trial` the packing `from` after its candidates have changed. Those that `has_changed` are reconsidered.
    pub fn repack(
        &mut self,
        from: &Packing,
        candidates: &[Pack],
        has_changed: impl Fn(usize) -> bool,
        trial: &mut Packing,
    ) {
        self.allocate(from, &from.places, candidates, f64::INFINITY, trial);
        self.take_best_choice(trial, candidates, has_changed);
    }

    /// About what changed candidates add to the value of the packing, if no store changes its copies.
    pub fn guess_change(&mut self, packing: &Packing, candidates: &[Pack]) -> f64 {
        self.fill_packs(&packing.places, candidates);
        self.augmented.change_at_same_copies(&packing.assignment, &self.packs)
    }

    /// Store by pack: the copies of an allocation that keeps to the rows, if one is found.
    pub fn valid_allocation(&mut self, packing: &Packing) -> Option<Grid<u32>> {
        let mut assignment = packing.assignment.clone();
        self.augmented.meet_rows(&mut assignment)?;
        Some(self.augmented.allocation(&assignment))
    }

    /// Takes the best of the neighbouring choices that add or remove a candidate that `is_open`, if that pays. Says
    /// whether it did.
    fn take_best_choice(
        &mut self,
        packing: &mut Packing,
        candidates: &[Pack],
        is_open: impl Fn(usize) -> bool,
    ) -> bool {
        let mut best: Option<Packing> = None;
        let mut trial = Packing::default();
        for places in self.neighbours(&packing.places, candidates) {
            let changes = places.iter().zip(&packing.places).filter(|(new, old)| new != old);
            if !changes.flat_map(|(new, old)| new.iter().chain(old)).any(|&candidate| is_open(candidate)) {
                continue;
            }
            let value_to_beat = best.as_ref().unwrap_or(packing).value;
            let cutoff = value_to_beat - LEAST_GAIN * value_to_beat.abs();
            self.allocate(packing, &places, candidates, cutoff, &mut trial);
            if trial.value < cutoff {
                best = Some(std::mem::take(&mut trial));
            }
        }
        let Some(best) = best else { return false };
        *packing = best;
        true
    }

    /// The choices in which an unused candidate takes a place, or a place or a whole colour is left empty.
    fn neighbours(&self, places: &Places, candidates: &[Pack]) -> Vec<Places> {
        let fixed_count = self.chain.fixed.len();
        let with = |place: usize, candidate: Option<usize>| {
            let mut changed = places.clone();
            changed[place] = candidate;
            changed
        };
        let mut neighbours = Vec::new();
        let designed_places = fixed_count..places.len();
        let empty_place = designed_places.clone().find(|&place| places[place].is_none());
        let is_unused = |&candidate: &usize| size(&candidates[candidate]) > 0 && !places.contains(&Some(candidate));
        for candidate in (0..candidates.len()).filter(is_unused) {
            if candidate < fixed_count {
                neighbours.push(with(candidate, Some(candidate)));
                continue;
            }
            // While there is room, a candidate need replace only a rival for the same stores.
            let is_rival = |held: usize| self.colour_of(&candidates[held]) == self.colour_of(&candidates[candidate]);
            for place in designed_places.clone() {
                if empty_place.is_none() || empty_place == Some(place) || places[place].is_some_and(is_rival) {
                    neighbours.push(with(place, Some(candidate)));
                }
            }
        }
        if self.chain.rewards_fewer_types() {
            neighbours
                .extend((0..places.len()).filter(|&place| places[place].is_some()).map(|place| with(place, None)));
            for colour in 0..self.chain.rules.group_count() {
                let unless_of_colour =
                    |held: &Option<usize>| held.filter(|&held| self.colour_of(&candidates[held]) != Some(colour));
                neighbours.push(places.iter().map(unless_of_colour).collect());
            }
        }
        neighbours
    }

    /// The group of the first item that the pack holds.
    fn colour_of(&self, pack: &Pack) -> Option<usize> {
        pack.iter().position(|&units| units > 0).map(|item| self.chain.rules.group_of[item])
    }

    /// Makes `trial` the packing of these `places`, starting from the allocation of `from`.
    fn allocate(&mut self, from: &Packing, places: &Places, candidates: &[Pack], cutoff: f64, trial: &mut Packing) {
        self.fill_packs(places, candidates);
        self.augmented.repack(&from.assignment, &self.packs, &mut trial.assignment);
        trial.value = self.augmented.settle(&mut trial.assignment, cutoff);
        trial.places.clone_from(places);
    }

    fn fill_packs(&mut self, places: &Places, candidates: &[Pack]) {
        self.packs.resize_with(places.len(), || vec![0; self.chain.item_count()]);
        for (pack, held) in self.packs.iter_mut().zip(places) {
            match *held {
                Some(candidate) => pack.clone_from(&candidates[candidate]),
                None => pack.fill(0),
            }
        }
    }
}

fn place_count(chain: &Chain, candidate_count: usize) -> usize {
    candidate_count.min(chain.fixed.len() + chain.free_types)
}
