//! Short runs of the engines on the instance itself, which confirm or overrule a selector's ranking.

use prepack_race::Status;

use super::record::Configuration;
use crate::error::Result;
use crate::planning::control::Control;
use crate::planning::instance::Instance;
use crate::planning::race::{RaceOptions, race};
use crate::planning::solution::Solution;

/// The first round, in which every engine runs, has this part of a probe's time.
const FIRST_ROUND_PART: f64 = 0.1;

/// The configuration that the probes favour.
pub(super) struct Finding<'a> {
    pub configuration: &'a Configuration,
    /// What the probes showed, in a sentence.
    pub reason: String,
}

struct Probe<'a> {
    configuration: &'a Configuration,
    solution: Solution,
}

/// Probes the configurations in two rounds, in the order of their `ranking`. None if the last round gives no plan.
///
/// The first probe that ends with a proof wins. Otherwise the best plan does, after a second round of the whole
/// `seconds` among the best ranked, the one with the best plan and the one with the tightest bound.
pub(super) fn probe<'a>(
    instance: &Instance,
    ranking: &[&'a Configuration],
    seconds: f64,
    control: &Control,
) -> Result<Option<Finding<'a>>> {
    let mut contenders = best_of_each_engine(ranking);
    let mut finding = None;
    for seconds in [FIRST_ROUND_PART * seconds, seconds] {
        let mut probes = Vec::new();
        for configuration in contenders {
            let solution = run(instance, configuration, seconds, control)?;
            if matches!(solution.status(), Status::Optimal | Status::Infeasible) {
                let reason = format!("In a probe of at most {seconds} s it ended with a proof.");
                return Ok(Some(Finding { configuration, reason }));
            }
            probes.push(Probe { configuration, solution });
        }
        let winner = probes.iter().reduce(|best, next| if next.solution.beats(&best.solution) { next } else { best });
        contenders = finalists(&probes, winner);
        finding = winner.filter(|winner| winner.solution.objective().is_some()).map(|winner| Finding {
            configuration: winner.configuration,
            reason: format!("No probe of {seconds} s ended with a proof, and none had a better plan than this one."),
        });
    }
    Ok(finding)
}

fn best_of_each_engine<'a>(ranking: &[&'a Configuration]) -> Vec<&'a Configuration> {
    let mut best: Vec<&Configuration> = Vec::new();
    for &configuration in ranking {
        if best.iter().all(|better| better.engine != configuration.engine) {
            best.push(configuration);
        }
    }
    best
}

fn run(instance: &Instance, configuration: &Configuration, seconds: f64, control: &Control) -> Result<Solution> {
    let mut options = RaceOptions { set: configuration.settings(), ..RaceOptions::default() };
    if !configuration.is_whole_race() {
        options.engines.extend(configuration.engine.clone());
    }
    options.limits.time_limit = Some(seconds);
    race(instance, &options, control)
}

/// The configurations of the first probe, of the `winner`, and of the probe whose bound is nearest the winner's plan.
fn finalists<'a>(probes: &[Probe<'a>], winner: Option<&Probe<'a>>) -> Vec<&'a Configuration> {
    let best_objective = winner.and_then(|winner| winner.solution.objective());
    let gap = |probe: &Probe<'_>| match (probe.solution.bound(), best_objective) {
        (Some(bound), Some(objective)) => (bound - objective).abs(),
        _ => f64::INFINITY,
    };
    let tightest = probes.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)));
    let kept: Vec<&Configuration> =
        [probes.first(), winner, tightest].into_iter().flatten().map(|probe| probe.configuration).collect();
    probes.iter().map(|probe| probe.configuration).filter(|configuration| kept.contains(configuration)).collect()
}
