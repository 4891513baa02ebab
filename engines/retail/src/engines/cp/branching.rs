//! A branching rule that learns from failures: the smallest domain over weighted degree, with fading weights.

use rand::prelude::*;

use super::domains::{Domains, Var};
use crate::packs::Random;

/// The lower or the upper part of a variable's domain.
#[derive(Clone, Copy)]
pub(super) struct Decision {
    pub var: Var,
    pub min: i64,
    pub max: i64,
}

pub(super) struct Brancher {
    variables: Vec<Var>,
    /// Those that were not fixed when the present run began.
    free: Vec<Var>,
    weights: Vec<f64>,
    /// What the next failure adds. Growing it fades the earlier ones.
    bump: f64,
    decay: f64,
    pub random: Random,
}

impl Brancher {
    pub fn new(variables: Vec<Var>, domains: &Domains, decay: f64, mut random: Random) -> Self {
        let weights = (0..domains.count()).map(|_| 1.0 + random.random::<f64>()).collect();
        Self { variables, free: Vec::new(), weights, bump: 1.0, decay, random }
    }

    pub fn focus(&mut self, domains: &Domains) {
        self.free = self.variables.iter().copied().filter(|&var| domains.min(var) < domains.max(var)).collect();
    }

    pub fn len(&self) -> usize {
        self.free.len()
    }

    pub fn on_failure(&mut self, suspects: &[Var]) {
        suspects.iter().for_each(|&var| self.weights[var as usize] += self.bump);
        self.bump /= self.decay;
        if self.bump > 1e100 {
            self.weights.iter_mut().for_each(|weight| *weight *= 1e-100);
            self.bump *= 1e-100;
        }
    }

    /// The half of a domain to try first, or none when every variable is fixed.
    pub fn decide(&mut self, domains: &Domains) -> Option<Decision> {
        let score = |var: Var| self.weights[var as usize] / (domains.max(var) - domains.min(var) + 1) as f64;
        let open = self.free.iter().copied().filter(|&var| domains.min(var) < domains.max(var));
        let (var, _) = open.map(|var| (var, score(var))).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let (min, max) = domains.bounds(var);
        let value = self.random.random_range(min..=min + 1);
        Some(if value == min { Decision { var, min, max: min } } else { Decision { var, min: value, max } })
    }
}
