//! Finds where an export that has no column of sizes keeps each item's style, colour and size: in one name such as
//! "Tee - Moss / S", or in pairs of columns such as "Option1 Name" and "Option1 Value".

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::column::Column;
use super::table::Table;
use crate::io::sheet::SheetOptions;
use crate::io::text::{spaced, words};
use crate::reader::words::labels::Wanted;
use crate::reader::words::terms::{Phrase, names_size};
use crate::reader::words::variants::{ProductOption, Variant};
use crate::reader::words::vocabulary::{List, Term};

/// The cache of parsed variants is emptied when it holds more than this many.
const MOST_CACHED_VARIANTS: usize = 200_000;

/// Where the parts of an item stand.
#[derive(Clone)]
pub(super) enum PartsSource {
    Options(Vec<OptionColumns>),
    Name {
        column: u32,
        header: String,
        /// Whether the names begin with the style, and are not the options alone.
        has_style: bool,
    },
}

/// The two columns of one product option.
#[derive(Clone, Copy)]
pub(super) struct OptionColumns {
    name: u32,
    value: u32,
}

impl PartsSource {
    /// None if the sizes have a column of their own, or head the columns, or are nowhere to be found.
    pub fn of(table: &Table<'_>, options: &SheetOptions, wanted: Wanted) -> Option<Self> {
        let columns = table.columns.iter().filter(|column| !column.is_among(&options.ignore_columns)).collect();
        let search = Search { table, options, wanted, columns, lists_transactions: table.lists_transactions() };
        if options.size_column.is_none() {
            let pairs = option_columns(table);
            let has_size_column = search.columns.iter().any(|column| is_size_column(column));
            if !pairs.is_empty() && (!has_size_column || search.has_size_option(&pairs)) {
                return Some(Self::Options(pairs));
            }
            if has_size_column || search.columns.iter().filter(|column| names_size(column.name())).count() > 1 {
                return None;
            }
        }
        search.best_column_of_names()
    }

    /// The columns whose texts are split.
    pub fn columns(&self) -> Vec<u32> {
        match self {
            Self::Options(pairs) => pairs.iter().flat_map(|pair| [pair.name, pair.value]).collect(),
            Self::Name { column, .. } => vec![*column],
        }
    }

    /// The column that the parts are said to come from, in messages and options.
    pub fn main_column(&self) -> u32 {
        match self {
            Self::Options(pairs) => pairs[0].value,
            Self::Name { column, .. } => *column,
        }
    }

    /// The parts of the item in the row whose cells `text_at` gives by column. None if the row names no item.
    pub fn variant<'t, 'c>(
        &self,
        text_at: impl Fn(u32) -> Option<&'t str>,
        cache: &'c mut FxHashMap<String, Variant>,
    ) -> Option<&'c Variant> {
        if cache.len() > MOST_CACHED_VARIANTS {
            cache.clear();
        }
        match self {
            Self::Options(pairs) => {
                let option = |pair: &OptionColumns| {
                    Some(ProductOption { name: text_at(pair.name), value: text_at(pair.value)? })
                };
                let options: Vec<ProductOption<'_>> = pairs.iter().filter_map(option).collect();
                let mut key = String::new();
                for ProductOption { name, value } in &options {
                    write!(key, "{name:?}{value:?}").expect("a string takes any text");
                }
                Some(cache.entry(key).or_insert_with(|| Variant::of_options("", &options)))
            }
            Self::Name { column, header, has_style } => {
                // Where the style has a column of its own, a blank name is a product without options.
                let name = if *has_style { text_at(*column)? } else { text_at(*column).unwrap_or("") };
                if name == header {
                    return None;
                }
                Some(cache.entry(name.to_owned()).or_insert_with(|| Variant::of_name(name, *has_style)))
            }
        }
    }
}

/// The search of one table for the parts of its items.
struct Search<'t, 'a> {
    table: &'t Table<'a>,
    options: &'t SheetOptions,
    wanted: Wanted,
    /// The columns that the user has not left out.
    columns: Vec<&'t Column<'a>>,
    lists_transactions: bool,
}

/// A column whose texts may be names with sizes in them.
struct Candidate {
    source: PartsSource,
    score: f64,
}

impl Search<'_, '_> {
    /// Whether some row calls one of its options the size.
    fn has_size_option(&self, pairs: &[OptionColumns]) -> bool {
        self.columns.iter().any(|column| {
            pairs.iter().any(|pair| pair.name == column.index)
                && column.texts.iter().any(|cell| Phrase::of(cell.text).mentions(Term::Size))
        })
    }

    fn best_column_of_names(&self) -> Option<PartsSource> {
        let candidates =
            self.columns.iter().filter(|column| self.may_hold_names(column)).filter_map(|column| self.weigh(column));
        // Reversed, so that the first of equal columns wins.
        candidates.rev().max_by(|a, b| a.score.total_cmp(&b.score)).map(|best| best.source)
    }

    fn may_hold_names(&self, column: &Column<'_>) -> bool {
        if let Some(name) = &self.options.size_column {
            return column.is_named(name) && column.exact_term() != Some(Term::Size);
        }
        let header_allows_it =
            is_about_variants(column) || matches!(column.term(), None | Some(Term::Style | Term::Code | Term::Remark));
        column.is_text() && !column.holds_dates() && header_allows_it
    }

    /// Scores a column by the share of its texts that have a size, and by its header. None if it should stay whole.
    fn weigh(&self, column: &Column<'_>) -> Option<Candidate> {
        let styles_are_elsewhere = self.columns.iter().any(|other| other.index != column.index && names_styles(other));
        let has_style = !(is_about_variants(column) && styles_are_elsewhere);
        let variants: Vec<Variant> = column.texts.iter().map(|cell| Variant::of_name(cell.text, has_style)).collect();
        let sized = || variants.iter().filter(|variant| variant.size.is_some());
        let share_with_size = sized().count() as f64 / variants.len().max(1) as f64;
        let distinct_sizes = sized().map(|variant| &variant.size).collect::<FxHashSet<_>>().len();

        let is_chosen = self.options.size_column.is_some();
        let is_headed =
            is_chosen || matches!(column.term(), Some(Term::Style | Term::Code)) || is_about_variants(column);
        let has_enough_sizes = if !is_headed {
            share_with_size > 0.4 && distinct_sizes > 1
        } else if self.lists_transactions {
            share_with_size > 0.0
        } else {
            share_with_size > 0.1
        };
        let are_bare_sizes =
            variants.iter().zip(&column.texts).all(|(variant, cell)| variant.size.as_deref() == Some(cell.text));
        // Sizes that people typed have a remark here and there, which is no style.
        let are_typed_sizes = !is_headed && column.share_of_sizes() > 0.25;
        // In a plain sheet of demand, a column of items is read as it stands.
        let is_export = self.wanted != Wanted::Demand || self.options.style.is_some() || self.table.is_log();
        let is_kept_whole = (is_chosen || column.exact_term() == Some(Term::Code))
            && has_style
            && !(is_export && sized().any(|variant| !variant.style.is_empty()));
        if !has_enough_sizes || are_typed_sizes || are_bare_sizes || is_kept_whole {
            return None;
        }
        let source = PartsSource::Name { column: column.index, header: column.name().to_owned(), has_style };
        Some(Candidate { source, score: share_with_size + f64::from(is_headed) })
    }
}

/// Each column of options' names that has a column of their values to its right.
fn option_columns(table: &Table<'_>) -> Vec<OptionColumns> {
    let is_option_with = |column: &Column<'_>, keyword: &str| {
        List::Variants.is_in(&spaced(column.name())) && words(column.name()).iter().any(|word| word == keyword)
    };
    let mut pairs = Vec::new();
    for (name, value) in table.columns.iter().zip(&table.columns[1..]) {
        if is_option_with(name, "name") && is_option_with(value, "value") && value.filled > 0 {
            pairs.push(OptionColumns { name: name.index, value: value.index });
        }
    }
    pairs
}

fn is_size_column(column: &Column<'_>) -> bool {
    column.filled > 0
        && (column.exact_term() == Some(Term::Size) || (column.phrase.mentions(Term::Size) && column.holds_sizes()))
}

fn is_about_variants(column: &Column<'_>) -> bool {
    List::Variants.is_in(column.name())
}

fn names_styles(column: &Column<'_>) -> bool {
    let is_about_items = column.term() == Some(Term::Code) && words(column.name()).iter().any(|word| word == "item");
    column.filled > 0 && !is_about_variants(column) && (column.term() == Some(Term::Style) || is_about_items)
}
