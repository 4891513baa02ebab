//! A race's memory limit, and which lane to stop when the race outgrows it.
//!
//! The system counts memory by process but page faults by thread. So a race is charged only with the growth of the
//! process that other threads' faults cannot explain, and is never stopped for what another race or its host takes.

use prepack_platform::memory::{self, PageFaults};

const LARGEST_DEFAULT_LIMIT: u64 = 4 << 30;

/// Counting faults takes a system call for each lane, so it waits until the process has changed by this many bytes.
const LEAST_CHANGE: u64 = 1 << 20;

/// Gives the reason to sit out if `needed` bytes are more than an engine's `limit`.
pub fn check_memory(needed: u64, limit: u64) -> Result<(), String> {
    if needed <= limit {
        return Ok(());
    }
    Err(format!("its model needs about {} MiB of memory and may use {} MiB", needed >> 20, limit >> 20))
}

/// The limit in bytes for each of `races` races that run at once: a share of half the available memory, up to 4 GiB.
pub fn default_memory_limit(races: usize) -> u64 {
    (memory::available().unwrap_or(u64::MAX) / 2 / races.max(1) as u64).min(LARGEST_DEFAULT_LIMIT)
}

/// Estimates the memory that one race uses.
pub(crate) struct MemoryMonitor {
    limit: u64,
    /// The bytes that the race is charged with.
    used: u64,
    /// The value of `used` above which the next lane is stopped.
    tolerated: u64,
    /// The process's resident bytes at the last measurement.
    resident: u64,
    /// The process's page faults at the last measurement.
    process_faults: u64,
    /// Each lane's page faults at the last measurement.
    lane_faults: Vec<u64>,
}

impl MemoryMonitor {
    pub fn new(limit: u64, lanes: usize) -> Self {
        Self {
            limit,
            used: 0,
            tolerated: limit,
            resident: memory::resident().unwrap_or(0),
            process_faults: PageFaults::of_process().count().unwrap_or(0),
            lane_faults: vec![0; lanes],
        }
    }

    /// The live lane that has touched most pages, if the race has outgrown its limit since the last call.
    pub fn lane_to_stop(
        &mut self,
        faults_of: impl Fn(usize) -> Option<u64>,
        is_live: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let resident = memory::resident().filter(|bytes| bytes.abs_diff(self.resident) >= LEAST_CHANGE)?;
        let race_faults = self.count_new_lane_faults(faults_of);
        let process_faults = PageFaults::of_process().count()?;
        let other_faults = process_faults.saturating_sub(self.process_faults + race_faults);
        let growth = resident as i64 - self.resident as i64;
        let page_sizes = PageSizes { ordinary: memory::page_size() as i64, huge: memory::huge_page_size() as i64 };
        self.used = self.used.saturating_add_signed(growth_of_race(growth, race_faults, other_faults, page_sizes));
        self.resident = resident;
        self.process_faults = process_faults;
        if self.used <= self.tolerated {
            return None;
        }
        // The allocator may keep what the stopped lane frees, and the other lanes should not be stopped for that.
        self.tolerated = self.used + self.limit / 2;
        (0..self.lane_faults.len()).filter(|&lane| is_live(lane)).max_by_key(|&lane| self.lane_faults[lane])
    }

    /// Updates each lane's count of page faults, and returns how many are new over all lanes.
    fn count_new_lane_faults(&mut self, faults_of: impl Fn(usize) -> Option<u64>) -> u64 {
        let mut total = 0;
        for (lane, counted) in self.lane_faults.iter_mut().enumerate() {
            let new_faults = faults_of(lane).unwrap_or(0).saturating_sub(*counted);
            *counted += new_faults;
            total += new_faults;
        }
        total
    }
}

/// The bytes that one page fault can bring in.
#[derive(Clone, Copy)]
struct PageSizes {
    ordinary: i64,
    huge: i64,
}

/// The part of the process's `growth` in bytes to charge to the race, given the page faults of the race's threads and
/// of all other threads over the same time.
fn growth_of_race(growth: i64, race_faults: u64, other_faults: u64, page_sizes: PageSizes) -> i64 {
    let left_by_others = growth - other_faults as i64 * page_sizes.ordinary;
    let touched_by_race = race_faults as i64 * page_sizes.ordinary;
    // Growth that ordinary faults do not explain came in huge pages. It is the race's only if the other threads cannot
    // have taken it.
    let beyond_others = growth - other_faults as i64 * page_sizes.huge;
    left_by_others.min(touched_by_race).max(beyond_others)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_race_answers_for_what_other_threads_cannot_have_taken() {
        let page_sizes = PageSizes { ordinary: 1, huge: 512 };
        let charged = |growth, race_faults, other_faults| growth_of_race(growth, race_faults, other_faults, page_sizes);
        assert_eq!(charged(1024, 2, 0), 1024, "alone, in huge pages");
        assert_eq!(charged(-300, 5, 0), -300, "alone, freeing");
        assert_eq!(charged(1000, 400, 600), 400);
        assert_eq!(charged(600, 400, 600), 0, "it freed what it touched while another grew");
        assert_eq!(charged(5123, 3, 10), 3, "another grew in huge pages");
    }
}
