//! The tables of bounds: who proved what, and what outside programs claim.

use super::claims::{Verdict, claims_on};
use crate::io::numbers::Real;
use crate::report::table::{Cell, Table, row};
use crate::report::words::first_few;
use crate::research::analysis::results::Results;
use crate::research::analysis::run::Run;
use crate::research::analysis::section::{Prominence, Section, places_for, rounded};

/// Stands for the method where the bound is the one that every run starts with.
const ROOT_BOUND: &str = "the root bound";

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
    let places = places_for(results.references.iter().flat_map(|each| [each.best_found, each.bound]).flatten());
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
        let provers = those_with(&Run::has_own_proof);
        let is_root = !those_with(&|run| run.has_root_bound() && run.record.result.bound == bound).is_empty();
        let bound_by = if is_closed && (is_root || !provers.is_empty()) {
            String::new()
        } else if is_root {
            ROOT_BOUND.to_owned()
        } else {
            names_on(results, instance, &bounders)
        };
        let proven_by = if is_closed && is_root {
            ROOT_BOUND.to_owned()
        } else if is_closed && provers.is_empty() {
            "two runs together".to_owned()
        } else {
            names_on(results, instance, &provers)
        };
        table.push(row![
            &info.name,
            rounded(reference.best_found, places),
            rounded(reference.bound, places),
            bound_by,
            proven_by,
            names_on(results, instance, &claimants.collect::<Vec<_>>()),
            on_record(results, instance, places),
        ]);
    }
    let caption = "The best objective and the tightest proven bound of any run. Every run starts with the root bound. \
        An outside program's word that its plan \
        is optimal is a claim, and not a proof.";
    Section::new(Prominence::Main, table, caption)
}

/// What the file of best known values says of an instance's optimum.
fn on_record(results: &Results, instance: usize, places: usize) -> Cell {
    let reference = &results.references[instance];
    let Some(entry) = &reference.on_record else { return Cell::Empty };
    let shown = |value: Real| rounded(value.0, places.max(places_for([value.0])));
    match (entry.best.map(shown), entry.bound.map(shown)) {
        (Some(best), _) if reference.is_proven_on_record() => format!("optimum {best}").into(),
        (Some(best), _) if entry.proven => format!("optimum {best}, REFUTED").into(),
        (_, Some(bound)) => format!("bound {bound}").into(),
        _ => Cell::Empty,
    }
}

pub(super) fn claims(results: &Results) -> Section {
    let headers = ["instance", "configuration", "claimed status", "claimed bound", "verdict"];
    let mut table = Table::new("Claims", headers);
    let claims: Vec<_> = (0..results.instances.len()).map(|instance| claims_on(results, instance)).collect();
    let places = places_for(claims.iter().flatten().filter_map(|claim| claim.bound));
    for (info, claims) in results.instances.iter().zip(claims) {
        for claim in claims {
            let verdict = match claim.verdict {
                Verdict::Refuted { by, objective } => {
                    let found = rounded(objective, places.max(places_for([objective])));
                    format!("REFUTED: {} found {found}", results.name(by))
                }
                Verdict::AgainstRecord => "contradicts the best known".to_owned(),
                Verdict::Confirmed => "confirmed".to_owned(),
                Verdict::AgreesWithRecord => "agrees with the record".to_owned(),
                Verdict::Unchecked => "not checked".to_owned(),
            };
            let bound = rounded(claim.bound, places);
            table.push(row![&info.name, results.name(claim.configuration), claim.status.word(), bound, verdict]);
        }
    }
    let caption = "The strongest claim of each outside program over its seeds. It is confirmed if a proven bound says as \
        much, agrees with the record if a proven best known value does, and is refuted if a checked plan beats it.";
    Section::new(Prominence::Detail, table, caption)
}
