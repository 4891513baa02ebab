//! Which configuration wins each instance, and a tree that tells that from the instance's features.

use super::claims::claims_on;
use super::races::WITHOUT;
use crate::report::table::{Cell, Table, row};
use crate::research::analysis::results::Results;
use crate::research::analysis::section::{Prominence, SIGNIFICANCE, Section, p_value_cell, table_with_figures};
use crate::research::analysis::statistics::sign_test;
use crate::research::analysis::tree::{Case, Tree};
use crate::research::record::InstanceInfo;
use crate::schema::ProblemKind;

/// A family with fewer instances gets no tree.
const FEWEST_INSTANCES: usize = 8;
const FOLDS: usize = 10;

pub(super) fn best_per_instance(results: &Results) -> Section {
    let mut table = Table::new("Best per instance", ["instance", "best known", "proven", "best configuration"]);
    let contestants = results.contestants();
    for (instance, info) in results.instances.iter().enumerate() {
        let reference = &results.references[instance];
        let Some(best) = reference.best_known() else {
            table.push(row![&info.name, Cell::Empty, Cell::Empty, Cell::Empty]);
            continue;
        };
        let is_claimed = claims_on(results, instance)
            .iter()
            .any(|claim| claim.is_standing_proof() && claim.bound.is_some_and(|bound| reference.gap(bound) == 0.0));
        let proven = if reference.is_optimal(best) {
            "yes"
        } else if is_claimed {
            "claimed"
        } else {
            "no"
        };
        let winners: Vec<&str> =
            results.winners(instance, &contestants).iter().map(|&index| results.name(index)).collect();
        table.push(row![&info.name, best, proven, winners.join(", ")]);
    }
    let caption = "The least mean gap wins, and then the least primal integral. Configurations that tie are all named.";
    Section::new(Prominence::Detail, table, caption)
}

/// For each family, the rules of a tree, and how well such a tree does on instances that it has not seen.
pub(super) fn trees(results: &Results) -> [Section; 2] {
    let mut rules = Table::new("Winners by features", ["family", "if", "then", "instances", "it wins"]);
    let headers = ["family", "held out", "instances", "tree right", "usual winner right", "p", "tree is better"];
    let mut scores = table_with_figures("How well the features predict", &headers, &["p"]);
    let candidates = candidates(results);
    for &kind in ProblemKind::ALL {
        let (instances, cases) = cases_of(results, kind, &candidates);
        if cases.len() < FEWEST_INSTANCES || candidates.len() < 2 {
            continue;
        }
        let all: Vec<&Case<'_>> = cases.iter().collect();
        for rule in Tree::learn(&all).rules(&all) {
            let condition =
                if rule.conditions.is_empty() { "always".to_owned() } else { rule.conditions.join(" and ") };
            rules.push(row![kind.name(), condition, results.name(candidates[rule.method]), rule.cases, rule.wins]);
        }
        let dealt: Vec<usize> = (0..cases.len()).map(|index| index % FOLDS).collect();
        scores.push([row![kind.name(), "a tenth"], cross_validate(&cases, &dealt)].concat());
        let by_group = folds_by_group(&instances);
        let is_grouped = by_group.iter().enumerate().any(|(index, &fold)| fold != index);
        if is_grouped && by_group.iter().any(|&fold| fold != 0) {
            scores.push([row![kind.name(), "a group"], cross_validate(&cases, &by_group)].concat());
        }
    }

    let mut caption =
        "A tree of at most two questions, fitted to these instances. A configuration wins by the least mean \
        gap and then the least primal integral, and all that tie win."
            .to_owned();
    if candidates.len() < results.contestants().len() {
        caption += " Races are left out where they would only repeat their engines.";
    }
    let honesty = "Each instance is predicted by a tree that was fitted without it. The usual winner is the one \
        configuration that won most of the other instances, and p is that of the sign test between the two.";
    [Section::new(Prominence::Main, rules, caption), Section::new(Prominence::Main, scores, honesty)]
}

/// The configurations that a tree may name. A race holds the engines, so it is one only if they are too few, and
/// never if it is there to show what an engine adds.
fn candidates(results: &Results) -> Vec<usize> {
    let mut candidates = results.contestants();
    let is_race = |index: usize| results.configurations[index].is_whole_race();
    let are_engines_enough = candidates.iter().filter(|&&index| !is_race(index)).count() > 1;
    let is_omission = |index: usize| results.configurations[index].parameters.contains_key(WITHOUT);
    candidates.retain(|&index| !is_race(index) || !(are_engines_enough || is_omission(index)));
    candidates
}

/// The family's instances that every candidate was given and some candidate won, and a case for each.
fn cases_of<'a>(
    results: &'a Results,
    kind: ProblemKind,
    candidates: &[usize],
) -> (Vec<&'a InstanceInfo>, Vec<Case<'a>>) {
    let mut instances = Vec::new();
    let mut cases = Vec::new();
    for (index, instance) in results.instances.iter().enumerate().filter(|(_, instance)| instance.problem == kind) {
        let winners = results.winners(index, candidates);
        let were_all_run = candidates.iter().all(|&candidate| !results.runs[index][candidate].is_empty());
        if were_all_run && !winners.is_empty() {
            let wins = candidates.iter().map(|candidate| winners.contains(candidate)).collect();
            instances.push(instance);
            cases.push(Case { features: &instance.features, wins });
        }
    }
    (instances, cases)
}

/// For each instance, the index of the first instance of its group.
fn folds_by_group(instances: &[&InstanceInfo]) -> Vec<usize> {
    let first_of_group = |index: usize| {
        let group = &instances[index].group;
        instances.iter().position(|other| group.is_some() && other.group == *group).unwrap_or(index)
    };
    (0..instances.len()).map(first_of_group).collect()
}

/// The cells from "instances" on, where each case is predicted from those of the other `folds`.
fn cross_validate(cases: &[Case<'_>], folds: &[usize]) -> Vec<Cell> {
    let mut both_right = 0;
    let mut only_tree_right = 0;
    let mut only_usual_right = 0;
    for fold in (0..cases.len()).filter(|fold| folds.contains(fold)) {
        let (unseen, seen): (Vec<usize>, Vec<usize>) = (0..cases.len()).partition(|&index| folds[index] == fold);
        let training: Vec<&Case<'_>> = seen.iter().map(|&index| &cases[index]).collect();
        let tree = Tree::learn(&training);
        let usual = Tree::usual_winner(&training);
        for index in unseen {
            match (tree.is_right(&cases[index]), usual.is_right(&cases[index])) {
                (true, true) => both_right += 1,
                (true, false) => only_tree_right += 1,
                (false, true) => only_usual_right += 1,
                (false, false) => {}
            }
        }
    }
    let p_value = sign_test(only_tree_right, only_usual_right);
    let verdict = if only_tree_right <= only_usual_right {
        "no"
    } else if p_value < SIGNIFICANCE {
        "yes"
    } else {
        "not shown"
    };
    row![cases.len(), both_right + only_tree_right, both_right + only_usual_right, p_value_cell(p_value), verdict]
}
