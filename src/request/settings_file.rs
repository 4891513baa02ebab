//! A request as a TOML or JSON file: each option by its name, and other files' reading options under `read`.

use std::fmt;

use serde::de::{self, DeserializeOwned, DeserializeSeed, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Value, json};

use super::kind::OptionKind;
use super::spec::OptionSpec;
use super::table::{DEMAND, find};
use crate::error::{Error, Note, Provenance, Result};
use crate::io::json;
use crate::io::source::Source;
use crate::io::version::Version;
use crate::schema::{WireFixedPack, WireInstance, WireItem, WireStore};

pub(super) type Entries = Vec<(&'static OptionSpec, Value)>;

pub(super) fn read(source: &Source) -> Result<Entries> {
    json::read_json_or_toml(source).map(|SettingsFile(entries)| entries)
}

pub(super) fn write(entries: Entries) -> Result<String> {
    let (mut lines, mut tables, mut read) = (String::new(), String::new(), json!({}));
    let to_toml = |name: &str, value: Value| {
        toml::to_string(&json!({ name: value }))
            .map_err(|error| Error::input(format!("{name} cannot be written as TOML: {error}")))
    };
    for (spec, value) in entries {
        // TOML has no null, and no whole number beyond 63 bits.
        let is_unwritable = value.is_null() || (value.is_u64() && !value.is_i64());
        let value = if is_unwritable { spec.kind.spell(&value).into() } else { value };
        match spec.file.filter(|&file| file != DEMAND) {
            Some(file) => read[file][spec.bare_name()] = value,
            None if value.is_object() || value.get(0).is_some_and(Value::is_object) => {
                let as_text = spec.kind.spell(&value);
                match to_toml(spec.name, value) {
                    Ok(table) => tables += &format!("\n{table}"),
                    Err(_) => lines += &to_toml(spec.name, as_text.into())?,
                }
            }
            None => lines += &to_toml(spec.name, value)?,
        }
    }
    if read != json!({}) {
        tables += &format!("\n{}", to_toml("read", read)?);
    }
    Ok(format!("version = 1\n{lines}{tables}"))
}

/// A rule's value as the instance's field would be written, or the fault in it.
pub(super) fn checked_rule(spec: &OptionSpec, value: Value) -> std::result::Result<Value, Note> {
    let fault = |cause: String| Note::in_option(spec.name, cause);
    let wire: WireInstance = json::from_value(json!({ spec.name: value })).map_err(|(path, cause)| {
        Note::in_option(
            spec.name,
            path.strip_prefix(spec.name)
                .filter(|rest| !rest.is_empty())
                .map_or(cause.clone(), |rest| format!("{}: {cause}", rest.trim_start_matches('.'))),
        )
    })?;
    serde_json::to_value(wire).map(|mut fields| fields[spec.name].take()).map_err(|error| fault(error.to_string()))
}

struct SettingsFile(Entries);

impl<'de> Deserialize<'de> for SettingsFile {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Level { prefix: None }).map(Self)
    }
}

/// The top level of the file, or `read`, or the table of one file within that. It reads while the parser is at each
/// key and value, so that a fault has its line.
struct Level {
    prefix: Option<String>,
}

enum Key {
    Option(&'static OptionSpec),
    Table(String),
    Version,
    Provenance,
}

impl<'de> DeserializeSeed<'de> for Level {
    type Value = Entries;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<Entries, D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> DeserializeSeed<'de> for &Level {
    type Value = Key;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<Key, D::Error> {
        let name = String::deserialize(deserializer)?;
        Ok(match (self.prefix.as_deref(), name.as_str()) {
            (None, "version") => Key::Version,
            (None, "made_with") => Key::Provenance,
            (None, "read") => Key::Table(String::new()),
            (None, "settings" | DEMAND) => {
                return Err(de::Error::custom(format!("a settings file cannot name the {name}")));
            }
            (Some(""), file) if !file.contains('.') => Key::Table(format!("{file}.")),
            (prefix, _) => Key::Option(find(&format!("{}{name}", prefix.unwrap_or(""))).map_err(de::Error::custom)?),
        })
    }
}

impl<'de> Visitor<'de> for Level {
    type Value = Entries;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a table of options")
    }

    fn visit_map<Map: MapAccess<'de>>(self, mut map: Map) -> std::result::Result<Entries, Map::Error> {
        let mut entries = Entries::new();
        while let Some(key) = map.next_key_seed(&self)? {
            match key {
                Key::Version => drop(map.next_value::<Version>()?),
                Key::Provenance => drop(map.next_value::<Provenance>()?),
                Key::Table(prefix) => entries.extend(map.next_value_seed(Level { prefix: Some(prefix) })?),
                Key::Option(spec) if entries.iter().any(|entry| entry.0.name == spec.name) => {
                    return Err(de::Error::custom(format!("`{}` is given twice", spec.name)));
                }
                Key::Option(spec) => entries.extend(map.next_value_seed(ValueOf(spec))?.map(|value| (spec, value))),
            }
        }
        Ok(entries)
    }
}

/// Reads an option's value. JSON's null is as good as leaving it out.
struct ValueOf(&'static OptionSpec);

impl<'de> DeserializeSeed<'de> for ValueOf {
    type Value = Option<Value>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<Option<Value>, D::Error> {
        let spec = self.0;
        let given = match (spec.kind, spec.name) {
            (OptionKind::Records, "items") => deserializer.deserialize_any(Records::<WireItem>::default())?,
            (OptionKind::Records, "stores") => deserializer.deserialize_any(Records::<WireStore>::default())?,
            (OptionKind::Records, _) => deserializer.deserialize_any(Records::<WireFixedPack>::default())?,
            _ => Value::deserialize(deserializer)?,
        };
        if given.is_null() {
            return Ok(None);
        }
        let value = spec.read(&given).map_err(|cause| Note::in_option(spec.name, cause));
        let is_rule = spec.topic == super::spec::Topic::Rules;
        value
            .and_then(|value| if is_rule { checked_rule(spec, value) } else { Ok(value) })
            .map(Some)
            .map_err(de::Error::custom)
    }
}

/// Reads each record as its own type, so that a fault in one has that record's line.
struct Records<T>(Vec<T>);

impl<T> Default for Records<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: DeserializeOwned + Serialize> Visitor<'de> for Records<T> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<List: de::SeqAccess<'de>>(mut self, mut list: List) -> std::result::Result<Value, List::Error> {
        while let Some(record) = list.next_element()? {
            self.0.push(record);
        }
        Ok(json!(self.0))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Value, E> {
        Ok(text.into())
    }

    fn visit_unit<E: de::Error>(self) -> std::result::Result<Value, E> {
        Ok(Value::Null)
    }
}
