//! One run, in a process of its own, so that a crash is just a result.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use prepack_platform::process;
use prepack_race::StopHandle;

use super::placeholders;
use super::record::{RunKey, RunResult, State, Store};
use crate::error::{Error, Result};
use crate::family::dispatch::with_family;
use crate::family::interface::{Family, read_plain};
use crate::family::plan_file::read_checked;
use crate::io::json;
use crate::io::source::Source;
use crate::io::summary::{Summary, TracePoint};
use crate::planning::jobs::interruption;

/// Runs until the time limit and `grace` seconds more at most, and checks whatever plan comes out.
pub(super) fn run(key: &RunKey, store: &Store, program: &Path, grace: f64, stop: &StopHandle) -> Result<RunResult> {
    let instance = store.instance_path(&key.instance);
    let scratch =
        || tempfile::tempfile().map_err(|error| Error::failed(format!("no scratch file could be made: {error}")));
    let (mut stdout, mut stderr) = (scratch()?, scratch()?);
    let mut command = command(key, &instance, program)?;
    command
        .stdin(Stdio::null())
        .stdout(stdout.try_clone().map_err(Error::failed)?)
        .stderr(stderr.try_clone().map_err(Error::failed)?);

    let started = Instant::now();
    let status = supervise(&mut command, key.limits.time_limit.map(|limit| limit + grace), stop);
    if stop.is_stopped() {
        return Err(interruption());
    }
    let mut result = RunResult { seconds: started.elapsed().as_secs_f64(), ..RunResult::default() };
    let printed =
        stdout.rewind().map_err(Error::failed).and_then(|()| Source::read(Path::new("its output"), &mut stdout));
    (result.state, result.message) = match status {
        Err(error) => (State::Crashed, format!("it could not be started: {error}")),
        Ok(None) => (State::Timeout, format!("it was killed {grace} s after the time limit")),
        Ok(Some(status)) if status.code() == Some(3) => (State::NoPlan, last_line(&mut stderr)),
        Ok(Some(status)) if !status.success() => (State::Crashed, format!("{status}: {}", last_line(&mut stderr))),
        Ok(Some(_)) => {
            match with_family!(key.instance.problem, F => printed.and_then(|text| adopt::<F>(&instance, &text, key, &mut result)))
            {
                Ok(outcome) => outcome,
                Err(error) => (State::Invalid, error.to_string()),
            }
        }
    };
    if result.message.contains(" skipped: ") && result.state == State::NoPlan {
        result.state = State::Skipped;
    }
    Ok(result)
}

fn command(key: &RunKey, instance: &Path, program: &Path) -> Result<Command> {
    let RunKey { configuration, limits, seed, .. } = key;
    let Some(engine) = &configuration.engine else {
        let seconds = limits.time_limit.ok_or_else(|| Error::input("an outside solver needs a time limit"))?;
        let values = [
            instance.display().to_string(),
            key.instance.file.display().to_string(),
            seconds.to_string(),
            seed.to_string(),
            limits.threads.to_string(),
        ];
        let words = configuration.command.iter().map(|word| placeholders::expand(word, &values));
        let mut words = words.collect::<Result<Vec<_>>>()?.into_iter();
        let mut command = Command::new(words.next().unwrap_or_default());
        command.args(words);
        return Ok(command);
    };
    let mut command = Command::new(program);
    command.args(if engine == "race" { vec!["race"] } else { vec!["solve", "--engine", engine] });
    command.args(configuration.settings().iter().map(|setting| format!("--set={setting}")));
    command.args(["--json", "--quiet", &format!("--seed={seed}"), &format!("--threads={}", limits.threads)]);
    command.args(limits.time_limit.map(|limit| format!("--time-limit={limit}")));
    command.args(limits.gap.map(|part| format!("--gap={part}")));
    command.args(limits.stall.map(|seconds| format!("--stall={seconds}")));
    command.args(limits.work_limit.map(|limit| format!("--work-limit={limit}"))).arg("--").arg(instance);
    Ok(command)
}

/// The exit status, or none if the process had to be killed. Nothing that it started outlives it.
fn supervise(command: &mut Command, patience: Option<f64>, stop: &StopHandle) -> std::io::Result<Option<ExitStatus>> {
    let (started, mut child) = (Instant::now(), process::spawn_tree(command)?);
    let status = loop {
        match child.try_wait()? {
            None if !stop.is_stopped() && patience.is_none_or(|limit| started.elapsed().as_secs_f64() < limit) => {
                std::thread::sleep(
                    (started.elapsed() / 100).clamp(Duration::from_millis(1), Duration::from_millis(20)),
                );
            }
            status => break status,
        }
    };
    process::kill_tree(&mut child);
    child.wait().map(|_| status)
}

fn last_line(file: &mut File) -> String {
    let mut bytes = Vec::new();
    let length = file.stream_position().unwrap_or(0);
    let _ =
        file.seek(std::io::SeekFrom::Start(length.saturating_sub(1_000))).and_then(|_| file.read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).lines().rfind(|line| !line.trim().is_empty()).unwrap_or_default().to_owned()
}

/// Checks the printed plan, and copies its figures into `result`.
fn adopt<F: Family>(
    instance: &Path,
    printed: &Source,
    key: &RunKey,
    result: &mut RunResult,
) -> Result<(State, String)> {
    let instance: F = read_plain(instance)?;
    let checked = read_checked(&instance, printed)?;
    let Summary { objective, bound, seconds, trace, engines, .. } = checked.summary;
    result.plan = serde_json::from_slice(&json::to_bytes(&instance.plan_to_wire(&checked.plan))).ok();
    result.objective = objective;
    if key.configuration.engine.is_some() {
        (result.bound, result.seconds, result.trace) = (bound, seconds, trace);
    } else {
        // An outside solver's bound and times cannot be checked, so it is credited with what was seen.
        result.trace = vec![TracePoint { seconds: result.seconds, objective, ..TracePoint::default() }];
    }
    Ok(match engines.as_slice() {
        [only] if only.ended == "failed" => (State::Crashed, only.reason.clone().unwrap_or_default()),
        _ => (State::Ok, String::new()),
    })
}
