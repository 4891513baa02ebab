//! The model of `milp` as a file for other solvers, and their solutions as plans.

use prepack_mip::Named;
use prepack_race::Problem;

use super::columns::Formulation;
use super::meaning::Meaning;
use super::restriction::Restriction;
use crate::instance::Instance;
use crate::meter::Unmetered;
use crate::model::Plan;

/// A model of more nonzeros would be a file of over a gigabyte.
const MOST_NONZEROS: u64 = 20_000_000;

/// What to write.
#[derive(Clone, Copy)]
pub enum Export<'a> {
    /// The model as MPS.
    Mps,
    /// The model in the LP format.
    Lp,
    /// A valid plan, as a solution of the model.
    Solution(&'a Plan),
}

/// The text of an export.
pub fn export(instance: &Instance, what: Export<'_>) -> Result<String, String> {
    with_model(instance, |formulation, named| match what {
        Export::Mps => Ok(named.to_mps()),
        Export::Lp => Ok(named.to_lp()),
        Export::Solution(plan) => named
            .to_solution(&formulation.encode_plan(plan))
            .ok_or_else(|| "the plan ships packs that are of no use, which the model's bounds rule out".to_owned()),
    })
}

/// The plan in another solver's solution of the exported model, which gives `values` by the columns' names and may
/// state an `objective`. The plan has yet to be checked.
pub fn plan_of_solution(instance: &Instance, values: &[(String, f64)], objective: Option<f64>) -> Result<Plan, String> {
    with_model(instance, |formulation, named| match named.solution_of(values, objective) {
        Ok(solution) => Ok(formulation.decode_plan(&solution)),
        Err(cause) => Err(format!("it is no solution of the model that this instance gives as .mps or .lp: {cause}")),
    })
}

/// Lends `job` the model that is exported. Identical stores are not merged, so that every store has its own variables.
fn with_model<T>(
    instance: &Instance,
    job: impl FnOnce(&Formulation<'_>, &Named<'_>) -> Result<T, String>,
) -> Result<T, String> {
    let chain = instance.chain.unmerged();
    let fixed = instance.chain.fixed_packs();
    let restriction = Restriction::none(&chain, &fixed);
    if restriction.nonzeros(&chain, fixed.len()) > MOST_NONZEROS {
        return Err(format!("the model would be past the limit of {MOST_NONZEROS} nonzeros"));
    }
    let formulation = Formulation::new(&chain, restriction, &mut Unmetered).map_err(|halt| format!("{halt:?}"))?;
    let names = formulation.meanings.iter().map(column_name).collect();
    job(&formulation, &Named { model: &formulation.model, names, objective_scale: instance.scale() as f64 })
}

/// A column's name, such as `x_1_3`: the papers' letter where they have one, and its indices counted from 1.
fn column_name(meaning: &Meaning) -> String {
    match *meaning {
        Meaning::Fill { pack, item } => indexed("y", &[pack, item]),
        // The second index is the capacity itself.
        Meaning::Capacity { pack, units } => indexed("t", &[pack, units as usize - 1]),
        Meaning::Holds { pack, group } => indexed("holds", &[pack, group]),
        Meaning::Used { pack } => indexed("used", &[pack]),
        Meaning::Copies { pack, store } => indexed("x", &[pack, store]),
        Meaning::Digit { pack, store, bit } => indexed("v", &[pack, store, bit as usize]),
        Meaning::Product { pack, store, bit, item } => indexed("w", &[pack, item, store, bit as usize]),
        Meaning::Sent { pack, store } => indexed("sent", &[pack, store]),
        Meaning::Loose { store, item } => indexed("loose", &[item, store]),
        Meaning::Stretch { store, item, start, .. } => indexed("stretch", &[item, store, start as usize]),
        Meaning::Base { store, item } => indexed("base", &[item, store]),
        Meaning::AboveZero { row } => indexed("ordered", &[row]),
        Meaning::Under { store, item } => indexed("u", &[item, store]),
        Meaning::Over { store, item } => indexed("o", &[item, store]),
    }
}

/// The stem followed by each index, counted from 1.
fn indexed(stem: &str, indices: &[usize]) -> String {
    indices.iter().fold(stem.to_owned(), |name, index| format!("{name}_{}", index + 1))
}
