//! MIPLIB's models in, and our model and solutions out.

use std::process::Command;

use crate::sandbox::{Run, Sandbox, skip};

/// Solves the model; then fixes every column to our solution, and prints both objectives if both are feasible.
const HIGHS: &str = "
import sys, highspy
h = highspy.Highs(); h.silent()
assert h.readModel(sys.argv[1]) == highspy.HighsStatus.kOk
def solve():
    h.run(); assert h.getModelStatus() == highspy.HighsModelStatus.kOptimal
    print(f'{round(h.getObjectiveValue(), 4):g}')
solve()
assert h.readSolution('plan.sol', 0) == highspy.HighsStatus.kOk
values = list(h.getSolution().col_value)
h.changeColsBounds(len(values), list(range(len(values))), values, values)
solve()
";

#[test]
fn highs_reads_our_models_and_accepts_our_solutions_at_the_same_objective() {
    let sandbox = Sandbox::new();
    let python =
        |arguments: &[&str]| Command::new("python3").arg("-c").args(arguments).current_dir(sandbox.path("")).output();
    if !python(&["import highspy"]).is_ok_and(|output| output.status.success()) {
        return skip("Python's highspy package is not there");
    }
    for (instance, model) in
        ["socks.json", "vendor.json"].into_iter().flat_map(|instance| [(instance, "model.mps"), (instance, "model.lp")])
    {
        let objective = sandbox.plan(&format!("race {instance} -o plan.json"), 60.0)["objective"].take();
        sandbox.run(&format!("convert {instance} -o {model}")).ok();
        sandbox.run(&format!("convert {instance} --plan plan.json -o plan.sol")).ok();
        assert_eq!(
            Run::of(python(&[HIGHS, model]).unwrap()).ok().stdout,
            format!("{objective}\n{objective}\n"),
            "{instance} {model}"
        );
    }
}

#[test]
fn miplibs_model_gives_the_same_figures_as_the_json() {
    let sandbox = Sandbox::new();
    if !sandbox.borrow("prepack/real/allcolor58.mps.gz", "model.mps.gz")
        || !sandbox.borrow("prepack/real/allcolor58.json", "real.json")
    {
        return;
    }
    let without_names = |file: &str| {
        sandbox.run(&format!("convert {file} -o out.json")).ok();
        let mut instance = sandbox.json("out.json");
        instance["items"].as_array_mut().unwrap().iter_mut().for_each(|item| *item = item["overstock_limit"].take());
        instance
    };
    assert_eq!(without_names("model.mps.gz"), without_names("real.json"));
}

#[test]
fn any_other_mps_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "other.mps",
        "NAME other\nROWS\n N cost\n L limit\nCOLUMNS\n    x cost 1 limit 1\nRHS\n    rhs limit 4\nENDATA\n",
    );
    sandbox.run("race other.mps").fails(2, &["not one of MIPLIB's prepack models", "line 6", "\"x\""]);
    sandbox.write("partial.mps", "NAME other\nROWS\n N cost\n E row\nCOLUMNS\n    u(1,1) cost 1 row 1\nENDATA\n");
    sandbox.run("race partial.mps").fails(2, &["its rows are not those of the linearised model"]);
}
