//! Solves with microlp, the pure-Rust solver. It has no callbacks, so it runs a few nodes at a time and reports in
//! between.

use microlp::{ResumeOptions, SolveOptions};

use super::reporter::Reporter;
use super::translate::translate;
use crate::protocol::Conclusion;

const NODES_PER_REPORT: u64 = 50;

pub(super) fn solve(reporter: &mut Reporter<'_, '_>) -> Result<Conclusion, String> {
    let problem = translate(reporter.model, good_lp::microlp);
    let mut options = SolveOptions::default();
    options.node_limit = Some(NODES_PER_REPORT);
    options.warm_start = reporter.options.start.as_deref().map(warm_start);
    let mut step = problem.as_inner().solve_with(options);
    let mut best = f64::INFINITY;
    let mut counted_iterations = 0;
    loop {
        let outcome = match step {
            Ok(outcome) => outcome,
            Err(microlp::Error::Infeasible) => return Ok(Conclusion::Infeasible),
            Err(error) => return Err(error.to_string()),
        };
        if let Some(solution) = outcome.solution().filter(|solution| solution.objective() < best) {
            best = solution.objective();
            reporter.solution(solution.iter().map(|(_, value)| value).collect());
        }
        let stats = outcome.stats();
        let new_iterations = stats.lp_iterations.saturating_sub(counted_iterations);
        counted_iterations = stats.lp_iterations;
        let bound = if outcome.is_optimal() { best } else { stats.best_bound.unwrap_or(f64::NEG_INFINITY) };
        reporter.progress(NODES_PER_REPORT + reporter.iteration_work(new_iterations), bound);
        if outcome.is_optimal() {
            return Ok(Conclusion::Optimal);
        }
        if reporter.should_stop {
            return Ok(Conclusion::Unfinished);
        }
        let mut resume_options = ResumeOptions::default();
        resume_options.node_limit = Some(NODES_PER_REPORT);
        step = outcome.resume_with(resume_options);
    }
}

/// Pairs each column's value with microlp's variable for that column.
///
/// Those variables are just column numbers, but only a problem can make them, and good_lp does not show its problem's.
/// So a dummy problem makes them again.
fn warm_start(values: &[f64]) -> Vec<(microlp::Variable, f64)> {
    let mut numbering = microlp::Problem::new(microlp::OptimizationDirection::Minimize);
    values.iter().map(|&value| (numbering.add_var(0.0, (0.0, 0.0)), value)).collect()
}
