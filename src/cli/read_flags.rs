//! The flags that say how to read an instance, or that supply its settings.

use std::path::PathBuf;

use prepack_race::Decimal;

use crate::planning::{DateOrder, DecimalMark, Hidden, ProblemKind, ReadOptions, SheetOptions};

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Family {
    Prepack,
    Suitcase,
    Cargo,
}

impl From<Family> for ProblemKind {
    fn from(family: Family) -> Self {
        match family {
            Family::Prepack => Self::Prepack,
            Family::Suitcase => Self::Suitcase,
            Family::Cargo => Self::Cargo,
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Mark {
    Point,
    Comma,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum HiddenChoice {
    Include,
    Skip,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Order {
    DayFirst,
    MonthFirst,
}

/// Parses a flag's value into options that have nothing else set.
fn only(name: &'static str) -> impl Fn(&str) -> Result<ReadOptions, String> + Clone {
    move |text| {
        let mut options = ReadOptions::default();
        options.set(name, text).map_err(|error| error.to_string().replacen(&format!("{name}: "), "", 1))?;
        Ok(options)
    }
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Instance")]
pub(super) struct ReadFlags {
    /// The problem family [default: recognised from the file]
    #[arg(long, value_name = "FAMILY")]
    problem: Option<Family>,
    /// A TOML or JSON file of settings and business rules
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
    /// The sizes that a pack may have, as a list or ranges
    #[arg(long, value_name = "4,6-12", value_delimiter = ',', value_parser = only("capacities"))]
    capacities: Option<Vec<ReadOptions>>,
    /// The most pack types
    #[arg(long, value_name = "N")]
    max_pack_types: Option<u32>,
    /// The cost of a unit short
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    understock_cost: Option<Decimal>,
    /// The cost of a unit over
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    overstock_cost: Option<Decimal>,
    /// The most that a store may get above its demand for any item; replaces every limit in the file
    #[arg(long, value_name = "UNITS", allow_negative_numbers = true)]
    overstock_limit: Option<Decimal>,
    /// The cost of each pack shipped
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    handling_cost: Option<Decimal>,
    /// The cost of each pack type used
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    pack_type_cost: Option<Decimal>,
    /// Allow single units, at this cost each
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    loose_cost: Option<Decimal>,
    /// The most pack types that one store may get
    #[arg(long, value_name = "N")]
    max_types_per_store: Option<u32>,
    /// The most packs of one type that a store may get
    #[arg(long, value_name = "N")]
    max_copies: Option<u32>,
    /// The units to ship in all; either end may be left out, and one number is both
    #[arg(long, value_name = "MIN-MAX", allow_hyphen_values = true, value_parser = only("total_units"))]
    total_units: Option<ReadOptions>,
    /// Take each demand for the mean of a draw: poisson, or negative-binomial:SHAPE
    #[arg(long, value_name = "DISTRIBUTION", value_parser = only("uncertainty"))]
    uncertainty: Option<ReadOptions>,
    /// Whether a pack may mix colours
    #[arg(long, value_name = "BOOL")]
    mix_groups: Option<bool>,
    /// Let a store take items that it did not ask for, as overstock
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    ship_without_demand: Option<bool>,
    /// Given packs, from a plan or a sheet, in place of the instance's fixed_packs
    #[arg(long, value_name = "FILE", alias = "fixed-packs")]
    packs: Option<PathBuf>,
    /// A sheet that gives each SKU or barcode its style, colour and size
    #[arg(long, value_name = "FILE")]
    item_list: Option<PathBuf>,
    /// A sheet of stock by store and item, to net off the demand
    #[arg(long, value_name = "FILE")]
    stock: Option<PathBuf>,
    #[command(flatten)]
    sheet: SheetFlags,
    #[command(flatten)]
    suitcase: SuitcaseFlags,
    #[command(flatten)]
    cargo: CargoFlags,
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Spreadsheets")]
struct SheetFlags {
    /// The workbook's sheet to read
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Read only this style's rows; for a forecast or a backtest, several as A,B
    #[arg(long, value_name = "NAME")]
    style: Option<String>,
    /// The column that names the store
    #[arg(long, value_name = "HEADER")]
    store_column: Option<String>,
    /// The column that names the style
    #[arg(long, value_name = "HEADER")]
    style_column: Option<String>,
    /// The column that names the colour
    #[arg(long, alias = "color-column", value_name = "HEADER")]
    colour_column: Option<String>,
    /// The column that names the size, in a sheet with a row for each; or two that make one size, as A,B
    #[arg(long, value_name = "HEADER")]
    size_column: Option<String>,
    /// The column of demand, in a sheet with a row for each size
    #[arg(long, value_name = "HEADER")]
    quantity_column: Option<String>,
    /// The only columns that are items, or colours if the rows are sizes
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    item_columns: Vec<String>,
    /// Columns to leave out
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    ignore_columns: Vec<String>,
    /// The decimal mark, where the file leaves it in doubt
    #[arg(long, value_name = "MARK")]
    decimal: Option<Mark>,
    /// Round the numbers to this many decimal places
    #[arg(long, value_name = "PLACES", value_parser = clap::value_parser!(u32).range(0..=6))]
    round: Option<u32>,
    /// A text file's encoding, such as windows-1251, where it is in doubt
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Add up the rows that repeat a store and size
    #[arg(long)]
    sum_repeats: bool,
    /// The stores are the columns
    #[arg(long)]
    stores_across: bool,
    /// What to do with hidden or filtered rows and columns [default: include, with a warning]
    #[arg(long, value_name = "CHOICE")]
    hidden: Option<HiddenChoice>,
    /// How to read a date such as 03/04/2026, where a sales file leaves it in doubt
    #[arg(long, value_name = "ORDER")]
    date_order: Option<Order>,
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Suitcase")]
struct SuitcaseFlags {
    /// The suitcase's width
    #[arg(long, value_name = "N")]
    width: Option<u32>,
    /// The suitcase's height
    #[arg(long, value_name = "N")]
    height: Option<u32>,
    /// The most that the packed items may weigh
    #[arg(long, value_name = "WEIGHT")]
    weight_limit: Option<Decimal>,
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Cargo")]
struct CargoFlags {
    /// The types of container [default: the instance's own, or the six standard ones]
    #[arg(long, value_name = "FILE")]
    containers: Option<PathBuf>,
    /// Centre the balance window on half of each container's length, not on the middle of its floor
    #[arg(long)]
    centre_on_length: bool,
}

impl ReadFlags {
    pub fn options(&self) -> ReadOptions {
        let flags = self.clone();
        ReadOptions {
            problem: flags.problem.map(Into::into),
            settings: flags.settings,
            capacities: flags
                .capacities
                .map(|ranges| ranges.into_iter().filter_map(|range| range.capacities).flatten().collect()),
            max_pack_types: flags.max_pack_types,
            understock_cost: flags.understock_cost,
            overstock_cost: flags.overstock_cost,
            overstock_limit: flags.overstock_limit,
            handling_cost: flags.handling_cost,
            pack_type_cost: flags.pack_type_cost,
            loose_cost: flags.loose_cost,
            max_types_per_store: flags.max_types_per_store,
            mix_groups: flags.mix_groups,
            ship_without_demand: flags.ship_without_demand,
            uncertainty: flags.uncertainty.and_then(|own| own.uncertainty),
            min_total_units: flags.total_units.as_ref().and_then(|own| own.min_total_units),
            max_total_units: flags.total_units.and_then(|own| own.max_total_units),
            max_copies: flags.max_copies,
            packs: flags.packs,
            item_list: flags.item_list,
            stock: flags.stock,
            sheet: flags.sheet.into(),
            width: flags.suitcase.width,
            height: flags.suitcase.height,
            weight_limit: flags.suitcase.weight_limit,
            containers: flags.cargo.containers,
            centre_on_length: flags.cargo.centre_on_length,
            ..ReadOptions::default()
        }
    }
}

impl From<SheetFlags> for SheetOptions {
    fn from(flags: SheetFlags) -> Self {
        let mark = |mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        };
        Self {
            sheet: flags.sheet,
            style: flags.style,
            store_column: flags.store_column,
            style_column: flags.style_column,
            colour_column: flags.colour_column,
            size_column: flags.size_column,
            quantity_column: flags.quantity_column,
            item_columns: flags.item_columns,
            ignore_columns: flags.ignore_columns,
            decimal: flags.decimal.map(mark),
            round: flags.round,
            encoding: flags.encoding,
            sum_repeats: flags.sum_repeats,
            stores_across: flags.stores_across,
            date_order: flags.date_order.map(|order| match order {
                Order::DayFirst => DateOrder::DayFirst,
                Order::MonthFirst => DateOrder::MonthFirst,
            }),
            hidden: flags.hidden.map(|choice| match choice {
                HiddenChoice::Include => Hidden::Include,
                HiddenChoice::Skip => Hidden::Skip,
            }),
        }
    }
}
