//! Shows what a file of demand or sales holds, before all of its settings are given.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use prepack_race::Problem;
use prepack_retail::season::Season;

use super::assembly::rules::{rules_of, validated};
use super::assembly::season::from_sales;
use super::assembly::styles::Styles;
use super::dimensions::{season_outline, style_outline};
use super::report::understood;
use crate::error::{Error, Note, Notes, Result};
use crate::family::interface::{Inspected, Previewed, ReadFiles, read_each_time};
use crate::family::plan_file::infeasible;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::reader::{Sales, style_table};
use crate::request::{DEMAND, Request};
use crate::schema::WireInstance;

/// The files of one style.
struct StyleFiles {
    styles: Styles,
    origin: PathBuf,
}

pub(super) fn read_style(source: &Source, request: &Request, notes: &mut Notes) -> Result<Box<dyn ReadFiles>> {
    Ok(Box::new(StyleFiles { styles: Styles::as_one(source, request, notes)?, origin: source.path.clone() }))
}

impl ReadFiles for StyleFiles {
    fn preview(&self, request: &Request, previewed: &mut Previewed, notes: &mut Notes) -> Result<()> {
        let draft = self.styles.draft_alone(0, request, notes)?;
        previewed.is_forecast = self.styles.is_forecast();
        previewed.file_rules = rules_of(&draft.reading.wire);
        previewed.stores = draft.reading.wire.stores.iter().flatten().map(|store| store.name.clone()).collect();

        let wire = self.styles.complete_draft(draft, request, notes)?;
        let demand = wire.clone().into_demand().map_err(|cause| Error::in_file(&self.origin, cause))?;
        previewed.outline = Some(style_outline(&demand));
        // The page shows the totals first, and the first stores last.
        previewed.tables = understood::demand_tables(&demand);
        previewed.tables.rotate_left(1);
        previewed.designs_packs = !request.is_on("only_packs");
        validated(wire, &self.origin).map(drop)
    }
}

/// The sales that a season is forecast from.
struct SeasonFiles {
    sales: Arc<Sales>,
    source: Source,
}

pub(super) fn read_season(source: &Source, request: &Request, notes: &mut Notes) -> Result<Box<dyn ReadFiles>> {
    if !Sheet::is_spreadsheet(source) || !request.forecasts() {
        return Ok(read_each_time::<Season>(source));
    }
    Ok(Box::new(SeasonFiles { sales: Arc::new(Sales::read(source, request, notes)?), source: source.clone() }))
}

impl ReadFiles for SeasonFiles {
    fn preview(&self, request: &Request, previewed: &mut Previewed, notes: &mut Notes) -> Result<()> {
        previewed.is_forecast = true;
        previewed.styles = style_table(&self.sales, request);
        previewed.stores.clone_from(&self.sales.ledger.stores);

        let season = from_sales(Arc::clone(&self.sales), &self.source, request, notes, &|_| true)?;
        previewed.outline = Some(season_outline(&season));
        previewed.tables = vec![understood::forecasts_table(&season)];
        season.bound().map(drop).map_err(|fault| infeasible(&fault))
    }

    fn reads_styles_each_time(&self) -> bool {
        true
    }
}

/// Shows a file as one style. A file that is too large for that is shown as a chain's sales.
pub(super) fn inspect_style(source: &Source, request: &Request, notes: &mut Notes) -> Result<Inspected> {
    let wire = Styles::as_one(source, request, notes).and_then(|styles| styles.complete(0, request, notes));
    let is_too_large = wire.is_err() && notes.outlines.get(DEMAND).is_some_and(|file| file.is_past_limits);
    if !is_too_large {
        return inspect_draft(wire?, &source.path);
    }
    *notes = Notes::default();
    let sales = Sales::read(source, request, notes)?;
    let note = Note::assumption("it is too large to plan as one instance");
    notes.push(note.advise("{style} plans one style, and a season or a batch plans each"));
    Ok(inspect_sales(&sales))
}

/// Shows a season's spreadsheet. None for a season's JSON.
pub(super) fn inspect_season(source: &Source, request: &Request, notes: &mut Notes) -> Result<Option<Inspected>> {
    if !Sheet::is_spreadsheet(source) {
        return Ok(None);
    }
    let sales = Sales::read(source, request, notes)?;
    let inspected = inspect_sales(&sales);
    if request.forecasts() {
        // The sheets of styles and the range have notes and faults to show too.
        Styles::of_sales(Arc::new(sales), &source.path, request, notes)?;
    }
    Ok(Some(inspected))
}

/// Shows one style's demand, with the settings that it has and those that it still needs.
pub(crate) fn inspect_draft(wire: WireInstance, origin: &Path) -> Result<Inspected> {
    let mut inspected = Inspected::default();
    for rule in rules_of(&wire) {
        inspected.settings.insert(rule.option.to_owned(), Some(rule.value));
    }
    for setting in wire.needed_settings() {
        if setting.is_missing {
            inspected.settings.insert(setting.option.to_owned(), None);
        }
    }
    let demand = wire.into_demand().map_err(|cause| Error::in_file(origin, cause))?;
    inspected.outline = style_outline(&demand);
    inspected.tables = understood::demand_tables(&demand);
    inspected.totals = Some(understood::totals_table(&demand));
    Ok(inspected)
}

fn inspect_sales(sales: &Sales) -> Inspected {
    let tables = vec![understood::best_sellers_table(sales)];
    Inspected { outline: understood::sales_outline(sales), tables, ..Inspected::default() }
}
