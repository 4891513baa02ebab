//! Runs the races of a sweep, and shares its time and work among them.

use std::time::Instant;

use prepack_race::{Outcome, Race};

use crate::error::{Error, Result};
use crate::family::interface::{Racing, SweepDriver, SweepRace, WorkShare};
use crate::io::numbers::Real;
use crate::planning::control::{Control, Event};
use crate::planning::limits::Limits;
use crate::report::table::Cell;

pub(super) struct Driver<'a> {
    /// The limits of the whole sweep.
    limits: Limits,
    started: Instant,
    control: &'a Control,
    races_run: usize,
    work_spent: u64,
}

impl<'a> Driver<'a> {
    pub fn new(limits: &Limits, started: Instant, control: &'a Control) -> Self {
        Self { limits: limits.clone(), started, control, races_run: 0, work_spent: 0 }
    }

    fn seconds_left(&self) -> Option<f64> {
        self.limits.seconds().map(|limit| (limit - self.started.elapsed().as_secs_f64()).max(0.0))
    }

    /// The part of the sweep's limits that one race gets.
    fn limits_of<F: Racing>(&self, race: &SweepRace<F>) -> Limits {
        let work_share = |limit: u64| match race.work {
            WorkShare::OfTheRest => 1 + limit.saturating_sub(self.work_spent) / race.races_left as u64,
            WorkShare::OneOf(parts) => 1 + limit / parts as u64,
        };
        Limits {
            work_limit: self.limits.work_limit.map(work_share),
            time_limit: self.seconds_left().map(|seconds| seconds / race.races_left as f64),
            seed: self.limits.seed.wrapping_add(race.seed_offset),
            ..self.limits.clone()
        }
    }
}

impl SweepDriver for Driver<'_> {
    fn lengthen(&mut self, factor: f64) {
        self.limits = self.limits.lengthened(factor);
    }

    fn is_over(&self) -> bool {
        self.control.is_stopped() || (self.races_run > 0 && self.seconds_left() == Some(0.0))
    }

    fn race<F: Racing>(&mut self, point: SweepRace<F>) -> Result<Outcome<F::Plan>> {
        let limits = self.limits_of(&point);
        let mut race = limits.apply(Race::new(point.instance, self.control.roster.all()), &self.control.stop);
        if let Some(plan) = point.start {
            race = race.start_from(plan).map_err(Error::failed)?;
        }
        let outcome = race.run();

        // Engines may overrun their limit a little, which must not be taken from the later races.
        let work: u64 = outcome.standings.engines.iter().map(|engine| engine.work).sum();
        self.work_spent += work.min(limits.work_limit.unwrap_or(0));
        self.races_run += 1;
        Ok(outcome)
    }

    fn report(&self, point: &str, cost: Option<Real>) {
        self.control.tell(Event::Step(&format!("{point}: {}", Cell::cost(cost))));
    }
}
