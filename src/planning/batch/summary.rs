//! A batch's summary, with a row for each job, as a CSV file and a workbook.

use std::path::{Path, PathBuf};

use super::job::Job;
use super::verdict::{Planned, Verdict};
use crate::error::{ErrorKind, Result};
use crate::io::output::write_file;
use crate::planning::made_with::MadeWith;
use crate::report::table::{Cell, Table, row};
use crate::report::workbook;

pub(super) const CSV_FILE: &str = "summary.csv";
pub(super) const WORKBOOK_FILE: &str = "summary.xlsx";

/// Writes both files into `folder`, and returns the workbook's path. There is one verdict for each job.
pub(super) fn write(folder: &Path, jobs: &[Job<'_>], verdicts: &[Verdict], made_with: &MadeWith) -> Result<PathBuf> {
    let table = table(jobs, verdicts);
    write_file(&folder.join(CSV_FILE), &table.to_csv())?;
    let path = folder.join(WORKBOOK_FILE);
    write_file(&path, &workbook::xlsx("Batch", &[table, made_with.sheet_with_assumptions()])?)?;
    Ok(path)
}

fn table(jobs: &[Job<'_>], verdicts: &[Verdict]) -> Table {
    let figure_headers = figure_headers(verdicts);
    let mut headers = vec!["name", "status", "objective", "bound", "seconds"];
    headers.extend(figure_headers.iter().map(String::as_str));
    headers.extend(["plan", "message"]);

    let columns = headers.len();
    let mut table = Table::new("Summary", headers);
    for (job, verdict) in jobs.iter().zip(verdicts) {
        table.push(match verdict {
            Verdict::Solved(planned) | Verdict::Kept(planned) => row_with_plan(job, planned, &figure_headers),
            Verdict::Failed(error) => {
                let status = if error.kind() == ErrorKind::NoPlan { "no plan" } else { "error" };
                row_without_plan(job, status, &error.to_string(), columns)
            }
            Verdict::Missing => row_without_plan(job, "missing", "it has not been run yet", columns),
        });
    }
    table
}

/// A header for each figure that any plan has, in the order in which they first appear.
fn figure_headers(verdicts: &[Verdict]) -> Vec<String> {
    let mut headers = Vec::new();
    for verdict in verdicts {
        let (Verdict::Solved(planned) | Verdict::Kept(planned)) = verdict else { continue };
        for figure in &planned.figures {
            let header = figure.label_with_unit();
            if !headers.contains(&header) {
                headers.push(header);
            }
        }
    }
    headers
}

fn row_with_plan(job: &Job<'_>, planned: &Planned, figure_headers: &[String]) -> Vec<Cell> {
    let mut row = row![&job.name, planned.status, planned.objective, planned.bound, Cell::Rounded(planned.seconds, 2)];
    for header in figure_headers {
        let figure = planned.figures.iter().find(|figure| figure.label_with_unit() == *header);
        row.push(figure.map_or(Cell::Empty, |figure| figure.value.clone()));
    }
    row.extend(row![&job.plan_file, &planned.message]);
    row
}

/// A row that is empty between the status and the message.
fn row_without_plan(job: &Job<'_>, status: &str, message: &str, columns: usize) -> Vec<Cell> {
    let mut row = row![&job.name, status];
    row.resize(columns - 1, Cell::Empty);
    row.push(message.into());
    row
}
