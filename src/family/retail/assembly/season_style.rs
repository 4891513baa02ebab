//! Makes one style of a season: its draft with the request's rules, its given packs, and room for the shared ratios.

use std::collections::BTreeSet;
use std::path::Path;

use prepack_retail::{Instance, limits};

use super::rules::{complete_with, narrowed};
use super::styles::Styles;
use crate::error::{Note, NoteKind, Notes, Result};
use crate::family::retail::dimensions::cell_count;
use crate::family::retail::formats::given::fixed_packs;
use crate::family::retail::formats::workbook::{ListedPacks, cartons_left};
use crate::io::numbers::Count;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::reader::sizes::size_name;
use crate::reader::{Finder, StockTaken};
use crate::report::words::{counted, first_few};
use crate::request::{Request, of_invalid};
use crate::schema::{WireFixedPack, WireInstance};

pub(super) struct StyleMaker<'a> {
    styles: &'a Styles,
    origin: &'a Path,
    /// The request without the options that are for the season as a whole.
    request: Request,
    pub shared_packs: Option<usize>,
    /// The shared ratios in the season's file, which the request may have changed.
    shared_packs_in_file: Option<usize>,
    given_packs: Option<GivenPacks>,
}

/// The file that the request gives as `packs`.
enum GivenPacks {
    /// A season's workbook, which is read once for all styles.
    Workbook { file: Source, by_style: ListedPacks },
    /// A sheet of packs, which is matched with each style's items.
    Sheet(Source),
}

pub(super) struct MadeStyle<'a> {
    pub name: &'a str,
    /// None if only given packs are to be used, and the style has none.
    pub instance: Option<Instance>,
    /// The stores that get a forecast of it, though they seem not to carry it.
    pub stores_not_carrying: Vec<String>,
    /// The names of the request's rules for items and stores that the style has.
    pub matched_rules: Vec<String>,
    pub stock: StockTaken,
    pub notes: Vec<Note>,
}

impl MadeStyle<'_> {
    pub fn cell_count(&self) -> usize {
        self.instance.as_ref().map_or(0, |instance| cell_count(instance.definition()))
    }
}

impl<'a> StyleMaker<'a> {
    pub fn new(
        styles: &'a Styles,
        shared_packs_in_file: Option<usize>,
        origin: &'a Path,
        request: &Request,
        notes: &mut Notes,
    ) -> Result<Self> {
        let given_packs = request.open("packs")?.map(|file| GivenPacks::read(file, notes)).transpose()?;
        let shared_packs = request.value("shared_packs").unwrap_or(shared_packs_in_file);
        let mut request = request.clone();
        request.unset("budget")?;
        request.unset("name")?;
        Ok(Self { styles, origin, request, shared_packs, shared_packs_in_file, given_packs })
    }

    /// The number of shared ratios, unless only given packs are to be used.
    pub fn ratios_to_design(&self) -> Option<usize> {
        if self.request.is_on("only_packs") { None } else { self.shared_packs }
    }

    /// Makes the style of this `name`, which is at this place among the styles.
    pub fn make<'n>(&self, style: usize, name: &'n str) -> Result<MadeStyle<'n>> {
        let mut notes = Notes::default();
        let draft = self.styles.draft(style, &self.request, &mut notes)?;
        let packs_in_file = draft.reading.wire.fixed_packs.as_ref().map_or(0, Vec::len);
        let packs = self.packs_of(&draft.reading.wire, name, &mut notes)?;
        let mut made = MadeStyle {
            name,
            instance: None,
            stores_not_carrying: draft.stores_not_carrying,
            matched_rules: Vec::new(),
            stock: StockTaken::default(),
            notes: Vec::new(),
        };
        let only_packs = self.request.is_on("only_packs");
        if only_packs && packs.as_ref().is_some_and(Vec::is_empty) {
            return Ok(made);
        }

        let rules = narrowed(&self.request, &draft.reading.wire)?;
        let companions = self.styles.companions();
        let mut wire = complete_with(draft.reading, packs, companions, &rules.request, self.origin, &mut made.stock)?;
        draft.terms.set_on(&mut wire);
        // Cartons that exist have been paid for, so the style's budget does not limit them.
        if only_packs && wire.fixed_packs.iter().flatten().all(|pack| pack.available.is_some()) {
            wire.budget = None;
        }
        wire.name = Some(name.to_owned());
        name_sizes(&mut wire);
        if let Some(ratios) = self.ratios_to_design() {
            self.make_room_for(ratios, &mut wire, packs_in_file);
        }

        made.instance = Some(Instance::new(wire.into_definition()?).map_err(|invalid| of_invalid(&invalid))?);
        made.matched_rules = rules.matched_names;
        made.notes = notes.list;
        made.notes.retain(|note| note.kind() != NoteKind::Detail);
        Ok(made)
    }

    /// The given packs of the style with this `name`. None if the request gives no packs.
    fn packs_of(&self, style: &WireInstance, name: &str, notes: &mut Notes) -> Result<Option<Vec<WireFixedPack>>> {
        let items = style.items.as_deref().unwrap_or_default();
        match &self.given_packs {
            None => Ok(None),
            Some(GivenPacks::Sheet(file)) => {
                fixed_packs(file, items, Some(name), self.styles.companions(), &self.request, notes).map(Some)
            }
            Some(GivenPacks::Workbook { file, by_style }) => {
                let spelled_otherwise =
                    || by_style.values().nth(Finder::new(by_style.keys().map(String::as_str)).find(name)?);
                let listed = by_style.get(name).or_else(spelled_otherwise).into_iter().flatten();
                listed.map(|pack| pack.to_fixed(items, file)).collect::<Result<_>>().map(Some)
            }
        }
    }

    /// Makes each pack of one colour, and allows enough types for every ratio in every colour.
    ///
    /// A number of types that the user chose stays. One that was just enough for the file's ratios follows the new number.
    fn make_room_for(&self, ratios: usize, wire: &mut WireInstance, packs_in_file: usize) {
        let colours = wire.items.iter().flatten().map(|item| &item.group).collect::<BTreeSet<_>>().len();
        let enough = |ratios: usize, given: usize| Count((colours * ratios + given).min(limits::PACK_TYPES) as u32);
        let was_just_enough = self
            .shared_packs_in_file
            .is_some_and(|earlier| wire.max_pack_types == Some(enough(earlier, packs_in_file)));
        if wire.max_pack_types.is_none() || (was_just_enough && !self.request.has("max_pack_types")) {
            wire.max_pack_types = Some(enough(ratios, wire.fixed_packs.as_ref().map_or(0, Vec::len)));
        }
        wire.mix_groups = Some(false);
    }

    /// Says so if a given workbook has cartons of other styles than the `planned` ones.
    pub fn warn_of_unplanned_cartons(&self, planned: &[&str]) -> Option<Note> {
        let Some(GivenPacks::Workbook { by_style, .. }) = &self.given_packs else { return None };
        let finder = Finder::new(planned.iter().copied());
        let unplanned: Vec<String> =
            by_style.keys().filter(|name| finder.find(name).is_none()).map(|name| format!("{name:?}")).collect();
        if unplanned.is_empty() {
            return None;
        }
        Some(Note::warning(format!(
            "the cartons of {} ({}) are not planned, and so will be missing from the new workbook",
            counted(unplanned.len(), "styles"),
            first_few(&unplanned)
        )))
    }
}

impl GivenPacks {
    fn read(file: Source, notes: &mut Notes) -> Result<Self> {
        if !Sheet::is_spreadsheet(&file) {
            return Err(file.error("a season's packs are read from its workbook, or from a sheet of packs"));
        }
        Ok(match cartons_left(&file, notes)? {
            Some(by_style) => Self::Workbook { file, by_style },
            None => Self::Sheet(file),
        })
    }
}

/// Gives each item its size, by which styles are matched when they share ratios.
fn name_sizes(style: &mut WireInstance) {
    for item in style.items.iter_mut().flatten().filter(|item| item.size.is_none()) {
        item.size = Some(size_name(&item.name, item.group.as_deref()).to_owned());
    }
}
