//! What Python passes to a job.

use std::path::PathBuf;

use prepack::Error;
use prepack::planning::{self, Request, Source};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

/// A path, or a name with the contents.
#[derive(FromPyObject)]
pub struct File(PathBuf, Option<PyBackedBytes>);

impl File {
    pub fn open(&self) -> Result<Source, Error> {
        let example = || self.0.to_str().filter(|_| !self.0.is_file()).and_then(planning::example);
        match &self.1 {
            Some(bytes) => Source::read(&self.0, &**bytes),
            None => example().map_or_else(|| Source::open(&self.0), Ok),
        }
    }
}

/// Each option with its text, and then each file with its option.
#[derive(FromPyObject)]
pub struct Given(Vec<(String, String)>, Vec<(String, File)>);

impl Given {
    pub fn request(&self) -> Result<Request, Error> {
        let mut request = Request::new();
        self.0.iter().try_for_each(|(name, text)| request.set(name, text))?;
        for (name, file) in &self.1 {
            // The paths within a settings file start from its own.
            match file {
                File(path, None) if name != "demand" => request.set_path(name, path)?,
                _ => request.attach(name, file.open()?)?,
            }
        }
        Ok(request)
    }

    /// For the jobs that take their file apart from their options.
    pub fn open(&self) -> Result<(Source, Request), Error> {
        let request = self.request()?;
        Ok((request.attached("demand").expect("the package always gives one").clone(), request))
    }
}
