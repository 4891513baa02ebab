//! A validated instance: its definition, and the chain of whole numbers that the engines work on.

use std::sync::{Arc, OnceLock};

use prepack_race::{Decimal, InvalidInstance};

use crate::chain::Chain;
use crate::cost_steps::CostSteps;
use crate::model::{Definition, Expectations, Scales, validate};

/// A valid pre-pack instance.
#[derive(Debug)]
pub struct Instance {
    definition: Definition,
    pub(crate) scales: Scales,
    pub(crate) chain: Chain,
    /// Worked out when the first bound is rounded.
    cost_steps: OnceLock<Option<CostSteps>>,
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
            let chain = Chain::new(&definition, scales, Arc::clone(&expectations));
            // A cost that no valid plan pays may be all that makes the numbers too large.
            match chain.or_else(|_| Chain::new(&without_unpayable_costs(&definition), scales, expectations)) {
                Ok(chain) => return Ok(Self { chain, definition, scales, cost_steps: OnceLock::new() }),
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
        Self::with_tables(self.definition.clone(), scales, expectations)
    }

    /// An instance from a valid definition whose tables of expected shortage are at hand. `None` if its costs are too
    /// large to count.
    pub(crate) fn with_tables(definition: Definition, scales: Scales, tables: Arc<Expectations>) -> Option<Self> {
        let chain = Chain::new(&definition, scales, tables).ok()?;
        Some(Self { chain, definition, scales, cost_steps: OnceLock::new() })
    }

    /// The steps between the costs that can occur, if they are above 1.
    pub(crate) fn cost_steps(&self) -> Option<&CostSteps> {
        self.cost_steps.get_or_init(|| CostSteps::of(&self.chain)).as_ref()
    }

    /// What the instance was made from, with its capacities in ascending order.
    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    /// Whether a limit on all stores together, such as a budget, makes what one gets depend on the others.
    pub fn ties_stores(&self) -> bool {
        self.chain.ties_stores()
    }

    /// A store's understock and overstock of an item if it gets `units`. Where demand is uncertain they are expected
    /// values.
    ///
    /// # Panics
    /// If there is no such store or item.
    pub fn short_and_over(&self, store: usize, item: usize, units: u64) -> [f64; 2] {
        let mismatch = self.chain.expectations.mismatch(&self.definition, store, item, units);
        [mismatch.short, mismatch.over].map(|steps| steps as f64 / self.scales.quantity as f64)
    }
}

/// The definition with no understock cost on the items that may not be short. Every valid plan costs the same in both.
fn without_unpayable_costs(definition: &Definition) -> Definition {
    let mut simplified = definition.clone();
    if !definition.is_uncertain() {
        let zero = Some(Decimal::default());
        for item in simplified.items.iter_mut().filter(|item| item.understock_limit == zero) {
            item.understock_cost = zero;
        }
    }
    simplified
}
