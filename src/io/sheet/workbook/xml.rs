//! The tags of one XML file in a zipped workbook.

use std::io::{BufReader, Cursor};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::builder::Failure;

/// Calls `visit` with each opening tag's name, without its prefix, and the tag.
pub(super) fn each_tag(zipped: &[u8], path: &str, mut visit: impl FnMut(&str, &BytesStart<'_>)) -> Result<(), Failure> {
    let mut archive = ZipArchive::new(Cursor::new(zipped))?;
    // Some writers use backslashes, or capitals of their own.
    let is_meant = |name: &str| name.replace('\\', "/").trim_start_matches('/').eq_ignore_ascii_case(path);
    let place = (0..archive.len()).find(|&place| {
        archive.by_index_raw(place).is_ok_and(|file| is_meant(&String::from_utf8_lossy(file.name_raw())))
    });
    let file = archive.by_index(place.ok_or_else(|| format!("it lacks {path}"))?)?;
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(file)), Vec::new());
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
    let found = tag.attributes().with_checks(false).flatten().find(|own| own.key.local_name().as_ref() == name);
    found.map(|own| own.value.into_owned())
}

pub(super) fn number(tag: &BytesStart<'_>, name: &str) -> Option<u32> {
    attribute(tag, name)?.parse().ok()
}

pub(super) fn is_set(tag: &BytesStart<'_>, name: &str) -> bool {
    attribute(tag, name).is_some_and(|value| value == "1" || value == "true")
}
