//! The settings that a result was made with and all that was assumed on the way, which every report lists.

use maud::{Markup, html};
use serde_json::{Map, Value};

use super::limits::Limits;
use crate::error::{Note, NoteKind, Notes, Provenance};
use crate::io::text::shortened;
use crate::report::table::{Table, row};
use crate::request::{DEMAND, OptionKind, OptionSpec, Request, Topic, When, Wording, lookup, options};

/// A list of rules for thousands of stores is cut short at this many characters.
const LONGEST_VALUE: usize = 2_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct MadeWith {
    /// Each option's name and value.
    settings: Vec<(&'static str, String)>,
    pub notes: Vec<Note>,
    /// That of the forecast, if the instance was read from one's file.
    earlier: Option<Provenance>,
    is_forecast: bool,
}

impl MadeWith {
    /// The options that shaped the problem. Files go by their names alone, since a report is sent on.
    pub fn of(request: &Request, notes: Notes) -> Self {
        let value = |name: &str| match request.path(name) {
            Some(path) => Some(path.file_name().unwrap_or_default().display().to_string()),
            None => request.get(name).filter(|text| !text.is_empty()),
        };
        let is_forecast = request.forecasts() && notes.outlines.contains_key(DEMAND);
        let is_idle = |spec: &OptionSpec| match (spec.topic, spec.name) {
            (Topic::Forecast | Topic::Batch, _) | (_, "forecast") => request.forecasts() && !is_forecast,
            _ => false,
        };
        let used =
            options().iter().filter(|spec| spec.shapes_the_problem() && !request.ignores(spec) && !is_idle(spec));
        let settings =
            used.filter(|spec| spec.name != "settings").filter_map(|spec| Some((spec.name, value(spec.name)?)));

        Self { settings: settings.collect(), notes: notes.list, earlier: notes.provenance, is_forecast }
    }

    /// Each of the `settings` replaces any of its name.
    pub fn with(mut self, settings: impl IntoIterator<Item = (&'static str, String)>) -> Self {
        for (name, value) in settings {
            self.settings.retain(|setting| setting.0 != name);
            self.settings.push((name, value));
        }
        self.settings.sort_by_key(|setting| options().iter().position(|spec| spec.name == setting.0));
        self
    }

    pub fn has(&self, name: &str) -> bool {
        self.settings.iter().any(|setting| setting.0 == name)
    }

    pub fn with_limits(self, limits: &Limits) -> Self {
        let given = [
            ("time_limit", limits.seconds().map(|seconds| seconds.to_string())),
            ("work_limit", limits.work_limit.map(|units| units.to_string())),
            ("gap", limits.gap.map(|part| OptionKind::Part.spell(&part.into()))),
            ("stall", limits.stall.map(|seconds| seconds.to_string())),
            ("threads", limits.threads.map(|threads| threads.to_string())),
            ("seed", Some(limits.seed.to_string())),
            ("memory_limit", limits.memory_limit.map(|mebibytes| mebibytes.to_string())),
        ];
        self.with(given.into_iter().filter_map(|(name, value)| Some((name, value?))))
    }

    fn said(&self, wording: Wording, are_details: bool) -> Vec<String> {
        let earlier =
            self.earlier.iter().flat_map(|earlier| if are_details { &earlier.details } else { &earlier.notes });
        let own = self.notes.iter().filter(|note| (note.kind() == NoteKind::Detail) == are_details);
        earlier.cloned().chain(own.map(|note| wording.say(note))).collect()
    }

    /// What was left out or assumed.
    pub fn assumptions(&self) -> Vec<String> {
        self.said(Wording::Report, false)
    }

    /// How the forecast was made.
    pub fn details(&self) -> Vec<String> {
        let scatter = self.settings.iter().filter(|setting| is_detail(setting.0));
        let scatter = scatter.map(|(name, value)| format!("{}: {value}", label(name)));
        self.said(Wording::Report, true).into_iter().chain(scatter).collect()
    }

    /// What a forecast's instance keeps of this. Its rules are in the instance itself.
    pub fn provenance(&self) -> Option<Provenance> {
        let is_kept = |name: &str| lookup(name).is_some_and(|spec| ![Topic::Rules, Topic::Job].contains(&spec.topic));
        let settings = self.settings.iter().filter(|setting| is_kept(setting.0));
        let own = || Provenance {
            settings: settings.map(|(name, value)| (name.to_string(), value.clone())).collect(),
            notes: self.said(Wording::Report, false),
            details: self.said(Wording::Report, true),
        };
        self.is_forecast.then(own).or_else(|| self.earlier.clone())
    }

    pub fn settings(&self) -> Table {
        let mut table = Table::new("Settings", ["setting", "value", "option"]);
        for (name, value) in self.earlier.iter().flat_map(|earlier| &earlier.settings) {
            table.push(row![format!("For the forecast: {}", label(name)), shown(name, value), name]);
        }
        let only_allocates = self.settings.iter().any(|(name, value)| *name == "only_packs" && value == "true");
        let is_idle = |name| only_allocates && lookup(name).is_some_and(|spec| spec.when == When::Designing);
        for (name, value) in self.settings.iter().filter(|setting| !is_detail(setting.0) && !is_idle(setting.0)) {
            table.push(row![label(name), shown(name, value), *name]);
        }
        table
    }

    /// The settings and the details, for a workbook. One without a summary needs the assumptions too.
    pub fn sheet(&self, with_assumptions: bool) -> Table {
        let (mut table, assumptions) = (self.settings(), self.assumptions().into_iter().filter(|_| with_assumptions));
        let notes =
            assumptions.map(|text| ("Note", text)).chain(self.details().into_iter().map(|text| ("Detail", text)));
        notes.for_each(|(label, text)| table.push(row![label, text, None::<&str>]));
        table
    }

    /// The same, for a report. `more` goes among the details.
    pub fn section(&self, with_assumptions: bool, more: Option<Markup>) -> Markup {
        let (details, settings) = (self.details(), self.settings());
        html! {
            @if !settings.rows.is_empty() {
                section {
                    h2 { "Made with" }
                    (settings.to_html())
                    @if with_assumptions { ul.note { @for note in self.assumptions() { li { (note) } } } }
                }
            }
            @if !details.is_empty() || more.is_some() {
                details {
                    summary { "Details of the method" }
                    ul.note { @for detail in details { li { (detail) } } }
                    @if let Some(more) = more { (more) }
                }
            }
        }
    }
}

fn is_detail(name: &str) -> bool {
    lookup(name).is_some_and(|spec| spec.kind == OptionKind::Distribution)
}

fn label(name: &str) -> String {
    match lookup(name).map(|spec| (spec, spec.file.filter(|&file| file != DEMAND).and_then(lookup))) {
        Some((spec, Some(file))) => format!("{}: {}", file.label, spec.label),
        Some((spec, None)) => spec.label.to_owned(),
        None => name.to_owned(),
    }
}

fn shown(name: &str, value: &str) -> String {
    let text = match (lookup(name).map(|spec| spec.kind), value) {
        (Some(OptionKind::Switch | OptionKind::YesOrNo), "true") => "yes".to_owned(),
        (Some(OptionKind::Switch | OptionKind::YesOrNo), "false") => "no".to_owned(),
        (Some(OptionKind::Records), _) => in_words(value).unwrap_or_else(|| value.to_owned()),
        _ => value.to_owned(),
    };
    shortened(&text, LONGEST_VALUE)
}

/// A list of records as "XL: max per pack 1; S: supply 40".
fn in_words(records: &str) -> Option<String> {
    let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let words = |mut record: Map<String, Value>| {
        let name = record.remove("name").as_ref().map(plain).unwrap_or_default();
        let rules = record.iter().map(|(rule, value)| format!("{} {}", rule.replace('_', " "), plain(value)));
        format!("{name}: {}", rules.collect::<Vec<_>>().join(", "))
    };
    let records: Vec<Map<String, Value>> = serde_json::from_str(records).ok()?;
    Some(records.into_iter().map(words).collect::<Vec<_>>().join("; "))
}
