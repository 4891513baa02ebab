//! The shared evaluator for Python. Each call releases the GIL.

use std::sync::{Mutex, PoisonError};

use prepack::planning::{self, JsonPlans};
use prepack::{Halt, Objective, Problem, retail};
use pyo3::prelude::*;

use crate::errors;
use crate::lane::{CALL_WORK, Lane};
use crate::packs::{pack_of, packs_of};
use crate::results::Instance;

/// Outside a race, a long evaluation looks for Ctrl-C after each this many work units.
const WORK_BETWEEN_SIGNALS: u64 = 50_000;

type Borrowing<'a> = Mutex<retail::Allocator<'a>>;

self_cell::self_cell!(
    /// An allocator, with the pre-pack instance that it borrows.
    struct Owned {
        owner: planning::Instance,
        #[not_covariant]
        dependent: Borrowing,
    }
);

/// What an evaluation reports its work to.
type Spend<'a> = &'a mut dyn FnMut(u64) -> Result<(), Halt>;

#[pyclass(frozen, module = "prepack._native")]
pub struct Allocator {
    owned: Owned,
}

impl Allocator {
    fn instance(&self) -> &retail::Instance {
        self.owned.borrow_owner().get().expect("`new` took only a pre-pack instance")
    }

    fn in_user_units(&self, cost: Objective) -> f64 {
        cost as f64 / self.instance().scale() as f64
    }

    /// Runs an evaluation without the GIL. Its work is charged to the `lane`, if the caller is an engine.
    fn evaluate<T: Send>(
        &self,
        py: Python<'_>,
        lane: Option<&Lane>,
        evaluation: impl FnOnce(&mut retail::Allocator<'_>, Spend<'_>) -> Result<T, Halt> + Send,
    ) -> PyResult<T> {
        let mut interruption = None;
        let mut work_since_signals = 0;
        let mut spend = |work: u64| {
            if let Some(lane) = lane {
                return lane.charge(work);
            }
            work_since_signals += work;
            if work_since_signals >= WORK_BETWEEN_SIGNALS {
                work_since_signals = 0;
                interruption = Python::try_attach(|py| py.check_signals().err()).flatten();
            }
            if interruption.is_some() { Err(Halt::Stopped) } else { Ok(()) }
        };
        let result = py.detach(|| {
            spend(CALL_WORK)?;
            self.owned.with_dependent(|_, allocator| {
                evaluation(&mut allocator.lock().unwrap_or_else(PoisonError::into_inner), &mut spend)
            })
        });
        result.map_err(|halt| match halt {
            Halt::Failed(fault) => errors::plain(py, "InputError", fault),
            _ => interruption.unwrap_or_else(|| errors::stopped(py)),
        })
    }
}

#[pymethods]
impl Allocator {
    #[new]
    fn new(py: Python<'_>, instance: &Instance) -> PyResult<Self> {
        let owned = Owned::try_new(instance.inner.clone(), |owner| {
            owner.get().map(|style| Mutex::new(retail::Allocator::new(style))).ok_or(owner.kind().name())
        });
        let refusal = |problem| format!("an Allocator needs a prepack instance, not a {problem} one");
        Ok(Self { owned: owned.map_err(|problem| errors::plain(py, "InputError", refusal(problem)))? })
    }

    /// The cost of the plan that `plan` gives, or infinity if it gives none.
    fn cost(&self, packs: &Bound<'_, PyAny>, lane: Option<&Lane>) -> PyResult<f64> {
        let rows = packs_of(packs)?;
        let cost = self.evaluate(packs.py(), lane, |allocator, spend| allocator.valid_cost(&rows, spend))?;
        Ok(cost.map_or(f64::INFINITY, |cost| self.in_user_units(cost)))
    }

    fn relaxed_cost(&self, packs: &Bound<'_, PyAny>, lane: Option<&Lane>) -> PyResult<f64> {
        let rows = packs_of(packs)?;
        let cost = self.evaluate(packs.py(), lane, |allocator, spend| allocator.relaxed_cost(&rows, spend))?;
        Ok(self.in_user_units(cost))
    }

    /// The cost of a valid plan with these packs, and that plan as JSON.
    fn plan(&self, packs: &Bound<'_, PyAny>, lane: Option<&Lane>) -> PyResult<Option<(f64, String)>> {
        let rows = packs_of(packs)?;
        let found = self.evaluate(packs.py(), lane, |allocator, spend| allocator.valid_plan(&rows, spend))?;
        Ok(found.map(|(cost, plan)| (self.in_user_units(cost), self.instance().plan_to_json(&plan))))
    }

    /// Whether a designed pack may have these contents.
    fn allows(&self, pack: &Bound<'_, PyAny>) -> PyResult<bool> {
        Ok(self.instance().allows_pack(&pack_of(pack, || "pack".to_owned())?))
    }
}
