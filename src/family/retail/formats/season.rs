//! A season and its plan as JSON.

use prepack_race::Problem;
use prepack_retail::season::{Season, SeasonPlan};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use super::plan::WirePlan;
use crate::error::Provenance;
use crate::family::retail::codes::pack_codes;
use crate::io::numbers::{Amount, Count, Real};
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

fn objectives(season: &Season, plan: &SeasonPlan) -> Vec<Option<Real>> {
    let styles: Vec<_> = season.styles().zip(&plan.styles).collect();
    styles.par_iter().map(|(style, own)| Some(Real::of(style.check(own).ok()?, style.scale()))).collect()
}

/// In the order of the season's styles, if they have just its names, and otherwise as they stand.
fn in_order<T>(season: &Season, mut entries: Vec<T>, name: impl Fn(&T) -> Option<&String>) -> Vec<T> {
    let places: FxHashMap<&String, usize> = season.styles().map(|style| &style.definition().name).zip(0..).collect();
    let place = |entry: &T| name(entry).and_then(|name| places.get(name).copied());
    if entries.iter().all(|entry| place(entry).is_some()) {
        entries.sort_by_cached_key(place);
    }
    entries
}

impl WireSeasonPlan {
    pub fn new(season: &Season, plan: &SeasonPlan) -> Self {
        let parts = season.styles().zip(&plan.styles).zip(objectives(season, plan)).zip(pack_codes(season, plan));
        let styles = parts.map(|(((style, own), objective), codes)| WireStylePlan {
            name: Some(style.definition().name.clone()),
            objective,
            pack_codes: Some(codes),
            plan: WirePlan::new(style.definition(), own),
        });
        Self { styles: styles.collect() }
    }

    /// One of another length is left for the checker to find.
    pub fn into_plan(self, season: &Season) -> SeasonPlan {
        let (entries, mut styles) = (in_order(season, self.styles, |own| own.name.as_ref()), season.styles());
        let plan = |entry: WireStylePlan| {
            styles.next().map(|style| entry.plan.into_plan(style.definition())).unwrap_or_default()
        };
        SeasonPlan::new(entries.into_iter().map(plan).collect())
    }
}

impl Claims {
    /// `tolerance` is the part by which a claim may be off.
    pub fn check(self, season: &Season, plan: &SeasonPlan, tolerance: f64) -> Result<(), String> {
        let claims = in_order(season, self.styles, |own| own.name.as_ref());
        for ((style, claim), own) in season.styles().zip(claims).zip(objectives(season, plan)) {
            if let Some((stated, own)) =
                claim.objective.zip(own).filter(|(a, b)| (a.0 - b.0).abs() > 1e-6 + tolerance * b.0)
            {
                return Err(format!(
                    "style {:?} states an objective of {stated}, but has {own}",
                    style.definition().name
                ));
            }
        }
        Ok(())
    }
}
