//! The race's memory limit, and which lane to blame when the process outgrows it.

use nix::sys::resource::{Resource, getrlimit};
use sysinfo::{MemoryRefreshKind, Pid, ProcessRefreshKind, ProcessesToUpdate, System};

const LARGEST_DEFAULT_LIMIT: u64 = 4 << 30;

/// Gives the reason to sit out if `needed` bytes are more than an engine's `limit`.
pub fn check_memory(needed: u64, limit: u64) -> Result<(), String> {
    if needed <= limit {
        return Ok(());
    }
    Err(format!("its model needs about {} MiB of memory and may use {} MiB", needed >> 20, limit >> 20))
}

/// Half of what the machine, the container and `ulimit -v` allow, and at most 4 GiB.
pub(crate) fn default_limit() -> u64 {
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let limits = [
        Some(system.available_memory()),
        system.cgroup_limits().map(|limits| limits.total_memory),
        getrlimit(Resource::RLIMIT_AS).ok().map(|(soft, _)| soft),
    ];
    limits.into_iter().flatten().filter(|&bytes| bytes > 0).map(|bytes| bytes / 2).fold(LARGEST_DEFAULT_LIMIT, u64::min)
}

/// How many fresh pages the calling thread has touched: its part in the growth of the process.
pub(crate) fn pages_touched() -> u64 {
    #[cfg(target_os = "linux")]
    if let Ok(usage) = nix::sys::resource::getrusage(nix::sys::resource::UsageWho::RUSAGE_THREAD) {
        return usage.minor_page_faults().unsigned_abs();
    }
    0
}

/// Watches the resident size of this process.
pub(crate) struct Gauge {
    system: System,
    at_start: u64,
}

impl Gauge {
    pub fn new() -> Self {
        let mut gauge = Self { system: System::new(), at_start: 0 };
        gauge.at_start = gauge.growth();
        gauge
    }

    /// Bytes gained since the gauge was made.
    pub fn growth(&mut self) -> u64 {
        let pid = Pid::from_u32(std::process::id());
        let memory_only = ProcessRefreshKind::nothing().without_tasks().with_memory();
        self.system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, memory_only);
        self.system.process(pid).map_or(0, |process| process.memory().saturating_sub(self.at_start))
    }
}
