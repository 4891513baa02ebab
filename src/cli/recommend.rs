//! `recommend`.

use std::path::PathBuf;

use clap::ValueEnum;

use super::input::Input;
use super::roster::Roster;
use crate::bench::analysis::{Results, mean};
use crate::bench::record::Configuration;
use crate::bench::selector::{Example, Selector};
use crate::error::{Error, Result};
use crate::family::options::InputOptions;
use crate::family::{Family, Kind, with_family};
use crate::io::json;
use crate::io::output::{check_writable, print, printable, write_or_print};
use crate::io::source::Source;
use crate::report::table::{Cell, Table, row};

const SHIPPED: &str = include_str!("../bench/selector.json");

/// What an engine is taken to be allowed, when asking whether it supports the instance.
const MEMORY: u64 = 4 << 30;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack recommend instances/tees.json --engines matheuristic,memetic,cp,milp
  prepack recommend --train results/training -o selector.json
  prepack recommend --evaluate results/held-out --selector selector.json")]
pub(super) struct Arguments {
    /// The instance
    #[arg(required_unless_present_any = ["train", "evaluate"], conflicts_with_all = ["train", "evaluate"])]
    file: Option<PathBuf>,
    /// Choose among these engines or configurations only
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    engines: Vec<String>,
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
    /// Print the recommendation as JSON
    #[arg(long, requires = "file")]
    json: bool,
    #[command(flatten)]
    options: InputOptions,
}

fn trained_on(folders: &[PathBuf]) -> Result<Selector> {
    Ok(Selector::train(&folders.iter().map(|folder| Results::read(folder)).collect::<Result<Vec<_>>>()?))
}

impl Arguments {
    pub fn run(&self, roster: &Roster) -> Result<()> {
        if !self.train.is_empty() {
            self.output.iter().try_for_each(|path| check_writable(path, &[]))?;
            return write_or_print(self.output.as_deref(), &json::to_bytes(&trained_on(&self.train)?));
        }
        let selector: Selector = match &self.selector {
            Some(path) => json::read(&Source::open(path)?)?,
            None => json::parse(SHIPPED).map_err(Error::failed)?,
        };
        if let Some(name) =
            self.engines.iter().find(|&name| !selector.configurations.iter().any(|own| is_named(own, name)))
        {
            return Err(Error::input(format!("the selector knows no engine or configuration `{name}`")));
        }
        let Some(file) = self.file.clone() else {
            return print(self.evaluation(&selector, &trained_on(&self.evaluate)?)?.to_text());
        };
        let input = Input { file, options: self.options.clone() };
        let (source, kind) = input.open()?;
        with_family!(kind, F => self.recommend::<F>(&input.read(source, true)?, kind, &selector, roster))
    }

    fn allows(&self, configuration: &Configuration) -> bool {
        self.engines.is_empty() || self.engines.iter().any(|name| is_named(configuration, name))
    }

    fn recommend<F: Family>(&self, instance: &F, kind: Kind, selector: &Selector, roster: &Roster) -> Result<()> {
        let entrant = |own: &Configuration| {
            roster.configured::<F>(own.engine.as_deref().unwrap_or_default(), &own.settings()).ok()
        };
        let usable = |own: &Configuration| {
            let supported = entrant(own).is_some_and(|entrant| entrant.engine().supports(instance, MEMORY).is_ok());
            self.allows(own) && (supported || own.engine.as_deref() == Some("race"))
        };
        let features = instance.features().into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        let advice = selector.advise(kind, &features, &usable);
        let &(best, score) = advice
            .ranking
            .first()
            .ok_or_else(|| Error::input("the selector knows no chosen engine that supports this instance"))?;

        let names: Vec<&str> = advice.neighbours.iter().map(|example| example.name.as_str()).collect();
        let mut reason = format!(
            "On the {} most similar training instances ({}) its mean normalised primal integral was {score:.4}",
            names.len(),
            names.join(", ")
        );
        reason += &advice
            .ranking
            .get(1)
            .map_or(".".to_owned(), |(next, score)| format!(", against {score:.4} for {}.", next.name));
        let all = selector.examples_of(kind);
        let wins = all
            .iter()
            .filter(|&&example| {
                selector.rank(&[example], &usable).first().is_some_and(|first| first.0.name == best.name)
            })
            .count();
        reason += &match wins == all.len() {
            true => format!(" Among these engines it simply wins everywhere: on all {wins} training instances."),
            false => format!(" Among these engines it was the best on {wins} of the {} training instances.", all.len()),
        };
        let defaults = roster.configured::<F>(best.engine.as_deref().unwrap_or_default(), &[]).ok();
        let changed = best
            .parameters
            .iter()
            .filter(|&(key, value)| !defaults.iter().any(|own| own.settings().iter().any(|pair| pair == (key, value))));
        let command = match best.engine.as_deref().unwrap_or_default() {
            "race" => "prepack race FILE".to_owned(),
            engine => changed.fold(format!("prepack solve FILE --engine {engine}"), |line, (key, value)| {
                format!("{line} --set {key}={value}")
            }),
        };
        if self.json {
            let fields = serde_json::json!({"engine": best.engine, "configuration": best.name, "command": command, "reason": reason, "features": features});
            return print(json::to_bytes(&fields));
        }
        let mut table = Table::new("Features", ["feature", "value"]);
        features.iter().for_each(|(name, &value): (&String, _)| table.push(row![name, Cell::Rounded(value, 2)]));
        print(format!(
            "Use {}: {}\n{}\n\n{}",
            printable(&best.name),
            printable(&command),
            printable(&reason),
            table.to_text()
        ))
    }

    fn evaluation(&self, selector: &Selector, held_out: &Selector) -> Result<Table> {
        let headers = [
            "family",
            "instances",
            "single best",
            "its score",
            "selector's score",
            "per-instance best",
            "selector right",
        ];
        let mut table = Table::new("Mean normalised primal integral on held-out instances", headers);
        for &kind in Kind::value_variants() {
            let training = selector.examples_of(kind);
            let unseen = |example: &&Example| {
                training.iter().all(|seen| (&seen.name, &seen.features) != (&example.name, &example.features))
            };
            let examples: Vec<&Example> = held_out.examples_of(kind).into_iter().filter(unseen).collect();
            let allowed = |own: &Configuration| {
                self.allows(own) && examples.iter().all(|example| example.scores.contains_key(&own.name))
            };
            let ranking = selector.rank(&training, &allowed);
            let Some((single, _)) = ranking.first().filter(|_| !examples.is_empty()) else { continue };
            let chosen = |example: &Example| {
                let advice = selector.advise(kind, &example.features, &allowed);
                example.scores[&advice.ranking.first().map_or(*single, |first| first.0).name]
            };
            let ideal = |example: &Example| {
                ranking.iter().map(|(own, _)| example.scores[&own.name]).fold(f64::INFINITY, f64::min)
            };
            let average = |score: &dyn Fn(&Example) -> f64| {
                mean(examples.iter().map(|example| score(example))).map(|mean| Cell::Rounded(mean, 4))
            };
            let right = examples.iter().filter(|example| chosen(example) == ideal(example)).count();
            let family = with_family!(kind, F => F::NAME);
            table.push(row![
                family,
                examples.len(),
                &single.name,
                average(&|example| example.scores[&single.name]),
                average(&chosen),
                average(&ideal),
                right
            ]);
        }
        if table.rows.is_empty() {
            Err(Error::input("no instance there is both new to the selector and run with its engines"))
        } else {
            Ok(table)
        }
    }
}

fn is_named(configuration: &Configuration, name: &str) -> bool {
    configuration.name == name || configuration.engine.as_deref() == Some(name)
}
