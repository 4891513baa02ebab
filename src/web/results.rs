//! The tasks that the page can run, and their results so far.
//!
//! Each result keeps the request that it was made for, which tells whether it is out of date.

use std::sync::Arc;

use super::draft::DEMAND;
use crate::error::{Error, Result};
use crate::planning::{self, Backtest, BacktestOptions, Control, Request, Solution};

/// The most plans that are kept. Those for other settings are kept so that undoing a change brings its plan back.
const MOST_PLANS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Task {
    Plan,
    /// Makes a plan for each of several numbers of pack types.
    Compare,
    Backtest,
}

/// What a [`Task`] made.
pub(super) enum Outcome {
    Plan(Box<Solution>),
    Comparison(Vec<Point>),
    Backtest(Box<Backtest>),
}

/// A comparison's plan for one number of pack types.
pub(super) struct Point {
    pub pack_types: usize,
    pub solution: Solution,
}

impl Task {
    pub fn run(self, request: &Request, control: &Control) -> Result<Outcome> {
        match self {
            Task::Plan => {
                let solution = planning::plan(request, control)?;
                solution.require_plan()?;
                Ok(Outcome::Plan(Box::new(solution)))
            }
            Task::Compare => {
                let plans = planning::compare_pack_types(request, control)?;
                let points = plans.into_iter().map(|(pack_types, solution)| Point { pack_types, solution });
                Ok(Outcome::Comparison(points.collect()))
            }
            Task::Backtest => {
                let sales = request.attached(DEMAND).ok_or_else(|| Error::input("there is no file of sales"))?;
                let backtest =
                    planning::backtest(sales, &request.clone().into(), &BacktestOptions::default(), control)?;
                Ok(Outcome::Backtest(Box::new(backtest)))
            }
        }
    }
}

/// A result with its request, and the number by which the page asks for just this result.
pub(super) struct Numbered<T> {
    pub number: u64,
    pub request: Request,
    pub result: T,
}

/// Why a task failed, and on which request.
struct Failure {
    request: Request,
    error: Error,
}

#[derive(Default)]
pub(super) struct Results {
    /// The best plan for each problem, with the latest last.
    plans: Vec<Arc<Numbered<Solution>>>,
    comparison: Option<Arc<Numbered<Vec<Point>>>>,
    backtest: Option<Arc<Numbered<Backtest>>>,
    /// Set if the last task failed.
    failure: Option<Failure>,
    /// The number of an earlier plan that stays because the last search found only a worse one.
    pub unbeaten: Option<u64>,
}

impl Results {
    /// Records how a task on `request` ended, under this `number`.
    pub fn add(&mut self, number: u64, request: Request, outcome: Result<Outcome>) {
        self.failure = None;
        self.unbeaten = None;
        match outcome {
            Ok(Outcome::Plan(solution)) => self.add_plan(Numbered { number, request, result: *solution }),
            // A comparison that was stopped before its first point leaves the earlier one.
            Ok(Outcome::Comparison(points)) if points.is_empty() => {}
            Ok(Outcome::Comparison(result)) => self.comparison = Some(Arc::new(Numbered { number, request, result })),
            Ok(Outcome::Backtest(backtest)) => {
                self.backtest = Some(Arc::new(Numbered { number, request, result: *backtest }))
            }
            Err(error) => self.failure = Some(Failure { request, error }),
        }
    }

    /// Makes the plan the latest. An earlier plan for the same problem takes its place if that is better.
    fn add_plan(&mut self, plan: Numbered<Solution>) {
        let mut best = Arc::new(plan);
        if let Some(place) = self.plans.iter().position(|earlier| earlier.request.is_same_problem(&best.request)) {
            let earlier = self.plans.remove(place);
            if earlier.result.beats(&best.result) {
                self.unbeaten = Some(earlier.number);
                best = earlier;
            }
        }
        self.plans.push(best);
        if self.plans.len() > MOST_PLANS {
            self.plans.remove(0);
        }
    }

    /// The plan for the request's problem, whatever limits it was searched under.
    pub fn plan_for(&self, request: &Request) -> Option<&Arc<Numbered<Solution>>> {
        self.plans.iter().find(|plan| plan.request.is_same_problem(request))
    }

    /// The latest plan for the request's demand, whatever its settings.
    pub fn earlier_plan(&self, request: &Request) -> Option<&Arc<Numbered<Solution>>> {
        self.plans.iter().rfind(|plan| plan.request.attached(DEMAND) == request.attached(DEMAND))
    }

    /// The comparison, if it is for the request's problem with any number of pack types.
    pub fn comparison_for(&self, request: &Request) -> Option<&Arc<Numbered<Vec<Point>>>> {
        let comparison = self.comparison.as_ref()?;
        let compared = without_pack_types(&comparison.request)?;
        compared.is_same_problem(&without_pack_types(request)?).then_some(comparison)
    }

    /// The backtest, if it is for the request's problem, dates and styles.
    pub fn backtest_for(&self, request: &Request) -> Option<&Arc<Numbered<Backtest>>> {
        let backtest = self.backtest.as_ref()?;
        let tests_the_same = ["until", "top"].iter().all(|name| backtest.request.get(name) == request.get(name));
        (tests_the_same && backtest.request.is_same_problem(request)).then_some(backtest)
    }

    /// Why the last task failed, if that was on this very request.
    pub fn failure_of(&self, request: &Request) -> Option<&Error> {
        let failure = self.failure.as_ref()?;
        (failure.request == *request).then_some(&failure.error)
    }
}

fn without_pack_types(request: &Request) -> Option<Request> {
    let mut request = request.clone();
    request.unset("max_pack_types").ok()?;
    Some(request)
}
