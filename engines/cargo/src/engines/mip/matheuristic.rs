//! The three MIP-based constructive heuristics in section 3 of Paquay et al.
//!
//! Each sorts the boxes by decreasing volume and solves a series of subproblems. A subproblem decides a window of
//! boxes, and the first `q` of those are fixed for the next. The heuristics differ in how they treat later boxes.

use prepack_mip::{Conclusion, Options, Solution, Solver};
use prepack_race::{Context, Engine, Halt, Parameter, Problem, Settings};

use super::formulation::{Block, BoxValues, Fixing, Formulation, ModelledBox, estimated_nonzeros};
use crate::fleet::stock;
use crate::model::{Instance, Parcel};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Matheuristic {
    /// Relax-and-Fix (section 3.1): the boxes after the window are present, with a block of their variables relaxed.
    Relax,
    /// Insert-and-Fix (section 3.2): the boxes after the window are absent.
    Insert,
    /// Fractional Relax-and-Fix (section 3.3): as Insert-and-Fix, but the block is relaxed for the window's last boxes.
    Fractional,
}

/// The shape of a subproblem. Its counts begin after the boxes that are already fixed.
struct Window {
    /// The families of variables that are relaxed and fixed.
    block: Block,
    /// How many boxes are in the subproblem: `u`, or all of them in Relax-and-Fix.
    present: usize,
    /// How many boxes have only integer variables: `u`, or `v` in Fractional Relax-and-Fix.
    integer: usize,
    /// How many more boxes are fixed after each step: `q`.
    fixed_per_step: usize,
}

impl Engine<Instance> for Matheuristic {
    fn name(&self) -> &str {
        match self {
            Matheuristic::Relax => "relax-and-fix",
            Matheuristic::Insert => "insert-and-fix",
            Matheuristic::Fractional => "fractional-relax-and-fix",
        }
    }

    fn summary(&self) -> &str {
        match self {
            Matheuristic::Relax => "Paquay et al.: all boxes at once, with a block of variables whole for u of them",
            Matheuristic::Insert => "Paquay et al.: u boxes at a time, of which q are then fixed",
            Matheuristic::Fractional => "Paquay et al.: u boxes at a time, a block whole for v and then fixed for q",
        }
    }

    fn parameters(&self) -> Vec<Parameter> {
        let is_fractional = *self == Matheuristic::Fractional;
        let mut parameters = vec![
            Parameter::integer(
                "u",
                if is_fractional { 4 } else { 3 },
                if is_fractional { 3..=7 } else { 2..=7 },
                "boxes that a step decides",
            ),
            Parameter::integer(
                "q",
                if is_fractional { 2 } else { 1 },
                1..=3,
                "boxes fixed after a step; lowered to below u and v if need be",
            ),
            Parameter::integer(
                "step_work",
                2_000_000,
                10_000..=1_000_000_000,
                "work units for a step, doubled while it has no solution",
            ),
        ];
        if is_fractional {
            let help = "boxes whose block stays whole; lowered to below u if need be";
            parameters.push(Parameter::integer("v", 3, 2..=6, help));
        }
        if *self != Matheuristic::Insert {
            let help = "the families of variables that are relaxed and fixed";
            parameters.push(Parameter::choice("block", "coord-p", &["p", "coord-p", "coord", "all"], help));
        }
        parameters
    }

    fn supports(&self, instance: &Instance, memory_limit: u64) -> Result<(), String> {
        let boxes = instance.parcels.len();
        let candidates = instance.containers().len() + boxes / 10;
        prepack_mip::check_memory(estimated_nonzeros(boxes, candidates), memory_limit)
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        let mut parcels: Vec<&Parcel> = instance.parcels.iter().collect();
        parcels.sort_by_key(|parcel| -parcel.volume);
        let construction = Construction {
            instance,
            window: self.window(context.settings(), parcels.len()),
            parcels,
            solver: Solver::default(),
            seed,
            types_in_use: Vec::new(),
            values: Vec::new(),
        };
        construction.run(context)
    }
}

impl Matheuristic {
    fn window(self, settings: &Settings, box_count: usize) -> Window {
        let block_name = if self == Matheuristic::Insert { "all".to_owned() } else { settings.get("block") };
        let block =
            Block { assignment: block_name != "coord", coordinates: block_name != "p", posture: block_name == "all" };
        let u: usize = settings.get("u");
        let present = if self == Matheuristic::Relax { box_count.max(u) } else { u };
        let integer = if self == Matheuristic::Fractional { settings.get::<usize>("v").min(u - 1) } else { u };
        Window { block, present, integer, fixed_per_step: settings.get::<usize>("q").min(integer - 1) }
    }
}

/// One try at a step's subproblem.
struct Try {
    fixed_boxes: usize,
    /// How many unused containers of each type are offered.
    spare_containers: usize,
}

/// A subproblem that has a solution.
struct SolvedStep<'a> {
    formulation: Formulation<'a>,
    solution: Solution,
    /// The type of each candidate container.
    candidate_types: Vec<usize>,
}

/// The state of a heuristic between its steps.
struct Construction<'a> {
    instance: &'a Instance,
    /// The boxes, by decreasing volume.
    parcels: Vec<&'a Parcel>,
    window: Window,
    solver: Solver,
    seed: u64,
    /// The type of each container that the previous step used. They are the next step's first candidates.
    types_in_use: Vec<usize>,
    /// Where the previous step put each of its boxes, with containers numbered as in `types_in_use`.
    values: Vec<BoxValues>,
}

impl<'a> Construction<'a> {
    /// Moves the window on until every box is integer, and offers that step's plan.
    fn run(mut self, context: &mut Context<Instance>) -> Result<(), Halt> {
        let mut window_start = 0;
        loop {
            let step = self.solve_step(window_start, context)?;
            if window_start + self.window.integer >= self.parcels.len() {
                let plan = step.formulation.plan(&step.solution);
                if let Err(fault) = self.instance.check(&plan) {
                    return Err(Halt::Failed(format!("rounding spoilt the last step: {fault}")));
                }
                context.offer(plan)?;
                return Ok(());
            }
            self.keep_values(&step);
            window_start += self.window.fixed_per_step;
        }
    }

    /// Solves the subproblem whose window begins at the box `window_start`.
    fn solve_step(&mut self, window_start: usize, context: &mut Context<Instance>) -> Result<SolvedStep<'a>, Halt> {
        let present = self.parcels.len().min(window_start + self.window.present);
        let first_relaxed = window_start + self.window.integer;
        for Try { fixed_boxes, spare_containers } in self.tries(window_start, present) {
            let block = self.window.block;
            let modelled = |index: usize| ModelledBox {
                parcel: self.parcels[index],
                relaxed: if index < first_relaxed { Block::default() } else { block },
                fixed: (index < fixed_boxes).then(|| Fixing { block, values: self.values[index].clone() }),
            };
            let boxes: Vec<ModelledBox<'a>> = (0..present).map(modelled).collect();
            let candidate_types = self.candidate_types(spare_containers);
            let mut formulation = Formulation::new(self.instance, &candidate_types, &boxes, context)?;
            formulation.break_symmetry(self.types_in_use.len());
            if let Some(solution) = self.solve_model(&formulation, context)? {
                return Ok(SolvedStep { formulation, solution, candidate_types });
            }
        }
        Err(Halt::Failed(format!("the step for the {present} largest boxes has no solution, even after backtracking")))
    }

    /// What a step tries, in order, for as long as its subproblem is infeasible. First it doubles the additional
    /// containers (section 3.4.2). Then it backtracks, by freeing the boxes of one earlier step after another (3.4.1).
    fn tries(&self, window_start: usize, present: usize) -> Vec<Try> {
        let free_boxes = present.saturating_sub(window_start);
        let mut spare_containers = 1;
        let mut tries = vec![Try { fixed_boxes: window_start, spare_containers }];
        while spare_containers < free_boxes {
            spare_containers *= 2;
            tries.push(Try { fixed_boxes: window_start, spare_containers });
        }
        for fixed_boxes in (0..window_start).step_by(self.window.fixed_per_step).rev() {
            tries.push(Try { fixed_boxes, spare_containers: present - fixed_boxes });
        }
        tries
    }

    /// The types of the containers in use, and then up to `spare` more of each type.
    fn candidate_types(&self, spare: usize) -> Vec<usize> {
        let mut types = self.types_in_use.clone();
        for (container_type, available) in stock(self.instance).into_iter().enumerate() {
            let in_use = self.types_in_use.iter().filter(|&&used_type| used_type == container_type).count();
            types.extend(std::iter::repeat_n(container_type, spare.min(available as usize - in_use)));
        }
        types
    }

    /// Doubles the work limit until the solver finds a solution, or proves that there is none.
    fn solve_model(
        &mut self,
        formulation: &Formulation<'_>,
        context: &mut Context<Instance>,
    ) -> Result<Option<Solution>, Halt> {
        let mut options = Options::default();
        options.work_limit = Some(context.settings().get("step_work"));
        loop {
            self.seed = self.seed.wrapping_add(1);
            options.seed = self.seed;
            let solved = self.solver.solve(&formulation.model, &options, context)?;
            if solved.solution.is_some() || solved.conclusion == Conclusion::Infeasible {
                return Ok(solved.solution);
            }
            options.work_limit = options.work_limit.map(|work| work.saturating_mul(2));
        }
    }

    /// Keeps a step's values for the next step. Drops the containers that stayed empty, and renumbers the others.
    fn keep_values(&mut self, step: &SolvedStep<'_>) {
        self.values = step.formulation.values(&step.solution);
        let mut used: Vec<usize> = self.values.iter().map(|values| values.candidate).collect();
        used.sort_unstable();
        used.dedup();
        for values in &mut self.values {
            values.candidate = used.partition_point(|&candidate| candidate < values.candidate);
        }
        self.types_in_use = used.into_iter().map(|candidate| step.candidate_types[candidate]).collect();
    }
}
