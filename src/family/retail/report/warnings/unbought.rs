//! The warning about a plan that buys nothing of a style, or nothing of some of its colours.

use prepack_retail::Definition;

use crate::error::{Form, Note};
use crate::family::retail::packs::is_picked;
use crate::family::retail::report::balance::Balance;
use crate::family::retail::report::buy::StyleBuy;
use crate::report::words::{counted, first_few};

/// A colour of which the stores need some.
struct WantedColour<'a> {
    items: &'a [usize],
    units: Balance,
}

/// What a plan leaves out of a style.
struct Omission<'a> {
    style: &'a Definition,
    ships_anything: bool,
    wanted_colours: usize,
    unbought: Vec<WantedColour<'a>>,
}

/// Says what is not bought, and the likeliest cause.
///
/// `is_explained` says that another warning blames a rule for it. `shares_a_budget` says that a season's budget binds.
pub(super) fn warning(style: &StyleBuy<'_>, is_explained: bool, shares_a_budget: bool) -> Option<Note> {
    let total = style.figures().units;
    if total.shipped == 0 && total.need() == 0.0 {
        return Some(Note::warning("the plan buys nothing, because no store needs anything"));
    }
    let mut omission = Omission {
        style: style.definition,
        ships_anything: total.shipped > 0,
        wanted_colours: 0,
        unbought: Vec::new(),
    };
    for items in &style.colours {
        let units: Balance = items.iter().map(|&item| style.item_balances()[item]).sum();
        if units.need() > 0.0 {
            omission.wanted_colours += 1;
            if units.shipped == 0 {
                omission.unbought.push(WantedColour { items, units });
            }
        }
    }
    if omission.ships_anything && omission.unbought.is_empty() {
        return None;
    }
    let cause = match omission.cause_in_the_packs() {
        Some(cause) => cause,
        None if is_explained => "",
        None => omission.cause_in_the_terms(shares_a_budget),
    };
    Some(Note::warning(omission.describe()).naming(Form::FieldAndFlag, cause))
}

impl Omission<'_> {
    fn describe(&self) -> String {
        let verb = if is_picked(self.style) { "ships" } else { "buys" };
        if !self.ships_anything {
            return format!("the plan {verb} nothing");
        }
        let name_of = |colour: &WantedColour<'_>| match &self.style.items[colour.items[0]].group {
            Some(name) => format!("{name:?}"),
            None => "no colour".to_owned(),
        };
        let names: Vec<String> = self.unbought.iter().map(name_of).collect();
        format!("the plan {verb} nothing of {} ({})", counted(names.len(), "colours"), first_few(&names))
    }

    fn designed_packs(&self) -> usize {
        self.style.max_pack_types - self.style.fixed_packs.len()
    }

    /// The cause, if there are too few packs to hold the colours. It names options in braces.
    fn cause_in_the_packs(&self) -> Option<&'static str> {
        let is_in_a_given_pack = |colour: &WantedColour<'_>| {
            self.style.fixed_packs.iter().any(|pack| colour.items.iter().any(|&item| pack.units[item] > 0))
        };
        if self.designed_packs() == 0 && !self.unbought.iter().any(is_in_a_given_pack) {
            return Some(", because none of the given packs holds any");
        }
        if self.ships_anything && self.style.single_group_packs && self.designed_packs() < self.wanted_colours {
            return Some(
                ", because each colour needs a pack of its own: raise {max_pack_types}, or turn on {mix_groups}",
            );
        }
        None
    }

    /// The first of the style's terms that could be the cause, or else its costs. It names options in braces.
    fn cause_in_the_terms(&self, shares_a_budget: bool) -> &'static str {
        let style = self.style;
        let lightest_pack = self.least_of_any_pack(|item| style.items[item].weight.to_f64());
        let cheapest_pack = self.least_of_any_pack(|item| style.unit_cost_of(item).unwrap_or_default().to_f64());
        let cheapest_order = cheapest_pack * f64::from(style.min_order.unwrap_or(1));
        let is_below = |minimum: u32| self.unbought.iter().all(|colour| colour.units.need() < minimum.into());
        if style.max_pack_weight.is_some_and(|most| most.to_f64() < lightest_pack) {
            ", because even the lightest pack is over {max_pack_weight}"
        } else if style.budget.is_some_and(|budget| budget.to_f64() < cheapest_order) {
            ", because the smallest order costs more than the {budget}"
        } else if style.reserve.is_some() && is_picked(style) {
            ", because the {reserve} lets out too few cartons"
        } else if style.min_group_units.is_some_and(is_below) {
            ", because the stores need fewer units than {min_group_units}"
        } else if style.min_order.is_some_and(|least| least > 1) && !is_picked(style) {
            ", because no pack that was found pays in the numbers of {min_order}"
        } else if style.budget.is_some() || shares_a_budget {
            ", because the {budget} is better spent on the others, or buys no pack"
        } else {
            ", because no pack that was found saves more than it costs; check {understock_cost} against the other \
             costs, and try smaller {capacities}"
        }
    }

    /// The least that a designed pack can come to, if a unit of each item counts for its `weight`. 0 if none is designed.
    fn least_of_any_pack(&self, weight: impl Fn(usize) -> f64) -> f64 {
        let Some(&smallest_pack) = self.style.capacities.iter().min() else { return 0.0 };
        if self.designed_packs() == 0 {
            return 0.0;
        }
        f64::from(smallest_pack) * (0..self.style.items.len()).map(weight).fold(f64::INFINITY, f64::min)
    }
}
