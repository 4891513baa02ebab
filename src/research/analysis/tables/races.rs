//! What each engine adds to the race: by leaving it out, and by the credit in the races' traces.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::pairs::Paired;
use crate::report::table::{Table, row};
use crate::research::analysis::results::Results;
use crate::research::analysis::run::Run;
use crate::research::analysis::score::{FINAL_GAP, Measure, PRIMAL_INTEGRAL, Score, WITHOUT_PROOF};
use crate::research::analysis::section::{
    Prominence, SIGNIFICANCE, Section, interval_cell, p_value_cell, rounded, table_with_figures,
};
use crate::research::analysis::statistics::{RankTest, holm, mean, wilcoxon};
use crate::research::record::Configuration;

/// The setting of a race that names the engines to leave out.
pub(super) const WITHOUT: &str = "without";

/// Stands for the engine where a proof needed only the bound that the instance itself gives.
const NO_ENGINE: &str = "(root bound)";

/// A race, and the same race with some engines left out.
struct Omission<'a> {
    whole: usize,
    reduced: usize,
    left_out: &'a str,
}

impl Omission<'_> {
    /// The scores of the two races, where an engine that is left out would have started. Elsewhere they are one race.
    fn paired(&self, results: &Results, measure: Measure) -> Paired {
        let is_left_out = |engine: &String| self.left_out.split('+').any(|name| name == engine);
        let has_started = |run: &Run| {
            let starters = &run.record.result.starters;
            // A run without a plan has no record of its starters.
            starters.is_empty() || starters.iter().any(is_left_out)
        };
        let mut instances = results.shared_instances(&[self.whole, self.reduced]);
        instances.retain(|&instance| results.entered(instance, self.whole).any(has_started));
        if results.instances.len() == 1 && !instances.is_empty() {
            Paired::by_seed(results, 0, self.whole, self.reduced, measure)
        } else {
            Paired::by_instance(results, &instances, self.whole, self.reduced, measure)
        }
    }
}

fn omissions(results: &Results) -> Vec<Omission<'_>> {
    let limits = |instance: usize, race: usize| results.entered(instance, race).next().map(|run| run.record.key.limits);
    let ran_alike = |whole: usize, reduced: usize| {
        let shared = results.shared_instances(&[whole, reduced]);
        !shared.is_empty() && shared.iter().all(|&instance| limits(instance, whole) == limits(instance, reduced))
    };
    let mut omissions = Vec::new();
    for (reduced, configuration) in results.configurations.iter().enumerate() {
        let mut other_parameters = configuration.parameters.clone();
        other_parameters.remove(WITHOUT);
        let is_whole = |other: &Configuration| other.is_whole_race() && other.parameters == other_parameters;
        let mut candidates = 0..results.configurations.len();
        if configuration.is_whole_race()
            && let Some(left_out) = configuration.parameters.get(WITHOUT)
            && let Some(whole) =
                candidates.find(|&whole| is_whole(&results.configurations[whole]) && ran_alike(whole, reduced))
        {
            omissions.push(Omission { whole, reduced, left_out });
        }
    }
    omissions
}

/// Compares each race that leaves engines out with the race that has them.
pub(super) fn leaving_out(results: &Results) -> Section {
    let headers =
        ["engine", "race", "measure", "pairs", "with, %", "without, %", "adds", "interval", "p", "Holm's p", "verdict"];
    let mut table = table_with_figures("What each engine adds", &headers, &["interval", "p", "Holm's p"]);
    let is_one_instance = results.instances.len() == 1;
    let omissions = omissions(results);
    let mut rows_by_engine = vec![Vec::new(); omissions.len()];
    for measure in [FINAL_GAP, PRIMAL_INTEGRAL, WITHOUT_PROOF] {
        let samples: Vec<Paired> = omissions.iter().map(|omission| omission.paired(results, measure)).collect();
        let tests: Vec<RankTest> = samples.iter().map(|paired| wilcoxon(&paired.leads())).collect();
        let adjusted = holm(&tests.iter().map(|test| test.p_value).collect::<Vec<_>>());
        for (index, omission) in omissions.iter().enumerate() {
            let leads = samples[index].leads();
            let average = |scores: &[Score]| rounded(Score::mean(scores).map(|score| score.value), 2);
            rows_by_engine[index].push(row![
                omission.left_out,
                results.name(omission.whole),
                measure.name,
                leads.len(),
                average(&samples[index].first),
                average(&samples[index].second),
                rounded(mean(leads.iter().copied()), 2),
                interval_cell(samples[index].interval(), 2),
                p_value_cell(tests[index].p_value),
                p_value_cell(adjusted[index]),
                verdict(&leads, tests[index].effect, adjusted[index]),
            ]);
        }
    }
    rows_by_engine.into_iter().flatten().for_each(|cells| table.push(cells));
    let unit = if is_one_instance { "seed" } else { "instance" };
    let caption = format!(
        "The race with and without an engine, paired by {unit}, where it did not sit out. Less is better in each measure, and the engine adds the \
         difference, in percentage points, with its 95% interval. The test is Wilcoxon's, corrected over the engines."
    );
    Section::new(Prominence::Main, table, caption).split_on_paper(3, "interval")
}

fn verdict(leads: &[f64], effect: f64, p_value: f64) -> &'static str {
    if leads.is_empty() {
        "sat out"
    } else if leads.iter().all(|&lead| lead == 0.0) {
        "no change"
    } else if p_value >= SIGNIFICANCE {
        "not shown"
    } else if effect > 0.0 {
        "helps"
    } else {
        "hinders"
    }
}

/// What one engine did in the runs of one race.
#[derive(Default)]
struct Credit {
    /// The runs that it is recorded to have started in. Earlier releases did not record that.
    runs: usize,
    better_plans: usize,
    final_plans: usize,
    better_bounds: usize,
    proofs: usize,
}

/// Counts who made the improvements and the proofs, in the traces of each race.
pub(super) fn credits(results: &Results) -> Section {
    let headers = ["race", "engine", "runs", "better plans", "final plans", "better bounds", "proofs"];
    let mut table = Table::new("Who improved the races", headers);
    let omissions = omissions(results);
    for (index, configuration) in results.configurations.iter().enumerate() {
        if !configuration.is_whole_race() || omissions.iter().any(|omission| omission.reduced == index) {
            continue;
        }
        let mut credits = BTreeMap::new();
        for run in results.runs_of(index) {
            add_credits(run, &mut credits);
        }
        let mut credits: Vec<(&str, Credit)> = credits.into_iter().collect();
        credits.sort_by_key(|(_, credit)| Reverse((credit.final_plans + credit.proofs, credit.better_plans)));
        for (engine, Credit { runs, better_plans, final_plans, better_bounds, proofs }) in credits {
            let runs = Some(runs).filter(|&runs| runs > 0);
            table.push(row![&configuration.name, engine, runs, better_plans, final_plans, better_bounds, proofs]);
        }
    }
    let caption = "The runs of a race that each engine did not sit out, and what it did in them. A proof is credited to the engine that last raised the bound. An \
        engine may be first with what another would soon have found, so only leaving it out shows what it adds.";
    Section::new(Prominence::Main, table, caption)
}

fn add_credits<'a>(run: &'a Run, credits: &mut BTreeMap<&'a str, Credit>) {
    for engine in &run.record.result.starters {
        credits.entry(engine.as_str()).or_default().runs += 1;
    }
    let mut objective = None;
    let mut last_planner = None;
    let mut last_bounder = NO_ENGINE;
    for point in &run.record.result.trace {
        let is_plan = point.objective != objective;
        objective = point.objective;
        let Some(engine) = point.engine.as_deref() else { continue };
        let credit = credits.entry(engine).or_default();
        if is_plan {
            credit.better_plans += 1;
            last_planner = Some(engine);
        } else {
            credit.better_bounds += 1;
            last_bounder = engine;
        }
    }
    if let Some(engine) = last_planner {
        credits.entry(engine).or_default().final_plans += 1;
    }
    if run.has_proof() {
        credits.entry(last_bounder).or_default().proofs += 1;
    }
}
