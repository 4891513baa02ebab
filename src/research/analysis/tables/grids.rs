//! The tables with a column for each configuration, and the best of each row in bold.

use crate::report::table::{Cell, Table, row};
use crate::report::words::counted;
use crate::research::analysis::results::Results;
use crate::research::analysis::run::Run;
use crate::research::analysis::score::{FINAL_GAP, Score};
use crate::research::analysis::section::{Prominence, Section, places_for, rounded};
use crate::research::analysis::statistics::{mean, standard_deviation};

/// The columns before the first configuration's.
const LEADING_COLUMNS: usize = 2;

fn grid(title: &str, leading: [&str; LEADING_COLUMNS], results: &Results) -> Table {
    let names = results.configurations.iter().map(|configuration| configuration.name.as_str());
    let mut table = Table::new(title, leading.into_iter().chain(names));
    table.figure_columns = (1..table.headers.len()).collect();
    table
}

fn grid_section(table: Table, caption: String) -> Section {
    Section { repeated_columns: Some(LEADING_COLUMNS), ..Section::new(Prominence::Main, table, caption) }
}

/// A sentence to add to a caption, if some configuration's cell has the `mark` that it explains.
fn key_to(table: &Table, mark: &str, sentence: &str) -> String {
    let mut cells = table.rows.iter().flat_map(|row| &row[LEADING_COLUMNS..]);
    if cells.any(|cell| cell.to_string().contains(mark)) { format!(" {sentence}") } else { String::new() }
}

/// A clause to add to a caption, if anything is bold. Nothing is where a configuration has no rival.
fn key_to_bold(table: &Table, meaning: &str) -> String {
    if table.bold.is_empty() { String::new() } else { format!(", with {meaning} in bold") }
}

/// The main table: instances down, and configurations across.
pub(super) fn objectives(results: &Results) -> Section {
    let mut table = grid("Objectives", ["instance", "best known"], results);
    let contestants = results.contestants();
    let places = (0..results.instances.len()).map(|instance| decimal_places(results, instance)).max().unwrap_or(0);
    for (instance, info) in results.instances.iter().enumerate() {
        let best_known = results.references[instance].best_known();
        let mut cells = row![&info.name, rounded(best_known, places)];
        cells.extend((0..results.configurations.len()).map(|column| objective_cell(results, instance, column, places)));
        table.push(cells);
        if contestants.iter().filter(|&&contestant| results.took_part(instance, contestant)).count() > 1 {
            for best in results.unbeaten(instance, &contestants, FINAL_GAP) {
                table.bold.insert((instance, LEADING_COLUMNS + best));
            }
        }
    }

    let mut caption = format!("The mean objective over the seeds{}.", key_to_bold(&table, "the best mean gap"));
    caption += &key_to(&table, "±", "After ± is the standard deviation.");
    caption += &key_to(&table, "/", "In brackets is how many of the runs found a plan.");
    caption += &key_to(&table, "!", "An exclamation mark says that a run beat the best known value.");
    let shared = results.shared_instances(&contestants);
    if shared.len() > 1 {
        let mut cells = row!["mean gap, %", Cell::Empty];
        cells.extend(mean_gaps(results, &shared).into_iter().map(|gap| rounded(gap.map(|gap| gap.value), 2)));
        table.push(cells);
        table.totals = 1;
        if shared.len() < results.instances.len() {
            caption +=
                &format!(" The last row is over the {} that all took part in.", counted(shared.len(), "instances"));
        }
    }
    grid_section(table, caption)
}

/// The places that show an instance's objectives: none if they and their means are whole.
fn decimal_places(results: &Results, instance: usize) -> usize {
    let runs = &results.runs[instance];
    let best_known = results.references[instance].best_known();
    let objectives: Vec<f64> = runs.iter().flatten().filter_map(Run::objective).chain(best_known).collect();
    let do_seeds_agree = |runs: &Vec<Run>| runs.iter().all(|run| run.objective() == runs[0].objective());
    places_for(objectives).max(if runs.iter().all(do_seeds_agree) { 0 } else { 1 })
}

fn objective_cell(results: &Results, instance: usize, configuration: usize, places: usize) -> Cell {
    let runs: Vec<&Run> = results.entered(instance, configuration).collect();
    let objectives: Vec<f64> = runs.iter().filter_map(|run| run.objective()).collect();
    let Some(average) = mean(objectives.iter().copied()) else {
        return match runs.first() {
            Some(run) => run.record.result.state.word().into(),
            None => absence(results, &[instance], configuration),
        };
    };
    let mut remarks = String::new();
    if objectives.iter().any(|&objective| objective != objectives[0]) {
        remarks += &format!(" ± {}", rounded(standard_deviation(&objectives), places));
    }
    if objectives.len() < runs.len() {
        remarks += &format!(" ({}/{})", objectives.len(), runs.len());
    }
    if runs.iter().any(|run| run.gap() < 0.0) {
        remarks += " !";
    }
    let number = rounded(average, places);
    if remarks.is_empty() { number } else { format!("{number}{remarks}").into() }
}

/// Why a configuration has no result on some instances.
fn absence(results: &Results, instances: &[usize], configuration: usize) -> Cell {
    let sat_out = instances.iter().any(|&instance| results.sat_out(instance, configuration));
    Cell::from(if sat_out { "sat out" } else { "not run" })
}

/// Each configuration's mean gap over those of the instances that it took part in.
fn mean_gaps(results: &Results, instances: &[usize]) -> Vec<Option<Score>> {
    let mean_gap = |configuration: usize| {
        let gaps = instances.iter().filter_map(|&instance| results.mean_score(instance, configuration, FINAL_GAP));
        Score::mean(&gaps.collect::<Vec<_>>())
    };
    (0..results.configurations.len()).map(mean_gap).collect()
}

/// Groups down, and configurations across. It has no rows unless some group has several instances.
pub(super) fn gaps_by_group(results: &Results) -> Section {
    let mut table = grid("Gap by group", ["group", "instances"], results);
    let mut groups = results.groups();
    if groups.len() == results.instances.len() {
        groups.clear();
    }
    for (row, group) in groups.iter().enumerate() {
        let mut cells = row![group.label, group.instances.len()];
        let mut complete = Vec::new();
        for (configuration, gap) in mean_gaps(results, &group.instances).into_iter().enumerate() {
            let entered =
                group.instances.iter().filter(|&&instance| results.took_part(instance, configuration)).count();
            cells.push(match gap {
                None => absence(results, &group.instances, configuration),
                Some(gap) if entered < group.instances.len() => {
                    format!("{} ({entered}/{})", rounded(gap.value, 2), group.instances.len()).into()
                }
                Some(gap) => {
                    complete.push((configuration, gap));
                    rounded(gap.value, 2)
                }
            });
        }
        table.push(cells);
        for &(configuration, gap) in &complete {
            if complete.len() > 1 && !complete.iter().any(|(_, other)| other.beats(gap)) {
                table.bold.insert((row, LEADING_COLUMNS + configuration));
            }
        }
    }
    let key = key_to(&table, "/", "A mean over only some of a group says how many in brackets, and is never bold.");
    let caption = format!("The mean gap in per cent{}.{key}", key_to_bold(&table, "the least"));
    grid_section(table, caption)
}
