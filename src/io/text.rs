//! Users' text, made safe to show.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Spells out control characters, so that a name cannot drive the terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() }).collect()
}

/// Its first characters, with a mark if there are more than `most`.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// For matching words: in lower case, and without accents or full-width forms.
pub(crate) fn fold(text: &str) -> String {
    let letters = text.nfkd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase);
    letters.collect::<String>().replace('ß', "ss")
}

/// The runs of letters and digits in the text, folded.
pub(crate) fn words(text: &str) -> Vec<String> {
    fold(text).split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// "StoreStock2" as "Store Stock 2".
pub(crate) fn spaced(name: &str) -> String {
    let (mut spaced, mut last) = (String::new(), ' ');
    for own in name.chars() {
        let begins_a_word = (last.is_lowercase() && own.is_uppercase()) || last.is_numeric() != own.is_numeric();
        spaced.extend(begins_a_word.then_some(' ').into_iter().chain([own]));
        last = own;
    }
    spaced
}
