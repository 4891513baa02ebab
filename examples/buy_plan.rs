//! From a workbook of demand to a buy plan and a report, with a sweep of the number of pack types.
//!
//! `cargo run --release --example buy_plan -- instances/tees.xlsx instances/tees.toml report.html`

use std::path::{Path, PathBuf};

use prepack::planning::{self, Control, RaceOptions, ReadOptions, Source, SweepOptions};

/// Plans the workbook's demand under the settings, prints the plan, and writes the report.
pub(crate) fn plan(workbook: &Path, settings: &Path, report: &Path) -> Result<(), prepack::Error> {
    let mut read = ReadOptions::default();
    read.settings = Some(settings.to_owned());
    let instance = planning::read(&Source::open(workbook)?, &read)?;
    instance.notes().iter().for_each(|note| eprintln!("{note}"));

    let control = Control::new();
    let mut race_options = RaceOptions::default();
    race_options.limits.work_limit = Some(2_000_000);
    let solution = planning::race(&instance, &race_options, &control)?;
    solution.require_plan()?;

    let mut sweep_options = SweepOptions::default();
    sweep_options.limits.work_limit = Some(4_000_000);
    let sweep = planning::sweep(&instance, &sweep_options, &control)?;

    print!("{}", solution.to_text(None));
    solution.with_sweep(sweep).save(report)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    match arguments.as_slice() {
        [workbook, settings, report] => Ok(plan(workbook, settings, report)?),
        _ => Err("expected WORKBOOK SETTINGS REPORT".into()),
    }
}
