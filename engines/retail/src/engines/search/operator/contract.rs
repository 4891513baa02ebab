//! The `Operator` trait: one way to look for better packs.

use prepack_race::Halt;

use super::run::Run;
use super::start::{History, Start, StartRule};
use crate::chain::Chain;
use crate::engines::search::parameters::Tunable;
use crate::engines::search::pricing::Pricing;
use crate::engines::search::solution::Solution;
use crate::packs::Random;

/// One way to look for better packs. Only the first three methods are required.
///
/// Each main loop makes its operators anew, so an operator may remember what it likes from one run to the next.
pub(crate) trait Operator {
    /// The word that leaves the operator out in `--set without=NAME`.
    fn name(&self) -> &'static str;

    /// Whether the operator can work on the subproblem. How much work it gets there depends on what it achieves.
    fn suits(&self, subproblem: &Subproblem<'_>) -> bool;

    /// Searches for about `run.work`. It returns the best solution that it met, even one that is worse than the best
    /// known, with its cost on `run.chain`.
    fn run(&mut self, run: &mut Run<'_>, start: Start) -> Result<Solution, Halt>;

    /// How the search chooses the packs that the next run starts from.
    fn start_rule(&self, _history: &History<'_>) -> StartRule {
        StartRule::LeftToOperator
    }

    /// Where rows tie the stores of `chain`, the relaxation that the next run works on. The search then allocates the
    /// packs that the run finds under the real rows. An operator that returns none keeps to the rows itself.
    fn relax(&self, chain: &Chain, pricing: &Pricing, _best: &Solution, random: &mut Random) -> Option<Chain> {
        Some(pricing.priced(chain, random))
    }

    /// How the search schedules the operator, and prices what it finds.
    fn profile(&self) -> Profile {
        Profile::default()
    }

    /// For a specialist: its claim on a whole chain of its kind, whose best plan has `types_in_use` designed packs.
    fn claim(&self, _whole: &Chain, _types_in_use: usize) -> Option<Claim> {
        None
    }

    /// The parameters that `--set` and irace can change. A setting reaches every operator that lists its name.
    fn tunables(&mut self) -> Vec<Tunable<'_>> {
        Vec::new()
    }
}

/// A part of the items with a number of pack types, on which an operator might work.
pub(crate) struct Subproblem<'a> {
    pub chain: &'a Chain,
    /// The pack types to design, not counting the fixed packs.
    pub types: usize,
}

/// The facts about an operator that are the same on every instance.
#[derive(Clone, Copy, Default)]
pub(crate) struct Profile {
    pub role: Role,
    /// No run gets more than the main loop's work so far divided by this. None means the search's usual divisor.
    pub longest_divisor: Option<u64>,
    /// Whether its allocations are already the best for its packs. If not, a promising result is allocated again.
    pub allocates_exactly: bool,
}

/// What an operator is for. Selection weighs a task by this and by the results that the task has earned.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Role {
    /// It designs packs, and competes with the others on the costs that it reaches.
    #[default]
    Designer,
    /// It improves the best known solution. Its costs are mostly the others' doing, so it gets a small weight and
    /// outranks nobody.
    Refiner,
    /// A designer that looks for packs that meet the bound. It keeps a high weight where that would end the search.
    Matcher,
    /// A designer that keeps to any rows itself. Where there are rows, the others wait for its first runs.
    Leader,
}

/// A specialist's claim on the whole chain, with all its pack types. It gets that task whatever `suits` says.
pub(crate) enum Claim {
    /// The other operators keep their tasks too.
    Shared,
    /// There are no other tasks, except that the named helpers work on the whole chain with the types in use.
    Exclusive { helpers: &'static [&'static str] },
}
