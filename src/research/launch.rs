//! Makes one run of a bench, in a process of its own, so that a crash is just a result.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use prepack_platform::process;
use prepack_race::StopHandle;

use super::placeholders::{self, Values};
use super::record::{RunKey, RunResult, State, WHOLE_RACE};
use super::store::Store;
use crate::error::{Error, ErrorKind, Result};
use crate::family::dispatch::with_family;
use crate::family::interface::{Family, read_plain};
use crate::family::plan_file::read_checked;
use crate::io::json;
use crate::io::source::Source;
use crate::io::summary::{Summary, TracePoint};
use crate::planning::jobs::interruption;

/// A message is looked for in this many bytes at the end of a run's standard error.
const MESSAGE_BYTES: u64 = 1_000;

/// Makes the run, and checks whatever plan comes out. The run is killed `grace` seconds after its time limit.
///
/// `program` is the `prepack` that runs an engine.
pub(super) fn run(key: &RunKey, store: &Store, program: &Path, grace: f64, stop: &StopHandle) -> Result<RunResult> {
    let instance = store.instance_path(&key.instance);
    let mut stdout = scratch_file()?;
    let mut stderr = scratch_file()?;
    let mut command = match &key.configuration.engine {
        Some(engine) => engine_command(program, engine, key, &instance),
        None => outside_command(key, &instance)?,
    };
    command
        .stdin(Stdio::null())
        .stdout(stdout.try_clone().map_err(Error::failed)?)
        .stderr(stderr.try_clone().map_err(Error::failed)?);

    let started = Instant::now();
    let status = supervise(&mut command, key.limits.time_limit.map(|limit| limit + grace), stop);
    if stop.is_stopped() {
        return Err(interruption());
    }
    let seconds = started.elapsed().as_secs_f64();
    let printed = read_output(&mut stdout);
    let failure = |state: State, message: String| RunResult { state, message, seconds, ..RunResult::default() };
    Ok(match status {
        Err(error) => failure(State::Crashed, format!("it could not be started: {error}")),
        Ok(None) => failure(State::Timeout, format!("it was killed {grace} s after the time limit")),
        Ok(Some(status)) if status.code() == Some(ErrorKind::NoPlan as i32) => {
            let summary = printed.and_then(|output| json::read::<Summary>(&output));
            let is_skipped = summary.is_ok_and(|summary| summary.was_skipped());
            failure(if is_skipped { State::Skipped } else { State::NoPlan }, last_line(&mut stderr))
        }
        Ok(Some(status)) if !status.success() => {
            failure(State::Crashed, format!("{status}: {}", last_line(&mut stderr)))
        }
        Ok(Some(_)) => printed
            .and_then(
                |plan| with_family!(key.instance.problem, F => checked_result::<F>(&instance, &plan, key, seconds)),
            )
            .unwrap_or_else(|error| failure(State::Invalid, error.to_string())),
    })
}

fn scratch_file() -> Result<File> {
    tempfile::tempfile().map_err(|error| Error::failed(format!("no scratch file could be made: {error}")))
}

/// The `prepack` command that runs one engine, or the whole race, and prints the result as JSON.
fn engine_command(program: &Path, engine: &str, key: &RunKey, instance: &Path) -> Command {
    let RunKey { configuration, limits, seed, .. } = key;
    let mut command = Command::new(program);
    if engine == WHOLE_RACE {
        command.arg("race");
    } else {
        command.args(["solve", "--engine", engine]);
    }
    command.args(configuration.settings().iter().map(|setting| format!("--set={setting}")));
    command.args(["--json", "--quiet", &format!("--seed={seed}"), &format!("--threads={}", limits.threads)]);
    command.args(limits.time_limit.map(|limit| format!("--time-limit={limit}")));
    command.args(limits.gap.map(|gap| format!("--gap={gap}")));
    command.args(limits.stall.map(|seconds| format!("--stall={seconds}")));
    command.args(limits.work_limit.map(|limit| format!("--work-limit={limit}")));
    command.arg("--").arg(instance);
    command
}

/// An outside solver's command, with its placeholders filled in.
fn outside_command(key: &RunKey, instance: &Path) -> Result<Command> {
    let seconds = key.limits.time_limit.ok_or_else(|| Error::input("an outside solver needs a time limit"))?;
    let values = Values {
        instance: instance.display().to_string(),
        original: key.instance.file.display().to_string(),
        seconds: seconds.to_string(),
        seed: key.seed.to_string(),
        threads: key.limits.threads.to_string(),
    };
    let words = key.configuration.command.iter().map(|word| placeholders::expand(word, &values));
    let mut words = words.collect::<Result<Vec<_>>>()?.into_iter();
    let mut command = Command::new(words.next().unwrap_or_default());
    command.args(words);
    Ok(command)
}

/// Runs the command for at most `most_seconds`, and gives its exit status, or none if it had to be killed.
///
/// Nothing that the command started outlives it.
fn supervise(
    command: &mut Command,
    most_seconds: Option<f64>,
    stop: &StopHandle,
) -> std::io::Result<Option<ExitStatus>> {
    let started = Instant::now();
    let mut child = process::spawn_tree(command)?;
    let may_go_on = || !stop.is_stopped() && most_seconds.is_none_or(|limit| started.elapsed().as_secs_f64() < limit);
    let mut status = child.try_wait()?;
    while status.is_none() && may_go_on() {
        // A short run is polled more often, so that its time is measured closely.
        std::thread::sleep((started.elapsed() / 100).clamp(Duration::from_millis(1), Duration::from_millis(20)));
        status = child.try_wait()?;
    }
    process::kill_tree(&mut child);
    child.wait()?;
    Ok(status)
}

fn read_output(stdout: &mut File) -> Result<Source> {
    stdout.rewind().map_err(Error::failed)?;
    Source::read(Path::new("its output"), stdout)
}

/// The last line that is not blank in a file that a run has just written. It is empty if there is none.
fn last_line(file: &mut File) -> String {
    let mut bytes = Vec::new();
    let length = file.stream_position().unwrap_or(0);
    let _ = file.seek(SeekFrom::Start(length.saturating_sub(MESSAGE_BYTES))).and_then(|_| file.read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).lines().rfind(|line| !line.trim().is_empty()).unwrap_or_default().to_owned()
}

/// The result of a run that took `seconds` and `printed` a plan. It is an error if the plan fails the checker.
fn checked_result<F: Family>(instance: &Path, printed: &Source, key: &RunKey, seconds: f64) -> Result<RunResult> {
    let instance: F = read_plain(instance)?;
    let checked = read_checked(&instance, printed)?;
    let plan = serde_json::from_slice(&json::to_bytes(&instance.plan_to_wire(&checked.plan))).ok();
    let summary: Summary = checked.summary;
    let mut result = RunResult { plan, objective: summary.objective, seconds, ..RunResult::default() };
    if key.configuration.engine.is_some() {
        result.bound = summary.bound;
        result.seconds = summary.seconds;
        result.trace = summary.trace;
    } else {
        // An outside solver's bound and times cannot be checked, so it is credited with what was seen.
        result.trace = vec![TracePoint { seconds, objective: summary.objective, ..TracePoint::default() }];
    }
    if key.configuration.is_whole_race() {
        result.starters =
            summary.engines.iter().filter(|engine| !engine.sat_out()).map(|engine| engine.name.clone()).collect();
    }
    if let [only_engine] = summary.engines.as_slice()
        && only_engine.has_failed()
    {
        result.state = State::Crashed;
        result.message = only_engine.reason.clone().unwrap_or_default();
    }
    Ok(result)
}
