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

/// A larger spreadsheet is taken for demand without a look, which would cost as much as reading it.
const LARGEST_INSPECTED: usize = 2 << 20;

impl ProblemKind {
    /// Whatever is in doubt counts as pre-pack, whose reader then says what is wrong.
    pub(crate) fn of(source: &Source, request: &Request) -> Self {
        let by_options = request
            .value("problem")
            .or(request.has("containers").then_some(ProblemKind::Cargo))
            .or(request.has_any(Topic::Suitcase).then_some(ProblemKind::Suitcase));
        let ties_styles = request.value::<Option<u64>>("shared_packs").flatten().is_some()
            || (request.has("styles") && Sheet::is_spreadsheet(source));
        by_options.unwrap_or_else(|| match by_contents(source, &request.sheet_options(DEMAND)) {
            None | Some(ProblemKind::Prepack) if ties_styles => ProblemKind::Season,
            kind => kind.unwrap_or(ProblemKind::Prepack),
        })
    }

    /// The `error` in reading a file as this family's, unless the file is plainly something else.
    pub(crate) fn or_misfit(self, source: &Source, error: Error) -> Error {
        Self::misfit(source, self.name()).map_or(error, |cause| source.error(cause))
    }

    /// What a JSON file that failed to be read as an instance of `family` is instead, if that is plain.
    fn misfit(source: &Source, family: &str) -> Option<String> {
        #[derive(Deserialize)]
        struct PlanFields {
            #[serde(rename = "status")]
            _status: String,
            problem: String,
        }
        if let Ok(plan) = serde_json::from_str::<PlanFields>(&source.text().ok()?) {
            return Some(format!("it is a {} plan, where an instance is expected", plan.problem));
        }
        let found = by_fields(source).filter(|_| !Sheet::is_spreadsheet(source))?.name();
        (found != family && [found, family] != ["prepack", "season"])
            .then(|| format!("it is a {found} instance, but this job or its options need a {family} one"))
    }
}

fn by_contents(source: &Source, options: &SheetOptions) -> Option<ProblemKind> {
    if extension(&source.path) == "dat" || suitcase::is_opl(source) {
        return Some(ProblemKind::Suitcase);
    }
    if !Sheet::is_spreadsheet(source) {
        return by_fields(source);
    }
    let small = Some(source).filter(|source| source.bytes.len() <= LARGEST_INSPECTED)?;
    let family = |sheet: &Sheet| match () {
        () if crate::reader::names_stores(sheet, options) => Some(ProblemKind::Prepack),
        () if cargo::holds_boxes(sheet) => Some(ProblemKind::Cargo),
        () if suitcase::has_header(sheet) => Some(ProblemKind::Suitcase),
        () => None,
    };
    family(&Sheet::read(small, options, |sheet| family(sheet).is_some(), &mut Notes::default()).ok()?)
}

fn by_fields(source: &Source) -> Option<ProblemKind> {
    #[derive(Deserialize)]
    struct Fields {
        styles: Option<IgnoredAny>,
        stores: Option<IgnoredAny>,
        boxes: Option<IgnoredAny>,
        width: Option<IgnoredAny>,
        weight_limit: Option<IgnoredAny>,
    }
    let text = source.text().ok()?;
    // Malformed JSON goes by its words, so that its own family's reader finds the fault.
    let mentions = |field: &str| text.contains(&format!("\"{field}\"")).then_some(IgnoredAny);
    let mentioned = |_| Fields {
        styles: mentions("styles"),
        stores: mentions("stores"),
        boxes: mentions("boxes"),
        width: mentions("width"),
        weight_limit: None,
    };
    match serde_json::from_str(&text).unwrap_or_else(mentioned) {
        Fields { styles: Some(_), .. } => Some(ProblemKind::Season),
        Fields { stores: Some(_), .. } => Some(ProblemKind::Prepack),
        Fields { boxes: Some(_), .. } => Some(ProblemKind::Cargo),
        Fields { width: Some(_), .. } | Fields { weight_limit: Some(_), .. } => Some(ProblemKind::Suitcase),
        _ => None,
    }
}
