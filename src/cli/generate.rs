//! `generate`.

use std::path::PathBuf;

use clap::{ArgMatches, Command};

use super::flags::{flag, given, operand};
use super::terminal::print;
use crate::error::Result;
use crate::planning::{self, Generator, check_writable};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack generate chain --stores 500 --colours 3 --max-pack-types 9 --seed 7 -o chain.json
  prepack generate chain --stores 1 --sizes 12 --depth 300 --capacities 20 --max-pack-types 3 --cover
  prepack generate subset instances/tees.json --stores 10 --shuffle")]
pub(super) struct Arguments {
    #[command(subcommand)]
    kind: Kind,
    /// The same seed and flags always give the same instance
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write the instance to this file [default: JSON on standard output]
    #[arg(short, long, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// One of the library's kinds of generator, as a subcommand.
struct Kind(Result<Generator>);

impl clap::Subcommand for Kind {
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

impl clap::FromArgMatches for Kind {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let chosen = Generator::KINDS.iter().find_map(|kind| Some((kind, matches.subcommand_matches(kind.name)?)));
        let (kind, matches) = chosen.ok_or_else(|| clap::Error::new(clap::error::ErrorKind::MissingSubcommand))?;
        Ok(Self(kind.with(&given(kind.operand.iter().chain(kind.options), matches))))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|kind| *self = kind)
    }
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        let generator = self.kind.0.clone()?;
        let generate = || planning::generate(&generator, self.seed);
        let Some(path) = &self.output else { return print(generate()?.render("json")?) };
        let input = if let Generator::Subset { file, .. } = &generator { Some(file.as_path()) } else { None };
        check_writable(path, input.as_slice())?;
        generate()?.save(path)
    }
}
