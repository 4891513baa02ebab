//! Tells an instance's family from its file.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::{cargo, suitcase};
use crate::error::{Error, Notes};
use crate::io::paths::extension;
use crate::io::sheet::{Sheet, SheetOptions};
use crate::io::source::Source;
use crate::request::{DEMAND, Request, Topic};
use crate::schema::ProblemKind;

/// A spreadsheet of more bytes than this is taken for demand without a look, which would cost as much as reading it.
const LARGEST_INSPECTED: usize = 2 << 20;

impl ProblemKind {
    /// The family of the instance in `source`. Whatever is in doubt counts as pre-pack, whose reader then says what is
    /// wrong.
    pub(crate) fn of(source: &Source, request: &Request) -> Self {
        if let Some(kind) = by_options(request) {
            return kind;
        }
        let kind = by_contents(source, &request.sheet_options(DEMAND)).unwrap_or(Self::Prepack);
        if kind == Self::Prepack && asks_for_season(source, request) { Self::Season } else { kind }
    }

    /// The `error` from reading a file as this family's, or a clearer one if the file is plainly something else.
    pub(crate) fn or_misfit(self, source: &Source, error: Error) -> Error {
        self.misfit(source).map_or(error, |cause| source.error(cause))
    }

    /// Says what a JSON file is, if it is plainly a plan or an instance of another family.
    fn misfit(self, source: &Source) -> Option<String> {
        #[derive(Deserialize)]
        struct PlanFields {
            /// Only a plan has a status.
            #[serde(rename = "status")]
            _status: String,
            problem: String,
        }
        if let Ok(plan) = serde_json::from_str::<PlanFields>(&source.text().ok()?) {
            return Some(format!("it is a {} plan, where an instance is expected", plan.problem));
        }
        if Sheet::is_spreadsheet(source) {
            return None;
        }
        let found = by_fields(source)?;
        // One style can be read as a season of one.
        if found == self || (found == Self::Prepack && self == Self::Season) {
            return None;
        }
        Some(format!("it is a {} instance, but this job or its options need a {} one", found.name(), self.name()))
    }
}

/// The family that the request names, or that alone has one of its options.
fn by_options(request: &Request) -> Option<ProblemKind> {
    if let Some(kind) = request.value("problem") {
        Some(kind)
    } else if request.has("containers") {
        Some(ProblemKind::Cargo)
    } else if request.has_any(Topic::Suitcase) {
        Some(ProblemKind::Suitcase)
    } else {
        None
    }
}

/// Whether the request plans styles together, by sharing their ratios or by listing them.
fn asks_for_season(source: &Source, request: &Request) -> bool {
    let shares_ratios = request.value::<Option<u64>>("shared_packs").flatten().is_some();
    shares_ratios || (request.has("styles") && Sheet::is_spreadsheet(source))
}

fn by_contents(source: &Source, options: &SheetOptions) -> Option<ProblemKind> {
    // CSPLib's files can begin just as a suitcase's OPL data does.
    if ["dzn", "param"].contains(&extension(&source.path).as_str()) {
        return Some(ProblemKind::Prepack);
    }
    if extension(&source.path) == "dat" || suitcase::is_opl(source) {
        return Some(ProblemKind::Suitcase);
    }
    if !Sheet::is_spreadsheet(source) {
        return by_fields(source);
    }
    if source.bytes.len() > LARGEST_INSPECTED {
        return None;
    }
    let is_recognised = |sheet: &Sheet| by_headings(sheet, options).is_some();
    let sheet = Sheet::read(source, options, is_recognised, &mut Notes::default()).ok()?;
    by_headings(&sheet, options)
}

fn by_headings(sheet: &Sheet, options: &SheetOptions) -> Option<ProblemKind> {
    if crate::reader::names_stores(sheet, options) {
        Some(ProblemKind::Prepack)
    } else if cargo::holds_boxes(sheet) {
        Some(ProblemKind::Cargo)
    } else if suitcase::holds_items(sheet) {
        Some(ProblemKind::Suitcase)
    } else {
        None
    }
}

/// The top-level fields of JSON that tell the families apart.
#[derive(Deserialize)]
struct Fields {
    styles: Option<IgnoredAny>,
    stores: Option<IgnoredAny>,
    boxes: Option<IgnoredAny>,
    width: Option<IgnoredAny>,
    weight_limit: Option<IgnoredAny>,
}

impl Fields {
    /// The fields whose names stand in quotes anywhere in the `text`.
    fn mentioned_in(text: &str) -> Self {
        let mention = |field: &str| text.contains(&format!("\"{field}\"")).then_some(IgnoredAny);
        Self {
            styles: mention("styles"),
            stores: mention("stores"),
            boxes: mention("boxes"),
            width: mention("width"),
            weight_limit: None,
        }
    }
}

fn by_fields(source: &Source) -> Option<ProblemKind> {
    let text = source.text().ok()?;
    // Malformed JSON goes by its words, so that its own family's reader finds the fault.
    match serde_json::from_str(&text).unwrap_or_else(|_| Fields::mentioned_in(&text)) {
        Fields { styles: Some(_), .. } => Some(ProblemKind::Season),
        Fields { stores: Some(_), .. } => Some(ProblemKind::Prepack),
        Fields { boxes: Some(_), .. } => Some(ProblemKind::Cargo),
        Fields { width: Some(_), .. } | Fields { weight_limit: Some(_), .. } => Some(ProblemKind::Suitcase),
        _ => None,
    }
}
