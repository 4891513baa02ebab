//! `report`.

use std::path::PathBuf;

use super::input::Input;
use super::outputs::Outputs;
use crate::error::{Error, Result};
use crate::family::{Family, with_family};
use crate::io::json;
use crate::io::output::{print, say};
use crate::io::plan_file::{CheckedPlan, read_checked};
use crate::io::source::Source;
use crate::report::document::{Document, Format};
use crate::report::sweep::Sweep;
use crate::report::{files, result};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack report instances/tees.json plan.json --sweep sweep.json -o report.html -o buy.xlsx
  prepack report instances/tees.json plan.json --table allocation > allocation.csv")]
pub(super) struct Arguments {
    /// Include a sweep that was saved as JSON
    #[arg(long, value_name = "SWEEP")]
    sweep: Option<PathBuf>,
    /// Print just this table, as CSV, such as `allocation` or `order-by-item`
    #[arg(long, value_name = "NAME", conflicts_with_all = ["output", "json"])]
    table: Option<String>,
    #[command(flatten)]
    input: Input,
    /// The saved plan, as JSON
    #[arg(help_heading = "Arguments")]
    plan: PathBuf,
    #[command(flatten)]
    outputs: Outputs,
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        let (source, kind) = self.input.open()?;
        self.outputs.check(
            &[self.input.paths(), vec![&self.plan], self.sweep.as_deref().into_iter().collect()].concat(),
            kind,
        )?;
        with_family!(kind, F => self.report::<F>(&self.input.read(source, true)?))
    }

    fn report<F: Family>(&self, instance: &F) -> Result<()> {
        let CheckedPlan { summary, plan } = read_checked(instance, &Source::open(&self.plan)?).map_err(Error::input)?;
        let sweep: Option<Sweep> = self.sweep.as_deref().map(|path| json::read(&Source::open(path)?)).transpose()?;
        if let Some(other) = sweep.as_ref().map(|sweep| &sweep.instance).filter(|&name| name != instance.name()) {
            say(format!("warning: the sweep is of {other:?}, and the instance is {:?}", instance.name()));
        }
        let document = Document { instance, summary: &summary, plan: Some(&plan), sweep: sweep.as_ref() };
        let Some(name) = &self.table else {
            return self.outputs.deliver(
                |format: Format| document.render(format),
                || result::to_text(instance, &summary, Some(&plan)),
            );
        };
        let tables = document.tables();
        let names: Vec<String> = tables.iter().map(|table| table.title.to_lowercase().replace(' ', "-")).collect();
        let unknown = || Error::input(format!("there is no table `{name}`; choose among {}", names.join(", ")));
        let index = names.iter().position(|known| known == name).ok_or_else(unknown)?;
        print(files::csv(&tables[index..=index]))
    }
}
