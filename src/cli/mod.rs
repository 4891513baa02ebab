//! The command line: it parses a request, calls the public API and shows the result.
//!
//! Each command has a module with its clap arguments, whose doc comments are its help, and a `run` method.

mod analyse;
mod batch;
mod bench;
mod check;
mod client;
mod convert;
mod distribution;
mod engines;
mod flags;
mod forecast;
mod generate;
mod input;
mod inspect;
mod irace;
mod outputs;
mod progress;
mod race;
mod recommend;
mod report;
mod season;
mod serve;
mod sweep;
mod terminal;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use prepack_race::{Engine, Problem};

use crate::error::Result;
use crate::planning::{Control, Wording};
use client::Client;
use terminal::{print, say};

/// Chooses pack types, and how many of each go to every store, so that shortage and excess cost least.
#[derive(Parser)]
#[command(name = "prepack", version, max_term_width = 110, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Examples:
  prepack race example -o plan.json
  prepack check example plan.json

Exit codes: 0 success, 1 invalid plan or failed work, 2 bad input, 3 no plan.";

#[derive(Subcommand)]
enum Command {
    /// Run every engine in parallel and give the best plan
    Race(race::RaceArguments),
    /// Do the whole job on a page in your browser
    Serve(serve::Arguments),
    /// Run one engine
    Solve(race::SolveArguments),
    /// Allocate given packs at least cost
    Allocate(race::AllocateArguments),
    /// Show the cost against the number of pack types, or the total to buy
    Sweep(sweep::Arguments),
    /// Make an instance from a history of sales
    Forecast(forecast::ForecastArguments),
    /// Make a season of many styles from a history of sales, under one budget
    Season(season::Arguments),
    /// Show what planning on the forecast would have saved
    Backtest(forecast::BacktestArguments),
    /// Write a saved plan as a workbook, CSV or web page
    Report(report::Arguments),
    /// Show a file as it is understood, with what was left out and the totals
    Inspect(inspect::Arguments),
    /// Write an instance in another format
    Convert(convert::Arguments),
    /// Check a plan against its instance
    Check(check::Arguments),
    /// List the engines with their parameters and defaults
    Engines(engines::Arguments),
    /// Make a seeded instance
    Generate(generate::Arguments),
    /// Plan a folder of instances, or each style of one demand file
    Batch(batch::Arguments),
    /// Run instances by configurations by seeds, and compare the results
    Bench(bench::BenchArguments),
    /// Analyse or export a bench's stored results
    #[command(alias = "analyze")]
    Analyse(analyse::Arguments),
    /// Rank methods for an instance, and name the one to use
    Recommend(recommend::Arguments),
    /// Tune an engine's parameters with irace
    Irace(irace::Arguments),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(prepack completions bash)")]
    Completions { shell: Shell },
}

/// The `prepack` program, to which engines of your own can be added.
#[derive(Default)]
pub struct Program {
    control: Control,
}

impl Program {
    /// The program with the built-in engines.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an engine to its problem family, in place of any built-in one of the same name.
    pub fn with_engine<P: Problem>(self, engine: impl Engine<P>) -> Self {
        Self { control: self.control.with_engine(engine) }
    }

    /// Runs the command that this process was started with.
    pub fn run(self) -> ExitCode {
        prepack_mip::enable_worker_processes();
        let mut arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
        if arguments.is_empty() && prepack_platform::process::was_double_clicked() {
            arguments.push("serve".into());
        }
        let program = std::env::current_exe().unwrap_or_else(|_| "prepack".into());
        ExitCode::from(self.run_as(program, arguments))
    }

    /// Runs a command within another program, such as a script, and gives its exit code. Benches start `program` again.
    pub fn run_as(self, program: PathBuf, arguments: Vec<OsString>) -> u8 {
        let parsed = Arguments::parse_from(std::iter::once("prepack".into()).chain(arguments.iter().cloned()));
        match Self::execute(&Client::new(self.control, program, arguments), parsed.command) {
            Ok(()) => 0,
            Err(error) => {
                say(format!("error: {}", Wording::Flags.say(error.note())));
                error.kind() as u8
            }
        }
    }

    fn execute(client: &Client, command: Command) -> Result<()> {
        match command {
            Command::Race(arguments) => arguments.run(client),
            Command::Serve(arguments) => arguments.run(client),
            Command::Solve(arguments) => arguments.run(client),
            Command::Allocate(arguments) => arguments.run(client),
            Command::Sweep(arguments) => arguments.run(client),
            Command::Forecast(arguments) => arguments.run(),
            Command::Season(arguments) => arguments.run(client),
            Command::Backtest(arguments) => arguments.run(client),
            Command::Report(arguments) => arguments.run(),
            Command::Inspect(arguments) => arguments.run(),
            Command::Convert(arguments) => arguments.run(),
            Command::Completions { shell } => print_completions(shell),
            Command::Batch(arguments) => arguments.run(client),
            Command::Bench(arguments) => arguments.run(client),
            Command::Analyse(arguments) => arguments.run(),
            Command::Recommend(arguments) => arguments.run(client),
            Command::Irace(arguments) => arguments.run(client),
            Command::Check(arguments) => arguments.run(),
            Command::Engines(arguments) => arguments.run(client),
            Command::Generate(arguments) => arguments.run(),
        }
    }
}

fn print_completions(shell: Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "prepack", &mut script);
    print(script)
}
