//! What speaks for and against each role of a column, taken alone.
//!
//! A score is in points against a reading without that role. One point is a clear lead.

use crate::io::sheet::Quantities;
use crate::io::text::spaced;
use crate::reader::tables::profile::{Column, names_size};
use crate::reader::tables::table::Table;
use crate::reader::words::colours::is_colour;
use crate::reader::words::labels::{Label, Wanted};
use crate::reader::words::variants::mentions_size;
use crate::reader::words::vocabulary::{List, Term};

pub(crate) const CLEAR_LEAD: f64 = 1.0;

#[derive(Clone, Default)]
pub(crate) struct Evidence {
    pub score: f64,
    /// What speaks for it.
    pub reasons: Vec<&'static str>,
    /// Whether its header does.
    pub is_headed: bool,
}

impl Evidence {
    pub fn of(score: f64, reason: &'static str) -> Self {
        Self::default().plus(true, score, reason)
    }

    pub fn plus(mut self, holds: bool, points: f64, reason: &'static str) -> Self {
        self.score += if holds { points } else { 0.0 };
        self.reasons.extend(holds.then_some(reason));
        self
    }

    pub fn less(self, holds: bool, points: f64) -> Self {
        Self { score: self.score - if holds { points } else { 0.0 }, ..self }
    }

    /// From a header that means the `term`, or at least has a word of it.
    fn of_header(column: &Column<'_>, term: Term) -> Option<Self> {
        let points = |tier: usize, rank: usize| 6.0 - 1.5 * tier as f64 - 0.001 * rank as f64;
        let headed = |score, reason| Some(Self { is_headed: true, ..Self::of(score, reason) });
        match column.meaning {
            Some(own) if own.term == term => {
                headed(points(own.tier, own.rank) - if own.is_exact { 0.0 } else { 1.2 }, "its header says so")
            }
            // "Sales location" is no figure if it holds text, and a size may be "described".
            other => {
                let yields = |head: Term| {
                    let is_figure = head.is_other_figure() || head.is_units();
                    let is_last = column.repeats
                        && column.phrase.unknown == 0
                        && column.phrase.known.last().is_some_and(|own| own.term == term);
                    (is_last && head == Term::Sales)
                        || column.is_text()
                            && (is_figure || (matches!(term, Term::Size | Term::Colour) && !head.is_label()))
                };
                let is_head = column.phrase.head().is_some_and(|head| head.term == term);
                let is_open = other.map_or(is_head && !names_size(column.name()), |own| yields(own.term));
                let word = column.phrase.word(term).filter(|_| is_open && term.is_label())?;
                Some(Self::of(0.45 * points(word.tier, word.rank), "its header has a word for it"))
            }
        }
    }
}

/// What the table as a whole is like.
pub(crate) struct Setting {
    pub wanted: Wanted,
    /// Whether the headers are sizes.
    pub is_sized: bool,
    pub stores_across: bool,
    /// Whether an item list explains one of its columns.
    pub has_code: bool,
    pub is_log: bool,
    pub lists_transactions: bool,
    is_unfolded: bool,
    pub first_column: u32,
    /// The first column of text whose header is unknown.
    first_text: Option<u32>,
}

impl Setting {
    pub fn of(table: &Table<'_>, open: &[&Column<'_>], wanted: Wanted) -> Self {
        let is_unknown = |own: &&&Column<'_>| own.meaning.is_none() && own.is_text() && !own.holds_dates();
        Self {
            wanted,
            is_sized: false,
            stores_across: false,
            has_code: false,
            is_log: table.is_log(),
            lists_transactions: table.lists_transactions(),
            is_unfolded: !table.unfolded.is_empty(),
            first_column: table.columns[0].index,
            first_text: open
                .iter()
                .filter(is_unknown)
                .find(|own| !holds_colours(own) && !own.holds_sizes())
                .map(|own| own.index),
        }
    }

    /// None if nothing allows it. `has_sizes_down` says that some column names the sizes.
    pub fn weigh(&self, column: &Column<'_>, label: Label, has_sizes_down: bool) -> Option<Evidence> {
        match (column.part(), label) {
            (Some(part), _) => (part == label)
                .then(|| Evidence::of(if part == Label::Size { 11.0 } else { 3.0 }, "it is a part of the text there")),
            (None, Label::Size) => self.as_size(column),
            _ if column.filled == 0 => None,
            (None, Label::Store) => self.as_store(column, has_sizes_down && !self.is_sized),
            (None, Label::Style) => self.as_style(column),
            (None, _) => self.as_colour(column),
        }
    }

    fn as_store(&self, column: &Column<'_>, is_down: bool) -> Option<Evidence> {
        let (is_first, is_text) = (column.index == self.first_column, column.is_text());
        // An unknown word's numbers, such as "DOOR_ID", are worth a question.
        let is_numbered = is_down
            && column.term().is_none()
            && column.repeats
            && column.distinct > 1
            && List::Suffixes.is_in(&spaced(column.name()));
        if self.stores_across || column.holds_addresses() || (self.is_sized && names_size(column.name())) {
            return None;
        } else if let Some(headed) = Evidence::of_header(column, Term::Store)
            .filter(|own| own.is_headed || is_text || is_first || (is_down && column.phrase.unknown == 0))
        {
            // A shop's customers are people, who mostly come once.
            let is_weak = column.meaning.is_none_or(|own| own.tier > 1);
            return Some(headed.less(is_down && is_weak && column.is_mostly_unique(), 4.0));
        } else if column.holds_dates()
            || !(is_text || is_first || is_numbered)
            || (!is_first && holds_units_of_measure(column))
        {
            return None;
        }
        let (term, tier) = (column.term(), column.meaning.map_or(0, |own| own.tier));
        let is_yes_or_no = column.holds_yes_or_no();
        let place = Evidence::of(1.5, "its header is a kind of place");
        if is_down {
            let own = match term {
                // Where people order, that is where they live.
                _ if self.lists_transactions && List::Addresses.is_in(column.name()) => return None,
                _ if List::Variants.is_in(&spaced(column.name()))
                    || column.mostly(|cell| cell.text.starts_with('#')) =>
                {
                    return None;
                }
                _ if !is_first
                    && 2 * column.values.iter().filter(|&&own| own > 0).count() < column.values.len()
                    && (self.is_log || self.is_unfolded) =>
                {
                    return None;
                }
                _ if !is_first && column.heading.is_none() => return None,
                Some(Term::Descriptive) if tier == 0 => place,
                // Such as "Customer type", or the "Type" of a product that has variants.
                Some(Term::Descriptive) if column.phrase.known.len() > 1 || (self.is_unfolded && !is_first) => {
                    return None;
                }
                None | Some(Term::Descriptive | Term::Total) => Evidence::default(),
                Some(Term::Pack) if is_first => Evidence::of(1.5, "it comes first, and names packs"),
                _ => return None,
            };
            let is_only_name = is_first && is_text && column.distinct == 1 && !self.is_log;
            let is_prose = column.name().contains('?') || column.mostly(|cell| cell.text.split(' ').count() > 6);
            let own = own.plus(is_only_name, 1.5, "it comes first, and names every row alike");
            return Some(
                own.less(column.is_mostly_unique() || is_yes_or_no || is_prose, 4.0)
                    .less(!is_text, if is_numbered { 0.9 } else { 1.2 }),
            );
        }
        let names = "it names the rows";
        Some(match term {
            None if !is_text => {
                Evidence::of(if column.heading.is_some() { 4.4 } else { 1.5 }, "it comes first, and numbers the rows")
            }
            None => Evidence::of(0.2, "it holds names")
                .plus(is_first, if column.distinct > 1 { 3.0 } else { 0.5 }, "it comes first")
                .less(is_yes_or_no, 4.0),
            Some(Term::Descriptive) if tier == 0 => place,
            Some(Term::Descriptive | Term::Person) => Evidence::of(if is_first { 1.3 } else { 0.2 }, names),
            Some(Term::Total) if is_text => Evidence::of(1.3, names),
            Some(Term::Pack) if is_first => Evidence::of(1.1, names),
            Some(Term::Period) if is_first && !column.repeats => {
                Evidence::of(1.1, "it comes first, and numbers the orders")
            }
            _ => return None,
        })
    }

    fn as_style(&self, column: &Column<'_>) -> Option<Evidence> {
        let is_telling = |own: &Evidence| own.is_headed || (column.is_text() && !column.holds_yes_or_no());
        let headed = Evidence::of_header(column, Term::Style).filter(is_telling).filter(|own| own.score >= 1.5);
        let is_code = column.term() == Some(Term::Code) && !self.has_code && !self.stores_across;
        // Where options follow it, a bare name is the product's.
        let is_name = self.is_unfolded && !self.lists_transactions && column.is_named("name") && column.is_text();
        let headed = headed.or(is_name.then(|| Evidence::of(2.6, "it names the products that have the options")));
        headed.or(is_code.then(|| Evidence::of(1.4, "it names items that come in several sizes")))
    }

    fn as_colour(&self, column: &Column<'_>) -> Option<Evidence> {
        let (headed, is_unknown) = (Evidence::of_header(column, Term::Colour), is_unknown(column));
        let are_colours = (is_unknown || headed.is_some()) && holds_colours(column);
        let names_rows = self.stores_across && is_unknown && column.is_text() && !column.holds_dates();
        let own = headed.filter(|own| own.is_headed || column.is_text()).unwrap_or_default();
        Some(own.plus(are_colours, 3.4, "its values are colours").plus(names_rows, 1.1, "it names the rows"))
            .filter(|own| own.score >= CLEAR_LEAD)
    }

    fn as_size(&self, column: &Column<'_>) -> Option<Evidence> {
        let is_across = self.is_sized && !self.stores_across;
        if (is_across && !column.holds_sizes()) || (self.is_sized && names_size(column.name())) {
            return None;
        }
        let first = || Some(Evidence::of_header(column, Term::FirstSize)?.less(true, 1.2));
        let headed =
            Evidence::of_header(column, Term::Size).or_else(first).filter(|own| own.is_headed || column.filled > 0);
        let are_genders = column.texts.iter().all(|cell| ["m", "f", "u"].contains(&cell.text.to_lowercase().as_str()));
        let are_sizes = column.share_of_sizes() > 0.5;
        if let Some(own) = headed {
            let (is_headed, are_sizes) = (own.is_headed, are_sizes || column.mostly(|cell| mentions_size(cell.text)));
            return Some(
                own.plus(are_sizes, 3.0, "its values are sizes")
                    .less(!is_headed && !are_sizes, 2.0)
                    .less(column.filled == 0, 3.5),
            );
        } else if column.term() == Some(Term::Code) && !self.has_code && !is_across && column.filled > 0 {
            let is_serial = self.is_log && column.is_mostly_unique() && !column.is_text() && !column.repeats;
            let rank = column.meaning.map_or(0.0, |own| 0.001 * own.rank as f64 + 0.5 * f64::from(!own.is_exact));
            let own = Evidence { is_headed: true, ..Evidence::of(2.4 - rank, "it names the items") };
            let is_wanted = self.wanted == Wanted::StockByCode;
            let own = own.plus(are_sizes && column.is_text(), 2.0, "its values are sizes");
            return Some(own.plus(is_wanted, 8.0, "the demand goes by such codes").less(
                (is_serial || 2 * column.values.iter().filter(|&&own| own == 0).count() > column.values.len())
                    && !is_wanted,
                4.0,
            ));
        }
        let is_open = is_unknown(column) || (List::Variants.is_in(column.name()) && column.term() != Some(Term::Style));
        let names_rows = self.stores_across
            && !self.has_code
            && !self.is_sized
            && !column.holds_dates()
            && (column.index == self.first_column || self.first_text == Some(column.index));
        let own = Evidence::default()
            .plus(
                are_sizes && column.is_text() && !are_genders && (column.distinct > 1 || !(self.is_log || is_across)),
                3.6,
                "its values are sizes",
            )
            .plus(are_sizes && self.stores_across, 1.1, "the sizes must stand in a column")
            .plus(names_rows, 2.2, "it names the rows");
        Some(own).filter(|own| is_open && own.score > 0.0)
    }

    /// As the one column of units. `is_alone` says that nothing else is left beside the labels.
    pub fn as_units(&self, column: &Column<'_>, is_alone: bool) -> Option<Evidence> {
        let (term, wants_stock) = (column.term(), self.wanted != Wanted::Demand);
        let is_count = !column.is_text() && !column.has_fractions;
        // The least that a line of an order comes to is far more than its least quantity.
        let is_money = self.lists_transactions
            && column
                .texts
                .iter()
                .all(|&cell| Quantities::roughly(cell).is_none_or(|own| own == 0.0 || own.abs() >= 10.0));
        let own = match term {
            _ if column.part().is_some() || (column.heading.is_none() && !is_alone) => return None,
            Some(Term::Stock) if wants_stock && (column.exact_term().is_some() || !column.is_text()) => {
                Evidence::of_header(column, Term::Stock)?.plus(true, 4.0, "stock is wanted")
            }
            Some(Term::Quantity)
                if column.name().contains('?') && column.phrase.unknown > 0 && !List::Goods.is_in(column.name()) =>
            {
                Evidence::default()
            }
            Some(Term::Quantity) if column.exact_term().is_some() || !column.is_text() => {
                Evidence::of_header(column, Term::Quantity)?
            }
            // Such as "ID".
            _ if column.is_text() || (term.is_none() && column.phrase.unknown == 0 && column.heading.is_some()) => {
                return None;
            }
            Some(Term::Sales) if is_count && !is_money => {
                Evidence::of(3.0, "its header says sales, and its numbers are whole")
            }
            Some(Term::Total) if is_count && !is_money && !self.lists_transactions => {
                Evidence::of(1.1, "it is a total of whole numbers")
            }
            None | Some(Term::Amount | Term::Total) if is_alone && !is_money => {
                Evidence::of(2.0, "the rows have no other figure")
            }
            _ if column.filled == 0
                || is_money
                || (self.lists_transactions && (column.is_mostly_unique() || !is_count)) =>
            {
                return None;
            }
            Some(Term::Stock) => Evidence::default().less(true, 0.1 * column.meaning?.tier as f64),
            None | Some(Term::Sales) => Evidence::default(),
            Some(Term::Amount) if is_count => Evidence::default(),
            _ => return None,
        };
        let is_net = column.name().to_lowercase().starts_with("net") && term == Some(Term::Quantity);
        let own =
            own.plus(is_net, 1.2, "it is net of returns").less(List::OtherFigures.is_in(column.name()) && is_net, 2.2);
        let own = own.less(List::OtherCounts.is_in(column.name()), 2.2);
        Some(own.less(column.filled == 0 && !is_alone, 2.5))
    }
}

fn is_unknown(column: &Column<'_>) -> bool {
    matches!(column.term(), None | Some(Term::Descriptive | Term::Total))
}

fn holds_colours(column: &Column<'_>) -> bool {
    column.is_text() && column.mostly(|cell| is_colour(cell.text))
}

fn holds_units_of_measure(column: &Column<'_>) -> bool {
    column.mostly(|cell| List::UnitsOfMeasure.has(&cell.text.to_lowercase()))
}
