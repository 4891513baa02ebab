//! What outside programs claim about an instance, and what the other results make of it.

use crate::io::summary::PlanStatus;
use crate::research::analysis::reference::Reference;
use crate::research::analysis::results::Results;
use crate::research::analysis::run::Run;

/// A solver works in floating point, so its bound may be off by this part of itself.
const TOLERANCE: f64 = 1e-6;

/// The strongest claim of one configuration's runs on one instance.
pub(crate) struct Claim {
    pub configuration: usize,
    pub status: PlanStatus,
    /// The objective that no plan is said to beat. There is none in a claim that no plan exists.
    pub bound: Option<f64>,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Verdict {
    /// A checked plan of this configuration has this objective, which the claim rules out.
    Refuted {
        by: usize,
        objective: f64,
    },
    /// The claim rules out the best known objective on record.
    AgainstRecord,
    /// One of our own proofs says as much.
    Confirmed,
    /// The proven optimum on record says as much.
    AgreesWithRecord,
    Unchecked,
}

impl Claim {
    /// The claim in words, such as "a bound of 40".
    pub fn words(&self) -> String {
        match (self.status, self.bound) {
            (_, None) => "that no plan exists".to_owned(),
            (PlanStatus::Optimal, Some(bound)) => format!("that {bound} is optimal"),
            (_, Some(bound)) => format!("a bound of {bound}"),
        }
    }

    /// Whether it claims an optimum, and nothing speaks against that.
    pub fn is_standing_proof(&self) -> bool {
        self.status == PlanStatus::Optimal && !matches!(self.verdict, Verdict::Refuted { .. } | Verdict::AgainstRecord)
    }
}

/// A claim for each configuration that made any on the instance.
pub(crate) fn claims_on(results: &Results, instance: usize) -> Vec<Claim> {
    let reference = &results.references[instance];
    let mut claims = Vec::new();
    for configuration in 0..results.configurations.len() {
        let of_runs =
            results.entered(instance, configuration).filter_map(|run| claim_of(run, configuration, reference));
        if let Some(claim) = of_runs.reduce(|a, b| if is_stronger(&b, &a, reference) { b } else { a }) {
            claims.push(Claim { verdict: judge(results, instance, claim.bound), ..claim });
        }
    }
    claims
}

fn claim_of(run: &Run, configuration: usize, reference: &Reference) -> Option<Claim> {
    let result = &run.record.result;
    let status = result.claimed_status.unwrap_or_default();
    let claimed_bound = result.claimed_bound.map(|bound| bound.0);
    let bound = match status {
        PlanStatus::Infeasible => None,
        // To call a plan optimal is to claim its objective as a bound.
        PlanStatus::Optimal => {
            Some(run.objective().into_iter().chain(claimed_bound).reduce(|a, b| reference.tighter(a, b))?)
        }
        PlanStatus::Feasible | PlanStatus::Unknown => Some(claimed_bound?),
    };
    Some(Claim { configuration, status, bound, verdict: Verdict::Unchecked })
}

/// Whether `a` rules out more than `b`, or as much and is called optimal.
fn is_stronger(a: &Claim, b: &Claim, reference: &Reference) -> bool {
    match (a.bound, b.bound) {
        (Some(first), Some(second)) if first == second => a.status == PlanStatus::Optimal,
        (Some(first), Some(second)) => reference.tighter(first, second) == first,
        (_, second) => second.is_some(),
    }
}

fn judge(results: &Results, instance: usize, bound: Option<f64>) -> Verdict {
    let reference = &results.references[instance];
    let rules_out =
        |objective: f64| bound.is_none_or(|bound| reference.lead(objective, bound) > TOLERANCE * bound.abs().max(1.0));
    if let Some(objective) = reference.best_found.filter(|&objective| rules_out(objective)) {
        let found_it = |runs: &Vec<Run>| runs.iter().any(|run| run.objective() == Some(objective));
        let by = results.runs[instance].iter().position(found_it).unwrap_or_default();
        return Verdict::Refuted { by, objective };
    }
    if let Some(recorded) = reference.recorded_best()
        && rules_out(recorded)
        && bound.is_none_or(|bound| reference.gap(bound) > 0.0)
    {
        return Verdict::AgainstRecord;
    }
    // Our bound confirms a claim if it leaves no objective that the claim rules out.
    if reference.bound.is_some_and(|proven| !rules_out(proven)) {
        Verdict::Confirmed
    } else if reference.is_proven_on_record() {
        Verdict::AgreesWithRecord
    } else {
        Verdict::Unchecked
    }
}
