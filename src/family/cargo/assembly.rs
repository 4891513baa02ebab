//! From a request's files and options to a valid cargo instance.

use prepack_cargo::{Container, Definition, Instance};

use super::formats::sheets;
use super::formats::wire::{self, WireInstance};
use crate::error::{Error, Notes, Result};
use crate::io::json;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::request::{DEMAND, Request};

/// A sheet of containers is read with the boxes' values of these options, unless it has its own.
const SHARED_SHEET_OPTIONS: [&str; 3] = ["hidden", "decimal", "round"];

/// Reads the boxes from `source`. The containers are the request's, or else the file's, or else the standard ones.
pub(super) fn read_instance(source: &Source, request: &Request, notes: &mut Notes) -> Result<Instance> {
    let mut definition = Definition::default();
    definition.name = source.stem();
    if Sheet::is_spreadsheet(source) {
        definition.boxes = request.read_file(DEMAND, source, notes, |request, notes| {
            sheets::boxes(source, &request.sheet_options(DEMAND), notes)
        })?;
    } else {
        json::read::<WireInstance>(source)?.fill(&mut definition).map_err(|fault| source.error(fault))?;
    }
    let mut file_names = source.path.display().to_string();
    if let Some(containers_file) = request.open("containers")? {
        definition.containers = read_containers(&containers_file, request, notes)?;
        file_names += &format!(" with {}", containers_file.path.display());
    }
    if definition.containers.is_empty() && !request.has("containers") {
        definition.containers = Container::standard();
    }
    if request.is_on("centre_on_length") {
        for container in &mut definition.containers {
            container.centre_on_length = true;
        }
    }
    Instance::new(definition).map_err(|fault| Error::input(format!("{file_names}: {fault}")))
}

fn read_containers(source: &Source, request: &Request, notes: &mut Notes) -> Result<Vec<Container>> {
    if !Sheet::is_spreadsheet(source) {
        return wire::read_containers(source);
    }
    request.read_file("containers", source, notes, |request, notes| {
        let options = request.sheet_options_with("containers", |name| SHARED_SHEET_OPTIONS.contains(&name));
        sheets::containers(source, &options, notes)
    })
}
