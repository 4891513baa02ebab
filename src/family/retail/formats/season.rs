//! A season and its plan as JSON.

use prepack_race::Problem;
use prepack_retail::season::{Season, SeasonPlan};
use prepack_retail::{Instance, Plan};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use super::plan::WirePlan;
use crate::error::Provenance;
use crate::family::retail::codes::pack_codes;
use crate::io::numbers::{Amount, Count, Real};
use crate::io::threads::with_threads;
use crate::io::version::Version;
use crate::schema::WireInstance;

#[skip_serializing_none]
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with the season's fields")]
pub(crate) struct WireSeason {
    #[serde(default)]
    pub version: Version,
    pub name: Option<String>,
    pub budget: Option<Amount>,
    pub shared_packs: Option<Count>,
    pub styles: Vec<WireInstance>,
    pub made_with: Option<Provenance>,
}

impl From<&Season> for WireSeason {
    fn from(season: &Season) -> Self {
        Self {
            version: Version,
            name: Some(season.name().to_owned()),
            budget: season.budget().map(Amount),
            shared_packs: season.shared_packs().map(|most| Count(most as u32)),
            styles: season.styles().map(|style| style.definition().into()).collect(),
            made_with: None,
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a season's plan")]
pub(crate) struct WireSeasonPlan {
    styles: Vec<WireStylePlan>,
}

#[skip_serializing_none]
#[derive(Serialize, Deserialize)]
#[serde(expecting = "a style's plan")]
struct WireStylePlan {
    name: Option<String>,
    objective: Option<Real>,
    pack_codes: Option<Vec<String>>,
    #[serde(flatten)]
    plan: WirePlan,
}

/// What a plan's file says that each style costs.
#[derive(Deserialize)]
pub(crate) struct Claims {
    styles: Vec<Claim>,
}

#[derive(Deserialize)]
struct Claim {
    name: Option<String>,
    objective: Option<Real>,
}

/// The objective of each style's plan, by the checker. An invalid plan has none.
fn objectives(season: &Season, plan: &SeasonPlan) -> Vec<Option<Real>> {
    let styles: Vec<_> = season.styles().zip(&plan.styles).collect();
    let objective = |(style, plan): &(&Instance, &Plan)| Some(Real::of(style.check(plan).ok()?, style.scale()));
    with_threads(|| styles.par_iter().map(objective).collect())
}

/// The `entries` in the order of the season's styles. They stay as they are unless each names one of those styles.
fn in_season_order<T>(season: &Season, mut entries: Vec<T>, name_of: impl Fn(&T) -> Option<&String>) -> Vec<T> {
    let index_by_name: FxHashMap<&String, usize> =
        season.styles().map(|style| &style.definition().name).zip(0..).collect();
    let index_of = |entry: &T| name_of(entry).and_then(|name| index_by_name.get(name).copied());
    if entries.iter().all(|entry| index_of(entry).is_some()) {
        entries.sort_by_cached_key(index_of);
    }
    entries
}

impl WireSeasonPlan {
    pub fn new(season: &Season, plan: &SeasonPlan) -> Self {
        let objectives = objectives(season, plan);
        let mut styles = Vec::new();
        for (index, (style, codes)) in season.styles().zip(pack_codes(season, plan)).enumerate() {
            styles.push(WireStylePlan {
                name: Some(style.definition().name.clone()),
                objective: objectives[index],
                pack_codes: Some(codes),
                plan: WirePlan::new(style.definition(), &plan.styles[index]),
            });
        }
        Self { styles }
    }

    /// The plan, in the order of the season's styles. One with too many or too few is left for the checker to refuse.
    pub fn into_plan(self, season: &Season) -> SeasonPlan {
        let mut styles = season.styles();
        let mut plans = Vec::new();
        for entry in in_season_order(season, self.styles, |entry| entry.name.as_ref()) {
            plans.push(match styles.next() {
                Some(style) => entry.plan.into_plan(style.definition()),
                None => Plan::default(),
            });
        }
        SeasonPlan::new(plans)
    }
}

impl Claims {
    /// Fails if a style's stated objective differs from its true one by more than the fraction `tolerance`.
    pub fn check(self, season: &Season, plan: &SeasonPlan, tolerance: f64) -> Result<(), String> {
        let claims = in_season_order(season, self.styles, |claim| claim.name.as_ref());
        for ((style, claim), objective) in season.styles().zip(claims).zip(objectives(season, plan)) {
            if let Some(stated) = claim.objective
                && let Some(actual) = objective
                && (stated.0 - actual.0).abs() > 1e-6 + tolerance * actual.0
            {
                let name = &style.definition().name;
                return Err(format!("style {name:?} states an objective of {stated}, but has {actual}"));
            }
        }
        Ok(())
    }
}
