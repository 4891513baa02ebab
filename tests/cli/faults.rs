//! Signals, killed workers, closed pipes and full disks: the best plan survives, and no process stays behind.

#![cfg(target_os = "linux")]

use std::process::{Child, Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::sandbox::{Run, Sandbox, eventually};

/// The parent of a process, or `None` if the process has ended.
fn parent_of(pid: i32) -> Option<u32> {
    let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    fields.next().filter(|&state| state != "Z").and(fields.next()?.parse().ok())
}

/// Starts `milp` on a model that keeps the solver in presolve for long, and waits for its worker.
fn start_long_solve(sandbox: &Sandbox) -> (Child, i32) {
    sandbox.run("generate chain --stores 50 --colours 4 --max-pack-types 12 -o large.json").ok();
    let mut command = sandbox.command("solve large.json --engine milp --threads 1 --time-limit 600 --json");
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let worker = worker_of(child.id());
    (child, worker)
}

fn worker_of(parent: u32) -> i32 {
    let pids =
        || std::fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
    eventually(|| pids().find(|&pid| parent_of(pid) == Some(parent)))
}

/// When a shell exits, the system hangs up on each of its jobs that has a stopped process.
#[test]
fn a_race_in_the_background_keeps_its_paused_worker_when_the_shell_exits() {
    let sandbox = Sandbox::new();
    sandbox.run("generate chain --stores 50 --colours 4 --max-pack-types 12 -o large.json").ok();
    let script = "set -m; \"$0\" race large.json --engines search,milp --threads 1 --time-limit 600 -q --json & read";
    let mut shell = Command::new("setsid");
    shell.args(["bash", "-c", script, env!("CARGO_BIN_EXE_prepack")]).current_dir(sandbox.path(""));
    let mut shell = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let race = worker_of(shell.id());
    let worker = worker_of(race as u32);
    let stat = || std::fs::read_to_string(format!("/proc/{worker}/stat")).unwrap();
    eventually(|| stat().contains("(prepack-milp) T").then_some(()));
    shell.wait().unwrap();
    kill(Pid::from_raw(worker), Signal::SIGHUP).unwrap();
    // A signal would take effect when the worker next has a core.
    for state in [") R", ") T"] {
        eventually(|| stat().contains(state).then_some(()));
    }
    kill(Pid::from_raw(race), Signal::SIGINT).unwrap();
    let plan: serde_json::Value = serde_json::from_reader(shell.stdout.unwrap()).unwrap();
    assert_eq!((plan["ended"].as_str(), plan["engines"][1]["ended"].as_str()), (Some("interrupted"), Some("stopped")));
}

#[test]
fn a_signal_returns_the_best_plan_and_ends_the_worker() {
    let sandbox = Sandbox::new();
    for signal in [Signal::SIGINT, Signal::SIGTERM] {
        let (child, worker) = start_long_solve(&sandbox);
        kill(Pid::from_raw(child.id() as i32), signal).unwrap();
        let plan = Run::of(child.wait_with_output().unwrap()).json();
        assert_eq!((plan["ended"].as_str(), plan["status"].as_str()), (Some("interrupted"), Some("feasible")));
        eventually(|| parent_of(worker).is_none().then_some(()));
    }
}

#[test]
fn the_worker_dies_with_a_killed_parent() {
    let (mut child, worker) = start_long_solve(&Sandbox::new());
    child.kill().unwrap();
    child.wait().unwrap();
    eventually(|| parent_of(worker).is_none().then_some(()));
}

#[test]
fn a_killed_worker_fails_its_lane_and_keeps_the_plan() {
    let (child, worker) = start_long_solve(&Sandbox::new());
    kill(Pid::from_raw(worker), Signal::SIGKILL).unwrap();
    let plan = Run::of(child.wait_with_output().unwrap()).json();
    assert_eq!((plan["status"].as_str(), plan["engines"][0]["ended"].as_str()), (Some("feasible"), Some("failed")));
    assert!(plan["engines"][0]["reason"].as_str().unwrap().ends_with("was killed by SIGKILL"));
}

#[test]
fn a_model_too_large_for_memory_is_skipped_with_the_reason() {
    Sandbox::new().run("solve tees.json --engine milp --memory-limit 1").fails(3, &["milp skipped", "may use 1 MiB"]);
}

#[test]
fn a_full_disk_sends_the_plan_to_standard_output() {
    let run = Sandbox::new().run("race socks.json -o /dev/full").fails(1, &["No space left", "standard output"]);
    assert!(serde_json::from_str::<serde_json::Value>(&run.stdout).unwrap()["packs"].is_array());
}

#[test]
fn closed_pipes_lose_nothing() {
    let sandbox = Sandbox::new();
    let closed = || std::io::pipe().unwrap().1;
    let status = sandbox.command("race socks.json --json -o plan.json").stdout(closed()).stderr(closed()).status();
    assert_eq!(status.unwrap().code(), Some(0));
    sandbox.run("check socks.json plan.json").ok();
}
