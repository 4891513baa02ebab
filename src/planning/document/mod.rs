//! A plan with all that its reports show. Each file of this folder lays it out in one way.

mod html;
mod render;
mod tables;
mod text;

use std::sync::OnceLock;

use super::made_with::MadeWith;
use super::sweep::Sweep;
use crate::family::interface::{Figure, Headlines, Reporting};
use crate::io::summary::{PlanStatus, Summary};
use crate::report::summary;
use crate::report::table::{Cell, Table};

/// The most rows of a table that are shown on the terminal or the page.
pub(super) const BRIEF_ROWS: usize = 12;

pub(crate) struct Document<'a, F: Reporting> {
    pub instance: &'a F,
    pub summary: &'a Summary,
    pub plan: Option<&'a F::Plan>,
    pub sweep: Option<&'a Sweep>,
    pub made_with: &'a MadeWith,
    pub warnings: Vec<String>,
    /// Keeps the table of what the limits cost from one report to the next, since it takes a while to work out.
    pub limit_costs_cache: &'a OnceLock<Option<Table>>,
}

impl<F: Reporting> Document<'_, F> {
    pub fn is_optimal(&self) -> bool {
        self.summary.proven_status() == PlanStatus::Optimal
    }

    /// The plan's rates and counts. Without a plan there are none.
    pub fn headlines(&self) -> Headlines {
        self.plan.map(|plan| self.instance.headlines(plan)).unwrap_or_default()
    }

    pub fn objective(&self) -> Figure {
        Figure::new(self.instance.objective_name(), Cell::cost(self.summary.objective))
    }

    /// The baseline's objective and the saving against it, if the race had a baseline.
    pub fn baseline_figures(&self) -> Vec<Figure> {
        let Some(baseline) = &self.summary.baseline else { return Vec::new() };
        vec![
            Figure::new("baseline", Cell::cost(baseline.objective)),
            Figure::new("saving", Cell::cost(baseline.saving)),
        ]
    }

    /// The headlines, the objective, and any baseline's figures.
    fn all_figures(&self) -> Vec<Figure> {
        let mut figures: Vec<Figure> = self.headlines().all().cloned().collect();
        figures.push(self.objective());
        figures.extend(self.baseline_figures());
        figures
    }

    /// What the limits that bind cost the plan, if any do.
    pub fn limit_costs(&self) -> Option<Table> {
        self.limit_costs_cache.get_or_init(|| self.instance.limit_costs(self.plan?)).clone()
    }

    fn verdict(&self) -> String {
        summary::verdict(self.summary, self.instance.objective_name())
    }

    pub fn meaning_of_bound(&self) -> Option<String> {
        summary::meaning_of_bound(self.summary, self.instance.objective_name())
    }

    fn evidence(&self) -> Option<String> {
        summary::evidence(self.summary, self.instance.objective_name())
    }
}
