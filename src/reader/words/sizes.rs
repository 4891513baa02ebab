//! Recognises sizes, however they are spelled, and puts them in wearing order.

use std::sync::LazyLock;

use prepack_retail::Item;
use regex_lite::Regex;

use crate::io::text::fold;

/// Two spellings of one size are equal, and a smaller size is less.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Size {
    scale: Scale,
    /// In hundredths: of a month, a step from medium, or the number.
    first: i32,
    /// The end of a range, or the inseam.
    second: i32,
    /// A cup, a fit, or the country whose scale it is.
    qualifier: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Scale {
    Age,
    Number,
    Letter,
    OneSize,
}

/// Letter sizes that are not made of X, S and L, by their steps from medium. P and G are Portuguese, Spanish and French.
const LETTERS: [(&str, i32); 9] = [
    ("xxp ppp ttp", -3),
    ("pp xp ep tp ech xch ss", -2),
    ("p ch", -1),
    ("f", 0),
    ("g", 1),
    ("gg xg eg tg ll", 2),
    ("xgg egg xxg eeg ttg ggg g1 1x 3l", 3),
    ("g2 2x 4l", 4),
    ("g3 3x 4x 5x 5l", 5),
];

const ONE_SIZE: &str = "os o/s osfa osfm onesize one-size tu u uni unica unico unique free freesize einheitsgrosse";

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is valid")
}

static PREFIX: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^(size|sz|grosse|gr|taille|talla|taglia|tg|tam|maat)[.: ]+"));
static COUNTRY: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^(uk|us|eur?|fr|it|de|au|jp|br) ?(\d.*)|^(.*\d) ?(uk|us|eur?|cm)$"));
static LETTER: LazyLock<Regex> = LazyLock::new(|| pattern(r"^([yp]?)(x*|\dx)([sml])([tp]?)$"));
static AGE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"^(\d{1,2})[my]?(?:[-/](\d{1,2}))?(?:(m|mo|mos|mths?|months?|mois|mesi|meses|monate)|t|y|yrs?|years?|a|ans|anni|anos|j|jahre)$",
    )
});
static NUMBER: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"^w?(\d{1,3}(?:\.\d\d?)?)w?(?:[-/x_]?l?(\d{1,3}(?:\.5)?)l?|[-/]?([a-z]{1,2}|ddd|reg|short|long))??$")
});

impl Size {
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > 24 {
            return None;
        }
        let fractions = [("½", ".5"), ("1/2", ".5"), ("⅓", ".33"), ("1/3", ".33"), ("⅔", ".67"), ("2/3", ".67")];
        let spell = |text: String, (fraction, decimals): (&str, &str)| {
            let text = text.replace(&format!(" {fraction}"), decimals);
            if fraction.is_ascii() { text } else { text.replace(fraction, decimals) }
        };
        let text =
            fold(&fractions.into_iter().fold(text.replace(',', "."), spell)).replace(['×', '*'], "x").replace('–', "-");
        let text = PREFIX.replace(text.trim_end_matches('"'), "");
        if let Some(parts) = COUNTRY.captures(&text) {
            let [country, rest] = [[1, 4], [2, 3]].map(|groups| groups.into_iter().find_map(|group| parts.get(group)));
            let size = Self::number(rest?.as_str())?;
            return Some(Self { qualifier: format!("{}{}", size.qualifier, country?.as_str()), ..size });
        }
        let joined = text.replace(' ', "");
        Self::age(&joined).or_else(|| Self::number(&text)).or_else(|| Self::letter(&joined)).or_else(|| {
            let (from, to) = joined.split_once(['/', '-'])?;
            Some(Self { second: 1_000 + Self::letter(to)?.first, ..Self::letter(from)? })
        })
    }

    /// Whether it could hardly be anything else, as a plain number, "G" or "Free" could.
    pub fn is_unmistakable(&self) -> bool {
        let qualifier = self.qualifier.as_str();
        match self.scale {
            Scale::Letter => !["p", "g", "f", "ch", "ep", "ss", "egg", "1x", "2x", "3x", "4x", "5x", "3l", "4l", "5l"]
                .contains(&qualifier),
            Scale::Number => ["uk", "us", "eu", "eur"].contains(&qualifier),
            Scale::Age => true,
            Scale::OneSize => qualifier.starts_with('o'),
        }
    }

    fn new(scale: Scale, first: f64, second: f64, qualifier: &str) -> Option<Self> {
        let [first, second] = [first, second].map(|value| (100.0 * value).round() as i32);
        Some(Self { scale, first, second, qualifier: qualifier.to_owned() })
    }

    fn letter(text: &str) -> Option<Self> {
        let spelled =
            [("extra", "x"), ("small", "s"), ("medium", "m"), ("med", "m"), ("large", "l"), ("lrg", "l"), ("lg", "l")];
        let short = spelled
            .into_iter()
            .fold(text.to_owned(), |text, (word, letter)| text.replace(word, letter))
            .replace("x-", "x");
        if let Some(parts) = LETTER.captures(&short) {
            let extra = parts[2].trim_end_matches('x').parse().unwrap_or(parts[2].len() as f64);
            let direction = ["s", "m", "l"].iter().position(|&letter| letter == &parts[3])? as f64 - 1.0;
            let fit = format!("{}{}", &parts[1], &parts[4]);
            return Self::new(Scale::Letter, direction * (1.0 + extra), 0.0, &fit)
                .filter(|_| direction != 0.0 || extra == 0.0);
        }
        let has = |names: &str| names.split(' ').any(|name| name == text);
        match LETTERS.iter().find(|own| has(own.0)) {
            Some(&(_, steps)) => Self::new(Scale::Letter, steps.into(), 0.0, text),
            None => Self::new(Scale::OneSize, 0.0, 0.0, text).filter(|_| has(ONE_SIZE)),
        }
    }

    fn age(text: &str) -> Option<Self> {
        if ["nb", "newborn"].contains(&text) {
            return Self::new(Scale::Age, -1.0, 0.0, "");
        }
        let parts = AGE.captures(text)?;
        let months = |group| {
            parts.get(group).map_or(0.0, |own| own.as_str().parse().unwrap_or(0.0))
                * if parts.get(3).is_some() { 1.0 } else { 12.0 }
        };
        // 34A is a bra, and 2T is cut otherwise than 2Y.
        let is_child = months(1) <= 18.0 * 12.0;
        Self::new(Scale::Age, months(1), months(2), if text.ends_with('t') { "t" } else { "" }).filter(|_| is_child)
    }

    fn number(text: &str) -> Option<Self> {
        let text = text
            .split_whitespace()
            .collect::<Vec<_>>()
            .join("_")
            .replace("_x_", "x")
            .replace("_/_", "/")
            .replace("_-_", "-");
        let text = if text.ends_with(|c: char| c.is_ascii_digit()) { text } else { text.replace('_', "") };
        let parts = NUMBER.captures(&text)?;
        let first = if &parts[1] == "00" { -1.0 } else { parts[1].parse().ok()? };
        let second = parts.get(2).map_or(Some(0.0), |own| own.as_str().parse().ok())?;
        let qualifier = parts.get(3).map_or("", |own| own.as_str());
        // Four digits are a year or a code, W3 is a week, and 3L and 2XL are letter sizes.
        let is_other = (text.len() > 3 && text.bytes().all(|byte| byte.is_ascii_digit()))
            || (text.starts_with('w') && first < 20.0)
            || (first < 10.0 && ["l", "x", "xl", "xs"].contains(&qualifier));
        Self::new(Scale::Number, first, second, qualifier).filter(|_| first <= 330.0 && !is_other)
    }
}

/// An item's name without its group's.
pub(crate) fn size_name<'a>(name: &'a str, group: Option<&str>) -> &'a str {
    let rest = group.and_then(|group| name.strip_prefix(group)).filter(|rest| rest.starts_with(['-', '_', '/', ' ']));
    rest.map_or(name, |rest| rest.trim_start_matches(['-', '_', '/', ' ']))
}

/// Such as "30x32" or "34B".
pub(crate) fn two_sizes(first: &str, second: &str) -> String {
    let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    match (is_number(first), is_number(second)) {
        (true, true) => format!("{first}x{second}"),
        (true, false) if second.len() <= 3 => format!("{first}{second}"),
        _ => format!("{first} {second}"),
    }
}

/// Sorts by size if every name is one, and else leaves the order as it is.
pub(crate) fn sort_by_size<'a, T>(things: &mut [T], name: impl Fn(&T) -> &'a str) {
    if things.iter().all(|thing| Size::parse(name(thing)).is_some()) {
        things.sort_by_cached_key(|thing| Size::parse(name(thing)));
    }
}

/// The items' places, for reports: a list for each group, in wearing order.
pub(crate) fn wearing_order(items: &[Item]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (place, item) in items.iter().enumerate() {
        match groups.iter_mut().find(|group| items[group[0]].group == item.group) {
            Some(group) => group.push(place),
            None => groups.push(vec![place]),
        }
    }
    groups.iter_mut().for_each(|group| sort_by_size(group, |&place| size_of(&items[place])));
    groups
}

pub(crate) fn size_of(item: &Item) -> &str {
    item.size.as_deref().unwrap_or_else(|| size_name(&item.name, item.group.as_deref()))
}

#[cfg(test)]
mod tests {
    use super::Size;

    fn sizes(list: &str) -> Vec<Size> {
        list.split('|').map(|text| Size::parse(text).unwrap_or_else(|| panic!("{text}"))).collect()
    }

    #[test]
    fn sizes_sort_in_wearing_order() {
        for list in [
            "3XS|XXS|X-Small|S|S/M|Medium|L|XL|2XL|XXXL|4XL|One size",
            "PP|P|M|G|GG|XGG",
            "00|0|2|7|7,5|8|8½|10|40 2/3|104",
            "NB|0-3M|3-6 months|18M|2Y|3-4 yrs|6 ans|10Y",
            "30x32|30/34|W32 L30|32 x 32",
            "32B|34A|34 B|34DD|75C",
            "UK 8|UK 10|UK12",
        ] {
            assert!(sizes(list).is_sorted_by(|a, b| a < b), "{list}");
        }
    }

    #[test]
    fn spellings_of_one_size_are_equal() {
        for list in
            ["XXL|2XL|xx-large|２ＸＬ|Size XXL", "7.5|7,5|7½|7 1/2|7.50", "30x32|30/32|W30L32|30W 32L", "2Y|2 years"]
        {
            assert!(sizes(list).windows(2).all(|pair| pair[0] == pair[1]), "{list}");
        }
    }

    #[test]
    fn other_headers_are_no_sizes() {
        for text in ["Value", "S.No", "On Hand", "2026", "W3", "Q1", "Leeds", "LYN", "i1", "450", "XM", "%", "Qty"] {
            assert_eq!(Size::parse(text), None, "{text}");
        }
    }
}
