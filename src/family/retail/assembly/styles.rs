//! The one source of styles for a race, a batch and a season.
//!
//! It reads the request's files once. A style's demand is added up or forecast only when that style is asked for, so
//! a job that takes them in turn holds few at a time.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use prepack_race::Decimal;

use super::draft::{Draft, Terms};
use super::forecaster::{StoreNotCarrying, warn_of_stores_not_carrying};
use super::lineup::Lineup;
use super::rules;
use crate::error::{Form, Note, Notes, Result};
use crate::family::retail::formats::published;
use crate::io::json;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::reader::{Companions, Reading, Sales, SplitDemand, read_demand};
use crate::request::{DEMAND, Request, Topic};
use crate::schema::WireInstance;

pub(crate) struct Styles {
    supply: Supply,
    /// The file of demand or sales, with which messages begin.
    origin: PathBuf,
}

enum Supply {
    /// Styles that were read whole, as from JSON.
    Listed { drafts: Vec<Draft>, companions: Box<Companions> },
    /// A spreadsheet of demand, with its rows sorted by style.
    Demand(Box<SplitDemand>),
    /// A spreadsheet of sales, with the forecast that was fitted to them.
    Sales(Box<Lineup>),
}

impl Styles {
    /// The file as a single style, for a race. The request may choose one of several, or else they count as one.
    pub fn as_one(source: &Source, request: &Request, notes: &mut Notes) -> Result<Self> {
        let origin = source.path.clone();
        // An instance is not sales, even under the settings that it was forecast with.
        if request.forecasts() && Sheet::is_spreadsheet(source) {
            let sales = Arc::new(Sales::read(source, request, notes)?);
            let lineup = Lineup::as_one(sales, source.stem(), request, notes)?;
            return Ok(Self { supply: Supply::Sales(lineup.into()), origin });
        }
        let mut companions = Companions::without_stock(request, notes)?;
        let mut reading = read_whole(source, request, &companions, notes)?;
        notes.provenance = reading.wire.made_with.take();
        read_stock_of_one(&mut companions, source, &reading, request, notes)?;
        if request.forecasts() {
            notes.push(no_forecast_was_made(request));
        }
        reading.wire.name.get_or_insert_with(|| source.stem());
        Ok(Self { supply: Supply::Listed { drafts: vec![reading.into()], companions: companions.into() }, origin })
    }

    /// Each style of a file, for a batch. None if it is neither sales nor demand with styles.
    ///
    /// A long file of demand is never held in memory, but is sorted into a temporary file in the `folder`.
    pub fn of_path(path: &Path, request: &Request, folder: &Path, notes: &mut Notes) -> Result<Option<Self>> {
        if request.forecasts() {
            let sales = Sales::read(&Source::open(path)?, request, notes)?;
            return Self::of_sales(Arc::new(sales), path, request, notes).map(Some);
        }
        let demand = SplitDemand::of_path(path, request, folder, notes)?;
        Ok(demand.map(|demand| Self::of_demand(demand, path)))
    }

    /// Each style that was sold, or that the request's sheet of styles lists.
    pub fn of_sales(sales: Arc<Sales>, origin: &Path, request: &Request, notes: &mut Notes) -> Result<Self> {
        Ok(Self { supply: Supply::Sales(Lineup::new(sales, request, notes)?.into()), origin: origin.to_owned() })
    }

    pub(super) fn of_demand(demand: SplitDemand, origin: &Path) -> Self {
        Self { supply: Supply::Demand(demand.into()), origin: origin.to_owned() }
    }

    /// The styles of a season's JSON.
    pub(super) fn of_list(
        styles: Vec<WireInstance>,
        source: &Source,
        request: &Request,
        notes: &mut Notes,
    ) -> Result<Self> {
        let mut companions = Companions::without_stock(request, notes)?;
        // Settings may serve both the step that made a season and the step that plans it.
        if !request.is_from_settings("stock") {
            companions.read_stock(request, Some(source), None, notes)?;
        }
        let is_given = |option: &str| request.has(option) && !request.is_from_settings(option);
        let has_new_costs = is_given("understock_cost") || is_given("overstock_cost");
        if has_new_costs && styles.iter().any(|style| style.salvage() > Some(Decimal::default())) {
            notes.push(Note::warning("the costs no longer follow from the prices, so the margin counts no salvage"));
        }
        let mut drafts = Vec::new();
        for (number, wire) in (1..).zip(styles) {
            // Costs that were made from the prices follow them, as they did from the sheet of styles.
            let terms = Terms::with_salvage(if has_new_costs { None } else { wire.salvage() });
            let name = wire.name.clone().unwrap_or_else(|| format!("style {number}"));
            drafts.push(Draft { terms, ..Reading::new(wire, Some(name)).into() });
        }
        Ok(Self { supply: Supply::Listed { drafts, companions: companions.into() }, origin: source.path.clone() })
    }

    pub fn names(&self) -> Vec<&str> {
        match &self.supply {
            Supply::Listed { drafts, .. } => {
                drafts.iter().map(|draft| draft.reading.style.as_deref().unwrap_or_default()).collect()
            }
            Supply::Demand(demand) => demand.styles().collect(),
            Supply::Sales(lineup) => lineup.names(),
        }
    }

    pub fn is_forecast(&self) -> bool {
        matches!(self.supply, Supply::Sales(_))
    }

    /// The stores times the items of all styles, or a little more. None if that takes adding up every style.
    pub(super) fn cell_count(&self) -> Option<usize> {
        match &self.supply {
            Supply::Listed { drafts, .. } => Some(drafts.iter().map(|draft| draft.reading.wire.cell_count()).sum()),
            Supply::Demand(_) => None,
            Supply::Sales(lineup) => Some(lineup.cell_count()),
        }
    }

    /// The item list and the stock that go with the styles.
    pub(super) fn companions(&self) -> &Companions {
        match &self.supply {
            Supply::Listed { companions, .. } => companions,
            Supply::Demand(demand) => &demand.companions,
            Supply::Sales(lineup) => &lineup.sales().companions,
        }
    }

    /// The style at this place among the [`names`](Self::names). A forecast's error does not name the file.
    pub(super) fn draft(&self, style: usize, request: &Request, notes: &mut Notes) -> Result<Draft> {
        match &self.supply {
            Supply::Listed { drafts, .. } => Ok(drafts[style].clone()),
            Supply::Demand(demand) => Ok(demand.reading(style, notes)?.into()),
            Supply::Sales(lineup) => Ok(lineup.forecast(style, request, notes)?),
        }
    }

    /// The draft of a style that is planned by itself, whose notes and error must then stand alone.
    pub fn draft_alone(&self, style: usize, request: &Request, notes: &mut Notes) -> Result<Draft> {
        let draft = self.draft(style, request, notes).map_err(|mut error| {
            if self.is_forecast() {
                error = error.of_file(&self.origin);
                error.note.place.file = Some(DEMAND);
            }
            error
        })?;
        notes.extend(warn_of_stores_not_carrying(
            draft.stores_not_carrying.iter().map(|store| StoreNotCarrying { style: None, store }),
        ));
        Ok(draft)
    }

    /// The draft with the request's rules, given packs and stock. Some settings may still be missing.
    pub fn complete_draft(&self, draft: Draft, request: &Request, notes: &mut Notes) -> Result<WireInstance> {
        let mut wire = rules::complete(draft.reading, self.companions(), request, &self.origin, notes)?;
        draft.terms.set_on(&mut wire);
        Ok(wire)
    }

    /// A style that is planned by itself, with the request's rules. Some settings may still be missing.
    pub fn complete(&self, style: usize, request: &Request, notes: &mut Notes) -> Result<WireInstance> {
        self.complete_draft(self.draft_alone(style, request, notes)?, request, notes)
    }
}

/// The demand of a public library's file, a spreadsheet or an instance's JSON.
fn read_whole(source: &Source, request: &Request, companions: &Companions, notes: &mut Notes) -> Result<Reading> {
    if let Some(wire) = published::read(source)? {
        Ok(Reading::new(wire, None))
    } else if Sheet::is_spreadsheet(source) {
        read_demand(source, request, companions.list.as_ref(), notes)
    } else {
        Ok(Reading::new(json::read(source)?, None))
    }
}

/// Reads the request's stock, unless the instance is known to hold it already.
///
/// That can happen because one settings file may serve both the step that made an instance and the step that plans it.
fn read_stock_of_one(
    companions: &mut Companions,
    source: &Source,
    reading: &Reading,
    request: &Request,
    notes: &mut Notes,
) -> Result<()> {
    if !Sheet::is_spreadsheet(source) && request.is_from_settings("stock") {
        let earlier_file = notes.provenance.as_ref().and_then(|made_with| made_with.settings.get("stock"));
        let file = request.path("stock").and_then(Path::file_name);
        if earlier_file.zip(file).is_some_and(|(earlier, file)| file == earlier.as_str()) {
            notes.push(
                Note::assumption("kept the stock that it was forecast with").advise("{stock=FILE} replaces that"),
            );
            return Ok(());
        }
        if !reading.wire.counts_stock_apart() {
            let note = Note::warning("the settings name stock, which is taken off twice if this instance is net of it");
            notes.push(note.advise("{stock=none} leaves it out"));
        }
    }
    companions.read_stock(request, Some(source), Some(reading), notes)
}

/// Says that the request's options for a forecast went unused.
fn no_forecast_was_made(request: &Request) -> Note {
    let mut note = Note::assumption("made no forecast, since the file is an instance and not a sheet of sales");
    let mut separator = ", and so left out ";
    for (option, _) in request.entries().filter(|(option, _)| option.topic == Topic::Forecast) {
        note = note.text(separator).option(option.name, Form::FieldAndFlag);
        separator = ", ";
    }
    note
}
