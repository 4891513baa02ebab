//! The season that a request stands for: from sales, from a sheet of demand, or from a season's JSON.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use prepack_race::Decimal;
use prepack_retail::Instance;
use prepack_retail::season::Season;
use rayon::prelude::*;

use super::forecaster::{StoreNotCarrying, warn_of_stores_not_carrying};
use super::keeping::keeping;
use super::rules::{NAMED_RULES, named_rules};
use super::season_style::{MadeStyle, StyleMaker};
use super::size_ranges::{missing_sizes, size_ranges};
use super::styles::Styles;
use crate::error::{Error, Form, Note, NoteKind, Notes, Result};
use crate::family::interface::{ReadingProgress, Watcher};
use crate::family::retail::formats::season::WireSeason;
use crate::family::retail::packs::is_picked;
use crate::family::retail::style_notes::StyleNotes;
use crate::io::json;
use crate::io::numbers::Amount;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::reader::{Sales, SplitDemand, StockTaken};
use crate::report::words::{counted, first_few};
use crate::request::{DEMAND, Request};
use crate::schema::WireInstance;

/// What a season's JSON has beside its styles. The request may replace each.
#[derive(Default)]
struct SeasonFields {
    name: Option<String>,
    budget: Option<Amount>,
    shared_packs: Option<usize>,
}

pub(crate) fn read_season(
    source: &Source,
    request: &Request,
    notes: &mut Notes,
    watcher: Watcher<'_>,
) -> Result<Season> {
    let is_spreadsheet = Sheet::is_spreadsheet(source);
    if is_spreadsheet && request.forecasts() {
        let sales = Sales::read(source, request, notes)?;
        return from_sales(Arc::new(sales), source, request, notes, watcher);
    }
    if let Some(file) = ["styles", "range"].into_iter().find(|file| is_given_for_this_job(request, file)) {
        let note = Note::fault("it is not forecast here, so it cannot be given ").option(file, Form::Flag);
        return Err(Error::from(note).of_file(&source.path));
    }
    if is_spreadsheet {
        from_sheet(source, request, notes, watcher)
    } else {
        from_json(source, request, notes, watcher)
    }
}

/// Whether the option was given by itself, and not by a settings file, which may serve several jobs.
fn is_given_for_this_job(request: &Request, option: &str) -> bool {
    request.has(option) && !request.is_from_settings(option)
}

pub(crate) fn from_sales(
    sales: Arc<Sales>,
    source: &Source,
    request: &Request,
    notes: &mut Notes,
    watcher: Watcher<'_>,
) -> Result<Season> {
    if is_given_for_this_job(request, "total") {
        let note = Note::fault("").naming(Form::Flag, "a season takes no {total}; give each style's in the {styles}");
        return Err(note.into());
    }
    let styles = Styles::of_sales(sales, &source.path, request, notes)?;
    assemble(&styles, SeasonFields::default(), source, request, notes, watcher)
}

/// A spreadsheet that the request does not ask to forecast. Rows of several dates are past sales all the same, unless
/// the request says that they are not.
fn from_sheet(source: &Source, request: &Request, notes: &mut Notes, watcher: Watcher<'_>) -> Result<Season> {
    let demand = match SplitDemand::unless_it_may_be_sales(source, request, notes)? {
        Some(demand) => demand,
        None => {
            let mut as_sales = request.clone();
            as_sales.set("forecast", "true")?;
            let mut sales_notes = notes.clone();
            let sales = Sales::read(source, &as_sales, &mut sales_notes);
            // A fault in the stock may only show that it does not suit sales, and then the file is read as demand.
            let is_demand_at_fault = sales.as_ref().is_err_and(|error| error.note().place().file == Some(DEMAND));
            if is_demand_at_fault || sales_notes.outlines.get(DEMAND).is_some_and(|file| file.is_dated) {
                *notes = sales_notes;
                return from_sales(Arc::new(sales?), source, &as_sales, notes, watcher);
            }
            SplitDemand::of_source(source, request, notes)?
        }
    };
    assemble(&Styles::of_demand(demand, &source.path), SeasonFields::default(), source, request, notes, watcher)
}

fn from_json(source: &Source, request: &Request, notes: &mut Notes, watcher: Watcher<'_>) -> Result<Season> {
    let wire = read_json(source)?;
    notes.provenance = wire.made_with;
    let shared_packs = wire.shared_packs.map(|ratios| ratios.0 as usize);
    let fields = SeasonFields { name: wire.name, budget: wire.budget, shared_packs };
    let styles = Styles::of_list(wire.styles, source, request, notes)?;
    assemble(&styles, fields, source, request, notes, watcher)
}

/// A season's JSON, or a single instance as a season of one style.
fn read_json(source: &Source) -> Result<WireSeason> {
    let as_season = json::read(source);
    if as_season.is_err()
        && let Ok(mut style) = json::read::<WireInstance>(source)
    {
        style.name.get_or_insert_with(|| source.stem());
        let made_with = style.made_with.take();
        let budget = style.budget.take();
        return Ok(WireSeason { made_with, budget, styles: vec![style], ..WireSeason::default() });
    }
    as_season
}

/// Makes every style, and ties them together.
fn assemble(
    styles: &Styles,
    fields: SeasonFields,
    source: &Source,
    request: &Request,
    notes: &mut Notes,
    watcher: Watcher<'_>,
) -> Result<Season> {
    let names = styles.names();
    Season::check_size(names.len(), styles.cell_count().unwrap_or(0)).map_err(|invalid| source.error(invalid))?;
    let maker = StyleMaker::new(styles, fields.shared_packs, &source.path, request, notes)?;
    let made = make_all(&maker, &names, source, request, watcher)?;
    require_named_rules_to_match(&made, request)?;
    note_what_was_made(&made, styles, request, notes);
    notes.extend(maker.warn_of_unplanned_cartons(&names));

    let instances: Vec<Instance> = made.into_iter().filter_map(|style| style.instance).collect();
    if let Some(ratios) = maker.ratios_to_design() {
        notes.extend(size_ranges(&instances, ratios));
        notes.extend(missing_sizes(&instances));
    }
    let name = request.value("name").or(fields.name).unwrap_or_else(|| source.stem());
    let budget = budget_of(&instances, fields.budget, request, notes);
    let season = Season::new(name, instances)
        .and_then(|season| season.with_budget(budget).with_shared_packs(maker.shared_packs))
        .map_err(|invalid| source.error(invalid))?;
    keeping(season, request, notes)
}

/// Makes the styles on all of the request's threads. It fails with the faults of all that cannot be planned.
fn make_all<'a>(
    maker: &StyleMaker<'_>,
    names: &[&'a str],
    source: &Source,
    request: &Request,
    watcher: Watcher<'_>,
) -> Result<Vec<MadeStyle<'a>>> {
    let threads = request.value("threads").unwrap_or_else(prepack_platform::cores::count);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(Error::failed)?;
    let cells_so_far = AtomicUsize::new(0);
    // An error here ends the whole reading. A style's own fault is the inner result.
    let make = |(style, &name): (usize, &&'a str)| -> Result<Result<MadeStyle<'a>>> {
        let made = maker.make(style, name);
        // A sheet of demand shows its size only now, and must be refused before it takes all the memory.
        let cells = made.as_ref().map_or(0, MadeStyle::cell_count);
        let cells = cells + cells_so_far.fetch_add(cells, Ordering::Relaxed);
        Season::check_size(names.len(), cells).map_err(|invalid| source.error(invalid))?;
        if !watcher(ReadingProgress::StyleMade) {
            return Err(Error::failed("interrupted before the season was made"));
        }
        Ok(made)
    };
    watcher(ReadingProgress::Begun { styles: names.len() });
    let results: Vec<_> = pool.install(|| names.par_iter().enumerate().map(make).collect::<Result<_>>())?;

    let mut made = Vec::new();
    let mut faults = StyleNotes::default();
    for (name, result) in names.iter().zip(results) {
        match result {
            Ok(style) => made.push(style),
            // A fault in the sheet's rows says where it is, and may have answers that settle it for every style.
            Err(error) if error.note().place().file == Some(DEMAND) => return Err(error),
            Err(error) => faults.add(name, error.note().clone()),
        }
    }
    faults.refuse()?;
    Ok(made)
}

/// A rule for an item or a store holds in the styles that have it, but one that no style has is a slip.
fn require_named_rules_to_match(made: &[MadeStyle<'_>], request: &Request) -> Result<()> {
    for list in NAMED_RULES {
        for rule in named_rules(request, list) {
            if !made.iter().any(|style| style.matched_rules.iter().any(|name| name == rule.name())) {
                return Err(Note::in_option(list, format!("no style has {:?}", rule.name())).into());
            }
        }
    }
    Ok(())
}

/// Says in a few notes what was assumed or left out for single styles.
fn note_what_was_made(made: &[MadeStyle<'_>], styles: &Styles, request: &Request, notes: &mut Notes) {
    if styles.is_forecast() && request.has("stock") {
        let stores = made.iter().flat_map(|style| &style.instance).flat_map(|instance| &instance.definition().stores);
        let on_hand: u64 = stores.flat_map(|store| store.on_hand.iter().flatten()).map(|&units| u64::from(units)).sum();
        notes.push(format!("took {} of stock as on hand", counted(on_hand, "units")));
    }
    notes.extend(StockTaken::of_all(made.iter().map(|style| &style.stock)).notes());
    // Warnings are gathered apart, so that many assumptions cannot crowd them out.
    let mut assumptions = StyleNotes::default();
    let mut warnings = StyleNotes::default();
    for style in made {
        for note in style.notes.iter().filter(|note| !notes.list.iter().any(|said| said.says_the_same(note))) {
            let gathered = if note.kind() == NoteKind::Warning { &mut warnings } else { &mut assumptions };
            gathered.add(style.name, note.clone());
        }
    }
    let planned = made.iter().filter(|style| style.instance.is_some()).count();
    notes.extend(assumptions.into_notes(planned));
    notes.extend(warnings.into_notes(planned));

    let stores_not_carrying = made.iter().flat_map(|style| {
        style.stores_not_carrying.iter().map(|store| StoreNotCarrying { style: Some(style.name), store })
    });
    notes.extend(warn_of_stores_not_carrying(stores_not_carrying));
    let unpacked: Vec<String> =
        made.iter().filter(|style| style.instance.is_none()).map(|style| format!("{:?}", style.name)).collect();
    if !unpacked.is_empty() {
        let count = counted(unpacked.len(), "styles");
        notes.push(format!("left out {count} without a given pack ({})", first_few(&unpacked)));
    }
}

/// The budget for all styles together: the request's, or else the one in the season's file.
fn budget_of(styles: &[Instance], in_file: Option<Amount>, request: &Request, notes: &mut Notes) -> Option<Decimal> {
    let Amount(budget) = request.value::<Option<Amount>>("budget").unwrap_or(in_file)?;
    let mut uncosted = Vec::new();
    for style in styles.iter().map(Instance::definition) {
        if (0..style.items.len()).all(|item| style.unit_cost_of(item).is_none()) {
            uncosted.push(format!("{:?}", style.name));
        }
    }
    if !uncosted.is_empty() {
        let note = Note::warning("").naming(Form::FieldAndFlag, "the {budget} does not limit ");
        notes.push(note.text(format!(
            "{} without a cost ({})",
            counted(uncosted.len(), "styles"),
            first_few(&uncosted)
        )));
    }
    // Cartons that exist have been paid for, so only a budget that is given for this job limits them.
    let is_paid = styles.iter().all(|style| is_picked(style.definition()));
    if is_paid && !is_given_for_this_job(request, "budget") { None } else { Some(budget) }
}
