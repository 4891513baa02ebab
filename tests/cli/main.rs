//! End-to-end tests of the `prepack` binary.

mod bad_input;
mod faults;
mod public_data;
mod racing;
mod sandbox;
