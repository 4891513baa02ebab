//! Child processes: starting, pausing and killing them, and what a worker does to itself.

#[cfg(unix)]
mod descendants;
#[cfg(unix)]
mod unix;
#[cfg(unix)]
mod unix_tree;
#[cfg(windows)]
mod windows;
#[cfg(windows)]
mod windows_tree;

#[cfg(unix)]
pub use unix::*;
#[cfg(unix)]
pub use unix_tree::Tree;
#[cfg(windows)]
pub use windows::*;
#[cfg(windows)]
pub use windows_tree::Tree;
