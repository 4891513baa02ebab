//! The measures by which runs are compared, and when two values of one count as equal.

use super::run::Run;
use super::statistics::mean;

/// Sums of the same numbers in another order differ by less than this.
const ROUNDING: f64 = 1e-10;

/// A measure's value, of which less is better.
#[derive(Clone, Copy)]
pub(super) struct Score {
    pub value: f64,
    /// The most that the clock alone may have moved the value.
    pub noise: f64,
}

impl Score {
    pub fn exact(value: f64) -> Self {
        Self { value, noise: 0.0 }
    }

    /// None if there are no scores.
    pub fn mean(scores: &[Score]) -> Option<Self> {
        let value = mean(scores.iter().map(|score| score.value))?;
        let noise = mean(scores.iter().map(|score| score.noise))?;
        Some(Self { value, noise })
    }

    /// The difference of the values, or 0 if noise could explain it.
    pub fn minus(self, other: Self) -> f64 {
        let difference = self.value - other.value;
        if difference.abs() <= self.noise.max(other.noise) + ROUNDING { 0.0 } else { difference }
    }

    pub fn beats(self, other: Self) -> bool {
        self.minus(other) < 0.0
    }
}

/// The rank of each score, from 1 for the best. Each score that beats it adds 1, and each other that ties adds a half.
pub(super) fn ranks(scores: &[Score]) -> Vec<f64> {
    let rank = |score: &Score| {
        let better = scores.iter().filter(|other| other.beats(*score)).count() as f64;
        let tied = scores.iter().filter(|other| other.minus(*score) == 0.0).count() as f64;
        better + (tied + 1.0) / 2.0
    };
    scores.iter().map(rank).collect()
}

/// A way to score a run, in per cent.
#[derive(Clone, Copy)]
pub(super) struct Measure {
    pub name: &'static str,
    pub score: fn(&Run) -> Score,
}

pub(super) const FINAL_GAP: Measure = Measure { name: "final gap", score: |run| Score::exact(100.0 * run.gap()) };

pub(super) const PRIMAL_INTEGRAL: Measure = Measure {
    name: "primal integral",
    score: |run| Score { value: 100.0 * run.normalised_integral(), noise: 100.0 * run.noise_in_integral() },
};

pub(super) const WITHOUT_PROOF: Measure =
    Measure { name: "runs without proof", score: |run| Score::exact(if run.has_proof() { 0.0 } else { 100.0 }) };
