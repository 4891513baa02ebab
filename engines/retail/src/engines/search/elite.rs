//! An elite pool: good results of independent runs, so that the best so far is not the only one taken further.

use super::parameters::EliteParameters;
use crate::packs::Pack;

struct Member {
    packs: Vec<Pack>,
    cost: i64,
    /// The runs that continued from this member and did not improve on it.
    failures: u32,
}

/// No two members cost the same, which is a cheap way to keep out duplicates.
#[derive(Default)]
pub(super) struct ElitePool {
    members: Vec<Member>,
}

impl ElitePool {
    /// Sorts the members by their costs with their failures counted in, and drops those beyond the pool's size.
    pub fn rank(&mut self, parameters: &EliteParameters) {
        let score =
            |member: &Member| member.cost as f64 * (1.0 + parameters.failure_penalty * f64::from(member.failures));
        self.members.sort_by(|a, b| score(a).total_cmp(&score(b)));
        self.members.truncate(parameters.size);
    }

    /// The packs of the member that was [ranked](Self::rank) first.
    pub fn first(&self) -> Option<&[Pack]> {
        self.members.first().map(|member| &member.packs[..])
    }

    /// Every pack of every member.
    pub fn packs(&self) -> Vec<Pack> {
        self.members.iter().flat_map(|member| member.packs.clone()).collect()
    }

    /// Takes the result of a run from the first member. It replaces that member if it is better and new to the pool,
    /// and otherwise counts as a failure.
    pub fn challenge_first(&mut self, packs: &[Pack], cost: i64) {
        let is_new = !self.has_cost(cost);
        let Some(first) = self.members.first_mut() else { return };
        if is_new && cost < first.cost {
            *first = Member { packs: packs.to_vec(), cost, failures: 0 };
        } else {
            first.failures += 1;
        }
    }

    pub fn insert(&mut self, packs: &[Pack], cost: i64) {
        if !self.has_cost(cost) {
            self.members.push(Member { packs: packs.to_vec(), cost, failures: 0 });
        }
    }

    /// Takes in packs that beat all members, as those of another operator or lane may. An empty pool stays empty.
    pub fn insert_if_best(&mut self, packs: &[Pack], cost: i64) {
        if !self.members.is_empty() && self.members.iter().all(|member| cost < member.cost) {
            self.insert(packs, cost);
        }
    }

    fn has_cost(&self, cost: i64) -> bool {
        self.members.iter().any(|member| member.cost == cost)
    }
}
