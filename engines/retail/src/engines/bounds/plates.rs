//! Runs the branch and bound for cover printing in the race, where the instance is one order that must be covered.

use prepack_race::Halt;
use rand::SeedableRng;

use crate::chain::Chain;
use crate::engines::proving::Prover;
use crate::meter::Meter;
use crate::packs::Random;
use crate::plates::{Incumbent, Order, Printing, Tree};

/// The race's incumbent, as the tree of plates sees it.
struct RaceIncumbent<'a, 'b> {
    chain: &'a Chain,
    prover: &'a mut Prover<'b>,
}

/// Offers plans and proves bounds for the `order` that the chain amounts to.
pub(super) fn search(chain: &Chain, order: &Order, prover: &mut Prover<'_>) -> Result<(), Halt> {
    Tree::search(order, &mut RaceIncumbent { chain, prover }, &mut Random::seed_from_u64(0))
}

impl Meter for RaceIncumbent<'_, '_> {
    fn spend(&mut self, work: u64) -> Result<(), Halt> {
        self.prover.spend(work)
    }
}

impl Incumbent for RaceIncumbent<'_, '_> {
    fn cost(&self) -> i64 {
        self.prover.best()
    }

    fn offer(&mut self, order: &Order, printing: &Printing) -> Result<(), Halt> {
        let printed = order.packs(printing);
        self.prover.context.offer(self.chain.plan(&printed.packs, &printed.copies)).map(drop)
    }

    fn prove(&mut self, bound: i64) {
        self.prover.prove(bound);
    }
}
