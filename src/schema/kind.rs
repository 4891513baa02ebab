//! The problem families, as values.

/// A problem family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ProblemKind {
    /// Retail pre-packing.
    Prepack,
    /// The two-dimensional knapsack.
    Suitcase,
    /// Air cargo loading.
    Cargo,
    /// Many pre-pack styles under one budget.
    Season,
}

impl ProblemKind {
    /// Every family.
    pub const ALL: &[Self] = &[Self::Prepack, Self::Suitcase, Self::Cargo, Self::Season];

    /// Whether it takes the rules of pre-packs.
    pub(crate) fn has_packs(self) -> bool {
        matches!(self, Self::Prepack | Self::Season)
    }

    /// What files and flags call it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Prepack => "prepack",
            Self::Suitcase => "suitcase",
            Self::Cargo => "cargo",
            Self::Season => "season",
        }
    }
}
