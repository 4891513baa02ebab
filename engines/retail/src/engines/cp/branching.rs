//! A branching rule that learns from failures: the smallest domain over weighted degree, with fading weights.

use rand::prelude::*;

use super::domains::{Bounds, Domains, Var};
use crate::packs::Random;

/// All weights are scaled down once a failure would add more than this, so that they stay finite.
const LARGEST_BUMP: f64 = 1e100;
const RESCALING: f64 = 1e-100;

/// Narrows a variable to the lower or the upper part of its domain.
#[derive(Clone, Copy)]
pub(super) struct Decision {
    pub var: Var,
    pub min: i64,
    pub max: i64,
}

impl Decision {
    /// The other part of `domain`, which is the variable's domain before this decision.
    pub fn opposite(self, domain: Bounds) -> Self {
        if self.min == domain.min {
            Self { var: self.var, min: self.max + 1, max: domain.max }
        } else {
            Self { var: self.var, min: domain.min, max: self.min - 1 }
        }
    }
}

pub(super) struct Brancher {
    /// The variables that may be branched on.
    variables: Vec<Var>,
    /// The members of `variables` that were not fixed when the current dive began.
    candidates: Vec<Var>,
    /// For every variable of the model, how much it has had to do with recent failures.
    weights: Vec<f64>,
    /// The weight that the next failure adds. Growing it makes the earlier failures fade.
    bump: f64,
    /// The part of a weight that outlives a failure.
    decay: f64,
    pub random: Random,
}

impl Brancher {
    /// The weights start at random, to break ties.
    pub fn new(variables: Vec<Var>, domains: &Domains, decay: f64, mut random: Random) -> Self {
        let weights = (0..domains.count()).map(|_| 1.0 + random.random::<f64>()).collect();
        Self { variables, candidates: Vec::new(), weights, bump: 1.0, decay, random }
    }

    /// Sets aside the variables that are already fixed, which in a neighbourhood are most of them.
    pub fn start_dive(&mut self, domains: &Domains) {
        self.candidates = self.variables.iter().copied().filter(|&var| !domains.is_fixed(var)).collect();
    }

    /// How many variables each call of [`decide`](Self::decide) looks at.
    pub fn candidate_count(&self) -> usize {
        self.candidates.len()
    }

    /// Raises the weights of the variables that are blamed for a failure.
    pub fn on_failure(&mut self, suspects: &[Var]) {
        for &var in suspects {
            self.weights[var as usize] += self.bump;
        }
        self.bump /= self.decay;
        if self.bump > LARGEST_BUMP {
            for weight in &mut self.weights {
                *weight *= RESCALING;
            }
            self.bump *= RESCALING;
        }
    }

    /// Picks the variable with most weight for the size of its domain, and then at random either its least value or all
    /// the others. None when every variable is fixed.
    pub fn decide(&mut self, domains: &Domains) -> Option<Decision> {
        let score = |var: Var| self.weights[var as usize] / (domains.max(var) - domains.min(var) + 1) as f64;
        let unfixed = self.candidates.iter().copied().filter(|&var| !domains.is_fixed(var));
        let (var, _) = unfixed.map(|var| (var, score(var))).max_by(|(_, a), (_, b)| a.total_cmp(b))?;
        let Bounds { min, max } = domains.bounds(var);
        let takes_least = self.random.random_range(min..=min + 1) == min;
        Some(if takes_least { Decision { var, min, max: min } } else { Decision { var, min: min + 1, max } })
    }
}
