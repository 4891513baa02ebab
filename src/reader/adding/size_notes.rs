//! Notes on a file's sizes that may have been misread: two spellings of one size, dates, and sentences.

use crate::error::{Note, Notes};
use crate::reader::words::names::{NamePair, Names, first_respelled_size};
use crate::reader::words::sizes::Size;
use crate::reader::words::terms::{is_period, names_size};
use crate::report::words::counted;

pub(super) fn note_odd_sizes(sizes: &Names, notes: &mut Notes) {
    let names = || sizes.names.iter().map(String::as_str);
    for NamePair { earlier, later } in sizes.respellings().iter().take(10) {
        notes.push(format!("read {later:?} as the same size as {earlier:?}"));
    }
    if let Some(name) = first_respelled_size(names()) {
        notes.push(format!("kept {name:?} as an item, though another column looks like the same size"));
    }
    if let Some(date) = names().find(|name| is_date(name)) {
        notes.push(format!(
            "the item {date:?} looks like a date, which a spreadsheet may have made of a size such as 8-10"
        ));
    }
    let sentences: Vec<&str> = names().filter(|name| name.split(' ').count() > 4 && !names_size(name)).collect();
    if let Some(first) = sentences.first()
        && names().filter_map(Size::parse).count() > 2
    {
        let count = counted(sentences.len(), "sentences");
        notes.push(Note::warning(format!("took {count} among the sizes for items, such as {first:?}")));
    }
}

/// "W 34" reads as a week too, but a spreadsheet never turns a size into one.
fn is_date(name: &str) -> bool {
    is_period(name) && !name.starts_with(['w', 'W']) && Size::parse(name).is_none()
}
