//! The files of cargo instances and plans.

pub(super) mod sheets;
pub(super) mod wire;
pub(super) mod writing;
