//! The command line.

mod check;
mod engines;
mod generate;
mod input;
mod limits;
mod race;
mod roster;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use prepack_race::{Engine, Problem};

use crate::error::Result;
use crate::io::output::say;
use roster::Roster;

/// Chooses pack types, and how many of each go to every store, so that shortage and excess cost least.
#[derive(Parser)]
#[command(name = "prepack", version, max_term_width = 110, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Examples:
  prepack race instances/tees.json -o plan.json
  prepack check instances/tees.json plan.json

Exit codes: 0 success, 1 invalid plan or failed work, 2 bad input, 3 no plan.";

#[derive(Subcommand)]
enum Command {
    /// Run every engine in parallel and give the best plan
    Race(race::RaceArguments),
    /// Run one engine
    Solve(race::SolveArguments),
    /// Check a plan against its instance
    Check(check::Arguments),
    /// List the engines with their parameters and defaults
    Engines(engines::Arguments),
    /// Make a seeded instance
    Generate(generate::Arguments),
}

/// The `prepack` program, to which engines of your own can be added.
#[derive(Default)]
pub struct Program {
    roster: Roster,
}

impl Program {
    /// The program with the built-in engines.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an engine to its problem family, in place of any built-in one of the same name.
    pub fn with_engine<P: Problem>(mut self, engine: impl Engine<P>) -> Self {
        self.roster.add(engine);
        self
    }

    /// Runs the command that this process was started with.
    pub fn run(self) -> ExitCode {
        match self.execute(Arguments::parse().command) {
            Ok(()) => ExitCode::SUCCESS,
            Err(error) => {
                say(format!("error: {error}"));
                ExitCode::from(error.kind as u8)
            }
        }
    }

    fn execute(&self, command: Command) -> Result<()> {
        let roster = &self.roster;
        match command {
            Command::Race(arguments) => arguments.run(roster),
            Command::Solve(arguments) => arguments.run(roster),
            Command::Check(arguments) => arguments.run(),
            Command::Engines(arguments) => arguments.run(roster),
            Command::Generate(arguments) => arguments.run(),
        }
    }
}
