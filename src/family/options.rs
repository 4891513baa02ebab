//! The flags that say how to read an instance, or that supply its settings.

use std::path::PathBuf;

use prepack_race::Decimal;

use super::Kind;
use super::cargo::CargoOptions;
use super::suitcase::SuitcaseOptions;
use crate::io::sheet::DecimalMark;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Instance")]
pub(crate) struct InputOptions {
    /// The problem family [default: recognised from the file]
    #[arg(long, value_name = "FAMILY")]
    pub problem: Option<Kind>,
    /// A TOML or JSON file of settings and business rules
    #[arg(long, value_name = "FILE")]
    pub settings: Option<PathBuf>,
    /// The sizes that a pack may have
    #[arg(long, value_name = "4,6,8", value_delimiter = ',')]
    pub capacities: Option<Vec<u32>>,
    /// The most pack types
    #[arg(long, value_name = "N")]
    pub max_pack_types: Option<u32>,
    /// The cost of a unit short
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    pub understock_cost: Option<Decimal>,
    /// The cost of a unit over
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    pub overstock_cost: Option<Decimal>,
    /// The most that a store may get above its demand for any item; replaces every limit in the file
    #[arg(long, value_name = "UNITS", allow_negative_numbers = true)]
    pub overstock_limit: Option<Decimal>,
    /// The cost of each pack shipped
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    pub handling_cost: Option<Decimal>,
    /// The cost of each pack type used
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    pub pack_type_cost: Option<Decimal>,
    /// Allow single units, at this cost each
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    pub loose_cost: Option<Decimal>,
    /// The most pack types that one store may get
    #[arg(long, value_name = "N")]
    pub max_types_per_store: Option<u32>,
    /// Whether a pack may mix colours
    #[arg(long, value_name = "BOOL")]
    pub mix_groups: Option<bool>,
    /// Set by `allocate`, which designs no packs.
    #[arg(skip)]
    pub only_fixed_packs: bool,
    #[command(flatten)]
    pub sheet: SheetOptions,
    #[command(flatten)]
    pub suitcase: SuitcaseOptions,
    #[command(flatten)]
    pub cargo: CargoOptions,
}

impl InputOptions {
    pub fn has_prepack_settings(&self) -> bool {
        let amounts = [
            self.understock_cost,
            self.overstock_cost,
            self.overstock_limit,
            self.handling_cost,
            self.pack_type_cost,
            self.loose_cost,
        ];
        amounts.iter().any(Option::is_some)
            || self.max_pack_types.or(self.max_types_per_store).is_some()
            || self.settings.is_some()
            || self.capacities.is_some()
            || self.mix_groups.is_some()
    }
}

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Spreadsheets")]
pub(crate) struct SheetOptions {
    /// The workbook's sheet to read
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// Read only this style's rows
    #[arg(long, value_name = "NAME")]
    pub style: Option<String>,
    /// The column that names the store
    #[arg(long, value_name = "HEADER")]
    pub store_column: Option<String>,
    /// The column that names the style
    #[arg(long, value_name = "HEADER")]
    pub style_column: Option<String>,
    /// The column that names the colour
    #[arg(long, alias = "color-column", value_name = "HEADER")]
    pub colour_column: Option<String>,
    /// The column that names the size, in a sheet with a row for each
    #[arg(long, value_name = "HEADER")]
    pub size_column: Option<String>,
    /// The column of demand, in a sheet with a row for each size
    #[arg(long, value_name = "HEADER")]
    pub quantity_column: Option<String>,
    /// The only columns that are items, in a sheet with a column for each
    #[arg(long, value_name = "A,B", value_delimiter = ',', conflicts_with = "size_column")]
    pub item_columns: Vec<String>,
    /// Columns to leave out
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub ignore_columns: Vec<String>,
    /// The decimal mark, where the file leaves it in doubt
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<DecimalMark>,
    /// Round the numbers to this many decimal places
    #[arg(long, value_name = "PLACES", value_parser = clap::value_parser!(u32).range(0..=6))]
    pub round: Option<u32>,
}
