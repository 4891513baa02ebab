//! Demand from a spreadsheet, in steps that each use only those before.
//!
//! 1. [`table`] finds the header, and sums up what each column holds.
//! 2. [`labels`] picks the columns that name things, [`quantities`] those that count them, and [`layout`] joins the two.
//! 3. [`rows`] leaves out totals and notes, [`outline`] finds headings among the rest, and [`lines`] gives each of the
//!    others its labels.
//! 4. [`collect`] adds the lines up by store and item, or [`ledger`] keeps their dates for a forecast.

mod calendar;
mod cartons;
mod collect;
mod companions;
mod counts;
mod item_list;
mod labels;
mod layout;
mod ledger;
mod lines;
mod matching;
mod names;
mod outline;
mod packs;
mod quantities;
mod read;
mod roles;
mod rows;
mod sales;
mod season;
mod signs;
mod stock;
mod style_totals;
mod sums;
mod table;
mod terms;

pub(crate) use companions::Companions;
pub(crate) use names::Finder;
pub(super) use packs::read_packs;
pub(crate) use read::{Reading, read_demand};
pub(crate) use roles::likely_role;
pub(crate) use sales::Sales;
pub(crate) use season::Season;
pub(crate) use style_totals::style_totals;
pub(crate) use table::names_stores;
