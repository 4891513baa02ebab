//! The thread of one lane, which is one seeded run of one engine.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use prepack_platform::memory::PageFaults;

use crate::context::Context;
use crate::engine::Entrant;
use crate::halt::Halt;
use crate::problem::Problem;
use crate::shared::Shared;

/// Runs the engine on the current thread, and records how the lane ended.
pub(crate) fn run<P: Problem>(shared: &Arc<Shared<P>>, lane: usize, entrant: Entrant<P>, seed: u64) {
    let result = run_engine(shared, lane, &entrant, seed);
    // The process may exit as soon as the lane retires, and the engine may own temporary files.
    drop(entrant);
    shared.retire(lane, result);
}

/// Waits for a core and runs the engine. A panic becomes a failure of this lane alone.
fn run_engine<P: Problem>(shared: &Arc<Shared<P>>, lane: usize, entrant: &Entrant<P>, seed: u64) -> Result<(), Halt> {
    shared.await_turn(lane)?;
    if let Some(faults) = PageFaults::of_this_thread() {
        shared.lanes[lane].page_faults.get_or_init(|| faults);
    }
    let mut context = Context::new(Arc::clone(shared), lane, entrant.settings.clone());
    let search = AssertUnwindSafe(|| entrant.engine.run(&shared.problem, seed, &mut context));
    let result = catch_unwind(search).unwrap_or_else(|payload| Err(Halt::Failed(describe_panic(&*payload))));
    context.record_slice(&mut shared.lock());
    result
}

/// The reason that is shown for an engine that panicked with this payload.
pub(crate) fn describe_panic(payload: &(dyn Any + Send)) -> String {
    let literal = payload.downcast_ref::<&str>().copied();
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    format!("panicked: {}", literal.or(formatted).unwrap_or("no message"))
}
