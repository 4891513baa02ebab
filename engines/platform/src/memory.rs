//! How much memory this process may use and does use, and which of its threads took it.

use std::path::{Path, PathBuf};

use sysinfo::{MemoryRefreshKind, System};

use crate::cgroup;

/// The least of the machine's free memory, the control group's limit and `ulimit -v`, in bytes.
pub fn available() -> Option<u64> {
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let limits = [Some(system.available_memory()), cgroup::memory_limit(), address_space_limit()];
    limits.into_iter().flatten().filter(|&bytes| bytes > 0).min()
}

/// The limit that `ulimit -v` sets, in bytes.
#[cfg(unix)]
fn address_space_limit() -> Option<u64> {
    let (soft, _hard) = nix::sys::resource::getrlimit(nix::sys::resource::Resource::RLIMIT_AS).ok()?;
    Some(soft)
}

#[cfg(not(unix))]
fn address_space_limit() -> Option<u64> {
    None
}

/// The bytes that an ordinary page fault adds.
pub fn page_size() -> u64 {
    #[cfg(unix)]
    if let Ok(Some(bytes)) = nix::unistd::sysconf(nix::unistd::SysconfVar::PAGE_SIZE) {
        return bytes.unsigned_abs() as _;
    }
    4096
}

/// The most bytes that one page fault adds: a huge page, which is a page table's worth of ordinary ones.
pub fn huge_page_size() -> u64 {
    page_size() * (page_size() / 8)
}

/// The process's resident size in bytes. Only Linux tells it.
pub fn resident() -> Option<u64> {
    // sysinfo could tell it anywhere, but would raise the process's limit on open files.
    size_of_process(RESIDENT_SIZE)
}

/// The position of the virtual size among the fields of `/proc/self/statm`.
#[cfg(unix)]
pub(crate) const VIRTUAL_SIZE: usize = 0;

/// The position of the resident size among the fields of `/proc/self/statm`.
const RESIDENT_SIZE: usize = 1;

/// The size in one field of `/proc/self/statm`, in bytes.
pub(crate) fn size_of_process(field: usize) -> Option<u64> {
    let pages: u64 = std::fs::read_to_string("/proc/self/statm").ok()?.split(' ').nth(field)?.parse().ok()?;
    Some(pages * page_size())
}

/// The page faults of a thread or a process, which any thread can count. Only Linux tells them.
pub struct PageFaults {
    stat_file: PathBuf,
}

impl PageFaults {
    /// The page faults of all threads, living or ended.
    pub fn of_process() -> Self {
        Self { stat_file: "/proc/self/stat".into() }
    }

    /// The page faults of the calling thread.
    pub fn of_this_thread() -> Option<Self> {
        // The link is resolved now, since it leads elsewhere for the thread that counts.
        let thread = std::fs::read_link("/proc/thread-self").ok()?;
        Some(Self { stat_file: Path::new("/proc").join(thread).join("stat") })
    }

    /// The count so far; none once the thread has ended.
    pub fn count(&self) -> Option<u64> {
        /// The position of the minor faults among the fields that follow the name.
        const MINOR_FAULTS: usize = 7;
        let bytes = std::fs::read(&self.stat_file).ok()?;
        let stat = String::from_utf8_lossy(&bytes);
        // The name is in brackets and may hold any bytes, so the last bracket ends it.
        let (_name, fields) = stat.rsplit_once(") ")?;
        fields.split(' ').nth(MINOR_FAULTS)?.parse().ok()
    }
}
