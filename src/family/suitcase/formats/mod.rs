//! The files of suitcase instances and plans.

pub(super) mod opl;
pub(super) mod sheet;
pub(super) mod wire;
pub(super) mod writing;
