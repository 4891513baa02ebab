//! Allocating given packs under limits on the units in all, which tie the stores together.
//!
//! A [`price`] on every unit unties them again, and gives a bound and an allocation whose total is nearly right. An
//! [`exchange`] then brings the total within its limits. Each store's choice of copies is one of a multiple-choice
//! [`knapsack`], which the exchange solves for a few choices and the [`exact`] allocation for all.

mod exact;
mod exchange;
mod knapsack;
mod price;

pub(crate) use exact::allocate_exactly;
pub(crate) use exchange::exchange;
pub(crate) use price::fit_price;
