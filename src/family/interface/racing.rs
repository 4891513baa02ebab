//! Setting up a race on a family's instance.

use prepack_race::Entrant;

use super::identity::Identity;
use crate::error::Result;
use crate::io::source::Source;

/// A named number that describes an instance to the selector.
pub(crate) type Feature = (&'static str, f64);

/// How to allocate an instance's given packs without designing any.
pub(crate) struct Allocation<F> {
    /// The instance that allows only the given packs. None if the instance allows no others as it is.
    pub restricted: Option<F>,
    /// The engines to race, unless the user names some. All race if it is empty.
    pub engines: Vec<&'static str>,
}

/// For the jobs that choose engines and run them.
pub(crate) trait Racing: Identity {
    /// The family's built-in engines.
    fn engines() -> Vec<Entrant<Self>>;

    fn features(&self) -> Vec<Feature>;

    /// Whether working out the features would delay a race noticeably.
    fn is_large(&self) -> bool {
        false
    }

    /// How many times the usual time limit the instance gets, if none is given.
    fn time_factor(&self) -> f64 {
        1.0
    }

    /// The options whose rules may be why a race found no plan.
    fn suspects(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// A plan that came with the instance. A race starts from it if it is valid.
    fn earlier_plan(&self) -> Option<Self::Plan> {
        None
    }

    /// The instance in which what carries over from an earlier plan is fixed. None if a plan carries over only whole.
    fn restricted_to(&self, _earlier_plan: &Source) -> Result<Option<Self>> {
        Ok(None)
    }

    fn allocation(&self) -> Result<Allocation<Self>> {
        Err(Self::unsuited_to("an allocation"))
    }
}
