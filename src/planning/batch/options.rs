//! How to plan a batch.

use std::path::PathBuf;

use crate::error::{Form, Note, Result};
use crate::planning::control::Control;
use crate::planning::jobs::Distribution;
use crate::planning::limits::Limits;
use crate::request::{ReadOptions, Request};

/// The options that are about a single style, which a batch therefore cannot take.
pub(super) const ONE_STYLE_OPTIONS: [&str; 2] = ["style", "total"];

/// How to plan a batch.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BatchOptions {
    /// How to read each instance.
    pub read: ReadOptions,
    /// The time and work for each instance, and the cores and memory for all together.
    pub limits: Limits,
    /// The engines to race, by name; all of them if it is empty.
    pub engines: Vec<String>,
    /// Where the jobs run.
    pub distribution: Distribution,
    /// Takes the file for sales, and plans each style on its forecast, which is written beside the plan.
    pub forecast: bool,
    /// A sheet of styles and the units that each one's forecast is to add up to. Any other keeps its past demand.
    pub totals: Option<PathBuf>,
}

impl BatchOptions {
    /// The request that every instance is read with. It leaves out what a settings file says of a single style.
    pub(super) fn request(&self, control: &Control) -> Result<Request> {
        let mut request = self.read.request()?;
        if let Some(path) = &self.totals {
            request.set_path("totals", path)?;
        }
        if self.forecast || request.has("totals") {
            request.set("forecast", "true")?;
        }
        for name in ONE_STYLE_OPTIONS {
            if request.is_from_settings(name) {
                // `total` implies a forecast. Set that outright, or unsetting the option would turn it off.
                request.set("forecast", &request.forecasts().to_string())?;
                request.unset(name)?;
                let note = Note::assumption("a batch plans every style, so it left out the settings' ");
                control.note(note.option(name, Form::FieldAndFlag));
            }
        }
        Ok(request)
    }
}
