//! Supply limits, which tie the stores together.
//!
//! A supply belongs to one item, so the parts stay independent. An operator designs a part's packs on a [`relaxation`]
//! that unties the stores, and then they are [`priced`] under the real supply. With loose units or very few stores that
//! pricing does not serve, and the search goes in [`rounds`] instead.

pub(super) mod given;
mod priced;
mod relaxation;
mod repair;
pub(super) mod rounds;

pub(super) use priced::Multipliers;
pub(super) use relaxation::rationed;
pub(super) use repair::repair;
