//! The demand that a request's files give: as it stands, or as it is forecast from sales.

use std::path::{Path, PathBuf};

use super::forecaster::{Forecast, Forecaster, Subject, warn_of_strangers};
use super::{miplib, settings};
use crate::error::{Error, Form, Note, Notes, Result};
use crate::io::json;
use crate::io::paths::extension;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::reader::{Companions, Range, Reading, Sales, read_demand, style_totals};
use crate::request::{DEMAND, Request, Topic};
use crate::schema::WireInstance;

/// All that takes long to read. No rule has been set on it.
pub(crate) struct Input {
    pub reading: Reading,
    companions: Companions,
    pub origin: PathBuf,
}

impl Input {
    pub fn read(source: &Source, request: &Request, notes: &mut Notes) -> Result<Self> {
        // An instance is not sales, even under the settings that it was forecast with.
        let is_instance = !Sheet::is_spreadsheet(source);
        let (mut reading, companions) = match request.forecasts() && !is_instance {
            true => forecast(source, request, notes)?,
            false => as_it_stands(source, request, notes)?,
        };
        if request.forecasts() && is_instance {
            let note = Note::assumption("made no forecast, since the file is an instance and not a sheet of sales");
            let unused = request.entries().filter(|(spec, _)| spec.topic == Topic::Forecast).enumerate();
            notes.push(unused.fold(note, |note, (place, (spec, _))| {
                note.text(if place == 0 { ", and so left out " } else { ", " }).option(spec.name, Form::FieldAndFlag)
            }));
        }
        reading.wire.name.get_or_insert_with(|| source.stem());
        Ok(Self { reading, companions, origin: source.path.clone() })
    }

    /// With the request's rules. Some settings may still be missing.
    pub fn complete(&self, request: &Request, notes: &mut Notes) -> Result<WireInstance> {
        settings::complete(self.reading.clone(), &self.companions, request, &self.origin, notes)
    }

    /// The same, without a copy of the demand.
    pub fn into_complete(self, request: &Request, notes: &mut Notes) -> Result<WireInstance> {
        settings::complete(self.reading, &self.companions, request, &self.origin, notes)
    }
}

fn as_it_stands(source: &Source, request: &Request, notes: &mut Notes) -> Result<(Reading, Companions)> {
    let mut companions = Companions::without_stock(request, notes)?;
    let mut reading = match () {
        () if ["mps", "gz"].contains(&extension(&source.path).as_str()) => Reading::new(miplib::read(source)?, None),
        () if Sheet::is_spreadsheet(source) => read_demand(source, request, companions.list.as_ref(), notes)?,
        () => Reading::new(json::read(source)?, None),
    };
    notes.provenance = reading.wire.made_with.take();
    // Settings may serve both the step that made an instance and the step that plans it.
    let may_be_in_already = !Sheet::is_spreadsheet(source) && request.is_from_settings("stock");
    let earlier = notes.provenance.as_ref().and_then(|earlier| earlier.settings.get("stock"));
    let name = request.path("stock").and_then(Path::file_name);
    if may_be_in_already && earlier.is_some_and(|earlier| name.is_some_and(|name| name == earlier.as_str())) {
        notes.push(Note::assumption("kept the stock that it was forecast with").advise("{stock=FILE} replaces that"));
        return Ok((reading, companions));
    }
    if may_be_in_already && !reading.wire.counts_stock_apart() {
        let note = Note::warning("the settings name stock, which is taken off twice if this instance is net of it");
        notes.push(note.advise("{stock=none} leaves it out"));
    }
    companions.read_stock(request, Some(source), Some(&reading), notes)?;
    Ok((reading, companions))
}

/// Several styles stand in together for a new one. So do all, if none is named.
fn forecast(source: &Source, request: &Request, notes: &mut Notes) -> Result<(Reading, Companions)> {
    let sales = Sales::read(source, request, notes)?;
    let forecaster = Forecaster::new(&sales, i32::MAX, notes);
    let mut styles = sales.chosen_styles.clone();
    if styles.is_empty() {
        let units = forecaster.history.units_by_style();
        styles = (0..units.len()).filter(|&style| units[style] > 0.0).collect();
        let note = || Note::assumption(format!("its {} styles stand in together for a new one", styles.len()));
        notes.extend((styles.len() > 1).then(|| note().advise("{style} chooses")));
    }
    let total = match (request.value("total"), &styles[..]) {
        (None, &[style]) => style_totals(&sales.ledger.styles, request, notes)?[style],
        (total, _) => total,
    };
    let subject = forecaster.subject(styles);
    let stores = forecaster.store_names(request);
    let range = Range::read(
        &[subject.name.unwrap_or_default()],
        &Vec::from_iter(stores.iter().map(String::as_str)),
        request,
        notes,
    )?;
    let subject = Subject { total, carriers: range.carriers(0), ..subject };
    let Forecast { reading, strangers } = forecaster.forecast(&subject, request, notes).map_err(|note| {
        let mut error = Error::from(note).of_file(&source.path);
        error.note.place.file = Some(DEMAND);
        error
    })?;
    notes.extend(warn_of_strangers(strangers.iter().map(|store| (None, store))));
    Ok((reading, sales.companions))
}
