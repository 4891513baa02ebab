//! A race that the page asked for, and its result as the page shows it.

use serde_json::{Value, json};

use super::choices::Choices;
use super::plain::plain;
use crate::error::{Error, Result};
use crate::planning::{self, Control, Format, Instance, RaceOptions, Solution, Source};

const SHOWN_ROWS: usize = 60;

#[derive(Clone)]
pub(super) struct Planned {
    pub instance: Instance,
    pub solution: Solution,
    /// For the page.
    pub view: Value,
}

impl Planned {
    pub fn pack_types(&self) -> Option<usize> {
        self.instance.get::<prepack_retail::Instance>().map(|instance| instance.definition().max_pack_types)
    }
}

pub(super) fn race_options(choices: &Choices) -> Result<RaceOptions> {
    let mut options = RaceOptions::default();
    options.limits.time_limit = choices.number("time_limit")?;
    Ok(options)
}

pub(super) fn plan(choices: &Choices, control: &Control) -> Result<Planned> {
    let (instance, job) = (choices.instance()?, if choices.allocates() { planning::allocate } else { planning::race });
    let solution = job(&instance, &race_options(choices)?, control)?;
    planned(instance, solution)
}

/// The same instance with one more pack type, raced from the plan so far.
pub(super) fn with_one_more_type(known: &Planned, mut options: RaceOptions, control: &Control) -> Result<Planned> {
    let instance =
        known.instance.get::<prepack_retail::Instance>().ok_or_else(|| Error::input("it has no pack types"))?;
    let mut definition = instance.definition().clone();
    definition.max_pack_types += 1;
    let instance = Instance::from(prepack_retail::Instance::new(definition).map_err(Error::input)?)
        .with_notes(known.instance.notes().to_vec());
    options.baseline = Some(Source::read("the plan so far", &*known.solution.render(Format::Json)?)?);
    let solution = planning::race(&instance, &options, control)?;
    planned(instance, solution)
}

fn planned(instance: Instance, solution: Solution) -> Result<Planned> {
    solution.require_plan()?;
    let table = |name: &str, rows: usize| solution.table(name).ok().map(|table| table.first_rows(rows));
    let view = json!({
        "objective": solution.objective(),
        "warnings": solution.notes().iter().map(|note| plain(note)).collect::<Vec<_>>(),
        "summary": table("summary", usize::MAX),
        "contents": table("pack-contents", SHOWN_ROWS),
        "orders": table("order-by-pack", SHOWN_ROWS),
        "warehouse": table("warehouse", 12),
    });
    Ok(Planned { instance, solution, view })
}
