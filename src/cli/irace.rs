//! `irace`: tuning an engine's parameters with the irace package.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use prepack_race::{Domain, Parameter, Race, Sense};

use super::limits::Limits;
use super::roster::Roster;
use crate::error::{Error, Result};
use crate::family::options::InputOptions;
use crate::family::{Family, Kind, with_family};
use crate::io::instance_files;
use crate::io::numbers::Real;
use crate::io::output::{print, say, write_file};
use crate::io::source::Source;
use crate::jobs::prepare_folder;

/// The cost of a run without a plan. irace would drop the configuration at once for an infinite one.
const NO_PLAN: f64 = 1e15;

#[derive(clap::Args)]
#[command(after_help = "Example:
  prepack irace setup instances/tees.json --engine memetic --time-limit 1 -o tuning
  cd tuning && Rscript -e 'irace::irace.cmdline()'")]
pub(super) struct Arguments {
    #[command(subcommand)]
    step: Step,
}

#[derive(clap::Subcommand)]
enum Step {
    /// Write a scenario, the engine's parameter file and a target runner
    Setup(Box<Setup>),
    /// The target runner's command: run once, and print the cost and nothing else
    Run(Run),
}

#[derive(clap::Args)]
struct Setup {
    /// Training instances, or folders of them
    #[arg(required = true)]
    instances: Vec<PathBuf>,
    /// The engine to tune
    #[arg(long, value_name = "NAME")]
    engine: String,
    /// The runs that irace may make
    #[arg(long, value_name = "N", default_value_t = 1000)]
    budget: u32,
    /// The folder to write
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    options: InputOptions,
}

#[derive(clap::Args)]
struct Run {
    /// The engine to run
    #[arg(long, value_name = "NAME")]
    engine: String,
    /// What irace passes: CONFIGURATION_ID INSTANCE_ID SEED INSTANCE KEY=VALUE...
    #[arg(last = true, required = true, num_args = 4..)]
    call: Vec<String>,
    #[command(flatten)]
    limits: Limits,
}

impl Arguments {
    pub fn run(&self, roster: &Roster) -> Result<()> {
        match &self.step {
            Step::Setup(setup) => setup.run(roster),
            Step::Run(run) => {
                let source = Source::open(Path::new(&run.call[3]))?;
                with_family!(Kind::of(&source, &InputOptions::default()), F => run.run::<F>(&source, roster))
            }
        }
    }
}

impl Setup {
    fn run(&self, roster: &Roster) -> Result<()> {
        prepare_folder(&self.output.join("instances"))?;
        let (mut parameters, mut list) = (Vec::new(), String::new());
        // Copies as JSON hold every setting, so the runner needs no flags for them.
        for (number, path) in self
            .instances
            .iter()
            .map(|path| instance_files(path))
            .collect::<Result<Vec<_>>>()?
            .concat()
            .iter()
            .enumerate()
        {
            let source = Source::open(path)?;
            let bytes = with_family!(Kind::of(&source, &self.options), F => {
                parameters = roster.configured::<F>(&self.engine, &[])?.engine().parameters();
                F::read(&source, &self.options, &mut Vec::new())?.write("json")?
            });
            list += &format!("{}.json\n", number + 1);
            write_file(&self.output.join(format!("instances/{}.json", number + 1)), &bytes)?;
        }
        if parameters.is_empty() {
            return Err(Error::input(format!("{} has no parameters to tune", self.engine)));
        }
        let column = |field: fn(&Parameter) -> &str| parameters.iter().map(field).collect::<Vec<_>>().join(" ");
        let scenario = format!(
            "targetRunner = \"./target-runner\"\nparameterFile = \"parameters.txt\"\nconfigurationsFile = \"defaults.txt\"\n\
             trainInstancesDir = \"instances\"\ntrainInstancesFile = \"instances.txt\"\nmaxExperiments = {}\n",
            self.budget
        );
        let files = [
            ("scenario.txt", scenario),
            ("instances.txt", list),
            ("parameters.txt", parameters.iter().map(parameter_line).collect()),
            (
                "defaults.txt",
                format!("{}\n{}\n", column(|parameter| &parameter.name), column(|parameter| &parameter.default)),
            ),
            ("target-runner", self.runner()?),
        ];
        files.iter().try_for_each(|(name, text)| write_file(&self.output.join(name), text.as_bytes()))?;
        std::fs::set_permissions(self.output.join("target-runner"), std::fs::Permissions::from_mode(0o755))
            .map_err(Error::failed)?;
        say(format!("Now run irace in {}: Rscript -e 'irace::irace.cmdline()'", self.output.display()));
        Ok(())
    }

    fn runner(&self) -> Result<String> {
        let program = std::env::current_exe().map_err(Error::failed)?.to_string_lossy().into_owned();
        let mut words = vec![program, "irace".into(), "run".into(), format!("--engine={}", self.engine)];
        words.push(format!("--threads={}", self.limits.threads.unwrap_or(1)));
        words.extend(self.limits.time_limit.map(|limit| format!("--time-limit={limit}")));
        words.extend(self.limits.work_limit.map(|limit| format!("--work-limit={limit}")));
        Ok(format!(
            "#!/bin/sh\nexec {} -- \"$@\"\n",
            shlex::try_join(words.iter().map(String::as_str)).map_err(Error::failed)?
        ))
    }
}

fn parameter_line(parameter: &Parameter) -> String {
    let (kind, domain) = match &parameter.domain {
        Domain::Integer(range) => (
            if *range.start() > 0 && range.end() / range.start() >= 100 { "i,log" } else { "i" },
            format!("{}, {}", range.start(), range.end()),
        ),
        Domain::Real(range) => ("r", format!("{}, {}", range.start(), range.end())),
        Domain::Choice(words) => ("c", words.iter().map(|word| format!("\"{word}\"")).collect::<Vec<_>>().join(", ")),
        _ => ("c", format!("\"{}\"", parameter.default)),
    };
    format!("{0} \"{0}=\" {kind} ({domain}) # {1}\n", parameter.name, parameter.help)
}

impl Run {
    fn run<F: Family>(&self, source: &Source, roster: &Roster) -> Result<()> {
        let seed = self.call[2].parse().map_err(|_| Error::input(format!("`{}` is not a seed", self.call[2])))?;
        // With capping, irace passes a time bound before the settings and wants the time back.
        let (settings, bound): (Vec<String>, Vec<String>) =
            self.call[4..].iter().cloned().partition(|word| word.contains('='));
        let bound = bound.first().map(|text| super::limits::seconds(text).map_err(Error::input)).transpose()?;
        let limits = Limits { seed, time_limit: bound.or(self.limits.time_limit), ..self.limits.clone() };
        let instance = Arc::new(F::read(source, &InputOptions::default(), &mut Vec::new())?);
        let standings = limits
            .apply(Race::<F>::new(Arc::clone(&instance), [roster.configured(&self.engine, &settings)?]))
            .run()
            .standings;
        let sign = if F::SENSE == Sense::Minimise { 1.0 } else { -1.0 };
        let cost = standings.objective.map_or(NO_PLAN, |objective| sign * Real::of(objective, instance.scale()).0);
        print(bound.map_or(format!("{cost}\n"), |bound| format!("{cost} {}\n", standings.seconds.min(bound))))
    }
}
