//! A plan in whichever format a file's extension asks for.

use std::sync::OnceLock;

use maud::{Markup, html};

use super::made_with::MadeWith;
use super::overview::{Figure, Overview};
use super::sweep::Sweep;
use crate::error::Result;
use crate::family::interface::{self, Headlines, PlanFiles, Reporting};
use crate::family::plan_file;
use crate::io::summary::{PlanStatus, Summary, TracePoint};
use crate::io::text::printable;
use crate::report::chart::{Axis, Joint, Point, Series, framed, lines};
use crate::report::format::{Format, no_drawing};
use crate::report::summary::{engine_table, evidence, meaning_of_bound, verdict};
use crate::report::table::{Cell, Table, row};
use crate::report::words::{counted, gap};
use crate::report::{page, safe_csv, workbook};

const OVERVIEW_ROWS: usize = 12;

pub(crate) struct Document<'a, F: Reporting> {
    pub instance: &'a F,
    pub summary: &'a Summary,
    pub plan: Option<&'a F::Plan>,
    pub sweep: Option<&'a Sweep>,
    pub made_with: &'a MadeWith,
    pub warnings: Vec<String>,
    pub limit_costs: &'a OnceLock<Option<Table>>,
}

impl<F: Reporting + PlanFiles> Document<'_, F> {
    pub fn render(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Json => Ok(plan_file::to_bytes(self.instance, self.summary, self.plan)),
            Format::Csv => Ok(safe_csv::of_tables(&self.tables())),
            Format::Xlsx => workbook::xlsx(self.instance.name(), &self.tables()),
            Format::Svg => F::DRAWING
                .zip(self.plan)
                .map(|(draw, plan)| draw(self.instance, plan).into_string().into_bytes())
                .ok_or_else(no_drawing),
            Format::Html => Ok(page::page(self.instance.name(), &self.instance.outline(), self.body())),
        }
    }

    /// The plan's own figures, each with its label.
    fn figures(&self) -> Vec<(&'static str, Cell)> {
        self.headlines().all().map(|figure| (figure.label, figure.value.clone())).collect()
    }

    fn headlines(&self) -> Headlines {
        self.plan.map(|plan| self.instance.headlines(plan)).unwrap_or_default()
    }

    fn limit_costs(&self) -> Option<Table> {
        self.limit_costs.get_or_init(|| self.instance.limit_costs(self.plan?)).clone()
    }

    /// Its objective, and what that saves against a baseline.
    fn objectives(&self) -> Vec<(&'static str, Cell)> {
        let baseline = self.summary.baseline.iter();
        let against = baseline.flat_map(|baseline| {
            [("baseline", Cell::cost(baseline.objective)), ("saving", Cell::cost(baseline.saving))]
        });
        std::iter::once((self.instance.objective_name(), Cell::cost(self.summary.objective))).chain(against).collect()
    }

    pub fn tables(&self) -> Vec<Table> {
        let mut summary = Table::new("Summary", ["figure", "value"]);
        summary.push(row!["instance", self.instance.name()]);
        summary.push(row!["read", self.instance.outline()]);
        self.made_with.assumptions().iter().for_each(|note| summary.push(row!["note", note]));
        self.warnings.iter().for_each(|warning| summary.push(row!["warning", warning]));
        self.figures().into_iter().chain(self.objectives()).for_each(|(label, value)| summary.push(row![label, value]));
        summary.push(row!["result", verdict(self.summary, self.instance.objective_name())]);
        meaning_of_bound(self.summary, self.instance.objective_name())
            .into_iter()
            .for_each(|line| summary.push(row!["meaning", line]));
        evidence(self.summary, self.instance.objective_name())
            .into_iter()
            .for_each(|line| summary.push(row!["evidence", line]));
        match self.summary.objective.zip(self.summary.bound) {
            _ if self.summary.status == PlanStatus::Optimal => summary.push(row!["optimal", "proven"]),
            Some((objective, bound)) => {
                summary.push(row!["bound", Cell::cost(bound)]);
                summary.push(row!["gap, %", Cell::Rounded((10.0 * gap(objective.0, bound.0)).ceil() / 10.0, 1)]);
            }
            None => {}
        }
        let own = self.plan.into_iter().flat_map(|plan| self.instance.tables(plan));
        std::iter::once(summary)
            .chain(own)
            .chain(self.limit_costs())
            .chain(self.sweep.map(Sweep::table))
            .chain([self.made_with.sheet(false)])
            .collect()
    }

    pub fn overview(&self) -> Overview {
        let Self { instance, summary, plan, .. } = *self;
        let packs = plan.map_or(Vec::new(), |plan| instance.pictures(plan));
        let Headlines { rates, counts } = self.headlines();
        let shown = |figure: interface::Figure| Figure::new((figure.label, figure.value));
        let mut objectives = self.objectives().into_iter().map(Figure::new);
        Overview {
            name: instance.name().to_owned(),
            objective: objectives.next().expect("the objective comes first"),
            rates: rates.into_iter().map(shown).collect(),
            counts: counts.into_iter().map(shown).chain(objectives).collect(),
            is_optimal: summary.status == PlanStatus::Optimal,
            meaning: meaning_of_bound(summary, instance.objective_name()),
            packs: packs.into_iter().filter(|pack| pack.ordered > 0).collect(),
            has_drawing: F::DRAWING.is_some(),
            table: plan.map(|plan| instance.main_table(plan).first_rows(OVERVIEW_ROWS)),
            limits: self.limit_costs().map(|table| table.first_rows(OVERVIEW_ROWS)),
            settings: self.made_with.settings(),
            details: self.made_with.details(),
            engines: engine_table(summary),
        }
    }

    /// The result in brief, for a terminal.
    pub fn to_text(&self, width: Option<u16>) -> String {
        let Self { instance, summary, plan, .. } = *self;
        let mut text =
            format!("{}: {}\n", printable(instance.name()), verdict(summary, self.instance.objective_name()));
        text.extend(evidence(summary, self.instance.objective_name()).map(|line| line + "\n"));
        text.extend(
            meaning_of_bound(summary, self.instance.objective_name())
                .filter(|_| summary.status != PlanStatus::Optimal)
                .map(|line| line + "\n"),
        );
        if let Some(baseline) = &summary.baseline {
            let share = 100.0 * baseline.saving.0 / baseline.objective.0.max(f64::MIN_POSITIVE);
            let [saving, objective] = [baseline.saving, baseline.objective].map(Cell::cost);
            text += &format!("saving {saving} ({share:.1}%) against the baseline's {objective}\n");
        }
        if let Some(plan) = plan {
            let rate = |interface::Figure { label, value }| {
                let (label, unit) = label.split_once(", ").unwrap_or((label, ""));
                format!("{label} {value}{unit}")
            };
            let Headlines { rates, counts } = self.headlines();
            let counts = counts.into_iter().map(|count| counted(count.value, count.label));
            let figures: Vec<String> = rates.into_iter().map(rate).chain(counts).collect();
            text += &format!("{}\n\n{}", figures.join(", "), instance.overview(plan).to_text(width));
            if let Some(limits) = self.limit_costs().map(|table| table.first_rows(OVERVIEW_ROWS)) {
                text += &format!("\n{}", limits.to_text(width));
            }
        }
        if !summary.engines.is_empty() {
            text += &format!("\n{}", engine_table(summary).to_text(width));
        }
        text
    }

    fn body(&self) -> Markup {
        let limits = self.limit_costs();
        let first_page =
            self.plan.zip(limits.as_ref()).and_then(|(plan, limits)| self.instance.first_page(plan, limits));
        // A page for finance has sums of money, beside which the objective would be taken for another.
        let cards: Vec<(&str, String)> = match first_page {
            Some(_) => self.figures().into_iter().map(|(label, value)| (label, value.grouped())).collect(),
            None => self
                .figures()
                .into_iter()
                .chain(self.objectives())
                .map(|(label, value)| (label, value.to_string()))
                .collect(),
        };
        html! {
                    @if self.plan.is_some() { div.cards { @for (label, value) in cards { div.card { b.figure { (value) } (label) } } } }
        @for warning in &self.warnings { p.warning { b { "Warning: " } (warning) } }
                    @if let Some(page) = &first_page { section.page { (page) } h2 { "How good the plan is" } }
                    p {
                        b { (verdict(self.summary, self.instance.objective_name())) @if let Some(reason) = &self.summary.reason { ": " (reason) } "." }
                        @if let Some(line) = meaning_of_bound(self.summary, self.instance.objective_name()) { " " (line) }
                    }
                    @if let Some(line) = evidence(self.summary, self.instance.objective_name()) { p.note { "It was " (line) "." } }

                    (self.what_was_read())
                    @if let Some(plan) = self.plan { (self.instance.sections(plan)) }
                    @if let Some(limits) = limits.filter(|_| first_page.is_none()) { section { h2 { (limits.title) } (limits.to_html()) } }
                    @if let Some(sweep) = self.sweep { (sweep.section()) }
                    (self.made_with.section(false, (!self.summary.engines.is_empty()).then(|| self.race())))
                }
    }

    fn race(&self) -> Markup {
        let engines = engine_table(self.summary);
        html! { section { h2 { "The race" } (self.progress()) p.note { (engines.title) } (engines.to_html()) } }
    }

    fn what_was_read(&self) -> Markup {
        let notes = self.made_with.assumptions();
        let totals = self.instance.input_totals().map(|table| table.first_rows(30));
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

    fn progress(&self) -> Markup {
        let Summary { trace, seconds, objective, bound, .. } = self.summary;
        let end = TracePoint { seconds: *seconds, objective: *objective, bound: *bound, engine: None };
        let series = |name: &str, value: fn(&TracePoint) -> Option<f64>| Series {
            name: name.to_owned(),
            points: trace
                .iter()
                .chain([&end])
                .filter_map(|point| Some(Point { x: point.seconds, y: value(point)? }))
                .collect(),
        };
        let both =
            [series("best plan", |point| Some(point.objective?.0)), series("bound", |point| Some(point.bound?.0))];
        framed(lines(Axis::log("seconds"), Axis::log(self.instance.objective_name()), Joint::Steps, &both))
    }
}
