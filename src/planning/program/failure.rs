//! The ways in which a program fails. A plan's file tells them apart by the opening words of the engine's reason.

use std::fmt::Display;

use prepack_race::Halt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// It could not be started, it ended with an error, or it flooded or closed its output.
    Crash,
    /// The checker refused a plan.
    InvalidPlan,
    /// It ended as if all was well, and had printed nothing that the protocol knows.
    NoMessage,
    /// It said by its exit code that it has no plan, or its packs have no valid allocation.
    NoPlan,
    /// It had printed nothing when the limit came.
    Late,
}

impl Failure {
    fn opening(self) -> &'static str {
        match self {
            Failure::Crash => "",
            // `Context::offer` has the same words.
            Failure::InvalidPlan => "it offered an invalid plan: ",
            Failure::NoMessage => "it ended without printing a plan",
            Failure::NoPlan => "it found no plan: ",
            Failure::Late => "it was stopped at the limit before it had printed a plan",
        }
    }

    /// The failure, with a `detail` that follows its opening words.
    pub(super) fn halt(self, detail: impl Display) -> Halt {
        Halt::Failed(format!("{}{detail}", self.opening()))
    }

    /// The failure that a `reason` tells of, and the message for a record that names the failure itself.
    pub fn of(reason: &str) -> (Self, &str) {
        if let Some(detail) = reason.strip_prefix(Failure::NoPlan.opening()) {
            return (Failure::NoPlan, detail);
        }
        let mut others = [Failure::InvalidPlan, Failure::NoMessage, Failure::Late].into_iter();
        (others.find(|failure| reason.starts_with(failure.opening())).unwrap_or(Failure::Crash), reason)
    }
}
