//! Warnings about a buy as a whole: styles that get nothing or have no cost, and a plan that buys very little.

use prepack_race::Decimal;

use crate::error::{Form, Note};
use crate::family::retail::report::buy::Buy;
use crate::family::retail::report::figures::Figures;
use crate::report::words::{counted, first_few};

/// A budget binds if more than this part of it is spent.
const NEARLY_SPENT: f64 = 0.98;

/// A plan that meets less of the demand than this, in percent, gets a warning unless its budget or its
/// cartons explain that.
const LOW_FILL_RATE: f64 = 25.0;

pub(super) fn warnings(buy: &Buy<'_>) -> Vec<Note> {
    [dropped_styles(buy), uncosted_styles(buy), low_fill_rate(buy)].into_iter().flatten().collect()
}

/// The buy's budget, if it is nearly spent or buys nothing at all.
pub(super) fn binding_budget(buy: &Buy<'_>) -> Option<Decimal> {
    let spending = buy.figures().known_spending;
    buy.budget().filter(|budget| spending == 0.0 || spending > NEARLY_SPENT * budget.to_f64())
}

/// Whether a style with these figures gets nothing, though its stores need some.
pub(super) fn is_dropped(figures: &Figures) -> bool {
    figures.units.shipped == 0 && figures.units.short() > 0.0
}

/// The quoted names of the styles whose figures pass the `test`.
fn styles_where(buy: &Buy<'_>, test: impl Fn(&Figures) -> bool) -> Vec<String> {
    let styles = buy.styles.iter().filter(|style| test(&style.figures()));
    styles.map(|style| format!("{:?}", style.name())).collect()
}

fn dropped_styles(buy: &Buy<'_>) -> Option<Note> {
    // Only a season's search drops styles.
    buy.season?;
    let names = styles_where(buy, is_dropped);
    if names.is_empty() {
        return None;
    }
    let note =
        Note::warning(format!("nothing is shipped of {} ({}); ", counted(names.len(), "styles"), first_few(&names)))
            .text("the search drops a style that cannot reach its minimum order, or whose packs are not worth ");
    Some(match binding_budget(buy) {
        Some(budget) => note.naming(Form::FieldAndFlag, "a share of the {budget}").text(format!(" of {budget}")),
        None => note.text("their leftovers"),
    })
}

fn uncosted_styles(buy: &Buy<'_>) -> Option<Note> {
    let names = styles_where(buy, |figures| figures.spending().is_none());
    if names.is_empty() || names.len() == buy.styles.len() {
        return None;
    }
    Some(Note::warning(format!("there are no totals in money, for want of a cost for {}", first_few(&names))))
}

fn low_fill_rate(buy: &Buy<'_>) -> Option<Note> {
    let units = buy.figures().units;
    let is_limited = binding_budget(buy).is_some() || buy.is_delivery();
    if is_limited || units.shipped == 0 || units.fill_rate() >= LOW_FILL_RATE {
        return None;
    }
    Some(Note::warning(format!(
        "the plan meets only {:.1}% of the expected demand; where a store's demand is small or very uncertain, a pack \
         would mostly be left over",
        units.fill_rate()
    )))
}
