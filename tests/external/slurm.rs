//! Job arrays on a private Slurm cluster.

use std::process::Command;

use crate::sandbox::samples::{SETTINGS, numbered, plans, season};
use crate::sandbox::{Run, Sandbox, root};

pub fn slurm_arrays_give_what_a_local_run_does() {
    let (sandbox, batch) = (Sandbox::new(), format!("batch season.csv {SETTINGS} -o"));
    sandbox.write("season.csv", season(&numbered(7), 20));
    let script = format!(
        "\"$0\" {batch} array --slurm 3 --wait & \"$0\" bench socks.json --engines search,cp --seeds 2 --work-limit 20000 -o runs --slurm 2 --wait && wait $!"
    );
    let mut cluster = Command::new(root().join("scripts/with-slurm"));
    cluster.args(["sh", "-c", &script, env!("CARGO_BIN_EXE_prepack")]).current_dir(sandbox.path("."));
    Run::of(cluster.output().unwrap()).ok();
    sandbox.run(&format!("{batch} local")).ok();
    assert_eq!(plans(&sandbox, "array"), plans(&sandbox, "local"));
    assert_eq!((sandbox.read("array/summary.csv").lines().count(), sandbox.list("runs/runs").len()), (8, 4));
}

pub fn a_task_gets_whole_cores_and_the_users_options_win() {
    let sandbox = Sandbox::new();
    let submit = "\"$0\" bench socks.json --engines cp --work-limit 9 --threads 2 --slurm 1 --wait";
    let script = format!(
        "{submit} -o a --sbatch=--job-name=cores; {submit} -o b --sbatch=--job-name=own --sbatch=--cpus-per-task=3; \
         {submit} -o c --sbatch=--job-name=threads --sbatch=--hint=multithread; \
         squeue --states=all --noheader --format='job %j %K %C'"
    );
    let mut cluster = Command::new(root().join("scripts/with-slurm"));
    cluster.env("PREPACK_SLURM_NODE", "CPUs=8 Sockets=1 CoresPerSocket=4 ThreadsPerCore=2");
    cluster.args(["sh", "-c", &script, env!("CARGO_BIN_EXE_prepack")]).current_dir(sandbox.path("."));
    let jobs = Run::of(cluster.output().unwrap()).ok().stdout;
    // The last figure is the hardware threads that the task held.
    for task in ["job cores 1 4\n", "job own 1 6\n", "job threads 1 2\n"] {
        assert!(jobs.contains(task), "no {task} in: {jobs}");
    }
}
