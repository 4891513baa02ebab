//! Makes one run of a bench, in a process of its own, so that a crash is just a result.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use prepack_platform::process::Tree;
use prepack_race::StopHandle;

use super::races;
use super::record::{RunKey, RunResult, State};
use super::store::Store;
use crate::error::{Error, ErrorKind, Result};
use crate::family::dispatch::with_family;
use crate::family::interface::{Family, read_plain};
use crate::family::plan_file::read_checked;
use crate::io::json;
use crate::io::source::Source;
use crate::io::summary::{EngineRow, Summary};
use crate::planning::control::Control;
use crate::planning::jobs::interruption;
use crate::planning::program::Failure;

/// A message is looked for in this many bytes at the end of a run's standard error.
const MESSAGE_BYTES: u64 = 1_000;

/// Makes the run, and checks whatever plan comes out. The run is killed `grace` seconds after its time limit.
///
/// `command` starts the `prepack` that runs the engine, the outside program or the race.
pub(super) fn run(
    key: &RunKey,
    store: &Store,
    mut command: Command,
    grace: f64,
    control: &Control,
) -> Result<RunResult> {
    let instance = store.instance_path(&key.instance);
    let mut stdout = scratch_file()?;
    let mut stderr = scratch_file()?;
    command.args(choice_of_engines(key, control)?).args(limits_and_output(key)).arg("--").arg(&instance);
    command
        .stdin(Stdio::null())
        .stdout(stdout.try_clone().map_err(Error::failed)?)
        .stderr(stderr.try_clone().map_err(Error::failed)?);

    let started = Instant::now();
    let status = supervise(command, key.limits.time_limit.map(|limit| limit + grace), &control.stop);
    if control.is_stopped() {
        return Err(interruption());
    }
    let seconds = started.elapsed().as_secs_f64();
    let printed = read_output(&mut stdout);
    let failure = |state: State, message: String| RunResult { state, message, seconds, ..RunResult::default() };
    Ok(match status {
        Err(error) => failure(State::Crashed, format!("it could not be started: {error}")),
        Ok(None) => failure(State::Timeout, format!("it was killed {grace} s after the time limit")),
        Ok(Some(status)) if status.code() == Some(ErrorKind::NoPlan as i32) => {
            let summary = printed.and_then(|output| json::read::<Summary>(&output)).unwrap_or_default();
            let result = if summary.was_skipped() {
                failure(State::Skipped, reasons_of(&summary.engines))
            } else {
                failure(State::NoPlan, last_line(&mut stderr))
            };
            with_news_of_program(result, key, &summary.engines)
        }
        Ok(Some(status)) if !status.success() => {
            failure(State::Crashed, format!("{status}: {}", last_line(&mut stderr)))
        }
        Ok(Some(_)) => printed
            .and_then(|plan| with_family!(key.instance.problem, F => checked_result::<F>(&instance, &plan, key)))
            .unwrap_or_else(|error| failure(State::Invalid, error.to_string())),
    })
}

/// Why the engines did not run. They are named only if there are several.
fn reasons_of(engines: &[EngineRow]) -> String {
    let reason_of = |engine: &EngineRow| engine.reason.clone().unwrap_or_default();
    if let [only_engine] = engines {
        return reason_of(only_engine);
    }
    let named: Vec<String> = engines.iter().map(|engine| format!("{}: {}", engine.name, reason_of(engine))).collect();
    named.join("; ")
}

fn scratch_file() -> Result<File> {
    tempfile::tempfile().map_err(|error| Error::failed(format!("no scratch file could be made: {error}")))
}

/// The `prepack` command and the flags that run the configuration's engine, program or race.
fn choice_of_engines(key: &RunKey, control: &Control) -> Result<Vec<String>> {
    let configuration = &key.configuration;
    let mut arguments = Vec::new();
    if configuration.is_whole_race() {
        arguments.push("race".to_owned());
        if !configuration.parameters.is_empty() {
            let entrants = races::entrants(configuration, &control.own_engines(key.instance.problem));
            arguments.push(format!("--engines={}", serde_json::json!(entrants)));
        }
        arguments.extend(configuration.parameters.get("independent").map(|value| format!("--independent={value}")));
    } else {
        arguments.push("solve".to_owned());
        arguments.extend(configuration.engine.as_ref().map(|engine| format!("--engine={engine}")));
        arguments.extend(configuration.settings().iter().map(|setting| format!("--set={setting}")));
    }
    for command in configuration.commands()? {
        // The run itself is given the bench's copy of the instance.
        let command = command.with_text_for("original", &key.instance.file.to_string_lossy());
        arguments.push(format!("--command={}", command.spelling()?));
    }
    Ok(arguments)
}

/// The flags that give the run its seed and its limits, and have it print the result as JSON.
fn limits_and_output(RunKey { limits, seed, .. }: &RunKey) -> Vec<String> {
    let mut flags = vec!["--json".to_owned(), "--quiet".to_owned()];
    flags.extend([format!("--seed={seed}"), format!("--threads={}", limits.threads)]);
    flags.extend(limits.time_limit.map(|limit| format!("--time-limit={limit}")));
    flags.extend(limits.gap.map(|gap| format!("--gap={gap}")));
    flags.extend(limits.stall.map(|seconds| format!("--stall={seconds}")));
    flags.extend(limits.work_limit.map(|limit| format!("--work-limit={limit}")));
    flags
}

/// Runs the command for at most `most_seconds`, and gives its exit status, or none if it had to be killed.
///
/// Nothing that the command started outlives it.
fn supervise(command: Command, most_seconds: Option<f64>, stop: &StopHandle) -> std::io::Result<Option<ExitStatus>> {
    let started = Instant::now();
    let mut process = Tree::spawn(command)?;
    let may_go_on = || !stop.is_stopped() && most_seconds.is_none_or(|limit| started.elapsed().as_secs_f64() < limit);
    while process.exit_status().is_none() && may_go_on() {
        // A short run is polled more often, so that its time is measured closely.
        std::thread::sleep((started.elapsed() / 100).clamp(Duration::from_millis(1), Duration::from_millis(20)));
    }
    Ok(process.exit_status())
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

/// The result of a run that `printed` a plan. It is an error if the plan fails the checker.
fn checked_result<F: Family>(instance: &Path, printed: &Source, key: &RunKey) -> Result<RunResult> {
    let instance: F = read_plain(instance)?;
    let checked = read_checked(&instance, printed)?;
    let plan = serde_json::from_slice(&json::to_bytes(&instance.plan_to_wire(&checked.plan))).ok();
    let Summary { objective, bound, seconds, trace, engines, .. } = checked.summary;
    let mut result = RunResult { plan, objective, bound, seconds, trace, ..RunResult::default() };
    if key.configuration.is_whole_race() {
        result.starters = engines.iter().filter(|engine| !engine.sat_out()).map(|engine| engine.name.clone()).collect();
    }
    if let [only_engine] = engines.as_slice()
        && only_engine.has_failed()
    {
        result.state = State::Crashed;
        result.message = only_engine.reason.clone().unwrap_or_default();
    }
    Ok(with_news_of_program(result, key, &engines))
}

/// If the run is of one outside program, adds what that claimed, and how it failed if it did.
fn with_news_of_program(mut result: RunResult, key: &RunKey, engines: &[EngineRow]) -> RunResult {
    let (None, [program]) = (&key.configuration.engine, engines) else { return result };
    result.claimed_bound = program.claimed_bound;
    result.claimed_status = program.claimed_status;
    if let Some(reason) = program.reason.as_ref().filter(|_| program.has_failed()) {
        let (failure, message) = Failure::of(reason);
        result.message = message.to_owned();
        result.state = match failure {
            Failure::Crash => State::Crashed,
            Failure::InvalidPlan | Failure::NoMessage => State::Invalid,
            Failure::NoPlan => State::NoPlan,
            Failure::Late => State::Timeout,
        };
    } else if let (State::NoPlan, Some(claims)) = (result.state, program.claims()) {
        result.message = format!("it printed no plan, and {claims}");
    }
    result
}
