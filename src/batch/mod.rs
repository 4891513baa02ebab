//! Many instances, each planned on its own.
//!
//! A plan holds a fingerprint of its instance and limits, so the plans alone say what is left to do.

mod names;
mod summary;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use prepack_race::{Race, StopReason};

use crate::cli::limits::Limits;
use crate::cli::roster::Roster;
use crate::error::{Error, Kind, Result};
use crate::family::options::InputOptions;
use crate::family::retail::demand::Season;
use crate::family::{self, Family, with_family};
use crate::io::output::{check_writable, print, say, write_file};
use crate::io::plan_file::{self, PlanStatus, Summary, read_checked};
use crate::io::source::Source;
use crate::io::{instance_files, json};
use crate::jobs::{Distribution, Tally, fingerprint, interruption, prepare_folder, run_all};
use crate::report::files;
use summary::{Planned, Verdict};

const SUMMARIES: [&str; 2] = ["summary.csv", "summary.xlsx"];

pub(crate) struct Batch<'a> {
    pub input: &'a Path,
    pub folder: &'a Path,
    pub engines: &'a [String],
    pub options: &'a InputOptions,
    pub limits: &'a Limits,
    pub distribution: &'a Distribution,
    pub roster: &'a Roster,
    pub quiet: bool,
}

enum Origin<'a> {
    File(PathBuf),
    Style(&'a Season, usize),
}

struct Job<'a> {
    name: String,
    origin: Origin<'a>,
    plan_file: String,
    /// Whether this process is to solve it.
    is_own: bool,
}

impl Batch<'_> {
    pub fn run(&self) -> Result<()> {
        let season = self.prepare()?;
        let mut jobs = self.jobs(season.as_ref())?;
        if self.distribution.submit(self.folder, self.limits.threads.map_or(1, usize::from))? {
            return Ok(());
        }
        jobs.retain(|job| job.is_own || self.distribution.summarises());
        let (workers, limits) = self.limits.divided_among(jobs.len());
        let verdicts = run_all(&jobs, workers, self.quiet, |job, tally| self.work_on(job, &limits, tally))?;
        if self.distribution.summarises() {
            let table = [summary::table(
                jobs.iter().zip(&verdicts).map(|(job, verdict)| (job.name.as_str(), job.plan_file.as_str(), verdict)),
            )];
            write_file(&self.folder.join(SUMMARIES[0]), &files::csv(&table))?;
            write_file(&self.folder.join(SUMMARIES[1]), &files::xlsx(&table)?)?;
        }
        self.conclude(&verdicts)
    }

    /// Refuses what would fail every style, and splits the input if it is one file of styles.
    fn prepare(&self) -> Result<Option<Season>> {
        std::fs::metadata(self.input)
            .map_err(|error| Error::in_file(self.input, format!("cannot be read: {error}")))?;
        if self.options.sheet.style.is_some() {
            return Err(Error::input("a batch plans every style; give --style to `prepack race`"));
        }
        prepare_folder(self.folder)?;
        if self.folder.canonicalize().ok() == self.input.canonicalize().ok() {
            return Err(Error::in_file(self.folder, "it holds the instances; give the plans a folder of their own"));
        }
        SUMMARIES.iter().try_for_each(|name| check_writable(&self.folder.join(name), &[self.input]))?;
        if self.input.is_dir() || self.options.problem.is_some_and(|kind| kind != family::Kind::Prepack) {
            return Ok(None);
        }
        let Some(season) = Season::read(self.input, &self.options.sheet, self.folder)? else { return Ok(None) };
        family::retail::settings::Settings::new(self.options)?;
        self.roster.chosen::<prepack_retail::Instance>(self.engines)?;
        if !self.quiet || !season.notes.is_empty() {
            let read = format!("Read {}: {} styles", self.input.display(), season.styles().count());
            say([&[read][..], &season.notes].concat().join("; "));
        }
        Ok(Some(season))
    }

    fn jobs<'a>(&self, season: Option<&'a Season>) -> Result<Vec<Job<'a>>> {
        let (names, origins): (Vec<(String, Vec<u8>)>, Vec<Origin<'a>>) = match season {
            Some(season) => season
                .styles()
                .enumerate()
                .map(|(at, name)| ((name.to_owned(), name.into()), Origin::Style(season, at)))
                .unzip(),
            None => {
                let settings = self.options.settings.as_ref().and_then(|path| path.canonicalize().ok());
                let files = instance_files(self.input)?
                    .into_iter()
                    .filter(|file| settings.is_none() || file.canonicalize().ok() != settings);
                let key = |file: &Path| file.file_name().unwrap_or_default().as_encoded_bytes().to_vec();
                files.map(|file| ((crate::io::stem(&file), key(&file)), Origin::File(file))).unzip()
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

    /// A style's own fault is a verdict. Only one that the other styles would meet too, such as a full disk, is an error.
    fn work_on(&self, job: &Job<'_>, limits: &Limits, tally: &Tally) -> Result<(Verdict, Option<String>)> {
        let mut notes = Vec::new();
        let result = match &job.origin {
            Origin::Style(season, style) => {
                season.instance(*style, self.options, &mut notes).and_then(|instance| self.plan(job, instance, limits, &notes))
            }
            Origin::File(path) => Source::open(path).and_then(|source| {
                with_family!(family::Kind::of(&source, self.options), F => {
                    F::read(&source, self.options, &mut notes).and_then(|instance| self.plan(job, instance, limits, &notes))
                })
            }),
        };
        if !notes.is_empty() {
            tally.warn(format!("{}: {}", job.name, notes.join("; ")));
        }
        let verdict = match result {
            Err(error) if error.kind == Kind::Failed => return Err(error),
            Err(error) => {
                tally.warn(format!("error: {:?}: {error}", job.name));
                if error.kind == Kind::BadInput {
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
                return Ok(Some(Planned::new(&summary, instance.figures(&checked.plan), notes, true)));
            }
            if summary.status == PlanStatus::Infeasible || (summary.status == PlanStatus::Unknown && !job.is_own) {
                return Err(Error::new(Kind::NoPlan, summary.why_no_plan()));
            }
        }
        if !job.is_own {
            return Ok(None);
        }
        let instance = Arc::new(instance);
        let outcome = limits.apply(Race::new(Arc::clone(&instance), self.roster.chosen::<F>(self.engines)?)).run();
        if outcome.stop_reason == StopReason::Interrupted {
            return Err(interruption());
        }
        let (summary, plan) =
            (Summary { fingerprint: mark, ..Summary::of(&*instance, &outcome, limits.seed) }, outcome.plan.as_deref());
        write_file(&path, &plan_file::to_bytes(&*instance, &summary, plan))?;
        let plan = plan.ok_or_else(|| Error::new(Kind::NoPlan, summary.why_no_plan()))?;
        Ok(Some(Planned::new(&summary, instance.figures(plan), notes, false)))
    }

    fn conclude(&self, verdicts: &[Verdict]) -> Result<()> {
        let (mut solved, mut kept, mut missing, mut failures) = (0, 0, 0, Vec::new());
        for verdict in verdicts {
            match verdict {
                Verdict::Planned(planned) if planned.was_stored => kept += 1,
                Verdict::Planned(_) => solved += 1,
                Verdict::Missing => missing += 1,
                Verdict::Failed(error) => failures.push(error.kind),
            }
        }
        let place =
            if self.distribution.summarises() { self.folder.join(SUMMARIES[1]) } else { self.folder.to_owned() };
        print(format!("{solved} solved, {kept} already done, {} failed; see {}\n", failures.len(), place.display()))?;
        match failures.iter().min_by_key(|&&kind| kind as u8) {
            _ if missing > 0 => {
                Err(Error::failed(format!("{missing} plans are missing; the same command without --merge makes them")))
            }
            Some(&kind) => Err(Error::new(kind, format!("{} of {} got no plan", failures.len(), verdicts.len()))),
            None => Ok(()),
        }
    }
}
