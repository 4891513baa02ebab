//! What a buyer should know of the styles' sizes, where they share ratios.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use prepack_retail::Instance;

use crate::error::Note;
use crate::reader::sizes::{size_of, sort_by_size};
use crate::report::words::{counted, first_few};

/// Lists the styles' sets of sizes if there are several, since the limit of `most_ratios` then holds for each set.
pub(super) fn size_ranges(styles: &[Instance], most_ratios: usize) -> Option<String> {
    let mut styles_by_range = BTreeMap::<BTreeSet<&str>, Vec<&str>>::new();
    for style in styles.iter().map(Instance::definition) {
        styles_by_range.entry(style.items.iter().map(size_of).collect()).or_default().push(&style.name);
    }
    if styles_by_range.len() <= 1 {
        return None;
    }
    let mut ranges = Vec::from_iter(styles_by_range);
    ranges.sort_by_key(|(_, style_names)| Reverse(style_names.len()));
    let described: Vec<String> = ranges.iter().map(|(sizes, style_names)| describe_range(sizes, style_names)).collect();
    Some(format!(
        "there are {} sets of sizes, each with up to {}: {}",
        ranges.len(),
        counted(most_ratios, "ratios"),
        first_few(&described)
    ))
}

/// A set of sizes and who has it, such as `S M L in 4 styles`.
fn describe_range(sizes: &BTreeSet<&str>, style_names: &[&str]) -> String {
    let mut sizes: Vec<&str> = sizes.iter().copied().collect();
    sort_by_size(&mut sizes, |size| size);
    let styles = match style_names {
        [name] => format!("{name:?}"),
        _ => counted(style_names.len(), "styles"),
    };
    format!("{} in {styles}", sizes.join(" "))
}

/// Warns of each colour that lacks one of its style's sizes. It can take only ratios without that size, and since the
/// ratios are shared, other colours may then go without it too.
pub(super) fn missing_sizes(styles: &[Instance]) -> Option<Note> {
    let mut gaps = Vec::new();
    for style in styles.iter().map(Instance::definition) {
        let all_sizes: BTreeSet<&str> = style.items.iter().map(size_of).collect();
        let mut sizes_by_colour = BTreeMap::<Option<&str>, BTreeSet<&str>>::new();
        for item in &style.items {
            sizes_by_colour.entry(item.group.as_deref()).or_default().insert(size_of(item));
        }
        for (colour, sizes) in sizes_by_colour {
            let colour = colour.unwrap_or_default();
            gaps.extend(all_sizes.difference(&sizes).map(|size| format!("{size} of {:?} in {colour:?}", style.name)));
        }
    }
    if gaps.is_empty() {
        return None;
    }
    let text = format!("some colours lack a size, and can take only ratios without it: {}", first_few(&gaps));
    let advice = "if it is made, give the style its Colours and another style that it is Like in the {styles}";
    Some(Note::warning(text).advise(advice))
}
