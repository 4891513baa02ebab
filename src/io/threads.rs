//! Threads for work that rayon spreads over the cores.

use rayon::ThreadPoolBuilder;

/// Runs `work` with a pool of threads that lasts only as long as it does. Rayon's global pool would not survive a fork,
/// so a Python program that makes a process pool would wait for it for ever.
pub(crate) fn with_threads<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let is_in_a_pool = rayon::current_thread_index().is_some();
    if !is_in_a_pool && let Ok(pool) = ThreadPoolBuilder::new().build() {
        return pool.install(work);
    }
    work()
}
