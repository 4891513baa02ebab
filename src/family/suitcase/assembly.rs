//! From a request's file and options to a valid suitcase instance.

use prepack_suitcase::{Definition, Instance};

use super::formats::wire::WireInstance;
use super::formats::{opl, sheet};
use crate::error::{Error, Notes, Result};
use crate::io::json;
use crate::io::paths::extension;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::request::{DEMAND, Request};

/// At most this many items that cannot fit are named in a note.
const MOST_NAMED: usize = 10;

/// Reads the instance in `source`. The request's sides and weight limit replace the file's.
pub(super) fn read_instance(source: &Source, request: &Request, notes: &mut Notes) -> Result<Instance> {
    let mut wire = read_file(source, request, notes)?;
    wire.width = request.value("width").or(wire.width);
    wire.height = request.value("height").or(wire.height);
    wire.weight_limit = request.value("weight_limit").or(wire.weight_limit);
    if let Some(fault) = wire.missing_settings() {
        return Err(Error::from(fault).of_file(&source.path));
    }
    wire.name.get_or_insert_with(|| source.stem());
    let definition = wire.into_definition().map_err(|fault| source.error(fault))?;
    let instance = Instance::new(definition).map_err(|fault| source.error(fault))?;
    note_unfit_items(instance.definition(), notes);
    Ok(instance)
}

fn read_file(source: &Source, request: &Request, notes: &mut Notes) -> Result<WireInstance> {
    if extension(&source.path) == "dat" || opl::is_opl(source) {
        opl::parse(&source.text()?).map_err(|fault| source.error(fault))
    } else if Sheet::is_spreadsheet(source) {
        request.read_file(DEMAND, source, notes, |request, notes| {
            sheet::read(source, &request.sheet_options(DEMAND), notes)
        })
    } else {
        json::read(source)
    }
}

/// Names the items that could not be packed even alone.
fn note_unfit_items(definition: &Definition, notes: &mut Notes) {
    let mut unfit = 0;
    for item in &definition.items {
        let Some(obstacle) = definition.obstacle(item) else { continue };
        unfit += 1;
        if unfit <= MOST_NAMED {
            notes.push(format!("left out {:?}, which is {obstacle}", item.name));
        }
    }
    if unfit > MOST_NAMED {
        notes.push(format!("left out {} more that cannot fit", unfit - MOST_NAMED));
    }
}
