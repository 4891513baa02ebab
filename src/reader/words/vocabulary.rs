//! The words that are known, from `vocabulary.toml`.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

use crate::io::text::{fold, words};

/// What a header can be about. The file says what each stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Term {
    Amount,
    Code,
    Colour,
    Descriptive,
    FirstSize,
    Gender,
    /// Among the terms that another governs, all that [name things](Term::is_label).
    Labels,
    Measure,
    Pack,
    Period,
    Person,
    Quantity,
    Remark,
    Sales,
    SecondSize,
    Size,
    Status,
    Stock,
    Store,
    Style,
    Total,
}

/// A set of words that has one use.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum List {
    /// Fillers that may be joined to a word, as in "StoreID".
    Suffixes,
    /// Words that change nothing beside another, as in "Code du magasin".
    Fillers,
    /// German joins its words, and the last one counts.
    Endings,
    Serials,
    Variants,
    /// What makes a quantity another than the one that was ordered or is there.
    OtherCounts,
    Deliveries,
    /// What marks a date as that of something other than the sale.
    NotSales,
    /// What shows that a question asks for units of the goods, and not for guests.
    Goods,
    Addresses,
    YesOrNo,
    Cartons,
    Present,
    Remaining,
    NotCartons,
    OtherUnits,
    Ratios,
    Figures,
    Beside,
    Notes,
    Returns,
    Cancellations,
    /// The same, but only as an order's status: a customer may be "returning", and a product a "draft".
    Unfinished,
    Negations,
    /// What marks an order's lines, where its sum and its payments have rows too.
    Lines,
    NoVariant,
    /// What marks the rows of true sales, and those of other figures in the same column.
    Actuals,
    OtherFigures,
    UnitsOfMeasure,
    /// What says that a store carries a style, and that it does not.
    Ticks,
    Crosses,
    /// The headers of such answers.
    Carrying,
}

/// A known word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word {
    pub term: Term,
    /// Lower says more.
    pub tier: usize,
    /// Its place in the tier, which breaks ties.
    pub rank: usize,
}

#[derive(Deserialize)]
struct Entry {
    words: Vec<String>,
    #[serde(default)]
    governs: Vec<Term>,
}

#[derive(Deserialize)]
struct File {
    terms: FxHashMap<Term, Entry>,
    lists: FxHashMap<List, String>,
}

static FILE: LazyLock<File> =
    LazyLock::new(|| toml::from_str(include_str!("vocabulary.toml")).expect("the vocabulary is valid"));

static WORDS: LazyLock<FxHashMap<String, Word>> = LazyLock::new(|| {
    let mut all = FxHashMap::default();
    for (&term, entry) in &FILE.terms {
        for (tier, list) in entry.words.iter().enumerate() {
            all.extend(list.split_whitespace().zip(0..).map(|(word, rank)| (fold(word), Word { term, tier, rank })));
        }
    }
    all
});

static LISTS: LazyLock<FxHashMap<List, FxHashSet<String>>> = LazyLock::new(|| {
    FILE.lists.iter().map(|(&list, text)| (list, text.split_whitespace().map(fold).collect())).collect()
});

impl Word {
    /// The text must be folded.
    pub fn of(text: &str) -> Option<Self> {
        WORDS.get(text).copied()
    }
}

impl Term {
    /// Whether it names a store or an item.
    pub fn is_label(self) -> bool {
        use Term::*;
        matches!(self, Store | Style | Colour | Size | FirstSize | SecondSize | Code)
    }

    /// Whether it is a number other than the units that were sold or are wanted.
    pub fn is_other_figure(self) -> bool {
        matches!(self, Self::Measure | Self::Amount | Self::Stock | Self::Total)
    }

    pub fn is_units(self) -> bool {
        matches!(self, Self::Quantity | Self::Sales)
    }

    pub fn governs(self, other: Self) -> bool {
        FILE.terms[&self].governs.iter().any(|&own| own == other || (own == Self::Labels && other.is_label()))
    }
}

impl List {
    /// The word must be folded.
    pub fn has(self, word: &str) -> bool {
        LISTS[&self].contains(word)
    }

    /// Whether one of the text's words is in it, or two that stand together.
    pub fn is_in(self, text: &str) -> bool {
        let words = words(text);
        words.iter().any(|word| self.has(word)) || words.windows(2).any(|pair| self.has(&pair.concat()))
    }

    pub fn words(self) -> impl Iterator<Item = &'static str> {
        LISTS[&self].iter().map(String::as_str)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_word_has_two_terms_and_no_two_terms_govern_each_other() {
        for (&term, entry) in &FILE.terms {
            for word in entry.words.iter().flat_map(|tier| tier.split_whitespace()) {
                assert_eq!(Word::of(&fold(word)).unwrap().term, term, "{word}");
            }
            assert!(FILE.terms.keys().all(|&other| !(term.governs(other) && other.governs(term))), "{term:?}");
        }
    }
}
