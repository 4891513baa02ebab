//! Splits a variant's name, such as "Harbour Tee - Moss / S", into its style, its colour and its size.

use super::colours::is_colour;
use super::sizes::{Size, two_sizes};
use super::terms::Phrase;
use super::vocabulary::{List, Term};
use crate::io::text::words;

/// The size of what does not come in sizes.
pub(crate) const ONE_SIZE: &str = "One size";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Variant {
    pub style: String,
    /// With any other option that is not its size.
    pub colour: String,
    pub size: Option<String>,
}

/// An option's name, if it has one, and its value.
type Choice<'a> = (Option<&'a str>, &'a str);

fn is_unmistakable(text: &str) -> bool {
    Size::parse(text).is_some_and(|size| size.is_unmistakable())
}

/// Whether it is a size with a word or two about it, as "Youth Medium" and "M (10-12)" are.
pub(crate) fn mentions_size(text: &str) -> bool {
    let words: Vec<&str> = text.split([' ', '(', ')']).filter(|word| !word.is_empty()).collect();
    words.len() <= 4 && words.iter().any(|word| is_unmistakable(word))
}

impl Variant {
    /// The size is the option that is named so, or else the one whose value is most like a size.
    pub fn of_options(style: &str, options: &[Choice<'_>]) -> Self {
        let likeness = |&(name, value): &Choice<'_>| match name.map(Phrase::of) {
            Some(name) if name.word(Term::Size).is_some() => 4,
            Some(name) if name.word(Term::Colour).is_some() => 0,
            _ if is_unmistakable(value) => 3,
            _ if Size::parse(value).is_some() => 2,
            _ => u8::from(mentions_size(value)),
        };
        let size =
            (0..options.len()).filter(|&own| likeness(&options[own]) > 0).max_by_key(|&own| likeness(&options[own]));
        // Two lengths in inches, side by side, are a waist and an inseam.
        let is_length = |own: usize| {
            likeness(&options[own]) > 0
                && options[own].1.len() == 2
                && options[own].1.parse().is_ok_and(|inches: u8| (22..=60).contains(&inches))
        };
        let pair = size.and_then(|size| {
            [size.wrapping_sub(1), size]
                .into_iter()
                .find(|&own| own < options.len() - 1 && is_length(own) && is_length(own + 1))
        });
        let is_size = |own: usize| Some(own) == size || pair.is_some_and(|first| (first..=first + 1).contains(&own));
        let others = (0..options.len()).filter(|&own| !is_size(own)).map(|own| options[own].1);
        let colours: Vec<&str> = others.filter(|value| !List::NoVariant.has(&words(value).concat())).collect();
        Self {
            style: style.trim().to_owned(),
            colour: colours.join(" "),
            size: pair
                .map(|first| two_sizes(options[first].1, options[first + 1].1))
                .or(size.map(|own| options[own].1.to_owned())),
        }
    }

    /// `has_style` says that the name begins with its style, and is not the options alone.
    pub fn of_name(name: &str, has_style: bool) -> Self {
        let name = &*name.replace(" – ", " - ").replace(" — ", " - ");
        // Odoo puts the code first.
        let name = name.strip_prefix('[').and_then(|rest| rest.split_once("] ")).map_or(name, |parts| parts.1);
        let bracketed = name.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
        let dashed = name.rmatch_indices(" - ").map(|(at, dash)| (&name[..at], &name[at + dash.len()..]));
        let all = options(name);
        let listed =
            all.split_first().filter(|(first, rest)| rest.len() > 1 || (!rest.is_empty() && !is_colour(first.1)));
        let styled = bracketed.into_iter().chain(dashed).map(|(style, rest)| Self::of_options(style, &options(rest)));
        let styled = styled.chain(listed.map(|(first, rest)| Self::of_options(first.1, rest))).filter(|_| has_style);
        let bare = (all.len() > 1 || Size::parse(name).is_some()).then(|| Self::of_options("", &all));
        let found = styled.chain(bare).find(|own| own.size.is_some()).or_else(|| Self::of_words(name, has_style));
        match found {
            Some(own) => own.with_colour_from_style(),
            None if has_style => Self { style: name.to_owned(), ..Self::default() },
            None => Self::of_options("", &all),
        }
    }

    /// A name without separators, whose last words are its size, or its size and a colour.
    fn of_words(name: &str, has_style: bool) -> Option<Self> {
        let words: Vec<&str> = name.split_whitespace().collect();
        let colour_from =
            |words: &[&str]| (0..words.len()).find(|&at| is_colour(&words[at..].join(" "))).unwrap_or(words.len());
        let end = colour_from(&words);
        let is_size = |&at: &usize| {
            let text = words[at..end].join(" ");
            is_unmistakable(&text)
                || (at + 2 == end && Phrase::of(words[at]).word(Term::Size).is_some() && Size::parse(&text).is_some())
        };
        let start = (end.saturating_sub(2)..end).find(is_size).filter(|&start| start > 0)?;
        let first = if end < words.len() { start } else { colour_from(&words[..start]) };
        let colour = [&words[first..start], &words[end..]].concat().join(" ");
        let style = words[..first].join(" ").trim_end_matches([' ', '-', ',', '/']).to_owned();
        (has_style || style.is_empty()).then(|| Self { style, colour, size: Some(words[start..end].join(" ")) })
    }

    /// "Tee - Black" as a style without a colour is a style and a colour.
    fn with_colour_from_style(self) -> Self {
        match self.style.rsplit_once(" - ").filter(|parts| self.colour.is_empty() && is_colour(parts.1)) {
            Some((style, colour)) => Self { style: style.to_owned(), colour: colour.to_owned(), size: self.size },
            None => self,
        }
    }
}

/// Such as "Moss / S", "Moss, S" or "Size: S | Colour: Moss".
fn options(text: &str) -> Vec<Choice<'_>> {
    let separators = [" / ", " | ", ", ", " - ", "|", ";", "/", ","];
    let separator =
        separators.into_iter().find(|own| text.contains(own) && (own.len() > 1 || Size::parse(text).is_none()));
    let parts = separator.map_or(vec![text], |separator| text.split(separator).collect());
    let parts = parts.into_iter().map(str::trim).filter(|part| !part.is_empty());
    parts
        .map(|part| part.rsplit_once([':', '=']).map_or((None, part), |(name, value)| (Some(name), value.trim())))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_s_names_give_their_parts() {
        for (name, has_style, parts) in [
            ("Harbour Tee - Moss / S", true, "Harbour Tee|Moss|S"),
            ("Tee - Long sleeve - XL / Haze", true, "Tee - Long sleeve|Haze|XL"),
            ("Hoodie - Red, Large", true, "Hoodie|Red|Large"),
            ("Tee - Black - S/M", true, "Tee|Black|S/M"),
            ("[T-01] Polo (38, Haze)", true, "Polo|Haze|38"),
            ("Chino / Stone / 32x34", true, "Chino|Stone|32x34"),
            ("Crew Tee Dark Green XXL", true, "Crew Tee|Dark Green|XXL"),
            ("Trail Shoe Size 9", true, "Trail Shoe||Size 9"),
            ("Club Shirt - Youth Medium", true, "Club Shirt||Youth Medium"),
            ("Gift card", true, "Gift card||"),
            ("Coffee 250g", true, "Coffee 250g||"),
            ("Air Max 90", true, "Air Max 90||"),
            ("Size: 10 | Colour: 01", false, "|01|10"),
            ("Moss / S", false, "|Moss|S"),
            ("Indigo / 32 / 30", false, "|Indigo|32x30"),
            ("Regular", false, "||"),
        ] {
            let Variant { style, colour, size } = Variant::of_name(name, has_style);
            assert_eq!([style, colour, size.unwrap_or_default()].join("|"), parts, "{name}");
        }
    }
}
