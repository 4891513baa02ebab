//! A MILP solver's `.sol` of our model is taken as a plan.

use prepack::planning::{self, Instance};
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, tiny};

/// A solution as `convert` writes it, with each value a little off, as a solver's are.
struct Values {
    objective: f64,
    columns: Vec<(String, f64)>,
}

impl Values {
    fn of(text: &str) -> Self {
        let mut columns = Vec::new();
        for (index, line) in text.lines().enumerate() {
            let (name, value) = line.split_once(' ').unwrap();
            let noise = [0.0, 3e-7, 0.0, -3e-7][index % 4];
            columns.push((name.to_owned(), value.parse::<f64>().unwrap() + noise));
        }
        let (_, objective) = columns.remove(0);
        Self { objective, columns }
    }

    /// One line for each column that is not 0.
    fn lines(&self, line: fn(usize, &str, f64) -> String) -> String {
        let nonzeros = self.columns.iter().enumerate().filter(|(_, (_, value))| *value != 0.0);
        nonzeros.map(|(index, (name, value))| line(index, name, *value) + "\n").collect()
    }

    /// The solution as MIPLIB, Gurobi, SCIP, CBC, HiGHS and CPLEX write it.
    fn in_every_format(&self) -> [String; 6] {
        let objective = self.objective;
        let pairs = self.lines(|_, name, value| format!("{name} {value:e}"));
        let scip = self.lines(|_, name, value| format!("{name:32} {value:20} \t(obj:0)"));
        let cbc = self.lines(|index, name, value| format!("{index:7} {name:20} {value:15} 0"));
        let cplex =
            self.lines(|index, name, value| format!(r#"<variable name="{name}" index="{index}" value="{value}"/>"#));
        [
            format!("=obj= {objective}\n{pairs}"),
            format!("# Solution for model prepack\n# Objective value = {objective}\n{pairs}"),
            format!(
                "solution status: solving was interrupted [time limit reached]\nobjective value: {objective}\n{scip}"
            ),
            format!("Stopped on time - objective value {objective:.8}\n{cbc}"),
            format!(
                "Model status\nTime limit reached\n\n# Primal solution values\nFeasible\nObjective {objective}\n\
                 # Columns {}\n{pairs}# Rows 1\nr0 0\n\n# Dual solution values\nNone\n",
                pairs.lines().count()
            ),
            format!(
                "<?xml version = \"1.0\"?>\n<CPLEXSolution version=\"1.2\">\n<header objectiveValue=\"{objective}\"/>\n\
                 <variables>\n{cplex}</variables>\n</CPLEXSolution>\n"
            ),
        ]
    }
}

/// Asserts that the plan comes back from every format with the same deliveries and cost.
fn assert_round_trip(instance: &Instance, plan: &Value) {
    let original = planning::check(instance, &tiny::file("plan.json", plan.to_string())).unwrap();
    let items = instance.get::<prepack::retail::Instance>().unwrap().definition().items.len();
    let deliveries = |solution: &planning::Solution| -> Vec<Vec<u64>> {
        let plan: &prepack::retail::Plan = solution.plan().unwrap();
        (0..plan.allocation.len()).map(|store| plan.shipped(store, items)).collect()
    };
    let values = Values::of(std::str::from_utf8(&original.render_model_solution().unwrap()).unwrap());
    for text in values.in_every_format() {
        let read = planning::check(instance, &tiny::file("model.sol", &text));
        let read = read.unwrap_or_else(|error| panic!("{instance:?}: {error}"));
        assert_eq!(read.objective(), original.objective(), "{instance:?}");
        assert_eq!(deliveries(&read), deliveries(&original), "{instance:?}");
    }
}

#[test]
fn a_plan_comes_back_from_every_solvers_format_under_mixed_rules() {
    let mut with_loose_units = 0;
    for seed in 0..2 * tiny::RULES.len() as u64 {
        let instance = tiny::read(&tiny::instance_json(seed));
        let Some((plan, _)) = tiny::optimum(&instance) else { continue };
        with_loose_units += usize::from(plan.loose.iter().flatten().flatten().any(|&units| units > 0));
        assert_round_trip(&instance, &json!({"packs": plan.packs, "allocation": plan.allocation, "loose": plan.loose}));
    }
    assert!(with_loose_units > 0);
}

#[test]
fn the_plans_of_everyday_instances_come_back() {
    let sandbox = Sandbox::new();
    for seed in 1..=6 {
        sandbox.run(&format!("generate everyday --stores 6 --colours 2 --sizes 3 --seed {seed} -o style.json")).ok();
        let plan = sandbox.plan("race style.json --engines search", 0.5);
        assert_round_trip(&tiny::read(&sandbox.json("style.json")), &plan);
    }
}

/// A sandbox with `plan.json` and `model.sol` for the socks, and the plan's cost.
fn solved_socks() -> (Sandbox, Value) {
    let sandbox = Sandbox::new();
    let cost = sandbox.plan("race socks.json --engines search -o plan.json", 0.2)["objective"].take();
    sandbox.run("convert socks.json --plan plan.json -o model.sol").ok();
    (sandbox, cost)
}

#[test]
fn every_command_that_takes_a_plan_takes_a_solution() {
    let (sandbox, cost) = solved_socks();
    assert!(sandbox.run("check socks.json model.sol").ok().stdout.starts_with(&format!("valid: cost {cost}")));
    assert_eq!(sandbox.run("report socks.json model.sol --json").json()["objective"], cost);
    let raced = sandbox.plan("race socks.json --engines search --baseline model.sol", 0.2);
    assert!(raced["baseline"]["objective"].as_f64().unwrap() <= cost.as_f64().unwrap());

    sandbox.run("convert socks.json --plan model.sol -o back.json").ok();
    assert_eq!(sandbox.json("back.json")["objective"], cost);
    assert_eq!(sandbox.json("back.json")["allocation"], sandbox.json("plan.json")["allocation"]);
    sandbox.run("check socks.json back.json").ok();

    sandbox.run("convert socks.json -o alone.sol").fails(2, &["needs --plan"]);
    sandbox.run("allocate socks.json --packs model.sol").fails(2, &["convert it to a plan first"]);
}

#[test]
fn a_solution_of_another_model_is_refused() {
    let (sandbox, _) = solved_socks();
    let refused = |arguments: &str, cause: &str| {
        sandbox.run(&format!("check {arguments}")).fails(2, &[".sol", "no solution of the model", cause]);
    };
    refused("socks.json model.sol --max-pack-types 1", "has no column");
    sandbox.edit("socks.json", "other.json", |socks| {
        let demand = &mut socks["stores"][0]["demand"][0];
        *demand = json!(demand.as_f64().unwrap() + 1.0);
    });
    refused("other.json model.sol", "break the row");

    let solution = sandbox.read("model.sol");
    let (_, values) = solution.split_once('\n').unwrap();
    sandbox.write("dearer.sol", format!("=obj= 9999\n{values}"));
    refused("socks.json dearer.sol", "states an objective of 9999");
    sandbox.write("relaxed.sol", "y_1_1 0.5\n");
    refused("socks.json relaxed.sol", "y_1_1 is 0.5, where the model needs a whole number");
    sandbox.write("huge.sol", "v_1_1_1 4e9\n");
    refused("socks.json huge.sol", "allows 0 to 1");
    sandbox.write("twice.sol", solution.repeat(2));
    refused("socks.json twice.sol", "two values for y_1_1");
    sandbox.run("check jewels.json model.sol").fails(2, &["a suitcase instance has no model"]);
}

#[test]
fn a_file_without_a_solution_says_so() {
    let sandbox = Sandbox::new();
    for (text, cause) in [
        ("=infeas=\n", "found no solution"),
        ("solution status: infeasible\nno solution available\n", "found no solution"),
        ("Infeasible - objective value 3.00000000\n 0 y_1_1 1 0\n", "found no solution"),
        ("Stopped on time (no integer solution - continuous used) - objective value 1.5\n", "found no solution"),
        ("Model status\nInfeasible\n\n# Primal solution values\nNone\n", "found no solution"),
        ("y_1_1 1\ny_1_2 one\n", "line 2: \"one\" is not a number"),
        ("y_1_1 1\r\n\r\ny_1_2\r\n", "line 3: expected a column's name and its value"),
        ("<html></html>", "without CPLEX's list"),
    ] {
        sandbox.write("model.sol", text);
        sandbox.run("check socks.json model.sol").fails(2, &["model.sol", cause]);
    }
}
