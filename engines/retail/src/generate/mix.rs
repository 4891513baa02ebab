//! What may be stated about an everyday instance or a season.

/// An everyday instance or a season under a mix of rules. Whatever is `None` is drawn from the seed.
///
/// Each rule has random numbers of its own. So the same mix with one rule fewer gives the same instance with that rule
/// lifted. An instance's name ends with its rules, each after a `+`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mix {
    /// The number of styles. Only a season uses it.
    pub styles: Option<usize>,
    /// The number of stores.
    pub stores: Option<usize>,
    /// The number of colours in a style.
    pub colours: Option<usize>,
    /// The number of sizes in each colour.
    pub sizes: Option<usize>,
    /// The most pack types of a style, given cartons included.
    pub pack_types: Option<usize>,
    /// A typical store's demand for one item.
    pub depth: Option<f64>,
    /// Whether each demand is the mean of a distribution.
    pub uncertain: Option<bool>,
    /// The names of the rules, such as `supply` and `min_order`. Unlike drawn rules, these may well conflict.
    pub rules: Option<Vec<String>>,
    /// The same mix and seed always give the same instance.
    pub seed: u64,
}
