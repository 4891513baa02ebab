//! Takes an instance of a family's own type, as a library's user makes it, for an [`Instance`] of any family.

use prepack_retail::season::Season;

use super::instance::Instance;

impl From<prepack_retail::Instance> for Instance {
    fn from(instance: prepack_retail::Instance) -> Self {
        Self::of(instance)
    }
}

impl From<Season> for Instance {
    fn from(season: Season) -> Self {
        Self::of(season)
    }
}

impl From<prepack_suitcase::Instance> for Instance {
    fn from(instance: prepack_suitcase::Instance) -> Self {
        Self::of(instance)
    }
}

impl From<prepack_cargo::Instance> for Instance {
    fn from(instance: prepack_cargo::Instance) -> Self {
        Self::of(instance)
    }
}
