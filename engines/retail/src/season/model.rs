//! A validated season, and its plan.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use prepack_race::{Decimal, InvalidInstance};

use crate::instance::Instance;
use crate::model::{Definition, MILLION, Plan, limits};
use crate::packs::Pack;

/// The season's objective stays below this, in steps of its scale.
const LARGEST_COST: f64 = (1_u64 << 60) as f64;

/// Units of each size of a [`SizeRange`].
pub(super) type Ratio = Vec<u32>;

/// Styles that are planned together. Clones share the styles.
#[derive(Clone, Debug)]
pub struct Season {
    name: String,
    pub(super) styles: Vec<Arc<Instance>>,
    budget: Option<Decimal>,
    shared_packs: Option<usize>,
    pub(super) ranges: Vec<SizeRange>,
    /// For each style, what is kept of an earlier plan.
    pub(super) kept: Vec<Option<Arc<Kept>>>,
    /// The plan that those parts are kept from.
    pub(super) kept_from: Option<Arc<SeasonPlan>>,
    /// The steps in 1 of the season's objective.
    pub(super) scale: u64,
}

/// A plan for each style of a season, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SeasonPlan {
    /// The styles' plans.
    pub styles: Vec<Plan>,
}

impl SeasonPlan {
    /// The season's plan that is made of these styles' plans.
    pub fn new(styles: Vec<Plan>) -> Self {
        Self { styles }
    }
}

/// The styles that have the same set of sizes.
#[derive(Clone, Debug)]
pub(super) struct SizeRange {
    pub sizes: Vec<String>,
    pub members: Vec<Member>,
}

/// One style of a size range.
#[derive(Clone, Debug)]
pub(super) struct Member {
    pub style: usize,
    /// For each colour, its item of each size, if it has one.
    pub colours: Vec<Vec<Option<usize>>>,
}

/// Stores whose deliveries of a style are not to change.
#[derive(Debug)]
pub(super) struct Kept {
    /// The style with the kept stores' packs fixed, in which those stores must get exactly their earlier units.
    pub restricted: Arc<Instance>,
    pub stores: Vec<usize>,
    /// The plan whose deliveries are kept.
    pub earlier: Plan,
}

impl Season {
    /// A season without a budget, in which each style has packs of its own.
    pub fn new(name: impl Into<String>, styles: Vec<Instance>) -> Result<Self, InvalidInstance> {
        let cells = styles.iter().map(|style| style.definition().stores.len() * style.definition().items.len());
        Self::check_size(styles.len(), cells.sum())?;
        let mut seen = HashMap::new();
        for (index, name) in styles.iter().map(|style| &style.definition().name).enumerate() {
            if let Some(first) = seen.insert(name, index) {
                let cause = format!("duplicate name {name:?}, as in styles[{first}]");
                return Err(InvalidInstance::new(format!("styles[{index}].name"), cause));
            }
        }
        Ok(Self {
            name: name.into(),
            budget: None,
            shared_packs: None,
            ranges: size_ranges(&styles),
            kept: vec![None; styles.len()],
            kept_from: None,
            scale: common_scale(&styles),
            styles: styles.into_iter().map(Arc::new).collect(),
        })
    }

    /// Refuses a season of no styles, or of too many `styles` or `cells`, before any style is made. The cells are the
    /// sum of the styles' stores times items.
    pub fn check_size(styles: usize, cells: usize) -> Result<(), InvalidInstance> {
        let cause = if styles == 0 {
            "there are none".to_owned()
        } else if styles > limits::STYLES {
            format!("{styles} styles are past the limit of {}", limits::STYLES)
        } else if cells > limits::SEASON_CELLS {
            format!("their stores times their items come to {cells}, past the limit of {}", limits::SEASON_CELLS)
        } else {
            return Ok(());
        };
        Err(InvalidInstance::new("styles", cause))
    }

    /// The season with this much money for all styles together.
    pub fn with_budget(self, budget: Option<Decimal>) -> Self {
        Self { budget, ..self }
    }

    /// The season in which every designed pack is of one colour, and the styles of one set of sizes use at most
    /// `shared_packs` size ratios among them. Every item needs its `size`.
    pub fn with_shared_packs(self, shared_packs: Option<usize>) -> Result<Self, InvalidInstance> {
        let Some(most) = shared_packs else { return Ok(Self { shared_packs, ..self }) };
        if !(1..=limits::PACK_TYPES).contains(&most) {
            let cause = format!("{most} is outside the limits of 1 to {}", limits::PACK_TYPES);
            return Err(InvalidInstance::new("shared_packs", cause));
        }
        for (index, style) in self.styles().enumerate() {
            if let Err(BadSize { item, cause }) = sizes_of(style.definition()) {
                return Err(InvalidInstance::new(format!("styles[{index}].items[{item}].size"), cause));
            }
        }
        Ok(Self { shared_packs, ..self })
    }

    /// The season's name, as plans give it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The styles, in order.
    pub fn styles(&self) -> impl ExactSizeIterator<Item = &Instance> + Clone {
        self.styles.iter().map(Arc::as_ref)
    }

    /// The most money for all styles together.
    pub fn budget(&self) -> Option<Decimal> {
        self.budget
    }

    /// The most size ratios for the styles of one set of sizes.
    pub fn shared_packs(&self) -> Option<usize> {
        self.shared_packs
    }

    /// The plan that was given to [`keeping`](Self::keeping). If it is valid, a race can start from it.
    pub fn kept_from(&self) -> Option<&SeasonPlan> {
        self.kept_from.as_deref()
    }

    /// The style as the engines plan it: restricted to any deliveries that are kept.
    pub(super) fn to_plan(&self, style: usize) -> &Arc<Instance> {
        self.kept[style].as_ref().map_or(&self.styles[style], |kept| &kept.restricted)
    }

    /// Whether the style may design packs, and must take them from the shared ratios.
    pub(super) fn shares_ratios(&self, style: usize) -> bool {
        self.shared_packs.is_some() && self.to_plan(style).chain.free_types > 0
    }

    /// The distinct ratios of the designed packs that are kept, in order.
    pub(super) fn kept_ratios(&self, range: &SizeRange) -> Vec<Ratio> {
        let mut ratios = BTreeSet::new();
        for member in &range.members {
            // The kept packs are fixed packs of the restricted style, after those that the style had anyway.
            let first_kept = self.styles[member.style].chain.fixed.len();
            let kept_packs = &self.to_plan(member.style).chain.fixed[first_kept..];
            ratios.extend(kept_packs.iter().filter_map(|pack| member.ratio(&pack.units)));
        }
        Vec::from_iter(ratios)
    }

    /// Whether the objective is exactly the sum of the styles' objectives, with none rounded down.
    pub(super) fn is_exact(&self) -> bool {
        self.styles().all(|style| style.scales.objective() <= self.scale)
    }

    /// A bound in the user's units as an objective, allowing for the rounding in sums of this `magnitude`.
    pub(super) fn whole_bound(&self, bound: f64, magnitude: f64) -> i64 {
        let rounded_down = if self.is_exact() { 0 } else { self.styles.len() as i64 };
        ((bound - 1e-11 * magnitude.abs()) * self.scale as f64).ceil() as i64 - rounded_down
    }

    pub(super) fn cell_count(&self) -> u64 {
        self.styles().map(|style| style.chain.cell_count()).sum()
    }
}

impl Member {
    /// The pack of a ratio in a colour. None if it holds a size that the colour lacks.
    pub fn pack(&self, colour: usize, ratio: &[u32]) -> Option<Pack> {
        let item_count = self.colours.iter().flatten().flatten().count();
        let mut pack = vec![0; item_count];
        for (&item, &units) in self.colours[colour].iter().zip(ratio) {
            if units > 0 {
                pack[item?] = units;
            }
        }
        Some(pack)
    }

    /// The ratio of a pack. None if the pack is empty or mixes colours.
    pub fn ratio(&self, pack: &[u32]) -> Option<Ratio> {
        let ratio_in = |items: &Vec<Option<usize>>| -> Ratio {
            items.iter().map(|item| item.map_or(0, |item| pack[item])).collect()
        };
        let mut colours_held = self.colours.iter().map(ratio_in).filter(|ratio| ratio.iter().any(|&units| units > 0));
        let ratio = colours_held.next()?;
        colours_held.next().is_none().then_some(ratio)
    }
}

/// What a unit of each item costs to buy, in millionths.
pub(super) fn unit_costs(definition: &Definition) -> Vec<i64> {
    let cost = |item| definition.unit_cost_of(item).unwrap_or_default().scaled(MILLION as u64);
    (0..definition.items.len()).map(cost).collect()
}

/// An item whose size is missing, or is repeated in its group.
struct BadSize {
    item: usize,
    cause: String,
}

/// The distinct sizes of a style's items.
fn sizes_of(definition: &Definition) -> Result<BTreeSet<&str>, BadSize> {
    let mut sizes = BTreeSet::new();
    let mut seen = HashSet::new();
    for (index, item) in definition.items.iter().enumerate() {
        let Some(size) = item.size.as_deref() else {
            return Err(BadSize { item: index, cause: "shared_packs needs every item's size".to_owned() });
        };
        if !seen.insert((&item.group, size)) {
            return Err(BadSize { item: index, cause: format!("its group has the size {size:?} twice") });
        }
        sizes.insert(size);
    }
    Ok(sizes)
}

/// Groups the styles by their sets of sizes. A style without valid sizes is in no range.
fn size_ranges(styles: &[Instance]) -> Vec<SizeRange> {
    let mut members_by_sizes = BTreeMap::<Vec<&str>, Vec<Member>>::new();
    for (style, instance) in styles.iter().enumerate() {
        let Ok(sizes) = sizes_of(instance.definition()) else { continue };
        let items = &instance.definition().items;
        let items_by_size = |group: Vec<usize>| {
            let item_of = |size: &&str| group.iter().copied().find(|&item| items[item].size.as_deref() == Some(size));
            sizes.iter().map(item_of).collect()
        };
        let colours = instance.chain.rules.groups().into_iter().map(items_by_size).collect();
        members_by_sizes.entry(Vec::from_iter(sizes)).or_default().push(Member { style, colours });
    }
    let range =
        |(sizes, members): (Vec<&str>, _)| SizeRange { sizes: sizes.into_iter().map(Into::into).collect(), members };
    members_by_sizes.into_iter().map(range).collect()
}

/// The finest of the styles' scales at which the sum of their costs is sure to fit.
fn common_scale(styles: &[Instance]) -> u64 {
    let largest_total: f64 = styles.iter().map(ample_cost).sum();
    let finest = styles.iter().map(|style| style.scales.objective()).fold(1, u64::max);
    let mut scale = 1;
    while scale < finest && largest_total * (10 * scale) as f64 <= LARGEST_COST {
        scale *= 10;
    }
    scale
}

/// More than any sensible plan of the style costs, in the user's units.
fn ample_cost(style: &Instance) -> f64 {
    let chain = &style.chain;
    let definition = style.definition();
    let dearest_mismatch = chain.items.iter().map(|item| item.under + item.over).fold(0, i64::max);
    let handling_costs = (0..=chain.fixed.len()).map(|pack| chain.handling(pack));
    let dearest_delivery = handling_costs.chain(chain.terms.loose).fold(0, i64::max);
    let demand = definition.stores.iter().flat_map(|store| &store.demand).map(|units| units.to_f64());
    let units = demand.chain(chain.total_demand()).sum::<f64>() + chain.terms.forced_units as f64;
    let type_costs = chain.terms.pack_type as f64 * definition.max_pack_types as f64;
    (4.0 * units * (dearest_mismatch as f64 + dearest_delivery as f64) + type_costs) / style.scales.objective() as f64
}
