//! What is shown of a plan. One style and a season are both a [`Buy`], and get the same figures, tables and warnings.

mod balance;
mod buy;
mod figures;
mod headlines;
mod page;
mod parcels;
mod pictures;
mod stores;
pub(super) mod tables;
pub(super) mod understood;
mod warnings;

pub(super) use buy::{Buy, season_of_one};
pub(super) use figures::short_money;
pub(super) use headlines::headlines;
pub(super) use page::{finance_page, sections};
pub(super) use pictures::{pack_pictures, ratio_pictures};
pub(super) use warnings::warnings;
