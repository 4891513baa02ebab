//! A plan as the contents of a file, in any format.

use super::Document;
use crate::error::Result;
use crate::family::interface::{PlanFiles, Reporting};
use crate::family::plan_file;
use crate::report::format::{Format, no_drawing};
use crate::report::{page, safe_csv, workbook};

impl<F: Reporting + PlanFiles> Document<'_, F> {
    pub fn render(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Json => Ok(plan_file::to_bytes(self.instance, self.summary, self.plan)),
            Format::Csv => Ok(safe_csv::of_tables(&self.tables())),
            Format::Xlsx => workbook::xlsx(self.instance.name(), &self.tables()),
            Format::Svg => match (F::DRAWING, self.plan) {
                (Some(draw), Some(plan)) => Ok(draw(self.instance, plan).into_string().into_bytes()),
                _ => Err(no_drawing()),
            },
            Format::Html => Ok(page::page(self.instance.name(), &self.instance.outline(), self.html_body())),
        }
    }
}
