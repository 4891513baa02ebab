//! The solvers themselves. All but the work estimates run in the worker process.

#[cfg(feature = "highs")]
mod highs;
mod microlp;

use std::os::unix::net::UnixStream;

use good_lp::variable::UnsolvedProblem;
use good_lp::{Expression, ProblemVariables, SolverModel, Variable, constraint, variable};

use crate::protocol::{Report, send};
use crate::{Conclusion, Model, Options};

/// The name of the MILP solver in this build.
pub const BACKEND: &str = if cfg!(feature = "highs") { "HiGHS" } else { "microlp" };

/// The work of loading and presolving a model, which grows faster than its size.
pub(crate) fn start_up_work(model: &Model) -> u64 {
    1_000 + (model.nonzeros() as f64).powf(1.3) as u64
}

pub(crate) fn solve(model: &Model, options: &Options, channel: &UnixStream) -> Result<Conclusion, String> {
    let mut reporter = Reporter { model, options, channel, work: 0, unreported_work: 0, finished: false };
    // Only a false row is kept without terms, and the solvers take neither that nor a model without columns.
    if model.rows().iter().any(|row| row.terms.is_empty()) {
        return Ok(Conclusion::Infeasible);
    }
    if model.columns().is_empty() {
        reporter.solution(Vec::new());
        reporter.progress(0, 0.0);
        return Ok(Conclusion::Optimal);
    }
    #[cfg(feature = "highs")]
    if !options.small {
        return highs::solve(&mut reporter);
    }
    microlp::solve(&mut reporter)
}

/// Tells the lane how a solve is going, and decides when it has gone on long enough.
struct Reporter<'a> {
    model: &'a Model,
    options: &'a Options,
    channel: &'a UnixStream,
    work: u64,
    unreported_work: u64,
    finished: bool,
}

impl Reporter<'_> {
    /// Counts work without a word to the lane.
    fn count(&mut self, work: u64) {
        self.work += work;
        self.unreported_work += work;
        self.finished |= self.options.work_limit.is_some_and(|limit| self.work >= limit);
    }

    /// `bound` leaves out the objective's constant, as the solvers do.
    fn progress(&mut self, work: u64, bound: f64) {
        self.count(work);
        let work = std::mem::take(&mut self.unreported_work);
        self.tell(&Report::Progress { work, bound: bound + self.model.constant() });
    }

    fn solution(&mut self, values: Vec<f64>) {
        self.finished |= self.options.target.is_some_and(|target| self.model.objective(&values) <= target + 1e-4);
        self.tell(&Report::Solution(values));
    }

    fn tell(&mut self, report: &Report) {
        self.finished |= send(self.channel, report).is_err();
    }

    /// The work of this many simplex iterations.
    fn iteration_work(&self, iterations: u64) -> u64 {
        iterations * (20 + self.model.rows().len() as u64 / 40)
    }
}

/// Restates the model for one of good_lp's solvers.
fn translate<M: SolverModel>(model: &Model, solver: fn(UnsolvedProblem) -> M) -> M {
    let mut variables = ProblemVariables::new();
    let define = |column: &crate::Column| {
        let definition = variable().min(*column.range.start()).max(*column.range.end());
        variables.add(if column.integer { definition.integer() } else { definition })
    };
    let columns: Vec<Variable> = model.columns().iter().map(define).collect();
    let objective: Expression = model.columns().iter().zip(&columns).map(|(column, &var)| column.cost * var).sum();
    let mut problem = variables.minimise(objective).using(solver);
    for row in model.rows() {
        let mut sum = Expression::with_capacity(row.terms.len());
        row.terms.iter().for_each(|&(var, coefficient)| sum.add_mul(coefficient, columns[var.index()]));
        problem.add_constraint(match (*row.range.start(), *row.range.end()) {
            (f64::NEG_INFINITY, most) => constraint::leq(sum, most),
            (least, f64::INFINITY) => constraint::geq(sum, least),
            (value, _) => constraint::eq(sum, value),
        });
    }
    problem
}
