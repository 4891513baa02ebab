//! How to read an instance, and settings from outside its file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use prepack_race::Decimal;
use prepack_retail::Uncertainty;

use super::kind::ProblemKind;
use crate::error::{Error, Result};
use crate::io::sheet::SheetOptions;
use crate::io::source::Source;

/// How to read an instance. A setting here overrides the settings file, which overrides the instance.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The problem family, if it is not to be recognised from the file.
    pub problem: Option<ProblemKind>,
    /// A TOML or JSON file of settings and business rules.
    pub settings: Option<PathBuf>,
    /// The sizes that a pack may have.
    pub capacities: Option<Vec<u32>>,
    /// The most pack types.
    pub max_pack_types: Option<u32>,
    /// The cost of a unit short.
    pub understock_cost: Option<Decimal>,
    /// The cost of a unit over.
    pub overstock_cost: Option<Decimal>,
    /// The most that a store may get above its demand for any item; replaces every limit in the file.
    pub overstock_limit: Option<Decimal>,
    /// The cost of each pack shipped.
    pub handling_cost: Option<Decimal>,
    /// The cost of each pack type used.
    pub pack_type_cost: Option<Decimal>,
    /// Allow single units, at this cost each.
    pub loose_cost: Option<Decimal>,
    /// The most pack types that one store may get.
    pub max_types_per_store: Option<u32>,
    /// Whether a pack may mix colours.
    pub mix_groups: Option<bool>,
    /// How to read a spreadsheet.
    pub sheet: SheetOptions,
    /// A suitcase's width.
    pub width: Option<u32>,
    /// A suitcase's height.
    pub height: Option<u32>,
    /// The most that a suitcase's items may weigh.
    pub weight_limit: Option<Decimal>,
    /// A file of cargo containers, in place of the instance's own or the six standard ones.
    pub containers: Option<PathBuf>,
    /// Centres a cargo load's balance window on half of its container's length, not on the middle of its floor.
    pub centre_on_length: bool,
    /// Whether a store may take items that it did not ask for.
    pub ship_without_demand: Option<bool>,
    /// A sheet that gives each SKU or barcode its style, colour and size.
    pub item_list: Option<PathBuf>,
    /// A sheet of stock by store and item, which is netted off the demand.
    pub stock: Option<PathBuf>,
    /// A plan or a sheet of packs, which replace the instance's fixed ones.
    pub packs: Option<PathBuf>,
    /// Makes each demand the mean of a draw.
    pub uncertainty: Option<Uncertainty>,
    /// The fewest units to ship in all. This and the next replace the instance's `total_units` together.
    pub min_total_units: Option<u64>,
    /// The most units to ship in all.
    pub max_total_units: Option<u64>,
    /// The most packs of one type that a store may get.
    pub max_copies: Option<u32>,
    /// Fields of a settings file that were [`set`](Self::set) by name.
    pub(crate) structured: serde_json::Map<String, serde_json::Value>,
    pub(crate) attached: BTreeMap<String, Arc<Source>>,
}

impl ReadOptions {
    /// The files that it names, which no output may overwrite.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.settings, &self.containers, &self.item_list, &self.stock, &self.packs]
            .into_iter()
            .flat_map(Option::as_deref)
    }

    /// Gives `settings`, `item_list`, `stock`, `packs` or `containers` a file that is in memory, such as an upload.
    pub fn attach(&mut self, option: &str, source: Source) -> Result<()> {
        let path = match option {
            "settings" => &mut self.settings,
            "item_list" => &mut self.item_list,
            "stock" => &mut self.stock,
            "packs" => &mut self.packs,
            "containers" => &mut self.containers,
            _ => return Err(Error::input(format!("{option}: it takes no file"))),
        };
        *path = Some(source.path.clone());
        self.attached.insert(option.to_owned(), Arc::new(source));
        Ok(())
    }

    /// The file at `path`, which `option` names.
    pub(crate) fn open(&self, option: &str, path: &Path) -> Result<Arc<Source>> {
        let attached = self.attached.get(option).filter(|source| source.path == path);
        attached.map_or_else(|| Source::open(path).map(Arc::new), |source| Ok(Arc::clone(source)))
    }

    /// Refuses what no reader could use.
    pub(crate) fn validate(&self) -> Result<()> {
        match self.sheet.round {
            Some(places) if places > Decimal::PLACES => Err(Error::input(format!("round: {places} is above 6 places"))),
            _ => Ok(()),
        }
    }

    pub(crate) fn has_suitcase_settings(&self) -> bool {
        self.width.is_some() || self.height.is_some() || self.weight_limit.is_some()
    }

    pub(crate) fn has_prepack_settings(&self) -> bool {
        let amounts = [
            self.understock_cost,
            self.overstock_cost,
            self.overstock_limit,
            self.handling_cost,
            self.pack_type_cost,
            self.loose_cost,
        ];
        amounts.iter().any(Option::is_some)
            || self.max_pack_types.or(self.max_types_per_store).is_some()
            || [&self.settings, &self.item_list, &self.stock, &self.packs].iter().any(|path| path.is_some())
            || self.capacities.is_some()
            || self.uncertainty.is_some()
            || self.min_total_units.or(self.max_total_units).is_some()
            || self.max_copies.is_some()
            || !self.structured.is_empty()
            || self.mix_groups.or(self.ship_without_demand).is_some()
    }
}

/// Asks by name for every setting that is not given.
pub(crate) fn missing_settings(settings: &[(&str, bool)]) -> std::result::Result<(), String> {
    let ask = |(name, _): &(&str, bool)| format!("{name} (--{})", name.replace('_', "-"));
    match settings.iter().filter(|(_, given)| !given).map(ask).collect::<Vec<String>>().as_slice() {
        [] => Ok(()),
        [one] => Err(format!("missing setting: {one}")),
        several => Err(format!("missing settings: {}", several.join(", "))),
    }
}
