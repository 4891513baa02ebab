//! `recommend`.

use std::path::PathBuf;

use super::client::Client;
use super::flags::{Flags, ToRead, seconds};
use super::input::Opened;
use super::terminal::{print, width, write_or_print};
use crate::error::Result;
use crate::planning::{Source, check_writable};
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
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "1")]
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
            self.output.iter().try_for_each(|path| check_writable(path, &[]))?;
            return write_or_print(self.output.as_deref(), &Selector::train(&self.train)?.to_json());
        }
        let selector = match &self.selector {
            Some(path) => Selector::read(&Source::open(path)?)?,
            None => Selector::built_in()?,
        };
        let Some(file) = self.file.clone() else {
            let record = match self.cross_validate {
                true => selector.cross_validate(&self.engines)?,
                false => selector.evaluate(&self.evaluate, &self.engines)?,
            };
            return print(record.to_text(width()));
        };
        let instance = Opened::new(&file, self.read.request()?)?.read(true)?;
        let advice = selector.recommend_after_probes(&instance, &self.engines, self.probe, &client.base)?;
        print(if self.json { advice.to_json() } else { advice.to_text(width()).into_bytes() })
    }
}
