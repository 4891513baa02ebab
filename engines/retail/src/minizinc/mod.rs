//! An instance as one MiniZinc file. `model.mzn` holds the model, in sections of which a file gets those that it needs.

mod costs;
mod file;
mod rows;
mod writer;

pub use writer::to_minizinc;
