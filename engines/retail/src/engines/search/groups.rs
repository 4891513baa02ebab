//! Finds groups of items that may be better off in packs of their own.

use super::parameters::GroupingParameters;
use super::surrogate::Scope;
use crate::chain::Chain;

/// The items of each group: the instance's own groups if it has several, and otherwise what the demand suggests.
pub(super) fn group_items(chain: &Chain, parameters: &GroupingParameters) -> Vec<Vec<usize>> {
    if !parameters.decompose || chain.free_types < 2 {
        return vec![(0..chain.item_count()).collect()];
    }
    let mut groups = chain.rules.groups();
    if groups.len() == 1 && !chain.rules.restricted && chain.item_count() <= parameters.most_items {
        groups = infer(chain, parameters);
    }
    // A store needs a type for each group.
    while groups.len() > chain.terms.types_per_store.unwrap_or(parameters.most_groups).clamp(1, parameters.most_groups)
    {
        groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
        let smallest = groups.pop().unwrap_or_default();
        groups.last_mut().into_iter().for_each(|next| next.extend(&smallest));
    }
    groups.iter_mut().for_each(|group| group.sort_unstable());
    groups
}

fn infer(chain: &Chain, parameters: &GroupingParameters) -> Vec<Vec<usize>> {
    let stores: Vec<usize> = chain.stores().step_by(chain.weights.len().div_ceil(parameters.sampled_stores)).collect();
    let column = |item: usize| stores.iter().map(|&store| chain.wanted(store, item) as f64).collect::<Vec<f64>>();
    let demand: Vec<Vec<f64>> = (0..chain.item_count()).map(column).collect();

    // A store that does not carry a colour has zeros in all its sizes, and can take no pack with any of them.
    let agreement = |a: usize, b: usize| {
        let skipped = || demand[a].iter().zip(&demand[b]).filter(|(a, b)| **a == 0.0 || **b == 0.0);
        -(skipped().filter(|(a, b)| a != b).count() as f64) / skipped().count().max(1) as f64
    };
    let by_range = cluster(demand.len(), agreement, -parameters.disagreement);
    if by_range.len() > 1 && is_useful(&by_range, chain, parameters) {
        return by_range;
    }

    // Weaker evidence than that is worth acting on only when the whole is too large to search well.
    if Scope::SIXTEEN_BIT.covers(chain, chain.free_types) && chain.item_count() <= parameters.few_items {
        return vec![(0..chain.item_count()).collect()];
    }
    // A colour then shows as sizes whose shares of a store's total rise and fall together.
    let totals: Vec<f64> =
        (0..stores.len()).map(|store| demand.iter().map(|item| item[store]).sum::<f64>().max(1.0)).collect();
    let standardised = |item: &Vec<f64>| {
        let shares: Vec<f64> = item.iter().zip(&totals).map(|(units, total)| units / total).collect();
        let mean = shares.iter().sum::<f64>() / shares.len() as f64;
        let spread = shares.iter().map(|share| (share - mean).powi(2)).sum::<f64>().sqrt().max(1e-12);
        shares.iter().map(|share| (share - mean) / spread).collect::<Vec<f64>>()
    };
    let scores: Vec<Vec<f64>> = demand.iter().map(standardised).collect();
    let correlation = |a: usize, b: usize| scores[a].iter().zip(&scores[b]).map(|(a, b)| a * b).sum();
    let by_shares = cluster(demand.len(), correlation, parameters.correlation);
    if is_useful(&by_shares, chain, parameters) { by_shares } else { vec![(0..chain.item_count()).collect()] }
}

/// Each group needs types of its own, and a group of an item or two is noise.
fn is_useful(groups: &[Vec<usize>], chain: &Chain, parameters: &GroupingParameters) -> bool {
    groups.len() <= chain.free_types && parameters.least_mean_size * groups.len() <= chain.item_count()
}

/// Average-linkage clustering, down to a `least` mean likeness.
fn cluster(items: usize, likeness: impl Fn(usize, usize) -> f64, least: f64) -> Vec<Vec<usize>> {
    let mut clusters: Vec<Vec<usize>> = (0..items).map(|item| vec![item]).collect();
    let mut sums: Vec<Vec<f64>> = (0..items).map(|a| (0..items).map(|b| likeness(a, b)).collect()).collect();
    loop {
        let pairs = (0..clusters.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let means = pairs.map(|(a, b)| (sums[a][b] / (clusters[a].len() * clusters[b].len()) as f64, a, b));
        let Some((_, a, b)) = means.filter(|pair| pair.0 >= least).max_by(|x, y| x.0.total_cmp(&y.0)) else {
            return clusters;
        };
        let (merged, row) = (clusters.remove(b), sums.remove(b));
        clusters[a].extend(merged);
        sums[a].iter_mut().zip(row).for_each(|(sum, more)| *sum += more);
        for row in &mut sums {
            row[a] += row.remove(b);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::{Recipe, disguised};

    #[test]
    fn colours_are_recovered_from_shuffled_demand() {
        let named = Recipe { colours: 4, pack_types: 10, ..Recipe::default() }.chain().unwrap();
        let shuffled = disguised(&named, 3).unwrap();
        let signatures = |chain: &Chain| {
            let totals = chain.total_demand();
            let signature =
                |group: Vec<usize>| (group.len(), group.iter().map(|&item| totals[item] as u64).sum::<u64>());
            group_items(chain, &GroupingParameters::default())
                .into_iter()
                .map(signature)
                .collect::<std::collections::BTreeSet<_>>()
        };
        assert_eq!(signatures(&named.chain).len(), 4);
        assert_eq!(signatures(&shuffled.chain), signatures(&named.chain));
    }
}
