//! Puts the runs of several benches side by side: which are of one instance, and which of one method.

use std::collections::HashMap;
use std::path::PathBuf;

use crate::research::record::{Configuration, InstanceInfo, Record, RunLimits};
use crate::research::store::StoredRuns;

/// Where a run was found.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Origin {
    pub folder: PathBuf,
    /// Whether the folder's latest bench asked for the run.
    pub is_latest: bool,
}

/// The runs that make one column of the analysis. It has at most one for each instance and seed.
pub(super) struct Method {
    /// The name of its configuration, with whatever tells it from others of that name.
    pub label: String,
    pub origin: Origin,
    /// Each run, with the index of its instance.
    pub runs: Vec<(usize, Record)>,
    /// The index among `runs` for each instance and seed.
    places: HashMap<(usize, u64), usize>,
}

pub(super) struct Merged {
    pub instances: Vec<InstanceInfo>,
    pub methods: Vec<Method>,
    /// Whether some instance was run under two different limits.
    pub limits_differ: bool,
}

/// The runs of the latest benches come first, so theirs are the plain names.
pub(super) fn merge(mut benches: Vec<StoredRuns>) -> Merged {
    let mut instances = Instances::default();
    let mut pieces: Vec<Method> = Vec::new();
    for is_latest in [true, false] {
        for bench in &mut benches {
            let origin = Origin { folder: bench.folder.clone(), is_latest };
            for record in std::mem::take(if is_latest { &mut bench.latest } else { &mut bench.earlier }) {
                let instance = instances.index_of(&record.key.instance, &origin);
                add_to_piece(&mut pieces, instance, record, &origin);
            }
        }
    }

    let limits_differ = do_limits_differ(&pieces);
    let mut methods: Vec<Method> = Vec::new();
    for piece in pieces {
        match methods.iter_mut().find(|method| method.can_take(&piece, limits_differ)) {
            Some(method) => piece.runs.into_iter().for_each(|(instance, record)| method.add(instance, record)),
            None => methods.push(piece),
        }
    }
    label(&mut methods, limits_differ);
    Merged { instances: instances.list, methods, limits_differ }
}

/// Adds a run to the *piece* that it belongs to: the runs of one origin with one configuration and one limit.
fn add_to_piece(pieces: &mut Vec<Method>, instance: usize, record: Record, origin: &Origin) {
    let name = &record.key.configuration.name;
    // Within one bench a name stands for one configuration, however its parameters were spelt.
    let fits = |piece: &Method| {
        piece.origin == *origin
            && piece.label == *name
            && (origin.is_latest || (piece.limits() == record.key.limits && piece.agrees_with(instance, &record)))
    };
    let index = pieces.iter().position(fits).unwrap_or(pieces.len());
    if index == pieces.len() {
        pieces.push(Method { label: name.clone(), origin: origin.clone(), runs: Vec::new(), places: HashMap::new() });
    }
    pieces[index].add(instance, record);
}

fn do_limits_differ(pieces: &[Method]) -> bool {
    let mut first_limits = HashMap::new();
    let mut runs = pieces.iter().flat_map(|piece| &piece.runs);
    runs.any(|(instance, record)| *first_limits.entry(instance).or_insert(record.key.limits) != record.key.limits)
}

/// Adds its limits to every label if they differ, and a number to each label that is taken.
fn label(methods: &mut [Method], limits_differ: bool) {
    let mut taken: Vec<String> = Vec::new();
    for method in methods {
        if limits_differ {
            method.label = format!("{} ({})", method.label, describe_limits(&method.limits(), true));
        }
        method.label = unused_name(&method.label, |name| taken.iter().any(|label| label == name));
        taken.push(method.label.clone());
    }
}

/// The limits in a phrase, such as "10 s or a gap of 0.01".
pub(super) fn describe_limits(limits: &RunLimits, with_cores: bool) -> String {
    let phrases = [
        limits.time_limit.map(|limit| format!("{limit} s")),
        limits.work_limit.map(|limit| format!("{limit} work units")),
        limits.gap.map(|gap| format!("a gap of {gap}")),
        limits.stall.map(|seconds| format!("a stall of {seconds} s")),
    ];
    let text = phrases.into_iter().flatten().collect::<Vec<_>>().join(" or ");
    if with_cores && limits.threads > 1 { format!("{text} on {} cores", limits.threads) } else { text }
}

fn unused_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut candidate = name.to_owned();
    let mut number = 1;
    while is_taken(&candidate) {
        number += 1;
        candidate = format!("{name}#{number}");
    }
    candidate
}

impl Method {
    pub fn first_record(&self) -> &Record {
        &self.runs[0].1
    }

    fn limits(&self) -> RunLimits {
        self.first_record().key.limits
    }

    /// Adds a run, unless the method has one for that instance and seed.
    fn add(&mut self, instance: usize, record: Record) {
        if *self.places.entry((instance, record.key.seed)).or_insert(self.runs.len()) == self.runs.len() {
            self.runs.push((instance, record));
        }
    }

    fn can_take(&self, piece: &Method, limits_differ: bool) -> bool {
        self.label == piece.label
            && (!limits_differ || self.limits() == piece.limits())
            && piece.runs.iter().all(|(instance, record)| self.agrees_with(*instance, record))
    }

    /// Whether a run has this method's definition, and the same result as any run of the method that it repeats.
    fn agrees_with(&self, instance: usize, record: &Record) -> bool {
        if let Some(&index) = self.places.get(&(instance, record.key.seed)) {
            let (_, earlier) = &self.runs[index];
            let is_same_result =
                earlier.result.state == record.result.state && earlier.result.objective == record.result.objective;
            return is_same_result && has_same_definition(earlier, record);
        }
        let of_family = self.runs.iter().find(|(_, other)| other.key.instance.problem == record.key.instance.problem);
        has_same_definition(of_family.map_or(self.first_record(), |(_, other)| other), record)
    }
}

/// Whether two runs are of the same build, and the same engine with the same parameters or the same program.
fn has_same_definition(a: &Record, b: &Record) -> bool {
    let first = &a.key.configuration;
    let second = &b.key.configuration;
    let do_parameters_agree = if first.is_whole_race() {
        first.parameters == second.parameters
    } else {
        // An engine has other parameters in another family, and had fewer in an earlier release.
        let agrees = |(key, value): (&String, &String)| second.parameters.get(key).is_none_or(|other| other == value);
        a.key.instance.problem != b.key.instance.problem || first.parameters.iter().all(agrees)
    };
    let rest =
        |configuration: &Configuration| Configuration { parameters: Default::default(), ..configuration.clone() };
    do_parameters_agree && rest(first) == rest(second) && a.prepack == b.prepack && a.backend == b.backend
}

/// The instances met so far, each under a name of its own.
#[derive(Default)]
struct Instances {
    list: Vec<InstanceInfo>,
    /// For each instance, where it was first met and its name there.
    first_met: Vec<(Origin, String)>,
}

impl Instances {
    fn index_of(&mut self, instance: &InstanceInfo, origin: &Origin) -> usize {
        let with_same_contents =
            || (0..self.list.len()).filter(|&index| self.list[index].fingerprint == instance.fingerprint);
        let under_same_name = with_same_contents().find(|&index| self.first_met[index].1 == instance.name);
        // Each bench numbers its own instances that share a name, so two benches may differ in that number.
        let under_other_number = || {
            with_same_contents().find(|&index| {
                let (first_origin, name) = &self.first_met[index];
                first_origin != origin && without_number(name) == without_number(&instance.name)
            })
        };
        if let Some(index) = under_same_name.or_else(under_other_number) {
            return index;
        }
        let name = unused_name(&instance.name, |name| self.list.iter().any(|known| known.name == name));
        self.list.push(InstanceInfo { name, ..instance.clone() });
        self.first_met.push((origin.clone(), instance.name.clone()));
        self.list.len() - 1
    }
}

fn without_number(name: &str) -> &str {
    match name.rsplit_once('#') {
        Some((base, number)) if number.parse::<usize>().is_ok() => base,
        _ => name,
    }
}
