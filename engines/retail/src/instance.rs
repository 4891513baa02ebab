//! A validated instance.

use std::sync::Arc;

use prepack_race::InvalidInstance;

use crate::chain::Chain;
use crate::model::{Definition, Expectations, Scales, validate};

/// A valid pre-pack instance.
#[derive(Debug)]
pub struct Instance {
    definition: Definition,
    pub(crate) scales: Scales,
    pub(crate) chain: Chain,
}

impl Instance {
    /// Validates a definition.
    pub fn new(mut definition: Definition) -> Result<Self, InvalidInstance> {
        validate(&definition)?;
        definition.capacities.sort_unstable();
        definition.capacities.dedup();
        let mut scales = Scales::of(&definition);
        loop {
            let expectations = Arc::new(Expectations::new(&definition, scales)?);
            match Chain::new(&definition, scales, expectations) {
                Ok(chain) => return Ok(Self { chain, definition, scales }),
                // Less precision is better than a refusal.
                Err(too_large) => scales = scales.coarser().ok_or(too_large)?,
            }
        }
    }

    /// The same instance with chances rounded to millionths, as stored plans may have been costed. None if it has that
    /// rounding already.
    #[doc(hidden)]
    pub fn in_millionths(&self) -> Option<Self> {
        let scales = std::iter::successors(self.scales.coarser(), |scales| scales.coarser()).last()?;
        let expectations = Arc::new(Expectations::new(&self.definition, scales).ok()?);
        let chain = Chain::new(&self.definition, scales, expectations).ok()?;
        Some(Self { chain, definition: self.definition.clone(), scales })
    }

    /// What the instance was made from, with its capacities in ascending order.
    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    /// Whether a limit on all stores together, such as a budget, makes what one gets depend on the others.
    pub fn ties_stores(&self) -> bool {
        self.chain.ties_stores()
    }

    /// The units that a store lacks of an item if it gets `units`, and those that it is sent in vain. Where demand is
    /// uncertain they are expected values.
    ///
    /// # Panics
    /// If there is no such store or item.
    pub fn short_and_over(&self, store: usize, item: usize, units: u64) -> [f64; 2] {
        let steps = self.chain.expectations.short_and_over(&self.definition, store, item, units);
        steps.map(|amount| amount as f64 / self.scales.quantity as f64)
    }
}
