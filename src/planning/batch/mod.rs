//! Many instances, each planned on its own.
//!
//! A plan holds a fingerprint of its instance and limits, so the plans alone say what is left to do.

mod names;
mod styles;
mod summary;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use prepack_race::{Race, StopReason};

pub use summary::BatchReport;

use super::control::{Control, Event};
use super::jobs::{Distribution, interruption, run_all};
use super::limits::Limits;
use super::selection::opening::with_opening_shares;
use crate::error::{Error, ErrorKind, Result};
use crate::family::interface::Family;
use crate::family::kind::{ProblemKind, with_family};
use crate::family::options::ReadOptions;
use crate::family::plan_file::{self, read_checked, summarise};
use crate::family::retail::demand::{Sales, Season};
use crate::family::retail::settings::Settings;
use crate::io::fingerprint::fingerprint;
use crate::io::json;
use crate::io::output::{check_writable, prepare_folder, write_file};
use crate::io::paths::instance_files;
use crate::io::source::Source;
use crate::io::summary::{PlanStatus, Summary};
use crate::report::{files, workbook};
use styles::{Forecasts, Styles};
use summary::{Planned, Verdict};

const SUMMARIES: [&str; 2] = ["summary.csv", "summary.xlsx"];

/// How to plan a batch.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BatchOptions {
    /// How to read each instance.
    pub read: ReadOptions,
    /// The time and work for each instance, and the cores and memory for all together.
    pub limits: Limits,
    /// The engines to race, by name; all of them if it is empty.
    pub engines: Vec<String>,
    /// Where the jobs run.
    pub distribution: Distribution,
    /// Takes the file for sales, and plans each style on its forecast, which is written beside the plan.
    pub forecast: bool,
    /// A sheet of styles and the units that each one's forecast is to add up to. Any other keeps its past demand.
    pub totals: Option<PathBuf>,
}

/// Plans a folder of instances, or each style of one demand file, into `folder`. Plans that are still current are kept.
///
/// An instance that gets no plan is not an error: see [`BatchReport::require_plans`].
pub fn batch(input: &Path, folder: &Path, options: &BatchOptions, control: &Control) -> Result<BatchReport> {
    let BatchOptions { read, limits, engines, distribution, .. } = options;
    read.validate().and(limits.validate()).and(distribution.validate())?;
    let batch = Batch { input, folder, engines, options: read, limits, distribution, control };
    batch.prepare()?;
    if !options.forecast && options.totals.is_none() {
        let season = batch.season()?;
        return batch.run(season.as_ref().map(|season| season as _));
    }
    let mut notes = Vec::new();
    let sales = Sales::read(&Source::open(input)?, read, &mut notes)?;
    let forecasts = Forecasts::new(&sales, options.totals.as_deref(), read, &mut notes)?;
    batch.announce(&forecasts, &notes)?;
    batch.run(Some(&forecasts))
}

struct Batch<'a> {
    input: &'a Path,
    folder: &'a Path,
    engines: &'a [String],
    options: &'a ReadOptions,
    limits: &'a Limits,
    distribution: &'a Distribution,
    control: &'a Control,
}

enum Origin<'a> {
    File(PathBuf),
    Style(&'a dyn Styles, usize),
}

struct Job<'a> {
    name: String,
    origin: Origin<'a>,
    plan_file: String,
    /// Whether this process is to solve it.
    is_own: bool,
}

impl Batch<'_> {
    fn run(&self, season: Option<&dyn Styles>) -> Result<BatchReport> {
        let mut jobs = self.jobs(season)?;
        if let Distribution::Slurm(slurm) = self.distribution {
            slurm.submit(self.folder, self.limits.threads.unwrap_or(1), self.control)?;
            return Ok(BatchReport::default());
        }
        jobs.retain(|job| job.is_own || self.distribution.summarises());
        let (workers, limits) = self.limits.divided_among(jobs.len());
        let verdicts = run_all(&jobs, workers, self.control, |job| self.work_on(job, &limits))?;
        if self.distribution.summarises() {
            let table = [summary::table(
                jobs.iter().zip(&verdicts).map(|(job, verdict)| (job.name.as_str(), job.plan_file.as_str(), verdict)),
            )];
            write_file(&self.folder.join(SUMMARIES[0]), &files::csv(&table))?;
            write_file(&self.folder.join(SUMMARIES[1]), &workbook::xlsx("Batch", &table)?)?;
        }
        let summary = self.distribution.summarises().then(|| self.folder.join(SUMMARIES[1]));
        Ok(BatchReport::of(jobs.into_iter().map(|job| job.name).zip(verdicts), summary))
    }

    /// Refuses what would fail every style.
    fn prepare(&self) -> Result<()> {
        std::fs::metadata(self.input)
            .map_err(|error| Error::in_file(self.input, format!("cannot be read: {error}")))?;
        if self.options.sheet.style.is_some() {
            return Err(Error::input("a batch plans every style; give --style to `prepack race`"));
        }
        prepare_folder(self.folder)?;
        if self.folder.canonicalize().ok() == self.input.canonicalize().ok() {
            return Err(Error::in_file(self.folder, "it holds the instances; give the plans a folder of their own"));
        }
        let inputs: Vec<&Path> = self.options.paths().chain([self.input]).collect();
        SUMMARIES.iter().try_for_each(|name| check_writable(&self.folder.join(name), &inputs))
    }

    /// The input split by style, if it is one file of styles.
    fn season(&self) -> Result<Option<Season<'_>>> {
        if self.input.is_dir() || self.options.problem.is_some_and(|kind| kind != ProblemKind::Prepack) {
            return Ok(None);
        }
        let Some(season) = Season::read(self.input, self.options, self.folder)? else { return Ok(None) };
        self.announce(&season, &season.notes)?;
        Ok(Some(season))
    }

    fn announce(&self, season: &dyn Styles, notes: &[String]) -> Result<()> {
        Settings::new(self.options)?;
        self.control.roster.chosen::<prepack_retail::Instance>(self.engines)?;
        let read = format!("Read {}: {} styles", self.input.display(), season.names().len());
        let line = [&[read][..], notes].concat().join("; ");
        self.control.tell(if notes.is_empty() { Event::Step(&line) } else { Event::Note(&line) });
        Ok(())
    }

    fn jobs<'a>(&self, season: Option<&'a dyn Styles>) -> Result<Vec<Job<'a>>> {
        let (names, origins): (Vec<(String, Vec<u8>)>, Vec<Origin<'a>>) = match season {
            Some(season) => season
                .names()
                .into_iter()
                .enumerate()
                .map(|(at, name)| ((name.to_owned(), name.into()), Origin::Style(season, at)))
                .unzip(),
            None => {
                let others: Vec<PathBuf> = self.options.paths().filter_map(|path| path.canonicalize().ok()).collect();
                let files = instance_files(self.input)?
                    .into_iter()
                    .filter(|file| !file.canonicalize().is_ok_and(|file| others.contains(&file)));
                let key = |file: &Path| file.file_name().unwrap_or_default().as_encoded_bytes().to_vec();
                files.map(|file| ((crate::io::paths::stem(&file), key(&file)), Origin::File(file))).unzip()
            }
        };
        let parts = names::plan_files(&names).into_iter().zip(names).zip(origins).enumerate();
        Ok(parts
            .map(|(at, ((plan_file, (name, _)), origin))| Job {
                name,
                origin,
                plan_file,
                is_own: self.distribution.owns(at),
            })
            .collect())
    }

    /// A style's own fault is a verdict. Only one that the other styles would meet too, such as a full disk, is an
    /// error.
    fn work_on(&self, job: &Job<'_>, limits: &Limits) -> Result<(Verdict, Option<String>)> {
        let mut notes = Vec::new();
        let result = match &job.origin {
            Origin::Style(season, style) => {
                let origin = self.input.display().to_string();
                let instance = Settings::new(self.options).and_then(|settings| season.instance(*style, &settings, &origin, &mut notes));
                if let Some(instance) = instance.as_ref().ok().filter(|_| season.is_forecast() && job.is_own) {
                    write_file(&self.folder.join(names::instance_file(&job.plan_file)), &instance.write("json")?)?;
                }
                instance.and_then(|instance| self.plan(job, instance, limits, &notes))
            }
            Origin::File(path) => Source::open(path).and_then(|source| {
                with_family!(ProblemKind::of(&source, self.options), F => {
                    F::read(&source, self.options, &mut notes).and_then(|instance| self.plan(job, instance, limits, &notes))
                })
            }),
        };
        if !notes.is_empty() {
            self.control.tell(Event::Note(&format!("{}: {}", job.name, notes.join("; "))));
        }
        let verdict = match result {
            Err(error) if error.kind() == ErrorKind::Failed => return Err(error),
            Err(error) => {
                self.control.tell(Event::Note(&format!("error: {:?}: {error}", job.name)));
                if error.kind() == ErrorKind::BadInput {
                    // A plan of the input as it once was must not pass for a current one.
                    let _ = std::fs::rename(
                        self.folder.join(&job.plan_file),
                        self.folder.join(format!("{}.stale", job.plan_file)),
                    );
                }
                Verdict::Failed(error)
            }
            Ok(planned) => planned.map_or(Verdict::Missing, Verdict::Planned),
        };
        let line = match &verdict {
            Verdict::Planned(planned) if !planned.was_stored => Some(format!("{}: {}", job.name, planned.brief())),
            _ => None,
        };
        Ok((verdict, line))
    }

    /// The stored plan if it is current, and else a new one, unless the job is another shard's.
    fn plan<F: Family>(
        &self,
        job: &Job<'_>,
        instance: F,
        limits: &Limits,
        notes: &[String],
    ) -> Result<Option<Planned>> {
        let how = format!(
            "{} {} {:?} {:?} {} {:?}",
            env!("CARGO_PKG_VERSION"),
            F::NAME,
            limits.seconds(),
            limits.work_limit,
            limits.seed,
            self.engines
        );
        let (mark, path) =
            (Some(fingerprint(&[&instance.write("json")?, how.as_bytes()])), self.folder.join(&job.plan_file));
        let stored = Source::open(&path).ok().and_then(|source| Some((json::read::<Summary>(&source).ok()?, source)));
        if let Some((summary, source)) = stored.filter(|(summary, _)| summary.fingerprint == mark) {
            if let Ok(checked) = read_checked(&instance, &source) {
                return Ok(Some(Planned::new(
                    &summary,
                    instance.figures(&checked.plan),
                    &[notes, &instance.warnings(&checked.plan)].concat(),
                    true,
                )));
            }
            if summary.status == PlanStatus::Infeasible || (summary.status == PlanStatus::Unknown && !job.is_own) {
                return Err(Error::new(ErrorKind::NoPlan, summary.why_no_plan()));
            }
        }
        if !job.is_own {
            return Ok(None);
        }
        let instance = Arc::new(instance);
        let race = Race::new(
            Arc::clone(&instance),
            with_opening_shares(self.control.roster.chosen(self.engines)?, &*instance),
        );
        let outcome = limits.apply(race, &self.control.stop).run();
        if outcome.stop_reason == StopReason::Interrupted {
            return Err(interruption());
        }
        let (summary, plan) =
            (Summary { fingerprint: mark, ..summarise(&*instance, &outcome, limits.seed) }, outcome.plan.as_deref());
        write_file(&path, &plan_file::to_bytes(&*instance, &summary, plan))?;
        let plan = plan.ok_or_else(|| Error::new(ErrorKind::NoPlan, summary.why_no_plan()))?;
        let warnings = instance.warnings(plan);
        warnings
            .iter()
            .for_each(|warning| self.control.tell(Event::Note(&format!("warning: {}: {warning}", job.name))));
        Ok(Some(Planned::new(&summary, instance.figures(plan), &[notes, &warnings].concat(), false)))
    }
}
