//! Finds groups of items that may be better off in packs of their own. Where the instance names no groups, they are
//! inferred from the demand by average-linkage clustering.

use std::cmp::Reverse;

use super::parameters::GroupingParameters;
use super::surrogate::Scope;
use crate::chain::Chain;

/// The items of each group: the instance's own groups if it has several, and otherwise what the demand suggests.
pub(super) fn group_items(chain: &Chain, parameters: &GroupingParameters) -> Vec<Vec<usize>> {
    if !parameters.decompose || chain.free_types < 2 {
        return one_group(chain);
    }
    let mut groups = chain.rules.groups();
    if groups.len() == 1 && !chain.rules.restricted && chain.item_count() <= parameters.most_items {
        groups = infer_groups(chain, parameters);
    }
    // A store needs a type for each group.
    let most_groups = chain.terms.types_per_store.unwrap_or(usize::MAX).clamp(1, parameters.most_groups);
    while groups.len() > most_groups {
        merge_two_smallest(&mut groups);
    }
    for group in &mut groups {
        group.sort_unstable();
    }
    groups
}

fn one_group(chain: &Chain) -> Vec<Vec<usize>> {
    vec![(0..chain.item_count()).collect()]
}

fn merge_two_smallest(groups: &mut Vec<Vec<usize>>) {
    groups.sort_by_key(|group| Reverse(group.len()));
    if let Some(smallest) = groups.pop()
        && let Some(next_smallest) = groups.last_mut()
    {
        next_smallest.extend(smallest);
    }
}

/// Groups the items by which stores carry them, or else by how their demand moves together.
fn infer_groups(chain: &Chain, parameters: &GroupingParameters) -> Vec<Vec<usize>> {
    let stride = chain.weights.len().div_ceil(parameters.sampled_stores);
    let demand_for =
        |item: usize| chain.stores().step_by(stride).map(|store| chain.wanted(store, item) as f64).collect();
    let demand: Vec<Vec<f64>> = (0..chain.item_count()).map(demand_for).collect();

    // A store that does not carry a colour has zeros in all its sizes, and can take no pack with any of them.
    let agreement = |item: usize, other: usize| -disagreement(&demand[item], &demand[other]);
    let by_assortment = cluster(demand.len(), agreement, -parameters.disagreement);
    if by_assortment.len() > 1 && is_useful(&by_assortment, chain, parameters) {
        return by_assortment;
    }

    // Correlation is weaker evidence, and worth acting on only when the whole is too large to search well.
    if Scope::SIXTEEN_BIT.covers(chain, chain.free_types) && chain.item_count() <= parameters.few_items {
        return one_group(chain);
    }
    // A colour shows as sizes whose shares of a store's total rise and fall together.
    let shares = standardised_shares(&demand);
    let correlation = |item: usize, other: usize| shares[item].iter().zip(&shares[other]).map(|(a, b)| a * b).sum();
    let by_shares = cluster(demand.len(), correlation, parameters.correlation);
    if is_useful(&by_shares, chain, parameters) { by_shares } else { one_group(chain) }
}

/// Of the stores that skip either of two items, the part that skip only one.
fn disagreement(demand: &[f64], other_demand: &[f64]) -> f64 {
    let mut skip_either = 0_usize;
    let mut skip_only_one = 0_usize;
    for (&units, &other_units) in demand.iter().zip(other_demand) {
        if units == 0.0 || other_units == 0.0 {
            skip_either += 1;
            skip_only_one += usize::from(units != other_units);
        }
    }
    skip_only_one as f64 / skip_either.max(1) as f64
}

/// Each item's shares of the stores' totals, centred and scaled so that the dot product of two items is their
/// correlation. `demand` is item by store.
fn standardised_shares(demand: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let store_count = demand.first().map_or(0, Vec::len);
    let store_total = |store: usize| demand.iter().map(|item_demand| item_demand[store]).sum::<f64>().max(1.0);
    let totals: Vec<f64> = (0..store_count).map(store_total).collect();
    let standardised = |item_demand: &Vec<f64>| {
        let shares: Vec<f64> = item_demand.iter().zip(&totals).map(|(units, total)| units / total).collect();
        let mean = shares.iter().sum::<f64>() / shares.len() as f64;
        let norm = shares.iter().map(|share| (share - mean).powi(2)).sum::<f64>().sqrt().max(1e-12);
        shares.iter().map(|share| (share - mean) / norm).collect()
    };
    demand.iter().map(standardised).collect()
}

/// Each group needs types of its own, and a group of an item or two is noise.
fn is_useful(groups: &[Vec<usize>], chain: &Chain, parameters: &GroupingParameters) -> bool {
    groups.len() <= chain.free_types && parameters.least_mean_size * groups.len() <= chain.item_count()
}

/// Two clusters, with the mean similarity of an item of one to an item of the other.
struct Link {
    earlier: usize,
    later: usize,
    mean_similarity: f64,
}

/// Average-linkage clustering: merges the two most similar clusters while their mean similarity is `least` or more.
fn cluster(item_count: usize, similarity: impl Fn(usize, usize) -> f64, least: f64) -> Vec<Vec<usize>> {
    let mut clusters: Vec<Vec<usize>> = (0..item_count).map(|item| vec![item]).collect();
    // Cluster by cluster: the sum of the similarities of their items.
    let mut sums: Vec<Vec<f64>> =
        (0..item_count).map(|item| (0..item_count).map(|other| similarity(item, other)).collect()).collect();
    while let Some(Link { earlier, later, .. }) = strongest_link(&clusters, &sums, least) {
        let merged_items = clusters.remove(later);
        clusters[earlier].extend(merged_items);
        let merged_sums = sums.remove(later);
        for (sum, added) in sums[earlier].iter_mut().zip(merged_sums) {
            *sum += added;
        }
        for row in &mut sums {
            let added = row.remove(later);
            row[earlier] += added;
        }
    }
    clusters
}

/// The two most similar clusters, if their mean similarity is `least` or more. Of equals, the last.
fn strongest_link(clusters: &[Vec<usize>], sums: &[Vec<f64>], least: f64) -> Option<Link> {
    let link = |earlier: usize, later: usize| {
        let pair_count = clusters[earlier].len() * clusters[later].len();
        Link { earlier, later, mean_similarity: sums[earlier][later] / pair_count as f64 }
    };
    (0..clusters.len())
        .flat_map(|later| (0..later).map(move |earlier| link(earlier, later)))
        .filter(|link| link.mean_similarity >= least)
        .max_by(|a, b| a.mean_similarity.total_cmp(&b.mean_similarity))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::generate::{Recipe, disguised};

    /// What identifies a group whatever the order of the items.
    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
    struct Signature {
        item_count: usize,
        total_demand: u64,
    }

    fn signatures(chain: &Chain) -> BTreeSet<Signature> {
        let totals = chain.total_demand();
        let signature = |group: Vec<usize>| Signature {
            item_count: group.len(),
            total_demand: group.iter().map(|&item| totals[item] as u64).sum(),
        };
        group_items(chain, &GroupingParameters::default()).into_iter().map(signature).collect()
    }

    #[test]
    fn colours_are_recovered_from_shuffled_demand() {
        let named = Recipe { colours: 4, pack_types: 10, ..Recipe::default() }.chain().unwrap();
        let shuffled = disguised(&named, 3).unwrap();
        assert_eq!(signatures(&named.chain).len(), 4);
        assert_eq!(signatures(&shuffled.chain), signatures(&named.chain));
    }
}
