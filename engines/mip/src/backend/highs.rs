//! Solves with HiGHS. Neither good_lp nor the `highs` crate wraps callbacks, so these go through the C API.

#![allow(unsafe_code, reason = "the HiGHS callback API")]

use std::ffi::{c_char, c_int, c_void};

use highs::{HighsModelStatus, HighsOptionValue, HighsSolutionStatus};
use highs_sys::{
    Highs_setCallback, Highs_setCallbackSolution, Highs_startCallback, HighsCallbackDataIn, HighsCallbackDataOut,
    kHighsCallbackCallbackMipUserSolution as WANTS_SOLUTION, kHighsCallbackMipImprovingSolution as IMPROVED,
    kHighsCallbackMipInterrupt as POLL,
};

use super::reporter::Reporter;
use super::translate::translate;
use crate::protocol::{Conclusion, Options, Report, Request};

/// Reports closer together than this many work units would cost more than they tell.
const REPORT_INTERVAL: u64 = 2_000;

/// The work between two polls, beyond simplex iterations: propagation, cuts and node handling.
const POLL_WORK: u64 = 500;

/// The least work between two requests to the lane for a solution from outside.
const LISTENING_INTERVAL: u64 = 10 * REPORT_INTERVAL;

/// The state that the callback works on during one solve.
struct Session<'a, 'b, 'c> {
    reporter: &'a mut Reporter<'b, 'c>,
    /// The simplex iterations that have been counted as work.
    iterations: u64,
    /// The solve's work when the lane was last asked for a solution.
    last_listened: u64,
}

/// Solves the reporter's model. If HiGHS ends without a solution that meets its bound, the model is solved once more
/// without any solution from outside.
pub(super) fn solve(reporter: &mut Reporter<'_, '_>) -> Result<Conclusion, String> {
    // Presolve can map a given solution to a better one. HiGHS 1.16 then takes the better cost as its own, but keeps
    // the given values, and ends at a bound that no reported solution meets.
    match attempt(reporter, true)? {
        Conclusion::Optimal if !reporter.meets_bound() => attempt(reporter, false),
        conclusion => Ok(conclusion),
    }
}

/// Runs HiGHS once. It gets the starting solution and the lane's suggestions only if `takes_solutions`.
fn attempt(reporter: &mut Reporter<'_, '_>, takes_solutions: bool) -> Result<Conclusion, String> {
    let model = reporter.model;
    let options = reporter.options;
    let mut highs = translate(model, good_lp::highs).try_into_inner().map_err(|error| error.to_string())?;
    configure(&mut highs, options)?;
    if takes_solutions && let Some(start) = options.start.as_ref() {
        highs.try_set_solution(Some(start), None, None, None).map_err(|_| "bad start".to_owned())?;
    }
    let mut session = Session { reporter, iterations: 0, last_listened: 0 };
    // SAFETY: the pointer is a live HiGHS instance. `session` outlives the solve and is not touched during it, and with
    // one thread HiGHS calls back on this one only.
    unsafe {
        Highs_setCallback(highs.as_mut_ptr(), Some(callback), (&raw mut session).cast());
        Highs_startCallback(highs.as_mut_ptr(), POLL);
        Highs_startCallback(highs.as_mut_ptr(), IMPROVED);
        if takes_solutions {
            Highs_startCallback(highs.as_mut_ptr(), WANTS_SOLUTION);
        }
    }
    let solved = highs.try_solve().map_err(|_| "it gave up, probably out of memory".to_owned())?;
    let conclusion = conclusion_of(solved.status())?;
    // A model that presolve settles makes no callback.
    if solved.primal_solution_status() == HighsSolutionStatus::Feasible {
        session.reporter.solution(solved.get_solution().columns().to_vec());
    }
    let bound = match conclusion {
        // A model without integer columns is a linear programme, for which HiGHS sets no MIP bound.
        Conclusion::Optimal if !model.columns().iter().any(|column| column.integer) => solved.objective_value(),
        Conclusion::Infeasible => f64::NEG_INFINITY,
        _ => solved.double_info_value(c"mip_dual_bound").unwrap_or(f64::NEG_INFINITY),
    };
    session.reporter.progress(0, bound);
    Ok(conclusion)
}

fn conclusion_of(status: HighsModelStatus) -> Result<Conclusion, String> {
    match status {
        HighsModelStatus::Optimal => Ok(Conclusion::Optimal),
        HighsModelStatus::Infeasible => Ok(Conclusion::Infeasible),
        HighsModelStatus::ReachedInterrupt => Ok(Conclusion::Unfinished),
        HighsModelStatus::ReachedMemoryLimit => Err("it ran out of memory".to_owned()),
        status => Err(format!("it ended with status {status:?}")),
    }
}

fn configure(highs: &mut highs::Model, options: &Options) -> Result<(), String> {
    fn set(highs: &mut highs::Model, name: &str, value: impl HighsOptionValue) -> Result<(), String> {
        highs.try_set_option(name, value).map_err(|_| format!("it refused the option {name}"))
    }
    set(highs, "threads", 1)?;
    set(highs, "random_seed", (options.seed % i32::MAX as u64) as i32)?;
    // The default gap would call a solution optimal that is not.
    set(highs, "mip_rel_gap", 0.0)
}

/// What HiGHS calls with a better solution, to poll for an interrupt, and to ask for a solution from outside.
unsafe extern "C" fn callback(
    kind: c_int,
    _message: *const c_char,
    news: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    session: *mut c_void,
) {
    // SAFETY: `session` is the pointer that `attempt` registered.
    let Some(session) = (unsafe { session.cast::<Session<'_, '_, '_>>().as_mut() }) else { return };
    // SAFETY: HiGHS passes a valid structure or null.
    let Some(news) = (unsafe { news.as_ref() }) else { return };
    // SAFETY: HiGHS passes a valid structure or null.
    let reply = unsafe { reply.as_mut() };
    match (kind, reply) {
        (IMPROVED, _) if !news.mip_solution.is_null() => {
            // SAFETY: HiGHS gives `mip_solution_size` values, valid until the callback returns.
            let values = unsafe { std::slice::from_raw_parts(news.mip_solution, news.mip_solution_size as usize) };
            session.reporter.solution(values.to_vec());
        }
        (POLL, Some(reply)) => {
            session.note_progress(news);
            reply.user_interrupt = c_int::from(session.reporter.should_stop);
        }
        (WANTS_SOLUTION, Some(reply)) => {
            if let Some(values) = session.listen() {
                // SAFETY: `reply` came from HiGHS, which copies the values before this returns.
                unsafe { Highs_setCallbackSolution(reply, values.len() as _, values.as_ptr()) };
                reply.user_has_solution = 1;
            }
        }
        _ => {}
    }
}

impl Session<'_, '_, '_> {
    /// Counts the work since the last poll, and reports it with the bound once there is enough.
    fn note_progress(&mut self, news: &HighsCallbackDataOut) {
        let total_iterations = news.mip_total_lp_iterations.max(0) as u64;
        let new_iterations = total_iterations.saturating_sub(self.iterations);
        self.iterations += new_iterations;
        self.reporter.count(POLL_WORK + self.reporter.iteration_work(new_iterations));
        if self.reporter.unreported_work >= REPORT_INTERVAL {
            self.reporter.progress(0, news.mip_dual_bound);
        }
    }

    /// Asks the lane for a solution. Waiting for the answer keeps a seeded solve repeatable.
    fn listen(&mut self) -> Option<Vec<f64>> {
        if self.reporter.work < self.last_listened + LISTENING_INTERVAL {
            return None;
        }
        self.last_listened = self.reporter.work;
        self.reporter.tell(Report::Listening);
        match self.reporter.link.requests.recv() {
            Ok(Request::Suggestion(values)) => values,
            _ => None,
        }
    }
}
