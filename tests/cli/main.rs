//! End-to-end tests of the `prepack` binary.

mod bad_input;
mod batching;
mod benching;
mod cargo;
mod faults;
mod interchange;
mod planning;
mod public_data;
mod racing;
mod reports;
mod sandbox;
mod spreadsheets;
mod stored;
mod suitcase;
