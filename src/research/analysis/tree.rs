//! A small decision tree from an instance's features to a method that wins on it.
//!
//! It grows greedily, as CART does. An instance may have several winners, and naming any one of them is right.

use std::collections::BTreeMap;

const MOST_QUESTIONS: usize = 2;
const FEWEST_IN_LEAF: usize = 3;
/// A question stays only if it gets so many more instances right. One more is too often luck.
const LEAST_GAIN: usize = 2;

/// An instance to learn from.
pub(super) struct Case<'a> {
    pub features: &'a BTreeMap<String, f64>,
    /// For each method, whether it is among the winners.
    pub wins: Vec<bool>,
}

pub(super) enum Tree {
    Leaf { method: usize },
    Fork { question: Question, at_most: Box<Tree>, above: Box<Tree> },
}

/// Whether a feature is at most a threshold.
pub(super) struct Question {
    feature: String,
    threshold: f64,
}

/// The path to one leaf.
pub(super) struct Rule {
    /// The answers on the way, in words.
    pub conditions: Vec<String>,
    pub method: usize,
    /// The cases that end in the leaf.
    pub cases: usize,
    /// Those of them that the method wins.
    pub wins: usize,
}

impl Case<'_> {
    fn value(&self, feature: &str) -> f64 {
        self.features.get(feature).copied().unwrap_or(0.0)
    }
}

impl Question {
    fn holds(&self, case: &Case<'_>) -> bool {
        case.value(&self.feature) <= self.threshold
    }

    /// The cases for which it holds, and the others.
    fn divide<'a, 'b>(&self, cases: &[&'a Case<'b>]) -> (Vec<&'a Case<'b>>, Vec<&'a Case<'b>>) {
        cases.iter().copied().partition(|case| self.holds(case))
    }
}

impl Tree {
    pub fn learn(cases: &[&Case<'_>]) -> Self {
        Self::grow(cases, MOST_QUESTIONS)
    }

    /// The tree that asks nothing, and names the method that wins most often.
    pub fn usual_winner(cases: &[&Case<'_>]) -> Self {
        let wins = count_wins(cases);
        Tree::Leaf { method: wins.iter().position(|count| Some(count) == wins.iter().max()).unwrap_or(0) }
    }

    fn grow(cases: &[&Case<'_>], questions: usize) -> Self {
        let leaf = Self::usual_winner(cases);
        if questions == 0 {
            return leaf;
        }
        let Some(question) = best_question(cases) else { return leaf };
        let (lower, upper) = question.divide(cases);
        let at_most = Box::new(Self::grow(&lower, questions - 1));
        let above = Box::new(Self::grow(&upper, questions - 1));
        let fork = Tree::Fork { question, at_most, above };
        if fork.hits(cases) >= leaf.hits(cases) + LEAST_GAIN { fork } else { leaf }
    }

    /// Whether the method that the tree names for a case wins it.
    pub fn is_right(&self, case: &Case<'_>) -> bool {
        match self {
            Tree::Leaf { method } => case.wins[*method],
            Tree::Fork { question, at_most, .. } if question.holds(case) => at_most.is_right(case),
            Tree::Fork { above, .. } => above.is_right(case),
        }
    }

    fn hits(&self, cases: &[&Case<'_>]) -> usize {
        cases.iter().filter(|case| self.is_right(case)).count()
    }

    /// A rule for each leaf, with how it does on these cases.
    pub fn rules(&self, cases: &[&Case<'_>]) -> Vec<Rule> {
        let (question, at_most, above) = match self {
            &Tree::Leaf { method } => {
                return vec![Rule { conditions: Vec::new(), method, cases: cases.len(), wins: self.hits(cases) }];
            }
            Tree::Fork { question, at_most, above } => (question, at_most, above),
        };
        let (lower, upper) = question.divide(cases);
        let mut rules = Vec::new();
        for (branch, cases, relation) in [(at_most, lower, "at most"), (above, upper, "above")] {
            for mut rule in branch.rules(&cases) {
                rule.conditions.insert(0, format!("{} is {relation} {}", question.feature, question.threshold));
                rules.push(rule);
            }
        }
        rules
    }
}

/// For each method, the number of cases that it wins.
fn count_wins(cases: &[&Case<'_>]) -> Vec<usize> {
    let methods = cases.first().map_or(0, |case| case.wins.len());
    (0..methods).map(|method| cases.iter().filter(|case| case.wins[method]).count()).collect()
}

/// The question that most lowers Gini's impurity, summed over the methods. None if no question leaves enough cases on
/// each side.
fn best_question(cases: &[&Case<'_>]) -> Option<Question> {
    let purity =
        |wins: &[usize], size: usize| wins.iter().map(|count| count * count).sum::<usize>() as f64 / size as f64;
    let mut best = None;
    let mut best_purity = 0.0;
    for feature in cases.first()?.features.keys() {
        let mut sorted = cases.to_vec();
        sorted.sort_by(|a, b| a.value(feature).total_cmp(&b.value(feature)));
        let mut wins_above = count_wins(cases);
        let mut wins_below = vec![0; wins_above.len()];
        for below in 1..sorted.len() {
            for method in (0..wins_above.len()).filter(|&method| sorted[below - 1].wins[method]) {
                wins_below[method] += 1;
                wins_above[method] -= 1;
            }
            let above = sorted.len() - below;
            let low = sorted[below - 1].value(feature);
            let high = sorted[below].value(feature);
            let total_purity = purity(&wins_below, below) + purity(&wins_above, above);
            if low < high && below.min(above) >= FEWEST_IN_LEAF && total_purity > best_purity {
                best_purity = total_purity;
                best = Some(Question { feature: feature.clone(), threshold: round_number_between(low, high) });
            }
        }
    }
    best
}

/// The midpoint, to the fewest digits that keep it at or above `low` and below `high`.
fn round_number_between(low: f64, high: f64) -> f64 {
    let middle = low.midpoint(high);
    let mut roundings = (0..17).filter_map(|places: usize| format!("{middle:.places$e}").parse().ok());
    roundings.find(|number: &f64| (low..high).contains(number)).unwrap_or(low)
}
