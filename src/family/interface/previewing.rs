//! Showing what a request's files hold, while some settings may still be missing.

use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::panic::RefUnwindSafe;

use super::instance_files::{InstanceFiles, Rule};
use crate::error::{Notes, Result};
use crate::io::source::Source;
use crate::report::table::Table;
use crate::request::Request;

/// For `inspect`, and for the page while its user edits a request.
pub(crate) trait Previewing: InstanceFiles {
    /// Does the slow part of reading, which a change of rules leaves as it is.
    fn read_files(source: &Source, _request: &Request, _notes: &mut Notes) -> Result<Box<dyn ReadFiles>> {
        Ok(read_each_time::<Self>(source))
    }

    /// Shows what a file was read as. None if the file is only ever read as a whole instance.
    fn inspect(_source: &Source, _request: &Request, _notes: &mut Notes) -> Result<Option<Inspected>> {
        Ok(None)
    }
}

/// A request's files, read once for many previews. The public `Preview` holds them, and has these auto traits.
pub(crate) trait ReadFiles: Send + Sync + RefUnwindSafe {
    /// Sets the request's rules on the files. It fills in as much of `previewed` as it can, even if it then fails.
    fn preview(&self, request: &Request, previewed: &mut Previewed, notes: &mut Notes) -> Result<()>;

    /// Whether the sheet of styles is read anew for each preview, so that a change of it needs no other reading.
    fn reads_styles_each_time(&self) -> bool {
        false
    }
}

/// What a request would plan.
#[derive(Default)]
pub(crate) struct Previewed {
    /// The instance's size, in a few words.
    pub outline: Option<String>,
    pub tables: Vec<Table>,
    /// A season's sheet of styles, for its user to edit.
    pub styles: Option<Table>,
    pub is_forecast: bool,
    pub designs_packs: bool,
    /// The rules that the instance's file has, before the request replaces any.
    pub file_rules: Vec<Rule>,
    pub stores: Vec<String>,
}

/// What a file of demand was read as.
#[derive(Default)]
pub(crate) struct Inspected {
    /// The demand's size, in a few words.
    pub outline: String,
    pub tables: Vec<Table>,
    /// The table of totals, which is also among the `tables`.
    pub totals: Option<Table>,
    /// The settings so far, as flags take them. One that is still needed has no value.
    pub settings: BTreeMap<String, Option<String>>,
}

/// For a file that is quick to read: nothing is kept, and each preview reads it as an instance of `F`.
pub(crate) fn read_each_time<F: InstanceFiles>(source: &Source) -> Box<dyn ReadFiles> {
    Box::new(ReadEachTime::<F> { source: source.clone(), family: PhantomData })
}

struct ReadEachTime<F> {
    source: Source,
    family: PhantomData<fn() -> F>,
}

impl<F: InstanceFiles> ReadFiles for ReadEachTime<F> {
    fn preview(&self, request: &Request, previewed: &mut Previewed, notes: &mut Notes) -> Result<()> {
        let instance = F::read(&self.source, request, notes)?;
        previewed.outline = Some(instance.outline());
        previewed.file_rules = instance.rules();
        Ok(())
    }
}
