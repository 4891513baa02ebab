//! The `recommend` command, which ranks methods for an instance, or trains or scores a selector.

use std::path::{Path, PathBuf};

use super::client::Client;
use super::flags::{Flags, ToRead, ToRun, parse_seconds};
use super::input::Opened;
use super::terminal::{print, warn, width};
use crate::error::Result;
use crate::planning::{Limits, Request, Source, Topic, check_writable, options, write_file};
use crate::research::{self, RecommendOptions, Selector};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack recommend instances/tees.json --engines matheuristic,memetic,cp,milp
  prepack recommend instances/tees.json --engines race,search --command 'mine=python3 mine.py {instance}' --time-limit 60
  prepack recommend --train results/training -o selector.json
  prepack recommend --evaluate results/held-out --selector selector.json")]
pub(super) struct Arguments {
    /// The instance
    #[arg(required_unless_present_any = ["train", "evaluate", "cross_validate"])]
    #[arg(conflicts_with_all = ["train", "evaluate", "cross_validate"])]
    file: Option<PathBuf>,
    /// The candidates, such as cp, matheuristic:strategy=fast or race:engines=search+bounds [default: the selector's]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    engines: Vec<String>,
    /// An outside program that is a candidate too; may be repeated
    #[arg(long = "command", value_name = "NAME=COMMAND", requires = "file")]
    commands: Vec<String>,
    /// The longest trial run of a candidate on the instance; 0 goes by the training instances alone [default: a fifth
    /// of the time limit, from 2 to 30]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    probe: Option<f64>,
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
    limits: Flags<ToRun>,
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
        if let Some(path) = &self.output {
            check_writable(path, &[])?;
        }
        let selector = Selector::train(&self.train)?;
        selector.notes().iter().for_each(warn);
        match &self.output {
            Some(path) => write_file(path, &selector.to_json()),
            None => print(selector.to_json()),
        }
    }

    fn print_recommendation(&self, selector: &Selector, file: &Path, client: &Client) -> Result<()> {
        let request = self.request()?;
        let options =
            RecommendOptions { engines: self.engines.clone(), limits: Limits::from(&request), probe: self.probe };
        let file = Opened::new(file, request)?;
        let control = client.control(self.json).with_programs_of(&file.request)?;
        let instance = file.read_quietly()?;
        client.stop_on_signals();
        let advice = research::recommend(&instance, selector, &options, &control)?;
        if self.json { print(advice.to_json()) } else { print(advice.to_text(width())) }
    }

    /// How to read the instance, with the programs and the limits of the real run. A flag overrides a limit in the settings.
    fn request(&self) -> Result<Request> {
        let mut request = self.read.request()?;
        let limits = self.limits.request()?;
        for option in options().iter().filter(|option| option.topic == Topic::Limits) {
            if let Some(text) = limits.get(option.name) {
                request.set(option.name, &text)?;
            }
        }
        if !self.commands.is_empty() {
            request.set("command", &serde_json::json!(self.commands).to_string())?;
        }
        Ok(request)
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
