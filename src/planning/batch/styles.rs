//! The styles of one file, each as an instance: its demand as it stands, or the forecast from its sales.

use std::path::Path;

use prepack_retail::Instance;

use crate::error::{Error, Notes, Result};
use crate::family::retail::forecaster::{Forecast, warn_of_strangers};
use crate::family::retail::lineup::Lineup;
use crate::family::retail::settings::{complete, validated};
use crate::reader::SplitDemand;
use crate::request::Request;

pub(super) trait Styles: Sync {
    fn names(&self) -> Vec<&str>;

    fn instance(&self, style: usize, request: &Request, origin: &Path, notes: &mut Notes) -> Result<Instance>;

    fn is_forecast(&self) -> bool {
        false
    }
}

impl Styles for SplitDemand {
    fn names(&self) -> Vec<&str> {
        self.styles().collect()
    }

    fn instance(&self, style: usize, request: &Request, origin: &Path, notes: &mut Notes) -> Result<Instance> {
        validated(complete(self.reading(style, notes)?, &self.companions, request, origin, notes)?, origin)
    }
}

impl Styles for Lineup<'_> {
    fn names(&self) -> Vec<&str> {
        Lineup::names(self)
    }

    fn instance(&self, style: usize, request: &Request, origin: &Path, notes: &mut Notes) -> Result<Instance> {
        let Forecast { reading, strangers } =
            self.forecast(style, false, request).map_err(|note| Error::from(note).of_file(origin))?;
        notes.extend(warn_of_strangers(strangers.iter().map(|store| (None, store))));
        let mut wire = complete(reading, &self.forecaster.sales.companions, request, origin, &mut Notes::default())?;
        self.set_terms(style, &mut wire);
        validated(wire, origin)
    }

    fn is_forecast(&self) -> bool {
        true
    }
}
