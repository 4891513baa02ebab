//! Narrows a proof of infeasibility down to a few stores, and to the rules whose lifting would give them a plan. For a
//! rule that is one number, it looks for a number that would be enough.

use prepack_mip::{Conclusion, Options, Solver};
use prepack_race::{Context, Decimal, Fault, Halt};

use crate::formulation::{Formulation, Restriction};
use crate::instance::Instance;
use crate::model::Definition;
use crate::root_bound::requiring_rule;

/// The work for one trial, and the most trials that go to narrowing the stores.
const TRIAL_WORK: u64 = 30_000;
const MOST_TRIALS: usize = 24;

/// No trial starts after this part of the race's limit, or the proof would be lost for the sake of its reason.
const LAST_TRIAL: f64 = 0.6;

type Lift = fn(&mut Definition);

/// A rule that is one number.
struct Number {
    name: &'static str,
    /// The number in force, if any.
    get: fn(&Definition) -> Option<f64>,
    set: fn(&mut Definition, f64),
    /// A number at which the rule is as good as lifted, if it is a maximum. For a minimum that is 0.
    loosest: f64,
}

const NUMBERS: [Number; 6] = [
    Number {
        name: "{budget}",
        get: |own| Some(own.budget?.to_f64()),
        set: |own, n| own.budget = Some(Decimal::from(n as u32)),
        loosest: 1e9,
    },
    Number {
        name: "{min_order}",
        get: |own| own.min_order.map(f64::from),
        set: |own, n| own.min_order = Some(n as u32),
        loosest: 0.0,
    },
    Number {
        name: "{min_group_units}",
        get: |own| own.min_group_units.map(f64::from),
        set: |own, n| own.min_group_units = Some(n as u32),
        loosest: 0.0,
    },
    Number {
        name: "the min of {total_units}",
        get: |own| Some(own.min_total_units? as f64),
        set: |own, n| own.min_total_units = Some(n as u64),
        loosest: 0.0,
    },
    Number {
        name: "the max of {total_units}",
        get: |own| Some(own.max_total_units? as f64),
        set: |own, n| own.max_total_units = Some(n as u64),
        loosest: 1e9,
    },
    Number {
        name: "{max_copies}",
        get: |own| own.max_copies.map(f64::from),
        set: |own, n| own.max_copies = Some(n as u32),
        loosest: 1e6,
    },
];

const LIFTS: [(&str, Lift); 15] = [
    ("{max_pack_weight}", |definition| definition.max_pack_weight = None),
    ("{max_copies}", |definition| definition.max_copies = None),
    ("{budget}", |definition| definition.budget = None),
    ("{min_order}", |definition| definition.min_order = None),
    ("{min_group_units}", |definition| definition.min_group_units = None),
    ("{reserve}", |definition| definition.reserve = None),
    ("the available cartons", |definition| {
        definition.fixed_packs.iter_mut().for_each(|pack| pack.available = pack.available.map(|n| n.max(1 << 20)))
    }),
    ("the max of {total_units}", |definition| definition.max_total_units = None),
    ("{supply}", |definition| definition.items.iter_mut().for_each(|item| item.supply = None)),
    ("{max_types_per_store}", |definition| definition.max_types_per_store = None),
    ("{mix_groups}", |definition| definition.single_group_packs = false),
    ("{min_per_pack}", |definition| definition.items.iter_mut().for_each(|item| item.min_per_pack = 0)),
    ("{max_per_pack}", |definition| definition.items.iter_mut().for_each(|item| item.max_per_pack = None)),
    ("{overstock_limit}", |definition| {
        definition.items.iter_mut().for_each(|item| item.overstock_limit = None);
        definition.stores.iter_mut().for_each(|store| store.overstock_limit = None);
    }),
    ("{max_pack_types}", |definition| definition.max_pack_types += 1),
];

pub(super) fn explain(
    instance: &Instance,
    solver: &mut Solver,
    context: &mut Context<Instance>,
) -> Result<Fault, Halt> {
    let reason = narrow(instance, solver, context)?;
    enough(reason, instance.definition(), solver, context)
}

fn narrow(instance: &Instance, solver: &mut Solver, context: &mut Context<Instance>) -> Result<Fault, Halt> {
    let (asked, chain) = (instance.definition(), &instance.chain);
    // A minimum on all stores together is the harder to reach the fewer there are, so it cannot be narrowed to some.
    let whole = &Definition { min_total_units: None, min_order: None, min_group_units: None, ..asked.clone() };
    if whole != asked && (chain.terms.penalty == 0 || has_plan(whole.clone(), solver, context)? != Some(false)) {
        let obstacles = obstacles(asked, solver, context)?;
        let window = match (asked.min_total_units.unwrap_or(0), asked.max_total_units) {
            (0, _) => return Ok(obstacles.text(", no plan gives the stores what they must get")),
            (least, None) => format!("at least {least}"),
            (least, Some(most)) if least == most => least.to_string(),
            (least, Some(most)) => format!("from {least} to {most}"),
        };
        return Ok(obstacles.text(format!(", no plan ships {window} units in all")).naming(" ({total_units})"));
    }
    let obliged =
        |store: usize| chain.cells[chain.merged_into[store]].iter().enumerate().filter(|(_, cell)| cell.required > 0);
    let with_stores = |stores: &[usize]| Definition {
        stores: stores.iter().map(|&s| whole.stores[s].clone()).collect(),
        ..whole.clone()
    };

    // Stores that need not get anything cannot be the cause. Of the others, drop ever smaller runs while no plan
    // appears.
    let mut stores: Vec<usize> = (0..whole.stores.len()).filter(|&store| obliged(store).next().is_some()).collect();
    let (mut run, mut start) = (stores.len().div_ceil(2).max(1), 0);
    for _ in 0..MOST_TRIALS {
        if start >= stores.len() && run == 1 {
            break;
        } else if start >= stores.len() {
            (run, start) = (run.div_ceil(2), 0);
        }
        let fewer = [&stores[..start], &stores[stores.len().min(start + run)..]].concat();
        match has_plan(with_stores(&fewer), solver, context)? {
            Some(false) => stores = fewer,
            _ => start += run,
        }
    }

    let duty = |&store: &usize| {
        let units = |(item, cell): (usize, &crate::chain::Cell)| {
            format!("{} of {:?} ({})", cell.required, whole.items[item].name, requiring_rule(instance, store, item))
        };
        format!("store {:?} {}", whole.stores[store].name, brief(obliged(store).map(units).collect(), ", ", "items"))
    };
    let obstacles = obstacles(&with_stores(&stores), solver, context)?;
    Ok(obstacles.text(", no packs can give ").text(brief(stores.iter().map(duty).collect(), " and also ", "stores")))
}

/// Goes on with each number that would alone be enough for a plan, as near to the one in force as it can find.
fn enough(
    mut reason: Fault,
    asked: &Definition,
    solver: &mut Solver,
    context: &mut Context<Instance>,
) -> Result<Fault, Halt> {
    let mut separator = "; there is a plan with ";
    for Number { name, get, set, loosest } in NUMBERS {
        let mut works = |number: f64| {
            let mut changed = asked.clone();
            set(&mut changed, number);
            has_plan(changed, solver, context).map(|known| known == Some(true))
        };
        let Some(stated) = get(asked) else { continue };
        if stated == loosest || !works(loosest)? {
            continue;
        }
        let (mut failing, mut working) = (stated.floor(), loosest);
        for _ in 0..MOST_TRIALS {
            // A maximum doubles until it works.
            let next =
                f64::midpoint(failing, working).floor().min(if loosest > 0.0 { 2.0 * failing + 1.0 } else { failing });
            if (working - failing).abs() <= 1.0 {
                break;
            }
            *if works(next)? { &mut working } else { &mut failing } = next;
        }
        if working != loosest || failing == 1.0 {
            reason = reason.text(separator).naming(name).text(format!(" at {working} in place of {stated}"));
            separator = ", or with ";
        }
    }
    Ok(reason)
}

/// The start of a reason, which names the rules whose lifting would give a plan.
fn obstacles(core: &Definition, solver: &mut Solver, context: &mut Context<Instance>) -> Result<Fault, Halt> {
    let mut culprits = Vec::new();
    for (rule, lift) in LIFTS {
        let mut lifted = core.clone();
        lift(&mut lifted);
        if lifted != *core && has_plan(lifted, solver, context)? == Some(true) {
            culprits.push(rule);
        }
    }
    let opening = Fault::new("under ").naming(culprits.first().unwrap_or(&"the rules on packs"));
    Ok(culprits.iter().skip(1).fold(opening, |reason, rule| reason.text(" and ").naming(rule)))
}

/// The first few phrases, and a count of the rest.
fn brief(mut phrases: Vec<String>, separator: &str, noun: &str) -> String {
    let rest = phrases.split_off(phrases.len().min(3)).len();
    phrases.join(separator) + &if rest > 0 { format!(" (and other {noun}: {rest})") } else { String::new() }
}

/// None if the solver cannot tell soon.
fn has_plan(
    definition: Definition,
    solver: &mut Solver,
    context: &mut Context<Instance>,
) -> Result<Option<bool>, Halt> {
    let Ok(Instance { chain, .. }) = Instance::new(definition) else { return Ok(None) };
    if context.limit_used() > LAST_TRIAL {
        return Ok(None);
    }
    let fixed = chain.fixed_packs();
    let model = Formulation::new(&chain, Restriction::none(&chain, &fixed), context)?.model;
    let mut options = Options::default();
    (options.work_limit, options.target) = (Some(TRIAL_WORK), Some(f64::INFINITY));
    let solved = solver.solve(&model, &options, context)?;
    Ok(solved.solution.map(|_| true).or((solved.conclusion == Conclusion::Infeasible).then_some(false)))
}
