//! Units by store and item, as a sheet gave them.

use prepack_race::Decimal;

use crate::io::numbers::Amount;
use crate::schema::{WireInstance, WireItem, WireStore};

/// Units are counted in millionths, so that sums stay exact.
pub(crate) const UNIT: i64 = 1_000_000;

/// Any of them may be empty.
#[derive(Clone, Copy)]
pub(crate) struct Parts<T> {
    pub style: T,
    pub colour: T,
    pub size: T,
}

pub(crate) struct Counts {
    /// None if the sheet is one order.
    pub stores: Option<Vec<String>>,
    pub items: Vec<Parts<String>>,
    /// Store by item.
    pub units: Vec<Vec<i64>>,
}

pub(crate) fn join(parts: &[&str]) -> String {
    parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("-")
}

pub(crate) fn amount(units: i64) -> Amount {
    Amount(Decimal::try_from(units as f64 / UNIT as f64).unwrap_or_default())
}

impl Counts {
    /// The style of all its items, if they have the same one.
    pub fn style(&self) -> Option<&str> {
        let first = self.items.first()?.style.as_str();
        Some(first).filter(|first| !first.is_empty() && self.items.iter().all(|item| item.style == *first))
    }

    pub fn to_wire(&self) -> WireInstance {
        let has_styles = self.style().is_none();
        let item = |parts: &Parts<String>| {
            let group = join(&[if has_styles { &parts.style } else { "" }, &parts.colour]);
            WireItem {
                name: join(&[&group, &parts.size]),
                group: Some(group).filter(|own| !own.is_empty()),
                ..WireItem::default()
            }
        };
        let mut items: Vec<WireItem> = self.items.iter().map(item).collect();
        group_by_prefix(&mut items);
        let store = |(name, row): (String, &Vec<i64>)| WireStore {
            name,
            demand: row.iter().copied().map(amount).collect(),
            ..WireStore::default()
        };
        let names = self.stores.clone().unwrap_or_else(|| vec!["order".to_owned()]);
        WireInstance {
            items: Some(items),
            stores: Some(names.into_iter().zip(&self.units).map(store).collect()),
            ..WireInstance::default()
        }
    }
}

/// Takes "navy" for the group of "navy-M", if all names are like that and every such group has several items.
fn group_by_prefix(items: &mut [WireItem]) {
    let prefix = |item: &WireItem| {
        let (prefix, _) = item.name.rsplit_once(['-', '_', '/', ' ']).filter(|_| item.group.is_none())?;
        Some(prefix.trim_end_matches(['-', '_', '/', ' ']).to_owned())
            .filter(|prefix| prefix.contains(char::is_alphabetic))
    };
    let Some(prefixes) = items.iter().map(prefix).collect::<Option<Vec<String>>>() else { return };
    if prefixes.iter().all(|own| prefixes.iter().filter(|&other| other == own).count() > 1) {
        items.iter_mut().zip(prefixes).for_each(|(item, prefix)| item.group = Some(prefix));
    }
}
