//! The flags of each job, made from the table of options.

use std::ffi::OsString;
use std::marker::PhantomData;

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::error::{Error, Result};
use crate::planning::{Job, Limits, OptionKind, OptionSpec, Request, Topic, options};

/// Names a [`Job`] as a type, since clap asks a type for its flags.
pub(super) trait ForJob {
    const JOB: Job;
}

macro_rules! jobs {
    ($($type:ident: $job:ident),+) => {$(
        #[derive(Clone)]
        pub(super) struct $type;

        impl ForJob for $type {
            const JOB: Job = Job::$job;
        }
    )+};
}

jobs!(ToRead: Read, ToPlan: Plan, ToSolve: Solve, ToSweep: Sweep, ToForecast: Forecast, ToBacktest: Backtest,
    ToBatch: Batch, ToRun: Run);

/// Each option that was given, with its text.
#[derive(Clone)]
pub(super) struct Flags<J>(Vec<(&'static str, OsString)>, PhantomData<J>);

fn with_flags(job: Job) -> impl Iterator<Item = &'static OptionSpec> {
    let has_flag =
        |spec: &OptionSpec| spec.name != "demand" && spec.kind != OptionKind::Records && !is_read_by_name(spec);
    options().iter().filter(move |spec| job.takes(spec) && has_flag(spec))
}

/// Whether `--read` sets it.
fn is_read_by_name(spec: &OptionSpec) -> bool {
    spec.file.is_some_and(|file| file != "demand")
}

fn heading(topic: Topic) -> &'static str {
    match topic {
        Topic::Files | Topic::Batch => "Files",
        Topic::Reading => "Spreadsheets",
        Topic::Job => "Job",
        Topic::Forecast => "Forecast",
        Topic::Season => "Season",
        Topic::Rules => "Packs, costs and rules",
        Topic::Suitcase => "Suitcase",
        Topic::Cargo => "Cargo",
        Topic::Backtest => "Backtest",
        _ => "Search",
    }
}

/// An option's argument, without a flag.
pub(super) fn operand(spec: &'static OptionSpec) -> Arg {
    let default = spec.default.map(|default| format!(" [default: {default}]")).unwrap_or_default();
    let argument = Arg::new(spec.name).value_name(spec.value_name).help(format!("{}{default}", spec.help));
    let check = |text: OsString| match text.to_str().map(|text| spec.refusal(text)) {
        _ if spec.kind == OptionKind::File => Ok(text),
        Some(refusal) => refusal.map_or(Ok(text), Err),
        None => Err("it is not valid Unicode".to_owned()),
    };
    match spec.kind {
        OptionKind::Choice(choices) => {
            argument.value_parser(PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).map(OsString::from))
        }
        OptionKind::File => argument.value_parser(OsStringValueParser::new()).value_hint(clap::ValueHint::AnyPath),
        _ => argument.value_parser(OsStringValueParser::new().try_map(check)),
    }
}

pub(super) fn flag(spec: &'static OptionSpec) -> Arg {
    let flag = operand(spec).long(spec.name.replace('_', "-")).aliases(spec.alias);
    match spec.kind {
        OptionKind::Switch => flag.num_args(0..=1).require_equals(true).default_missing_value("true"),
        OptionKind::List | OptionKind::Sizes => flag.action(ArgAction::Append),
        OptionKind::Range => flag.allow_hyphen_values(true),
        _ => flag.allow_negative_numbers(true),
    }
}

/// Each text that was given for one of the `specs`.
pub(super) fn given<'a>(
    specs: impl Iterator<Item = &'a OptionSpec>,
    matches: &ArgMatches,
) -> Vec<(&'static str, OsString)> {
    let texts = |spec: &'a OptionSpec| {
        matches.get_many::<OsString>(spec.name).into_iter().flatten().map(|text| (spec.name, text.clone()))
    };
    specs.flat_map(texts).collect()
}

/// From `stock.sheet=Inventory`. A switch needs no value.
fn reading_option(text: &str) -> std::result::Result<(&'static str, OsString), String> {
    let (typed, value) = text.split_once('=').map_or((text, None), |(name, value)| (name, Some(value)));
    let spec = OptionSpec::named(typed).map_err(|error| error.to_string())?;
    let value = value.or((spec.kind == OptionKind::Switch).then_some("true")).filter(|_| spec.file.is_some());
    let value = value.ok_or("expected FILE.OPTION=VALUE, such as stock.sheet=Inventory")?;
    spec.refusal(value).map_or(Ok((spec.name, value.into())), Err)
}

impl<J: ForJob> clap::Args for Flags<J> {
    fn augment_args(command: Command) -> Command {
        let mut flags: Vec<Arg> = with_flags(J::JOB).map(|spec| flag(spec).help_heading(heading(spec.topic))).collect();
        let mut files: Vec<String> = options()
            .iter()
            .filter(|spec| J::JOB.takes(spec) && is_read_by_name(spec))
            .filter_map(|spec| Some(spec.file?.replace('_', "-")))
            .collect();
        files.dedup();
        let help = format!(
            "One of these options for another file, such as stock.sheet=Inventory. FILE is one of {}; may be repeated",
            files.join(", ")
        );
        let read = Arg::new("read").long("read").value_name("FILE.OPTION=VALUE").help(help).action(ArgAction::Append);
        flags.extend(
            (!files.is_empty()).then(|| read.value_parser(reading_option).help_heading(heading(Topic::Reading))),
        );
        command.args(flags)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<J: ForJob> clap::FromArgMatches for Flags<J> {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let read =
            matches.try_get_many("read").ok().flatten().filter(|_| J::JOB != Job::Run).into_iter().flatten().cloned();
        Ok(Self(given(with_flags(J::JOB), matches).into_iter().chain(read).collect(), PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl<J> Flags<J> {
    /// The request that they make, over any settings file.
    pub fn request(&self) -> Result<Request> {
        let mut request = Request::new();
        // A settings file goes under whatever is set already, so it comes last.
        let (settings, others): (Vec<_>, Vec<_>) = self.0.iter().partition(|given| given.0 == "settings");
        for (name, text) in others.into_iter().chain(settings) {
            let all = self.0.iter().filter(|other| other.0 == *name).map(|other| other.1.to_string_lossy());
            match OptionSpec::named(name)?.kind {
                OptionKind::File => request.set_path(name, text)?,
                OptionKind::List | OptionKind::Sizes => request.set(name, &all.collect::<Vec<_>>().join(","))?,
                _ if all.count() > 1 => return Err(Error::input(format!("--read {name} is given twice"))),
                _ => request.set(name, &text.to_string_lossy())?,
            }
        }
        Ok(request)
    }
}

/// A time in a flag of a command's own.
pub(super) fn seconds(text: &str) -> std::result::Result<f64, String> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=Limits::LONGEST).contains(seconds));
    seconds.ok_or_else(|| format!("expected seconds, from 0 to {}", Limits::LONGEST))
}

/// A part, such as 0.01 or 1%, in a flag of a command's own.
pub(super) fn part(text: &str) -> Result<f64> {
    let mut request = Request::new();
    request.set("gap", text).map(|()| Limits::from(&request).gap.unwrap_or_default())
}
