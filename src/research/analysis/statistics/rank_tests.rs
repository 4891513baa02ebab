//! Two-sided tests of two samples by their ranks, and Holm's correction for making many tests.

use statrs::distribution::{Binomial, ContinuousCDF, DiscreteCDF, Normal};

/// Up to so many ranks, a p-value is counted exactly, ties and all. Beyond, it comes from the normal distribution.
const MOST_EXACT: usize = 50;

pub(crate) struct RankTest {
    pub p_value: f64,
    /// The size of the effect, as each test defines it.
    pub effect: f64,
}

/// Wilcoxon's signed-rank test of whether paired differences centre on 0. Differences of 0 are dropped.
///
/// The effect is the rank-biserial correlation: 1 if every difference is positive, and -1 if every one is negative.
pub(crate) fn wilcoxon(differences: &[f64]) -> RankTest {
    let differences: Vec<f64> = differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    if differences.is_empty() {
        return RankTest { p_value: 1.0, effect: 0.0 };
    }
    let rank_of = |difference: &f64| {
        let smaller = differences.iter().filter(|other| other.abs() < difference.abs()).count() as f64;
        let equal = differences.iter().filter(|other| other.abs() == difference.abs()).count() as f64;
        smaller + (equal + 1.0) / 2.0
    };
    let ranks: Vec<f64> = differences.iter().map(rank_of).collect();
    let total: f64 = ranks.iter().sum();
    let positive: f64 = differences.iter().filter(|&&difference| difference > 0.0).map(rank_of).sum();
    let p_value = if ranks.len() <= MOST_EXACT {
        let mut ways = vec![0.0; doubled(total) + 1];
        ways[0] = 1.0;
        for rank in ranks.iter().map(|&rank| doubled(rank)) {
            for sum in (rank..ways.len()).rev() {
                ways[sum] += ways[sum - rank];
            }
        }
        exact_p_value(&ways, positive)
    } else {
        normal_p_value(positive - total / 2.0, ranks.iter().map(|rank| rank * rank).sum::<f64>() / 4.0)
    };
    RankTest { p_value, effect: 2.0 * positive / total - 1.0 }
}

/// Mann and Whitney's test of two independent samples. `ranks` are those in both together, and the first sample has
/// the first `size` of them. Neither may be empty.
///
/// The effect is Vargha and Delaney's A: the chance that a value of the first is the lower, where a tie counts half.
pub(crate) fn mann_whitney(ranks: &[f64], size: usize) -> RankTest {
    let count = ranks.len() as f64;
    let first_size = size as f64;
    let pairs = first_size * (count - first_size);
    let rank_sum: f64 = ranks[..size].iter().sum();
    let p_value = if ranks.len() <= MOST_EXACT {
        exact_p_value(&sums_of_choices(ranks, size), rank_sum)
    } else {
        let middle = (count + 1.0) / 2.0;
        let squares: f64 = ranks.iter().map(|rank| (rank - middle).powi(2)).sum();
        normal_p_value(rank_sum - first_size * middle, pairs * squares / (count * (count - 1.0)))
    };
    let pairs_lost = rank_sum - first_size * (first_size + 1.0) / 2.0;
    RankTest { p_value, effect: 1.0 - pairs_lost / pairs }
}

/// The number of ways to choose `size` of the ranks, by twice their sum.
fn sums_of_choices(ranks: &[f64], size: usize) -> Vec<f64> {
    let sums = doubled(ranks.iter().sum()) + 1;
    let mut ways = vec![vec![0.0; sums]; size + 1];
    ways[0][0] = 1.0;
    for rank in ranks.iter().map(|&rank| doubled(rank)) {
        for chosen in (1..=size).rev() {
            for sum in rank..sums {
                ways[chosen][sum] += ways[chosen - 1][sum - rank];
            }
        }
    }
    ways.swap_remove(size)
}

/// Tied ranks end in a half, so twice a rank or a sum of ranks is whole.
fn doubled(rank: f64) -> usize {
    (2.0 * rank).round() as usize
}

/// Twice the smaller tail at `rank_sum`. `ways` counts the equally likely outcomes by twice their sum.
fn exact_p_value(ways: &[f64], rank_sum: f64) -> f64 {
    let lower: f64 = ways[..=doubled(rank_sum)].iter().sum();
    let upper: f64 = ways[doubled(rank_sum)..].iter().sum();
    (2.0 * lower.min(upper) / ways.iter().sum::<f64>()).min(1.0)
}

fn normal_p_value(deviation: f64, variance: f64) -> f64 {
    if variance > 0.0 { 2.0 * Normal::standard().sf(deviation.abs() / variance.sqrt()) } else { 1.0 }
}

/// The p-value of the sign test: whether a fair coin could give so many wins and losses.
pub(crate) fn sign_test(wins: usize, losses: usize) -> f64 {
    let coin = Binomial::new(0.5, (wins + losses) as u64);
    coin.map_or(1.0, |coin| (2.0 * coin.cdf(wins.min(losses) as u64)).min(1.0))
}

/// Holm's adjusted p-values. If each is compared with 5%, the chance of any false discovery is at most 5%.
pub(crate) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut ascending: Vec<usize> = (0..p_values.len()).collect();
    ascending.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut adjusted = vec![0.0; p_values.len()];
    let mut largest: f64 = 0.0;
    for (position, &index) in ascending.iter().enumerate() {
        largest = largest.max(p_values[index] * (p_values.len() - position) as f64);
        adjusted[index] = largest.min(1.0);
    }
    adjusted
}
