//! The flags of each job, made from the library's table of options, and the request that they give.
//!
//! A command gets a job's flags by flattening [`Flags`] into its arguments, as in `Flags<ToPlan>`.

use std::ffi::OsString;
use std::marker::PhantomData;

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::error::{Error, Result};
use crate::planning::{Job, Limits, OptionKind, OptionSpec, Request, Topic, options};

/// The flag that sets a reading option of another file than the demand, as in `--read stock.sheet=Inventory`.
const READ: &str = "read";

/// Names a [`Job`] as a type, since clap asks a type for its flags.
pub(super) trait ForJob {
    const JOB: Job;
}

macro_rules! job_types {
    ($($type:ident: $job:ident),+) => {$(
        #[derive(Clone)]
        pub(super) struct $type;

        impl ForJob for $type {
            const JOB: Job = Job::$job;
        }
    )+};
}

job_types!(ToRead: Read, ToPlan: Plan, ToSolve: Solve, ToSweep: Sweep, ToForecast: Forecast, ToBacktest: Backtest,
    ToBatch: Batch, ToRun: Run);

/// The flags that were given, among those of the job `J`.
#[derive(Clone)]
pub(super) struct Flags<J> {
    given: Vec<Given>,
    job: PhantomData<J>,
}

/// One use of an option on the command line.
#[derive(Clone)]
pub(super) struct Given {
    pub option: &'static str,
    pub text: OsString,
}

impl<J> Flags<J> {
    /// The request that the flags make. A settings file fills in whatever the other flags leave unset.
    pub fn request(&self) -> Result<Request> {
        let mut request = Request::new();
        let (settings, others): (Vec<_>, Vec<_>) = self.given.iter().partition(|given| given.option == "settings");
        for Given { option, text } in others.into_iter().chain(settings) {
            let uses = self.given.iter().filter(|given| given.option == *option);
            let texts: Vec<_> = uses.map(|given| given.text.to_string_lossy()).collect();
            let spec = OptionSpec::named(option)?;
            match spec.kind {
                OptionKind::File => request.set_path(option, text)?,
                // A command may hold commas.
                _ if spec.topic == Topic::Programs => request.set(option, &serde_json::json!(texts).to_string())?,
                OptionKind::List | OptionKind::Sizes => request.set(option, &texts.join(","))?,
                // clap itself refuses any other flag that is repeated.
                _ if texts.len() > 1 => return Err(Error::input(format!("--read {option} is given twice"))),
                _ => request.set(option, &text.to_string_lossy())?,
            }
        }
        Ok(request)
    }
}

impl<J: ForJob> clap::Args for Flags<J> {
    fn augment_args(command: Command) -> Command {
        let flags = options_with_flags(J::JOB).map(|spec| flag(spec).help_heading(heading(spec.topic)));
        command.args(flags).args(read_flag(J::JOB))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<J: ForJob> clap::FromArgMatches for Flags<J> {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let mut given = given_among(options_with_flags(J::JOB), matches);
        if J::JOB != Job::Run
            && let Ok(Some(reading_options)) = matches.try_get_many::<Given>(READ)
        {
            given.extend(reading_options.cloned());
        }
        Ok(Self { given, job: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

/// The job's options that each have a flag. The demand is an operand, and lists of records need a settings file.
fn options_with_flags(job: Job) -> impl Iterator<Item = &'static OptionSpec> {
    options().iter().filter(move |spec| {
        job.takes(spec) && spec.name != "demand" && spec.kind != OptionKind::Records && !is_set_by_read(spec)
    })
}

/// Whether the option is given through `--read`, and has no flag of its own.
fn is_set_by_read(spec: &OptionSpec) -> bool {
    spec.file.is_some_and(|file| file != "demand")
}

/// The heading in the help under which a topic's flags are listed.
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

/// An option as a positional argument, with its help. clap checks the text, and keeps it as an `OsString`.
pub(super) fn operand(spec: &'static OptionSpec) -> Arg {
    let help = match spec.default {
        Some(default) => format!("{} [default: {default}]", spec.help),
        None => spec.help.to_owned(),
    };
    let argument = Arg::new(spec.name).value_name(spec.value_name).help(help);
    match spec.kind {
        OptionKind::Choice(choices) => {
            let words = choices.iter().map(|&(word, _label)| word);
            argument.value_parser(PossibleValuesParser::new(words).map(OsString::from))
        }
        OptionKind::File => argument.value_parser(OsStringValueParser::new()).value_hint(clap::ValueHint::AnyPath),
        _ => argument.value_parser(OsStringValueParser::new().try_map(|text| checked_text(spec, text))),
    }
}

/// The text as it is, or the reason why the option refuses it.
fn checked_text(spec: &OptionSpec, text: OsString) -> std::result::Result<OsString, String> {
    match spec.refusal(text.to_str().ok_or("it is not valid Unicode")?) {
        Some(reason) => Err(reason),
        None => Ok(text),
    }
}

/// An option as a flag, such as `--max-pack-types N`.
pub(super) fn flag(spec: &'static OptionSpec) -> Arg {
    let flag = operand(spec).long(spec.name.replace('_', "-")).aliases(spec.alias);
    match spec.kind {
        OptionKind::Switch => flag.num_args(0..=1).require_equals(true).default_missing_value("true"),
        OptionKind::List | OptionKind::Sizes => flag.action(ArgAction::Append),
        OptionKind::Range => flag.allow_hyphen_values(true),
        _ => flag.allow_negative_numbers(true),
    }
}

/// The flag `--read`, if the job reads any file besides the demand.
fn read_flag(job: Job) -> Option<Arg> {
    let reading_options = options().iter().filter(|spec| job.takes(spec) && is_set_by_read(spec));
    let mut files: Vec<String> = reading_options.filter_map(|spec| Some(spec.file?.replace('_', "-"))).collect();
    files.dedup();
    if files.is_empty() {
        return None;
    }
    let help = format!(
        "One of these options for another file, such as stock.sheet=Inventory. FILE is one of {}; may be repeated",
        files.join(", ")
    );
    let flag = Arg::new(READ).long(READ).value_name("FILE.OPTION=VALUE").action(ArgAction::Append);
    Some(flag.value_parser(parse_reading_option).help(help).help_heading(heading(Topic::Reading)))
}

/// Parses a value of `--read`, such as `stock.sheet=Inventory`. A switch may leave out `=true`.
fn parse_reading_option(text: &str) -> std::result::Result<Given, String> {
    const EXPECTED: &str = "expected FILE.OPTION=VALUE, such as stock.sheet=Inventory";
    let (name, value) = match text.split_once('=') {
        Some((name, value)) => (name, Some(value)),
        None => (text, None),
    };
    let spec = OptionSpec::named(name).map_err(|error| error.to_string())?;
    if spec.file.is_none() {
        return Err(EXPECTED.to_owned());
    }
    let value = match value {
        Some(value) => value,
        None if spec.kind == OptionKind::Switch => "true",
        None => return Err(EXPECTED.to_owned()),
    };
    Ok(Given { option: spec.name, text: checked_text(spec, value.into())? })
}

/// Each use of one of the `specs` on the command line, in the order of the `specs`.
pub(super) fn given_among<'a>(specs: impl Iterator<Item = &'a OptionSpec>, matches: &ArgMatches) -> Vec<Given> {
    let mut given = Vec::new();
    for spec in specs {
        for text in matches.get_many::<OsString>(spec.name).unwrap_or_default() {
            given.push(Given { option: spec.name, text: text.clone() });
        }
    }
    given
}

/// Parses a time, for a flag that is not in the table of options.
pub(super) fn parse_seconds(text: &str) -> std::result::Result<f64, String> {
    match text.parse() {
        Ok(seconds) if (0.0..=Limits::LONGEST).contains(&seconds) => Ok(seconds),
        _ => Err(format!("expected seconds, from 0 to {}", Limits::LONGEST)),
    }
}

/// Parses a part such as 0.01 or 1% as the option `gap` does, for a flag that is not in the table of options.
pub(super) fn parse_part(text: &str) -> Result<f64> {
    let mut request = Request::new();
    request.set("gap", text)?;
    Ok(Limits::from(&request).gap.unwrap_or_default())
}
