//! Reads the rows below the header: leaves out totals and notes, and gives the others their labels.

pub(super) mod lines;
pub(super) mod outline;
pub(super) mod sorting;
