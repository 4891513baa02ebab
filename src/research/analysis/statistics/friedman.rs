//! Friedman's test with Conover's comparisons, as irace applies them.

use statrs::distribution::{ChiSquared, ContinuousCDF, StudentsT};

use super::rank_tests::sign_test;

/// The result of Friedman's rank test of whether some treatments differ.
pub(crate) struct Friedman {
    /// Each treatment's mean rank over the blocks. The best rank is 1.
    pub mean_ranks: Vec<f64>,
    pub statistic: f64,
    pub p_value: f64,
    blocks: usize,
    /// The standard error of a difference between two mean ranks.
    standard_error: f64,
    /// The distribution of such a difference over its standard error.
    t_distribution: StudentsT,
}

impl Friedman {
    /// Each block holds the rank of every treatment. None if there is too little to compare.
    pub fn test(ranks: &[Vec<f64>]) -> Option<Self> {
        // As in the textbooks, there are n blocks and k treatments.
        let n = ranks.len() as f64;
        let k = ranks.first()?.len() as f64;
        let rank_sums: Vec<f64> =
            (0..k as usize).map(|treatment| ranks.iter().map(|block| block[treatment]).sum()).collect();
        let squares: f64 = ranks.iter().flatten().map(|rank| rank * rank).sum();
        // This form of the denominator has the correction for ties built in.
        let variation = squares - n * k * (k + 1.0).powi(2) / 4.0;
        let deviation: f64 = rank_sums.iter().map(|sum| (sum - n * (k + 1.0) / 2.0).powi(2)).sum();
        let statistic = if variation > 0.0 { (k - 1.0) * deviation / variation } else { 0.0 };
        let freedom = (n - 1.0) * (k - 1.0);
        let residual = (n * squares - rank_sums.iter().map(|sum| sum * sum).sum::<f64>()).max(0.0);
        Some(Self {
            mean_ranks: rank_sums.iter().map(|sum| sum / n).collect(),
            statistic,
            p_value: ChiSquared::new(k - 1.0).ok()?.sf(statistic),
            blocks: ranks.len(),
            standard_error: (2.0 * residual / freedom).sqrt() / n,
            t_distribution: StudentsT::new(0.0, 1.0, freedom).ok()?,
        })
    }

    /// The two-sided p-value of Conover's comparison of two treatments, without a correction for multiplicity.
    pub fn conover(&self, a: usize, b: usize) -> f64 {
        let difference = (self.mean_ranks[a] - self.mean_ranks[b]).abs();
        if difference == 0.0 {
            1.0
        } else if self.standard_error == 0.0 {
            // Every block has the same ranks. Conover's formula would divide by 0, and be certain after two blocks.
            sign_test(self.blocks, 0)
        } else {
            2.0 * self.t_distribution.sf(difference / self.standard_error)
        }
    }
}
