//! Spreads a step of one lane over the race's cores.

use std::sync::Arc;

use prepack_race::{Context, Entrant, Halt, Outcome, Race, StopHandle};
use rand::prelude::*;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::model::Season;
use crate::instance::Instance;
use crate::meter::Meter;
use crate::model::Plan;
use crate::packs::Random;

/// A season with fewer stores times items than this is gone through sooner than threads wake.
const LEAST_CELLS: u64 = 1_000;

/// The work is reported after this many tasks for each thread.
const TASKS_PER_THREAD: usize = 128;

/// The lane's context, with a pool of threads if the season is large enough.
pub(super) struct Workers<'a> {
    pub context: &'a mut Context<Season>,
    pub random: Random,
    pool: Option<ThreadPool>,
}

/// What one task has to itself. Its results do not depend on the thread that runs it.
pub(super) struct Worker<'a> {
    pub random: Random,
    context: &'a Context<Season>,
    /// The task's work, which the lane reports when the task is done.
    work: u64,
}

/// A finished task.
struct Done<T> {
    result: T,
    work: u64,
}

impl<'a> Workers<'a> {
    pub fn new(season: &Season, seed: u64, context: &'a mut Context<Season>) -> Self {
        let is_worthwhile = context.threads() > 1 && season.cell_count() >= LEAST_CELLS;
        let pool =
            if is_worthwhile { ThreadPoolBuilder::new().num_threads(context.threads()).build().ok() } else { None };
        Self { pool, random: Random::seed_from_u64(seed), context }
    }

    /// Runs every task, and returns their results in order.
    pub fn map<Task: Sync, T: Send>(
        &mut self,
        tasks: &[Task],
        run: impl Fn(&Task, &mut Worker<'_>) -> Result<T, Halt> + Sync,
    ) -> Result<Vec<T>, Halt> {
        let mut results = Vec::with_capacity(tasks.len());
        let batch_size = self.pool.as_ref().map_or(1, |pool| TASKS_PER_THREAD * pool.current_num_threads());
        for batch in tasks.chunks(batch_size) {
            let seed: u64 = self.random.random();
            let context = &*self.context;
            let work_on = |(place, task): (usize, &Task)| {
                let random = Random::seed_from_u64(seed.wrapping_add(place as u64));
                let mut worker = Worker { random, context, work: 0 };
                worker.spend(1)?;
                let result = run(task, &mut worker)?;
                Ok(Done { result, work: worker.work })
            };
            let finished: Result<Vec<Done<T>>, Halt> = match &self.pool {
                Some(pool) => pool.install(|| batch.par_iter().with_max_len(1).enumerate().map(work_on).collect()),
                None => batch.iter().enumerate().map(work_on).collect(),
            };
            let finished = finished?;
            self.context.spend(finished.iter().map(|done| done.work).sum())?;
            results.extend(finished.into_iter().map(|done| done.result));
        }
        Ok(results)
    }
}

impl Worker<'_> {
    /// Races a single style's engines on this worker's core, for at most this much `work`.
    pub fn race(
        &mut self,
        instance: impl Into<Arc<Instance>>,
        engines: &[&str],
        start: Option<Plan>,
        work: u64,
    ) -> Result<Outcome<Plan>, Halt> {
        let is_chosen = |entrant: &Entrant<Instance>| engines.contains(&entrant.engine().name());
        let entrants = crate::engines::engines().into_iter().filter(is_chosen);
        let stop = StopHandle::new();
        let memory = self.context.memory_limit() / self.context.threads() as u64;
        let mut race = Race::new(instance, entrants).threads(1).seed(self.random.random()).memory_limit(memory);
        if let Some(plan) = start {
            race = race.start_from(plan).map_err(|fault| Halt::Failed(format!("it kept an invalid plan: {fault}")))?;
        }
        let outcome = race.work_limit(work).stopped_by(&stop).run_observed(|_| {
            if self.context.is_over() {
                stop.stop();
            }
        });
        let spent = outcome.standings.engines.iter().map(|engine| engine.work).sum::<u64>();
        self.spend(100 + spent.min(work))?;
        Ok(outcome)
    }
}

impl Meter for Worker<'_> {
    fn spend(&mut self, work: u64) -> Result<(), Halt> {
        self.work += work;
        if self.context.is_over() { Err(Halt::Stopped) } else { Ok(()) }
    }
}
