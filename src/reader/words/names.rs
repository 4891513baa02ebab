//! Numbers the stores, colours and sizes in order of appearance, however each is spelled.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::sizes::Size;
use crate::error::{Error, FileOutline, Notes};
use crate::io::text::words;

/// Near names are looked for among at most this many, since every pair is compared.
const MOST_COMPARED: usize = 2_000;

/// What a column without a role is listed as.
pub(crate) const LEFT_OUT: &str = "left out";

/// What makes two names the same.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Size(Size),
    Name(String),
}

impl Key {
    /// Letter case and full-width forms make no difference.
    pub fn of_name(name: &str) -> Self {
        Self::Name(name.nfkc().flat_map(char::to_lowercase).collect())
    }

    pub fn of_size(name: &str) -> Self {
        Size::parse(name).map_or_else(|| Self::of_name(name), Self::Size)
    }
}

pub(crate) struct Names {
    key: fn(&str) -> Key,
    as_spelled: FxHashMap<String, usize>,
    by_key: FxHashMap<Key, usize>,
    /// The first spelling of each.
    pub names: Vec<String>,
}

impl Names {
    pub fn new(key: fn(&str) -> Key) -> Self {
        Self { key, as_spelled: FxHashMap::default(), by_key: FxHashMap::default(), names: Vec::new() }
    }

    pub fn number(&mut self, name: &str) -> usize {
        if let Some(&number) = self.as_spelled.get(name) {
            return number;
        }
        let number = *self.by_key.entry((self.key)(name)).or_insert(self.names.len());
        self.names.extend((number == self.names.len()).then(|| name.to_owned()));
        self.as_spelled.insert(name.to_owned(), number);
        number
    }

    /// Pairs that were kept apart, though they differ only in accents, punctuation or leading zeros; or by one letter,
    /// if they `complement` each other.
    pub fn near_pairs(&self, complement: impl Fn(usize, usize) -> bool) -> Vec<(&str, &str)> {
        let (loose, mut first) =
            (self.names.iter().map(|name| loosely(name)).collect::<Vec<_>>(), FxHashMap::default());
        let mut pairs: Vec<(usize, usize)> = (0..loose.len())
            .map(|own| (*first.entry(&loose[own]).or_insert(own), own))
            .filter(|(a, b)| a != b)
            .collect();
        let is_wordy = |own: &usize| loose[*own].len() > 4 && !loose[*own].contains(|c: char| c.is_ascii_digit());
        let wordy: Vec<usize> = (0..loose.len()).filter(is_wordy).take(MOST_COMPARED).collect();
        for (place, &b) in wordy.iter().enumerate() {
            let is_near = |&&a: &&usize| complement(a, b) && strsim::osa_distance(&loose[a], &loose[b]) == 1;
            pairs.extend(wordy[..place].iter().filter(is_near).map(|&a| (a, b)));
        }
        pairs.into_iter().map(|(a, b)| (self.names[a].as_str(), self.names[b].as_str())).collect()
    }

    /// Each later spelling with the first, where they differ by more than letter case.
    pub fn respellings(&self) -> Vec<(&str, &str)> {
        let pairs = self.as_spelled.iter().map(|(name, &number)| (self.names[number].as_str(), name.as_str()));
        let mut pairs: Vec<_> = pairs.filter(|(first, own)| Key::of_name(first) != Key::of_name(own)).collect();
        pairs.sort_unstable();
        pairs
    }
}

/// A note on each of the first few [near pairs](Names::near_pairs) of stores, styles or colours.
pub(crate) fn note_near_pairs(what: &str, pairs: &[(&str, &str)], notes: &mut Notes) {
    let note = |(a, b): &(&str, &str)| {
        format!("kept {a:?} and {b:?} as two {what}, though they may be one spelled in two ways")
    };
    notes.extend(pairs.iter().take(5).map(note));
}

/// Offers the file's `styles` in place of one that it lacks.
pub(crate) fn no_such_style<'a>(error: Error, styles: impl Iterator<Item = &'a str>, file: &FileOutline) -> Error {
    let styles: Vec<&str> = styles.filter(|name| !name.is_empty()).collect();
    let unused = file.columns.iter().filter(|column| column[2] == LEFT_OUT && !column[1].is_empty());
    match styles.is_empty() {
        true => error
            .map(|note| note.text(", since no column is read as the style"))
            .advise("name it with {style_column}")
            .or_choose_among("style_column", unused.map(|column| column[1].as_str()), |name| {
                format!("The styles are in {name:?}")
            }),
        false => error
            .advise("choose another with {style}")
            .or_choose_among("style", styles, |name| format!("Read {name:?}")),
    }
}

/// Finds a name that another file spells alike, or nearly so if only one does.
pub(crate) struct Finder {
    exact: FxHashMap<Key, usize>,
    loose: FxHashMap<String, Option<usize>>,
}

impl Finder {
    pub fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let mut finder = Self { exact: FxHashMap::default(), loose: FxHashMap::default() };
        for (place, name) in names.enumerate() {
            finder.exact.insert(Key::of_name(name), place);
            finder.loose.entry(loosely(name)).and_modify(|known| *known = None).or_insert(Some(place));
        }
        finder
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.exact.get(&Key::of_name(name)).copied().or_else(|| *self.loose.get(&loosely(name))?)
    }
}

/// Without accents, punctuation or leading zeros.
/// Such as ` (did you mean "Polo"?)`. It is empty unless some known name is a slip of the pen away, or holds the name.
pub(crate) fn did_you_mean<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let typed: String = loosely(name).chars().take(100).collect();
    let slips = |other: &str| match loosely(other) {
        other if typed.len().min(other.len()) > 2 && (other.contains(&typed) || typed.contains(&other)) => 1,
        other => strsim::osa_distance(&typed, &other),
    };
    let nearest = known.into_iter().filter(|other| !other.is_empty()).map(|other| (slips(other), other)).min();
    let near = nearest.filter(|&(slips, _)| slips <= 1 + typed.len() / 6);
    near.map_or(String::new(), |(_, other)| format!(" (did you mean {other:?}?)"))
}

fn loosely(name: &str) -> String {
    let words = words(name);
    let is_numbers = words.iter().all(|word| word.bytes().all(|byte| byte.is_ascii_digit()));
    words.iter().map(|word| word.trim_start_matches('0')).collect::<Vec<_>>().join(if is_numbers { " " } else { "" })
}

/// Whether any two of the names are one size.
pub(crate) fn has_twins<'a>(names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let (mut spellings, mut sizes) = (FxHashSet::default(), FxHashSet::default());
    names.filter(|name| spellings.insert(Key::of_name(name))).find(|name| !sizes.insert(Key::of_size(name)))
}
