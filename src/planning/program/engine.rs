//! The engine that starts an outside program.

use std::collections::BTreeMap;
use std::sync::Arc;

use prepack_race::{Context, Engine, Halt, Parallelism, Parameter, Problem};

use super::command::ProgramCommand;
use super::failure::Failure;
use super::inputs::Inputs;
use super::lane::{Lane, seconds_left};
use super::pipes::Pipes;
use crate::family::interface::{Exchanging, InstanceFiles};

/// A program's weight when core time is shared out. It is near that of each family's `search`, since the user has asked
/// for this program, and an interpreter needs time even to start.
const SHARE: f64 = 12.0;

pub(crate) struct ProgramEngine {
    command: ProgramCommand,
    /// The files of the one instance that it is to race on. Without them it writes its own when it starts.
    inputs: Option<Arc<Inputs>>,
}

impl ProgramEngine {
    pub fn new(command: ProgramCommand, inputs: Option<Arc<Inputs>>) -> Self {
        Self { command, inputs }
    }

    /// The command's words for this race.
    fn words<P: Problem>(&self, inputs: &Inputs, context: &Context<P>) -> Result<Vec<String>, Halt> {
        let mut values: BTreeMap<&str, String> =
            context.settings().iter().map(|(name, value)| (name, value.to_owned())).collect();
        values.insert("instance", inputs.instance.display().to_string());
        let original = inputs.original.as_ref().filter(|_| self.command.original.is_some());
        values.insert("original", original.unwrap_or(&inputs.instance).display().to_string());
        values.insert("seed", context.race_seed().to_string());
        values.insert("threads", (context.threads() / context.lane_count()).max(1).to_string());
        if self.command.uses("seconds") {
            let left = seconds_left(context).ok_or(Halt::Skipped("{seconds} needs a race with a limit".to_owned()))?;
            values.insert("seconds", format!("{:.3}", seconds_to_search(left)));
        }
        Ok(self.command.expand(&values))
    }
}

/// What `{seconds}` stands for. It leaves a margin, in which the program can start and can print its last plan.
fn seconds_to_search(seconds_left: f64) -> f64 {
    let margin = (0.1 + 0.1 * seconds_left).min(5.0).min(seconds_left / 2.0);
    // Many solvers take a limit of 0 for none.
    (seconds_left - margin).max(0.001)
}

impl<F: Exchanging + InstanceFiles> Engine<F> for ProgramEngine {
    fn name(&self) -> &str {
        &self.command.name
    }

    fn summary(&self) -> &str {
        "An outside program"
    }

    fn parameters(&self) -> Vec<Parameter> {
        self.command.parameters.clone()
    }

    fn supports(&self, instance: &F, _memory_limit: u64) -> Result<(), String> {
        instance.require_plain_json()
    }

    fn share(&self) -> f64 {
        SHARE
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::Single
    }

    fn run(&self, instance: &F, _lane_seed: u64, context: &mut Context<F>) -> Result<(), Halt> {
        let inputs = match &self.inputs {
            Some(inputs) => Arc::clone(inputs),
            None => {
                let written = Inputs::write(instance, std::slice::from_ref(&self.command));
                Arc::new(written.map_err(|error| Failure::Crash.halt(error))?)
            }
        };
        let words = self.words(&inputs, context)?;
        let pipes = Pipes::start(&words).map_err(|error| {
            let executable = words.first().map_or("", String::as_str);
            Failure::Crash.halt(format!("`{executable}` could not be started: {error}"))
        })?;
        Lane::new(instance, context, pipes, inputs.instance_bytes).run()
    }
}
