//! Makes up bench folders, and reads the tables of their analysis.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// A run of 10 s with seed 1, which found each `(seconds, objective)` in turn.
pub fn run(instance: &str, name: &str, plans: &[(f64, f64)]) -> Value {
    let trace: Vec<Value> =
        plans.iter().map(|(seconds, objective)| json!({"seconds": seconds, "objective": objective})).collect();
    let state = if plans.is_empty() { "no-plan" } else { "ok" };
    json!({
        "version": 1, "prepack": "0.1.0", "backend": "HiGHS",
        "hardware": {"processor": "test", "cores": 2, "memory_mib": 1, "system": "linux"},
        "key": {
            "instance": {"name": instance, "problem": "prepack", "file": format!("{instance}.json"), "fingerprint": instance, "features": {}},
            "configuration": {"name": name, "engine": name, "parameters": {}, "command": []},
            "seed": 1, "limits": {"time_limit": 10, "threads": 1}
        },
        "result": {"state": state, "message": "", "objective": plans.last().map(|(_, objective)| objective), "seconds": 10, "trace": trace}
    })
}

/// A run that found one plan, after a second.
pub fn ended_at(instance: &str, name: &str, objective: f64) -> Value {
    run(instance, name, &[(1.0, objective)])
}

/// The run with a value at each path, such as "key.seed".
pub fn with<const N: usize>(mut run: Value, changes: [(&str, Value); N]) -> Value {
    for (path, value) in changes {
        *path.split('.').fold(&mut run, |object, field| &mut object[field]) = value;
    }
    run
}

pub fn as_program(run: Value) -> Value {
    with(run, [("key.configuration.engine", Value::Null), ("key.configuration.command", json!(["./peer"]))])
}

/// Stores the runs in a folder as its latest bench, beside any that it holds.
pub fn store(sandbox: &Sandbox, folder: &str, runs: &[Value]) {
    let first = sandbox.list(&format!("{folder}/runs")).len();
    let ids: Vec<String> = (first..first + runs.len()).map(|number| format!("{number:04}")).collect();
    for (id, run) in ids.iter().zip(runs) {
        sandbox.write(&format!("{folder}/runs/{id}.json"), run.to_string());
    }
    sandbox.write(&format!("{folder}/experiment.json"), json!({"version": 1, "runs": ids}).to_string());
}

pub struct Report {
    pub printed: String,
    /// The rows of each table by its title, with the headers first.
    tables: BTreeMap<String, Vec<Vec<String>>>,
}

impl Report {
    /// Runs `bench` or `analyse` with these arguments.
    #[track_caller]
    pub fn of(sandbox: &Sandbox, arguments: &str) -> Self {
        let printed = sandbox.run(&format!("{arguments} --report tables.csv")).ok().stdout;
        let mut tables = BTreeMap::new();
        for text in sandbox.read("tables.csv").trim_start_matches('\u{feff}').split("\r\n\r\n") {
            let mut reader = csv::ReaderBuilder::new().flexible(true).has_headers(false).from_reader(text.as_bytes());
            let mut rows: Vec<Vec<String>> = reader.deserialize().map(Result::unwrap).collect();
            tables.insert(rows.remove(0).remove(0), rows);
        }
        Self { printed, tables }
    }

    /// The analysis of one bench of these runs.
    #[track_caller]
    pub fn of_runs(runs: &[Value]) -> Self {
        let sandbox = Sandbox::new();
        store(&sandbox, "made", runs);
        Self::of(&sandbox, "analyse made")
    }

    pub fn has(&self, title: &str) -> bool {
        self.tables.contains_key(title)
    }

    #[track_caller]
    pub fn headers(&self, title: &str) -> &[String] {
        &self.tables[title][0]
    }

    /// Each row of a table, as its cells under these `headers` with bars between them.
    #[track_caller]
    pub fn rows(&self, title: &str, headers: &[&str]) -> Vec<String> {
        let column = |wanted: &&str| self.headers(title).iter().position(|header| header == wanted).unwrap();
        let columns: Vec<usize> = headers.iter().map(column).collect();
        let line = |row: &Vec<String>| columns.iter().map(|&column| row[column].as_str()).collect::<Vec<_>>().join("|");
        self.tables[title][1..].iter().map(line).collect()
    }

    #[track_caller]
    pub fn says(&self, phrase: &str) {
        let on_one_line = self.printed.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(on_one_line.contains(phrase), "no `{phrase}` in: {}", self.printed);
    }
}
