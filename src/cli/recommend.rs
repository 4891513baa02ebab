//! The `recommend` command, which asks the algorithm selector for an engine, or trains or scores a selector.

use std::path::{Path, PathBuf};

use super::client::Client;
use super::flags::{Flags, ToRead, parse_seconds};
use super::input::Opened;
use super::terminal::{print, width};
use crate::error::Result;
use crate::planning::{Source, check_writable, write_file};
use crate::research::Selector;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack recommend instances/tees.json --engines matheuristic,memetic,cp,milp
  prepack recommend --train results/training -o selector.json
  prepack recommend --evaluate results/held-out --selector selector.json")]
pub(super) struct Arguments {
    /// The instance
    #[arg(required_unless_present_any = ["train", "evaluate", "cross_validate"])]
    #[arg(conflicts_with_all = ["train", "evaluate", "cross_validate"])]
    file: Option<PathBuf>,
    /// Choose among these engines or configurations only
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    engines: Vec<String>,
    /// The longest trial run of an engine on the instance; 0 goes by the training instances alone
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "1")]
    probe: f64,
    /// A selector of your own [default: the one built in]
    #[arg(long, value_name = "FILE")]
    selector: Option<PathBuf>,
    /// Train a selector on the results in these bench folders
    #[arg(long, value_name = "DIR", num_args = 1.., conflicts_with_all = ["evaluate", "selector"])]
    train: Vec<PathBuf>,
    /// Write the trained selector to this file [default: standard output]
    #[arg(short, long, value_name = "FILE", requires = "train")]
    output: Option<PathBuf>,
    /// Score the selector on the results in these bench folders, leaving out instances that it was trained on
    #[arg(long, value_name = "DIR", num_args = 1..)]
    evaluate: Vec<PathBuf>,
    /// Score the selector on its own instances, holding out one group of them at a time
    #[arg(long, conflicts_with_all = ["train", "evaluate"])]
    cross_validate: bool,
    /// Print the recommendation as JSON
    #[arg(long, requires = "file")]
    json: bool,
    #[command(flatten)]
    read: Flags<ToRead>,
}

impl Arguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        if !self.train.is_empty() {
            return self.train_selector();
        }
        let selector = match &self.selector {
            Some(path) => Selector::read(&Source::open(path)?)?,
            None => Selector::built_in()?,
        };
        match &self.file {
            Some(file) => self.print_recommendation(&selector, file, client),
            None => self.print_score(&selector),
        }
    }

    fn train_selector(&self) -> Result<()> {
        let Some(path) = &self.output else { return print(Selector::train(&self.train)?.to_json()) };
        check_writable(path, &[])?;
        write_file(path, &Selector::train(&self.train)?.to_json())
    }

    fn print_recommendation(&self, selector: &Selector, file: &Path, client: &Client) -> Result<()> {
        let instance = Opened::new(file, self.read.request()?)?.read_quietly()?;
        let advice = selector.recommend_after_probes(&instance, &self.engines, self.probe, &client.silent_control)?;
        if self.json { print(advice.to_json()) } else { print(advice.to_text(width())) }
    }

    /// Prints how well the selector chooses, by cross-validation or on the benches of `--evaluate`.
    fn print_score(&self, selector: &Selector) -> Result<()> {
        let score = if self.cross_validate {
            selector.cross_validate(&self.engines)?
        } else {
            selector.evaluate(&self.evaluate, &self.engines)?
        };
        print(score.to_text(width()))
    }
}
