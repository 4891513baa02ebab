//! A plan as an HTML report.

use maud::{Markup, html};

use super::Document;
use crate::family::interface::Reporting;
use crate::io::numbers::Real;
use crate::io::summary::TracePoint;
use crate::report::chart::{Axis, Joint, Point, Series, framed, lines};
use crate::report::summary::engine_table;

/// The most rows that are shown of the input's totals.
const ROWS_OF_TOTALS: usize = 30;

impl<F: Reporting> Document<'_, F> {
    pub(super) fn html_body(&self) -> Markup {
        let limit_costs = self.limit_costs();
        // A printed page for finance. Where there is one, it shows what the limits cost.
        let first_page = match (self.plan, &limit_costs) {
            (Some(plan), Some(limit_costs)) => self.instance.first_page(plan, limit_costs),
            _ => None,
        };
        html! {
            @if self.plan.is_some() { (self.cards(first_page.is_some())) }
            @for warning in &self.warnings { p.warning { b { "Warning: " } (warning) } }
            @if let Some(page) = &first_page {
                section.page { (page) }
                h2 { "How good the plan is" }
            }
            (self.how_good_it_is())
            (self.what_was_read())
            @if let Some(plan) = self.plan { (self.instance.sections(plan)) }
            @if let (Some(table), None) = (&limit_costs, &first_page) {
                section { h2 { (table.title) } (table.to_html()) }
            }
            @if let Some(sweep) = self.sweep { (sweep.section()) }
            (self.made_with.section(self.race_section()))
        }
    }

    /// A card for each figure. A page for finance leaves out the objective, which would be taken for a sum of money.
    fn cards(&self, is_for_finance: bool) -> Markup {
        let figures = if is_for_finance { self.headlines().all().cloned().collect() } else { self.all_figures() };
        html! {
            div.cards {
                @for figure in figures {
                    @let value = if is_for_finance { figure.value.grouped() } else { figure.value.to_string() };
                    div.card { b.figure { (value) } (figure.label_with_unit()) }
                }
            }
        }
    }

    fn how_good_it_is(&self) -> Markup {
        html! {
            p {
                b { (self.verdict()) @if let Some(reason) = &self.summary.reason { ": " (reason) } "." }
                @if let Some(meaning) = self.meaning_of_bound() { " " (meaning) }
            }
            @if let Some(evidence) = self.evidence() { p.note { "It was " (evidence) "." } }
        }
    }

    fn what_was_read(&self) -> Markup {
        let notes = self.made_with.assumptions();
        let totals = self.instance.input_totals().map(|table| table.first_rows(ROWS_OF_TOTALS));
        html! {
            @if totals.is_some() || !notes.is_empty() {
                section {
                    h2 { "What was read" }
                    div.read {
                        @if let Some(totals) = totals { div { p.note { (totals.title) } (totals.to_html()) } }
                        ul { li { (self.instance.outline()) } @for note in &notes { li { (note) } } }
                    }
                }
            }
        }
    }

    /// How the engines did, if the summary has any.
    fn race_section(&self) -> Option<Markup> {
        if self.summary.engines.is_empty() {
            return None;
        }
        let engines = engine_table(self.summary);
        Some(html! {
            section { h2 { "The race" } (self.progress_chart()) p.note { (engines.title) } (engines.to_html()) }
        })
    }

    /// The best plan and the bound against time.
    fn progress_chart(&self) -> Markup {
        let summary = self.summary;
        // The lines go on from the last improvement to the end of the race.
        let end = TracePoint {
            seconds: summary.seconds,
            objective: summary.objective,
            bound: summary.bound,
            ..TracePoint::default()
        };
        let line = |name: &str, value_at: fn(&TracePoint) -> Option<Real>| {
            let trace = summary.trace.iter().chain([&end]);
            let points = trace.filter_map(|point| Some(Point { x: point.seconds, y: value_at(point)?.0 })).collect();
            Series { name: name.to_owned(), points }
        };
        let bound_name = if summary.unverified_bound().is_some() { "claimed bound" } else { "bound" };
        let series = [line("best plan", |point| point.objective), line(bound_name, |point| point.bound)];
        framed(lines(Axis::log("seconds"), Axis::log(self.instance.objective_name()), Joint::Steps, &series))
    }
}
