//! The points and reasons that speak for giving a column one role.
//!
//! A score is relative to a reading of the table in which no column has that role.

use crate::reader::tables::column::Column;
use crate::reader::words::terms::names_size;
use crate::reader::words::vocabulary::Term;

/// The points by which the best choice must lead the next, or else the user is asked.
pub(super) const CLEAR_LEAD: f64 = 1.0;

#[derive(Clone, Default)]
pub(crate) struct Evidence {
    pub score: f64,
    /// What speaks for the role, in words for the user.
    pub reasons: Vec<&'static str>,
    /// Whether the column's header, or an option, names the role outright.
    pub is_headed: bool,
}

impl Evidence {
    pub fn of(score: f64, reason: &'static str) -> Self {
        Self { score, reasons: vec![reason], is_headed: false }
    }

    /// Evidence from a header or an option that names the role outright.
    pub fn headed(score: f64, reason: &'static str) -> Self {
        Self { is_headed: true, ..Self::of(score, reason) }
    }

    pub fn plus(mut self, points: f64, reason: &'static str) -> Self {
        self.score += points;
        self.reasons.push(reason);
        self
    }

    pub fn plus_if(self, condition: bool, points: f64, reason: &'static str) -> Self {
        if condition { self.plus(points, reason) } else { self }
    }

    pub fn minus(self, points: f64) -> Self {
        Self { score: self.score - points, ..self }
    }

    pub fn minus_if(self, condition: bool, points: f64) -> Self {
        if condition { self.minus(points) } else { self }
    }

    /// Evidence from a header that means the `term`, or at least has a word for it. None if it does neither.
    pub fn of_header(column: &Column<'_>, term: Term) -> Option<Self> {
        if let Some(meaning) = column.meaning
            && meaning.term == term
        {
            let evidence = Self::headed(points_of_word(meaning.tier, meaning.rank), "its header says so");
            return Some(evidence.minus_if(!meaning.is_exact, 1.2));
        }
        let word = column.phrase.word(term)?;
        (term.is_label() && header_may_mean(column, term))
            .then(|| Self::of(0.45 * points_of_word(word.tier, word.rank), "its header has a word for it"))
    }
}

/// A word's rank in its tier only breaks ties.
fn points_of_word(tier: usize, rank: usize) -> f64 {
    6.0 - 1.5 * tier as f64 - 0.001 * rank as f64
}

/// Whether a header that has a word for the `term` may stand for it, though as a whole it means another or nothing.
fn header_may_mean(column: &Column<'_>, term: Term) -> bool {
    let phrase = &column.phrase;
    let Some(meant) = column.term() else {
        return phrase.head().is_some_and(|head| head.term == term) && !names_size(column.name());
    };
    // Such as "Sales location".
    let ends_in_term =
        column.repeats && phrase.unknown == 0 && phrase.known.last().is_some_and(|word| word.term == term);
    // Text is no figure, whatever its header says.
    let means_figure = meant.is_other_figure() || meant.is_units();
    // Such as "Size description".
    let describes_term = matches!(term, Term::Size | Term::Colour) && !meant.is_label();
    (ends_in_term && meant == Term::Sales) || (column.is_text() && (means_figure || describes_term))
}
