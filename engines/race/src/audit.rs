//! Audits: state that is kept up incrementally, compared with a recomputation from scratch.
//!
//! They run in a crate's own unit tests, whatever the profile, and in any build with debug assertions. A release binary
//! has none, even one that `cargo test --release` builds.

use std::fmt::Debug;

/// What an audit found wrong, if anything.
pub type Finding = Result<(), String>;

/// Panics if `$check`, which gives a [`Finding`], fails.
///
/// Recomputing is slow, so on each thread a call site is checked on its first 64 visits, and then on every 61st.
#[macro_export]
macro_rules! audit {
    ($check:expr) => {
        if cfg!(any(test, debug_assertions)) {
            thread_local!(static VISITS: std::cell::Cell<u64> = const { std::cell::Cell::new(0) });
            let visits = VISITS.replace(VISITS.get() + 1);
            if visits < 64 || visits.is_multiple_of(61) {
                $crate::audit::conclude($check);
            }
        }
    };
}

/// Panics if the audit found a fault. Only the `audit!` macro calls this.
#[doc(hidden)]
#[track_caller]
pub fn conclude(finding: Finding) {
    if let Err(fault) = finding {
        panic!("audit failed: {fault}");
    }
}

/// Fails unless the value that was kept is the one that was recomputed.
pub fn same<T: PartialEq + Debug>(what: &str, kept: T, recomputed: T) -> Finding {
    if kept == recomputed { Ok(()) } else { Err(format!("{what}: kept {kept:?}, recomputed {recomputed:?}")) }
}

/// Fails with `fault` unless the condition holds.
pub fn ensure(holds: bool, fault: &str) -> Finding {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}
