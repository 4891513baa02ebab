//! Finds the instance's item that another sheet means: a list of stock, packs or codes.

use rustc_hash::FxHashMap;

use crate::reader::adding::counts::{Parts, join};
use crate::reader::words::names::Key;
use crate::reader::words::sizes::{Size, size_name};
use crate::schema::WireItem;

pub(crate) struct Matcher<'a> {
    items: &'a [WireItem],
    /// The style of all the items, if their names leave it out.
    style: Option<&'a str>,
    by_name: FxHashMap<Key, usize>,
    by_parts: FxHashMap<(Key, Key), usize>,
}

impl<'a> Matcher<'a> {
    pub fn new(items: &'a [WireItem], style: Option<&'a str>) -> Self {
        let parts = |item: &WireItem| {
            let group = item.group.as_deref();
            (Key::of_name(group.unwrap_or("")), Key::of_size(size_name(&item.name, group)))
        };
        let by_name = items.iter().map(|item| Key::of_name(&item.name)).zip(0..).collect();
        Self { items, style, by_name, by_parts: items.iter().map(parts).zip(0..).collect() }
    }

    /// Whether the parts are of another style, and so of no concern.
    pub fn is_foreign(&self, parts: Parts<&str>) -> bool {
        !parts.style.is_empty() && self.style.is_some_and(|style| Key::of_name(style) != Key::of_name(parts.style))
    }

    /// A sheet need not name a colour where the instance has only one.
    pub fn find(&self, parts: Parts<&str>) -> Option<usize> {
        let only = self.items.first()?.group.as_deref().filter(|&first| {
            parts.colour.is_empty() && self.items.iter().all(|item| item.group.as_deref() == Some(first))
        });
        let groups = [Some(join(&[parts.style, parts.colour])), Some(parts.colour.to_owned()), only.map(str::to_owned)];
        let in_group = |group: String| {
            let by_name = self.by_name.get(&Key::of_name(&join(&[&group, parts.size])));
            by_name.or_else(|| self.by_parts.get(&(Key::of_name(&group), Key::of_size(parts.size)))).copied()
        };
        // A code needs no group.
        let by_code =
            || self.by_name.get(&Key::of_name(parts.size)).copied().filter(|_| Size::parse(parts.size).is_none());
        groups.into_iter().flatten().find_map(in_group).or_else(by_code).filter(|_| !self.is_foreign(parts))
    }
}

impl Parts<String> {
    pub fn borrow(&self) -> Parts<&str> {
        Parts { style: &self.style, colour: &self.colour, size: &self.size }
    }

    pub fn name(&self) -> String {
        join(&[&self.style, &self.colour, &self.size])
    }
}
