//! Tells an instance's family from its file.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::kind::ProblemKind;
use super::options::ReadOptions;
use super::{cargo, retail, suitcase};
use crate::io::paths::extension;
use crate::io::sheet::Sheet;
use crate::io::source::Source;

/// A larger spreadsheet is taken for demand without a look, which would cost as much as reading it.
const LARGEST_INSPECTED: usize = 2 << 20;

impl ProblemKind {
    /// Whatever is in doubt counts as pre-pack, whose reader then says what is wrong.
    pub(crate) fn of(source: &Source, options: &ReadOptions) -> Self {
        let by_flags = options
            .problem
            .or(options.containers.is_some().then_some(ProblemKind::Cargo))
            .or(options.has_suitcase_settings().then_some(ProblemKind::Suitcase));
        by_flags.or_else(|| by_contents(source, options)).unwrap_or(ProblemKind::Prepack)
    }

    /// What a JSON file that failed to be read as an instance of `family` is instead, if that is plain.
    pub(crate) fn misfit(source: &Source, family: &str) -> Option<String> {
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
        (found != family)
            .then(|| format!("it is a {found} instance, but this command or its flags need a {family} one"))
    }
}

fn by_contents(source: &Source, options: &ReadOptions) -> Option<ProblemKind> {
    if extension(&source.path) == "dat" || suitcase::is_opl(source) {
        return Some(ProblemKind::Suitcase);
    }
    if !Sheet::is_spreadsheet(source) {
        return by_fields(source);
    }
    let small = Some(source).filter(|source| source.bytes.len() <= LARGEST_INSPECTED)?;
    let family = |sheet: &Sheet| match () {
        () if retail::demand::names_stores(sheet, &options.sheet) => Some(ProblemKind::Prepack),
        () if cargo::holds_boxes(sheet) => Some(ProblemKind::Cargo),
        () if suitcase::has_header(sheet) => Some(ProblemKind::Suitcase),
        () => None,
    };
    family(&Sheet::read(small, &options.sheet, |sheet| family(sheet).is_some(), &mut Vec::new()).ok()?)
}

fn by_fields(source: &Source) -> Option<ProblemKind> {
    #[derive(Deserialize)]
    struct Fields {
        stores: Option<IgnoredAny>,
        boxes: Option<IgnoredAny>,
        width: Option<IgnoredAny>,
        weight_limit: Option<IgnoredAny>,
    }
    let text = source.text().ok()?;
    // Malformed JSON goes by its words, so that its own family's reader finds the fault.
    let mentions = |field: &str| text.contains(&format!("\"{field}\"")).then_some(IgnoredAny);
    let mentioned = |_| Fields {
        stores: mentions("stores"),
        boxes: mentions("boxes"),
        width: mentions("width"),
        weight_limit: None,
    };
    match serde_json::from_str(&text).unwrap_or_else(mentioned) {
        Fields { stores: Some(_), .. } => Some(ProblemKind::Prepack),
        Fields { boxes: Some(_), .. } => Some(ProblemKind::Cargo),
        Fields { width: Some(_), .. } | Fields { weight_limit: Some(_), .. } => Some(ProblemKind::Suitcase),
        _ => None,
    }
}
