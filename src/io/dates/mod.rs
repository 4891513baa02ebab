//! Days, weeks and other periods as sales exports write them.
//!
//! One cell may have several readings, and a [`Stamp`] holds them all. The calendar picks one for a whole column.

mod days;
mod parse;
mod span;
mod stamp;

pub(crate) use days::{day_of, spell};
pub(crate) use span::Span;
pub(crate) use stamp::Stamp;
