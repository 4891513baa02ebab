//! Shares the cores among the lanes by stride scheduling.
//!
//! A lane's *pass* is the core time that it has used, divided by its weight. A free core goes to the waiting lane with
//! the lowest pass. Every weight is positive, so no lane starves. Time is in microseconds, or in work units when the
//! race must repeat exactly.

/// How long a lane holds a core before the scheduler looks again.
pub(crate) const SLICE: u64 = 4_000;

/// The extra weight, as a multiple of its share, that a lane has just after it improved the incumbent or the bound.
const IMPROVER_BOOST: f64 = 3.0;

/// An improver's boost halves each time it uses this part of its time so far: progress gets rarer as a run goes on.
const BOOST_HALF_LIFE: f64 = 0.25;

/// An opening share has halved after this much of the lane's time: most engines that finish soon do so within it.
const OPENING_HALF_LIFE: f64 = 60_000.0;

/// A lane's claim on core time.
#[derive(Clone, Copy)]
pub(crate) struct Claim {
    /// The lane's weight, relative to the other lanes'.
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

/// What the scheduler knows of one lane.
struct Account {
    state: State,
    claim: Claim,
    /// The core time used, with each slice divided by the lane's weight at the time.
    pass: f64,
    /// The core time used.
    used: f64,
    /// The part of [`IMPROVER_BOOST`] that applies: 1 after an improvement, fading toward 0.
    momentum: f64,
}

impl Account {
    fn new(claim: Claim) -> Self {
        let claim = Claim { share: clamp_share(claim.share), opening: clamp_share(claim.opening) };
        // Charging the first slice in advance lets heavy lanes start first.
        let pass = SLICE as f64 / claim.share.max(claim.opening);
        Self { state: State::Waiting, claim, pass, used: 0.0, momentum: 0.0 }
    }

    /// The lane's share, or what is left of its opening share if that is more, with the boost for improving.
    fn weight(&self) -> f64 {
        let faded_opening = self.claim.opening / (1.0 + (self.used / OPENING_HALF_LIFE).powi(2));
        self.claim.share.max(faded_opening) * (1.0 + IMPROVER_BOOST * self.momentum)
    }
}

pub(crate) struct Scheduler {
    /// One for each lane.
    accounts: Vec<Account>,
    free_cores: usize,
    /// Whether weights follow the lanes' progress. If not, the race is *fair*: each lane keeps its first claim.
    is_adaptive: bool,
}

impl Scheduler {
    pub fn new(claims: impl IntoIterator<Item = impl Into<Claim>>, cores: usize, is_adaptive: bool) -> Self {
        let accounts = claims.into_iter().map(|claim| Account::new(claim.into())).collect();
        Self { accounts, free_cores: cores, is_adaptive }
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
        if improved && self.is_adaptive {
            account.momentum = 1.0;
        }
        account.pass += used / account.weight();
        self.release(lane, State::Waiting);
    }

    /// Changes a lane's share from its current slice on. A fair race ignores this.
    pub fn set_share(&mut self, lane: usize, share: f64) {
        if self.is_adaptive {
            self.accounts[lane].claim.share = clamp_share(share);
        }
    }

    /// Takes a lane that has ended out of the schedule.
    pub fn retire(&mut self, lane: usize) {
        self.release(lane, State::Done);
    }

    /// Frees the lane's core, if it holds one, and puts the lane in `state`.
    fn release(&mut self, lane: usize, state: State) {
        if self.is_running(lane) {
            self.free_cores += 1;
        }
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

/// Keeps a share positive and finite, whatever an engine asks for.
fn clamp_share(share: f64) -> f64 {
    if share.is_finite() { share.clamp(1e-3, 1e3) } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of 1,000 slices on one core each lane gets, if the `improver` improves in each of its slices.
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
