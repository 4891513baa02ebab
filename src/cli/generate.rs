//! The `generate` command, which makes a seeded instance. Each of the library's generators is a subcommand.

use std::path::PathBuf;

use clap::{ArgMatches, Command};

use super::flags::{Given, flag, given_among, operand};
use super::terminal::print;
use crate::error::Result;
use crate::planning::{self, Generator, check_writable};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack generate chain --stores 500 --colours 3 --max-pack-types 9 --seed 7 -o chain.json
  prepack generate chain --stores 1 --sizes 12 --depth 300 --capacities 20 --max-pack-types 3 --cover
  prepack generate everyday --seed 3 --rules supply,min_order -o style.json
  prepack generate season --seed 3 --styles 20 -o season.json
  prepack generate subset instances/tees.json --stores 10 --shuffle")]
pub(super) struct Arguments {
    #[command(subcommand)]
    chosen: ChosenGenerator,
    /// The same seed and flags always give the same instance
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write the instance to this file [default: JSON on standard output]
    #[arg(short, long, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// The generator that the subcommand and its flags describe. An error in their values waits for `run`, which reports
/// it as any other bad input.
struct ChosenGenerator {
    generator: Result<Generator>,
}

impl clap::Subcommand for ChosenGenerator {
    fn augment_subcommands(command: Command) -> Command {
        command.subcommands(Generator::KINDS.iter().map(|kind| {
            let operands = kind.operand.iter().map(|spec| operand(spec).required(true));
            Command::new(kind.name).about(kind.help).args(operands).args(kind.options.iter().map(flag))
        }))
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Self::augment_subcommands(command)
    }

    fn has_subcommand(name: &str) -> bool {
        Generator::KINDS.iter().any(|kind| kind.name == name)
    }
}

impl clap::FromArgMatches for ChosenGenerator {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        for kind in Generator::KINDS {
            if let Some(matches) = matches.subcommand_matches(kind.name) {
                let given = given_among(kind.operand.iter().chain(kind.options), matches);
                let texts: Vec<_> = given.into_iter().map(|Given { option, text }| (option, text)).collect();
                return Ok(Self { generator: kind.with(&texts) });
            }
        }
        Err(clap::Error::new(clap::error::ErrorKind::MissingSubcommand))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        let generator = self.chosen.generator.clone()?;
        let Some(path) = &self.output else {
            return print(planning::generate(&generator, self.seed)?.render("json")?);
        };
        match &generator {
            Generator::Subset { file, .. } => check_writable(path, &[file])?,
            _ => check_writable(path, &[])?,
        }
        planning::generate(&generator, self.seed)?.save(path)
    }
}
