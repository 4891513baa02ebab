//! Demand from a spreadsheet, in steps that each use only those before.
//!
//! 1. [`header`] finds the header, and [`profile`] sums up what each column holds. Together they make a [`table`].
//! 2. [`unfolding`] gives a column of its own to whatever an export folds together.
//! 3. [`evidence`] weighs each role of each column, by the [`vocabulary`] and the profile. [`assignment`] takes the best
//!    whole reading, or asks, and [`units`] does so for the quantities. The result is a [`layout`].
//! 4. [`rows`] leaves out totals and notes, [`outline`] finds headings among the rest, and [`lines`] gives each of the
//!    others its labels.
//! 5. [`collect`] adds the lines up by store and item, or [`ledger`] keeps their dates for a forecast.

mod assignment;
mod cartons;
mod collect;
pub(crate) mod colours;
mod companions;
mod counts;
mod dating;
mod evidence;
mod header;
mod item_codes;
mod item_list;
mod labels;
mod layout;
mod ledger;
mod lines;
mod matching;
mod names;
mod outline;
mod packs;
mod profile;
mod quantities;
mod range;
mod read;
mod roles;
mod row_filter;
mod rows;
mod sales;
mod signs;
pub(crate) mod sizes;
mod spool;
mod stock;
mod style_sheet;
mod style_table;
mod sums;
mod table;
mod terms;
mod unfolding;
mod units;
mod variants;
mod vocabulary;

pub(crate) use companions::Companions;
pub(crate) use header::names_stores;
pub(crate) use names::{Finder, did_you_mean};
pub(crate) use packs::read_packs;
pub(crate) use range::Range;
pub(crate) use read::{Reading, read_demand};
pub(crate) use roles::likely_role;
pub(crate) use sales::Sales;
pub(crate) use spool::SplitDemand;
pub(crate) use style_sheet::{StyleRow, style_rows, style_totals};
pub(crate) use style_table::{style_table, style_workbook};
