//! An elite pool: good results of independent runs, so that the best so far is not the only one taken further.

use super::parameters::EliteParameters;
use crate::packs::Pack;

struct Member {
    packs: Vec<Pack>,
    cost: i64,
    /// The times that it was taken further in vain.
    failures: u32,
}

/// No two members cost the same.
#[derive(Default)]
pub(super) struct ElitePool(Vec<Member>);

impl ElitePool {
    /// The packs of the member whose cost, with its failures counted in, is least.
    pub fn select(&mut self, parameters: &EliteParameters) -> Option<Vec<Pack>> {
        let score =
            |member: &Member| member.cost as f64 * (1.0 + parameters.failure_penalty * f64::from(member.failures));
        self.0.sort_by(|a, b| score(a).total_cmp(&score(b)));
        self.0.truncate(parameters.size);
        self.0.first().map(|member| member.packs.clone())
    }

    /// Notes where a run from the [selected](Self::select) member led.
    pub fn update_selected(&mut self, packs: &[Pack], cost: i64) {
        let is_new = self.0.iter().all(|member| member.cost != cost);
        match self.0.first_mut() {
            Some(member) if is_new && cost < member.cost => {
                *member = Member { packs: packs.to_vec(), cost, failures: 0 }
            }
            Some(member) => member.failures += 1,
            None => {}
        }
    }

    pub fn insert(&mut self, packs: &[Pack], cost: i64) {
        if self.0.iter().all(|member| member.cost != cost) {
            self.0.push(Member { packs: packs.to_vec(), cost, failures: 0 });
        }
    }

    /// Takes in the best known packs if they beat all members, as they do when another operator or lane found them.
    pub fn share(&mut self, packs: &[Pack], cost: i64) {
        if self.0.iter().map(|member| member.cost).min().is_some_and(|least| cost < least) {
            self.insert(packs, cost);
        }
    }
}
