//! From a file of sales to an instance whose demand is uncertain.

use std::fmt;
use std::path::Path;

use prepack_retail::limits;

use super::inspect::Inspection;
use super::instance::Instance;
use crate::error::{Error, Result};
use crate::family::options::ReadOptions;
use crate::family::retail::demand::Sales;
use crate::family::retail::forecaster::{Forecaster, StoreChanges};
use crate::family::retail::settings::{Settings, validated};
use crate::family::retail::wire::WireInstance;
use crate::family::retail::{overview, write_demand};
use crate::io::json;
use crate::io::output::write_file;
use crate::io::paths::extension;
use crate::io::source::Source;

/// What to forecast. The styles and the stock are among the [`ReadOptions`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ForecastOptions {
    /// The units that the demand is to add up to. The default is what the style sold.
    pub total: Option<u64>,
    /// Stores without a history. `NAME` sells as the median store does, and `NAME=LIKE` as that store.
    pub new_stores: Vec<String>,
    /// Stores to leave out.
    pub closed_stores: Vec<String>,
}

/// A style's expected demand by store and item, with whatever settings were given.
#[derive(Clone)]
pub struct Forecast {
    wire: WireInstance,
    origin: String,
    inspection: Inspection,
}

/// Forecasts the style that the options name. Several, as `A,B`, stand in together for a new one; so do all, if none
/// is named.
pub fn forecast(sales: &Source, read: &ReadOptions, options: &ForecastOptions) -> Result<Forecast> {
    read.validate()?;
    let (settings, origin, mut notes) = (Settings::new(read)?, sales.path.display().to_string(), Vec::new());
    let history = Sales::read(sales, read, &mut notes)?;
    let forecaster = Forecaster::new(&history, i32::MAX, &mut notes);
    let mut styles = history.chosen_styles.clone();
    if styles.is_empty() {
        let units = forecaster.history.units_by_style();
        styles = (0..units.len()).filter(|&style| units[style] > 0.0).collect();
        notes.extend(
            (styles.len() > 1)
                .then(|| format!("its {} styles stand in together for a new one (--style chooses)", styles.len())),
        );
    }
    let mut wire = options.wire(&forecaster, styles, &settings, &origin, &mut notes)?;
    wire.name.get_or_insert_with(|| sales.stem());
    match wire.require_settings() {
        Ok(()) => drop(validated(wire.clone(), &origin)?),
        Err(missing) => notes.push(format!("to plan it, add the {missing}")),
    }
    let (outline, tables) = overview(wire.clone()).map_err(|cause| sales.error(cause))?;
    let tables = std::iter::once(history.ledger.columns.clone()).chain(tables).collect();
    Ok(Forecast { wire, origin, inspection: Inspection { outline, notes, tables, ..Inspection::default() } })
}

impl ForecastOptions {
    pub(super) fn wire(
        &self,
        forecaster: &Forecaster<'_>,
        styles: Vec<usize>,
        settings: &Settings<'_>,
        origin: &str,
        notes: &mut Vec<String>,
    ) -> Result<WireInstance> {
        if let Some(total) = self.total.filter(|total| !(1..=limits::TOTAL_UNITS).contains(total)) {
            return Err(Error::input(format!("total: {total} is outside the limits of 1 to {}", limits::TOTAL_UNITS)));
        }
        let changes = StoreChanges { new: &self.new_stores, closed: &self.closed_stores };
        let reading = forecaster
            .forecast(styles, self.total, changes, notes)
            .map_err(|cause| Error::input(format!("{origin}: {cause}")))?;
        settings.complete(reading, &forecaster.sales.companions, origin, notes)
    }
}

impl Forecast {
    /// The instance to race. It fails if a setting was missing.
    pub fn instance(&self) -> Result<Instance> {
        Ok(Instance::of(validated(self.wire.clone(), &self.origin)?).with_notes(self.inspection.notes.clone()))
    }

    /// What it assumed, and its first stores and totals. Show these to the user.
    pub fn inspection(&self) -> &Inspection {
        &self.inspection
    }

    /// The instance in the format of a file's `extension`. Only `json` holds its uncertainty, stock and settings.
    pub fn render(&self, extension: &str) -> Result<Vec<u8>> {
        match extension {
            "json" | "" => Ok(json::to_bytes(&self.wire)),
            "csv" | "xlsx" => {
                write_demand(&self.wire.clone().into_demand().map_err(Error::input)?, &self.origin, extension)
            }
            _ => self.instance()?.render(extension),
        }
    }

    /// Writes it in the format that the file's extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_file(path.as_ref(), &self.render(&extension(path.as_ref()))?)
    }
}

impl fmt::Debug for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "forecast of {}: {}", self.origin, self.inspection.outline)
    }
}
