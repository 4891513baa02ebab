//! The model of `milp` as a file for other solvers.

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

/// The text of an export. Identical stores are not merged, so that every store has its own variables.
pub fn export(instance: &Instance, what: Export<'_>) -> Result<String, String> {
    let (chain, fixed) = (instance.chain.unmerged(), instance.chain.fixed_packs());
    let restriction = Restriction::none(&chain, &fixed);
    if restriction.nonzeros(&chain, fixed.len()) > MOST_NONZEROS {
        return Err(format!("the model would be past the limit of {MOST_NONZEROS} nonzeros"));
    }
    let formulation = Formulation::new(&chain, restriction, &mut Unmetered).map_err(|halt| format!("{halt:?}"))?;
    let names = formulation.meanings.iter().map(name).collect();
    let named = Named { model: &formulation.model, names, objective_scale: instance.scale() as f64 };
    match what {
        Export::Mps => Ok(named.to_mps()),
        Export::Lp => Ok(named.to_lp()),
        Export::Solution(plan) => named
            .to_solution(&formulation.encode_plan(plan))
            .ok_or_else(|| "the plan ships packs that are of no use, which the model's bounds rule out".to_owned()),
    }
}

/// The papers' letter for the variable, with its indices counted from 1.
fn name(meaning: &Meaning) -> String {
    let (letter, indices): (&str, &[usize]) = match *meaning {
        Meaning::Fill { pack, item } => ("y", &[pack, item]),
        Meaning::Capacity { pack, units } => ("t", &[pack, units as usize - 1]),
        Meaning::Holds { pack, group } => ("holds", &[pack, group]),
        Meaning::Used { pack } => ("used", &[pack]),
        Meaning::Copies { pack, store } => ("x", &[pack, store]),
        Meaning::Digit { pack, store, bit } => ("v", &[pack, store, bit as usize]),
        Meaning::Product { pack, store, bit, item } => ("w", &[pack, item, store, bit as usize]),
        Meaning::Sent { pack, store } => ("sent", &[pack, store]),
        Meaning::Loose { store, item } => ("loose", &[item, store]),
        Meaning::Stretch { store, item, start, .. } => ("stretch", &[item, store, start as usize]),
        Meaning::Base { store, item } => ("base", &[item, store]),
        Meaning::AboveZero { row } => ("ordered", &[row]),
        Meaning::Under { store, item } => ("u", &[item, store]),
        Meaning::Over { store, item } => ("o", &[item, store]),
    };
    indices.iter().fold(letter.to_owned(), |name, index| format!("{name}_{}", index + 1))
}
