//! JSON in, with errors that name the field; JSON out, with one row to a line.

use std::io::{self, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::ser::Formatter;

use super::paths::extension;
use super::source::Source;
use super::version::{VERSION, unknown_version};
use crate::error::Result;

pub(crate) fn read<T: DeserializeOwned>(source: &Source) -> Result<T> {
    parse(&source.text()?).map_err(|message| source.error(message))
}

/// JSON if the file starts like it, and TOML otherwise.
pub(crate) fn read_json_or_toml<T: DeserializeOwned>(source: &Source) -> Result<T> {
    let text = source.text()?;
    if extension(&source.path) == "json" || text.trim_start().starts_with('{') {
        return read(source);
    }
    toml::from_str(&text).map_err(|error| {
        let line =
            1 + error.span().map_or(0, |span| text.bytes().take(span.start).filter(|&byte| byte == b'\n').count());
        source.error(format!("line {line}: {}", explain(error.message().trim())))
    })
}

pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> std::result::Result<T, String> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        version: f64,
    }
    let error = match serde_json::from_str(text) {
        Ok(value) => return Ok(value),
        Err(error) => error,
    };
    // A later format's new fields are not typing mistakes.
    if let Ok(Versioned { version }) = serde_json::from_str(text)
        && version > VERSION.into()
    {
        return Err(format!("version: {}", unknown_version(version)));
    }
    // Tracking the path is slow, so it waits until there is an error to place.
    let tracked = serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(text)).err();
    let path = tracked.map(|error| error.path().to_string()).filter(|path| path != "." && error.is_data());
    let position = format!(" at line {} column {}", error.line(), error.column());
    let message = error.to_string();
    let cause = explain(message.strip_suffix(&position).unwrap_or(&message));
    let cause = if error.is_data() { cause } else { format!("malformed JSON: {cause}") };
    let place = path.map(|path| format!("{path}: ")).unwrap_or_default();
    Err(format!("line {}, column {}: {place}{cause}", error.line(), error.column()))
}

/// Fails with the path of the field at fault, and the cause.
pub(crate) fn from_value<T: DeserializeOwned>(value: serde_json::Value) -> std::result::Result<T, (String, String)> {
    serde_path_to_error::deserialize(value)
        .map_err(|error| (error.path().to_string(), explain(&error.inner().to_string())))
}

/// Replaces serde's list of known fields with the nearest one.
fn explain(message: &str) -> String {
    let unknown = message.strip_prefix("unknown field `").and_then(|rest| rest.rsplit_once("`, expected "));
    let hint = |(field, known): (&str, &str)| {
        let nearest = prepack_race::nearest(field, known.split('`').skip(1).step_by(2))?;
        Some(format!("unknown field `{field}`; did you mean `{nearest}`?"))
    };
    unknown.and_then(hint).unwrap_or_else(|| message.to_owned())
}

pub(crate) fn to_bytes(value: &impl Serialize) -> Vec<u8> {
    let mut serializer = serde_json::Serializer::with_formatter(Vec::new(), RowPerLine::default());
    value.serialize(&mut serializer).expect("wire types have string keys, and memory takes any write");
    let mut bytes = serializer.into_inner();
    bytes.push(b'\n');
    bytes
}

/// Breaks lines in the two outer levels only.
#[derive(Default)]
struct RowPerLine {
    depth: usize,
    filled: bool,
}

impl RowPerLine {
    fn open<W: Write + ?Sized>(&mut self, writer: &mut W, bracket: &[u8]) -> io::Result<()> {
        (self.depth, self.filled) = (self.depth + 1, false);
        writer.write_all(bracket)
    }

    fn separate<W: Write + ?Sized>(&mut self, writer: &mut W, first: bool) -> io::Result<()> {
        self.filled = true;
        let separator: &[u8] = match self.depth {
            1 => b",\n  ",
            2 => b",\n    ",
            _ if first => b",",
            _ => b", ",
        };
        writer.write_all(&separator[usize::from(first)..])
    }

    fn close<W: Write + ?Sized>(&mut self, writer: &mut W, bracket: &[u8]) -> io::Result<()> {
        if self.filled && self.depth <= 2 {
            writer.write_all(&b"\n  "[..2 * self.depth - 1])?;
        }
        (self.depth, self.filled) = (self.depth - 1, true);
        writer.write_all(bracket)
    }
}

impl Formatter for RowPerLine {
    fn begin_array<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.open(writer, b"[")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, writer: &mut W, first: bool) -> io::Result<()> {
        self.separate(writer, first)
    }

    fn end_array<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.close(writer, b"]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.open(writer, b"{")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, writer: &mut W, first: bool) -> io::Result<()> {
        self.separate(writer, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        writer.write_all(b": ")
    }

    fn end_object<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.close(writer, b"}")
    }
}
