//! The tables of bounds: who proved what, and what outside programs claim.

use super::claims::{Verdict, claims_on};
use crate::io::numbers::Real;
use crate::report::table::{Cell, Table, row};
use crate::report::words::first_few;
use crate::research::analysis::results::Results;
use crate::research::analysis::run::Run;
use crate::research::analysis::section::{Prominence, Section};

/// Some configurations by name, or "all" for every one of several that took part on the instance.
pub(super) fn names_on(results: &Results, instance: usize, configurations: &[usize]) -> String {
    let entered = (0..results.configurations.len()).filter(|&other| results.took_part(instance, other)).count();
    if configurations.len() == entered && entered > 2 {
        return "all".to_owned();
    }
    first_few(&configurations.iter().map(|&configuration| results.name(configuration).to_owned()).collect::<Vec<_>>())
}

pub(super) fn bounds(results: &Results) -> Section {
    let headers = ["instance", "best found", "bound", "bound by", "optimum proven by", "claimed by", "on record"];
    let mut table = Table::new("Bounds and proofs", headers);
    for (instance, info) in results.instances.iter().enumerate() {
        let reference = &results.references[instance];
        let those_with = |holds: &dyn Fn(&Run) -> bool| {
            let mut configurations = results.contestants();
            configurations.retain(|&configuration| results.entered(instance, configuration).any(holds));
            configurations
        };
        let bound = reference.bound.map(Real);
        let bounders = those_with(&|run| bound.is_some() && run.record.result.bound == bound);
        let is_closed = reference.bound.is_some() && reference.bound == reference.best_found;
        let claims = claims_on(results, instance);
        let claimants = claims.iter().filter(|claim| claim.is_standing_proof()).map(|claim| claim.configuration);
        let provers = those_with(&Run::has_proof);
        let proven_by = if provers.is_empty() && is_closed {
            "two runs together".to_owned()
        } else {
            names_on(results, instance, &provers)
        };
        table.push(row![
            &info.name,
            reference.best_found,
            bound,
            if is_closed && !provers.is_empty() { String::new() } else { names_on(results, instance, &bounders) },
            proven_by,
            names_on(results, instance, &claimants.collect::<Vec<_>>()),
            on_record(results, instance),
        ]);
    }
    let caption = "The best objective and the tightest proven bound of any run. An outside program's word that its plan \
        is optimal is a claim, and not a proof.";
    Section::new(Prominence::Main, table, caption)
}

/// What the file of best known values says of an instance's optimum.
fn on_record(results: &Results, instance: usize) -> Cell {
    let reference = &results.references[instance];
    let Some(entry) = &reference.on_record else { return Cell::Empty };
    match (entry.best, entry.bound) {
        (Some(best), _) if reference.is_proven_on_record() => format!("optimum {best}").into(),
        (Some(best), _) if entry.proven => format!("optimum {best}, REFUTED").into(),
        (_, Some(bound)) => format!("bound {bound}").into(),
        _ => Cell::Empty,
    }
}

pub(super) fn claims(results: &Results) -> Section {
    let headers = ["instance", "configuration", "claimed status", "claimed bound", "verdict"];
    let mut table = Table::new("Claims", headers);
    for (instance, info) in results.instances.iter().enumerate() {
        for claim in claims_on(results, instance) {
            let verdict = match claim.verdict {
                Verdict::Refuted { by, objective } => format!("REFUTED: {} found {objective}", results.name(by)),
                Verdict::AgainstRecord => "contradicts the best known".to_owned(),
                Verdict::Confirmed => "confirmed".to_owned(),
                Verdict::Unchecked => "not checked".to_owned(),
            };
            let bound = Cell::cost(claim.bound.map(Real));
            table.push(row![&info.name, results.name(claim.configuration), claim.status.word(), bound, verdict]);
        }
    }
    let caption = "The strongest claim of each outside program over its seeds. It is confirmed if a proven bound says as \
        much, and refuted if a checked plan beats it.";
    Section::new(Prominence::Detail, table, caption)
}
