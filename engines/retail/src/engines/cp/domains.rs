//! Interval domains, with a trail that undoes changes on backtracking.

use prepack_race::audit::{Finding, ensure};

/// A variable, by its number in order of creation.
pub(super) type Var = u32;

/// A domain became empty.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Conflict;

pub(super) type Propagation = Result<(), Conflict>;

/// A domain: the whole numbers from `min` to `max`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bounds {
    pub min: i64,
    pub max: i64,
}

/// One narrowing of a domain.
struct Change {
    var: Var,
    before: Bounds,
}

#[derive(Default)]
pub(super) struct Domains {
    /// The current domain of each variable.
    bounds: Vec<Bounds>,
    /// Every change that led to the current domains, oldest first.
    trail: Vec<Change>,
}

impl Domains {
    /// Makes a variable with this domain.
    pub fn add(&mut self, min: i64, max: i64) -> Var {
        self.bounds.push(Bounds { min, max });
        self.bounds.len() as Var - 1
    }

    /// The number of variables.
    pub fn count(&self) -> usize {
        self.bounds.len()
    }

    pub fn bounds(&self, var: Var) -> Bounds {
        self.bounds[var as usize]
    }

    pub fn min(&self, var: Var) -> i64 {
        self.bounds(var).min
    }

    pub fn max(&self, var: Var) -> i64 {
        self.bounds(var).max
    }

    pub fn is_fixed(&self, var: Var) -> bool {
        self.min(var) >= self.max(var)
    }

    pub fn at_least(&mut self, var: Var, min: i64) -> Propagation {
        self.restrict(var, min, i64::MAX)
    }

    pub fn at_most(&mut self, var: Var, max: i64) -> Propagation {
        self.restrict(var, i64::MIN, max)
    }

    /// Removes the values outside `min..=max` from a domain. If none would be left, it fails and changes nothing.
    #[inline]
    pub fn restrict(&mut self, var: Var, min: i64, max: i64) -> Propagation {
        let before = self.bounds(var);
        let after = Bounds { min: before.min.max(min), max: before.max.min(max) };
        if after.min > after.max {
            return Err(Conflict);
        }
        if after != before {
            self.trail.push(Change { var, before });
            self.bounds[var as usize] = after;
        }
        Ok(())
    }

    /// The length of the trail, which marks the present state.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// The variable that the change at this place on the trail narrowed.
    pub fn changed_at(&self, place: usize) -> Var {
        self.trail[place].var
    }

    /// Going back along the trail, each change must undo to a wider domain.
    pub fn audit(&self) -> Finding {
        let mut bounds = self.bounds.clone();
        for &Change { var, before } in self.trail.iter().rev() {
            let after = std::mem::replace(&mut bounds[var as usize], before);
            let was_wider = before != after && before.min <= after.min && after.max <= before.max;
            ensure(was_wider, "the trail does not lead to the domains")?;
        }
        Ok(())
    }

    /// Undoes every change since the [`mark`](Self::mark) was taken.
    pub fn undo_to(&mut self, mark: usize) {
        for change in self.trail.drain(mark..).rev() {
            self.bounds[change.var as usize] = change.before;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_audit_catches_a_trail_that_would_not_undo_a_change() {
        let mut domains = Domains::default();
        let var = domains.add(0, 9);
        domains.at_least(var, 2).and(domains.at_most(var, 7)).unwrap();
        assert_eq!(domains.audit(), Ok(()));
        domains.trail[1].before = Bounds { min: 2, max: 7 };
        assert!(domains.audit().is_err());
    }
}
