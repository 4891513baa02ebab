//! Runs one engine, or one test function, as the only lane of a race.

use prepack_race::{Context, Ending, Engine, Entrant, Halt, Outcome, Parameter, Problem, Race};

use crate::instance::Instance;
use crate::model::{Definition, Plan};

/// The built-in engine of this name.
pub fn engine(name: &str) -> Entrant<Instance> {
    crate::engines().into_iter().find(|entrant| entrant.engine().name() == name).unwrap()
}

/// A repeatable run of one engine. Panics if the engine fails, or if the checker prices its plan differently.
pub fn solve(definition: &Definition, entrant: Entrant<Instance>, work: u64) -> Outcome<Plan> {
    let outcome = Race::new(Instance::new(definition.clone()).unwrap(), [entrant]).threads(1).work_limit(work).run();
    let ending = &outcome.standings.engines[0].ending;
    assert!(!matches!(ending, Ending::Failed(_)), "{ending} on {definition:?}");
    if let Some(plan) = &outcome.plan {
        assert_eq!(Instance::new(definition.clone()).unwrap().check(plan).ok(), outcome.standings.objective);
    }
    outcome
}

type LaneTest = fn(&Instance, &mut Context<Instance>) -> Result<(), Halt>;

/// Runs `test` as the only engine of a race, with the parameters of `milp`. A panic in it fails the caller.
pub fn in_a_lane(definition: &Definition, test: LaneTest) {
    in_a_lane_of("milp", definition, test);
}

/// Runs `test` as the only engine of a race, with the parameters of the built-in engine of this name.
pub fn in_a_lane_of(engine_name: &'static str, definition: &Definition, test: LaneTest) {
    let outcome = solve(definition, Entrant::new(TestEngine { parameters_of: engine_name, test }), u64::MAX);
    assert_eq!(outcome.standings.engines[0].ending, Ending::Finished);
}

struct TestEngine {
    /// The name of the built-in engine whose parameters the test can read.
    parameters_of: &'static str,
    test: LaneTest,
}

impl Engine<Instance> for TestEngine {
    fn name(&self) -> &str {
        "test"
    }

    fn parameters(&self) -> Vec<Parameter> {
        engine(self.parameters_of).engine().parameters()
    }

    fn run(&self, instance: &Instance, _seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        (self.test)(instance, context)
    }
}
