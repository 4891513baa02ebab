//! The tables of an analysis.

mod claims;
mod friedman;
mod grids;
mod listings;
mod means;
mod pairs;
mod proofs;
mod races;
mod winners;

use super::results::Results;
use super::section::Section;

pub(super) use claims::{Verdict, claims_on};

/// Every table that has rows, in the order for reading.
pub(super) fn sections(results: &Results) -> Vec<Section> {
    let mut sections = vec![
        grids::objectives(results),
        means::summary(results),
        grids::gaps_by_group(results),
        proofs::bounds(results),
        proofs::claims(results),
        pairs::over_instances(results),
        pairs::on_each_instance(results),
    ];
    sections.extend(friedman::sections(results));
    sections.extend([races::leaving_out(results), races::credits(results)]);
    sections.extend(winners::trees(results));
    sections.extend([
        means::overall(results),
        means::by_instance(results),
        winners::best_per_instance(results),
        listings::sat_out(results),
        listings::failures(results),
        listings::configurations(results),
        listings::runs(results),
    ]);
    sections.retain(|section| !section.table.rows.is_empty());
    sections
}
