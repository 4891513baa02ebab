//! Codes for a season's packs and items. Each follows from names and contents alone, so it stays the same from one plan
//! to the next.

use prepack_retail::season::{Season, SeasonPlan};
use prepack_retail::{Definition, Instance, Item};
use rustc_hash::FxHashMap;

use crate::io::fingerprint::fingerprint;
use crate::reader::sizes::{size_of, wearing_order};

/// The most characters that one name takes up in a code.
const LONGEST_PART: usize = 20;
/// The characters of the hash that tells similar names apart.
const MARK_LENGTH: usize = 6;

/// For each style, the code of each of its plan's packs: its style, its colour, its smallest size and its ratio, as in
/// `POLO-NAVY-S-1221`. A given pack has its style and its name.
pub(super) fn pack_codes(season: &Season, plan: &SeasonPlan) -> Vec<Vec<String>> {
    let style_parts = distinct_parts(season.styles().map(|style| style.definition().name.as_str()));
    let mut times_used = FxHashMap::<String, usize>::default();
    let mut codes_by_style = Vec::new();
    for (definition, style_plan) in season.styles().map(Instance::definition).zip(&plan.styles) {
        let coder = StyleCoder::new(definition, &style_parts);
        let items_by_colour = wearing_order(&definition.items);
        let mut codes = Vec::new();
        for (pack, given) in style_plan.packs.iter().zip(definition.match_fixed_packs(&style_plan.packs)) {
            let code = match given {
                Some(given) => coder.given_pack(&given.name),
                None => coder.designed_pack(pack, &items_by_colour),
            };
            // Under a limit on copies, two types may have the same contents. The second then ends in "/2".
            let uses = times_used.entry(code.clone()).or_default();
            *uses += 1;
            codes.push(if *uses == 1 { code } else { format!("{code}/{uses}") });
        }
        codes_by_style.push(codes);
    }
    codes_by_style
}

/// For each style, each item's code from the item list. One without is named by its style, colour and size.
pub(super) fn skus(definitions: &[&Definition]) -> Vec<Vec<String>> {
    let style_parts = distinct_parts(definitions.iter().map(|style| style.name.as_str()));
    let mut skus_by_style = Vec::new();
    for definition in definitions {
        let coder = StyleCoder::new(definition, &style_parts);
        skus_by_style.push(definition.items.iter().map(|item| coder.sku(item)).collect());
    }
    skus_by_style
}

/// Makes the codes of one style.
struct StyleCoder<'a> {
    items: &'a [Item],
    style_part: &'a str,
    colour_parts: FxHashMap<&'a str, String>,
}

impl<'a> StyleCoder<'a> {
    fn new(definition: &'a Definition, style_parts: &'a FxHashMap<&str, String>) -> Self {
        Self {
            items: &definition.items,
            style_part: &style_parts[definition.name.as_str()],
            colour_parts: distinct_parts(definition.items.iter().map(colour_of)),
        }
    }

    fn sku(&self, item: &Item) -> String {
        match &item.code {
            Some(code) => code.clone(),
            None => join_parts(&[self.style_part, &self.colour_parts[colour_of(item)], size_of(item)]),
        }
    }

    /// A name that already starts with the style, as a code from an earlier plan does, stays as it is.
    fn given_pack(&self, name: &str) -> String {
        if name.starts_with(&format!("{}-", self.style_part)) {
            return name.to_owned();
        }
        join_parts(&[self.style_part, name])
    }

    /// `items_by_colour` has each colour's items, from the smallest size up.
    fn designed_pack(&self, pack: &[u32], items_by_colour: &[Vec<usize>]) -> String {
        let is_held = |items: &&Vec<usize>| items.iter().any(|&item| units_of(pack, item) > 0);
        let colours_held: Vec<&Vec<usize>> = items_by_colour.iter().filter(is_held).collect();
        match colours_held[..] {
            [colour_items] => self.pack_of_one_colour(pack, colour_items),
            _ => self.mixed_pack(pack),
        }
    }

    /// A code such as `POLO-NAVY-S-1221`, whose ratio runs from the smallest size in the pack to the largest.
    fn pack_of_one_colour(&self, pack: &[u32], colour_items: &[usize]) -> String {
        let units: Vec<u32> = colour_items.iter().map(|&item| units_of(pack, item)).collect();
        let first = units.iter().position(|&units| units > 0).unwrap_or(0);
        let last = units.iter().rposition(|&units| units > 0).unwrap_or(first);
        let colour = &self.colour_parts[colour_of(&self.items[colour_items[0]])];
        let smallest_size = part(size_of(&self.items[colour_items[first]]));
        join_parts(&[self.style_part, colour, &smallest_size, &ratio(&units[first..=last])])
    }

    /// A code such as `POLO-MIX12-3FA9C1`, with the pack's units and a mark of its contents.
    fn mixed_pack(&self, pack: &[u32]) -> String {
        let mut contents = Vec::new();
        for (item, &units) in self.items.iter().zip(pack) {
            if units > 0 {
                contents.push(format!("{units} {}", item.name));
            }
        }
        contents.sort_unstable();
        let contents: Vec<&str> = contents.iter().map(String::as_str).collect();
        let total: u64 = pack.iter().map(|&units| u64::from(units)).sum();
        join_parts(&[self.style_part, &format!("MIX{total}"), &mark(&contents)])
    }
}

fn colour_of(item: &Item) -> &str {
    item.group.as_deref().unwrap_or_default()
}

/// A plan that has yet to be checked may have packs that are too short, so a missing entry counts as 0.
fn units_of(pack: &[u32], item: usize) -> u32 {
    pack.get(item).copied().unwrap_or(0)
}

/// A ratio such as "1221", or "4.12.4" where some number has two digits.
fn ratio(units: &[u32]) -> String {
    let separator = if units.iter().any(|&units| units >= 10) { "." } else { "" };
    units.iter().map(u32::to_string).collect::<Vec<_>>().join(separator)
}

/// A name as a part of a code, in capital letters and digits. A long name is cut short and ends in a mark, even if no
/// other begins alike, so that its code does not change when one does.
fn part(name: &str) -> String {
    let whole: String = name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_uppercase).collect();
    if whole.chars().count() <= LONGEST_PART {
        return whole;
    }
    let beginning: String = whole.chars().take(LONGEST_PART - MARK_LENGTH).collect();
    beginning + &mark(&[&whole])
}

/// The part for each name. It ends in a mark if another name has the same part, or if nothing of the name is left.
fn distinct_parts<'a>(names: impl Iterator<Item = &'a str>) -> FxHashMap<&'a str, String> {
    let mut names_by_part = FxHashMap::<String, Vec<&str>>::default();
    for name in names {
        names_by_part.entry(part(name)).or_default().push(name);
    }
    let mut parts = FxHashMap::default();
    for (part, names) in names_by_part {
        let is_shared = names.iter().any(|&name| name != names[0]);
        for name in names {
            let needs_mark = is_shared || (part.is_empty() && !name.is_empty());
            parts.insert(name, if needs_mark { part.clone() + &mark(&[name]) } else { part.clone() });
        }
    }
    parts
}

/// A short hash of the `texts`.
fn mark(texts: &[&str]) -> String {
    let bytes: Vec<&[u8]> = texts.iter().map(|text| text.as_bytes()).collect();
    fingerprint(&bytes).chars().take(MARK_LENGTH).collect::<String>().to_uppercase()
}

/// Joins the parts that are not empty with hyphens.
fn join_parts(parts: &[&str]) -> String {
    parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("-")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_long_names_code_does_not_change_when_a_like_one_comes() {
        let names = ["Linen shirt long sleeve blue", "Linen shirt long sleeve blue slim"];
        let alone = super::distinct_parts(names[..1].iter().copied());
        let both = super::distinct_parts(names.into_iter());
        assert_eq!(alone[names[0]], both[names[0]]);
        assert_ne!(both[names[0]], both[names[1]]);
    }

    #[test]
    fn names_that_differ_only_in_what_a_code_drops_get_marks() {
        let parts = super::distinct_parts(["Crew tee", "Crew-tee", "Polo", "Polo", "***"].into_iter());
        assert_eq!(parts["Polo"], "POLO");
        assert_ne!(parts["Crew tee"], parts["Crew-tee"]);
        assert!(parts["Crew tee"].starts_with("CREWTEE"));
        assert_eq!(parts["***"].len(), 6);
    }
}
