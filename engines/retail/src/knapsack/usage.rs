//! The classes of a knapsack, and what their options use of each resource.

/// The number of resources. One that is not in use has a usage of 0 throughout.
pub(crate) const RESOURCES: usize = 5;

/// An amount of each resource. None is negative.
pub(crate) type Usage = [f64; RESOURCES];

/// The weighted sum of a usage.
#[inline]
pub(super) fn weigh(usage: &Usage, weights: &Usage) -> f64 {
    let mut sum = 0.0;
    for resource in 0..RESOURCES {
        sum += usage[resource] * weights[resource];
    }
    sum
}

/// Lists of options, of which a *choice* takes one from each.
#[derive(Default)]
pub(super) struct Classes {
    /// The options of all classes, class by class.
    options: Vec<Usage>,
    /// Where each class ends in `options`.
    ends: Vec<usize>,
}

impl Classes {
    pub fn clear(&mut self) {
        self.options.clear();
        self.ends.clear();
    }

    #[inline]
    pub fn add_option(&mut self, usage: Usage) {
        self.options.push(usage);
    }

    pub fn close_class(&mut self) {
        self.ends.push(self.options.len());
    }

    pub fn option_count(&self) -> usize {
        self.options.len()
    }

    /// Each class's options.
    pub fn iter(&self) -> impl Iterator<Item = &[Usage]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.options[start..end])
    }

    /// The total usage of the choice that weighs least. No class may be empty.
    pub fn lightest_choice(&self, weights: &Usage) -> Usage {
        let mut total = Usage::default();
        for options in self.iter() {
            for (sum, amount) in total.iter_mut().zip(lightest(options, weights)) {
                *sum += amount;
            }
        }
        total
    }
}

/// The option that weighs least. There must be one.
#[inline]
fn lightest<'a>(options: &'a [Usage], weights: &Usage) -> &'a Usage {
    let mut lightest = &options[0];
    let mut least_weight = f64::INFINITY;
    for option in options {
        let weight = weigh(option, weights);
        if weight < least_weight {
            lightest = option;
            least_weight = weight;
        }
    }
    lightest
}
