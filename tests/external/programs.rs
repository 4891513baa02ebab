//! What other programs make of our files, and what strace sees us do.

use std::process::Command;

use crate::sandbox::{Run, Sandbox};

/// A Python script that solves the model with HiGHS, and again with every column fixed to our solution. It prints both
/// objectives if both are feasible.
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

pub fn highs_reads_our_models_and_accepts_our_solutions_at_the_same_objective() {
    let sandbox = Sandbox::new();
    let python =
        |arguments: &[&str]| Command::new("python3").arg("-c").args(arguments).current_dir(sandbox.path("")).output();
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

pub fn irace_completes_a_small_tuning() {
    let sandbox = Sandbox::new();
    let r = |script: &str| Command::new("Rscript").args(["-e", script]).current_dir(sandbox.path("tuning")).output();
    for flags in ["--engine cp --budget 120", "--engine search --budget 100 --seed 5 --memory-limit 500"] {
        sandbox.run(&format!("irace setup tees.json socks.json {flags} --work-limit 3000 -o tuning")).ok();
        assert!(
            Run::of(r("irace::irace.cmdline()").unwrap()).ok().stdout.contains("Best configurations as commandlines")
        );
    }
}

pub fn the_folder_is_synced_after_the_rename() {
    let (sandbox, mut strace) = (Sandbox::new(), Command::new("strace"));
    std::fs::create_dir(sandbox.path("plans")).unwrap();
    strace.args(["-y", "-e", "trace=/sync|rename", env!("CARGO_BIN_EXE_prepack")]).current_dir(sandbox.path(""));
    let trace = Run::of(strace.args(["convert", "socks.json", "-o", "plans/a.json"]).output().unwrap()).ok().stderr;
    let calls: Vec<&str> = trace.lines().filter(|line| line.ends_with("= 0")).collect();
    assert!(calls.len() == 3 && calls[0].starts_with("fdatasync(") && calls[1].starts_with("rename"), "{trace}");
    assert!(calls[2].starts_with("fsync(") && calls[2].contains("/plans>"), "{trace}");
}
