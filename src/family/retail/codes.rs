//! Codes for a season's packs and items. Each follows from names and contents alone, so it stays the same from one plan
//! to the next.

use prepack_retail::season::{Season, SeasonPlan};
use prepack_retail::{Definition, Instance, Item};
use rustc_hash::FxHashMap;

use crate::io::fingerprint::fingerprint;
use crate::reader::sizes::{size_of, wearing_order};

/// In characters, of a name within a code and of a mark that tells names apart.
const LONGEST_PART: usize = 20;
const MARK: usize = 6;

/// Capital letters and digits. A long name ends in a mark of all of it, whether or not another begins alike.
fn part(name: &str) -> String {
    let whole: String = name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_uppercase).collect();
    match whole.chars().count() > LONGEST_PART {
        true => whole.chars().take(LONGEST_PART - MARK).collect::<String>() + &mark(&[&whole]),
        false => whole,
    }
}

fn mark(texts: &[&str]) -> String {
    fingerprint(&Vec::from_iter(texts.iter().map(|text| text.as_bytes())))
        .chars()
        .take(MARK)
        .collect::<String>()
        .to_uppercase()
}

fn joined(parts: &[&str]) -> String {
    parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("-")
}

/// The part for each name. Names that would get the same one get a mark too.
fn distinct_parts<'a>(names: impl Iterator<Item = &'a str> + Clone) -> FxHashMap<&'a str, String> {
    let mut users = FxHashMap::<String, Vec<&str>>::default();
    names.clone().for_each(|name| users.entry(part(name)).or_default().push(name));
    let is_shared = |name: &str| {
        users[&part(name)].iter().any(|other| *other != name) || (part(name).is_empty() && !name.is_empty())
    };
    names.map(|name| (name, if is_shared(name) { part(name) + &mark(&[name]) } else { part(name) })).collect()
}

fn style_parts<'a>(styles: impl Iterator<Item = &'a Definition> + Clone) -> FxHashMap<&'a str, String> {
    distinct_parts(styles.map(|style| style.name.as_str()))
}

fn colour_parts(definition: &Definition) -> FxHashMap<&str, String> {
    distinct_parts(definition.items.iter().map(|item| item.group.as_deref().unwrap_or_default()))
}

/// For each style, the code of each of its plan's packs: its style, its colour, its smallest size and its ratio, as in
/// `POLO-NAVY-S-1221`. A given pack has its own name.
pub(super) fn pack_codes(season: &Season, plan: &SeasonPlan) -> Vec<Vec<String>> {
    let (styles, mut uses) =
        (style_parts(season.styles().map(Instance::definition)), FxHashMap::<String, usize>::default());
    let mut codes = Vec::new();
    for (definition, own) in season.styles().map(Instance::definition).zip(&plan.styles) {
        let (style, colours, groups) =
            (&styles[definition.name.as_str()], colour_parts(definition), wearing_order(&definition.items));
        let mut code = |pack: &Vec<u32>, given: Option<&str>| {
            let held: Vec<&Vec<usize>> =
                groups.iter().filter(|items| items.iter().any(|&item| pack.get(item) > Some(&0))).collect();
            let code = match (given, &held[..]) {
                (Some(name), _) if name.starts_with(&format!("{style}-")) => name.to_owned(),
                (Some(name), _) => joined(&[style, name]),
                (None, [items]) => {
                    let colour = &colours[definition.items[items[0]].group.as_deref().unwrap_or_default()];
                    let units = |&item: &usize| pack.get(item).copied().unwrap_or(0);
                    let first = items.iter().position(|item| units(item) > 0).unwrap_or(0);
                    let last = items.iter().rposition(|item| units(item) > 0).unwrap_or(first);
                    let size = part(size_of(&definition.items[items[first]]));
                    joined(&[style, colour, &size, &ratio(items[first..=last].iter().map(units))])
                }
                (None, _) => {
                    let contents = definition.items.iter().zip(pack).filter(|own| *own.1 > 0);
                    let mut contents: Vec<String> =
                        contents.map(|(item, units)| format!("{units} {}", item.name)).collect();
                    contents.sort_unstable();
                    joined(&[
                        style,
                        &format!("MIX{}", pack.iter().map(|&units| u64::from(units)).sum::<u64>()),
                        &mark(&Vec::from_iter(contents.iter().map(String::as_str))),
                    ])
                }
            };
            // Under a limit on copies, two types may have the same contents.
            match *uses.entry(code.clone()).and_modify(|count| *count += 1).or_insert(1) {
                1 => code,
                count => format!("{code}/{count}"),
            }
        };
        let given = definition.match_fixed_packs(&own.packs);
        codes.push(
            own.packs.iter().zip(given).map(|(pack, given)| code(pack, given.map(|own| own.name.as_str()))).collect(),
        );
    }
    codes
}

/// Such as "1221", or "4.12.4" where some number has two digits.
fn ratio(units: impl Iterator<Item = u32>) -> String {
    let units: Vec<String> = units.map(|own| own.to_string()).collect();
    units.join(if units.iter().any(|own| own.len() > 1) { "." } else { "" })
}

/// For each style, each item's code from the item list. One without is named by its style, colour and size.
pub(super) fn skus(definitions: &[&Definition]) -> Vec<Vec<String>> {
    let styles = style_parts(definitions.iter().copied());
    let of_style = |definition: &Definition| {
        let (style, colours) = (&styles[definition.name.as_str()], colour_parts(definition));
        let made = |item: &Item| joined(&[style, &colours[item.group.as_deref().unwrap_or_default()], size_of(item)]);
        definition.items.iter().map(|item| item.code.clone().unwrap_or_else(|| made(item))).collect()
    };
    definitions.iter().copied().map(of_style).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_long_names_code_does_not_change_when_a_like_one_comes() {
        let names = ["Linen shirt long sleeve blue", "Linen shirt long sleeve blue slim"];
        let (alone, both) =
            (super::distinct_parts(names[..1].iter().copied()), super::distinct_parts(names.into_iter()));
        assert!(alone[names[0]] == both[names[0]] && both[names[0]] != both[names[1]], "{both:?}");
    }

    #[test]
    fn names_that_differ_only_in_what_a_code_drops_get_marks() {
        let parts = super::distinct_parts(["Crew tee", "Crew-tee", "Polo", "Polo", "***"].into_iter());
        assert_eq!(parts["Polo"], "POLO");
        assert!(
            parts["Crew tee"] != parts["Crew-tee"]
                && parts["Crew tee"].starts_with("CREWTEE")
                && parts["***"].len() == 6
        );
    }
}
