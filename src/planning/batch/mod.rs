//! Many instances, each planned on its own.
//!
//! A plan holds a fingerprint of its instance and limits, so the plans alone say what is left to do.

mod names;
mod summary;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use prepack_race::{Race, StopReason};

pub use summary::BatchReport;

use super::control::{Control, Event};
use super::jobs::{Distribution, interruption, run_all};
use super::limits::Limits;
use super::made_with::MadeWith;
use super::selection::opening::with_opening_shares;
use crate::error::{Error, ErrorKind, Form, Note, Notes, Result};
use crate::family::dispatch::with_family;
use crate::family::interface::{Family, InstanceFiles};
use crate::family::plan_file::{self, read_checked, summarise};
use crate::family::retail::{Styles, validated};
use crate::io::fingerprint::fingerprint;
use crate::io::json;
use crate::io::output::{check_writable, prepare_folder, write_file};
use crate::io::paths::{FolderEntries, instances_and_others};
use crate::io::source::Source;
use crate::io::summary::{PlanStatus, Summary};
use crate::report::words::first_few;
use crate::report::workbook;
use crate::request::{ReadOptions, Request};
use crate::schema::ProblemKind;
use crate::schema::WireInstance;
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
    limits.validate().and(distribution.validate())?;
    let mut request = read.request()?;
    options.totals.iter().try_for_each(|path| request.set_path("totals", path))?;
    if options.forecast || request.has("totals") {
        request.set("forecast", "true")?;
    }
    for name in ["style", "total"] {
        if request.is_from_settings(name) {
            request.set("forecast", &request.forecasts().to_string())?;
            request.unset(name)?;
            let note = Note::assumption("a batch plans every style, so it left out the settings' ");
            control.note(note.option(name, Form::FieldAndFlag));
        }
    }
    let engines = if engines.is_empty() { &request.value("engines").unwrap_or_default() } else { engines };
    let mut batch = Batch {
        input,
        folder,
        engines,
        request: &request,
        limits,
        distribution,
        control,
        made_with: MadeWith::default(),
    };
    batch.prepare()?;
    let mut notes = Notes::default();
    let styles = batch.styles(&mut notes)?;
    batch.announce(styles.as_ref().map(|styles| (styles, &notes)))?;
    batch.run(styles.as_ref())
}

struct Batch<'a> {
    input: &'a Path,
    folder: &'a Path,
    engines: &'a [String],
    request: &'a Request,
    limits: &'a Limits,
    distribution: &'a Distribution,
    control: &'a Control,
    /// What holds for all of its instances.
    made_with: MadeWith,
}

enum Origin<'a> {
    File(PathBuf),
    Style(&'a Styles, usize),
}

struct Job<'a> {
    name: String,
    origin: Origin<'a>,
    plan_file: String,
    /// Whether this process is to solve it.
    is_own: bool,
}

impl Batch<'_> {
    fn run(&self, styles: Option<&Styles>) -> Result<BatchReport> {
        let mut jobs = self.jobs(styles)?;
        if let Distribution::Slurm(slurm) = self.distribution {
            slurm.submit(self.folder, self.limits.threads.unwrap_or(1), self.control)?;
            return Ok(BatchReport::default());
        }
        jobs.retain(|job| job.is_own || self.distribution.summarises());
        let (workers, limits) = self.limits.divided_among(jobs.len());
        let verdicts = run_all(&jobs, workers, self.control, |job| self.work_on(job, &limits))?;
        if self.distribution.summarises() {
            let table = summary::table(
                jobs.iter().zip(&verdicts).map(|(job, verdict)| (job.name.as_str(), job.plan_file.as_str(), verdict)),
            );
            write_file(&self.folder.join(SUMMARIES[0]), &table.to_csv())?;
            write_file(
                &self.folder.join(SUMMARIES[1]),
                &workbook::xlsx("Batch", &[table, self.made_with.sheet(true)])?,
            )?;
        }
        let summary = self.distribution.summarises().then(|| self.folder.join(SUMMARIES[1]));
        Ok(BatchReport::of(jobs.into_iter().map(|job| job.name).zip(verdicts), summary))
    }

    /// Refuses what would fail every style.
    fn prepare(&self) -> Result<()> {
        std::fs::metadata(self.input)
            .map_err(|error| Error::in_file(self.input, format!("cannot be read: {error}")))?;
        if let Some(name) =
            ["style", "total"].into_iter().find(|name| self.request.get(name).is_some_and(|text| !text.is_empty()))
        {
            let note = Note::fault("a batch plans every style, so it takes no ").option(name, Form::Flag);
            return Err(note.into());
        }
        if self.request.has("shared_packs") && !self.input.is_dir() {
            let note = Note::fault("a batch plans each style apart, so it cannot keep to ")
                .option("shared_packs", Form::Field);
            return Err(note.text("; plan them together, as a season").into());
        }
        prepare_folder(self.folder)?;
        if self.folder.canonicalize().ok() == self.input.canonicalize().ok() {
            return Err(Error::in_file(self.folder, "it holds the instances; give the plans a folder of their own"));
        }
        let inputs: Vec<&Path> = self.request.paths().chain([self.input]).collect();
        SUMMARIES.iter().try_for_each(|name| check_writable(&self.folder.join(name), &inputs))
    }

    /// The input's styles, if it is one file of sales or of demand with styles.
    fn styles(&self, notes: &mut Notes) -> Result<Option<Styles>> {
        let request = self.request;
        let is_other_family = request.value("problem").is_some_and(|kind: ProblemKind| kind != ProblemKind::Prepack);
        // Totals are for one file of sales, so with them a folder is refused as unreadable.
        let is_sales = request.forecasts() && (!self.input.is_dir() || request.has("totals"));
        if !is_sales && (self.input.is_dir() || is_other_family) {
            return Ok(None);
        }
        Styles::of_path(self.input, request, self.folder, notes)
    }

    /// Says what was read of a file of styles, and keeps that for the summary.
    fn announce(&mut self, styles: Option<(&Styles, &Notes)>) -> Result<()> {
        let mut request = self.request.clone();
        request.set_path("demand", self.input)?;
        let notes = styles.map(|styles| styles.1.clone()).unwrap_or_default();
        self.made_with = MadeWith::of(&request, notes).with_limits(self.limits);
        let Some((styles, notes)) = styles else { return Ok(()) };
        with_family!(ProblemKind::Prepack, F => self.control.roster.chosen::<F>(self.engines).map(drop))?;
        request.open("packs")?;
        let read = format!("Read {}: {} styles", self.input.display(), styles.names().len());
        match notes.joined() {
            Some(note) => self.control.note(note.after(format!("{read}; "))),
            None => self.control.tell(Event::Step(&read)),
        }
        Ok(())
    }

    fn jobs<'a>(&self, styles: Option<&'a Styles>) -> Result<Vec<Job<'a>>> {
        let (names, origins): (Vec<(String, Vec<u8>)>, Vec<Origin<'a>>) = match styles {
            Some(styles) => styles
                .names()
                .into_iter()
                .enumerate()
                .map(|(at, name)| ((name.to_owned(), name.into()), Origin::Style(styles, at)))
                .unzip(),
            None => {
                let others: Vec<PathBuf> =
                    self.request.paths().chain([self.folder]).filter_map(|path| path.canonicalize().ok()).collect();
                let is_own = |file: &PathBuf| !file.canonicalize().is_ok_and(|file| others.contains(&file));
                let FolderEntries { instances: files, others: skipped } = instances_and_others(self.input)?;
                let skipped: Vec<String> = skipped
                    .into_iter()
                    .filter(is_own)
                    .map(|file| format!("{:?}", file.file_name().unwrap_or_default()))
                    .collect();
                if !skipped.is_empty() {
                    self.control.note(format!(
                        "skipped what is neither a spreadsheet nor an instance: {}",
                        first_few(&skipped)
                    ));
                }
                let files = files.into_iter().filter(is_own);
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
        let mut notes = Notes::default();
        let result = match &job.origin {
            Origin::Style(styles, style) => self.plan_style(job, styles, *style, limits, &mut notes),
            Origin::File(path) => Source::open(path).and_then(|source| {
                with_family!(ProblemKind::of(&source, self.request), F => {
                    F::read(&source, self.request, &mut notes).and_then(|instance| { let json = instance.write("json")?; self.plan(job, instance, &json, limits, &notes) })
                })
            }),
        };
        notes.joined().into_iter().for_each(|note| self.control.note(note.after(format!("{}: ", job.name))));
        let verdict = match result {
            Err(error) if error.kind() == ErrorKind::Failed => return Err(error),
            Err(error) => {
                self.control.note(error.note().clone().after(format!("error: {:?}: ", job.name)));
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

    /// Plans one style of a file. A forecast is written beside its plan.
    fn plan_style(
        &self,
        job: &Job<'_>,
        styles: &Styles,
        style: usize,
        limits: &Limits,
        notes: &mut Notes,
    ) -> Result<Option<Planned>> {
        let instance = validated(styles.complete(style, self.request, notes)?, self.input)?;
        let mut wire = WireInstance::from(instance.definition());
        if styles.is_forecast() && job.is_own {
            let forecast = WireInstance { made_with: self.made_with.provenance(), ..wire.clone() };
            write_file(&self.folder.join(names::instance_file(&job.plan_file)), &json::to_bytes(&forecast))?;
        }
        // Past sales are only reported, so they do not decide whether a stored plan is current.
        for store in wire.stores.iter_mut().flatten() {
            store.past_sales = None;
        }
        self.plan(job, instance, &json::to_bytes(&wire), limits, notes)
    }

    /// The stored plan if it is current, and else a new one, unless the job is another shard's.
    /// `instance_json` has all of the instance that decides its plan.
    fn plan<F: Family>(
        &self,
        job: &Job<'_>,
        instance: F,
        instance_json: &[u8],
        limits: &Limits,
        notes: &Notes,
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
        // Without them it is the text under which earlier releases stored their plans.
        let stops = [("gap", limits.gap), ("stall", limits.stall)].into_iter();
        let how =
            stops.filter_map(|(name, value)| Some(format!(" {name} {}", value?))).fold(how, |all, own| all + &own);
        let (mark, path) = (Some(fingerprint(&[instance_json, how.as_bytes()])), self.folder.join(&job.plan_file));
        let stored = Source::open(&path).ok().and_then(|source| Some((json::read::<Summary>(&source).ok()?, source)));
        if let Some((summary, source)) = stored.filter(|(summary, _)| summary.fingerprint == mark) {
            if let Ok(checked) = read_checked(&instance, &source) {
                return Ok(Some(Planned::new(
                    &summary,
                    instance.headlines(&checked.plan),
                    &[&notes.list[..], &instance.warnings(&checked.plan)].concat(),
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
            .for_each(|warning| self.control.note(warning.clone().after(format!("warning: {}: ", job.name))));
        Ok(Some(Planned::new(&summary, instance.headlines(plan), &[&notes.list[..], &warnings].concat(), false)))
    }
}
