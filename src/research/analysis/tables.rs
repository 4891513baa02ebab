//! The tables of a bench's analysis: means, winners, statistical tests and failures.

use super::results::{Results, Run, find_or_add};
use super::statistics::{Friedman, mean};
use crate::report::table::{Cell, Table, row};
use crate::research::record::{Record, State};

const SIGNIFICANCE: f64 = 0.05;

fn rounded(value: Option<f64>, places: usize) -> Cell {
    value.map(|value| Cell::Rounded(value, places)).into()
}

/// The columns of Fischetti et al.'s Tables 2 to 4, as means over the runs.
const MEASURES: [&str; 9] = [
    "runs",
    "gap, %",
    "time, s",
    "time to best, s",
    "primal integral, s",
    "normalised",
    "best found",
    "optima found",
    "failed",
];

/// The cells under [`MEASURES`] for some runs.
fn measures<'a>(runs: impl Iterator<Item = &'a Run> + Clone) -> Vec<Cell> {
    let average = |measure: fn(&Run) -> Option<f64>, places| rounded(mean(runs.clone().filter_map(measure)), places);
    let count = |holds: fn(&&Run) -> bool| runs.clone().filter(holds).count();
    row![
        count(|_| true),
        average(|run| Some(100.0 * run.gap()), 2),
        average(|run| Some(run.record.result.seconds), 2),
        average(|run| run.seconds_to(run.gap()), 2),
        average(|run| Some(run.integral()), 3),
        average(|run| Some(run.normalised_integral()), 4),
        count(|run| run.gap() == 0.0),
        count(|run| run.is_optimal),
        count(|run| run.record.result.state != State::Ok),
    ]
}

/// The instances that share a row: those of one group, or one that has no group.
#[derive(Clone)]
struct Group<'a> {
    label: &'a str,
    instances: Vec<usize>,
}

/// A configuration's means on one instance. Scores order by gap and then by primal integral, and lower is better.
#[derive(PartialEq, PartialOrd)]
struct Score {
    gap: f64,
    integral: f64,
}

/// The tables of the statistical tests, to which each measure adds its rows.
struct Comparisons {
    friedman: Table,
    mean_ranks: Table,
    conover: Table,
}

impl Results {
    /// Every table, in order. Those of tests and failures are left out if they are empty.
    pub(super) fn tables(&self) -> Vec<Table> {
        let mut tables = vec![self.by_instance(), self.overall(), self.winners()];
        let Comparisons { friedman, mean_ranks, conover } = self.comparisons();
        tables.extend(
            [friedman, mean_ranks, conover, self.failures()].into_iter().filter(|table| !table.rows.is_empty()),
        );
        tables
    }

    fn groups(&self) -> Vec<Group<'_>> {
        let mut groups = Vec::new();
        for (index, instance) in self.instances.iter().enumerate() {
            let label = instance.group.as_deref().unwrap_or(&instance.name);
            let group = find_or_add(&mut groups, &Group { label, instances: Vec::new() }, |group| group.label == label);
            groups[group].instances.push(index);
        }
        groups
    }

    fn by_instance(&self) -> Table {
        let mut table = Table::new("By instance", ["instance", "configuration", "value"].into_iter().chain(MEASURES));
        for group in self.groups() {
            for (index, configuration) in self.configurations.iter().enumerate() {
                let runs = group.instances.iter().flat_map(|&instance| &self.runs[instance][index]);
                let value = rounded(mean(runs.clone().filter_map(Run::objective)), 2);
                table.push([row![group.label, &configuration.name, value], measures(runs)].concat());
            }
        }
        table
    }

    fn overall(&self) -> Table {
        let mut table = Table::new("Overall", std::iter::once("configuration").chain(MEASURES));
        for (index, configuration) in self.configurations.iter().enumerate() {
            table.push([row![&configuration.name], measures(self.runs_of(index))].concat());
        }
        table
    }

    fn winners(&self) -> Table {
        let mut table = Table::new("Best per instance", ["instance", "best known", "proven", "best configuration"]);
        for (index, instance) in self.instances.iter().enumerate() {
            table.push(match self.best[index] {
                Some(best) => row![&instance.name, best.objective, yes_or_no(best.is_proven), self.winner(index)],
                None => row![&instance.name, Cell::Empty, Cell::Empty, Cell::Empty],
            });
        }
        table
    }

    /// The name of the configuration with the best [`Score`] on an instance, the first among equals.
    fn winner(&self, instance: usize) -> Option<&str> {
        let mut winner = None;
        let mut best_score = None;
        for (configuration, runs) in self.configurations.iter().zip(&self.runs[instance]) {
            let Some(gap) = mean(runs.iter().map(Run::gap)) else { continue };
            let Some(integral) = mean(runs.iter().map(Run::integral)) else { continue };
            let score = Score { gap, integral };
            if best_score.as_ref().is_none_or(|best| score < *best) {
                winner = Some(configuration.name.as_str());
                best_score = Some(score);
            }
        }
        winner
    }

    fn comparisons(&self) -> Comparisons {
        let mut tables = Comparisons {
            friedman: Table::new("Friedman's test", ["measure", "instances", "statistic", "p", "differences at 5%"]),
            mean_ranks: Table::new("Mean ranks", ["measure", "configuration", "mean rank"]),
            conover: Table::new("Conover's comparisons", ["measure", "better", "worse", "p", "differ at 5%"]),
        };
        self.compare_by("final gap", Run::gap, &mut tables);
        self.compare_by("primal integral", Run::normalised_integral, &mut tables);
        tables
    }

    /// Adds Friedman's test of one measure to the `tables`, and Conover's comparisons if it finds a difference.
    ///
    /// The instances are the blocks, and a configuration's value in a block is its mean over the seeds.
    fn compare_by(&self, measure_name: &str, measure: fn(&Run) -> f64, tables: &mut Comparisons) {
        let blocks = self.means(measure);
        let Some(test) = Friedman::test(&blocks) else { return };
        let is_significant = test.p_value < SIGNIFICANCE;
        tables.friedman.push(row![
            measure_name,
            blocks.len(),
            Cell::Rounded(test.statistic, 3),
            Cell::Rounded(test.p_value, 6),
            yes_or_no(is_significant)
        ]);
        let name = |configuration: usize| &self.configurations[configuration].name;
        let mut best_first: Vec<usize> = (0..self.configurations.len()).collect();
        best_first.sort_by(|&a, &b| test.mean_ranks[a].total_cmp(&test.mean_ranks[b]));
        for (position, &better) in best_first.iter().enumerate() {
            tables.mean_ranks.push(row![measure_name, name(better), Cell::Rounded(test.mean_ranks[better], 2)]);
            if is_significant {
                for &worse in &best_first[position + 1..] {
                    let p_value = test.conover(better, worse);
                    let differ = yes_or_no(p_value < SIGNIFICANCE);
                    tables.conover.push(row![
                        measure_name,
                        name(better),
                        name(worse),
                        Cell::Rounded(p_value, 6),
                        differ
                    ]);
                }
            }
        }
    }

    fn failures(&self) -> Table {
        let mut table = Table::new("Failed runs", ["instance", "configuration", "seed", "state", "message"]);
        for Record { key, result, .. } in self.all_runs().map(|run| &run.record) {
            if result.state != State::Ok {
                table.push(row![
                    &key.instance.name,
                    &key.configuration.name,
                    key.seed,
                    result.state.word(),
                    &result.message
                ]);
            }
        }
        table
    }
}

fn yes_or_no(is_true: bool) -> &'static str {
    if is_true { "yes" } else { "no" }
}
