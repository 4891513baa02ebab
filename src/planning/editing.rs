//! What a client needs to keep a request in order while its user changes it.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::inspect::inspect;
use crate::io::json;
use crate::io::paths::extension;
use crate::io::sheet::{Sheet, SheetOptions};
use crate::io::source::Source;
use crate::reader;
use crate::request::{DEMAND, OptionSpec, Request, Scope, Topic, options};
use crate::schema::ProblemKind;
use crate::schema::WireInstance;

impl Request {
    /// Whether a plan for one is a plan for the other: they differ at most in how long and how to search.
    pub fn is_same_problem(&self, other: &Self) -> bool {
        self.agrees_with(other, |spec| spec.shapes_the_problem() && spec.name != "settings")
    }

    /// Takes away whatever was said only of the last `demand`, `sheet`, `style` or `packs`, now that this has `changed`. Gives the
    /// options that went.
    pub fn forget_after(&mut self, changed: &str) -> Vec<&'static str> {
        let depends = |spec: &OptionSpec| match changed {
            DEMAND => spec.scope <= Scope::DemandFile,
            // A workbook may have a sheet for each style.
            "style" | "sheet" => {
                spec.scope <= Scope::Style || (spec.file != Some(DEMAND) && spec.bare_name() == "style")
            }
            "packs" => spec.name == "only_packs",
            _ => false,
        };
        let expired = options().iter().filter(|spec| depends(spec) && spec.name != changed && self.has(spec.name));
        let expired: Vec<&str> = expired.map(|spec| spec.name).collect();
        self.retain(|spec| !expired.contains(&spec.name));
        expired
    }

    /// Gives a value to start from to each pre-pack setting that is needed, and that neither it nor its instance has.
    /// A race also gets limits that end it when it has little more to gain. Gives the options that got a value.
    pub fn suggest(&mut self) -> Vec<&'static str> {
        let demand = self.attached(DEMAND);
        let is_prepack = demand.is_none_or(|source| ProblemKind::of(source, self).has_packs());
        let instance = demand.filter(|source| is_prepack && !Sheet::is_spreadsheet(source));
        let own = instance.and_then(|source| inspect(source, &Default::default()).ok()).map(|file| file.settings);
        let is_needed = |name: &str| match &own {
            // Shared ratios say how many packs a style needs.
            _ if name == "max_pack_types" && self.has("shared_packs") => false,
            Some(settings) => settings.get(name) == Some(&None),
            // A rule that is not needed is suggested only to a user who has set none.
            None => {
                WireInstance::default().needed_settings().iter().any(|needed| needed.option == name)
                    || !self.has_any(Topic::Rules)
            }
        };
        let applies = |spec: &OptionSpec| spec.topic == Topic::Limits || (is_prepack && is_needed(spec.name));
        let wanted = options().iter().filter(|spec| !self.has(spec.name) && applies(spec) && !self.ignores(spec));
        let wanted: Vec<_> = wanted.filter_map(|spec| Some((spec.name, spec.suggestion?))).collect();
        wanted.iter().for_each(|(name, text)| self.set(name, text).expect("the table's suggestions are valid"));
        wanted.into_iter().map(|suggestion| suggestion.0).collect()
    }
}

/// The option that a file is plainly meant for, such as `settings`, `stock`, `item_list` or `packs`, by its name and
/// what it holds. None if it may be the demand.
pub fn likely_role(source: &Source) -> Option<&'static str> {
    #[derive(Deserialize)]
    struct Fields {
        packs: Option<serde_json::Value>,
        stores: Option<Vec<Store>>,
    }
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Store {
        WithDemand {
            #[serde(rename = "demand")]
            _demand: IgnoredAny,
        },
        Other(IgnoredAny),
    }
    match extension(&source.path).as_str() {
        "toml" => Some("settings"),
        _ if Sheet::is_spreadsheet(source) => reader::likely_role(source),
        _ if ProblemKind::of(source, &Request::new()) != ProblemKind::Prepack => None,
        _ => match json::read::<Fields>(source).ok()? {
            Fields { packs: Some(serde_json::Value::Array(_)), .. } => Some("packs"),
            Fields { stores: Some(stores), .. } if matches!(stores.first(), Some(Store::WithDemand { .. })) => None,
            _ => Some("settings"),
        },
    }
}

/// Whether a spreadsheet has a header that names the stores, such as "Branch".
pub fn names_stores(source: &Source) -> bool {
    let options = SheetOptions::default();
    let names = |sheet: &Sheet| reader::names_stores(sheet, &options);
    Sheet::read_in_parts(source, &options, names, &mut Default::default()).is_ok_and(|opened| names(&opened.first_part))
}
