//! What is asked of Slurm, and what a task does with its allocation, against a mock of `sbatch`.

#![cfg(unix)]

use crate::sandbox::samples::{SETTINGS, numbered, plans, season};
use crate::sandbox::{Run, Sandbox};

/// A mock of `sbatch`. It logs its arguments, and runs the script at once: twice if it is an array.
const SBATCH: &str = r#"#!/bin/sh
echo "$*" >>calls
for script; do :; done
case "$*" in *--array*) tasks="1 2" ;; *) tasks=0 ;; esac
for task in $tasks; do SLURM_ARRAY_TASK_ID=$task sh "$script" >>log 2>&1 || failed=1; done
echo 41
exit ${failed:-0}
"#;

/// Runs a command against the mock, and returns the arguments of each call of `sbatch`: the array's, then the merge's.
fn submit(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    sandbox.write("bin/sbatch", SBATCH);
    prepack_platform::files::make_executable(&sandbox.path("bin/sbatch")).unwrap();
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let run = Run::of(sandbox.command(arguments).env("PATH", path).output().unwrap());
    assert_eq!(run.code, 0, "{}{}", run.stderr, sandbox.read("log"));
    sandbox.read("calls").lines().map(str::to_owned).collect()
}

#[test]
fn a_file_named_after_two_dashes_is_still_planned() {
    let sandbox = Sandbox::new();
    sandbox.write("-season.csv", season(&numbered(3), 5));
    submit(&sandbox, &format!("batch {SETTINGS} -o plans --slurm 2 --wait -- -season.csv"));
    assert_eq!((plans(&sandbox, "plans").len(), sandbox.read("plans/summary.csv").lines().count()), (3, 4));
}

#[test]
fn the_users_options_come_after_ours_and_the_merge_stays_one_job_after_the_array() {
    let users_flags = "--sbatch=--cpus-per-task=8 --sbatch=--array=1-2%1 --sbatch=--dependency=afterok:7 --sbatch=-Q";
    let calls = submit(
        &Sandbox::new(),
        &format!("bench socks.json --engines cp --work-limit 9 -o runs --slurm 2 {users_flags}"),
    );
    let ours = "--array=1-2 --cpus-per-task=1 --threads-per-core=1";
    assert!(
        calls[0].contains(&format!("{ours} --cpus-per-task=8 --array=1-2%1 --dependency=afterok:7 /")),
        "{calls:?}"
    );
    assert!(calls[1].contains("--dependency=afterany:41 /") && !calls[1].contains("--array"), "{calls:?}");
}

#[test]
fn a_task_keeps_to_its_allocation() {
    let sandbox = Sandbox::new();
    let run = |arguments: &str, cpus: &str| {
        Run::of(sandbox.command(arguments).env("SLURM_CPUS_PER_TASK", cpus).output().unwrap())
    };
    ["a", "b"].iter().for_each(|name| sandbox.write(&format!("in/{name}.json"), sandbox.read("tees.json")));
    // The styles that run side by side share the memory, so the refusal shows how many there are.
    let batch = "batch in -o plans --engines milp --memory-limit 2";
    run(&format!("{batch} --threads 2"), "2").fails(3, &["may use 1 MiB"]);
    run(&format!("{batch} --threads 2"), "1").fails(3, &["may use 2 MiB"]);
    run(batch, "1").fails(3, &["may use 2 MiB"]);
    run("bench socks.json --engines cp --jobs 2 -o runs", "1").fails(2, &["would share the 1 cores"]);
}
