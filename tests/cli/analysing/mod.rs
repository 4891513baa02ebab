//! `analyse`, mostly on runs that are written by hand, so that every figure can be worked out.

mod best_known;
mod comparing;
mod folders;
mod made_up;
mod printing;
mod proofs;
mod races;
