//! The result of a race or a check, of any family.

use std::any::Any;
use std::path::Path;
use std::sync::Arc;

use prepack_race::Status;

use super::document::Document;
use super::instance::Instance;
use super::sweep::Sweep;
use crate::error::{Error, ErrorKind, Result};
use crate::family::interface::Family;
use crate::family::kind::{ProblemKind, with_family};
use crate::family::plan_file::read_checked;
use crate::io::output::{check_writable, write_file};
use crate::io::source::Source;
use crate::io::summary::Summary;
use crate::report::format::{Format, no_drawing};
use crate::report::table::Table;

/// What is known of an instance, with its best plan if there is one. The plan has passed the checker.
#[derive(Clone, Debug)]
pub struct Solution {
    instance: Instance,
    summary: Summary,
    /// A `Plan` of the instance's family.
    plan: Option<Arc<dyn Any + Send + Sync>>,
    sweep: Option<Sweep>,
    pub(super) notes: Vec<String>,
}

/// Checks a saved plan, and what it claims of its objective, bound and status.
pub fn check(instance: &Instance, plan: &Source) -> Result<Solution> {
    with_family!(instance.kind(), F => {
        let checked = read_checked(&*instance.typed::<F>(), plan)?;
        Ok(Solution::new::<F>(instance, checked.summary, Some(Arc::new(checked.plan))))
    })
}

/// Refuses, before any work is done, a file that a result of this family could not be saved to, or one of the `inputs`.
pub fn check_output(path: &Path, kind: ProblemKind, inputs: &[&Path]) -> Result<()> {
    check_writable(path, inputs)?;
    match Format::of(path)? {
        Format::Svg if with_family!(kind, F => F::DRAWING.is_none()) => Err(no_drawing()),
        _ => Ok(()),
    }
}

impl Solution {
    pub(super) fn new<F: Family>(instance: &Instance, summary: Summary, plan: Option<Arc<F::Plan>>) -> Self {
        let notes = plan.as_ref().map_or(Vec::new(), |plan| instance.typed::<F>().warnings(plan));
        Self { instance: instance.clone(), summary, plan: plan.map(|plan| plan as _), sweep: None, notes }
    }

    /// Whether there is a plan, and whether it is proven optimal.
    pub fn status(&self) -> Status {
        self.summary.status.into()
    }

    /// The plan's cost or value, in the user's units.
    pub fn objective(&self) -> Option<f64> {
        self.summary.objective.map(|objective| objective.0)
    }

    /// What the family calls its objective, such as "cost".
    pub fn objective_name(&self) -> &'static str {
        with_family!(self.instance.kind(), F => F::OBJECTIVE)
    }

    /// An objective that no plan beats.
    pub fn bound(&self) -> Option<f64> {
        self.summary.bound.map(|bound| bound.0)
    }

    /// What the plan gains over the baseline, if the race had one.
    pub fn saving(&self) -> Option<f64> {
        self.summary.baseline.as_ref().map(|baseline| baseline.saving.0)
    }

    /// The plan as its family's own type, such as [`retail::Plan`](crate::retail::Plan), if there is one and it is
    /// that.
    pub fn plan<Plan: Any>(&self) -> Option<&Plan> {
        self.plan.as_ref()?.downcast_ref()
    }

    /// Fails with the reason if there is no plan.
    pub fn require_plan(&self) -> Result<()> {
        self.plan.as_ref().map(drop).ok_or_else(|| Error::new(ErrorKind::NoPlan, self.summary.why_no_plan()))
    }

    /// Warnings about the plan, and about how it came about. Show these to the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Adds a sweep to the reports, with a note if it is of another instance.
    pub fn with_sweep(mut self, sweep: Sweep) -> Self {
        let (theirs, ours) = (&sweep.instance, self.instance.name());
        if *theirs != ours {
            self.notes.push(format!("the sweep is of {theirs:?}, and the instance is {ours:?}"));
        }
        Self { sweep: Some(sweep), ..self }
    }

    fn with_document<F: Family, T>(&self, make: impl FnOnce(Document<'_, F>) -> T) -> T {
        let (instance, sweep) = (self.instance.typed::<F>(), self.sweep.as_ref());
        make(Document {
            instance: &*instance,
            summary: &self.summary,
            plan: self.plan(),
            sweep,
            read_notes: self.instance.notes(),
            warnings: &self.notes,
        })
    }

    /// The contents of a file in this format.
    pub fn render(&self, format: Format) -> Result<Vec<u8>> {
        with_family!(self.instance.kind(), F => self.with_document::<F, _>(|document| document.render(format)))
    }

    /// Writes it in the format that the file's extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_file(path.as_ref(), &self.render(Format::of(path.as_ref())?)?)
    }

    /// The result in brief, for a terminal of this `width` in columns.
    pub fn to_text(&self, width: Option<u16>) -> String {
        with_family!(self.instance.kind(), F => self.with_document::<F, _>(|document| document.to_text(width)))
    }

    /// One table of the report, by a name such as `allocation` or `order-by-item`.
    pub fn table(&self, name: &str) -> Result<Table> {
        let mut tables =
            with_family!(self.instance.kind(), F => self.with_document::<F, _>(|document| document.tables()));
        let names: Vec<String> = tables.iter().map(|table| table.title.to_lowercase().replace(' ', "-")).collect();
        let unknown = || Error::input(format!("there is no table `{name}`; choose among {}", names.join(", ")));
        Ok(tables.swap_remove(names.iter().position(|known| known == name).ok_or_else(unknown)?))
    }

    /// The plan as a MIPLIB solution of the model that the instance gives as `mps` or `lp`.
    pub fn render_model_solution(&self) -> Result<Vec<u8>> {
        let no_plan = || Error::new(ErrorKind::NoPlan, self.summary.why_no_plan());
        with_family!(self.instance.kind(), F => self.instance.typed::<F>().solution(self.plan().ok_or_else(no_plan)?))
    }
}
