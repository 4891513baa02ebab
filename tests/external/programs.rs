//! What other programs make of our files, and what strace sees us do.

use std::process::Command;

use prepack::planning::{self, Source};

use crate::sandbox::{Run, Sandbox, tiny};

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

/// A Python script that solves each model with HiGHS, and writes its solution as raw, pretty and sparse text.
const HIGHS_SOLUTIONS: &str = "
import glob, highspy
for model in glob.glob('*.mps') + glob.glob('*.lp'):
    h = highspy.Highs(); h.silent(); h.setOptionValue('mip_rel_gap', 0); h.readModel(model); h.run()
    for style in (0, 1, 4):
        h.writeSolution(f'{model}.{style}.sol', style)
";

pub fn highs_gives_solutions_that_are_read_as_optimal_plans() {
    let sandbox = Sandbox::new();
    let mut models = Vec::new();
    for seed in 0..tiny::RULES.len() as u64 {
        let instance = tiny::read(&tiny::instance_json(seed));
        let model = format!("{seed}.{}", if seed % 2 == 0 { "mps" } else { "lp" });
        instance.save(sandbox.path(&model)).unwrap();
        models.push((model, instance));
    }
    Run::of(Command::new("python3").args(["-c", HIGHS_SOLUTIONS]).current_dir(sandbox.path("")).output().unwrap()).ok();
    for (model, instance) in models {
        let optimum = tiny::optimum(&instance).map(|(_, cost)| cost);
        for style in [0, 1, 4] {
            let file = Source::open(sandbox.path(&format!("{model}.{style}.sol"))).unwrap();
            match planning::check(&instance, &file) {
                Ok(solution) => assert_eq!(solution.objective(), optimum, "{model}"),
                Err(error) => assert!(optimum.is_none() && error.to_string().contains("found no solution"), "{error}"),
            }
        }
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
