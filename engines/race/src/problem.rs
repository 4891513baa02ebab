//! What the race needs to know about a problem family.

use std::ops::Range;

/// A plan's value, counted in the problem's smallest unit so that comparisons are exact.
pub type Objective = i64;

/// Whether lower or higher objectives are better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// Lower is better.
    Minimise,
    /// Higher is better.
    Maximise,
}

impl Sense {
    /// Whether `a` is strictly better than `b`.
    pub fn beats(self, a: Objective, b: Objective) -> bool {
        match self {
            Sense::Minimise => a < b,
            Sense::Maximise => a > b,
        }
    }

    /// Whether `a` is strictly better than `b`, or there is no `b` yet.
    pub(crate) fn improves(self, a: Objective, b: Option<Objective>) -> bool {
        b.is_none_or(|b| self.beats(a, b))
    }
}

/// Why a plan is invalid, or why an instance has no valid plan.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Fault {
    message: String,
    /// Where the message names a field of the instance.
    fields: Vec<Range<usize>>,
}

impl Fault {
    /// A fault with a message that names the place and the rule.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), fields: Vec::new() }
    }

    /// Appends plain text to the message.
    pub fn text(mut self, text: impl AsRef<str>) -> Self {
        self.message += text.as_ref();
        self
    }

    /// Appends text that has names of the instance's fields in braces, as in `"the {supply} runs out"`. A client can
    /// then replace each name with the one that its user knows.
    pub fn naming(mut self, template: &'static str) -> Self {
        for (index, text) in template.split(['{', '}']).enumerate() {
            let is_in_braces = index % 2 == 1;
            if is_in_braces {
                let start = self.message.len();
                self.fields.push(start..start + text.len());
            }
            self.message += text;
        }
        self
    }

    /// Appends the message of another fault.
    pub fn followed_by(mut self, other: &Self) -> Self {
        let start = self.message.len();
        self.fields.extend(other.fields.iter().map(|field| start + field.start..start + field.end));
        self.text(&other.message)
    }

    /// The message in pieces, each with whether it is the name of a field.
    pub fn parts(&self) -> impl Iterator<Item = (&str, bool)> {
        let mut parts = Vec::new();
        let mut text_start = 0;
        for field in &self.fields {
            parts.push((&self.message[text_start..field.start], false));
            parts.push((&self.message[field.clone()], true));
            text_start = field.end;
        }
        parts.push((&self.message[text_start..], false));
        parts.into_iter()
    }
}

/// Why a description is not a valid instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {cause}")]
#[non_exhaustive]
pub struct InvalidInstance {
    /// The field at fault, such as `stores[3].demand`.
    pub place: String,
    /// What is wrong with the field.
    pub cause: String,
}

impl InvalidInstance {
    /// A fault in the field at `place`.
    pub fn new(place: impl Into<String>, cause: impl Into<String>) -> Self {
        Self { place: place.into(), cause: cause.into() }
    }
}

/// One validated instance of a problem family.
pub trait Problem: Send + Sync + 'static {
    /// A complete answer.
    type Plan: Send + Sync + 'static;

    /// The direction of the objective.
    const SENSE: Sense;

    /// The plain checker: the plan's objective, or the rule that it breaks.
    fn check(&self, plan: &Self::Plan) -> Result<Objective, Fault>;

    /// A quick objective that no plan can beat, or the reason that no plan exists.
    fn bound(&self) -> Result<Objective, Fault>;

    /// Tightens a proven `bound` to the nearest value that the optimum could have. For example, if every cost is even,
    /// a lower bound of 7 becomes 8. The race does this to every bound, whoever proved it.
    fn round_bound(&self, bound: Objective) -> Objective {
        bound
    }

    /// How many units of [`Objective`] make one unit of the user's cost or value.
    fn scale(&self) -> u64 {
        1
    }
}
