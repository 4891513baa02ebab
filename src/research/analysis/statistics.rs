//! Means, quartiles, and Friedman's test with Conover's comparisons, as irace applies them.

use statrs::distribution::{ChiSquared, ContinuousCDF, StudentsT};

/// None if there are no values.
pub(crate) fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

/// The least, the quartiles and the greatest, interpolated as R and NumPy do by default.
pub(super) fn five_numbers(values: impl Iterator<Item = f64>) -> Option<[f64; 5]> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    let last = values.len().checked_sub(1)? as f64;
    Some([0.0, 0.25, 0.5, 0.75, 1.0].map(|share| {
        let position = share * last;
        let below = values[position.floor() as usize];
        let above = values[position.ceil() as usize];
        below + position.fract() * (above - below)
    }))
}

/// The result of Friedman's rank test of whether some treatments differ.
pub(super) struct Friedman {
    /// Each treatment's mean rank over the blocks. The best rank is 1.
    pub mean_ranks: Vec<f64>,
    pub statistic: f64,
    pub p_value: f64,
    /// The standard error of a difference between two mean ranks.
    standard_error: f64,
    /// The distribution of such a difference over its standard error.
    t_distribution: StudentsT,
}

impl Friedman {
    /// Each block holds a value for every treatment; lower is better. None if there is too little to compare.
    pub fn test(blocks: &[Vec<f64>]) -> Option<Self> {
        // As in the textbooks, there are n blocks and k treatments.
        let n = blocks.len() as f64;
        let k = blocks.first()?.len() as f64;
        let ranks: Vec<Vec<f64>> =
            blocks.iter().map(|block| block.iter().map(|&value| mid_rank(block, value)).collect()).collect();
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
            standard_error: (2.0 * residual / freedom).sqrt() / n,
            t_distribution: StudentsT::new(0.0, 1.0, freedom).ok()?,
        })
    }

    /// The two-sided p-value of Conover's comparison of two treatments, without a correction for multiplicity.
    pub fn conover(&self, a: usize, b: usize) -> f64 {
        match (self.mean_ranks[a] - self.mean_ranks[b]).abs() {
            0.0 => 1.0,
            difference => 2.0 * self.t_distribution.sf(difference / self.standard_error),
        }
    }
}

/// The rank of a value in its block, from 1 for the lowest. Equal values share the mean of their ranks.
fn mid_rank(block: &[f64], value: f64) -> f64 {
    let lower = block.iter().filter(|&&other| other < value).count() as f64;
    let equal = block.iter().filter(|&&other| other == value).count() as f64;
    lower + (equal + 1.0) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values are from `scipy.stats.friedmanchisquare`, and Conover's formula on
    /// `scipy.stats.rankdata` and `scipy.stats.t`.
    #[test]
    fn the_statistics_agree_with_scipy() {
        let blocks = [[1, 2, 3, 4], [2, 2, 5, 3], [0, 4, 4, 4], [3, 1, 6, 9], [1, 3, 2, 8], [5, 6, 9, 7]];
        let test = Friedman::test(&blocks.map(|block| block.map(f64::from).to_vec())).unwrap();
        let found = [test.statistic, test.p_value, test.conover(0, 1), test.conover(0, 3), test.conover(2, 3)];
        for (found, expected) in
            found.into_iter().zip([12.490909091, 0.0058774676511, 0.073154919785, 0.00010722328432, 0.45282370185])
        {
            assert!((found / expected - 1.0_f64).abs() < 1e-8, "{found} against {expected}");
        }
        assert_eq!(five_numbers([7.0, 1.0, 4.0, 2.0].into_iter()), Some([1.0, 1.75, 3.0, 4.75, 7.0]));
    }

    #[test]
    fn too_little_data_and_all_ties_prove_nothing() {
        assert!(Friedman::test(&[vec![1.0, 2.0]]).is_none() && Friedman::test(&[vec![1.0], vec![2.0]]).is_none());
        assert_eq!(Friedman::test(&[vec![1.0; 3], vec![2.0; 3]]).unwrap().p_value, 1.0);
    }
}
