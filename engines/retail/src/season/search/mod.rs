//! `search` for a season: a Lagrangian heuristic that alternates between the price on money and the packs.
//!
//! It keeps a set of ratios for each size range, and each style's allocation at the price. Each round fits the price,
//! improves the packs at that price, and then cuts or fills the styles' plans to the budget.

mod menus;
mod offering;
mod price;
mod ratios;
mod state;
mod styles;

use prepack_race::{Context, Engine, Halt, Parallelism};

use super::model::Season;
use super::workers::Workers;
use state::State;

/// A round's effort grows with its number, up to this one.
const LAST_GROWTH: usize = 10;

pub(super) struct Search;

impl Engine<Season> for Search {
    fn name(&self) -> &str {
        "search"
    }

    fn summary(&self) -> &str {
        "Our own method: a price on money, ratios from a single style's search, and each style's allocation at that price"
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::Single
    }

    fn run(&self, season: &Season, seed: u64, context: &mut Context<Season>) -> Result<(), Halt> {
        let mut state = State::new(season, Workers::new(season, seed, context))?;
        // 1. Design ratios on a sample, allocate them, and spend the budget. That is the first plan.
        state.adopt_incumbent()?;
        state.improve_ratios(0)?;
        state.offer()?;
        state.offer_empty_plan()?;
        state.prove_bound()?;
        let is_sharing = season.shared_packs().is_some();
        for round in 0.. {
            let round = round.min(LAST_GROWTH);
            // 2. Fit the price to the packs as they are.
            state.fit_price(round)?;
            // 3. Improve the packs at that price: the shared ratios, or else the packs of each style.
            if is_sharing || round == 0 {
                state.improve_ratios(round + 1)?;
                state.offer()?;
            }
            state.improve_styles(round)?;
            // 4. Spend the budget again.
            state.offer()?;
            state.offer_from_menus(1 + round)?;
            state.prove_bound()?;
        }
        Ok(())
    }
}
