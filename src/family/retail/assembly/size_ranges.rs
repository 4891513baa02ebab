//! What a buyer should know of the styles' sizes, where they share ratios.

use std::collections::{BTreeMap, BTreeSet};

use prepack_retail::Instance;

use crate::error::Note;
use crate::reader::sizes::{size_of, sort_by_size};
use crate::report::words::{counted, first_few};

/// Says which sets of sizes there are, if several, since each may have the `most` ratios.
pub(super) fn size_ranges(styles: &[Instance], most: usize) -> Option<String> {
    let mut ranges = BTreeMap::<BTreeSet<&str>, Vec<&str>>::new();
    for style in styles.iter().map(Instance::definition) {
        ranges.entry(style.items.iter().map(size_of).collect()).or_default().push(&style.name);
    }
    let mut ranges = Vec::from_iter(ranges);
    ranges.sort_by_key(|(_, names)| std::cmp::Reverse(names.len()));
    let describe = |(sizes, names): &(BTreeSet<&str>, Vec<&str>)| {
        let mut sizes = Vec::from_iter(sizes.iter().copied());
        sort_by_size(&mut sizes, |size| size);
        let users = if let [name] = names[..] { format!("{name:?}") } else { counted(names.len(), "styles") };
        format!("{} in {users}", sizes.join(" "))
    };
    let all = first_few(&Vec::from_iter(ranges.iter().map(describe)));
    (ranges.len() > 1).then(|| {
        format!("there are {} sets of sizes, each with up to {}: {all}", ranges.len(), counted(most, "ratios"))
    })
}

/// A colour that lacks one of its style's sizes can take only ratios without it, and so may keep that size from all.
pub(super) fn missing_sizes(styles: &[Instance]) -> Option<Note> {
    let mut gaps = Vec::new();
    for style in styles.iter().map(Instance::definition) {
        let (all, mut colours) =
            (BTreeSet::from_iter(style.items.iter().map(size_of)), BTreeMap::<_, BTreeSet<_>>::new());
        style.items.iter().for_each(|item| _ = colours.entry(item.group.as_deref()).or_default().insert(size_of(item)));
        for (colour, sizes) in colours {
            let colour = colour.unwrap_or_default();
            gaps.extend(all.difference(&sizes).map(|size| format!("{size} of {:?} in {colour:?}", style.name)));
        }
    }
    let note =
        Note::warning(format!("some colours lack a size, and can take only ratios without it: {}", first_few(&gaps)));
    (!gaps.is_empty()).then(|| {
        note.advise("if it is made, give the style its Colours and another style that it is Like in the {styles}")
    })
}
