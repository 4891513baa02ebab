//! Gives the race's better plans to a program that has asked for them.

use std::sync::mpsc::{SyncSender, TrySendError};

use prepack_race::Context;

use super::announcer::plan_line;
use crate::family::interface::PlanFiles;

#[derive(Default)]
pub(super) struct Listener {
    /// The line that the program has had no room for yet. A better plan replaces it.
    waiting: Option<String>,
}

impl Listener {
    /// Sends the race's plan, if it beats all that the program has offered or been sent. This never blocks.
    pub fn update<F: PlanFiles>(&mut self, instance: &F, context: &mut Context<F>, input: &SyncSender<String>) {
        if context.best_objective().is_some_and(|objective| context.wants(objective))
            && let Some((objective, plan)) = context.best()
        {
            self.waiting = Some(plan_line(instance, objective, &plan));
        }
        if let Some(line) = self.waiting.take()
            && let Err(TrySendError::Full(line)) = input.try_send(line)
        {
            self.waiting = Some(line);
        }
    }
}
