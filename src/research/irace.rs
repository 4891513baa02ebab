//! Tunes an engine's parameters with the irace package: writes its scenario, and answers its calls for a run.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use prepack_race::{Domain, Parameter, Race, Sense};

use crate::error::{Error, Notes, Result};
use crate::family::dispatch::with_family;
use crate::family::interface::{Family, InstanceFiles};
use crate::io::numbers::Real;
use crate::io::output::{prepare_folder, write_file};
use crate::io::paths::instance_files;
use crate::io::source::Source;
use crate::planning::control::Control;
use crate::planning::limits::Limits;
use crate::planning::reading::read_noting;
use crate::request::{ReadOptions, Request};
use crate::schema::ProblemKind;

/// The cost of a run without a plan. irace would drop the configuration at once for an infinite one.
const COST_WITHOUT_PLAN: f64 = 1e15;

/// What to tune, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct IraceOptions {
    /// The engine to tune.
    pub engine: String,
    /// The command line of the outside program that `engine` names, if it is one. It declares its parameters.
    pub command: Option<String>,
    /// The runs that irace may make.
    pub budget: u32,
    /// What bounds each run, which has one thread unless this says otherwise. A seed other than 0 is irace's own.
    pub limits: Limits,
    /// How to read each instance.
    pub read: ReadOptions,
    /// The `prepack` program that the target runner starts.
    pub program: PathBuf,
}

impl IraceOptions {
    /// A budget of 1,000 runs, by the `prepack` on the path.
    pub fn new(engine: impl Into<String>) -> Self {
        Self {
            engine: engine.into(),
            command: None,
            budget: 1_000,
            limits: Limits::default(),
            read: ReadOptions::default(),
            program: "prepack".into(),
        }
    }

    /// The outside program as `NAME=COMMAND`.
    fn named_command(&self) -> Option<String> {
        self.command.as_ref().map(|line| format!("{}={line}", self.engine))
    }
}

/// Writes a scenario, the engine's parameter file and a target runner into `folder`, for these files or folders.
pub fn irace_setup(instances: &[PathBuf], folder: &Path, options: &IraceOptions, control: &Control) -> Result<()> {
    options.limits.validate()?;
    let request = options.read.request()?;
    let control = &control.clone().with_programs(options.named_command().as_slice())?;
    prepare_folder(&folder.join("instances"))?;
    let files = instances.iter().map(|path| instance_files(path)).collect::<Result<Vec<_>>>()?.concat();
    if files.is_empty() {
        return Err(Error::input("there are no instances to tune on"));
    }
    let mut parameters = Vec::new();
    let mut instance_list = String::new();
    // Copies as JSON hold every setting, so the runner needs no flags for them.
    for (number, path) in (1..).zip(files) {
        let source = Source::open(path)?;
        let bytes = with_family!(ProblemKind::of(&source, &request), F => {
            parameters = control.roster.configured::<F>(&options.engine, &[])?.engine().parameters();
            read_noting::<F>(&source, &request, control)?.write("json")?
        });
        instance_list += &format!("{number}.json\n");
        write_file(&folder.join(format!("instances/{number}.json")), &bytes)?;
    }
    if parameters.is_empty() {
        let advice = if options.command.is_some() { "; declare one in its command, as in {tabu=7:1..50}" } else { "" };
        return Err(Error::input(format!("{} has no parameters to tune{advice}", options.engine)));
    }
    let write = |name: &str, text: &str| write_file(&folder.join(name), text.as_bytes());
    let runner = target_runner(options)?;
    write("scenario.txt", &scenario(options, parameters.len()))?;
    write("instances.txt", &instance_list)?;
    write("parameters.txt", &parameters.iter().map(parameter_line).collect::<String>())?;
    write("defaults.txt", &default_configuration(&parameters))?;
    write("target-runner", &runner)?;
    prepack_platform::files::make_executable(&folder.join("target-runner")).map_err(Error::failed)
}

/// The text of irace's scenario file.
fn scenario(options: &IraceOptions, parameters: usize) -> String {
    let mut text = format!(
        "targetRunner = \"./target-runner\"\nparameterFile = \"parameters.txt\"\nconfigurationsFile = \"defaults.txt\"\n\
         trainInstancesDir = \"instances\"\ntrainInstancesFile = \"instances.txt\"\nmaxExperiments = {}\n",
        options.budget
    );
    // R's seeds have 31 bits.
    let seed = options.limits.seed % i32::MAX as u64;
    if seed > 0 {
        text += &format!("seed = {seed}\n");
    }
    if let Some(count) = fewer_iterations(options.budget, parameters) {
        text += &format!("nbIterations = {count}\nminNbSurvival = {count}\n");
    }
    text
}

/// The configuration that irace starts from: a line of names, and a line of default values.
fn default_configuration(parameters: &[Parameter]) -> String {
    let line = |field: fn(&Parameter) -> &str| parameters.iter().map(field).collect::<Vec<_>>().join(" ");
    format!("{}\n{}\n", line(|parameter| &parameter.name), line(|parameter| &parameter.default))
}

/// The most iterations that the budget pays for, or none if it pays for irace's usual number.
///
/// irace's iterations and survivors grow with the parameters, and it refuses a budget too small for them.
fn fewer_iterations(budget: u32, parameters: usize) -> Option<u32> {
    let affords = |count: u32| count * (count + 1) * (count + if count > 5 { 6 } else { 5 }) <= budget;
    let usual = 2 + parameters.ilog2();
    if affords(usual) {
        return None;
    }
    Some((1..usual).rev().find(|&count| affords(count)).unwrap_or(1))
}

/// The shell script that irace calls for each run. It passes its arguments to `prepack irace run`.
fn target_runner(options: &IraceOptions) -> Result<String> {
    // Every field is named, so that a new limit cannot be dropped unnoticed.
    let Limits { time_limit, work_limit, threads, memory_limit, gap, stall, seed: _ } = options.limits;
    let program = options.program.to_string_lossy().into_owned();
    let mut words = vec![program, "irace".into(), "run".into(), format!("--engine={}", options.engine)];
    words.push(format!("--threads={}", threads.unwrap_or(1)));
    words.extend(time_limit.map(|limit| format!("--time-limit={limit}")));
    words.extend(work_limit.map(|limit| format!("--work-limit={limit}")));
    words.extend(gap.map(|gap| format!("--gap={gap}")));
    words.extend(stall.map(|seconds| format!("--stall={seconds}")));
    words.extend(memory_limit.map(|limit| format!("--memory-limit={limit}")));
    words.extend(options.named_command().map(|command| format!("--command={command}")));
    let command = shlex::try_join(words.iter().map(String::as_str)).map_err(Error::failed)?;
    if options.command.is_none() {
        return Ok(format!("#!/bin/sh\nexec {command} -- \"$@\"\n"));
    }
    // A program's paths start from the folder that it was set up in, and irace runs in another.
    let here = std::env::current_dir().map_err(Error::failed)?.to_string_lossy().into_owned();
    let here = shlex::try_quote(&here).map_err(Error::failed)?;
    Ok(format!(
        r#"#!/bin/sh
configuration=$1 number=$2 seed=$3 instance=$4
shift 4
case $instance in /*) ;; *) instance=$PWD/$instance ;; esac
cd {here} && exec {command} -- "$configuration" "$number" "$seed" "$instance" "$@"
"#
    ))
}

/// A line of irace's parameter file: the name, the switch, the type and the domain.
fn parameter_line(parameter: &Parameter) -> String {
    let (kind, domain) = match &parameter.domain {
        Domain::Integer(range) => {
            let is_logarithmic = *range.start() > 0 && range.end() / range.start() >= 100;
            (if is_logarithmic { "i,log" } else { "i" }, format!("{}, {}", range.start(), range.end()))
        }
        Domain::Real(range) => ("r", format!("{}, {}", range.start(), range.end())),
        Domain::Choice(words) => ("c", words.iter().map(|word| format!("\"{word}\"")).collect::<Vec<_>>().join(", ")),
        _ => ("c", format!("\"{}\"", parameter.default)),
    };
    format!("{0} \"{0}=\" {kind} ({domain}) # {1}\n", parameter.name, parameter.help)
}

/// Answers a `call` from irace, `CONFIGURATION_ID INSTANCE_ID SEED INSTANCE KEY=VALUE...`, with the line that it
/// expects.
pub fn irace_run(engine: &str, call: &[String], limits: &Limits, control: &Control) -> Result<String> {
    let [_, _, seed, instance, rest @ ..] = call else {
        return Err(Error::input("expected CONFIGURATION_ID INSTANCE_ID SEED INSTANCE KEY=VALUE..."));
    };
    let seed = seed.parse().map_err(|_| Error::input(format!("`{seed}` is not a seed")))?;
    // With capping, irace passes a time bound before the settings and wants the time back.
    let (settings, bounds): (Vec<String>, Vec<String>) = rest.iter().cloned().partition(|word| word.contains('='));
    let parse_bound = |text: &String| text.parse().map_err(|_| Error::input(format!("`{text}` is not a time bound")));
    let time_bound: Option<f64> = bounds.first().map(parse_bound).transpose()?;
    let limits = Limits { seed, time_limit: time_bound.or(limits.time_limit), ..limits.clone() };
    let source = Source::open(instance)?;
    limits.validate()?;
    let Measurement { cost, seconds } = with_family!(ProblemKind::of(&source, &Request::new()), F => {
        measure::<F>(&source, engine, &settings, &limits, control)?
    });
    Ok(match time_bound {
        Some(bound) => format!("{cost} {}\n", seconds.min(bound)),
        None => format!("{cost}\n"),
    })
}

/// What irace is told of one run.
struct Measurement {
    /// The objective, negated if the problem maximises it, since irace always minimises.
    cost: f64,
    seconds: f64,
}

/// Runs the engine once on an instance, with these `KEY=VALUE` settings.
fn measure<F: Family>(
    source: &Source,
    engine: &str,
    settings: &[String],
    limits: &Limits,
    control: &Control,
) -> Result<Measurement> {
    let instance = Arc::new(F::read(source, &Request::new(), &mut Notes::default())?);
    let race = Race::<F>::new(Arc::clone(&instance), [control.roster.configured(engine, settings)?]);
    let standings = limits.apply(race, &control.stop).run().standings;
    let sign = if F::SENSE == Sense::Minimise { 1.0 } else { -1.0 };
    let cost = match standings.objective {
        Some(objective) => sign * Real::of(objective, instance.scale()).0,
        None => COST_WITHOUT_PLAN,
    };
    Ok(Measurement { cost, seconds: standings.seconds })
}
