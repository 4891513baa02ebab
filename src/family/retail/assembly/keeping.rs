//! Reads what a request keeps of an earlier plan.

use prepack_retail::season::Season;

use crate::error::{Error, Form, Note, Notes, Result};
use crate::family::retail::formats::season::WireSeasonPlan;
use crate::family::retail::formats::workbook::read_plan;
use crate::io::json;
use crate::io::sheet::Sheet;
use crate::reader::Finder;
use crate::report::words::counted;
use crate::request::{Request, of_fault};

/// The season in which the chosen styles and stores get just what that plan gives them.
pub(super) fn keeping(season: Season, request: &Request, notes: &mut Notes) -> Result<Season> {
    let [styles, stores] =
        ["keep_styles", "keep_stores"].map(|name| request.value::<Vec<String>>(name).unwrap_or_default());
    let source = match (request.open("keep")?, styles.is_empty() && stores.is_empty()) {
        (None, true) => return Ok(season),
        (None, false) => {
            return Err(Note::fault("").naming(Form::Flag, "give the plan to keep them from as {keep}").into());
        }
        (Some(_), true) => {
            return Err(Note::fault("")
                .naming(Form::Flag, "say what to keep with {keep_styles} or {keep_stores}")
                .into());
        }
        (Some(source), false) => source,
    };
    let definitions: Vec<_> = season.styles().map(|style| style.definition()).collect();
    let mut all_stores: Vec<&str> =
        definitions.iter().flat_map(|own| &own.stores).map(|store| store.name.as_str()).collect();
    all_stores.sort_unstable();
    all_stores.dedup();
    let chosen = |option: &'static str, typed: &[String], names: Vec<&str>| {
        let finder = Finder::new(names.iter().copied());
        let unknown = |name: &str| Error::from(Note::in_option(option, format!("the season has no {name:?}")));
        typed
            .iter()
            .map(|name| finder.find(name).map(|place| names[place].to_owned()).ok_or_else(|| unknown(name)))
            .collect::<Result<Vec<_>>>()
    };
    let styles = chosen("keep_styles", &styles, definitions.iter().map(|own| own.name.as_str()).collect())?;
    let stores = chosen("keep_stores", &stores, all_stores)?;
    let earlier = match Sheet::is_spreadsheet(&source) {
        true => read_plan(&season, &source, notes)?,
        false => json::read::<WireSeasonPlan>(&source)?.into_plan(&season),
    };
    let is_kept = |style: usize, store: usize| {
        styles.contains(&definitions[style].name) || stores.contains(&definitions[style].stores[store].name)
    };
    let kept = season.clone().keeping(&earlier, is_kept);
    let counts = [(styles.len(), "styles"), (stores.len(), "stores")].into_iter().filter(|own| own.0 > 0);
    let counts = Vec::from_iter(counts.map(|(count, what)| counted(count, what))).join(" and ");
    notes.push(format!("kept the deliveries of {counts}, so the bound is for the plans that keep them"));
    kept.map_err(|fault| Error::from(of_fault(Note::fault("it cannot be kept: "), &fault)).of_file(&source.path))
}
