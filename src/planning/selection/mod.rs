//! What the race and the selector both use: instances with each method's score, and which of them are like a new one.

pub(crate) mod examples;
pub(super) mod opening;
