//! The result of a race or a check, of any family.

use std::any::Any;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use prepack_race::{Fault, Problem, Sense, Status};

use super::document::Document;
use super::instance::Instance;
use super::made_with::MadeWith;
use super::overview::Overview;
use super::sweep::Sweep;
use super::verification::Verification;
use crate::error::{Error, ErrorKind, Form, Note, Result};
use crate::family::certifying::verify;
use crate::family::dispatch::with_family;
use crate::family::interface::{Family, Identity, PlanFiles, Racing, Reporting};
use crate::family::model_solution::as_plan_file;
use crate::family::plan_file::{CheckedPlan, read_checked};
use crate::io::output::{check_writable, write_file};
use crate::io::source::Source;
use crate::io::summary::{PlanStatus, Summary};
use crate::report::format::{Format, no_drawing};
use crate::report::table::Table;
use crate::request::{Request, Wording, of_fault};
use crate::schema::ProblemKind;

/// What is known of an instance, with its best plan if there is one. The plan has passed the checker.
#[derive(Clone, Debug)]
pub struct Solution {
    instance: Instance,
    summary: Summary,
    /// A `Plan` of the instance's family.
    plan: Option<Arc<dyn Any + Send + Sync>>,
    sweep: Option<Sweep>,
    typed_notes: Vec<Note>,
    /// The `typed_notes` in the command line's words.
    notes: Vec<String>,
    pub(super) made_with: MadeWith,
    /// Why no plan exists, if that is proven.
    pub(super) infeasibility: Option<Fault>,
    request: Option<Request>,
    /// The table of what the limits cost, which is worked out when a report first asks for it.
    limit_costs: OnceLock<Option<Table>>,
}

/// Checks a saved plan, and proves what bound it can for itself. The solution's status and bound are the verified ones,
/// and [`Solution::verification`] has the plan's own claims.
pub fn check(instance: &Instance, plan: &Source) -> Result<Solution> {
    with_family!(instance.kind(), F => {
        let typed = instance.typed::<F>();
        let file = as_plan_file(&*typed, plan)?;
        let CheckedPlan { mut summary, plan, whole_objective, mut notes } = read_checked(&*typed, &file)?;
        summary.verified = Some(verify(&*typed, whole_objective, summary.certificate.as_ref(), &mut notes));
        let mut solution = Solution::new::<F>(instance, summary, Some(Arc::new(plan)));
        for note in notes.list {
            solution.add_note(note);
        }
        Ok(solution)
    })
}

/// Refuses, before any work is done, a file that a result of this family could not be saved to, or one of the `inputs`.
pub fn check_output(path: &Path, kind: ProblemKind, inputs: &[&Path]) -> Result<()> {
    check_writable(path, inputs)?;
    let is_drawing = matches!(Format::of(path)?, Format::Svg);
    if is_drawing && with_family!(kind, F => F::DRAWING.is_none()) {
        return Err(no_drawing());
    }
    Ok(())
}

impl Solution {
    pub(super) fn new<F: Family>(instance: &Instance, summary: Summary, plan: Option<Arc<F::Plan>>) -> Self {
        let typed_notes = plan.as_ref().map_or(Vec::new(), |plan| instance.typed::<F>().warnings(plan));
        Self {
            instance: instance.clone(),
            summary,
            plan: plan.map(|plan| plan as _),
            sweep: None,
            notes: typed_notes.iter().map(Note::to_string).collect(),
            typed_notes,
            made_with: instance.settings(),
            infeasibility: None,
            request: None,
            limit_costs: OnceLock::new(),
        }
    }

    pub(super) fn add_note(&mut self, note: Note) {
        self.notes.push(note.to_string());
        self.typed_notes.push(note);
    }

    pub(super) fn made_for(self, request: &Request) -> Self {
        Self { request: Some(request.clone()), ..self }
    }

    /// Takes over the plan of `tighter`, whose instance allows less, if that plan is cheaper and valid here.
    pub(super) fn or_the_plan_of(self, tighter: &Self) -> Self {
        with_family!(self.instance.kind(), F => self.or_the_cheaper_plan_of::<F>(tighter))
    }

    fn or_the_cheaper_plan_of<F: Family>(self, tighter: &Self) -> Self {
        let is_cheaper = tighter.objective().is_some_and(|cost| self.objective().is_none_or(|found| cost < found));
        let Some(plan) = tighter.plan.clone().and_then(|plan| plan.downcast::<F::Plan>().ok()) else { return self };
        if !is_cheaper || self.instance.typed::<F>().check(&plan).is_err() {
            return self;
        }
        let objective = tighter.summary.objective;
        let status = if self.summary.bound == objective { PlanStatus::Optimal } else { PlanStatus::Feasible };
        let summary = Summary { objective, status, winner: None, evidence: None, ..self.summary };
        Self { made_with: self.made_with, ..Self::new::<F>(&self.instance, summary, Some(plan)) }
    }

    pub(crate) fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The request that it answers, if it was made from one.
    pub fn request(&self) -> Option<&Request> {
        self.request.as_ref()
    }

    /// The instance that it is a plan for.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Whether it is the better of two solutions of one instance: by its objective, or else by having a proof.
    pub fn beats(&self, other: &Self) -> bool {
        let Some(ours) = self.objective() else { return false };
        let Some(theirs) = other.objective() else { return true };
        if ours == theirs {
            return self.status() == Status::Optimal && other.status() != Status::Optimal;
        }
        match with_family!(self.instance.kind(), F => F::SENSE) {
            Sense::Minimise => ours < theirs,
            Sense::Maximise => ours > theirs,
        }
    }

    /// Whether there is a plan, and whether it is proven optimal. A stored plan is so only if the check verified it.
    pub fn status(&self) -> Status {
        self.summary.proven_status().into()
    }

    /// The plan's cost or value, in the user's units.
    pub fn objective(&self) -> Option<f64> {
        self.summary.objective.map(|objective| objective.0)
    }

    /// What the family calls its objective, such as "cost".
    pub fn objective_name(&self) -> &'static str {
        with_family!(self.instance.kind(), F => F::OBJECTIVE)
    }

    /// An objective that no plan beats. For a stored plan it is the verified bound, and not the one that it claims.
    pub fn bound(&self) -> Option<f64> {
        self.summary.proven_bound().map(|bound| bound.0)
    }

    /// The bound that [`check`] proved for itself. A race's result has none, and nor has a suitcase or cargo plan.
    pub fn verified_bound(&self) -> Option<f64> {
        self.summary.verified.as_ref()?.bound.map(|bound| bound.0)
    }

    /// What [`check`] verified, beside what the plan claims. A race's result has none.
    pub fn verification(&self) -> Option<Verification> {
        Verification::of(&self.summary, self.objective_name())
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
        if self.plan.is_none() {
            return Err(Error::of(ErrorKind::NoPlan, self.why_no_plan()));
        }
        Ok(())
    }

    /// The proven conflict of the rules if there is one, and else the rules to suspect and the limit to raise.
    fn why_no_plan(&self) -> Note {
        if let Some(fault) = &self.infeasibility {
            return of_fault(Note::fault("the rules cannot all be met, so the instance is infeasible: "), fault);
        }
        let mut note = Note::fault(self.summary.why_no_plan());
        // More time is of no use if every engine has its own reason to have found nothing.
        if self.summary.engines.iter().all(|engine| engine.reason.is_some() || engine.claims_infeasible()) {
            return note;
        }
        let suspects = with_family!(self.instance.kind(), F => self.instance.typed::<F>().suspects());
        for (index, rule) in suspects.into_iter().enumerate() {
            note = note
                .text(if index == 0 { ", and it may be that none can meet " } else { " and " })
                .text(if ["items", "stores"].contains(&rule) { "the rules of its " } else { "" })
                .option(rule, Form::Field);
        }
        if self.made_with.has("work_limit") {
            note.advise("a higher {work_limit} may find one")
        } else {
            note.advise("a longer {time_limit} may find one")
        }
    }

    /// Warnings about the plan, and about how it came about. Show these to the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The notes as typed values, for a client that has no flags.
    pub fn typed_notes(&self) -> &[Note] {
        &self.typed_notes
    }

    /// The plan in brief, for a client that draws it.
    pub fn overview(&self) -> Overview {
        with_family!(self.instance.kind(), F => self.with_document::<F, _>(|document| Overview::of(&document)))
    }

    /// Adds a sweep to the reports, with a note if it is of another instance.
    pub fn with_sweep(mut self, sweep: Sweep) -> Self {
        let theirs = &sweep.instance;
        let ours = self.instance.name();
        if *theirs != ours {
            self.add_note(Note::warning(format!("the sweep is of {theirs:?}, and the instance is {ours:?}")));
        }
        Self { sweep: Some(sweep), ..self }
    }

    /// Lends `make` all that the reports show, with the instance and the plan as their family's types.
    fn with_document<F: Family, T>(&self, make: impl FnOnce(Document<'_, F>) -> T) -> T {
        let instance = self.instance.typed::<F>();
        make(Document {
            instance: &*instance,
            summary: &self.summary,
            plan: self.plan(),
            sweep: self.sweep.as_ref(),
            made_with: &self.made_with,
            limit_costs_cache: &self.limit_costs,
            warnings: self.typed_notes.iter().map(|note| Wording::Report.say(note)).collect(),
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

    /// Every table of the report.
    pub fn tables(&self) -> Vec<Table> {
        with_family!(self.instance.kind(), F => self.with_document::<F, _>(|document| document.tables()))
    }

    /// One table of the report, by a name such as `allocation` or `order-by-item`.
    pub fn table(&self, name: &str) -> Result<Table> {
        let mut tables = self.tables();
        let names: Vec<String> = tables.iter().map(Table::name).collect();
        let Some(index) = names.iter().position(|known| known == name) else {
            return Err(Error::input(format!("there is no table `{name}`; choose among {}", names.join(", "))));
        };
        Ok(tables.swap_remove(index))
    }

    /// The plan as a MIPLIB solution of the model that the instance gives as `mps` or `lp`.
    pub fn render_model_solution(&self) -> Result<Vec<u8>> {
        let no_plan = || Error::new(ErrorKind::NoPlan, self.summary.why_no_plan());
        with_family!(self.instance.kind(), F => {
            let plan = self.plan().ok_or_else(no_plan)?;
            self.instance.typed::<F>().model_solution(plan)
        })
    }
}
