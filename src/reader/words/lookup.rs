//! Looks up a name that a user or another file gives, and suggests others when it is unknown.

use rustc_hash::FxHashMap;

use super::labels::LEFT_OUT;
use super::names::{Key, loose_spelling};
use crate::error::{Error, FileOutline};

/// Finds a name's place in a list. Accents, punctuation and leading zeros may differ, if only one name then fits.
pub(crate) struct Finder {
    by_key: FxHashMap<Key, usize>,
    /// None for a loose spelling that several names share.
    by_loose_spelling: FxHashMap<String, Option<usize>>,
}

impl Finder {
    pub fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let mut by_key = FxHashMap::default();
        let mut by_loose_spelling = FxHashMap::default();
        for (place, name) in names.enumerate() {
            by_key.insert(Key::of_name(name), place);
            by_loose_spelling.entry(loose_spelling(name)).and_modify(|shared| *shared = None).or_insert(Some(place));
        }
        Self { by_key, by_loose_spelling }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_key.get(&Key::of_name(name)).copied().or_else(|| *self.by_loose_spelling.get(&loose_spelling(name))?)
    }
}

/// A hint such as ` (did you mean "Polo"?)`. It is empty unless a known name is within a few typing errors of the
/// name, or one of the two contains the other.
pub(crate) fn did_you_mean<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let typed: String = loose_spelling(name).chars().take(100).collect();
    let distance_to = |candidate: &str| {
        let candidate = loose_spelling(candidate);
        let one_contains_other =
            typed.len().min(candidate.len()) > 2 && (candidate.contains(&typed) || typed.contains(&candidate));
        if one_contains_other { 1 } else { strsim::osa_distance(&typed, &candidate) }
    };
    let candidates = known.into_iter().filter(|candidate| !candidate.is_empty());
    match candidates.map(|candidate| (distance_to(candidate), candidate)).min() {
        Some((distance, nearest)) if distance <= 1 + typed.len() / 6 => format!(" (did you mean {nearest:?}?)"),
        _ => String::new(),
    }
}

/// Adds choices to an `error` about a style that the file lacks: the `styles` that it has, or, if it has none, the
/// unused columns that may hold them.
pub(crate) fn offer_other_styles<'a>(error: Error, styles: impl Iterator<Item = &'a str>, file: &FileOutline) -> Error {
    let styles: Vec<&str> = styles.filter(|name| !name.is_empty()).collect();
    if !styles.is_empty() {
        let error = error.advise("choose another with {style}");
        return error.or_choose_among("style", styles, |name| format!("Read {name:?}"));
    }
    let unused_headers = file
        .columns
        .iter()
        .filter(|column| column.role == LEFT_OUT && !column.header.is_empty())
        .map(|column| column.header.as_str());
    error
        .map(|note| note.text(", since no column is read as the style"))
        .advise("name it with {style_column}")
        .or_choose_among("style_column", unused_headers, |name| format!("The styles are in {name:?}"))
}
