//! The constraints of the `cp` model, as propagators that narrow the bounds of non-negative variables. Equation numbers
//! are those of Hoskins et al., section 2.

use super::domains::{Bounds, Conflict, Domains, Propagation, Var};

pub(super) trait Propagator {
    /// The variables whose changes may give this propagator something to do.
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
        let left = domains.bounds(self.left);
        let right = domains.bounds(self.right);
        domains.restrict(self.product, left.min * right.min, left.max * right.max)?;
        let product = domains.bounds(self.product);
        narrow_factor(domains, self.left, left, right, product)?;
        narrow_factor(domains, self.right, right, left, product)
    }
}

/// Narrows `var`, whose bounds are `factor`, to the values that can give the `product` with the `other` factor.
#[inline]
fn narrow_factor(domains: &mut Domains, var: Var, factor: Bounds, other: Bounds, product: Bounds) -> Propagation {
    if factor.min * other.max < product.min {
        domains.at_least(var, (product.min + other.max - 1) / other.max)?;
    }
    if factor.max * other.min > product.max {
        domains.at_most(var, product.max / other.min)?;
    }
    Ok(())
}

/// `coefficient × var`, in a [`Linear`] constraint.
#[derive(Clone, Copy)]
pub(super) struct Term {
    coefficient: i64,
    var: Var,
}

impl Term {
    pub fn times(coefficient: i64, var: Var) -> Self {
        Self { coefficient, var }
    }

    pub fn plus(var: Var) -> Self {
        Self::times(1, var)
    }

    pub fn minus(var: Var) -> Self {
        Self::times(-1, var)
    }
}

/// `least ≤ Σ terms ≤ most`.
pub(super) struct Linear {
    terms: Vec<Term>,
    least: i64,
    most: i64,
}

impl Linear {
    /// Stands for no limit, and leaves room to subtract a sum from it.
    const UNBOUNDED: i64 = 1 << 62;

    pub fn equal(terms: impl IntoIterator<Item = Term>, value: i64) -> Self {
        Self { terms: terms.into_iter().filter(|term| term.coefficient != 0).collect(), least: value, most: value }
    }

    /// `Σ terms = total`.
    pub fn sum_is(terms: impl IntoIterator<Item = Term>, total: Var) -> Self {
        Self::equal(terms.into_iter().chain([Term::minus(total)]), 0)
    }

    pub fn at_most(terms: impl IntoIterator<Item = Term>, most: i64) -> Self {
        Self { least: -Self::UNBOUNDED, ..Self::equal(terms, most) }
    }

    pub fn at_least(terms: impl IntoIterator<Item = Term>, least: i64) -> Self {
        Self { most: Self::UNBOUNDED, ..Self::equal(terms, least) }
    }
}

impl Propagator for Linear {
    fn variables(&self) -> Vec<Var> {
        self.terms.iter().map(|term| term.var).collect()
    }

    fn propagate(&self, domains: &mut Domains) -> Propagation {
        let mut lowest_sum = 0;
        let mut highest_sum = 0;
        let mut widest_term = 0;
        for &Term { coefficient, var } in &self.terms {
            let at_min = coefficient * domains.min(var);
            let at_max = coefficient * domains.max(var);
            lowest_sum += at_min.min(at_max);
            highest_sum += at_min.max(at_max);
            widest_term = widest_term.max((at_min - at_max).abs());
        }
        // How far any one term may rise above its lowest value, or fall below its highest.
        let may_rise = self.most - lowest_sum;
        let may_fall = highest_sum - self.least;
        if may_rise < 0 || may_fall < 0 {
            return Err(Conflict);
        }
        let least_slack = may_rise.min(may_fall);
        if widest_term <= least_slack {
            return Ok(());
        }
        for &Term { coefficient, var } in &self.terms {
            let Bounds { min, max } = domains.bounds(var);
            let step = coefficient.abs();
            if (max - min) * step <= least_slack {
                continue;
            }
            if coefficient > 0 {
                domains.restrict(var, max - may_fall / step, min + may_rise / step)?;
            } else {
                domains.restrict(var, max - may_rise / step, min + may_fall / step)?;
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
        let Bounds { min, max } = domains.bounds(self.var);
        let least = self.values.iter().find(|&&value| value >= min).ok_or(Conflict)?;
        let most = self.values.iter().rfind(|&&value| value <= max).ok_or(Conflict)?;
        domains.restrict(self.var, *least, *most)
    }
}

/// Constraint (8): at least one of two variables is zero.
pub(super) struct Exclusive {
    pub left: Var,
    pub right: Var,
}

impl Propagator for Exclusive {
    fn variables(&self) -> Vec<Var> {
        vec![self.left, self.right]
    }

    fn propagate(&self, domains: &mut Domains) -> Propagation {
        if domains.min(self.left) > 0 {
            domains.at_most(self.right, 0)
        } else if domains.min(self.right) > 0 {
            domains.at_most(self.left, 0)
        } else {
            Ok(())
        }
    }
}

/// `lower` is lexicographically at most `upper`, which is a list of the same length.
pub(super) struct Lexicographic {
    pub lower: Vec<Var>,
    pub upper: Vec<Var>,
}

impl Propagator for Lexicographic {
    fn variables(&self) -> Vec<Var> {
        self.lower.iter().zip(&self.upper).flat_map(|(&lower, &upper)| [lower, upper]).collect()
    }

    fn propagate(&self, domains: &mut Domains) -> Propagation {
        for (&lower, &upper) in self.lower.iter().zip(&self.upper) {
            domains.at_most(lower, domains.max(upper))?;
            domains.at_least(upper, domains.min(lower))?;
            // The later places are free as long as this one can decide the order.
            if domains.min(lower) < domains.max(upper) {
                break;
            }
        }
        Ok(())
    }
}

/// A `constraint` that has to hold only if the variable `condition` is positive.
pub(super) struct When<P> {
    pub condition: Var,
    pub constraint: P,
}

impl<P: Propagator> Propagator for When<P> {
    fn variables(&self) -> Vec<Var> {
        [vec![self.condition], self.constraint.variables()].concat()
    }

    fn propagate(&self, domains: &mut Domains) -> Propagation {
        if domains.min(self.condition) > 0 { self.constraint.propagate(domains) } else { Ok(()) }
    }
}
