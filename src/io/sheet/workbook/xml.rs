//! The tags of one XML file in a zipped workbook.

use std::io::{BufReader, Cursor};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::builder::Failure;

/// Calls `visit` with each opening tag's name, without its prefix, and the tag.
pub(super) fn each_tag(zipped: &[u8], path: &str, mut visit: impl FnMut(&str, &BytesStart<'_>)) -> Result<(), Failure> {
    let mut archive = ZipArchive::new(Cursor::new(zipped))?;
    // Some writers use backslashes, or other capitals.
    let is_meant = |name: &str| name.replace('\\', "/").trim_start_matches('/').eq_ignore_ascii_case(path);
    let index = (0..archive.len()).find(|&index| {
        archive.by_index_raw(index).is_ok_and(|file| is_meant(&String::from_utf8_lossy(file.name_raw())))
    });
    let file = archive.by_index(index.ok_or_else(|| format!("it lacks {path}"))?)?;
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(file));
    let mut buffer = Vec::new();
    reader.config_mut().check_end_names = false;
    loop {
        match reader.read_event_into(&mut buffer)? {
            Event::Start(tag) | Event::Empty(tag) => visit(tag.local_name().as_ref(), &tag),
            Event::Eof => return Ok(()),
            _ => buffer.clear(),
        }
    }
}

/// An attribute's value, by its name without a prefix.
pub(super) fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let found =
        attributes.with_checks(false).flatten().find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(found.value.into_owned())
}

/// An attribute's value as a whole number.
pub(super) fn number(tag: &BytesStart<'_>, name: &str) -> Option<u32> {
    attribute(tag, name)?.parse().ok()
}

/// Whether a boolean attribute is there, and true.
pub(super) fn is_set(tag: &BytesStart<'_>, name: &str) -> bool {
    attribute(tag, name).is_some_and(|value| value == "1" || value == "true")
}
