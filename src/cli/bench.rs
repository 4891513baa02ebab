//! `bench` and `analyse`.

use std::path::{Path, PathBuf};

use super::limits::seconds;
use super::roster::Roster;
use crate::bench::analysis::{Report, Results};
use crate::bench::experiment::{Contender, Experiment};
use crate::bench::{self, aslib};
use crate::error::{Error, Result};
use crate::family::options::InputOptions;
use crate::family::{Family, Kind, with_family};
use crate::io::extension;
use crate::io::output::print;
use crate::io::source::Source;
use crate::jobs::{Distribution, prepare_folder};

#[derive(clap::Args)]
#[command(after_help = "The same command resumes a bench that was cut short. Flags override the experiment file.

Examples:
  prepack bench instances/tees.json --engines search,cp,matheuristic:strategy=fast --seeds 5 -o results
  prepack bench benchmarks/experiments/papers.toml --data DATA -o results --report results/papers.html
  prepack bench instances/tees.json --command 'peer=python3 peer.py {instance} {seconds} {seed}' -o results")]
pub(super) struct BenchArguments {
    /// Instance files, folders of them, or one .toml experiment file
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The folder for the results
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Each is `race`, ENGINE or ENGINE:KEY=VALUE:... [default: each engine alone]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    engines: Vec<String>,
    /// An outside solver that prints a plan. It may use {instance}, {original}, {seconds}, {seed} and {threads}
    #[arg(long, value_name = "NAME=COMMAND")]
    command: Vec<String>,
    /// Runs of each configuration on each instance [default: 1]
    #[arg(long, value_name = "N")]
    seeds: Option<u32>,
    /// The first run's seed [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// For each run [default: 10, or none with --work-limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<f64>,
    /// For each run. On one thread the runs then repeat exactly
    #[arg(long, value_name = "UNITS")]
    work_limit: Option<u64>,
    /// Cores for each run [default: 1]
    #[arg(long, value_name = "N")]
    threads: Option<u16>,
    /// Runs at a time [default: as many as get cores of their own]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// Kill a run this long after its time limit [default: 30]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    grace: Option<f64>,
    /// The folder that {data} stands for in the experiment file
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Show no progress
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    exports: Exports,
    #[command(flatten)]
    options: InputOptions,
    #[command(flatten)]
    distribution: Distribution,
}

#[derive(clap::Args)]
#[command(after_help = "Example:
  prepack analyse results --report results.html --report results.tex --aslib scenarios")]
pub(super) struct AnalyseArguments {
    /// A bench's folder
    folder: PathBuf,
    #[command(flatten)]
    exports: Exports,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Analysis")]
struct Exports {
    /// Write the analysis to a .md, .csv, .xlsx, .tex or .html file; may be repeated
    #[arg(long, value_name = "FILE")]
    report: Vec<PathBuf>,
    /// Write ASlib scenarios of quality and of runtime into this folder
    #[arg(long, value_name = "DIR")]
    aslib: Option<PathBuf>,
}

impl Exports {
    fn check(&self) -> Result<()> {
        self.report.iter().try_for_each(|path| Report::check(path))
    }

    /// Returns the number of runs that are missing.
    fn analyse(&self, folder: &Path) -> Result<usize> {
        let results = Results::read(folder)?;
        let report = Report::of(&results);
        self.report.iter().try_for_each(|path| report.write(path))?;
        self.aslib.iter().try_for_each(|folder| aslib::export(&results, folder))?;
        print(report.to_text()).map(|()| results.missing)
    }
}

impl AnalyseArguments {
    pub fn run(&self) -> Result<()> {
        self.exports.check().and_then(|()| self.exports.analyse(&self.folder)).map(drop)
    }
}

impl BenchArguments {
    pub fn run(&self, roster: &Roster) -> Result<()> {
        let experiment = self.experiment(roster)?;
        prepare_folder(&self.output).and_then(|()| self.exports.check())?;
        bench::run(
            &experiment,
            &self.options,
            &self.output,
            (&self.distribution, self.jobs.map(usize::from), self.quiet),
            roster,
        )?;
        match self.distribution.summarises().then(|| self.exports.analyse(&self.output)).transpose()? {
            Some(missing @ 1..) => {
                Err(Error::failed(format!("{missing} runs are missing; the same command without --merge runs them")))
            }
            _ => Ok(()),
        }
    }

    fn experiment(&self, roster: &Roster) -> Result<Experiment> {
        let (files, instances): (Vec<&PathBuf>, Vec<&PathBuf>) =
            self.inputs.iter().partition(|path| extension(path) == "toml");
        let mut experiment = match files.as_slice() {
            [] => Experiment::default(),
            [file] => Experiment::read(file, self.data.as_deref())?,
            _ => return Err(Error::input("a bench takes one experiment file")),
        };
        experiment.instances.extend(instances.iter().map(|path| path.to_string_lossy().into_owned()));
        let engines = self.engines.iter().map(|text| Contender::engine(text));
        let contenders =
            engines.chain(self.command.iter().map(|text| Contender::outside(text))).collect::<Result<Vec<_>>>()?;
        if !contenders.is_empty() {
            experiment.engines = contenders;
        } else if let Some(first) = instances.first().filter(|_| experiment.engines.is_empty()) {
            let first = crate::io::instance_files(first)?.remove(0);
            let names: Vec<String> =
                with_family!(Kind::of(&Source::open(&first)?, &self.options), F => names::<F>(roster));
            experiment.engines = names.iter().map(|name| Contender::engine(name)).collect::<Result<_>>()?;
        }
        experiment.seeds = self.seeds.unwrap_or(experiment.seeds);
        experiment.first_seed = self.seed.unwrap_or(experiment.first_seed);
        if self.time_limit.is_some() || self.work_limit.is_some() {
            (experiment.time_limit, experiment.work_limit) = (self.time_limit, self.work_limit);
        }
        experiment.threads = self.threads.unwrap_or(experiment.threads);
        experiment.grace = self.grace.unwrap_or(experiment.grace);
        Ok(experiment)
    }
}

fn names<F: Family>(roster: &Roster) -> Vec<String> {
    roster.all::<F>().iter().map(|entrant| entrant.engine().name().to_owned()).collect()
}
