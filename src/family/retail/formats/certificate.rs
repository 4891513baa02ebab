//! The multipliers in a plan's `certificate`, as JSON. Those that are 0 are left out.

use std::collections::BTreeMap;

use prepack_retail::{Multipliers, SeasonMultipliers};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::io::json;

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "an object of multipliers")]
struct WireMultipliers {
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    supply: BTreeMap<String, f64>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    available: BTreeMap<String, f64>,
    #[serde(skip_serializing_if = "is_zero")]
    total_units: f64,
    #[serde(skip_serializing_if = "is_zero")]
    budget: f64,
    #[serde(skip_serializing_if = "is_zero")]
    supply_reserve: f64,
    #[serde(skip_serializing_if = "is_zero")]
    carton_reserve: f64,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "an object of a season's multipliers")]
struct WireSeasonMultipliers {
    #[serde(skip_serializing_if = "is_zero")]
    budget: f64,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    styles: BTreeMap<String, WireMultipliers>,
}

fn is_zero(multiplier: &f64) -> bool {
    *multiplier == 0.0
}

impl From<Multipliers> for WireMultipliers {
    fn from(multipliers: Multipliers) -> Self {
        let Multipliers { supply, available, total_units, budget, supply_reserve, carton_reserve, .. } = multipliers;
        Self { supply, available, total_units, budget, supply_reserve, carton_reserve }
    }
}

impl From<WireMultipliers> for Multipliers {
    fn from(wire: WireMultipliers) -> Self {
        let mut multipliers = Self::default();
        multipliers.supply = wire.supply;
        multipliers.available = wire.available;
        multipliers.total_units = wire.total_units;
        multipliers.budget = wire.budget;
        multipliers.supply_reserve = wire.supply_reserve;
        multipliers.carton_reserve = wire.carton_reserve;
        multipliers
    }
}

/// None if all multipliers are 0.
pub(crate) fn write_for_style(multipliers: Multipliers) -> Option<Value> {
    unless_empty(&WireMultipliers::from(multipliers))
}

/// None if all multipliers are 0.
pub(crate) fn write_for_season(multipliers: SeasonMultipliers) -> Option<Value> {
    let styles = multipliers.styles.into_iter().map(|(name, of_style)| (name, of_style.into())).collect();
    unless_empty(&WireSeasonMultipliers { budget: multipliers.budget, styles })
}

fn unless_empty(wire: &impl Serialize) -> Option<Value> {
    serde_json::to_value(wire).ok().filter(|value| value.as_object().is_some_and(|fields| !fields.is_empty()))
}

pub(crate) fn read_for_style(certificate: Option<&Value>) -> Result<Multipliers, String> {
    read::<WireMultipliers>(certificate).map(Multipliers::from)
}

pub(crate) fn read_for_season(certificate: Option<&Value>) -> Result<SeasonMultipliers, String> {
    let wire: WireSeasonMultipliers = read(certificate)?;
    let mut multipliers = SeasonMultipliers::default();
    multipliers.budget = wire.budget;
    multipliers.styles = wire.styles.into_iter().map(|(name, of_style)| (name, of_style.into())).collect();
    Ok(multipliers)
}

/// It fails with the field at fault and the cause.
fn read<Wire: Default + DeserializeOwned>(certificate: Option<&Value>) -> Result<Wire, String> {
    let Some(certificate) = certificate else { return Ok(Wire::default()) };
    let message = |(field, cause)| if field == "." { cause } else { format!("{field}: {cause}") };
    json::from_value(certificate.clone()).map_err(message)
}
