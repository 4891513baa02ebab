//! Which cores a job runs on.

use std::fs::File;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use crate::cli::limits::interrupt_flag;
use crate::error::{Error, Result};
use crate::jobs::interruption;

/// The cores that this process may use. Of two hardware threads of one core, only the first is listed.
pub(crate) fn available() -> Vec<usize> {
    let count = std::thread::available_parallelism().map_or(1, usize::from);
    #[cfg(target_os = "linux")]
    if let Ok(allowed) = nix::sched::sched_getaffinity(nix::unistd::Pid::from_raw(0)) {
        let siblings = |cpu: usize| {
            std::fs::read_to_string(format!("/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list"))
        };
        let mut seen = std::collections::HashSet::new();
        let cpus = (0..nix::sched::CpuSet::count()).filter(|&cpu| allowed.is_set(cpu) == Ok(true));
        return cpus.filter(|&cpu| siblings(cpu).map_or(true, |list| seen.insert(list))).take(count).collect();
    }
    (0..count).collect()
}

/// When there is a worker for every processor, keeps this one to its own. A job's lanes take turns, and the system
/// would often wake the next one on the processor of another job.
#[cfg(target_os = "linux")]
pub(super) fn settle(worker: usize, workers: usize) {
    let Ok(allowed) = nix::sched::sched_getaffinity(nix::unistd::Pid::from_raw(0)) else { return };
    let cpus: Vec<usize> = (0..nix::sched::CpuSet::count()).filter(|&cpu| allowed.is_set(cpu) == Ok(true)).collect();
    if cpus.len() == workers {
        // A refusal costs only speed.
        let _ = pin(&[cpus[worker]]);
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn settle(_: usize, _: usize) {}

/// Cores that no other run has, even one of another `prepack bench`, held by lock files. The calling thread, and so any
/// process that it starts, is pinned to them.
pub(crate) struct Claim {
    _locks: Vec<File>,
}

impl Claim {
    pub fn wait_for(cores: &[usize], count: usize) -> Result<Self> {
        let open = |core: usize| {
            let path = std::env::temp_dir().join(format!("prepack-{}-core-{core}.lock", nix::unistd::getuid()));
            let file = File::options().create(true).append(true).open(&path);
            file.map(|file| (core, file)).map_err(|error| Error::failed(format!("{}: {error}", path.display())))
        };
        while !interrupt_flag().load(Relaxed) {
            let files = cores.iter().copied().map(open).collect::<Result<Vec<_>>>()?;
            let (held, locks): (Vec<usize>, Vec<File>) =
                files.into_iter().filter(|(_, file)| file.try_lock().is_ok()).take(count).unzip();
            if held.len() == count {
                pin(&held)?;
                return Ok(Self { _locks: locks });
            }
            drop(locks);
            std::thread::sleep(Duration::from_millis(20));
        }
        Err(interruption())
    }
}

#[cfg(target_os = "linux")]
fn pin(cores: &[usize]) -> Result<()> {
    let mut set = nix::sched::CpuSet::new();
    let pinned = cores
        .iter()
        .try_for_each(|&core| set.set(core))
        .and_then(|()| nix::sched::sched_setaffinity(nix::unistd::Pid::from_raw(0), &set));
    pinned.map_err(|error| Error::failed(format!("a run could not be pinned to its cores: {error}")))
}

#[cfg(not(target_os = "linux"))]
fn pin(_: &[usize]) -> Result<()> {
    Ok(())
}
