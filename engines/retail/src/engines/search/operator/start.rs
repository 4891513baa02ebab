//! Where a run of an operator starts.

use crate::engines::search::solution::Solution;
use crate::packs::Pack;

/// How the search chooses the packs that a run starts from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum StartRule {
    /// It chooses none. The operator starts afresh or from the best known solution, as it likes.
    LeftToOperator,
    /// Most runs after a task's first two continue from the elite pool, and every result is offered to that pool.
    Elite,
    /// After a task's first two runs, it makes a warm start with this chance.
    WarmByChance(f64),
    /// It makes a warm start: one from the best known packs, which earns credit only by beating them.
    Warm,
}

/// What a run may start from.
pub(crate) struct Start {
    /// The best known solution of the subproblem. Its cost is that under the real rows.
    pub best: Solution,
    /// The packs that the operator's [`StartRule`] chose, if any.
    pub packs: Option<Vec<Pack>>,
    /// The packs of all the solutions in the elite pool.
    pub elite_packs: Vec<Pack>,
}

/// What has gone before a run, in the same main loop.
pub(crate) struct History<'a> {
    /// The runs of this operator on this subproblem.
    pub earlier_runs: u32,
    /// The names of the operators that have run on any subproblem.
    pub operators_run: &'a [&'static str],
}
