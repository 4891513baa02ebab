//! The results so far. Each knows its request, so it is known to be out of date or not.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::planning::{self, Backtest, BacktestOptions, Control, Request, Solution};

/// Plans for other settings are kept, so that undoing a change brings its plan back.
const MOST_PLANS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Task {
    Plan,
    Compare,
    Backtest,
}

pub(super) enum Outcome {
    Plan(Box<Solution>),
    Comparison(Vec<(usize, Solution)>),
    Backtest(Box<Backtest>),
}

impl Task {
    pub fn run(self, request: &Request, control: &Control) -> Result<Outcome> {
        match self {
            Task::Plan => {
                let solution = planning::plan(request, control)?;
                solution.require_plan().map(|()| Outcome::Plan(Box::new(solution)))
            }
            Task::Compare => planning::compare_pack_types(request, control).map(Outcome::Comparison),
            Task::Backtest => {
                let sales = request.attached("demand").ok_or_else(|| Error::input("there is no file of sales"))?;
                let backtest =
                    planning::backtest(sales, &request.clone().into(), &BacktestOptions::default(), control)?;
                Ok(Outcome::Backtest(Box::new(backtest)))
            }
        }
    }
}

/// A result, with the number by which a page asks for just this one.
pub(super) struct Numbered<T> {
    pub number: u64,
    pub request: Request,
    pub result: T,
}

/// A plan for each number of pack types.
type Points = Vec<(usize, Solution)>;

#[derive(Default)]
pub(super) struct Results {
    /// One for each problem, the latest last.
    plans: Vec<Arc<Numbered<Solution>>>,
    comparison: Option<Arc<Numbered<Points>>>,
    backtest: Option<Arc<Numbered<Backtest>>>,
    failure: Option<(Request, Error)>,
    /// The plan that the last search did not match.
    pub unbeaten: Option<u64>,
}

impl Results {
    pub fn add(&mut self, number: u64, request: Request, outcome: Result<Outcome>) {
        (self.failure, self.unbeaten) = (None, None);
        match outcome {
            Ok(Outcome::Plan(solution)) => self.add_plan(Numbered { number, request, result: *solution }),
            Ok(Outcome::Comparison(points)) if points.is_empty() => {}
            Ok(Outcome::Comparison(result)) => self.comparison = Some(Arc::new(Numbered { number, request, result })),
            Ok(Outcome::Backtest(backtest)) => {
                self.backtest = Some(Arc::new(Numbered { number, request, result: *backtest }))
            }
            Err(error) => self.failure = Some((request, error)),
        }
    }

    /// It replaces the plan for the same problem, unless that is better.
    fn add_plan(&mut self, plan: Numbered<Solution>) {
        let earlier = self.plans.iter().position(|known| known.request.is_same_problem(&plan.request));
        let better = earlier.map(|place| self.plans.remove(place)).filter(|known| known.result.beats(&plan.result));
        self.unbeaten = better.as_ref().map(|known| known.number);
        self.plans.push(better.unwrap_or_else(|| Arc::new(plan)));
        self.plans.drain(..self.plans.len().saturating_sub(MOST_PLANS));
    }

    pub fn plan_for(&self, request: &Request) -> Option<&Arc<Numbered<Solution>>> {
        self.plans.iter().find(|plan| plan.request.is_same_problem(request))
    }

    /// The latest plan of the same demand, whatever its settings.
    pub fn earlier_plan(&self, request: &Request) -> Option<&Arc<Numbered<Solution>>> {
        self.plans.iter().rfind(|plan| plan.request.attached("demand") == request.attached("demand"))
    }

    /// A comparison holds for any of its numbers of pack types.
    pub fn comparison_for(&self, request: &Request) -> Option<&Arc<Numbered<Points>>> {
        let for_any_number = |request: &Request| {
            let mut request = request.clone();
            request.unset("max_pack_types").ok().map(|()| request)
        };
        self.comparison.as_ref().filter(|known| {
            for_any_number(&known.request).zip(for_any_number(request)).is_some_and(|(a, b)| a.is_same_problem(&b))
        })
    }

    pub fn backtest_for(&self, request: &Request) -> Option<&Arc<Numbered<Backtest>>> {
        let tests_the_same = |known: &Request| ["until", "top"].iter().all(|name| known.get(name) == request.get(name));
        self.backtest.as_ref().filter(|known| known.request.is_same_problem(request) && tests_the_same(&known.request))
    }

    pub fn failure_of(&self, request: &Request) -> Option<&Error> {
        self.failure.as_ref().filter(|failure| failure.0 == *request).map(|failure| &failure.1)
    }
}
