//! Successive halving: rounds of ever longer probes, among ever fewer candidates.
//!
//! A method that starts slowly often wins in the end, so the longest probes are a good part of the real run, and no
//! candidate is dropped while the next round has a place for it.

use super::advice::SittingOut;
use super::probes::{Outcome, Probe, probe};
use super::standing::Standing;
use crate::error::Result;
use crate::planning::control::{Control, Event};
use crate::planning::instance::Instance;
use crate::planning::limits::Limits;

/// By default the longest probe is this part of the real run, within [`SHORTEST_FINAL`] and [`LONGEST_FINAL`] seconds.
const FINAL_PART: f64 = 0.2;
const SHORTEST_FINAL: f64 = 2.0;
const LONGEST_FINAL: f64 = 30.0;

/// An outside program must start and read the instance, so a round with one is this much longer for every candidate.
const START_SECONDS: f64 = 1.0;

/// The work units that count as a second, where work is limited.
const WORK_PER_SECOND: f64 = 1e6;

/// The most candidates in the last round.
const FINALISTS: usize = 4;

struct Round {
    name: &'static str,
    /// The length of its probes, as a part of the longest.
    part: f64,
    /// The most candidates in it.
    places: usize,
}

/// Looks for a quick proof, and for candidates that sit out or fail.
const OPENING: Round = Round { name: "Opening", part: 1.0 / 16.0, places: usize::MAX };
/// Chooses the finalists, if there are too many candidates.
const HEAT: Round = Round { name: "Heat", part: 1.0 / 4.0, places: 4 * FINALISTS };
const FINAL: Round = Round { name: "Final", part: 1.0, places: FINALISTS };

/// The lengths of the probes that suit a real run.
pub(super) struct Schedule {
    real_limits: Limits,
    /// The length of the real run.
    real_seconds: f64,
    /// The length of the last round's probes.
    final_seconds: f64,
}

impl Schedule {
    /// The schedule for a run under `limits`, or none if no probes are wanted. `time_factor` is the instance's.
    pub fn new(limits: &Limits, longest_probe: Option<f64>, time_factor: f64) -> Option<Self> {
        let mut real_limits = limits.lengthened(time_factor);
        if limits.time_limit.is_none() {
            // Whoever asks for probes that are longer than the default limit has a longer run in mind.
            real_limits.time_limit = real_limits.time_limit.map(|default| default.max(longest_probe.unwrap_or(0.0)));
        }
        let work_seconds = real_limits.work_limit.map_or(f64::INFINITY, |units| units as f64 / WORK_PER_SECOND);
        let real_seconds = real_limits.time_limit.unwrap_or(f64::INFINITY).min(work_seconds);
        let suitable_seconds = (FINAL_PART * real_seconds).clamp(SHORTEST_FINAL, LONGEST_FINAL * time_factor);
        let final_seconds = longest_probe.unwrap_or(suitable_seconds).min(real_seconds);
        if final_seconds > 0.0 { Some(Self { real_limits, real_seconds, final_seconds }) } else { None }
    }

    /// Probes the `standings`, which come in the selector's order, and leaves them best first. Those that turn out to
    /// sit out are removed and returned.
    pub fn run(
        &self,
        instance: &Instance,
        standings: &mut Vec<Standing>,
        control: &Control,
    ) -> Result<Vec<SittingOut>> {
        let mut sitting_out = Vec::new();
        let mut field: Vec<usize> =
            (0..standings.len()).filter(|&index| standings[index].candidate.method.may_run).collect();
        let mut longest_so_far = 0.0;
        for round in [OPENING, HEAT, FINAL] {
            field = survivors(standings, field, round.places);
            if round.name == HEAT.name && field.len() <= FINALISTS {
                continue;
            }
            let has_programs = field.iter().any(|&index| standings[index].candidate.method.has_programs());
            let seconds = self.seconds(&round, has_programs);
            if seconds <= longest_so_far {
                continue;
            }
            longest_so_far = seconds;
            let limits = self.limits(&round, has_programs);
            let Some(outcomes) = Self::run_round(instance, standings, &field, &round, &limits, control)? else { break };
            for (index, outcome) in std::mem::take(&mut field).into_iter().zip(outcomes) {
                let standing = &mut standings[index];
                match outcome {
                    Outcome::SatOut { reason } => {
                        sitting_out.push(SittingOut { configuration: standing.name().to_owned(), reason });
                    }
                    Outcome::Ran(probe) => {
                        standing.probes.push(probe);
                        field.push(index);
                    }
                }
            }
            if is_decided(standings, &field) {
                break;
            }
        }
        standings.retain(|standing| sitting_out.iter().all(|absent| absent.configuration != standing.name()));
        sort_by_probes(standings);
        Ok(sitting_out)
    }

    /// An outcome for each of the `field`. None if the job was stopped, since half a round would favour those in it.
    fn run_round(
        instance: &Instance,
        standings: &[Standing],
        field: &[usize],
        round: &Round,
        limits: &Limits,
        control: &Control,
    ) -> Result<Option<Vec<Outcome>>> {
        let mut outcomes = Vec::new();
        for standing in field.iter().map(|&index| &standings[index]) {
            control.tell(Event::Step(&format!("{}: probing {}", round.name, standing.name())));
            outcomes.push(probe(instance, &standing.candidate.method, limits, control)?);
            if control.is_stopped() {
                return Ok(None);
            }
        }
        Ok(Some(outcomes))
    }

    /// The length of a round's probes, which is never more than the real run's.
    fn seconds(&self, round: &Round, has_programs: bool) -> f64 {
        let start_seconds = if has_programs { START_SECONDS } else { 0.0 };
        (round.part * self.final_seconds + start_seconds).min(self.real_seconds)
    }

    /// The limits of every probe in a round.
    fn limits(&self, round: &Round, has_programs: bool) -> Limits {
        let seconds = self.seconds(round, has_programs);
        let scaled = |limit: f64| limit / self.real_seconds * seconds;
        Limits {
            time_limit: self.real_limits.time_limit.map(scaled),
            work_limit: self.real_limits.work_limit.map(|units| (scaled(units as f64).round() as u64).max(1)),
            ..self.real_limits.clone()
        }
    }
}

/// Whether longer probes could no longer change the first place.
fn is_decided(standings: &[Standing], field: &[usize]) -> bool {
    let sound: Vec<&Standing> =
        field.iter().map(|&index| &standings[index]).filter(|standing| !standing.has_failed()).collect();
    sound.iter().any(|standing| standing.has_met_goal()) || matches!(sound.as_slice(), [only] if only.has_plan())
}

/// Those of the `field` that go on to a round with so many `places`, in the selector's order.
///
/// The best plans go on. So do the selector's favourite, and the tightest bound, which may be on its way to a proof.
fn survivors(standings: &[Standing], mut field: Vec<usize>, places: usize) -> Vec<usize> {
    field.retain(|&index| !standings[index].has_failed());
    if field.len() <= places {
        return field;
    }
    let mut best_first: Vec<(usize, &Probe)> =
        field.iter().filter_map(|&index| Some((index, standings[index].best_probe()?))).collect();
    best_first.sort_by(|(_, a), (_, b)| a.compare(b));
    let tightest = best_first.iter().min_by(|(_, a), (_, b)| a.compare_bounds(b)).map(|&(index, _)| index);
    let favourite = field.first().copied().filter(|&index| standings[index].training.is_some());

    let mut chosen = Vec::new();
    for index in favourite.into_iter().chain(tightest).chain(best_first.iter().map(|&(index, _)| index)) {
        if chosen.len() < places && !chosen.contains(&index) {
            chosen.push(index);
        }
    }
    chosen.sort_unstable();
    chosen
}

/// Sorts by each candidate's best probe. One that was not probed keeps the place that the selector gave it, except that
/// it comes after any whose probe met its goal.
fn sort_by_probes(standings: &mut Vec<Standing>) {
    let (unprobed, probed): (Vec<_>, Vec<_>) =
        std::mem::take(standings).into_iter().enumerate().partition(|(_, standing)| standing.probes.is_empty());
    standings.extend(probed.into_iter().map(|(_, standing)| standing));
    standings.sort_by(|a, b| match (a.best_probe(), b.best_probe()) {
        (Some(a), Some(b)) => a.compare(b),
        _ => std::cmp::Ordering::Equal,
    });
    for (place, standing) in unprobed {
        standings.insert(place.min(standings.len()), standing);
    }
    standings.sort_by_key(|standing| !standing.has_met_goal());
}

#[cfg(test)]
mod tests {
    use super::*;

    fn timed(seconds: f64) -> Limits {
        Limits { time_limit: Some(seconds), ..Limits::default() }
    }

    fn final_seconds(limits: &Limits, longest_probe: Option<f64>) -> Option<f64> {
        Schedule::new(limits, longest_probe, 1.0)?.limits(&FINAL, false).time_limit
    }

    #[test]
    fn the_longest_probe_grows_with_the_real_run_and_never_exceeds_it() {
        let lengths = [0.5, 4.0, 50.0, 3600.0].map(|seconds| final_seconds(&timed(seconds), None));
        assert_eq!(lengths, [0.5, 2.0, 10.0, 30.0].map(Some));
        assert_eq!(final_seconds(&Limits::default(), None), Some(2.0));
        assert_eq!(final_seconds(&Limits::default(), Some(25.0)), Some(25.0));
        assert_eq!(final_seconds(&timed(3.0), Some(25.0)), Some(3.0));
        assert_eq!(final_seconds(&timed(3.0), Some(0.0)), None);
    }

    #[test]
    fn a_program_gets_time_to_start_unless_the_real_run_has_none() {
        let opening = |seconds| Schedule::new(&timed(seconds), None, 1.0).unwrap().limits(&OPENING, true).time_limit;
        assert_eq!([opening(10.0), opening(0.5)], [Some(1.125), Some(0.5)]);
    }

    #[test]
    fn under_a_work_limit_probes_read_no_clock() {
        let limits = Limits { work_limit: Some(40_000_000), ..Limits::default() };
        let heat = Schedule::new(&limits, None, 1.0).unwrap().limits(&HEAT, false);
        assert_eq!((heat.time_limit, heat.work_limit), (None, Some(2_000_000)));
    }
}
