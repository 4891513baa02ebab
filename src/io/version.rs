//! The version of the file formats.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::numbers::Checked;

/// The version of every JSON format that this release writes.
pub(crate) const VERSION: u32 = 1;

/// The `version` field of any format. A file without one is of version 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Version;

/// The message that refuses a file of another version.
pub(super) fn unknown_version(version: f64) -> String {
    format!("{version} is not a format that this release reads; it reads version {VERSION}")
}

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(VERSION)
    }
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let check = |version| if version == f64::from(VERSION) { Ok(Self) } else { Err(unknown_version(version)) };
        deserializer.deserialize_f64(Checked(check))
    }
}
