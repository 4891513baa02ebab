//! The MILP solvers, HiGHS and microlp, behind one entry point. Everything here but [`start_up_work`] runs in the
//! worker.

#[cfg(feature = "highs")]
mod highs;
mod microlp;
mod reporter;
mod translate;

use crate::model::Model;
use crate::protocol::{Conclusion, Link, Options, Report, Request};
use reporter::Reporter;

/// The name of the MILP solver in this build.
pub const BACKEND: &str = if cfg!(feature = "highs") { "HiGHS" } else { "microlp" };

/// The work of loading and presolving a model, which grows faster than its size.
pub(crate) fn start_up_work(model: &Model) -> u64 {
    1_000 + (model.nonzeros() as f64).powf(1.3) as u64
}

/// Solves the models that come over the link, until the lane hangs up.
pub(crate) fn serve(mut link: Link<'_>) {
    while let Ok(request) = link.requests.recv() {
        if let Request::Solve(model, options) = request {
            let ending = match solve(&model, &options, &mut link) {
                Ok(conclusion) => Report::Done(conclusion),
                Err(reason) => Report::Failed(reason),
            };
            (link.report)(ending);
        }
    }
}

/// Solves one model, and refuses a claim of optimality that no reported solution bears out.
fn solve(model: &Model, options: &Options, link: &mut Link<'_>) -> Result<Conclusion, String> {
    let mut reporter = Reporter::new(model, options, link);
    match dispatch(&mut reporter)? {
        Conclusion::Optimal if !reporter.meets_bound() => {
            Err("it claimed an optimum, but gave no solution that meets its bound".to_owned())
        }
        conclusion => Ok(conclusion),
    }
}

/// Hands the model to the solver that suits it, or settles it here if it is one that the solvers do not take.
fn dispatch(reporter: &mut Reporter<'_, '_>) -> Result<Conclusion, String> {
    let model = reporter.model;
    // A model keeps a row without terms only if that row is false.
    if model.rows().iter().any(|row| row.terms.is_empty()) {
        return Ok(Conclusion::Infeasible);
    }
    if model.columns().is_empty() {
        reporter.solution(Vec::new());
        reporter.progress(0, 0.0);
        return Ok(Conclusion::Optimal);
    }
    #[cfg(feature = "highs")]
    if !reporter.options.small {
        return highs::solve(reporter);
    }
    microlp::solve(reporter)
}
