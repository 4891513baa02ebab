//! What Python passes to a job. `prepack/_given.py` makes named tuples with the same fields.

use std::path::PathBuf;

use prepack::Error;
use prepack::planning::{self, Instance, Request, Source};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::watch::Watch;

/// A file on disk, or one in memory with a name for its path.
#[derive(FromPyObject)]
pub struct File {
    path: PathBuf,
    contents: Option<PyBackedBytes>,
}

impl File {
    /// A path that is no file may name a built-in example.
    pub fn open(&self) -> Result<Source, Error> {
        if let Some(contents) = &self.contents {
            Source::read(&self.path, &**contents)
        } else if !self.path.is_file()
            && let Some(example) = self.path.to_str().and_then(planning::example)
        {
            Ok(example)
        } else {
            Source::open(&self.path)
        }
    }
}

/// A job's keywords and files. Each list pairs an option's name with its value, in the order in which to set them.
#[derive(FromPyObject)]
pub struct Given {
    texts: Vec<(String, String)>,
    files: Vec<(String, File)>,
}

impl Given {
    pub fn request(&self) -> Result<Request, Error> {
        let mut request = Request::new();
        for (option, text) in &self.texts {
            request.set(option, text)?;
        }
        for (option, file) in &self.files {
            // A file on disk goes by its path, since the paths within a settings file start from its folder.
            if file.contents.is_none() && option != "demand" {
                request.set_path(option, &file.path)?;
            } else {
                request.attach(option, file.open()?)?;
            }
        }
        Ok(request)
    }
}

/// The file to plan from, for the jobs that take it apart from their options.
pub fn demand_of(request: &Request) -> Source {
    request.attached("demand").expect("the package always gives one").clone()
}

/// Reads the request's instance, and passes its notes to the watch.
pub fn read_instance(request: &Request, watch: &Watch) -> Result<Instance, Error> {
    let instance = planning::read_request(request)?;
    watch.add_notes(instance.typed_notes());
    Ok(instance)
}
