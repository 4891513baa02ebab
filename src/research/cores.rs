//! Gives each run of a bench cores to itself, so that runs do not disturb each other's times.

use std::fs::File;
use std::time::Duration;

use prepack_platform::{cores, files};
use prepack_race::StopHandle;

use crate::error::{Error, Result};
use crate::planning::jobs::interruption;

/// The cores that runs may claim. Of two hardware threads of one core, only the first is listed.
pub(super) fn available() -> Vec<usize> {
    cores::physical().into_iter().take(std::thread::available_parallelism().map_or(1, usize::from)).collect()
}

/// Cores that no other run has, even one of another `prepack bench`. Lock files hold them until this is dropped.
pub(super) struct Claim {
    _locks: Vec<File>,
}

impl Claim {
    /// Waits until `count` of the `cores` are free. It pins the calling thread to them, and so any process it starts.
    pub fn wait_for(cores: &[usize], count: usize, stop: &StopHandle) -> Result<Self> {
        while !stop.is_stopped() {
            if let Some(claim) = Self::try_now(cores, count)? {
                return Ok(claim);
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        Err(interruption())
    }

    /// None, with nothing held, if fewer than `count` cores are free.
    fn try_now(cores: &[usize], count: usize) -> Result<Option<Self>> {
        let mut held_cores = Vec::new();
        let mut locks = Vec::new();
        for &core in cores {
            let file = open_lock_file(core)?;
            if held_cores.len() < count && file.try_lock().is_ok() {
                held_cores.push(core);
                locks.push(file);
            }
        }
        if held_cores.len() < count {
            return Ok(None);
        }
        cores::pin(&held_cores)
            .map_err(|error| Error::failed(format!("a run could not be pinned to its cores: {error}")))?;
        Ok(Some(Self { _locks: locks }))
    }
}

fn open_lock_file(core: usize) -> Result<File> {
    let path = std::env::temp_dir().join(format!("prepack-{}-core-{core}.lock", files::user_tag()));
    let file = File::options().create(true).append(true).open(&path);
    file.map_err(|error| Error::failed(format!("{}: {error}", path.display())))
}
