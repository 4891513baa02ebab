//! The season that a request stands for: from a file of sales, or from its own JSON.

use std::collections::BTreeSet;

use prepack_race::{Decimal, Problem};
use prepack_retail::season::Season;
use prepack_retail::{Instance, limits};
use rayon::prelude::*;
use serde_json::{Map, Value};

use super::cartons::cartons_left;
use super::keeping::keeping;
use super::size_ranges::{missing_sizes, size_ranges};
use super::wire::WireSeason;
use super::workbook::ListedPacks;
use crate::error::{Error, ErrorKind, Form, Note, Notes, Result};
use crate::family::retail::forecaster::warn_of_strangers;
use crate::family::retail::given::fixed_packs;
use crate::family::retail::input::Input;
use crate::family::retail::lineup::{Lineup, refusal};
use crate::family::retail::settings::{complete_with, name_of, narrowed};
use crate::family::retail::totals::{demand, is_picked};
use crate::io::json;
use crate::io::numbers::{Amount, Count};
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::reader::sizes::size_name;
use crate::reader::{Companions, Finder, Reading, Sales};
use crate::report::table::{Table, row};
use crate::report::words::{counted, first_few};
use crate::request::{DEMAND, Request, of_fault, of_invalid};
use crate::schema::{WireFixedPack, WireInstance};

/// Hears how many styles there are, and then of each that has been made. It answers whether to go on.
pub(crate) type Watcher<'a> = &'a (dyn Fn(Option<usize>) -> bool + Sync);

pub(crate) fn cell_count(season: &Season) -> usize {
    season.styles().map(|style| style.definition().stores.len() * style.definition().items.len()).sum()
}

pub(crate) fn read(source: &Source, request: &Request, notes: &mut Notes, watcher: Watcher<'_>) -> Result<Season> {
    if Sheet::is_spreadsheet(source) && request.forecasts() {
        return from_sales(&Sales::read(source, request, notes)?, source, request, notes, watcher);
    } else if let Some(file) =
        ["styles", "range"].into_iter().find(|file| request.has(file) && !request.is_from_settings(file))
    {
        let note = Note::fault("it is not forecast here, so it cannot be given ").option(file, Form::Flag);
        return Err(Error::from(note).of_file(&source.path));
    }
    let mut companions = Companions::without_stock(request, notes)?;
    let mut wire = match Sheet::is_spreadsheet(source) {
        true => {
            let (mut plain, mut seen) = (request.clone(), notes.clone());
            plain.unset("stock")?;
            let sales = Sales::read(source, &plain, &mut seen)?;
            // Dated rows are past sales, unless the request says that they are not.
            if seen.outlines[DEMAND].is_dated && !request.has("forecast") {
                plain.clone_from(request);
                plain.set("forecast", "true")?;
                return read(source, &plain, notes, watcher);
            }
            *notes = seen;
            of_demand(&sales, source, plain)?
        }
        false => of_json(source)?,
    };
    notes.provenance = wire.made_with.take();
    // Settings may serve both the step that made a season and the step that plans it.
    if Sheet::is_spreadsheet(source) || !request.is_from_settings("stock") {
        companions.read_stock(request, Some(source), None, notes)?;
    }
    let styles = std::mem::take(&mut wire.styles);
    let cells = |own: &WireInstance| own.stores.as_ref().map_or(0, Vec::len) * own.items.as_ref().map_or(0, Vec::len);
    let names: Vec<String> =
        (1..).zip(&styles).map(|(number, own)| own.name.clone().unwrap_or(format!("style {number}"))).collect();
    let assembly =
        Assembly::new(source, request, &companions, wire, [styles.len(), styles.iter().map(cells).sum()], notes)?;
    let has_costs =
        ["understock_cost", "overstock_cost"].iter().any(|own| request.has(own) && !request.is_from_settings(own));
    if has_costs && styles.iter().any(|own| own.salvage().is_some_and(|salvage| salvage > Decimal::default())) {
        notes.push(Note::warning("the costs no longer follow from the prices, so the margin counts no salvage"));
    }
    let make = |(own, name): (WireInstance, &String)| {
        // Costs that were made from the prices follow them, as they did from the sheet of styles.
        let salvage = own.salvage().filter(|_| !has_costs);
        let set_terms = |wire: &mut WireInstance| salvage.into_iter().for_each(|salvage| wire.set_costs(salvage));
        assembly.style(Reading::new(own, Some(name.clone())), name, set_terms)
    };
    let made = assembly.in_parallel(styles.into_iter().zip(&names).collect(), make, watcher)?;
    assembly.season(made, &Vec::from_iter(names.iter().map(String::as_str)), notes)
}

pub(crate) fn from_sales(
    sales: &Sales,
    source: &Source,
    request: &Request,
    notes: &mut Notes,
    watcher: Watcher<'_>,
) -> Result<Season> {
    if request.has("total") && !request.is_from_settings("total") {
        return Err(Note::fault("")
            .naming(Form::Flag, "a season takes no {total}; give each style's in the {styles}")
            .into());
    }
    let lineup = Lineup::new(sales, request, notes)?;
    let names = lineup.names();
    let assembly = Assembly::new(
        source,
        request,
        &sales.companions,
        WireSeason::default(),
        [names.len(), lineup.cell_count()],
        notes,
    )?;
    let make = |style: usize| {
        let forecast = lineup.forecast(style, true, request)?;
        let made = assembly.style(forecast.reading, names[style], |wire| lineup.set_terms(style, wire))?;
        Ok(Made { strangers: forecast.strangers, ..made })
    };
    let made = assembly.in_parallel((0..names.len()).collect(), make, watcher)?;
    let held = made.iter().flatten().filter_map(|own| own.instance.as_ref()).flat_map(|own| &own.definition().stores);
    let held: u64 = held.flat_map(|store| store.on_hand.iter().flatten()).map(|&units| u64::from(units)).sum();
    notes.extend(request.has("stock").then(|| format!("took {} of stock as on hand", counted(held, "units"))));
    assembly.season(made, &names, notes)
}

/// What each style is expected to sell, and the costs that it is planned with.
pub(crate) fn forecasts(season: &Season) -> Table {
    let headers = ["style", "stores", "items", "forecast", "cost of a unit short", "cost of a unit left over"];
    let mut table = Table::new("Styles", headers);
    for own in season.styles().map(Instance::definition) {
        let [under, over] = [own.understock_cost, own.overstock_cost].map(Decimal::to_f64);
        table.push(row![&own.name, own.stores.len(), own.items.len(), demand(own).round(), under, over]);
    }
    table
}

/// A single instance is a season of one style.
fn of_json(source: &Source) -> Result<WireSeason> {
    json::read(source).or_else(|error| {
        let mut style: WireInstance = json::read(source).map_err(|_| error)?;
        style.name.get_or_insert_with(|| source.stem());
        Ok(WireSeason {
            made_with: style.made_with.take(),
            budget: style.budget.take(),
            styles: vec![style],
            ..WireSeason::default()
        })
    })
}

/// Each style of a sheet of demand, as it stands.
fn of_demand(sales: &Sales, source: &Source, mut plain: Request) -> Result<WireSeason> {
    let chosen = |(place, _): &(usize, &String)| sales.chosen_styles.is_empty() || sales.chosen_styles.contains(place);
    let style = |(_, name): (usize, &String)| {
        plain.set("style", name)?;
        Ok(Input::read(source, &plain, &mut Notes::default())?.reading.wire)
    };
    let styles = sales.ledger.styles.iter().enumerate().filter(chosen).map(style).collect::<Result<_>>()?;
    Ok(WireSeason { styles, ..WireSeason::default() })
}

/// What the styles are made with.
struct Assembly<'a> {
    source: &'a Source,
    request: &'a Request,
    /// Without the rules that are the season's own.
    of_styles: Request,
    companions: &'a Companions,
    name: String,
    budget: Option<Decimal>,
    shared_packs: Option<usize>,
    /// That of the file, which the request may have changed.
    earlier_shared_packs: Option<usize>,
    /// The given packs, which are read once if they are a season's own workbook.
    packs: Option<(Source, Option<ListedPacks>)>,
}

#[derive(Default)]
struct Made {
    /// None if only given packs are to be used, and it has none.
    instance: Option<Instance>,
    strangers: Vec<String>,
    /// The names in the rules for items and stores that it has.
    matched: Vec<String>,
    notes: Vec<Note>,
}

impl<'a> Assembly<'a> {
    /// `wire` has the file's own fields. The season has so many styles and cells.
    fn new(
        source: &'a Source,
        request: &'a Request,
        companions: &'a Companions,
        wire: WireSeason,
        [styles, cells]: [usize; 2],
        notes: &mut Notes,
    ) -> Result<Self> {
        Season::check_size(styles, cells).map_err(|invalid| source.error(invalid))?;
        let (mut of_styles, earlier_shared_packs) = (request.clone(), wire.shared_packs.map(|most| most.0 as usize));
        ["budget", "name"].iter().try_for_each(|name| of_styles.unset(name))?;
        let packs = request.open("packs")?.map(|file| match Sheet::is_spreadsheet(&file) {
            true => cartons_left(&file, notes).map(|listed| (file, listed)),
            false => Err(file.error("a season's packs are read from its workbook, or from a sheet of packs")),
        });
        Ok(Self {
            name: request.value("name").or(wire.name).unwrap_or_else(|| source.stem()),
            budget: request.value::<Option<Amount>>("budget").unwrap_or(wire.budget).map(|amount| amount.0),
            shared_packs: request.value("shared_packs").unwrap_or(earlier_shared_packs),
            packs: packs.transpose()?,
            source,
            request,
            of_styles,
            companions,
            earlier_shared_packs,
        })
    }

    fn in_parallel<T: Send>(
        &self,
        tasks: Vec<T>,
        make: impl Fn(T) -> Result<Made> + Sync,
        watcher: Watcher<'_>,
    ) -> Result<Vec<Result<Made>>> {
        let threads = self.request.value("threads").unwrap_or_else(prepack_platform::cores::count);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(Error::failed)?;
        watcher(Some(tasks.len()));
        let made: Option<Vec<_>> =
            pool.install(|| tasks.into_par_iter().map(|task| Some(make(task)).filter(|_| watcher(None))).collect());
        made.ok_or_else(|| Error::failed("interrupted before the season was made"))
    }

    fn given_packs(&self, reading: &Reading, name: &str, notes: &mut Notes) -> Result<Option<Vec<WireFixedPack>>> {
        let items = reading.wire.items.as_deref().unwrap_or_default();
        let packs = match &self.packs {
            None => return Ok(None),
            Some((file, Some(listed))) => {
                let own = listed
                    .get(name)
                    .or_else(|| listed.values().nth(Finder::new(listed.keys().map(String::as_str)).find(name)?));
                own.into_iter().flatten().map(|pack| pack.to_fixed(items, file)).collect::<Result<_>>()?
            }
            Some((file, None)) => fixed_packs(file, items, Some(name), self.companions, self.request, notes)?,
        };
        Ok(Some(packs))
    }

    /// `set_terms` has the last word on its rules.
    fn style(&self, reading: Reading, name: &str, set_terms: impl Fn(&mut WireInstance)) -> Result<Made> {
        let (mut notes, own_packs) = (Notes::default(), reading.wire.fixed_packs.as_ref().map_or(0, Vec::len));
        let packs = self.given_packs(&reading, name, &mut notes)?;
        if self.request.is_on("only_packs") && packs.as_ref().is_some_and(Vec::is_empty) {
            return Ok(Made::default());
        }
        let ((request, matched), origin) = (narrowed(&self.of_styles, &reading.wire)?, &self.source.path);
        let mut wire = complete_with(reading, packs, self.companions, &request, origin, &mut Notes::default())?;
        set_terms(&mut wire);
        let exist = wire.fixed_packs.iter().flatten().all(|pack| pack.available.is_some());
        wire.budget = wire.budget.filter(|_| !(exist && self.request.is_on("only_packs")));
        wire.name = Some(name.to_owned());
        for item in wire.items.iter_mut().flatten().filter(|item| item.size.is_none()) {
            item.size = Some(size_name(&item.name, item.group.as_deref()).to_owned());
        }
        if let Some(ratios) = self.shared_packs.filter(|_| !self.request.is_on("only_packs")) {
            // Types that are just enough for every ratio in every colour stay so.
            let colours = wire.items.iter().flatten().map(|item| &item.group).collect::<BTreeSet<_>>().len();
            let enough = |ratios: usize, fixed: usize| Count((colours * ratios + fixed).min(limits::PACK_TYPES) as u32);
            let follows =
                self.earlier_shared_packs.is_some_and(|own| wire.max_pack_types == Some(enough(own, own_packs)));
            if wire.max_pack_types.is_none() || (follows && !self.request.has("max_pack_types")) {
                wire.max_pack_types = Some(enough(ratios, wire.fixed_packs.as_ref().map_or(0, Vec::len)));
            }
            wire.mix_groups = Some(false);
        }
        let instance = Instance::new(wire.into_definition()?).map_err(|invalid| of_invalid(&invalid))?;
        Ok(Made { instance: Some(instance), strangers: Vec::new(), matched, notes: notes.list })
    }

    fn season(&self, made: Vec<Result<Made>>, names: &[&str], notes: &mut Notes) -> Result<Season> {
        let faults =
            names.iter().zip(&made).filter_map(|(&name, own)| Some((name, own.as_ref().err()?.note().clone())));
        refusal(faults.collect()).map_or(Ok(()), Err)?;
        let made: Vec<Made> = made.into_iter().flatten().collect();
        for list in ["items", "stores"] {
            let records = self.request.value::<Option<Vec<Map<String, Value>>>>(list).flatten().unwrap_or_default();
            if let Some(name) = records
                .iter()
                .map(name_of)
                .find(|name| made.iter().all(|own| own.matched.iter().all(|own| own != name)))
            {
                return Err(Note::in_option(list, format!("no style has {name:?}")).into());
            }
        }
        for note in made.iter().flat_map(|own| &own.notes) {
            notes.extend((!notes.list.contains(note)).then(|| note.clone()));
        }
        let pairs = names
            .iter()
            .zip(&made)
            .flat_map(|(&style, own)| own.strangers.iter().map(move |store| (Some(style), store)));
        notes.extend(warn_of_strangers(pairs));
        let unpacked: Vec<String> =
            names.iter().zip(&made).filter(|own| own.1.instance.is_none()).map(|own| format!("{:?}", own.0)).collect();
        notes.extend((!unpacked.is_empty()).then(|| {
            format!("left out {} without a given pack ({})", counted(unpacked.len(), "styles"), first_few(&unpacked))
        }));

        if let Some((_, Some(listed))) = &self.packs {
            let finder = Finder::new(names.iter().copied());
            let others = Vec::from_iter(
                listed.keys().filter(|name| finder.find(name).is_none()).map(|name| format!("{name:?}")),
            );
            notes.extend((!others.is_empty()).then(|| {
                Note::warning(format!(
                    "the cartons of {} ({}) are not planned, and so will be missing from the new workbook",
                    counted(others.len(), "styles"),
                    first_few(&others)
                ))
            }));
        }

        let styles: Vec<Instance> = made.into_iter().filter_map(|own| own.instance).collect();
        if let Some(most) = self.shared_packs.filter(|_| !self.request.is_on("only_packs")) {
            notes.extend(size_ranges(&styles, most));
            notes.extend(missing_sizes(&styles));
        }
        let is_uncosted = |style: &&Instance| {
            (0..style.definition().items.len()).all(|item| style.definition().unit_cost_of(item).is_none())
        };
        let uncosted: Vec<String> =
            styles.iter().filter(is_uncosted).map(|own| format!("{:?}", own.definition().name)).collect();
        if self.budget.is_some() && !uncosted.is_empty() {
            let note = Note::warning("").naming(Form::FieldAndFlag, "the {budget} does not limit ");
            notes.push(note.text(format!(
                "{} without a cost ({})",
                counted(uncosted.len(), "styles"),
                first_few(&uncosted)
            )));
        }
        // Cartons that exist have been paid for, so only a budget that is given for this job limits them.
        let is_paid = styles.iter().all(|style| is_picked(style.definition()))
            && (!self.request.has("budget") || self.request.is_from_settings("budget"));
        let season = Season::new(&self.name, styles).and_then(|season| {
            season.with_budget(self.budget.filter(|_| !is_paid)).with_shared_packs(self.shared_packs)
        });
        keeping(season.map_err(|invalid| self.source.error(invalid))?, self.request, notes)
    }
}

/// Fails if some style can have no plan, or if the budget cannot buy what the stores must get.
pub(crate) fn require_feasible(season: &Season) -> Result<()> {
    let refuse = |fault| Error::of(ErrorKind::NoPlan, of_fault(Note::fault("the rules cannot all be met: "), &fault));
    season.bound().map(drop).map_err(refuse)
}
