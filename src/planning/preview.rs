//! What a request would plan, and what stands in the way, for a client that shows it while it is being edited.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::error::{Error, FileOutline, Note, NoteKind, Notes, Result};
use crate::family::dispatch::with_family;
use crate::family::interface::{Previewed, Previewing, ReadFiles};
use crate::io::sheet::{Sheet, USUAL_ENCODINGS};
use crate::io::source::Source;
use crate::reader::style_workbook;
use crate::report::columns::columns_table;
use crate::report::table::Table;
use crate::request::{DEMAND, Job, OptionKind, OptionSpec, Request, Topic, When, options};
use crate::schema::ProblemKind;

/// The most names that are offered for one option.
const MOST_CANDIDATES: usize = 5_000;

/// A request as it is understood. Making one never fails: whatever is wrong is its `problem`.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Preview {
    /// The size of what would be planned, after any forecast and stock.
    pub outline: Option<String>,
    /// The totals of that, any given packs, and its first stores.
    pub tables: Vec<Table>,
    /// What each column of each file was read as, by the file's option.
    pub columns: BTreeMap<&'static str, Table>,
    /// What was left out or assumed.
    pub notes: Vec<Note>,
    /// What stands in the way of a plan. A user who can be asked is asked more than the command line's is.
    pub problem: Option<Error>,
    /// The options that bear on it, or that have values all the same, in the table's order.
    pub fields: Vec<Field>,
    /// Whether its demand is a forecast.
    pub is_forecast: bool,
    /// Whether it designs pre-packs, so that numbers of them can be compared.
    pub designs_packs: bool,
    /// Whether its file has dates, so that the forecast can be tested.
    pub can_backtest: bool,
    /// For a season that is forecast: its sheet of styles, or else a blank one for the styles that were sold.
    pub styles: Option<Table>,
    read: Option<Arc<FilesRead>>,
}

/// An option as it bears on one request.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Field {
    /// The option's name.
    pub name: &'static str,
    /// Whether a form shows it even when it has no value.
    pub is_basic: bool,
    /// Whether its value makes no difference, as the other options stand.
    pub is_ignored: bool,
    /// What the instance's own file has for it, which holds unless the request has a value.
    pub own: Option<String>,
    /// Names that it could take, such as the file's sheets, headers or styles.
    pub candidates: Vec<String>,
}

/// Kept from one preview to the next, since reading and forecasting take long and changing a rule does not.
struct FilesRead {
    request: Request,
    kind: ProblemKind,
    contents: Result<Box<dyn ReadFiles>>,
    notes: Notes,
}

impl FilesRead {
    fn of(request: &Request, source: &Source) -> Self {
        let (kind, mut notes) = (ProblemKind::of(source, request), Notes::default());
        let contents = with_family!(kind, F => F::read_files(source, request, &mut notes));
        Self { request: request.clone(), kind, contents, notes }
    }

    fn serves(&self, request: &Request) -> bool {
        // Only the stock of new styles is read by the sheet of styles.
        let are_styles_applied_later = self.contents.as_ref().is_ok_and(|files| files.reads_styles_each_time())
            && request.has("problem")
            && request.forecasts()
            && !request.has("stock");
        self.request.agrees_with(request, |spec| {
            let is_applied_later = ["only_packs", "packs"].contains(&spec.name)
                || spec.file == Some("packs")
                || (are_styles_applied_later && (spec.topic == Topic::Season || spec.file == Some("styles")));
            spec.shapes_the_problem() && spec.topic != Topic::Rules && !is_applied_later
        })
    }
}

/// Reads as much of a request as can be read. The files of an `earlier` preview are not read again if they are the same.
pub fn preview(request: &Request, earlier: Option<&Preview>) -> Preview {
    let (mut preview, mut seen) = (Preview::default(), Seen::default());
    let outcome = request.open(DEMAND).and_then(|source| {
        let Some(source) = source else { return Ok(()) };
        let kept = earlier.and_then(|earlier| earlier.read.clone()).filter(|read| read.serves(request));
        let read = Arc::clone(preview.read.insert(kept.unwrap_or_else(|| Arc::new(FilesRead::of(request, &source)))));
        (seen.kind, seen.notes) = (Some(read.kind), read.notes.clone());
        match &read.contents {
            Ok(files) => files.preview(request, &mut seen.previewed, &mut seen.notes),
            Err(error) => Err(error.clone()),
        }
        .map_err(|error| read.kind.or_misfit(&source, error))
    });
    let outlines = &seen.notes.outlines;
    preview.can_backtest = outlines.get(DEMAND).is_some_and(|outline| outline.is_dated);
    preview.columns = outlines.iter().filter_map(|(&file, outline)| Some((file, columns_table(outline)?))).collect();
    preview.fields = options().iter().filter_map(|spec| seen.field(spec, request, preview.can_backtest)).collect();
    // An answer may settle a fault in another file, as dated stock suits only a forecast.
    let is_demand_at_fault = outcome.as_ref().is_err_and(|error| error.note().place().file == Some(DEMAND));
    let question = outlines
        .get(DEMAND)
        .filter(|_| !is_demand_at_fault)
        .and_then(|file| question_of_demand(file, request, seen.kind));
    let files = options().iter().filter(|spec| spec.kind == OptionKind::File && Job::Plan.takes(spec));
    let missing = || files.filter(|spec| spec.name != "settings").find_map(|spec| request.open(spec.name).err());
    let question = question
        .map(|note| about(DEMAND, note))
        .or_else(|| question_of_packs(request).map(|note| about("packs", note)));
    preview.problem = missing().or(question).or(outcome.err());
    let earlier = seen.notes.provenance.iter();
    let earlier =
        earlier.flat_map(|made| made.notes.iter().map(Note::assumption).chain(made.details.iter().map(Note::detail)));
    preview.notes = earlier.chain(seen.notes.list.iter().cloned()).collect();
    let Previewed { outline, tables, styles, is_forecast, designs_packs, .. } = seen.previewed;
    Preview { outline, tables, styles, is_forecast, designs_packs, ..preview }
}

impl Preview {
    /// The table of [`styles`](Self::styles) as a workbook, for the option `styles`. Each change gives a row, a column
    /// and the text that was typed there. Rows after the last are new ones, and a row that is left blank is dropped.
    pub fn styles_workbook(&self, changes: &[(usize, usize, String)]) -> Result<Vec<u8>> {
        style_workbook(self.styles.clone().ok_or_else(|| Error::input("there is no table of styles"))?, changes)
    }
}

/// What has been learnt of the files.
#[derive(Default)]
struct Seen {
    kind: Option<ProblemKind>,
    notes: Notes,
    previewed: Previewed,
}

impl Seen {
    /// What the instance's file has for this option.
    fn file_rule(&self, option: &str) -> Option<&str> {
        self.previewed.file_rules.iter().find(|rule| rule.option == option).map(|rule| rule.value.as_str())
    }

    /// None if the option has no bearing on the request, and no value.
    fn field(&self, spec: &'static OptionSpec, request: &Request, is_dated: bool) -> Option<Field> {
        let kind = self.kind.unwrap_or(ProblemKind::Prepack);
        let (is_prepack, is_season) = (kind.has_packs(), kind == ProblemKind::Season);
        let demand = self.notes.outlines.get(DEMAND);
        let is_sheet = |file: &str| request.attached(file).map_or(request.has(file), Sheet::is_spreadsheet);
        let has_packs = request.has("packs") || request.has("fixed_packs") || self.file_rule("fixed_packs").is_some();
        let bears = match (spec.topic, spec.name) {
            (_, "settings") => return None,
            (Topic::Batch, _) => false,
            (_, DEMAND | "problem") => true,
            (_, "forecast") => is_prepack && is_sheet(DEMAND),
            (_, "only_packs") => is_prepack && has_packs,
            (Topic::Reading, name) if !is_prepack && is_about_demand(name) => false,
            (Topic::Reading, _) => spec.file.is_some_and(is_sheet),
            (_, "total") if is_season => false,
            (_, "styles") => is_prepack && is_sheet(DEMAND) && request.forecasts(),
            (Topic::Season, _) => is_season,
            (Topic::Forecast, _) => is_prepack && request.forecasts(),
            (Topic::Backtest, _) => is_dated,
            (Topic::Files | Topic::Rules, _) => is_prepack,
            (Topic::Suitcase, _) => kind == ProblemKind::Suitcase,
            (Topic::Cargo, _) => kind == ProblemKind::Cargo,
            _ => true,
        };
        let outline = spec.file.and_then(|file| self.notes.outlines.get(file)).cloned().unwrap_or_default();
        let mut candidates = match spec.bare_name() {
            "sheet" => outline.sheets,
            "style" => outline.styles,
            "keep_styles" => demand.map(|file| file.styles.clone()).unwrap_or_default(),
            "encoding" => USUAL_ENCODINGS.split(' ').map(str::to_owned).collect(),
            "closed_stores" | "keep_stores" => self.previewed.stores.clone(),
            name if name.ends_with("_column") || name.ends_with("_columns") => outline.headers,
            _ => Vec::new(),
        };
        candidates.truncate(MOST_CANDIDATES);
        let own = match spec.name {
            "forecast" => Some(request.forecasts().to_string()),
            name => self.file_rule(name).map(str::to_owned),
        };
        let is_basic = match spec.name {
            "style" => !is_season && demand.is_some_and(|file| file.styles.len() > 1),
            "budget" if is_season => true,
            "keep_styles" | "keep_stores" => request.has("keep"),
            "forecast" => is_dated,
            _ => spec.is_basic || (own.is_some() && spec.kind != OptionKind::Distribution),
        };
        let is_ignored = request.ignores(spec) && (spec.when == When::Designing || request.has(spec.name));
        (bears || request.has(spec.name)).then_some(Field { name: spec.name, is_basic, is_ignored, own, candidates })
    }
}

/// Whether a reading option speaks of stores, styles, sizes or dates, which the other families' sheets lack.
fn is_about_demand(name: &str) -> bool {
    name.ends_with("_column")
        || ["style", "only_rows", "item_columns", "stores_across", "one_order", "sum_repeats", "date_order"]
            .contains(&name)
}

fn about(file: &'static str, mut question: Note) -> Error {
    question.place.file = Some(file);
    question.into()
}

fn question_of_demand(file: &FileOutline, request: &Request, kind: Option<ProblemKind>) -> Option<Note> {
    let ask = |text: String| Note::new(NoteKind::Doubt, text);
    if file.is_dated && !request.has("forecast") && !request.forecasts() {
        let question = ask("Its rows have dates. Are they past sales, or the demand itself?".to_owned());
        let question = question.or_choose("Past sales: forecast from them", "forecast", true);
        return Some(question.or_choose("The demand itself: add the dates up", "forecast", false));
    }
    let all = if request.forecasts() { "A new style, like all of these" } else { "All together, in the same packs" };
    (file.styles.len() > 1 && !request.has("style") && kind != Some(ProblemKind::Season)).then(|| {
        let question = ask(format!("It has {} styles. Which one is to be planned?", file.styles.len()));
        question
            .or_choose("Each of them, as one season", "problem", ProblemKind::Season.name())
            .or_choose_among("style", file.styles.iter().map(String::as_str), str::to_owned)
            .or_choose(all, "style", "")
    })
}

fn question_of_packs(request: &Request) -> Option<Note> {
    (request.has(DEMAND) && request.has("packs") && !request.has("only_packs")).then(|| {
        let question =
            Note::new(NoteKind::Doubt, "Are the given packs the only ones, or may others be designed beside them?");
        question.or_choose("Use only the given packs", "only_packs", true).or_choose(
            "Design others too",
            "only_packs",
            false,
        )
    })
}
