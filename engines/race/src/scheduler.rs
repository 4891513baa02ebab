//! Shares the cores among the lanes by stride scheduling.
//!
//! A lane's *pass* is the core time that it has used, divided by its weight. A free core goes to the waiting lane with
//! the lowest pass. Every weight is positive, so no lane starves. Time is in microseconds, or in work units when the
//! race must repeat exactly.

/// How long a lane holds a core before the scheduler looks again.
pub(crate) const SLICE: u64 = 4_000;

/// How much more a lane weighs just after it improved the incumbent or the bound.
const IMPROVER_BOOST: f64 = 3.0;

/// The boost halves each time the lane uses this part of its time so far: progress gets rarer as a run goes on.
const BOOST_HALF_LIFE: f64 = 0.25;

/// An opening share has halved after this much of the lane's time: most engines that finish soon do so within it.
const OPENING: f64 = 60_000.0;

/// A lane's claim on core time.
#[derive(Clone, Copy)]
pub(crate) struct Claim {
    pub share: f64,
    /// The least share at the start, which then fades.
    pub opening: f64,
}

impl From<f64> for Claim {
    fn from(share: f64) -> Self {
        Self { share, opening: 0.0 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    Running,
    Done,
}

struct Account {
    state: State,
    share: f64,
    opening: f64,
    pass: f64,
    used: f64,
    /// 1 after an improvement, fading toward 0.
    momentum: f64,
}

pub(crate) struct Scheduler {
    accounts: Vec<Account>,
    free_cores: usize,
    favour_improvers: bool,
}

impl Scheduler {
    pub fn new(claims: impl IntoIterator<Item = impl Into<Claim>>, cores: usize, favour_improvers: bool) -> Self {
        // Charging the first slice in advance lets heavy lanes start first.
        let account = |claim: Claim| {
            let (share, opening) = (within_reason(claim.share), within_reason(claim.opening));
            let pass = SLICE as f64 / share.max(opening);
            Account { state: State::Waiting, share, opening, pass, used: 0.0, momentum: 0.0 }
        };
        Self {
            accounts: claims.into_iter().map(Into::into).map(account).collect(),
            free_cores: cores,
            favour_improvers,
        }
    }

    pub fn is_running(&self, lane: usize) -> bool {
        self.accounts[lane].state == State::Running
    }

    pub fn is_done(&self, lane: usize) -> bool {
        self.accounts[lane].state == State::Done
    }

    pub fn all_done(&self) -> bool {
        self.accounts.iter().all(|account| account.state == State::Done)
    }

    /// Charges a lane for a slice and takes its core back.
    pub fn end_slice(&mut self, lane: usize, used: u64, improved: bool) {
        let account = &mut self.accounts[lane];
        let used = used as f64;
        account.used += used;
        account.momentum *= 0.5_f64.powf(used / (SLICE as f64 + BOOST_HALF_LIFE * account.used));
        if improved && self.favour_improvers {
            account.momentum = 1.0;
        }
        let share = account.share.max(account.opening / (1.0 + (account.used / OPENING).powi(2)));
        account.pass += used / (share * (1.0 + IMPROVER_BOOST * account.momentum));
        self.release(lane, State::Waiting);
    }

    /// Takes effect from the lane's present slice, unless the race is to be fair.
    pub fn set_share(&mut self, lane: usize, share: f64) {
        if self.favour_improvers {
            self.accounts[lane].share = within_reason(share);
        }
    }

    pub fn retire(&mut self, lane: usize) {
        self.release(lane, State::Done);
    }

    fn release(&mut self, lane: usize, state: State) {
        self.free_cores += usize::from(self.is_running(lane));
        self.accounts[lane].state = state;
    }

    /// Gives one free core to the lane that is furthest behind, and names that lane.
    pub fn grant(&mut self) -> Option<usize> {
        if self.free_cores == 0 {
            return None;
        }
        let waiting = self.accounts.iter_mut().enumerate().filter(|(_, account)| account.state == State::Waiting);
        let (lane, account) = waiting.min_by(|(_, a), (_, b)| a.pass.total_cmp(&b.pass))?;
        account.state = State::Running;
        self.free_cores -= 1;
        Some(lane)
    }
}

fn within_reason(share: f64) -> f64 {
    if share.is_finite() { share.clamp(1e-3, 1e3) } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn slices(mut scheduler: Scheduler, improver: Option<usize>) -> Vec<u32> {
        let mut slices = vec![0; scheduler.accounts.len()];
        for _ in 0..1000 {
            let lane = scheduler.grant().unwrap();
            assert_eq!(scheduler.grant(), None, "there is one core");
            slices[lane] += 1;
            scheduler.end_slice(lane, SLICE, Some(lane) == improver);
        }
        slices
    }

    #[test]
    fn time_follows_the_shares() {
        assert_eq!(slices(Scheduler::new([8.0, 1.0, 1.0], 1, true), None), [800, 100, 100]);
    }

    #[test]
    fn an_improving_lane_is_favoured_and_the_other_not_starved() {
        let slices = slices(Scheduler::new([1.0, 1.0], 1, true), Some(1));
        assert!((790..=810).contains(&slices[1]), "{slices:?}");
    }

    #[test]
    fn a_lane_may_change_its_share_but_not_in_a_fair_race() {
        for (is_cooperative, expected) in [(true, [750, 250]), (false, [500, 500])] {
            let mut scheduler = Scheduler::new([1.0, 1.0], 1, is_cooperative);
            scheduler.set_share(0, 3.0);
            assert_eq!(slices(scheduler, None), expected);
        }
    }

    #[test]
    fn an_opening_share_starts_first_and_fades() {
        let scheduler = || Scheduler::new([Claim::from(9.0), Claim { share: 1.0, opening: 50.0 }], 1, true);
        assert_eq!(scheduler().grant(), Some(1));
        let slices = slices(scheduler(), None);
        assert!((140..200).contains(&slices[1]), "{slices:?}");
    }

    #[test]
    fn a_fair_race_ignores_improvement() {
        assert_eq!(slices(Scheduler::new([1.0, 1.0], 1, false), Some(1)), [500, 500]);
    }
}
