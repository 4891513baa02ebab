//! All that is known of one candidate so far.

use super::advice::Training;
use super::candidates::Candidate;
use super::probes::Probe;

pub(super) struct Standing {
    pub candidate: Candidate,
    pub training: Option<Training>,
    pub probes: Vec<Probe>,
}

impl Standing {
    pub fn new(candidate: Candidate, training: Option<Training>) -> Self {
        Self { candidate, training, probes: Vec::new() }
    }

    pub fn name(&self) -> &str {
        &self.candidate.name
    }

    /// The probe that ranks the candidate. Of equal ones it is the longest.
    pub fn best_probe(&self) -> Option<&Probe> {
        self.probes.iter().rev().min_by(|a, b| a.compare_results(b))
    }

    pub fn has_met_goal(&self) -> bool {
        self.probes.iter().any(Probe::has_met_goal)
    }

    pub fn has_plan(&self) -> bool {
        self.probes.iter().any(|probe| probe.objective.is_some())
    }

    /// Whether its latest probe failed before it had a plan.
    pub fn has_failed(&self) -> bool {
        self.probes.last().is_some_and(|probe| probe.failure.is_some() && probe.objective.is_none())
    }
}
