//! Finds the processes that a child has started. Only Linux tells them; elsewhere none are found.

use std::fs;
use std::os::fd::AsRawFd;
use std::path::PathBuf;

use nix::unistd::Pid;

/// The children of all the threads of a process.
pub(super) fn children_of(parent: Pid) -> Vec<Pid> {
    let mut children = Vec::new();
    for thread in fs::read_dir(format!("/proc/{parent}/task")).into_iter().flatten().flatten() {
        let listing = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
        children.extend(listing.split_whitespace().filter_map(|id| id.parse().ok()).map(Pid::from_raw));
    }
    children
}

/// The name that both ends of a pipe have, such as `pipe:[1234]`.
pub(super) fn name_of_pipe(end: &impl AsRawFd) -> Option<PathBuf> {
    fs::read_link(format!("/proc/self/fd/{}", end.as_raw_fd())).ok()
}

/// The other processes whose standard output or standard error is one of the `pipes`.
pub(super) fn writers_to(pipes: &[PathBuf]) -> Vec<Pid> {
    if pipes.is_empty() {
        return Vec::new();
    }
    let processes = fs::read_dir("/proc").into_iter().flatten().flatten();
    let ids = processes.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).map(Pid::from_raw);
    let writes_to_pipe = |id: Pid, stream: u8| {
        fs::read_link(format!("/proc/{id}/fd/{stream}")).is_ok_and(|target| pipes.contains(&target))
    };
    ids.filter(|&id| id != Pid::this() && (writes_to_pipe(id, 1) || writes_to_pipe(id, 2))).collect()
}
