//! `milp-relative` and `milp-grid`: the two MILP formulations of Olesen and Svensson, with their equation numbers.
//!
//! Coordinates count from 0 here. Both models minimise the negated price.

use prepack_mip::{Event, Model, Options, Solution, Solver, Var};
use prepack_race::{Context, Engine, Halt, Problem};

use crate::geometry::{Axis, Size};
use crate::model::{Instance, Piece, Placement, Plan};

#[derive(Clone, Copy)]
pub(super) enum Milp {
    /// Implementation I (section 3.2.1), by the relative positions of each pair of pieces.
    Relative,
    /// Implementation II (section 3.3), by the cells that each piece covers.
    Grid,
}

/// A copy of `item` is packed at this corner if `chosen` is 1.
struct Choice {
    item: usize,
    chosen: Var,
    corner: Corner,
}

/// The bottom left corner of a piece.
enum Corner {
    Variable { left: Var, bottom: Var },
    Fixed { left: u32, bottom: u32 },
}

impl Engine<Instance> for Milp {
    fn name(&self) -> &str {
        match self {
            Milp::Relative => "milp-relative",
            Milp::Grid => "milp-grid",
        }
    }

    fn summary(&self) -> &str {
        match self {
            Milp::Relative => "The paper's MILP I: of two packed items, one is left of or below the other",
            Milp::Grid => "The paper's MILP II: a variable for each item and corner, and no cell covered twice",
        }
    }

    fn supports(&self, instance: &Instance, memory_limit: u64) -> Result<(), String> {
        let nonzeros = match self {
            Milp::Relative => 9 * (instance.pieces.len() as u64).pow(2),
            Milp::Grid => grid_nonzeros(instance),
        };
        prepack_mip::check_memory(nonzeros, memory_limit)
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        context.offer(Plan::default())?;
        let mut model = Model::default();
        let choices = match self {
            Milp::Relative => build_relative(instance, &mut model, context)?,
            Milp::Grid => build_grid(instance, &mut model, context)?,
        };
        let mut options = Options::default();
        options.seed = seed;
        let solved = Solver::default().solve_observed(&model, &options, context, |event, context| {
            match event {
                Event::Solution(solution) => {
                    let plan = plan(&choices, solution);
                    if instance.check(&plan).is_ok() {
                        context.offer(plan)?;
                    }
                }
                Event::Bound(bound) => context.prove_bound(-bound),
                _ => {}
            }
            Ok(())
        })?;
        solved.confirm(context)
    }
}

/// The plan of a solution. Rounding may have made it invalid.
fn plan(choices: &[Choice], solution: &Solution) -> Plan {
    let placement = |choice: &Choice| match choice.corner {
        Corner::Variable { left, bottom } => Placement::new(choice.item, solution.count(left), solution.count(bottom)),
        Corner::Fixed { left, bottom } => Placement::new(choice.item, left, bottom),
    };
    Plan::new(choices.iter().filter(|choice| solution.count(choice.chosen) == 1).map(placement).collect())
}

/// The highest coordinate along `axis` that the piece's corner can have inside the suitcase.
fn last_position(instance: &Instance, piece: &Piece, axis: Axis) -> u32 {
    instance.size().along(axis) - piece.size.along(axis)
}

/// The variables of one piece in the relative model.
struct PieceVariables {
    size: Size,
    /// X_i: whether the piece is packed.
    chosen: Var,
    /// x_i and y_i, indexed by axis.
    corner: [Var; 2],
}

/// Builds equations (1) to (7). In print, (2) sums over cells as well, and (5) and (6) keep pieces off the last cells.
fn build_relative(
    instance: &Instance,
    model: &mut Model,
    context: &mut Context<Instance>,
) -> Result<Vec<Choice>, Halt> {
    // (1): the objective.
    let all_chosen: Vec<Var> = instance.pieces.iter().map(|piece| model.binary(-piece.price as f64)).collect();
    let mut variables = Vec::new();
    let mut choices = Vec::new();
    let mut weights = Vec::new();
    for (piece, chosen) in instance.pieces.iter().zip(all_chosen) {
        // (3) to (6): the piece is inside the suitcase.
        let [left, bottom] =
            Axis::BOTH.map(|axis| model.integer(0.0..=f64::from(last_position(instance, piece, axis)), 0.0));
        variables.push(PieceVariables { size: piece.size, chosen, corner: [left, bottom] });
        choices.push(Choice { item: piece.item, chosen, corner: Corner::Variable { left, bottom } });
        weights.push((chosen, piece.weight as f64));
    }
    // (2): the weight limit.
    model.at_most(weights, instance.weight_limit as f64);
    for i in 0..variables.len() {
        for j in 0..i {
            forbid_overlap(model, instance.size(), &variables[i], &variables[j]);
        }
        context.spend(1 + i as u64)?;
    }
    Ok(choices)
}

/// Equation (7), linearised with big M: if both pieces are chosen, one is left of or below the other.
fn forbid_overlap(model: &mut Model, suitcase: Size, first: &PieceVariables, second: &PieceVariables) {
    let mut disjunction = vec![(first.chosen, -1.0), (second.chosen, -1.0)];
    for axis in Axis::BOTH {
        if first.size.along(axis) + second.size.along(axis) > suitcase.along(axis) {
            continue;
        }
        let big_m = f64::from(suitcase.along(axis));
        for (before, after) in [(first, second), (second, first)] {
            // l_ij along x, and b_ij along y.
            let is_before = model.binary(0.0);
            let terms = [(before.corner[axis as usize], 1.0), (after.corner[axis as usize], -1.0), (is_before, big_m)];
            model.at_most(terms, big_m - f64::from(before.size.along(axis)));
            disjunction.push((is_before, 1.0));
        }
    }
    model.at_least(disjunction, -1.0);
}

/// About how many nonzeros the grid model has.
fn grid_nonzeros(instance: &Instance) -> u64 {
    let of_item = |copies: &[Piece]| {
        let piece = &copies[0];
        let positions = |axis: Axis| f64::from(last_position(instance, piece, axis) + 1);
        positions(Axis::X) * positions(Axis::Y) * (2 + piece.area()) as f64
    };
    (instance.pieces_by_item().map(of_item).sum::<f64>() + instance.area() as f64) as u64
}

/// Builds equations (8) to (14), with the variables y substituted out.
fn build_grid(instance: &Instance, model: &mut Model, context: &mut Context<Instance>) -> Result<Vec<Choice>, Halt> {
    let row_length = instance.size().width as usize;
    let mut choices = Vec::new();
    let mut weights = Vec::new();
    let mut covering_by_cell = vec![Vec::new(); instance.area() as usize];
    for copies in instance.pieces_by_item() {
        let piece = &copies[0];
        let first_choice = choices.len();
        // (13): only corners that keep the piece inside the suitcase get a variable x.
        for left in 0..=last_position(instance, piece, Axis::X) {
            for bottom in 0..=last_position(instance, piece, Axis::Y) {
                let chosen = model.binary(-piece.price as f64);
                for row in bottom..bottom + piece.size.height {
                    let first_cell = row as usize * row_length + left as usize;
                    for covering in &mut covering_by_cell[first_cell..][..piece.size.width as usize] {
                        covering.push((chosen, 1.0));
                    }
                }
                weights.push((chosen, piece.weight as f64));
                choices.push(Choice { item: piece.item, chosen, corner: Corner::Fixed { left, bottom } });
                context.spend(1 + piece.area() as u64 / 100)?;
            }
        }
        // (12): an item is packed at most as often as it has copies.
        model.at_most(choices[first_choice..].iter().map(|choice| (choice.chosen, 1.0)), copies.len() as f64);
    }
    // (9): the weight limit.
    model.at_most(weights, instance.weight_limit as f64);
    // (10), (11) and (14): no cell is covered twice.
    for covering in covering_by_cell {
        model.at_most(covering, 1.0);
    }
    Ok(choices)
}
