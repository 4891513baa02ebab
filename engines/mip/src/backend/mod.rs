//! The solvers themselves. All but the work estimates run in the worker.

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
            let last = solve(&model, &options, &mut link).map_or_else(Report::Failed, Report::Done);
            (link.report)(last);
        }
    }
}

fn solve(model: &Model, options: &Options, link: &mut Link<'_>) -> Result<Conclusion, String> {
    let mut reporter = Reporter::new(model, options, link);
    match dispatch(&mut reporter)? {
        Conclusion::Optimal if !reporter.meets_bound() => {
            Err("it claimed an optimum, but gave no solution that meets its bound".to_owned())
        }
        conclusion => Ok(conclusion),
    }
}

fn dispatch(reporter: &mut Reporter<'_, '_>) -> Result<Conclusion, String> {
    let model = reporter.model;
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
    if !reporter.options.small {
        return highs::solve(reporter);
    }
    microlp::solve(reporter)
}
