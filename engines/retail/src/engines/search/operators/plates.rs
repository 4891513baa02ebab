//! Plates: annealing on the slots of printing plates, for one order that must be covered in full. The method itself is
//! in [`crate::plates`].

use prepack_race::Halt;

use crate::chain::Chain;
use crate::engines::search::operator::{Claim, Operator, Profile, Run, Start, Subproblem};
use crate::engines::search::solution::Solution;
use crate::plates::{Annealer, Order};

/// Recount helps on a deep order while at most this many plates are in use.
const MOST_RECOUNTED_PLATES: usize = 4;

#[derive(Default)]
pub(super) struct Plates {
    /// Made on the first run. It remembers which numbers of plates have done well.
    annealer: Option<Annealer>,
}

impl Operator for Plates {
    fn name(&self) -> &'static str {
        "plates"
    }

    /// It never works on a part. Its one task comes from its claim.
    fn suits(&self, _subproblem: &Subproblem<'_>) -> bool {
        false
    }

    fn claim(&self, whole: &Chain, types_in_use: usize) -> Option<Claim> {
        let order = Order::of(whole)?;
        if !order.is_deep() {
            return Some(Claim::Shared);
        }
        // Recounting moves many slots at once, which pays where a few large plates share all items.
        let has_few_plates = (1..=MOST_RECOUNTED_PLATES).contains(&types_in_use);
        Some(Claim::Exclusive { helpers: if has_few_plates { &["recount"] } else { &[] } })
    }

    fn profile(&self) -> Profile {
        Profile { allocates_exactly: true, ..Profile::default() }
    }

    fn run(&mut self, run: &mut Run<'_>, start: Start) -> Result<Solution, Halt> {
        if self.annealer.is_none() {
            self.annealer = Order::of(run.chain).map(Annealer::new);
        }
        let Some(annealer) = &mut self.annealer else { return Ok(start.best) };
        let printing = annealer.run(run.earlier_runs, run.random, &mut run.meter)?;
        let printed = annealer.order.packs(&printing);
        Ok(Solution::new(run.chain, printed.packs, printed.copies))
    }
}
