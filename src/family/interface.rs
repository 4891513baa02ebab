//! What the jobs need from a problem family, beyond what the race does.

use std::path::Path;

use maud::Markup;
use prepack_race::{Entrant, Fault, Problem};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Note, Notes, Result};
use crate::io::source::Source;
use crate::report::picture::PackPicture;
use crate::report::table::{Cell, Table};
use crate::request::Request;
use crate::schema::ProblemKind;

pub(crate) trait Family: Problem + Sized {
    const KIND: ProblemKind;
    /// The `problem` field of its plans.
    const NAME: &'static str = Self::KIND.name();
    /// What its objective is called.
    const OBJECTIVE: &'static str;
    /// Its own fields of a plan file.
    type WirePlan: Serialize + DeserializeOwned;

    fn engines() -> Vec<Entrant<Self>>;

    /// Reads an instance, adding to `notes` anything that was left out or assumed.
    fn read(source: &Source, request: &Request, notes: &mut Notes) -> Result<Self>;

    /// The instance in the format that `extension` names.
    fn write(&self, extension: &str) -> Result<Vec<u8>>;

    fn name(&self) -> &str;

    /// The instance's size, in a few words.
    fn outline(&self) -> String;

    /// Numbers that describe the instance to a selector.
    fn features(&self) -> Vec<(&'static str, f64)>;

    /// Whether its features would delay a race noticeably.
    fn is_large(&self) -> bool {
        false
    }

    /// The part of its objective by which another program's figure may differ.
    fn tolerance(&self) -> f64 {
        1e-14
    }

    /// The instance as an earlier release counted its objective, if that was less precise.
    fn as_counted_before(&self) -> Option<Self> {
        None
    }

    /// What this instance's objective is called in reports.
    fn objective_name(&self) -> &'static str {
        Self::OBJECTIVE
    }

    /// A valid plan as a solution of the model that [`write`](Self::write) gives as MPS.
    fn solution(&self, _plan: &Self::Plan) -> Result<Vec<u8>> {
        Err(Error::input(format!("a {} plan has no model to be a solution of", Self::NAME)))
    }

    fn plan_to_wire(&self, plan: &Self::Plan) -> Self::WirePlan;

    fn plan_from_wire(&self, wire: Self::WirePlan) -> Self::Plan;

    /// Whether the objectives that a valid plan's file states for its parts are true.
    fn check_parts(&self, _plan: &Self::Plan, _file: &Source) -> std::result::Result<(), String> {
        Ok(())
    }

    /// The plan that one of its own workbooks holds, perhaps edited. It need not be valid.
    fn plan_from_workbook(&self, workbook: &Source, _notes: &mut Notes) -> Result<Self::Plan> {
        Err(workbook
            .error(format!("a {} plan is read from its JSON; only a season's is read from its workbook", Self::NAME)))
    }

    /// All that is to be said of a plan whose `first` fault is this.
    fn explain(&self, _plan: &Self::Plan, first: Fault) -> String {
        first.to_string()
    }

    /// How many times the usual time limit it gets, if none is given.
    fn time_factor(&self) -> f64 {
        1.0
    }

    /// A valid plan's headline figures, each with its label.
    fn figures(&self, plan: &Self::Plan) -> Vec<(&'static str, f64)>;

    /// The rates that its user looks at before those.
    fn headlines(&self, _plan: &Self::Plan) -> Vec<(&'static str, Cell)> {
        Vec::new()
    }

    /// What the limits that bind cost a valid plan, if any do. It may take a moment.
    fn limit_costs(&self, _plan: &Self::Plan) -> Option<Table> {
        None
    }

    /// What is surprising in a valid plan, each with the setting behind it.
    fn warnings(&self, _plan: &Self::Plan) -> Vec<Note> {
        Vec::new()
    }

    /// The options that stand for its own rules, each with its value.
    fn rules(&self) -> Vec<(&'static str, String)> {
        Vec::new()
    }

    /// Why a race may have found no plan, if it has rules that some instances cannot meet.
    fn suspects(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// The instance's totals, for its user to compare with their own.
    fn input_totals(&self) -> Option<Table> {
        None
    }

    /// A valid plan in brief, for the terminal.
    fn overview(&self, plan: &Self::Plan) -> Table;

    /// What its user looks at first: by default, the overview.
    fn main_table(&self, plan: &Self::Plan) -> Table {
        self.overview(plan)
    }

    /// A valid plan in full, for spreadsheets.
    fn tables(&self, plan: &Self::Plan) -> Vec<Table>;

    /// A valid plan's packs, to be drawn.
    fn pictures(&self, _plan: &Self::Plan) -> Vec<PackPicture> {
        Vec::new()
    }

    /// The first printed page of the HTML report, if it has one of its own. It shows what the `limits` cost.
    fn first_page(&self, _plan: &Self::Plan, _limits: &Table) -> Option<Markup> {
        None
    }

    /// How a valid plan is drawn as SVG, if it is.
    const DRAWING: Option<fn(&Self, &Self::Plan) -> Markup> = None;

    /// A valid plan's sections of the HTML report.
    fn sections(&self, plan: &Self::Plan) -> Markup;

    /// The instance with what carries over from an earlier plan made fixed. None if a plan carries over only whole.
    fn restricted_to(&self, _earlier_plan: &Source) -> Result<Option<Self>> {
        Ok(None)
    }
}

/// Reads an instance without any options.
pub(crate) fn read_plain<F: Family>(path: &Path) -> Result<F> {
    F::read(&Source::open(path)?, &Request::new(), &mut Notes::default())
}
