//! A bench as ASlib scenarios. Quality and time are exported apart, because ASlib's reader takes one kind of measure.

use std::path::Path;

use serde_json::json;

use super::analysis::{Analysis, Results, Run};
use super::record::{Configuration, State};
use crate::error::{Error, Result};
use crate::io::output::{prepare_folder, write_file};

/// The folds for cross-validation, to which the instances are dealt in turn.
const FOLDS: usize = 10;

const LONGEST_INSTANCE_ID: usize = 80;
/// The longest name that ASlib allows for an algorithm.
const LONGEST_ALGORITHM_ID: usize = 15;

impl Analysis {
    /// Writes ASlib scenarios of quality and of runtime into a folder.
    pub fn export_aslib(&self, folder: &Path) -> Result<()> {
        let results = &self.results;
        let is_one_family = results.instances.iter().all(|instance| instance.problem == results.instances[0].problem);
        let is_complete = results.missing == 0 && results.runs.iter().flatten().all(|runs| !runs.is_empty());
        if !is_complete || !is_one_family {
            return Err(Error::input("an ASlib scenario needs every run of the experiment, on one problem family"));
        }
        Scenario::new(results, Measure::Quality).write(&folder.join("quality"))?;
        Scenario::new(results, Measure::Runtime).write(&folder.join("runtime"))
    }
}

/// What a scenario records of each run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    /// The final gap to the best known objective.
    Quality,
    /// The seconds to reach the best known objective.
    Runtime,
}

struct Scenario<'a> {
    results: &'a Results,
    measure: Measure,
    instance_ids: Vec<String>,
    algorithm_ids: Vec<String>,
}

/// One run as ASlib records it.
struct Performance {
    value: f64,
    status: &'static str,
}

/// The names in ASCII and of at most `length` characters, as ASlib wants them. A number in front keeps them distinct.
fn identifiers<'a>(names: impl Iterator<Item = &'a String>, length: usize) -> Vec<String> {
    let identifier = |(index, name): (usize, &String)| {
        let plain = name.chars().map(|c| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' });
        format!("x{}_", index + 1).chars().chain(plain).take(length).collect()
    };
    names.enumerate().map(identifier).collect()
}

impl<'a> Scenario<'a> {
    fn new(results: &'a Results, measure: Measure) -> Self {
        let instance_names = results.instances.iter().map(|instance| &instance.name);
        let algorithm_names = results.configurations.iter().map(|configuration| &configuration.name);
        Self {
            results,
            measure,
            instance_ids: identifiers(instance_names, LONGEST_INSTANCE_ID),
            algorithm_ids: identifiers(algorithm_names, LONGEST_ALGORITHM_ID),
        }
    }

    fn id(&self) -> &'static str {
        match self.measure {
            Measure::Quality => "PREPACK-QUALITY",
            Measure::Runtime => "PREPACK-RUNTIME",
        }
    }

    fn measure_name(&self) -> &'static str {
        match self.measure {
            Measure::Quality => "gap",
            Measure::Runtime => "runtime",
        }
    }

    /// The longest time that any run was allowed, in seconds.
    fn cutoff(&self) -> f64 {
        self.results.all_runs().map(|run| run.horizon).fold(0.0, f64::max)
    }

    fn write(&self, folder: &Path) -> Result<()> {
        prepare_folder(folder)?;
        let write = |name: &str, text: String| write_file(&folder.join(name), text.as_bytes());
        let features: Vec<&String> = self.results.instances[0].features.keys().collect();
        write("description.txt", self.description(&features))?;
        write("readme.txt", self.readme())?;

        let run_columns = [
            "algorithm STRING".to_owned(),
            format!("{} NUMERIC", self.measure_name()),
            "runstatus {ok,timeout,memout,not_applicable,crash,other}".to_owned(),
        ];
        write("algorithm_runs.arff", self.arff("ALGORITHM_RUNS", &run_columns, self.run_lines()))?;

        let feature_columns: Vec<String> = features.iter().map(|name| format!("{name} NUMERIC")).collect();
        let feature_lines = self.instance_lines(|instance| {
            self.results.instances[instance].features.values().map(f64::to_string).collect::<Vec<_>>().join(",")
        });
        write("feature_values.arff", self.arff("FEATURE_VALUES", &feature_columns, feature_lines))?;

        let status_column = ["basic {ok,timeout,memout,presolved,crash,unknown,other}".to_owned()];
        let status_lines = self.instance_lines(|_| "ok".to_owned());
        write("feature_runstatus.arff", self.arff("FEATURE_RUNSTATUS", &status_column, status_lines))?;

        let fold_lines = self.instance_lines(|instance| (instance % FOLDS + 1).to_string());
        write("cv.arff", self.arff("CV", &["fold NUMERIC".to_owned()], fold_lines))
    }

    /// A line of data for each instance, with the `values` for its index.
    fn instance_lines(&self, values: impl Fn(usize) -> String) -> String {
        self.instance_ids.iter().enumerate().map(|(index, id)| format!("{id},1,{}\n", values(index))).collect()
    }

    /// An ARFF file whose columns are the instance, the repetition, and then these `columns`.
    fn arff(&self, relation: &str, columns: &[String], data: String) -> String {
        let columns: String = columns.iter().map(|column| format!("@ATTRIBUTE {column}\n")).collect();
        format!(
            "@RELATION {relation}_{}\n\n@ATTRIBUTE instance_id STRING\n@ATTRIBUTE repetition NUMERIC\n{columns}\n@DATA\n{data}",
            self.id()
        )
    }

    /// A line of data for each run.
    fn run_lines(&self) -> String {
        let cutoff = self.cutoff();
        let mut text = String::new();
        for (instance, runs_by_algorithm) in self.instance_ids.iter().zip(&self.results.runs) {
            for (algorithm, runs) in self.algorithm_ids.iter().zip(runs_by_algorithm) {
                for (repetition, run) in (1..).zip(runs) {
                    let Performance { value, status } = self.performance(run, cutoff);
                    text += &format!("{instance},{repetition},{algorithm},{value},{status}\n");
                }
            }
        }
        text
    }

    fn performance(&self, run: &Run, cutoff: f64) -> Performance {
        let status = match run.record.result.state {
            State::Ok => "ok",
            State::Skipped => "not_applicable",
            State::Crashed => "crash",
            State::Invalid => "other",
            State::NoPlan | State::Timeout => "timeout",
        };
        if self.measure == Measure::Quality {
            return Performance { value: run.gap(), status };
        }
        if run.record.result.state != State::Ok {
            return Performance { value: cutoff, status };
        }
        match run.seconds_to(0.0) {
            Some(seconds) if seconds <= cutoff => Performance { value: seconds, status },
            _ => Performance { value: cutoff, status: "timeout" },
        }
    }

    /// The scenario's description in YAML, with each value in the JSON form that YAML also reads.
    fn description(&self, features: &[&String]) -> String {
        let details = |(id, configuration): (&String, &Configuration)| {
            (id.clone(), json!({"configuration": configuration.settings().join(" "), "deterministic": false}))
        };
        let algorithms: serde_json::Map<_, _> =
            self.algorithm_ids.iter().zip(&self.results.configurations).map(details).collect();
        let performance_type = match self.measure {
            Measure::Quality => "solution_quality",
            Measure::Runtime => "runtime",
        };
        let fields = [
            ("scenario_id", json!(self.id())),
            ("performance_measures", json!([self.measure_name()])),
            ("maximize", json!([false])),
            ("performance_type", json!([performance_type])),
            ("algorithm_cutoff_time", json!(self.cutoff())),
            ("algorithm_cutoff_memory", json!("?")),
            ("features_cutoff_time", json!("?")),
            ("features_cutoff_memory", json!("?")),
            ("features_deterministic", json!(features)),
            ("features_stochastic", json!([])),
            ("algorithms_deterministic", json!([])),
            ("algorithms_stochastic", json!(self.algorithm_ids)),
            ("metainfo_algorithms", json!(algorithms)),
            ("number_of_feature_steps", json!(1)),
            ("feature_steps", json!({"basic": {"provides": features}})),
            ("default_steps", json!(["basic"])),
        ];
        fields.iter().map(|(key, value)| format!("{key}: {value}\n")).collect()
    }

    fn readme(&self) -> String {
        let meaning = match self.measure {
            Measure::Runtime => {
                "runtime: seconds to reach the best known objective. A run that did not is given the cutoff."
            }
            Measure::Quality => {
                "gap: the primal gap, from 0 to 1, to the best known objective. A run without a plan is given 1."
            }
        };
        let names = self
            .algorithm_ids
            .iter()
            .zip(&self.results.configurations)
            .map(|(id, configuration)| format!("{id}: {}\n", configuration.name.escape_default()));
        format!(
            "Exported by prepack {}.\n\n{meaning}\n\nAlgorithms:\n{}",
            env!("CARGO_PKG_VERSION"),
            names.collect::<String>()
        )
    }
}
