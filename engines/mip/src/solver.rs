//! Solves a MILP for one lane of a race: sends the model to a worker, relays the worker's reports, and pauses the
//! worker while the lane has no core.

use std::borrow::Cow;
use std::io;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use prepack_race::{Context, Halt, Objective, Problem};

use crate::backend::{self, BACKEND};
use crate::model::{Model, Var};
use crate::protocol::{Conclusion, Options, Report, Request};
use crate::worker::Worker;

/// The most instalments in which the work of starting a solve is charged.
const MOST_INSTALMENTS: u64 = 2_000;

/// The fewest work units in an instalment of the work of starting a solve, but for the last.
const LEAST_INSTALMENT: u64 = 5_000;

/// How long the lane waits on a silent worker before it checks in with the race.
const POLL: Duration = Duration::from_millis(4);

/// The peak memory of HiGHS for each nonzero, as measured on the linearised pre-pack model.
const BYTES_PER_NONZERO: u64 = 1_500;

/// Refuses a model of this many nonzeros if it is unlikely to fit in `memory_limit` bytes.
pub fn check_memory(nonzeros: u64, memory_limit: u64) -> Result<(), String> {
    prepack_race::check_memory(nonzeros.saturating_mul(BYTES_PER_NONZERO), memory_limit)
}

/// A value for every column.
#[derive(Clone, Debug)]
pub struct Solution(pub(crate) Vec<f64>);

impl Solution {
    /// The variable's value, which may be off by the solver's tolerance.
    pub fn value(&self, var: Var) -> f64 {
        self.0[var.index()]
    }

    /// The value of a whole, non-negative variable.
    pub fn count(&self, var: Var) -> u32 {
        self.value(var).round() as u32
    }

    /// Every value, in column order.
    pub fn values(&self) -> &[f64] {
        &self.0
    }
}

/// Something that happens during a solve.
#[non_exhaustive]
pub enum Event<'a> {
    /// A better solution.
    Solution(&'a Solution),
    /// A higher dual bound, rounded up on the understanding that every solution's objective is whole.
    Bound(Objective),
    /// A chance to hand the solver a solution from elsewhere, by filling the slot.
    Listening(&'a mut Option<Vec<f64>>),
}

/// The result of a solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solved {
    /// How the solve ended.
    pub conclusion: Conclusion,
    /// The best solution found.
    pub solution: Option<Solution>,
}

impl Solved {
    /// For a model of the whole problem: fails if it was solved, and yet the race's best plan does not meet the bound.
    ///
    /// That happens when the optimum holds only within the solver's tolerances, so that the checker refuses it.
    pub fn confirm<P: Problem>(&self, context: &Context<P>) -> Result<(), Halt> {
        let bound = context.bound();
        let meets = |best: Objective| best.abs_diff(bound) <= bound.unsigned_abs() / 1_000_000;
        if self.conclusion != Conclusion::Optimal || context.best_objective().is_some_and(meets) {
            return Ok(());
        }
        Err(Halt::Failed(format!("{BACKEND} finished, but no plan that passes the checker meets its bound")))
    }
}

/// Solves models one after another in a worker, which lives as long as this value.
#[derive(Default)]
pub struct Solver {
    worker: Option<Worker>,
}

impl Solver {
    /// Solves `model` on the lane's core time.
    pub fn solve<P: Problem>(
        &mut self,
        model: &Model,
        options: &Options,
        context: &mut Context<P>,
    ) -> Result<Solved, Halt> {
        self.solve_observed(model, options, context, |_, _| Ok(()))
    }

    /// Solves `model` on the lane's core time, telling `observer` of each event.
    pub fn solve_observed<P: Problem>(
        &mut self,
        model: &Model,
        options: &Options,
        context: &mut Context<P>,
        observer: impl FnMut(Event<'_>, &mut Context<P>) -> Result<(), Halt>,
    ) -> Result<Solved, Halt> {
        check_memory(model.nonzeros(), context.memory_limit()).map_err(Halt::Skipped)?;
        pay_for_start_up(model, context)?;
        let mut worker = match self.worker.take() {
            Some(worker) => worker,
            None => Worker::spawn(context.memory_limit())
                .map_err(|error| Halt::Failed(format!("the {BACKEND} worker could not start: {error}")))?,
        };
        match solve_on(&mut worker, model, options, context, observer) {
            Ok(solved) => {
                self.worker = Some(worker);
                Ok(solved)
            }
            Err(Trouble::Halt(halt)) => Err(halt),
            Err(Trouble::LostWorker) => Err(Halt::Failed(format!("the {BACKEND} {}", worker.end()))),
        }
    }
}

/// Charges the work of loading and presolving the model in advance.
///
/// Presolve reports nothing, so a race with a work limit would otherwise have to wait for it. The charge comes in
/// instalments, between which the other lanes get their share of that limit.
fn pay_for_start_up<P: Problem>(model: &Model, context: &mut Context<P>) -> Result<(), Halt> {
    let work = backend::start_up_work(model);
    let instalment = LEAST_INSTALMENT.max(work / MOST_INSTALMENTS);
    for paid in (0..work).step_by(instalment as usize) {
        context.spend(instalment.min(work - paid))?;
    }
    Ok(())
}

/// Why a solve ended without a result.
enum Trouble {
    Halt(Halt),
    /// A channel to or from the worker has closed.
    LostWorker,
}

impl From<Halt> for Trouble {
    fn from(halt: Halt) -> Self {
        Trouble::Halt(halt)
    }
}

impl From<io::Error> for Trouble {
    fn from(_: io::Error) -> Self {
        Trouble::LostWorker
    }
}

/// Sends the model to the worker, and then turns its reports into events and work until it is done.
fn solve_on<P: Problem>(
    worker: &mut Worker,
    model: &Model,
    options: &Options,
    context: &mut Context<P>,
    mut observer: impl FnMut(Event<'_>, &mut Context<P>) -> Result<(), Halt>,
) -> Result<Solved, Trouble> {
    worker.send(Request::Solve(Cow::Borrowed(model), Cow::Borrowed(options)))?;
    let mut solution = None;
    let mut best_bound = None;
    loop {
        let mut work_done = 0;
        match worker.reports.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(Trouble::LostWorker),
            Ok(Report::Progress { work, bound }) => {
                work_done = work;
                if let Some(bound) = round_bound(bound)
                    && best_bound.is_none_or(|best| bound > best)
                {
                    best_bound = Some(bound);
                    observer(Event::Bound(bound), context)?;
                }
            }
            Ok(Report::Solution(values)) => {
                let found = Solution(values);
                observer(Event::Solution(&found), context)?;
                solution = Some(found);
            }
            Ok(Report::Listening) => {
                let mut suggestion = None;
                observer(Event::Listening(&mut suggestion), context)?;
                worker.send(Request::Suggestion(suggestion))?;
            }
            Ok(Report::Done(conclusion)) => return Ok(Solved { conclusion, solution }),
            Ok(Report::Failed(reason)) => return Err(Halt::Failed(format!("{BACKEND} failed: {reason}")).into()),
        }
        context.spend_pausing(work_done, |paused| worker.set_paused(paused))?;
    }
}

/// The least whole number that the bound allows, after giving way to the solver's tolerances.
fn round_bound(bound: f64) -> Option<Objective> {
    bound.is_finite().then(|| (bound - 1e-4 - 1e-9 * bound.abs()).ceil() as Objective)
}

#[cfg(test)]
mod tests {
    use prepack_race::{Ending, Engine, Entrant, Fault, Race, Sense};

    use super::*;

    /// The least number of coins of 3, 7 and 11 that make 100.
    struct Change;

    const COINS: [u32; 3] = [3, 7, 11];

    impl Problem for Change {
        type Plan = [u32; 3];
        const SENSE: Sense = Sense::Minimise;

        fn check(&self, counts: &[u32; 3]) -> Result<Objective, Fault> {
            let total: u32 = counts.iter().zip(COINS).map(|(count, coin)| count * coin).sum();
            if total == 100 { Ok(counts.iter().sum::<u32>().into()) } else { Err(Fault::new("another total")) }
        }

        fn bound(&self) -> Result<Objective, Fault> {
            Ok(0)
        }
    }

    /// An engine that solves the problem with each back end, on the kind of worker that it is given.
    struct SolvedBy {
        start_worker: fn() -> io::Result<Worker>,
    }

    impl Engine<Change> for SolvedBy {
        fn name(&self) -> &str {
            "milp"
        }

        fn run(&self, _: &Change, _: u64, context: &mut Context<Change>) -> Result<(), Halt> {
            let mut solver = Solver { worker: Some((self.start_worker)().unwrap()) };
            let mut model = Model::default();
            let counts = COINS.map(|_| model.integer(0.0..=40.0, 1.0));
            model.equal(counts.into_iter().zip(COINS.map(f64::from)), 100.0);
            for small in [false, true] {
                let solved = solver.solve(&model, &Options { small, ..Options::default() }, context)?;
                assert_eq!(solved.conclusion, Conclusion::Optimal);
                assert_eq!(context.offer(counts.map(|var| solved.solution.as_ref().unwrap().count(var)))?, 12);
            }
            Ok(())
        }
    }

    #[test]
    fn a_process_and_a_thread_solve_alike() {
        assert_eq!(crate::server::is_available(), cfg!(target_os = "linux"), "a test's `main` is not ours");
        for engine in
            [SolvedBy { start_worker: || Worker::spawn(1 << 30) }, SolvedBy { start_worker: Worker::on_thread }]
        {
            let standings = Race::new(Change, [Entrant::new(engine)]).threads(1).run().standings;
            assert_eq!((&standings.engines[0].ending, standings.objective), (&Ending::Finished, Some(12)));
        }
    }

    /// Claims to have solved the problem, with a plan of these counts of coins and a bound of 12.
    struct Claim([u32; 3]);

    impl Engine<Change> for Claim {
        fn name(&self) -> &str {
            "claim"
        }

        fn run(&self, _: &Change, _: u64, context: &mut Context<Change>) -> Result<(), Halt> {
            context.offer(self.0)?;
            context.prove_bound(12);
            Solved { conclusion: Conclusion::Optimal, solution: None }.confirm(context)
        }
    }

    #[test]
    fn a_finished_solve_fails_unless_its_plan_meets_its_bound() {
        for (counts, fails) in [([4, 0, 8], false), ([26, 0, 2], true)] {
            let standings = Race::new(Change, [Entrant::new(Claim(counts))]).threads(1).run().standings;
            assert_eq!(matches!(standings.engines[0].ending, Ending::Failed(_)), fails);
        }
    }

    #[test]
    fn bounds_round_up_but_not_on_noise() {
        assert_eq!([41.3, 42.000003, 41.999997, -0.5].map(round_bound), [Some(42), Some(42), Some(42), Some(0)]);
        assert_eq!(round_bound(f64::NEG_INFINITY), None);
    }
}
