//! The evaluator as engines outside this crate use it.

use prepack_race::{Context, Halt, Objective};

use super::evaluate::Evaluator;
use crate::instance::Instance;
use crate::model::Plan;
use crate::packs::size;

/// Allocates packs to stores at least cost, with the vector code that the built-in engines use.
///
/// Lists of packs begin with the instance's fixed packs. Stores are solved apart, so the limits on all stores together,
/// such as `supply`, are ignored, and costs leave out `pack_type_cost`. Where the packs cannot meet a store's minimum,
/// the cost includes a large penalty. [`valid_cost`](Self::valid_cost) and [`valid_plan`](Self::valid_plan) keep every
/// rule instead.
pub struct Allocator<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) evaluator: Evaluator<'a>,
    /// Whether a store must get more of an item than it may. No plan is then valid, though no cost shows a penalty.
    pub(crate) has_impossible_cell: bool,
}

impl<'a> Allocator<'a> {
    /// Lays the instance out for allocation. Make one and keep it: later calls reuse its memory.
    pub fn new(instance: &'a Instance) -> Self {
        let chain = &instance.chain;
        let mut cells = chain.stores().flat_map(|store| &chain.cells[store]);
        let has_impossible_cell = cells.any(|cell| cell.required > cell.ceiling);
        Self { instance, evaluator: Evaluator::exact(chain), has_impossible_cell }
    }

    /// The least cost with these packs. The work is charged to `context`.
    pub fn cost(&mut self, packs: &[Vec<u32>], context: &mut Context<Instance>) -> Result<Objective, Halt> {
        self.check(packs)?;
        self.evaluator.cost(packs, context)
    }

    /// The plan that attains [`cost`](Self::cost).
    pub fn plan(&mut self, packs: &[Vec<u32>], context: &mut Context<Instance>) -> Result<Plan, Halt> {
        self.check(packs)?;
        self.evaluator.plan(packs, context)
    }

    /// Refuses packs that the vector code could overflow on or misread.
    fn check(&self, packs: &[Vec<u32>]) -> Result<(), Halt> {
        let chain = &self.instance.chain;
        let largest = chain.terms.largest_pack as u32;
        let is_sound = |pack: &Vec<u32>| {
            pack.len() == chain.item_count() && pack.iter().all(|&units| units <= largest) && size(pack) <= largest
        };
        match packs.iter().position(|pack| !is_sound(pack)) {
            Some(index) => Err(Halt::Failed(format!("pack {index} is too large or not one count per item"))),
            None => Ok(()),
        }
    }
}
