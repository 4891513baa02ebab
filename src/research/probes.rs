//! Short runs of the engines on the instance itself, which confirm or overrule a selector's ranking.

use prepack_race::Status;

use super::record::Configuration;
use crate::error::Result;
use crate::planning::control::Control;
use crate::planning::instance::Instance;
use crate::planning::race::{RaceOptions, race};
use crate::planning::solution::Solution;

/// Every engine first gets this part of a probe's time.
const FIRST_PART: f64 = 0.1;

/// The configuration that the probes favour, and what they showed. None if no probe gave a plan.
///
/// The first to give a proof is taken. Without one, the best ranked runs for the whole `seconds`, and so do those with
/// the best plan and the tightest bound.
pub(super) fn probe<'a>(
    instance: &Instance,
    ranking: &[&'a Configuration],
    seconds: f64,
    control: &Control,
) -> Result<Option<(&'a Configuration, String)>> {
    let mut left: Vec<&Configuration> = Vec::new();
    for &own in ranking {
        left.extend(left.iter().all(|other| other.engine != own.engine).then_some(own));
    }
    let mut best = None;
    for seconds in [FIRST_PART * seconds, seconds] {
        let mut runs: Vec<(&Configuration, Solution)> = Vec::new();
        for own in left {
            let mut options = RaceOptions { set: own.settings(), ..RaceOptions::default() };
            options.engines.extend(own.engine.clone().filter(|name| name != "race"));
            options.limits.time_limit = Some(seconds);
            let solution = race(instance, &options, control)?;
            if matches!(solution.status(), Status::Optimal | Status::Infeasible) {
                return Ok(Some((own, format!("In a probe of at most {seconds} s it ended with a proof."))));
            }
            runs.push((own, solution));
        }
        let winner = runs.iter().reduce(|best, own| if own.1.beats(&best.1) { own } else { best });
        let objective = winner.and_then(|run| run.1.objective());
        let gap =
            |run: &Solution| run.bound().zip(objective).map_or(f64::INFINITY, |(bound, best)| (bound - best).abs());
        let tightest = runs.iter().min_by(|a, b| gap(&a.1).total_cmp(&gap(&b.1)));
        let is_kept = |own: &Configuration| [runs.first(), winner, tightest].iter().flatten().any(|run| run.0 == own);
        left = runs.iter().map(|run| run.0).filter(|own| is_kept(own)).collect();
        let finding = format!("No probe of {seconds} s ended with a proof, and none had a better plan than this one.");
        best = winner.filter(|_| objective.is_some()).map(|run| (run.0, finding));
    }
    Ok(best)
}
