//! `bench` and `analyse`.

use std::path::{Path, PathBuf};

use super::client::Client;
use super::distribution::DistributionFlags;
use super::flags::{Flags, ToRead, part, seconds};
use super::terminal::{print, width};
use crate::error::{Error, Result};
use crate::planning::Limits;
use crate::research::{self, Analysis, BenchOptions, Contender, Experiment};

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
    /// End a run once its plan is within this part of its objective from the bound, such as 1%
    #[arg(long, value_name = "PART", value_parser = part)]
    gap: Option<f64>,
    /// End a run once its plan has not improved for this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    stall: Option<f64>,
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
    read: Flags<ToRead>,
    #[command(flatten)]
    distribution: DistributionFlags,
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
        self.report.iter().try_for_each(|path| Analysis::check_output(path))
    }

    fn analyse(&self, folder: &Path) -> Result<Analysis> {
        let analysis = research::analyse(folder)?;
        self.report.iter().try_for_each(|path| analysis.save(path))?;
        self.aslib.iter().try_for_each(|folder| analysis.export_aslib(folder))?;
        print(analysis.to_text(width())).map(|()| analysis)
    }
}

impl AnalyseArguments {
    pub fn run(&self) -> Result<()> {
        self.exports.check().and_then(|()| self.exports.analyse(&self.folder)).map(drop)
    }
}

impl BenchArguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let experiment = self.experiment()?;
        let options = BenchOptions {
            read: self.read.request()?.into(),
            program: client.program.clone(),
            jobs: self.jobs.map(usize::from),
            distribution: self.distribution.distribution(client)?,
        };
        // A report may go into the folder. If that cannot be made, the bench says why.
        if std::fs::create_dir_all(&self.output).is_ok() {
            self.exports.check()?;
        }
        research::bench(&experiment, &self.output, &options, &client.control(self.quiet, None))?;
        if options.distribution.summarises() { self.exports.analyse(&self.output)?.require_runs() } else { Ok(()) }
    }

    fn experiment(&self) -> Result<Experiment> {
        let is_experiment = |path: &&PathBuf| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
        let (files, instances): (Vec<&PathBuf>, Vec<&PathBuf>) = self.inputs.iter().partition(is_experiment);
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
        }
        experiment.seeds = self.seeds.unwrap_or(experiment.seeds);
        experiment.first_seed = self.seed.unwrap_or(experiment.first_seed);
        let saved = Limits::from(&self.read.request()?);
        for limits in [(saved.time_limit, saved.work_limit), (self.time_limit, self.work_limit)] {
            if limits != (None, None) {
                (experiment.time_limit, experiment.work_limit) = limits;
            }
        }
        experiment.gap = self.gap.or(saved.gap).or(experiment.gap);
        experiment.stall = self.stall.or(saved.stall).or(experiment.stall);
        experiment.threads = self.threads.unwrap_or(experiment.threads);
        experiment.grace = self.grace.unwrap_or(experiment.grace);
        Ok(experiment)
    }
}
