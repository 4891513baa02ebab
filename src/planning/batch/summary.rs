//! A batch's summary, with a row for each job, as a CSV file and a workbook.

use std::path::{Path, PathBuf};

use super::job::Job;
use super::verdict::{Planned, Verdict};
use crate::error::{ErrorKind, Result};
use crate::family::interface::Figure;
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
    let figure_headers = FigureHeaders::of(verdicts);
    let mut headers = vec!["name", "status", "objective", "bound", "seconds"];
    headers.extend(figure_headers.leading.iter().map(String::as_str));
    headers.extend(["plan", "message"]);
    let message_column = headers.len() - 1;
    headers.extend(figure_headers.trailing.iter().map(String::as_str));

    let mut table = Table::new("Summary", headers);
    for (job, verdict) in jobs.iter().zip(verdicts) {
        let mut row = match verdict {
            Verdict::Solved(planned) | Verdict::Kept(planned) => row_with_plan(job, planned, &figure_headers),
            Verdict::Failed(error) => {
                let status = if error.kind() == ErrorKind::NoPlan { "no plan" } else { "error" };
                row_without_plan(job, status, &error.to_string(), message_column)
            }
            Verdict::Missing => row_without_plan(job, "missing", "it has not been run yet", message_column),
        };
        row.resize(table.headers.len(), Cell::Empty);
        table.push(row);
    }
    table
}

/// A header for each figure that any plan has, in the order in which they first appear.
struct FigureHeaders {
    /// Those before the columns "plan" and "message".
    leading: Vec<String>,
    /// Those after them.
    trailing: Vec<String>,
}

impl FigureHeaders {
    fn of(verdicts: &[Verdict]) -> Self {
        let leading = distinct_headers(verdicts, |planned| &planned.leading_figures);
        let mut trailing = distinct_headers(verdicts, |planned| &planned.trailing_figures);
        trailing.retain(|header| !leading.contains(header));
        Self { leading, trailing }
    }
}

fn distinct_headers(verdicts: &[Verdict], figures_of: fn(&Planned) -> &[Figure]) -> Vec<String> {
    let mut headers = Vec::new();
    for verdict in verdicts {
        let (Verdict::Solved(planned) | Verdict::Kept(planned)) = verdict else { continue };
        for figure in figures_of(planned) {
            let header = figure.label_with_unit();
            if !headers.contains(&header) {
                headers.push(header);
            }
        }
    }
    headers
}

fn row_with_plan(job: &Job<'_>, planned: &Planned, figure_headers: &FigureHeaders) -> Vec<Cell> {
    let cell_under = |header: &String| {
        let mut figures = planned.leading_figures.iter().chain(&planned.trailing_figures);
        figures.find(|figure| figure.label_with_unit() == *header).map_or(Cell::Empty, |figure| figure.value.clone())
    };
    let mut row = row![&job.name, planned.status, planned.objective, planned.bound, Cell::Rounded(planned.seconds, 2)];
    row.extend(figure_headers.leading.iter().map(cell_under));
    row.extend(row![&job.plan_file, &planned.message]);
    row.extend(figure_headers.trailing.iter().map(cell_under));
    row
}

/// A row that is empty between the status and the message, and ends there.
fn row_without_plan(job: &Job<'_>, status: &str, message: &str, message_column: usize) -> Vec<Cell> {
    let mut row = row![&job.name, status];
    row.resize(message_column, Cell::Empty);
    row.push(message.into());
    row
}
