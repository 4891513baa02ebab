//! Shows what a file is read as, before any settings are given.

use std::collections::BTreeMap;

use super::instance::read_request;
use crate::error::{Error, Note, NoteKind, Notes, Result};
use crate::family::retail::input::Input;
use crate::family::retail::lineup::Lineup;
use crate::family::retail::{settings, totals, understood};
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::io::text::printable;
use crate::reader::Sales;
use crate::report::table::Table;
use crate::request::{DEMAND, ReadOptions, Request};
use crate::schema::ProblemKind;
use crate::schema::WireInstance;

/// A file as it was understood.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// Its size, in a few words.
    pub outline: String,
    /// What was left out or assumed, and why.
    pub notes: Vec<String>,
    /// For demand: each column's role, the first stores, and the totals.
    pub tables: Vec<Table>,
    /// The sheets of its workbook.
    pub sheets: Vec<String>,
    /// Its styles, whether or not they were read.
    pub styles: Vec<String>,
    /// Whether it has units of several dates, and so could be [forecast](super::forecast) from.
    pub is_dated: bool,
    /// The top-level pre-pack settings so far, as flags take them. One that is still needed has no value.
    pub settings: BTreeMap<String, Option<String>>,
    /// The table of totals, which is also among the `tables`.
    #[serde(skip)]
    pub totals: Option<Table>,
    /// The `notes` as typed values, for a client that has no flags.
    #[serde(skip)]
    pub typed_notes: Vec<Note>,
}

/// Reads a file as [`read`](super::read) does, but demand needs no capacities or costs.
pub fn inspect(source: &Source, options: &ReadOptions) -> Result<Inspection> {
    let (request, mut notes) = (options.request_for(source)?, Notes::default());
    let kind = ProblemKind::of(source, &request);
    if kind == ProblemKind::Season && Sheet::is_spreadsheet(source) {
        return Inspection::of_sales(source, &request, true);
    } else if kind != ProblemKind::Prepack {
        let instance = read_request(&request)?;
        let (notes, typed_notes) = (instance.notes().to_vec(), instance.typed_notes().to_vec());
        return Ok(Inspection { outline: instance.outline(), notes, typed_notes, ..Inspection::default() });
    }
    let wire = Input::read(source, &request, &mut notes).and_then(|input| input.into_complete(&request, &mut notes));
    if wire.is_err() && notes.outlines.get(DEMAND).is_some_and(|file| file.is_past_limits) {
        return Inspection::of_sales(source, &request, false);
    }
    Inspection::of(wire.map_err(|error| ProblemKind::Prepack.or_misfit(source, error))?, source, &notes)
}

impl Inspection {
    pub(super) fn of(wire: WireInstance, source: &Source, notes: &Notes) -> Result<Self> {
        let missing = wire.needed_settings().into_iter().filter(|setting| !setting.1).map(|setting| (setting.0, None));
        let given = settings::rules_of(&wire).into_iter().map(|(name, value)| (name, Some(value)));
        let settings = given.chain(missing).map(|(name, value)| (name.to_owned(), value)).collect();
        let demand = wire.into_demand().map_err(|cause| Error::in_file(&source.path, cause))?;
        let file = notes.outlines.get(DEMAND).cloned().unwrap_or_default();
        Ok(Self {
            outline: totals::outline(&demand),
            notes: notes.texts(),
            typed_notes: notes.list.clone(),
            tables: understood::columns(&file).into_iter().chain(understood::tables(&demand)).collect(),
            totals: Some(understood::totals(&demand)),
            sheets: file.sheets,
            styles: file.styles,
            is_dated: file.is_dated,
            settings,
        })
    }

    /// For a season, or a file of more items than one instance may have.
    fn of_sales(source: &Source, request: &Request, is_season: bool) -> Result<Self> {
        let mut notes = Notes::default();
        let sales = Sales::read(source, request, &mut notes)?;
        let (outline, best_sellers) = understood::of_sales(&sales);
        if !is_season {
            let note = Note::assumption("it is too large to plan as one instance");
            notes.push(note.advise("{style} plans one style, and a season or a batch plans each"));
        } else if request.forecasts() {
            Lineup::new(&sales, request, &mut notes)?;
        }
        let file = notes.outlines.get(DEMAND).cloned().unwrap_or_default();
        let tables = understood::columns(&file).into_iter().chain([best_sellers]).collect();
        let (sheets, styles, is_dated) = (file.sheets, file.styles, file.is_dated);
        Ok(Self {
            outline,
            notes: notes.texts(),
            typed_notes: notes.list,
            tables,
            sheets,
            styles,
            is_dated,
            ..Self::default()
        })
    }

    /// All of it, for a terminal of this `width` in columns.
    pub fn to_text(&self, width: Option<u16>) -> String {
        let listed = |are_details: bool| -> String {
            let is_detail =
                |place: usize| self.typed_notes.get(place).is_some_and(|note| note.kind() == NoteKind::Detail);
            let notes = self.notes.iter().enumerate().filter(|(place, _)| is_detail(*place) == are_details);
            notes.map(|(_, note)| format!("- {}\n", printable(note))).collect()
        };
        let details =
            Some(listed(true)).filter(|text| !text.is_empty()).map(|text| format!("\nDetails of the method\n{text}"));
        let tables = self.tables.iter().map(|table| format!("\n{}", table.to_text(width)));
        std::iter::once(format!("{}\n{}", self.outline, listed(false))).chain(tables).chain(details).collect()
    }
}
