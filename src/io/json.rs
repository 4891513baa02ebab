//! JSON in, with errors that name the field; JSON out, with one row to a line.

use std::io::{self, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::ser::Formatter;

use super::paths::extension;
use super::source::Source;
use super::version::{VERSION, unknown_version};
use crate::error::Result;

/// Reads a JSON file. An error names the file, the line and the field.
pub(crate) fn read<T: DeserializeOwned>(source: &Source) -> Result<T> {
    parse(&source.text()?).map_err(|message| source.error(message))
}

/// Reads a file as JSON if it is named or starts like JSON, and as TOML otherwise.
pub(crate) fn read_json_or_toml<T: DeserializeOwned>(source: &Source) -> Result<T> {
    let text = source.text()?;
    if extension(&source.path) == "json" || text.trim_start().starts_with('{') {
        return read(source);
    }
    toml::from_str(&text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        source.error(format!("line {line}: {}", with_suggestion(error.message().trim())))
    })
}

/// Parses JSON. It fails with a message that gives the position, the field and the cause.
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
    let position = format!(" at line {} column {}", error.line(), error.column());
    let message = error.to_string();
    let cause = with_suggestion(message.strip_suffix(&position).unwrap_or(&message));
    let cause = if !error.is_data() {
        format!("malformed JSON: {cause}")
    } else if let Some(field) = field_at_fault::<T>(text) {
        format!("{field}: {cause}")
    } else {
        cause
    };
    Err(format!("line {}, column {}: {cause}", error.line(), error.column()))
}

/// The path of the field at which parsing fails, unless that is the root. Tracking it is slow, so it is a second pass.
fn field_at_fault<T: DeserializeOwned>(text: &str) -> Option<String> {
    let error = serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(text)).err()?;
    let path = error.path().to_string();
    (path != ".").then_some(path)
}

/// Converts a JSON value. It fails with the path of the field at fault, and the cause.
pub(crate) fn from_value<T: DeserializeOwned>(value: serde_json::Value) -> std::result::Result<T, (String, String)> {
    serde_path_to_error::deserialize(value)
        .map_err(|error| (error.path().to_string(), with_suggestion(&error.inner().to_string())))
}

/// In serde's message about an unknown field, replaces the list of known fields with the nearest one.
///
/// serde gives these names only as text. Any other message is kept as it is.
fn with_suggestion(message: &str) -> String {
    if let Some(rest) = message.strip_prefix("unknown field `")
        && let Some((field, known_fields)) = rest.rsplit_once("`, expected ")
        && let Some(nearest) = prepack_race::nearest(field, known_fields.split('`').skip(1).step_by(2))
    {
        return format!("unknown field `{field}`; did you mean `{nearest}`?");
    }
    message.to_owned()
}

/// The value as JSON, with a line for each field and for each row of a field.
pub(crate) fn to_bytes(value: &impl Serialize) -> Vec<u8> {
    let mut serializer = serde_json::Serializer::with_formatter(Vec::new(), RowPerLine::default());
    value.serialize(&mut serializer).expect("wire types have string keys, and memory takes any write");
    let mut bytes = serializer.into_inner();
    bytes.push(b'\n');
    bytes
}

/// A JSON formatter that breaks lines in the two outer levels only.
#[derive(Default)]
struct RowPerLine {
    /// The number of arrays and objects that are open.
    depth: usize,
    /// Whether the innermost open array or object has an element yet.
    has_elements: bool,
}

impl RowPerLine {
    fn open<W: Write + ?Sized>(&mut self, writer: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth += 1;
        self.has_elements = false;
        writer.write_all(bracket)
    }

    /// Writes what goes before an element of an array or a key of an object.
    fn separate<W: Write + ?Sized>(&mut self, writer: &mut W, first: bool) -> io::Result<()> {
        self.has_elements = true;
        if !first {
            writer.write_all(b",")?;
        }
        match self.depth {
            1 => writer.write_all(b"\n  "),
            2 => writer.write_all(b"\n    "),
            _ if first => Ok(()),
            _ => writer.write_all(b" "),
        }
    }

    fn close<W: Write + ?Sized>(&mut self, writer: &mut W, bracket: &[u8]) -> io::Result<()> {
        match self.depth {
            1 if self.has_elements => writer.write_all(b"\n")?,
            2 if self.has_elements => writer.write_all(b"\n  ")?,
            _ => {}
        }
        self.depth -= 1;
        self.has_elements = true;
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
