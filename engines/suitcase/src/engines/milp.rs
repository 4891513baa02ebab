//! `milp-relative` and `milp-grid`: the paper's two formulations. Coordinates count from 0 here.

use prepack_mip::{Event, Model, Options, Solution, Solver, Var};
use prepack_race::{Context, Engine, Halt, Problem};

use crate::model::{Instance, Piece, Placement, Plan};

#[derive(Clone, Copy)]
pub(super) enum Milp {
    Relative,
    Grid,
}

/// A piece is packed at this corner if `chosen` is 1.
struct Choice {
    item: usize,
    chosen: Var,
    corner: Corner,
}

enum Corner {
    Free(Var, Var),
    At(u32, u32),
}

impl Engine<Instance> for Milp {
    fn name(&self) -> &str {
        ["milp-relative", "milp-grid"][*self as usize]
    }

    fn summary(&self) -> &str {
        match self {
            Milp::Relative => "The paper's MILP I: of two packed items, one is left of or below the other",
            Milp::Grid => "The paper's MILP II: a variable for each item and corner, and no cell covered twice",
        }
    }

    fn supports(&self, instance: &Instance, memory_limit: u64) -> Result<(), String> {
        let covers = |copies: &[Piece]| {
            corners(instance, &copies[0]).iter().map(|&count| f64::from(count)).product::<f64>()
                * (2 + copies[0].area()) as f64
        };
        let nonzeros = match self {
            Milp::Relative => 9 * (instance.pieces.len() as u64).pow(2),
            Milp::Grid => {
                (instance.pieces.chunk_by(|a, b| a.item == b.item).map(covers).sum::<f64>() + instance.area() as f64)
                    as u64
            }
        };
        prepack_mip::check_memory(nonzeros, memory_limit)
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        context.offer(Plan::default())?;
        let mut model = Model::default();
        let choices = match self {
            Milp::Relative => relative(instance, &mut model, context)?,
            Milp::Grid => grid(instance, &mut model, context)?,
        };
        let mut settings = Options::default();
        settings.seed = seed;
        // The model minimises the negated price.
        let solved = Solver::default().solve_observed(&model, &settings, context, |event, context| {
            match event {
                Event::Solution(solution) => match decode(&choices, solution) {
                    plan if instance.check(&plan).is_ok() => drop(context.offer(plan)?),
                    _ => {}
                },
                Event::Bound(bound) => context.prove_bound(-bound),
                _ => {}
            }
            Ok(())
        })?;
        solved.confirm(context)
    }
}

fn decode(choices: &[Choice], solution: &Solution) -> Plan {
    let placement = |choice: &Choice| match choice.corner {
        Corner::Free(left, bottom) => Placement::new(choice.item, solution.count(left), solution.count(bottom)),
        Corner::At(left, bottom) => Placement::new(choice.item, left, bottom),
    };
    Plan::new(choices.iter().filter(|choice| solution.count(choice.chosen) == 1).map(placement).collect())
}

/// How many places there are for the piece's corner, across and up.
fn corners(instance: &Instance, piece: &Piece) -> [u32; 2] {
    [instance.definition().width - piece.width + 1, instance.definition().height - piece.height + 1]
}

/// (1) to (7). The paper's (2) sums over cells that it should not, and its (5) and (6) keep items off the last ones.
fn relative(instance: &Instance, model: &mut Model, context: &mut Context<Instance>) -> Result<Vec<Choice>, Halt> {
    let (pieces, sides) = (&instance.pieces, [instance.definition().width, instance.definition().height]);
    let chosen: Vec<Var> = pieces.iter().map(|piece| model.binary(-piece.price as f64)).collect();
    let places: Vec<[Var; 2]> = pieces
        .iter()
        .map(|piece| corners(instance, piece).map(|count| model.integer(0.0..=f64::from(count - 1), 0.0)))
        .collect();
    model.at_most(
        chosen.iter().zip(pieces).map(|(&var, piece)| (var, piece.weight as f64)),
        instance.weight_limit as f64,
    );
    for i in 0..pieces.len() {
        for j in 0..i {
            let mut apart = vec![(chosen[i], -1.0), (chosen[j], -1.0)];
            for (axis, before, after) in [(0, i, j), (0, j, i), (1, i, j), (1, j, i)] {
                let length = |piece: usize| [pieces[piece].width, pieces[piece].height][axis];
                if length(i) + length(j) <= sides[axis] {
                    let (holds, side) = (model.binary(0.0), f64::from(sides[axis]));
                    model.at_most(
                        [(places[before][axis], 1.0), (places[after][axis], -1.0), (holds, side)],
                        side - f64::from(length(before)),
                    );
                    apart.push((holds, 1.0));
                }
            }
            model.at_least(apart, -1.0);
        }
        context.spend(1 + i as u64)?;
    }
    let choice = |((piece, chosen), [left, bottom]): ((&Piece, Var), [Var; 2])| Choice {
        item: piece.item,
        chosen,
        corner: Corner::Free(left, bottom),
    };
    Ok(pieces.iter().zip(chosen).zip(places).map(choice).collect())
}

/// (8) to (14), with y substituted out: (11) and (14) become one row for each cell.
fn grid(instance: &Instance, model: &mut Model, context: &mut Context<Instance>) -> Result<Vec<Choice>, Halt> {
    let width = instance.definition().width as usize;
    let (mut choices, mut weights, mut cells) = (Vec::new(), Vec::new(), vec![Vec::new(); instance.area() as usize]);
    for copies in instance.pieces.chunk_by(|a, b| a.item == b.item) {
        let (piece, first, [across, up]) = (copies[0], choices.len(), corners(instance, &copies[0]));
        for (left, bottom) in (0..across).flat_map(|left| (0..up).map(move |bottom| (left, bottom))) {
            let chosen = model.binary(-piece.price as f64);
            for row in bottom..bottom + piece.height {
                cells[row as usize * width + left as usize..][..piece.width as usize]
                    .iter_mut()
                    .for_each(|cell| cell.push((chosen, 1.0)));
            }
            weights.push((chosen, piece.weight as f64));
            choices.push(Choice { item: piece.item, chosen, corner: Corner::At(left, bottom) });
            context.spend(1 + piece.area() as u64 / 100)?;
        }
        model.at_most(choices[first..].iter().map(|choice| (choice.chosen, 1.0)), copies.len() as f64);
    }
    model.at_most(weights, instance.weight_limit as f64);
    cells.into_iter().for_each(|covering| model.at_most(covering, 1.0));
    Ok(choices)
}
