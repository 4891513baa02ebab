//! Reads the rows below the header. [`sorting`] leaves out totals and notes, [`outline`] finds headings among the rest,
//! and [`lines`] gives each other row its store, style, colour and size.

mod blanks;
mod left_out;
pub(super) mod line;
pub(super) mod lines;
mod outline;
mod second_table;
mod sorting;
