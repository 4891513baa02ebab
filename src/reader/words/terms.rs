//! What a header or a row's label means, by its words.

use std::sync::LazyLock;

use regex_lite::Regex;

use super::sizes::Size;
use super::vocabulary::{List, Term, Word};
use crate::io::sheet::{is_total, reduce};
use crate::io::text::{fold, spaced, words};

static PERIOD: LazyLock<Regex> = LazyLock::new(|| {
    let months = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec";
    let forms = [
        r"\d{4}[-/.]w?\d\d?([-/.]\d\d?([ t].*)?)?|\d\d?[-/.]\d\d?[-/.]\d{2,4}( .*)?",
        r"(w|wk|week|kw|sem|semaine|semana|woche|w/c|w/e)[ .]*\d.*",
        &format!(r"(\d\d?[- ])?({months})(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?([- ]\d{{1,4}})?"),
    ];
    Regex::new(&format!("^({})$", forms.join("|"))).expect("the pattern is valid")
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Meaning {
    pub term: Term,
    /// That of its deciding word.
    pub tier: usize,
    pub rank: usize,
    /// Whether the header is that word and no more.
    pub is_exact: bool,
}

/// A header's known words, and how many others it has.
#[derive(Default)]
pub(crate) struct Phrase {
    pub known: Vec<Word>,
    pub unknown: usize,
}

/// A field of an order or of its lines may be headed by its path, as in "Order Lines/Quantity".
fn without_path(header: &str) -> &str {
    let is_path = |first: &str| first.ends_with(" lines") || first == "order ref";
    header.split_once('/').filter(|parts| is_path(&parts.0.to_lowercase())).map_or(header, |parts| parts.1)
}

impl Phrase {
    pub fn of(header: &str) -> Self {
        let ending = |word: &str| Word::of(List::Endings.words().find(|&ending| word.ends_with(ending))?);
        let (all, mut phrase, mut next) = (words(&spaced(without_path(header))), Self::default(), 0);
        while let Some(word) = all.get(next) {
            let pair = all.get(next + 1).and_then(|second| Word::of(&format!("{word}{second}")));
            let found = pair.or_else(|| Word::of(word)).or_else(|| ending(word));
            phrase.unknown += usize::from(found.is_none() && !List::Fillers.has(word));
            phrase.known.extend(found);
            next += 1 + usize::from(pair.is_some());
        }
        phrase
    }

    pub fn word(&self, term: Term) -> Option<Word> {
        self.known.iter().copied().filter(|word| word.term == term).min_by_key(|word| (word.tier, word.rank))
    }

    /// The last word that no other governs.
    pub fn head(&self) -> Option<Word> {
        let is_free = |own: &&Word| !self.known.iter().any(|other| other.term.governs(own.term));
        self.word(self.known.iter().rfind(is_free)?.term)
    }
}

pub(crate) fn meaning(header: &str) -> Option<Meaning> {
    let meant = |Word { term, tier, rank }, is_exact| Some(Meaning { term, tier, rank, is_exact });
    let exact = |term, rank| meant(Word { term, tier: 0, rank }, true);
    let joined = fold(&reduce(without_path(header)));
    let bare = || List::Suffixes.words().find_map(|filler| Word::of(joined.strip_suffix(filler)?));
    match Word::of(&joined).or_else(bare) {
        _ if header.contains(['%', '€', '$', '£']) || List::Serials.has(&header.to_lowercase()) => {
            return exact(Term::Measure, 0);
        }
        _ if grid_cell(header).is_some() => return None,
        _ if is_total(header) => return exact(Term::Total, 0),
        _ if joined.strip_prefix("group").is_some_and(|rest| rest.is_empty() || List::Fillers.has(rest)) => {
            return meant(Word { term: Term::Colour, tier: 1, rank: 0 }, true);
        }
        Some(word) => return meant(word, true),
        None => {}
    }
    let phrase = Phrase::of(header);
    match phrase.head()? {
        // "Size 8" and "Store 12" are a size and a store, and head no column of them.
        head if head.term.is_label() && phrase.unknown > 0 => None,
        head if [Term::Size, Term::Store].iter().all(|&term| phrase.word(term).is_some()) => {
            meant(if head.term.is_label() { Word { term: Term::Descriptive, tier: 1, rank: 0 } } else { head }, false)
        }
        head => meant(head, false),
    }
}

/// A form heads each size of a grid with the question, as in "Hoodies [XL]". Returns the question and the size.
pub(crate) fn grid_cell(header: &str) -> Option<(&str, &str)> {
    let (question, size) = header.strip_suffix(']')?.rsplit_once(" [")?;
    // "Length [m]" has a unit.
    (Size::parse(size).is_some() && size != "m").then_some((question.trim(), size))
}

/// The term of a text that is one known word and no more.
pub(crate) fn exactly(text: &str) -> Option<Term> {
    meaning(text).filter(|meaning| meaning.is_exact).map(|meaning| meaning.term)
}

/// Whether it is a date, a week or a month.
pub(crate) fn is_period(text: &str) -> bool {
    PERIOD.is_match(&text.to_lowercase())
}

/// What a row is, by a label in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RowKind {
    Total,
    /// Such as "Total North", but there are shops called "Total Sports".
    PossibleTotal,
    Ratio,
    /// Such as the prices or the codes of the sizes.
    Figure,
}

pub(crate) fn row_kind(label: &str) -> Option<RowKind> {
    let words = words(label);
    let is_sum = |word: &String| Word::of(word).is_some_and(|own| own.term == Term::Total);
    let only = |test: &dyn Fn(&String) -> bool| {
        words.iter().any(test) && words.iter().all(|word| test(word) || List::Beside.has(word))
    };
    if only(&|word| List::Ratios.has(word))
        || (label.contains('%') && words.iter().all(|word| List::Beside.has(word) || List::Ratios.has(word)))
    {
        Some(RowKind::Ratio)
    } else if is_total(label) || only(&is_sum) {
        Some(RowKind::Total)
    } else if only(&|word| List::Figures.has(word) || word == "store")
        && words.iter().any(|word| List::Figures.has(word))
    {
        Some(RowKind::Figure)
    } else {
        // pandas heads its margins "All". A code such as "TOT-104" is one word, and deep in a name a word is just that.
        let mut parts = label.split_whitespace();
        let has_sum = parts.next_back().into_iter().chain(parts.take(2)).any(|word| is_sum(&fold(&reduce(word))));
        (words == ["all"] || has_sum).then_some(RowKind::PossibleTotal)
    }
}

/// Whether a line of text alone reads as a remark, and not as a name.
pub(crate) fn is_note(text: &str) -> bool {
    let words = words(text);
    words.len() >= 5 || text.starts_with(['*', '#']) || words.first().is_some_and(|first| List::Notes.has(first))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_mean_their_deciding_word() {
        for (headers, term) in [
            ("Store No|Code du magasin|FILIALE|Filialnummer|Point de vente", Some(Term::Store)),
            ("Größe|Item size|Tamanho", Some(Term::Size)),
            ("Qté|Unidades vendidas|Order qty|Verkaufsmenge", Some(Term::Quantity)),
            ("Unit Price|S.No|Colour ratio|Size %|Umsatz", Some(Term::Measure)),
            ("On Hand|Stock qty|Qty on hand", Some(Term::Stock)),
            ("Store Grade|Selling Sq ft|Store size", Some(Term::Descriptive)),
            ("Ship date|Order no|Semana", Some(Term::Period)),
            ("Order Lines/Product/Name|PART_CD|ProductID", Some(Term::Style)),
            ("Financial Status|Cancelled at", Some(Term::Status)),
            ("Leeds|Size 8|Store 12|XL|Item 1", None),
        ] {
            headers.split('|').for_each(|header| assert_eq!(meaning(header).map(|own| own.term), term, "{header}"));
        }
    }

    #[test]
    fn labels_tell_totals_and_ratios_from_stores() {
        for (labels, kind) in [
            ("Grand Total|Total général|Zwischensumme|Varley Total|Итого", Some(RowKind::Total)),
            ("Total North|Gesamt Süd|Total Sports", Some(RowKind::PossibleTotal)),
            ("Size %|Ratio|% of total", Some(RowKind::Ratio)),
            ("Unit price|SKU|On hand|TOTAL VALUE|Avg per store", Some(RowKind::Figure)),
            ("Totnes|Summertown|Mix Street|100% Cotton|TOT-104|Moon tee, total eclipse print", None),
        ] {
            labels.split('|').for_each(|label| assert_eq!(row_kind(label), kind, "{label}"));
        }
    }
}
