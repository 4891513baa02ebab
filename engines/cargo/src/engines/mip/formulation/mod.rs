//! The loading MILP of Paquay et al. It minimises the cost of the containers that are used, among given candidates.
//!
//! The rows are grouped by what they concern. The numbers are those of the eight constraints in the paper's section 2.
//!
//! - [`placement`]: one box, with its assignment (1), the container's limits (3) and its orientation (4).
//! - [`weight`]: one container, with its weight limit (2) and weight distribution (8).
//! - [`pairs`]: two boxes, with overlap (5), stability (6) and fragility (7).

mod pairs;
mod placement;
mod variables;
mod weight;

use prepack_mip::{Model, Solution};
use prepack_race::{Context, Halt};

use crate::model::{Instance, Load, Placement, Plan};
pub(super) use variables::{Block, BoxValues, Fixing, ModelledBox};
use variables::{BoxVariables, Candidate};

/// The solver sees costs of at most about this size.
const LARGEST_COST: i64 = 1_000_000;

/// About how many nonzeros the formulation has for these numbers of boxes and of candidate containers.
pub(super) fn estimated_nonzeros(boxes: usize, candidates: usize) -> u64 {
    let boxes = boxes as u64;
    let candidates = candidates as u64;
    boxes * boxes * (70 + 8 * candidates) + 60 * boxes * candidates
}

/// A model, with the variables that turn its solutions into plans.
pub(super) struct Formulation<'a> {
    pub model: Model,
    /// What one unit of the model's objective is worth. Costs are rounded down to it, so bounds stay valid.
    pub cost_unit: i64,
    instance: &'a Instance,
    candidates: Vec<Candidate<'a>>,
    boxes: Vec<BoxVariables<'a>>,
}

impl<'a> Formulation<'a> {
    /// Builds the model for these boxes, with one candidate container for each of the `candidate_types`.
    pub fn new(
        instance: &'a Instance,
        candidate_types: &[usize],
        modelled_boxes: &[ModelledBox<'a>],
        context: &mut Context<Instance>,
    ) -> Result<Self, Halt> {
        let mut model = Model::default();
        let cost_unit = 1 + instance.costs.iter().max().unwrap_or(&0) / LARGEST_COST;
        let add_candidate = |&container_type: &usize| Candidate {
            container_type,
            container: &instance.containers()[container_type],
            used: model.binary((instance.costs[container_type] / cost_unit) as f64),
        };
        let candidates: Vec<Candidate<'a>> = candidate_types.iter().map(add_candidate).collect();
        // The candidates' largest length, width and height bound every coordinate, so they serve as big-M values.
        let largest_size = [0, 1, 2].map(|axis| {
            f64::from(candidates.iter().map(|candidate| candidate.container.size[axis]).max().unwrap_or(0))
        });

        let mut boxes = Vec::new();
        for modelled in modelled_boxes {
            let variables = BoxVariables::add_to(&mut model, modelled, &candidates, largest_size);
            placement::add_rows(&mut model, instance, &variables, &candidates, largest_size);
            boxes.push(variables);
            context.spend(1 + candidates.len() as u64)?;
        }
        for (index, candidate) in candidates.iter().enumerate() {
            weight::add_rows(&mut model, instance, &boxes, index, candidate, largest_size);
        }
        for index in 0..boxes.len() {
            pairs::add_rows(&mut model, &boxes, index, largest_size);
            context.spend((boxes.len() * (5 + candidates.len())) as u64)?;
        }
        Ok(Self { model, cost_unit, instance, candidates, boxes })
    }

    /// From the candidate at index `first` on, lets a container be used only if the previous one of its type is.
    pub fn break_symmetry(&mut self, first: usize) {
        for (index, candidate) in self.candidates.iter().enumerate().skip(first) {
            let earlier = &self.candidates[first..index];
            if let Some(previous) = earlier.iter().rfind(|other| other.container_type == candidate.container_type) {
                self.model.at_most([(candidate.used, 1.0), (previous.used, -1.0)], 0.0);
            }
        }
    }

    /// Requires the containers that are used to cost at most `limit`, by their costs before rounding.
    pub fn limit_cost(&mut self, limit: i64) {
        let in_units = |cost: i64| cost as f64 / self.cost_unit as f64;
        let costs = self
            .candidates
            .iter()
            .map(|candidate| (candidate.used, in_units(self.instance.costs[candidate.container_type])));
        self.model.at_most(costs, in_units(limit) + 1e-3);
    }

    /// The values of each box's variables, in the order in which the boxes were given.
    pub fn values(&self, solution: &Solution) -> Vec<BoxValues> {
        self.boxes.iter().map(|variables| variables.values(solution)).collect()
    }

    /// The plan of a solution. Rounding may have made it invalid.
    pub fn plan(&self, solution: &Solution) -> Plan {
        let mut contents = vec![Vec::new(); self.candidates.len()];
        for variables in &self.boxes {
            let values = variables.values(solution);
            contents[values.candidate].push(Placement::new(variables.parcel.kind, values.min, values.max));
        }
        let loads = self
            .candidates
            .iter()
            .zip(contents)
            .filter(|(_, placements)| !placements.is_empty())
            .map(|(candidate, placements)| Load::new(candidate.container_type, placements));
        Plan::new(loads.collect())
    }
}
