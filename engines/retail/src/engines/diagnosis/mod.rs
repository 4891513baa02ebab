//! Explains a proof of infeasibility, by solving changed copies of the instance.
//!
//! It narrows the conflict down to a few stores, and to the rules whose lifting would give them a plan. For a rule that
//! is one number, it looks for a number that would be enough.

mod rules;
mod trial;

use prepack_mip::Solver;
use prepack_race::{Context, Fault, Halt};

use crate::instance::Instance;
use crate::model::Definition;
use crate::root_bound::requiring_rule;
use rules::{LIFTABLE_RULES, NUMERIC_RULES, NumericRule};
use trial::{Trials, Verdict};

/// The most trials that go to narrowing the stores, or to finding one rule's number.
const MOST_TRIALS: usize = 24;

/// The most stores, or items of one store, that a message names.
const MOST_NAMED: usize = 3;

/// Why the instance, which must have been proven infeasible, has no plan.
pub(super) fn explain(
    instance: &Instance,
    solver: &mut Solver,
    context: &mut Context<Instance>,
) -> Result<Fault, Halt> {
    let trials = &mut Trials { solver, context };
    let conflict = describe_conflict(instance, trials)?;
    append_sufficient_numbers(conflict, instance.definition(), trials)
}

/// Says which rules conflict, and what they keep the plan from shipping.
fn describe_conflict(instance: &Instance, trials: &mut Trials<'_>) -> Result<Fault, Halt> {
    let asked = instance.definition();
    // A minimum on all stores together is harder to reach with fewer stores, so it cannot be narrowed to some of them.
    let without_minimums =
        Definition { min_total_units: None, min_order: None, min_group_units: None, ..asked.clone() };
    if without_minimums != *asked {
        let has_required_units = instance.chain.terms.penalty != 0;
        let fails_anyway = has_required_units && trials.run(without_minimums.clone())? == Verdict::Infeasible;
        if !fails_anyway {
            return describe_chain_conflict(asked, trials);
        }
    }
    let stores = conflicting_stores(instance, &without_minimums, trials)?;
    let rules = blocking_rules(&with_stores(&without_minimums, &stores), trials)?;
    let requirements: Vec<String> = stores.iter().map(|&store| describe_requirements(instance, store)).collect();
    Ok(rules.text(", no packs can give ").text(abridged(&requirements, " and also ", "stores")))
}

/// Describes a conflict that involves a minimum on all stores together.
fn describe_chain_conflict(asked: &Definition, trials: &mut Trials<'_>) -> Result<Fault, Halt> {
    let rules = blocking_rules(asked, trials)?;
    let total = match (asked.min_total_units.unwrap_or(0), asked.max_total_units) {
        (0, _) => return Ok(rules.text(", no plan gives the stores what they must get")),
        (least, None) => format!("at least {least}"),
        (least, Some(most)) if least == most => least.to_string(),
        (least, Some(most)) => format!("from {least} to {most}"),
    };
    Ok(rules.text(format!(", no plan ships {total} units in all")).naming(" ({total_units})"))
}

/// A few stores that together have no plan under the rules of `definition`.
///
/// As in delta debugging, it tries to drop ever shorter runs of stores, and does so if there is still no plan.
fn conflicting_stores(
    instance: &Instance,
    definition: &Definition,
    trials: &mut Trials<'_>,
) -> Result<Vec<usize>, Halt> {
    let chain = &instance.chain;
    // A store that need not get anything cannot be the cause.
    let must_get_units = |&store: &usize| chain.cells[chain.merged_into[store]].iter().any(|cell| cell.required > 0);
    let mut stores: Vec<usize> = (0..definition.stores.len()).filter(must_get_units).collect();
    let mut run_length = stores.len().div_ceil(2).max(1);
    let mut run_start = 0;
    for _ in 0..MOST_TRIALS {
        if run_start >= stores.len() {
            if run_length == 1 {
                break;
            }
            run_length = run_length.div_ceil(2);
            run_start = 0;
        }
        let run_end = stores.len().min(run_start + run_length);
        let fewer = [&stores[..run_start], &stores[run_end..]].concat();
        if trials.run(with_stores(definition, &fewer))? == Verdict::Infeasible {
            stores = fewer;
        } else {
            run_start += run_length;
        }
    }
    Ok(stores)
}

fn with_stores(definition: &Definition, stores: &[usize]) -> Definition {
    Definition { stores: stores.iter().map(|&store| definition.stores[store].clone()).collect(), ..definition.clone() }
}

/// Names a store with the units that it must get, and the rule that requires each.
fn describe_requirements(instance: &Instance, store: usize) -> String {
    let definition = instance.definition();
    let chain = &instance.chain;
    let mut requirements = Vec::new();
    for (item, cell) in chain.cells[chain.merged_into[store]].iter().enumerate() {
        if cell.required > 0 {
            let rule = requiring_rule(instance, store, item);
            requirements.push(format!("{} of {:?} ({rule})", cell.required, definition.items[item].name));
        }
    }
    format!("store {:?} {}", definition.stores[store].name, abridged(&requirements, ", ", "items"))
}

/// The start of a reason, "under ...", which names each rule whose lifting would give `definition` a plan.
fn blocking_rules(definition: &Definition, trials: &mut Trials<'_>) -> Result<Fault, Halt> {
    let mut names = Vec::new();
    for rule in LIFTABLE_RULES {
        let mut lifted = definition.clone();
        (rule.lift)(&mut lifted);
        if lifted != *definition && trials.run(lifted)? == Verdict::Feasible {
            names.push(rule.name);
        }
    }
    let mut reason = Fault::new("under ").naming(names.first().unwrap_or(&"the rules on packs"));
    for name in names.iter().skip(1) {
        reason = reason.text(" and ").naming(name);
    }
    Ok(reason)
}

/// Adds to `reason` each rule that would allow a plan if only its number changed.
fn append_sufficient_numbers(mut reason: Fault, asked: &Definition, trials: &mut Trials<'_>) -> Result<Fault, Halt> {
    let mut separator = "; there is a plan with ";
    for rule in NUMERIC_RULES {
        let Some(stated) = (rule.get)(asked) else { continue };
        if let Some(sufficient) = sufficient_number(&rule, stated, asked, trials)? {
            reason = reason.text(separator).naming(rule.name).text(format!(" at {sufficient} in place of {stated}"));
            separator = ", or with ";
        }
    }
    Ok(reason)
}

/// A number for the rule that allows a plan, as near to the `stated` one as bisection finds.
fn sufficient_number(
    rule: &NumericRule,
    stated: f64,
    asked: &Definition,
    trials: &mut Trials<'_>,
) -> Result<Option<f64>, Halt> {
    let mut has_plan_at = |number: f64| {
        let mut changed = asked.clone();
        (rule.set)(&mut changed, number);
        trials.run(changed).map(|verdict| verdict == Verdict::Feasible)
    };
    if stated == rule.loosest || !has_plan_at(rule.loosest)? {
        return Ok(None);
    }
    let mut failing = stated.floor();
    let mut working = rule.loosest;
    for _ in 0..MOST_TRIALS {
        if (working - failing).abs() <= 1.0 {
            break;
        }
        let mut next = f64::midpoint(failing, working).floor();
        if rule.is_maximum() {
            // The loosest maximum is far away, so the number doubles until it works.
            next = next.min(2.0 * failing + 1.0);
        }
        if has_plan_at(next)? {
            working = next;
        } else {
            failing = next;
        }
    }
    // The loosest number is worth naming only if it is a minimum of 0 where 1 fails.
    Ok((working != rule.loosest || failing == 1.0).then_some(working))
}

/// Joins the first few phrases, and counts the rest as other `noun`.
fn abridged(phrases: &[String], separator: &str, noun: &str) -> String {
    if phrases.len() <= MOST_NAMED {
        return phrases.join(separator);
    }
    format!("{} (and other {noun}: {})", phrases[..MOST_NAMED].join(separator), phrases.len() - MOST_NAMED)
}
