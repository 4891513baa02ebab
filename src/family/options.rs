//! The flags that say how to read an instance, or that supply its settings.

use prepack_race::Decimal;

use super::Kind;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Instance")]
pub(crate) struct InputOptions {
    /// The problem family [default: recognised from the file]
    #[arg(long, value_name = "FAMILY")]
    pub problem: Option<Kind>,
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
}
