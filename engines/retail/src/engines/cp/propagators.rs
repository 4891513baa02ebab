//! Bounds propagators over non-negative variables.

use super::domains::{Conflict, Domains, Propagation, Var};

pub(super) trait Propagator {
    fn variables(&self) -> Vec<Var>;

    /// Removes values that are in no solution of the constraint. Fails if all are fixed and break it.
    fn propagate(&self, domains: &mut Domains) -> Propagation;
}

/// `left × right = product`.
pub(super) struct Product {
    pub left: Var,
    pub right: Var,
    pub product: Var,
}

impl Propagator for Product {
    fn variables(&self) -> Vec<Var> {
        vec![self.left, self.right, self.product]
    }

    fn propagate(&self, domains: &mut Domains) -> Propagation {
        let (left, right) = (domains.bounds(self.left), domains.bounds(self.right));
        domains.restrict(self.product, left.0 * right.0, left.1 * right.1)?;
        let (least, most) = domains.bounds(self.product);
        for (factor, own, other) in [(self.left, left, right), (self.right, right, left)] {
            if own.0 * other.1 < least {
                domains.at_least(factor, (least + other.1 - 1) / other.1)?;
            }
            if own.1 * other.0 > most {
                domains.at_most(factor, most / other.0)?;
            }
        }
        Ok(())
    }
}

/// `least ≤ Σ coefficient × variable ≤ most`. Sums, constraints (7), (9) and (10), and the objective are all this.
pub(super) struct Linear {
    terms: Vec<(i64, Var)>,
    least: i64,
    most: i64,
}

impl Linear {
    const UNBOUNDED: i64 = 1 << 62;

    pub fn equal(terms: impl IntoIterator<Item = (i64, Var)>, value: i64) -> Self {
        Self { terms: terms.into_iter().filter(|term| term.0 != 0).collect(), least: value, most: value }
    }

    pub fn at_most(terms: impl IntoIterator<Item = (i64, Var)>, most: i64) -> Self {
        Self { least: -Self::UNBOUNDED, ..Self::equal(terms, most) }
    }

    pub fn at_least(terms: impl IntoIterator<Item = (i64, Var)>, least: i64) -> Self {
        Self { most: Self::UNBOUNDED, ..Self::equal(terms, least) }
    }
}

impl Propagator for Linear {
    fn variables(&self) -> Vec<Var> {
        self.terms.iter().map(|&(_, var)| var).collect()
    }

    fn propagate(&self, domains: &mut Domains) -> Propagation {
        let (mut lowest, mut highest, mut widest) = (0, 0, 0);
        for &(coefficient, var) in &self.terms {
            let (a, b) = (coefficient * domains.min(var), coefficient * domains.max(var));
            (lowest, highest, widest) = (lowest + a.min(b), highest + a.max(b), widest.max((a - b).abs()));
        }
        let (may_rise, may_fall) = (self.most - lowest, highest - self.least);
        if may_rise < 0 || may_fall < 0 {
            return Err(Conflict);
        }
        if widest <= may_rise.min(may_fall) {
            return Ok(());
        }
        for &(coefficient, var) in &self.terms {
            let ((min, max), step) = (domains.bounds(var), coefficient.abs());
            let (up, down) = if coefficient > 0 { (may_rise, may_fall) } else { (may_fall, may_rise) };
            if (max - min) * step > up.min(down) {
                domains.restrict(var, max - down / step, min + up / step)?;
            }
        }
        Ok(())
    }
}

/// Constraint (5): the variable takes one of the ascending `values`.
pub(super) struct Member {
    pub var: Var,
    pub values: Vec<i64>,
}

impl Propagator for Member {
    fn variables(&self) -> Vec<Var> {
        vec![self.var]
    }

    fn propagate(&self, domains: &mut Domains) -> Propagation {
        let (min, max) = domains.bounds(self.var);
        let least = self.values.iter().find(|&&value| value >= min).ok_or(Conflict)?;
        let most = self.values.iter().rfind(|&&value| value <= max).ok_or(Conflict)?;
        domains.restrict(self.var, *least, *most)
    }
}

/// Constraint (8): at least one of the two is zero.
pub(super) struct Exclusive(pub Var, pub Var);

impl Propagator for Exclusive {
    fn variables(&self) -> Vec<Var> {
        vec![self.0, self.1]
    }

    fn propagate(&self, domains: &mut Domains) -> Propagation {
        match (domains.min(self.0), domains.min(self.1)) {
            (1.., _) => domains.at_most(self.1, 0),
            (_, 1..) => domains.at_most(self.0, 0),
            _ => Ok(()),
        }
    }
}

/// The first variables of the pairs are lexicographically at most the second ones.
pub(super) struct Lexicographic(pub Vec<(Var, Var)>);

impl Propagator for Lexicographic {
    fn variables(&self) -> Vec<Var> {
        self.0.iter().flat_map(|&(lower, upper)| [lower, upper]).collect()
    }

    fn propagate(&self, domains: &mut Domains) -> Propagation {
        for &(lower, upper) in &self.0 {
            domains.at_most(lower, domains.max(upper))?;
            domains.at_least(upper, domains.min(lower))?;
            if domains.min(lower) < domains.max(upper) {
                break;
            }
        }
        Ok(())
    }
}

/// A constraint that holds only if the variable is positive.
pub(super) struct When<P>(pub Var, pub P);

impl<P: Propagator> Propagator for When<P> {
    fn variables(&self) -> Vec<Var> {
        [vec![self.0], self.1.variables()].concat()
    }

    fn propagate(&self, domains: &mut Domains) -> Propagation {
        if domains.min(self.0) > 0 { self.1.propagate(domains) } else { Ok(()) }
    }
}
