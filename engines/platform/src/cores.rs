//! The processors that this process may use, and keeping a thread to some of them.

use std::io;

/// How many threads to run at once: what the system allows, and inside a Slurm job no more than the job was given.
pub fn count() -> usize {
    let allowed = std::thread::available_parallelism().map_or(1, usize::from);
    allocated().map_or(allowed, |allocated| allocated.min(allowed))
}

/// The processors of this Slurm task, if it is one. Not every cluster confines a task to them.
pub fn allocated() -> Option<usize> {
    let read_count = |variable: &str| std::env::var(variable).ok()?.parse().ok().filter(|&count| count > 0);
    read_count("SLURM_CPUS_PER_TASK").or_else(|| read_count("SLURM_CPUS_ON_NODE"))
}

/// The numbers of the logical processors that the calling thread may run on.
pub fn logical() -> Vec<usize> {
    #[cfg(target_os = "linux")]
    if let Ok(allowed) = nix::sched::sched_getaffinity(nix::unistd::Pid::from_raw(0)) {
        return (0..nix::sched::CpuSet::count()).filter(|&cpu| allowed.is_set(cpu) == Ok(true)).collect();
    }
    (0..count()).collect()
}

/// One logical processor of each core. Only Linux tells which share a core.
pub fn physical() -> Vec<usize> {
    let mut cores_seen = std::collections::HashSet::new();
    let mut processors = Vec::new();
    for cpu in logical() {
        // Processors of one core have the same list of siblings.
        let siblings =
            std::fs::read_to_string(format!("/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list"));
        let is_new_core = match siblings {
            Ok(siblings) => cores_seen.insert(siblings),
            Err(_) => true,
        };
        if is_new_core {
            processors.push(cpu);
        }
    }
    processors
}

/// Keeps the calling thread, and whatever it starts, to these processors. It does nothing except on Linux.
pub fn pin(processors: &[usize]) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        let mut set = nix::sched::CpuSet::new();
        for &cpu in processors {
            set.set(cpu)?;
        }
        nix::sched::sched_setaffinity(nix::unistd::Pid::from_raw(0), &set)?;
    }
    let _ = processors;
    Ok(())
}
